//! What `sim --plot` keeps of a stream of any length: the peaks of its inputs and of its outputs.

use anyhow::{Result, ensure};
use fft_circuit::arith::Sample;
use fft_circuit::sim::Chip;
use fft_circuit::{Circuit, Complex64, Simulator};

use super::sides::{self, Kind, Side};

/// The most stretches of samples, and of spectra, that are kept apart. Both are even.
const MAX_SAMPLE_STRETCHES: usize = 1024;
const MAX_SPECTRUM_STRETCHES: usize = 128;
/// For a spectrogram, bins are pooled into at most this many bands.
const MAX_BANDS: usize = 512;
/// The rounding error of a value that was computed in `f64`, relative to the largest value.
const INPUT_ERROR: f64 = 1e-12;

/// The largest of each of some values, over ever longer stretches of a stream.
#[derive(Clone)]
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

/// The values that passed one side of a chip.
#[derive(Clone)]
pub(super) struct Track {
    pub side: Side,
    /// Of a spectrum, the magnitudes in each band. Otherwise of each value's real part, its
    /// negative, the imaginary part and its negative.
    pub peaks: Peaks,
    /// The place on the axis and the index of each bin of a spectrum, from left to right.
    pub bins: Vec<(f64, usize)>,
    pub first_vector: Vec<Complex64>,
    /// A value of the first vector that is no larger than this could be zero but for rounding.
    pub rounding_error: f64,
    len: usize,
    /// The checksums after each vector, which are not charted.
    checks: usize,
}

impl Track {
    fn new(side: Side, len: usize, checks: usize) -> Self {
        let (count, stretches) = match side.kind {
            Kind::Spectrum => (len + usize::from(side.is_packed), MAX_SPECTRUM_STRETCHES),
            _ => (0, MAX_SAMPLE_STRETCHES),
        };
        let place = |k: usize| side.hertz.as_ref().and_then(|hertz| hertz.get(k).copied());
        let mut bins = Vec::from_iter((0..count).map(|k| (place(k).unwrap_or(k as f64), k)));
        bins.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let peaks = Peaks::new(stretches);
        Self { side, peaks, bins, first_vector: Vec::new(), rounding_error: 0.0, len, checks }
    }

    pub fn bands(&self) -> impl Iterator<Item = &[(f64, usize)]> {
        self.bins.chunks(self.bins.len().div_ceil(MAX_BANDS).max(1))
    }

    /// Whether every imaginary part is zero within rounding, unless this is a spectrum.
    pub fn is_real(&self) -> bool {
        let mut imaginary = self.peaks.stretches.iter().flat_map(|peaks| peaks.iter().skip(2));
        imaginary.all(|&peak| peak <= self.rounding_error)
    }

    /// `error` bounds the rounding error of the first vector.
    fn add<V: Sample>(&mut self, samples: &[V], error: f64) {
        for vector in V::as_complex(samples).unwrap_or_default().chunks(self.len + self.checks) {
            let mut vector = vector[..self.len].to_vec();
            if self.side.is_packed {
                let last = std::mem::take(&mut vector[0].im);
                vector.push(last.into());
            }
            if self.side.kind == Kind::Spectrum {
                let peak = |band: &[(f64, usize)]| largest(band.iter().map(|bin| &vector[bin.1]));
                self.peaks.push(&Vec::from_iter(self.bands().map(peak)));
            } else {
                vector.iter().for_each(|z| self.peaks.push(&[z.re, -z.re, z.im, -z.im]));
            }
            if self.first_vector.is_empty() {
                self.rounding_error = error.max(INPUT_ERROR * largest(&vector));
                self.first_vector = vector;
            }
        }
    }
}

fn largest<'a>(values: impl IntoIterator<Item = &'a Complex64>) -> f64 {
    values.into_iter().map(|z| z.norm()).fold(0.0, f64::max).min(f64::MAX)
}

pub(super) struct Recording {
    pub rate: Option<f64>,
    pub vectors: u64,
    /// Samples of the signal in one vector, which may be on either side.
    pub signal_len: usize,
    pub input: Track,
    /// Those of the chip, after those of a healthy one if it has faults.
    pub outputs: Vec<Track>,
    has_phase: bool,
}

impl Recording {
    pub fn new<V: Sample>(
        circuit: &Circuit,
        simulator: &Simulator<V>,
        rate: Option<f64>,
        has_faults: bool,
        has_phase: bool,
    ) -> Result<Self> {
        ensure!(
            simulator.modulus().is_none(),
            "--plot shows the sizes of values, and residues modulo M have no size"
        );
        let ([input, output], data) =
            (sides::of(circuit, rate)?, simulator.outputs() - simulator.checks());
        let (input, output) = (
            Track::new(input, simulator.inputs(), 0),
            Track::new(output, data, simulator.checks()),
        );
        let signal_len = if input.side.kind == Kind::Spectrum { output.len } else { input.len };
        let outputs = vec![output; 1 + usize::from(has_faults)];
        let new = Self { rate, vectors: 0, signal_len, input, outputs, has_phase };
        ensure!(
            !has_phase || new.has_spectrum(),
            "--phase charts the phase of a spectrum, and {} has none; leave it out",
            circuit.name()
        );
        Ok(new)
    }

    pub fn has_spectrum(&self) -> bool {
        [&self.input, &self.outputs[0]].iter().any(|track| track.side.kind == Kind::Spectrum)
    }

    pub fn add<V: Sample>(
        &mut self,
        simulator: &Simulator<V>,
        chip: &Chip<V>,
        inputs: &[V],
        outputs: &[V],
    ) -> Result<()> {
        let first = inputs.get(..self.input.len).filter(|_| self.vectors == 0);
        self.vectors += (inputs.len() / self.input.len) as u64;
        ensure!(
            !self.has_phase || self.vectors <= 1,
            "--phase charts one spectrum, and the input has several vectors; give one, or leave it out"
        );
        self.input.add(&simulator.quantise(inputs)?, 0.0);
        let error = |chip: &Chip<V>| first.map_or(Ok(0.0), |a| output_error(simulator, chip, a));
        if let [healthy, _] = &mut self.outputs[..] {
            healthy.add(&simulator.run(inputs)?.with_exponents(), error(&simulator.healthy())?);
        }
        if let Some(track) = self.outputs.last_mut() {
            track.add(outputs, error(chip)?);
        }
        Ok(())
    }
}

/// The rounding error to expect in any output of one vector.
fn output_error<V: Sample>(simulator: &Simulator<V>, chip: &Chip<V>, input: &[V]) -> Result<f64> {
    let Some(formats) = simulator.word_formats() else {
        return Ok(chip.rounding_errors(0, input)?.into_iter().fold(0.0, f64::max));
    };
    // In fixed point, three steps for the N roundings that add as squares in an output, and three
    // for the last one. The error of the rounded constants is in proportion to the outputs.
    let [input_step, output_step] = formats.map(|word| (-f64::from(word.fraction_bits)).exp2());
    let summed = (input.len() as f64).sqrt() * simulator.scale();
    let run = chip.run(input)?;
    let peak = largest(V::as_complex(&run.with_exponents()).unwrap_or_default());
    let output_step = output_step * run.exponents.first().map_or(1.0, |&own| f64::from(own).exp2());
    Ok(3.0 * (input_step * summed + output_step) + input_step * peak)
}
