//! The formats that hold machine words: NumPy arrays and WAV files.

pub(super) mod npy;
mod npy_header;
pub(super) mod npy_writer;
pub(super) mod wav;
mod words;
