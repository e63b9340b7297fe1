//! Evidence modulo M, where there is no distance: outputs are right or they are not.
//!
//! Random weights p, run backwards, give p·c_w for every net. A dead net w leaves the residual
//! r = −v_w·c_w, so it shows as p·r = −v_w·(p·c_w). Any other net passes that test about once in M,
//! so a small modulus takes several sets of weights.

mod fingerprints;
mod fitting;
mod weights;

pub(super) use fingerprints::{Fingerprints, distance};
pub(super) use fitting::proportion;
pub(super) use weights::{confusions, strengths};
