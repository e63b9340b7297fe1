//! Work, depth, the critical path, and schedules on p processors: all counted from the graph.

mod schedule;
mod stats;

pub use schedule::Schedule;
pub use stats::{Stats, critical_path};
