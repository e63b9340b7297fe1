//! A radix-2 FFT on integers, written from docs/hardware.md with nothing of the library's.

use std::cmp::Ordering;
use std::f64::consts::TAU;

/// A sample's real and imaginary word.
pub type Pair = [i128; 2];

#[derive(Debug, Clone)]
pub struct Model {
    pub width: u32,
    pub twiddle: u32,
    pub guard: u32,
    pub scale: &'static str,
    pub round: &'static str,
    pub overflow: &'static str,
    pub in_frequency: bool,
}

impl Model {
    /// The outputs, and the units that overflowed, in order.
    pub fn transform(&self, input: &[Pair]) -> (Vec<Pair>, Vec<String>) {
        let (n, stages) = (input.len(), input.len().ilog2());
        let reversed = |k: usize| k.reverse_bits() >> (usize::BITS - stages);
        let [first, last]: [&dyn Fn(usize) -> usize; 2] =
            if self.in_frequency { [&|k| k, &reversed] } else { [&reversed, &|k| k] };
        let rows = (0..n).map(|r| (input[first(r)].map(|x| x << self.guard), String::new()));
        let mut run = Run { model: self, rows: rows.collect(), overflowed: Vec::new() };

        for stage in 1..=stages {
            let m = if self.in_frequency { n >> (stage - 1) } else { 1 << stage };
            for top in (0..n).filter(|top| top % m < m / 2) {
                let (bottom, angle) = (top + m / 2, TAU * (top % m) as f64 / m as f64);
                if !self.in_frequency {
                    run.multiply(stage, bottom, angle);
                }
                run.add_and_subtract(stage, top, bottom);
                if self.in_frequency {
                    run.multiply(stage, bottom, angle);
                }
            }
        }
        let mut output = |k: usize| {
            let (value, unit) = run.rows[last(k)].clone();
            run.drive(last(k), unit, value, self.guard, self.width)
        };
        ((0..n).map(&mut output).collect(), run.overflowed)
    }

    fn divide(&self, x: i128, by: i128) -> i128 {
        let (floor, rest) = (x.div_euclid(by), x.rem_euclid(by));
        match (self.round, (2 * rest).cmp(&by)) {
            ("trunc", _) | (_, Ordering::Less) => floor,
            ("even", Ordering::Equal) if floor % 2 == 0 => floor,
            _ => floor + 1,
        }
    }

    fn confine(&self, x: i128, width: u32) -> i128 {
        let limit = 2i128.pow(width - 1);
        match (self.scale, self.overflow) {
            ("grow", _) => x,
            (_, "wrap") => (x + limit).rem_euclid(2 * limit) - limit,
            _ => x.clamp(-limit, limit - 1),
        }
    }
}

struct Run<'a> {
    model: &'a Model,
    /// Each row's value, and the unit that drove it.
    rows: Vec<(Pair, String)>,
    overflowed: Vec<String>,
}

impl Run<'_> {
    fn drive(&mut self, row: usize, unit: String, exact: Pair, dropped: u32, width: u32) -> Pair {
        let rounded = exact.map(|x| self.model.divide(x, 2i128.pow(dropped)));
        let kept = rounded.map(|x| self.model.confine(x, width));
        if kept != rounded {
            self.overflowed.push(unit.clone());
        }
        self.rows[row] = (kept, unit);
        kept
    }

    fn multiply(&mut self, stage: u32, row: usize, angle: f64) {
        let Model { width, twiddle, guard, .. } = *self.model;
        let one = 2f64.powi(twiddle as i32 - 2);
        let [c, d] = [angle.cos(), angle.sin()].map(|x| (x * one).round() as i128);
        let [a, b] = self.rows[row].0;
        let exact = [a * c - b * d, a * d + b * c];
        self.drive(row, format!("s{stage}.mul{row}"), exact, twiddle - 2, width + guard + 1);
    }

    fn add_and_subtract(&mut self, stage: u32, top: usize, bottom: usize) {
        let ([a, b], [c, d]) = (self.rows[top].0, self.rows[bottom].0);
        let (halving, width) = (self.model.scale == "half", self.model.width + self.model.guard);
        for (row, exact) in [(top, [a + c, b + d]), (bottom, [a - c, b - d])] {
            self.drive(row, format!("s{stage}.add{row}"), exact, halving.into(), width);
        }
    }
}
