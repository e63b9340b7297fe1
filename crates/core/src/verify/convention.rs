//! Whether a circuit differs from the reference only in its sign, its orders and its scale.
//!
//! Both run without rounding on a few random inputs. For each sign and each named order of the
//! inputs, one output gives the scale, and matching the values gives the order of the outputs.
//! The simplest description is reported, once it has held on other inputs.

use std::fmt;

use serde_json::{Value, json};

use super::compare::{TYPED_CONSTANTS, random_inputs};
use crate::circuit::Constant;
use crate::diagnose::{
    Diagnosable, Field, Order, OrderName, Parts, Propagate, Reference, Scale, can_inspect,
    fit_scale, matching, order_in_words, rearranged,
};
use crate::number::Number;
use crate::sim::Simulator;
use crate::{cancel, json, sorting};

/// Complex outputs are matched if they are within this share of the RMS output. The confirmation
/// then applies the real tolerance.
const MATCHING_TOLERANCE: f64 = 0.1;
/// Several outputs of the reference may be multiples of one another. This many are tried for the scale.
const MAX_SCALES_TRIED: usize = 4;

/// How a circuit differs from the reference, if it is otherwise right.
///
/// Give the reference the circuit's input `input_order[j]` as its input j. The circuit's output k is
/// then `scale` times the reference's output `output_order[k]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Convention {
    /// Whether the reference's constants are conjugated first, or modulo M its roots inverted.
    pub has_opposite_sign: bool,
    /// 1 if the scale is the same.
    pub scale: Number,
    /// `None` for the same order.
    pub input_order: Option<Vec<usize>>,
    /// `None` for the same order.
    pub output_order: Option<Vec<usize>>,
    /// The scale as a formula, such as `1/sqrt(8)`; `None` if it is 1.
    scale_formula: Option<String>,
    order_names: [Option<OrderName>; 2],
    is_modular: bool,
}

impl Convention {
    pub(super) fn to_json(&self) -> Value {
        json!({
            "opposite_sign": self.has_opposite_sign,
            "scale": json::sample(self.scale, self.is_modular),
            "input_order": self.input_order,
            "output_order": self.output_order,
            "text": self.to_string(),
        })
    }

    pub(super) fn has_named_orders(&self) -> bool {
        !self.order_names.contains(&Some(OrderName::Unnamed))
    }

    /// Each difference counts 1 or 2, and an order with no name also the samples that it moves.
    fn complexity(&self) -> usize {
        let of_order = |order: &Option<Vec<usize>>, name| match (order, name) {
            (Some(order), Some(OrderName::Unnamed)) => {
                3 + order.iter().enumerate().filter(|(k, from)| k != *from).count()
            }
            _ => 2 * usize::from(order.is_some()),
        };
        usize::from(self.has_opposite_sign)
            + usize::from(self.scale_formula.is_some())
            + of_order(&self.input_order, self.order_names[0])
            + of_order(&self.output_order, self.order_names[1])
    }
}

impl fmt::Display for Convention {
    /// Such as "the opposite sign, and a scale of 1/8".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = |ports: &str, order: &Option<Vec<usize>>, name: Option<OrderName>| {
            Some(format!("the {ports} {}", order_in_words(name?, order.as_ref()?)))
        };
        let differences = [
            self.has_opposite_sign.then(|| "the opposite sign".into()),
            order("inputs", &self.input_order, self.order_names[0]),
            order("outputs", &self.output_order, self.order_names[1]),
            self.scale_formula.as_ref().map(|scale| format!("a scale of {scale}")),
        ];
        match &Vec::from_iter(differences.into_iter().flatten())[..] {
            [others @ .., last] if !others.is_empty() => {
                write!(f, "{} and {last}", others.join(", "))
            }
            one => f.write_str(&one.concat()),
        }
    }
}

