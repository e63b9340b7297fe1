//! Hints: what else is known about a device, beside the verdict.

use std::fmt;

use super::conventions::order_in_words;
use crate::diagnose::judge::Standings;
use crate::diagnose::model::{Agreement, Observation};
use crate::diagnose::score::{Convention, Impairment, OrderName, PortLoss};
use crate::diagnose::solve::Solver;
use crate::number::exact_real;
use crate::plural::counted;

/// A likely difference between the device and the circuit. It displays as a clause.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Hint {
    /// The outputs are right under this convention.
    MatchesConvention(Convention),
    /// The outputs are far closer to those of this convention, though not right.
    CloserToConvention(Convention),
    /// This impairment accounts for the errors.
    Impairment(Impairment),
    /// The outputs differ from ours only by rounding.
    #[non_exhaustive]
    Rounding {
        /// The largest difference in any part of an output.
        largest: f64,
    },
    /// The outputs differ from ours only by rounding, but the device was said to be bit-exact.
    #[non_exhaustive]
    NotBitExact {
        /// How many values differ.
        changed: usize,
    },
}

impl Hint {
    pub(crate) fn of<V: Solver>(
        observation: &Observation<V>,
        standings: &Standings,
    ) -> Option<Self> {
        let (model, leader) = (&observation.error_model, standings.leader.as_ref());
        let is_healthy = leader.is_some_and(|leader| leader.hypothesis.blames_nothing());
        if leader.is_none_or(|leader| leader.residual.agreement != Agreement::Exact)
            && observation.design.is_bit_exact
            && observation.residual_of(&[]).agreement == Agreement::Close
        {
            Some(Self::NotBitExact { changed: observation.changed() })
        } else if let Some(impairment) = &standings.impairment {
            Some(Self::Impairment(impairment.clone()))
        } else if is_healthy
            && standings.healthy.agreement == Agreement::Close
            && model.noise().is_none()
        {
            let errors = model
                .tolerances
                .iter()
                .map(|tolerance| tolerance.max_difference * model.device_unit);
            Some(Self::Rounding { largest: errors.fold(0.0, f64::max) })
        } else {
            None
        }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MatchesConvention(convention) => write!(f, "the outputs match {convention}"),
            Self::CloserToConvention(convention) => {
                write!(f, "the outputs are far closer to {convention}; diagnose against that")
            }
            Self::Impairment(impairment) => impairment.fmt(f),
            Self::Rounding { largest } => write!(
                f,
                "the outputs are off by at most {largest:.1e}, which is put down to rounding"
            ),
            Self::NotBitExact { changed } => write!(
                f,
                "the outputs are right to within rounding, but the device was said to be bit-exact and differs in {}",
                counted(*changed, "value")
            ),
        }
    }
}

impl fmt::Display for Impairment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silence => {
                f.write_str("every output is zero; check that the device ran, and when it was read")
            }
            Self::PortLoss { convention, loss } => {
                write!(f, "the outputs match {convention}, {}", loss_in_words(*loss))
            }
            Self::Overflow { limit, saturates, is_in_every_adder } => write!(
                f,
                "the errors are those of an overflow: {} {} at ±{}; scale the input down, or widen the words",
                if *is_in_every_adder { "every adder" } else { "each faulty adder" },
                if *saturates { "saturates" } else { "wraps around" },
                exact_real(*limit)
            ),
            Self::Noise { rms, snr } => write!(
                f,
                "the outputs are off by {rms:.1e} (root mean square), {snr:.0} dB below the signal; if that is noise, allow for {rms:.2e}"
            ),
            Self::ShortTwiddles { bits } => {
                write!(f, "the twiddles are right, but rounded to {bits} bits")
            }
        }
    }
}

fn loss_in_words(loss: PortLoss) -> String {
    let ports = |is_inputs: bool| if is_inputs { "inputs" } else { "outputs" };
    match loss {
        PortLoss::OnlyRealParts => "but only its real parts".into(),
        PortLoss::OnlyImaginaryParts => "but only its imaginary parts".into(),
        PortLoss::OnlyMagnitudes => "but only its magnitudes".into(),
        PortLoss::OnlySquaredMagnitudes => "but only its squared magnitudes".into(),
        PortLoss::ImaginaryInputsIgnored => "with the imaginary parts of the inputs ignored".into(),
        PortLoss::Delay { is_inputs, samples } => {
            let delay = order_in_words(OrderName::Late(samples), &[]);
            format!("with the whole stream of {} {delay}", ports(is_inputs))
        }
    }
}
