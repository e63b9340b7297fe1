//! What a circuit is, as text or JSON: its counts, schedules, comparisons, netlists and Verilog.

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use fft_circuit::analysis::{Checks, Communication, Schedule, Stats};
use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::build::Spec;
use fft_circuit::load::{MemoryEstimate, Source};
use fft_circuit::netlist::{to_json, to_text};
use fft_circuit::sim::{AnySimulator, NamedNet};
use fft_circuit::upset::Magnitude;
use fft_circuit::verify::Grade;
use fft_circuit::verilog::{Core, Framing, check_outline, module_name};
use fft_circuit::{Simulator, memory};
use pyo3::prelude::*;

use crate::design::Design;
use crate::samples::with_simulator;
use crate::workers::interruptible;

/// The memory of a net in Rust and in Python, and of its node and its edges in networkx.
const BYTES_PER_GRAPH_NODE: u64 = 2000;

#[pyfunction]
pub(crate) fn stats(py: Python, design: &Design) -> PyResult<String> {
    interruptible(py, |_| {
        MemoryEstimate::PROGRAM.check_loaded(&design.circuit)?;
        let stats = Stats::of(&design.circuit);
        let mut graph = stats.to_json(&design.label);
        Checks::of(&design.circuit).iter().for_each(|checks| checks.add_to_json(&mut graph));
        if design.hardware.folding.is_none() {
            return Ok(graph.to_string());
        }
        let cost = with_simulator!(core_simulator(design)?, simulator => simulator.cost());
        let mut object = cost.context("the circuit was not folded")?.to_json(&design.label, &stats);
        object["graph"] = graph;
        Ok(object.to_string())
    })
}

#[pyfunction]
pub(crate) fn schedule(
    py: Python,
    design: &Design,
    processors: NonZeroUsize,
    tasks: &str,
    layout: Option<&str>,
) -> PyResult<String> {
    interruptible(py, |_| {
        let (circuit, tasks, layout) =
            (&design.circuit, tasks.parse()?, layout.map(str::parse).transpose()?);
        MemoryEstimate::schedules(tasks, 1).check_loaded(circuit)?;
        let schedule = Schedule::of(circuit, tasks, processors);
        let json = match layout {
            Some(layout) => {
                schedule.to_json_with(circuit, &Communication::of(circuit, layout, processors))
            }
            None => schedule.to_json(circuit),
        };
        Ok(json.to_string())
    })
}

/// Compares two circuits in the arithmetic that was asked of either, or else in that of either's modulus.
/// Returns the JSON and the note.
#[pyfunction]
pub(crate) fn verify(
    py: Python,
    ours: &Design,
    theirs: &Design,
    tolerance: Option<f64>,
    seed: u64,
) -> PyResult<(String, String)> {
    interruptible(py, |caller| {
        let deciding = if ours.circuit.modulus().is_some() { ours } else { theirs };
        let asked = ours.hardware.asked.or(theirs.hardware.asked);
        let arithmetic = AnyArithmetic::for_simulation(asked, &deciding.circuit);
        let simulator = |design: &Design| {
            MemoryEstimate::SIMULATION.in_arithmetic(arithmetic).check_loaded(&design.circuit)?;
            let simulator = AnySimulator::new(&design.circuit, arithmetic)?;
            design.check_digits(&simulator, caller).map(|()| simulator)
        };
        let simulators = [simulator(ours)?, simulator(theirs)?];
        let stats = Stats::of(&ours.circuit);
        let grade = Grade::new(&simulators[0], stats, &simulators[1], seed, tolerance)?;
        Ok((grade.to_json().to_string(), grade.note()))
    })
}

#[pyfunction]
pub(crate) fn netlist(py: Python, design: &Design, as_json: bool) -> PyResult<String> {
    interruptible(py, |_| {
        let estimate =
            if as_json { MemoryEstimate::JSON_NETLIST } else { MemoryEstimate::TEXT_NETLIST };
        estimate.check_loaded(&design.circuit)?;
        Ok(if as_json { to_json(&design.circuit) } else { to_text(&design.circuit) })
    })
}

