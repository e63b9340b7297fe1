//! A stream of machine words of one type, as samples.

use std::io::Read;

use npyz::half::f16;
use num_complex::Complex64;

use crate::number::NumberError;
use crate::vectors::element::{Element, all_finite};
use crate::vectors::error::{Error, Result, refuse};
use crate::vectors::source::Source;

/// Samples read at a time: few enough to be checked while they are still in the cache, and for a
/// header that lies about its length to cost no memory.
const BLOCK: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
    Complex,
    /// Sound, scaled to ±1 unless samples are integers.
    Pcm,
}

/// The type of a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Word {
    kind: Kind,
    bytes: usize,
    big_endian: bool,
}

impl Word {
    /// The type that `Complex64` has in memory.
    const NATIVE: Self =
        Self { kind: Kind::Complex, bytes: 16, big_endian: cfg!(target_endian = "big") };

    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let known = match kind {
            Kind::Signed | Kind::Unsigned | Kind::Pcm => (1..=8).contains(&bytes),
            Kind::Float => matches!(bytes, 2 | 4 | 8),
            Kind::Complex => matches!(bytes, 8 | 16),
        };
        known.then_some(Self { kind, bytes, big_endian })
    }

    pub fn bytes(self) -> u64 {
        self.bytes as u64
    }

    pub fn is_complex(self) -> bool {
        self.kind == Kind::Complex
    }

    fn decode<T: Element>(self, bytes: &[u8]) -> std::result::Result<T, NumberError> {
        let unused = 64usize.saturating_sub(8 * bytes.len());
        let signed = || (self.bits(bytes) << unused) as i64 >> unused;
        match self.kind {
            Kind::Unsigned => Ok(T::from_integer(self.bits(bytes).into())),
            Kind::Signed => Ok(T::from_integer(signed().into())),
            Kind::Float => T::from_complex(self.float(bytes).into()),
            Kind::Complex => {
                let (re, im) = bytes.split_at(bytes.len() / 2);
                T::from_complex(Complex64::new(self.float(re), self.float(im)))
            }
            Kind::Pcm => {
                // 8-bit sound alone is unsigned, with silence at 128.
                let level = if let [byte] = bytes { i64::from(*byte) - 128 } else { signed() };
                if T::INTEGER {
                    return Ok(T::from_integer(level.into()));
                }
                T::from_complex((level as f64 / (1u64 << (63 - unused)) as f64).into())
            }
        }
    }

    fn bits(self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    }

    fn float(self, bytes: &[u8]) -> f64 {
        match bytes.len() {
            2 => f16::from_bits(self.bits(bytes) as u16).into(),
            4 => f32::from_bits(self.bits(bytes) as u32).into(),
            _ => f64::from_bits(self.bits(bytes)),
        }
    }
}

/// Where the words stop.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// After this many, and so does the file.
    Exactly(u64),
    /// After this many, whatever follows.
    After(u64),
    /// With the file, which holds whole frames of this many words.
    Open { frame: usize },
}

pub(super) struct Words {
    read: Box<dyn Read + Send>,
    word: Word,
    end: End,
    done: u64,
    bytes: Vec<u8>,
}

impl Words {
    pub fn new(read: Box<dyn Read + Send>, word: Word, end: End) -> Self {
        Self { read, word, end, done: 0, bytes: Vec::new() }
    }

    /// Reads as many samples as `block` holds, unless the end is open, and says how many.
    fn read_block<T: Element>(&mut self, block: &mut [T]) -> Result<usize> {
        let size = self.word.bytes;
        self.bytes.clear();
        if let End::Open { frame } = self.end {
            self.read.by_ref().take((block.len() * size) as u64).read_to_end(&mut self.bytes)?;
            let so_far = self.done * size as u64 + self.bytes.len() as u64;
            if self.bytes.len() < block.len() * size
                && !so_far.is_multiple_of((frame * size) as u64)
            {
                refuse!("the file ends in the middle of a sample");
            }
        } else if self.word == Word::NATIVE && !T::INTEGER {
            self.read.read_exact(bytemuck::cast_slice_mut(block))?;
            if all_finite(block) {
                return Ok(block.len());
            }
            // Decoding them one by one finds the culprit.
            self.bytes.extend_from_slice(bytemuck::cast_slice(block));
        } else {
            self.bytes.resize(block.len() * size, 0);
            self.read.read_exact(&mut self.bytes)?;
        }
        for ((sample, bytes), at) in block.iter_mut().zip(self.bytes.chunks(size)).zip(self.done..)
        {
            *sample = self
                .word
                .decode(bytes)
                .map_err(|error| Error::new(format!("at index {at}, {}", Error::from(error))))?;
        }
        Ok(self.bytes.len() / size)
    }
}

impl<T: Element> Source<T> for Words {
    fn fill(&mut self, out: &mut Vec<T>, want: usize) -> Result<()> {
        let left = Source::<T>::total(self).map_or(u64::MAX, |total| total - self.done);
        let want = left.min(want as u64) as usize;
        let mut filled = 0;
        while filled < want {
            // What `out` already holds is overwritten, which saves zeroing it.
            let end = want.min(filled + BLOCK);
            out.resize(out.len().max(end), T::default());
            let got = self.read_block(&mut out[filled..end])?;
            self.done += got as u64;
            filled += got;
            if filled < end {
                break;
            }
        }
        out.truncate(filled);
        if matches!(self.end, End::Exactly(n) if n == self.done) && self.read.read(&mut [0])? > 0 {
            refuse!("more data follows the array; save one array a file");
        }
        Ok(())
    }

    fn total(&self) -> Option<u64> {
        match self.end {
            End::Exactly(total) | End::After(total) => Some(total),
            End::Open { .. } => None,
        }
    }
}
