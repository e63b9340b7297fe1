//! The way in: probes out, observations in.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::case::{Case, Design};
use super::complex::Dictionary;
use super::coverage::{Exercisable, untested};
use super::domain::Diagnosable;
use super::explain;
use super::judge::{Finding, Judge};
use super::probe::{MOST_PROBES, Prober, further};
use super::verdict::{Diagnosis, Verdict};
use crate::circuit::Unit;
use crate::limits;
use crate::number::Number;
use crate::sim::{SimError, Simulator};

/// A dictionary of every unit costs about as much as this many diagnoses without one.
const BREAK_EVEN: usize = 8;
/// Past this many nets, it would take more memory than the time that it saves is worth.
const LARGEST_DICTIONARY: usize = 1 << 23;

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
    #[error(transparent)]
    Sim(#[from] SimError),
}

/// Finds faults in chips of one design. Keep it for many chips: after the first few it makes a
/// dictionary of the units, which gives the same results far sooner.
///
/// ```
/// use fft_circuit::{Diagnoser, Fault, Simulator, arith::F64, diagnose::Verdict};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:8")?, &F64)?;
/// let fault: Fault = "s2.add5".parse()?;
/// let chip = simulator.inject(&[fault.clone()])?;
///
/// let diagnoser = Diagnoser::new(&simulator);
/// let probe = diagnoser.probes(None)?;
/// let diagnosis = diagnoser.diagnose(&probe, &chip.run(&probe)?.outputs)?;
/// assert_eq!((diagnosis.verdict, diagnosis.faults), (Verdict::Located, vec![fault]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Diagnoser<'a, V> {
    design: Design<'a, V>,
    exercisable: Exercisable,
    dictionary: OnceLock<Option<Dictionary>>,
    diagnoses: AtomicUsize,
    /// Inputs that are expected again and again, and a healthy chip's outputs for them.
    usual: Option<(Vec<V>, Vec<V>)>,
    max_faults: usize,
    noise: Option<f64>,
    seed: u64,
}

impl<'a, V: Diagnosable> Diagnoser<'a, V> {
    /// Looks for up to 8 faults, in outputs that have no noise.
    pub fn new(simulator: &'a Simulator<V>) -> Self {
        Self {
            design: Design::new(simulator),
            exercisable: Exercisable::default(),
            dictionary: OnceLock::new(),
            diagnoses: AtomicUsize::new(0),
            usual: None,
            max_faults: 8,
            noise: None,
            seed: 0,
        }
    }

    /// Looks for up to this many faults at once.
    #[must_use]
    pub fn max_faults(self, max_faults: usize) -> Self {
        Self { max_faults: max_faults.min(self.design.program().len()), ..self }
    }

    /// Allows for complex Gaussian noise of this root-mean-square magnitude on each output.
    #[must_use]
    pub fn noise(self, sigma: f64) -> Self {
        Self { noise: (sigma != 0.0).then_some(sigma), ..self }
    }

    /// Chooses other probes.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Saves simulating the healthy circuit each time that these inputs come.
    pub(crate) fn expecting(self, inputs: Vec<V>, healthy: Vec<V>) -> Self {
        Self { usual: Some((inputs, healthy)), ..self }
    }

    /// Input vectors, one after another, that exercise every adder: `count` of them, or as few as
    /// it can find. They are exact in the arithmetic and do not overflow.
    pub fn probes(&self, count: Option<usize>) -> Result<Vec<V>, DiagnoseError> {
        match count {
            None => Ok(self.prober().enough()),
            Some(0) => Err(DiagnoseError::Empty),
            Some(count) => self.check_room(count).map(|()| self.prober().take(count)),
        }
    }

    /// These inputs, with random probes after them if it takes that to make `count` vectors.
    pub fn extend(&self, mut inputs: Vec<V>, count: usize) -> Result<Vec<V>, DiagnoseError> {
        let earlier = inputs.len() / self.design.simulator.inputs();
        if count > earlier {
            self.check_room(count)?;
            inputs.extend(further(self.design.simulator, self.seed, earlier, count - earlier));
        }
        Ok(inputs)
    }

    /// What can be said of a chip that gave `observed` for `inputs`, sent back to back.
    pub fn diagnose(&self, inputs: &[V], observed: &[V]) -> Result<Diagnosis, DiagnoseError> {
        Ok(self.find(inputs, observed)?.diagnosis)
    }

