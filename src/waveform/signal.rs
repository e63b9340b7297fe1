//! The variables that stand for one value, and writing their changes.

use std::io::{self, Write};

use vcd::{IdCode, VarType, Writer};

use crate::arith::fixed::{Word, integers};
use crate::arith::{Kind, Sample};
use crate::number::exact_real;
use crate::program::Net;

/// How a value is shown.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// Two real numbers.
    Floating,
    /// Two words of two's complement.
    Fixed(Word),
    /// One unsigned word of this width.
    Residue(u32),
}

impl Shape {
    /// The shape of a net, or with none, of an output.
    pub(super) fn of(kind: Kind, net: Option<Net>) -> Self {
        match kind {
            Kind::Double | Kind::Single => Self::Floating,
            Kind::Fixed(path) => Self::Fixed(net.map_or(path.output, |n| path.words[n as usize])),
            Kind::Modular(path) => Self::Residue(path.modulus.width()),
        }
    }

    fn suffixes(self) -> &'static [&'static str] {
        if matches!(self, Self::Residue(_)) { &[""] } else { &["_re", "_im"] }
    }

    /// The bits of each word, if there are words.
    fn width(self) -> Option<u32> {
        match self {
            Self::Floating => None,
            Self::Fixed(word) => Some(word.width.into()),
            Self::Residue(width) => Some(width),
        }
    }

    fn bits<V: Sample>(self, value: V) -> [u64; 2] {
        let number = value.to_number();
        match self {
            Self::Floating => [number.to_complex().re, number.to_complex().im].map(f64::to_bits),
            Self::Fixed(word) => integers(number, word.fraction_bits()).map(|part| part as u64),
            Self::Residue(_) => integers(number, 0).map(|part| part as u64),
        }
    }
}

/// A value in the dump.
pub(super) struct Signal {
    shape: Shape,
    /// The variable of the first part. That of an imaginary part comes next.
    id: IdCode,
    written: Option<[u64; 2]>,
}

impl Signal {
    pub(super) fn declare(
        vcd: &mut Writer<impl Write>,
        name: &str,
        shape: Shape,
    ) -> io::Result<Self> {
        let (kind, width) = shape.width().map_or((VarType::Real, 64), |w| (VarType::Wire, w));
        let declare = |suffix| vcd.add_var(kind, width, &format!("{name}{suffix}"), None);
        let ids: Vec<IdCode> = shape.suffixes().iter().map(declare).collect::<Result<_, _>>()?;
        Ok(Self { shape, id: ids[0], written: None })
    }

    /// Writes the parts that have changed.
    pub(super) fn set<V: Sample>(
        &mut self,
        vcd: &mut Writer<impl Write>,
        value: V,
    ) -> io::Result<()> {
        let parts = self.shape.bits(value);
        let before = self.written.replace(parts);
        for (p, id) in (0..self.shape.suffixes().len()).zip([self.id, self.id.next()]) {
            let bits = parts[p];
            match self.shape.width() {
                _ if before.is_some_and(|before| before[p] == bits) => {}
                // `change_real` would write 1e-300 in 300 digits, more than readers take.
                None => writeln!(vcd.writer(), "r{} {id}", exact_real(f64::from_bits(bits)))?,
                Some(width) => {
                    vcd.change_vector(id, (0..width).rev().map(|k| (bits >> k & 1 == 1).into()))?;
                }
            }
        }
        Ok(())
    }
}

/// One bit in the dump.
pub(super) struct Flag {
    id: IdCode,
    written: Option<bool>,
}

impl Flag {
    pub(super) fn declare(vcd: &mut Writer<impl Write>, name: &str) -> io::Result<Self> {
        Ok(Self { id: vcd.add_wire(1, name)?, written: None })
    }

    /// Writes it if it has changed.
    pub(super) fn set(&mut self, vcd: &mut Writer<impl Write>, high: bool) -> io::Result<()> {
        if self.written.replace(high) == Some(high) {
            return Ok(());
        }
        vcd.change_scalar(self.id, high)
    }
}
