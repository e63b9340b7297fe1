//! Joins the operations on separate real and imaginary parts into complex ones.
//!
//! Each real value is written as Re(c·z), for a complex wire z and a constant c. An input's real part
//! has c = 1, and its imaginary part c = −i. Multiplying by a number, or adding two values of one
//! wire, changes only c, so `wr*re - wi*im` becomes Re(w·z) with no new operation. Adding values of
//! two wires needs an adder, and the sum of the imaginary parts then finds that same adder.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::constants::are_equal;
use super::dataflow::{Dataflow, Operation, Value};
use super::record::Step;
use crate::number::Number;

/// The most moments that one product keeps. It takes three operations on each part.
const MAX_MOMENTS: usize = 8;

/// The real number Re(phase·factor·wire).
#[derive(Clone)]
struct Part {
    wire: Value,
    /// Which part of the wire it began as: 1 or −i. That needs no multiplier.
    phase: Complex64,
    /// What the function has multiplied it by since, if anything.
    factor: Option<Complex64>,
    /// The moments of those operations, which have no node yet.
    moments: Vec<usize>,
    /// If its wire is an adder that another sum made: the position of its own sum in `Joiner::repeats`.
    repeat: Option<usize>,
}

/// The real and the imaginary part. `None` is 0.
type Pair = [Option<Part>; 2];

/// A function that uses parts, in complex operations.
pub(super) struct Joined {
    pub(super) whole: Dataflow,
    /// If some output's parts are not those of one complex value: two graphs, one from the real parts alone
    /// and one from the imaginary parts.
    pub(super) halves: Vec<Dataflow>,
}

/// The graph without `Real` and `Imag`.
pub(super) fn join(flow: Dataflow) -> Joined {
    if !flow.operations.iter().any(|it| matches!(it.step, Step::Real | Step::Imag)) {
        return Joined { whole: flow, halves: Vec::new() };
    }
    let (mut joiner, mut pairs) = (Joiner::default(), Vec::<Pair>::new());
    for operation in &flow.operations {
        let operands: Vec<&Pair> = operation.operands.iter().map(|&it| &pairs[it]).collect();
        let pair = joiner.operation(operation, &operands);
        pairs.push(pair);
    }
    let outputs = || flow.outputs.iter().map(|&output| &pairs[output]);
    let whole: Vec<Value> = outputs().map(|pair| joiner.complex(pair)).collect();
    let mut halves = Vec::new();
    if !outputs().all(is_one_value) {
        for (half, turn) in [Complex64::ONE, Complex64::I].into_iter().enumerate() {
            let wire = |pair: &Pair| {
                let part = pair[half].as_ref().map(|part| joiner.unshared(part));
                joiner.wire(&part, turn)
            };
            let half: Vec<Value> = outputs().map(wire).collect();
            halves.push(joiner.flow.reaching(&half));
        }
    }
    Joined { whole: joiner.flow.reaching(&whole), halves }
}

/// The first operation that takes one part of a complex value whose other part is never used.
pub(super) fn first_lost_part(flow: &Dataflow) -> Option<&Operation> {
    let mut is_real = Vec::new();
    let mut taken = vec![[false; 2]; flow.operations.len()];
    for Operation { step, operands, constant, .. } in &flow.operations {
        let takes_part = matches!(step, Step::Real | Step::Imag);
        let stays_real = constant.to_complex().im == 0.0 && operands.iter().all(|&it| is_real[it]);
        is_real.push(takes_part || (*step != Step::Input && stays_real));
        for &operand in operands {
            taken[operand][0] |= *step != Step::Imag;
            taken[operand][1] |= *step != Step::Real;
        }
    }
    flow.outputs.iter().for_each(|&output| taken[output] = [true; 2]);
    let loses_part = |&operand: &Value| !is_real[operand] && taken[operand] != [true; 2];
    flow.operations.iter().find(|operation| operation.operands.iter().any(loses_part))
}

/// The last few moments of some lists. A value may be multiplied any number of times.
fn latest(lists: &[&[usize]]) -> Vec<usize> {
    let mut moments = lists.concat();
    moments.dedup();
    moments.split_off(moments.len().saturating_sub(MAX_MOMENTS))
}