    /// Diagnoses a device that can be asked again. While the answer is in doubt, it appends probes
    /// to `inputs`, up to 64 in all, and runs the device afresh on all of them.
    pub fn interrogate<E: From<DiagnoseError>>(
        &self,
        inputs: &mut Vec<V>,
        mut device: impl FnMut(&[V]) -> Result<Vec<V>, E>,
    ) -> Result<Diagnosis, E> {
        loop {
            let Finding { diagnosis, is_settled } = self.find(inputs, &device(inputs)?)?;
            let room = MOST_PROBES
                .min(limits::SAMPLES as usize / 8 / self.design.simulator.inputs())
                .saturating_sub(diagnosis.probes);
            if is_settled || room == 0 {
                return Ok(diagnosis);
            }
            inputs.extend(further(
                self.design.simulator,
                self.seed,
                diagnosis.probes,
                diagnosis.probes.min(room),
            ));
        }
    }

    /// The adders that could be dead without these inputs showing it.
    pub fn untested(&self, inputs: &[V]) -> Result<Vec<Unit>, DiagnoseError> {
        let outputs = self.design.simulator.run(inputs)?.outputs;
        let case = self.case(inputs, &outputs)?;
        let nets =
            untested(&case, &*V::readings(&case, self.noise, None).strict, &self.exercisable);
        Ok(nets.into_iter().filter_map(|net| self.design.program().unit(net)).collect())
    }

    /// In a few plain lines: what was seen, and why that gives this diagnosis.
    pub fn explain(
        &self,
        inputs: &[V],
        observed: &[V],
        diagnosis: &Diagnosis,
    ) -> Result<String, DiagnoseError> {
        let case = self.case(inputs, observed)?;
        let readings = V::readings(&case, self.noise, None);
        let is_rounded = diagnosis.verdict == Verdict::Located
            && diagnosis.suspects.first().is_some_and(|best| best.residual > 0.0);
        let lenient = readings
            .lenient
            .as_ref()
            .filter(|_| is_rounded)
            .map(|read| read())
            .filter(|lenient| lenient.is_glaring);
        let evidence = lenient.as_ref().map_or(&readings.strict, |lenient| &lenient.evidence);
        let is_small = self.design.program().len() * case.probes() <= 1 << 20;
        let untested = if diagnosis.verdict == Verdict::Located && is_small {
            self.untested(inputs)?.len()
        } else {
            0
        };
        Ok(explain::explain(&case, &**evidence, diagnosis, self.max_faults, untested))
    }

    fn find(&self, inputs: &[V], observed: &[V]) -> Result<Finding, DiagnoseError> {
        let case = self.case(inputs, observed)?;
        let readings = V::readings(&case, self.noise, self.dictionary());
        if let Some(which) = readings.not_finite {
            return Err(DiagnoseError::NotFinite(which));
        }
        Ok(Judge::new(&case, &self.exercisable, self.max_faults, self.noise).decide(&readings))
    }

    fn case<'c>(
        &'c self,
        inputs: &'c [V],
        observed: &'c [V],
    ) -> Result<Case<'c, V>, DiagnoseError> {
        let modulus = self.design.simulator.modulus();
        if self.noise.is_some_and(|sigma| modulus.is_some() || !(sigma > 0.0 && sigma.is_finite()))
        {
            return Err(DiagnoseError::Noise);
        } else if inputs.is_empty() {
            return Err(DiagnoseError::Empty);
        }
        let expected = match &self.usual {
            Some((usual, outputs)) if usual == inputs => (&outputs[..]).into(),
            _ => self.design.simulator.run(inputs)?.outputs.into(),
        };
        let case = Case { design: &self.design, inputs, observed, expected };
        if case.expected.len() != observed.len() {
            return Err(DiagnoseError::Lengths {
                inputs: case.probes(),
                wanted: case.expected.len(),
                samples: observed.len(),
            });
        }
        let too_large = modulus.and_then(|m| {
            observed.iter().find_map(|y| match y.to_number() {
                Number::Integer(y) if y >= m.into() => Some((y as u64, m)),
                _ => None,
            })
        });
        too_large.map_or(Ok(case), |(y, m)| Err(DiagnoseError::NotResidue(y, m)))
    }

    fn dictionary(&self) -> Option<&Dictionary> {
        let is_early = self.dictionary.get().is_none()
            && self.diagnoses.fetch_add(1, Ordering::Relaxed) < BREAK_EVEN;
        if is_early || self.noise.is_some() || self.design.program().len() > LARGEST_DICTIONARY {
            return None;
        }
        self.dictionary.get_or_init(|| V::dictionary(&self.design)).as_ref()
    }

    fn check_room(&self, probes: usize) -> Result<(), DiagnoseError> {
        let samples = (probes as u64).saturating_mul(self.design.simulator.inputs() as u64);
        if probes > limits::PROBES || samples > limits::SAMPLES {
            Err(DiagnoseError::TooManyProbes(probes))
        } else {
            Ok(())
        }
    }

    fn prober(&self) -> Prober<'_, V> {
        Prober::new(&self.design, &self.exercisable, self.seed)
    }
}

impl<V: Diagnosable> std::fmt::Debug for Diagnoser<'_, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Diagnoser({:?})", self.design.simulator)
    }
}
