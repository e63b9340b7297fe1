//! Choosing a word for every net, from bounds that hold for every input.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use super::format::{Fixed, Scaling};
use super::word::{Exact, Word, power_of_two};
use crate::circuit::InputKind;
use crate::limits::WORD_BITS;
use crate::program::{Instruction, Net, Program};

/// A word may be halved this often; by then it has no bit in common with an input.
const MOST_HALVINGS: f64 = 60.0;
/// An exact sum is formed in an `i128`, with room for its carry and its rounding.
const MOST_ALIGNED_BITS: i32 = 120;

/// The words of a check have this many bits below the last bit of an output. The rounding of its 2N
/// products is then small beside that of the N outputs.
const CHECK_GUARD_BITS: i32 = 3;

/// What a net can carry. A part alone can exceed the inputs' parts times the gain, because a
/// rotation turns the corner −1−i onto an axis; so the parts and the magnitude are both bounded.
#[derive(Debug, Clone, Copy)]
struct Bound {
    /// Both parts lie in `low..=high`, which includes 0, so a dead unit stays within it.
    low: f64,
    high: f64,
    radius: f64,
    /// The magnitude's bound for inputs inside the circle and no rounding: what halving goes by.
    nominal: f64,
    /// The value, if it depends on no input.
    known: Option<Complex64>,
}

impl Bound {
    fn constant(z: Complex64) -> Self {
        let (low, high) = (z.re.min(z.im).min(0.0), z.re.max(z.im).max(0.0));
        Self { low, high, radius: z.norm(), nominal: z.norm(), known: Some(z) }
    }

    /// Any value that a word holds.
    fn of_word(word: Word, is_complex: bool) -> Self {
        let (limit, high) = (word.limit(), word.limit() - word.step());
        let radius = if is_complex { SQRT_2 * limit } else { limit };
        Self { low: -limit, high, radius, nominal: limit, known: None }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            low: self.low + other.low,
            high: self.high + other.high,
            radius: self.radius + other.radius,
            nominal: self.nominal + other.nominal,
            known: self.known.zip(other.known).map(|(u, v)| u + v),
        }
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low, known: self.known.map(|z| -z), ..self }
    }

    /// Only one part changes its sign, so the range must hold both signs.
    fn conjugated(self) -> Self {
        let part = self.high.max(-self.low);
        Self { low: -part, high: part, known: self.known.map(|z| z.conj()), ..self }
    }

    /// Times `held`, which is the multiplier's rounding of `ideal`.
    fn times(self, held: Complex64, ideal: Complex64) -> Self {
        let radius = self.radius * held.norm();
        let part = radius.min(self.high.max(-self.low) * held.l1_norm());
        let keeps_sign = held.im == 0.0 && held.re >= 0.0;
        let (low, high) =
            if keeps_sign { (self.low * held.re, self.high * held.re) } else { (-part, part) };
        Self {
            low,
            high,
            radius,
            nominal: self.nominal * ideal.norm(),
            known: self.known.map(|z| z * ideal),
        }
    }

    fn product(self, other: Self) -> Self {
        let radius = self.radius * other.radius;
        let known = self.known.zip(other.known).map(|(u, v)| u * v);
        Self { low: -radius, high: radius, radius, nominal: self.nominal * other.nominal, known }
    }

    /// After a result whose last bit is `from` is rounded to `to`, in any mode.
    fn rounded(self, from: i32, to: i32) -> Self {
        let error = if from < to { power_of_two(to) } else { 0.0 };
        Self {
            low: self.low - error,
            high: self.high + error,
            radius: self.radius + SQRT_2 * error,
            ..self
        }
    }

    fn width(self, lsb: i32) -> f64 {
        let steps =
            (self.high / power_of_two(lsb) + 1.0).max(-self.low / power_of_two(lsb)).floor();
        let (fraction, exponent) = libm::frexp(steps.max(2.0));
        if steps.is_finite() {
            f64::from(exponent + i32::from(fraction > 0.5))
        } else {
            f64::INFINITY
        }
    }
}

/// The word of each net, and the one word of all outputs.
pub(super) fn words(
    format: &Fixed,
    program: &Program,
    coefficients: &[Exact],
) -> Result<(Vec<Word>, Word), String> {
    let (unsized_word, len) = (format.input(), program.len());
    let (bounds, words) = (vec![Bound::constant(Complex64::ZERO); len], vec![unsized_word; len]);
    let mut sizing = Sizing { format, program, coefficients, bounds, words, output: unsized_word };
    // The data is sized as if there were no check.
    sizing.size_nets(false)?;
    sizing.output =
        sizing.output().map_err(|problem| format!("in {format}, an output {problem}"))?;
    if program.has_checks() {
        sizing.size_nets(true)?;
    }
    Ok((sizing.words, sizing.output))
}

struct Sizing<'a> {
    format: &'a Fixed,
    program: &'a Program,
    coefficients: &'a [Exact],
    bounds: Vec<Bound>,
    words: Vec<Word>,
    output: Word,
}

