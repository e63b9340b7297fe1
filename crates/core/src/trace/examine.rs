//! Diagnoses a function as a device, and then traces it at the smallest size that fails.

use super::function::{Function, RequestError, TraceError};
use super::locate::{Located, locate, of_failure, of_length, wrong_length};
use super::record::FailureKind;
use crate::build::Spec;

use crate::diagnose::{
    Access, Diagnosable, Diagnoser, Diagnosis, Examination, SourceFinding, Verdict, at_size,
    smaller_sizes,
};
use crate::draw::Drawing;
use crate::sim::Simulator;

/// Up to this size, a finding at a smaller size is compared with the one at the requested size.
const MAX_CONFIRMED_SIZE: usize = 1024;

const NO_OPERATION: &str = "it was traced, but its wires are not those of a Cooley–Tukey FFT of up to 1024 points, and no one node is wrong";

impl<V> Examination<V> {
    /// The function's own circuit, with the first wrong operation marked.
    pub fn drawing(&self) -> Option<Drawing<'_>> {
        let (circuit, source) = self.circuit.as_ref().zip(self.diagnosis.source.as_ref())?;
        Some(Drawing::new(circuit).mark(self.unit, &source.text))
    }
}

impl Function<'_> {
    /// As [`Diagnoser::examine`], and if the function is wrong, the diagnosis gets its `source`. An exception
    /// or a hang in the function is such a finding, and not an error.
    pub fn examine<V: Diagnosable>(
        &mut self,
        diagnoser: &Diagnoser<V>,
        inputs: Vec<V>,
        access: Access,
    ) -> Result<Examination<V>, TraceError> {
        let (design, may_shrink) = (diagnoser.simulator(), access == Access::Shrunk);
        let chip = |sized: &Simulator<V>, inputs: &[V], _| {
            self.outputs(sized, inputs, sized.points() < design.points())
        };
        let mut examination = match diagnoser.examine(inputs.clone(), access, chip) {
            Ok(examination) => examination,
            Err(error) => {
                let source = Some(self.failure(design, error, may_shrink)?);
                let diagnosis = Diagnosis { source, ..Diagnosis::new(Verdict::Unexplained, 0) };
                return Ok(Examination {
                    diagnosis,
                    inputs,
                    observed: Vec::new(),
                    circuit: None,
                    unit: None,
                });
            }
        };
        let Examination { diagnosis, circuit, unit, .. } = &mut examination;
        if !diagnosis.may_be_healthy() {
            match self.first_wrong(design, diagnosis, may_shrink) {
                Ok(Some(found)) => {
                    (diagnosis.source, *circuit, *unit) =
                        (Some(found.source), Some(found.circuit), found.unit)
                }
                Ok(None) => diagnosis.not_traced = Some(NO_OPERATION.into()),
                Err(error) => diagnosis.not_traced = Some(error.to_string()),
            }
        }
        Ok(examination)
    }

    fn outputs<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        inputs: &[V],
        is_shrunk: bool,
    ) -> Result<Vec<V>, RequestError> {
        let vectors = self.run(design, inputs, is_shrunk)?;
        match vectors.iter().find_map(|vector| wrong_length(vector.len(), design)) {
            Some(predicate) => {
                Err(TraceError::Function(format!("the function {predicate}")).into())
            }
            None => Ok(vectors.concat()),
        }
    }

    /// Where the function fails. An exception is reported at the smallest size that raises it there.
    fn failure<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        error: RequestError,
        may_shrink: bool,
    ) -> Result<SourceFinding, TraceError> {
        let found = match &error {
            RequestError::Failure(failure) => of_failure(failure, design.points()),
            RequestError::Error(TraceError::Function(_)) => {
                let record = self.record_in_detail(design).ok();
                record.and_then(|(record, _)| of_length(&record, design))
            }
            RequestError::Error(_) => None,
        };
        let found = found.ok_or_else(|| error.into_error())?;

        if !may_shrink || found.kind != "exception" {
            return Ok(found);
        }
        let same = smaller_designs(design).find_map(|small| {
            let inputs = Diagnoser::new(&small).probes(Some(1)).ok()?;
            let Err(RequestError::Failure(failure)) = self.run(&small, &inputs, true) else {
                return None;
            };
            of_failure(&failure, small.points())
                .filter(|it| (it.kind, it.lines.first()) == (found.kind, found.lines.first()))
        });

        Ok(same.unwrap_or(found))
    }

    fn first_wrong<V: Diagnosable>(
        &mut self,
        design: &Simulator<V>,
        diagnosis: &Diagnosis,
        may_shrink: bool,
    ) -> Result<Option<Located>, TraceError> {
        let other = under_convention(design, diagnosis);
        let design = other.as_ref().unwrap_or(design);
        let smallest =
            diagnosis.measured.as_ref().and_then(|it| it.size).filter(|_| other.is_none());
        if !may_shrink {
            return self.locate_at(design);
        }
        for small in smaller_designs(design).filter(|small| Some(small.points()) >= smallest) {
            let Some(found) = self.locate_at(&small)? else { continue };
            if !found.may_be_wrong_size || design.points() > MAX_CONFIRMED_SIZE {
                return Ok(Some(found));
            }
            let at_full_size = self.locate_at(design).ok().flatten();
            return Ok(at_full_size.filter(|full| !found.agrees_with(full)).or(Some(found)));
        }
        self.locate_at(design)
    }

    /// `None` also if the function has no result of the right length at this size.
    fn locate_at<V: Diagnosable>(
        &mut self,
        right: &Simulator<V>,
    ) -> Result<Option<Located>, TraceError> {
        match self.record_in_detail(right) {
            Ok((record, flow)) if flow.outputs.len() == right.outputs() => {
                locate(&record, flow, right)
            }
            Ok(_) => Ok(None),
            Err(RequestError::Failure(failure)) => match failure.kind {
                FailureKind::Exception | FailureKind::Result => Ok(None),
                FailureKind::Timeout => Err(TraceError::Timeout(format!(
                    "recording it at N = {} took longer than the time limit",
                    right.points()
                ))),
                _ => Err(RequestError::Failure(failure).into_error()),
            },
            Err(error) => Err(error.into_error()),
        }
    }
}

fn smaller_designs<V: Diagnosable>(design: &Simulator<V>) -> impl Iterator<Item = Simulator<V>> {
    let spec: Option<Spec> = design.program.spec().and_then(|spec| spec.parse().ok());
    spec.as_ref()
        .map(smaller_sizes)
        .unwrap_or_default()
        .into_iter()
        .filter_map(|spec| at_size(design, &spec))
}

/// The design that a function was meant to compute, if it follows another convention and is wrong too.
fn under_convention<V: Diagnosable>(
    design: &Simulator<V>,
    diagnosis: &Diagnosis,
) -> Option<Simulator<V>> {
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    let convention =
        diagnosis.convention.as_ref().filter(|it| it.is_a_circuit() && !found.may_be_healthy())?;
    let spec = convention.spec.as_ref().map_or(design.program.spec()?.into(), Spec::to_string);
    V::simulator(&crate::build(&spec).ok()?, &convention.arithmetic)
}
