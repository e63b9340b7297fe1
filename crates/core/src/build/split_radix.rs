//! Split radix: the even points by a transform of half the size, the odd by two of a quarter.
//!
//! The quarter turn between the two odd transforms is free, so their twiddles wait a stage, and are
//! then applied once. That takes 4n·lg n − 6n + 8 real operations, which is Yavne's count.

use super::mixed_radix::Axis;
use super::radix2::stage;
use super::rows::row;
use crate::circuit::{Builder, Twiddle, Wire};

/// Along one axis: natural order in, bit-reversed order out.
pub(super) fn build(builder: &mut Builder, rows: &mut [Wire], axis: &Axis) {
    let Axis { stride, sign, .. } = *axis;
    // For each block of m points: whether it holds differences that have yet to get their twiddles.
    let mut is_odd = vec![false];
    for m in (1..=axis.len().ilog2()).rev().map(|s| 1 << s) {
        let is_waiting = |block: usize| is_odd[block % is_odd.len()];
        stage(builder, rows, m * stride, |block, _| match is_waiting(block) {
            true => Twiddle::Before(sign.root(4, 1)),
            false => Twiddle::None,
        });
        if m > 2 && is_odd.contains(&true) {
            builder.next_stage();
            for (index, wire) in rows.iter_mut().enumerate() {
                let (point, half) = (index / stride % m, m / 2);
                let power = point % half * if point < half { 1 } else { 3 };
                if is_waiting(index / stride / m) && power > 0 {
                    *wire = builder.multiply(row(index), *wire, sign.root(2 * m, power));
                }
            }
        }
        is_odd = is_odd.iter().flat_map(|&was_odd| [false, !was_odd]).collect();
    }
}
