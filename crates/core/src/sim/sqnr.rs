//! How much noise an arithmetic adds, measured against the same circuit in `f64`.

use num_complex::Complex64;

use super::run::SimError;
use super::simulator::Simulator;
use crate::arith::{ArithError, F64, Kind, Sample};
use crate::circuit::Circuit;

/// The ratio of signal to quantisation noise, over a stream of any length.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::{Diagnoser, Simulator, arith::Fixed, sim::Sqnr};
///
/// let circuit = fft_circuit::build("fft:64")?;
/// let simulator = Simulator::new(&circuit, &"q1.15".parse::<Fixed>()?)?;
/// let inputs = Diagnoser::new(&simulator).probes(Some(8))?;
///
/// let mut sqnr = Sqnr::new(&circuit, &simulator)?.expect("fixed point is coarser than f64");
/// sqnr.add(&inputs, &simulator.run(&inputs)?.outputs)?;
/// assert!((100.0..110.0).contains(&sqnr.decibels()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sqnr<'a, V: Sample> {
    simulator: &'a Simulator<V>,
    reference: Simulator<Complex64>,
    signal: f64,
    noise: f64,
    /// The energies of the largest right output, and of the largest error.
    peak: f64,
    spur: f64,
}

impl<'a, V: Sample> Sqnr<'a, V> {
    /// For a simulator of this circuit. `None` in `f64` and modulo M, which have no such noise.
    pub fn new(circuit: &Circuit, simulator: &'a Simulator<V>) -> Result<Option<Self>, ArithError> {
        let reference = match simulator.kind() {
            Kind::Single | Kind::Fixed(_) => Simulator::new(circuit, &F64)?,
            Kind::Double | Kind::Modular(_) => return Ok(None),
        };
        Ok(Some(Self { simulator, reference, signal: 0.0, noise: 0.0, peak: 0.0, spur: 0.0 }))
    }

    /// Counts the outputs that a chip, healthy or not, gave for these inputs. The reference gets
    /// the inputs as they were rounded, so that only the circuit's own noise is counted.
    /// Checksums are left out. In block floating point, give it the outputs
    /// [with their exponents](super::Run::with_exponents).
    pub fn add(&mut self, inputs: &[V], outputs: &[V]) -> Result<(), SimError> {
        let rounded = self.simulator.quantise(inputs)?;
        let ideal = self.reference.run(V::as_complex(&rounded).unwrap_or_default())?.outputs;
        if outputs.len() != ideal.len() {
            return Err(SimError::Length { samples: outputs.len(), len: ideal.len() });
        }
        let pairs = V::as_complex(outputs).unwrap_or_default().iter().zip(ideal);
        let numbers = (0..self.simulator.outputs()).cycle();
        let data = self.simulator.program.data_outputs().len();
        for ((y, ideal), _) in pairs.zip(numbers).filter(|&(_, k)| k < data) {
            self.signal += ideal.norm_sqr();
            let error = (y / self.simulator.scale() - ideal).norm_sqr();
            self.noise += error;
            (self.peak, self.spur) = (self.peak.max(ideal.norm_sqr()), self.spur.max(error));
        }
        Ok(())
    }

    /// The ratio so far. It is infinite while there has been no noise at all.
    pub fn decibels(&self) -> f64 {
        decibels(self.signal, self.noise)
    }

    /// The largest right output over the largest error in any output. On a tone that is the
    /// spurious-free dynamic range, without the leakage that an exact transform has too.
    pub fn spurious_free_decibels(&self) -> f64 {
        decibels(self.peak, self.spur)
    }
}

fn decibels(signal: f64, noise: f64) -> f64 {
    if noise == 0.0 { f64::INFINITY } else { 10.0 * (signal / noise).log10() }
}
