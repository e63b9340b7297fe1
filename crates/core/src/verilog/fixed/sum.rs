//! One part of a unit's exact result: a sum of at most two terms.

use crate::sorting::sort_by_key;
use crate::verilog::workarounds::{barrier, constant_factor};

/// A signed word with a name.
#[derive(Clone)]
pub(in crate::verilog) struct Signal {
    pub(in crate::verilog) name: String,
    pub(in crate::verilog) width: u32,
}

impl Signal {
    /// The magnitude of its most negative value.
    fn reach(&self) -> u128 {
        1 << (self.width - 1)
    }

    /// A Verilog expression for this signal, sign-extended to `width` bits.
    pub(in crate::verilog) fn extended(&self, width: u32) -> String {
        if self.width == width { self.name.clone() } else { self.widened(0, width) }
    }

    /// Shifted left and sign-extended to `width` bits.
    pub(in crate::verilog) fn widened(&self, shift: u32, width: u32) -> String {
        let sign = format!("{}[{}]", self.name, self.width - 1);
        let high = match width - self.width - shift {
            0 => String::new(),
            1 => format!("{sign}, "),
            copies => format!("{{{copies}{{{sign}}}}}, "),
        };
        let low = if shift > 0 { format!(", {shift}'b0") } else { String::new() };
        format!("$signed({{{high}{}{low}}})", self.name)
    }
}

/// ± signal × factor × 2^shift.
pub(in crate::verilog) struct Term {
    negative: bool,
    signal: Signal,
    factor: Factor,
    shift: u32,
}

enum Factor {
    One,
    Constant(u128),
    Signal(Signal),
}

impl Term {
    /// (a + bi)(c + di) for a constant c + di: the terms of the real part, and of the imaginary.
    pub(in crate::verilog) fn rotated(
        [a, b]: &[Signal; 2],
        c: i128,
        d: i128,
    ) -> [[Option<Self>; 2]; 2] {
        [(c, -d), (d, c)]
            .map(|(a_by, b_by)| [Self::scaled(a.clone(), a_by), Self::scaled(b.clone(), b_by)])
    }

    /// A signal times an integer, unless that is zero. A power of two takes no multiplier.
    pub(in crate::verilog) fn scaled(signal: Signal, by: i128) -> Option<Self> {
        let (factor, shift) = match by.unsigned_abs() {
            0 => return None,
            size if size.is_power_of_two() => (Factor::One, size.ilog2()),
            size => (Factor::Constant(size), 0),
        };
        Some(Self { negative: by < 0, signal, factor, shift })
    }

    pub(in crate::verilog) fn product(u: Signal, v: Signal, negative: bool) -> Self {
        Self { negative, signal: u, factor: Factor::Signal(v), shift: 0 }
    }

    /// No value of the term has a greater magnitude.
    fn reach(&self) -> u128 {
        let factor = match &self.factor {
            Factor::One => 1,
            Factor::Constant(size) => *size,
            Factor::Signal(signal) => signal.reach(),
        };
        (self.signal.reach() * factor) << self.shift
    }

    /// The bits of its widest operand.
    fn operand_bits(&self) -> u32 {
        self.signal.width.max(match &self.factor {
            Factor::One => self.signal.width + self.shift,
            Factor::Constant(size) => signed_bits(*size),
            Factor::Signal(signal) => signal.width,
        })
    }

    /// Linters let an operand go unextended under a multiplier, or if it lacks only `carry` bits.
    fn verilog(&self, shift: u32, width: u32, carry: u32) -> String {
        let (name, shift) = (&self.signal.name, self.shift + shift);
        let factor = match &self.factor {
            Factor::One if shift == 0 && self.signal.width + carry >= width => return name.clone(),
            Factor::One => return self.signal.widened(shift, width),
            Factor::Constant(size) => {
                constant_factor(&format!("{}'sd{size}", signed_bits(*size)), *size)
            }
            Factor::Signal(other) => other.name.clone(),
        };
        let product = barrier(&format!("{name} * {factor}"));
        if shift > 0 { format!("({product} <<< {shift})") } else { product }
    }
}

/// Terms whose last bit weighs 2^lsb.
pub(in crate::verilog) struct Sum {
    terms: Vec<Term>,
    pub(in crate::verilog) lsb: i32,
}

impl Sum {
    pub(in crate::verilog) fn new(terms: impl IntoIterator<Item = Option<Term>>, lsb: i32) -> Self {
        let mut terms: Vec<Term> = terms.into_iter().flatten().collect();
        sort_by_key(&mut terms, |term| term.negative);
        Self { terms, lsb }
    }

    /// The bits that hold every value of the sum, even with `bias` added.
    pub(in crate::verilog) fn bits(&self, bias: u128) -> u32 {
        // A word stops one short of its reach on the positive side; a product of two does not.
        let short = |term: &Term| !term.negative && !matches!(term.factor, Factor::Signal(_));
        let highest: u128 = self.terms.iter().map(|t| t.reach() - u128::from(short(t))).sum();
        let lowest: u128 = self.terms.iter().map(Term::reach).sum();
        signed_bits((highest + bias).max(lowest.saturating_sub(1)))
    }

    /// The fewest bits that the sum can be written in, if its high bits do not matter.
    pub(in crate::verilog) fn operand_bits(&self) -> u32 {
        self.terms.iter().map(Term::operand_bits).max().unwrap_or(0)
    }

    /// The sum times 2^shift, for a context of `width` bits.
    pub(in crate::verilog) fn verilog(&self, shift: u32, width: u32) -> String {
        let has_operator = self.terms.len() > 1 || self.terms.iter().any(|term| term.negative);
        let text = |term: &Term| term.verilog(shift, width, has_operator.into());
        let Some((first, rest)) = self.terms.split_first() else { return format!("{width}'sd0") };
        let start = format!("{}{}", if first.negative { "-" } else { "" }, text(first));
        rest.iter().fold(start, |sum, term| {
            format!("{sum} {} {}", if term.negative { '-' } else { '+' }, text(term))
        })
    }
}

/// The bits of a two's-complement word that holds a non-negative number.
fn signed_bits(number: u128) -> u32 {
    u128::BITS - number.leading_zeros() + 1
}
