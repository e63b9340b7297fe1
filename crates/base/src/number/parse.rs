//! Reading one number.

use num_complex::Complex64;

/// Why some text is not the number that was wanted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is no number at all.
    #[error("'{0}' is not a number")]
    Malformed(String),
    /// The text is NaN, an infinity, or too large for a double.
    #[error("'{0}' is not a finite number")]
    NotFinite(String),
    /// The text is a number, but an exact integer was wanted.
    #[error("'{0}' is not an exact integer")]
    NotInteger(String),
}

/// Reads `2`, `-1.5e3`, `1+2i`, `3j`, `-i` or `(1 + 2j)`.
pub fn parse_complex(text: &str) -> Result<Complex64, NumberError> {
    // Files hold millions of plain reals, which need none of the tidying.
    let value = text.parse::<f64>().ok().map(Complex64::from).or_else(|| complex(&plain(text)));
    let value = value.ok_or_else(|| NumberError::Malformed(text.into()))?;
    if value.is_finite() { Ok(value) } else { Err(NumberError::NotFinite(text.into())) }
}

/// Reads an integer with every digit. `3.0` and `1e3` count while a double holds them exactly.
pub fn parse_integer(text: &str) -> Result<i128, NumberError> {
    if let Ok(integer) = plain(text).parse() {
        return Ok(integer);
    }
    let value = parse_complex(text)?;
    if value.im == 0.0 && value.re.fract() == 0.0 && value.re.abs() < 2f64.powi(53) {
        Ok(value.re as i128)
    } else {
        Err(NumberError::NotInteger(text.into()))
    }
}

/// The text without its parentheses, and with an ASCII minus.
fn plain(text: &str) -> String {
    let text = text.trim();
    let inner = text.strip_prefix('(').and_then(|t| t.strip_suffix(')'));
    inner.unwrap_or(text).trim().replace(['−', '–'], "-")
}

fn complex(text: &str) -> Option<Complex64> {
    if let Some(re) = real(text) {
        return Some(Complex64::new(re, 0.0));
    }
    let body = text.strip_suffix(['i', 'j', 'I', 'J'])?;
    // The imaginary part starts at the last sign that does not belong to an exponent.
    let start = body
        .rmatch_indices(['+', '-'])
        .map(|(at, _)| at)
        .find(|&at| !body[..at].ends_with(['e', 'E']))
        .unwrap_or(0);
    let (re, im) = (body[..start].trim(), body[start..].trim());
    // A program that prints "%d + %dj" gives a negative part two signs.
    let (re, sign) = match (re.strip_suffix('+'), re.strip_suffix('-')) {
        (Some(re), _) if !re.is_empty() => (re.trim(), 1.0),
        (_, Some(re)) if !re.is_empty() => (re.trim(), -1.0),
        _ => (re, 1.0),
    };
    let re = if re.is_empty() { 0.0 } else { real(re)? };
    let im = match im {
        "" | "+" => 1.0,
        "-" => -1.0,
        _ => real(im.strip_suffix('*').unwrap_or(im))?,
    };
    Some(Complex64::new(re, sign * im))
}

/// A real number, perhaps with a space after its sign.
fn real(text: &str) -> Option<f64> {
    let (sign, digits) = match text.strip_prefix('-') {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let digits = digits.trim();
    if digits.starts_with(['+', '-']) {
        return None;
    }
    digits.parse().ok().map(|value: f64| sign * value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_spellings() {
        for (text, re, im) in [
            ("2", 2.0, 0.0),
            ("−1.5e3", -1500.0, 0.0),
            ("1+2i", 1.0, 2.0),
            ("3j", 0.0, 3.0),
            ("-500 + -207j", -500.0, -207.0),
            ("1--2i", 1.0, 2.0),
            ("-i", 0.0, -1.0),
            ("(1e-2 - 2e+1j)", 0.01, -20.0),
        ] {
            assert_eq!(parse_complex(text), Ok(Complex64::new(re, im)), "{text}");
        }
    }

    #[test]
    fn refuses_the_rest() {
        for text in
            ["", "O", "1+", "1 2", "--1", "--1i", "1+-+2i", "1+2", "1i+2i", "nan", "1e999", "infj"]
        {
            assert!(parse_complex(text).is_err(), "{text}");
        }
    }

    #[test]
    fn integers_keep_every_digit() {
        assert_eq!(parse_integer("18446744069414584320"), Ok(18446744069414584320));
        assert_eq!(parse_integer("1e3"), Ok(1000));
        assert!(parse_integer("1e19").is_err());
        assert!(parse_integer("0.5").is_err());
    }
}
