//! Fits fault models to the errors of a unit, and estimates the score of each in bits.

use std::f64::consts::LOG2_E;

use super::readings::readings;
use crate::arith::{Kind, Overflows};
use crate::diagnose::algebra::{Field, Propagate};
use crate::diagnose::model::{ErrorKind, Observation, SplitResidual};
use crate::diagnose::propose::bits::{ALL_BIT_FAULTS, bit_faults};
use crate::diagnose::score::{Hypothesis, NOT_DEAD_BITS, UnitFault, model_bits, precision_bits};
use crate::diagnose::solve::{LinearFit, NetErrors, Solver, UnitValues, bias_limit};
use crate::fault::{Bit, BitWord, Injection, Model};
use crate::program::Net;
use crate::sorting::{sort_by, sort_by_key};

/// The number of best-fitting bit faults that are considered.
const MAX_BIT_FAULTS: usize = 4;
/// A fault is transient if its error energy exceeds this multiple of the variance on one probe,
const MIN_TRANSIENT_RATIO: f64 = 100.0;
/// and is at most this multiple on all the others.
const MAX_UNAFFECTED_RATIO: f64 = 20.0;
/// A value may count as zero if its energy is below this share of the correct value's.
const MAX_ZERO_SHARE: f64 = 1e-4;

/// A model for a unit, and an estimate of its score: its price plus that of its misfit.
#[derive(Clone)]
pub(crate) struct FittedModel {
    pub(crate) fault: UnitFault,
    pub(crate) estimate: f64,
}

pub(crate) struct ModelFitter<'a, V: Solver> {
    observation: &'a Observation<'a, V>,
    /// The residual variance of one output after the fit. It is 0 modulo M.
    variance: f64,
    /// The residual of the fit, if the device's truncation biases it.
    biased: Option<SplitResidual>,
}

impl<'a, V: Solver> ModelFitter<'a, V> {
    pub(crate) fn new(observation: &'a Observation<'a, V>, fit: &LinearFit<V>) -> Self {
        let model = &observation.error_model;
        let leftover = V::as_complex(fit.leftover()).filter(|_| model.kind == ErrorKind::Rounding);
        let spread = leftover.map(|leftover| SplitResidual::of(leftover, observation.probes()));
        let biased = spread.filter(SplitResidual::is_biased);
        Self { observation, variance: model.variance_given(fit.variance()), biased }
    }

    /// The energy that truncation bias may add to a wire, the same on every probe. The fit has
    /// absorbed it, so it is estimated as twice the bias that remains on the other outputs.
    fn bias_on(&self, net: Net) -> f64 {
        let Some(spread) = &self.biased else { return 0.0 };
        let column = self.observation.column(net, 0);
        let reached = column.support().filter(|&is_reached| is_reached).count();
        let largest = spread.mean.iter().map(|mean| mean.norm_sqr()).fold(0.0, f64::max);
        2.0 * spread.mean_energy().min(reached as f64 * largest)
    }

    /// The models for each `wanted` net, the best first. `wires` must include every faulty wire,
    /// since one fault changes the correct output of later units.
    pub(crate) fn fit(&self, wires: &[NetErrors<V>], wanted: &[Net]) -> Vec<Vec<FittedModel>> {
        let last = wanted.iter().max();
        let mut wires: Vec<&NetErrors<V>> =
            wires.iter().filter(|wire| Some(&wire.net) <= last).collect();
        sort_by_key(&mut wires, |wire| wire.net);
        let readings = readings(self.observation, &wires, true);
        let positions =
            wanted.iter().filter_map(|&net| wires.iter().position(|wire| wire.net == net));
        let wrong = |at: usize| {
            let (wire, readings) = (wires[at], &readings[at]);
            FaultyWire { fitter: self, wire, readings, bias: self.bias_on(wire.net) }
        };
        positions.map(|at| wrong(at).fit()).collect()
    }

    /// The best model for each of some wires, sorted by net, if it were the only faulty one.
    pub(crate) fn fit_each_alone(&self, wires: &[NetErrors<V>]) -> Vec<FittedModel> {
        let readings = readings(self.observation, &Vec::from_iter(wires), false);
        let best = |(wire, readings): (_, &Vec<_>)| {
            FaultyWire { fitter: self, wire, readings, bias: 0.0 }.fit().remove(0)
        };
        wires.iter().zip(&readings).map(best).collect()
    }
}

/// The hypothesis with the faults on `nets` made unmodelled. Each moves to the first unit of its
/// place, since without a model there is no reason to prefer another.
pub(crate) fn without_models<V: Solver>(
    observation: &Observation<V>,
    modelled: &Hypothesis,
    nets: &[Net],
) -> Hypothesis {
    let structure = observation.design.structure();
    let moved = |net: Net| if nets.contains(&net) { structure.place(net) } else { net };
    let fit =
        LinearFit::of(observation, &modelled.nets().into_iter().map(moved).collect::<Vec<Net>>());
    let targets: Vec<Net> = nets.iter().copied().map(moved).collect();
    let fits =
        ModelFitter::new(observation, &fit).fit(&fit.wires(), &targets).into_iter().flatten();
    let mut faults: Vec<UnitFault> =
        fits.map(|fitted| fitted.fault).filter(UnitFault::is_unmodelled).collect();
    faults.extend(modelled.units().iter().filter(|fault| !nets.contains(&fault.net)).cloned());
    Hypothesis::of_units(faults)
}

