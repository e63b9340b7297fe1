//! The error of the choices that parse from a word.

/// A word is not one of the choices. The message lists them.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ChoiceError(pub(super) String);
