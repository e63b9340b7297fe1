//! Symbolic constants. The arithmetic gives them a value, which is why one graph is an FFT over
//! the complex numbers, an NTT modulo a prime, and a fixed-point core.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::fmt;
use std::str::FromStr;

use num_complex::Complex64;

use crate::number::{self, Number};

/// What a multiplier multiplies by.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Constant {
    /// ω_order^power, written `w8^3`. Over the complex numbers ω_m is e^(+2πi/m).
    Root {
        /// Which root of unity; at least 1.
        order: u32,
        /// Its power; negative in a transform of the other sign.
        power: i32,
    },
    /// A fraction, written `1/8` or `-2`.
    Ratio {
        /// Above the line.
        numerator: i64,
        /// Below the line; at least 1.
        denominator: u64,
    },
    /// Any finite complex number, written `0.8+0.6i`. It has no value modulo M.
    Literal(Complex64),
}

impl Constant {
    /// ω_order^power.
    pub fn root(order: u32, power: i32) -> Self {
        Self::Root { order, power }
    }

    /// numerator / denominator.
    pub fn ratio(numerator: i64, denominator: u64) -> Self {
        Self::Ratio { numerator, denominator }
    }

    /// A number; whole ones become ratios, so that they also work modulo M.
    pub fn literal(z: Complex64) -> Self {
        match Number::from(z) {
            Number::Integer(integer) => Self::ratio(integer as i64, 1),
            Number::Complex(z) => Self::Literal(z),
        }
    }

    /// The value over the complex numbers. 1, i, −1 and −i are exact.
    pub fn to_complex(self) -> Complex64 {
        match self {
            Self::Root { order, power } => root_of_unity(order.max(1), power),
            Self::Ratio { numerator, denominator } => {
                (numerator as f64 / denominator as f64).into()
            }
            Self::Literal(z) => z,
        }
    }

    /// Whether this is ±1 or ±i, which hardware multiplies by without a multiplier.
    pub fn is_trivial(self) -> bool {
        match self {
            Self::Root { order, power } => 4 * i64::from(power) % i64::from(order.max(1)) == 0,
            Self::Ratio { numerator, denominator } => numerator.unsigned_abs() == denominator,
            Self::Literal(z) => z.re * z.im == 0.0 && z.l1_norm() == 1.0,
        }
    }

    /// k, if it is the fraction 2^k.
    pub(crate) fn binary_exponent(self) -> Option<i32> {
        let Self::Ratio { numerator: numerator @ 1.., denominator } = self else { return None };
        let are_powers =
            numerator.unsigned_abs().is_power_of_two() && denominator.is_power_of_two();
        are_powers.then(|| numerator.ilog2() as i32 - denominator.ilog2() as i32)
    }

    pub(crate) fn is_zero(self) -> bool {
        matches!(self, Self::Ratio { numerator: 0, .. })
    }

    /// Whether the constant means anything: no order 0, no division by 0, nothing infinite.
    pub(crate) fn is_defined(self) -> bool {
        match self {
            Self::Root { order, .. } => (1..=i32::MAX as u32).contains(&order),
            Self::Ratio { denominator, .. } => denominator > 0,
            Self::Literal(z) => z.is_finite(),
        }
    }

    /// The `exponent`-th power of a root. Other constants are only ever raised to the first.
    pub(crate) fn pow(self, exponent: u32) -> Self {
        match self {
            Self::Root { order, power } if exponent != 1 => Self::root(
                order,
                (i64::from(power) * i64::from(exponent) % i64::from(order)) as i32,
            ),
            other => other,
        }
    }
}

/// Computed from an angle reduced to the first octant, never by repeated multiplication. `libm`
/// gives the same bits on every platform, which the system's sine does not.
fn root_of_unity(order: u32, power: i32) -> Complex64 {
    let order = i64::from(order);
    let quarters = 4 * i64::from(power).rem_euclid(order);
    let (quadrant, rest) = (quarters / order, quarters % order);
    let near = rest.min(order - rest);
    let (sin, cos) = match near {
        _ if 2 * near == order => (FRAC_1_SQRT_2, FRAC_1_SQRT_2),
        _ if 3 * near == order => (0.5, 0.75f64.sqrt()),
        _ => libm::sincos(FRAC_PI_2 * (near as f64 / order as f64)),
    };
    let (x, y) = if near == rest { (cos, sin) } else { (sin, cos) };
    let (re, im) = [(x, y), (-y, x), (-x, -y), (y, -x)][quadrant as usize];
    Complex64::new(re + 0.0, im + 0.0) // adding 0 turns −0 into 0
}

/// Some text is not a constant.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("'{0}' is not a constant such as w8^3, 1/8, -2 or 0.8+0.6i")]
pub struct ConstantError(String);

impl FromStr for Constant {
    type Err = ConstantError;

    fn from_str(text: &str) -> Result<Self, ConstantError> {
        let constant = parse(&text.trim().replace('−', "-"));
        constant.filter(|c| c.is_defined()).ok_or_else(|| ConstantError(text.into()))
    }
}

fn parse(text: &str) -> Option<Constant> {
    if let Some(root) = text.strip_prefix(['w', 'W', 'ω']) {
        let (order, power) = root.split_once('^').unwrap_or((root, "1"));
        Some(Constant::root(order.parse().ok()?, power.parse().ok()?))
    } else if let Some(root) =
        text.strip_prefix('-').filter(|rest| rest.starts_with(['w', 'W', 'ω']))
    {
        // −1 is ω to the power order/2, so an odd order is doubled first.
        let Constant::Root { order, power } = parse(root).filter(|it| it.is_defined())? else {
            return None;
        };
        let factor = 1 + order % 2;
        let (order, power) = (order * factor, i64::from(power) * i64::from(factor));
        Some(Constant::root(order, ((power + i64::from(order / 2)) % i64::from(order)) as i32))
    } else if let Some((numerator, denominator)) = text.split_once('/') {
        Some(Constant::ratio(numerator.parse().ok()?, denominator.parse().ok()?))
    } else if let Ok(integer) = text.parse() {
        Some(Constant::ratio(integer, 1))
    } else {
        number::parse_complex(text).ok().map(Constant::literal)
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root { order, power } => write!(f, "w{order}^{power}"),
            Self::Ratio { numerator, denominator: 1 } => write!(f, "{numerator}"),
            Self::Ratio { numerator, denominator } => write!(f, "{numerator}/{denominator}"),
            // With an exponent, a large whole number is not read back as a ratio.
            Self::Literal(z) if z.im == 0.0 && z.re.fract() == 0.0 => write!(f, "{:e}", z.re),
            Self::Literal(z) => f.write_str(&number::exact(*z)),
        }
    }
}
