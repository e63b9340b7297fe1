//! Runs the library's work without the GIL, and stops it on Ctrl-C.
//!
//! The work runs in a thread pool that no other call is using. The calling thread waits, handles Python's
//! signals, and runs whatever Python code the work asks for. On an exception it raises the pool's
//! cancellation flag, and returns when every worker has stopped.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use fft_circuit::cancel::Flag;
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{exception, warn};

/// The longest wait between two checks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// The stack of a main thread on Linux, which is what the command has.
const STACK_BYTES: usize = 8 << 20;
/// Threads far beyond the cores would only cost time to start.
const MAX_THREADS_PER_CORE: usize = 8;

/// The pool of the last call, for the next. It is locked only under the GIL, so never during a fork.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

type Request = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

/// The thread that called into the module, as the work sees it.
pub(crate) struct Caller(Sender<Request>);

impl Caller {
    /// Runs Python code on that thread. An exception cancels the work, and then this does not return.
    pub(crate) fn call<R: Send + 'static>(
        &self,
        code: impl FnOnce(Python) -> PyResult<R> + Send + 'static,
    ) -> R {
        let (reply, result) = mpsc::channel();
        // A request that cannot be sent is dropped with its `reply`, as is one that fails.
        let _ = self.0.send(Box::new(move |py| code(py).map(|value| drop(reply.send(value)))));
        result.recv().unwrap_or_else(|cancelled| resume_unwind(Box::new(cancelled)))
    }

    /// Issues a warning on that thread.
    pub(crate) fn warn(&self, message: impl ToString) {
        let message = message.to_string();
        self.call(|py| warn(py, message));
    }
}

/// Runs work that may take long, on all cores.
pub(crate) fn interruptible<R: Send>(
    py: Python,
    work: impl FnOnce(&Caller) -> Result<R> + Send,
) -> PyResult<R> {
    on_threads(py, None, work)
}

/// The same, on a given number of threads.
pub(crate) fn on_threads<R: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> Result<R> + Send,
) -> PyResult<R> {
    let (pool, (sender, requests), mut result) = (Pool::take(threads)?, mpsc::channel(), None);
    py.detach(|| {
        pool.threads.in_place_scope(|scope| {
            scope
                .spawn(|_| result = Some(catch_unwind(AssertUnwindSafe(|| work(&Caller(sender))))));
            serve(requests).inspect_err(|_| pool.flag.raise())
        })
    })?;
    pool.keep();
    finished(result.expect("a scope waits for its work"))
}

/// Runs work that is too short to need stopping, on the calling thread. It must not use rayon.
pub(crate) fn briefly<R: Send>(py: Python, work: impl FnOnce() -> Result<R> + Send) -> PyResult<R> {
    finished(py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

/// Returns when the work has dropped its [`Caller`], or with the first exception.
fn serve(requests: Receiver<Request>) -> PyResult<()> {
    loop {
        match requests.recv_timeout(SIGNAL_INTERVAL) {
            Ok(request) => Python::attach(|py| py.check_signals().and_then(|()| request(py)))?,
            Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

fn finished<R>(result: Result<Result<R>, Box<dyn Any + Send>>) -> PyResult<R> {
    let panic = match result {
        Ok(result) => return result.map_err(exception),
        Err(panic) => panic,
    };
    let message = panic.downcast_ref::<String>().map(String::as_str);
    let message = message.or(panic.downcast_ref().copied()).unwrap_or("a panic");
    Err(PyRuntimeError::new_err(format!(
        "a bug in fft_circuit, which is worth reporting: {message}"
    )))
}

struct Pool {
    threads: ThreadPool,
    flag: Flag,
    /// The number of threads that was asked for.
    size: Option<usize>,
    process: u32,
}

impl Pool {
    fn take(size: Option<usize>) -> PyResult<Self> {
        let process = std::process::id();
        match IDLE.lock().unwrap_or_else(PoisonError::into_inner).take() {
            // A forked process has none of its parent's threads, and must not signal them.
            Some(pool) if pool.process != process => std::mem::forget(pool),
            Some(pool) if pool.size == size => return Ok(pool),
            _ => {}
        }
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let flag = Flag::default();
        let obeyed = flag.clone();
        let threads = ThreadPoolBuilder::new()
            .num_threads(size.map_or(0, |size| size.min(MAX_THREADS_PER_CORE * cores)))
            .stack_size(STACK_BYTES)
            .start_handler(move |_| obeyed.obey())
            .build()
            .map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Self { threads, flag, size, process })
    }

    fn keep(self) {
        *IDLE.lock().unwrap_or_else(PoisonError::into_inner) = Some(self);
    }
}
