//! Arithmetic on a circuit's constants, while it is being built.

use num_complex::Complex64;
use num_integer::Integer;

use crate::build::{Spec, SpecError};
use crate::circuit::Constant;
use crate::modulus::{Modulus, roots};
use crate::number::Number;

/// No transform in a circuit is longer than 2 to this power.
const MOST_STAGES: u32 = 24;

/// With a modulus, constants are residues, written as the whole number that is nearest to 0.
/// Otherwise they are exact ratios for as long as those fit, and then complex doubles.
#[derive(Clone, Copy)]
pub(in crate::build) struct Ring {
    modulus: Option<Modulus>,
    /// The largest power of two that has a root of unity, and modulo M that root.
    order: usize,
    root: u64,
}

impl Ring {
    pub(in crate::build) const ZERO: Constant = Constant::Ratio { numerator: 0, denominator: 1 };
    pub(in crate::build) const ONE: Constant = Constant::Ratio { numerator: 1, denominator: 1 };

    pub(in crate::build) fn of(spec: &Spec) -> Self {
        let Some(modulus) = spec.modulus().map(Modulus) else {
            return Self { modulus: None, order: 1 << MOST_STAGES, root: 0 };
        };
        let orders =
            (0..=(modulus.0 - 1).trailing_zeros().min(MOST_STAGES)).rev().map(|bits| 1 << bits);
        let found =
            orders.into_iter().find_map(|order| Some((order, roots::find(modulus, order as u64)?)));
        let (order, root) = found.unwrap_or((1, 1));
        Self { modulus: Some(modulus), order, root }
    }

    pub(in crate::build) fn modulus(self) -> Option<u64> {
        self.modulus.map(|modulus| modulus.0)
    }

    /// Whether there is a transform of this length, which is a power of two.
    pub(in crate::build) fn has_root(self, order: usize) -> bool {
        order <= self.order
    }

    /// ω_order^power, for such an order.
    pub(super) fn root(self, order: usize, power: i64) -> Constant {
        match self.modulus {
            Some(m) => self.integer(
                m.pow(
                    self.root,
                    (self.order / order) as u64 * power.rem_euclid(order as i64) as u64,
                )
                .into(),
            ),
            None => Constant::root(order as u32, power as i32),
        }
    }

    pub(in crate::build) fn integer(self, integer: i128) -> Constant {
        match self.modulus {
            Some(m) => {
                let residue = m.reduce(integer);
                Constant::ratio(
                    if residue > m.0 / 2 { residue.wrapping_sub(m.0) } else { residue } as i64,
                    1,
                )
            }
            None => ratio(integer, 1),
        }
    }

    pub(in crate::build) fn number(self, number: Number) -> Result<Constant, SpecError> {
        match (number, self.modulus) {
            (Number::Integer(integer), _) => Ok(self.integer(integer)),
            (Number::Complex(z), None) => Ok(Constant::literal(z)),
            (_, Some(m)) => Err(SpecError::invalid(format!(
                "{number} is not a whole number, and so has no value modulo {}",
                m.0
            ))),
        }
    }

    pub(in crate::build) fn add(self, a: Constant, b: Constant) -> Constant {
        match (parts(a).zip(parts(b)), self.modulus) {
            (Some(((a, _), (b, _))), Some(_)) => self.integer(a + b),
            (Some(((a, over_a), (b, over_b))), None) => {
                ratio(a * over_b + b * over_a, over_a * over_b)
            }
            _ => Constant::Literal(a.to_complex() + b.to_complex()),
        }
    }

    pub(in crate::build) fn subtract(self, a: Constant, b: Constant) -> Constant {
        self.add(a, self.multiply(b, self.integer(-1)))
    }

    pub(in crate::build) fn multiply(self, a: Constant, b: Constant) -> Constant {
        match (parts(a).zip(parts(b)), self.modulus) {
            (Some(((a, _), (b, _))), Some(_)) => self.integer(a * b),
            (Some(((a, over_a), (b, over_b))), None) => ratio(a * b, over_a * over_b),
            _ if a.is_zero() || b.is_zero() => Self::ZERO,
            _ => Constant::Literal(a.to_complex() * b.to_complex()),
        }
    }

    pub(in crate::build) fn inverse(self, a: Constant) -> Option<Constant> {
        match (parts(a), self.modulus) {
            (Some((a, _)), Some(m)) => {
                m.inverse(m.reduce(a)).map(|inverse| self.integer(inverse.into()))
            }
            _ if a.to_complex() == Complex64::ZERO => None,
            (Some((a, over)), None) => Some(ratio(a.signum() * over, a.abs())),
            _ => Some(Constant::Literal(a.to_complex().finv())),
        }
    }

    /// `None` if the exponent is negative and there is no inverse.
    pub(in crate::build) fn power(self, base: Constant, exponent: i64) -> Option<Constant> {
        let (base, size) =
            (if exponent < 0 { self.inverse(base)? } else { base }, exponent.unsigned_abs());
        let bits = (0..u64::BITS - size.leading_zeros()).rev();
        Some(bits.fold(Self::ONE, |power, bit| {
            let square = self.multiply(power, power);
            if size >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        }))
    }

    /// 1, x, x² and so on.
    pub(in crate::build) fn powers(self, x: Constant) -> impl Iterator<Item = Constant> {
        std::iter::successors(Some(Self::ONE), move |&power| Some(self.multiply(power, x)))
    }
}

fn parts(constant: Constant) -> Option<(i128, i128)> {
    let Constant::Ratio { numerator, denominator } = constant else { return None };
    Some((numerator.into(), denominator.into()))
}

/// In lowest terms, or as a double if those are too long.
fn ratio(numerator: i128, denominator: i128) -> Constant {
    let common = if denominator == 1 { 1 } else { numerator.gcd(&denominator) };
    match (i64::try_from(numerator / common), i64::try_from(denominator / common)) {
        (Ok(numerator), Ok(denominator)) => Constant::ratio(numerator, denominator as u64),
        _ => Constant::Literal((numerator as f64 / denominator as f64).into()),
    }
}
