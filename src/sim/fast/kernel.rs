//! The one SIMD kernel, for every instruction set.
//!
//! It uses no fused multiply-add, which would round differently from the plain way. Everything is
//! inlined into the caller, where `fearless_simd` has switched the instruction set on.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::blocks::Form;
use super::grid::{FixedPorts, Grid};
use super::layout::{LANES, Load, Pack, REVERSED, Sweep};
use crate::arith::fixed::Rounding;

/// Eight values as they lie in a vector: re, im, re, im, …
pub(super) type Interleaved = [[f64; LANES]; 2];

/// Repeats a body for each index below `$len`, at most 8. A loop might not be unrolled, and then
/// the block's wires would live in memory rather than in registers.
macro_rules! unrolled {
    ($index:ident < $len:expr, $body:block) => {
        unrolled!($index < $len, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident < $len:expr, $body:block, $($value:literal)*) => {
        $(if $value < $len { let $index: usize = $value % $len; $body })*
    };
}

#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    re: f64x8<S>,
    im: f64x8<S>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn load(simd: S, pack: &Pack) -> Self {
        Self {
            re: f64x8::load_array_ref(simd, &pack.re),
            im: f64x8::load_array_ref(simd, &pack.im),
        }
    }

    #[inline(always)]
    fn times(self, t: Self) -> Self {
        Self { re: self.re * t.re - self.im * t.im, im: self.re * t.im + self.im * t.re }
    }
}

/// What happens to each result before it goes on.
pub(super) trait Settle<S: Simd> {
    fn product(&mut self, x: f64x8<S>, sweep: &Sweep, level: usize) -> f64x8<S>;

    fn sum(&mut self, x: f64x8<S>, sweep: &Sweep, level: usize) -> f64x8<S>;
}

/// Floating point: nothing.
pub(super) struct AsItIs;

impl<S: Simd> Settle<S> for AsItIs {
    #[inline(always)]
    fn product(&mut self, x: f64x8<S>, _: &Sweep, _: usize) -> f64x8<S> {
        x
    }

    #[inline(always)]
    fn sum(&mut self, x: f64x8<S>, _: &Sweep, _: usize) -> f64x8<S> {
        x
    }
}

/// Fixed point: it is rounded to its word, and if `checks`, watched for leaving the word's range.
pub(super) struct OntoGrid<S: Simd> {
    rounding: Rounding,
    checks: bool,
    excess: f64x8<S>,
}

impl<S: Simd> OntoGrid<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, rounding: Rounding, checks: bool) -> Self {
        Self { rounding, checks, excess: f64x8::splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(super) fn overflowed(&self) -> bool {
        self.excess.to_array().iter().any(|&excess| excess > 0.0)
    }

    #[inline(always)]
    fn round(&mut self, x: f64x8<S>, grid: &Grid) -> f64x8<S> {
        let steps = x * grid.per_step;
        let steps = match self.rounding {
            Rounding::Even => steps.round_ties_even(),
            Rounding::Up => (steps + 0.5).floor(),
            Rounding::Truncate => steps.floor(),
        };
        if self.checks {
            self.excess = self.excess.max((steps + 0.5).abs() - grid.reach);
        }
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
        if self.checks { self.round(x, &sweep.grids[level].sum) } else { x }
    }
}

/// Whether no part is infinite or NaN. A sum that overflows says no as well, which is harmless.
#[inline(always)]
pub(super) fn all_finite<S: Simd>(simd: S, input: &[Interleaved]) -> bool {
    let mut sums = [f64x8::splat(simd, 0.0); 4];
    for parts in input.as_flattened().as_chunks::<4>().0 {
        unrolled!(k < 4, { sums[k] += f64x8::load_array_ref(simd, &parts[k]) }, 0 1 2 3);
    }
    (sums[0] + sums[1] + sums[2] + sums[3]).to_array().iter().all(|sum| sum.is_finite())
}

/// Rounds the inputs to their format. False if one is out of range, or too close to tell.
#[inline(always)]
pub(super) fn round_inputs<S: Simd>(
    simd: S,
    ports: &FixedPorts,
    input: &[Interleaved],
    rounded: &mut [Interleaved],
) -> bool {
    let mut grid = OntoGrid::new(simd, Rounding::Even, true);
    let mut lowest = f64x8::splat(simd, 0.0);
    for (from, to) in input.as_flattened().iter().zip(rounded.as_flattened_mut()) {
        let x = f64x8::load_array_ref(simd, from);
        lowest = lowest.min(x);
        grid.round(x, &ports.input).store_array(to);
    }
    let limit = (ports.input.reach + 0.5) * ports.input.step;
    !grid.overflowed() && lowest.to_array().iter().all(|&x| x >= -limit)
}

/// Rounds and scales the results to the output format. False if one is out of range.
#[inline(always)]
pub(super) fn round_outputs<S: Simd>(
    simd: S,
    ports: &FixedPorts,
    output: &mut [Interleaved],
) -> bool {
    let mut grid = OntoGrid::new(simd, ports.rounding, true);
    for part in output.as_flattened_mut() {
        // Adding 0 turns −0, which no integer is, into 0.
        (grid.round(f64x8::load_array_ref(simd, part), &ports.output) * ports.scale + 0.0)
            .store_array(part);
    }
    !grid.overflowed()
}

/// The memory of one vector's run.
pub(super) struct Memory<'a> {
    pub(super) input: &'a [Interleaved],
    pub(super) twiddles: &'a [Pack],
    pub(super) packs: &'a mut [Pack],
    pub(super) output: &'a mut [Interleaved],
}

