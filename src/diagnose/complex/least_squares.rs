//! Weighing hypotheses by how far their outputs are from the observed ones.

use num_complex::Complex64;

use super::dictionary::Dictionary;
use super::fitting;
use super::scores::{Scores, Want};
use super::size::Size;
use crate::arith::Kind;
use crate::diagnose::case::Case;
use crate::diagnose::evidence::{Evidence, FOLLOWED, Fit, Lead, Leads, Odds, Shortlist, Site};
use crate::diagnose::proposals;
use crate::fault::{Fault, Model};
use crate::program::{Net, Program};
use crate::sim::Simulator;

/// How far single-precision scores can be from the truth.
const SCORE_ERROR: f64 = 1e-4;
/// Instructions to spend on simulating units one by one, when scores cannot choose among them.
const BLIND_BUDGET: usize = 1_000_000;
/// A healthy chip is accused, or a true fault dismissed, about once in this many noisy runs.
const CAUTION: f64 = 1000.0;
/// Rounding of any kind is taken to stay below this share of the signal.
pub(super) const ROUGHEST: f64 = 0.02;

/// What is known of one probe's outputs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tolerance {
    /// The root mean square of a healthy chip's outputs.
    pub(super) signal: f64,
    /// Differences are measured in this: the noise if there is any, otherwise the outputs' size.
    pub(super) unit: f64,
    /// Without noise, no part of any output may be further off than this.
    pub(super) bound: f64,
    /// How far off the outputs are from a healthy chip's.
    pub(super) off: Size,
}

pub(super) struct LeastSquares<'a> {
    pub(super) case: &'a Case<'a, Complex64>,
    pub(super) tolerances: Vec<Tolerance>,
    pub(super) noisy: bool,
    pub(super) dictionary: Option<&'a Dictionary>,
}

impl LeastSquares<'_> {
    /// How far each probe's observed outputs are from these.
    fn differences(&self, outputs: &[Complex64]) -> Vec<Size> {
        let pairs = self.case.observed.chunks(self.case.len()).zip(outputs.chunks(self.case.len()));
        pairs.map(|(observed, outputs)| Size::of_difference(observed, outputs)).collect()
    }

    fn healthy(&self) -> Vec<Size> {
        self.tolerances.iter().map(|tolerance| tolerance.off).collect()
    }

    fn misfit(&self, differences: &[Size]) -> f64 {
        let squares = differences
            .iter()
            .zip(&self.tolerances)
            .map(|(off, tolerance)| (off.rms / tolerance.unit).powi(2));
        self.case.len() as f64 * squares.sum::<f64>()
    }

    /// Under noise, the misfit of a true hypothesis has a gamma distribution.
    fn fit(&self, differences: &[Size]) -> Fit {
        let (misfit, values) = (self.misfit(differences), self.case.observed.len() as f64);
        let fits = match self.noisy {
            true => misfit <= rarely_exceeded(values, 2.0 * libm::log(CAUTION)),
            false => differences
                .iter()
                .zip(&self.tolerances)
                .all(|(off, tolerance)| off.peak <= tolerance.bound),
        };
        Fit { misfit, fits }
    }

    fn scores(&self, dead: &[Net], outputs: &[Complex64], misfit: f64, want: Want) -> Scores {
        let weights: Vec<f64> = self
            .tolerances
            .iter()
            .map(|tolerance| (tolerance.unit * misfit.sqrt()).recip())
            .collect();
        Scores::of(self.case, dead, outputs, &weights, want)
    }

    /// The share of `misfit` that a true hypothesis may be predicted to leave.
    fn slack(&self, misfit: f64, scores: &Scores) -> f64 {
        let allowed = self
            .tolerances
            .iter()
            .map(|t| if self.noisy { 2.0 } else { 2.0 * (t.bound / t.unit).powi(2) });
        self.case.len() as f64 * allowed.sum::<f64>() / misfit + scores.rounding
    }

    /// Under noise a fault hides easily in the total, so a hypothesis must also leave nothing that
    /// one more wrong unit would explain. Returns `fit` with that taken into account.
    fn and_no_trace(&self, fit: Fit, dead: &[Net], outputs: &[Complex64]) -> Fit {
        let Some(odds) = self.odds().filter(|_| fit.fits && fit.misfit > 0.0) else { return fit };
        let scores = self.scores(dead, outputs, fit.misfit, Want::DeadAndFree);
        // Estimated norms make some scores too high by a good part.
        let by_chance = rarely_exceeded(self.probes() as f64, odds.to_accuse)
            * if scores.exact { 1.0 } else { 1.5 };
        let fits = self
            .program()
            .units()
            .all(|net| f64::from(scores.free[net as usize]) * fit.misfit <= by_chance);
        Fit { fits, ..fit }
    }

    /// The units that the dictionary names, if a glaring fault lets it be sure of them.
    fn looked_up(&self) -> Option<Vec<Lead>> {
        let (dictionary, case) = (self.dictionary.filter(|_| !self.noisy)?, self.case);
        let probe = self.tolerances.iter().position(|t| t.off.rms > 1e6 * t.bound)?;
        let nets = dictionary
            .look_up(case.of_probe(case.observed, probe), case.of_probe(&case.expected, probe));
        (1..=FOLLOWED)
            .contains(&nets.len())
            .then(|| nets.into_iter().map(|net| Lead { net, misfit: 0.0 }).collect())
    }
}

