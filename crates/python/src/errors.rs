//! The library's errors as Python's exceptions, and its notes as warnings.

use std::ffi::CString;
use std::fmt::Display;
use std::io::{self, ErrorKind};

use anyhow::Error;
use fft_circuit::arith::ArithError;
use fft_circuit::build::SpecError;
use fft_circuit::campaign::CampaignError;
use fft_circuit::diagnose::DiagnoseError;
use fft_circuit::draw::DrawError;
use fft_circuit::fault::FaultError;
use fft_circuit::load::LoadError;
use fft_circuit::memory::NotEnoughMemory;
use fft_circuit::sim::SimError;
use fft_circuit::trace::TraceError;
use fft_circuit::upset::UpsetError;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeWarning, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

/// Work that is too large is a `MemoryError`, a failure of the system is an `OSError`, and any other
/// error is a `ValueError`. An exception from Python is passed on as it is.
pub(crate) fn exception(error: Error) -> PyErr {
    let error = match error.downcast::<PyErr>() {
        Ok(exception) => return exception,
        Err(error) => error,
    };
    let cause = innermost(error.root_cause());
    let message = format!("{error:#}{}", advice(cause));
    match (cause.downcast_ref(), cause.downcast_ref::<io::Error>()) {
        _ if is_too_large(cause) => PyMemoryError::new_err(message),
        (_, Some(error)) => io::Error::new(error.kind(), message).into(),
        _ if matches!(cause.downcast_ref(), Some(TraceError::Timeout(_))) => {
            PyTimeoutError::new_err(message)
        }
        (Some(DrawError::Graphviz(_)), _) => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Issues a `RuntimeWarning` that points at the caller of a public method.
pub(crate) fn warn(py: Python, message: impl Display) -> PyResult<()> {
    PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), &CString::new(message.to_string())?, 2)
}

type Cause = dyn std::error::Error + 'static;

/// The error inside any that only wrap it. `source` would skip it, since those are transparent.
fn innermost(error: &Cause) -> &Cause {
    let inner: &Cause = if let Some(error) = error.downcast_ref() {
        match error {
            LoadError::Spec(inner) => inner,
            LoadError::Read { error, .. } => error,
            LoadError::Memory { error, .. } => error,
            _ => return error,
        }
    } else if let Some(error) = error.downcast_ref() {
        match error {
            CampaignError::Fault(inner) => inner,
            CampaignError::Diagnose(inner) => inner,
            _ => return error,
        }
    } else if let Some(error) = error.downcast_ref() {
        match error {
            DrawError::Unit(inner) => inner,
            DrawError::Input(inner) => inner,
            DrawError::Arithmetic(inner) => inner,
            _ => return error,
        }
    } else if let Some(UpsetError::Sim(inner)) = error.downcast_ref() {
        inner
    } else if let Some(DiagnoseError::Sim(inner)) = error.downcast_ref() {
        inner
    } else {
        return error;
    };
    innermost(inner)
}

fn is_too_large(error: &Cause) -> bool {
    use CampaignError::{TooManySettings, TooManyTrials, TooManyTrialsInAll};
    let kind = error.downcast_ref().map(io::Error::kind);
    error.is::<NotEnoughMemory>()
        || matches!(kind, Some(ErrorKind::OutOfMemory | ErrorKind::FileTooLarge))
        || matches!(error.downcast_ref(), Some(SpecError::Memory(_) | SpecError::TooLarge { .. }))
        || matches!(error.downcast_ref(), Some(SimError::Memory(_) | SimError::Registers(_)))
        || matches!(
            error.downcast_ref(),
            Some(DiagnoseError::Memory(_) | DiagnoseError::TooManyProbes(_))
        )
        || matches!(
            error.downcast_ref(),
            Some(TooManyTrials(_) | TooManyTrialsInAll(_) | TooManySettings(_))
        )
}

/// What follows an error of the library, which names no arguments: the arguments that would help.
fn advice(error: &Cause) -> &'static str {
    if let Some(CampaignError::TooManySets { .. }) = error.downcast_ref() {
        "; sample them with trials="
    } else if let Some(DrawError::TooLarge { .. }) = error.downcast_ref() {
        "; draw a part, with only_rows=(0, 15), only_stages=(1, 3) or cone=UNIT"
    } else if error.downcast_ref().is_some_and(FaultError::needs_integer_words) {
        "; use fixed point, as in arith=\"q1.15\", or mod:M"
    } else if error.downcast_ref().is_some_and(ArithError::is_constant_without_residue) {
        " in place of arith=, so that its constants are worked out modulo M"
    } else {
        ""
    }
}
