//! What a device may be computing, if its answer has the wrong length.

use std::fmt;

use crate::arith::Sample;
use crate::sim::Simulator;

/// A size or a layout that fits the length of an answer. It displays as a clause.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthHint {
    /// There are as many samples for each vector as this circuit gives.
    Circuit(String),
    /// There are twice as many, as when the two parts of a sample are on rows of their own.
    Interleaved,
    /// There is one vector's worth, though several were sent.
    OneVector,
    /// There are this many samples for each vector.
    Size(usize),
    /// There are this many samples too many, or too few if it is negative.
    Off(i64),
}

impl LengthHint {
    /// For a device that gave `samples` for `vectors` inputs of this circuit. `None` if that is the
    /// right number.
    pub fn of<V: Sample>(simulator: &Simulator<V>, vectors: usize, samples: usize) -> Option<Self> {
        let (n, m) = (simulator.inputs(), simulator.outputs());
        let each = samples.checked_div(vectors).filter(|each| each * vectors == samples);
        let is_complex = simulator.modulus().is_none();
        let spec = simulator.program.spec().unwrap_or("fft:");
        let sign = if spec.contains("sign=-") { ",sign=-" } else { "" };
        // For the same number of inputs, the other Fourier transforms and their outputs.
        let others = [
            (format!("fft:{n}"), n),
            (format!("rfft:{n}"), n / 2 + 1),
            (format!("rfft:{n},packed"), if n.is_multiple_of(2) { n / 2 } else { 0 }),
            (format!("irfft:{}", 2 * n - 2), 2 * n - 2),
        ];
        let is_fourier =
            is_complex && spec.split(':').next().is_some_and(|family| family.ends_with("fft"));
        let other = others
            .into_iter()
            .find(|(_, outputs)| is_fourier && *outputs > 0 && each == Some(*outputs));
        let excess = samples as i64 - (vectors * m) as i64;
        Some(match (each, other) {
            _ if excess == 0 => return None,
            _ if vectors > 1 && samples == m => Self::OneVector,
            (Some(each), _) if is_complex && each == 2 * m => Self::Interleaved,
            (_, Some((circuit, _))) => Self::Circuit(circuit + sign),
            (Some(each), _) if excess.abs() > 1 => Self::Size(each),
            _ => Self::Off(excess),
        })
    }
}

impl fmt::Display for LengthHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Circuit(circuit) => write!(f, "that is the length of {circuit}, so the device may compute that"),
            Self::Interleaved => f.write_str(
                "that is twice as many, so the device may pad to twice the size, or print real and imaginary parts on separate rows",
            ),
            Self::OneVector => {
                f.write_str("that is one vector's worth; a device must transform every vector that it is sent")
            }
            Self::Size(size) => write!(f, "that is {size} for each vector, so the device's size may be {size}"),
            Self::Off(excess @ 1..) => write!(f, "that is {excess} too many; check the bounds of its last loop, and what else it prints"),
            Self::Off(excess) => write!(f, "that is {} too few; check the bounds of its last loop, and that it flushes its output", -excess),
        }
    }
}
