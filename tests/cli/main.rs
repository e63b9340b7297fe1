//! The `fftc` command, as users and their scripts see it.
#![cfg(all(feature = "cli", unix))]

#[path = "../common/mod.rs"]
mod common;

mod campaign;
mod device;
mod docs;
mod errors;
mod files;
mod generated;
mod json;
mod reports;
mod shell;
