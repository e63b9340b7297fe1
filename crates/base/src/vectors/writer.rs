//! Writing vectors as they come, with every digit needed to read them back.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::marker::PhantomData;

use super::binary::npy_writer::Array;
use super::element::{Element, all_finite};
use super::format::Format;
use super::hex::HexFormat;
use crate::number::exact_real;

/// Writes vectors through a buffer of its own. The output is complete only after
/// [`finish`](Self::finish).
///
/// A sample that would not read back as it is, such as NaN, is refused with
/// [`io::ErrorKind::InvalidData`].
pub struct Writer<T: Element, W: Write> {
    out: BufWriter<W>,
    body: Body<W>,
    len: usize,
    vectors: u64,
    element: PhantomData<T>,
}

enum Body<W> {
    Csv,
    Json,
    Hex(HexFormat),
    /// Holding `W::seek` lets the other formats do without `W: Seek`.
    Npy {
        array: Array,
        start: u64,
        seek: fn(&mut W, SeekFrom) -> io::Result<u64>,
    },
}

impl<T: Element, W: Write> Writer<T, W> {
    /// Starts vectors of `len` samples in any format but [`Format::Npy`], which needs
    /// [`seekable`](Self::seekable). Only [`Format::Hex`] looks at `hex`.
    pub fn new(out: W, format: Format, len: usize, hex: Option<HexFormat>) -> io::Result<Self> {
        match format {
            Format::Csv if T::INTEGER => Self::start(out, Body::Csv, len, b"value\n"),
            Format::Csv => Self::start(out, Body::Csv, len, b"re,im\n"),
            Format::Json => Self::start(out, Body::Json, len, b"["),
            Format::Hex => {
                Self::start(out, Body::Hex(HexFormat::required(hex).map_err(misuse)?), len, b"")
            }
            Format::Npy => Err(misuse(".npy can only be written to a file")),
        }
    }

    /// Starts vectors of `len` samples in any format.
    pub fn seekable(
        mut out: W,
        format: Format,
        len: usize,
        hex: Option<HexFormat>,
    ) -> io::Result<Self>
    where
        W: Seek,
    {
        if format != Format::Npy {
            return Self::new(out, format, len, hex);
        }
        let (array, start) = (Array::default(), out.stream_position()?);
        let header = array.header::<T>(0, len);
        Self::start(out, Body::Npy { array, start, seek: W::seek }, len, &header)
    }

    fn start(out: W, body: Body<W>, len: usize, header: &[u8]) -> io::Result<Self> {
        if len == 0 {
            return Err(misuse("a vector needs at least one sample"));
        }
        let mut out = BufWriter::with_capacity(1 << 16, out);
        out.write_all(header)?;
        Ok(Self { out, body, len, vectors: 0, element: PhantomData })
    }

    /// Writes whole vectors, one after another.
    pub fn write(&mut self, samples: &[T]) -> io::Result<()> {
        if !samples.len().is_multiple_of(self.len) {
            return Err(misuse(format!(
                "{} samples are no vectors of {}",
                samples.len(),
                self.len
            )));
        }
        if !all_finite(samples) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "a sample is not finite"));
        }
        let out = &mut self.out;
        match &mut self.body {
            Body::Npy { array, .. } => array.write(out, samples)?,
            Body::Hex(format) => samples.iter().try_for_each(|&s| format.write_row(out, s))?,
            Body::Csv => samples.iter().try_for_each(|&s| writeln!(out, "{}", digits(s)))?,
            Body::Json => {
                let (open, close) = if T::INTEGER { ("", "") } else { ("[", "]") };
                for (vector, number) in samples.chunks(self.len).zip(self.vectors..) {
                    out.write_all(if number == 0 { b"[" } else { b",[" })?;
                    for (j, &sample) in vector.iter().enumerate() {
                        out.write_all(if j == 0 { b"" } else { b"," })?;
                        write!(out, "{open}{}{close}", digits(sample))?;
                    }
                    out.write_all(b"]")?;
                }
            }
        }
        self.vectors += (samples.len() / self.len) as u64;
        Ok(())
    }

    /// Completes and flushes the output, and hands it back. JSON ends with its bracket and no
    /// line break, so that it can be part of a larger value.
    pub fn finish(self) -> io::Result<W> {
        let mut out = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        match self.body {
            Body::Csv | Body::Hex(_) => {}
            Body::Json => out.write_all(b"]")?,
            Body::Npy { array, start, seek } => {
                let end = seek(&mut out, SeekFrom::Current(0))?;
                seek(&mut out, SeekFrom::Start(start))?;
                out.write_all(&array.header::<T>(self.vectors, self.len))?;
                seek(&mut out, SeekFrom::Start(end))?;
            }
        }
        out.flush()?;
        Ok(out)
    }
}

/// An integer, or `re,im`.
fn digits<T: Element>(sample: T) -> String {
    match (sample.to_integer(), sample.to_complex()) {
        (Some(value), _) => value.to_string(),
        (None, z) => exact_real(z.re) + "," + &exact_real(z.im),
    }
}

fn misuse(message: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message.to_string())
}
