//! The recorder's replies, which are JSON.

use num_complex::Complex64;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::number::Number;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Reply {
    Outputs(Vec<Vec<Sample>>),
    Record(Box<Record>),
    Failure(Failure),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged)]
pub(super) enum Sample {
    Residue(u64),
    Complex([f64; 2]),
}

#[derive(Deserialize)]
pub(super) struct Record {
    pub(super) name: String,
    pub(super) modulus: Option<u64>,
    pub(super) operations: Vec<Recorded>,
    pub(super) outputs: Vec<usize>,
    pub(super) moments: Vec<Moment>,
    pub(super) statements: Vec<Statement>,
    /// The statement that ends the call.
    pub(super) result: Option<Moment>,
    /// Whether it returned `None`.
    pub(super) is_in_place: bool,
    /// The last moment at which it did something that may have made the record wrong, and what that was.
    pub(super) doubt: Option<(Moment, String)>,
    pub(super) checks: Vec<Check>,
}

/// An operation on the earlier ones `a` and `b` and the constant `c`, at one of the record's moments.
#[derive(Deserialize)]
pub(super) struct Recorded {
    pub(super) op: Step,
    pub(super) a: Option<usize>,
    pub(super) b: Option<usize>,
    pub(super) c: Option<Sample>,
    pub(super) at: Option<usize>,
}

/// What an operation does.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Step {
    Input,
    Constant,
    Add,
    Subtract,
    Multiply,
    Product,
    Conjugate,
    Real,
    Imag,
}

/// A point in the function's run.
#[derive(Deserialize)]
pub(super) struct Moment {
    /// The statement that was running, then those that called it.
    pub(super) stack: Vec<usize>,
    pub(super) variables: Vec<(String, i64)>,
}

#[derive(Deserialize)]
pub(super) struct Statement {
    pub(super) file: String,
    pub(super) line: u32,
    pub(super) text: String,
    #[serde(default)]
    pub(super) reads: Vec<Read>,
    /// The statements that decide whether it runs.
    #[serde(default)]
    pub(super) inside: Vec<usize>,
    /// The number of operations before it first ran, if it did.
    pub(super) first_run: Option<usize>,
}

/// A name that a statement reads.
#[derive(Deserialize)]
pub(super) struct Read {
    pub(super) role: Role,
    /// The statements that can have given it that value.
    pub(super) from: Vec<usize>,
}

/// What a name is for.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    /// It holds a value that depends on the input, or a list of them.
    Signal,
    /// It is an index into such a list.
    Index,
    /// It holds anything else, such as a twiddle or a count.
    Number,
}

/// What the function gives for one vector of plain numbers.
#[derive(Deserialize)]
pub(super) struct Check {
    pub(super) input: Vec<Sample>,
    pub(super) output: Vec<Sample>,
}

#[derive(Deserialize)]
pub(super) struct Failure {
    pub(super) kind: FailureKind,
    pub(super) message: String,
    pub(super) moment: Option<Moment>,
    pub(super) statements: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum FailureKind {
    Load,
    Exception,
    Timeout,
    Result,
    Untraceable,
}

impl Sample {
    pub(super) fn to_number(self) -> Number {
        match self {
            Self::Residue(residue) => Number::Integer(residue.into()),
            Self::Complex([re, im]) => Number::Complex(Complex64::new(re, im)),
        }
    }
}

impl Step {
    pub(super) fn operands(self) -> usize {
        match self {
            Self::Input | Self::Constant => 0,
            Self::Multiply | Self::Conjugate | Self::Real | Self::Imag => 1,
            Self::Add | Self::Subtract | Self::Product => 2,
        }
    }
}

impl Record {
    /// The moment of the first sum or product whose result nothing uses.
    pub(super) fn first_unused(&self) -> Option<&Moment> {
        let operands =
            self.operations.iter().flat_map(|operation| operation.a.into_iter().chain(operation.b));
        let used: FxHashSet<usize> = operands.chain(self.outputs.iter().copied()).collect();
        let is_work = |operation: &Recorded| {
            matches!(operation.op, Step::Add | Step::Subtract | Step::Multiply)
        };
        let (_, unused) = self
            .operations
            .iter()
            .enumerate()
            .find(|(value, it)| is_work(it) && !used.contains(value))?;
        self.moments.get(unused.at?)
    }

    /// The statement that was running at a moment.
    pub(super) fn statement_at(&self, moment: usize) -> Option<&Statement> {
        self.statements.get(*self.moments.get(moment)?.stack.first()?)
    }
}

impl Failure {
    /// Such as "mine.py:12, with k = 4, raises IndexError: list index out of range".
    pub(super) fn sentence(&self) -> String {
        let subject = self.moment.as_ref().and_then(|it| it.subject(&self.statements, |_| true));
        match self.kind {
            FailureKind::Load => self.predicate(),
            _ => format!("{} {}", subject.as_deref().unwrap_or("the function"), self.predicate()),
        }
    }

    pub(super) fn predicate(&self) -> String {
        let verb = match self.kind {
            FailureKind::Load => "",
            FailureKind::Exception => "raises ",
            FailureKind::Timeout => "is still running ",
            FailureKind::Result => "ends the call, but ",
            FailureKind::Untraceable => "cannot be traced: ",
        };
        format!("{verb}{}", self.message.trim_end_matches('.'))
    }
}

impl Moment {
    /// The start of a sentence about it: "mine.py:19, with m = 4, k = 0,".
    pub(super) fn subject(
        &self,
        statements: &[Statement],
        is_shown: impl Fn(&str) -> bool,
    ) -> Option<String> {
        let Statement { file, line, .. } = statements.get(*self.stack.first()?)?;
        let shown = self.variables.iter().filter(|(name, _)| is_shown(name));
        let values: Vec<String> = shown.map(|(name, value)| format!("{name} = {value}")).collect();
        Some(match &values[..] {
            [] => format!("{file}:{line}"),
            _ => format!("{file}:{line}, with {},", values.join(", ")),
        })
    }
}

impl Statement {
    /// Such as `M = 3329`. Whatever runs in the function comes after the inputs, which are operations.
    pub(super) fn is_global_constant(&self) -> bool {
        self.first_run == Some(0) && self.reads.is_empty()
    }
}
