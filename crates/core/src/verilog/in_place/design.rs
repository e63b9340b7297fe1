//! The phases of an in-place core, and expressions that depend on them.

use crate::arith::fixed::{EXPONENT_BITS, FixedPath, Levels, Word};
use crate::arith::{Kind, Sample};
use crate::fold::{Pipeline, fit_rom};
use crate::program::Program;
use crate::program::binding::InPlace;
use crate::program::binding::in_place::Source::{Bit, Constant, Inverted};
use crate::program::binding::in_place::{Layout, Pass, Rom, Walk, Widths, Wiring};
use crate::sim::Simulator;
use crate::verilog::error::VerilogError;
use crate::verilog::text::list;

/// One of the circuits that a core computes.
#[derive(Clone, Copy)]
pub(super) struct Direction<'a> {
    pub(super) program: &'a Program,
    pub(super) core: &'a InPlace,
    pub(super) kind: Kind<'a>,
}

pub(in crate::verilog) struct Design<'a> {
    /// The circuit, and in a bidirectional core its inverse.
    pub(super) directions: Vec<Direction<'a>>,
    pub(super) layout: Layout,
    pub(super) pipeline: Pipeline,
    pub(super) rom: Rom,
    /// For each kind of part, the greatest width that any direction needs.
    pub(super) widths: Widths,
    /// Bit k of the register `phase` is high during phase k.
    pub(super) phases: Vec<Phase<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Phase<'a> {
    Load,
    /// A pass, and its index among the passes of all directions.
    Pass(&'a Pass, usize),
    /// Unloading the results of the direction with this index.
    Unload(usize),
}

impl<'a> Phase<'a> {
    pub(super) fn pass(self) -> Option<&'a Pass> {
        if let Self::Pass(pass, _) = self { Some(pass) } else { None }
    }

    pub(super) fn walk(self) -> Option<Walk> {
        Some(self.pass()?.walk)
    }

    /// The bit of the position that it pairs.
    pub(super) fn paired_bit(self) -> Option<u32> {
        if let Walk::Pairs(bit) = self.walk()? { Some(bit) } else { None }
    }

    pub(super) fn is_mirrored(self) -> bool {
        self.walk().is_some_and(Walk::is_mirrored)
    }

    pub(super) fn is_unload(self) -> bool {
        matches!(self, Self::Unload(_))
    }
}

impl<'a> Design<'a> {
    /// For the simulator of a circuit that is folded in place, and perhaps that of its inverse.
    pub(in crate::verilog) fn of<V: Sample>(
        simulators: &[&'a Simulator<V>],
    ) -> Result<Self, VerilogError> {
        let mut directions: Vec<Direction> = Vec::new();
        for simulator in simulators {
            let (program, first) = (&simulator.program, simulators[0]);
            let core = program.in_place().ok_or(VerilogError::NotInPlace)?;
            if directions.first().is_some_and(|forward| forward.core.layout != core.layout)
                || simulator.arithmetic() != first.arithmetic()
            {
                return Err(VerilogError::UnlikeInverse);
            }
            let limit = 1 << (EXPONENT_BITS - 1);
            let mut extremes =
                simulator.kind().levels().into_iter().flat_map(Levels::extreme_exponents);
            if let Some(exponent) = extremes.find(|exponent| !(-limit..limit).contains(exponent)) {
                return Err(VerilogError::Exponent(exponent));
            }
            directions.push(Direction { program, core, kind: simulator.kind() });
        }
        let Direction { core: first, kind, .. } = directions[0];
        let cores = Vec::from_iter(directions.iter().map(|own| (own.program, own.core)));
        // Two directions share one ROM, which differs from the ROM of either.
        let rom = if cores.len() == 1 { first.rom.clone() } else { fit_rom(&cores, kind)? };
        let (mut widths, mut phases) = (first.widths, vec![Phase::Load]);
        for (number, &Direction { core, .. }) in directions.iter().enumerate() {
            let Widths { memory, adder, product, rom, rom_lsb, adder_shift } = core.widths;
            if (rom, rom_lsb, adder_shift) != (widths.rom, widths.rom_lsb, widths.adder_shift) {
                return Err(VerilogError::UnlikeInverse);
            }
            (widths.memory, widths.adder, widths.product) =
                (widths.memory.max(memory), widths.adder.max(adder), widths.product.max(product));
            let earlier = phases.iter().filter_map(|phase| phase.pass()).count();
            phases.extend(core.passes.iter().zip(earlier..).map(|(pass, k)| Phase::Pass(pass, k)));
            phases.push(Phase::Unload(number));
        }
        Ok(Self {
            directions,
            layout: first.layout,
            pipeline: Pipeline::of(kind),
            rom,
            widths,
            phases,
        })
    }

    pub(super) fn fixed(&self) -> Option<&'a FixedPath> {
        if let Kind::Fixed(path) = self.directions[0].kind { Some(path) } else { None }
    }

    pub(super) fn has_exponent(&self) -> bool {
        self.directions[0].kind.levels().is_some()
    }

