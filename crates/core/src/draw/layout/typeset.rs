//! A family's description of its circuit, set as mathematics.
//!
//! Descriptions are ASCII, since they go into netlists and Verilog. In them `a[j]` is a subscript,
//! `w^(jk)` and `x^8` are powers, `exp(…)` is a power of e, and `w` is ω.

use crate::draw::scene::{Span, Text};

/// What is written in words, and what stands for it.
const SIGNS: [(&str, &str); 5] = [
    ("sum ", "Σ "),
    ("2 pi ", "2π"),
    ("popcount(j & k)", "(popcount(j&k))"),
    (" - ", " − "),
    ("sign -", "sign −"),
];

/// Word by word, so that lines can be broken between them.
pub fn typeset(description: &str) -> Vec<Text> {
    let text =
        SIGNS.iter().fold(description.to_string(), |text, (words, sign)| text.replace(words, sign));
    let words: Vec<&str> = text.split(' ').collect();
    // "a" is the input only where it starts a formula.
    let is_article = |k: usize| words[k] == "a" && words.get(k + 1) != Some(&"=");
    (0..words.len())
        .map(|k| if is_article(k) { Text::words("a") } else { word(words[k]) })
        .collect()
}

fn word(mut rest: &str) -> Text {
    let mut text = Text::default();
    while !rest.is_empty() {
        let letters =
            rest.find(|c: char| !c.is_ascii_alphabetic() && c != '\'').unwrap_or(rest.len());
        let (name, after) = rest.split_at(letters);
        let (span, after) = match name {
            "exp" => {
                let (sup, after) = script(after);
                (symbol('e', "", sup), after)
            }
            "" if rest.starts_with(")^") => with_scripts(')', &rest[1..]),
            "" => {
                let (sign, after) = rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
                let is_minus =
                    sign == "-" && after.starts_with(|c: char| c.is_ascii_digit() || c == 'i');
                (Span::Words(if is_minus { "−" } else { sign }.into()), after)
            }
            "w" => with_scripts('ω', after),
            // The e of 1e-9 is part of its number.
            _ if name.len() == 1 && name != "e" => with_scripts(name.as_bytes()[0].into(), after),
            "jk" => {
                text.0.push(symbol('j', "", ""));
                with_scripts('k', after)
            }
            _ => (Span::Words(name.into()), after),
        };
        (text, rest) = (text.then(Text(vec![span])), after);
    }
    text
}

fn with_scripts(letter: char, text: &str) -> (Span, &str) {
    let (sub, text) =
        text.strip_prefix('[').and_then(|text| text.split_once(']')).unwrap_or(("", text));
    let (sup, text) = text.strip_prefix('^').map_or(("", text), script);
    (symbol(letter, sub, sup), text)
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

fn symbol(letter: char, sub: &str, sup: &str) -> Span {
    Span::Symbol { letter, sub: sub.into(), sup: sup.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_and_greek_letters_are_found_and_words_are_left() {
        let words =
            typeset("y[k] = sum a[j] w^(j(2k+1)), w = exp(-2 pi i/8), of a row-major array");
        assert_eq!(words[0], Text::symbol('y', "k", ""));
        assert_eq!(words[2], Text::words("Σ"));
        assert_eq!(words[4], Text::symbol('ω', "", "j(2k+1)").then(Text::words(",")));
        assert_eq!(words[7], Text::symbol('e', "", "-2πi/8").then(Text::words(",")));
        assert_eq!(words[9..11], [Text::words("a"), Text::words("row-major")]);
    }
}
