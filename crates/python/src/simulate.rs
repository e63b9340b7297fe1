//! `Circuit.run` and `Circuit.wires`.

use anyhow::{Result, ensure};
use fft_circuit::campaign::add_noise;
use fft_circuit::diagnose::DiagnoseError;
use fft_circuit::sim::{Chip, Run};
use fft_circuit::{Simulator, memory};
use pyo3::prelude::*;

use crate::design::Design;
use crate::errors::warn;
use crate::samples::{Value, array, borrowed, causes, with_simulator};
use crate::workers::{briefly, interruptible};

/// A batch of fewer instructions takes a few milliseconds at most, and the library does not share it
/// among threads.
const BRIEF_INSTRUCTIONS: usize = 1 << 19;
/// The memory of a wire's name in Rust and in Python, with its entry in a dictionary and its array.
const BYTES_PER_WIRE: u64 = 400;

/// `faults` has one list for all the vectors, or one for each.
#[pyfunction]
pub(crate) fn run(
    design: &Design,
    inputs: &Bound<PyAny>,
    faults: Vec<Vec<String>>,
    noise: f64,
    seed: u64,
) -> PyResult<Py<PyAny>> {
    let py = inputs.py();
    with_simulator!(design.simulator, simulator => {
        let inputs = borrowed(inputs)?;
        let inputs = inputs.as_slice()?;
        let work = || noisy_run(design, simulator, inputs, &faults, noise, seed);
        let instructions = design.circuit.size().nets().saturating_mul(inputs.len() / simulator.inputs());
        let run = match instructions < BRIEF_INSTRUCTIONS {
            true => briefly(py, work)?,
            false => interruptible(py, |_| work())?,
        };
        if run.overflows > 0 {
            let first = run.first_overflow.map_or(String::new(), |unit| format!(", the first in {unit}"));
            warn(py, format!("fixed-point overflows: {}{first}", run.overflows))?;
        }
        Ok(array(py, run.outputs))
    })
}

fn noisy_run<V: Value>(
    design: &Design,
    simulator: &Simulator<V>,
    inputs: &[V],
    faults: &[Vec<String>],
    noise: f64,
    seed: u64,
) -> Result<Run<V>> {
    let is_valid = noise > 0.0 && noise.is_finite() && simulator.modulus().is_none();
    ensure!(noise == 0.0 || is_valid, DiagnoseError::Noise);
    let mut run = Run::default();
    let outputs = by_chip(
        design,
        simulator,
        inputs,
        faults,
        simulator.outputs(),
        |chip, earlier, inputs| {
            chip.resume(earlier, inputs, &mut run)?;
            match design.source.lost_digits_in_run(simulator, chip, earlier, inputs, &run)? {
                Some(lost) => Err(lost.into()),
                None if simulator.has_exponents() => Ok(run.with_exponents().into_owned()),
                None => Ok(std::mem::take(&mut run.outputs)),
            }
        },
    )?;
    run.outputs = outputs;
    add_noise(&mut run.outputs, noise, seed, 0);
    Ok(run)
}

/// The names of the nets and the outputs, and a row of their values for each vector.
#[pyfunction]
pub(crate) fn wires(
    design: &Design,
    inputs: &Bound<PyAny>,
    faults: Vec<Vec<String>>,
) -> PyResult<(Vec<String>, Py<PyAny>)> {
    let py = inputs.py();
    with_simulator!(design.simulator, simulator => {
        let inputs = borrowed(inputs)?;
        let inputs = inputs.as_slice()?;
        let (names, values) = interruptible(py, |_| named_values(design, simulator, inputs, &faults))?;
        Ok((names, array(py, values)))
    })
}

fn named_values<V: Value>(
    design: &Design,
    simulator: &Simulator<V>,
    inputs: &[V],
    faults: &[Vec<String>],
) -> Result<(Vec<String>, Vec<V>)> {
    let len = simulator.nets().len() + simulator.outputs();
    let values = by_chip(design, simulator, inputs, faults, len, |chip, earlier, inputs| {
        Ok(chip.net_values(earlier, inputs)?)
    })?;
    memory::check(BYTES_PER_WIRE * len as u64)?;
    let outputs = (0..simulator.outputs()).map(|k| format!("y{k}"));
    Ok((simulator.nets().map(|net| net.name).chain(outputs).collect(), values))
}

/// Joins what `each` returns, `len` values for each vector, for every chip and the vectors that it gets.
fn by_chip<V: Value>(
    design: &Design,
    simulator: &Simulator<V>,
    inputs: &[V],
    faults: &[Vec<String>],
    len: usize,
    mut each: impl FnMut(&Chip<V>, u64, &[V]) -> Result<Vec<V>>,
) -> Result<Vec<V>> {
    let chip = |faults| {
        anyhow::Ok(simulator.inject(&simulator.faults_of(&causes(faults, &design.circuit)?)?)?)
    };
    if let [faults] = faults {
        return each(&chip(faults)?, 0, inputs);
    }
    let len = len.saturating_mul(faults.len());
    memory::check(len.saturating_mul(size_of::<V>()) as u64)?;
    let mut values = Vec::with_capacity(len);
    for (earlier, (input, faults)) in (0..).zip(inputs.chunks(simulator.inputs()).zip(faults)) {
        values.extend(each(&chip(faults)?, earlier, input)?);
    }
    Ok(values)
}
