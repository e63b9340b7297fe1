//! The public entry points for measuring a device, and the loop over its sizes.

use std::fmt::Display;

use super::diagnosable::Diagnosable;
use super::diagnoser::{DiagnoseError, Diagnoser};

use super::measure::{Device, Failure, at_size, scaled, smaller_sizes};
use super::measuring::Request;
use super::report::{Diagnosis, Measurement, Remark, of_failure, of_further_diagnosis, of_sizes};
use crate::sim::Simulator;

/// The number of probes for a second diagnosis at a lower amplitude. Naming a cause in fixed point needs 8.
const QUIET_PROBES: usize = 8;

/// Runs a device once, at the size of a simulator.
type SizedDevice<'d, V> = dyn FnMut(&Simulator<V>, &[V]) -> Result<Vec<V>, String> + 'd;

/// An error at a smaller size, which is then passed over.
struct NoAnswer;

impl From<DiagnoseError> for NoAnswer {
    fn from(_: DiagnoseError) -> Self {
        Self
    }
}

impl<V: Diagnosable> Diagnoser<'_, V> {
    /// Adds to the `diagnosis` of `inputs` and `observed` what more runs of the device show: whether it
    /// is repeatable, free of state and linear, and its matrix if the diagnosis names no mistake. A
    /// healthy device that fails one of those checks becomes unexplained.
    ///
    /// `device` gets the design at the size to run, and vectors for it. That is this diagnoser's own
    /// unless `shrinks` is set; then smaller sizes are tried too, and the smallest that fails is
    /// measured. An error from `device` is no error here: the result says what could not be measured.
    ///
    /// ```
    /// # use fft_circuit_core as fft_circuit;
    /// use fft_circuit::{Complex64, Diagnoser, Simulator, arith::F64, sim::SimError};
    ///
    /// // An FFT that never clears its sum.
    /// let device = |design: &Simulator<Complex64>, inputs: &[Complex64]| {
    ///     let mut outputs = design.run(inputs)?.outputs;
    ///     for vector in outputs.chunks_mut(design.outputs()) {
    ///         (1..vector.len()).for_each(|k| vector[k] += vector[k - 1]);
    ///     }
    ///     Ok::<_, SimError>(outputs)
    /// };
    /// let simulator = Simulator::new(&fft_circuit::build("fft:16")?, &F64)?;
    /// let diagnoser = Diagnoser::new(&simulator);
    /// let inputs = diagnoser.probes(Some(4))?;
    /// let observed = device(&simulator, &inputs)?;
    /// let diagnosis = diagnoser.diagnose(&inputs, &observed)?;
    ///
    /// let measured = diagnoser.measure(&inputs, &observed, diagnosis, false, device)?.measured;
    /// assert!(measured.unwrap().findings[0].text.contains("followed by a running sum"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn measure<E: Display>(
        &self,
        inputs: &[V],
        observed: &[V],
        diagnosis: Diagnosis,
        shrinks: bool,
        mut device: impl FnMut(&Simulator<V>, &[V]) -> Result<Vec<V>, E>,
    ) -> Result<Diagnosis, DiagnoseError> {
        let device: &mut SizedDevice<V> = &mut |simulator, inputs| {
            device(simulator, inputs).map_err(|error| format!("{error:#}"))
        };
        let simulator = self.design.simulator;
        let spec = simulator.program.spec().filter(|_| shrinks).and_then(|spec| spec.parse().ok());
        let sizes = spec.as_ref().map(smaller_sizes).unwrap_or_default();
        if sizes.is_empty() {
            return self.measure_one_size([inputs, observed], diagnosis, false, device);
        }
        // Only a device that may be healthy has to be measured here too.
        let mut diagnosis = match diagnosis.may_be_healthy() {
            true => self.measure_one_size([inputs, observed], diagnosis, false, device)?,
            false => diagnosis,
        };
        let (mut passed, mut skipped, mut smallest) = (Vec::new(), Vec::new(), None);
        for small in sizes.iter().filter_map(|spec| at_size(simulator, spec)) {
            match self.for_design(&small).diagnose_and_measure(device) {
                Ok(found) if found.may_be_healthy() => passed.push(small.points()),
                Ok(found) => {
                    smallest = Some(found);
                    break;
                }
                Err(NoAnswer) => skipped.push(small.points()),
            }
        }
        match smallest {
            Some(small) => adopt_measurement(&mut diagnosis, small),
            None if diagnosis.measured.is_none() && diagnosis.not_measured.is_none() => {
                diagnosis = self.measure_one_size([inputs, observed], diagnosis, false, device)?;
            }
            None => {}
        }
        let healthy_size = Some(simulator.points()).filter(|_| diagnosis.may_be_healthy());
        passed.extend(healthy_size);
        if let Some(measured) = &mut diagnosis.measured {
            measured.findings.push(of_sizes(&passed, measured.size, &skipped, healthy_size));
            measured.sizes_passed = passed;
        }
        Ok(diagnosis)
    }

    /// Adds to the `diagnosis` the device's matrix, if the diagnosis names no mistake and there are
    /// enough vectors to solve for it: as many as the circuit has inputs, and a few more to check.
    pub fn measure_observed(
        &self,
        inputs: &[V],
        observed: &[V],
        mut diagnosis: Diagnosis,
    ) -> Result<Diagnosis, DiagnoseError> {
        match V::measure_vectors(&self.observe(inputs, observed)?, &diagnosis) {
            Ok(measured) => {
                diagnosis.measured =
                    Some(Measurement { size: Some(self.design.simulator.points()), ..measured });
            }
            Err(needed) => diagnosis.vectors_to_measure = needed,
        }
        Ok(diagnosis)
    }

    fn diagnose_and_measure(&self, device: &mut SizedDevice<V>) -> Result<Diagnosis, NoAnswer> {
        let (simulator, mut inputs, mut observed) =
            (self.design.simulator, self.probes(None)?, Vec::new());
        let diagnosis = self.interrogate(&mut inputs, |inputs| {
            observed = device(simulator, inputs).map_err(|_| NoAnswer)?;
            Ok::<_, NoAnswer>(observed.clone())
        })?;
        let diagnosis = self.measure_one_size([&inputs, &observed], diagnosis, true, device)?;
        if diagnosis.measured.is_some() { Ok(diagnosis) } else { Err(NoAnswer) }
    }

    /// A bug may make words overflow, which hides it. This sends probes that are smaller by `factor`.
    fn diagnose_quietly(&self, factor: f64, device: &mut Device<V>) -> Option<Diagnosis> {
        let inputs = scaled(&self.design, &self.extend(Vec::new(), QUIET_PROBES).ok()?, factor);
        self.diagnose(&inputs, &device(&inputs).ok()?).ok()
    }

    fn measure_one_size(
        &self,
        [inputs, observed]: [&[V]; 2],
        diagnosis: Diagnosis,
        is_shrunk: bool,
        device: &mut SizedDevice<V>,
    ) -> Result<Diagnosis, DiagnoseError> {
        let (simulator, observation) = (self.design.simulator, self.observe(inputs, observed)?);
        let device = &mut |inputs: &[V]| device(simulator, inputs);
        let request = Request { diagnosis: &diagnosis, device, seed: self.seed, is_shrunk };
        let (mut measured, misbehaves) = match V::measure_device(&observation, request) {
            Ok(result) => result,
            Err(failure) => {
                // A device that takes only one vector may still be right. One with a surplus is not.
                let has_surplus =
                    matches!(failure, Failure::Length { samples, wanted, .. } if samples > wanted);
                let diagnosis = if has_surplus { diagnosis.contradicted() } else { diagnosis };
                return Ok(Diagnosis {
                    not_measured: Some(of_failure(&failure, simulator)),
                    ..diagnosis
                });
            }
        };
        if let Some(quiet) =
            measured.linear_below.and_then(|factor| self.diagnose_quietly(factor, device))
        {
            // It follows the sentence on the amplitude.
            measured.findings.splice(1..1, of_further_diagnosis(&quiet, "At the lower amplitude"));
        }
        let diagnosis = if misbehaves { diagnosis.contradicted() } else { diagnosis };
        match diagnosis.may_be_healthy() {
            true => measured.sizes_passed.push(simulator.points()),
            false => measured.size = Some(simulator.points()),
        }
        Ok(Diagnosis { measured: Some(measured), ..diagnosis })
    }
}

