//! How large a vector is, and how far it is from another.
//!
//! These loops run on every output of every trial of a campaign. Each keeps several running
//! totals, in a fixed order, so that the compiler can vectorise it and the bits never vary.

use fearless_simd::{Level, dispatch};
use num_complex::Complex64;

const TOTALS: usize = 16;

/// The root mean square of some values, and their largest part.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) rms: f64,
    pub(super) peak: f64,
}

impl Size {
    pub(super) fn of(values: &[Complex64]) -> Self {
        Self::measure(values, values, |a, _| a)
    }

    pub(super) fn of_difference(a: &[Complex64], b: &[Complex64]) -> Self {
        Self::measure(a, b, |a, b| a - b)
    }

    pub(super) fn max(self, other: Self) -> Self {
        Self { rms: self.rms.max(other.rms), peak: self.peak.max(other.peak) }
    }

    fn measure(a: &[Complex64], b: &[Complex64], part: impl Fn(f64, f64) -> f64) -> Self {
        let mean = |sum: f64| (sum / a.len() as f64).sqrt();
        let (sum, peak) = dispatch!(Level::new(), _ => totals(a, b, &part));
        match peak {
            _ if sum.is_nan() => Self { rms: f64::INFINITY, peak: f64::INFINITY },
            0.0 | 1e-140..1e140 => Self { rms: mean(sum), peak },
            // The squares have left the range of a double.
            _ => Self { rms: peak * mean(totals(a, b, |a, b| part(a, b) / peak).0), peak },
        }
    }
}

/// The sum of the squares, and the largest magnitude.
#[inline(always)]
fn totals(a: &[Complex64], b: &[Complex64], part: impl Fn(f64, f64) -> f64) -> (f64, f64) {
    let (mut sums, mut peaks) = ([0.0; TOTALS], [0.0; TOTALS]);
    let ((a, a_rest), (b, b_rest)) = (parts(a), parts(b));
    let mut take = |a: &[f64], b: &[f64]| {
        for (((sum, peak), &a), &b) in sums.iter_mut().zip(&mut peaks).zip(a).zip(b) {
            let x = part(a, b).abs();
            *sum += x * x;
            *peak = if x > *peak { x } else { *peak };
        }
    };
    for (a, b) in a.iter().zip(b) {
        take(a, b);
    }
    take(a_rest, b_rest);
    (sums.iter().sum(), peaks.into_iter().fold(0.0, f64::max))
}

/// Σ w·(a − b) over all real and imaginary parts, for each of four lists of weights.
pub(super) fn projections(
    weights: &[Vec<Complex64>; 4],
    a: &[Complex64],
    b: &[Complex64],
) -> [f64; 4] {
    weights.each_ref().map(|weights| {
        dispatch!(Level::new(), _ => {
            let ((w, w_rest), (a, a_rest), (b, b_rest)) = (parts(weights), parts(a), parts(b));
            let mut sums = [0.0; TOTALS];
            for ((w, a), b) in w.iter().zip(a).zip(b) {
                for k in 0..TOTALS {
                    sums[k] += w[k] * (a[k] - b[k]);
                }
            }
            sums.iter().sum::<f64>() + w_rest.iter().zip(a_rest).zip(b_rest).map(|((w, a), b)| w * (a - b)).sum::<f64>()
        })
    })
}

#[inline(always)]
fn parts(values: &[Complex64]) -> (&[[f64; TOTALS]], &[f64]) {
    bytemuck::cast_slice::<Complex64, f64>(values).as_chunks()
}
