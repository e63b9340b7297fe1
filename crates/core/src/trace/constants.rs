//! Recognises the constants that are roots of unity or ratios.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::circuit::Constant;
use crate::number::Number;

/// The relative error of a constant that a function computed. A twiddle that comes from a million
/// multiplications in turn still has less.
const TOLERANCE: f64 = 1e-10;
/// The largest denominator that is recognised in any function. About one number in 10,000 lies
/// within the tolerance of such a fraction by chance.
const MAX_DENOMINATOR: u64 = 1 << 10;

pub(super) fn are_equal(a: Complex64, b: Complex64) -> bool {
    (a - b).norm_sqr() <= TOLERANCE * TOLERANCE * a.norm_sqr()
}

/// The arithmetic and the size of a function, which decide how its constants are written.
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub(super) modulus: Option<u64>,
    pub(super) size: usize,
}

impl Constants {
    pub(super) fn are_same(self, a: Number, b: Number) -> bool {
        if self.modulus.is_some() { a == b } else { are_equal(a.to_complex(), b.to_complex()) }
    }

    pub(super) fn are_opposite(self, a: Number, b: Number) -> bool {
        match (self.modulus, a, b) {
            (Some(modulus), Number::Integer(a), Number::Integer(b)) => {
                (a + b) % i128::from(modulus) == 0
            }
            _ => are_equal(a.to_complex(), -b.to_complex()),
        }
    }

    /// A residue stays an integer, since which root `w8` stands for depends on the arithmetic.
    pub(super) fn name(self, number: Number) -> Constant {
        if let (Some(modulus), Number::Integer(residue)) = (self.modulus, number) {
            let is_negative = residue + 1 == modulus.into() || i64::try_from(residue).is_err();
            let signed = if is_negative { residue - i128::from(modulus) } else { residue };
            return Constant::ratio(signed as i64, 1);
        }
        let z = number.to_complex();
        let ratio = self.fractions(z.re).map(|(above, below)| Constant::ratio(above, below));
        let turns = self.fractions(libm::atan2(z.im, z.re) / TAU);
        let roots = turns.map(|(power, order)| Constant::root(order as u32, power as i32));
        let mut names = ratio.chain(roots);
        names.find(|name| are_equal(name.to_complex(), z)).unwrap_or(Constant::literal(z))
    }

    /// The same for a butterfly in a transform of `points`, as a power of that transform's root.
    pub(super) fn twiddle(self, number: Number, points: usize) -> Constant {
        let (order, power) = match self.name(number) {
            name if self.modulus.is_some() || points > 4 * self.size => return name,
            Constant::Root { order, power } => (order as usize, power),
            Constant::Ratio { numerator: 1, denominator: 1 } => (1, 0),
            Constant::Ratio { numerator: -1, denominator: 1 } => (2, 1),
            name => return name,
        };
        let multiple = if points.is_multiple_of(order) { points / order } else { 1 };
        Constant::root((order * multiple) as u32, power * multiple as i32)
    }

    /// The convergents of the continued fraction of x, up to a denominator that suits the size.
    fn fractions(self, x: f64) -> impl Iterator<Item = (i64, u64)> {
        let limit = MAX_DENOMINATOR.max(4 * self.size as u64) as f64;
        let (mut rest, mut last, mut before) = (x, (1.0, 0.0), (0.0, 1.0));
        std::iter::from_fn(move || {
            let whole = rest.round();
            (before, last) = (last, (whole * last.0 + before.0, whole * last.1 + before.1));
            rest = (rest - whole).recip();
            let (above, below): (f64, f64) = last;
            let is_small = below.abs() <= limit && above.abs() <= limit * limit;
            is_small.then(|| ((above * below.signum()) as i64, below.abs() as u64))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_and_ratios_are_named_and_other_numbers_are_kept() {
        let constants = Constants { modulus: None, size: 4096 };
        let name = |z: Complex64| constants.name(Number::Complex(z)).to_string();
        let turn = |turns: f64| Complex64::from_polar(1.0, TAU * turns);
        assert_eq!(name(turn(-3.0 / 8.0)), "w8^-3");
        assert_eq!(name(turn(1.0 / 4096.0).powi(1001)), "w4096^1001");
        assert_eq!(name(turn(0.5)), "-1");
        assert_eq!(name((-1.0 / 12.0).into()), "-1/12");
        assert_eq!(name(Complex64::ZERO), "0");
        assert_eq!(name(0.5f64.sqrt().into()), "0.7071067811865476");
        assert_eq!(name(Complex64::new(0.9239, 0.3827)), "0.9239+0.3827i");
        assert_eq!(constants.twiddle(Number::Complex(turn(-0.25)), 16).to_string(), "w16^-4");

        let modular = Constants { modulus: Some(u64::MAX), size: 4 };
        assert_eq!(modular.name(Number::Integer(1 << 63)), Constant::ratio(-i64::MAX, 1));
    }
}
