//! `--arith`, and code that works alike on complex values and on residues.

use anyhow::Result;
use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::diagnose::Diagnosable;
pub(crate) use fft_circuit::sim::heading;
use fft_circuit::vectors::HexFormat;
use fft_circuit::{Circuit, Complex64, Simulator};

use super::printable::Printable;

#[derive(clap::Args)]
pub(crate) struct ArithArg {
    /// f64, f32, fixed point such as q1.15,scale=half, or mod:17, mod:17,root=2, mod:auto [default: f64, or the circuit's own mod=]
    #[arg(long, value_name = "ARITHMETIC")]
    pub(crate) arith: Option<AnyArithmetic>,
}

impl ArithArg {
    /// What was asked for, or `f64`. That will do until the circuit is known.
    pub(crate) fn or_double(&self) -> AnyArithmetic {
        self.arith.unwrap_or_default()
    }

    pub(crate) fn of(&self, circuit: &Circuit) -> AnyArithmetic {
        AnyArithmetic::for_simulation(self.arith, circuit)
    }
}

/// The arithmetic of a core: what was asked for, or the circuit's own, or `q1.15`.
pub(crate) fn of_hardware(
    asked: Option<AnyArithmetic>,
    circuit: &Circuit,
) -> Result<AnyArithmetic> {
    Ok(AnyArithmetic::for_hardware(asked, circuit)?)
}

/// `with_simulator!(any, simulator => body)` opens an `AnySimulator` for a body that is generic
/// over [`Value`].
macro_rules! with_simulator {
    ($machine:expr, $simulator:ident => $body:expr) => {
        match &$machine {
            fft_circuit::sim::AnySimulator::Complex($simulator) => $body,
            fft_circuit::sim::AnySimulator::Modular($simulator) => $body,
        }
    };
}
pub(crate) use with_simulator;

/// A sample of either kind, as the commands need it.
pub(crate) trait Value: Diagnosable + Printable {
    /// Refills `values` through `read`. Returns what it does, and how many needed reducing.
    fn load<R>(
        values: &mut Vec<Self>,
        modulus: Option<u64>,
        read: impl FnOnce(&mut Vec<Self::Stored>) -> R,
    ) -> (R, usize);
}

impl Value for Complex64 {
    fn load<R>(
        values: &mut Vec<Self>,
        _: Option<u64>,
        read: impl FnOnce(&mut Vec<Self>) -> R,
    ) -> (R, usize) {
        (read(values), 0)
    }
}

impl Value for u64 {
    fn load<R>(
        values: &mut Vec<Self>,
        modulus: Option<u64>,
        read: impl FnOnce(&mut Vec<i128>) -> R,
    ) -> (R, usize) {
        let (mut stored, modulus) = (Vec::new(), modulus.map_or(1 << 64, i128::from));
        let result = read(&mut stored);
        *values = stored.iter().map(|integer| integer.rem_euclid(modulus) as u64).collect();
        (result, stored.iter().filter(|integer| !(0..modulus).contains(integer)).count())
    }
}

/// The inputs or the outputs of a circuit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

impl Side {
    pub(crate) fn len<V: Sample>(self, simulator: &Simulator<V>) -> usize {
        if self == Self::Input { simulator.inputs() } else { simulator.outputs() }
    }

    pub(crate) fn hex<V: Sample>(self, simulator: &Simulator<V>) -> Option<HexFormat> {
        let word = simulator.word_formats()?[self as usize];
        Some(match simulator.modulus() {
            Some(_) => HexFormat::integer(word.width),
            None => HexFormat::fixed(word.width, word.fraction_bits as i32),
        })
    }
}
