//! Netlists: a circuit as text, one node a line, or as JSON. Both read back.
//!
//! ```
//! # use fft_circuit_core as fft_circuit;
//! use fft_circuit::netlist;
//!
//! let text = netlist::to_text(&fft_circuit::build("fft:2")?);
//! assert!(text.contains("s1.add0 s1.add1 = butterfly a0 a1 twiddle=w2^0"));
//!
//! let edited = netlist::parse(text.replace("w2^0", "w2^1"))?;
//! assert_eq!(edited.inputs(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod error;
mod free_names;
mod json;
mod operation;
mod statement;
mod text;
mod wire_name;
mod write;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub use error::NetlistError;
pub use write::{to_json, to_text};

use crate::circuit::Circuit;

/// Reads a netlist in either format, in UTF-8, UTF-16 or Windows-1252, with any line ends.
pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Circuit, NetlistError> {
    let mut source = decode(bytes.as_ref());
    if source.contains('\r') {
        source = source.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Editors of the DOS line end a file with Ctrl-Z.
    let source = source.trim_end_matches('\u{1a}');
    let read = if source.trim_start().starts_with(['{', '[']) { json::read } else { text::read };
    let assemble = |document| assemble::circuit(document, &statement::Lines::new(source));
    read(source).and_then(assemble).map_err(|mistake| mistake.locate(source))
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // A netlist starts with ASCII, so even with no byte-order mark a zero byte gives UTF-16 away.
    let guess: &'static Encoding = match bytes {
        [0, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    guess.decode(bytes).0
}
