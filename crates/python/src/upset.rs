//! `Circuit.upset`.

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::heading;
use fft_circuit::upset::{Experiment, Magnitude, Setting, Trial};
use pyo3::prelude::*;

use crate::campaign::{Report, check_table};
use crate::design::Design;
use crate::samples::{Value, copied, with_simulator};
use crate::workers::on_threads;

/// The arguments of `Circuit.upset` that are not arrays.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    trials: u64,
    flips: usize,
    tolerance: Vec<String>,
    threshold: Vec<String>,
    healthy_vectors: Option<u64>,
    shard: Option<String>,
    seed: u64,
    threads: Option<usize>,
}

#[pyfunction]
pub(crate) fn upset(
    py: Python,
    design: &Design,
    inputs: Option<Bound<PyAny>>,
    options: Options,
) -> PyResult<Report> {
    with_simulator!(design.simulator, simulator => {
        let inputs = inputs.as_ref().map(copied).transpose()?;
        on_threads(py, options.threads, |caller| {
            design.check_memory(MemoryEstimate::upsets(rayon::current_num_threads()))?;
            design.check_digits(&design.simulator, caller)?;
            run(simulator, inputs, &options)
        })
    })
}

fn run<V: Value>(
    simulator: &Simulator<V>,
    inputs: Option<Vec<V>>,
    options: &Options,
) -> Result<Report> {
    let sizes = |texts: &[String]| {
        texts.iter().map(|text| text.parse()).collect::<Result<Vec<Magnitude>, _>>()
    };
    let mut setting = Setting::default();
    (setting.trials, setting.flips, setting.seed) = (options.trials, options.flips, options.seed);
    (setting.tolerances, setting.thresholds) =
        (sizes(&options.tolerance)?, sizes(&options.threshold)?);
    setting.healthy_vectors = options.healthy_vectors;
    setting.shard = options.shard.as_deref().map(str::parse).transpose()?.unwrap_or_default();
    let experiment = Experiment::new(simulator, &setting, inputs)?;
    check_table(experiment.trials())?;

    let mut rows = Vec::new();
    let report = experiment.run(&mut |trial: &Trial| {
        rows.push(row(trial, simulator.modulus().is_none())?);
        anyhow::Ok(())
    })?;
    let (json, text) = (report.to_json().to_string(), heading(simulator) + &report.to_text()?);
    Ok(Report { json, text, columns: Trial::COLUMNS, rows })
}

/// JSON has no infinity, but Python's parser reads the word `Infinity`.
fn row(trial: &Trial, has_sizes: bool) -> Result<String> {
    let row = serde_json::to_value(trial.row())?;
    let field = |(value, &column): (&serde_json::Value, &&str)| match column {
        "error" if has_sizes && trial.error().is_infinite() => "Infinity".into(),
        "checksum" if trial.checksum().is_infinite() => "Infinity".into(),
        _ => value.to_string(),
    };
    let fields = row.as_array().into_iter().flatten().zip(Trial::COLUMNS).map(field);
    Ok(format!("[{}]", Vec::from_iter(fields).join(",")))
}
