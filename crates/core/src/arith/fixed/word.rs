//! Words, and getting an exact result into one.

use num_complex::{Complex, Complex64};

use crate::number::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// To the nearest, and ties to the even neighbour.
    Even,
    /// To the nearest, and ties towards +∞.
    Up,
    /// Towards −∞: the low bits are dropped.
    Truncate,
}

/// The two's-complement format of each of a net's two parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Word {
    pub(crate) width: u8,
    /// The net's true value is its integer times 2^lsb.
    pub(crate) lsb: i16,
    /// Halvings so far. Read in the input's format, the word is the true value over 2^halvings.
    pub(crate) halvings: u8,
    /// Whether a result that is too large is clamped. Otherwise it wraps.
    pub(crate) saturates: bool,
}

/// A complex integer times 2^lsb.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Exact {
    pub(crate) integer: Complex<i128>,
    pub(crate) lsb: i32,
}

impl Exact {
    /// A constant as a multiplier holds it: in `bits` bits, two of them above the point for a root
    /// of unity, with the point moved for a constant of another size. Trailing zeros are dropped,
    /// so ±1 and ±i come out as themselves.
    pub(crate) fn coefficient(z: Complex64, bits: u32) -> Self {
        let (fraction, exponent) = libm::frexp(z.re.abs().max(z.im.abs()));
        let lsb = exponent - i32::from(fraction == 0.5) + 2 - bits as i32;
        let [re, im] = [z.re, z.im].map(|x| libm::ldexp(x, -lsb).round_ties_even() as i128);
        match (re | im).trailing_zeros() {
            128 => Self { integer: Complex::new(0, 0), lsb: 0 },
            zeros => {
                Self { integer: Complex::new(re >> zeros, im >> zeros), lsb: lsb + zeros as i32 }
            }
        }
    }

    pub(crate) fn to_complex(self) -> Complex64 {
        Complex64::new(
            libm::ldexp(self.integer.re as f64, self.lsb),
            libm::ldexp(self.integer.im as f64, self.lsb),
        )
    }

    /// Rounded to another last bit.
    #[inline]
    pub(crate) fn rounded(self, lsb: i32, rounding: Rounding) -> Self {
        let part = |integer: i128| shift(integer, lsb - self.lsb, rounding);
        Self { integer: Complex::new(part(self.integer.re), part(self.integer.im)), lsb }
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> Self {
        Self { integer: self.integer * other.integer, lsb: self.lsb + other.lsb }
    }

    /// Both integers at the finer of the two last bits, and that bit.
    #[inline]
    pub(super) fn align(self, other: Self) -> (Complex<i128>, Complex<i128>, i32) {
        let lsb = self.lsb.min(other.lsb);
        let shifted =
            |x: Self| Complex::new(x.integer.re << (x.lsb - lsb), x.integer.im << (x.lsb - lsb));
        (shifted(self), shifted(other), lsb)
    }
}

impl Word {
    /// A format for integers of `width` bits, which wrap on overflow.
    pub(crate) fn plain(width: u32) -> Self {
        Self { width: width as u8, lsb: 0, halvings: 0, saturates: false }
    }

    /// The weight of the last bit.
    #[inline]
    pub(crate) fn step(self) -> f64 {
        power_of_two(self.lsb.into())
    }

    /// Values run from −limit up to one step short of +limit.
    #[inline]
    pub(crate) fn limit(self) -> f64 {
        power_of_two(i32::from(self.lsb) + i32::from(self.width) - 1)
    }

    /// What the true value is multiplied by, to read it in the input's format.
    pub(crate) fn scale(self) -> f64 {
        power_of_two(-i32::from(self.halvings))
    }

    /// Bits below the point, read in the input's format.
    pub(crate) fn fraction_bits(self) -> u32 {
        (i32::from(self.halvings) - i32::from(self.lsb)) as u32
    }

