//! Detects floating-point outputs that are mostly rounding error, or that have overflowed.

use num_complex::Complex64;

use super::source::Source;
use crate::arith::Sample;
use crate::build::Spec;
use crate::sim::{AnySimulator, Chip, Run, SimError, Simulator};

const WORK_MODULO: &str =
    "work modulo a prime, where nothing is rounded, by adding mod=998244353 to the spec";

/// An output that floating point cannot compute. Outputs and vectors count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // each message says it all
pub enum LostDigits {
    #[error(
        "output y{output} of vector {vector} is not finite: it overflows {arithmetic}; scale the input down{}",
        if *is_ill_conditioned { format!(", or {WORK_MODULO}") } else { String::new() }
    )]
    #[non_exhaustive]
    Overflow { arithmetic: String, output: usize, vector: u64, is_ill_conditioned: bool },
    #[error(
        "in {arithmetic} this circuit loses most of its digits: y{output} of vector {vector} could be off by {error:.1e}, and its size is {size:.1e}; {WORK_MODULO}"
    )]
    #[non_exhaustive]
    InRun { arithmetic: String, output: usize, vector: u64, error: f64, size: f64 },
    #[error(
        "in {arithmetic}, {circuit} loses most of its digits in y{output}, on ordinary inputs; {}",
        if *is_netlist { "the results may be noise" } else { WORK_MODULO }
    )]
    #[non_exhaustive]
    InCircuit { arithmetic: String, output: usize, circuit: String, is_netlist: bool },
}

impl LostDigits {
    /// Whether the work should continue with a warning. That is so for a netlist, which has no
    /// `mod=` option to avoid the loss.
    pub fn is_warning(&self) -> bool {
        matches!(self, Self::InCircuit { is_netlist: true, .. })
    }
}

impl Source {
    /// Checks the circuit on one typical input. Use it before outputs are compared, since rounding
    /// error would hide any difference.
    pub fn lost_digits(&self, simulator: &AnySimulator) -> Result<Option<LostDigits>, SimError> {
        let AnySimulator::Complex(simulator) = simulator else { return Ok(None) };
        let is_well_conditioned = self.spec().is_some_and(|spec| !spec.is_ill_conditioned());
        if is_well_conditioned || simulator.word_formats().is_some() {
            return Ok(None);
        }
        let mut chirp: Vec<Complex64> =
            (0..simulator.inputs()).map(|j| Complex64::cis((j as f64).powi(2))).collect();
        simulator.drop_unwired_parts(&mut chirp);
        let (chip, input) = (simulator.healthy(), simulator.quantise(&chirp)?);
        let errors = chip.rounding_errors(0, &input)?;
        let lost = chip.lost_output(&input, &chip.run(&input)?.outputs, &errors);
        Ok(lost.map(|output| LostDigits::InCircuit {
            arithmetic: simulator.arithmetic(),
            output,
            circuit: self.text.clone(),
            is_netlist: self.spec().is_none(),
        }))
    }

    /// Checks the `run` that a chip gave for `inputs`, which came after `earlier` vectors. Any
    /// circuit is checked for overflow, and an ill-conditioned spec also for rounding error.
    pub fn lost_digits_in_run<V: Sample>(
        &self,
        simulator: &Simulator<V>,
        chip: &Chip<V>,
        earlier: u64,
        inputs: &[V],
        run: &Run<V>,
    ) -> Result<Option<LostDigits>, SimError> {
        let is_ill_conditioned =
            self.spec().is_some_and(Spec::is_ill_conditioned) && simulator.word_formats().is_none();
        // A flipped bit of an exponent can give any output, and that is then the result. Only the
        // healthy circuit shows whether the inputs are at fault.
        if chip.flips_bits() && (is_ill_conditioned || run.first_not_finite().is_some()) {
            let healthy = simulator.healthy();
            return self.lost_digits_in_run(
                simulator,
                &healthy,
                earlier,
                inputs,
                &healthy.run(inputs)?,
            );
        }
        let (len, arithmetic) = (simulator.outputs(), simulator.arithmetic());
        let place = |at: usize| (at % len, earlier + (at / len) as u64);
        if let Some((output, vector)) = run.first_not_finite().map(place) {
            return Ok(Some(LostDigits::Overflow {
                arithmetic,
                output,
                vector,
                is_ill_conditioned,
            }));
        }
        if !is_ill_conditioned {
            return Ok(None);
        }
        let errors = chip.rounding_errors(earlier, inputs)?;
        Ok(chip.lost_output(inputs, &run.outputs, &errors).map(|at| {
            let ((output, vector), size) = (place(at), run.outputs[at].magnitude());
            LostDigits::InRun { arithmetic, output, vector, error: errors[at], size }
        }))
    }
}
