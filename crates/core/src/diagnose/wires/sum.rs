//! A sum of terms that is unsound, and what would make it sound.

use super::flaw::{Blame, Flaw};
use super::forms::Form;
use super::rows::Rows;
use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::program::Net;

/// One operand of a sum, with all that is done to it on the way there.
pub(super) struct Term<V> {
    /// The net that it starts from.
    pub(super) source: Net,
    /// Its contribution to the sum.
    pub(super) form: Form<V>,
    /// The adder that brings it in.
    pub(super) adder: Net,
    pub(super) is_subtracted: bool,
    /// The last multiplier before that adder.
    pub(super) multiplier: Option<Multiplier<V>>,
}

#[derive(Clone, Copy)]
pub(super) struct Multiplier<V> {
    pub(super) net: Net,
    pub(super) constant: V,
    /// Whether some right output depends on it.
    pub(super) is_confirmed: bool,
}

pub(super) struct Sum<'a, V: Scalar> {
    pub(super) net: Net,
    pub(super) is_output: bool,
    pub(super) terms: Vec<Term<V>>,
    /// The weight of the sum in each output.
    pub(super) column: Vec<V>,
    pub(super) rows: &'a Rows<V>,
}

impl<V: Scalar> Sum<'_, V> {
    /// What is wrong with it. `others` has the inputs of each sound wire.
    pub(super) fn blame(&self, others: impl Iterator<Item = Vec<usize>>) -> Blame<V> {
        if let Some(blame) = self.term_that_is_not_linear().or_else(|| self.overlap()) {
            return blame;
        } else if !self.rows.are_evenly_spaced(&self.inputs()) {
            let terms: Vec<Vec<usize>> = self.terms.iter().map(|term| term.form.inputs()).collect();
            let completes_first = |other: &Vec<usize>| {
                let union = crate::sorting::distinct(terms[0].iter().chain(other).copied());
                union.len() == 2 * other.len() && self.rows.are_evenly_spaced(&union)
            };
            let mut peers = others.filter(|other| other.len() == terms[0].len());
            let partner = if terms.len() == 2 { peers.find(completes_first) } else { None };
            return self.of_term(&self.terms[terms.len() - 1], Flaw::Pair { terms, partner });
        }
        let k = self.intended_row();
        match self.terms.iter().find(|term| self.rows.factor(&term.form, k).is_none()) {
            Some(term) => {
                let belongs_to = self.rows.fitting(&term.form).next();
                let inputs = term.form.inputs();
                self.of_term(
                    term,
                    Flaw::Operand {
                        inputs,
                        belongs_to,
                        needed_for: k,
                        unconfirmed: Some(term.source),
                    },
                )
            }
            None => self.wrong_factor(k).unwrap_or(Blame::new(self.net, Flaw::Value)),
        }
    }

    /// The first term whose factor keeps the sum from being a multiple of row k, if other factors
    /// alone would make it one.
    pub(super) fn wrong_factor(&self, k: usize) -> Option<Blame<V>> {
        let (rows, field) = (self.rows, self.rows.field);
        let factors = self.terms.iter().map(|term| rows.factor(&term.form, k));
        let factors: Vec<V> = factors.collect::<Option<_>>()?;
        // Before an output, only the ratios of the factors are certain, so choose the term to leave as it is.
        let trust = |&index: &usize| {
            let factor = factors[index];
            let agreeing = factors.iter().filter(|&&other| rows.are_equal(factor, other)).count();
            let multiplier = self.terms[index].multiplier;
            (agreeing, self.gives_output(factor, k), multiplier.is_none_or(|it| it.is_confirmed))
        };
        let right = match self.is_output && rows.are_equal(field.one(), self.column[k]) {
            true => field.one(),
            false => factors[(0..factors.len()).rev().max_by_key(trust)?],
        };
        let wrong = factors.iter().position(|&factor| !rows.are_equal(right, factor))?;
        let (term, correction) = (&self.terms[wrong], field.divide(right, factors[wrong])?);

        let is_negated = rows.are_equal(correction, field.negate(field.one()));
        let is_suspect =
            |it: &Multiplier<V>| !it.is_confirmed && !rows.are_equal(it.constant, field.one());
        let points = self.inputs().len();
        Some(match term.multiplier {
            _ if is_negated && !term.multiplier.as_ref().is_some_and(is_suspect) => {
                self.of_term(term, Flaw::Sign { subtracts: term.is_subtracted })
            }
            Some(Multiplier { net, constant, .. }) => {
                let right = field.times(constant, correction);
                Blame {
                    net,
                    ..self.of_term(term, Flaw::Factor { actual: Some(constant), right, points })
                }
            }
            None => self.of_term(term, Flaw::Factor { actual: None, right: correction, points }),
        })
    }

    fn term_that_is_not_linear(&self) -> Option<Blame<V>> {
        let mut terms = self.terms.iter();
        if let Some((term, value)) = terms.find_map(|term| Some((term, term.form.constant()?))) {
            return Some(self.of_term(term, Flaw::Offset(value)));
        }
        let term = self.terms.iter().find(|term| term.form.has_conjugates())?;
        Some(Blame { net: term.source, ..self.of_term(term, Flaw::Conjugate) })
    }

    fn overlap(&self) -> Option<Blame<V>> {
        let mut first_term_of = vec![None::<&Term<V>>; self.rows.len()];
        for term in &self.terms {
            for input in term.form.inputs() {
                if let Some(earlier) = first_term_of[input].replace(term) {
                    let terms = [earlier, term].map(|term| term.form.inputs());
                    return Some(self.of_term(term, Flaw::Overlap { terms, input }));
                }
            }
        }
        None
    }

    /// The row that the most terms fit. If several tie, it is that of an output which the sum feeds.
    fn intended_row(&self) -> usize {
        let fit = |&k: &usize| {
            let factors = self.terms.iter().filter_map(|term| self.rows.factor(&term.form, k));
            let factors: Vec<V> = factors.collect();
            let exact = factors.iter().filter(|&&factor| self.gives_output(factor, k)).count();
            (factors.len(), self.column[k] != V::default(), exact)
        };
        (0..self.rows.len()).rev().max_by_key(fit).unwrap_or(0)
    }

    /// Whether a term that is this multiple of row k reaches output k with the right weight.
    fn gives_output(&self, factor: V, k: usize) -> bool {
        let field = self.rows.field;
        self.rows.are_equal(field.one(), field.times(factor, self.column[k]))
    }

    fn inputs(&self) -> Vec<usize> {
        crate::sorting::distinct(self.terms.iter().flat_map(|term| term.form.inputs()))
    }

    /// Blames the adder of a term. That term's multiplier is the next suspect, then the other terms'.
    fn of_term(&self, term: &Term<V>, flaw: Flaw<V>) -> Blame<V> {
        let units = |term: &Term<V>| [term.multiplier.map(|it| it.net), Some(term.adder)];
        let related = [term].into_iter().chain(&self.terms).flat_map(units).flatten().collect();
        Blame { net: term.adder, flaw, related }
    }
}
