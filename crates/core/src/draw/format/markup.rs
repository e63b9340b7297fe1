//! What several formats share: escaping, short numbers, and text as mathematics.

use crate::draw::scene::{Span, Text, on_the_line};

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

/// A number or a script, with true minus signs and each lone letter between these tags for italics.
pub fn mathematics(text: &str, [open, close]: [&str; 2]) -> String {
    let set = |(run, is_variable): (String, bool)| match escape(&run).replace('-', "−") {
        letters if is_variable => format!("{open}{letters}{close}"),
        other => other,
    };
    runs(text).into_iter().map(set).collect()
}

/// A formula in runs of letters and of other characters, each with whether it is made of variables.
/// Three letters or more are a word, and the e of `1e-9` is part of its number.
pub fn runs(text: &str) -> Vec<(String, bool)> {
    let is_letter = |c: char| c.is_alphabetic() && c != 'π';
    let characters: Vec<char> = text.chars().collect();
    let runs = characters.chunk_by(|&a, &b| is_letter(a) == is_letter(b));
    runs.map(|run| (String::from_iter(run), is_letter(run[0]) && run.len() <= 2 && run != ['e']))
        .collect()
}

/// Text with Unicode's subscripts and superscripts, where it has them for all of a script.
pub fn unicode(text: &Text) -> String {
    const SUBSCRIPTS: [&str; 2] = ["0123456789+-()jkmnpt", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ⱼₖₘₙₚₜ"];
    const SUPERSCRIPTS: [&str; 2] = ["0123456789+-()jkmnpt", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ʲᵏᵐⁿᵖᵗ"];
    let script = |text: &str, [plain, small]: [&str; 2]| -> Option<String> {
        text.chars().map(|c| small.chars().nth(plain.find(c)?)).collect()
    };
    let span = |span: &Span| match span {
        Span::Words(words) => words.clone(),
        Span::Number(number) => number.replace('-', "−"),
        Span::Symbol { letter, sub, sup } => {
            let sub = script(sub, SUBSCRIPTS).unwrap_or_else(|| on_the_line(*letter, sub));
            let sup = script(sup, SUPERSCRIPTS).unwrap_or_else(|| format!("^({sup})"));
            format!("{letter}{sub}{sup}").replace('-', "−")
        }
    };
    text.0.iter().map(span).collect()
}

/// Text as HTML.
pub fn html(text: &Text) -> String {
    let span = |span: &Span| match span {
        Span::Words(words) => escape(words),
        Span::Number(number) => mathematics(number, ["<i>", "</i>"]),
        Span::Symbol { letter, sub, sup } => {
            let tagged = |tag: &str, text: &str| match text {
                "" => String::new(),
                _ => format!("<{tag}>{}</{tag}>", mathematics(text, ["<i>", "</i>"])),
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
