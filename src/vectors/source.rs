//! A stream of samples, which is what every format is turned into.

use super::element::Element;
use super::error::{Result, refuse};
use crate::limits;

/// Samples in order, with no notion of where one vector ends.
pub(super) trait Source<T>: Send {
    /// Replaces the contents of `out` by the next `want` samples, or by fewer at the end.
    fn fill(&mut self, out: &mut Vec<T>, want: usize) -> Result<()>;

    /// How many samples there are in all, where the format says so.
    fn total(&self) -> Option<u64>;
}

pub(super) type Samples<T> = Box<dyn Source<T>>;

/// What a user must be told about how a file was read.
pub(super) type Notes = Vec<String>;

/// A stream made by calling `more`, which appends a few samples or returns false at the end.
pub(super) fn streamed<T: Element>(
    total: Option<u64>,
    more: impl FnMut(&mut Vec<T>) -> Result<bool> + Send + 'static,
) -> Samples<T> {
    Box::new(Streamed { more, piece: Vec::new(), used: 0, total })
}

/// A stream of samples that are already in memory.
pub(super) fn loaded<T: Element>(piece: Vec<T>) -> Samples<T> {
    let total = Some(piece.len() as u64);
    Box::new(Streamed { more: |_: &mut Vec<T>| Ok(false), piece, used: 0, total })
}

/// Refuses to hold more samples in memory than the limit.
pub(super) fn check_room(samples: u64) -> Result<()> {
    if samples > limits::SAMPLES {
        refuse!("more than {} samples cannot be held in memory at once", limits::SAMPLES);
    }
    Ok(())
}

struct Streamed<T, F> {
    more: F,
    piece: Vec<T>,
    used: usize,
    total: Option<u64>,
}

impl<T: Element, F: FnMut(&mut Vec<T>) -> Result<bool> + Send> Source<T> for Streamed<T, F> {
    fn fill(&mut self, out: &mut Vec<T>, want: usize) -> Result<()> {
        out.clear();
        while out.len() < want {
            if self.used == self.piece.len() {
                self.piece.clear();
                self.used = 0;
                if !(self.more)(&mut self.piece)? {
                    break;
                }
            }
            let taken = (want - out.len()).min(self.piece.len() - self.used);
            out.extend_from_slice(&self.piece[self.used..][..taken]);
            self.used += taken;
        }
        Ok(())
    }

    fn total(&self) -> Option<u64> {
        self.total
    }
}
