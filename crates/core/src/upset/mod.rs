//! Soft errors: random bits of a core flip on random ticks, and the outcomes are counted.
//!
//! Each trial takes the same stream of vectors, one tick of it, and a bit from all those in the core's
//! registers and memories. It depends only on its number and the seed, so the results are the same on
//! any number of threads, and in any number of shards.
//!
//! ```
//! # use fft_circuit_core as fft_circuit;
//! use fft_circuit::upset::{Experiment, Outcome, Setting, UpsetError};
//! use fft_circuit::{Simulator, arith::F64};
//!
//! let simulator = Simulator::new(&fft_circuit::build("fft:8,check=1")?, &F64)?;
//! let mut setting = Setting::default();
//! setting.tolerances = vec!["1e-9".parse()?];
//! let report = Experiment::new(&simulator, &setting, None)?.run(&mut |_| Ok::<(), UpsetError>(()))?;
//! let counts = report.rows[0].counts;
//! assert!(counts.of(Outcome::Detected) > 100 && counts.of(Outcome::Silent) == 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod counts;
mod experiment;
mod json;
mod population;
mod propagation;
mod report;
mod rows;
mod setting;
mod text;
mod trial;

pub use counts::{Counts, Outcome};
pub use experiment::Experiment;
pub use population::Location;
pub use report::{ErrorBin, Report, Row};
pub use setting::{Magnitude, Setting, UpsetError};
pub use trial::Trial;
