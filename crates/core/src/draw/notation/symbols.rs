//! The letters of ports and indices, and the way in which roots of unity are written.

use crate::build::{Purpose, Statement};
use crate::circuit::Circuit;
use crate::draw::error::DrawError;
use crate::draw::options::{Notation, Options, Style};
use crate::draw::scene::Text;
use crate::sorting;

/// For a variable of a formula whose own letter is taken.
const SPARE_LETTERS: &str = "zsrdlgo";

/// The variables of keys, and of the other figures.
const KEY_LETTERS: [char; 5] = ['p', 'q', 't', 'u', 'v'];

pub struct Symbols {
    pub statement: Statement,
    pub is_dsp: bool,
    /// The imaginary unit.
    pub unit: char,
    /// What each letter of a family's formula is written as, where the two differ.
    letters: Vec<(char, char)>,
    /// Labels for the inputs and for the outputs, in place of their letters and indices.
    pub own_ports: Option<[Vec<Text>; 2]>,
    /// Whether a twiddle's exponent is written as that multiple of k.
    pub has_general_twiddles: bool,
}

impl Symbols {
    pub fn new(circuit: &Circuit, options: &Options) -> Result<Self, DrawError> {
        let (statement, is_dsp) = (Statement::of(circuit), options.notation == Notation::Dsp);
        let own = options.letters.as_ref().map(|letters| letters.0.as_slice());
        let ports = match (statement.purpose, own) {
            (_, Some(&[u, v])) if options.style == Style::Butterfly => vec![('u', u), ('v', v)],
            (_, Some(_)) if options.style == Style::Butterfly => {
                return Err(wrong_count("one butterfly", "two", "p,q"));
            }
            (Purpose::Product(_), Some(letters @ [_, _, _]))
                if sorting::set(letters.iter().map(char::to_ascii_uppercase)).len()
                    < letters.len() =>
            {
                return Err(DrawError::Unfit(
                    "capitals name a convolution's polynomials, so its letters must differ by more than case".into(),
                ));
            }
            (Purpose::Product(_), Some(&[a, b, y])) => vec![('a', a), ('b', b), ('y', y)],
            (Purpose::Product(_), None) if is_dsp => vec![('a', 'x'), ('b', 'h'), ('y', 'y')],
            (Purpose::Product(_), None) => vec![('a', 'a'), ('b', 'b'), ('y', 'y')],
            (Purpose::Product(_), Some(_)) => {
                return Err(wrong_count(circuit.name(), "three", "a,b,c"));
            }
            (_, Some(&[a, y])) => vec![('a', a), ('y', y)],
            (_, Some(_)) => return Err(wrong_count(circuit.name(), "two", "f,F")),
            (_, None) if !is_dsp => vec![('a', 'a'), ('y', 'y')],
            (Purpose::Forward, None) => vec![('a', 'x'), ('y', 'X')],
            (Purpose::Inverse, None) => vec![('a', 'X'), ('y', 'x')],
            (Purpose::Other, None) => vec![('a', 'x'), ('y', 'y')],
        };
        // Signal processing counts time with n and frequency with k.
        let indices = match statement.purpose {
            _ if !is_dsp => [('j', 'j'), ('k', 'k'), ('n', 'n')],
            Purpose::Inverse => [('j', 'k'), ('k', 'n'), ('n', 'N')],
            Purpose::Product(_) => [('j', 'n'), ('k', 'n'), ('n', 'N')],
            _ => [('j', 'n'), ('k', 'k'), ('n', 'N')],
        };
        let letters = assign_letters(ports, indices, &statement.text);
        Ok(Self {
            statement,
            is_dsp,
            unit: if is_dsp { 'j' } else { 'i' },
            letters,
            own_ports: None,
            has_general_twiddles: false,
        })
    }

