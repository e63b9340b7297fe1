//! Cooley–Tukey for any factorisation, along one axis of a row-major array.
//!
//! These are the loops of `radix2.rs`, with m growing by each factor in turn rather than by 2.

use super::row_order::{RowOrder, StageShape};
use super::rows::{rewire, row};
use super::{bluestein, rader};
use crate::circuit::{Builder, Constant, Row, Sign, Twiddle, Wire};
use crate::{limits, primes};

/// From this prime on, Bluestein's chirp takes fewer units than a butterfly does.
const FIRST_CHIRP_PRIME: usize = 29;

/// What becomes of a prime factor, if not one butterfly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Primes {
    BluesteinIfLarge,
    RaderIfLarge,
    /// Whenever it is odd.
    Rader,
}

/// One axis of a transform, and how to split it.
#[derive(Clone)]
pub(super) struct Axis {
    /// The radix of each stage, from the first.
    pub(super) factors: Vec<usize>,
    /// Whether the user chose them, and so wants butterflies wherever there can be.
    pub(super) chosen: bool,
    /// Rows from one point of this axis to the next.
    pub(super) stride: usize,
    pub(super) sign: Sign,
    pub(super) in_frequency: bool,
    /// Whether the twist by ψ^j is merged into the twiddles.
    pub(super) negacyclic: bool,
    pub(super) primes: Primes,
    /// Whether a stage whose twiddles are all 1 does without multipliers.
    pub(super) omits_ones: bool,
    pub(super) row_order: RowOrder,
}

