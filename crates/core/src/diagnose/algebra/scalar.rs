//! The two kinds of value: complex numbers, which have a magnitude, and residues, which do not.

use num_complex::Complex64;

use super::decimals::decimal_bits;
use super::field::{ComplexField, Field};
use crate::arith::fixed::Unrounded;
use crate::arith::{AnyArithmetic, ByValue, Datapath, Modular, Sample};
use crate::circuit::Circuit;
use crate::modulus::Modulus;
use crate::number::Number;
use crate::program::Program;
use crate::sim::Simulator;

// The trait cannot be named outside the crate, so neither can what it mentions.
#[allow(private_interfaces)]
pub trait Scalar: Sample {
    type Field: Field<Self> + Send + Sync;

    fn field(simulator: &Simulator<Self>) -> Self::Field;

    /// The description length in bits of a round number. Other complex numbers give infinity.
    fn written_bits(simulator: &Simulator<Self>, value: Number) -> f64;

    /// A simulator in the named arithmetic, or `None` if that has the other kind of value.
    fn bind(program: Program, arithmetic: &str) -> Option<Simulator<Self>>;

    /// The same for a circuit.
    fn simulator(circuit: &Circuit, arithmetic: &str) -> Option<Simulator<Self>> {
        Self::bind(Program::lower(circuit), arithmetic)
    }

    /// `None` for residues, since fixed point has complex values.
    fn datapath(unrounded: Unrounded) -> Option<Box<dyn Datapath<Self>>>;
}

#[allow(private_interfaces)]
impl Scalar for Complex64 {
    type Field = ComplexField;

    fn field(_: &Simulator<Self>) -> ComplexField {
        ComplexField
    }

    fn written_bits(_: &Simulator<Self>, value: Number) -> f64 {
        decimal_bits(value.to_complex())
    }

    fn bind(program: Program, arithmetic: &str) -> Option<Simulator<Self>> {
        match arithmetic.parse::<AnyArithmetic>().ok()?.by_value() {
            ByValue::Complex(arithmetic) => Simulator::of_program(program, &arithmetic).ok(),
            ByValue::Modular(_) => None,
        }
    }

    fn datapath(unrounded: Unrounded) -> Option<Box<dyn Datapath<Self>>> {
        Some(Box::new(unrounded))
    }
}

#[allow(private_interfaces)]
impl Scalar for u64 {
    type Field = Modulus;

    fn field(simulator: &Simulator<Self>) -> Modulus {
        Modulus(simulator.modulus().unwrap_or(2))
    }

    /// A residue near 0, on either side, needs fewer bits than the others.
    fn written_bits(simulator: &Simulator<Self>, value: Number) -> f64 {
        let (m, Number::Integer(integer)) = (Self::field(simulator), value) else {
            return f64::INFINITY;
        };
        let residue = m.reduce(integer);
        let size = residue.min(m.0 - residue).max(1);
        // A sign bit and a flag, then each binary digit with a continuation bit.
        let short = 2.0 + 2.0 * f64::from(size.ilog2() + 1);
        short.min(libm::log2(m.0 as f64))
    }

    fn bind(program: Program, arithmetic: &str) -> Option<Simulator<Self>> {
        Simulator::of_program(program, &arithmetic.parse::<Modular>().ok()?).ok()
    }

    fn datapath(_: Unrounded) -> Option<Box<dyn Datapath<Self>>> {
        None
    }
}
