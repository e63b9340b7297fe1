//! Sums and products of terms, which become nodes only where they depend on an input.

use super::ring::Ring;
use crate::build::{Spec, SpecError};
use crate::circuit::{Constant, Op, Sign, Twiddle};
use crate::memory;

/// What a node takes here, with room for a list that has just doubled, and for placing it.
const NODE_BYTES: f64 = 160.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::build) enum Term {
    Known(Constant),
    Signal(Signal),
}

/// One output of one node.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(in crate::build) struct Signal {
    pub(super) node: u32,
    pub(super) port: u8,
}

/// Nodes that have no places yet. Each comes after those that it reads, and the inputs come first.
pub(in crate::build) struct Formula {
    pub(in crate::build) ring: Ring,
    pub(super) nodes: Vec<(Op, [Signal; 2])>,
}

impl Term {
    pub(in crate::build) const ZERO: Self = Self::Known(Ring::ZERO);
    pub(in crate::build) const ONE: Self = Self::Known(Ring::ONE);

    pub(in crate::build) fn known(self) -> Option<Constant> {
        if let Self::Known(constant) = self { Some(constant) } else { None }
    }

    /// The coefficient of x^k, which is 0 past the last.
    pub(super) fn at(polynomial: &[Self], k: usize) -> Self {
        polynomial.get(k).copied().unwrap_or(Self::ZERO)
    }
}

impl Formula {
    /// An empty formula for a spec, and so many inputs to it.
    pub(in crate::build) fn new(
        spec: &Spec,
        inputs: usize,
    ) -> Result<(Self, Vec<Term>), SpecError> {
        memory::check((NODE_BYTES * (spec.family.nodes)(spec)) as u64)?;
        let mut formula = Self { ring: Ring::of(spec), nodes: Vec::new() };
        let inputs = (0..inputs as u32).map(|k| formula.node(Op::Input(k), &[])).collect();
        Ok((formula, inputs))
    }

    pub(in crate::build) fn add(&mut self, u: Term, v: Term) -> Term {
        match (u, v) {
            (Term::Known(u), Term::Known(v)) => Term::Known(self.ring.add(u, v)),
            _ if u == Term::ZERO => v,
            _ if v == Term::ZERO => u,
            _ => self.node(Op::Add, &[u, v]),
        }
    }

    pub(in crate::build) fn subtract(&mut self, u: Term, v: Term) -> Term {
        match (u, v) {
            (Term::Known(u), Term::Known(v)) => Term::Known(self.ring.subtract(u, v)),
            _ if u == Term::ZERO => self.scale(v, self.ring.integer(-1)),
            _ if v == Term::ZERO => u,
            _ => self.node(Op::Subtract, &[u, v]),
        }
    }

    pub(in crate::build) fn scale(&mut self, u: Term, by: Constant) -> Term {
        match u {
            _ if is_one(by) => u,
            Term::Known(u) => Term::Known(self.ring.multiply(u, by)),
            _ if by.is_zero() => Term::ZERO,
            _ => self.node(Op::Multiply(by), &[u]),
        }
    }

    pub(super) fn multiply(&mut self, u: Term, v: Term) -> Term {
        match (u, v) {
            (u, Term::Known(by)) | (Term::Known(by), u) => self.scale(u, by),
            _ => self.node(Op::Product, &[u, v]),
        }
    }

    /// A butterfly of radix 2; or with a known operand, what is left of one.
    pub(super) fn butterfly(&mut self, [u, v]: [Term; 2], twiddle: Twiddle) -> [Term; 2] {
        if u.known().is_none() && v.known().is_none() {
            let twiddle =
                if twiddle.constant().is_some_and(is_one) { Twiddle::None } else { twiddle };
            let sum = self.node(Op::butterfly(2, Sign::Plus, twiddle), &[u, v]);
            return [sum, Term::Signal(Signal { node: self.nodes.len() as u32 - 1, port: 1 })];
        }
        let v = if let Twiddle::Before(by) = twiddle { self.scale(v, by) } else { v };
        let (sum, difference) = (self.add(u, v), self.subtract(u, v));
        [
            sum,
            if let Twiddle::After(by) = twiddle { self.scale(difference, by) } else { difference },
        ]
    }

    /// By a balanced tree of adders.
    pub(super) fn sum(&mut self, terms: &[Term]) -> Term {
        if terms.len() <= 1 {
            return Term::at(terms, 0);
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right) = (self.sum(left), self.sum(right));
        self.add(left, right)
    }

    /// p + x^shift·q.
    pub(super) fn plus(&mut self, p: &[Term], shift: usize, q: &[Term]) -> Vec<Term> {
        let shifted = |k: usize| k.checked_sub(shift).map_or(Term::ZERO, |k| Term::at(q, k));
        (0..p.len().max(shift + q.len())).map(|k| self.add(Term::at(p, k), shifted(k))).collect()
    }

    /// p − q.
    pub(super) fn minus(&mut self, p: &[Term], q: &[Term]) -> Vec<Term> {
        (0..p.len().max(q.len())).map(|k| self.subtract(Term::at(p, k), Term::at(q, k))).collect()
    }

    /// by·p.
    pub(super) fn scaled(&mut self, p: &[Term], by: Constant) -> Vec<Term> {
        p.iter().map(|&term| self.scale(term, by)).collect()
    }

    /// A known operand gets a node that holds it.
    pub(super) fn signal(&mut self, term: Term) -> Signal {
        match term {
            Term::Signal(signal) => signal,
            Term::Known(constant) => {
                let held = self.node(Op::Constant(constant), &[]);
                self.signal(held)
            }
        }
    }

    fn node(&mut self, op: Op, operands: &[Term]) -> Term {
        let mut signals = [Signal::default(); 2];
        for (signal, &operand) in signals.iter_mut().zip(operands) {
            *signal = self.signal(operand);
        }
        self.nodes.push((op, signals));
        Term::Signal(Signal { node: self.nodes.len() as u32 - 1, port: 0 })
    }
}

fn is_one(constant: Constant) -> bool {
    constant == Ring::ONE || matches!(constant, Constant::Root { power: 0, .. })
}