#[inline(always)]
pub(super) fn sweep<S: Simd>(simd: S, sweep: &Sweep, memory: Memory, settle: &mut impl Settle<S>) {
    match sweep.depth {
        0 => groups::<S, 1, 1>(simd, sweep, memory, settle),
        1 => groups::<S, 2, 1>(simd, sweep, memory, settle),
        2 => groups::<S, 4, 4>(simd, sweep, memory, settle),
        _ => groups::<S, 8, 12>(simd, sweep, memory, settle),
    }
}

/// Runs each group of eight blocks, of `WIDTH` wires and `CELLS` cells, in registers.
#[inline(always)]
fn groups<S: Simd, const WIDTH: usize, const CELLS: usize>(
    simd: S,
    sweep: &Sweep,
    memory: Memory,
    settle: &mut impl Settle<S>,
) {
    let Memory { input, twiddles, packs, output } = memory;
    let sources = sweep.packs.as_chunks::<WIDTH>().0;
    let targets = sweep.outputs.as_ref().map_or(sources, |outputs| outputs.as_chunks().0);
    let (load, form, to_output) = (sweep.load, sweep.form, sweep.outputs.is_some());

    for ((from, to), cells) in
        sources.iter().zip(targets).zip(sweep.twiddles.as_chunks::<CELLS>().0)
    {
        let mut x = [Lanes::load(simd, &Pack::default()); WIDTH];
        if load == Load::Inputs {
            unrolled!(p < WIDTH, {
                let [low, high] = &input[from[p] as usize];
                (x[p].re, x[p].im) = f64x8::load_array_ref(simd, low)
                    .deinterleave(f64x8::load_array_ref(simd, high));
            });
        } else {
            unrolled!(p < WIDTH, { x[p] = Lanes::load(simd, &packs[from[p] as usize]) });
            if WIDTH == LANES && load == Load::Transposed {
                x = transpose(x);
            }
        }

        if WIDTH == 1 {
            x[0] =
                multiply(x[0], Lanes::load(simd, &twiddles[cells[0] as usize]), sweep, 0, settle);
        }
        unrolled!(level < 3, {
            unrolled!(k < 4, {
                if 1 << level < WIDTH && k < WIDTH / 2 {
                    // The k-th position whose bit `level` is clear, and its partner.
                    let p = k >> level << (level + 1) | k & ((1 << level) - 1);
                    let (q, twiddle) = (p + (1 << level), &twiddles[cells[level * WIDTH / 2 + k] as usize]);
                    (x[p], x[q]) = butterfly(simd, form, (x[p], x[q]), twiddle, (sweep, level), settle);
                }
            }, 0 1 2 3);
        }, 0 1 2);

        if to_output {
            unrolled!(p < WIDTH, {
                let (low, high) = x[p].re.interleave(x[p].im);
                output[to[p] as usize] = [low.to_array(), high.to_array()];
            });
        } else {
            unrolled!(p < WIDTH, {
                packs[to[p] as usize] = Pack { re: x[p].re.to_array(), im: x[p].im.to_array() }
            });
        }
    }
}

#[inline(always)]
fn butterfly<S: Simd>(
    simd: S,
    form: Form,
    (u, mut v): (Lanes<S>, Lanes<S>),
    twiddle: &Pack,
    (sweep, level): (&Sweep, usize),
    settle: &mut impl Settle<S>,
) -> (Lanes<S>, Lanes<S>) {
    if form == Form::Before {
        v = multiply(v, Lanes::load(simd, twiddle), sweep, level, settle);
    }
    let sum = Lanes {
        re: settle.sum(u.re + v.re, sweep, level),
        im: settle.sum(u.im + v.im, sweep, level),
    };
    let mut difference = Lanes {
        re: settle.sum(u.re - v.re, sweep, level),
        im: settle.sum(u.im - v.im, sweep, level),
    };
    if form == Form::After {
        difference = multiply(difference, Lanes::load(simd, twiddle), sweep, level, settle);
    }
    (sum, difference)
}

#[inline(always)]
fn multiply<S: Simd>(
    x: Lanes<S>,
    t: Lanes<S>,
    sweep: &Sweep,
    level: usize,
    settle: &mut impl Settle<S>,
) -> Lanes<S> {
    let product = x.times(t);
    Lanes {
        re: settle.product(product.re, sweep, level),
        im: settle.product(product.im, sweep, level),
    }
}

/// Lane l of result `REVERSED[p]` is lane p of `x[l]`: three perfect shuffles transpose 8 × 8.
#[inline(always)]
fn transpose<S: Simd, const WIDTH: usize>(mut x: [Lanes<S>; WIDTH]) -> [Lanes<S>; WIDTH] {
    unrolled!(_round < 3, {
        let old = x;
        unrolled!(k < 4, {
            let (upper, lower, [even, odd]) = (old[k % WIDTH], old[(k + 4) % WIDTH], [2 * k % WIDTH, (2 * k + 1) % WIDTH]);
            (x[even].re, x[odd].re) = upper.re.interleave(lower.re);
            (x[even].im, x[odd].im) = upper.im.interleave(lower.im);
        }, 0 1 2 3);
    }, 0 1 2);
    let old = x;
    unrolled!(p < WIDTH, { x[REVERSED[p] % WIDTH] = old[p] });
    x
}
