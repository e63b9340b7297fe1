//! The rotators of a layer: each lane's constants, in the order in which it needs them.

use rustc_hash::FxHashMap;

use crate::arith::Kind;
use crate::number::Number;
use crate::program::binding::{Rotator, Table};
use crate::program::{Instruction, Net, Program};
use crate::sorting;

/// A rotator chooses among up to this many constants that need no multiplier: ±1 and ±i, say.
const MOST_CHOICES: usize = 4;

/// The values of a program's constants.
pub(super) struct Constants<'a> {
    values: &'a [Number],
    is_modular: bool,
    /// For each, the first that has the same value, as ω₄ is for ω₈².
    firsts: Vec<u32>,
}

impl<'a> Constants<'a> {
    pub(super) fn new(values: &'a [Number], kind: Kind) -> Self {
        let mut seen = FxHashMap::default();
        let first = |(number, value): (u32, &Number)| {
            let key = match *value {
                Number::Integer(integer) => (integer as u64, u64::MAX),
                Number::Complex(z) => (z.re.to_bits(), z.im.to_bits()),
            };
            *seen.entry(key).or_insert(number)
        };
        let firsts = (0..).zip(values).map(first).collect();
        Self { values, is_modular: matches!(kind, Kind::Modular(_)), firsts }
    }

    /// One for each lane in which some net that leaves is not the one that arrives.
    pub(super) fn rotators(
        &self,
        program: &Program,
        lanes: usize,
        arriving: &[Net],
        leaving: &[Net],
    ) -> Vec<Option<Rotator>> {
        let constant = |position: usize| match program.instruction(leaving[position]) {
            Instruction::Multiply(wire, by) if wire == arriving[position] => {
                Some(self.firsts[by as usize])
            }
            _ => None,
        };
        let (mut rotators, mut index) = (Vec::new(), 0);
        for lane in 0..lanes {
            let constants: Vec<Option<u32>> =
                (lane..leaving.len()).step_by(lanes).map(constant).collect();
            let is_needed = constants.iter().any(Option::is_some);
            rotators.push(is_needed.then(|| self.rotator(index, constants)));
            index += u32::from(is_needed);
        }
        rotators
    }

    fn rotator(&self, index: u32, constants: Vec<Option<u32>>) -> Rotator {
        let bypass = Table::of(constants.iter().map(|by| Some(by.is_none().into())).collect());
        let constants = Table::of(constants);
        let value = |&number: &u32| self.values[number as usize];
        let is_wire = constants.entries.iter().all(|by| value(by).to_complex() == 1.0.into());
        let is_choice = !self.is_modular
            && constants.entries.iter().map(value).all(is_shift)
            && sorting::distinct(&constants.entries).len() <= MOST_CHOICES;
        Rotator { index, constants, bypass, multiplies: !is_wire && !is_choice, is_wire }
    }
}

/// Whether it is 0, or a power of two times ±1 or ±i.
fn is_shift(constant: Number) -> bool {
    let z = constant.to_complex();
    (z.re == 0.0 || z.im == 0.0) && [0.0, 0.5].contains(&libm::frexp(z.l1_norm()).0)
}
