//! A stream of samples, which is what every file and generator is turned into.

use num_complex::Complex64;

use super::error::{Error, Result, refuse};
use super::message::Message;
use crate::number::Number;
use crate::{limits, memory};

/// A complex number and an exact integer both take this much.
const SAMPLE_BYTES: u64 = 16;

/// Samples in order, with no notion of where one vector ends.
pub(super) trait Source: Send {
    /// Appends the next few samples, which may be none. Returns false at the end.
    fn next(&mut self, out: &mut Vec<Number>, notes: &mut Notes) -> Result<bool>;

    /// As [`Rows::next_block`](super::sheet::Rows::next_block).
    fn next_block(&mut self, _block: &mut [Complex64]) -> Result<Option<usize>> {
        Ok(None)
    }

    /// How many samples there are in all, where the format says so.
    fn total(&self) -> Option<u64>;

    /// Samples a second, where the format says so.
    fn rate(&self) -> Option<f64> {
        None
    }
}

/// What a user must be told about how a file was read.
#[derive(Default)]
pub(super) struct Notes(pub Vec<Message>);

impl Notes {
    pub fn push(&mut self, note: impl Into<Message>) {
        self.0.push(note.into());
    }

    pub fn extend(&mut self, notes: impl IntoIterator<Item = impl Into<Message>>) {
        self.0.extend(notes.into_iter().map(Into::into));
    }
}

/// Refuses to hold more samples than the limit, or than there is memory for.
pub(super) fn check_room(samples: u64) -> Result<()> {
    if samples > limits::SAMPLES {
        refuse!("more than {} samples cannot be held in memory at once", limits::SAMPLES);
    }
    check_memory(samples * SAMPLE_BYTES)
}

pub(super) fn check_memory(bytes: u64) -> Result<()> {
    memory::check(bytes).map_err(|error| Error::new(error.to_string()))
}

/// Lets a list grow to `len`, or fails if there is not the memory.
pub(super) fn make_room<T>(list: &mut Vec<T>, len: usize) -> Result<()> {
    if len > list.capacity() {
        let more = len.max(2 * list.capacity()) - list.len();
        check_memory((more * size_of::<T>()) as u64)?;
        list.reserve_exact(more);
    }
    Ok(())
}

/// Appends to a text that is held whole, or fails if there is not the memory.
pub(super) fn append(text: &mut String, more: &str) -> Result<()> {
    if text.len() + more.len() > text.capacity() {
        check_memory(text.capacity().max(more.len()) as u64)?;
    }
    text.push_str(more);
    Ok(())
}
