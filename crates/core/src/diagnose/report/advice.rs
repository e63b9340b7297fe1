//! What the user could try next. A front end words it, as a command or as a call.

use super::hint::Hint;
use crate::diagnose::judge::{Conclusion, Verdict};
use crate::diagnose::model::Observation;
use crate::diagnose::propose::{ConventionSearch, Scope};
use crate::diagnose::score::{Convention, Impairment};
use crate::diagnose::solve::Solver;
use std::fmt;

/// Something for the user to try. It displays as a sentence that suits any front end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Advice {
    /// Diagnose again, allowing for noise of this root mean square.
    StateNoise(f64),
    /// Diagnose again, against the circuit and arithmetic of a convention.
    #[non_exhaustive]
    DiagnoseAgainst {
        /// The convention that fits.
        convention: Box<Convention>,
        /// Whether [`any_convention`](crate::Diagnoser::any_convention) is needed too, because a spec
        /// cannot state the convention, or because the device may have another structure.
        any_convention: bool,
    },
    /// Diagnose again with [`any_convention`](crate::Diagnoser::any_convention).
    TryOtherStructures,
    /// Compare the outputs with the right ones, since another diagnosis would show no more.
    CompareWithRightOutputs,
    /// Use inputs from [`probes`](crate::Diagnoser::probes).
    ProbeEveryAdder,
    /// Use inputs from [`bit_probes`](crate::Diagnoser::bit_probes).
    ProbeEveryBit,
    /// Use this many probes.
    MoreProbes(usize),
}

pub(crate) fn next_step<V: Solver>(
    observation: &Observation<V>,
    scope: &Scope<V>,
    conclusion: &Conclusion,
) -> Option<Advice> {
    let (standings, accepts_any) =
        (&conclusion.standings, scope.conventions == ConventionSearch::Accept);
    // A bug that is simple in one structure has no model in another, or no explanation at all.
    let may_be_other_structure = standings.leader.as_ref().is_none_or(|leader| {
        leader.hypothesis.has_unmodelled_cause() && conclusion.verdict() == Verdict::Located
    });
    let has_hints = match conclusion.convention {
        Some(_) => !conclusion.is_accepted,
        None => !conclusion.matches.is_empty(),
    } || Hint::of(observation, standings).is_some();
    match (&conclusion.convention, &standings.impairment) {
        (Some(convention), _) if !conclusion.is_accepted && !convention.has_unnamed_order() => {
            let any_convention = !convention.is_a_circuit() || may_be_other_structure;
            Some(Advice::DiagnoseAgainst {
                convention: Box::new(convention.clone()),
                any_convention,
            })
        }
        (_, Some(Impairment::Noise { rms, .. })) if !observation.design.is_bit_exact => {
            Some(Advice::StateNoise(*rms))
        }
        _ if has_hints => Some(Advice::CompareWithRightOutputs),
        _ if may_be_other_structure
            && !accepts_any
            && observation.design.simulator.lanes().is_none() =>
        {
            Some(Advice::TryOtherStructures)
        }
        _ => None,
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StateNoise(rms) => write!(f, "Diagnose again, with a noise of {rms:.2e}."),
            Self::DiagnoseAgainst { any_convention: false, .. } => {
                f.write_str("Diagnose that circuit.")
            }
            Self::DiagnoseAgainst { .. } | Self::TryOtherStructures => {
                f.write_str("Diagnose again, allowing any convention.")
            }
            Self::CompareWithRightOutputs => {
                f.write_str("Simulate the circuit for the right outputs.")
            }
            Self::ProbeEveryAdder => f.write_str("Generated probes exercise every adder."),
            Self::ProbeEveryBit => f.write_str("Bit probes are chosen to show them."),
            Self::MoreProbes(count) => write!(f, "Try {count} generated probes."),
        }
    }
}
