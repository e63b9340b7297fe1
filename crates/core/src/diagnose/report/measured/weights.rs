//! Measured weights and sums in their shortest form, such as `u1 − w8^-1·u5`.

use num_complex::Complex64;
use num_integer::gcd;

use crate::diagnose::algebra::{Field, Propagate, Scalar, i, shortest_decimal};
use crate::diagnose::measure::{Reference, Roots, Term};
use crate::number::{Number, exact, exact_real};

/// The error of a weight of the right matrix, which is computed in doubles.
pub(crate) const EXACT: f64 = 1e-9;
/// A weight gets an exact name, such as w8^1, only if a random weight would match one with at most
/// about this probability.
const MAX_CHANCE: f64 = 0.1;
/// The finest relative precision to which a decimal weight is printed.
const MIN_SHOWN_SHARE: f64 = 1e-5;
/// A whole number or its reciprocal is a simple magnitude up to this size.
const MAX_SIMPLE: u64 = 16;
/// Roots of unity that are not the circuit's own are named up to this order.
const MAX_FOREIGN_ORDER: usize = 128;

pub(crate) struct WeightNames<'r, V> {
    pub(crate) reference: &'r Reference<V>,
    pub(crate) roots: Roots,
}

/// A sign and the rest, so that a sum can put the sign between its terms.
type Signed = (bool, String);

impl<'r, V: Scalar> WeightNames<'r, V> {
    pub(crate) fn of(reference: &'r Reference<V>) -> Self {
        Self { reference, roots: Roots::of(reference) }
    }

    pub(crate) fn weight(&self, weight: V, tolerance: f64) -> String {
        let (is_negative, name) = self.signed(weight, tolerance);
        format!("{}{name}", if is_negative { "−" } else { "" })
    }

    /// The terms, each with the value's name in the place of its position.
    pub(crate) fn sum(
        &self,
        terms: &[Term<V>],
        name: &dyn Fn(usize) -> String,
        tolerance: f64,
    ) -> String {
        let mut text = String::new();
        for &(position, weights) in terms {
            for (weight, operand) in self.operands(weights, &name(position), tolerance) {
                let (is_negative, weight) = self.signed(weight, tolerance);
                text += match (text.is_empty(), is_negative) {
                    (true, false) => "",
                    (true, true) => "−",
                    (false, false) => " + ",
                    (false, true) => " − ",
                };
                text += &if weight == "1" { operand } else { format!("{weight}·{operand}") };
            }
        }
        if text.is_empty() { "0".into() } else { text }
    }

    /// α·a + β·conj(a) with one weight if it can be, and otherwise by the parts of a.
    fn operands(&self, [plain, conjugate]: [V; 2], name: &str, tolerance: f64) -> Vec<(V, String)> {
        let field = self.reference.field();
        let is_zero = |weight: V, tolerance: f64| field.energy(weight) <= tolerance * tolerance;
        let mut operands = vec![(plain, name.to_string()), (conjugate, format!("conj({name})"))];
        operands.retain(|(weight, _)| !is_zero(*weight, tolerance));
        if operands.len() == 2 {
            let of_imaginary = field.times(field.minus(plain, conjugate), i());
            operands = vec![
                (field.add(plain, conjugate), format!("re({name})")),
                (of_imaginary, format!("im({name})")),
            ];
            operands.retain(|(weight, _)| !is_zero(*weight, 2.0 * tolerance));
        }
        operands
    }

    fn signed(&self, weight: V, tolerance: f64) -> Signed {
        match (self.reference.simulator.modulus(), weight.to_number()) {
            (Some(modulus), Number::Integer(residue)) => {
                self.residue(weight, residue as u64, modulus)
            }
            (_, number) => self.complex(number.to_complex(), tolerance),
        }
    }

    fn residue(&self, weight: V, residue: u64, modulus: u64) -> Signed {
        let opposite = self.reference.field().negate(weight);
        let power = |weight: V| self.roots.exponent(weight, 0.0).filter(|_| self.roots.order > 2);
        match (power(weight), power(opposite)) {
            _ if residue == 1 || residue + 1 == modulus => (residue != 1, "1".into()),
            (Some(exponent), _) => self.root(self.roots.order, exponent),
            (_, Some(exponent)) => (true, self.root(self.roots.order, exponent).1),
            _ if modulus - residue <= MAX_SIMPLE.min(modulus / 2) => {
                (true, (modulus - residue).to_string())
            }
            _ => (false, residue.to_string()),
        }
    }

