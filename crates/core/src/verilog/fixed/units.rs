//! The exact result of each kind of unit, as a real and an imaginary sum.

use super::narrow::Narrower;
use super::sum::{Signal, Sum, Term};
use crate::arith::Datapath;
use crate::arith::fixed::{FixedPath, Word};
use crate::program::{Instruction, Net};
use crate::verilog::logic::{COMPLEX, Logic, Read};
use crate::verilog::workarounds::wire_factor;

pub(in crate::verilog) struct FixedLogic<'a> {
    path: &'a FixedPath,
    narrower: Narrower,
}

impl<'a> FixedLogic<'a> {
    pub(in crate::verilog) fn new(path: &'a FixedPath) -> Self {
        Self { path, narrower: Narrower::new(path.format.rounding) }
    }

    /// A net's real and imaginary signals, and their last bit.
    fn operand(&self, net: Net, read: Read) -> ([Signal; 2], i32) {
        Self::signals(&read(net), self.path.words[net as usize])
    }

    fn signals(stem: &str, word: Word) -> ([Signal; 2], i32) {
        let signal = |part: usize| Signal {
            name: format!("{stem}{}", COMPLEX[part].suffix),
            width: word.width.into(),
        };
        ([0, 1].map(signal), word.lsb.into())
    }

    /// u + sign·v, at the finer of their last bits.
    fn add(&self, u: Net, sign: i128, v: Net, read: Read) -> [Sum; 2] {
        let (([a, b], u_lsb), ([c, d], v_lsb)) = (self.operand(u, read), self.operand(v, read));
        let lsb = u_lsb.min(v_lsb);
        let (u_by, v_by) = (1 << (u_lsb - lsb), sign << (v_lsb - lsb));
        [(a, c), (b, d)].map(|(u, v)| Sum::new([Term::scaled(u, u_by), Term::scaled(v, v_by)], lsb))
    }

    /// (a + bi)(c + di) for a constant c + di. By ±1 or ±i, each sum has one plain term.
    fn multiply(&self, u: Net, number: u32, to: Net, read: Read) -> [Sum; 2] {
        let by = self.path.coefficients[number as usize];
        let (c, d) = (by.integer.re, by.integer.im);
        if (c, d) == (0, 0) {
            return [[], []]
                .map(|no_terms| Sum::new(no_terms, self.path.words[to as usize].lsb.into()));
        }
        let (signals, lsb) = Self::signals(&read(u), self.path.operand_word(to, u));
        Term::rotated(&signals, c, d).map(|terms| Sum::new(terms, lsb + by.lsb))
    }

    /// (a + bi)(c + di) for two signals.
    fn product(&self, u: Net, v: Net, is_static: &[bool], read: Read) -> [Sum; 2] {
        let [([a, b], u_lsb), ([c, d], v_lsb)] = [u, v].map(|net| {
            let (mut parts, lsb) = self.operand(net, read);
            for part in &mut parts {
                part.name = wire_factor(&part.name, part.width, is_static[net as usize]);
            }
            (parts, lsb)
        });
        let term = |x: &Signal, y: &Signal, negative| Term::product(x.clone(), y.clone(), negative);
        [[term(&a, &c, false), term(&b, &d, true)], [term(&a, &d, false), term(&b, &c, false)]]
            .map(|terms| Sum::new(terms.map(Some), u_lsb + v_lsb))
    }

    fn conjugate(&self, u: Net, read: Read) -> [Sum; 2] {
        let ([re, im], lsb) = self.operand(u, read);
        [(re, 1), (im, -1)].map(|(signal, sign)| Sum::new([Term::scaled(signal, sign)], lsb))
    }

    fn copy(&self, net: Net, read: Read) -> [Sum; 2] {
        let (signals, lsb) = self.operand(net, read);
        signals.map(|signal| Sum::new([Term::scaled(signal, 1)], lsb))
    }

    fn literal(&self, to: Net, number: u32) -> Vec<String> {
        let word = self.path.words[to as usize];
        let integer = word.split(self.path.tie(to, number)).integer;
        let literal = |part: i128| {
            format!("{}{}'sd{}", if part < 0 { "-" } else { "" }, word.width, part.unsigned_abs())
        };
        vec![literal(integer.re), literal(integer.im)]
    }

    fn narrow(&mut self, sums: [Sum; 2], word: Word) -> Vec<String> {
        sums.iter().map(|sum| self.narrower.narrow(sum, word)).collect()
    }
}

impl Logic for FixedLogic<'_> {
    fn word(&self, net: Net) -> String {
        format!("signed [{}:0]", self.path.words[net as usize].width - 1)
    }

    fn input(&mut self, slice: String) -> String {
        slice
    }

    fn drive(
        &mut self,
        to: Net,
        instruction: Instruction,
        is_static: &[bool],
        read: Read,
    ) -> Vec<String> {
        let word = self.path.words[to as usize];
        let sums = match instruction {
            Instruction::Input => self.copy(to, read),
            Instruction::Constant(number) => return self.literal(to, number),
            Instruction::Add(u, v) => self.add(u, 1, v, read),
            Instruction::Subtract(u, v) => self.add(u, -1, v, read),
            Instruction::Multiply(u, by) => self.multiply(u, by, to, read),
            Instruction::Conjugate(u) => self.conjugate(u, read),
            Instruction::Product(u, v) => self.product(u, v, is_static, read),
        };
        self.narrow(sums, word)
    }

    fn output(&mut self, from: Net, read: Read) -> Vec<String> {
        self.narrow(self.copy(from, read), self.path.port_word(from))
    }

    fn functions(&self) -> String {
        self.narrower.functions()
    }
}