/// `None` if there is none, if the two differ only by rounding, or if they are too large.
/// They must have the same ports.
pub(super) fn convention<V: Diagnosable>(
    ours: &Simulator<V>,
    right: &Simulator<V>,
    seed: u64,
    tolerance: f64,
) -> Option<Convention> {
    if !can_inspect(ours, right) {
        return None;
    }
    let (ours, right) = (Reference::of(ours)?.simulator, Reference::of(right)?);
    let bit_reversal = right.spec.as_ref().and_then(Order::bit_reversal);
    let orders = |len: usize| -> Vec<Order> {
        let of_spec = bit_reversal.iter().filter(|order| order.list.len() == len).cloned();
        of_spec.chain(Order::named(len)).collect()
    };
    let right = right.simulator;
    let opposite = V::bind(right.program.map_constants(&conjugate), &right.arithmetic());

    // A small modulus needs more vectors, since its values agree by chance.
    let field = V::field(&ours);
    let inputs = |stream: u64| {
        random_inputs(&ours, &right, seed ^ stream).take(4 * field.random_tests()).flatten()
    };
    // Stream 0 has the inputs on which the circuits were seen to differ.
    let (fitting, confirming) = (Vec::from_iter(inputs(1)), inputs(0).chain(inputs(2)).collect());
    let search = Search {
        field,
        observed: ours.run(&fitting).ok()?.outputs,
        output_orders: orders(ours.outputs()),
        points: right.points(),
        ours: &ours,
        fitting,
        confirming,
        tolerance,
    };
    let (input_orders, mut simplest) = (orders(ours.inputs()), None::<Convention>);
    for input_order in [None].into_iter().chain(input_orders.iter().map(Some)) {
        for (reference, is_opposite) in [(Some(&right), false), (opposite.as_ref(), true)] {
            cancel::checkpoint();
            let limit = simplest.as_ref().map_or(usize::MAX, Convention::complexity);
            let least = usize::from(is_opposite) + 2 * usize::from(input_order.is_some());
            let Some(reference) = reference.filter(|_| least < limit) else { continue };
            let found = search.fit(reference, is_opposite, input_order);
            simplest = found.filter(|it| it.complexity() < limit).or(simplest);
        }
    }
    simplest.filter(|it| it.complexity() > 0)
}

fn conjugate(constant: Constant) -> Constant {
    match constant {
        Constant::Root { order, power } => {
            Constant::root(order, (-i64::from(power) % i64::from(order)) as i32)
        }
        Constant::Literal(z) => Constant::Literal(z.conj()),
        ratio => ratio,
    }
}

struct Search<'a, V: Diagnosable> {
    ours: &'a Simulator<V>,
    field: V::Field,
    /// The inputs from which a convention is found, and our outputs for them.
    fitting: Vec<V>,
    observed: Vec<V>,
    /// The inputs on which it is then tested.
    confirming: Vec<V>,
    output_orders: Vec<Order>,
    points: usize,
    tolerance: f64,
}

