//! Planning the trials, and running them on all cores.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::RngExt;
use rayon::prelude::*;

use super::population::Population;
use super::propagation::{Effect, Fanout, Propagation};
use super::report::{ErrorBin, Report};
use super::rows::blank_rows;
use super::setting::{Setting, UpsetError};
use super::trial::Trial;
use crate::arith::Sample;
use crate::fault::{Strike, storage_of};
use crate::sim::{RandomInputs, Run, SimError, Simulator, largest_magnitude};
use crate::sorting::sort_by_key;
use crate::{limits, random};

/// The default inputs are at least this many decibels below full scale.
const ATTENUATION: u32 = 6;
/// The flips of one round. Each round runs every vector once in a healthy core.
const FLIPS_PER_ROUND: usize = 1 << 16;
/// A large circuit has shorter rounds, so that progress shows: about this many nets in all.
const NETS_PER_ROUND: usize = 1 << 32;
/// The default number of healthy vectors, and the fewest. Between those they have about this many nets.
const HEALTHY_VECTORS: [u64; 2] = [100, 10_000];
const HEALTHY_NETS: u64 = 1 << 28;
/// In floating point, errors are sorted by these powers of 1,000.
const FLOAT_BINS: Range<i32> = -6..3;

/// Upsets of one core, ready to run.
#[derive(Debug)]
pub struct Experiment<'a, V: Sample> {
    simulator: &'a Simulator<V>,
    setting: &'a Setting,
    population: Population,
    fanout: Fanout,
    inputs: Vec<V>,
    /// What made the inputs, unless they were given.
    random: Option<RandomInputs>,
    /// The report before any trial. If the inputs were given, it has their false alarms.
    blank: Report,
}

/// What a trial does to one vector.
struct Job {
    trial: usize,
    vector: u64,
    strikes: Vec<Strike>,
}

impl<'a, V: Sample> Experiment<'a, V> {
    /// `inputs` are whole vectors, which enter back to back. The default is random vectors at half
    /// scale, or quieter if a healthy core would overflow on those.
    #[inline(never)]
    pub fn new(
        simulator: &'a Simulator<V>,
        setting: &'a Setting,
        inputs: Option<Vec<V>>,
    ) -> Result<Self, UpsetError> {
        let program = &simulator.program;
        let population = Population::new(storage_of(program, simulator.kind())?);
        check(simulator, setting, population.bits())?;
        let period = program.timing().period();
        let (random, inputs, Run { outputs, overflows, .. }) = match inputs {
            Some(inputs) if inputs.is_empty() => return Err(UpsetError::NoInputs),
            Some(inputs) => {
                let run = simulator.run(&inputs)?;
                (None, inputs, run)
            }
            None => {
                let fewest = 2 * population.vectors_in_flight(period) as usize;
                let (random, inputs, run) =
                    simulator.loudest_random_inputs(setting.seed, ATTENUATION, fewest)?;
                (Some(random), inputs, run)
            }
        };
        if let Some(at) = outputs.iter().position(|y| !y.to_complex().is_finite()) {
            return Err(UpsetError::NotFinite(at / simulator.outputs()));
        }

        let noise = program.has_checks().then(|| simulator.checksum_noise(&outputs));
        let [rows, sweep] = blank_rows(simulator, setting, noise)?;
        let mut bits = BTreeMap::new();
        population
            .storage
            .iter()
            .for_each(|own| *bits.entry(own.kind.name()).or_default() += own.bits());
        let (ticks, is_full) = population.ticks((inputs.len() / simulator.inputs()) as u64, period);
        let mut blank = Report {
            flips: setting.flips,
            bits,
            input: random.map(RandomInputs::source),
            ticks: ticks.into_inner().into(),
            is_full,
            overflows,
            last_bit: simulator.last_bit(),
            checksum_noise: noise,
            rows,
            sweep,
            errors: error_bins(simulator),
        };
        if random.is_none() {
            add_healthy(&mut blank, simulator, &outputs);
        }
        Ok(Self {
            simulator,
            setting,
            population,
            fanout: Fanout::of(program),
            inputs,
            random,
            blank,
        })
    }

