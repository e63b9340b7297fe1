//! The formats that hold machine words: arrays, archives of arrays, sound and raw I/Q.

mod archive;
mod array;
pub(super) mod iq;
mod machine;
pub(super) mod mat;
mod mat4;
pub(super) mod npy;
mod npy_header;
pub(super) mod npy_writer;
pub(super) mod npz;
pub(super) mod sigmf;
pub(super) mod wav;
