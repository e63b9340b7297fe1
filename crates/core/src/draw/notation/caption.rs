//! The caption: which circuit this is, what it computes, and what its roots of unity are.

use super::numbers::Numbers;
use super::symbols::Symbols;
use crate::circuit::Constant;
use crate::draw::options::Options;
use crate::draw::scene::{Span, Text, is_root};
use crate::plural::counted;
use crate::program::Program;
use crate::sorting;

/// Characters of a title or a caption, and of one word in it, past which it is cut.
const LONGEST_TEXT: usize = 1000;
const LONGEST_WORD: usize = 40;

/// Word by word, each with the space after it. A figure's own `formula` replaces the circuit's.
/// `shown` is the picture's other text, in which the caption looks for roots to define.
pub fn caption<'a>(
    (program, options): (&Program, &Options),
    (symbols, numbers): (&Symbols, &Numbers),
    formula: Option<&str>,
    shown: impl Iterator<Item = &'a Text>,
) -> Vec<Text> {
    let statement = &symbols.statement;
    let spaced = |words: Vec<Text>| words.into_iter().map(|word| word.then(Text::words(" ")));
    let mut clauses: Vec<Vec<Text>> = Vec::new();
    let own = statement.modular_text.as_ref().filter(|_| numbers.residues.is_some());
    match formula.or(statement.is_formula.then_some(own.unwrap_or(&statement.text))) {
        Some(formula) => clauses.push(spaced(symbols.formula_words(formula)).collect()),
        // An author's text stays as it is.
        None if !statement.text.is_empty() => clauses.push(words(&format!("{} ", statement.text))),
        None => {}
    }
    if let Some(scale) = numbers.scale() {
        clauses.push(words(&format!(
            "this arithmetic halves values in its stages, so the outputs are 1/{} of that ",
            scale.recip()
        )));
    }
    let mut orders = root_orders(shown);
    orders.extend(root_orders(clauses.iter().flatten()));
    clauses.extend(roots(symbols, numbers, orders).map(|words| spaced(words).collect()));

    let mut caption = words(&(heading(program, options, numbers) + " "));
    for (index, clause) in clauses.into_iter().enumerate() {
        if let Some(Span::Words(space)) = caption.last_mut().and_then(|word| word.0.last_mut()) {
            *space = format!("{}{} ", space.trim_end(), if index == 0 { ':' } else { ';' });
        }
        caption.extend(clause);
    }
    caption
}

/// The circuit, any part of it, and the arithmetic.
fn heading(program: &Program, options: &Options, numbers: &Numbers) -> String {
    let mut parts = vec![program.name().to_owned()];
    for (name, range) in [("stages", &options.stages), ("rows", &options.rows)] {
        parts.extend(range.iter().map(|range| format!("{name} {}–{}", range.start(), range.end())));
    }
    if let Some(binding) = &program.binding {
        let time = match program.in_place() {
            Some(_) => "place".into(),
            None => counted(binding.period() as usize, "beat"),
        };
        parts.push(format!("on {} in {time}", binding.size_in_words()));
    }
    let cone = options.cone.filter(|_| options.style.shows_every_node());
    parts.extend(cone.map(|unit| format!("the cone of {unit}")));
    parts.extend(numbers.arithmetic().map(|name| format!("in {name}")));
    parts.extend(numbers.residues.as_ref().map(|path| format!("modulo {}", path.modulus.0)));
    parts.join(", ")
}

/// The subscript of each root of unity in some texts.
fn root_orders<'a>(texts: impl Iterator<Item = &'a Text>) -> Vec<String> {
    let order = |span: &Span| match span {
        Span::Symbol { letter, sub, .. } if is_root(*letter) => Some(sub.clone()),
        _ => None,
    };
    texts.flat_map(|text| &text.0).filter_map(order).collect()
}

/// The definition of the roots of these orders: one formula, or each one's residue.
fn roots(symbols: &Symbols, numbers: &Numbers, orders: Vec<String>) -> Option<Vec<Text>> {
    let equals = || Text::words("=");
    let mut orders = sorting::set(orders.iter().map(|order| order.parse::<u32>().ok()));
    if numbers.residues.is_none() {
        let order = match Vec::from_iter(orders)[..] {
            [] => return None,
            [Some(order)] => order.to_string(),
            _ => symbols.letter('n').to_string(),
        };
        let exponent = match symbols.unit {
            unit if symbols.is_dsp => format!("-{unit}2π/{order}"),
            unit => format!("+2π{unit}/{order}"),
        };
        return Some(vec![symbols.base(order).0, equals(), Text::symbol('e', "", exponent)]);
    }
    // A root whose order is a letter is one of the circuit's, whether a label shows it or not.
    if orders.remove(&None) {
        orders.extend(numbers.root_orders().map(Some));
    }
    let mut words: Vec<Text> = Vec::new();
    for order in orders.into_iter().rev().flatten() {
        let (base, power) = symbols.base(order);
        let Some(residue) = numbers.residue(Constant::root(order, power)) else { continue };
        if let Some(last) = words.pop() {
            words.push(last.then(Text::words(",")));
        }
        words.extend([base, equals(), residue]);
    }
    (!words.is_empty()).then_some(words)
}

/// Breaks words into lines that fit: after a semicolon, or failing that a comma, or else a word.
pub fn lines(words: &[Text], fits: &dyn Fn(&Text) -> bool) -> Vec<Text> {
    fn pieces<'a>(
        words: &'a [Text],
        marks: &[char],
        fits: &dyn Fn(&[Text]) -> bool,
    ) -> Vec<&'a [Text]> {
        match marks.split_first() {
            _ if fits(words) => vec![words],
            Some((&mark, others)) => words
                .split_inclusive(|word| word.plain().trim_end().ends_with(mark))
                .flat_map(|clause| pieces(clause, others, fits))
                .collect(),
            None => words.chunks(1).collect(),
        }
    }
    let joined = |words: &[Text]| {
        let mut line = words.iter().cloned().fold(Text::default(), Text::then);
        if let Some(Span::Words(last)) = line.0.last_mut() {
            last.truncate(last.trim_end().len());
        }
        line
    };
    let fits = |words: &[Text]| fits(&joined(words));
    let mut lines: Vec<Vec<Text>> = Vec::new();
    for piece in pieces(words, &[';', ','], &fits).into_iter().filter(|piece| !piece.is_empty()) {
        match lines.last_mut() {
            Some(line) if fits(&[line, piece].concat()) => line.extend_from_slice(piece),
            _ => lines.push(piece.to_vec()),
        }
    }
    lines.iter().map(|line| joined(line)).collect()
}

/// Each with the space after it.
pub fn words(text: &str) -> Vec<Text> {
    let mut text: Vec<char> = text.chars().take(LONGEST_TEXT + 1).collect();
    if let Some(last) = text.get_mut(LONGEST_TEXT) {
        *last = '…';
    }
    let words =
        text.split_inclusive(|c| c.is_whitespace()).flat_map(|word| word.chunks(LONGEST_WORD));
    words.map(|word| Text::words(String::from_iter(word))).collect()
}
