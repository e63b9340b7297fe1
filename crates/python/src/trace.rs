//! `trace`, and the way to the recorder, which runs in this interpreter.

use std::ffi::CString;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use fft_circuit::trace::{self, RECORDER};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::design::{Design, Options};
use crate::samples::Function;
use crate::workers::{Caller, interruptible};

/// The recorder's function `answer`.
static ANSWER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

#[pyfunction(name = "trace")]
pub(crate) fn trace_function(
    py: Python,
    function: Py<PyAny>,
    size: usize,
    timeout: f64,
    options: Options,
) -> PyResult<Design> {
    let function = Arc::new(function);
    interruptible(py, |caller| {
        let circuit = recorded(&function, timeout, caller)?.trace(size, options.parse()?.asked)?;
        Design::of(circuit, &options)
    })
}

/// A Python function as the library's. It runs on the calling thread.
pub(crate) fn recorded<'a>(
    function: &'a Function,
    timeout: f64,
    caller: &'a Caller,
) -> Result<trace::Function<'a>> {
    let exchange = |request: &str| {
        let (function, request) = (Arc::clone(function), request.to_string());
        Ok(caller.call(move |py| {
            let answer = ANSWER.get_or_try_init(py, || {
                let source = CString::new(RECORDER)?;
                let module =
                    PyModule::from_code(py, &source, c"<recorder>", c"fft_circuit._recorder")?;
                module.getattr("answer").map(Bound::unbind)
            })?;
            answer.bind(py).call1((function.bind(py), request))?.extract::<String>()
        }))
    };
    Ok(trace::Function::new(exchange, Duration::try_from_secs_f64(timeout)?))
}
