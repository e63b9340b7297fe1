//! `fft_circuit._native`, the compiled part of the Python package. It converts arguments, calls the
//! library and converts the results. `python/fft_circuit` has the public classes and their documentation.

// Each group of modules imports only from the groups above it.
mod errors;

mod workers;

mod samples;

mod design;

mod trace;

mod campaign;
mod diagnose;
mod draw;
mod reports;
mod simulate;

mod upset;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;

/// Runs `fftc` in this process, and returns its exit status.
#[pyfunction]
fn command(words: Vec<OsString>, limit_arenas: &Bound<'_, PyAny>) -> u8 {
    // Most work succeeds without the limit, so a failure to set it is ignored.
    let code = fft_circuit_cli::run_with(&words, &|arenas| drop(limit_arenas.call1((arenas,))));
    (0..u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(u8::MAX)
}

#[pymodule]
mod _native {
    use super::*;

    #[pymodule_export]
    use super::{
        campaign::campaign,
        command,
        design::Design,
        diagnose::{diagnose, probes},
        draw::draw,
        reports::{netlist, nets, schedule, stats, verify, verilog},
        simulate::{run, wires},
        trace::trace_function,
        upset::upset,
    };

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        if cfg!(panic = "abort") {
            let message =
                "this module was built with panic = \"abort\"; use Cargo's profile `python`";
            return Err(PyImportError::new_err(message));
        }
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
