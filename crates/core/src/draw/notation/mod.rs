//! The text of ports, twiddles, values and captions, in the notation that was asked for.
//!
//! Labels and captions get their roots of unity from one place, [`Symbols::root`], and the caption
//! defines what that writes. So the two cannot disagree on a sign.

mod caption;
mod formula;
mod numbers;
mod symbols;

pub(super) use caption::{caption, lines, words};
pub(super) use formula::multiple;
pub(super) use numbers::{Numbers, common_order};
pub(super) use symbols::Symbols;
