//! The only code that makes a [`Diagnosis`], or a sentence about one. It decides nothing, and nothing
//! reads its results to decide.

mod advice;
mod build;
mod conventions;
mod diagnosis;
mod explain;
mod hint;
mod json;
mod measured;
mod residual_map;
mod source;
mod wrong_wire;

pub use advice::Advice;
pub(crate) use build::diagnosis;
pub(crate) use conventions::order_in_words;
pub use diagnosis::{Diagnosis, Finding, Suspect};
pub(crate) use explain::{Wording, explain, of_further_diagnosis};
pub use hint::Hint;
pub use measured::{LengthHint, MatrixCell, MatrixPicture, Measurement, Remark};
pub(crate) use measured::{MAX_SIZE_OF_MATRIX, measurement, of_failure, of_sizes};
pub(crate) use residual_map::map_of_diagnosis;
pub use residual_map::{ResidualMap, Spot};
pub use source::{SourceFinding, SourceLine};
pub use wrong_wire::WrongWire;
pub(crate) use wrong_wire::wrong_wire;
