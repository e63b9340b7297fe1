//! How far floating-point rounding can have moved each value of a run.
//!
//! The values of one circuit can differ by many orders of magnitude, so no single tolerance suits
//! them all. This is a running error analysis: each unit passes on the errors of its operands, and
//! adds its own, which is in proportion to its result. Independent errors add as squares.

use super::engine::Engine;
use crate::arith::{Kind, Sample};
use crate::floats::hypot;
use crate::program::{Instruction, Net};

impl<V: Sample> Engine<'_, V> {
    /// For each net of a run, a bound on its rounding error; 0 where values are integers.
    #[inline(never)]
    pub(crate) fn rounding_errors(&self, vector: u64, nets: &[V]) -> Vec<f64> {
        let roundoff = self.datapath.kind().roundoff();
        if roundoff == 0.0 {
            return vec![0.0; nets.len()];
        }
        // Four standard deviations, and more for a deep circuit: a constant that is used over and
        // over, as in Horner's rule, errs the same way each time.
        let margin = 4.0 + f64::from(self.program.stages()).sqrt();
        // An input was rounded once, so it needs little margin. But it may be a sample of a wave
        // that was computed in f64, from an angle whose error grows with the length of the vector.
        let computed = margin * self.program.inputs() as f64 * f64::EPSILON / 2.0;
        let (of_input, of_unit) = (computed.max(2.0 * roundoff), margin * roundoff);
        let least = self.datapath.kind().least();
        let underflow = |size: f64| if size < least / roundoff { least } else { 0.0 };
        let (constants, mut faults) = (self.datapath.constants(), self.faults.iter().peekable());
        let mut errors: Vec<f64> = Vec::with_capacity(nets.len());
        for (net, &instruction) in (0..).zip(self.program.instructions()) {
            let size = |net: Net| nets[net as usize].magnitude();
            let error = |net: Net| errors[net as usize];
            // A complex product rounds several times, and its constant was rounded too.
            let (mut passed_on, own) = match instruction {
                Instruction::Input => (0.0, of_input),
                Instruction::Constant(_) => (0.0, of_unit),
                Instruction::Add(u, v) | Instruction::Subtract(u, v) => {
                    (hypot(error(u), error(v)), of_unit)
                }
                Instruction::Multiply(u, by) => {
                    let factor = constants[by as usize];
                    let own = if is_quarter_turn(factor) { 0.0 } else { 2.0 * of_unit };
                    // A constant or a result that underflows is no longer right in proportion.
                    let lost = underflow(factor.magnitude()) * size(u)
                        + if size(u) > 0.0 { underflow(size(net)) } else { 0.0 };
                    (error(u) * factor.magnitude() + lost, own)
                }
                Instruction::Conjugate(u) => (error(u), 0.0),
                Instruction::Product(u, v) => {
                    (hypot(error(u) * size(v), error(v) * size(u)), 2.0 * of_unit)
                }
            };
            let mut crossings = Vec::new();
            while let Some(fault) = faults.next_if(|fault| fault.net == net) {
                if fault.strikes(vector) {
                    passed_on *= fault.gain();
                    crossings.extend(fault.crossed());
                }
            }
            errors.push(hypot(passed_on, own * size(net)));
            crossings.into_iter().for_each(|[a, b]| errors.swap(a as usize, b as usize));
        }
        errors
    }
}

/// The first output of one vector that is sure of less than a quarter of its digits.
///
/// An output that should be 0 has no digits to lose. So one that is small is measured against the
/// largest input, or against the largest output that is sure to be there, whichever is less.
pub(super) fn lost_output<V: Sample>(
    kind: Kind,
    input: &[V],
    output: &[V],
    errors: &[f64],
) -> Option<usize> {
    let share = kind.roundoff().powf(0.25);
    let sizes = || output.iter().map(|y| y.magnitude()).zip(errors);
    let inputs = || input.iter().map(|a| a.magnitude()).filter(|&size| size > 0.0);
    let largest_sure =
        sizes().filter(|(size, error)| size > error).map(|(size, _)| size).reduce(f64::max);
    let yardstick = match largest_sure {
        Some(sure) => sure.min(inputs().fold(0.0, f64::max)),
        None => inputs().reduce(f64::min).unwrap_or(0.0),
    };
    sizes().position(|(size, &error)| error > share * size.max(yardstick))
}

/// Multiplying by 1, i, −1 or −i rounds nothing.
fn is_quarter_turn<V: Sample>(factor: V) -> bool {
    V::as_complex(&[factor]).is_some_and(|z| z[0].re * z[0].im == 0.0 && z[0].l1_norm() == 1.0)
}
