//! What a fault is, its text form, and the faults that a circuit can have.
//!
//! A [`Fault`] is in one unit. A [`Cause`] is one mistake that gives many units a fault, as a wrong
//! entry of the twiddle table does.

mod cause;
mod class;
mod expand;
mod formula;
mod group;
mod injection;
mod mistake;
mod model;
mod part;
mod pattern;
mod sentence;
mod target;
mod upset;

pub use cause::Cause;
pub use class::Class;
pub(crate) use expand::Placed;
pub use formula::Formula;
pub(crate) use group::Table;
pub use group::{Group, Role};
pub(crate) use injection::{
    Injection, crossed_nets, multiplies_by_one, no_such_unit, twiddle_of, words_of,
};
pub use mistake::{Mistake, Product};
pub use model::{Bit, BitWord, Fault, FaultError, Model};
pub use part::StoredBit;
pub use target::LeftOut;
pub(crate) use target::Target;
pub use upset::Upset;
pub(crate) use upset::{StorageBit, Strike, fire_inside, storage_of};

pub use crate::program::binding::Part;
