//! What the formats with angle brackets share: escaping, short numbers, and numbers as mathematics.

use crate::draw::scene::{Span, Text};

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

/// A subscript or a superscript, with each lone letter between these tags for italics.
pub fn script(text: &str, [open, close]: [&str; 2]) -> String {
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let characters: Vec<char> = text.replace('-', "−").chars().collect();
    let runs = characters.chunk_by(|&a, &b| is_letter(a) == is_letter(b));
    let set = |run: &[char]| match escape(&String::from_iter(run)) {
        letters if is_letter(run[0]) && run.len() <= 2 => format!("{open}{letters}{close}"),
        other => other,
    };
    runs.map(set).collect()
}

/// Text as HTML.
pub fn html(text: &Text) -> String {
    let span = |span: &Span| match span {
        Span::Words(words) | Span::Number(words) => escape(words),
        Span::Symbol { letter, sub, sup } => {
            let tagged = |tag: &str, text: &str| match text {
                "" => String::new(),
                _ => format!("<{tag}>{}</{tag}>", script(text, ["<i>", "</i>"])),
            };
            let letter = if letter.is_alphabetic() {
                format!("<i>{letter}</i>")
            } else {
                letter.to_string()
            };
            letter + &tagged("sub", sub) + &tagged("sup", sup)
        }
    };
    text.0.iter().map(span).collect()
}
