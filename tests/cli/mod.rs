//! The `fftc` command, as users and their scripts see it.

mod campaign;
mod captures;
mod charts;
mod debugging;
mod device;
mod docs;
mod errors;
mod files;
mod flags;
mod folded;
mod generated;
mod in_place;
mod interrupts;
mod json;
mod measuring;
mod memory;
mod output;
mod python;
mod released;
mod reports;
mod rounding;
mod several_results;
mod shell;
mod streaming;
mod trace;
mod verify;