    /// The nearest value that the word holds.
    pub(crate) fn nearest(self, value: Complex64) -> Complex64 {
        let (limit, step) = (self.limit(), self.step());
        let round =
            |x: f64| ((x / step).round_ties_even() * step).clamp(-limit, limit - step) + 0.0;
        Complex64::new(round(value.re), round(value.im))
    }

    /// A value that the word holds, after `change` has had the bits of one part.
    pub(crate) fn edit_bits(
        self,
        value: Complex64,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        let Exact { integer: Complex { re, im }, lsb } = self.split(value);
        let edit = |part: i128| i128::from(self.wrap(change(part as u64) as i64));
        let integer =
            if imaginary { Complex::new(re, edit(im)) } else { Complex::new(edit(re), im) };
        Exact { integer, lsb }.to_complex()
    }

    /// The integers of a value that this word holds.
    #[inline]
    pub(crate) fn split(self, value: Complex64) -> Exact {
        let z = value * power_of_two(-i32::from(self.lsb));
        Exact {
            integer: Complex::new((z.re as i64).into(), (z.im as i64).into()),
            lsb: self.lsb.into(),
        }
    }

    /// The value that the word holds after a result is rounded into it, and whether it overflowed.
    #[inline]
    pub(super) fn settle(self, result: Exact, rounding: Rounding) -> (Complex64, bool) {
        let Complex { re, im } = result.rounded(self.lsb.into(), rounding).integer;
        let (kept_re, kept_im) = (self.confine(re), self.confine(im));
        let value = Complex64::new(kept_re as f64, kept_im as f64) * self.step();
        (value, i128::from(kept_re) != re || i128::from(kept_im) != im)
    }

    #[inline]
    fn confine(self, integer: i128) -> i64 {
        let limit = 1 << (self.width - 1);
        if self.saturates {
            integer.clamp(-limit, limit - 1) as i64
        } else {
            self.wrap(integer as i64)
        }
    }

    /// The low `width` bits, sign-extended.
    pub(super) fn wrap(self, integer: i64) -> i64 {
        integer << (64 - self.width) >> (64 - self.width)
    }
}

/// The real and the imaginary integer of a number that words with so many fraction bits hold.
pub(crate) fn integers(number: Number, fraction_bits: u32) -> [i128; 2] {
    match number {
        Number::Integer(whole) => [whole << fraction_bits, 0],
        Number::Complex(z) => [z.re, z.im].map(|x| libm::ldexp(x, fraction_bits as i32) as i128),
    }
}

/// integer / 2^drop, rounded.
fn shift(integer: i128, drop: i32, rounding: Rounding) -> i128 {
    if drop <= 0 {
        // Past 64 places no bit stays in any word; only the sign matters, for saturating.
        let places = drop.unsigned_abs().min(64);
        let fits = integer.unsigned_abs().leading_zeros() > places + 1;
        let low_bits = i128::from((integer << places) as u64);
        return if fits { integer << places } else { (integer.signum() << 100) + low_bits };
    }
    let drop = drop.min(125);
    let half = 1 << (drop - 1);
    let bias = match rounding {
        Rounding::Even => half - 1 + (integer >> drop & 1),
        Rounding::Up => half,
        Rounding::Truncate => 0,
    };
    (integer + bias) >> drop
}

/// 2^exponent, for the modest exponents of words.
#[inline]
pub(super) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mode_rounds_quarters_its_own_way() {
        let rounded = |mode| [-6, -3, -2, -1, 1, 2, 3, 6].map(|quarters| shift(quarters, 2, mode));
        assert_eq!(rounded(Rounding::Even), [-2, -1, 0, 0, 0, 0, 1, 2]);
        assert_eq!(rounded(Rounding::Up), [-1, -1, 0, 0, 0, 1, 1, 2]);
        assert_eq!(rounded(Rounding::Truncate), [-2, -1, -1, -1, 0, 0, 0, 1]);
    }
}
