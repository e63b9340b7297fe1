//! The fixed-point adders and multipliers.
//!
//! A net carries its true value, whatever halvings its word has seen. That keeps the circuit's
//! linear model the same in every mode; only [`Datapath::shown`] and the outputs are scaled. In
//! block floating point alone, a net carries the value of its word, without the vector's exponent.

use std::sync::Arc;

use num_complex::Complex64;

use super::block::Levels;
use super::format::{Fixed, Scaling};
use super::sizing;
use super::word::{Exact, Word};
use crate::arith::datapath::{Arithmetic, Datapath, Kind, Operand, Overflows};
use crate::arith::error::ArithError;
use crate::circuit::Constant;
use crate::limits::WORD_BITS;
use crate::number::{Number, exact, exact_real};
use crate::program::{Instruction, Net, Program};

/// A factor has been rounded already, and this many bits hold all that is left of it.
const HELD_BITS: u32 = WORD_BITS + 4;

#[derive(Clone)]
pub struct FixedPath {
    pub(crate) format: Fixed,
    /// The word of each net.
    pub(crate) words: Vec<Word>,
    /// The word that every output is rounded into.
    pub(crate) output: Word,
    /// The program's constants, as integers.
    pub(crate) coefficients: Vec<Exact>,
    constants: Vec<Complex64>,
    /// The levels of the nets, if the arithmetic is block floating point.
    pub(crate) levels: Option<Arc<Levels>>,
    /// For each net, its part in a check. It is empty if the program has no check.
    check_roles: Vec<CheckRole>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CheckRole {
    None,
    /// It multiplies a data output, after that has been rounded into the outputs' word.
    ReadsPort,
    /// It saturates in the outputs' word, and that does not count as an overflow.
    Other,
}

impl Arithmetic for Fixed {
    type Value = Complex64;

    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<Complex64>>, ArithError> {
        let levels = match self.scaling {
            Scaling::Block => {
                Some(Arc::new(Levels::of(program, self.input().limit()).map_err(|why| {
                    ArithError::Unfit(format!(
                        "{} has no block floating-point form: {why}; use another scale",
                        program.name().replace(char::is_control, " ")
                    ))
                })?))
            }
            _ => None,
        };
        let coefficients: Vec<Exact> = program.constants().iter().map(|&c| self.hold(c)).collect();
        let (words, output) =
            sizing::words(self, program, &coefficients).map_err(ArithError::Unfit)?;
        let constants = coefficients.iter().map(|coefficient| coefficient.to_complex()).collect();
        let role = |net: Net| match program.is_check(net) {
            true if program.reads_port(net) => CheckRole::ReadsPort,
            true => CheckRole::Other,
            false => CheckRole::None,
        };
        let check_roles = program.nets().take_while(|_| program.has_checks()).map(role).collect();
        let format = *self;
        Ok(Box::new(FixedPath {
            format,
            words,
            output,
            coefficients,
            constants,
            levels,
            check_roles,
        }))
    }
}

impl Fixed {
    /// A constant as a multiplier holds it.
    pub(crate) fn hold(&self, constant: Constant) -> Exact {
        let is_in_exponent = self.scaling == Scaling::Block && constant.binary_exponent().is_some();
        let value = if is_in_exponent { Complex64::ONE } else { constant.to_complex() };
        Exact::coefficient(value, self.twiddle_bits)
    }
}

impl FixedPath {
    #[inline]
    fn check_role(&self, net: Net) -> CheckRole {
        self.check_roles.get(net as usize).copied().unwrap_or(CheckRole::None)
    }

    /// The word in which a multiplier gets its operand.
    pub(crate) fn operand_word(&self, multiplier: Net, operand: Net) -> Word {
        let reads_port = self.check_role(multiplier) == CheckRole::ReadsPort;
        if reads_port { self.output } else { self.words[operand as usize] }
    }

    /// The word that a net is rounded into, if it is an output.
    pub(crate) fn port_word(&self, net: Net) -> Word {
        let is_checksum = self.check_role(net) != CheckRole::None;
        Word { saturates: self.output.saturates || is_checksum, ..self.output }
    }

    /// The integers that a multiplier gets.
    #[inline(always)]
    pub(crate) fn multiplicand(&self, multiplier: Net, u: Operand<Complex64>) -> Exact {
        if self.check_role(multiplier) != CheckRole::ReadsPort {
            return self.split(u);
        }
        self.output.split(self.output.settle(self.split(u), self.format.rounding).0)
    }

    #[inline]
    fn split(&self, (net, value): Operand<Complex64>) -> Exact {
        self.words[net as usize].split(value)
    }

    #[inline]
    fn settle(&self, word: Word, result: Exact, net: Net, overflows: &mut Overflows) -> Complex64 {
        let (value, overflowed) = word.settle(result, self.format.rounding);
        if overflowed {
            overflows.note(net);
        }
        value
    }

