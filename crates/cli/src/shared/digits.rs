//! Circuits that lose most of their digits in floating point say so, in place of printing noise.

use anyhow::{Result, bail};
use fft_circuit::arith::Sample;
use fft_circuit::sim::{AnySimulator, Chip};
use fft_circuit::{Complex64, Simulator};

use super::circuit::CircuitArg;
use super::report::note;

pub(crate) const WORK_MODULO: &str =
    "work modulo a prime, where nothing is rounded, by adding mod=998244353 to the spec";

/// Refuses the outputs of a run, which came after `earlier` vectors, if one of them is noise.
pub(crate) fn check_run<V: Sample>(
    (simulator, chip): (&Simulator<V>, &Chip<V>),
    earlier: u64,
    inputs: &[V],
    outputs: &[V],
) -> Result<()> {
    let errors = chip.rounding_errors(earlier, inputs)?;
    if let Some(at) = chip.lost_output(inputs, outputs, &errors) {
        let (len, name) = (simulator.outputs(), simulator.arithmetic());
        bail!(
            "in {name} this circuit loses most of its digits: y{} of vector {} could be off by {:.1e}, and its size is {:.1e}; {WORK_MODULO}",
            at % len,
            earlier + (at / len) as u64,
            errors[at],
            outputs[at].magnitude()
        );
    }
    Ok(())
}

/// Before outputs are compared, where noise would hide any difference. It tries one ordinary input.
/// A spec is refused; a netlist, which has no `mod=` to turn to, gets a note.
pub(crate) fn check_circuit(circuit: &CircuitArg, machine: &AnySimulator) -> Result<()> {
    let (spec, AnySimulator::Complex(simulator)) = (circuit.spec(), machine) else { return Ok(()) };
    let is_sound = spec.is_some_and(|spec| !spec.is_ill_conditioned());
    if is_sound || simulator.word_formats().is_some() {
        return Ok(());
    }
    let chirp: Vec<Complex64> =
        (0..simulator.inputs()).map(|j| Complex64::cis((j as f64).powi(2))).collect();
    let (chip, input) = (simulator.healthy(), simulator.quantise(&chirp)?);
    let errors = chip.rounding_errors(0, &input)?;
    if let Some(k) = chip.lost_output(&input, &chip.run(&input)?.outputs, &errors) {
        let (name, arithmetic) = (&circuit.circuit, simulator.arithmetic());
        let loss =
            format!("in {arithmetic}, {name} loses most of its digits in y{k}, on ordinary inputs");
        match spec {
            Some(_) => bail!("{loss}; {WORK_MODULO}"),
            None => note(format!("{loss}; the results may be noise")),
        }
    }
    Ok(())
}
