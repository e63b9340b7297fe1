//! Scoring every unit in one backward pass.
//!
//! Let r be observed minus simulated, v_w the value on net w, g_w = ⟨c_w, r⟩ and N_w = ‖c_w‖².
//! The squared residual drops by −2·Re(conj(v_w)·g_w) − |v_w|²·N_w if w is dead, and by
//! |g_w|²/N_w if it may carry any value. Scores only choose what to simulate, so single precision
//! is enough for them, and halves the memory.

use num_complex::{Complex32, Complex64};
use rand::RngExt;

use super::size::Size;
use crate::arith::Kind;
use crate::diagnose::case::{Case, Design};
use crate::diagnose::passes::{Carried, Linear};
use crate::program::Net;
use crate::random;

/// Where paths meet, N_w takes a pass for each output, or is estimated from this many.
const NORM_PASSES: usize = 32;

struct Conjugate;

impl Carried<Complex64> for Conjugate {
    type Weight = Complex32;

    fn add(&self, a: Complex32, b: Complex32) -> Complex32 {
        a + b
    }

    fn negate(&self, a: Complex32) -> Complex32 {
        -a
    }

    fn times(&self, a: Complex32, factor: Complex64) -> Complex32 {
        a * narrow(factor).conj()
    }
}

struct Squared;

impl Carried<Complex64> for Squared {
    type Weight = f32;

    fn add(&self, a: f32, b: f32) -> f32 {
        a + b
    }

    fn negate(&self, a: f32) -> f32 {
        a
    }

    fn times(&self, a: f32, factor: Complex64) -> f32 {
        a * factor.norm_sqr() as f32
    }
}

fn narrow(z: Complex64) -> Complex32 {
    Complex32::new(z.re as f32, z.im as f32)
}

/// N_w for every net.
struct Norms<'a> {
    design: &'a Design<'a, Complex64>,
    /// Whether the backward sum will do, even where paths meet.
    hasty: bool,
    values: Vec<f32>,
}

impl Norms<'_> {
    /// A linear circuit has the same for every probe.
    fn update(&mut self, linear: &Linear<Complex64>) {
        if !self.values.is_empty() && self.design.is_linear() {
            return;
        } else if self.hasty || !self.design.paths_meet() {
            return linear.backward(&Squared, std::iter::repeat(1.0), &mut self.values);
        }
        let outputs = self.design.simulator.outputs();
        let (mut random, mut weights) = (random::stream(0, 0), Vec::new());
        self.values = vec![0.0; self.design.program().len()];
        // Each pass takes every 32nd output, with random phases to keep those apart on average.
        for pass in 0..NORM_PASSES.min(outputs) {
            let phases = [Complex32::ONE, Complex32::I, -Complex32::ONE, -Complex32::I];
            let seed = |k: usize| {
                if k % NORM_PASSES == pass {
                    phases[random.random_range(0..4)]
                } else {
                    Complex32::ZERO
                }
            };
            linear.backward(&Conjugate, (0..outputs).map(seed), &mut weights);
            self.values.iter_mut().zip(&weights).for_each(|(norm, g)| *norm += g.norm_sqr());
        }
    }
}

/// Which scores are wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    /// Only `agreement` need be right.
    Agreement,
    Dead,
    DeadAndFree,
}

/// For each net, sums over the probes, as shares of the whole squared residual.
#[derive(Default)]
pub(super) struct Scores {
    /// −Re(conj(v_w)·g_w). It is 1 if killing w explains everything, whatever N_w is.
    pub(super) agreement: Vec<f32>,
    /// |v_w|²·N_w.
    pub(super) energy: Vec<f32>,
    /// |g_w|²/N_w.
    pub(super) free: Vec<f32>,
    /// Whether N_w is exact rather than estimated.
    pub(super) exact: bool,
    /// A bound on what fixed-point rounding adds, which the linear model cannot predict.
    pub(super) rounding: f64,
}

impl Scores {
    /// The residual is that against `outputs`, which need not come from just `dead`. Each probe's
    /// is multiplied by its weight, and the weights make its squared length 1.
    pub(super) fn of(
        case: &Case<Complex64>,
        dead: &[Net],
        outputs: &[Complex64],
        weights: &[f64],
        want: Want,
    ) -> Self {
        let (design, len) = (case.design, case.design.program().len());
        let free = vec![0.0; if want == Want::DeadAndFree { len } else { 0 }];
        let exact = !design.paths_meet() || (want != Want::Agreement && case.len() <= NORM_PASSES);
        let mut scores =
            Self { agreement: vec![0.0; len], energy: vec![0.0; len], free, exact, rounding: 0.0 };
        let (mut norms, mut g) =
            (Norms { design, hasty: want == Want::Agreement, values: Vec::new() }, Vec::new());

        design.each_run(case.inputs, dead, |probe, linear, _| {
            let (observed, outputs) =
                (case.of_probe(case.observed, probe), case.of_probe(outputs, probe));
            let residual =
                observed.iter().zip(outputs).map(|(o, y)| narrow((o - y) * weights[probe]));
            linear.backward(&Conjugate, residual, &mut g);
            norms.update(linear);

            let weight = weights[probe] * design.simulator.scale();
            let nets = linear.values.iter().zip(&g).zip(&norms.values);
            for (((v, g), norm), (agreement, energy)) in
                nets.zip(scores.agreement.iter_mut().zip(&mut scores.energy))
            {
                let v = narrow(v * weight);
                *agreement -= v.re * g.re + v.im * g.im;
                *energy += v.norm_sqr() * norm;
            }
            for ((free, g), &norm) in scores.free.iter_mut().zip(&g).zip(&norms.values) {
                *free += if norm > 0.0 { g.norm_sqr() / norm } else { 0.0 };
            }
            scores.rounding += weight.powi(2) * rounding_energy(design, &norms.values);
        });
        scores
    }
}

/// Generous: every net is taken to be off by up to a step in each part, in two runs.
fn rounding_energy(design: &Design<Complex64>, norms: &[f32]) -> f64 {
    let Kind::Fixed(path) = design.simulator.kind() else { return 0.0 };
    let inner = path.words.iter().zip(norms).skip(design.simulator.inputs());
    let inner: f64 = inner.map(|(word, &norm)| word.step().powi(2) * f64::from(norm)).sum();
    2.0 * (inner + path.output.step().powi(2) * design.simulator.outputs() as f64)
}

/// For each net, |v_w|²·N_w over the mean square of the outputs, summed over the probes.
pub(in crate::diagnose) fn strengths(design: &Design<Complex64>, inputs: &[Complex64]) -> Vec<f32> {
    let mut strengths = vec![0.0; design.program().len()];
    let mut norms = Norms { design, hasty: false, values: Vec::new() };
    design.each_run(inputs, &[], |_, linear, outputs| {
        let rms = Size::of(outputs).rms / design.simulator.scale();
        if rms > 0.0 {
            norms.update(linear);
            for ((strength, v), norm) in strengths.iter_mut().zip(linear.values).zip(&norms.values)
            {
                *strength += narrow(v / rms).norm_sqr() * norm;
            }
        }
    });
    strengths
}
