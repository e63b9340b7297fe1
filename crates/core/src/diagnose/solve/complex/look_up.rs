//! Fast ways to find the unit with one large fault in a linear circuit.

use num_complex::{Complex32, Complex64};
use rand::RngExt;

use super::scan::{Adjoint, to_single};
use crate::arith::Kind;
use crate::diagnose::algebra::{Linearised, Magnitude};
use crate::diagnose::model::{Design, Dictionary, Observation};
use crate::diagnose::solve::candidates::LookUp;
use crate::program::Net;
use crate::random;

/// In doubles, a residual above this multiple of the tolerance gives its column's exact direction.
const MIN_PRECISE_RATIO: f64 = 1e6;
/// A residual above this many last digits gives the approximate direction.
const MIN_APPROXIMATE_STEPS: f64 = 16.0;
/// The maximum single-precision error when a column of length 1 cancels to zero.
const ZERO_TOLERANCE: f32 = 2e-6;
/// An adder and the multiplier that it feeds have parallel columns.
const MAX_NETS_PER_PLACE: usize = 2;
/// The number of readings tested for zero together, so that the test vectorises.
const BLOCK_LEN: usize = 256;

pub(crate) fn look_up(observation: &Observation<Complex64>) -> Option<LookUp> {
    let design = observation.design;
    // With conjugators, the direction of a residual depends on the phase of the error.
    let has_fixed_columns = design.is_linear() && !design.program().has_conjugators();
    if design.noise.is_some() || !has_fixed_columns || design.weights().is_some() {
        return None;
    }
    let tolerances = &observation.error_model.tolerances;
    let is_double = matches!(design.simulator.kind(), Kind::Double);
    let precise =
        tolerances.iter().position(|t| is_double && t.max_difference > MIN_PRECISE_RATIO * t.bound);
    let probe = precise.or_else(|| {
        tolerances.iter().position(|t| t.max_difference > MIN_APPROXIMATE_STEPS * t.resolution())
    })?;
    let is_precise = precise.is_some();
    // An approximate direction is enough only if no two columns are nearly parallel.
    if !is_precise
        && (observation.has_short_words() || design.paths_may_meet() || design.has_chains())
    {
        return None;
    }
    let outputs = probe * observation.outputs()..(probe + 1) * observation.outputs();
    let (observed, expected) =
        (&observation.observed[outputs.clone()], &observation.expected[outputs]);

    let Some(dictionary) = design.dictionary(|| Some(Dictionary::<Complex64>::of(design))) else {
        return is_precise.then(|| {
            let mut nets = parallel_nets(design, observed, expected, 0);
            // Among millions of nets, some read 0 by chance, but not for two seeds.
            if nets.len() > MAX_NETS_PER_PLACE {
                let again = parallel_nets(design, observed, expected, 1);
                nets.retain(|net| again.binary_search(net).is_ok());
            }
            LookUp { nets, is_conclusive: false }
        });
    };
    let key = dictionary.key(observed, expected);
    let key = if is_precise { key } else { dictionary.nearest(key)? };
    Some(LookUp { nets: dictionary.units(key), is_conclusive: is_precise })
}

/// Random weights p with ⟨p, r⟩ = 0, run backwards, give 0 on the nets whose columns are parallel
/// to the residual r. That needs one pass, whereas a dictionary needs two and a sort.
fn parallel_nets(
    design: &Design<Complex64>,
    observed: &[Complex64],
    expected: &[Complex64],
    seed: u64,
) -> Vec<Net> {
    let (outputs, mut random) = (observed.len(), random::stream(seed, 0));
    let per_length =
        (Magnitude::of_difference(observed, expected).rms * (outputs as f64).sqrt()).recip();
    let direction = || observed.iter().zip(expected).map(|(y, right)| (y - right) * per_length);
    let weight =
        |bits: u32| Complex64::new((bits as i16).into(), ((bits >> 16) as i16).into()) / 32768.0;
    let weights = Vec::from_iter((0..outputs).map(|_| weight(random.random())));
    let along: Complex64 = direction().zip(&weights).map(|(r, p)| r.conj() * p).sum();

    let mut readings: Vec<Complex32> = Vec::new();
    let seeds = direction().zip(&weights).map(|(r, p)| to_single(p - along * r));
    Linearised::of(design.simulator).backward(&Adjoint, seeds, &mut readings);
    let threshold = ZERO_TOLERANCE.powi(2) * outputs as f32;
    let is_zero = |reading: &Complex32| reading.norm_sqr() <= threshold;
    let mut nets = Vec::new();
    for (first, block) in (0..).step_by(BLOCK_LEN).zip(readings.chunks(BLOCK_LEN)) {
        // With no early exit, the compiler checks several readings at once.
        if block.iter().fold(false, |found, reading| found | is_zero(reading)) {
            nets.extend((first..).zip(block).filter(|(_, r)| is_zero(r)).map(|(net, _)| net));
        }
    }
    nets.retain(|&net| design.program().unit(net).is_some());
    nets
}
