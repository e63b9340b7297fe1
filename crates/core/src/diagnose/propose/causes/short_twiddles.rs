//! Twiddles that are right, but stored in fewer bits than the circuit's.

use std::ops::RangeInclusive;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::fitter::CauseFitter;
use super::readout::{StageEntry, TwiddleEstimates};
use crate::circuit::Constant;
use crate::diagnose::score::{Hypothesis, Impairment};
use crate::diagnose::solve::Solver;
use crate::fault::{Fault, Model};
use crate::program::Net;

/// The widths that are tried, with the sign. Twiddles with fewer bits count as wrong.
const WIDTHS: RangeInclusive<u32> = 6..=16;
/// Each part may be this many last bits from the right value. Scaling a table by 127 in the place of
/// 128 costs up to one, and truncating it another.
const MAX_ERROR_IN_STEPS: f64 = 2.0;

/// Offers the shortest words that hold every twiddle that was read out.
pub(crate) fn short_twiddles<V: Solver>(
    fitter: &mut CauseFitter<V>,
    estimates: &TwiddleEstimates<V>,
    variance: f64,
) {
    let (program, table) = (fitter.observation.program(), fitter.table);
    if nearest_words(fitter, estimates, variance, WIDTHS.start() - 1).is_some() {
        return;
    }
    for bits in WIDTHS {
        let Some(words) = nearest_words(fitter, estimates, variance, bits) else { continue };
        let fault = |net: Net| {
            let unit = program.unit(net)?;
            let word = words.get(&(unit.stage(), table.entry_of(program, net)?))?;
            Some((net, Fault::new(unit, Model::Linear(vec![Constant::Literal(*word)]))))
        };
        let faults = program.nets().filter_map(fault).collect();
        if fitter
            .offer_screened(Hypothesis::of_impairment(Impairment::ShortTwiddles { bits }, faults))
        {
            return;
        }
    }
}

/// `None` unless each estimate is a word of this width, to within its precision, and that word is
/// the right twiddle, rounded.
fn nearest_words<V: Solver>(
    fitter: &CauseFitter<V>,
    estimates: &TwiddleEstimates<V>,
    variance: f64,
    bits: u32,
) -> Option<FxHashMap<StageEntry, Complex64>> {
    let (step, mut words) = (libm::exp2(1.0 - f64::from(bits)), FxHashMap::default());
    let mut stored_as: FxHashMap<i64, f64> = FxHashMap::default();
    for &(key, estimate) in estimates {
        let value = V::as_complex(&[estimate.value])?[0];
        let word = Complex64::new((value.re / step).round(), (value.im / step).round()) * step;
        let right = fitter.table.value(key.1.into()).to_complex();
        let error = word - right;
        let [tolerance, ..] = fitter.parameter_tolerances(estimate.energy, variance);
        if (word - value).norm_sqr() > tolerance.powi(2)
            || error.re.abs().max(error.im.abs()) > MAX_ERROR_IN_STEPS * step
        {
            return None;
        }
        // Equal parts are rounded alike. A core may treat 0 and ±1 specially, by not multiplying.
        for (part, stored) in [(right.re, word.re), (right.im, word.im)] {
            let is_special = (part - part.round()).abs() < 1e-9;
            if !is_special
                && *stored_as.entry((part * 1e9).round() as i64).or_insert(stored) != stored
            {
                return None;
            }
        }
        words.insert(key, word);
    }
    Some(words)
}
