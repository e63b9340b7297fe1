//! What a spec computes, in words. They are ASCII, since they end up in netlists and Verilog.

use std::fmt;

/// A family's description of one of its circuits.
pub(super) struct About {
    pub(super) definition: String,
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
