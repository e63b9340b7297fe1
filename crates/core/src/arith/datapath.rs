//! What the simulator asks of an arithmetic.

use std::ops::Range;

use num_complex::Complex64;

use super::error::ArithError;
use super::fixed::{FixedPath, Levels};
use super::modular::ModularPath;
use super::sample::Sample;
use crate::circuit::Constant;
use crate::number::Number;
use crate::program::{Instruction, Net, Program};

/// [`F64`](super::F64), [`F32`](super::F32), [`Fixed`](super::Fixed) or
/// [`Modular`](super::Modular).
pub trait Arithmetic {
    /// What a wire carries.
    type Value: Sample;

    /// Fits the arithmetic to one program.
    #[doc(hidden)]
    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<Self::Value>>, ArithError>;
}

/// Results that did not fit their words.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Overflows {
    pub count: u64,
    pub first: Option<Net>,
}

impl Overflows {
    pub fn note(&mut self, net: Net) {
        self.append(Self { count: 1, first: Some(net) });
    }

    pub fn append(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.or(later.first);
    }
}

/// A value, with the net that carries it and so gives it its format.
pub type Operand<V> = (Net, V);

/// Which datapath it is, for the few callers that need more than the trait gives.
#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Double,
    Single,
    Fixed(&'a FixedPath),
    Modular(&'a ModularPath),
}

impl<'a> Kind<'a> {
    /// In block floating point, the levels of the nets.
    pub(crate) fn levels(self) -> Option<&'a Levels> {
        if let Self::Fixed(path) = self { path.levels.as_deref() } else { None }
    }

    /// In floating point, the bits of each part of a value.
    pub(crate) fn float_bits(self) -> Option<u32> {
        match self {
            Self::Double => Some(u64::BITS),
            Self::Single => Some(u32::BITS),
            Self::Fixed(_) | Self::Modular(_) => None,
        }
    }

    /// Applies `change` to the IEEE 754 bits of the real or the imaginary part of `z`.
    pub(crate) fn edit_float(
        self,
        mut z: Complex64,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        let part = if imaginary { &mut z.im } else { &mut z.re };
        *part = match self {
            Self::Single => f32::from_bits(change((*part as f32).to_bits().into()) as u32).into(),
            _ => f64::from_bits(change(part.to_bits())),
        };
        z
    }

    /// The largest relative error of one floating-point rounding; 0 where values are integers.
    pub(crate) fn roundoff(self) -> f64 {
        match self {
            Self::Double => f64::EPSILON / 2.0,
            Self::Single => f64::from(f32::EPSILON) / 2.0,
            Self::Fixed(_) | Self::Modular(_) => 0.0,
        }
    }

    /// The smallest floating-point number above 0, which is what underflow can take from a value.
    pub(crate) fn least(self) -> f64 {
        match self {
            Self::Double => f64::from_bits(1),
            Self::Single => f32::from_bits(1).into(),
            Self::Fixed(_) | Self::Modular(_) => 0.0,
        }
    }
}

