//! A fixed-point circuit with its rounding taken out: the same constants, ranges and scale.
//!
//! Another core rounds in its own way. Compared with this, it shows its own rounding noise alone,
//! and not ours as well.

use num_complex::Complex64;

use super::datapath::FixedPath;
use super::word::Word;
use crate::arith::datapath::{Datapath, Kind, Operand, Overflows};
use crate::circuit::Constant;
use crate::number::Number;
use crate::program::Net;

pub(crate) struct Unrounded {
    words: Vec<Word>,
    input: Word,
    output: Word,
    constants: Vec<Complex64>,
}

impl Unrounded {
    pub(crate) fn of(path: &FixedPath) -> Self {
        let (words, constants) = (path.words.clone(), path.constants().to_vec());
        Self { words, input: path.format.input(), output: path.output, constants }
    }

    #[inline]
    fn drive(&self, to: Net, result: Complex64) -> Complex64 {
        confine(self.words[to as usize], result)
    }
}

#[inline]
fn confine(word: Word, z: Complex64) -> Complex64 {
    let limit = word.limit();
    if z.re.abs() <= limit && z.im.abs() <= limit {
        return z;
    }
    Complex64::new(overflow(z.re, limit, word.saturates), overflow(z.im, limit, word.saturates))
}

/// What a word whose range is ±`limit` makes of a number.
pub(crate) fn overflow(x: f64, limit: f64, saturates: bool) -> f64 {
    if saturates || x.abs() <= limit {
        x.clamp(-limit, limit)
    } else {
        (x + limit).rem_euclid(2.0 * limit) - limit
    }
}

impl Datapath<Complex64> for Unrounded {
    fn kind(&self) -> Kind<'_> {
        Kind::Double
    }

    fn name(&self) -> String {
        "fixed point with no rounding".into()
    }

    fn constants(&self) -> &[Complex64] {
        &self.constants
    }

    fn evaluate(&self, constant: Constant) -> Result<Complex64, String> {
        Ok(constant.to_complex())
    }

    fn factor(&self, number: Number) -> Result<Complex64, String> {
        Ok(number.to_complex())
    }

    fn value(&self, to: Net, number: Number) -> Result<Complex64, String> {
        Ok(number.to_complex() / self.words[to as usize].scale())
    }

    fn input(&self, sample: Complex64) -> Result<Complex64, String> {
        Ok(self.input.nearest(sample))
    }

    fn add(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        self.drive(to, u.1 + v.1)
    }

    fn subtract(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        self.drive(to, u.1 - v.1)
    }

    fn product(
        &self,
        to: Net,
        u: Operand<Complex64>,
        v: Operand<Complex64>,
        _: &mut Overflows,
    ) -> Complex64 {
        self.drive(to, u.1 * v.1)
    }

    fn multiply(
        &self,
        to: Net,
        u: Operand<Complex64>,
        factor: Complex64,
        _: &mut Overflows,
    ) -> Complex64 {
        self.drive(to, u.1 * factor)
    }

    fn conjugate(&self, to: Net, u: Operand<Complex64>, _: &mut Overflows) -> Complex64 {
        self.drive(to, u.1.conj())
    }

    fn output(&self, from: Operand<Complex64>, _: &mut Overflows) -> Complex64 {
        confine(self.output, from.1) * self.output.scale()
    }

    fn edit_bits(
        &self,
        on: Operand<Complex64>,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        let word = self.words[on.0 as usize];
        let held = word.nearest(on.1);
        on.1 + (word.edit_bits(held, imaginary, change) - held)
    }
}
