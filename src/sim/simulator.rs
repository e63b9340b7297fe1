//! The healthy design in one arithmetic.

use super::chip::Chip;
use super::engine::Engine;
use super::fast::Planner;
use super::run::{Run, SimError};
use crate::arith::{ArithError, Arithmetic, Datapath, Kind, Sample};
use crate::circuit::{Circuit, Unit};
use crate::fault::{Fault, FaultError, Injection};
use crate::program::Program;

/// A circuit lowered to a program and fitted with an arithmetic whose values are `V`.
///
/// ```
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
    planner: Planner,
}

impl<V: Sample> Simulator<V> {
    /// Fails if the arithmetic lacks a root of unity, an inverse or the range that the circuit needs.
    pub fn new(
        circuit: &Circuit,
        arithmetic: &impl Arithmetic<Value = V>,
    ) -> Result<Self, ArithError> {
        let program = Program::lower(circuit);
        let datapath = arithmetic.bind(&program)?;
        Ok(Self { program, datapath, planner: Planner::default() })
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
        Ok(self.chip(Injection::fit(faults, &self.program, &*self.datapath)?))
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

    /// Ticks from a vector going in to its result coming out.
    pub fn latency(&self) -> u32 {
        self.program.stages()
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
        Chip::new(&self.program, &*self.datapath, &self.planner, faults)
    }

    pub(crate) fn engine<'a>(&'a self, faults: &'a [Injection<V>]) -> Engine<'a, V> {
        Engine { program: &self.program, datapath: &*self.datapath, faults }
    }

    pub(crate) fn kind(&self) -> Kind<'_> {
        Kind::of(&*self.datapath)
    }
}

impl<V: Sample> std::fmt::Debug for Simulator<V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Simulator({} in {})", self.program.name(), self.arithmetic())
    }
}