    /// The number of trials in its shard.
    pub fn trials(&self) -> u64 {
        self.setting.shard.count(self.setting.trials)
    }

    /// If it made its own inputs, the generator that gives the first `vectors` of them with its seed.
    pub fn generator(&self, vectors: u64) -> Option<String> {
        self.random.map(|random| RandomInputs { vectors: vectors as usize, ..random }.source())
    }

    /// Runs the trials, and hands each to `each` in order.
    pub fn run<E: From<UpsetError>>(
        &self,
        each: &mut dyn FnMut(&Trial) -> Result<(), E>,
    ) -> Result<Report, E> {
        let mut failure = None;
        let report = self.run_while(&mut |trial| {
            failure = each(trial).err();
            failure.is_none()
        });
        failure.map_or(Ok(report.map_err(UpsetError::from)?), Err)
    }

    /// The work of [`run`](Self::run), which is compiled once and not for each of its callers.
    #[inline(never)]
    fn run_while(&self, go_on: &mut dyn FnMut(&Trial) -> bool) -> Result<Report, SimError> {
        let mut report = self.blank.clone();
        let round = (FLIPS_PER_ROUND.min(NETS_PER_ROUND / self.simulator.program.len())
            / self.setting.flips)
            .max(1);
        for start in (0..self.trials() as usize).step_by(round) {
            for trial in self.round(start..(start + round).min(self.trials() as usize))? {
                report.add(&trial);
                if !go_on(&trial) {
                    return Ok(report);
                }
            }
        }
        self.count_false_alarms(&mut report)?;
        Ok(report)
    }

    /// Draws the trials, and then runs them vector by vector.
    fn round(&self, indices: Range<usize>) -> Result<Vec<Trial<'_>>, SimError> {
        let drawn: Vec<_> = indices
            .into_par_iter()
            .map(|index| self.draw(self.setting.shard.number(index as u64)))
            .collect();
        let (mut trials, mut jobs) =
            (Vec::with_capacity(drawn.len()), Vec::with_capacity(drawn.len()));
        for (trial, strikes) in drawn {
            let job =
                |vector: u64, strikes: Vec<Strike>| Job { trial: trials.len(), vector, strikes };
            match strikes[..] {
                [] => jobs
                    .push(job(((trial.tick - 1) / self.period()).min(self.vectors() - 1), strikes)),
                [only] => jobs.push(job(only.vector, strikes)),
                _ => jobs.extend(
                    strikes
                        .chunk_by(|a, b| a.vector == b.vector)
                        .map(|own| job(own[0].vector, own.into())),
                ),
            }
            trials.push(trial);
        }
        let mut by_vector: BTreeMap<u64, Vec<&Job>> = BTreeMap::new();
        jobs.iter().for_each(|job| by_vector.entry(job.vector).or_default().push(job));
        let by_vector = Vec::from_iter(by_vector);
        let effects: Vec<_> =
            by_vector.par_iter().map(|(vector, jobs)| self.effects(*vector, jobs)).collect();
        for ((_, jobs), effects) in by_vector.iter().zip(effects) {
            jobs.iter()
                .zip(effects?)
                .for_each(|(job, effect)| trials[job.trial].effects.push(effect));
        }
        Ok(trials)
    }

    fn period(&self) -> u64 {
        self.simulator.program.timing().period()
    }

    fn vectors(&self) -> u64 {
        (self.inputs.len() / self.simulator.inputs()) as u64
    }

    /// A trial with no effects yet, and its strikes in the order of their vectors and nets.
    fn draw(&self, number: u64) -> (Trial<'_>, Vec<Strike>) {
        // Stream 0 of the seed has the inputs.
        let (mut random, mut strikes) = (random::stream(self.setting.seed, 1 + number), Vec::new());
        let tick = random.random_range(self.blank.ticks[0]..=self.blank.ticks[1]);
        let flips = self.population.draw(
            &self.simulator.program,
            (self.setting.flips, tick),
            &mut random,
            &mut strikes,
        );
        strikes.retain(|strike| strike.vector < self.vectors());
        sort_by_key(&mut strikes, |strike| (strike.vector, strike.net));
        let (criteria, has_sizes) =
            (self.blank.rows[0].criteria(), self.simulator.modulus().is_none());
        (Trial { number, tick, flips, effects: Vec::new(), criteria, has_sizes }, strikes)
    }

    fn effects(&self, vector: u64, jobs: &[&Job]) -> Result<Vec<Effect>, SimError> {
        let len = self.simulator.inputs();
        let input = &self.inputs[vector as usize * len..][..len];
        let mut propagation = Propagation::new(self.simulator, &self.fanout, vector, input)?;
        let effect = |job: &&Job| {
            crate::cancel::checkpoint();
            propagation.effect(&job.strikes)
        };
        jobs.iter().map(effect).collect()
    }

    /// Runs fresh random vectors at the level of the trials' own, in batches with seeds of their own.
    fn count_false_alarms(&self, report: &mut Report) -> Result<(), SimError> {
        let Some(random) = self.random.filter(|_| self.simulator.checks() > 0) else {
            return Ok(());
        };
        let [fewest, most] = HEALTHY_VECTORS;
        let default = (HEALTHY_NETS / self.simulator.program.len() as u64).clamp(fewest, most);
        let (count, mut seeds) = (
            self.setting.healthy_vectors.unwrap_or(default),
            random::stream(random.seed, u64::MAX),
        );
        for start in (0..count).step_by(random.vectors) {
            let vectors = random.vectors.min((count - start) as usize);
            let inputs = RandomInputs { vectors, seed: seeds.random(), ..random }
                .generate(self.simulator)?;
            add_healthy(report, self.simulator, &self.simulator.run(&inputs)?.outputs);
        }
        Ok(())
    }
}

