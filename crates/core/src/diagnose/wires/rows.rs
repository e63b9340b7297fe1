//! The rows of the right transform's matrix, and which of them a form fits.

use super::forms::{Form, Variable, forms};
use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::sim::Simulator;

/// A larger matrix would take over 100 MB.
const MAX_SIZE: usize = 2048;

pub(super) struct Rows<V: Scalar> {
    pub(super) field: V::Field,
    /// For each input, its weight in each output. A search over the rows then reads memory in order.
    columns: Vec<Vec<V>>,
    /// The number of inputs on which each output depends.
    pub(super) width: usize,
    /// The relative difference up to which two complex weights are equal.
    pub(super) tolerance: f64,
}

impl<V: Scalar> Rows<V> {
    /// `None` unless the matrix is square, its rows have the same number of weights, and those all have one
    /// magnitude. That holds for a Fourier or a Walsh transform, and for several side by side.
    pub(super) fn of(right: &Simulator<V>) -> Option<Self> {
        let (field, forms, n) = (V::field(right), forms(right)?, right.inputs());
        let rows = right.program.outputs().iter().map(|&net| forms[net as usize].as_ref());
        let rows: Vec<&Form<V>> = rows.collect::<Option<_>>()?;
        let (width, energy) = (rows[0].0.len(), field.energy(rows[0].0.first()?.1));
        if rows.len() != n || n > MAX_SIZE || rows.iter().any(|row| row.0.len() != width) {
            return None;
        }
        let mut columns = vec![vec![V::default(); n]; n];
        for (k, row) in rows.iter().enumerate() {
            for &(variable, weight) in &row.0 {
                let Variable::Input(j) = variable else { return None };
                if (field.energy(weight) - energy).abs() > 1e-6 * energy {
                    return None;
                }
                columns[j as usize][k] = weight;
            }
        }
        Some(Self { field, columns, width, tolerance: 0.0 })
    }

    /// The inputs on which output k depends.
    pub(super) fn inputs_of(&self, k: usize) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(move |&j| self.columns[j][k] != V::default())
    }

    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn are_equal(&self, a: V, b: V) -> bool {
        let limit = self.tolerance * self.tolerance * self.field.energy(a);
        self.field.energy(self.field.minus(a, b)) <= limit
    }

    /// The factor by which a form is a multiple of row k on the form's own inputs, if it is one.
    pub(super) fn factor(&self, form: &Form<V>, k: usize) -> Option<V> {
        let entry = |variable| match variable {
            Variable::Input(j) => Some(self.columns[j as usize][k]),
            _ => None,
        };
        // Cross-multiplying keeps the division, which is slow modulo M, out of the common case.
        let &(variable, first) = form.0.first()?;
        let first_entry = entry(variable)?;
        for &(variable, weight) in &form.0[1..] {
            let expected = self.field.times(first, entry(variable)?);
            if !self.are_equal(self.field.times(weight, first_entry), expected) {
                return None;
            }
        }
        self.field.divide(first, first_entry)
    }

    /// The rows of which a form is a multiple.
    pub(super) fn fitting<'a>(&'a self, form: &'a Form<V>) -> impl Iterator<Item = usize> + 'a {
        (0..self.len()).filter(|&k| self.factor(form, k).is_some())
    }

    /// Whether a form is one output of a smaller transform. On m evenly spaced inputs, only m of the
    /// N rows differ, so the form fits N/m rows. On any other m inputs, it fits fewer.
    pub(super) fn is_sound(&self, form: &Form<V>) -> bool {
        match form.0[..] {
            [] => false,
            [(variable, _)] => variable != Variable::One,
            // An inverse transform may conjugate its inputs and its outputs.
            [(Variable::Conjugate(_), _), ..] => self.is_sound(&form.conjugate()),
            _ => self.fitting(form).nth(self.width.div_ceil(form.0.len()) - 1).is_some(),
        }
    }

    /// Whether these inputs are those of a smaller transform.
    pub(super) fn are_evenly_spaced(&self, inputs: &[usize]) -> bool {
        let has_all = |k: &usize| inputs.iter().all(|&j| self.columns[j][*k] != V::default());
        let Some(k) = (0..self.len()).find(has_all) else { return false };
        let weights = inputs.iter().map(|&j| (Variable::Input(j as u32), self.columns[j][k]));
        self.is_sound(&Form(weights.collect()))
    }
}
