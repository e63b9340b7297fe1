//! Where a Cooley–Tukey network keeps its values between stages.
//!
//! The three forms have the same butterflies and twiddles. They differ in the rows that each
//! butterfly reads and writes. The rows here are those of decimation in time; decimation in
//! frequency exchanges the rows that are read with those that are written.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowOrder {
    /// Each butterfly writes the rows that it reads. The inputs are in digit-reversed order.
    InPlace,
    /// Every stage reads adjacent rows, and writes rows n/radix apart. The inputs are in
    /// digit-reversed order.
    Pease,
    /// Each stage does one step of the digit reversal, so both sides are in natural order.
    Stockham,
}

/// A stage of a transform of `n` points. It completes transforms of `m` points.
#[derive(Clone, Copy)]
pub(super) struct StageShape {
    pub(super) n: usize,
    pub(super) m: usize,
    pub(super) radix: usize,
}

impl RowOrder {
    /// The distance between the rows that one butterfly reads, and between those that it writes.
    pub(super) fn spans(self, StageShape { n, m, radix }: StageShape) -> [usize; 2] {
        match self {
            Self::InPlace => [m / radix, m / radix],
            Self::Pease => [1, n / radix],
            Self::Stockham => [n / m, n / radix],
        }
    }

    /// The power of ω_m in the j-th butterfly from the top.
    pub(super) fn twiddle_power(self, StageShape { n, m, radix }: StageShape, j: usize) -> usize {
        match self {
            Self::InPlace => j % (m / radix),
            Self::Pease | Self::Stockham => j / (n / m),
        }
    }
}

impl StageShape {
    /// The row of a port of the j-th butterfly from the top, if its rows are `span` apart.
    pub(super) fn row(self, span: usize, j: usize, port: usize) -> usize {
        (j / span * self.radix + port) * span + j % span
    }

    /// The inverse of [`row`](Self::row): the butterfly and the port that are on a row.
    pub(super) fn butterfly_and_port(self, span: usize, row: usize) -> (usize, usize) {
        (row / (span * self.radix) * span + row % span, row / span % self.radix)
    }
}