    #[inline(always)]
    pub(crate) fn drive(&self, to: Net, result: Exact, overflows: &mut Overflows) -> Complex64 {
        self.settle(self.words[to as usize], result, to, overflows)
    }
}

/// The nearest value that a word holds to a number, as the word reads.
fn nearest(word: Word, z: Complex64) -> Result<Complex64, String> {
    let (limit, step) = (word.limit() * word.scale(), word.step() * word.scale());
    if ![z.re, z.im].iter().all(|part| (-limit..limit).contains(part)) {
        let (fraction, limit, top) =
            (word.fraction_bits(), exact_real(limit), exact_real(limit - step));
        let format = format!("q{}.{fraction}", i32::from(word.width) - fraction as i32);
        return Err(format!(
            "{} is outside the range of {format}, which is -{limit} to {top}",
            exact(z)
        ));
    }
    Ok(word.nearest(z / word.scale()))
}

impl Datapath<Complex64> for FixedPath {
    fn kind(&self) -> Kind<'_> {
        Kind::Fixed(self)
    }

    fn name(&self) -> String {
        self.format.to_string()
    }

    fn constants(&self) -> &[Complex64] {
        &self.constants
    }

    fn evaluate(&self, constant: Constant) -> Result<Complex64, String> {
        self.factor(constant.to_complex().into())
    }

    fn factor(&self, number: Number) -> Result<Complex64, String> {
        Ok(Exact::coefficient(number.to_complex(), self.format.twiddle_bits).to_complex())
    }

    fn value(&self, to: Net, number: Number) -> Result<Complex64, String> {
        nearest(self.words[to as usize], number.to_complex())
    }

    fn input(&self, sample: Complex64) -> Result<Complex64, String> {
        nearest(self.format.input(), sample)
            .map_err(|why| why + "; scale the input, or give the format more integer bits")
    }

    #[inline]
    fn add(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        overflows: &mut Overflows,
    ) -> Complex64 {
        let (u, v, lsb) = self.split(u).align(self.split(v));
        self.drive(to, Exact { integer: u + v, lsb }, overflows)
    }

    #[inline]
    fn subtract(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        overflows: &mut Overflows,
    ) -> Complex64 {
        let (u, v, lsb) = self.split(u).align(self.split(v));
        self.drive(to, Exact { integer: u - v, lsb }, overflows)
    }

    fn fire_shifted(
        &self,
        to: Net,
        instruction: Instruction,
        read: &dyn Fn(Net) -> Complex64,
        shift: u8,
        overflows: &mut Overflows,
    ) -> Complex64 {
        let (Instruction::Add(u, v) | Instruction::Subtract(u, v)) = instruction else {
            return self.fire(to, instruction, read, overflows);
        };
        let (a, b, lsb) = self.split((u, read(u))).align(self.split((v, read(v))));
        let integer = if instruction == Instruction::Add(u, v) { a + b } else { a - b };
        self.drive(to, Exact { integer, lsb: lsb - i32::from(shift) }, overflows)
    }

    fn product(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        overflows: &mut Overflows,
    ) -> Complex64 {
        self.drive(to, self.split(u).times(self.split(v)), overflows)
    }

    fn multiply(
        &self,
        to: Net,
        u: Operand<Complex64>,
        factor: Complex64,
        overflows: &mut Overflows,
    ) -> Complex64 {
        let factor = Exact::coefficient(factor, HELD_BITS);
        self.drive(to, self.multiplicand(to, u).times(factor), overflows)
    }

    #[inline]
    fn multiply_by_constant(
        &self,
        to: Net,
        u: Operand<Complex64>,
        number: u32,
        overflows: &mut Overflows,
    ) -> Complex64 {
        self.drive(
            to,
            self.multiplicand(to, u).times(self.coefficients[number as usize]),
            overflows,
        )
    }

    fn conjugate(&self, to: Net, u: Operand<Complex64>, overflows: &mut Overflows) -> Complex64 {
        let Exact { integer, lsb } = self.split(u);
        self.drive(to, Exact { integer: integer.conj(), lsb }, overflows)
    }

    fn tie(&self, to: Net, number: u32) -> Complex64 {
        self.drive(to, self.coefficients[number as usize], &mut Overflows::default())
    }

    fn output(&self, from: Operand<Complex64>, overflows: &mut Overflows) -> Complex64 {
        let (value, overflowed) =
            self.port_word(from.0).settle(self.split(from), self.format.rounding);
        if overflowed && self.check_role(from.0) == CheckRole::None {
            overflows.note(from.0);
        }
        value * self.output.scale()
    }

    fn shown(&self, (net, value): Operand<Complex64>) -> Complex64 {
        value * self.words[net as usize].scale()
    }

    fn scale(&self) -> f64 {
        self.output.scale()
    }

    fn width(&self, net: Net) -> Option<u32> {
        Some(self.words[net as usize].width.into())
    }

    fn edit_bits(
        &self,
        on: Operand<Complex64>,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        self.words[on.0 as usize].edit_bits(on.1, imaginary, change)
    }
}