fn is_one_value(pair: &Pair) -> bool {
    match pair {
        [Some(re), Some(im)] => {
            re.wire == im.wire && are_equal(re.weight(), im.weight() * Complex64::I)
        }
        [re, im] => re.is_none() && im.is_none(),
    }
}

impl Part {
    fn of(wire: Value, phase: Complex64) -> Self {
        Self { wire, phase, factor: None, moments: Vec::new(), repeat: None }
    }

    fn weight(&self) -> Complex64 {
        self.phase * self.factor.unwrap_or(Complex64::ONE)
    }

    fn negated(&self) -> Self {
        Self { phase: -self.phase, ..self.clone() }
    }

    fn times(&self, factor: f64, moments: &[usize]) -> Option<Self> {
        let product = Some(self.factor.unwrap_or(Complex64::ONE) * factor);
        let moments = latest(&[&self.moments, moments]);
        (factor != 0.0).then_some(Self { factor: product, moments, ..*self })
    }
}

#[derive(Default)]
struct Joiner {
    flow: Dataflow,
    /// The adders on each two wires, with the lower wire first.
    adders: FxHashMap<[Value; 2], Vec<Value>>,
    /// For each adder, the two parts whose sum is its real part.
    terms: FxHashMap<Value, [Part; 2]>,
    /// The sums that found an adder: their terms, their moments, and their phase on that adder.
    repeats: Vec<([Part; 2], Vec<usize>, Complex64)>,
    /// The multipliers that read each wire.
    multipliers: FxHashMap<Value, Vec<Value>>,
}

impl Joiner {
    fn operation(&mut self, operation: &Operation, operands: &[&Pair]) -> Pair {
        let (moments, c) = (&operation.moments[..], operation.constant.to_complex());
        let negated = |part: &Option<Part>| part.as_ref().map(Part::negated);
        match (operation.step, operands) {
            (Step::Real, [[re, _]]) => [re.clone(), None],
            (Step::Imag, [[_, im]]) => [im.clone(), None],
            (Step::Conjugate, [[re, im]]) => [re.clone(), negated(im)],
            // This is how a function puts two parts together again.
            (Step::Multiply, [[re, im]]) if c == Complex64::I => [negated(im), re.clone()],
            (Step::Multiply, [[re, im]]) => {
                let times = |part: &Option<Part>, by| part.as_ref()?.times(by, moments);
                [
                    self.sum(times(re, c.re), times(im, -c.im), moments),
                    self.sum(times(im, c.re), times(re, c.im), moments),
                ]
            }
            (Step::Add, [u, v]) => [0, 1].map(|k| self.sum(u[k].clone(), v[k].clone(), moments)),
            (Step::Subtract, [u, v]) => {
                [0, 1].map(|k| self.sum(u[k].clone(), negated(&v[k]), moments))
            }

            _ => {
                let operands = operands.iter().map(|pair| self.complex(pair)).collect();
                self.flow.operations.push(Operation { operands, ..operation.clone() });
                let wire = self.flow.operations.len() - 1;
                let is_zero = |part: f64| operation.step == Step::Constant && part == 0.0;
                [(c.re, Complex64::ONE), (c.im, -Complex64::I)]
                    .map(|(part, phase)| (!is_zero(part)).then(|| Part::of(wire, phase)))
            }
        }
    }

    fn sum(&mut self, u: Option<Part>, v: Option<Part>, moments: &[usize]) -> Option<Part> {
        let (u, v) = match (u, v) {
            (Some(u), Some(v)) => (u, v),
            (u, v) => return u.or(v),
        };
        if u.wire == v.wire {
            let factor = Some((u.weight() + v.weight()) / u.phase);
            let moments = latest(&[&u.moments, &v.moments, moments]);
            return (!are_equal(u.weight(), -v.weight())).then_some(Part { factor, moments, ..u });
        }
        // In `u + wr*re - wi*im`, the last two terms are one product.
        if let Some([first, second]) = self.terms.get(&u.wire).filter(|it| it[1].wire == v.wire) {
            let turned = |part: &Part| Part { phase: part.phase * u.weight(), ..part.clone() };
            let (first, second) = (turned(first), turned(second));
            let product = self.sum(Some(second), Some(v), &[]);
            return self.sum(Some(first), product, moments);
        }
        Some(self.adder(u, v, moments))
    }

