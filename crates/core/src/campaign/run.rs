//! Running the trials of one setting, on all cores.

use rayon::prelude::*;

use super::answer::as_diagnosis;
use super::equivalence::Equivalence;
use super::population::Population;
use super::rig::Rig;
use super::setting::{CampaignError, Setting, Shard};
use super::summary::Summary;
use super::trial::{Trial, located_sets, units};
use crate::diagnose::{Diagnosable, DiagnoseError, Diagnoser, Diagnosis};
use crate::fault::{Cause, Fault};
use crate::limits;
use crate::sim::Simulator;

/// Trials are handed over in order, so threads meet after about this many instructions.
const ROUND: usize = 1 << 28;

/// Another method of locating faults. Given a chip's inputs and outputs, it returns what it blames,
/// which is nothing if it finds the chip healthy, or `None` if it cannot tell.
pub type Locator<'l, V, E> = dyn FnMut(&[V], &[V]) -> Result<Option<Vec<Cause>>, E> + 'l;

/// Trials on one circuit.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting};
/// use fft_circuit::{Simulator, arith::F64};
///
/// let simulator = Simulator::new(&fft_circuit::build("fft:8")?, &F64)?;
/// let summary = Campaign::new(&simulator).run(&Setting::default(), |_| Ok::<(), CampaignError>(()))?;
/// assert_eq!((summary.trials(), summary.count(Outcome::Exact)), (24, 24));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Campaign<'a, V: Diagnosable> {
    simulator: &'a Simulator<V>,
    seed: u64,
    shard: Shard,
    max_faults: usize,
    is_bit_exact: bool,
    inputs: Option<Vec<V>>,
}

impl<'a, V: Diagnosable> Campaign<'a, V> {
    /// With seed 0, every trial, and probes of its own.
    pub fn new(simulator: &'a Simulator<V>) -> Self {
        Self {
            simulator,
            seed: 0,
            shard: Shard::default(),
            max_faults: 8,
            is_bit_exact: false,
            inputs: None,
        }
    }

    /// Chooses other probes, faults and noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Runs only a share of the trials.
    #[must_use]
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// As [`Diagnoser::max_faults`].
    #[must_use]
    pub fn max_faults(self, max_faults: usize) -> Self {
        Self { max_faults, ..self }
    }

    /// As [`Diagnoser::bit_exact`].
    #[must_use]
    pub fn bit_exact(self, is_bit_exact: bool) -> Self {
        Self { is_bit_exact, ..self }
    }

    /// Grades these vectors: they are the only probes, whatever a setting says.
    #[must_use]
    pub fn inputs(self, inputs: Vec<V>) -> Self {
        Self { inputs: Some(inputs), ..self }
    }

    /// How many trials of a setting this shard runs, or why it cannot.
    pub fn trials(&self, setting: &Setting) -> Result<u64, CampaignError> {
        Ok(self.plan(setting)?.1)
    }

    /// How many trials of all these settings this shard runs, or why it cannot.
    pub fn total_trials(&self, settings: &[Setting]) -> Result<u64, CampaignError> {
        let total = settings.iter().map(|setting| self.trials(setting)).sum::<Result<u64, _>>()?;
        if total > limits::TRIALS {
            return Err(CampaignError::TooManyTrialsInAll(total));
        }
        Ok(total)
    }

