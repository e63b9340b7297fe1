//! What happens to each result of the kernel before it goes on, and to a vector at the ports.

use fearless_simd::{Simd, f64x8, mask64x8, prelude::*};

use super::grid::{FixedPorts, Grid};
use super::layout::{Interleaved, Pack, Sweep};
use crate::arith::fixed::Rounding;

/// By default, nothing.
pub(super) trait Settle<S: Simd> {
    #[inline(always)]
    fn product(&mut self, x: f64x8<S>, _: &Sweep, _level: usize) -> f64x8<S> {
        x
    }

    #[inline(always)]
    fn sum(&mut self, x: f64x8<S>, _: &Sweep, _level: usize) -> f64x8<S> {
        x
    }
}

/// Floating point.
pub(super) struct AsItIs;

impl<S: Simd> Settle<S> for AsItIs {}

/// Fixed point as it is by default: words grow, so only products round, and they round to even.
pub(super) struct EvenProducts;

impl<S: Simd> Settle<S> for EvenProducts {
    #[inline(always)]
    fn product(&mut self, x: f64x8<S>, sweep: &Sweep, level: usize) -> f64x8<S> {
        to_even(x, &sweep.grids[level].product)
    }
}

/// Any fixed point: each result is rounded to its word, and watched for leaving the word's range.
#[derive(Clone, Copy)]
pub(super) struct OntoGrid<S: Simd> {
    to_even: mask64x8<S>,
    /// Otherwise this is added, and the fraction dropped.
    bias: f64,
    excess: f64x8<S>,
}

impl<S: Simd> OntoGrid<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, rounding: Rounding) -> Self {
        let to_even = mask64x8::splat(simd, rounding == Rounding::Even);
        Self {
            to_even,
            bias: if rounding == Rounding::Up { 0.5 } else { 0.0 },
            excess: f64x8::splat(simd, 0.0),
        }
    }

    #[inline(always)]
    pub(super) fn overflowed(&self) -> bool {
        self.excess.to_array().iter().any(|&excess| excess > 0.0)
    }

    #[inline(always)]
    fn round(&mut self, x: f64x8<S>, grid: &Grid) -> f64x8<S> {
        let steps = x * grid.per_step;
        let steps = self.to_even.select(steps.round_ties_even(), (steps + self.bias).floor());
        self.excess = self.excess.max((steps + 0.5).abs() - grid.reach);
        steps * grid.step
    }
}

impl<S: Simd> Settle<S> for OntoGrid<S> {
    #[inline(always)]
    fn product(&mut self, x: f64x8<S>, sweep: &Sweep, level: usize) -> f64x8<S> {
        self.round(x, &sweep.grids[level].product)
    }

    #[inline(always)]
    fn sum(&mut self, x: f64x8<S>, sweep: &Sweep, level: usize) -> f64x8<S> {
        self.round(x, &sweep.grids[level].sum)
    }
}

/// Whether no part is infinite or NaN. A sum that overflows says no as well, which is harmless.
#[inline(always)]
pub(super) fn all_finite<S: Simd>(simd: S, values: &[Interleaved]) -> bool {
    let mut sums = [f64x8::splat(simd, 0.0); 4];
    for parts in values.as_flattened().as_chunks::<4>().0 {
        for k in 0..4 {
            sums[k] += f64x8::load_array_ref(simd, &parts[k]);
        }
    }
    (sums[0] + sums[1] + sums[2] + sums[3]).reduce_sum().is_finite()
}

/// Rounds the inputs to their format, into packs. False if one is out of range, or too close to tell.
#[inline(always)]
pub(super) fn round_inputs<S: Simd>(
    simd: S,
    ports: &FixedPorts,
    input: &[Interleaved],
    packs: &mut [Pack],
) -> bool {
    let grid = &ports.input;
    let (lowest, too_high) = (-(grid.reach + 0.5) * grid.step, grid.reach * grid.step);
    let mut in_range = mask64x8::splat(simd, true);
    for ([low, high], pack) in input.iter().zip(packs) {
        let (re, im) =
            f64x8::load_array_ref(simd, low).deinterleave(f64x8::load_array_ref(simd, high));
        in_range &=
            re.simd_ge(lowest) & re.simd_lt(too_high) & im.simd_ge(lowest) & im.simd_lt(too_high);
        *pack = Pack { re: to_even(re, grid).to_array(), im: to_even(im, grid).to_array() };
    }
    in_range.all_true()
}

/// Never gives −0. Beside the large number a double's last bit is one step, so the sum rounds.
#[inline(always)]
fn to_even<S: Simd>(x: f64x8<S>, grid: &Grid) -> f64x8<S> {
    let large = grid.step * (3u64 << 51) as f64;
    (x + large) - large
}

/// Rounds and scales the results to the output format. False if one is out of range.
#[inline(always)]
pub(super) fn round_outputs<S: Simd>(
    simd: S,
    ports: &FixedPorts,
    output: &mut [Interleaved],
) -> bool {
    let mut grid = OntoGrid::new(simd, ports.rounding);
    for part in output.as_flattened_mut() {
        // Adding 0 turns −0, which no integer is, into 0.
        (grid.round(f64x8::load_array_ref(simd, part), &ports.output) * ports.scale + 0.0)
            .store_array(part);
    }
    !grid.overflowed()
}
