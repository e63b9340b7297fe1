//! Scoring every unit in one backward pass.
//!
//! Let r be the residual, c a net's column, v its value, g = ⟨c, r⟩ and E = ‖c‖². The residual's
//! energy drops by −2·Re(conj(v)·g) − |v|²·E if that unit is dead, and by |g|²/E if it may carry
//! any value. Scores only choose what to simulate, so single precision is enough for them, and
//! halves the memory.

use std::borrow::Cow;

use num_complex::{Complex32, Complex64};
use rand::RngExt;

use crate::diagnose::algebra::{
    ComplexField, Field, Linearised, Magnitude, Propagate, least_squares,
};
use crate::diagnose::model::{Design, Observation};
use crate::program::Net;
use crate::random;

/// Where paths meet, an exact E needs a pass for each output. With more outputs, it is estimated.
const NORM_PASSES: usize = 32;
/// The part of E that is orthogonal to a residual is estimated from this many passes.
const ORTHOGONAL_PASSES: usize = 8;

/// Carries weights through the conjugate transpose.
pub(crate) struct Adjoint;

impl Propagate<Complex64> for Adjoint {
    type Weight = Complex32;

    #[inline]
    fn add(&self, a: Complex32, b: Complex32) -> Complex32 {
        a + b
    }

    #[inline]
    fn negate(&self, a: Complex32) -> Complex32 {
        -a
    }

    #[inline]
    fn times(&self, a: Complex32, factor: Complex64) -> Complex32 {
        a * to_single(factor).conj()
    }

    fn conjugate(&self, a: Complex32) -> Complex32 {
        a.conj()
    }
}

#[inline]
pub(crate) fn to_single(z: Complex64) -> Complex32 {
    Complex32::new(z.re as f32, z.im as f32)
}

/// Whether [`column_norms`] are exact. Otherwise they are estimates. With conjugators, the energy
/// may depend on the phase of the error, and a norm is its mean.
pub(crate) fn has_exact_norms(design: &Design<Complex64>) -> bool {
    (!design.paths_may_meet() || design.simulator.outputs() <= NORM_PASSES)
        && !design.program().has_conjugators()
}

/// E for every net, without the scale of the outputs. In a linear circuit with no dead unit, it is
/// the same on every probe.
fn column_norms<'a>(
    design: &'a Design<Complex64>,
    linear: &Linearised<Complex64>,
) -> Cow<'a, [f32]> {
    if design.is_linear() && linear.dead.is_empty() {
        Cow::Borrowed(design.norms.get_or_init(|| measure_norms(design, linear)))
    } else {
        Cow::Owned(measure_norms(design, linear))
    }
}

fn measure_norms(design: &Design<Complex64>, linear: &Linearised<Complex64>) -> Vec<f32> {
    let outputs = design.simulator.outputs();
    let weight = |k: usize| design.weights().map_or(1.0, |weights| weights[k] as f32);
    // With conjugators the norms count as estimates anyway. The search for dead sets needs many, and
    // a sum over paths takes one pass.
    let is_rough = design.program().has_conjugators() && !linear.dead.is_empty();
    if !design.paths_may_meet() || is_rough {
        return linear.path_energies((0..outputs).map(|k| weight(k).powi(2)));
    }
    let (mut random, mut readings) = (random::stream(0, 0), Vec::new());
    let mut norms = vec![0.0; design.program().len()];
    // Each pass covers every 32nd output. Random phases make their cross terms 0 on average.
    for pass in 0..NORM_PASSES.min(outputs) {
        let phases = [Complex32::ONE, Complex32::I, -Complex32::ONE, -Complex32::I];
        let seed = |k: usize| match k % NORM_PASSES == pass {
            true => phases[random.random_range(0..4)] * weight(k),
            false => Complex32::ZERO,
        };
        let seeds: Vec<Complex32> = (0..outputs).map(seed).collect();
        // With conjugators, a pass measures only one part of each output, so two are averaged.
        let turns = &phases[..1 + usize::from(design.program().has_conjugators())];
        for turn in turns {
            linear.backward(&Adjoint, seeds.iter().map(|seed| seed * turn), &mut readings);
            let share = (turns.len() as f32).recip();
            norms.iter_mut().zip(&readings).for_each(|(norm, g)| *norm += share * g.norm_sqr());
        }
    }
    norms
}

