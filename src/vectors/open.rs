//! Telling what a source is: a generator, a list or a file, and a file of which format.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use super::binary::{npy, wav};
use super::element::Element;
use super::error::{Result, quote, refuse};
use super::format::extension;
use super::options::Options;
use super::source::{Notes, Samples};
use super::{generate, text};
use crate::number::parse_complex;

/// Files that people may try, by their first bytes.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive, such as .xlsx, .ods or .npz"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook"),
    (b"\x1f\x8b", "compressed with gzip"),
    (b"MATLAB 5.0 MAT", "a MAT-file"),
    (b"MATLAB 7.3 MAT", "a MAT-file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"fLaC", "a FLAC file"),
];

/// What messages call a source.
pub(super) fn name(source: &str) -> String {
    match source {
        "-" => "standard input".into(),
        _ if is_list(source) || source.is_empty() => quote(source),
        _ => source.into(),
    }
}

/// Opens a source as it is given on the command line.
pub(super) fn argument<T: Element>(
    source: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    if source == "-" {
        return stream(Box::new(io::stdin()), source, None, options, notes);
    }
    if let Some(samples) = generate::open(source, options)? {
        return Ok(samples);
    }
    if is_list(source) {
        return text::open(Box::new(Cursor::new(source.to_owned())), options, notes);
    }
    let file = match File::open(source) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => match generate::nearest(source) {
            Some(name) => refuse!("no such file or generator; did you mean '{name}'?"),
            None if source.contains(['.', '/', '\\']) => refuse!("no such file"),
            None => refuse!("no such file, nor a list such as 1,2+3i, nor {}", generate::USAGE),
        },
        file => file?,
    };
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        refuse!("this is a folder; name a file in it");
    }
    stream(Box::new(file), source, metadata.is_file().then_some(metadata.len()), options, notes)
}

/// Opens a stream of `size` bytes. Its first bytes count for more than its name.
pub(super) fn stream<T: Element>(
    mut read: Box<dyn Read + Send>,
    name: &str,
    size: Option<u64>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Samples<T>> {
    let mut magic = Vec::new();
    read.by_ref().take(16).read_to_end(&mut magic)?;
    if let Some((_, kind)) = FOREIGN.iter().find(|(start, _)| magic.starts_with(start)) {
        refuse!("this is {kind}; save the samples as .csv, .npy or .wav");
    }
    let read = Box::new(Cursor::new(magic.clone()).chain(read));
    match extension(Path::new(name)).as_str() {
        _ if magic.starts_with(npy::MAGIC) => npy::open(read, size, options, notes),
        _ if magic.starts_with(b"RIFF") => wav::open(read, size, options, notes),
        kind @ ("npy" | "wav") => refuse!("it does not begin as a .{kind} file does"),
        "hex" | "mem" => text::readmemh::open(read, options),
        _ => text::open(read, options, notes),
    }
}

/// Whether the text was meant as a list of numbers, though it may have a typo in it.
fn is_list(source: &str) -> bool {
    let (text, path) = (source.trim(), Path::new(source));
    let suffix = extension(path);
    let named = suffix.len() > 1 && suffix.chars().all(char::is_alphabetic);
    let separated = text.contains([',', ';', '[', '(']);
    let nested = text.contains(['/', '\\']) && !separated;
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || "+-−.{".contains(c))
        || text.split_whitespace().next().is_some_and(|word| parse_complex(word).is_ok());
    (separated || numeric) && !named && !nested && !path.exists()
}
