//! Reading a spec, and checking that its parts go together.

use std::str::FromStr;

use num_complex::Complex64;

use super::spec::{FAMILIES, Family, Method, Spec, SpecError, Split, joined};
use crate::circuit::Sign;
use crate::number;
use crate::suggest::{choose, did_you_mean};

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        let text = text.trim().to_lowercase().replace('−', "-").replace('×', "x");
        let mut parts = text.split(',').map(str::trim);
        let mut spec = Spec::from_head(parts.next().unwrap_or_default())?;
        let mut seen: Vec<&str> = Vec::new();
        for option in parts {
            let (key, value) = option.split_once('=').unwrap_or((option, ""));
            let key = key.trim();
            spec.set(key, value.trim())?;
            let topic = match key {
                "dit" | "dif" => "the decimation",
                "radix" | "factors" => "the factorisation",
                other => other,
            };
            if seen.contains(&topic) {
                return Err(SpecError::invalid(format!("'{text}' sets {topic} twice; keep one")));
            }
            seen.push(topic);
        }
        if spec.family == Family::Czt && !seen.contains(&"z") {
            return Err(SpecError::invalid("czt needs its ratio, as in czt:8,z=0.8+0.6i"));
        }
        spec.checked()
    }
}

impl Spec {
    /// The same family and options with `n` for every size, for following a family as it grows.
    pub fn with_size(&self, n: usize) -> Result<Self, SpecError> {
        let split = if matches!(self.split, Split::Factors(_)) {
            Split::Primes
        } else {
            self.split.clone()
        };
        Self { sizes: vec![n; self.sizes.len()], split, ..self.clone() }.checked()
    }

    /// `fft:8`, or just `8`.
    fn from_head(head: &str) -> Result<Self, SpecError> {
        let is_size = head.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let (name, sizes) = match head.split_once(':') {
            Some((name, sizes)) => (name.trim(), sizes),
            None if is_size => ("fft", head),
            None => head.split_at(head.find(|c: char| c.is_ascii_digit()).unwrap_or(head.len())),
        };
        let names = FAMILIES.map(|(name, _)| name);
        let Some(&(_, family)) = FAMILIES.iter().find(|(known, _)| *known == name) else {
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
        Ok(Self {
            family,
            sizes: parse_sizes(sizes)?,
            sign: Sign::Plus,
            input_reversed: false,
            output_reversed: false,
            in_frequency: false,
            split: Split::Primes,
            negacyclic: false,
            z: Complex64::ONE,
            method: Method::Fft,
        })
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), SpecError> {
        let family = self.family;
        let options: &[&str] = match family {
            Family::Fft | Family::Ifft => {
                &["sign", "dif", "dit", "radix", "factors", "in", "out", "negacyclic"]
            }
            Family::Dht => &["dif", "dit", "radix", "factors"],
            Family::Dft | Family::Horner => &["sign"],
            Family::Czt => &["z", "method"],
            Family::Conv => &["method"],
            Family::Cconv => &["negacyclic", "method"],
            Family::Wht => &[],
        };
        if !options.contains(&key) {
            let known = if options.is_empty() { "none".into() } else { options.join(", ") };
            let near = did_you_mean(key, options);
            return Err(SpecError::invalid(format!(
                "{family} has no option '{key}' (it has {known}){near}"
            )));
        }
        let orders = [("natural", false), ("bitrev", true)];
        match key {
            "sign" => {
                let signs = [("+", Sign::Plus), ("-", Sign::Minus)];
                let value = if matches!(value, "+1" | "-1") { &value[..1] } else { value };
                self.sign = choose(key, value, &signs).map_err(SpecError::Invalid)?;
            }
            "in" => {
                self.input_reversed = choose(key, value, &orders).map_err(SpecError::Invalid)?
            }
            "out" => {
                self.output_reversed = choose(key, value, &orders).map_err(SpecError::Invalid)?
            }
            "method" => {
                let methods = [
                    ("fft", Method::Fft),
                    ("direct", Method::Direct),
                    ("karatsuba", Method::Karatsuba),
                ];
                self.method =
                    choose(key, value, &methods[..if family == Family::Czt { 2 } else { 3 }])
                        .map_err(SpecError::Invalid)?;
            }
            "z" => {
                self.z = number::parse_complex(value)
                    .map_err(|e| SpecError::invalid(format!("z: {e}")))?
            }
            "radix" => self.split = Split::Radix(parse_size(value)?),
            "factors" => self.split = Split::Factors(parse_sizes(value)?),
            _ if !value.is_empty() => {
                return Err(SpecError::invalid(format!("'{key}' takes no value")));
            }
            "negacyclic" => self.negacyclic = true,
            _ => self.in_frequency = key == "dif",
        }
        Ok(())
    }

    fn checked(self) -> Result<Self, SpecError> {
        self.problem().map_or(Ok(self), |problem| Err(SpecError::Invalid(problem)))
    }

    fn problem(&self) -> Option<String> {
        let (family, sizes) = (self.family, &self.sizes);
        let not_binary = sizes.iter().find(|n| !n.is_power_of_two());
        let product = |factors: &[usize]| factors.iter().try_fold(1usize, |p, &f| p.checked_mul(f));
        Some(match (family, &self.split, not_binary) {
            _ if sizes.contains(&0) => "a size must be at least 1".into(),
            (Family::Conv, ..) if sizes.len() != 2 => {
                "conv takes two lengths, as in conv:4x4".into()
            }
            (Family::Conv, ..) => return None,
            _ if sizes.len() > 1 && !matches!(family, Family::Fft | Family::Ifft) => {
                format!("{family} takes one size, as in {family}:8")
            }
            (Family::Wht, _, Some(n)) => format!("wht needs a power of two, and {n} is not one"),
            (.., Some(n)) if self.input_reversed || self.output_reversed => {
                format!("bit-reversed order needs a power of two, and {n} is not one")
            }
            (_, Split::Radix(radix), _) if *radix < 2 => "a radix must be at least 2".into(),
            (_, Split::Radix(radix), _) if !sizes.iter().any(|&n| n % radix == 0 || n == 1) => {
                format!(
                    "radix {radix} does not divide {}; leave it out, or choose a factor",
                    joined(sizes)
                )
            }
            (_, Split::Factors(_), _) if sizes.len() > 1 => {
                "factors is for one axis; with several, use radix".into()
            }
            (_, Split::Factors(factors), _) if factors.iter().any(|&factor| factor < 2) => {
                "each factor must be at least 2".into()
            }
            (_, Split::Factors(factors), _) if product(factors) != Some(sizes[0]) => {
                format!("the factors {} do not multiply to {}", joined(factors), sizes[0])
            }
            _ => return None,
        })
    }
}

fn parse_sizes(text: &str) -> Result<Vec<usize>, SpecError> {
    // No circuit within the limits has more factors than this, or more axes longer than 1.
    const MOST: usize = 32;
    let sizes: Vec<usize> = text.split('x').map(parse_size).collect::<Result<_, _>>()?;
    match sizes.len() {
        ..=MOST => Ok(sizes),
        count => Err(SpecError::invalid(format!("{count} sizes are past the limit of {MOST}"))),
    }
}

fn parse_size(text: &str) -> Result<usize, SpecError> {
    let text = text.trim();
    text.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => SpecError::invalid(format!(
            "{text} is far past the limit of {} nodes",
            crate::limits::NODES
        )),
        _ => {
            SpecError::invalid(format!("'{text}' is not a size; write a whole number, as in fft:8"))
        }
    })
}
