//! The variables that stand for one value, and writing their changes.

use std::io::{self, BufWriter, Write};

use vcd::{IdCode, TimescaleUnit, Value, VarType, Writer};

use crate::arith::fixed::{Word, integers};
use crate::arith::{Kind, Sample};
use crate::number::exact_real;
use crate::program::Net;
use crate::sim::Engine;

/// Nanoseconds in a tick. The clock rises halfway through.
pub(super) const PERIOD: u64 = 10;

/// A dump that is ready for its variables.
pub(super) fn open<V: Sample, W: Write>(
    engine: Engine<V>,
    out: W,
) -> io::Result<Writer<BufWriter<W>>> {
    let mut vcd = Writer::new(BufWriter::new(out));
    // A `$end` in the circuit's name would close the comment.
    let name = engine.program.name().escape_default().to_string().replace('$', "");
    vcd.comment(&format!("{name} in {}", engine.datapath.name()))?;
    vcd.timescale(1, TimescaleUnit::NS)?;
    vcd.add_module("circuit")?;
    Ok(vcd)
}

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

    /// Makes its words x. A real has no such value, and keeps its last.
    pub(super) fn clear(&mut self, vcd: &mut Writer<impl Write>) -> io::Result<()> {
        if self.shape.width().is_some() && self.written.take().is_some() {
            let ids = [self.id, self.id.next()].into_iter().take(self.shape.suffixes().len());
            ids.into_iter().try_for_each(|id| vcd.change_vector(id, [Value::X]))?;
        }
        Ok(())
    }
}

/// One side's ports of a folded core: for each part, the words of all lanes in one variable.
pub(super) struct Bus {
    shape: Shape,
    /// There are none in floating point.
    ids: Vec<IdCode>,
}

impl Bus {
    pub(super) fn declare(
        vcd: &mut Writer<impl Write>,
        side: &str,
        shape: Shape,
        lanes: usize,
        is_real: bool,
    ) -> io::Result<Self> {
        let mut ids = Vec::new();
        if let Some(width) = shape.width() {
            for suffix in shape.suffixes().iter().take(if is_real { 1 } else { 2 }) {
                let port = if suffix.is_empty() { "_data" } else { suffix };
                ids.push(vcd.add_wire(width * lanes as u32, &format!("{side}{port}"))?);
            }
        }
        Ok(Self { shape, ids })
    }

    /// With no samples it is x.
    pub(super) fn set<V: Sample>(
        &self,
        vcd: &mut Writer<impl Write>,
        samples: &[V],
    ) -> io::Result<()> {
        let width = self.shape.width().unwrap_or(0);
        for (part, &id) in self.ids.iter().enumerate() {
            let words = samples.iter().rev().map(|&sample| self.shape.bits(sample)[part]);
            let bits = words
                .flat_map(|word| (0..width).rev().map(move |k| Value::from(word >> k & 1 == 1)));
            vcd.change_vector(id, bits.chain(samples.is_empty().then_some(Value::X)))?;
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