/// For each net, sums over the probes, as shares of the residual's energy.
pub(crate) struct Scan {
    /// −Re(conj(v)·g). It is 1 if this unit being dead explains the whole residual, whatever E is.
    pub(crate) correlation: Vec<f32>,
    /// |v|²·E.
    pub(crate) detectability: Vec<f32>,
    /// |g|²/E.
    pub(crate) projection: Vec<f32>,
}

impl Scan {
    /// Linearises about the run in which the units in `dead` are already dead.
    pub(crate) fn of(
        observation: &Observation<Complex64>,
        dead: &[Net],
        residual: &[Complex64],
    ) -> Self {
        let (design, zeros) = (observation.design, || vec![0.0; observation.program().len()]);
        let mut scan = Self { correlation: zeros(), detectability: zeros(), projection: zeros() };
        let per_length = ComplexField.total_energy(residual).sqrt().recip();
        let to_residual = per_length * design.simulator.scale() / observation.error_model.unit;
        let (mut g, mut norms) = (Vec::new(), None);

        let engine = observation.unrounded_engine();
        design.for_each_run(engine, observation.inputs, dead, &mut |probe, linear, _| {
            let residual = &residual[probe * observation.outputs()..][..observation.outputs()];
            backward(design, linear, residual, per_length, &mut g);
            norms.take_if(|_| !design.is_linear());
            let norms = &**norms.get_or_insert_with(|| column_norms(design, linear));
            add_projections(&mut scan.projection, &g, norms);
            let totals = scan.correlation.iter_mut().zip(&mut scan.detectability);
            for (((v, g), norm), (correlation, detectability)) in
                linear.values.iter().zip(&g).zip(norms).zip(totals)
            {
                let v = to_single(v * to_residual);
                *correlation -= v.re * g.re + v.im * g.im;
                *detectability += v.norm_sqr() * norm;
            }
        });
        scan
    }
}

/// Computes only |g|²/E, which in a linear circuit needs no simulation. It caches the norms.
pub(crate) struct ProjectionScanner<'a> {
    observation: &'a Observation<'a, Complex64>,
    norms: Vec<Cow<'a, [f32]>>,
}

impl<'a> ProjectionScanner<'a> {
    pub(crate) fn new(observation: &'a Observation<'a, Complex64>) -> Self {
        let of_probe = |probe| column_norms(observation.design, &observation.linear(probe));
        Self { observation, norms: (0..observation.linearisations()).map(of_probe).collect() }
    }

    /// With norms that are exact for the columns parallel to the residual, and estimates for the rest.
    ///
    /// E is the column's energy along the residual, which one pass gives exactly, plus its energy in all
    /// other directions. Only that second part is estimated, from random weights orthogonal to the residual.
    pub(crate) fn along_residual(observation: &'a Observation<'a, Complex64>) -> Self {
        let residuals: Vec<&[Complex64]> =
            observation.residual().chunks(observation.outputs()).collect();
        let energy = |probe: usize| ComplexField.total_energy(residuals[probe]);
        let largest =
            (0..residuals.len()).max_by(|&a, &b| energy(a).total_cmp(&energy(b))).unwrap_or(0);
        let (design, mut random, mut g) = (observation.design, random::stream(0, 0), Vec::new());
        let of_probe = |probe: usize| {
            let (linear, probe) =
                (observation.linear(probe), if design.is_linear() { largest } else { probe });
            let (residual, per_length) =
                (residuals[probe], energy(probe).max(f64::MIN_POSITIVE).sqrt().recip());
            backward(design, &linear, residual, per_length, &mut g);
            let mut norms: Vec<f32> = g.iter().map(Complex32::norm_sqr).collect();
            for _ in 0..ORTHOGONAL_PASSES {
                let weights: Vec<Complex64> =
                    residual.iter().map(|_| ComplexField.random(&mut random)).collect();
                let (_, orthogonal) = least_squares(ComplexField, &[residual.to_vec()], &weights);
                // Each random weight has a mean square of 2/3.
                let factor = (1.5 / ORTHOGONAL_PASSES as f64).sqrt();
                backward(design, &linear, &orthogonal, factor, &mut g);
                norms.iter_mut().zip(&g).for_each(|(norm, g)| *norm += g.norm_sqr());
            }
            Cow::Owned(norms)
        };
        Self { observation, norms: (0..observation.linearisations()).map(of_probe).collect() }
    }