/// The last bit of an output in fixed point, and otherwise 0.
pub(super) fn output_step(simulator: &Simulator<Complex64>) -> f64 {
    match simulator.kind() {
        Kind::Fixed(path) => path.output.step() * path.output.scale(),
        _ => 0.0,
    }
}

/// What a gamma variable of that mean exceeds with a probability of at most e^−`rarity`.
fn rarely_exceeded(mean: f64, rarity: f64) -> f64 {
    mean + (2.0 * mean * rarity).sqrt() + rarity
}

impl Evidence for LeastSquares<'_> {
    fn program(&self) -> &Program {
        self.case.design.program()
    }

    fn probes(&self) -> usize {
        self.tolerances.len()
    }

    fn bits_per_value(&self) -> f64 {
        let step = output_step(self.case.design.simulator);
        let bits = |t: &Tolerance| {
            2.0 * libm::log2(2.0 + t.signal / if self.noisy { t.unit } else { t.bound.max(step) })
        };
        self.tolerances.iter().map(bits).fold(2.0, f64::max)
    }

    fn odds(&self) -> Option<Odds> {
        self.noisy.then(|| Odds {
            to_accuse: libm::log(CAUTION * self.program().len() as f64),
            to_dismiss: libm::log(CAUTION),
        })
    }

    fn judge_dead(&self, dead: &[Net]) -> Fit {
        self.fit(&if dead.is_empty() {
            self.healthy()
        } else {
            self.differences(&self.case.with_dead(dead))
        })
    }

    fn confirm_dead(&self, dead: &[Net]) -> bool {
        let fit = self.judge_dead(dead);
        fit.fits && (!self.noisy || self.and_no_trace(fit, dead, &self.case.with_dead(dead)).fits)
    }

    fn judge(&self, fault: &Fault) -> Option<Fit> {
        let outputs = self.case.with_fault(fault)?;
        let differences = self.differences(&outputs);
        let mut fit = self.fit(&differences);
        // In fixed point, a parameter that is a few last bits out makes every later unit round
        // differently. The fit is then as good as it can be, if it leaves no more than that.
        let is_fitted = !matches!(fault.model(), Model::Zero | Model::Twiddle(_) | Model::Bit(..));
        if let Kind::Fixed(path) = self.case.design.simulator.kind()
            && is_fitted
            && !self.noisy
            && fit.misfit <= 0.1 * self.misfit(&self.healthy())
        {
            let step = output_step(self.case.design.simulator);
            let spread =
                (self.case.len() as f64).sqrt() * path.output.scale() * path.format.input().step()
                    + step;
            fit.fits |= differences.iter().all(|off| off.rms <= spread && off.peak <= 4.0 * spread);
        }
        Some(self.and_no_trace(fit, &[], &outputs))
    }

    fn leads(&self, dead: &[Net], width: usize) -> Leads {
        if let Some(closing) = (dead.is_empty() && width == 0).then(|| self.looked_up()).flatten() {
            return Leads { closing, best: Vec::new() };
        }
        let outputs = self.case.with_dead(dead);
        let misfit = self.misfit(&self.differences(&outputs));
        if misfit == 0.0 {
            return Leads::default();
        }
        let scores = self.scores(
            dead,
            &outputs,
            misfit,
            if width == 0 { Want::Agreement } else { Want::Dead },
        );
        let slack = self.slack(misfit, &scores);
        let (most_left, most_astray) = (slack + SCORE_ERROR, slack.sqrt() + SCORE_ERROR);

        // Where rounding rivals the fault, the scores say little, and simulation must do the work.
        let is_blind = dead.is_empty() && scores.rounding > 0.25;
        let followed = if is_blind {
            FOLLOWED.max(BLIND_BUDGET / (self.program().len() * self.probes()))
        } else {
            FOLLOWED
        };
        let (mut closing, mut best) = (Shortlist::new(followed), Shortlist::new(width));
        for net in self.program().units() {
            let (agreement, energy) =
                (f64::from(scores.agreement[net as usize]), f64::from(scores.energy[net as usize]));
            let (left, astray) = (1.0 - 2.0 * agreement + energy, (1.0 - agreement).abs());
            if energy > 0.0 {
                best.offer(net, left * misfit);
                if astray <= most_astray && (left <= most_left || !scores.exact) {
                    closing.offer(net, if scores.exact { left } else { astray } * misfit);
                }
            }
        }
        Leads { closing: closing.finish(), best: best.finish() }
    }

    fn thorough_width(&self) -> usize {
        32
    }

    fn least_progress(&self, faults: usize) -> f64 {
        0.1 / faults as f64
    }

    fn sites(&self) -> Vec<Site> {
        let (case, misfit) = (self.case, self.misfit(&self.healthy()));
        let scores = self.scores(&[], &case.expected, misfit, Want::DeadAndFree);
        let mut best = Shortlist::new(FOLLOWED);
        self.program()
            .units()
            .for_each(|net| best.offer(net, 1.0 - f64::from(scores.free[net as usize])));
        let best = best.finish();

        let least = best.first().map_or(0.0, |lead| lead.misfit);
        let cut = match self.odds() {
            _ if !scores.exact => least + 0.5,
            Some(odds) => least + odds.to_dismiss / misfit + SCORE_ERROR,
            None => self.slack(misfit, &scores) + SCORE_ERROR,
        };
        let nets: Vec<Net> =
            best.iter().filter(|lead| lead.misfit <= cut).map(|lead| lead.net).collect();
        let only = proposals::only_off(self.probes(), |probe| {
            (0..case.len()).any(|k| self.is_off(probe, k))
        });
        let simulator = case.design.simulator;
        let readings = fitting::readings(case, &nets);
        nets.iter()
            .zip(readings)
            .map(|(&net, readings)| proposals::site(simulator, simulator, net, &readings, only))
            .collect()
    }

    fn is_off(&self, probe: usize, output: usize) -> bool {
        let (at, tolerance) = (probe * self.case.len() + output, self.tolerances[probe]);
        let off = self.case.observed[at] - self.case.expected[at];
        off.re.abs().max(off.im.abs())
            > if self.noisy { 4.0 * tolerance.unit } else { tolerance.bound }
    }

    fn is_glaring(&self) -> bool {
        let step = output_step(self.case.design.simulator);
        self.tolerances.iter().any(|t| t.off.peak > t.bound.max(ROUGHEST * t.unit).max(2.0 * step))
    }

    fn sure_strength(&self) -> (f32, f32) {
        let probes = || self.tolerances.iter().filter(|t| t.signal > 0.0);
        let worst = |of: &dyn Fn(&Tolerance) -> f64| {
            probes().map(|t| (of(t) / t.signal).powi(2)).fold(0.0, f64::max)
        };
        let step = output_step(self.case.design.simulator);
        match self.noisy {
            true => (9.0 * worst(&|t| t.unit) as f32, 0.0),
            false => (0.0, (self.probes() as f64 * worst(&|t| 3.0 * t.bound + 1.5 * step)) as f32),
        }
    }
}
