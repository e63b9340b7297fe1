//! Text for LaTeX.

use super::markup::runs;
use crate::draw::scene::{Span, Text};

/// Numbers and symbols that follow each other are one formula.
pub fn text(text: &Text) -> String {
    let is_words = |span: &Span| matches!(span, Span::Words(_));
    let run = |spans: &[Span]| {
        let text: String = spans.iter().map(span).collect();
        if is_words(&spans[0]) { text } else { format!("${text}$") }
    };
    text.0.chunk_by(|a, b| is_words(a) == is_words(b)).map(run).collect()
}

fn span(span: &Span) -> String {
    match span {
        Span::Words(words) => words.chars().map(character).collect(),
        Span::Number(number) => mathematics(number),
        Span::Symbol { letter, sub, sup } => {
            let script = |mark: char, text: &str| match text {
                "" => String::new(),
                _ => format!("{mark}{{{}}}", mathematics(text)),
            };
            format!(
                "{}{}{}",
                mathematics(&letter.to_string()).replace("\\mathrm{e}", "e"),
                script('_', sub),
                script('^', sup)
            )
        }
    }
}

fn mathematics(formula: &str) -> String {
    let mut tex = String::new();
    for (run, is_variable) in runs(formula) {
        if !is_variable && run.starts_with(|c: char| c.is_ascii_alphabetic()) {
            tex += &format!("\\mathrm{{{run}}}");
            continue;
        }
        let mut characters = run.chars().peekable();
        while let Some(c) = characters.next() {
            match c {
                // Braces keep TeX from spacing a sign out, unless it has spaces already.
                '+' | '-' if characters.peek() == Some(&' ') => tex += &format!("{{}}{c}{{}}"),
                '+' | '-' => tex += &format!("{{{c}}}"),
                '√' => {
                    let digits = std::iter::from_fn(|| characters.next_if(char::is_ascii_digit));
                    tex += &format!("\\sqrt{{{}}}", digits.collect::<String>());
                }
                '*' => tex += "{}^{*}",
                '²' => tex += "{}^{2}",
                '&' => tex += "\\&",
                'α'..='ω' => tex += &format!("{{{}}}", character(c).trim_matches('$')),
                _ => tex.push(c),
            }
        }
    }
    tex
}

/// One character of a user's text. `pdflatex` stops at one that it has no glyph for, so those are
/// written as their code points.
fn character(c: char) -> String {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu \
                         xi mathord{o} pi rho varsigma sigma tau upsilon varphi chi psi omega";
    let greek = || GREEK.split(' ').nth(c as usize - 'α' as usize).unwrap_or_default();
    match c {
        '#' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '$' => "$\\$$".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "\\texttt{\"}".into(),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        // On their own these would form ligatures: dashes, quotation marks, inverted marks.
        '-' | '`' | '\'' | '!' | '?' => format!("{c}{{}}"),
        '–' => "--".into(),
        '−' => "$-$".into(),
        'Σ' => "$\\Sigma$".into(),
        'Θ' => "$\\Theta$".into(),
        '×' => "$\\times$".into(),
        'α'..='ω' => format!("$\\{}$", greek()),
        ' '..='~' | '—' | '…' | '‘' | '’' | '“' | '”' => c.into(),
        'À'..='ž' if !"ÐðÞþ÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(c) => {
            c.into()
        }
        _ => format!("[U+{:04X}]", u32::from(c)),
    }
}
