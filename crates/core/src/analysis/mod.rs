//! Work, depth, the critical path, and the time and communication on p processors: all counted
//! from the graph.

mod checks;
mod choice;
mod communication;
mod out_of_place;
mod schedule;
mod stats;

pub use checks::Checks;
pub use choice::ChoiceError;
pub use communication::{Communication, Layout};
pub(crate) use out_of_place::out_of_place_stages;
pub use schedule::{Schedule, Tasks};
pub use stats::{Stats, critical_path};
