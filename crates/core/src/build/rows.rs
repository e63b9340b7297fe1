//! Steps that every family takes. Builders keep one wire for each row, in a slice.

use crate::circuit::{Builder, Constant, Row, Twiddle, Wire};

pub(super) fn row(index: usize) -> Row {
    Row(index as u32)
}

/// The next `count` inputs, from row `first` down.
pub(super) fn inputs(builder: &mut Builder, first: usize, count: usize) -> Vec<Wire> {
    (first..first + count).map(|index| builder.input(row(index))).collect()
}

/// Fills the rows up to `len` with zeros.
pub(super) fn pad(builder: &mut Builder, rows: &mut Vec<Wire>, len: usize) {
    rows.extend((rows.len()..len).map(|index| builder.constant(row(index), Constant::ratio(0, 1))));
}

/// A butterfly from two rows back onto the same two.
pub(super) fn butterfly(
    builder: &mut Builder,
    rows: &mut [Wire],
    top: usize,
    bottom: usize,
    twiddle: Twiddle,
) {
    [rows[top], rows[bottom]] =
        builder.butterfly([row(top), row(bottom)], [rows[top], rows[bottom]], twiddle);
}

/// A stage that multiplies each row by its own constant.
pub(super) fn multiply(builder: &mut Builder, rows: &mut [Wire], by: impl Fn(usize) -> Constant) {
    builder.next_stage();
    for (index, wire) in rows.iter_mut().enumerate() {
        *wire = builder.multiply(row(index), *wire, by(index));
    }
}

/// A stage that divides every row by `n`, unless that is 1.
pub(super) fn divide(builder: &mut Builder, rows: &mut [Wire], n: usize) {
    if n > 1 {
        multiply(builder, rows, |_| Constant::ratio(1, n as u64));
    }
}

/// Wiring, with no nodes and no tick: row r takes what was on row `source(r)`.
pub(super) fn rewire(rows: &[Wire], source: impl Fn(usize) -> usize) -> Vec<Wire> {
    (0..rows.len()).map(|index| rows[source(index)]).collect()
}

/// `index` with its lg n bits in the opposite order.
pub(crate) fn reverse_bits(index: usize, n: usize) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - n.ilog2()).unwrap_or(0)
}
