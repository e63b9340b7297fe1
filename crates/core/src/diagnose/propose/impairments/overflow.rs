//! Tests whether overflow explains the positions and sizes of the errors.
//!
//! The circuit is run with adders that wrap around, or saturate, at a power of two: first all the
//! adders, and then only those that were blamed.

use num_complex::Complex64;

use crate::arith::Overflows;
use crate::arith::fixed;
use crate::diagnose::algebra::{ComplexField, Field};
use crate::diagnose::model::Observation;
use crate::diagnose::score::Impairment;

use crate::program::Net;

/// This many powers of two are tried, downwards from the largest value on an adder.
const LIMITS_TRIED: i32 = 5;
/// An overflow must leave less than this share of the residual energy, both of the healthy circuit
/// and of one with the same adders dead.
const MAX_RESIDUAL_SHARE: f64 = 0.01;
/// The instructions simulated for each trial, on the worst probes. At least one probe is run.
const TRIAL_BUDGET: usize = 100_000;

struct Narrow<'a> {
    /// Sorted.
    adders: &'a [Net],
    limit: f64,
    saturates: bool,
}

pub(crate) fn overflow(observation: &Observation<Complex64>, blamed: &[Net]) -> Option<Impairment> {
    let program = observation.program();
    let all: Vec<Net> = program.nets().filter(|&net| program.is_adder(net)).collect();

    // On one probe, some limit too often reproduces one wrong value by chance.
    let is_suspect = |net: &Net| observation.probes() > 1 && blamed.contains(net);
    let suspects: Vec<Net> = all.iter().copied().filter(is_suspect).collect();
    let probes = worst_probes(observation);
    let unexplained: f64 = probes.iter().map(|&(_, energy)| energy).sum();
    let residual = |narrow: Narrow| -> f64 {
        probes.iter().map(|&(probe, _)| run(observation, &narrow, probe).0).sum()
    };

    for (adders, is_in_every_adder) in [(&all, true), (&suspects, false)] {
        let unlimited = Narrow { adders, limit: f64::INFINITY, saturates: true };
        let peaks = probes.iter().map(|&(probe, _)| run(observation, &unlimited, probe).1);
        let Some(peak) = peaks.reduce(f64::max).filter(|peak| peak.is_normal()) else { continue };
        let if_dead = residual(Narrow { adders, limit: 0.0, saturates: true });
        let max_residual = MAX_RESIDUAL_SHARE * unexplained.min(if_dead);
        let top = libm::log2(peak).floor() as i32;
        for limit in (0..LIMITS_TRIED).map(|down| libm::ldexp(1.0, top - down)) {
            for saturates in [false, true] {
                if residual(Narrow { adders, limit, saturates }) < max_residual {
                    return Some(Impairment::Overflow { limit, saturates, is_in_every_adder });
                }
            }
        }
    }
    None
}

/// The probes with the largest residual energy, and that energy.
fn worst_probes(observation: &Observation<Complex64>) -> Vec<(usize, f64)> {
    let residuals = observation.residual().chunks(observation.outputs());
    let mut probes: Vec<(usize, f64)> =
        residuals.map(|r| ComplexField.total_energy(r)).enumerate().collect();
    crate::sorting::sort_by(&mut probes, |a, b| b.1.total_cmp(&a.1));
    probes.truncate((TRIAL_BUDGET / observation.program().len()).max(1));
    probes
}

/// The residual energy with narrow adders on one probe, and their largest real or imaginary part.
fn run(observation: &Observation<Complex64>, narrow: &Narrow, probe: usize) -> (f64, f64) {
    let (simulator, engine) = (observation.design.simulator, observation.unrounded_engine());
    let (program, overflows) = (observation.program(), &mut Overflows::default());
    let mut nets = vec![Complex64::ZERO; program.len()];
    // The healthy run has already validated these inputs.
    let input = &observation.inputs[probe * program.inputs()..][..program.inputs()];
    let _ = engine.load(0, input, &mut nets);
    let (mut next, mut peak) = (program.inputs() as Net, 0.0f64);
    for &net in narrow.adders {
        engine.datapath.run(program, next..net + 1, &mut nets, overflows);
        // The limit applies to the stored word, which is smaller than the value if stages halve.
        let scale = simulator.datapath.shown((net, Complex64::ONE)).re;
        let value = &mut nets[net as usize];
        for part in [&mut value.re, &mut value.im] {
            peak = peak.max(part.abs() * scale);
            *part = fixed::overflow(*part, narrow.limit / scale, narrow.saturates);
        }
        next = net + 1;
    }
    engine.datapath.run(program, next..program.nets().end, &mut nets, overflows);
    let mut outputs = vec![Complex64::ZERO; observation.outputs()];
    engine.unload(0, &nets, &mut outputs, overflows);
    let observed = &observation.observed[probe * outputs.len()..][..outputs.len()];
    (ComplexField.total_energy(&observation.difference(observed, &outputs)), peak)
}
