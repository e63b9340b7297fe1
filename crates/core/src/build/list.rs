//! Lists of numbers in a spec: `0/1/2.5/1+2i`, or `@FILE` for any file of [vectors](crate::vectors).

use std::fmt;
use std::io::{Cursor, Read};

use num_complex::Complex64;

use crate::limits;
use crate::number::Number;
use crate::vectors::{Element, Options, Reader};

#[derive(Debug, Clone, PartialEq)]
pub(super) struct List {
    pub(super) numbers: Vec<Number>,
    file: Option<String>,
    /// What the reader of the file skipped or assumed.
    pub(super) notes: Vec<String>,
}

impl List {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        if let Some(path) = text.strip_prefix('@') {
            let (numbers, notes) = read(path)?;
            let notes = notes.iter().map(|note| format!("{path}: {note}")).collect();
            return Ok(Self { numbers, file: Some(path.into()), notes });
        }
        let number = |text: &str| match text.trim() {
            "" => Err("a number is missing; write a list such as 0/1/2.5/1+2i, or @FILE".into()),
            text => text.parse::<Number>().map_err(|error| error.to_string()),
        };
        Ok(Self {
            numbers: text.split('/').map(number).collect::<Result<_, String>>()?,
            file: None,
            notes: Vec::new(),
        })
    }
}

fn read(path: &str) -> Result<(Vec<Number>, Vec<String>), String> {
    let (most, mut bytes) = (limits::LINE_BYTES as u64, Vec::new());
    let file =
        std::fs::File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes));
    if file.map_err(|error| format!("cannot read '{path}': {error}"))? as u64 > most {
        return Err(format!("'{path}' is past the limit of {most} bytes"));
    }
    let (numbers, notes) = samples::<Complex64>(path, &bytes)?;
    let numbers: Vec<Number> = numbers.into_iter().map(Number::from).collect();
    // Whole numbers past 2^53 have lost digits, which matter modulo M.
    let is_long = |number: &Number| matches!(number, Number::Complex(z) if z.im == 0.0 && z.re.fract() == 0.0);
    match numbers.iter().any(is_long).then(|| samples::<i128>(path, &bytes)) {
        Some(Ok((whole, notes))) if whole.len() == numbers.len() => {
            Ok((whole.into_iter().map(Number::Integer).collect(), notes))
        }
        _ => Ok((numbers, notes)),
    }
}

fn samples<T: Element>(path: &str, bytes: &[u8]) -> Result<(Vec<T>, Vec<String>), String> {
    let reader =
        Reader::from_read(Cursor::new(bytes.to_vec()), path, &Options::new(1).any_length());
    reader
        .and_then(|mut reader| Ok((reader.read_all()?, reader.notes().to_vec())))
        .map_err(|error| error.to_string())
}

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(path) => write!(f, "@{path}"),
            None => f.write_str(
                &self.numbers.iter().map(Number::to_string).collect::<Vec<String>>().join("/"),
            ),
        }
    }
}
