//! Vectors in and out: lists, generators, text, JSON, `.npy`, WAV and `$readmemh` files.
//!
//! A [`Reader`] takes files as people save them. Where one could mean two things, it stops and
//! names the option that settles it; whatever it skips or adds is in [`Reader::notes`].
//!
//! ```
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

mod binary;
mod element;
mod error;
mod format;
mod generate;
mod grid;
mod hex;
mod open;
mod options;
mod reader;
mod source;
mod text;
mod writer;

pub use element::Element;
pub use error::Error;
pub use format::Format;
pub use hex::HexFormat;
pub use options::{Channel, Decimal, Layout, Options};
pub use reader::Reader;
pub use writer::Writer;
