//! Putting a name to a unit's errors: which models fit its readings, and what each costs in bits.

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

/// This many of the bit faults that come closest are considered.
const BIT_FAULTS: usize = 4;
/// A fault struck once if its error is over this many times the variance on one probe,
const STRUCK: f64 = 100.0;
/// and under this many on all the others.
const SPARED: f64 = 20.0;
/// A value may pass for zero if it has less than this share of the energy of the right one.
const NEARLY_ZERO: f64 = 1e-4;

/// A model for a unit, and an estimate of its score: its own bits and those of its misfit.
#[derive(Clone)]
pub(crate) struct FittedModel {
    pub(crate) fault: UnitFault,
    pub(crate) estimate: f64,
}

pub(crate) struct ModelFitter<'a, V: Solver> {
    observation: &'a Observation<'a, V>,
    /// Of one output, once the faults are taken out. It is 0 modulo M.
    variance: f64,
    /// What the fit leaves over, if the device's truncation shows in it as a bias.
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

    /// The energy that truncation may have put on a wire, the same on every probe. The fit has taken
    /// that up, so it is judged by the bias that is left on the other outputs, and doubled.
    fn bias_on(&self, net: Net) -> f64 {
        let Some(spread) = &self.biased else { return 0.0 };
        let column = self.observation.column(net, 0);
        let reached = column.iter().filter(|&&entry| entry != V::default()).count();
        let largest = spread.mean.iter().map(|mean| mean.norm_sqr()).fold(0.0, f64::max);
        2.0 * spread.mean_energy().min(reached as f64 * largest)
    }

    /// For each of the `wanted` nets, in their order, its names, the best first. `wires` are all
    /// that are wrong, since one fault changes what a later unit should have put out.
    pub(crate) fn fit(&self, wires: &[NetErrors<V>], wanted: &[Net]) -> Vec<Vec<FittedModel>> {
        let last = wanted.iter().max();
        let mut wires: Vec<&NetErrors<V>> =
            wires.iter().filter(|wire| Some(&wire.net) <= last).collect();
        sort_by_key(&mut wires, |wire| wire.net);
        let readings = readings(self.observation, &wires);
        let positions =
            wanted.iter().filter_map(|&net| wires.iter().position(|wire| wire.net == net));
        let wrong = |at: usize| {
            let (wire, readings) = (wires[at], &readings[at]);
            WrongWire { fitter: self, wire, readings, bias: self.bias_on(wire.net) }
        };
        positions.map(|at| wrong(at).fit()).collect()
    }
}

/// The hypothesis with free values in place of the models on some nets. They go on the first unit of
/// each place, since without a model there is no reason to prefer another.
pub(crate) fn without_models<V: Solver>(
    observation: &Observation<V>,
    named: &Hypothesis,
    nets: &[Net],
) -> Hypothesis {
    let structure = observation.design.structure();
    let moved = |net: Net| if nets.contains(&net) { structure.place(net) } else { net };
    let fit =
        LinearFit::of(observation, &named.nets().into_iter().map(moved).collect::<Vec<Net>>());
    let freed: Vec<Net> = nets.iter().copied().map(moved).collect();
    let names = ModelFitter::new(observation, &fit).fit(&fit.wires(), &freed).into_iter().flatten();
    let mut faults: Vec<UnitFault> =
        names.map(|name| name.fault).filter(UnitFault::is_unmodelled).collect();
    faults.extend(named.units().iter().filter(|fault| !nets.contains(&fault.net)).cloned());
    Hypothesis::of_units(faults)
}

/// The wire that is being named.
struct WrongWire<'a, V: Solver> {
    fitter: &'a ModelFitter<'a, V>,
    wire: &'a NetErrors<V>,
    readings: &'a [UnitValues<V>],
    bias: f64,
}

