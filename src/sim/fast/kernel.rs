//! The one SIMD kernel, for every instruction set.
//!
//! It uses no fused multiply-add, which would round differently from the plain way. Everything is
//! inlined into a call of `vectorize`, which is what switches the instruction set on.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::blocks::Form;
use super::layout::{Interleaved, LANES, Load, Pack, REVERSED, Sweep};
use super::settle::Settle;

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

/// The memory of one vector's run.
pub(super) struct Memory<'a> {
    /// Empty if the inputs are in `packs` already.
    pub(super) input: &'a [Interleaved],
    pub(super) twiddles: &'a [Pack],
    pub(super) packs: &'a mut [Pack],
    pub(super) output: &'a mut [Interleaved],
}

pub(super) fn sweep<S: Simd, R: Settle<S>>(simd: S, sweep: &Sweep, memory: Memory, settle: R) -> R {
    match sweep.depth {
        0 => simd.vectorize(
            #[inline(always)]
            || groups::<S, R, 1, 1>(simd, sweep, memory, settle),
        ),
        1 => simd.vectorize(
            #[inline(always)]
            || groups::<S, R, 2, 1>(simd, sweep, memory, settle),
        ),
        2 => simd.vectorize(
            #[inline(always)]
            || groups::<S, R, 4, 4>(simd, sweep, memory, settle),
        ),
        _ => simd.vectorize(
            #[inline(always)]
            || groups::<S, R, 8, 12>(simd, sweep, memory, settle),
        ),
    }
}

/// Runs each group of eight blocks, of `WIDTH` wires and `CELLS` cells, in registers.
#[inline(always)]
fn groups<S: Simd, R: Settle<S>, const WIDTH: usize, const CELLS: usize>(
    simd: S,
    sweep: &Sweep,
    memory: Memory,
    mut state: R,
) -> R {
    let settle = &mut state;
    let Memory { input, twiddles, packs, output } = memory;
    let sources = sweep.packs.as_chunks::<WIDTH>().0;
    let targets = sweep.outputs.as_ref().map_or(sources, |outputs| outputs.as_chunks().0);
    let (load, form, to_output) = (sweep.load, sweep.form, sweep.outputs.is_some());

    for ((from, to), cells) in
        sources.iter().zip(targets).zip(sweep.twiddles.as_chunks::<CELLS>().0)
    {
        let mut x = [Lanes::load(simd, &Pack::default()); WIDTH];
        if load == Load::Inputs && !input.is_empty() {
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
    state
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
