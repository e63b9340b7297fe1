//! The part of `fft-circuit` that knows nothing of circuits: limits, numbers as text, and files of
//! vectors. Depend on `fft-circuit`, which keeps its interface from release to release.

pub mod cancel;
pub mod limits;
pub mod memory;
pub mod number;
pub mod vectors;

// These serve `fft-circuit-core`, and are no part of that interface.
pub mod floats;
pub mod random;
pub mod sorting;
pub mod suggest;
