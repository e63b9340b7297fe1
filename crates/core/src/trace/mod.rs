//! A Python function as a circuit, and the first wrong operation in it.
//!
//! The [`RECORDER`] calls the function on objects that record each addition and multiplication. It
//! answers requests in JSON, and a front end only carries those to it and back. The rest is here:
//!
//! | File | Step |
//! | --- | --- |
//! | `record.rs` | The recorder's replies, as types |
//! | `dataflow.rs` | The operations that reach an output |
//! | `parts.rs` | Joins separate real and imaginary parts into complex operations |
//! | `fuse.rs` | Joins u + ω·v and u − ω·v into butterflies |
//! | `constants.rs`, `layout.rs` | Names roots of unity and ratios; gives each node a stage and rows |
//! | `traced.rs` | Builds the [`Circuit`](crate::Circuit), and checks it against the function |
//! | `function.rs` | Asks the recorder to run or to trace |
//! | `lines.rs` | Ranks the source lines on which an operation depends |
//! | `locate.rs` | Finds the first wrong operation at one size, and its lines |
//! | `examine.rs` | Diagnoses the function, and looks for the smallest size that fails |

// Each module imports only from those above it.
mod record;

mod dataflow;

mod constants;

mod parts;

mod fuse;

mod layout;

mod traced;

mod function;

mod lines;

mod locate;

mod examine;

pub use function::{Function, TraceError};

/// The recorder's source: one Python file with no dependencies. Its opening comment says how to call it.
pub const RECORDER: &str = include_str!("recorder.py");
