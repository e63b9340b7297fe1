//! `Circuit.probes` and `Circuit.diagnose`.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use fft_circuit::campaign::Rig;
use fft_circuit::diagnose::{Access, Advice, Diagnosis, Examination};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::probes::Probes;
use fft_circuit::sim::heading;
use fft_circuit::{Diagnoser, Fault, Simulator};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::design::Design;
use crate::samples::{Function, Value, array, causes, copied, copy, with_simulator};
use crate::trace::recorded;
use crate::workers::{Caller, interruptible};

#[pyfunction]
pub(crate) fn probes(
    py: Python,
    design: &Design,
    count: Option<usize>,
    bits: bool,
    seed: u64,
) -> PyResult<Py<PyAny>> {
    with_simulator!(design.simulator, simulator => {
        let inputs = interruptible(py, |caller| {
            design.check_memory(MemoryEstimate::DIAGNOSIS)?;
            design.check_digits(&design.simulator, caller)?;
            let diagnoser = Diagnoser::new(simulator).seed(seed);
            let probes = if bits { Probes::for_bits(&diagnoser)? } else { Probes::new(&diagnoser, count)? };
            if let adders @ 1.. = probes.untested {
                caller.warn(format!("adders that these leave untested: {adders}; try a larger count, or longer words"));
            }
            if let Some(bits @ 1..) = probes.untested_bits {
                caller.warn(format!("stuck bits that no vector was found to show: {bits}"));
            }
            Ok(probes.inputs)
        })?;
        Ok(array(py, inputs))
    })
}

/// The arguments of `Circuit.diagnose` that are neither arrays nor functions.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    inject: Vec<String>,
    probes: Option<usize>,
    once: bool,
    shrink: bool,
    max_faults: usize,
    any_convention: bool,
    bit_exact: bool,
    noise: f64,
    seed: u64,
    trial: u64,
    timeout: f64,
}

/// The fields of `fft_circuit.Diagnosis`.
#[derive(IntoPyObject)]
pub(crate) struct Report {
    json: String,
    text: String,
    faults: Vec<String>,
    causes: Vec<String>,
    circuit: Option<Design>,
}

/// Where the outputs come from.
enum Chip<V> {
    Observed(Vec<V>),
    /// Takes flat inputs and the lengths of an input and an output vector, and returns flat outputs.
    Device(Function),
    /// Takes one vector, and is traced.
    Function(Function),
    Simulated,
}

#[pyfunction]
pub(crate) fn diagnose(
    py: Python,
    design: &Design,
    inputs: Option<Bound<PyAny>>,
    observed: Option<Bound<PyAny>>,
    device: Option<Py<PyAny>>,
    function: Option<Py<PyAny>>,
    options: Options,
) -> PyResult<Report> {
    with_simulator!(design.simulator, simulator => {
        let inputs = inputs.as_ref().map(copied).transpose()?;
        let chip = match (observed, device, function) {
            (Some(observed), ..) => Chip::Observed(copied(&observed)?),
            (_, Some(device), _) => Chip::Device(Arc::new(device)),
            (.., Some(function)) => Chip::Function(Arc::new(function)),
            _ => Chip::Simulated,
        };
        interruptible(py, |caller| examine(design, simulator, inputs, &chip, &options, caller))
    })
}

