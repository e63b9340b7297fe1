//! A streaming core: the steps of its binding, one after another, each as registers and then logic.

mod banks;
mod lines;
mod module;
mod steps;

pub(super) use module::{AXIS_LATENCY, module, rows};
