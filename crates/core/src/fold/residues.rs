//! Residues in a folded core.
//!
//! A stuck bit can make a word M or more, and the adders of real hardware do not put that right. To
//! match such a chip bit for bit, the simulator must do with those words what its adders do.

use super::folding::FoldError;
use crate::arith::modular::ModularPath;
use crate::arith::{Datapath, Kind, Operand, Overflows};
use crate::circuit::Constant;
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::binding::{Binding, PartKind};
use crate::program::{Net, Program};

/// Montgomery's form: a ROM holds c·R for each constant c, where R = 2^W is just above M.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Montgomery(pub(crate) Modulus);

impl Montgomery {
    /// A product by a constant with more non-zero signed digits than this needs a multiplier.
    pub(crate) const MOST_DIGITS: usize = 4;

    /// The constants of a reduction, 1/M and M, each with the non-zero signed digits that count:
    /// the place of each, and whether it is −1. Of the product by 1/M only W bits are needed.
    pub(crate) fn constants(self) -> [(u64, Vec<(u32, bool)>); 2] {
        let (inverse, width) = (self.inverse_of_modulus(), self.0.width());
        let low_digits = signed_digits(inverse).into_iter().filter(|digit| digit.0 < width);
        [(inverse, low_digits.collect()), (self.0.0, signed_digits(self.0.0))]
    }

    /// The multipliers in one rotator.
    pub(crate) fn multipliers(self) -> usize {
        1 + self.constants().iter().filter(|(_, digits)| digits.len() > Self::MOST_DIGITS).count()
    }

    pub(crate) fn word_of(self, constant: u64) -> u64 {
        ((u128::from(constant) << self.0.width()) % u128::from(self.0.0)) as u64
    }

    pub(crate) fn constant_of(self, word: u64) -> u64 {
        self.0.multiply(word % self.0.0, self.0.inverse(self.word_of(1)).unwrap_or(0))
    }

    /// 1/M modulo R.
    fn inverse_of_modulus(self) -> u64 {
        self.0.inverse_in_64_bits() & u64::MAX >> (64 - self.0.width())
    }
}

/// The non-adjacent form, which has the fewest digits.
fn signed_digits(number: u64) -> Vec<(u32, bool)> {
    let (mut rest, mut digits) = (u128::from(number), Vec::new());
    while rest > 0 {
        let place = rest.trailing_zeros();
        let is_negative = rest >> place & 3 == 3;
        rest = if is_negative { rest + (1 << place) } else { rest - (1 << place) };
        digits.push((place, is_negative));
    }
    digits
}

/// Arithmetic modulo M on words of W bits, which need not be below M.
pub(super) struct Unreduced {
    path: ModularPath,
    /// For each net, whether a rotator that is only a wire drives it.
    is_wire: Vec<bool>,
}

impl Unreduced {
    pub(super) fn new(
        program: &Program,
        path: &ModularPath,
        binding: &Binding,
    ) -> Result<Self, FoldError> {
        let mut is_wire = vec![false; program.len()];
        for part in binding.parts().into_iter().filter(|part| part.kind == PartKind::Rotator) {
            let nets = binding.nets(part);
            if matches!(binding, Binding::Streaming(core) if core.rotator(part).is_some_and(|own| own.is_wire))
            {
                nets.iter().for_each(|&net| is_wire[net as usize] = true);
            } else if path.modulus.0.is_multiple_of(2) {
                let reason = "needs a Montgomery multiplier, and that needs an odd modulus";
                return Err(FoldError::at(program.node_name(nets[0]), reason));
            }
        }
        Ok(Self { path: path.clone(), is_wire })
    }
}

impl Datapath<u64> for Unreduced {
    fn kind(&self) -> Kind<'_> {
        self.path.kind()
    }

    fn name(&self) -> String {
        self.path.name()
    }

    fn constants(&self) -> &[u64] {
        self.path.constants()
    }

    fn evaluate(&self, constant: Constant) -> Result<u64, String> {
        self.path.evaluate(constant)
    }

    fn factor(&self, number: Number) -> Result<u64, String> {
        self.path.factor(number)
    }

    fn value(&self, to: Net, number: Number) -> Result<u64, String> {
        self.path.value(to, number)
    }

    fn input(&self, sample: u64) -> Result<u64, String> {
        self.path.input(sample)
    }

    fn add(&self, to: Net, u: Operand<u64>, v: Operand<u64>, overflows: &mut Overflows) -> u64 {
        self.path.add(to, u, v, overflows)
    }

    fn subtract(
        &self,
        to: Net,
        u: Operand<u64>,
        v: Operand<u64>,
        overflows: &mut Overflows,
    ) -> u64 {
        self.path.subtract(to, u, v, overflows)
    }

    fn product(&self, _: Net, u: Operand<u64>, v: Operand<u64>, _: &mut Overflows) -> u64 {
        self.path.modulus.multiply(u.1, v.1)
    }

    fn multiply(&self, _: Net, u: Operand<u64>, factor: u64, _: &mut Overflows) -> u64 {
        self.path.modulus.multiply(u.1, factor)
    }

    fn multiply_by_constant(
        &self,
        to: Net,
        u: Operand<u64>,
        number: u32,
        _: &mut Overflows,
    ) -> u64 {
        if self.is_wire[to as usize] {
            return u.1;
        }
        self.path.modulus.multiply(u.1, self.constants()[number as usize])
    }

    /// The core reduces its outputs once more, so that they are residues whatever is broken.
    fn output(&self, from: Operand<u64>, _: &mut Overflows) -> u64 {
        if from.1 < self.path.modulus.0 { from.1 } else { from.1 - self.path.modulus.0 }
    }

    fn width(&self, net: Net) -> Option<u32> {
        self.path.width(net)
    }

    fn edit_bits(&self, on: Operand<u64>, _: bool, change: &dyn Fn(u64) -> u64) -> u64 {
        change(on.1) & self.path.mask
    }
}