    /// The sum of parts of two wires, from an adder that has the same ratio if there is one.
    fn adder(&mut self, u: Part, v: Part, moments: &[usize]) -> Part {
        let wires = [u.wire.min(v.wire), u.wire.max(v.wire)];
        for &adder in self.adders.get(&wires).into_iter().flatten() {
            let terms = &self.terms[&adder];
            let scale = |part: &Part| {
                part.weight() / terms[usize::from(terms[1].wire == part.wire)].weight()
            };
            if are_equal(scale(&u), scale(&v)) {
                self.flow.operations[adder]
                    .moments
                    .extend([moments, &v.moments, &u.moments].concat());
                let (phase, repeat) = (scale(&u), Some(self.repeats.len()));
                self.repeats.push(([u, v], moments.to_vec(), phase));
                return Part { repeat, ..Part::of(adder, phase) };
            }
        }
        self.new_adder(u, v, moments)
    }

    /// The same part from an adder of its own, so that a mistake in it is found on its own lines.
    fn unshared(&mut self, part: &Part) -> Part {
        let Some(([u, v], moments, phase)) = part.repeat.map(|it| self.repeats[it].clone()) else {
            return part.clone();
        };
        let own = self.new_adder(u, v, &moments);
        Part { wire: own.wire, phase: part.phase * own.phase / phase, ..part.clone() }
    }

    fn new_adder(&mut self, u: Part, v: Part, moments: &[usize]) -> Part {
        let wires = [u.wire.min(v.wire), u.wire.max(v.wire)];
        let phase = u.phase;
        let terms = [u, v].map(|part| Part { phase: part.phase / phase, ..part });
        let subtracts = terms[1].phase.re < 0.0;
        let sign = if subtracts { -Complex64::ONE } else { Complex64::ONE };
        let operands = [self.scaled(&terms[0], Complex64::ONE), self.scaled(&terms[1], sign)];
        let adder =
            self.flow.push(if subtracts { Step::Subtract } else { Step::Add }, &operands, moments);
        self.adders.entry(wires).or_default().push(adder);
        self.terms.insert(adder, terms);
        Part::of(adder, phase)
    }

    /// A wire with the value turn·phase·factor·wire.
    fn scaled(&mut self, part: &Part, turn: Complex64) -> Value {
        let weight = part.weight() * turn;
        if part.factor.is_none() && are_equal(weight, Complex64::ONE) {
            return part.wire;
        }
        let known = self.multipliers.entry(part.wire).or_default();
        let operations = &self.flow.operations;
        if let Some(&same) =
            known.iter().find(|&&it| are_equal(operations[it].constant.to_complex(), weight))
        {
            return same;
        }
        // The last operation, which finished the product, is named first.
        let moments: Vec<usize> = part.moments.iter().rev().copied().collect();
        let multiplier = self.flow.push(Step::Multiply, &[part.wire], &moments);
        self.flow.operations[multiplier].constant = Number::Complex(weight);
        known.push(multiplier);
        multiplier
    }

    /// The same for a part that may be 0.
    fn wire(&mut self, part: &Option<Part>, turn: Complex64) -> Value {
        match part {
            Some(part) => self.scaled(part, turn),
            None => self.flow.push(Step::Constant, &[], &[]),
        }
    }

    /// A wire with both parts of a pair.
    fn complex(&mut self, pair: &Pair) -> Value {
        if is_one_value(pair) {
            return self.wire(&pair[0], Complex64::ONE);
        }
        // Re(z) = z/2 + conj(z/2), and i·Re(z) = iz/2 − conj(iz/2).
        let halves = [(Complex64::ONE, Step::Add), (Complex64::I, Step::Subtract)];
        let mut parts = Vec::new();
        for (part, (turn, step)) in pair.iter().zip(halves).filter(|(part, _)| part.is_some()) {
            let half = self.wire(part, turn / 2.0);
            let conjugate = self.flow.push(Step::Conjugate, &[half], &[]);
            parts.push(self.flow.push(step, &[half, conjugate], &[]));
        }
        if let [only] = parts[..] { only } else { self.flow.push(Step::Add, &parts, &[]) }
    }
}
