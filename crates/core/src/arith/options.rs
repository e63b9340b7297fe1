//! The `head,key=value,…` text that fixed-point and modular arithmetics share.

use std::str::FromStr;

use super::error::ArithError;
use crate::suggest::{choose, did_you_mean};

pub(super) struct Options {
    pub(super) head: String,
    pairs: Vec<(String, String)>,
}

impl Options {
    /// Refuses a key that is not among `keys`, or comes twice.
    pub(super) fn parse(text: &str, keys: &[&str]) -> Result<Self, ArithError> {
        let lower = text.to_lowercase();
        let mut parts = lower.split(',').map(str::trim);
        let mut options = Self { head: parts.next().unwrap_or_default().into(), pairs: Vec::new() };
        for part in parts {
            let (key, value) = part.split_once('=').unwrap_or((part, ""));
            let key = key.trim();
            if !keys.contains(&key) {
                let (head, known, near) = (options.head, keys.join(", "), did_you_mean(key, keys));
                return Err(ArithError::Invalid(format!(
                    "{head} has no option '{key}' (it has {known}){near}"
                )));
            } else if options.text(key).is_some() {
                return Err(ArithError::Invalid(format!("'{text}' sets {key} twice; keep one")));
            }
            options.pairs.push((key.into(), value.trim().into()));
        }
        Ok(options)
    }

    pub(super) fn number<T: FromStr>(&self, key: &str) -> Result<Option<T>, ArithError> {
        let invalid = |value| {
            ArithError::Invalid(format!("{key} must be a whole number in range, not '{value}'"))
        };
        self.text(key).map(|value| value.parse().map_err(|_| invalid(value))).transpose()
    }

    /// The first choice is the default.
    pub(super) fn choice<T: Copy>(
        &self,
        key: &str,
        choices: &[(&str, T)],
    ) -> Result<T, ArithError> {
        self.text(key).map_or(Ok(choices[0].1), |value| {
            choose(key, value, choices).map_err(ArithError::Invalid)
        })
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.pairs.iter().find(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }
}
