//! What `.npz` and `.mat` files share: they are held whole, and have several variables to pick from.

use std::io::{Cursor, Read};
use std::ops::{Deref, Range};
use std::sync::Arc;

use super::array::Array;
use super::machine::Word;
use crate::limits;
use crate::vectors::columns::{Role, role};
use crate::vectors::error::{Result, advise, quote, refuse};
use crate::vectors::input::Stream;
use crate::vectors::message::message;
use crate::vectors::names::{find_all, list, list_of};
use crate::vectors::options::Options;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::{Notes, make_room};

/// What people call the number of samples a second.
const RATES: [&str; 6] = ["fs", "sr", "rate", "samplerate", "sample_rate", "samp_rate"];

/// A stretch of a file that is held in memory.
#[derive(Clone)]
pub(super) struct Bytes {
    all: Arc<Vec<u8>>,
    span: Range<usize>,
}

impl Bytes {
    /// So many bytes from `start` on.
    pub fn part(&self, start: u64, len: u64) -> Result<Self> {
        if start.saturating_add(len) > self.len() as u64 {
            refuse!("the file is cut short; save it again");
        }
        let start = self.span.start + start as usize;
        Ok(Self { all: self.all.clone(), span: start..start + len as usize })
    }

    pub fn stream(self) -> Stream {
        Box::new(Cursor::new(self))
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.all[self.span.clone()]
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

/// Reads a stream to its end. Memory is asked for as the bytes come, whatever a header claims.
pub(super) fn load(mut read: impl Read) -> Result<Bytes> {
    const STEP: usize = 1 << 16;
    let mut all = Vec::new();
    loop {
        check_size(all.len() as u64)?;
        let end = all.len() + STEP;
        make_room(&mut all, end)?;
        if read.by_ref().take(STEP as u64).read_to_end(&mut all)? < STEP {
            return Ok(Bytes { span: 0..all.len(), all: Arc::new(all) });
        }
    }
}

pub(super) fn check_size(bytes: u64) -> Result<()> {
    if bytes > limits::ARCHIVE_BYTES {
        refuse!("it takes more than {} bytes; save it as .npy, in C order", limits::ARCHIVE_BYTES);
    }
    Ok(())
}

/// Unpacks a variable: one array, or its real and its imaginary parts.
pub(super) type Unpack = Box<dyn Fn(&Options, &mut Notes) -> Result<Vec<Array>>>;

pub(super) struct Variable {
    pub name: String,
    /// How many numbers it has: none, if it is no array of numbers.
    pub len: u64,
    pub unpack: Unpack,
}

pub(super) fn sheet(all: &[Variable], options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let names: Vec<String> = all.iter().map(|variable| variable.name.clone()).collect();
    let with = |least| (0..all.len()).filter(|&at| all[at].len >= least).collect::<Vec<_>>();
    let arrays = Some(with(2)).filter(|arrays| !arrays.is_empty()).unwrap_or_else(|| with(1));
    let role = |name: &str| match name {
        "I" | "i" => Role::Real,
        "Q" | "q" => Role::Imaginary,
        _ => role(name),
    };
    let roles: Vec<Role> = arrays.iter().map(|&at| role(&names[at])).collect();
    let is_number = |wanted: &String| wanted.starts_with(|c: char| c.is_ascii_digit());

    // A name picks an array. With only one array, a number picks a column of it.
    let mut options = options.clone();
    let wanted = options.column.take_if(|wanted| arrays.len() != 1 || !is_number(wanted));
    let chosen = match (&wanted, &roles[..]) {
        _ if all.is_empty() => refuse!("there are no arrays in it"),
        (Some(wanted), _) => find_all(wanted, &message!("`column`"), all.len(), &names)?,
        (None, []) => vec![0],
        (None, [_] | [Role::Real, Role::Imaginary]) => arrays,
        (None, [Role::Imaginary, Role::Real]) => vec![arrays[1], arrays[0]],
        (None, _) => advise!(
            "the arrays are {}; pick one with `column=NAME`, or a real and an imaginary part with \
             `column=NAME,NAME`",
            list(&names)
        ),
    };
    if wanted.is_none() && all.len() > 1 {
        notes.push(message!("read {}; `column` picks any other array", list_of(&names, &chosen)));
    }

    let mut parts = Vec::new();
    for &at in &chosen {
        parts.extend((all[at].unpack)(&options, notes)?);
    }
    let (is_part, mut parts) = (parts.len() == 2, parts.into_iter());
    let (Some(re), im, None) = (parts.next(), parts.next(), parts.next()) else {
        refuse!("{} is more than a real and an imaginary part", quote(&wanted.unwrap_or_default()));
    };
    let imaginary = im.map(|im| im.sheet(true, &options, &mut Notes::default())).transpose()?;
    let rate = all.iter().find_map(|variable| rate(variable, &options));
    Ok(Sheet { imaginary: imaginary.map(Box::new), rate, ..re.sheet(is_part, &options, notes)? })
}

fn rate(variable: &Variable, options: &Options) -> Option<f64> {
    if variable.len != 1 || !RATES.contains(&variable.name.to_lowercase().as_str()) {
        return None;
    }
    let mut array = (variable.unpack)(options, &mut Notes::default()).ok()?.into_iter().next()?;
    let mut bytes = vec![0; array.word.bytes() as usize];
    array.read.read_exact(&mut bytes).ok()?;
    Some(array.word.decode(&bytes).to_complex().re)
}

/// The parts of a MATLAB matrix. Its `fft` takes a vector from each column, and so do we wherever
/// the rows cannot be vectors or `re, im`.
pub(super) fn matlab_arrays(
    parts: Vec<(Word, Bytes)>,
    shape: &[u64],
    options: &Options,
    notes: &mut Notes,
) -> Vec<Array> {
    let (mut shape, mut is_column_major, len) = (shape.to_vec(), true, options.len as u64);
    if let [rows, width @ (2..)] = shape[..]
        && rows == len
        && len > 1
        && options.column.is_none()
        && options.layout.is_none()
    {
        let may_pair = width == 2 && parts.len() == 1 && !options.integers;
        if width == len {
            notes.push("read each row as a vector; if each column is one, save x.'");
        } else if !may_pair && options.last_axis != Some(width as usize) {
            notes.push("read each column as a vector");
            (shape, is_column_major) = (vec![width, rows], false);
        }
    }
    let array = |(word, bytes): (Word, Bytes)| Array {
        read: bytes.stream(),
        word,
        shape: shape.clone(),
        is_column_major,
    };
    parts.into_iter().map(array).collect()
}
