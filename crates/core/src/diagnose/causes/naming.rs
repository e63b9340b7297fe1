//! Finding the mistake in one group: first those with no number in them, then by fitting one.
//!
//! The bits beside each mistake say how readily a person would think of it. So of two that do the
//! same, a wrong twiddle leads, and a gain on an adder follows.

use super::bench::{Bench, Guess};
use crate::arith::Kind;
use crate::circuit::Constant;
use crate::diagnose::algebra::{Field, Propagate, least_squares};
use crate::diagnose::solve::Solver;
use crate::fault::{Bit, Group, Mistake, Model, PRODUCTS, Role, words_of};
use crate::number::Number;

/// A gain that a path meets more than once is found by at most this many steps of the secant method.
const SECANT_STEPS: usize = 16;

impl<V: Solver> Bench<'_, V> {
    /// Stops at the first mistake that fits.
    pub(crate) fn name(&mut self, group: Group) {
        let is_complex = self.observation.design.simulator.modulus().is_none();
        for (mistake, bits) in usual_mistakes(group, is_complex) {
            if self.offer(vec![Guess::new(group, mistake, bits, 0)]) {
                return;
            }
        }
        let _ = self.fit_gain(group) || self.fit_constant(group) || self.fit_weights(group);
    }

    /// The same bit, stuck or inverted in each unit.
    pub(crate) fn name_a_bit(&mut self, group: Group) {
        let datapath = &*self.observation.design.simulator.datapath;
        let nets = group.nets(self.observation.program()).unwrap_or_default();
        let width = nets.iter().filter_map(|&net| datapath.width(net)).min().unwrap_or(0);
        for index in (0..width).rev() {
            for &word in words_of(datapath) {
                for bit in [Bit::Low, Bit::High, Bit::Flip] {
                    let mistake = Mistake::Each(Model::Bit(word, index, bit));
                    if self.offer(vec![Guess::new(group, mistake, 12.0, 0)]) {
                        return;
                    }
                }
            }
        }
    }

    /// The plainest way to say that a table entry holds `value`.
    pub(crate) fn entry_holding(&self, group: Group, entry: u32, value: V, doubt: f64) -> Guess {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        let right = simulator.evaluate(self.table.value(entry.into())).unwrap_or_default();
        let gain = self.number(field.over(value, right).unwrap_or_default(), doubt);
        let (gain_bits, constant) = (self.number_bits(gain), self.constant(value, doubt));
        let (mistake, bits, parameters) = match self.entry_near(value, doubt) {
            Some(other) if other + entry == self.table.len => (Mistake::Conjugate, 2.0, 0),
            Some(other) => {
                let bits = 2.0 + libm::log2(self.table.len.into());
                (Mistake::Each(Model::Twiddle(other as i32)), bits, 1)
            }
            None if constant.is_zero() => (Mistake::Each(Model::Zero), 2.0, 0),
            None if gain_bits < self.number_bits(self.number(value, doubt)) => {
                (Mistake::Each(Model::Gain(gain)), 3.0 + gain_bits, 1)
            }
            None => {
                let bits = 3.0 + self.number_bits(self.number(value, doubt));
                (Mistake::Each(Model::Linear(vec![constant])), bits, 1)
            }
        };
        Guess::new(group, mistake, bits, parameters)
    }

    /// In one stage of a linear circuit the outputs are linear in a gain, and the first step lands on it.
    fn fit_gain(&mut self, group: Group) -> bool {
        let field = self.observation.field();
        let is_linear = group.stage().is_some() && self.observation.design.is_linear();
        let is_modular = self.observation.design.simulator.modulus().is_some();
        let start =
            if is_linear || is_modular { V::default() } else { field.scaled(field.one(), 0.875) };
        let mut gains = [field.one(), start];
        let [Some(mut earlier), Some(mut left)] = gains.map(|gain| self.left_by_gain(group, gain))
        else {
            return false;
        };
        for _ in 0..if is_linear || is_modular { 1 } else { SECANT_STEPS } {
            let slope = self.minus(&earlier, &left);
            let (steps, rest) = least_squares(field, std::slice::from_ref(&slope), &left);
            let stride = field.minus(gains[1], gains[0]);
            let gain = field.add(gains[1], field.times(stride, steps[0]));
            let (before, after) = (field.total_energy(&left), field.total_energy(&rest));
            let has_settled = is_linear
                || is_modular
                || after > 0.99 * before
                || field.energy(field.minus(gain, gains[1])) < 1e-20;
            if has_settled {
                let energy = field.total_energy(&slope) / field.energy(stride);
                return self.may_fit(&rest)
                    && self.offer_gain(
                        group,
                        gain,
                        self.doubts(energy, after / rest.len() as f64),
                    );
            }
            let Some(next) = self.left_by_gain(group, gain) else { return false };
            (gains, earlier, left) = ([gains[1], gain], left, next);
        }
        false
    }

    fn left_by_gain(&mut self, group: Group, gain: V) -> Option<Vec<V>> {
        self.smoothly_left_by(group, Mistake::Each(Model::Gain(gain.to_number())))
    }

    fn offer_gain(&mut self, group: Group, gain: V, doubts: [f64; 3]) -> bool {
        let (simulator, field) = (self.observation.design.simulator, self.observation.field());
        doubts.into_iter().any(|doubt| {
            let guess = if let Some(Role::Table(Some(entry))) = group.role() {
                let right = simulator.evaluate(self.table.value(entry.into())).unwrap_or_default();
                self.entry_holding(group, entry, field.times(right, gain), doubt)
            } else {
                self.gain(group, self.number(gain, doubt))
            };
            self.offer(vec![guess])
        })
    }

    pub(crate) fn gain(&self, group: Group, gain: Number) -> Guess {
        let bits = gain_bits(group) + self.number_bits(gain);
        Guess::new(group, Mistake::Each(Model::Gain(gain)), bits, 1)
    }

    /// An offset on each unit, or each stuck at a value.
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
            self.fit(group, &mistakes, &|bench, weights, doubt| {
                let number = bench.number(field.scaled(weights[0], size), doubt * size);
                Guess::new(group, Mistake::Each(model(number)), 6.0 + bench.number_bits(number), 1)
            })
        })
    }

    /// The adders of one stage weigh their operands wrongly.
    fn fit_weights(&mut self, group: Group) -> bool {
        let count = match group {
            _ if group.stage().is_some()
                && matches!(group.role(), Some(Role::Sum | Role::Difference)) =>
            {
                2
            }
            Group::Many(Role::Whole, Some(_)) => 4,
            _ => return false,
        };
        let only =
            |one: usize| weighing(&(1..=count).map(|k| i64::from(k == one)).collect::<Vec<_>>());
        let mistakes: Vec<Mistake> = (0..=count).map(only).collect();
        self.fit(group, &mistakes, &|bench, weights, doubt| bench.weighing(group, weights, doubt))
    }

    pub(crate) fn weighing(&self, group: Group, weights: &[V], doubt: f64) -> Guess {
        let bits: f64 = weights.iter().map(|&w| self.number_bits(self.number(w, doubt))).sum();
        let constants = weights.iter().map(|&weight| self.constant(weight, doubt)).collect();
        Guess::new(group, Mistake::Each(Model::Linear(constants)), 6.0 + bits, weights.len())
    }

    /// For a mistake whose effect is linear in its numbers. `mistakes` has them all at 0, and then
    /// each in turn at 1.
    pub(crate) fn fit(
        &mut self,
        group: Group,
        mistakes: &[Mistake],
        guess: &dyn Fn(&Self, &[V], f64) -> Guess,
    ) -> bool {
        let field = self.observation.field();
        let runs = mistakes.iter().map(|mistake| self.smoothly_left_by(group, mistake.clone()));
        let Some(runs) = runs.collect::<Option<Vec<Vec<V>>>>() else { return false };
        let columns: Vec<Vec<V>> = runs[1..].iter().map(|run| self.minus(&runs[0], run)).collect();
        let (weights, left) = least_squares(field, &columns, &runs[0]);
        let weakest = columns.iter().map(|c| field.total_energy(c)).fold(f64::INFINITY, f64::min);
        let doubts = self.doubts(weakest, field.total_energy(&left) / left.len() as f64);
        self.may_fit(&left)
            && doubts.into_iter().any(|doubt| self.offer(vec![guess(self, &weights, doubt)]))
    }

    fn minus(&self, a: &[V], b: &[V]) -> Vec<V> {
        a.iter().zip(b).map(|(&a, &b)| self.observation.field().minus(a, b)).collect()
    }
}