impl<V: Diagnosable> Search<'_, V> {
    /// The scale and the order of the outputs, for one sign and one order of the inputs.
    fn fit(
        &self,
        reference: &Simulator<V>,
        has_opposite_sign: bool,
        input_order: Option<&Order>,
    ) -> Option<Convention> {
        let input_list = input_order.map(|order| &order.list[..]);
        let expected = reference.run(&rearranged(&self.fitting, input_list, Parts::Plain)).ok()?;
        let mut orders = self.output_orders_that_match(&expected.outputs).into_iter();
        orders.find_map(|list| {
            let expected = rearranged(&expected.outputs, Some(&list), Parts::Plain);
            let fit = fit_scale(self.field, &self.observed, &expected);
            let round = Scale::of(&[fit], self.ours.modulus(), self.points);
            // A factor that is only near a round number is given as it is.
            let plain = (fit.factor, Some(fit.factor.tidy(1e-12 * fit.factor.magnitude(), 10)));
            let (scale, scale_formula) =
                [(round.factors[0], round.formula), plain].into_iter().find(|&(scale, _)| {
                    self.holds(reference, input_list, &list, scale) == Some(true)
                })?;
            let named = self.output_orders.iter().find(|order| order.list == list).cloned();
            let output_order = named.or(Some(Order::found(list))).filter(|it| !it.is_natural());
            Some(Convention {
                has_opposite_sign,
                scale: scale.to_number(),
                scale_formula,
                order_names: [input_order, output_order.as_ref()].map(|order| Some(order?.name)),
                input_order: input_list.map(Vec::from),
                output_order: output_order.map(|order| order.list),
                is_modular: self.ours.modulus().is_some(),
            })
        })
    }

    /// The natural order, and then those in which our outputs are near a multiple of `expected`.
    fn output_orders_that_match(&self, expected: &[V]) -> Vec<Vec<usize>> {
        let (field, len) = (self.field, self.ours.outputs());
        let by_output = |samples: &[V]| -> Vec<Vec<V>> {
            (0..len).map(|k| samples[k..].iter().step_by(len).copied().collect()).collect()
        };
        let (ours, theirs) = (by_output(&self.observed), by_output(expected));
        let energy = |values: &&Vec<V>| field.total_energy(values);
        let largest =
            ours.iter().max_by(|a, b| energy(a).total_cmp(&energy(b))).unwrap_or(&ours[0]);
        let mut fits = Vec::from_iter(theirs.iter().map(|it| fit_scale(field, largest, it)));
        let (max_left, max_distance) = match self.ours.modulus() {
            Some(_) => (0.0, 0.0),
            None => {
                let share = MATCHING_TOLERANCE.powi(2);
                (share, share * field.total_energy(&self.observed) / len as f64)
            }
        };
        fits.retain(|fit| fit.left <= max_left);
        sorting::sort_by(&mut fits, |a, b| a.left.total_cmp(&b.left));
        let matched = fits.iter().take(MAX_SCALES_TRIED).filter_map(|fit| {
            let scaled = Vec::from_iter(expected.iter().map(|&y| field.times(y, fit.factor)));
            matching(&ours, &by_output(&scaled), max_distance)
        });
        let orders: Vec<Vec<usize>> = matched.collect();
        if orders.is_empty() { orders } else { [vec![(0..len).collect()], orders].concat() }
    }

    /// Whether the circuits agree on other inputs, once a convention is undone. The tolerance applies
    /// at the scale of the reference, so that outputs near 0 do not pass as a small multiple of it.
    fn holds(
        &self,
        reference: &Simulator<V>,
        input_order: Option<&[usize]>,
        output_order: &[usize],
        scale: V,
    ) -> Option<bool> {
        let (field, len) = (self.field, output_order.len());
        let run = |simulator: &Simulator<V>, inputs: &[V]| {
            let errors = simulator.healthy().rounding_errors(0, inputs).ok()?;
            Some((simulator.run(inputs).ok()?.outputs, errors))
        };
        let (ours, our_errors) = run(self.ours, &self.confirming)?;
        let (theirs, their_errors) =
            run(reference, &rearranged(&self.confirming, input_order, Parts::Plain))?;
        let inverse = field.inverse(scale)?;
        let mut peaks = vec![0.0f64; len];
        for (y, k) in theirs.iter().zip((0..len).cycle()) {
            peaks[k] = peaks[k].max(y.magnitude());
        }
        Some((0..ours.len()).all(|at| {
            let source = output_order[at % len];
            let other = at - at % len + source;
            let difference = field.minus(field.times(ours[at], inverse), theirs[other]);
            let rounding = our_errors[at] * inverse.magnitude() + their_errors[other];
            let allowed = self.tolerance + rounding + TYPED_CONSTANTS * peaks[source];
            let is_near = self.ours.modulus().is_none() && difference.magnitude() <= allowed;
            difference == V::default() || (is_near && allowed.is_finite())
        }))
    }
}
