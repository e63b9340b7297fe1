//! The root mean square and the peak of a vector, or of the difference of two.
//!
//! These loops run on every output of every trial of a campaign. Each has several accumulators,
//! summed in a fixed order, so that it can be vectorised and its result is reproducible.

use std::borrow::Cow;

use fearless_simd::{Level, dispatch};
use num_complex::Complex64;

const ACCUMULATORS: usize = 16;

/// The root mean square of some values, and their largest real or imaginary part.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Magnitude {
    pub(crate) rms: f64,
    pub(crate) peak: f64,
}

impl Magnitude {
    pub(crate) fn of(values: &[Complex64]) -> Self {
        Self::measure(values, values, |a, _| a)
    }

    pub(crate) fn of_difference(a: &[Complex64], b: &[Complex64]) -> Self {
        Self::measure(a, b, |a, b| a - b)
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self { rms: self.rms.max(other.rms), peak: self.peak.max(other.peak) }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { rms: self.rms * factor, peak: self.peak * factor }
    }

    /// With each value times its weight, if there are any.
    pub(crate) fn of_weighted(values: &[Complex64], weights: Option<&[f64]>) -> Self {
        Self::of(&weighted(values, weights))
    }

    pub(crate) fn of_weighted_difference(
        a: &[Complex64],
        b: &[Complex64],
        weights: Option<&[f64]>,
    ) -> Self {
        Self::of_difference(&weighted(a, weights), &weighted(b, weights))
    }

    fn measure(a: &[Complex64], b: &[Complex64], part: impl Fn(f64, f64) -> f64) -> Self {
        let mean = |sum: f64| (sum / a.len() as f64).sqrt();
        let (sum, peak) = dispatch!(Level::new(), _ => sum_and_peak(a, b, &part));
        match peak {
            _ if sum.is_nan() => Self { rms: f64::INFINITY, peak: f64::INFINITY },
            0.0 | 1e-140..1e140 => Self { rms: mean(sum), peak },
            // The squares overflow or underflow a double, so divide by the peak first.
            _ => Self { rms: peak * mean(sum_and_peak(a, b, |a, b| part(a, b) / peak).0), peak },
        }
    }
}

fn weighted<'a>(values: &'a [Complex64], weights: Option<&[f64]>) -> Cow<'a, [Complex64]> {
    weights
        .map_or(values.into(), |weights| values.iter().zip(weights).map(|(z, w)| z * w).collect())
}

/// The sum of the squares, and the largest magnitude.
#[inline(always)]
fn sum_and_peak(a: &[Complex64], b: &[Complex64], part: impl Fn(f64, f64) -> f64) -> (f64, f64) {
    let (mut sums, mut peaks) = ([0.0; ACCUMULATORS], [0.0; ACCUMULATORS]);
    let ((a, a_rest), (b, b_rest)) = (parts(a), parts(b));
    let mut accumulate = |a: &[f64], b: &[f64]| {
        for (((sum, peak), &a), &b) in sums.iter_mut().zip(&mut peaks).zip(a).zip(b) {
            let x = part(a, b).abs();
            *sum += x * x;
            *peak = if x > *peak { x } else { *peak };
        }
    };
    for (a, b) in a.iter().zip(b) {
        accumulate(a, b);
    }
    accumulate(a_rest, b_rest);
    (sums.iter().sum(), peaks.into_iter().fold(0.0, f64::max))
}

/// Σ w·(a − b) over all real and imaginary parts.
pub(crate) fn projection(weights: &[Complex64], a: &[Complex64], b: &[Complex64]) -> f64 {
    let ((w, w_rest), (a, a_rest), (b, b_rest)) = (parts(weights), parts(a), parts(b));
    let sums = dispatch!(Level::new(), _ => {
        let mut sums = [0.0; ACCUMULATORS];
        for ((w, a), b) in w.iter().zip(a).zip(b) {
            for k in 0..ACCUMULATORS {
                sums[k] += w[k] * (a[k] - b[k]);
            }
        }
        sums
    });
    let rest = w_rest.iter().zip(a_rest).zip(b_rest).map(|((w, a), b)| w * (a - b));
    sums.iter().sum::<f64>() + rest.sum::<f64>()
}

#[inline(always)]
fn parts(values: &[Complex64]) -> (&[[f64; ACCUMULATORS]], &[f64]) {
    bytemuck::cast_slice::<Complex64, f64>(values).as_chunks()
}
