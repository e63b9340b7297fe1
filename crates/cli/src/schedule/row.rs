//! The figures of one schedule. A list keeps these, and not every step of every schedule.

use fft_circuit::analysis::{Communication, Schedule, Tasks};

pub(super) struct Row {
    pub processors: usize,
    pub tasks: Tasks,
    pub work: usize,
    pub depth: usize,
    pub steps: usize,
    /// Brent's lower and upper bounds on the steps.
    pub bounds: [f64; 2],
    pub speedup: f64,
    pub efficiency: f64,
    pub layouts: Vec<Communication>,
}

impl Row {
    pub fn new(schedule: &Schedule, layouts: Vec<Communication>) -> Self {
        Self {
            processors: schedule.processors(),
            tasks: schedule.tasks(),
            work: schedule.work(),
            depth: schedule.depth(),
            steps: schedule.steps().len(),
            bounds: [schedule.lower_bound(), schedule.upper_bound()],
            speedup: schedule.speedup(),
            efficiency: schedule.efficiency(),
            layouts,
        }
    }
}

/// Such as "3 steps", or "1 step".
pub(super) fn counted(count: usize, plural: impl std::fmt::Display) -> String {
    let plural = plural.to_string();
    format!("{count} {}", if count == 1 { plural.trim_end_matches('s') } else { &plural })
}