fn gain_bits(group: Group) -> f64 {
    if matches!(group.role(), Some(Role::Multiplier | Role::Table(_))) { 3.0 } else { 4.0 }
}

fn weighing(weights: &[i64]) -> Mistake {
    Mistake::Each(Model::Linear(weights.iter().map(|&weight| Constant::ratio(weight, 1)).collect()))
}

/// Each with its bits.
fn usual_mistakes(group: Group, is_complex: bool) -> Vec<(Mistake, f64)> {
    let negated = Mistake::Each(Model::Gain(Number::Integer(-1)));
    let mut mistakes = vec![(Mistake::Each(Model::Zero), 3.0), (negated, gain_bits(group))];
    match group.role() {
        _ if group.part().is_some_and(|part| part.word.is_some()) => {
            mistakes.push((Mistake::Conjugate, 3.0))
        }
        Some(Role::Table(Some(_))) => {
            mistakes = vec![(Mistake::Conjugate, 2.0), mistakes.remove(0)]
        }
        Some(Role::Multiplier | Role::Table(None)) => {
            mistakes.insert(0, (Mistake::Conjugate, 2.0));
            mistakes.extend([2.0, 0.0, 0.5, 4.0].map(|factor| (Mistake::Stride(factor), 4.0)));
            mistakes.extend([
                (Mistake::Unstrided, 4.5),
                (Mistake::Unreset, 5.0),
                (Mistake::Late, 5.5),
            ]);
            let products = PRODUCTS.iter().filter(|_| is_complex);
            mistakes.extend(products.map(|&(_, product)| (Mistake::Product(product), 7.0)));
        }
        Some(role @ (Role::Sum | Role::Difference)) => {
            let other = if role == Role::Sum { [1, -1] } else { [1, 1] };
            let weights = [[1, 0], other, [0, 1], [0, -1], [2, 1], [2, -1]];
            mistakes.extend(weights.map(|weights| (weighing(&weights), 7.0)));
        }
        Some(Role::Whole) => {
            mistakes =
                [Mistake::Skipped, Mistake::Mirrored, Mistake::OtherLeg].map(|m| (m, 6.0)).into();
            mistakes.push((weighing(&[1, -1, 1, 1]), 7.0));
        }
        None => {}
    }
    mistakes
}
