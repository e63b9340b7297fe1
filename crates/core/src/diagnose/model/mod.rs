//! What is known before any search: the healthy design, one observation of a device, and the error
//! model, which says how far a healthy device's outputs may be from the simulated ones.

mod design;
mod dictionary;
mod error_model;
mod observation;
mod precision;
mod random_check;
mod residual;
mod rounding;
mod structure;
mod tolerance;

pub(crate) use design::{Design, NaturalOrderCircuit};
pub(crate) use dictionary::Dictionary;
pub(crate) use error_model::{ErrorKind, chi_squared_bound};
pub(crate) use observation::Observation;
pub(crate) use random_check::{RandomCheck, check_inputs, safe_level};
pub(crate) use residual::{Agreement, Residual};
pub(crate) use rounding::{MAX_BIAS_FACTOR, SplitResidual};
pub(crate) use structure::MAX_LISTED;
pub(crate) use tolerance::{Tolerance, UnscaledOutputs, max_truncation_bias};