impl Axis {
    /// An axis of `n` adjacent rows, split into its prime factors.
    pub(super) fn new(n: usize, sign: Sign, in_frequency: bool) -> Self {
        Self {
            factors: prime_factors(n),
            chosen: false,
            stride: 1,
            sign,
            in_frequency,
            negacyclic: false,
            primes: Primes::BluesteinIfLarge,
            omits_ones: false,
            row_order: RowOrder::InPlace,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.factors.iter().product()
    }

    /// Where a row lies along it.
    pub(super) fn coordinate(&self, row: usize) -> usize {
        row / self.stride % self.len()
    }

    /// The row that lies elsewhere along it, and in the same place along the other axes.
    pub(super) fn moved_to(&self, row: usize, coordinate: usize) -> usize {
        row - self.coordinate(row) * self.stride + coordinate * self.stride
    }

    /// The point found at a position on the scrambled side: the inputs when decimating in time,
    /// the outputs when decimating in frequency. Stockham's form has no such side.
    pub(super) fn reverse_digits(&self, mut position: usize) -> usize {
        if self.row_order == RowOrder::Stockham {
            return position;
        }
        self.innermost_first().iter().fold(0, |index, &(radix, _)| {
            let digit = position % radix;
            position /= radix;
            index * radix + digit
        })
    }

    pub(super) fn uses_chirp(&self, radix: usize) -> bool {
        self.is_large(radix) && !self.uses_rader(radix)
    }

    fn uses_rader(&self, radix: usize) -> bool {
        let is_wanted = match self.primes {
            Primes::BluesteinIfLarge => false,
            Primes::RaderIfLarge => self.is_large(radix),
            Primes::Rader => radix > 2,
        };
        is_wanted && primes::is_prime(radix as u64)
    }

    fn is_large(&self, radix: usize) -> bool {
        radix > limits::RADIX as usize || (radix >= FIRST_CHIRP_PRIME && !self.chosen)
    }

    /// About how many nodes it takes for each row.
    pub(super) fn nodes_per_row(&self) -> f64 {
        let nodes = |&radix: &usize| match self.uses_chirp(radix) {
            _ if self.uses_rader(radix) => {
                3.0 * rader::inner_axis(radix, true).nodes_per_row() + 4.0
            }
            true => bluestein::nodes(radix) / radix as f64,
            false => radix as f64 / 4.0,
        };
        self.factors.iter().map(nodes).sum()
    }

    pub(super) fn build(&self, builder: &mut Builder, rows: &mut [Wire]) {
        let mut stages = self.innermost_first();
        if self.in_frequency {
            stages.reverse();
        }
        for (radix, m) in stages {
            let shape = StageShape { n: self.len(), m, radix };
            let [mut read, mut written] = self.row_order.spans(shape);
            if self.in_frequency {
                (read, written) = (written, read);
            }
            let butterfly_on = |row: usize| shape.butterfly_and_port(written, self.coordinate(row));
            if read != written {
                rows.copy_from_slice(&rewire(rows, |row| {
                    let (j, port) = butterfly_on(row);
                    self.moved_to(row, shape.row(read, j, port))
                }));
            }
            let step = written * self.stride;
            let groups =
                (0..rows.len()).filter(|top| top % (radix * step) < step).map(|top| Group {
                    rows: (0..radix).map(|port| top + port * step).collect(),
                    twiddle: self
                        .twiddle(m, self.row_order.twiddle_power(shape, butterfly_on(top).0)),
                });
            if self.uses_chirp(radix) {
                self.chirp_stages(builder, rows, radix, &groups.collect::<Vec<Group>>());
            } else if self.uses_rader(radix) {
                self.rader_stages(builder, rows, &groups.collect::<Vec<Group>>());
            } else {
                builder.next_stage();
                groups.for_each(|group| self.butterfly(builder, rows, &group));
            }
        }
    }

    /// Each radix with the size m of the transforms that it completes.
    fn innermost_first(&self) -> Vec<(usize, usize)> {
        let mut factors = self.factors.clone();
        if self.in_frequency {
            factors.reverse();
        }
        let sizes = factors.into_iter().scan(1, |m, radix| {
            *m *= radix;
            Some((radix, *m))
        });
        sizes.collect()
    }

    /// The order and the power of the twiddle at point j of a transform of size m.
    fn twiddle(&self, m: usize, j: usize) -> (usize, usize) {
        if self.negacyclic { (2 * m, 2 * j + 1) } else { (m, j) }
    }

    fn butterfly(&self, builder: &mut Builder, rows: &mut [Wire], group: &Group) {
        let twiddle = self.sign.root(group.twiddle.0, group.twiddle.1);
        let twiddle = match self.in_frequency {
            _ if self.omits_ones && group.twiddle.0 == group.rows.len() => Twiddle::None,
            true => Twiddle::After(twiddle),
            false => Twiddle::Before(twiddle),
        };
        let on: Vec<Row> = group.rows.iter().map(|&index| row(index)).collect();
        let mut wires: Vec<Wire> = group.rows.iter().map(|&index| rows[index]).collect();
        builder.radix_butterfly(&on, &mut wires, self.sign, twiddle);
        group.rows.iter().zip(wires).for_each(|(&index, wire)| rows[index] = wire);
    }

    /// Does the work of a stage of butterflies, with their twiddles in a stage of their own.
    fn rader_stages(&self, builder: &mut Builder, rows: &mut [Wire], groups: &[Group]) {
        let twiddle = |builder: &mut Builder, rows: &mut [Wire]| {
            if groups.iter().any(|group| group.twiddle.1 > 0) {
                builder.next_stage();
            }
            for Group { rows: group, twiddle: (order, power) } in groups {
                for (port, &index) in group.iter().enumerate().filter(|(port, _)| port * power > 0)
                {
                    rows[index] = builder.multiply(
                        row(index),
                        rows[index],
                        self.sign.root(*order, port * power),
                    );
                }
            }
        };
        if !self.in_frequency {
            twiddle(builder, rows);
        }
        rader::build(
            builder,
            rows,
            &groups.iter().map(|group| &group.rows[..]).collect::<Vec<_>>(),
            self.sign,
        );
        if self.in_frequency {
            twiddle(builder, rows);
        }
    }

    /// Does the work of a stage of butterflies, with their twiddles merged into the chirps.
    fn chirp_stages(
        &self,
        builder: &mut Builder,
        rows: &mut [Wire],
        radix: usize,
        groups: &[Group],
    ) {
        let twiddled = |group: usize, port: usize, exponent: i64, on_this_side: bool| -> Constant {
            let (order, power) = if on_this_side { groups[group].twiddle } else { (radix, 0) };
            let chirp = exponent.rem_euclid(radix as i64) as usize * (order / radix);
            self.sign.root(order, chirp + port * power)
        };
        let chirps = bluestein::Chirps {
            before: &|group, port, exponent| twiddled(group, port, exponent, !self.in_frequency),
            filter: &|exponent| twiddled(0, 0, exponent, false),
            after: &|group, port, exponent| twiddled(group, port, exponent, self.in_frequency),
        };
        let groups: Vec<&[usize]> = groups.iter().map(|group| &group.rows[..]).collect();
        bluestein::build(builder, rows, &groups, &chirps);
    }
}

/// The rows of one butterfly, and the order and power of its twiddle.
struct Group {
    rows: Vec<usize>,
    twiddle: (usize, usize),
}

pub(super) fn prime_factors(n: usize) -> Vec<usize> {
    primes::factors(n as u64).into_iter().map(|prime| prime as usize).collect()
}
