//! Vectors in and out: lists, generators, tables, arrays, sound, and what hardware tools capture.
//!
//! A [`Reader`] takes files as people save them. Where one could mean two things, it stops and
//! names the option that settles it; whatever it skips or adds is in [`Reader::notes`].
//!
//! ```
//! # mod fft_circuit { pub use {fft_circuit_base::*, num_complex::Complex64}; }
//! use fft_circuit::Complex64;
//! use fft_circuit::vectors::{Format, Options, Reader, Writer};
//!
//! let samples: Vec<Complex64> = Reader::open("1+2i, -3", &Options::new(2))?.read_all()?;
//!
//! let mut writer = Writer::new(Vec::new(), Format::Csv, 2, None)?;
//! writer.write(&samples)?;
//! assert_eq!(writer.finish()?, b"re,im\n1,2\n-3,0\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Inside, every file goes the same way:
//!
//! ```text
//! bytes ─▶ a format ─▶ sheet: rows of cells ─▶ samples ─▶ whole vectors
//! ```
//!
//! A format knows only its own syntax. Words, parts, valid flags and padding are `samples/`'s work.

// The formats, and the table that tells which one a source has.
mod binary;
mod captures;
mod generate;
mod input;
mod lines;
mod open;
mod text;
mod unsupported;

// What a format yields, and which of its columns hold the samples.
mod columns;
mod grid;
mod names;
mod sheet;

// From there to vectors.
mod hex;
mod radix;
mod reader;
mod samples;
mod source;

mod element;
mod error;
mod format;
mod message;
mod options;
mod writer;

pub use element::Element;
pub use error::Error;
pub use format::Format;
pub use hex::HexFormat;
pub use options::{Channel, Decimal, Layout, Options, Packing};
pub use radix::Radix;
pub use reader::Reader;
pub use writer::Writer;
