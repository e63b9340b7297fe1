//! One broken unit in a hypothesis.

use std::mem::discriminant;

use crate::circuit::UnitKind;
use crate::fault::{Fault, Model};
use crate::number::Number;
use crate::program::{Net, Program};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct UnitFault {
    pub(crate) net: Net,
    pub(crate) model: Model,
    /// The one probe that it affects, if it is transient.
    pub(crate) probe: Option<usize>,
    /// The price of the model and its parameters, which depends on how precisely they were fitted.
    pub(crate) bits: f64,
    /// If it is unmodelled: the gain that comes closest to its values.
    pub(crate) nearest_gain: Option<Number>,
}

impl UnitFault {
    pub(crate) fn dead(net: Net) -> Self {
        Self::new(net, Model::Zero)
    }

    /// A permanent fault, with a price of 0.
    pub(crate) fn new(net: Net, model: Model) -> Self {
        Self { net, model, probe: None, bits: 0.0, nearest_gain: None }
    }

    pub(crate) fn is_dead(&self) -> bool {
        self.model == Model::Zero && self.probe.is_none()
    }

    /// Whether it has a separate value for each probe that it affects, so that it fits any error.
    pub(crate) fn is_unmodelled(&self) -> bool {
        matches!((&self.model, self.probe), (Model::Arbitrary(_), _) | (Model::Stuck(_), Some(_)))
    }

    /// Whether the unit ignores its operands, and so masks any error in them.
    pub(crate) fn masks(&self) -> bool {
        matches!(self.model, Model::Zero | Model::Stuck(_) | Model::Arbitrary(_))
    }

    /// Whether some number in its model was fitted to the observation.
    pub(crate) fn is_fitted(&self) -> bool {
        !matches!(self.model, Model::Zero | Model::Twiddle(_) | Model::Bit(..) | Model::DeadPart(_))
    }

    /// Whether two faults are equal, except perhaps for the value of a fitted number.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_same_model = match self.is_fitted() {
            true => discriminant(&self.model) == discriminant(&other.model),
            false => self.model == other.model,
        };
        self.net == other.net && self.probe == other.probe && is_same_model
    }

    pub(crate) fn to_fault(&self, program: &Program) -> Option<Fault> {
        let fault = Fault::new(program.unit_or_input(self.net)?, self.model.clone());
        Some(match self.probe {
            Some(probe) => fault.on_tick(program.timing().tick(probe as u64, self.net)),
            None => fault,
        })
    }

    /// How unusual the model is on this kind of unit. Of equivalent faults, the lowest is reported.
    pub(crate) fn rarity(&self, program: &Program) -> usize {
        match (&self.model, program.instruction(self.net).kind()) {
            (Model::DeadPart(_), None) | (Model::Zero | Model::Bit(..), _) => 0,
            (Model::Gain(Number::Integer(-1)), Some(UnitKind::Adder)) => 0,
            (Model::Twiddle(_), _) => 1,
            _ => 2,
        }
    }
}