/// The arguments of `Circuit.verilog` and `Circuit.testbench`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct CoreOptions {
    name: Option<String>,
    axis: bool,
    tlast: bool,
    bidirectional: bool,
    threshold: Option<String>,
    testbench_seed: Option<u64>,
}

/// The core, or with a seed its testbench.
#[pyfunction]
pub(crate) fn verilog(py: Python, design: &Design, options: CoreOptions) -> PyResult<String> {
    interruptible(py, |_| {
        let name = options.name.clone().unwrap_or_else(|| module_name(design.circuit.name()));
        let inverse = options.bidirectional.then(|| inverse_simulator(design)).transpose()?;
        match (core_simulator(design)?, &inverse) {
            (AnySimulator::Complex(own), Some(AnySimulator::Complex(inverse))) => {
                core_text(&own, Some(inverse), &name, &options)
            }
            (AnySimulator::Modular(own), Some(AnySimulator::Modular(inverse))) => {
                core_text(&own, Some(inverse), &name, &options)
            }
            (own, _) => {
                with_simulator!(own, own => core_text(own, None, &name, &options))
            }
        }
    })
}

fn core_text<V: Sample>(
    simulator: &Simulator<V>,
    inverse: Option<&Simulator<V>>,
    name: &str,
    options: &CoreOptions,
) -> Result<String> {
    let threshold =
        options.threshold.as_deref().map(|text| text.parse::<Magnitude>()?.value(simulator));
    let mut core = Core::with_threshold(simulator, name, "", threshold.transpose()?)?;
    if let Some(inverse) = inverse {
        core = core.bidirectional(inverse)?;
    }
    if options.axis || options.tlast {
        core = core.with_axis(if options.tlast { Framing::Tlast } else { Framing::Counted })?;
    }
    Ok(match options.testbench_seed {
        Some(seed) => core.testbench(seed)?,
        None => core.verilog().into(),
    })
}

fn inverse_simulator(Design { source, hardware, .. }: &Design) -> Result<AnySimulator> {
    let spec = source.spec().and_then(Spec::inverse);
    let spec = spec.context("a bidirectional core needs a spec of fft or ifft")?;
    let circuit = spec.to_string().parse::<Source>()?.load(MemoryEstimate::FOLDED_CORE)?;
    hardware.simulator(&circuit, AnyArithmetic::for_hardware(hardware.asked, &circuit)?)
}

/// A core has no floating point, so its default arithmetic is not that of a simulation.
fn core_simulator(design: &Design) -> Result<AnySimulator> {
    let Design { circuit, hardware, .. } = design;
    if hardware.folding.is_some() {
        MemoryEstimate::FOLDED_CORE.check_loaded(circuit)?;
    } else {
        check_outline(circuit.size())?;
        MemoryEstimate::CORE.check_loaded(circuit)?;
    }
    hardware.simulator(circuit, AnyArithmetic::for_hardware(hardware.asked, circuit)?)
}

/// A [`NamedNet`], in the types that Python has.
#[derive(IntoPyObject)]
pub(crate) struct Net {
    name: String,
    operation: &'static str,
    stage: u32,
    row: u32,
    operands: Vec<usize>,
    constant: Option<String>,
}

/// Every net, and the position of the net that drives each output.
#[pyfunction]
pub(crate) fn nets(py: Python, design: &Design) -> PyResult<(Vec<Net>, Vec<usize>)> {
    let net = |NamedNet { name, operation, place, operands, constant, .. }| {
        let constant = constant.map(|constant| constant.to_string());
        Net { name, operation, stage: place.stage.0, row: place.row.0, operands, constant }
    };
    interruptible(py, |_| {
        with_simulator!(design.simulator, simulator => {
            memory::check(BYTES_PER_GRAPH_NODE * simulator.nets().len() as u64)?;
            Ok((simulator.nets().map(net).collect(), simulator.output_nets().collect()))
        })
    })
}
