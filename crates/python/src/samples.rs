//! Vectors and faults as Python passes them: flat arrays of `complex128` or `uint64`, and text.

use std::sync::Arc;

use anyhow::Result;
use fft_circuit::Circuit;
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::fault::{Cause, FaultError};
use fft_circuit::{Complex64, memory};
use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

/// A sample of either kind.
pub(crate) trait Value: Diagnosable + Element {}

impl Value for Complex64 {}
impl Value for u64 {}

/// `with_simulator!(any, simulator => body)` opens an `AnySimulator` for a body that is generic over [`Value`].
macro_rules! with_simulator {
    ($any:expr, $simulator:ident => $body:expr) => {
        match &$any {
            fft_circuit::sim::AnySimulator::Complex($simulator) => $body,
            fft_circuit::sim::AnySimulator::Modular($simulator) => $body,
        }
    };
}
pub(crate) use with_simulator;

/// A Python function that a worker can hand to the calling thread.
pub(crate) type Function = Arc<Py<PyAny>>;

pub(crate) fn borrowed<'py, V: Value>(
    array: &Bound<'py, PyAny>,
) -> PyResult<PyReadonlyArray1<'py, V>> {
    Ok(array.cast::<PyArray1<V>>()?.try_readonly()?)
}

pub(crate) fn copied<V: Value>(array: &Bound<PyAny>) -> PyResult<Vec<V>> {
    copy(borrowed(array)?.as_slice()?).map_err(crate::errors::exception)
}

pub(crate) fn copy<V: Value>(samples: &[V]) -> Result<Vec<V>> {
    memory::check(size_of_val(samples) as u64)?;
    Ok(samples.to_vec())
}

pub(crate) fn array<V: Value>(py: Python, samples: Vec<V>) -> Py<PyAny> {
    samples.into_pyarray(py).into_any().unbind()
}

pub(crate) fn causes(texts: &[String], circuit: &Circuit) -> Result<Vec<Cause>, FaultError> {
    texts.iter().map(|text| Cause::parse_in(text, circuit)).collect()
}
