//! What some of a circuit's units compute, found by running them. A label may then say so.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::program::{Instruction, Net, Program};

/// Relative to values of about 1, over the few stages of a picture.
const TOLERANCE: f64 = 1e-7;

/// Sample j of a vector that no two of the linear maps in question take to the same result.
pub fn probe(j: usize) -> Complex64 {
    let x = j as f64 + 1.0;
    Complex64::new(libm::sin(x * x), libm::cos(3.0 * x * x))
}

pub fn is_close(a: Complex64, b: Complex64) -> bool {
    (a - b).norm() < TOLERANCE
}

/// The values that are `given`, and then those of `nets`, which must be in rising order. Any other
/// net counts as zero.
pub fn run(
    program: &Program,
    given: impl Iterator<Item = (Net, Complex64)>,
    nets: impl Iterator<Item = Net>,
) -> FxHashMap<Net, Complex64> {
    let mut values: FxHashMap<Net, Complex64> = given.collect();
    let constant = |number: u32| program.constants()[number as usize].to_complex();
    for net in nets {
        let of = |net: Net| values.get(&net).copied().unwrap_or_default();
        let value = match program.instruction(net) {
            Instruction::Input => of(net),
            Instruction::Constant(number) => constant(number),
            Instruction::Add(u, v) => of(u) + of(v),
            Instruction::Subtract(u, v) => of(u) - of(v),
            Instruction::Multiply(u, number) => of(u) * constant(number),
            Instruction::Product(u, v) => of(u) * of(v),
            Instruction::Conjugate(u) => of(u).conj(),
        };
        values.insert(net, value);
    }
    values
}
