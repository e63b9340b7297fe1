//! The public entry point: it chooses probes, checks observations, and runs the pipeline.

use std::borrow::Cow;

use super::diagnosable::Diagnosable;
use super::judge::{Verdict, next_probe_count};
use super::model::{Design, Observation};
use super::probe::{
    Aligner, BitCoverage, MAX_PROBES, ProbeChooser, further_probes, low_level_probe, untested,
    with_bit_probes,
};
use super::propose::{ConventionSearch, Impulses, Scope};
use super::report::{Advice, Diagnosis, ResidualMap, Wording};
use crate::build::Spec;
use crate::circuit::Unit;
use crate::limits;
use crate::memory::{self, NotEnoughMemory};
use crate::number::Number;
use crate::sim::{SimError, Simulator};

/// What block floating point is refused for.
const WORK: &str = "testing and diagnosis";
/// A diagnosis holds several copies of its probes and their outputs.
const BYTES_PER_SAMPLE: u64 = 128;

/// The number of probes diagnosed at each candidate alignment of a capture.
const PROBES_TO_ALIGN: usize = 8;

/// Why there is no diagnosis.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum DiagnoseError {
    #[error(
        "the inputs (vectors: {inputs}) call for {wanted} output samples, but {samples} were observed"
    )]
    Lengths { inputs: usize, wanted: usize, samples: usize },
    #[error("there is nothing to go on: give at least one vector")]
    Empty,
    #[error("{0} are not all finite; scale the input down")]
    NotFinite(&'static str),
    #[error("an observed output is {0}, which is no residue modulo {1}")]
    NotResidue(u64, u64),
    #[error("noise must be a positive number, and has no meaning modulo M")]
    Noise,
    #[error("{0} probes are past the limit of {most}, or of {samples} samples in all; ask for fewer", most = limits::PROBES, samples = limits::SAMPLES)]
    TooManyProbes(usize),
    #[error("only words have bits to probe; use fixed point, such as q1.15, or a modulus")]
    NoBits,
    #[error("a bit-exact device needs fixed point, such as q1.15, or a modulus, and no noise")]
    BitExact,
    #[error(transparent)]
    Memory(#[from] NotEnoughMemory),
    #[error(transparent)]
    Sim(#[from] SimError),
}

/// Finds faults in devices of one design. Reuse it for many devices: after the first few it builds
/// a dictionary of the units, which gives the same results much faster.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Diagnoser, Fault, Simulator, arith::F64, diagnose::Verdict};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:8")?, &F64)?;
/// let fault: Fault = "s2.add5".parse()?;
/// let device = simulator.inject(&[fault.clone()])?;
///
/// let diagnoser = Diagnoser::new(&simulator);
/// let probe = diagnoser.probes(None)?;
/// let diagnosis = diagnoser.diagnose(&probe, &device.run(&probe)?.outputs)?;
/// assert_eq!((diagnosis.verdict, diagnosis.faults), (Verdict::Located, vec![fault]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Diagnoser<'a, V> {
    pub(super) design: Design<'a, V>,
    scope: Scope<V>,
    /// Inputs that many diagnoses share, and a healthy device's outputs for them.
    cached: Option<(Vec<V>, Vec<V>)>,
    pub(super) seed: u64,
}

impl<'a, V: Diagnosable> Diagnoser<'a, V> {
    /// Looks for up to 8 faults, in outputs that have no noise.
    pub fn new(simulator: &'a Simulator<V>) -> Self {
        let transform = simulator.program.spec().and_then(|spec| spec.parse().ok());
        let scope = Scope {
            max_faults: 8,
            transform,
            conventions: ConventionSearch::Report,
            butterfly: None,
        };
        Self { design: Design::new(simulator, None), scope, cached: None, seed: 0 }
    }

    /// Looks for up to this many faults at once.
    #[must_use]
    pub fn max_faults(mut self, max_faults: usize) -> Self {
        self.scope.max_faults = max_faults.min(self.design.program().len());
        self
    }

    /// Allows for complex Gaussian noise of this root-mean-square magnitude on each output.
    #[must_use]
    pub fn noise(self, sigma: f64) -> Self {
        let design = self.design.of(self.design.simulator, (sigma != 0.0).then_some(sigma));
        Self { design, ..self }
    }

    /// States that a healthy device matches this circuit's words bit for bit, as a generated core does.
    /// Any difference then counts, however small. It needs fixed point or a modulus, and no noise.
    #[must_use]
    pub fn bit_exact(mut self, on: bool) -> Self {
        self.design.is_bit_exact = on;
        self
    }

    /// Tries the other signs and orders of this transform, when no fault explains the outputs. The
    /// default is the spec that built the circuit, or for a netlist the standard FFT of its size.
    #[must_use]
    pub fn conventions_of(mut self, transform: Spec) -> Self {
        self.scope.transform = Some(transform);
        Self { design: self.design.of(self.design.simulator, self.design.noise), ..self }
    }

    /// Gives the verdict under whichever [`Convention`](crate::diagnose::Convention) fits, and tries the usual
    /// structures too. Units then have the names of that convention's circuit.
    #[must_use]
    pub fn any_convention(mut self, on: bool) -> Self {
        self.scope.conventions =
            if on { ConventionSearch::Accept } else { ConventionSearch::Report };
        self
    }

    /// Calls `progress` at each step of a search for several faults, with the number so far.
    #[must_use]
    pub fn on_progress(mut self, progress: &'a (dyn Fn(usize) + Sync)) -> Self {
        self.design.progress = Some(progress);
        self
    }

    /// Sets the seed from which probes are chosen.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same settings, for another design.
    pub(super) fn for_design<'b>(&self, simulator: &'b Simulator<V>) -> Diagnoser<'b, V>
    where
        'a: 'b,
    {
        let other = Diagnoser::new(simulator).max_faults(self.scope.max_faults).seed(self.seed);
        let scope = Scope { conventions: self.scope.conventions, ..other.scope };
        Diagnoser { design: self.design.of(simulator, self.design.noise), scope, ..other }
    }

    pub(crate) fn simulator(&self) -> &'a Simulator<V> {
        self.design.simulator
    }

    /// Caches the healthy outputs for these inputs.
    pub(crate) fn expecting(self, inputs: Vec<V>, healthy: Vec<V>) -> Self {
        Self { cached: Some((inputs, healthy)), ..self }
    }

    /// Input vectors, one after another, that exercise every adder: `count` of them, or as few as
    /// it can find. They are exact in the arithmetic and do not overflow.
    pub fn probes(&self, count: Option<usize>) -> Result<Vec<V>, DiagnoseError> {
        check_supported(self.design.simulator)?;
        match count {
            None => Ok(self.prober().minimal_set()),
            Some(0) => Err(DiagnoseError::Empty),
            Some(count) => self.check_size(count).map(|()| self.prober().take(count)),
        }
    }

    /// The fewest probes, followed by random vectors on which every stuck bit of every adder changes an
    /// output, as far as a bounded search can find them.
    pub fn bit_probes(&self) -> Result<Vec<V>, DiagnoseError> {
        if !self.design.has_words() {
            return Err(DiagnoseError::NoBits);
        }
        self.check_size(MAX_PROBES)?;
        Ok(with_bit_probes(&self.design, self.probes(None)?, self.seed))
    }

    /// How many of the adders' stuck bits, at 0 or at 1, change no output on these inputs. In a large
    /// circuit whose paths meet, it is an upper bound. The inputs must be vectors that the circuit can run.
    pub fn untested_bits(&self, inputs: &[V]) -> Result<usize, DiagnoseError> {
        check_supported(self.design.simulator)?;
        self.design.simulator.run(inputs)?;
        Ok(BitCoverage::of(&self.design, inputs).untested())
    }

    /// These inputs, followed by enough random probes to make `count` vectors.
    pub fn extend(&self, mut inputs: Vec<V>, count: usize) -> Result<Vec<V>, DiagnoseError> {
        let earlier = inputs.len() / self.design.simulator.inputs();
        if count > earlier {
            self.check_size(count)?;
            let more = further_probes(self.design.simulator, self.seed, earlier, count - earlier);
            inputs.extend(more);
        }
        Ok(inputs)
    }

    /// A user's own inputs, followed by one random probe to confirm the result. On regular inputs
    /// such as a ramp, two faults can give the same outputs as one.
    pub fn with_confirming_probe(&self, inputs: Vec<V>) -> Result<Vec<V>, DiagnoseError> {
        let count = inputs.len() / self.design.simulator.inputs();
        self.extend(inputs, count + 1)
    }

    /// Diagnoses a device that gave `observed` for `inputs`, sent back to back.
    pub fn diagnose(&self, inputs: &[V], observed: &[V]) -> Result<Diagnosis, DiagnoseError> {
        let observation = self.observe_finite(inputs, observed)?;
        Ok(V::diagnosis(&observation, &self.scope, &V::conclude(&observation, &self.scope)))
    }

    /// Where each output vector starts in a capture that also holds other samples, before, after or
    /// between them. `None` if no stretch of it is like the outputs for these inputs.
    pub fn vector_starts(
        &self,
        inputs: &[V],
        capture: &[V],
    ) -> Result<Option<Vec<usize>>, DiagnoseError> {
        let simulator = self.design.simulator;
        let (expected, len) = (&simulator.run(inputs)?.outputs, simulator.outputs());
        if expected.is_empty() || capture.len() < expected.len() {
            return Ok(None);
        }
        let (field, modulus) = (V::field(simulator), simulator.modulus());
        let aligner = Aligner { field, modulus, expected, capture, len };
        // A bug can make a wrong alignment match best, so a diagnosis decides.
        let mut shortlist = aligner.shortlist();
        if shortlist.first().is_some_and(|best| aligner.is_significant(best)) {
            shortlist.retain(|offset| aligner.is_significant(offset));
        }
        let probes = (expected.len() / len).min(PROBES_TO_ALIGN);
        let is_conclusive = matches!(&shortlist[..], [only] if aligner.is_significant(only));
        for offset in shortlist.iter().filter(|_| !is_conclusive) {
            let starts = aligner.starts(offset);
            let vectors = starts[..probes].iter().flat_map(|&start| &capture[start..][..len]);
            let observed: Vec<V> = vectors.copied().collect();
            let observation =
                self.observe_finite(&inputs[..probes * simulator.inputs()], &observed)?;
            let found = V::conclude(&observation, &self.scope);
            let is_reordered = found.convention.as_ref().is_some_and(|c| c.output_order.is_some());

            if matches!(found.verdict(), Verdict::Healthy | Verdict::Located) && !is_reordered {
                return Ok(Some(starts));
            }
        }
        let best = shortlist.first().filter(|best| aligner.is_significant(best));
        Ok(best.map(|best| aligner.starts(best)))
    }

    /// Diagnoses a device that can be run again. While the verdict is uncertain, it appends probes
    /// to `inputs`, up to 64 in all, and reruns the device on all of them. If nothing fits, one
    /// extra run sends two impulses, to measure a butterfly that every stage shares.
    pub fn interrogate<E: From<DiagnoseError>>(
        &self,
        inputs: &mut Vec<V>,
        mut device: impl FnMut(&[V]) -> Result<Vec<V>, E>,
    ) -> Result<Diagnosis, E> {
        let (design, simulator) = (&self.design, self.design.simulator);
        check_supported(simulator).map_err(DiagnoseError::from)?;
        let max_probes = MAX_PROBES.min(limits::SAMPLES as usize / 8 / simulator.inputs());
        let (mut scope, mut has_sent_impulses, mut has_sent_quiet) =
            (self.scope.clone(), false, false);
        loop {
            let observed = device(inputs)?;
            let observation = self.observe_finite(inputs, &observed)?;
            let (found, sent) = (V::conclude(&observation, &scope), observation.probes());
            let needs_quiet_probe = !has_sent_quiet
                && found.convention.as_ref().is_some_and(|c| c.may_have_block_exponent(simulator));
            if sent >= max_probes || (sent >= found.probes_needed && !needs_quiet_probe) {
                return Ok(V::diagnosis(&observation, &scope, &found));
            } else if needs_quiet_probe {
                inputs.extend(low_level_probe(simulator, self.seed, sent));
                has_sent_quiet = true;
                continue;
            }
            let is_unexplained = found.verdict() == Verdict::Unexplained && scope.max_faults > 1;
            if is_unexplained
                && !has_sent_impulses
                && let Some(impulses) = Impulses::of(design)
            {
                scope.butterfly = impulses.ratios(design, &device(&impulses.inputs)?);
                has_sent_impulses = true;
            }
            let more = next_probe_count(design, sent, is_unexplained, scope.max_faults);
            inputs.extend(further_probes(simulator, self.seed, sent, more.min(max_probes - sent)));
        }
    }

    /// The adders that could be dead without these inputs showing it.
    pub fn untested(&self, inputs: &[V]) -> Result<Vec<Unit>, DiagnoseError> {
        let outputs = self.design.simulator.run(inputs)?.outputs;
        let observation = self.observe(inputs, &outputs)?;
        let nets = untested(&observation, &observation.residual_of(&[]));
        Ok(nets.into_iter().filter_map(|net| self.design.program().unit(net)).collect())
    }

    /// Describes in a few lines what was observed, and why that gives this diagnosis.
    pub fn explain(
        &self,
        inputs: &[V],
        observed: &[V],
        diagnosis: &Diagnosis,
    ) -> Result<String, DiagnoseError> {
        self.explain_with(inputs, observed, diagnosis, &Advice::to_string)
    }

    /// The same, with the caller's own sentence for each piece of advice.
    pub fn explain_with(
        &self,
        inputs: &[V],
        observed: &[V],
        diagnosis: &Diagnosis,
        advice: &dyn Fn(&Advice) -> String,
    ) -> Result<String, DiagnoseError> {
        let wording = Wording { max_faults: self.scope.max_faults, advice };
        Ok(V::explain(&self.observe(inputs, observed)?, diagnosis, &wording))
    }

    /// The residual by stage and row, under the diagnosis's convention if it has one.
    pub fn residual_map(
        &self,
        inputs: &[V],
        observed: &[V],
        diagnosis: &Diagnosis,
    ) -> Result<ResidualMap, DiagnoseError> {
        Ok(V::residual_map(&self.observe(inputs, observed)?, diagnosis))
    }

    fn observe_finite<'o>(
        &'o self,
        inputs: &'o [V],
        observed: &'o [V],
    ) -> Result<Observation<'o, V>, DiagnoseError> {
        let observation = self.observe(inputs, observed)?;
        match observation.error_model.not_finite() {
            Some(which) => Err(DiagnoseError::NotFinite(which)),
            None => Ok(observation),
        }
    }

    pub(super) fn observe<'o>(
        &'o self,
        inputs: &'o [V],
        observed: &'o [V],
    ) -> Result<Observation<'o, V>, DiagnoseError> {
        check_supported(self.design.simulator)?;
        let modulus = self.design.simulator.modulus();
        let is_valid_noise = |sigma: f64| modulus.is_none() && sigma > 0.0 && sigma.is_finite();
        if !self.design.noise.is_none_or(is_valid_noise) {
            return Err(DiagnoseError::Noise);
        } else if self.design.is_bit_exact
            && (self.design.noise.is_some() || !self.design.has_words())
        {
            return Err(DiagnoseError::BitExact);
        } else if inputs.is_empty() {
            return Err(DiagnoseError::Empty);
        }
        memory::check(inputs.len() as u64 * BYTES_PER_SAMPLE)?;
        let expected: Cow<[V]> = match &self.cached {
            Some((cached, outputs)) if cached == inputs => (&outputs[..]).into(),
            _ => self.design.simulator.run(inputs)?.outputs.into(),
        };
        if expected.len() != observed.len() {
            return Err(DiagnoseError::Lengths {
                inputs: inputs.len() / self.design.simulator.inputs(),
                wanted: expected.len(),
                samples: observed.len(),
            });
        }
        let too_large = modulus.and_then(|m| {
            observed.iter().find_map(|y| match y.to_number() {
                Number::Integer(y) if y >= m.into() => Some((y as u64, m)),
                _ => None,
            })
        });
        match too_large {
            Some((y, m)) => Err(DiagnoseError::NotResidue(y, m)),
            None => Ok(Observation::new(&self.design, inputs, observed, expected, &[])),
        }
    }

    fn check_size(&self, probes: usize) -> Result<(), DiagnoseError> {
        let samples = (probes as u64).saturating_mul(self.design.simulator.inputs() as u64);
        if probes > limits::PROBES || samples > limits::SAMPLES {
            Err(DiagnoseError::TooManyProbes(probes))
        } else {
            Ok(memory::check(samples * BYTES_PER_SAMPLE)?)
        }
    }

    fn prober(&self) -> ProbeChooser<'_, V> {
        ProbeChooser::new(&self.design, self.seed)
    }
}

impl<V: Diagnosable> std::fmt::Debug for Diagnoser<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Diagnoser({:?})", self.design.simulator)
    }
}

/// Returns an error for what cannot be diagnosed: block floating point, and a folded core with checks.
fn check_supported<V: Diagnosable>(simulator: &Simulator<V>) -> Result<(), SimError> {
    simulator.check_one_scale(WORK)?;
    if simulator.lanes().is_some() && simulator.checks() > 0 {
        return Err(SimError::FoldedChecks(WORK));
    }
    Ok(())
}
