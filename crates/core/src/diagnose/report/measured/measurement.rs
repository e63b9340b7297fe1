//! The result of measuring a device, as data.

use std::fmt;

use serde_json::{Value, json};

use super::picture::MatrixPicture;
use crate::diagnose::measure::Linearity;
use crate::number::Number;

/// What was measured of a device as a whole.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// Whether two runs gave the same outputs. Recorded vectors cannot show that.
    pub repeatable: Option<bool>,
    /// Whether a vector's outputs were the same after other vectors, if that could be seen.
    pub stateless: Option<bool>,
    /// The sense in which it is linear, at `size` if there is one.
    pub linear: Linearity,
    /// The smallest size at which it is wrong, of those that were tried.
    pub size: Option<usize>,
    /// The sizes that were tried and are right.
    pub sizes_passed: Vec<usize>,
    /// At `size`, the weight of each input in each output. `None` above 64 points, or unless it is
    /// [`Linearity::Complex`].
    pub matrix: Option<Vec<Vec<Number>>>,
    /// Sentences that are true of the device, the most telling first.
    pub findings: Vec<Remark>,
    /// Its matrix beside the right one, if the findings describe it.
    pub picture: Option<MatrixPicture>,
    pub(crate) is_modular: bool,
    /// If it is wrong, and linear only on smaller inputs: by what factor they are smaller.
    pub(crate) linear_below: Option<f64>,
}

/// One thing that was measured, in words.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// What it is about, such as `state` or `stage`. `docs/commands.md` lists the kinds.
    pub kind: &'static str,
    /// One or more whole sentences.
    pub text: String,
}

impl Remark {
    /// Starts the text with a capital letter, unless it starts with the name of a value.
    pub(crate) fn new(kind: &'static str, text: impl Into<String>) -> Self {
        let mut text: String = text.into();
        if !text.chars().nth(1).is_some_and(|second| second.is_ascii_digit())
            && let Some(first) = text.get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        Self { kind, text }
    }
}

impl Measurement {
    pub(crate) fn to_json(&self) -> Value {
        let sample = |&number: &Number| crate::json::sample(number, self.is_modular);
        let row = |row: &Vec<Number>| row.iter().map(sample).collect::<Value>();
        let finding = |Remark { kind, text }: &Remark| json!({ "kind": kind, "text": text });
        json!({
            "repeatable": self.repeatable,
            "stateless": self.stateless,
            "linear": self.linear.to_string(),
            "size": self.size,
            "sizes_passed": self.sizes_passed,
            "matrix": self.matrix.as_ref().map(|matrix| matrix.iter().map(row).collect::<Value>()),
            "findings": self.findings.iter().map(finding).collect::<Value>(),
        })
    }
}

impl fmt::Display for Linearity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Complex => "complex",
            Self::Real => "real",
            Self::Affine => "affine",
            Self::No => "no",
        })
    }
}
