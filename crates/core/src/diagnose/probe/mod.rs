//! The inputs: choosing them, measuring which faults they would show, and finding their outputs in a
//! capture.

mod alignment;
mod bits;
mod choice;
mod coverage;
mod propagation;

pub(crate) use alignment::Aligner;
pub(crate) use bits::{BitCoverage, with_bit_probes};
pub(crate) use choice::{MAX_PROBES, ProbeChooser, further_probes, low_level_probe};
pub(crate) use coverage::{are_generic, are_regular, untested};
