//! A simulator whose arithmetic is chosen at run time.

use num_complex::Complex64;

use super::simulator::Simulator;
use crate::arith::{AnyArithmetic, ArithError, ByValue};
use crate::circuit::Circuit;
use crate::fold::{FoldError, Folding};

/// A [`Simulator`] for either kind of [`Sample`](crate::arith::Sample). There are just these two,
/// so a match on it needs no other arm.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::sim::AnySimulator;
///
/// match AnySimulator::new(&fft_circuit::build("fft:2")?, "mod:17".parse()?)? {
///     AnySimulator::Modular(simulator) => assert_eq!(simulator.run(&[1, 2])?.outputs, [3, 16]),
///     AnySimulator::Complex(simulator) => panic!("{simulator:?} is not modular"),
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub enum AnySimulator {
    /// In floating or fixed point.
    Complex(Simulator<Complex64>),
    /// Modulo M.
    Modular(Simulator<u64>),
}

impl AnySimulator {
    /// As [`Simulator::new`].
    pub fn new(circuit: &Circuit, arithmetic: AnyArithmetic) -> Result<Self, ArithError> {
        Ok(match arithmetic.by_value() {
            ByValue::Complex(complex) => Self::Complex(Simulator::new(circuit, &complex)?),
            ByValue::Modular(modular) => Self::Modular(Simulator::new(circuit, &modular)?),
        })
    }

    /// As [`Simulator::fold`].
    pub fn fold(self, folding: Folding) -> Result<Self, FoldError> {
        Ok(match self {
            Self::Complex(simulator) => Self::Complex(simulator.fold(folding)?),
            Self::Modular(simulator) => Self::Modular(simulator.fold(folding)?),
        })
    }
}
