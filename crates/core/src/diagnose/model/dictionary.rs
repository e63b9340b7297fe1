//! Every unit's fingerprint, computed once, for diagnosing many devices of one design.
//!
//! In a linear circuit an error e on net w gives the residual r = e·c_w. For two fixed random
//! weight vectors p and q, the *fingerprint* (p·r)/(q·r) equals (p·c_w)/(q·c_w) for any e and any
//! input. So two dot products and a binary search replace the backward pass.

use crate::program::Net;

pub(crate) struct Dictionary<V> {
    /// The vectors whose dot products with r give p·r and q·r: one for each, or for complex values
    /// one for each real and imaginary part.
    pub(crate) weights: Vec<Vec<V>>,
    /// Each unit with its fingerprint, sorted by fingerprint.
    pub(crate) entries: Vec<(V, Net)>,
}
