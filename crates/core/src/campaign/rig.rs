//! A broken chip on a test bench, where all that can be seen of it is its noisy outputs.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::RngExt;

use crate::arith::Sample;
use crate::fault::{Fault, FaultError, Model};
use crate::random;
use crate::sim::{Chip, SimError, Simulator};

/// A chip with injected faults, and noise on its outputs.
#[derive(Debug)]
pub struct Rig<'a, V> {
    chip: Chip<'a, V>,
    busy: usize,
    sigma: f64,
    seed: u64,
    trial: u64,
}

impl<'a, V: Sample> Rig<'a, V> {
    /// With no noise.
    pub fn new(simulator: &'a Simulator<V>, faults: &[Fault]) -> Result<Self, FaultError> {
        let program = &simulator.program;
        let chip = simulator.inject(faults)?;
        let in_units = faults.iter().filter(|fault| !matches!(fault.model(), Model::Upset(_)));
        let struck = in_units
            .filter_map(|fault| program.timing().vector(fault.tick()?, program.find(fault.unit())?))
            .chain(chip.engine().upsets.iter().map(|strike| strike.vector));
        // One vector more than the last that is struck shows that the fault has passed.
        let busy = struck.map(|last| last.saturating_add(2) as usize).max();
        Ok(Self { chip, busy: busy.unwrap_or(1), sigma: 0.0, seed: 0, trial: 0 })
    }

    /// Adds complex Gaussian noise of that root-mean-square magnitude, drawn by seed and trial.
    #[must_use]
    pub fn noise(self, sigma: f64, seed: u64, trial: u64) -> Self {
        Self { sigma, seed, trial, ..self }
    }

    /// How many vectors keep the pipeline busy until every one-tick fault has come and gone.
    pub fn vectors_needed(&self) -> usize {
        self.busy
    }

    /// The outputs for these inputs, from tick 1.
    pub fn respond(&self, inputs: &[V]) -> Result<Vec<V>, SimError> {
        let mut outputs = self.chip.run(inputs)?.outputs;
        add_noise(&mut outputs, self.sigma, self.seed, self.trial);
        Ok(outputs)
    }
}

/// Adds the [noise](Rig::noise) of a rig to some outputs. Residues are left as they are.
pub fn add_noise<V: Sample>(outputs: &mut [V], sigma: f64, seed: u64, trial: u64) {
    let Some(outputs) = V::as_complex_mut(outputs).filter(|_| sigma > 0.0) else { return };
    let mut random = random::stream(seed, 1 << 61 | trial);
    for y in outputs {
        // Box and Muller: a Rayleigh magnitude at a uniform phase.
        let radius = sigma * (-libm::log(1.0 - random.random::<f64>())).sqrt();
        let (sin, cos) = libm::sincos(TAU * random.random::<f64>());
        *y += Complex64::new(cos, sin) * radius;
    }
}
