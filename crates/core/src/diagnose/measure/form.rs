//! The simplest form of the difference between two matrices, and how many terms it needs.

use num_integer::gcd;

use super::comparison::{Comparison, Equality};
use super::reference::Roots;
use crate::diagnose::algebra::{Field, Propagate, Scalar};

/// A row is written out if it reads at most this many values.
const MAX_TERMS_IN_A_ROW: usize = 8;
/// Rows are compared with this many patterns. Any other row counts as a pattern of its own.
const MAX_PATTERNS: usize = 32;
/// Another root of unity is looked for among at most this many weights.
const MAX_WEIGHTS_FOR_ROOTS: usize = 1 << 16;
/// The cost of a named form, such as a running sum, in terms. It equals that of one wrong weight.
pub(crate) const TERMS_OF_A_NAME: usize = 2;
/// A list of factors counts for at most this many terms.
const MAX_TERMS_OF_FACTORS: usize = 4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Form<V> {
    /// Each wrong row is the right one times this.
    Gain(V),
    /// Each row is the sum of the values up to its own, or from its own on.
    RunningSum { is_backwards: bool },
    /// Each wrong row is a copy of one value, whose position this lists.
    Copies(Vec<usize>),
    /// Each wrong row is its own value times a factor, which this lists.
    Factors(Vec<V>),
    /// The weights should be powers of the root `right`. They are the same powers of `device`, up to sign.
    OtherRoot { right: V, device: V },
    /// A stage has right adders, and these wrong twiddles before them or after them.
    Twiddles { come_first: bool, wrong: Vec<WrongTwiddle<V>> },
    /// A stage has its twiddles on the other side of its adders.
    Mirrored { twiddles_come_last: bool },
    /// No rule holds, but the rows are short enough to write out.
    Rows,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WrongTwiddle<V> {
    pub(crate) rows: Vec<usize>,
    pub(crate) right: V,
    pub(crate) device: V,
}

/// One wrong row, and those that are the same but for a shift.
#[derive(Debug, Clone)]
pub(crate) struct Equation<V> {
    pub(crate) row: usize,
    pub(crate) right: Vec<Term<V>>,
    pub(crate) device: Vec<Term<V>>,
    pub(crate) likewise: Vec<usize>,
}

/// A value's position, its weight, and the weight of its conjugate.
pub(crate) type Term<V> = (usize, [V; 2]);

/// The wrong rows of a comparison.
pub(crate) struct WrongRows<'c, V: Scalar> {
    comparison: &'c Comparison<V>,
    pub(crate) equality: Equality<V>,
    pub(crate) rows: Vec<usize>,
}

impl<'c, V: Scalar> WrongRows<'c, V> {
    /// `None` if there are none.
    pub(crate) fn of(comparison: &'c Comparison<V>) -> Option<Self> {
        let equality = comparison.equality();
        let rows = Some(comparison.wrong_rows(equality)).filter(|rows| !rows.is_empty())?;
        Some(Self { comparison, equality, rows })
    }

    /// The form with the fewest terms, their number, and the rows if they can be written out.
    /// `is_extra_step` says that the right matrix is the identity.
    pub(crate) fn simplest(
        &self,
        roots: &Roots,
        is_extra_step: bool,
    ) -> Option<(Form<V>, usize, Vec<Equation<V>>)> {
        let equations = self.equations();
        let fitting = |form: Option<Form<V>>| form.filter(|form| self.leaves_only_noise(form));
        let named = fitting(self.gain())
            .or_else(|| fitting(self.running_sum().filter(|_| is_extra_step)))
            .or_else(|| fitting(self.copies()))
            .or_else(|| fitting(self.factors().filter(|_| is_extra_step)))
            .or_else(|| fitting(self.other_root(roots)));
        let is_partial = self.rows.len() < self.comparison.device.rows();
        let terms = match &named {
            Some(Form::Factors(factors)) => {
                TERMS_OF_A_NAME + factors.len().min(MAX_TERMS_OF_FACTORS)
            }
            Some(Form::Gain(_) | Form::Copies(_)) => TERMS_OF_A_NAME + usize::from(is_partial),
            Some(_) => TERMS_OF_A_NAME,
            None => equations
                .as_ref()
                .filter(|_| self.leaves_only_noise(&Form::Rows))?
                .iter()
                .map(|equation| 1 + self.changed(equation.row))
                .sum(),
        };
        Some((named.unwrap_or(Form::Rows), terms, equations.unwrap_or_default()))
    }

