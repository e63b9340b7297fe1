//! Chooses the form of an exact value: in square roots if it has one, and otherwise in roots of unity.

use num_integer::{gcd, lcm};

use super::expression::{Piece, Sum};
use super::field::{Checked, Element, Field, Gaussian, check_digits};
use super::polynomial::{Form, Monomial, Polynomial};

pub struct Printer<'a> {
    field: &'a Field,
    /// Each divisor of 30 whose square root is in the field, in rising order, with that root.
    radicals: Vec<(i128, Element)>,
}

impl<'a> Printer<'a> {
    pub fn new(field: &'a Field) -> Checked<Self> {
        let mut radicals = vec![(1, field.ratio(1, 1)?)];
        // √2 = 2 cos(2π/8), √3 = 2 cos(2π/12) and √5 = 2 cos(2π/10) + 2 cos(2π/5).
        for (prime, orders) in [(2, &[8][..]), (3, &[12]), (5, &[10, 5])] {
            let add = |sum, &order| field.add(&sum, &field.twice_cosine(order, 1)?);
            let Ok(root) = orders.iter().try_fold(Element::ZERO, add) else { continue };
            for (radicand, other) in radicals.clone() {
                radicals.push((prime * radicand, field.multiply(&root, &other)?));
            }
        }
        radicals.sort_by_key(|radical| radical.0);
        Ok(Self { field, radicals })
    }

    pub fn value(&self, value: &Polynomial) -> Checked<Vec<Piece>> {
        let terms = value.terms();
        if terms.keys().all(Vec::is_empty) {
            return Ok(self.number(terms.values().next().unwrap_or(&Element::ZERO))?.pieces());
        }
        let (mut numerator, mut denominator) = (0, 1);
        for c in terms.values() {
            numerator = if terms.len() == 1 { 1 } else { gcd(numerator, c.content()) };
            denominator = check_digits(lcm(denominator, c.denominator()))?;
        }
        let inverse = self.field.ratio(denominator, numerator)?;
        let mut sum = Sum::default();
        for (monomial, c) in terms {
            let c = self.coefficient(&self.field.multiply(c, &inverse)?)?;
            sum = sum.plus(c.times(variables(monomial)));
        }
        Ok(sum.scaled(numerator).over(denominator).pieces())
    }

    fn number(&self, value: &Element) -> Checked<Sum> {
        match self.in_radicals(value)? {
            Some(sum) => Ok(sum),
            None => Ok(self.in_roots(&self.fewest_roots(value)?).over(value.denominator())),
        }
    }

    /// As a number, except that a rational multiple of one root of unity is written with that root.
    fn coefficient(&self, value: &Element) -> Checked<Sum> {
        match self.fewest_roots(value)?[..] {
            [(k, c)] if c.re == 0 || c.im == 0 => {
                Ok(self.in_roots(&[(k, c)]).over(value.denominator()))
            }
            _ => self.number(value),
        }
    }

    fn in_radicals(&self, value: &Element) -> Checked<Option<Sum>> {
        let field = self.field;
        let (mut multiples, mut total, mut denominator) = (Vec::new(), Element::ZERO, 1);
        for (radicand, root) in &self.radicals {
            // The square roots are orthogonal under the trace, so this is the multiple of one of them.
            let trace = field.normalised_trace(&field.multiply(value, root)?)?;
            let multiple = field.multiply(&trace, &field.ratio(1, *radicand)?)?;
            total = field.add(&total, &field.multiply(&multiple, root)?)?;
            denominator = check_digits(lcm(denominator, multiple.denominator()))?;
            multiples
                .extend(multiple.terms().iter().map(|t| (*radicand, t.1, multiple.denominator())));
        }
        if total != *value {
            return Ok(None);
        }
        // The numerator and the denominator of the real or the imaginary part, in lowest terms.
        let part = |of: fn(Gaussian) -> i128| {
            let terms = multiples.iter().map(|&(r, c, d)| (r, of(c) * (denominator / d)));
            let common = terms.clone().fold(denominator, |common, (_, n)| gcd(common, n));
            let sum =
                terms.map(|(r, n)| Sum::radical(n / common, r)).fold(Sum::default(), Sum::plus);
            (sum, denominator / common)
        };
        let ((re, re_denominator), (im, im_denominator)) = (part(|c| c.re), part(|c| c.im));
        Ok(Some(re.over(re_denominator).plus(im.imaginary_over(im_denominator))))
    }

    /// The numerator of a value as terms (k, c) of Σ c·ω^k. Any run of consecutive powers as long as the
    /// degree is a basis, and this uses the one that gives the fewest terms.
    fn fewest_roots(&self, value: &Element) -> Checked<Vec<(usize, Gaussian)>> {
        let order = self.field.order as usize;
        // ω^period is the first power that is 1, −1 or ±i.
        let period = order / gcd(order, 4);
        let unit = self.field.element([(period, Gaussian::ONE)], 1)?.terms()[0].1;
        let mut best = value.terms().to_vec();
        for start in 1..period {
            if best.len() == 1 {
                break;
            }
            let shifted = value.terms().iter().map(|&(k, c)| (k + order - start, c));
            let shifted = self.field.element(shifted, 1)?;
            if shifted.terms().len() < best.len() {
                best = shifted.terms().iter().map(|&(k, c)| (k + start, c)).collect();
            }
        }
        for (k, c) in &mut best {
            (*k, *c) = (*k % period, *c * unit.powu((*k / period) as u32));
            // Write ω₈³, not iω₈¹.
            if *k != 0 && c.re == 0 && unit.re == 0 {
                (*k, *c) = (*k + period, *c * unit.conj());
            }
        }
        best.sort_by_key(|term| term.0);
        Ok(best)
    }

    fn in_roots(&self, terms: &[(usize, Gaussian)]) -> Sum {
        let Field { order, sign, .. } = *self.field;
        let term = |&(k, c): &(usize, Gaussian)| {
            let multiple = Sum::radical(c.re, 1).plus(Sum::radical(c.im, 1).imaginary_over(1));
            let root = Piece::Root { order, power: i64::from(sign) * k as i64 };
            if k == 0 { multiple } else { multiple.times(vec![root]) }
        };
        terms.iter().map(term).fold(Sum::default(), Sum::plus)
    }
}

fn variables(monomial: &Monomial) -> Vec<Piece> {
    let pieces = monomial.iter().flat_map(|&(k, form)| match form {
        Form::Complex | Form::Real => vec![Piece::Input(k)],
        Form::Conjugate => vec![Piece::Input(k), Piece::number("*")],
        Form::RealPart => vec![Piece::RealPart, Piece::Input(k)],
    });
    pieces.collect()
}
