//! Polynomials in the inputs and their conjugates, with coefficients in a [`Field`].

use std::collections::BTreeMap;

use super::field::{Checked, Element, Field};
use crate::circuit::InputKind;
use crate::limits;

/// Which function of an input a variable is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Complex,
    Conjugate,
    Real,
    RealPart,
}

/// A product of variables, sorted. A variable is the number of an input, and its form.
pub type Monomial = Vec<(u32, Form)>;

/// No coefficient is zero.
#[derive(Debug, Clone, Default)]
pub struct Polynomial(BTreeMap<Monomial, Element>);

impl Polynomial {
    pub fn constant(value: Element) -> Self {
        if value == Element::ZERO { Self::default() } else { Self([(Vec::new(), value)].into()) }
    }

    pub fn input(field: &Field, k: u32, kind: InputKind) -> Checked<Self> {
        let form = match kind {
            InputKind::Complex => Form::Complex,
            InputKind::Real => Form::Real,
            InputKind::RealPart => Form::RealPart,
        };
        Ok(Self([(vec![(k, form)], field.ratio(1, 1)?)].into()))
    }

    pub fn terms(&self) -> &BTreeMap<Monomial, Element> {
        &self.0
    }

    pub fn add(&self, field: &Field, other: &Self) -> Checked<Self> {
        let mut sum = self.clone();
        for (monomial, c) in &other.0 {
            sum.add_term(field, monomial.clone(), c.clone())?;
        }
        sum.check_size()
    }

    pub fn multiply(&self, field: &Field, other: &Self) -> Checked<Self> {
        let mut product = Self::default();
        for (left, b) in &self.0 {
            for (right, c) in &other.0 {
                product.add_term(field, [&left[..], right].concat(), field.multiply(b, c)?)?;
            }
        }
        product.check_size()
    }

    pub fn conjugate(&self, field: &Field) -> Checked<Self> {
        let swap = |&(k, form): &(u32, Form)| match form {
            Form::Complex => (k, Form::Conjugate),
            Form::Conjugate => (k, Form::Complex),
            Form::Real | Form::RealPart => (k, form),
        };
        let mut conjugate = Self::default();
        for (monomial, c) in &self.0 {
            conjugate.add_term(field, monomial.iter().map(swap).collect(), field.conjugate(c)?)?;
        }
        Ok(conjugate)
    }

    fn add_term(&mut self, field: &Field, mut monomial: Monomial, mut c: Element) -> Checked<()> {
        monomial.sort_unstable();
        if let Some(earlier) = self.0.remove(&monomial) {
            c = field.add(&earlier, &c)?;
        }
        if c != Element::ZERO {
            self.0.insert(monomial, c);
        }
        Ok(())
    }

    fn check_size(self) -> Checked<Self> {
        let limit = limits::EXACT_SYMBOLS;
        if self.0.keys().map(Vec::len).sum::<usize>() > limit {
            return Err(format!(
                "it has more than {limit} symbols, too many to read; use a smaller circuit"
            ));
        }
        Ok(self)
    }
}
