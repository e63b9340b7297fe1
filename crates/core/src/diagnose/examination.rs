//! A whole diagnosis of a chip: running it, probing it further, and measuring it.

use std::fmt::Display;

use super::diagnosable::Diagnosable;
use super::diagnoser::{DiagnoseError, Diagnoser};
use super::report::{Advice, Diagnosis};
use crate::circuit::{Circuit, Unit};
use crate::sim::Simulator;

/// Which runs of a chip are allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Its outputs were recorded. It is [measured from those](Diagnoser::measure_observed), if they are enough.
    Recorded,
    /// It is run once, on the given inputs.
    Once,
    /// It is [probed](Diagnoser::interrogate) until the verdict is certain.
    Probed,
    /// It is probed, and then [measured](Diagnoser::measure).
    Measured,
    /// The same, and it is also run at smaller sizes.
    Shrunk,
}

/// A diagnosis, with the vectors that it was made from.
#[derive(Debug)]
#[non_exhaustive]
pub struct Examination<V> {
    /// What was found.
    pub diagnosis: Diagnosis,
    /// The vectors that the chip was given.
    pub inputs: Vec<V>,
    /// Its outputs. There are none if it is a function that failed.
    pub observed: Vec<V>,
    /// If it is a [traced](crate::trace) function: its own circuit, at the size of the diagnosis's `source`.
    pub circuit: Option<Circuit>,
    /// The first wrong unit of that circuit.
    pub unit: Option<Unit>,
}

impl Access {
    /// Whether the chip may be sent more vectors than the first.
    pub fn may_probe(self) -> bool {
        !matches!(self, Self::Recorded | Self::Once)
    }
}

impl<V: Diagnosable> Diagnoser<'_, V> {
    /// Diagnoses a chip, starting with these inputs. `chip` gets the design at the size to run, the vectors,
    /// and whether the run only measures. An error in such a run is no error here.
    pub fn examine<E: From<DiagnoseError> + Display>(
        &self,
        mut inputs: Vec<V>,
        access: Access,
        mut chip: impl FnMut(&Simulator<V>, &[V], bool) -> Result<Vec<V>, E>,
    ) -> Result<Examination<V>, E> {
        let mut observed = Vec::new();
        let mut run = |inputs: &[V]| -> Result<Vec<V>, E> {
            observed = chip(self.simulator(), inputs, false)?;
            crate::memory::check(size_of_val(&observed[..]) as u64).map_err(DiagnoseError::from)?;
            Ok(observed.clone())
        };
        let diagnosis = match access.may_probe() {
            true => self.interrogate(&mut inputs, run)?,
            false => self.diagnose(&inputs, &run(&inputs)?)?,
        };
        let diagnosis = match access {
            Access::Recorded => self.measure_observed(&inputs, &observed, diagnosis)?,
            Access::Once | Access::Probed => diagnosis,
            Access::Measured | Access::Shrunk => {
                let run = |design: &Simulator<V>, inputs: &[V]| chip(design, inputs, true);
                self.measure(&inputs, &observed, diagnosis, access == Access::Shrunk, run)?
            }
        };
        Ok(Examination { diagnosis, inputs, observed, circuit: None, unit: None })
    }
}

impl<V: Diagnosable> Examination<V> {
    /// As [`Diagnoser::explain_with`], also for a function that failed.
    pub fn explain_with(
        &self,
        diagnoser: &Diagnoser<V>,
        advice: &dyn Fn(&Advice) -> String,
    ) -> Result<String, DiagnoseError> {
        match &self.diagnosis.source {
            Some(source) if self.observed.is_empty() => {
                Ok(format!("{}\n\n{}\n", source.explain(), self.diagnosis.verdict))
            }
            _ => diagnoser.explain_with(&self.inputs, &self.observed, &self.diagnosis, advice),
        }
    }
}
