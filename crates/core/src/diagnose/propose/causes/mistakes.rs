//! Finds the mistake in one group. It tries the common mistakes that have no parameter, and then
//! fits a gain, a constant, weights or a formula.

use super::fitter::{CauseFitter, Proposal};
use crate::arith::Kind;
use crate::circuit::Constant;
use crate::diagnose::algebra::{Field, Propagate, least_squares};
use crate::diagnose::propose::bits::{ALL_BIT_FAULTS, bit_faults};
use crate::diagnose::score::number_bits;
use crate::diagnose::solve::Solver;
use crate::fault::{BitWord, Group, Mistake, Model, Product, Role};
use crate::number::Number;

/// The limit on secant iterations, for a gain that a path passes through more than once.
const MAX_SECANT_STEPS: usize = 16;

impl<V: Solver> CauseFitter<'_, '_, V> {
    /// Stops at the first mistake that fits.
    pub(crate) fn fit_group(&mut self, group: Group) {
        let is_complex = self.observation.design.simulator.modulus().is_none();
        let fits = self.cone_first(group, &|fitter| {
            let mut common = common_mistakes(group, is_complex).into_iter();
            common.any(|mistake| fitter.offer(vec![Proposal::new(group, mistake, 0)]))
                || fitter.fit_gain(group)
                || fitter.fit_constant(group)
                || fitter.fit_weights(group)
        });
        // A formula for every stage is slower to fit, so it has a step of its own.
        let may_have_formula = match group {
            Group::Many(role, stage) => stage.is_some() && !matches!(role, Role::Table(Some(_))),
            Group::Part(part) => part.word.is_none() && group.role() == Some(Role::Multiplier),
            Group::One(_) | Group::Output(_) | Group::Storage => false,
        };
        if !fits && may_have_formula {
            self.fit_formula(group, false, None);
        }
    }

    /// The same bit, stuck or inverted in each unit.
    pub(crate) fn fit_bit(&mut self, group: Group) {
        let datapath = &*self.observation.design.simulator.datapath;
        let nets = group.nets(self.observation.program()).unwrap_or_default();
        let width = nets.iter().filter_map(|&net| datapath.width(net)).min();
        for (word, index, how) in bit_faults(datapath, width, &ALL_BIT_FAULTS) {
            let mistake = Mistake::Each(Model::Bit(word, index, how));
            if self.offer(vec![Proposal::new(group, mistake, 0)]) {
                return;
            }
        }
    }

    /// The simplest proposal in which a table entry holds `value`.
    pub(crate) fn entry_holding(
        &self,
        group: Group,
        entry: u32,
        value: V,
        tolerance: f64,
    ) -> Proposal {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let correct = simulator.evaluate(self.table.value(entry.into())).unwrap_or_default();
        let gain = self.number(field.divide(value, correct).unwrap_or_default(), tolerance);
        let constant = self.constant(value, tolerance);
        let bits = |number: Number| number_bits(self.observation, number);
        let (mistake, parameters) = match self.entry_near(value, tolerance) {
            Some(other) if other + entry == self.table.len => (Mistake::Conjugate, 0),
            Some(other) => (Mistake::Each(Model::Twiddle(other as i32)), 1),
            None if constant.is_zero() => (Mistake::Each(Model::Zero), 0),
            None if bits(gain) < bits(self.number(value, tolerance)) => {
                (Mistake::Each(Model::Gain(gain)), 1)
            }
            None => (Mistake::Each(Model::Linear(vec![constant])), 1),
        };
        Proposal::new(group, mistake, parameters)
    }

