//! From a circuit and its options to a scene, and from the scene to a file.

use super::error::{DrawError, at_most};
use super::format::{dot, svg::Svg, terminal, tikz::Tikz};
use super::gates::{Part, check_size, gates};
use super::layout::{Ruler, Subject, arrange, diagram};
use super::marks::Marks;
use super::options::{Format, Options};
use super::page;
use super::scene::Scene;
use super::values::Values;
use crate::circuit::Circuit;
use crate::limits;
use crate::program::Program;
use crate::sim::AnySimulator;

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub circuit: &'a Circuit,
    pub options: &'a Options,
    pub values: Option<&'a Values>,
}

impl Job<'_> {
    pub fn check(self) -> Result<(), DrawError> {
        self.still(&Ruler::POINTS).map(drop)
    }

    pub fn render(self, format: Format) -> Result<String, DrawError> {
        Ok(match format {
            Format::Dot => dot::write(&self.still(&Ruler::POINTS)?),
            Format::Svg => Svg { scene: &self.still(&Ruler::POINTS)?, live: false }.to_string(),
            Format::Text => {
                let scene = self.still(&Ruler::CELLS)?;
                at_most(limits::TEXT_CELLS, "characters", (scene.width * scene.height) as usize)?;
                terminal::write(&scene)
            }
            Format::Tikz => {
                let scene = self.still(&Ruler::POINTS)?;
                let shapes = scene.lines.len() + scene.glyphs.len() + scene.labels.len();
                at_most(limits::TIKZ_SHAPES, "shapes for TeX to hold", shapes)?;
                Tikz(&scene).to_string()
            }
            Format::Html => self.page()?,
        })
    }

    /// The scene of a picture that does not move.
    pub fn still(self, ruler: &Ruler) -> Result<Scene, DrawError> {
        self.scene(&self.program()?, ruler, false)
    }

    fn page(self) -> Result<String, DrawError> {
        if self.options.folding.is_some() {
            return Err(DrawError::Unfit(
                "a page clocks the parallel circuit; draw a folded one as SVG".into(),
            ));
        }
        let program = self.program()?;
        if program.units().count() > limits::PAGE_UNITS {
            return Err(DrawError::Unfit(format!(
                "a page simulates its whole circuit, and {} is past its limit of {} adders and \
                 multipliers; draw it as SVG instead",
                program.name(),
                limits::PAGE_UNITS
            )));
        }
        let start = page::Start::new(&program, self.options, self.values)?;
        // The script marks the faults and the step, since it must be able to undo them.
        let (faults, causes) = (Vec::new(), Vec::new());
        let options = &Options { faults, causes, step: None, ..self.options.clone() };
        let scene = Job { options, ..self }.scene(&program, &Ruler::POINTS, true)?;
        Ok(page::write(&scene, &program, &start))
    }

    /// The lowered circuit, once the options are known to suit it.
    fn program(self) -> Result<Program, DrawError> {
        let (name, stages) = (self.circuit.name(), self.circuit.stages());
        if let Some(step) = self.options.step.filter(|&step| step > stages) {
            return Err(DrawError::Unfit(format!("{name} has steps 0 to {stages}, not {step}")));
        }
        if self.is_diagram() {
            self.check_diagram()?
        } else {
            check_size(self.circuit, self.options)?
        }
        let program = match self.options.folding {
            None => Program::lower(self.circuit),
            Some(_) if self.options.step.is_some() => {
                return Err(DrawError::Unfit(
                    "a step is a tick of the parallel circuit, and not of a folded one".into(),
                ));
            }
            Some((folding, arithmetic)) => {
                match AnySimulator::new(self.circuit, arithmetic)?.fold(folding)? {
                    AnySimulator::Complex(simulator) => simulator.program,
                    AnySimulator::Modular(simulator) => simulator.program,
                }
            }
        };
        let sizes = [program.len(), program.outputs().len(), program.constants().len()];
        match self.values.map(|values| &values.origin) {
            Some((other, its_sizes)) if other != name || *its_sizes != sizes => {
                Err(DrawError::Unfit(format!("the values are those of another circuit, {other}")))
            }
            _ => Ok(program),
        }
    }

    fn is_diagram(self) -> bool {
        self.options.folding.is_some() && !self.options.shows_binding
    }

    /// A block diagram has no place for what belongs to single wires of the graph.
    fn check_diagram(self) -> Result<(), DrawError> {
        let (options, stages) = (self.options, self.circuit.stages());
        let of_the_graph = [
            ("values", self.values.is_some()),
            ("a critical path", options.critical_path),
            ("rows", options.rows.is_some() || options.binary),
            ("a cone", options.cone.is_some()),
            ("shading", !options.heat.is_empty()),
        ];
        if let Some((what, _)) = of_the_graph.iter().find(|(_, is_asked)| *is_asked) {
            return Err(DrawError::Unfit(format!(
                "a block diagram cannot show {what}; draw the graph with its binding instead"
            )));
        } else if options
            .stages
            .as_ref()
            .is_some_and(|shown| *shown.start() > stages || *shown.end() == 0)
        {
            return Err(DrawError::Unfit(format!(
                "{} has {stages} stages, counted from 1",
                self.circuit.name()
            )));
        }
        Ok(())
    }

    fn scene(self, program: &Program, ruler: &Ruler, live: bool) -> Result<Scene, DrawError> {
        let Self { circuit, options, values } = self;
        let common_root = program.root_order();
        if let Some(binding) = program.binding.as_ref().filter(|_| self.is_diagram()) {
            let marks = &Marks::of_causes(program, options)?;
            return diagram(
                &Subject { program, gates: &[], options, marks, values, common_root, ruler, live },
                binding,
            );
        }
        let part = Part::new(circuit, program, options)?;
        let gates = &gates(&part, options);
        if gates.is_empty() {
            let (name, stages) = (circuit.name(), circuit.stages());
            let rows = program.nets().map(|net| program.place(net).row.0).max().unwrap_or(0);
            return Err(DrawError::Unfit(format!(
                "that part of {name} has nothing in it; it has {stages} stages, counted from 1, \
                 and rows 0 to {rows}"
            )));
        }
        let marks = &Marks::new(&part, gates, options)?;
        arrange(&Subject { program, gates, options, marks, values, common_root, ruler, live })
    }
}
