//! The `fftc` command.

fn main() {}
