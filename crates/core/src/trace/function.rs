//! A Python function, behind the recorder.

use std::fmt;
use std::time::Duration;

use serde_json::{Value, json};

use super::dataflow::Dataflow;
use super::parts::join;
use super::record::{Failure, FailureKind, Record, Reply};
use super::traced::{Traced, agrees};
use crate::arith::{AnyArithmetic, Sample, vectors_to_json};
use crate::circuit::{Circuit, CircuitError};
use crate::limits;
use crate::sim::{AnySimulator, Simulator};

/// The time limit at a smaller size, which the function may not have been written for.
const SHRUNK_TIMEOUT: Duration = Duration::from_secs(2);

/// Why a function gave no circuit or no diagnosis.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The recorder could not be reached, or its reply could not be read.
    #[error("{0}")]
    Recorder(String),
    /// The function could not be loaded, failed, or did something that no circuit can. The message
    /// names the line.
    #[error("{0}")]
    Function(String),
    /// The function ran for longer than its time limit. The message names the line.
    #[error("{0}")]
    Timeout(String),
    /// The size is 0, or past the limit.
    #[error("a function can be traced with 1 to {limit} inputs, not {0}", limit = limits::TRACED_INPUTS)]
    Size(usize),
    /// The arithmetic is `mod:auto`.
    #[error("a function has a modulus of its own; give that, such as mod:17, in place of mod:auto")]
    UnknownModulus,
    /// Its operations make no circuit.
    #[error(transparent)]
    Circuit(#[from] CircuitError),
    /// The diagnosis failed.
    #[error(transparent)]
    Diagnose(#[from] crate::diagnose::DiagnoseError),
}

/// Carries a request to the recorder, and returns its reply.
type Exchange<'a> = dyn FnMut(&str) -> Result<String, String> + 'a;

/// A Python function that takes a sequence and returns one.
pub struct Function<'a> {
    exchange: Box<Exchange<'a>>,
    timeout: Duration,
}

/// Why a request has no answer.
pub(super) enum RequestError {
    Failure(Failure),
    Error(TraceError),
}

impl<'a> Function<'a> {
    /// `exchange` gives a request to the [`RECORDER`](super::RECORDER) and returns its reply, both as
    /// JSON. The recorder stops the function if one request takes longer than `timeout`.
    pub fn new(
        exchange: impl FnMut(&str) -> Result<String, String> + 'a,
        timeout: Duration,
    ) -> Self {
        Self { exchange: Box::new(exchange), timeout }
    }

    /// The circuit of the function for `size` inputs, with the [source](Circuit::source) of each node.
    /// It gets integers if the `arithmetic` is modular or if it reduces its values with `%`, and otherwise
    /// complex numbers.
    pub fn trace(
        &mut self,
        size: usize,
        arithmetic: Option<AnyArithmetic>,
    ) -> Result<Circuit, TraceError> {
        let modulus = match arithmetic {
            Some(AnyArithmetic::Modular(modular)) => {
                Some(modular.modulus().ok_or(TraceError::UnknownModulus)?)
            }
            _ => None,
        };
        let request = json!({ "size": size, "modulus": modulus, "real": false, "details": false });
        let (record, flow) = self.record(size, request).map_err(RequestError::into_error)?;
        Ok(checked(&record, &join(flow).whole)?.circuit)
    }

    /// The record at the size and in the arithmetic of a design, with variables and dependences.
    pub(super) fn record_in_detail<V: Sample>(
        &mut self,
        design: &Simulator<V>,
    ) -> Result<(Record, Dataflow), RequestError> {
        let mut request = request_for(design);
        request["details"] = true.into();
        self.record(design.inputs(), request)
    }

