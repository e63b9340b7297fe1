//! Arithmetic in the cyclotomic field Q(i, ω), where ω is a root of unity.
//!
//! An element is a polynomial in ω, with Gaussian integers over one denominator as its coefficients. It
//! is reduced modulo the minimal polynomial of ω over Q(i), so equal numbers have equal representations.

use num_complex::{Complex, Complex64};
use num_integer::gcd;

use crate::circuit::Constant;
use crate::limits;

/// A result, or the reason why a value is not exact. The caller adds the name of the net.
pub type Checked<T> = Result<T, String>;

pub type Gaussian = Complex<i128>;

/// A number in lowest terms. Its integers have passed [`check_digits`] and so are below 2^50, which leaves
/// room in 128 bits for the sums of products in any one operation.
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    /// Each power of ω whose coefficient is not zero, in rising order, with that coefficient.
    terms: Vec<(usize, Gaussian)>,
    denominator: i128,
}

impl Element {
    pub const ZERO: Self = Self { terms: Vec::new(), denominator: 1 };

    pub fn terms(&self) -> &[(usize, Gaussian)] {
        &self.terms
    }

    pub fn denominator(&self) -> i128 {
        self.denominator
    }

    /// The greatest common divisor of the integers in the numerator.
    pub fn content(&self) -> i128 {
        self.terms.iter().fold(0, |common, (_, c)| gcd(common, gcd(c.re, c.im)))
    }
}

pub fn check_digits(integer: i128) -> Checked<i128> {
    if integer.abs() >= 10i128.pow(limits::EXACT_DIGITS) {
        return Err(format!("it needs integers of more than {} digits", limits::EXACT_DIGITS));
    }
    Ok(integer)
}

/// Q(i, ω) for ω = e^(sign·2πi/order).
pub struct Field {
    pub order: u32,
    pub sign: i32,
    /// The coefficients of ω^0 to ω^(order − 1), reduced.
    powers: Vec<Vec<Gaussian>>,
}

impl Field {
    /// lcm(`order`, 4) must be within [`limits::EXACT_ROOT_ORDER`].
    pub fn new(order: u32, sign: i32) -> Self {
        let minimal = minimal_polynomial(order, sign);
        let degree = minimal.len() - 1;
        let mut power = vec![Gaussian::ZERO; degree];
        power[0] = Gaussian::ONE;
        let mut powers = Vec::new();
        for _ in 0..order {
            powers.push(power.clone());
            power.insert(0, Gaussian::ZERO);
            power = (0..degree).map(|k| power[k] - power[degree] * minimal[k]).collect();
        }
        Self { order, sign, powers }
    }

    /// The degree over Q(i).
    fn degree(&self) -> usize {
        self.powers[0].len()
    }

    /// Σ c·ω^k / `denominator`, over the terms (k, c). The denominator must be positive.
    pub fn element(
        &self,
        terms: impl IntoIterator<Item = (usize, Gaussian)>,
        denominator: i128,
    ) -> Checked<Element> {
        let mut sum = vec![Gaussian::ZERO; self.powers.len()];
        for (k, c) in terms {
            sum[k % self.powers.len()] += c;
        }
        for k in self.degree()..sum.len() {
            let c = std::mem::take(&mut sum[k]);
            if c != Gaussian::ZERO {
                sum.iter_mut().zip(&self.powers[k]).for_each(|(sum, power)| *sum += c * power);
            }
        }
        let terms = sum.into_iter().enumerate().filter(|(_, c)| *c != Gaussian::ZERO).collect();
        let mut element = Element { terms, denominator };
        let common = gcd(element.content(), denominator);
        element.denominator = check_digits(denominator / common)?;
        for (_, c) in &mut element.terms {
            *c = Gaussian::new(check_digits(c.re / common)?, check_digits(c.im / common)?);
        }
        Ok(element)
    }

    pub fn ratio(&self, numerator: impl Into<Gaussian>, denominator: i128) -> Checked<Element> {
        self.element([(0, numerator.into())], denominator)
    }

    /// e^(+2πi·power/order), written as i^quarters·ω^k.
    pub fn root(&self, order: u32, power: i32) -> Checked<Element> {
        let (n, m) = (i128::from(order.max(1)), i128::from(self.order));
        for quarters in 0..4 {
            let scaled = (4 * i128::from(power) - i128::from(quarters) * n) * m;
            if scaled % (4 * n) == 0 {
                let k = (i128::from(self.sign) * scaled / (4 * n)).rem_euclid(m);
                return self.element([(k as usize, Gaussian::I.powu(quarters))], 1);
            }
        }
        Err(format!("w{order}^{power} is not a power of w{m}"))
    }

    /// 2·cos(2π·power/order).
    pub fn twice_cosine(&self, order: u32, power: i32) -> Checked<Element> {
        self.add(&self.root(order, power)?, &self.root(order, -power)?)
    }

    pub fn add(&self, u: &Element, v: &Element) -> Checked<Element> {
        let left = u.terms.iter().map(|&(k, c)| (k, c * v.denominator));
        let right = v.terms.iter().map(|&(k, c)| (k, c * u.denominator));
        self.element(left.chain(right), u.denominator * v.denominator)
    }

    pub fn multiply(&self, u: &Element, v: &Element) -> Checked<Element> {
        let products =
            u.terms.iter().flat_map(|&(j, b)| v.terms.iter().map(move |&(k, c)| (j + k, b * c)));
        self.element(products, u.denominator * v.denominator)
    }

    pub fn conjugate(&self, u: &Element) -> Checked<Element> {
        self.element(u.terms.iter().map(|&(k, c)| (self.powers.len() - k, c.conj())), u.denominator)
    }

    /// The trace over Q(i), divided by the degree: it keeps 1, and takes √2, √3 and so on to zero.
    pub fn normalised_trace(&self, u: &Element) -> Checked<Element> {
        let diagonal = |&(k, c): &(usize, Gaussian)| {
            (0..self.degree()).map(move |j| (0, c * self.powers[(j + k) % self.powers.len()][j]))
        };
        self.element(u.terms.iter().flat_map(diagonal), u.denominator * self.degree() as i128)
    }
}

/// The coefficients of the minimal polynomial of ω over Q(i), lowest first.
///
/// It is the product of x − ω^k over all k that are coprime to the order. If 4 divides the order, only
/// k = 1 (mod 4) count, since the others turn i into −i. The product is computed in floating point and
/// rounded, which is exact because the degree is at most 32.
fn minimal_polynomial(order: u32, sign: i32) -> Vec<Gaussian> {
    let mut product = vec![Complex64::ONE];
    for k in (1..=order).filter(|&k| gcd(k, order) == 1 && (k % 4 == 1 || !order.is_multiple_of(4)))
    {
        let root = Constant::root(order, sign * k as i32).to_complex();
        product.insert(0, Complex64::ZERO);
        for j in 1..product.len() {
            product[j - 1] = product[j - 1] - root * product[j];
        }
    }
    product.iter().map(|c| Gaussian::new(c.re.round() as i128, c.im.round() as i128)).collect()
}