/// An arithmetic fitted to a program. Each operation gives the result that net `to` would hold.
pub trait Datapath<V: Sample>: Send + Sync + 'static {
    /// Which arithmetic it is.
    fn kind(&self) -> Kind<'_>;

    /// The `--arith` text, with nothing left to choose.
    fn name(&self) -> String;

    /// The values of the program's constants, as the multipliers hold them.
    fn constants(&self) -> &[V];

    /// The value that a multiplier would hold for any constant.
    fn evaluate(&self, constant: Constant) -> Result<V, String>;

    /// The value that a multiplier would hold for a number.
    fn factor(&self, number: Number) -> Result<V, String>;

    /// A number as the value of a net.
    fn value(&self, to: Net, number: Number) -> Result<V, String>;

    /// An input sample, rounded to the input format; or why it is outside it.
    fn input(&self, sample: V) -> Result<V, String>;

    fn add(&self, to: Net, u: Operand<V>, v: Operand<V>, overflows: &mut Overflows) -> V;

    fn subtract(&self, to: Net, u: Operand<V>, v: Operand<V>, overflows: &mut Overflows) -> V;

    fn product(&self, to: Net, u: Operand<V>, v: Operand<V>, overflows: &mut Overflows) -> V;

    fn multiply(&self, to: Net, u: Operand<V>, factor: V, overflows: &mut Overflows) -> V;

    /// [`multiply`](Self::multiply) by one of the program's constants.
    fn multiply_by_constant(
        &self,
        to: Net,
        u: Operand<V>,
        number: u32,
        overflows: &mut Overflows,
    ) -> V {
        self.multiply(to, u, self.constants()[number as usize], overflows)
    }

    /// The complex conjugate, which is exact unless a word is too short for it.
    fn conjugate(&self, _to: Net, u: Operand<V>, _overflows: &mut Overflows) -> V {
        u.1.conjugate()
    }

    /// A net that is tied to one of the program's constants.
    fn tie(&self, _to: Net, number: u32) -> V {
        self.constants()[number as usize]
    }

    /// A net's value in the output format.
    fn output(&self, from: Operand<V>, _overflows: &mut Overflows) -> V {
        from.1
    }

    /// A net's value as its word reads, which differs where stages scale their results down.
    fn shown(&self, on: Operand<V>) -> V {
        on.1
    }

    /// The outputs are the circuit's results times this.
    fn scale(&self) -> f64 {
        1.0
    }

    /// The bits in each word of a net, where values are integers.
    fn width(&self, _net: Net) -> Option<u32> {
        None
    }

    /// The value after `change` has had the bits of its first or its imaginary word.
    fn edit_bits(&self, on: Operand<V>, imaginary: bool, change: &dyn Fn(u64) -> u64) -> V;

    /// What one instruction drives onto its net.
    #[inline]
    fn fire(
        &self,
        to: Net,
        instruction: Instruction,
        read: &dyn Fn(Net) -> V,
        overflows: &mut Overflows,
    ) -> V {
        fire(self, to, instruction, read, overflows)
    }

    /// The same in block floating point, where an adder shifts its exact sum right before it rounds.
    fn fire_shifted(
        &self,
        to: Net,
        instruction: Instruction,
        read: &dyn Fn(Net) -> V,
        _shift: u8,
        overflows: &mut Overflows,
    ) -> V {
        self.fire(to, instruction, read, overflows)
    }

    /// Fires the instructions of a range in turn. This is the simulator's inner loop.
    fn run(&self, program: &Program, range: Range<Net>, nets: &mut [V], overflows: &mut Overflows) {
        let instructions = &program.instructions()[range.start as usize..range.end as usize];
        for (to, &instruction) in range.zip(instructions) {
            nets[to as usize] = fire(self, to, instruction, |net| nets[net as usize], overflows);
        }
    }
}

#[inline(always)]
fn fire<V: Sample>(
    datapath: &(impl Datapath<V> + ?Sized),
    to: Net,
    instruction: Instruction,
    read: impl Fn(Net) -> V,
    overflows: &mut Overflows,
) -> V {
    let operand = |net: Net| (net, read(net));
    match instruction {
        Instruction::Input => read(to),
        Instruction::Constant(number) => datapath.tie(to, number),
        Instruction::Add(u, v) => datapath.add(to, operand(u), operand(v), overflows),
        Instruction::Subtract(u, v) => datapath.subtract(to, operand(u), operand(v), overflows),
        Instruction::Multiply(u, by) => {
            datapath.multiply_by_constant(to, operand(u), by, overflows)
        }
        Instruction::Conjugate(u) => datapath.conjugate(to, operand(u), overflows),
        Instruction::Product(u, v) => datapath.product(to, operand(u), operand(v), overflows),
    }
}
