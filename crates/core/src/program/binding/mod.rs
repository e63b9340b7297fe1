//! A binding gives each net a piece of hardware, and a tick on which that works on it.
//!
//! There are two architectures: [`Streaming`] and [`InPlace`]. Faults, diagnosis and the timetable
//! see either as [`Hardware`]. This is only the data; `fold` derives it from the graph.

mod checker;
mod hardware;
pub(crate) mod in_place;
mod part;
mod step;
mod streaming;
mod table;

pub(crate) use checker::{Checker, WeightedSum};
pub(crate) use hardware::{Hardware, Use};
pub(crate) use in_place::InPlace;
pub use part::Part;
pub(crate) use part::PartKind;
pub(crate) use step::{Addressing, LaneFormat, Rotator, Step, Work, lane_pairs};
pub(crate) use streaming::Streaming;
pub(crate) use table::Table;

#[derive(Debug, Clone)]
pub(crate) enum Binding {
    Streaming(Streaming),
    InPlace(Box<InPlace>),
}

impl std::ops::Deref for Binding {
    type Target = dyn Hardware;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Streaming(core) => core,
            Self::InPlace(core) => &**core,
        }
    }
}