    /// The outputs for each of some vectors, of whatever length the function returns.
    pub(super) fn run<V: Sample>(
        &mut self,
        design: &Simulator<V>,
        inputs: &[V],
        is_shrunk: bool,
    ) -> Result<Vec<Vec<V>>, RequestError> {
        let timeout = if is_shrunk { self.timeout.min(SHRUNK_TIMEOUT) } else { self.timeout };
        let mut request = request_for(design);
        request["vectors"] = vectors_to_json(inputs, design.inputs());
        let Reply::Outputs(vectors) = self.ask("run", request, timeout)? else {
            return Err(malformed());
        };
        let vectors = vectors.into_iter().map(|vector| vector.into_iter().map(|it| it.to_number()));
        Ok(vectors.map(|vector| vector.map(V::from_number).collect()).collect())
    }

    fn record(&mut self, size: usize, request: Value) -> Result<(Record, Dataflow), RequestError> {
        if !(1..=limits::TRACED_INPUTS).contains(&size) {
            return Err(TraceError::Size(size).into());
        }
        let Reply::Record(record) = self.ask("trace", request, self.timeout)? else {
            return Err(malformed());
        };
        let flow = Dataflow::of(&record).ok_or_else(malformed)?;
        Ok((*record, flow))
    }

    fn ask(
        &mut self,
        task: &str,
        mut request: Value,
        timeout: Duration,
    ) -> Result<Reply, RequestError> {
        (request["task"], request["timeout"]) = (task.into(), timeout.as_secs_f64().into());
        let reply = (self.exchange)(&request.to_string()).map_err(TraceError::Recorder)?;
        match serde_json::from_str(&reply) {
            Ok(Reply::Failure(failure)) => Err(RequestError::Failure(failure)),
            Ok(reply) => Ok(reply),
            Err(error) => {
                Err(TraceError::Recorder(format!("the recorder's reply cannot be read: {error}"))
                    .into())
            }
        }
    }
}

/// The circuit of a record, if it computes what the function does.
pub(super) fn checked(record: &Record, flow: &Dataflow) -> Result<Traced, TraceError> {
    let traced = Traced::of(record, flow, &format!("traced with {} inputs", flow.inputs()))?;
    let arithmetic = AnyArithmetic::of_circuit(&traced.circuit).unwrap_or_default();
    let is_faithful = match AnySimulator::new(&traced.circuit, arithmetic) {
        Ok(AnySimulator::Complex(simulator)) => agrees(&simulator, &record.checks),
        Ok(AnySimulator::Modular(simulator)) => agrees(&simulator, &record.checks),
        Err(error) => {
            return Err(TraceError::Function(format!("{} has no circuit: {error}", record.name)));
        }
    };
    if is_faithful {
        return Ok(traced);
    }
    let doubt = match &record.doubt {
        Some((moment, reason)) => (Some(moment), reason.as_str()),
        None => (record.result.as_ref(), "the function may keep state between calls, or overflow"),
    };
    let place = doubt.0.and_then(|moment| moment.subject(&record.statements, |_| false));
    Err(TraceError::Function(format!(
        "{} cannot be traced: {}, and the recorded operations do not give the function's outputs",
        place.as_ref().unwrap_or(&record.name),
        doubt.1
    )))
}

fn request_for<V: Sample>(design: &Simulator<V>) -> Value {
    json!({ "size": design.inputs(), "modulus": design.modulus(), "real": design.has_real_inputs() })
}

fn malformed() -> RequestError {
    TraceError::Recorder("the recorder's reply does not fit the request".into()).into()
}

impl<E: Into<TraceError>> From<E> for RequestError {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

impl RequestError {
    pub(super) fn into_error(self) -> TraceError {
        match self {
            Self::Failure(failure) if failure.kind == FailureKind::Timeout => {
                TraceError::Timeout(failure.sentence())
            }
            Self::Failure(failure) => TraceError::Function(failure.sentence()),
            Self::Error(error) => error,
        }
    }
}

impl fmt::Display for RequestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failure(failure) => f.write_str(&failure.sentence()),
            Self::Error(error) => error.fmt(f),
        }
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}