fn examine<V: Value>(
    design: &Design,
    simulator: &Simulator<V>,
    given: Option<Vec<V>>,
    chip: &Chip<V>,
    options: &Options,
    caller: &Caller,
) -> Result<Report> {
    design.check_memory(MemoryEstimate::DIAGNOSIS)?;
    design.check_digits(&design.simulator, caller)?;
    let injected = simulator.faults_of(&causes(&options.inject, &design.circuit)?)?;
    let rig = Rig::new(simulator, &injected)?.noise(options.noise, options.seed, options.trial);
    let diagnoser = Diagnoser::new(simulator)
        .max_faults(options.max_faults)
        .any_convention(options.any_convention)
        .bit_exact(options.bit_exact)
        .noise(options.noise)
        .seed(options.seed);
    let mut inputs = match &given {
        Some(inputs) => simulator.quantise(inputs)?,
        None => diagnoser.probes(options.probes)?,
    };
    let access = match chip {
        Chip::Observed(_) => Access::Recorded,
        _ if options.probes.is_some() || options.once => Access::Once,
        Chip::Simulated => Access::Probed,
        Chip::Device(_) if !options.shrink => Access::Measured,
        _ => Access::Shrunk,
    };
    if access.may_probe() {
        if given.is_some() {
            inputs = diagnoser.with_confirming_probe(inputs)?;
        }
        inputs = diagnoser.extend(inputs, rig.vectors_needed())?;
    }
    let run = |sized: &Simulator<V>, inputs: &[V], _| match chip {
        Chip::Observed(outputs) => copy(outputs),
        Chip::Device(device) => {
            run_device(device, sized, inputs, sized.points() != simulator.points(), caller)
        }
        _ => Ok(rig.respond(inputs)?),
    };
    let examination = match chip {
        Chip::Function(function) => {
            recorded(function, options.timeout, caller)?.examine(&diagnoser, inputs, access)?
        }
        _ => diagnoser.examine(inputs, access, run)?,
    };
    let explanation = examination.explain_with(&diagnoser, &sentence)?;
    let Examination { diagnosis, circuit, unit, .. } = examination;
    let mut report = Report::new(design, simulator, &diagnosis, &injected, &explanation);
    if let Some((circuit, source)) = circuit.zip(diagnosis.source) {
        report.circuit = Some(Design {
            mark: Some((unit, source.text)),
            ..Design::of(circuit, &Default::default())?
        });
    }
    Ok(report)
}

/// An exception cancels the diagnosis. But a function need not support a smaller size, so with
/// `is_shrunk` an ordinary exception is an error that the library reports and passes over.
fn run_device<V: Value>(
    device: &Function,
    simulator: &Simulator<V>,
    inputs: &[V],
    is_shrunk: bool,
    caller: &Caller,
) -> Result<Vec<V>> {
    let (device, inputs) = (Arc::clone(device), copy(inputs)?);
    let lengths = (simulator.inputs(), simulator.outputs());
    caller.call(move |py| match device.bind(py).call1((array(py, inputs), lengths.0, lengths.1)) {
        Ok(outputs) => copied(&outputs).map(Ok),
        Err(error) if is_shrunk && error.is_instance_of::<PyException>(py) => {
            Ok(Err(anyhow!(error.to_string())))
        }
        Err(error) => Err(error),
    })
}

impl Report {
    fn new<V: Value>(
        design: &Design,
        simulator: &Simulator<V>,
        diagnosis: &Diagnosis,
        injected: &[Fault],
        explanation: &str,
    ) -> Self {
        let mut json = diagnosis.to_json(simulator, &design.label, injected);
        // The command puts a shell command here. In Python, the text gives the next step.
        json["command"] = serde_json::Value::Null;
        Self {
            json: json.to_string(),
            text: format!("{}\n{explanation}", heading(simulator)),
            faults: diagnosis.faults.iter().map(ToString::to_string).collect(),
            causes: diagnosis.causes.iter().map(|finding| finding.cause.to_string()).collect(),
            circuit: None,
        }
    }
}

/// The library's advice, with the names of Python's methods and arguments.
fn sentence(advice: &Advice) -> String {
    match advice {
        Advice::StateNoise(sigma) => format!("Diagnose again, with noise={sigma:.2e}."),
        Advice::DiagnoseAgainst { convention, any_convention, .. } => {
            let arith = &convention.arithmetic;
            let circuit = match &convention.spec {
                Some(spec) if arith == "f64" => format!("Circuit(\"{spec}\")"),
                Some(spec) => format!("Circuit(\"{spec}\", arith=\"{arith}\")"),
                None => format!("this circuit with arith=\"{arith}\""),
            };
            let option = if *any_convention { ", with any_convention=True" } else { "" };
            format!("Diagnose again, against {circuit}{option}.")
        }
        Advice::TryOtherStructures => "Diagnose again, with any_convention=True.".into(),
        Advice::CompareWithRightOutputs => "`run` gives the right outputs.".into(),
        Advice::ProbeEveryAdder => {
            "`probes()` gives inputs that exercise them all, and its count gives more.".into()
        }
        Advice::ProbeEveryBit => "`probes(bits=True)` looks for inputs that show them.".into(),
        Advice::MoreProbes(count) => format!("`probes({count})` gives some."),
        _ => advice.to_string(),
    }
}
