//! Complex floating point.

use std::marker::PhantomData;

use num_complex::{Complex32, Complex64};

use super::datapath::{Arithmetic, Datapath, Kind, Operand, Overflows};
use super::error::ArithError;
use crate::circuit::Constant;
use crate::number::{Number, exact};
use crate::program::{Net, Program};

/// Double-precision complex numbers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct F64;

/// Single-precision complex numbers: every real sum and product is rounded to an `f32`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct F32;

/// How a floating-point format rounds.
pub(crate) trait Precision: Send + Sync + 'static {
    const NAME: &str;
    const KIND: Kind<'static>;

    fn round(z: Complex64) -> Complex64;

    fn multiply(u: Complex64, v: Complex64) -> Complex64;
}

impl Precision for F64 {
    const NAME: &str = "f64";
    const KIND: Kind<'static> = Kind::Double;

    #[inline]
    fn round(z: Complex64) -> Complex64 {
        z
    }

    #[inline]
    fn multiply(u: Complex64, v: Complex64) -> Complex64 {
        u * v
    }
}

impl Precision for F32 {
    const NAME: &str = "f32";
    const KIND: Kind<'static> = Kind::Single;

    // A double has over twice the digits, so rounding its sum again gives the true `f32` sum.
    #[inline]
    fn round(z: Complex64) -> Complex64 {
        widen(narrow(z))
    }

    #[inline]
    fn multiply(u: Complex64, v: Complex64) -> Complex64 {
        widen(narrow(u) * narrow(v))
    }
}

fn narrow(z: Complex64) -> Complex32 {
    Complex32::new(z.re as f32, z.im as f32)
}

fn widen(z: Complex32) -> Complex64 {
    Complex64::new(z.re.into(), z.im.into())
}

impl Arithmetic for F64 {
    type Value = Complex64;

    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<Complex64>>, ArithError> {
        FloatPath::<Self>::bind(program)
    }
}

impl Arithmetic for F32 {
    type Value = Complex64;

    fn bind(&self, program: &Program) -> Result<Box<dyn Datapath<Complex64>>, ArithError> {
        FloatPath::<Self>::bind(program)
    }
}

pub(crate) struct FloatPath<P> {
    constants: Vec<Complex64>,
    precision: PhantomData<P>,
}

impl<P: Precision> FloatPath<P> {
    fn bind(program: &Program) -> Result<Box<dyn Datapath<Complex64>>, ArithError> {
        let constants =
            program.constants().iter().map(|constant| Self::hold(constant.to_complex()));
        let constants = constants
            .collect::<Result<_, _>>()
            .map_err(|why| ArithError::Unfit(format!("the constant {why}")))?;
        Ok(Box::new(Self { constants, precision: PhantomData }))
    }

    #[inline]
    fn hold(z: Complex64) -> Result<Complex64, String> {
        let rounded = P::round(z);
        if rounded.is_finite() {
            Ok(rounded)
        } else {
            Err(format!("{} is not a finite {}", exact(z), P::NAME))
        }
    }
}

impl<P: Precision> Datapath<Complex64> for FloatPath<P> {
    fn kind(&self) -> Kind<'_> {
        P::KIND
    }

    fn name(&self) -> String {
        P::NAME.into()
    }

    fn constants(&self) -> &[Complex64] {
        &self.constants
    }

    fn evaluate(&self, constant: Constant) -> Result<Complex64, String> {
        Self::hold(constant.to_complex())
    }

    fn factor(&self, number: Number) -> Result<Complex64, String> {
        Self::hold(number.to_complex())
    }

    fn value(&self, _: Net, number: Number) -> Result<Complex64, String> {
        self.factor(number)
    }

    fn input(&self, sample: Complex64) -> Result<Complex64, String> {
        Self::hold(sample)
    }

    fn add(
        &self,
        _: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        P::round(u.1 + v.1)
    }

    fn subtract(
        &self,
        _: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        P::round(u.1 - v.1)
    }

    fn product(
        &self,
        _: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        P::multiply(u.1, v.1)
    }

    #[inline]
    fn multiply(
        &self,
        _: Net,
        u: Operand<Complex64>,
        factor: Complex64,
        _: &mut Overflows,
    ) -> Complex64 {
        P::multiply(u.1, factor)
    }

    fn edit_bits(
        &self,
        on: Operand<Complex64>,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        P::KIND.edit_float(on.1, imaginary, change)
    }
}
