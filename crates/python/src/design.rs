//! A circuit with its simulator: what `fft_circuit.Circuit` holds.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use fft_circuit::Circuit;
use fft_circuit::arith::AnyArithmetic;
use fft_circuit::build::Spec;
use fft_circuit::circuit::Unit;
use fft_circuit::fold::Folding;
use fft_circuit::load::{MemoryEstimate, Source};
use fft_circuit::sim::AnySimulator;
use pyo3::prelude::*;

use crate::samples::with_simulator;
use crate::workers::{Caller, interruptible};

/// The arguments of `Circuit` other than the circuit.
#[derive(Default, FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    arith: Option<String>,
    lanes: Option<usize>,
    feedback: bool,
    butterflies: Option<usize>,
}

impl Options {
    pub(crate) fn parse(&self) -> Result<Hardware> {
        ensure!(
            self.lanes.is_none() || self.butterflies.is_none(),
            "give lanes or butterflies, not both"
        );
        let streaming = self.lanes.map(|lanes| Folding::new(lanes).feedback(self.feedback));
        Ok(Hardware {
            asked: self.arith.as_deref().map(str::parse).transpose()?,
            folding: streaming.or(self.butterflies.map(Folding::in_place)),
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Hardware {
    pub(crate) asked: Option<AnyArithmetic>,
    pub(crate) folding: Option<Folding>,
}

impl Hardware {
    pub(crate) fn estimate(self, work: MemoryEstimate) -> MemoryEstimate {
        let work = work.in_arithmetic(self.asked.unwrap_or_default());
        work.with_folding(self.folding).keeping_graph()
    }

    pub(crate) fn simulator(
        self,
        circuit: &Circuit,
        arithmetic: AnyArithmetic,
    ) -> Result<AnySimulator> {
        let simulator = AnySimulator::new(circuit, arithmetic)?;
        Ok(match self.folding {
            Some(folding) => simulator.fold(folding)?,
            None => simulator,
        })
    }
}

#[pyclass(frozen, module = "fft_circuit._native")]
pub(crate) struct Design {
    /// The spec or the path, as the user wrote it.
    #[pyo3(get)]
    pub(crate) label: String,
    pub(crate) source: Source,
    pub(crate) circuit: Circuit,
    pub(crate) hardware: Hardware,
    pub(crate) simulator: AnySimulator,
    /// If it is the circuit of a function that was diagnosed: the wrong unit, and the sentence about it.
    pub(crate) mark: Option<(Option<Unit>, String)>,
}

impl Design {
    /// Wraps a circuit that is already in memory.
    pub(crate) fn of(circuit: Circuit, options: &Options) -> Result<Self> {
        let (label, hardware) = (circuit.name().to_string(), options.parse()?);
        hardware.estimate(MemoryEstimate::SIMULATION).check_loaded(&circuit)?;
        Self::new(Source::netlist(&label), label, circuit, hardware)
    }

    fn load(source: Source, label: String, options: &Options, caller: &Caller) -> Result<Self> {
        let hardware = options.parse()?;
        let circuit = source.load(hardware.estimate(MemoryEstimate::SIMULATION))?;
        source.check_warnings(&circuit).into_iter().for_each(|note| caller.warn(note));
        Self::new(source, label, circuit, hardware)
    }

    fn new(source: Source, label: String, circuit: Circuit, hardware: Hardware) -> Result<Self> {
        let arithmetic = AnyArithmetic::for_simulation(hardware.asked, &circuit);
        let simulator = hardware.simulator(&circuit, arithmetic)?;
        Ok(Self { label, source, circuit, hardware, simulator, mark: None })
    }

    /// Fails if too little memory is available for some work in this design's arithmetic.
    pub(crate) fn check_memory(&self, work: MemoryEstimate) -> Result<()> {
        Ok(self.hardware.estimate(work).check_loaded(&self.circuit)?)
    }

    /// Fails or warns if rounding in a simulator of this circuit would hide any difference.
    pub(crate) fn check_digits(&self, simulator: &AnySimulator, caller: &Caller) -> Result<()> {
        match self.source.lost_digits(simulator)? {
            Some(lost) if lost.is_warning() => caller.warn(lost),
            Some(lost) => return Err(lost.into()),
            None => {}
        }
        Ok(())
    }
}

#[pymethods]
impl Design {
    /// From a spec, or else a netlist's path.
    #[staticmethod]
    fn named(py: Python, text: String, options: Options) -> PyResult<Self> {
        interruptible(py, |caller| {
            let source = if text == "-" { file(&text) } else { text.parse()? };
            source.spec().into_iter().flat_map(Spec::notes).for_each(|note| caller.warn(note));
            Self::load(source, text, &options, caller)
        })
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: Options) -> PyResult<Self> {
        interruptible(py, |caller| {
            let path = path.to_str().context("the path of a netlist must be valid Unicode")?;
            Self::load(file(path), path.into(), &options, caller)
        })
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, options: Options) -> PyResult<Self> {
        interruptible(py, |_| {
            Self::of(Source::parse_netlist("<netlist>", text.as_bytes())?, &options)
        })
    }

    #[getter]
    fn is_spec(&self) -> bool {
        self.source.spec().is_some()
    }

    #[getter]
    fn name(&self) -> &str {
        self.circuit.name()
    }

    #[getter]
    fn about(&self) -> &str {
        self.circuit.about()
    }

    #[getter]
    fn inputs(&self) -> usize {
        self.circuit.inputs()
    }

    #[getter]
    fn outputs(&self) -> usize {
        self.circuit.outputs()
    }

    #[getter]
    fn stages(&self) -> u32 {
        self.circuit.stages()
    }

    #[getter]
    fn arith(&self) -> String {
        with_simulator!(self.simulator, simulator => simulator.arithmetic())
    }

    #[getter]
    fn modulus(&self) -> Option<u64> {
        with_simulator!(self.simulator, simulator => simulator.modulus())
    }

    #[getter]
    fn latency(&self) -> u32 {
        with_simulator!(self.simulator, simulator => simulator.latency())
    }

    #[getter]
    fn scale(&self) -> f64 {
        with_simulator!(self.simulator, simulator => simulator.scale())
    }

    #[getter]
    fn has_real_inputs(&self) -> bool {
        with_simulator!(self.simulator, simulator => simulator.has_real_inputs())
    }
}

/// To the library, `-` is standard input, which belongs to the interpreter here.
fn file(path: &str) -> Source {
    Source::netlist(if path == "-" { "./-" } else { path })
}
