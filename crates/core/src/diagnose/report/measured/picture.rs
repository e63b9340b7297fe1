//! A device's matrix beside the right one, as data for a chart.

use std::f64::consts::TAU;

use super::weights::{EXACT, WeightNames};
use crate::diagnose::algebra::{Field, Scalar};
use crate::diagnose::measure::Comparison;

/// A picture has at most this many rows and columns.
const MAX_SIDE: usize = 64;

/// The same part of two matrices. A large one is cut to a part around its first wrong weight.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MatrixPicture {
    /// The name of the circuit, at the size that was measured.
    pub circuit: String,
    /// The name of each row's output, such as `y3`.
    pub rows: Vec<String>,
    /// The name of each column's input, such as `a3`, or `a3*` for its conjugate.
    pub columns: Vec<String>,
    /// Whether it is only a part of the matrix.
    pub is_part: bool,
    /// The right weights, row by row.
    pub right: Vec<MatrixCell>,
    /// The device's.
    pub device: Vec<MatrixCell>,
    /// For each weight, the size of its error over the largest weight; 0 if it is right. Modulo M, an
    /// error has the size 1.
    pub errors: Vec<f64>,
}

/// One weight.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MatrixCell {
    /// Its shortest name, such as `−i` or `w8^3`.
    pub name: String,
    /// Its magnitude over the largest in both matrices. A residue has 1 unless it is zero.
    pub magnitude: f64,
    /// Its phase in turns, from 0 to 1. A residue has one only if it is a power of the root.
    pub turns: Option<f64>,
}

impl MatrixPicture {
    pub(crate) fn of<V: Scalar>(comparison: &Comparison<V>, names: &WeightNames<V>) -> Self {
        let (field, equality, simulator) =
            (comparison.field, comparison.equality(), &names.reference.simulator);
        let (n, Comparison { device, right, .. }) = (comparison.inputs.len(), comparison);
        let first = (0..device.entries.len())
            .find(|&at| !equality.holds(device.entries[at], right.entries[at]));
        let window = |index: usize, len: usize, side: usize| {
            let start = (index / side * side).min(len.saturating_sub(side));
            Vec::from_iter(start..len.min(start + side))
        };
        let (first, halves) = (first.unwrap_or(0), device.columns / n);
        let rows = window(first / device.columns, device.rows(), MAX_SIDE);
        let part = comparison.select(&rows, &window(first % n, n, MAX_SIDE / halves));

        let all = || part.device.entries.iter().chain(&part.right.entries);
        let largest = all().map(|&weight| field.energy(weight)).fold(f64::MIN_POSITIVE, f64::max);
        let size = |weight: V| {
            if equality.is_zero(weight) { 0.0 } else { (field.energy(weight) / largest).sqrt() }
        };
        let cell = |weight: V, tolerance: f64| MatrixCell {
            name: names.weight(weight, tolerance),
            magnitude: size(weight),
            turns: match V::as_complex(&[weight]) {
                Some([z]) => Some((libm::atan2(z.im, z.re) / TAU).rem_euclid(1.0)),
                _ => names.roots.exponent(weight, 0.0).map(|e| e as f64 / names.roots.order as f64),
            },
        };
        let pairs = part.device.entries.iter().zip(&part.right.entries);
        let columns = ["", "*"][..halves]
            .iter()
            .flat_map(|mark| part.inputs.iter().map(move |j| format!("a{j}{mark}")));
        Self {
            circuit: simulator.name().into(),
            rows: part.outputs.iter().map(|k| format!("y{k}")).collect(),
            columns: columns.collect(),
            is_part: part.inputs.len() < simulator.inputs() || rows.len() < simulator.outputs(),
            right: part.right.entries.iter().map(|&weight| cell(weight, EXACT)).collect(),
            device: part
                .device
                .entries
                .iter()
                .map(|&weight| cell(weight, equality.tolerance))
                .collect(),
            errors: pairs.map(|(&a, &b)| size(field.minus(a, b))).collect(),
        }
    }
}
