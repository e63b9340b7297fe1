//! Units modulo M. None divides: each estimates a quotient by multiplying, and corrects it once.

use std::collections::BTreeMap;

use super::logic::{Logic, Read};
use super::text::fill;
use super::workarounds::{constant_factor, wire_factor};
use crate::arith::Datapath;
use crate::arith::modular::ModularPath;
use crate::program::{Instruction, Net};

/// A Verilog function's name and its text.
type Function = (&'static str, &'static str);

pub(super) const ADD: Function = ("mod_add", include_str!("templates/mod_add.v"));
pub(super) const SUBTRACT: Function = ("mod_subtract", include_str!("templates/mod_subtract.v"));
const SCALE: Function = ("mod_scale", include_str!("templates/mod_scale.v"));
const MULTIPLY: Function = ("mod_multiply", include_str!("templates/mod_multiply.v"));

pub(super) struct ModularLogic<'a> {
    modulus: u128,
    width: u32,
    constants: &'a [u64],
    called: BTreeMap<&'static str, &'static str>,
}

impl<'a> ModularLogic<'a> {
    pub(super) fn new(path: &'a ModularPath) -> Self {
        let (modulus, width) = (path.modulus.0.into(), path.modulus.width());
        Self { modulus, width, constants: path.constants(), called: BTreeMap::new() }
    }

    pub(super) fn call(&mut self, (name, text): Function, arguments: &[String]) -> String {
        self.called.insert(name, text);
        format!("{name}({})", arguments.join(", "))
    }

    fn literal(&self, residue: u128) -> String {
        format!("{}'d{residue}", self.width)
    }

    fn scale(&mut self, u: Net, by: u128, read: Read) -> String {
        match by {
            0 => self.literal(0),
            1 => read(u),
            _ if by == self.modulus - 1 => self.call(SUBTRACT, &[self.literal(0), read(u)]),
            _ => {
                let ratio = (by << self.width) / self.modulus;
                let [by, ratio] = [by, ratio].map(|c| constant_factor(&self.literal(c), c));
                self.call(SCALE, &[read(u), by, ratio])
            }
        }
    }
}

impl Logic for ModularLogic<'_> {
    fn word(&self, _: Net) -> String {
        format!("[{}:0]", self.width - 1)
    }

    /// The simulator reduces its inputs, and any word is below 2M.
    fn input(&mut self, slice: String) -> String {
        format!("mod_reduce({{1'b0, {slice}}})")
    }

    fn drive(
        &mut self,
        to: Net,
        instruction: Instruction,
        is_static: &[bool],
        read: Read,
    ) -> Vec<String> {
        let constant = |number: u32| u128::from(self.constants[number as usize]);
        vec![match instruction {
            Instruction::Input => read(to),
            Instruction::Constant(number) => self.literal(constant(number)),
            Instruction::Add(u, v) => self.call(ADD, &[read(u), read(v)]),
            Instruction::Subtract(u, v) => self.call(SUBTRACT, &[read(u), read(v)]),
            Instruction::Product(u, v) => {
                let factor =
                    |net: Net| wire_factor(&read(net), self.width, is_static[net as usize]);
                let factors = [u, v].map(factor);
                self.call(MULTIPLY, &factors)
            }
            Instruction::Multiply(u, by) => self.scale(u, constant(by), read),
            Instruction::Conjugate(_) => unreachable!("no arithmetic modulo M binds a conjugator"),
        }]
    }

    fn output(&mut self, from: Net, read: Read) -> Vec<String> {
        vec![read(from)]
    }

    fn functions(&self) -> String {
        let mut text = String::from(include_str!("templates/mod_reduce.v"));
        text.extend(self.called.values().copied());
        let wide = |number: u128| format!("{}'d{number}", self.width + 1);
        let reciprocal = (u128::MAX >> (128 - 2 * self.width)) / self.modulus;
        fill(
            &text,
            &[
                ("WIDTH", &self.width),
                ("MODULUS", &wide(self.modulus)),
                ("RECIPROCAL", &wide(reciprocal)),
                ("M_FACTOR", &constant_factor("M", self.modulus)),
                ("RECIPROCAL_FACTOR", &constant_factor("RECIPROCAL", reciprocal)),
            ],
        )
    }
}