    /// The outputs are linear in a gain on one stage of a linear circuit, so there one step is
    /// exact.
    fn fit_gain(&mut self, group: Group) -> bool {
        let field = self.observation.field();
        let is_linear = group.stage().is_some() && self.observation.design.is_linear();
        let is_modular = self.observation.design.simulator.modulus().is_some();
        let start =
            if is_linear || is_modular { V::default() } else { field.scaled(field.one(), 0.875) };
        let mut gains = [field.one(), start];
        let [Some(mut earlier), Some(mut residual)] =
            gains.map(|gain| self.gain_residual(group, gain))
        else {
            return false;
        };
        for _ in 0..if is_linear || is_modular { 1 } else { MAX_SECANT_STEPS } {
            let slope = self.minus(&earlier, &residual);
            let (steps, rest) = least_squares(field, std::slice::from_ref(&slope), &residual);
            let stride = field.minus(gains[1], gains[0]);
            let gain = field.add(gains[1], field.times(stride, steps[0]));
            let (before, after) = (field.total_energy(&residual), field.total_energy(&rest));
            let has_converged = is_linear
                || is_modular
                || after > 0.99 * before
                || field.energy(field.minus(gain, gains[1])) < 1e-20;
            if has_converged {
                let energy = field.total_energy(&slope) / field.energy(stride);
                return self.is_small_enough(&rest)
                    && self.offer_gain(
                        group,
                        gain,
                        self.parameter_tolerances(energy, after / rest.len() as f64),
                    );
            }
            let Some(next) = self.gain_residual(group, gain) else { return false };
            (gains, earlier, residual) = ([gains[1], gain], residual, next);
        }
        false
    }

    fn gain_residual(&mut self, group: Group, gain: V) -> Option<Vec<V>> {
        self.unrounded_residual(group, Mistake::Each(Model::Gain(gain.to_number())))
    }

    fn offer_gain(&mut self, group: Group, gain: V, tolerances: [f64; 3]) -> bool {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        tolerances.into_iter().any(|tolerance| {
            let proposal = if let Some(Role::Table(Some(entry))) = group.role() {
                let correct =
                    simulator.evaluate(self.table.value(entry.into())).unwrap_or_default();
                self.entry_holding(group, entry, field.times(correct, gain), tolerance)
            } else {
                self.gain(group, self.number(gain, tolerance))
            };
            self.offer(vec![proposal])
        })
    }

    pub(crate) fn gain(&self, group: Group, gain: Number) -> Proposal {
        Proposal::new(group, Mistake::Each(Model::Gain(gain)), 1)
    }

    /// Fits one offset, or one stuck value, to all the units.
    fn fit_constant(&mut self, group: Group) -> bool {
        let (observation, field) = (self.observation, self.observation.field());
        // The size of a trial value: small enough for no word to overflow.
        let size = match observation.design.simulator.kind() {
            Kind::Fixed(path) => path.format.input().step(),
            Kind::Modular(_) => 1.0,
            Kind::Double | Kind::Single => observation.error_model.unit,
        };
        let trial = field.scaled(field.one(), size);
        [Model::Offset, Model::Stuck].into_iter().any(|model: fn(Number) -> Model| {
            let mistakes =
                [V::default(), trial].map(|value| Mistake::Each(model(value.to_number())));
            self.fit_linear(group, &mistakes, &|fitter, weights, tolerance| {
                let number = fitter.number(field.scaled(weights[0], size), tolerance * size);
                Proposal::new(group, Mistake::Each(model(number)), 1)
            })
        })
    }

    /// Fits the weights that the adders of one stage give their operands.
    fn fit_weights(&mut self, group: Group) -> bool {
        let is_adders = matches!(group.role(), Some(Role::Sum | Role::Difference));
        let count = match group {
            _ if is_adders && group.stage().is_some() => 2,
            Group::Many(Role::Whole, Some(_)) => 4,
            _ => return false,
        };
        let only =
            |one: usize| weighing(&(1..=count).map(|k| i64::from(k == one)).collect::<Vec<_>>());
        let mistakes: Vec<Mistake> = (0..=count).map(only).collect();
        self.fit_linear(group, &mistakes, &|fitter, weights, tolerance| {
            fitter.weighing(group, weights, tolerance)
        })
    }

