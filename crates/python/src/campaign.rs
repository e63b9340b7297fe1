//! `Circuit.campaign`.

use std::sync::Arc;

use anyhow::{Context, Result};
use fft_circuit::campaign::{Campaign, Setting, Trial, to_json, to_text};
use fft_circuit::fault::Class;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::heading;
use fft_circuit::{Simulator, memory};
use pyo3::prelude::*;

use crate::design::Design;
use crate::samples::{Function, Value, array, causes, copied, copy, with_simulator};
use crate::workers::{Caller, on_threads};

/// The memory of a trial's row, as JSON and then as Python's objects.
const BYTES_PER_TRIAL: u64 = 1024;

/// The arguments of `Circuit.campaign` that are neither arrays nor functions.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    model: Vec<String>,
    faults: Vec<usize>,
    snr: Vec<f64>,
    probes: Vec<usize>,
    trials: Option<u64>,
    max_faults: Option<usize>,
    bit_exact: bool,
    shard: Option<String>,
    seed: u64,
    threads: Option<usize>,
}

/// The fields of `fft_circuit.Campaign` and `fft_circuit.Upsets`.
#[derive(IntoPyObject)]
pub(crate) struct Report {
    pub(crate) json: String,
    pub(crate) text: String,
    pub(crate) columns: &'static [&'static str],
    /// A JSON list for each trial.
    pub(crate) rows: Vec<String>,
}

/// Fails if there is too little memory for a row for each trial.
pub(crate) fn check_table(trials: u64) -> Result<()> {
    memory::check(trials * BYTES_PER_TRIAL).with_context(|| format!("a table of {trials} trials"))
}

/// `locator` takes flat inputs and outputs, and returns a list of faults or `None`.
#[pyfunction]
pub(crate) fn campaign(
    py: Python,
    design: &Design,
    inputs: Option<Bound<PyAny>>,
    locator: Option<Py<PyAny>>,
    options: Options,
) -> PyResult<Report> {
    let locator = locator.map(Arc::new);
    with_simulator!(design.simulator, simulator => {
        let inputs = inputs.as_ref().map(copied).transpose()?;
        on_threads(py, options.threads, |caller| {
            design.check_memory(MemoryEstimate::DIAGNOSIS.on_threads(rayon::current_num_threads()))?;
            design.check_digits(&design.simulator, caller)?;
            run(design, simulator, inputs, locator.as_ref(), &options, caller)
        })
    })
}

fn run<V: Value>(
    design: &Design,
    simulator: &Simulator<V>,
    inputs: Option<Vec<V>>,
    locator: Option<&Function>,
    options: &Options,
    caller: &Caller,
) -> Result<Report> {
    let Options { model, faults, snr, probes, trials, .. } = options;
    let models = model.iter().map(|text| text.parse()).collect::<Result<Vec<Class>, _>>()?;
    let settings = Setting::combinations(&models, faults, snr, probes, *trials)?;
    let campaign = Campaign::new(simulator)
        .seed(options.seed)
        .shard(options.shard.as_deref().map(str::parse).transpose()?.unwrap_or_default())
        .max_faults(options.max_faults.unwrap_or_else(|| Setting::default_max_faults(&settings)))
        .bit_exact(options.bit_exact);
    let campaign = inputs.into_iter().fold(campaign, Campaign::inputs);
    check_table(campaign.total_trials(&settings)?)?;

    let (mut summaries, mut rows) = (Vec::new(), Vec::new());
    for setting in settings {
        let record = |trial: &Trial| {
            rows.push(serde_json::to_string(&trial.row(&setting))?);
            anyhow::Ok(())
        };
        let summary = match locator {
            None => campaign.run(&setting, record)?,
            Some(locator) => {
                let mut locate = |inputs: &[V], observed: &[V]| {
                    let answer = ask(locator, copy(inputs)?, copy(observed)?, caller);
                    answer
                        .as_deref()
                        .map(|texts| causes(texts, &design.circuit))
                        .transpose()
                        .context("the locator's answer")
                };
                campaign.run_locator(&setting, &mut locate, record)?
            }
        };
        summaries.push((setting, summary));
    }
    Ok(Report {
        json: to_json(&summaries).to_string(),
        text: heading(simulator) + &to_text(&summaries, "bit_exact=True")?,
        columns: Trial::COLUMNS,
        rows,
    })
}

fn ask<V: Value>(
    locator: &Function,
    inputs: Vec<V>,
    observed: Vec<V>,
    caller: &Caller,
) -> Option<Vec<String>> {
    let locator = Arc::clone(locator);
    caller
        .call(move |py| locator.bind(py).call1((array(py, inputs), array(py, observed)))?.extract())
}
