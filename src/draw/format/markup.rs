//! What the formats with angle brackets share: escaping, short numbers, and numbers as mathematics.

/// Text that is safe between tags and inside quoted attributes.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A length to a hundredth, with no trailing zeros.
pub fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}

pub fn hex(colour: u32) -> String {
    format!("#{colour:06x}")
}

/// A number with true minus signs, split before its imaginary unit.
pub fn typeset(number: &str) -> (String, bool) {
    let digits = number.strip_suffix('i');
    (escape(digits.unwrap_or(number)).replace('-', "−"), digits.is_some())
}
