//! Whether two circuits compute the same thing, and if not, how they differ.
//!
//! [`compare`] gives the bare answer. A [`Grade`] has all that a report needs: also the first wrong
//! wire, a difference of [`Convention`], the largest error, and the circuit's work and depth.

mod compare;
mod convention;
mod explanation;
mod grade;
mod typed_constants;

pub use compare::{Comparison, VerifyError, compare, compare_within, first_wrong};
pub use convention::Convention;
pub use grade::Grade;
