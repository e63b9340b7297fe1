//! The fast way to run a regular program: eight blocks of butterflies at a time, in SIMD lanes.
//!
//! Nothing here knows a transform. [`blocks`] looks through the program for stages of radix-2
//! butterflies that close up, three stages deep, into blocks of eight wires. [`plan`] lines those
//! blocks up in eights, so that their operands lie side by side in memory. [`kernel`] runs them, with
//! the very operations that the instructions name, in the same order; so the bits are the same.
//! A program with no such blocks, a vector that overflows, and a processor with less than AVX2 or
//! NEON take the plain way.

mod blocks;
mod grid;
mod kernel;
mod layout;
mod plan;
mod run;
mod settle;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) use plan::Plan;

use crate::arith::{Datapath, Sample};
use crate::program::Program;

/// Planning costs about as much as running this many vectors the plain way.
const BREAK_EVEN: usize = 12;

/// Makes the plan once enough vectors have been asked for to pay for it.
#[derive(Default)]
pub(super) struct Planner {
    plan: OnceLock<Option<Plan>>,
    vectors: AtomicUsize,
}

impl Planner {
    pub(super) fn plan<V: Sample>(
        &self,
        vectors: usize,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<&Plan> {
        if self.plan.get().is_none()
            && self.vectors.fetch_add(vectors, Ordering::Relaxed) + vectors < BREAK_EVEN
        {
            return None;
        }
        self.plan.get_or_init(|| Plan::new(program, datapath)).as_ref()
    }
}

#[cfg(test)]
mod tests;
