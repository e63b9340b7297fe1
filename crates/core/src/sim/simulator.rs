//! The healthy design in one arithmetic.

use super::chip::Chip;
use super::engine::Engine;
use super::run::{Run, SimError};
use super::simd::Compiler;
use crate::arith::{ArithError, Arithmetic, Datapath, Kind, Sample};
use crate::circuit::{Circuit, Unit};
use crate::fault::{Cause, Fault, FaultError, Injection, Model, storage_of};
use crate::fold::{self, Cost, FoldError, Folding, Resources};
use crate::program::Program;

/// A circuit lowered to a program and fitted with an arithmetic whose values are `V`.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Simulator, arith::Modular};
///
/// let arithmetic: Modular = "mod:17,generator=5".parse()?;
/// let simulator = Simulator::new(&fft_circuit::build("fft:4")?, &arithmetic)?;
/// assert_eq!(simulator.run(&[5, 4, 3, 2])?.outputs, [14, 11, 2, 10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Simulator<V> {
    pub(crate) program: Program,
    pub(crate) datapath: Box<dyn Datapath<V>>,
    compiler: Compiler<V>,
}

impl<V: Sample> Simulator<V> {
    /// Fails if the arithmetic lacks a root of unity, an inverse or the range that the circuit needs.
    pub fn new(
        circuit: &Circuit,
        arithmetic: &impl Arithmetic<Value = V>,
    ) -> Result<Self, ArithError> {
        Self::of_program(Program::lower(circuit), arithmetic)
    }

    pub(crate) fn of_program(
        program: Program,
        arithmetic: &impl Arithmetic<Value = V>,
    ) -> Result<Self, ArithError> {
        let datapath = arithmetic.bind(&program)?;
        let simulator = Self { program, datapath, compiler: Compiler::default() };
        match simulator.program.modulus() {
            Some(own) if simulator.modulus() != Some(own) => Err(ArithError::Unfit(format!(
                "the circuit is for the integers modulo {own}, and has no meaning in {}; use mod:{own}",
                simulator.arithmetic()
            ))),
            _ => Ok(simulator),
        }
    }

    /// The same design on hardware that takes a few samples on each clock. Its values stay the same.
    /// Its ticks, its waveforms and its Verilog become those of that hardware, and so do the
    /// [causes](Cause) that can be injected and located.
    pub fn fold(self, folding: Folding) -> Result<Self, FoldError> {
        let Self { mut program, datapath, .. } = self;
        if program.binding.is_some() {
            return Err(FoldError::Twice);
        }
        let (binding, checkers, shared) = fold::bind(&program, &*datapath, folding)?;
        let datapath = shared.unwrap_or(datapath);
        (program.binding, program.checkers) = (Some(binding), checkers);
        Ok(Self { program, datapath, compiler: Compiler::default() })
    }

    /// Samples on each clock, if it is [folded](Self::fold).
    pub fn lanes(&self) -> Option<usize> {
        self.program.binding.as_ref().map(|binding| binding.lanes())
    }

    /// Its physical butterflies, if it is folded [in place](Folding::in_place).
    pub fn butterflies(&self) -> Option<usize> {
        Some(self.program.in_place()?.layout.butterflies)
    }

    /// Whether its arithmetic is block floating point, so that a [`Run`] has exponents.
    pub fn has_exponents(&self) -> bool {
        self.kind().levels().is_some()
    }

    /// The hardware that it takes, if it is [folded](Self::fold).
    pub fn cost(&self) -> Option<Cost> {
        Cost::of(&self.program, self.kind())
    }

    /// The multipliers and the memory of its core, folded or not. Floating point has no core.
    pub fn resources(&self) -> Option<Resources> {
        Resources::of(&self.program, self.kind())
    }

    /// The names of the physical units that do the work of these units, each once. There
    /// are none unless it is [folded](Self::fold).
    pub fn parts_of(&self, units: &[Unit]) -> Vec<String> {
        let Some(binding) = &self.program.binding else { return Vec::new() };
        let nets = self.program.find_all(units);
        let mut parts = Vec::new();
        for part in nets.into_iter().filter_map(|net| binding.part_of(net?)) {
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        parts.iter().map(ToString::to_string).collect()
    }

    /// Runs whole vectors, laid one after another, through a healthy chip.
    pub fn run(&self, inputs: &[V]) -> Result<Run<V>, SimError> {
        self.healthy().run(inputs)
    }

    /// A chip with no faults.
    pub fn healthy(&self) -> Chip<'_, V> {
        self.chip(Vec::new())
    }

