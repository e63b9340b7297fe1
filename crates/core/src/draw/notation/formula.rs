//! A family's formula, set as mathematics.
//!
//! Formulas are ASCII. In them `a[j]` is a subscript, `x^8` and `z^(jk)` are powers, and `w[8]` is
//! a root of unity.

use super::symbols::Symbols;
use crate::draw::scene::Text;

/// What is written in words, and what stands for it.
const SIGNS: [(&str, &str); 4] =
    [("sum ", "Σ "), ("2 pi ", "2π"), ("popcount(j & k)", "(popcount(j&k))"), (" - ", " − ")];

impl Symbols {
    /// Word by word, so that lines can be broken between them.
    pub fn formula_words(&self, formula: &str) -> Vec<Text> {
        let text =
            SIGNS.iter().fold(formula.to_string(), |text, (words, sign)| text.replace(words, sign));
        let words: Vec<&str> = text.split(' ').collect();
        // "a" is the input only where it starts a formula.
        let is_article = |k: usize| words[k] == "a" && words.get(k + 1) != Some(&"=");
        (0..words.len())
            .map(|k| if is_article(k) { Text::words("a") } else { self.word(words[k]) })
            .collect()
    }

    pub fn formula(&self, formula: &str) -> Text {
        Text::joined(self.formula_words(formula), " ")
    }

    fn word(&self, mut rest: &str) -> Text {
        let mut text = Text::default();
        while !rest.is_empty() {
            let letters =
                rest.find(|c: char| !c.is_ascii_alphabetic() && c != '\'').unwrap_or(rest.len());
            let (name, after) = rest.split_at(letters);
            let (piece, after) = match name {
                "" if rest.starts_with(")^") => self.with_scripts(')', &rest[1..]),
                "" => {
                    let (sign, after) =
                        rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
                    let is_minus =
                        sign == "-" && after.starts_with(|c: char| c.is_ascii_digit() || c == 'i');
                    (Text::words(if is_minus { "−" } else { sign }), after)
                }
                "x" if after.starts_with(|c: char| c.is_ascii_digit()) => (Text::words("×"), after),
                // The e of 1e-9 is part of its number.
                _ if name.len() == 1 && name != "e" => {
                    self.with_scripts(name.as_bytes()[0].into(), after)
                }
                _ => (Text::words(name), after),
            };
            (text, rest) = (text.then(piece), after);
        }
        text
    }

    fn with_scripts<'a>(&self, letter: char, text: &'a str) -> (Text, &'a str) {
        let (sub, text) =
            text.strip_prefix('[').and_then(|text| text.split_once(']')).unwrap_or(("", text));
        let (sup, text) = text.strip_prefix('^').map_or(("", text), script);
        let (sub, sup) = (self.renamed(sub), self.renamed(sup));
        let symbol = match letter {
            'w' => self.root(sub, sup),
            'a' | 'b' | 'y' if !sub.is_empty() && sup.is_empty() => self.indexed(letter, sub),
            _ => Text::symbol(self.letter(letter), sub, sup),
        };
        (symbol, text)
    }

    /// A script in the notation's letters. A run of more than two is the name of a function.
    pub fn renamed(&self, script: &str) -> String {
        let characters: Vec<char> = script.chars().collect();
        let runs = characters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic());
        runs.flat_map(|run| run.iter().map(|&c| if run.len() > 2 { c } else { self.letter(c) }))
            .collect()
    }
}

/// `2k`, `-k` or `3`.
pub fn multiple(factor: i32, letters: &str) -> String {
    match factor {
        1 | -1 if !letters.is_empty() => factor.to_string().replace('1', letters),
        _ => format!("{factor}{letters}"),
    }
}

/// What is in the brackets that the text starts with, or else its first letters and digits.
fn script(text: &str) -> (&str, &str) {
    let Some(inner) = text.strip_prefix('(') else {
        return text
            .split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()));
    };
    let mut depth = 1;
    let end = inner.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    end.map_or((inner, ""), |end| (&inner[..end], &inner[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::options::Options;

    #[test]
    fn scripts_and_greek_letters_are_found_and_words_are_left() {
        let symbols = Symbols::new(&crate::build("fft:8").unwrap(), &Options::default()).unwrap();
        let words = symbols.formula_words("y[k] = sum a[j] w[16]^(j(2k+1)), of a row-major array");
        assert_eq!(words[0], Text::symbol('y', "k", ""));
        assert_eq!(words[2], Text::words("Σ"));
        assert_eq!(words[4], Text::symbol('ω', 16, "j(2k+1)").then(Text::words(",")));
        assert_eq!(words[6..8], [Text::words("a"), Text::words("row-major")]);
    }
}
