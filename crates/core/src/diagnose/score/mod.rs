//! Hypotheses, what each costs in bits, and the one ranking that simulates and orders them.

mod convention;
mod hypothesis;
mod impairment;
mod prices;
mod ranking;
mod relation;
mod unit_fault;

pub use convention::{Convention, OrderName, Parts};
pub(crate) use convention::{inverse, orders_may_be_a_bug, rearranged};
pub(crate) use hypothesis::{Hypothesis, SharedCause};
pub use impairment::{Impairment, PortLoss};
pub(crate) use prices::{
    MARGIN_BITS, NEGLIGIBLE_BITS, NOT_DEAD_BITS, convention_bits, model_bits, number_bits,
    precision_bits, unit_bits,
};
pub(crate) use ranking::{Ranking, Scored};
pub(crate) use relation::{Comparer, PROBES_TO_FIND_A_MODEL, Relation};
pub(crate) use unit_fault::UnitFault;

#[cfg(test)]
mod tests;
