//! Which Fourier transform a block is, if it is one, with its ports in the order that is drawn.

use num_complex::Complex64;

use super::gate::{Gate, Kind, Transform};
use super::part::downstream;
use crate::build::{Purpose, reverse_bits};
use crate::circuit::Sign;
use crate::draw::linear::{self, is_close, probe};
use crate::program::{Instruction, Program};
use crate::sorting;

/// Gives each block its [`Transform`].
pub fn identify_blocks(program: &Program, purpose: Purpose, gates: &mut [Gate]) {
    let mut blocks =
        gates.iter_mut().filter(|gate| matches!(gate.kind, Kind::Block(..))).peekable();
    if blocks.peek().is_none() {
        return;
    }
    let is_product = |&net: &u32| matches!(program.instruction(net), Instruction::Product(..));
    let follows_products = downstream(program, program.nets().filter(is_product));
    // Circuits differ in which sign is forward, so that is taken from the first block of more than
    // two points. With two, both signs give the same sum.
    let mut forward = None;
    for gate in blocks {
        let Some((sign, reversed)) = matching(program, gate) else { continue };
        let mut is_inverse =
            purpose == Purpose::Inverse || follows_products[gate.results[0] as usize];
        if gate.height() > 2 {
            is_inverse =
                sign != *forward.get_or_insert(if is_inverse { sign.opposite() } else { sign });
        }
        gate.kind = Kind::Block(gate.last_stage(), Some(Transform { sign, is_inverse, reversed }));
    }
}

/// The sign of the sum that a block computes, and whether each side is in bit-reversed order.
fn matching(program: &Program, gate: &Gate) -> Option<(Sign, [bool; 2])> {
    let n = gate.height();
    let given = gate.operands.iter().enumerate().map(|(port, operand)| (operand.net, probe(port)));
    let values =
        linear::run(program, given, sorting::distinct(gate.units.iter().copied()).into_iter());
    let index = |port: usize, is_reversed: bool| match is_reversed {
        true => reverse_bits(port, n),
        false => port,
    };
    let orders = [[false, false], [true, false], [false, true], [true, true]];
    let orders = &orders[..if n.is_power_of_two() { 4 } else { 1 }];
    let mut candidates =
        orders.iter().flat_map(|&order| [(Sign::Plus, order), (Sign::Minus, order)]);
    candidates.find(|&(sign, [inputs, outputs])| {
        gate.results.iter().enumerate().all(|(port, net)| {
            let root =
                |q: usize| sign.root(n, index(port, outputs) * index(q, inputs)).to_complex();
            is_close((0..n).map(|q| probe(q) * root(q)).sum::<Complex64>(), values[net])
        })
    })
}
