//! The adders and multipliers modulo M. An upset can make a word M or more, and they then do with it
//! what those of a parallel core do.

use crate::arith::ArithError;
use crate::arith::datapath::{Datapath, Kind, Operand, Overflows};
use crate::circuit::Constant;
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::{Net, Program};

#[derive(Clone)]
pub struct ModularPath {
    pub(crate) modulus: Modulus,
    /// The bits of a word.
    pub(crate) mask: u64,
    /// A principal root of unity of `order`, which every order in the circuit divides.
    root: u64,
    order: u64,
    constants: Vec<u64>,
}

impl ModularPath {
    pub(super) fn new(
        program: &Program,
        modulus: Modulus,
        root: u64,
        order: u64,
    ) -> Result<Self, String> {
        let mask = u64::MAX >> (64 - modulus.width());
        let mut path = Self { modulus, mask, root, order, constants: Vec::new() };
        path.constants =
            program.constants().iter().map(|&c| path.evaluate(c)).collect::<Result<_, _>>()?;
        Ok(path)
    }
}

impl Datapath<u64> for ModularPath {
    fn kind(&self) -> Kind<'_> {
        Kind::Modular(self)
    }

    fn name(&self) -> String {
        match self.order {
            1 => format!("mod:{}", self.modulus.0),
            _ => format!("mod:{},root={}", self.modulus.0, self.root),
        }
    }

    fn constants(&self) -> &[u64] {
        &self.constants
    }

    fn evaluate(&self, constant: Constant) -> Result<u64, String> {
        let modulus = self.modulus;
        match constant {
            Constant::Root { order, power } if self.order.is_multiple_of(order.into()) => {
                let power = i64::from(power).rem_euclid(order.into()) as u64;
                Ok(modulus.pow(self.root, self.order / u64::from(order) * power))
            }
            Constant::Ratio { numerator, denominator } => match modulus
                .inverse(denominator % modulus.0)
            {
                Some(inverse) => Ok(modulus.multiply(modulus.reduce(numerator.into()), inverse)),
                None => Err(format!(
                    "the circuit divides by {denominator}, which has no inverse modulo {}; use mod:auto",
                    modulus.0
                )),
            },
            _ => Err(format!(
                "the constant {constant} has no value modulo {}; {}",
                modulus.0,
                ArithError::USE_SPEC_MODULUS
            )),
        }
    }

    fn factor(&self, number: Number) -> Result<u64, String> {
        match number {
            Number::Integer(integer) => Ok(self.modulus.reduce(integer)),
            Number::Complex(_) => Err(format!(
                "{number} is not an integer, as values modulo {} must be",
                self.modulus.0
            )),
        }
    }

    fn value(&self, _: Net, number: Number) -> Result<u64, String> {
        self.factor(number)
    }

    fn input(&self, sample: u64) -> Result<u64, String> {
        Ok(sample % self.modulus.0)
    }

    /// As `mod_reduce` in Verilog, whose comparison looks at one bit.
    fn add(&self, _: Net, u: Operand<u64>, v: Operand<u64>, _: &mut Overflows) -> u64 {
        let sum = u128::from(u.1) + u128::from(v.1);
        let less = sum.wrapping_sub(self.modulus.0.into());
        (if less & (u128::from(self.mask) + 1) != 0 { sum } else { less }) as u64 & self.mask
    }

    fn subtract(&self, _: Net, u: Operand<u64>, v: Operand<u64>, _: &mut Overflows) -> u64 {
        self.modulus.subtract(u.1, v.1) & self.mask
    }

    fn product(&self, _: Net, u: Operand<u64>, v: Operand<u64>, _: &mut Overflows) -> u64 {
        self.modulus.multiply(u.1, v.1)
    }

    fn multiply(&self, _: Net, u: Operand<u64>, factor: u64, _: &mut Overflows) -> u64 {
        self.modulus.multiply(u.1, factor)
    }

    /// A product by 1 is a wire, and one by −1 a subtraction.
    fn multiply_by_constant(
        &self,
        to: Net,
        u: Operand<u64>,
        number: u32,
        overflows: &mut Overflows,
    ) -> u64 {
        match self.constants[number as usize] {
            1 => u.1,
            by if by == self.modulus.0 - 1 => self.subtract(to, (to, 0), u, overflows),
            by => self.modulus.multiply(u.1, by),
        }
    }

    fn width(&self, _: Net) -> Option<u32> {
        Some(self.modulus.width())
    }

    fn edit_bits(&self, on: Operand<u64>, _: bool, change: &dyn Fn(u64) -> u64) -> u64 {
        change(on.1) % self.modulus.0
    }
}
