//! From a circuit and its options to a scene.

use super::butterfly::LoneButterfly;
use super::error::DrawError;
use super::fit;
use super::gates::{Part, gates};
use super::layout::{Picture, Ruler, Subject, arrange, diagram, frame, outline, roots, tree};
use super::marks::Marks;
use super::notation::{Numbers, Symbols};
use super::options::{Blank, Notation, Options, Style};
use super::scene::{FontSizes, Scene};
use super::values::Values;
use crate::arith::AnyArithmetic;
use crate::build::{Purpose, Statement, build};
use crate::circuit::Circuit;
use crate::program::{Instruction, Program};
use crate::sim::AnySimulator;

/// The scene's unit of length is the CSS pixel.
const UNITS_PER_POINT: f64 = 4.0 / 3.0;

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub circuit: &'a Circuit,
    pub options: &'a Options,
    pub values: Option<&'a Values>,
}

impl Job<'_> {
    pub fn check(self) -> Result<(), DrawError> {
        self.still(&self.ruler()).map(drop)
    }

    /// The ruler of every format but text, at the chosen font size.
    pub fn ruler(self) -> Ruler {
        let sizes =
            self.options.font_size.map(|size| FontSizes::with_ports(size * UNITS_PER_POINT));
        sizes.map_or(Ruler::POINTS, Ruler::with_fonts)
    }

    /// The scene of a picture that does not move.
    pub fn still(self, ruler: &Ruler) -> Result<Scene, DrawError> {
        self.scene(&self.program()?, ruler, false)
    }

    /// The lowered circuit, once the options are known to suit it.
    pub fn program(self) -> Result<Program, DrawError> {
        fit::check(self.circuit, self.options, self.values.is_some())?;
        let program = match self.options.folding {
            None => Program::lower(self.circuit),
            Some((folding, arithmetic)) => {
                match AnySimulator::new(self.circuit, arithmetic)?.fold(folding)? {
                    AnySimulator::Complex(simulator) => simulator.program,
                    AnySimulator::Modular(simulator) => simulator.program,
                }
            }
        };
        let sizes = [program.len(), program.outputs().len(), program.constants().len()];
        match self.values.map(|values| &values.origin) {
            Some((other, its_sizes)) if other != self.circuit.name() || *its_sizes != sizes => {
                Err(DrawError::Unfit(format!("the values are those of another circuit, {other}")))
            }
            _ => Ok(program),
        }
    }

    pub fn scene(self, program: &Program, ruler: &Ruler, live: bool) -> Result<Scene, DrawError> {
        let style = self.options.style;
        if style == Style::Outline
            && let Some(circuit) = &self.convolution()?
        {
            return Job { circuit, ..self }.still(ruler);
        }
        self.with_subject(program, ruler, |subject, part| {
            let subject = &Subject { live, ..*subject };
            let picture = match (style, subject.symbols.statement.purpose, &program.binding) {
                (Style::Tree, ..) => tree(subject, part)?,
                (Style::Roots, ..) => roots(subject)?,
                (Style::Outline, Purpose::Product(first), _) => outline(subject, first)?,
                (Style::Butterfly, ..) => self.butterfly(subject)?,
                (.., Some(binding)) if self.options.is_diagram() => diagram(subject, binding)?,
                _ => arrange(subject)?,
            };
            self.check_blanks(&picture)?;
            Ok(frame(subject, picture))
        })
    }

    /// Builds the [`Subject`] of the picture, and calls `draw` with it.
    pub fn with_subject<T>(
        self,
        program: &Program,
        ruler: &Ruler,
        draw: impl FnOnce(&Subject, &Part) -> Result<T, DrawError>,
    ) -> Result<T, DrawError> {
        let Self { circuit, options, values } = self;
        let symbols = &Symbols::new(circuit, options)?;
        let arithmetic = options.arithmetic.or(options.folding.map(|(_, arithmetic)| arithmetic));
        let arithmetic = AnyArithmetic::for_simulation(arithmetic, circuit);
        let numbers = &Numbers::new(program, options, symbols, values, arithmetic)?;
        let part = &Part::new(circuit, program, options)?;
        let (gates, marks) = if options.style.shows_every_node() && !options.is_diagram() {
            part.check_size()?;
            let gates = gates(part, options, symbols.statement.purpose);
            if gates.is_empty() {
                return Err(empty_part(circuit, program));
            }
            let marks = Marks::new(part, &gates, options)?;
            (gates, marks)
        } else {
            (Vec::new(), Marks::of_causes(program, options)?)
        };
        let (gates, marks) = (&gates, &marks);
        draw(
            &Subject {
                circuit,
                program,
                gates,
                options,
                marks,
                symbols,
                numbers,
                ruler,
                live: false,
            },
            part,
        )
    }

    /// The outline of a transform is that of the convolution which uses transforms of its size.
    /// `None` if the circuit is a convolution already.
    fn convolution(self) -> Result<Option<Circuit>, DrawError> {
        let purpose = Statement::of(self.circuit).purpose;
        if matches!(purpose, Purpose::Product(_)) {
            return Ok(None);
        }
        let (name, n) = (self.circuit.name(), self.circuit.inputs());
        let is_fft = purpose != Purpose::Other
            && [format!("fft:{n}"), format!("ifft:{n}")]
                .iter()
                .any(|head| name.split(',').next() == Some(head));
        if !is_fft || !n.is_power_of_two() || n < 4 || self.values.is_some() || self.options.symbols
        {
            return Err(DrawError::Unfit(format!(
                "{name} does not multiply polynomials; outline a convolution, such as conv:4x4, or with \
                 no input an FFT of 4, 8, 16, … points"
            )));
        }
        let modulus = self.circuit.modulus().map(|modulus| format!(",mod={modulus}"));
        build(&format!("conv:{0}x{0}{1}", n / 2, modulus.unwrap_or_default()))
            .map(Some)
            .map_err(|error| DrawError::Unfit(error.to_string()))
    }

    /// One butterfly is laid out as a circuit of its own, with formulas on its ports.
    fn butterfly(self, whole: &Subject) -> Result<Picture, DrawError> {
        let lone = LoneButterfly::of(self.circuit, whole.program, self.options.cone)?;
        let (circuit, program) = (&lone.circuit, &Program::lower(&lone.circuit));
        let style =
            if self.options.notation == Notation::Dsp { Style::SignalFlow } else { Style::Flow };
        let options = &Options { style, cone: None, ..self.options.clone() };
        let mut symbols = Symbols::new(self.circuit, self.options)?;
        symbols.has_general_twiddles = lone.is_general;
        let twiddle = program.instructions().iter().find_map(|instruction| match instruction {
            &Instruction::Multiply(_, number) => Some(number),
            _ => None,
        });
        let twiddle = twiddle.map(|n| whole.numbers.for_part(program, &symbols).constant(n));
        symbols.own_ports = Some(lone.ports(&symbols, twiddle.unwrap_or_default()));

        let (symbols, part) = (&symbols, &Part::new(circuit, program, options)?);
        let (numbers, gates) =
            (&whole.numbers.for_part(program, symbols), &gates(part, options, Purpose::Other));
        let marks = &Marks::new(part, gates, options)?;
        let subject =
            Subject { circuit, program, gates, options, marks, symbols, numbers, ..*whole };
        Ok(Picture { formula: Some(lone.caption), ..arrange(&subject)? })
    }

    fn check_blanks(self, picture: &Picture) -> Result<(), DrawError> {
        let is_there = |blank| picture.scene.labels.iter().any(|label| label.blank == Some(blank));
        // Before the last step there may be no values yet.
        match self
            .options
            .blanks
            .iter()
            .find(|&&blank| !is_there(blank) && self.options.slide.is_none())
        {
            Some(Blank::Values) if self.options.style == Style::Roots => Err(DrawError::Unfit(
                "the circle has no values to leave blank; ask for exact values, or for twiddles as numbers".into(),
            )),
            Some(Blank::Values) => Err(DrawError::Unfit(
                "the picture has no computed values to leave blank; give it an input".into(),
            )),
            Some(_) => Err(DrawError::Unfit("the picture has no twiddles to leave blank".into())),
            None => Ok(()),
        }
    }
}

fn empty_part(circuit: &Circuit, program: &Program) -> DrawError {
    let (name, stages) = (circuit.name(), circuit.stages());
    let rows = program.nets().map(|net| program.place(net).row.0).max().unwrap_or(0);
    DrawError::Unfit(format!(
        "that part of {name} has nothing in it; it has {stages} stages, counted from 1, and rows \
         0 to {rows}"
    ))
}
