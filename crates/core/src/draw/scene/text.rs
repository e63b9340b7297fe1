//! The text of a label, with enough structure for each format to set it as mathematics.

/// The size of a subscript or a superscript, beside that of its letter.
pub const SCRIPT: f64 = 0.7;

#[derive(Debug, Clone, PartialEq)]
pub enum Span {
    /// Anybody's words, which must stay words.
    Words(String),
    /// A number such as `-4+9.66i`, `1/8` or `4√2`, or the signs and indices of a formula.
    Number(String),
    /// A letter with a subscript and a superscript, either of which may be empty.
    Symbol { letter: char, sub: String, sup: String },
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Text(pub Vec<Span>);

impl Text {
    pub fn words(words: impl AsRef<str>) -> Self {
        Self(vec![Span::Words(printable(words.as_ref()))])
    }

    pub fn number(number: impl Into<String>) -> Self {
        Self(vec![Span::Number(number.into())])
    }

    pub fn symbol(letter: char, sub: impl ToString, sup: impl ToString) -> Self {
        Self(vec![Span::Symbol { letter, sub: sub.to_string(), sup: sup.to_string() }])
    }

    pub fn then(mut self, more: Self) -> Self {
        for span in more.0 {
            match (self.0.last_mut(), span) {
                (Some(Span::Words(words)), Span::Words(further)) => *words += &further,
                (_, span) => self.0.push(span),
            }
        }
        self
    }

    /// The `= ` that it starts with, or nothing.
    pub fn equals_sign(&self) -> Self {
        match self.0.first() {
            Some(Span::Words(words)) if words.starts_with("= ") => Self::words("= "),
            _ => Self::default(),
        }
    }

    pub fn has_scripts(&self) -> bool {
        self.0.iter().any(|span| matches!(span, Span::Symbol { .. }))
    }

    pub fn joined(texts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let join = |all: Self, next| all.then(Self::words(separator)).then(next);
        texts.into_iter().reduce(join).unwrap_or_default()
    }

    /// On one line, in the spelling of netlists: `a3`, `w8^3`, `a[j]`, `w8^(jk)`.
    pub fn plain(&self) -> String {
        let spans = self.0.iter().map(|span| match span {
            Span::Words(text) | Span::Number(text) => text.clone(),
            Span::Symbol { letter, sub, sup } => {
                let is_number = |text: &str| text.parse::<i128>().is_ok();
                let sub =
                    if sub.is_empty() || is_number(sub) { sub } else { &on_the_line(*letter, sub) };
                let sup = match sup.chars().count() {
                    0 => String::new(),
                    len if len == 1 || is_number(sup) => format!("^{sup}"),
                    _ => format!("^({sup})"),
                };
                format!("{}{sub}{sup}", if *letter == 'ω' { 'w' } else { *letter })
            }
        });
        spans.collect()
    }

    /// The width in ems: that of Times, with a little to spare for its look-alikes.
    pub fn ems(&self) -> f64 {
        let width = |text: &str| text.chars().map(advance).sum::<f64>();
        let spans = self.0.iter().map(|span| match span {
            Span::Words(text) => width(text),
            Span::Number(text) => width(&text.replace('-', "−")),
            Span::Symbol { letter, sub, sup } => {
                advance(*letter) + script_ems(sub).max(script_ems(sup))
            }
        });
        1.06 * spans.sum::<f64>()
    }
}

/// A subscript where there are none: the order of a root as `_n`, and an index as `[j]`.
pub fn on_the_line(letter: char, sub: &str) -> String {
    if is_root(letter) { format!("_{sub}") } else { format!("[{sub}]") }
}

/// Whether a letter stands for a root of unity, in either notation.
pub fn is_root(letter: char) -> bool {
    matches!(letter, 'ω' | 'W')
}

/// The width of a subscript or a superscript, in ems of the text that it stands in.
pub fn script_ems(script: &str) -> f64 {
    SCRIPT * script.replace('-', "−").chars().map(advance).sum::<f64>()
}

fn advance(c: char) -> f64 {
    match c {
        ' ' | '.' | ',' | ':' | ';' | '\'' | '|' | 'i' | 'j' | 'l' | 't' | '/' => 0.28,
        'f' | 'r' | '!' | '(' | ')' | '[' | ']' | '-' => 0.34,
        '+' | '−' | '=' | '<' | '>' => 0.62,
        'π' => 0.55,
        '√' => 0.85,
        'M' | 'W' | '@' | '%' | '\u{2e80}'.. => 1.0,
        'A'..='Z' | 'm' | 'w' | '&' => 0.75,
        '\u{100}'.. => 0.7,
        _ => 0.5,
    }
}

/// Text with a space for each character that XML forbids or that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
