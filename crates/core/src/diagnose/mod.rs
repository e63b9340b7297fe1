//! Finding faults from a chip's inputs and outputs alone.
//!
//! A [`Diagnoser`] is made from a [`Simulator`](crate::Simulator), which has no way to hold a
//! fault, and is then given only vectors. Whatever it calls [`Verdict::Located`], it has simulated
//! and seen to reproduce those vectors. `docs/diagnosis.md` has the method and its proof.
//!
//! ```text
//! observation ─▶ proposers ─▶ simulate and score ─▶ rank ─▶ verdict ─▶ words
//!      └──────────── error model ─────┘
//! ```
//!
//! The words that the code uses:
//!
//! | Word | Meaning |
//! | --- | --- |
//! | net, unit | A net carries one value. A unit is the adder or multiplier that drives it |
//! | place | A unit together with a multiplier that alone reads it. Their errors look the same |
//! | probe | One input vector |
//! | residual | Observed outputs less simulated ones |
//! | column | How the outputs move for an error of 1 on a net |
//! | wire | In a linear fit: a net, with its error on each probe |
//! | site | In a hypothesis: a net, with the model of its fault |
//! | free | Of a site: it may put out any value on each probe. Users see it as `arbitrary` |
//! | name | To find a model for a wire's errors, such as "gain of 0.5" |
//! | cause | One mistake that breaks a whole group of units |
//! | cut | The wires that cross from one layer of the circuit to the next |
//! | frame | A convention without its scale |
//! | bits | Of a hypothesis: its description length, so that one bit more is half as likely |
//!
//! To read the code, start with `conclusion.rs`, then `search.rs`, `ranking.rs` and `verdict.rs`.

mod algebra;
mod domain;
mod model;
mod probe;
mod solve;

// Hypotheses: suggesting them, scoring them, and telling which are the same.
mod hypothesis;
mod propose;
mod ranking;
mod relation;
mod search;

// What is wrong with many units at once, or with none: shared causes, and other conventions.
mod causes;
mod conventions;

// From the ranked list to what is said.
mod conclusion;
mod diagnosis;
mod explain;
mod hints;
mod residual_map;
mod settle;
mod stand_ins;
mod standings;
mod verdict;

// The way in, and the inputs to send.
mod diagnoser;

pub use conventions::{Convention, Parts};
pub use diagnoser::{DiagnoseError, Diagnoser};
pub use diagnosis::{Diagnosis, Finding, Suspect, Verdict};
pub use domain::Diagnosable;
pub(crate) use model::RandomCheck;
pub use residual_map::{ResidualMap, Spot};
