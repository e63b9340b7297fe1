//! Every unit's fingerprint, worked out once, for diagnosing many chips of one design.
//!
//! In a linear circuit an error e on net w leaves the residual r = e·c_w. For two fixed random
//! weightings p and q, the ratio of p·r to q·r is then that of p·c_w to q·c_w, whatever e and the
//! input were. So two dot products and a binary search stand in for the backward pass.

use crate::program::Net;

pub(crate) struct Dictionary<V> {
    /// What a residual is multiplied by, to give p·r and q·r: one list for each, or for complex
    /// values one for each of their parts.
    pub(crate) weights: Vec<Vec<V>>,
    /// Each unit after its fingerprint, in the order of those.
    pub(crate) entries: Vec<(V, Net)>,
}