    fn complex(&self, z: Complex64, tolerance: f64) -> Signed {
        let (size, tolerance) = (libm::hypot(z.re, z.im), tolerance.max(EXACT * z.l1_norm()));
        if size <= tolerance {
            return (false, "0".into());
        }
        let simple = simple_magnitude(size, tolerance);
        let magnitude = simple.clone().unwrap_or_else(|| decimal(size, tolerance));
        let (phase, slack) = (z / size, tolerance / size);
        let own = [1, 2, 4]
            .map(|factor| factor * self.roots.order)
            .into_iter()
            .filter(|&order| order as f64 * slack <= MAX_CHANCE * std::f64::consts::PI);
        let foreign = (3..=MAX_FOREIGN_ORDER)
            .take_while(|&order| (order * order) as f64 * slack <= MAX_CHANCE);
        let mut orders = [4].into_iter().chain(own.chain(foreign).filter(|_| simple.is_some()));
        let root = orders.find_map(|order| {
            Some(self.root(order, Roots::complex_exponent(phase, order, slack)?))
        });
        match root {
            Some((is_negative, root)) if magnitude == "1" => (is_negative, root),
            Some((is_negative, root)) if root == "1" => (is_negative, magnitude),
            Some((is_negative, root)) => (is_negative, format!("{magnitude}·{root}")),
            None if magnitude == "1" && slack < 1e-3 => {
                (false, format!("exp({}i)", decimal(libm::atan2(z.im, z.re), slack)))
            }
            None => (
                false,
                format!(
                    "({})",
                    exact(shortest_decimal(z, tolerance.max(MIN_SHOWN_SHARE * size) / 2.0))
                ),
            ),
        }
    }

    /// A power of ω, in lowest terms, with the sign of the circuit's exponents, and below half a turn.
    fn root(&self, order: usize, exponent: usize) -> Signed {
        let is_complex = self.reference.simulator.modulus().is_none();
        if is_complex && (4 * exponent).is_multiple_of(order) {
            let quarters = 4 * exponent / order;
            return (quarters >= 2, if quarters.is_multiple_of(2) { "1" } else { "i" }.into());
        }
        let mut power = if self.roots.is_inverse { (order - exponent) % order } else { exponent };
        let is_negative = (order / gcd(order, power)).is_multiple_of(4) && 2 * power >= order;
        power -= if is_negative { order / 2 } else { 0 };
        let (common, sign) = (gcd(order, power), if self.roots.is_inverse { "-" } else { "" });
        (is_negative, format!("w{}^{sign}{}", order / common, power / common))
    }
}

/// A small whole number or its reciprocal, or that of a power of two.
fn simple_magnitude(size: f64, tolerance: f64) -> Option<String> {
    let (whole, divisor) = (size.round(), size.recip().round());
    // n and n + 1 differ by the fraction 1/n, so a larger n needs a tighter tolerance.
    let is_simple = |n: f64| match (n as u64).is_power_of_two() {
        true => tolerance <= MAX_CHANCE * size,
        false => n <= MAX_SIMPLE as f64 && n * tolerance <= MAX_CHANCE.powi(2) * size,
    };
    if (size - whole).abs() <= tolerance && is_simple(whole) {
        Some(exact_real(whole))
    } else if (size - divisor.recip()).abs() <= tolerance && is_simple(divisor) {
        Some(if 20.0 % divisor == 0.0 {
            exact_real(divisor.recip())
        } else {
            format!("(1/{divisor})")
        })
    } else {
        None
    }
}

/// With no more digits than the tolerance supports.
pub(crate) fn decimal(x: f64, tolerance: f64) -> String {
    exact_real(shortest_decimal(x.into(), tolerance.max(MIN_SHOWN_SHARE * x.abs()) / 2.0).re)
}