    /// Removing stages may spread a large error into many weights, each within the tolerance. Their
    /// sum then shows it.
    fn leaves_only_noise(&self, form: &Form<V>) -> bool {
        let (equality, Comparison { field, device, right, .. }) = (self.equality, self.comparison);
        let mut energy = 0.0;
        for row in 0..device.rows() {
            let is_wrong = self.rows.binary_search(&row).is_ok();
            for (&weight, &right) in device.row(row).iter().zip(right.row(row)) {
                let stated = match form {
                    _ if !is_wrong => right,
                    Form::Gain(gain) => field.times(right, *gain),
                    _ if equality.is_zero(weight) => V::default(),
                    Form::Copies(_) | Form::RunningSum { .. } => field.one(),
                    _ => weight,
                };
                energy += field.energy(field.minus(weight, stated));
            }
        }
        energy <= equality.mean_tolerance.powi(2) * device.entries.len() as f64
    }

    fn changed(&self, row: usize) -> usize {
        let pairs = self.comparison.device.row(row).iter().zip(self.comparison.right.row(row));
        pairs.filter(|(a, b)| !self.equality.holds(**a, **b)).count()
    }

    /// The non-zero terms of a row.
    fn terms(&self, row: &[V], equality: Equality<V>) -> impl Iterator<Item = Term<V>> {
        let n = self.comparison.inputs.len();
        let weight = move |column: usize| {
            row.get(column).copied().filter(|&weight| !equality.is_zero(weight)).unwrap_or_default()
        };
        let terms =
            (0..n).map(move |position| (position, [weight(position), weight(n + position)]));
        terms.filter(|(_, weights)| *weights != [V::default(); 2])
    }

    /// A row's position and weight, if it has just one term and that has no conjugate.
    fn only_term(&self, row: usize) -> Option<(usize, V)> {
        match self.terms(self.comparison.device.row(row), self.equality).take(2).collect::<Vec<_>>()
            [..]
        {
            [(position, [weight, conjugate])] if conjugate == V::default() => {
                Some((position, weight))
            }
            _ => None,
        }
    }

    fn equations(&self) -> Option<Vec<Equation<V>>> {
        let short = |row: &[V], equality: Equality<V>| {
            let terms: Vec<Term<V>> =
                self.terms(row, equality).take(MAX_TERMS_IN_A_ROW + 1).collect();
            (terms.len() <= MAX_TERMS_IN_A_ROW).then_some(terms)
        };
        let mut equations: Vec<Equation<V>> = Vec::new();
        for &row in &self.rows {
            let device = short(self.comparison.device.row(row), self.equality)?;
            let right = short(self.comparison.right.row(row), self.equality.of_right())?;
            let is_shifted = |earlier: &[Term<V>], later: &[Term<V>], by: usize| {
                let is_same = |(a, b): (&Term<V>, &Term<V>)| {
                    a.0 + by == b.0 && self.equality.widened(2.0).all(&a.1, &b.1)
                };
                earlier.len() == later.len() && earlier.iter().zip(later).all(is_same)
            };
            let pattern = equations.iter_mut().take(MAX_PATTERNS).find(|pattern| {
                is_shifted(&pattern.device, &device, row - pattern.row)
                    && is_shifted(&pattern.right, &right, row - pattern.row)
            });
            match pattern {
                Some(pattern) => pattern.likewise.push(row),
                None => equations.push(Equation { row, right, device, likewise: Vec::new() }),
            }
        }
        Some(equations)
    }

