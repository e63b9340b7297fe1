//! The value on each net, as a linear form in the inputs.

use std::cmp::Ordering;

use crate::diagnose::algebra::{Field, Propagate, Scalar};
use crate::program::{Instruction, Net};
use crate::sim::Simulator;

/// The most weights in the forms of one circuit, which is some 200 MB. `fft:1024` has 2.6 million.
const MAX_WEIGHTS: usize = 1 << 23;
/// A complex sum this much smaller than its terms is taken for 0, relative to their energy.
const CANCELLATION: f64 = 1e-24;

/// What a weight multiplies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    Input(u32),
    Conjugate(u32),
    One,
}

/// The weights that are not 0, in the order of their variables.
#[derive(Clone)]
pub(super) struct Form<V>(pub(super) Vec<(Variable, V)>);

impl<V: Scalar> Form<V> {
    /// The inputs that it depends on.
    pub(super) fn inputs(&self) -> Vec<usize> {
        self.0.iter().filter_map(|(variable, _)| variable.input()).collect()
    }

    /// Its value, if that depends on no input.
    pub(super) fn constant(&self) -> Option<V> {
        match self.0[..] {
            [] => Some(V::default()),
            [(Variable::One, value)] => Some(value),
            _ => None,
        }
    }

    pub(super) fn has_conjugates(&self) -> bool {
        self.0.iter().any(|(variable, _)| matches!(variable, Variable::Conjugate(_)))
    }

    pub(super) fn times(&self, field: V::Field, factor: V) -> Self {
        let products = self.0.iter().map(|&(of, weight)| (of, field.times(weight, factor)));
        Self(products.filter(|(_, weight)| *weight != V::default()).collect())
    }

    pub(super) fn conjugate(&self) -> Self {
        let swap = |variable| match variable {
            Variable::Input(j) => Variable::Conjugate(j),
            Variable::Conjugate(j) => Variable::Input(j),
            Variable::One => Variable::One,
        };
        let mut weights: Vec<_> = self.0.iter().map(|&(of, w)| (swap(of), w.conjugate())).collect();
        crate::sorting::sort_by_key(&mut weights, |(variable, _)| *variable);
        Self(weights)
    }

    fn plus(&self, field: V::Field, other: &Self) -> Self {
        let (mut left, mut right, mut sum) = (&self.0[..], &other.0[..], Vec::new());
        while let ([(of_left, u), ..], [(of_right, v), ..]) = (left, right) {
            match of_left.cmp(of_right) {
                Ordering::Less => sum.extend(left.split_off_first()),
                Ordering::Greater => sum.extend(right.split_off_first()),
                Ordering::Equal => {
                    let weight = field.add(*u, *v);
                    if field.energy(weight) > CANCELLATION * field.energy(*u) {
                        sum.push((*of_left, weight));
                    }
                    (left, right) = (&left[1..], &right[1..]);
                }
            }
        }
        Self([&sum, left, right].concat())
    }
}

impl Variable {
    pub(super) fn input(self) -> Option<usize> {
        match self {
            Self::Input(j) | Self::Conjugate(j) => Some(j as usize),
            Self::One => None,
        }
    }
}

/// A form for each net, or `None` for a net that depends on a product of two signals. The result is
/// `None` if the circuit is too large.
pub(super) fn forms<V: Scalar>(simulator: &Simulator<V>) -> Option<Vec<Option<Form<V>>>> {
    let (field, constants) = (V::field(simulator), simulator.datapath.constants());
    let (mut forms, mut weights) = (Vec::<Option<Form<V>>>::new(), 0);
    for net in simulator.program.nets() {
        let of = |net: Net| forms[net as usize].as_ref();
        let single = |variable| Form(vec![(variable, field.one())]);
        let form = match simulator.program.instruction(net) {
            Instruction::Input => Some(single(Variable::Input(net))),
            Instruction::Constant(value) => {
                Some(single(Variable::One).times(field, constants[value as usize]))
            }
            Instruction::Add(u, v) => of(u).zip(of(v)).map(|(u, v)| u.plus(field, v)),
            Instruction::Subtract(u, v) => of(u)
                .zip(of(v))
                .map(|(u, v)| u.plus(field, &v.times(field, field.negate(field.one())))),
            Instruction::Multiply(u, by) => of(u).map(|u| u.times(field, constants[by as usize])),
            Instruction::Conjugate(u) => of(u).map(Form::conjugate),
            Instruction::Product(..) => None,
        };
        weights += form.as_ref().map_or(0, |form| form.0.len());
        if weights > MAX_WEIGHTS {
            return None;
        }
        forms.push(form);
    }
    Some(forms)
}