    pub(crate) fn weighing(&self, group: Group, weights: &[V], tolerance: f64) -> Proposal {
        let constants = weights.iter().map(|&weight| self.constant(weight, tolerance)).collect();
        Proposal::new(group, Mistake::Each(Model::Linear(constants)), weights.len())
    }

    /// Fits by least squares a mistake whose effect is linear in its parameters. `mistakes` has all
    /// the parameters at 0, and then each in turn at 1.
    pub(crate) fn fit_linear(
        &mut self,
        group: Group,
        mistakes: &[Mistake],
        proposal: &dyn Fn(&Self, &[V], f64) -> Proposal,
    ) -> bool {
        let field = self.observation.field();
        let runs = mistakes.iter().map(|mistake| self.unrounded_residual(group, mistake.clone()));
        let Some(runs) = runs.collect::<Option<Vec<Vec<V>>>>() else { return false };
        let columns: Vec<Vec<V>> = runs[1..].iter().map(|run| self.minus(&runs[0], run)).collect();
        let (weights, residual) = least_squares(field, &columns, &runs[0]);
        let weakest = columns.iter().map(|c| field.total_energy(c)).fold(f64::INFINITY, f64::min);
        let tolerances = self
            .parameter_tolerances(weakest, field.total_energy(&residual) / residual.len() as f64);
        self.is_small_enough(&residual)
            && tolerances
                .into_iter()
                .any(|tolerance| self.offer(vec![proposal(self, &weights, tolerance)]))
    }

    fn minus(&self, a: &[V], b: &[V]) -> Vec<V> {
        a.iter().zip(b).map(|(&a, &b)| self.observation.field().minus(a, b)).collect()
    }
}

fn weighing(weights: &[i64]) -> Mistake {
    Mistake::Each(Model::Linear(weights.iter().map(|&weight| Constant::ratio(weight, 1)).collect()))
}

/// The parameterless mistakes that a group can have, the likeliest first.
fn common_mistakes(group: Group, is_complex: bool) -> Vec<Mistake> {
    let (dead, negated) =
        (Mistake::Each(Model::Zero), Mistake::Each(Model::Gain(Number::Integer(-1))));
    let mut mistakes = vec![dead.clone(), negated];
    match group.role() {
        _ if group.part().is_some_and(|part| part.word.is_some()) => {
            mistakes.push(Mistake::Conjugate)
        }
        Some(Role::Table(Some(_))) => return vec![Mistake::Conjugate, dead],
        Some(
            Role::Multiplier | Role::Table(None) | Role::GeneralMultiplier | Role::QuarterTurn,
        ) => {
            mistakes.insert(0, Mistake::Conjugate);
            mistakes.extend([2.0, 0.0, 0.5, 4.0].map(Mistake::Stride));
            mistakes.extend([Mistake::Unstrided, Mistake::Unreset, Mistake::Late]);
            // The other wrong products are bilinear, and are found by fitting a formula.
            if is_complex {
                mistakes.push(Mistake::Product(Product::Overwritten));
            }
        }
        Some(role @ (Role::Sum | Role::Difference)) => {
            let other = if role == Role::Sum { [1, -1] } else { [1, 1] };
            let weights = [[1, 0], other, [0, 1], [0, -1], [2, 1], [2, -1]];
            mistakes.extend(weights.map(|weights| weighing(&weights)));
        }
        Some(Role::Whole) => {
            return vec![
                Mistake::Skipped,
                Mistake::Mirrored,
                Mistake::OtherLeg,
                weighing(&[1, -1, 1, 1]),
            ];
        }
        None => {}
    }
    if is_complex && !matches!(group, Group::Many(..)) {
        let parts = [BitWord::Real, BitWord::Imaginary];
        mistakes.extend(parts.map(|part| Mistake::Each(Model::DeadPart(part))));
    }
    mistakes
}
