//! Floating point: four doubles to a pack, or eight singles.

use fearless_simd::{f32x8, f64x4, prelude::*, u64x4};
use num_complex::Complex64;

use super::complex::{Doubles, ORDER, Parts};
use super::{Alu, Isa, MOST_LANES, Shuffle};
use crate::sim::simd::ends::PACKS;
use crate::sim::simd::settings::Setting;

pub(in crate::sim::simd) type Double = Float<f64x4<Isa>>;
pub(in crate::sim::simd) type Single = Float<f32x8<Isa>>;

/// What the two precisions do differently.
pub(in crate::sim::simd) trait Precision:
    SimdFloat<Isa, Element: Into<f64>> + Shuffle + Send + Sync + 'static
{
    fn nearest(part: f64) -> Self::Element;

    fn from_samples(isa: Isa, samples: &[Complex64]) -> Parts<Self>;

    fn to_samples(pack: Parts<Self>, samples: &mut [Complex64]);

    fn may_have_negative_zero(_: Parts<Self>) -> bool {
        true
    }
}

impl Precision for f64x4<Isa> {
    fn nearest(part: f64) -> f64 {
        part
    }

    #[inline(always)]
    fn from_samples(isa: Isa, samples: &[Complex64]) -> Doubles {
        Doubles::load(isa, samples)
    }

    #[inline(always)]
    fn to_samples(pack: Doubles, samples: &mut [Complex64]) {
        pack.store(samples);
    }

    #[inline(always)]
    fn may_have_negative_zero(pack: Doubles) -> bool {
        let (re, im): (u64x4<Isa>, u64x4<Isa>) = (pack.re.bitcast(), pack.im.bitcast());
        (re.simd_eq(1 << 63) | im.simd_eq(1 << 63)).any_true()
    }
}

impl Precision for f32x8<Isa> {
    fn nearest(part: f64) -> f32 {
        part as f32
    }

    #[inline(always)]
    fn from_samples(isa: Isa, samples: &[Complex64]) -> Parts<Self> {
        let (low, high) = (Doubles::load(isa, samples), Doubles::load(isa, &samples[4..]));
        Parts { re: low.re.narrow(high.re), im: low.im.narrow(high.im) }
    }

    #[inline(always)]
    fn to_samples(pack: Parts<Self>, samples: &mut [Complex64]) {
        let (re, im) = (pack.re.widen(), pack.im.widen());
        Doubles { re: re.0, im: im.0 }.store(samples);
        Doubles { re: re.1, im: im.1 }.store(&mut samples[4..]);
    }
}

#[derive(Clone, Copy)]
pub(in crate::sim::simd) struct Float<T> {
    isa: Isa,
    /// The sum of the inputs, which is not finite if one of them is not. If it merely overflows, the
    /// interpreter runs a vector that it need not have.
    total: T,
}

impl<T: Precision> Float<T> {
    pub(in crate::sim::simd) fn new(isa: Isa) -> Self {
        Self { isa, total: T::from_samples(isa, &[Complex64::ZERO; MOST_LANES]).re }
    }
}

impl<T: Precision> Alu for Float<T> {
    type Sample = Complex64;
    type Pack = Parts<T>;
    type Setting = Parts<T>;
    type Bounded = Self;

    const LANES: usize = T::LEN;
    const ORDER: [usize; MOST_LANES] = ORDER;
    const FUSES_ENDS: bool = T::LEN == PACKS;

    #[inline(always)]
    fn isa(&self) -> Isa {
        self.isa
    }

    fn setting(&self, factors: &[Complex64; MOST_LANES], _: &Setting) -> Parts<T> {
        T::from_samples(self.isa, factors)
    }

    #[inline(always)]
    fn is_sound(&self) -> bool {
        self.total.is_finite().all_true()
    }

    #[inline(always)]
    fn input(&mut self, samples: &[Complex64]) -> Parts<T> {
        let pack = T::from_samples(self.isa, samples);
        self.total += pack.re + pack.im;
        pack
    }

    /// Multiplying a finite value by 1 or i changes at most the sign of a zero. That sign is lost in
    /// a sum with a, unless a is −0.
    #[inline(always)]
    fn first_four(&mut self, [a, b, c, d]: [&[Complex64]; 4]) -> Option<[Parts<T>; 4]> {
        let (a, b) = (T::from_samples(self.isa, a), T::from_samples(self.isa, b));
        let (c, d) = (T::from_samples(self.isa, c), T::from_samples(self.isa, d));
        if T::may_have_negative_zero(a) {
            return None;
        }
        let (a, b, c, d) = (a.plus(b), a.minus(b), c.plus(d), c.minus(d));
        let sum = a.plus(c);
        let all = sum.plus(d);
        self.total += all.re + all.im;
        let plus_i = Parts { re: b.re - d.im, im: b.im + d.re };
        let minus_i = Parts { re: b.re + d.im, im: b.im - d.re };
        Some([sum, plus_i, a.minus(c), minus_i])
    }

    #[inline(always)]
    fn output(&mut self, pack: Parts<T>, samples: &mut [Complex64]) {
        T::to_samples(pack, samples);
    }

    #[inline(always)]
    fn zero(&self) -> Parts<T> {
        T::from_samples(self.isa, &[Complex64::ZERO; MOST_LANES])
    }

    #[inline(always)]
    fn constant(&self, factor: &Parts<T>) -> Parts<T> {
        *factor
    }

    #[inline(always)]
    fn add(&mut self, u: Parts<T>, v: Parts<T>, _: &Parts<T>) -> Parts<T> {
        u.plus(v)
    }

    #[inline(always)]
    fn subtract(&mut self, u: Parts<T>, v: Parts<T>, _: &Parts<T>) -> Parts<T> {
        u.minus(v)
    }

    #[inline(always)]
    fn multiply(&mut self, u: Parts<T>, factor: &Parts<T>) -> Parts<T> {
        u.times(*factor)
    }

    #[inline(always)]
    fn product(&mut self, u: Parts<T>, v: Parts<T>, _: &Parts<T>) -> Parts<T> {
        u.times(v)
    }

    fn get(pack: &Parts<T>, lane: usize) -> Complex64 {
        let at = ORDER[lane];
        Complex64::new(pack.re.as_slice()[at].into(), pack.im.as_slice()[at].into())
    }

    fn set(pack: &mut Parts<T>, lane: usize, value: Complex64) {
        pack.re.as_mut_slice()[ORDER[lane]] = T::nearest(value.re);
        pack.im.as_mut_slice()[ORDER[lane]] = T::nearest(value.im);
    }
}