    /// As [`run`](Self::run), with the same faults, probes and noise, but it scores the answers of
    /// `locator`, one trial at a time. A locator cannot ask for more probes than it is given.
    pub fn run_locator<E: From<CampaignError>>(
        &self,
        setting: &Setting,
        locator: &mut Locator<V, E>,
        mut each: impl FnMut(&Trial) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let (population, count) = self.plan(setting)?;
        let mut summary = Summary::new(population.left_out);
        let setup = self.setup(setting, population).map_err(CampaignError::from)?;
        for number in (0..count).map(|index| self.shard.number(index)) {
            let (truth, rig) = setup.inject(number)?;
            let inputs = setup.first_probes(&rig).map_err(CampaignError::from)?;
            let observed =
                rig.respond(&inputs).map_err(|error| CampaignError::Diagnose(error.into()))?;
            let (answer, probes) =
                (locator(&inputs, &observed)?, inputs.len() / self.simulator.inputs());
            let diagnosis =
                as_diagnosis(self.simulator, answer, probes).map_err(CampaignError::from)?;
            // A locator lists no equivalent faults, so a diagnosis without noise supplies them.
            let blamed = units(&diagnosis.faults);
            let ask_again = |injected: &[Fault]| {
                let full = setup.diagnosis_in_full(injected)?;
                located_sets(&full).find(|set| units(set) == blamed).cloned()
            };
            let trial = setup.score(number, truth, diagnosis, &ask_again);
            summary.add(&trial, self.inputs.is_some());
            each(&trial)?;
        }
        Ok(summary)
    }

    /// Runs a setting, and hands each trial to `each` in order.
    pub fn run<E: From<CampaignError>>(
        &self,
        setting: &Setting,
        mut each: impl FnMut(&Trial) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let mut failure = None;
        let summary = self.run_while(setting, &mut |trial| {
            failure = each(trial).err();
            failure.is_none()
        })?;
        failure.map_or(Ok(summary), Err)
    }

    /// The work of [`run`](Self::run), which is compiled once and not for each of its callers.
    fn run_while(
        &self,
        setting: &Setting,
        go_on: &mut dyn FnMut(&Trial) -> bool,
    ) -> Result<Summary, CampaignError> {
        let (population, count) = self.plan(setting)?;
        let mut summary = Summary::new(population.left_out);
        let setup = self.setup(setting, population)?;
        let round = (ROUND
            / (self.simulator.program.len() * setup.probes.len() / self.simulator.inputs()))
        .clamp(64, 4096);

        for start in (0..count as usize).step_by(round) {
            let indices = (start..(count as usize).min(start + round)).into_par_iter();
            let trials: Vec<_> =
                indices.map(|index| setup.trial(self.shard.number(index as u64))).collect();
            for trial in trials {
                let trial = trial?;
                summary.add(&trial, self.inputs.is_some());
                if !go_on(&trial) {
                    return Ok(summary);
                }
            }
        }
        Ok(summary)
    }

    fn plan<'s>(&'s self, setting: &'s Setting) -> Result<(Population<'s, V>, u64), CampaignError> {
        self.simulator.check_one_scale("a campaign").map_err(DiagnoseError::from)?;
        if setting.snr.is_some_and(|snr| {
            self.simulator.modulus().is_some() || !(-300.0..=300.0).contains(&snr)
        }) {
            return Err(CampaignError::Snr);
        }
        if self.inputs.as_ref().map_or(setting.probes == Some(0), Vec::is_empty) {
            return Err(DiagnoseError::Empty.into());
        }
        let population = Population::new(self.simulator, &setting.model, setting.faults)?;
        let total = match (setting.trials, population.sets(setting.faults)) {
            (Some(trials), _) if trials > limits::TRIALS => {
                return Err(CampaignError::TooManyTrials(trials));
            }
            (None, sets) if sets > limits::EXHAUSTIVE_TRIALS => {
                return Err(CampaignError::TooManySets { sets });
            }
            (trials, sets) => trials.unwrap_or(sets),
        };
        Ok((population, self.shard.count(total)))
    }

    fn setup<'s>(
        &'s self,
        setting: &'s Setting,
        population: Population<'s, V>,
    ) -> Result<SharedSetup<'s, V>, DiagnoseError> {
        let diagnoser = Diagnoser::new(self.simulator)
            .seed(self.seed)
            .max_faults(self.max_faults)
            .bit_exact(self.is_bit_exact);
        let probes = self.inputs.clone().map_or_else(|| diagnoser.probes(setting.probes), Ok)?;
        let healthy = self.simulator.run(&probes)?.outputs;
        let power =
            V::as_complex(&healthy).unwrap_or_default().iter().map(|y| y.norm_sqr()).sum::<f64>()
                / healthy.len() as f64;
        let noise = setting.snr.map_or(0.0, |snr| (power / libm::exp10(snr / 10.0)).sqrt());
        let diagnoser = diagnoser.noise(noise).expecting(probes.clone(), healthy);
        Ok(SharedSetup {
            campaign: self,
            setting,
            population,
            diagnoser,
            probes,
            noise,
            equivalence: Equivalence::new(self.simulator),
        })
    }
}