impl Sizing<'_> {
    /// Sizes the nets of the checks, or else those of the data.
    fn size_nets(&mut self, of_checks: bool) -> Result<(), String> {
        let (format, program) = (self.format, self.program);
        for net in program.nets().filter(|&net| program.is_check(net) == of_checks) {
            (self.bounds[net as usize], self.words[net as usize]) = self
                .net(net)
                .map_err(|problem| format!("in {format}, {} {problem}", program.net_name(net)))?;
        }
        Ok(())
    }

    fn net(&self, net: Net) -> Result<(Bound, Word), String> {
        let (format, input, is_check) =
            (self.format, self.format.input(), self.program.is_check(net));
        let reads_port = is_check && self.program.reads_port(net);
        let word = |u: Net| if reads_port { self.output } else { self.words[u as usize] };
        // A fault can put any value into a word of the data, and a check must hold the result.
        let bound = |u: Net| match is_check && !self.program.is_check(u) {
            true => Bound::of_word(word(u), true),
            false => self.bounds[u as usize],
        };
        let lsb = |u: Net| i32::from(word(u).lsb);
        let held = |number: u32| self.coefficients[number as usize];

        let instruction = self.program.instruction(net);
        let (mut exact, exact_lsb) = match instruction {
            Instruction::Input => {
                let is_complex = self.program.input_kind(net as usize) == InputKind::Complex;
                return Ok((Bound::of_word(input, is_complex), input));
            }
            Instruction::Constant(c) => (Bound::constant(held(c).to_complex()), held(c).lsb),
            Instruction::Add(u, v) => (bound(u).plus(bound(v)), lsb(u).min(lsb(v))),
            Instruction::Subtract(u, v) => (bound(u).plus(bound(v).negated()), lsb(u).min(lsb(v))),
            Instruction::Conjugate(u) => (bound(u).conjugated(), lsb(u)),
            Instruction::Product(u, v) => (bound(u).product(bound(v)), lsb(u) + lsb(v)),
            Instruction::Multiply(u, c) => {
                let ideal = self.program.constants()[c as usize].to_complex();
                (bound(u).times(held(c).to_complex(), ideal), lsb(u) + held(c).lsb)
            }
        };
        let aligned_bits = |u: Net| i32::from(self.words[u as usize].width) + lsb(u) - exact_lsb;
        if self.program.is_adder(net)
            && instruction.operands().any(|u| aligned_bits(u) > MOST_ALIGNED_BITS)
        {
            return Err("adds values of sizes too far apart; use f64".into());
        }
        if let Some(value) = exact.known {
            exact.nominal = value.norm();
        }

        if is_check {
            let lsb = i32::from(self.output.lsb) - CHECK_GUARD_BITS;
            let bound = exact.rounded(exact_lsb, lsb);
            return Ok((
                bound,
                Word { halvings: self.output.halvings, ..grown(bound.width(lsb), lsb)? },
            ));
        }
        let inner_lsb = i32::from(input.lsb) - i32::from(format.guard_bits);
        if exact.known.is_some() || format.scaling == Scaling::Grow {
            // What depends on constants alone is a coefficient, and is as precise as one.
            let is_coefficient = exact.known.is_some() && exact.radius > 0.0;
            let lsb = if is_coefficient {
                inner_lsb.min(2 - format.twiddle_bits as i32)
            } else {
                inner_lsb
            };
            let bound = if exact.radius > 0.0 { exact.rounded(exact_lsb, lsb) } else { exact };
            // A unit that only ever carries padding is still a whole word of hardware, and can break.
            let least = if exact.radius > 0.0 { 0 } else { input.width + format.guard_bits };
            return Ok((bound, grown(bound.width(lsb).max(least.into()), lsb)?));
        }
        // A multiplier or a conjugator has a bit to spare, so that negating −1 or turning a corner
        // cannot overflow.
        let spare = u8::from(!self.program.is_adder(net));
        let word = self.confined(exact.nominal, format.guard_bits, spare)?;
        Ok((exact, word))
    }

    fn output(&self) -> Result<Word, String> {
        let nets = || self.program.data_outputs().iter().map(|&net| net as usize);
        if self.format.scaling != Scaling::Grow {
            return self.confined(
                nets().map(|net| self.bounds[net].nominal).fold(0.0, f64::max),
                0,
                0,
            );
        }
        let lsb = self.format.input().lsb.into();
        let width =
            |net: usize| self.bounds[net].rounded(self.words[net].lsb.into(), lsb).width(lsb);
        grown(nets().map(width).fold(0.0, f64::max), lsb)
    }

    /// The input's word with extra bits below and above, halved until `nominal` fits if asked.
    fn confined(&self, nominal: f64, guard: u8, spare: u8) -> Result<Word, String> {
        let input = self.format.input();
        let halvings = match self.format.scaling {
            // The slack absorbs the rounding error of magnitudes that are exact powers of two.
            Scaling::Half => (libm::log2(nominal / input.limit()) - 1e-9).ceil().max(0.0),
            _ => 0.0,
        };
        if halvings > MOST_HALVINGS {
            return Err(format!("would be halved more than {MOST_HALVINGS} times; use f64"));
        }
        let lsb = i32::from(input.lsb) - i32::from(guard) + halvings as i32;
        let word = grown((input.width + guard + spare).into(), lsb)?;
        Ok(Word { halvings: halvings as u8, saturates: self.format.saturates, ..word })
    }
}

fn grown(width: f64, lsb: i32) -> Result<Word, String> {
    if width > f64::from(WORD_BITS) {
        return Err(format!(
            "needs {width} bits, past the limit of {WORD_BITS}; use a narrower format, or scale=half"
        ));
    }
    Ok(Word { width: width as u8, lsb: lsb as i16, halvings: 0, saturates: false })
}
