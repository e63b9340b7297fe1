//! A description in words: its place, and the names of its values. `step.rs` and `stages.rs` word its form.

use super::indices::{agreeing, indices, joined_with_and};
use super::measurement::Remark;
use super::weights::{EXACT, WeightNames};
use crate::diagnose::algebra::Scalar;
use crate::diagnose::measure::{Description, Equation, Inner, Place, Term};
use crate::sorting::sort_by_key;

/// This many rows are written out, and this many copies or factors are listed.
pub(super) const MAX_EQUATIONS: usize = 4;
pub(super) const MAX_LISTED: usize = 6;
pub(crate) struct Words<'w, V> {
    pub(crate) description: &'w Description<V>,
    pub(crate) names: &'w WeightNames<'w, V>,
}

impl<V: Scalar> Words<'_, V> {
    /// `context` is a phrase such as "at N = 4, ", or empty.
    pub(crate) fn remark(&self, context: &str) -> Remark {
        let context = match &self.description.inner {
            Some(inner) => format!("{context}{} There, ", self.inner(inner)),
            None => context.into(),
        };
        let (kind, text) = match &self.description.place {
            Place::Before { wiring } => ("before", self.extra_step(true, wiring)),
            Place::After { wiring } => ("after", self.extra_step(false, wiring)),
            Place::Stages { run, network, .. } => {
                let stages = match run.len() {
                    1 => format!("stage {}", run.end),
                    2 => format!("stages {} and {}", run.start + 1, run.end),
                    _ => format!("stages {} to {}", run.start + 1, run.end),
                };
                let of = network.as_ref().map(|spec| format!(" of {spec}")).unwrap_or_default();
                ("stage", self.computation(&format!("{stages}{of}"), run.len()))
            }
            Place::Whole => ("rows", self.computation("the device", 1)),
        };
        Remark::new(kind, format!("{context}{text}"))
    }

    /// What a sentence on some stages means, and its letters.
    pub(crate) fn notation(&self) -> Option<Remark> {
        let Place::Stages { network, .. } = &self.description.place else { return None };
        let inner = self.description.inner.as_ref().map(|inner| &inner.spec);
        let circuit = network.as_ref().or(inner).map(ToString::to_string);
        let circuit =
            circuit.unwrap_or(self.names.reference.simulator.name().replace(char::is_control, " "));
        let subject = if inner.is_some() { "Those outputs are" } else { "The outputs are" };
        Some(Remark::new(
            "note",
            format!(
                "{subject} what {circuit} would give with only that changed. Stages read u and compute v, numbered by the rows of that circuit."
            ),
        ))
    }

    fn inner(&self, Inner { spec, inputs, outputs, factor }: &Inner<V>) -> String {
        let factor = self.names.weight(*factor, EXACT);
        format!(
            "if all inputs but {} are zero, the outputs {} should be those of {spec}{}.",
            indices("a", inputs),
            indices("y", outputs),
            if factor == "1" { String::new() } else { format!(" times {factor}") }
        )
    }

    /// Of the values that are read, and of those that are computed.
    pub(super) fn letters(&self) -> [&'static str; 2] {
        match &self.description.place {
            Place::Before { .. } => ["a", "a"],
            Place::After { .. } => ["Y", "y"],
            Place::Stages { run, count, .. } => {
                [if run.start == 0 { "a" } else { "u" }, if run.end == *count { "y" } else { "v" }]
            }
            Place::Whole => ["a", "y"],
        }
    }

    pub(super) fn read(&self, position: usize) -> String {
        format!("{}{}", self.letters()[0], self.description.reads[position])
    }

    pub(super) fn computed(&self, position: usize) -> String {
        format!("{}{}", self.letters()[1], self.description.computes[position])
    }

    pub(super) fn computed_set(&self, positions: &[usize]) -> String {
        let numbers: Vec<usize> =
            positions.iter().map(|&at| self.description.computes[at]).collect();
        indices(self.letters()[1], &numbers)
    }

    pub(super) fn weight(&self, weight: V) -> String {
        self.names.weight(weight, self.description.tolerance)
    }

    pub(super) fn sum(&self, terms: &[Term<V>], tolerance: f64) -> String {
        let mut terms = terms.to_vec();
        sort_by_key(&mut terms, |term| self.description.reads[term.0]);
        self.names.sum(&terms, &|position| self.read(position), tolerance)
    }

    /// The first few wrong values, each in a phrase with its place in the list, and a count of the rest.
    pub(super) fn listed(&self, phrase: &dyn Fn(usize, usize) -> String) -> String {
        let wrong = &self.description.wrong;
        let mut items: Vec<String> =
            wrong.iter().take(MAX_LISTED).enumerate().map(|(at, &row)| phrase(at, row)).collect();
        items.extend(
            (wrong.len() > MAX_LISTED)
                .then(|| format!("so on for {} more", wrong.len() - MAX_LISTED)),
        );
        joined_with_and(items)
    }

    pub(super) fn likewise(&self, equation: &Equation<V>) -> String {
        match &equation.likewise[..] {
            [] => String::new(),
            rows => format!(" (and likewise for {})", self.computed_set(rows)),
        }
    }

    /// The wrong rows that were not written out.
    pub(super) fn others(&self) -> String {
        let rest = self.description.equations.iter().skip(MAX_EQUATIONS);
        let rows: Vec<usize> =
            rest.flat_map(|equation| [&[equation.row][..], &equation.likewise].concat()).collect();
        match rows.len() {
            0 => String::new(),
            count => {
                format!(" {} {} wrong too.", self.computed_set(&rows), agreeing(count, "is", "are"))
            }
        }
    }
}