/// What the trials of a setting share.
struct SharedSetup<'a, V: Diagnosable> {
    campaign: &'a Campaign<'a, V>,
    setting: &'a Setting,
    population: Population<'a, V>,
    diagnoser: Diagnoser<'a, V>,
    probes: Vec<V>,
    noise: f64,
    equivalence: Equivalence<'a, V>,
}

/// What was injected, as it was chosen and as faults.
type Truth = (Vec<Cause>, Vec<Fault>);
/// Gives, for the faults that were injected, those that a second diagnosis locates.
type AskAgain<'f> = dyn Fn(&[Fault]) -> Option<Vec<Fault>> + 'f;

impl<V: Diagnosable> SharedSetup<'_, V> {
    fn trial(&self, number: u64) -> Result<Trial, CampaignError> {
        let (truth, rig) = self.inject(number)?;
        let respond = |inputs: &[V]| rig.respond(inputs).map_err(DiagnoseError::from);
        let diagnosis = if self.has_fixed_probes() {
            self.diagnoser.diagnose(&self.probes, &respond(&self.probes)?)?
        } else {
            self.diagnoser.interrogate(&mut self.first_probes(&rig)?, respond)?
        };
        let ask_again = |injected: &[Fault]| Some(self.diagnosis_in_full(injected)?.faults);
        Ok(self.score(number, truth, diagnosis, &ask_again))
    }

    fn inject(&self, number: u64) -> Result<(Truth, Rig<'_, V>), CampaignError> {
        let (Campaign { simulator, seed, .. }, setting) = (self.campaign, self.setting);
        let causes = match setting.trials {
            Some(_) => self.population.sample(setting.faults, *seed, number),
            None => self.population.set(setting.faults, number),
        };
        let injected = simulator.faults_of(&causes)?;
        let rig = Rig::new(simulator, &injected)?.noise(self.noise, *seed, number);
        Ok(((causes, injected), rig))
    }

    fn has_fixed_probes(&self) -> bool {
        self.campaign.inputs.is_some() || self.setting.probes.is_some()
    }

    fn first_probes(&self, rig: &Rig<V>) -> Result<Vec<V>, DiagnoseError> {
        let needed = if self.has_fixed_probes() { 0 } else { rig.vectors_needed() };
        self.diagnoser.extend(self.probes.clone(), needed)
    }

    fn score(
        &self,
        number: u64,
        truth: Truth,
        diagnosis: Diagnosis,
        ask_again: &AskAgain,
    ) -> Trial {
        let agree = |truth: &[Fault], found: &[Fault]| self.equivalence.agree(truth, found);
        let is_grading = self.campaign.inputs.is_some();
        Trial::scored(number, truth, self.noise, diagnosis, is_grading, agree, ask_again)
    }

    /// The diagnosis of a chip with no noise, and as many probes as it asks for.
    fn diagnosis_in_full(&self, injected: &[Fault]) -> Option<Diagnosis> {
        let simulator = self.campaign.simulator;
        let (rig, diagnoser) = (Rig::new(simulator, injected).ok()?, Diagnoser::new(simulator));
        let respond = |inputs: &[V]| rig.respond(inputs).map_err(DiagnoseError::from);
        let mut probes =
            diagnoser.extend(diagnoser.probes(None).ok()?, rig.vectors_needed()).ok()?;
        diagnoser.interrogate(&mut probes, respond).ok()
    }
}