    /// The word of a unit that has this width, and whose last bit is this far above its operands'.
    pub(super) fn unit_word(&self, width: u8, lsb: i16) -> Word {
        let saturates =
            self.fixed().is_some_and(|path| path.format.may_overflow() && path.format.saturates);
        Word { lsb, saturates, ..Word::plain(width.into()) }
    }

    pub(super) fn count_bits(&self) -> u32 {
        self.layout.inputs().ilog2().max(1)
    }

    /// Even a bank of one word has an address.
    pub(super) fn address_bits(&self) -> u32 {
        self.layout.words_in(0).ilog2().max(1)
    }

    /// The bits of the position in which the words of one tick differ.
    pub(super) fn varying_bits(&self, phase: Phase) -> usize {
        phase.paired_bit().map_or(0, |bit| self.layout.varying_bits(bit))
    }

    /// The cycle in which the result that replaces a word is ready to be written.
    pub(super) fn write_cycle(&self, phase: Phase) -> Option<u32> {
        match phase {
            Phase::Load => Some(Pipeline::LOAD),
            Phase::Pass(pass, _) => Some(self.pipeline.results(pass.walk, pass.form)),
            Phase::Unload(_) => None,
        }
    }

    /// The pass of a phase, if this butterfly works in it.
    pub(super) fn pass_on<'p>(&self, butterfly: usize, phase: Phase<'p>) -> Option<&'p Pass> {
        phase.pass().filter(|pass| butterfly < pass.walk.butterflies(self.layout))
    }

    pub(super) fn has(&self, test: impl Fn(Phase) -> bool) -> bool {
        self.phases.iter().any(|&phase| test(phase))
    }

    /// A condition that holds during the phases that pass a test.
    pub(super) fn during(&self, test: impl Fn(Phase<'a>) -> bool) -> String {
        any_of(&Vec::from_iter((0..self.phases.len()).filter(|&k| test(self.phases[k]))))
    }

    /// A number that depends only on the phase. Each bit is an OR of phases, which is faster than a
    /// chain of multiplexers.
    pub(super) fn bits_by_phase(&self, width: u32, value: impl Fn(Phase) -> usize) -> String {
        let bit = |bit: u32| match self.has(|phase| value(phase) >> bit & 1 == 0) {
            true => self.during(|phase| value(phase) >> bit & 1 == 1),
            false => "1'b1".into(),
        };
        format!("{{\n{}  }}", list(&Vec::from_iter((0..width).rev().map(bit)), 4))
    }

    /// An expression that has the given value in each phase. A phase that has none may get any.
    pub(super) fn by_phase(
        &self,
        mut value: impl FnMut(Phase) -> Option<String>,
    ) -> Option<String> {
        let mut choices: Vec<(String, Vec<usize>)> = Vec::new();
        for (k, &phase) in self.phases.iter().enumerate() {
            let Some(value) = value(phase) else { continue };
            match choices.iter_mut().find(|choice| choice.0 == value) {
                Some(choice) => choice.1.push(k),
                None => choices.push((value, vec![k])),
            }
        }
        // The value of the most phases needs no condition.
        let usual = (0..choices.len()).max_by_key(|&k| choices[k].1.len())?;
        let (usual, separator) =
            (choices.remove(usual).0, if choices.len() > 1 { "\n    " } else { " " });
        let others = choices
            .iter()
            .map(|(value, phases)| format!("{} ? {value}{separator}: ", any_of(phases)));
        Some(others.collect::<String>() + &usual)
    }
}

fn any_of(phases: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [low, .., high] => format!("phase[{high}:{low}]"),
        _ => format!("phase[{}]", run[0]),
    };
    let runs: Vec<String> = phases.chunk_by(|a, b| a + 1 == *b).rev().map(range).collect();
    match (phases.len(), &runs[..]) {
        (0, _) => "1'b0".into(),
        (1, _) => runs.concat(),
        (_, [run]) => format!("(|{run})"),
        _ => format!("(|{{{}}})", runs.join(", ")),
    }
}

/// Some bits of a wiring, with zeros above its last, as a concatenation of bits of `counter`.
pub(super) fn wired(wiring: &Wiring, counter: &str, bits: std::ops::Range<u32>) -> String {
    let source = |bit: u32| wiring.0.get(bit as usize).copied().unwrap_or(Constant(false));
    let sources: Vec<_> = bits.rev().map(source).collect();
    let runs = sources.chunk_by(|&a, &b| match (a, b) {
        (Bit(high), Bit(low)) => high == low + 1,
        _ => matches!((a, b), (Constant(_), Constant(_))),
    });
    let text = |run: &[_]| match *run {
        [Bit(high), .., Bit(low)] => format!("{counter}[{high}:{low}]"),
        [Bit(bit)] => format!("{counter}[{bit}]"),
        [Inverted(bit)] => format!("!{counter}[{bit}]"),
        _ => {
            let digits = run.iter().map(|&source| if source == Constant(true) { '1' } else { '0' });
            format!("{}'b{}", run.len(), String::from_iter(digits))
        }
    };
    match &Vec::from_iter(runs.map(text))[..] {
        [only] => only.clone(),
        several => format!("{{{}}}", several.join(", ")),
    }
}
