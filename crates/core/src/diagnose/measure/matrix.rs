//! A dense matrix.

use crate::arith::Sample;
use crate::diagnose::algebra::Field;

#[derive(Debug, Clone)]
pub(crate) struct Matrix<V> {
    pub(crate) columns: usize,
    /// Row-major.
    pub(crate) entries: Vec<V>,
}

impl<V: Sample> Matrix<V> {
    pub(crate) fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> V) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            entries.extend((0..columns).map(|column| entry(row, column)));
        }
        Self { columns, entries }
    }

    pub(crate) fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub(crate) fn row(&self, row: usize) -> &[V] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> V {
        self.entries[row * self.columns + column]
    }

    /// The product with some inputs, followed by their conjugates if it has columns for those.
    pub(crate) fn outputs_for(
        &self,
        field: impl Field<V>,
        inputs: impl Iterator<Item = V> + Clone,
    ) -> Vec<V> {
        let operands: Vec<V> = inputs.clone().chain(inputs.map(V::conjugate)).collect();
        (0..self.rows()).map(|row| field.dot(self.row(row), &operands)).collect()
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows(), |row, column| self.at(column, row))
    }

    pub(crate) fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn(rows.len(), columns.len(), |row, column| self.at(rows[row], columns[column]))
    }
}
