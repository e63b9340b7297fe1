//! Reading a spec, and checking that its parts go together.

use std::str::FromStr;

use super::checks::WEIGHTS;
use super::families::{FAMILIES, IN, OUT, POINTS, Sizes};
use super::option::{SpecOption, Takes, Value, parse_sizes};
use super::spec::{Spec, SpecError};
use crate::suggest::did_you_mean;

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let text = text.trim().split(',').map(in_plain_letters).collect::<Vec<String>>().join(",");
        let mut parts = text.split(',').map(str::trim);
        let mut spec = Spec::from_head(parts.next().unwrap_or_default())?;
        let mut seen: Vec<usize> = Vec::new();
        for part in parts {
            let (key, value) = part.split_once('=').unwrap_or((part, ""));
            let option = spec.set(key.trim(), value.trim())?;
            if seen.contains(&option) {
                let keys = spec.family.options[option].keys().collect::<Vec<&str>>().join(" or ");
                return Err(SpecError::invalid(format!("'{text}' sets {keys} twice; keep one")));
            }
            seen.push(option);
        }
        spec.checked()
    }
}

/// In lower case and with ASCII's signs, but for the name of a file.
fn in_plain_letters(part: &str) -> String {
    let (text, file) = part.split_at(part.find('@').unwrap_or(part.len()));
    text.to_lowercase().replace('−', "-").replace('×', "x") + file
}

impl Spec {
    /// The same family and options with `n` for every size, for following a family as it grows.
    pub fn with_size(&self, n: usize) -> Result<Self, SpecError> {
        // The points, the weights and the factors belong to the size that they were given for.
        let mut spec =
            Self { sizes: vec![n; self.sizes.len()], ..self.without(&[POINTS, WEIGHTS]) };
        for (option, value) in spec.family.options.iter().zip(&mut spec.values) {
            value.take_if(|_| matches!(option.takes, Takes::Sizes));
        }
        spec.checked()
    }

    /// The same spec with one option set, if its family has that option and it fits.
    pub(crate) fn with_option(&self, key: &str, value: &str) -> Option<Self> {
        let mut spec = self.clone();
        spec.set(key, value).ok()?;
        spec.checked().ok()
    }

    /// For `fft` and `ifft`, the other of the two: it takes this one's outputs, in their order, and
    /// gives back its inputs.
    ///
    /// ```
    /// # use fft_circuit_core as fft_circuit;
    /// let spec: fft_circuit::build::Spec = "fft:8,out=bitrev".parse()?;
    /// assert_eq!(spec.inverse().unwrap().to_string(), "ifft:8,in=bitrev");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inverse(&self) -> Option<Self> {
        let name = match self.family_name() {
            "fft" => "ifft",
            "ifft" => "fft",
            _ => return None,
        };
        let mut spec =
            Self { family: Self::from_head(&format!("{name}:1")).ok()?.family, ..self.clone() };
        let place =
            |option: &SpecOption| spec.family.options.iter().position(|own| own.key == option.key);
        let (input, output) = (place(&IN)?, place(&OUT)?);
        spec.values.swap(input, output);
        spec.checked().ok()
    }

    /// A spec of another family and size, with each option that both families have, but for some.
    pub(super) fn in_family(
        &self,
        name: &str,
        n: usize,
        without: &[SpecOption],
    ) -> Result<Self, SpecError> {
        let mut spec = Self::from_head(&format!("{name}:{n}"))?;
        for (option, value) in spec.family.options.iter().zip(&mut spec.values) {
            if without.iter().all(|other| other.key != option.key) {
                *value = self.value(option).cloned();
            }
        }
        spec.checked()
    }

    /// `fft:8`, or just `8`.
    fn from_head(head: &str) -> Result<Self, SpecError> {
        let is_size = head.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let (name, sizes) = match head.split_once(':') {
            Some((name, sizes)) => (name.trim(), sizes),
            None if is_size => ("fft", head),
            None => head.split_at(head.find(|c: char| c.is_ascii_digit()).unwrap_or(head.len())),
        };
        let Some(family) = FAMILIES.iter().find(|family| family.name == name) else {
            let names: Vec<&str> = FAMILIES.iter().map(|family| family.name).collect();
            let (all, near) = (names.join(", "), did_you_mean(name, names));
            return Err(SpecError::invalid(format!(
                "there is no circuit family '{name}' ({all}){near}"
            )));
        };
        if !head.contains(':') && !is_size {
            let size = if sizes.is_empty() { "8" } else { sizes };
            return Err(SpecError::invalid(format!(
                "'{head}' needs a colon and a size; did you mean '{name}:{size}'?"
            )));
        }
        let values: Vec<Option<Value>> = vec![None; family.options.len()];
        Ok(Self { family, sizes: parse_sizes(sizes)?, values })
    }

    /// Returns which of the family's options it set.
    fn set(&mut self, key: &str, value: &str) -> Result<usize, SpecError> {
        let (name, options) = (self.family.name, self.family.options);
        let Some(index) = options.iter().position(|option| option.keys().any(|k| k == key)) else {
            let keys: Vec<&str> = options.iter().flat_map(|option| option.keys()).collect();
            let known = if keys.is_empty() { "none".into() } else { keys.join(", ") };
            let near = match key.parse::<f64>() {
                Ok(_) => "; the numbers of a list are separated by /, as in 1/2/3".into(),
                Err(_) => did_you_mean(key, keys),
            };
            return Err(SpecError::invalid(format!(
                "{name} has no option '{key}' (it has {known}){near}"
            )));
        };
        self.values[index] = options[index].parse(key, value)?;
        Ok(index)
    }

    fn checked(self) -> Result<Self, SpecError> {
        let of_options = || self.family.options.iter().find_map(|option| (option.problem)(&self));
        match self.problem_of_sizes().or_else(of_options) {
            Some(problem) => Err(SpecError::Invalid(problem)),
            None => Ok(self),
        }
    }

    fn problem_of_sizes(&self) -> Option<String> {
        let name = self.family.name;
        match (self.family.sizes, &self.sizes[..]) {
            (_, sizes) if sizes.contains(&0) => Some("a size must be at least 1".into()),
            (Sizes::PowerOfTwo, [n]) if !n.is_power_of_two() => {
                Some(format!("{name} needs a power of two, and {n} is not one"))
            }
            (Sizes::One | Sizes::PowerOfTwo, [_]) | (Sizes::Operands, [_, _]) => None,
            (Sizes::Axes, _) => None,
            (Sizes::Operands, _) => Some(format!("{name} takes two lengths, as in {name}:4x4")),
            _ => Some(format!("{name} takes one size, as in {name}:8")),
        }
    }
}
