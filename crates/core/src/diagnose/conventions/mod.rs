//! Conventions. Most "faults" in somebody's own FFT are the other sign, another order, a scale
//! factor or swapped parts, or several of these at once.
//!
//! `survey.rs` sets the outputs beside those of each convention, and `scale.rs` fits a factor to
//! the closest. `under.rs` then undoes a convention, and looks for faults in what remains.

mod convention;
mod frame;
mod losses;
mod orders;
mod roots;
mod scale;
mod survey;
mod under;

pub use convention::{Convention, Parts};
pub(crate) use losses::loss;
pub(crate) use survey::Conventions;
pub(crate) use under::reconsider;