    /// For each net, the share of the energy of some vectors that lies along its column.
    pub(crate) fn shares(&self, vectors: &[Complex64]) -> Vec<f32> {
        let observation = self.observation;
        let (mut totals, mut g) = (vec![0.0; observation.program().len()], Vec::new());
        let per_length = ComplexField.total_energy(vectors).sqrt().recip();
        let probes = vectors.chunks(observation.outputs()).zip(self.norms.iter().cycle());
        for (probe, (vector, norms)) in probes.enumerate() {
            backward(observation.design, &observation.linear(probe), vector, per_length, &mut g);
            add_projections(&mut totals, &g, norms);
        }
        totals
    }
}

/// The unit along whose column some vectors have most energy, and that energy. If the norms are
/// estimates, the energy is reduced by their possible error.
pub(crate) fn strongest_unit(
    observation: &Observation<Complex64>,
    vectors: &[Complex64],
) -> Option<(Net, f64)> {
    let energy = Some(ComplexField.total_energy(vectors)).filter(|energy| energy.is_normal())?;
    let shares = ProjectionScanner::new(observation).shares(vectors);
    let share = |net: &Net| shares[*net as usize];
    let net = observation.program().units().max_by(|a, b| share(a).total_cmp(&share(b)))?;
    let norm_error = if has_exact_norms(observation.design) { 1.0 } else { 1.5 };
    Some((net, f64::from(share(&net)) * energy / norm_error))
}

/// For each net, the energy of the residual that lies along its column.
pub(crate) fn column_energies(observation: &Observation<Complex64>) -> Vec<f64> {
    let energy = ComplexField.total_energy(observation.residual());
    let shares = ProjectionScanner::new(observation).shares(observation.residual());
    shares.into_iter().map(|share| f64::from(share) * energy).collect()
}

fn backward(
    design: &Design<Complex64>,
    linear: &Linearised<Complex64>,
    residual: &[Complex64],
    factor: f64,
    g: &mut Vec<Complex32>,
) {
    let seeds = design.weighted(residual.iter().map(|r| r * factor));
    linear.backward(&Adjoint, seeds.map(to_single), g);
}

fn add_projections(totals: &mut [f32], g: &[Complex32], norms: &[f32]) {
    for ((total, g), &norm) in totals.iter_mut().zip(g).zip(norms) {
        *total += if norm > 0.0 { g.norm_sqr() / norm } else { 0.0 };
    }
}

/// For each net, |v|²·E over the mean square of the outputs, summed over the probes.
pub(crate) fn detectabilities(design: &Design<Complex64>, inputs: &[Complex64]) -> Vec<f32> {
    let mut detectabilities = vec![0.0; design.program().len()];
    design.for_each_run(design.simulator.engine(&[]), inputs, &[], &mut |_, linear, outputs| {
        let rms = Magnitude::of_weighted(outputs, design.weights()).rms / design.simulator.scale();
        if rms > 0.0 {
            let norms = column_norms(design, linear);
            for ((detectability, v), norm) in
                detectabilities.iter_mut().zip(linear.values).zip(&*norms)
            {
                *detectability += to_single(v / rms).norm_sqr() * norm;
            }
        }
    });
    detectabilities
}
