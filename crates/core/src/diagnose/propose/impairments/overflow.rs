//! Whether the errors are where an overflow would put them, and of its size.
//!
//! The circuit is run with adders that wrap around, or saturate, at a power of two: first all of
//! them, and then only those that were found to be wrong.

use num_complex::Complex64;

use crate::arith::Overflows;
use crate::arith::fixed;
use crate::diagnose::algebra::{ComplexField, Field};
use crate::diagnose::model::Observation;
use crate::diagnose::score::Impairment;

use crate::program::Net;

/// This many powers of two are tried, downwards from the largest value on an adder.
const LIMITS: i32 = 5;
/// An overflow must leave less than this share of the energy of the residual, and of what the
/// same adders would leave if they were dead.
const LEFT: f64 = 0.01;
/// Instructions to spend on each try. It runs the worst probes, and always one.
const BUDGET: usize = 100_000;

struct Narrow<'a> {
    /// In order.
    adders: &'a [Net],
    limit: f64,
    saturates: bool,
}

pub(crate) fn overflow(observation: &Observation<Complex64>, blamed: &[Net]) -> Option<Impairment> {
    let program = observation.program();
    let all: Vec<Net> = program.nets().filter(|&net| program.is_adder(net)).collect();

    // On one probe, some limit gives one wrong value too easily.
    let named: Vec<Net> = all
        .iter()
        .copied()
        .filter(|net| observation.probes() > 1 && blamed.contains(net))
        .collect();
    let probes = worst_probes(observation);
    let unexplained: f64 = probes.iter().map(|&(_, energy)| energy).sum();
    let left_by = |narrow: Narrow| -> f64 {
        probes.iter().map(|&(probe, _)| run(observation, &narrow, probe).0).sum()
    };

    for (adders, is_in_every_adder) in [(&all, true), (&named, false)] {
        let unlimited = Narrow { adders, limit: f64::INFINITY, saturates: true };
        let peaks = probes.iter().map(|&(probe, _)| run(observation, &unlimited, probe).1);
        let Some(peak) = peaks.reduce(f64::max).filter(|peak| peak.is_normal()) else { continue };
        let if_dead = left_by(Narrow { adders, limit: 0.0, saturates: true });
        let top = libm::log2(peak).floor() as i32;
        for limit in (0..LIMITS).map(|down| libm::ldexp(1.0, top - down)) {
            for saturates in [false, true] {
                if left_by(Narrow { adders, limit, saturates }) < LEFT * unexplained.min(if_dead) {
                    return Some(Impairment::Overflow { limit, saturates, is_in_every_adder });
                }
            }
        }
    }
    None
}

/// The probes with most residual, and its energy on each.
fn worst_probes(observation: &Observation<Complex64>) -> Vec<(usize, f64)> {
    let residuals = observation.residual().chunks(observation.outputs());
    let mut probes: Vec<(usize, f64)> =
        residuals.map(|r| ComplexField.total_energy(r)).enumerate().collect();
    crate::sorting::sort_by(&mut probes, |a, b| b.1.total_cmp(&a.1));
    probes.truncate((BUDGET / observation.program().len()).max(1));
    probes
}

/// The energy that narrow adders leave unexplained on one probe, and the largest part on them.
fn run(observation: &Observation<Complex64>, narrow: &Narrow, probe: usize) -> (f64, f64) {
    let (simulator, engine) = (observation.design.simulator, observation.unrounded_engine());
    let (program, overflows) = (observation.program(), &mut Overflows::default());
    let mut nets = vec![Complex64::ZERO; program.len()];
    // The healthy circuit has taken these inputs already.
    let _ = engine.load(
        0,
        &observation.inputs[probe * program.inputs()..][..program.inputs()],
        &mut nets,
    );
    let (mut next, mut peak) = (program.inputs() as Net, 0.0f64);
    for &net in narrow.adders {
        engine.datapath.run(program, next..net + 1, &mut nets, overflows);
        // A limit is on what the word reads, which in a core that halves is less than the value.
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
    engine.unload(&nets, &mut outputs, overflows);
    let observed = &observation.observed[probe * outputs.len()..][..outputs.len()];
    (ComplexField.total_energy(&observation.difference(observed, &outputs)), peak)
}
