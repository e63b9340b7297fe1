//! What a spec computes, in words. They are ASCII, since they end up in netlists and Verilog.

use std::fmt;

/// What every description ends with if the family has no conventions to choose from.
pub(super) const NO_CONVENTIONS: &str = "; no sign to choose, natural order, scale 1";

/// What a circuit's inputs and outputs are to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Purpose {
    /// From samples to their transform.
    Forward,
    /// From a transform to its samples.
    Inverse,
    /// The product of two polynomials. The first has this many of the inputs.
    Product(usize),
    #[default]
    Other,
}

/// A family's description of one of its circuits.
pub(super) struct About {
    pub(super) definition: String,
    /// The definition for a picture, if that differs; see [`Statement`](super::Statement).
    pub(super) formula: Option<String>,
    /// The same modulo M, if that differs again.
    pub(super) modular_formula: Option<String>,
    pub(super) purpose: Purpose,
    pub(super) sign: String,
    pub(super) order: &'static str,
    pub(super) scale: String,
    /// What else a user should know, such as each place where the circuit pads its data.
    pub(super) remarks: Vec<String>,
}

impl About {
    /// With no sign, in natural order, unscaled and unpadded.
    pub(super) fn new(definition: impl Into<String>) -> Self {
        Self {
            definition: definition.into(),
            formula: None,
            modular_formula: None,
            purpose: Purpose::Other,
            sign: "no sign to choose".into(),
            order: "natural order",
            scale: "1".into(),
            remarks: Vec::new(),
        }
    }
}

impl fmt::Display for About {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}, {}, scale {}", self.definition, self.sign, self.order, self.scale)?;
        self.remarks.iter().try_for_each(|remark| write!(f, "; {remark}"))
    }
}