fn check<V: Sample>(
    simulator: &Simulator<V>,
    setting: &Setting,
    bits: u64,
) -> Result<(), UpsetError> {
    let rows = setting.tolerances.len().max(1).saturating_mul(setting.thresholds.len().max(1));
    let most = bits.min(limits::FLIPS as u64);
    for (what, count) in
        [("trials", setting.trials), ("healthy vectors", setting.healthy_vectors.unwrap_or(1))]
    {
        if !(1..=limits::TRIALS).contains(&count) {
            return Err(UpsetError::Count { what, count });
        }
    }
    if bits == 0 {
        Err(UpsetError::NoStorage(simulator.name().into()))
    } else if !(1..=most).contains(&(setting.flips as u64)) {
        Err(UpsetError::Flips { flips: setting.flips, most })
    } else if simulator.checks() == 0
        && (!setting.thresholds.is_empty() || setting.healthy_vectors.is_some())
    {
        Err(UpsetError::NoCheck)
    } else if rows > limits::SETTINGS {
        Err(UpsetError::TooManyRows(rows))
    } else {
        Ok(())
    }
}

fn add_healthy<V: Sample>(report: &mut Report, simulator: &Simulator<V>, outputs: &[V]) {
    let data = simulator.program.data_outputs().len();
    for vector in outputs.chunks(simulator.outputs()).filter(|_| simulator.checks() > 0) {
        report.add_healthy(largest_magnitude(&vector[data..]));
    }
}

/// In fixed point, a bin for each power of two from the last bit on.
fn error_bins<V: Sample>(simulator: &Simulator<V>) -> Vec<ErrorBin> {
    let bounds: Vec<f64> = match (simulator.last_bit(), simulator.modulus()) {
        (_, Some(_)) => return Vec::new(),
        (Some(step), _) => (0..u64::BITS as i32).map(|power| libm::ldexp(step, power)).collect(),
        (None, _) => {
            FLOAT_BINS.map(|power| format!("1e{}", 3 * power).parse().unwrap_or(0.0)).collect()
        }
    };
    bounds
        .into_iter()
        .chain([f64::INFINITY])
        .map(|at_most| ErrorBin { at_most, trials: 0, alarms: 0 })
        .collect()
}

type RunWhile<V> =
    fn(&Experiment<'static, V>, &mut dyn FnMut(&Trial) -> bool) -> Result<Report, SimError>;

/// Generic code is compiled in the first crate that uses it, and this one is built for speed.
#[used]
static COMPILED_HERE: (RunWhile<crate::Complex64>, RunWhile<u64>) =
    (Experiment::run_while, Experiment::run_while);