/// Gives a diagnosis the measurement at the smallest size that fails.
fn adopt_measurement(diagnosis: &mut Diagnosis, mut small: Diagnosis) {
    let Some(mut measured) = small.measured.take() else { return };
    let context = format!("At N = {}", measured.size.unwrap_or(0));
    measured.findings.extend(of_further_diagnosis(&small, &context));
    // If the requested size is healthy, or a convention explains it, these findings would mislead.
    if diagnosis.may_be_healthy()
        || (diagnosis.under_convention.is_some() && diagnosis.names_a_mistake())
    {
        (measured.findings, measured.picture) = (Vec::new(), None);
    }
    // The requested size may fail for another reason, such as state, so keep those findings too.
    if let Some(own) = diagnosis.measured.take().filter(|own| own.size.is_some()) {
        let is_new =
            |remark: &Remark| measured.findings.iter().all(|known| known.kind != remark.kind);
        let new: Vec<Remark> = own.findings.into_iter().filter(is_new).collect();
        measured.findings.splice(0..0, new);
        measured.repeatable = measured.repeatable.min(own.repeatable);
        measured.stateless = measured.stateless.min(own.stateless);
    }
    (diagnosis.measured, diagnosis.at_smallest_size) = (Some(measured), Some(Box::new(small)));
}