    /// What a letter of a family's formula is written as.
    pub fn letter(&self, of: char) -> char {
        let own = |of: char| self.letters.iter().find(|pair| pair.0 == of).map(|pair| pair.1);
        match of {
            'i' => self.unit,
            // The polynomial with those coefficients.
            'A' | 'B' | 'Y' => {
                own(of.to_ascii_lowercase()).map_or(of, |letter| letter.to_ascii_uppercase())
            }
            _ => own(of).unwrap_or(of),
        }
    }

    /// `a_3` or `x[3]`, for the `a` of a formula.
    pub fn indexed(&self, letter: char, index: impl ToString) -> Text {
        let (letter, index) = (self.letter(letter), index.to_string());
        if self.is_dsp {
            Text::symbol(letter, "", "").then(Text::number(format!("[{index}]")))
        } else {
            Text::symbol(letter, index, "")
        }
    }

    /// The label of an input port. With `bits`, its index is in binary, padded to that many digits.
    pub fn input(&self, port: u32, bits: Option<usize>) -> Text {
        match (&self.own_ports, self.statement.purpose, port as usize) {
            (Some([inputs, _]), _, port) => inputs[port].clone(),
            (_, Purpose::Product(first), port) if port >= first => {
                self.indexed('b', digits(port - first, bits))
            }
            (_, _, port) => self.indexed('a', digits(self.statement.index(0, port), bits)),
        }
    }

    pub fn output(&self, port: u32, bits: Option<usize>) -> Text {
        match &self.own_ports {
            Some([_, outputs]) => outputs[port as usize].clone(),
            None => self.indexed('y', digits(self.statement.index(1, port as usize), bits)),
        }
    }

    /// e^(+2πi·power/order). The power may be a product of letters, with a minus sign before it.
    pub fn root(&self, order: impl ToString, power: impl ToString) -> Text {
        if !self.is_dsp {
            return Text::symbol('ω', order, power);
        }
        let power = power.to_string();
        let opposite = match power.strip_prefix('-') {
            Some(magnitude) => magnitude.into(),
            None if power == "0" => power,
            None if power.is_empty() => "-1".into(),
            None => format!("-{power}"),
        };
        Text::symbol('W', order, opposite)
    }

    /// The root that [`root`](Self::root) writes powers of, and which power of e^(+2πi/order) it is.
    pub fn base(&self, order: impl ToString) -> (Text, i32) {
        let (letter, power) = if self.is_dsp { ('W', -1) } else { ('ω', 1) };
        (Text::symbol(letter, order, ""), power)
    }
}

fn digits(index: usize, bits: Option<usize>) -> String {
    bits.map_or(index.to_string(), |bits| format!("{index:0bits$b}"))
}

/// The ports get their letters. An index, or a variable of the formula, whose letter is then taken
/// gets a spare one.
fn assign_letters(
    mut letters: Vec<(char, char)>,
    indices: [(char, char); 3],
    formula: &str,
) -> Vec<(char, char)> {
    let taken: Vec<char> = letters.iter().map(|pair| pair.1).collect();
    let words = formula.split(|c: char| !c.is_ascii_alphabetic());
    let mut variables: Vec<char> = words.filter_map(|word| word.parse().ok()).collect();
    variables.extend(KEY_LETTERS);
    variables.retain(|&c| letters.iter().chain(&indices).all(|pair| pair.0 != c));
    let mut spare = SPARE_LETTERS.chars().filter(|c| !taken.contains(c) && !variables.contains(c));
    for (of, letter) in indices.into_iter().chain(variables.iter().map(|&c| (c, c))) {
        if letters.iter().all(|pair| pair.0 != of) {
            let other = if taken.contains(&letter) { spare.next() } else { None };
            letters.push((of, other.unwrap_or(letter)));
        }
    }
    letters
}

fn wrong_count(picture: &str, count: &str, example: &str) -> DrawError {
    DrawError::Unfit(format!("{picture} needs {count} letters, as in {example}"))
}
