//! Finding faults from a chip's inputs and outputs alone.
//!
//! A [`Diagnoser`] is made from a [`Simulator`](crate::Simulator), which has no way to hold a
//! fault, and is then given only vectors. Whatever it calls [`Verdict::Located`], it has simulated
//! and seen to reproduce those vectors. `docs/diagnosis.md` has the method and its proof.
//!
//! ```text
//! observation ─▶ proposers ─▶ ranking ─▶ standings ─▶ verdict ─▶ report
//!      └─────── error model ─────┘
//! ```
//!
//! To read the code, start with `pipeline.rs`, then `propose/passes.rs`, `score/ranking.rs`,
//! `judge/standings.rs`, `judge/verdict.rs` and `report/build.rs`.
//! `diagnosable.rs` only forwards calls. These terms are used throughout:
//!
//! | Term | Meaning |
//! | --- | --- |
//! | net, unit | A net carries one value. A unit is the adder or multiplier that drives it |
//! | place | A unit together with a multiplier that alone reads it. Their errors look the same |
//! | cut | The nets that cross from one layer of the circuit to the next |
//! | part | A physical adder, rotator or memory word of a folded core. It serves many nets |
//! | probe | One input vector |
//! | residual | The observed outputs minus the simulated ones |
//! | column | How the outputs change for an error of 1 on a net |
//! | model | What a faulty unit does, such as "gain of 0.5" |
//! | unmodelled | Of a fault: it may put out any value on each probe. Users see `arbitrary` |
//! | cause | One mistake that breaks a whole group of units |
//! | convention | A sign, scale and order in which a right transform may differ from ours |
//! | price | The bits needed to write something down. One bit more means half as likely |
//! | score | The price of a hypothesis plus that of its residual |
//! | leader, rival | The hypothesis with the lowest score; one that contradicts it |

// Each module imports only from those above it. `tests/layers.rs` checks that.
mod algebra;

mod model;

mod solve;

mod probe;

mod measure;

mod score;
mod wires;

mod propose;

mod judge;

mod pipeline;

mod report;

mod measuring;

mod diagnosable;

mod diagnoser;

mod rewiring;

mod examination;
mod examiner;
mod first_wrong;

#[cfg(test)]
mod testing;

pub(crate) use algebra::{Field, Propagate, matching};
pub use diagnosable::Diagnosable;
pub use diagnoser::{DiagnoseError, Diagnoser};
pub use examination::{Access, Examination};
pub(crate) use first_wrong::{Origin, can_inspect, first_wrong_wire};
pub use judge::Verdict;
pub use measure::Linearity;
pub(crate) use measure::{Reference, at_size, smaller_sizes};
pub(crate) use model::RandomCheck;
pub(crate) use propose::{Order, Scale, fit_scale};
pub(crate) use report::order_in_words;
pub use report::{
    Advice, Diagnosis, Finding, Hint, LengthHint, MatrixCell, MatrixPicture, Measurement, Remark,
    ResidualMap, SourceFinding, SourceLine, Spot, Suspect, WrongWire,
};
pub(crate) use score::rearranged;
pub use score::{Convention, Impairment, OrderName, Parts, PortLoss};