    /// A chip with these faults. Several on one unit act in the order given.
    pub fn inject(&self, faults: &[Fault]) -> Result<Chip<'_, V>, FaultError> {
        let is_upset =
            |fault: &Fault| matches!(fault.model(), Model::Upset(_)) && fault.tick().is_some();
        if !faults.iter().any(is_upset) {
            return Ok(self.chip(Injection::fit(faults, &self.program, &*self.datapath)?));
        }
        let (upsets, others): (Vec<Fault>, Vec<Fault>) = faults.iter().cloned().partition(is_upset);
        let (storage, mut strikes) = (storage_of(&self.program, self.kind())?, Vec::new());
        for cause in upsets.into_iter().map(Cause::from) {
            if let Some((upset, tick)) = cause.upset() {
                strikes.extend(upset.strikes(tick, &self.program, &storage)?);
            }
        }
        Ok(self.inject(&others)?.with_upsets(strikes))
    }

    /// The faults that some causes stand for in this circuit, ready to [`inject`](Self::inject).
    /// An upset is a fault in the unit whose result it changes, or none if its bit is not read again.
    pub fn faults_of(&self, causes: &[Cause]) -> Result<Vec<Fault>, FaultError> {
        let has_upsets = causes.iter().any(|cause| cause.upset().is_some());
        let storage = if has_upsets { storage_of(&self.program, self.kind())? } else { Vec::new() };
        let mut faults = Vec::new();
        for cause in causes {
            if let Some((upset, tick)) = cause.upset() {
                let strikes = upset.strikes(tick, &self.program, &storage)?;
                let unit =
                    strikes.first().and_then(|strike| self.program.unit_or_input(strike.net));
                faults.extend(
                    unit.map(|unit| Fault::new(unit, Model::Upset(upset.clone())).on_tick(tick)),
                );
                continue;
            }
            match cause.as_fault() {
                Some(fault) => faults.push(fault),
                None => faults.extend(cause.expand(&self.program)?.into_iter().map(|(_, f)| f)),
            }
        }
        Ok(faults)
    }

    /// The circuit's [name](Circuit::name).
    pub fn name(&self) -> &str {
        self.program.name()
    }

    /// What the circuit [says it computes](Circuit::about).
    pub fn about(&self) -> &str {
        self.program.about()
    }

    /// Samples in an input vector.
    pub fn inputs(&self) -> usize {
        self.program.inputs()
    }

    /// Samples in an output vector.
    pub fn outputs(&self) -> usize {
        self.program.outputs().len()
    }

    /// How many of the last outputs are checksums.
    pub fn checks(&self) -> usize {
        self.program.checksums().len()
    }

    /// The size of the transform: the number in its spec if that has just one, and otherwise its inputs.
    pub fn points(&self) -> usize {
        let size = self.program.spec().and_then(|spec| spec.split([':', ',']).nth(1)?.parse().ok());
        size.unwrap_or(self.inputs())
    }

    /// Ticks from a vector going in to its result coming out.
    pub fn latency(&self) -> u32 {
        self.program.timing().latency()
    }

    /// The outputs are the circuit's results times this. It is 1 unless stages halve.
    pub fn scale(&self) -> f64 {
        self.datapath.scale()
    }

    /// The arithmetic as `--arith` takes it, with the modulus and root that were chosen.
    pub fn arithmetic(&self) -> String {
        self.datapath.name()
    }

    /// Every adder and multiplier, stage by stage.
    pub fn units(&self) -> impl Iterator<Item = Unit> {
        self.program.nets().filter_map(|net| self.program.unit(net))
    }

    /// `faults` must be in the order of their nets.
    pub(crate) fn chip(&self, faults: Vec<Injection<V>>) -> Chip<'_, V> {
        Chip::new(&self.program, &*self.datapath, &self.compiler, faults)
    }

    pub(crate) fn engine<'a>(&'a self, faults: &'a [Injection<V>]) -> Engine<'a, V> {
        Engine { program: &self.program, datapath: &*self.datapath, faults, upsets: &[] }
    }

    /// As [`Engine::check_one_scale`].
    pub(crate) fn check_one_scale(&self, work: &'static str) -> Result<(), SimError> {
        self.engine(&[]).check_one_scale(work)
    }

    pub(crate) fn kind(&self) -> Kind<'_> {
        self.datapath.kind()
    }
}

impl<V: Sample> std::fmt::Debug for Simulator<V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Simulator({} in {})", self.program.name(), self.arithmetic())
    }
}
