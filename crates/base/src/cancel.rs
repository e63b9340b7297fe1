//! Stopping long work from another thread, for a program that has to keep running afterwards.
//!
//! A thread [obeys](Flag::obey) a flag. The library's long loops call [`checkpoint`], which unwinds
//! that thread while the flag is raised, and the caller catches that with `catch_unwind`. So the program
//! must be compiled with `panic = "unwind"`. A thread that obeys no flag is never stopped.
//!
//! ```
//! # use fft_circuit_base as fft_circuit;
//! use fft_circuit::cancel::{Flag, checkpoint};
//!
//! let flag = Flag::default();
//! let same = flag.clone();
//! let worker = std::thread::spawn(move || {
//!     same.obey();
//!     loop {
//!         checkpoint();
//!     }
//! });
//! flag.raise();
//! assert!(worker.join().is_err());
//! ```

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static OBEYED: RefCell<Option<Flag>> = const { RefCell::new(None) };
}

/// A request to stop. Its clones are the same flag.
#[derive(Debug, Clone, Default)]
pub struct Flag(Arc<AtomicBool>);

impl Flag {
    /// Makes the current thread obey this flag from now on, and no other.
    pub fn obey(&self) {
        OBEYED.set(Some(self.clone()));
    }

    /// Stops each thread that obeys this flag, at its next [`checkpoint`].
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Unwinds the current thread, with no message, if it obeys a flag that is raised.
pub fn checkpoint() {
    if OBEYED.with_borrow(|flag| flag.as_ref().is_some_and(|flag| flag.0.load(Ordering::Relaxed))) {
        std::panic::resume_unwind(Box::new("the work was cancelled"));
    }
}
