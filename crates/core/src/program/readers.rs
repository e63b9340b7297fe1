//! The program's wiring in the forward direction: who reads each net.

use std::iter::successors;

use super::flat::Instruction::{Add, Conjugate, Constant, Input, Multiply, Product, Subtract};
use super::flat::{Net, Program};

/// One operand of one unit: twice the unit's net, plus 0 or 1. Net 0 has no operands, so 0 is none.
type Pin = u32;

/// For each net, the units that read it and whether an output does. The pins on a net form a linked
/// list, which takes only one pass over the program to make.
#[derive(Debug)]
pub(crate) struct Readers {
    /// For each net.
    first: Vec<Pin>,
    /// For each pin.
    next: Vec<Pin>,
    is_output: Vec<bool>,
}

impl Readers {
    pub(crate) fn of(program: &Program) -> Self {
        Self::among(program, |_| true)
    }

    /// The same without the units of the checks.
    pub(crate) fn of_data(program: &Program) -> Self {
        Self::among(program, |net| !program.is_check(net))
    }

    fn among(program: &Program, is_reader: impl Fn(Net) -> bool) -> Self {
        let (mut first, mut next) = (vec![0; program.len()], vec![0; 2 * program.len()]);
        let pins = next.as_chunks_mut::<2>().0;
        for (net, (&instruction, next)) in program.instructions().iter().zip(pins).enumerate().rev()
        {
            let mut join = |k: usize, operand: Net| {
                next[k] = std::mem::replace(&mut first[operand as usize], (2 * net + k) as Pin);
            };
            match instruction {
                _ if !is_reader(net as Net) => {}
                Input | Constant(_) => {}
                Multiply(u, _) | Conjugate(u) => join(0, u),
                Add(u, v) | Subtract(u, v) | Product(u, v) => {
                    join(1, v);
                    join(0, u);
                }
            }
        }
        let mut is_output = vec![false; program.len()];
        program.outputs().iter().for_each(|&net| is_output[net as usize] = true);
        Self { first, next, is_output }
    }

    /// In order. A unit that reads the net twice comes twice.
    pub(crate) fn of_net(&self, net: Net) -> impl Iterator<Item = Net> {
        let pins = successors(Some(self.first[net as usize]), |&pin| Some(self.next[pin as usize]));
        pins.take_while(|&pin| pin != 0).map(|pin| pin / 2)
    }

    /// A net's reader, if it has just one.
    pub(crate) fn only(&self, net: Net) -> Option<Net> {
        let mut readers = self.of_net(net);
        readers.next().filter(|_| readers.next().is_none())
    }

    pub(crate) fn is_output(&self, net: Net) -> bool {
        self.is_output[net as usize]
    }

    /// Whether some net goes to no unit and no output.
    pub(crate) fn has_loose_end(&self) -> bool {
        let nets = self.first.iter().zip(&self.is_output);
        nets.fold(false, |found, (&pin, &is_output)| found | (pin == 0) & !is_output)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_net_lists_the_units_that_have_it_as_an_operand() {
        for spec in ["fft:16", "fft:12,dif", "fft:16,split", "conv:3x4", "horner:4"] {
            let program = Program::lower(&crate::build(spec).unwrap());
            let readers = Readers::of(&program);
            for net in program.nets() {
                let pins_on = |unit: Net| {
                    program.instruction(unit).operands().filter(|&u| u == net).map(move |_| unit)
                };
                assert!(readers.of_net(net).eq(program.nets().flat_map(pins_on)), "{spec}: {net}");
            }
        }
    }
}