/// The wire that models are being fitted to.
struct FaultyWire<'a, V: Solver> {
    fitter: &'a ModelFitter<'a, V>,
    wire: &'a NetErrors<V>,
    readings: &'a [UnitValues<V>],
    bias: f64,
}

impl<V: Solver> FaultyWire<'_, V> {
    fn fit(&self) -> Vec<FittedModel> {
        let affected = self.transient_probe();
        let mut fits: Vec<FittedModel> = Vec::new();
        for (model, probe) in self.models(affected) {
            let Some(fitted) = self.score(model, probe) else { continue };
            // Parameters come shortest first. A longer one must gain more than one bit.
            match fits.iter_mut().find(|known| known.fault.is_like(&fitted.fault)) {
                Some(known) if fitted.estimate + 1.0 < known.estimate => *known = fitted,
                Some(_) => {}
                None => fits.push(fitted),
            }
        }
        if !fits.iter().any(|fitted| fitted.fault.is_unmodelled()) {
            fits.push(self.unmodelled());
        }
        sort_by(&mut fits, |a, b| a.estimate.total_cmp(&b.estimate));
        fits
    }

    /// The candidate models, each with the probe that it affects if it is transient.
    fn models(&self, affected: Option<usize>) -> Vec<(Model, Option<usize>)> {
        let (simulator, net) = (self.fitter.observation.design.simulator, self.wire.net);
        let mut permanent = V::parameters(simulator, net, self.readings);
        permanent.extend([BitWord::Real, BitWord::Imaginary].map(Model::DeadPart));
        if self.readings.len() == 1 {
            // Any parameter fits one reading, so such a fit is no evidence.
            permanent.retain(|model| matches!(model, Model::Twiddle(_)));
        }
        permanent.push(Model::Zero);

        permanent.extend(self.closest_bits(self.readings, &ALL_BIT_FAULTS));
        let mut models: Vec<_> = permanent.into_iter().map(|model| (model, None)).collect();
        if let Some(probe) = affected {
            // On one probe, a stuck bit equals a flipped bit, and all parameters fit equally.
            let alone = &self.readings[probe..=probe];
            let mut transient = V::parameters(simulator, net, alone);
            transient.retain(|model| matches!(model, Model::Twiddle(_) | Model::Stuck(_)));
            transient.push(Model::Zero);
            transient.extend(self.closest_bits(alone, &[Bit::Flip]));
            models.extend(transient.into_iter().map(|model| (model, affected)));
        }
        models
    }

    fn transient_probe(&self) -> Option<usize> {
        let energies = || self.readings.iter().map(|r| self.energy_between(r.wrong, r.right));
        let affected =
            energies().position(|energy| energy > MIN_TRANSIENT_RATIO * self.fitter.variance)?;
        let off = energies()
            .filter(|&energy| energy > MAX_UNAFFECTED_RATIO * self.fitter.variance)
            .count();
        (off == 1 && self.readings.len() > 1).then_some(affected)
    }

    fn closest_bits(&self, readings: &[UnitValues<V>], kinds: &[Bit]) -> Vec<Model> {
        let (datapath, net) = (&*self.fitter.observation.design.simulator.datapath, self.wire.net);
        let mut scored: Vec<(f64, Model)> = Vec::new();
        for (word, index, how) in bit_faults(datapath, datapath.width(net), kinds) {
            let edited = |r: &UnitValues<V>| how.apply(word, index, (net, r.right), datapath);
            if readings.iter().any(|r| edited(r) != r.right) {
                let misfit = readings.iter().map(|r| self.energy_between(edited(r), r.wrong));
                scored.push((misfit.sum(), Model::Bit(word, index, how)));
            }
        }
        sort_by(&mut scored, |a, b| a.0.total_cmp(&b.0));
        scored.into_iter().take(MAX_BIT_FAULTS).map(|(_, model)| model).collect()
    }

    /// `None` if the model does not apply, cannot fit, or is equivalent to a healthy or dead unit.
    fn score(&self, model: Model, probe: Option<usize>) -> Option<FittedModel> {
        let mut fault = UnitFault { probe, ..UnitFault::new(self.wire.net, model) };
        let predicted = self.predicted(&fault)?;
        let changes = predicted.iter().zip(self.readings);
        let effect: f64 = changes.map(|(&value, r)| self.energy_between(value, r.right)).sum();
        let (misfit, variance) = (self.misfit(&predicted), self.fitter.variance);
        let is_impossible = variance == 0.0 && misfit > 0.0;
        if effect == 0.0 || is_impossible || self.is_effectively_dead(&fault, &predicted, effect) {
            return None;
        }
        fault.bits = model_bits(self.fitter.observation, &fault, self.precision_bits(effect));
        let misfit_bits =
            if misfit > 0.0 { misfit / (variance + self.word_rounding()) * LOG2_E } else { 0.0 };
        Some(FittedModel { estimate: fault.bits + misfit_bits, fault })
    }

    /// The energy of the prediction error, minus the part that the bias accounts for.
    fn misfit(&self, predicted: &[V]) -> f64 {
        let (field, probes) = (self.fitter.observation.field(), predicted.len() as f64);
        let (mut energy, mut sum) = (0.0, V::default());
        for (&value, reading) in predicted.iter().zip(self.readings) {
            energy += self.energy_between(value, reading.wrong);
            sum = field.add(sum, field.minus(value, reading.wrong));
        }
        let of_mean = self.energy_between(sum, V::default()) / probes;
        (energy - of_mean.min(self.bias * probes)).max(0.0)
    }

    /// Whether a fitted model puts out nothing but rounding error, as "stuck at 1e-17" does.
    fn is_effectively_dead(&self, fault: &UnitFault, predicted: &[V], effect: f64) -> bool {
        let observation = self.fitter.observation;
        let rounding = match observation.error_model.kind {
            ErrorKind::Rounding => bias_limit(observation, self.fitter.variance),
            ErrorKind::None | ErrorKind::Noise(_) => 0.0,
        };
        let affected = fault.probe.map_or(predicted, |probe| &predicted[probe..=probe]);
        let size: f64 =
            affected.iter().map(|&value| self.energy_between(value, V::default())).sum();
        fault.model != Model::Zero
            && !matches!(fault.model, Model::Bit(..))
            && size <= (rounding * predicted.len() as f64).min(MAX_ZERO_SHARE * effect)
    }

    /// In fixed point, the error energy that the rounding of this word may add to a reading.
    fn word_rounding(&self) -> f64 {
        let observation = self.fitter.observation;
        let Kind::Fixed(path) = observation.design.simulator.kind() else { return 0.0 };
        (path.words[self.wire.net as usize].step() / observation.error_model.unit).powi(2)
            * self.wire.norm
            / 3.0
    }

    /// What the unit would put out on each probe.
    fn predicted(&self, fault: &UnitFault) -> Option<Vec<V>> {
        let simulator = self.fitter.observation.design.simulator;
        let (program, datapath) = (&simulator.program, &*simulator.datapath);
        let injection =
            Injection::fit(&[fault.to_fault(program)?], program, datapath).ok()?.pop()?;
        let value = |(probe, r): (u64, &UnitValues<V>)| match injection.strikes(probe) {
            true => injection.corrupt(r.right, &|_| r.operand, datapath, &mut Overflows::default()),
            false => r.right,
        };
        Some((0..).zip(self.readings).map(value).collect())
    }

    /// An unmodelled fault: one value for each probe, priced by the precision that the outputs give
    /// it.
    ///
    /// With one probe, this replaces all the models that have a parameter. It is then cheaper if
    /// the value, the offset or the gain is a round number.
    fn unmodelled(&self) -> FittedModel {
        let (observation, net) = (self.fitter.observation, self.wire.net);
        let (simulator, field) = (observation.design.simulator, observation.field());
        let shown = |value: V| simulator.datapath.shown((net, value));
        let bits = |r: &UnitValues<V>| {
            let error = self.energy_between(r.wrong, r.right);
            if self.readings.len() > 1 {
                return self.precision_bits(error);
            }
            let mut forms = vec![shown(field.minus(r.wrong, r.right))];
            // A value of zero means a dead unit, so it gets no discount as a gain or a stuck value.
            let is_zero = self.energy_between(r.wrong, V::default()) <= self.fitter.variance;
            if let Some(gain) = field.divide(r.wrong, r.right).filter(|_| !is_zero) {
                forms.extend([gain, shown(r.wrong)]);
            }
            let written = forms.iter().map(|form| V::written_bits(simulator, form.to_number()));
            written.fold(self.precision_bits(error), f64::min)
        };
        let bits = NOT_DEAD_BITS + self.readings.iter().map(bits).sum::<f64>();
        let values = self.readings.iter().map(|r| shown(r.wrong).to_number()).collect();
        let models = V::parameters(simulator, net, self.readings);
        let nearest_gain = models.into_iter().rev().find_map(|model| match model {
            Model::Gain(gain) => Some(gain),
            _ => None,
        });
        let fault =
            UnitFault { bits, nearest_gain, ..UnitFault::new(net, Model::Arbitrary(values)) };
        FittedModel { fault, estimate: bits }
    }

    fn precision_bits(&self, energy: f64) -> f64 {
        precision_bits(self.fitter.observation, energy, self.fitter.variance)
    }

    /// The energy, at the outputs, of the difference between two values on this unit.
    fn energy_between(&self, a: V, b: V) -> f64 {
        let (field, unit) =
            (self.fitter.observation.field(), self.fitter.observation.error_model.unit);
        field.energy(field.scaled(field.minus(a, b), unit.recip())) * self.wire.norm
    }
}
