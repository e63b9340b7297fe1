//! Complex numbers in lanes, with their real and their imaginary parts apart.

use fearless_simd::{f64x4, prelude::*};
use num_complex::Complex64;

use super::{Isa, MOST_LANES, Shuffle};

/// Where each lane lies in a register. In this order, parting real from imaginary moves nothing
/// between the register's halves, which is slow.
pub(super) const ORDER: [usize; MOST_LANES] = [0, 2, 1, 3, 4, 6, 5, 7];

/// It fills one line of the cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(in crate::sim::simd) struct Parts<T> {
    pub(super) re: T,
    pub(super) im: T,
}

impl<T: SimdFloat<Isa>> Parts<T> {
    #[inline(always)]
    pub(super) fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub(super) fn minus(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub(super) fn times(self, t: Self) -> Self {
        Self { re: self.re * t.re - self.im * t.im, im: self.re * t.im + self.im * t.re }
    }
}

impl<T: Shuffle> Shuffle for Parts<T> {
    #[inline(always)]
    fn halves(self, other: Self) -> (Self, Self) {
        let (re, im) = (self.re.halves(other.re), self.im.halves(other.im));
        (Self { re: re.0, im: im.0 }, Self { re: re.1, im: im.1 })
    }

    #[inline(always)]
    fn zip(self, other: Self) -> (Self, Self) {
        let (re, im) = (self.re.zip(other.re), self.im.zip(other.im));
        (Self { re: re.0, im: im.0 }, Self { re: re.1, im: im.1 })
    }
}

pub(in crate::sim::simd) type Doubles = Parts<f64x4<Isa>>;

impl Doubles {
    /// The first four samples.
    #[inline(always)]
    pub(super) fn load(isa: Isa, samples: &[Complex64]) -> Self {
        let parts: &[f64] = bytemuck::cast_slice(samples);
        let (re, im) =
            f64x4::from_slice(isa, &parts[..4]).zip(f64x4::from_slice(isa, &parts[4..8]));
        Self { re, im }
    }

    #[inline(always)]
    pub(super) fn store(self, samples: &mut [Complex64]) {
        let (low, high) = self.re.zip(self.im);
        let parts: &mut [f64] = bytemuck::cast_slice_mut(samples);
        low.store_slice(&mut parts[..4]);
        high.store_slice(&mut parts[4..8]);
    }
}
