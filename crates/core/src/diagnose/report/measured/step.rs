//! Sentences on an extra step before or after a right transform.

use super::description::{MAX_EQUATIONS, Words};
use crate::diagnose::algebra::Scalar;
use crate::diagnose::measure::{Description, Equation, Form, Term};
use crate::diagnose::propose::Order;
use crate::diagnose::report::conventions::order_in_words;

/// An order is shown by its first samples, up to this many.
const MAX_ORDER_SHOWN: usize = 16;

impl<V: Scalar> Words<'_, V> {
    pub(super) fn extra_step(&self, is_before: bool, wiring: &[usize]) -> String {
        let Description { form, wrong, equations, computes, .. } = self.description;
        let family = self.names.reference.spec.as_ref().map(|spec| spec.family_name());
        let transform =
            if family.is_none_or(|name| name.contains("fft")) { "FFT" } else { "transform" };
        let start = format!(
            "this is a right {transform} {}",
            if is_before { "preceded by" } else { "followed by" }
        );
        let ports = if is_before { "inputs" } else { "outputs" };
        let legend = if is_before { "" } else { ", where Y is the right result" };
        let change = |row: usize, value: String| {
            format!(
                "{} {} {value}",
                self.computed(row),
                if is_before { "is replaced by" } else { "=" }
            )
        };
        let sum = |terms: &[Term<V>]| self.sum(terms, self.description.tolerance);
        match form {
            Form::Gain(gain) => {
                let which = if wrong.len() == computes.len() {
                    format!("all the {ports}")
                } else {
                    self.computed_set(wrong)
                };
                match self.weight(*gain).as_str() {
                    "0" => format!("{start} setting {which} to zero."),
                    gain => format!("{start} multiplying {which} by {gain}."),
                }
            }
            Form::RunningSum { is_backwards } => format!(
                "{start} a running sum: each of the {ports} is replaced by the sum of itself and all {} ones.",
                if *is_backwards { "later" } else { "earlier" }
            ),
            Form::Copies(sources) => format!(
                "{start} a rearrangement of the {ports}: {}{legend}.{}",
                self.listed(&|at, row| change(row, self.read(sources[at]))),
                self.orders(is_before, wiring, sources)
            ),
            Form::Factors(factors) => format!(
                "{start} a scaling of the {ports}, as by a window: {}{legend}.",
                self.listed(&|at, row| change(row, sum(&[(row, [factors[at], V::default()])])))
            ),
            _ => {
                let row = |equation: &Equation<V>| {
                    change(equation.row, sum(&equation.device)) + &self.likewise(equation)
                };
                let rows =
                    equations.iter().take(MAX_EQUATIONS).map(row).collect::<Vec<_>>().join("; ");
                format!("{start} a step in which {rows}{legend}.{}", self.others())
            }
        }
    }

    /// The order in which the first stage reads or the last writes, beside the right one.
    fn orders(&self, is_before: bool, wiring: &[usize], sources: &[usize]) -> String {
        let mut source = Vec::from_iter(0..wiring.len());
        self.description.wrong.iter().zip(sources).for_each(|(&row, &from)| source[row] = from);
        let (right, device): (Vec<usize>, Vec<usize>) = if is_before {
            (wiring.to_vec(), wiring.iter().map(|&input| source[input]).collect())
        } else {
            (Vec::from_iter(0..wiring.len()), source)
        };
        let named = Order::named(wiring.len());
        let name = |list: &[usize]| {
            if list.iter().copied().eq(0..list.len()) {
                return Some("in natural order".to_string());
            }
            named
                .iter()
                .find(|order| order.list == list)
                .map(|order| order_in_words(order.name, list))
        };
        if !is_before {
            return name(&device)
                .map(|name| format!(" That puts the outputs {name}."))
                .unwrap_or_default();
        }
        let shown = |list: &[usize]| {
            let first: Vec<String> =
                list.iter().take(MAX_ORDER_SHOWN).map(|&at| self.read(at)).collect();
            let samples = first.join(" ") + if list.len() > MAX_ORDER_SHOWN { " ..." } else { "" };
            name(list).map_or(format!("as {samples}"), |name| format!("{name}, as {samples}"))
        };
        format!(
            " In other words, the first stage gets the inputs {}; it should get them {}.",
            shown(&device),
            shown(&right)
        )
    }
}
