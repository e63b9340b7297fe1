//! Karatsuba's product of polynomials: three half-size products in place of four.

use crate::circuit::{Builder, Row, Stage, Wire};

/// About how many nodes polynomials of `m` and of `n` coefficients take.
pub(super) fn nodes(m: usize, n: usize) -> f64 {
    7.0 * m.max(n) as f64 * (m.min(n) as f64).powf(1.5f64.log2())
}

/// Leaves the builder at the last stage that it used.
pub(super) fn convolve(builder: &mut Builder, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    let signals = |wires: &[Wire]| -> Vec<Signal> { wires.iter().map(|&wire| (wire, 0)).collect() };
    let mut placer = Placer { builder, rows_used: vec![0] };
    let product = placer.multiply(&signals(a), &signals(b));
    placer.builder.set_stage(Stage(placer.rows_used.len() as u32 - 1));
    product.into_iter().map(|(wire, _)| wire).collect()
}

/// A wire, and the stage that drives it.
type Signal = (Wire, usize);

/// One of the builder's nodes with two operands.
type Operation = fn(&mut Builder, Row, Wire, Wire) -> Wire;

/// The recursion has no natural grid, so each node takes the earliest stage and its next free row.
struct Placer<'a> {
    builder: &'a mut Builder,
    rows_used: Vec<u32>,
}

impl Placer<'_> {
    fn multiply(&mut self, a: &[Signal], b: &[Signal]) -> Vec<Signal> {
        if a.len() < b.len() {
            return self.multiply(b, a);
        }
        if let [single] = *b {
            return a.iter().map(|&term| self.place(Builder::product, term, single)).collect();
        }
        let half = a.len().div_ceil(2);
        let (a_low, a_high) = a.split_at(half);
        if b.len() <= half {
            let (low, high) = (self.multiply(a_low, b), self.multiply(a_high, b));
            return self.combine(Builder::add, low, half, &high);
        }
        let (b_low, b_high) = b.split_at(half);
        let low = self.multiply(a_low, b_low);
        let a_sum = self.combine(Builder::add, a_low.to_vec(), 0, a_high);
        let b_sum = self.combine(Builder::add, b_low.to_vec(), 0, b_high);
        let middle = self.multiply(&a_sum, &b_sum);
        let high = self.multiply(a_high, b_high);

        // The terms of the middle product past the end of the result cancel, and are left out.
        let kept = middle.len().min(a.len() + b.len() - 1 - half);
        let middle = self.combine(Builder::subtract, middle[..kept].to_vec(), 0, &low[..kept]);
        let middle = self.combine(Builder::subtract, middle, 0, &high);
        let result = self.combine(Builder::add, low, half, &middle);
        self.combine(Builder::add, result, 2 * half, &high)
    }

    /// p ± x^shift·q. Terms of q past the end of p are appended as they are.
    fn combine(
        &mut self,
        operation: Operation,
        mut p: Vec<Signal>,
        shift: usize,
        q: &[Signal],
    ) -> Vec<Signal> {
        for (k, &term) in (shift..).zip(q) {
            match p.get_mut(k) {
                Some(sum) => *sum = self.place(operation, *sum, term),
                None => p.push(term),
            }
        }
        p
    }

    fn place(&mut self, operation: Operation, u: Signal, v: Signal) -> Signal {
        let stage = u.1.max(v.1) + 1;
        if stage == self.rows_used.len() {
            self.rows_used.push(0);
        }
        self.rows_used[stage] += 1;
        self.builder.set_stage(Stage(stage as u32));
        (operation(self.builder, Row(self.rows_used[stage] - 1), u.0, v.0), stage)
    }
}
