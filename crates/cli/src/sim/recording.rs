//! What `sim --plot` keeps of a stream of any length: the peaks of its inputs and of its spectra.

use std::f64::consts::TAU;

use anyhow::{Result, ensure};
use fft_circuit::arith::{F64, Sample};
use fft_circuit::{Circuit, Complex64, Simulator};

/// At most so many stretches of the input, and of the vectors, are told apart. Both are even.
const INPUT_POINTS: usize = 1024;
const SPECTRA: usize = 128;
/// Outputs are pooled into at most so many bands.
const BANDS: usize = 2048;

/// The largest of each of some values, over ever longer stretches of a stream.
pub(super) struct Peaks {
    pub stretches: Vec<Vec<f64>>,
    /// Steps in a stretch, and in all.
    pub stride: u64,
    pub steps: u64,
    most: usize,
}

impl Peaks {
    fn new(most: usize) -> Self {
        Self { stretches: Vec::new(), stride: 1, steps: 0, most }
    }

    fn push(&mut self, values: &[f64]) {
        if self.steps == self.stride * self.most as u64 {
            let merged =
                |pair: &[Vec<f64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a.max(*b)).collect();
            self.stretches = self.stretches.chunks(2).map(merged).collect();
            self.stride *= 2;
        }
        match self.stretches.get_mut((self.steps / self.stride) as usize) {
            Some(peaks) => peaks.iter_mut().zip(values).for_each(|(peak, v)| *peak = peak.max(*v)),
            None => self.stretches.push(values.to_vec()),
        }
        self.steps += 1;
    }
}

pub(super) struct Recording {
    pub rate: Option<f64>,
    /// Whether the bands lie at frequencies, and not merely in the order of the outputs.
    pub is_in_hertz: bool,
    /// Where each band lies, from left to right.
    pub places: Vec<f64>,
    /// For each output, its band.
    bands: Vec<usize>,
    /// Of the real part, its negative, the imaginary part and its negative.
    pub input: Peaks,
    /// Magnitudes in each band, of the chip and, if it has faults, of a healthy one.
    pub spectra: Peaks,
    pub healthy: Option<Peaks>,
}

impl Recording {
    pub fn new<V: Sample>(
        circuit: &Circuit,
        simulator: &Simulator<V>,
        rate: Option<f64>,
        has_faults: bool,
    ) -> Result<Self> {
        ensure!(
            simulator.modulus().is_none(),
            "--plot shows sizes in decibels, and residues modulo M have no size"
        );
        let hertz = match rate {
            Some(rate) => frequencies(circuit)?.map(|all| all.iter().map(|f| f * rate).collect()),
            None => None,
        };
        let (len, is_in_hertz) = (simulator.outputs(), hertz.is_some());
        let at: Vec<f64> = hertz.unwrap_or_else(|| (0..len).map(|k| k as f64).collect());
        let mut order: Vec<usize> = (0..len).collect();
        order.sort_unstable_by(|&a, &b| at[a].total_cmp(&at[b]));
        let (mut bands, mut places) = (vec![0; len], Vec::new());
        for outputs in order.chunks(len.div_ceil(BANDS)) {
            outputs.iter().for_each(|&k| bands[k] = places.len());
            places.push(at[outputs[outputs.len() / 2]]);
        }
        let (input, spectra) = (Peaks::new(INPUT_POINTS), Peaks::new(SPECTRA));
        let healthy = has_faults.then(|| Peaks::new(SPECTRA));
        Ok(Self { rate, is_in_hertz, places, bands, input, spectra, healthy })
    }

    pub fn add<V: Sample>(
        &mut self,
        simulator: &Simulator<V>,
        inputs: &[V],
        outputs: &[V],
    ) -> Result<()> {
        for z in V::as_complex(&simulator.quantise(inputs)?).unwrap_or_default() {
            self.input.push(&[z.re, -z.re, z.im, -z.im]);
        }
        let (bands, count) = (&self.bands, self.places.len());
        let record = |peaks: &mut Peaks, outputs: &[V]| {
            for vector in V::as_complex(outputs).unwrap_or_default().chunks(bands.len()) {
                let mut sizes = vec![0.0; count];
                for (y, &band) in vector.iter().zip(bands) {
                    sizes[band] = y.norm().min(f64::MAX).max(sizes[band]);
                }
                peaks.push(&sizes);
            }
        };
        record(&mut self.spectra, outputs);
        if let Some(healthy) = &mut self.healthy {
            record(healthy, &simulator.run(inputs)?.outputs);
        }
        Ok(())
    }
}

/// The frequency to which each output is tuned, in cycles a sample, if the circuit is a Fourier
/// transform of any sign and output order. Moving an impulse on by one sample then turns each output
/// by its own angle, wherever the impulse is.
fn frequencies(circuit: &Circuit) -> Result<Option<Vec<f64>>> {
    const TOLERANCE: f64 = 1e-6;
    let simulator = Simulator::new(circuit, &F64)?;
    let len = simulator.inputs();
    let response = |at: usize| {
        let impulse: Vec<Complex64> = (0..len).map(|j| f64::from(j == at).into()).collect();
        simulator.run(&impulse).map(|run| run.outputs)
    };
    let first = response(0)?;
    let turns: Vec<Complex64> =
        response(1)?.iter().zip(&first).map(|(y, first)| y / first).collect();
    for at in [len / 3, len / 2, len - 1] {
        let fits = |((y, first), turn): ((&Complex64, &Complex64), &Complex64)| {
            (y / first - Complex64::cis(turn.arg() * at as f64)).norm() < TOLERANCE
        };
        if !response(at)?.iter().zip(&first).zip(&turns).all(fits) {
            return Ok(None);
        }
    }
    // Half the rate is put at the right end.
    let cycles = |turn: &Complex64| -turn.arg() / TAU;
    let folded = |cycles: f64| if cycles < TOLERANCE / len as f64 - 0.5 { 0.5 } else { cycles };
    // A real signal is the same at a frequency and at its negative.
    let unsigned = |cycles: f64| if simulator.has_real_inputs() { cycles.abs() } else { cycles };
    Ok(Some(turns.iter().map(cycles).map(folded).map(unsigned).collect()))
}
