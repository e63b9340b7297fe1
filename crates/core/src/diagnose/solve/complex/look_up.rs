//! Short cuts to the unit behind one large fault in a linear circuit.

use num_complex::{Complex32, Complex64};
use rand::RngExt;

use super::scan::{Adjoint, narrow};
use crate::arith::Kind;
use crate::diagnose::algebra::{Linearised, Magnitude};
use crate::diagnose::model::{Design, Dictionary, Observation};
use crate::diagnose::solve::candidates::LookUp;
use crate::program::Net;
use crate::random;

/// In doubles, a residual this many times the tolerance has the very direction of its column.
const GLARING: f64 = 1e6;
/// One of this many last digits has roughly that direction.
const PLAIN: f64 = 16.0;
/// Single precision leaves no more than this of a column of length 1 that cancels.
const CANCELLED: f32 = 2e-6;
/// An adder and the multiplier that it feeds have parallel columns.
const ONE_PLACE: usize = 2;
/// Readings that are searched together for one that cancels.
const BLOCK: usize = 256;

pub(crate) fn look_up(observation: &Observation<Complex64>) -> Option<LookUp> {
    let design = observation.design;
    if design.noise.is_some() || !design.is_linear() || design.weights().is_some() {
        return None;
    }
    let tolerances = &observation.error_model.tolerances;
    let is_double = matches!(design.simulator.kind(), Kind::Double);
    let glaring = tolerances.iter().position(|t| is_double && t.max_difference > GLARING * t.bound);
    let probe = glaring
        .or_else(|| tolerances.iter().position(|t| t.max_difference > PLAIN * t.resolution()))?;
    let is_glaring = glaring.is_some();
    // A rough direction will do only where no two columns are nearly parallel.
    if !is_glaring
        && (observation.has_short_words() || design.paths_may_meet() || design.has_chains())
    {
        return None;
    }
    let outputs = probe * observation.outputs()..(probe + 1) * observation.outputs();
    let (observed, expected) =
        (&observation.observed[outputs.clone()], &observation.expected[outputs]);

    let Some(dictionary) = design.dictionary(|| Some(Dictionary::<Complex64>::of(design))) else {
        return is_glaring.then(|| {
            let mut nets = cancelled(design, observed, expected, 0);
            // Among millions of nets some read 0 by chance, but not twice.
            if nets.len() > ONE_PLACE {
                let again = cancelled(design, observed, expected, 1);
                nets.retain(|net| again.binary_search(net).is_ok());
            }
            LookUp { nets, is_conclusive: false }
        });
    };
    let key = dictionary.key(observed, expected);
    let key = if is_glaring { key } else { dictionary.nearest(key)? };
    Some(LookUp { nets: dictionary.units(key), is_conclusive: is_glaring })
}

/// Random weights p with ⟨p, r⟩ = 0, run backwards, leave 0 on the nets whose columns are parallel
/// to the residual r. That takes one pass, where a dictionary takes two and a sort.
fn cancelled(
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
    let seeds = direction().zip(&weights).map(|(r, p)| narrow(p - along * r));
    Linearised::of(design.simulator).backward(&Adjoint, seeds, &mut readings);
    let most = CANCELLED.powi(2) * outputs as f32;
    let is_zero = |reading: &Complex32| reading.norm_sqr() <= most;
    let mut nets = Vec::new();
    for (first, block) in (0..).step_by(BLOCK).zip(readings.chunks(BLOCK)) {
        // With no early exit, the compiler checks several readings at once.
        if block.iter().fold(false, |found, reading| found | is_zero(reading)) {
            nets.extend((first..).zip(block).filter(|(_, r)| is_zero(r)).map(|(net, _)| net));
        }
    }
    nets.retain(|&net| design.program().unit(net).is_some());
    nets
}
