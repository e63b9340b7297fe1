//! The SIMD path: any program, compiled to a tape of operations on packs of values.
//!
//! ```text
//! program ─▶ pack ─▶ fuse ─▶ schedule ─▶ allocate slots ─▶ tape ─▶ kernel
//! ```
//!
//! | Word | Meaning |
//! | --- | --- |
//! | pack | The values that one SIMD instruction works on, one in each *lane* |
//! | node | One or more instructions, fused so that the values between them stay in registers |
//! | slot | The place of a pack in the working memory |
//! | op | A node with its slots |
//! | setting | What one cell of an op is set to: its factors, and in fixed point its words |
//! | tape | All the ops, in the order to run them |
//! | head, tail | The first and last ops of a regular network, which can read and write the vectors themselves |
//! | ALU | The adders and multipliers of one arithmetic, for whole packs |
//!
//! Nothing here knows a transform. Every unit does the very operations that the interpreter does,
//! with no fused multiply-add, so the bits are the same. Whatever is rare is left to the
//! interpreter: a broken unit's op, a vector that overflows, a bad input.

mod alu;
mod ends;
mod executable;
mod fuse;
mod kernel;
mod pack;
mod patch;
mod ports;
mod regular;
mod schedule;
mod settings;
mod slots;
mod tape;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) use executable::Executable;

use crate::arith::{Datapath, Sample};
use crate::program::Program;

/// Compiling costs about as much as interpreting this many vectors.
const BREAK_EVEN: usize = 12;

/// Compiles a program once enough vectors have been asked for to pay for it.
#[derive(Default)]
pub(super) struct Compiler<V> {
    executable: OnceLock<Option<Box<dyn Executable<V>>>>,
    vectors: AtomicUsize,
}

impl<V: Sample> Compiler<V> {
    /// `None` if these vectors are for the interpreter.
    pub(super) fn executable(
        &self,
        vectors: usize,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Option<&dyn Executable<V>> {
        if self.executable.get().is_none()
            && self.vectors.fetch_add(vectors, Ordering::Relaxed) + vectors < BREAK_EVEN
        {
            return None;
        }
        self.executable.get_or_init(|| executable::compile(program, datapath)).as_deref()
    }
}

impl<V> Compiler<V> {
    pub(super) fn has_compiled(&self) -> bool {
        self.executable.get().is_some_and(Option::is_some)
    }
}

#[cfg(test)]
mod tests;