    fn gain(&self) -> Option<Form<V>> {
        let (field, Comparison { device, right, .. }) = (self.equality.field, self.comparison);
        let gain = field.dot(&field.dual(right.row(self.rows[0]))?, device.row(self.rows[0]));
        let has_gain = |&row: &usize| {
            let mut pairs = device.row(row).iter().zip(right.row(row));
            pairs.all(|(&a, &b)| self.equality.widened(2.0).holds(a, field.times(b, gain)))
        };
        self.rows.iter().all(has_gain).then_some(Form::Gain(gain))
    }

    fn copies(&self) -> Option<Form<V>> {
        let source = |&row: &usize| {
            let (position, weight) = self.only_term(row)?;
            self.equality.holds(weight, self.equality.field.one()).then_some(position)
        };
        self.rows.iter().map(source).collect::<Option<_>>().map(Form::Copies)
    }

    fn factors(&self) -> Option<Form<V>> {
        let factor = |&row: &usize| match self.only_term(row) {
            Some((position, weight)) => (position == row).then_some(weight),
            None => self
                .terms(self.comparison.device.row(row), self.equality)
                .next()
                .is_none()
                .then(V::default),
        };
        self.rows.iter().map(factor).collect::<Option<_>>().map(Form::Factors)
    }

    fn running_sum(&self) -> Option<Form<V>> {
        let (device, one) = (&self.comparison.device, self.equality.field.one());
        let is_sum = |is_backwards: &bool| {
            (0..device.entries.len()).all(|at| {
                let (row, column) = (at / device.columns, at % device.columns);
                let range = if *is_backwards { row..device.rows() } else { 0..row + 1 };
                self.equality.holds(
                    device.entries[at],
                    if range.contains(&column) { one } else { V::default() },
                )
            })
        };
        [false, true].into_iter().find(is_sum).map(|is_backwards| Form::RunningSum { is_backwards })
    }

    fn other_root(&self, roots: &Roots) -> Option<Form<V>> {
        let (equality, field) = (self.equality, self.equality.field);
        // Each right weight, its exponent, and the device's weight.
        let mut weights: Vec<(V, usize, V)> = Vec::new();
        for (&right, &device) in
            self.comparison.right.entries.iter().zip(&self.comparison.device.entries)
        {
            if equality.of_right().is_zero(right) != equality.is_zero(device)
                || weights.len() > MAX_WEIGHTS_FOR_ROOTS
            {
                return None;
            } else if !equality.is_zero(device) {
                weights.push((right, roots.exponent(right, 1e-9)?, device));
            }
        }
        let step = weights.iter().fold(roots.order, |step, weight| gcd(step, weight.1));
        let order = Some(roots.order / step).filter(|&order| order > 2)?;
        let with_root = |is_inverse: bool| {
            let power = |exponent: usize| {
                (if is_inverse { order - exponent / step } else { exponent / step }) % order
            };
            let &(right, _, device) = weights.iter().find(|weight| power(weight.1) == 1)?;
            let powers: Vec<V> =
                std::iter::successors(Some(field.one()), |&z| Some(field.times(z, device)))
                    .take(order)
                    .collect();
            let fits = |&(_, exponent, weight): &(V, usize, V)| {
                let (power, equality) =
                    (power(exponent), equality.widened(1.0 + power(exponent) as f64));
                // A butterfly computes ω^(e + order/2) as −ω^e, so the device may have that form.
                let opposite = power.checked_sub(order / 2).filter(|_| order % 2 == 0);
                equality.holds(weight, powers[power])
                    || opposite
                        .is_some_and(|power| equality.holds(weight, field.negate(powers[power])))
            };
            let is_other = !equality.holds(right, device);
            (is_other && weights.iter().all(fits)).then_some(Form::OtherRoot { right, device })
        };
        with_root(roots.is_inverse).or_else(|| with_root(!roots.is_inverse))
    }
}