impl<V: Solver> WrongWire<'_, V> {
    fn fit(&self) -> Vec<FittedModel> {
        let struck = self.only_probe_struck();
        let mut names: Vec<FittedModel> = Vec::new();
        for (model, probe) in self.models(struck) {
            let Some(name) = self.name(model, probe) else { continue };
            // Spellings of a parameter come shortest first, and a longer one has to be worth a bit.
            match names.iter_mut().find(|known| known.fault.is_like(&name.fault)) {
                Some(known) if name.estimate + 1.0 < known.estimate => *known = name,
                Some(_) => {}
                None => names.push(name),
            }
        }
        if !names.iter().any(|name| name.fault.is_unmodelled()) {
            names.push(self.arbitrary());
        }
        sort_by(&mut names, |a, b| a.estimate.total_cmp(&b.estimate));
        names
    }

    /// The models that may fit, each with the one probe that it strikes if it is transient.
    fn models(&self, struck: Option<usize>) -> Vec<(Model, Option<usize>)> {
        let (simulator, net) = (self.fitter.observation.design.simulator, self.wire.net);
        let mut permanent = V::parameters(simulator, net, self.readings);
        permanent.extend([BitWord::Real, BitWord::Imaginary].map(Model::DeadPart));
        if self.readings.len() == 1 {
            // Any parameter fits one reading, so that would name nothing.
            permanent.retain(|model| matches!(model, Model::Twiddle(_)));
        }
        permanent.push(Model::Zero);

        permanent.extend(self.closest_bits(self.readings, &ALL_BIT_FAULTS));
        let mut models: Vec<_> = permanent.into_iter().map(|model| (model, None)).collect();
        if let Some(probe) = struck {
            // On one probe a stuck bit is a flipped bit, and every parameter is as good as another.
            let alone = &self.readings[probe..=probe];
            let mut transient = V::parameters(simulator, net, alone);
            transient.retain(|model| matches!(model, Model::Twiddle(_) | Model::Stuck(_)));
            transient.push(Model::Zero);
            transient.extend(self.closest_bits(alone, &[Bit::Flip]));
            models.extend(transient.into_iter().map(|model| (model, struck)));
        }
        models
    }

    fn only_probe_struck(&self) -> Option<usize> {
        let energies = || self.readings.iter().map(|r| self.energy_between(r.wrong, r.right));
        let struck = energies().position(|energy| energy > STRUCK * self.fitter.variance)?;
        let off = energies().filter(|&energy| energy > SPARED * self.fitter.variance).count();
        (off == 1 && self.readings.len() > 1).then_some(struck)
    }

    fn closest_bits(&self, readings: &[UnitValues<V>], hows: &[Bit]) -> Vec<Model> {
        let (datapath, net) = (&*self.fitter.observation.design.simulator.datapath, self.wire.net);
        let mut scored: Vec<(f64, Model)> = Vec::new();
        for (word, index, how) in bit_faults(datapath, datapath.width(net), hows) {
            let edited = |r: &UnitValues<V>| how.apply(word, index, (net, r.right), datapath);
            if readings.iter().any(|r| edited(r) != r.right) {
                let misfit = readings.iter().map(|r| self.energy_between(edited(r), r.wrong));
                scored.push((misfit.sum(), Model::Bit(word, index, how)));
            }
        }
        sort_by(&mut scored, |a, b| a.0.total_cmp(&b.0));
        scored.into_iter().take(BIT_FAULTS).map(|(_, model)| model).collect()
    }

    /// `None` if the model cannot be had, cannot fit, or is "healthy" or "dead" in disguise.
    fn name(&self, model: Model, probe: Option<usize>) -> Option<FittedModel> {
        let mut fault = UnitFault { probe, ..UnitFault::new(self.wire.net, model) };
        let predicted = self.predicted(&fault)?;
        let changes = predicted.iter().zip(self.readings);
        let effect: f64 = changes.map(|(&value, r)| self.energy_between(value, r.right)).sum();
        let (misfit, variance) = (self.misfit(&predicted), self.fitter.variance);
        let is_impossible = variance == 0.0 && misfit > 0.0;
        if effect == 0.0 || is_impossible || self.is_dead_in_disguise(&fault, &predicted, effect) {
            return None;
        }
        fault.bits = model_bits(self.fitter.observation, &fault, self.precision_bits(effect));
        let misfit_bits =
            if misfit > 0.0 { misfit / (variance + self.word_rounding()) * LOG2_E } else { 0.0 };
        Some(FittedModel { estimate: fault.bits + misfit_bits, fault })
    }

    /// The energy by which predicted values miss the readings, less what the bias accounts for.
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
    fn is_dead_in_disguise(&self, fault: &UnitFault, predicted: &[V], effect: f64) -> bool {
        let observation = self.fitter.observation;
        let rounding = match observation.error_model.kind {
            ErrorKind::Rounding => bias_limit(observation, self.fitter.variance),
            ErrorKind::None | ErrorKind::Noise(_) => 0.0,
        };
        let struck = fault.probe.map_or(predicted, |probe| &predicted[probe..=probe]);
        let size: f64 = struck.iter().map(|&value| self.energy_between(value, V::default())).sum();
        fault.model != Model::Zero
            && !matches!(fault.model, Model::Bit(..))
            && size <= (rounding * predicted.len() as f64).min(NEARLY_ZERO * effect)
    }

    /// In fixed point, the energy by which a reading may be off through the rounding next to it.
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

    /// A free value for each probe, which costs as many bits as the outputs show of it.
    ///
    /// With only one probe no model with a parameter is offered, and this takes the place of them
    /// all. So it then costs less if the value, the offset or the gain is a round number.
    fn arbitrary(&self) -> FittedModel {
        let (observation, net) = (self.fitter.observation, self.wire.net);
        let (simulator, field) = (observation.design.simulator, observation.field());
        let shown = |value: V| simulator.datapath.shown((net, value));
        let bits = |r: &UnitValues<V>| {
            let error = self.energy_between(r.wrong, r.right);
            if self.readings.len() > 1 {
                return self.precision_bits(error);
            }
            let mut forms = vec![shown(field.minus(r.wrong, r.right))];
            // A value of zero is a dead unit, and earns no discount as a gain or a stuck value.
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
