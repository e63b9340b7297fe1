//! Cutting a stream of samples into whole vectors.

use std::io::Read;

use super::element::Element;
use super::error::{Result, count, refuse};
use super::open;
use super::options::Options;
use super::source::{Notes, Samples, check_room};
use crate::limits;

/// Reads vectors, a batch at a time.
pub struct Reader<T: Element> {
    source: Samples<T>,
    name: String,
    len: usize,
    pad: bool,
    samples_read: u64,
    ended: bool,
    notes: Notes,
}

impl<T: Element> Reader<T> {
    /// Opens a path, `-` for standard input, a list such as `1+2i,3j`, or one of the generators
    /// `impulse[:K]`, `ones`, `ramp`, `tone:K` and `random[:COUNT]`.
    pub fn open(source: &str, options: &Options) -> Result<Self> {
        Self::start(&open::name(source), options, |notes| open::argument(source, options, notes))
    }

    /// Reads a stream, whose format is told by its first bytes or by the extension of `name`.
    pub fn from_read(
        read: impl Read + Send + 'static,
        name: &str,
        options: &Options,
    ) -> Result<Self> {
        Self::start(name, options, |notes| open::stream(Box::new(read), name, None, options, notes))
    }

    fn start(
        name: &str,
        options: &Options,
        open: impl FnOnce(&mut Notes) -> Result<Samples<T>>,
    ) -> Result<Self> {
        let &Options { len, pad, .. } = options;
        if len == 0 {
            refuse!("a vector needs at least one sample");
        }
        check_room(len as u64)?;
        let mut notes = Notes::new();
        let source = open(&mut notes).map_err(|error| error.in_file(name))?;
        let notes = notes.iter().map(|note| format!("{name}: {note}")).collect();
        let name = name.to_owned();
        let reader = Self { source, name, len, pad, samples_read: 0, ended: false, notes };
        // Where the length is known, a wrong one is refused before any work is done.
        if let Some(total) = reader.source.total() {
            reader.check_length(total).map_err(|error| error.in_file(&reader.name))?;
        }
        Ok(reader)
    }

    /// Replaces the contents of `out` by up to `max_vectors` vectors, one after another, and
    /// returns how many: 0 at the end. A source with no samples at all is an error.
    pub fn read(&mut self, out: &mut Vec<T>, max_vectors: usize) -> Result<usize> {
        if self.ended || max_vectors == 0 {
            out.clear();
            return Ok(0);
        }
        let vectors = max_vectors.min(limits::SAMPLES as usize / self.len);
        if let Err(error) = self.fill(out, vectors * self.len) {
            self.ended = true;
            out.clear();
            return Err(error.in_file(&self.name));
        }
        Ok(out.len() / self.len)
    }

    /// Reads all the remaining vectors, up to [`limits::SAMPLES`] samples.
    pub fn read_all(&mut self) -> Result<Vec<T>> {
        let left = self.source.total().unwrap_or(0).saturating_sub(self.samples_read);
        check_room(left).map_err(|error| error.in_file(&self.name))?;
        let (mut all, mut beyond) = (Vec::new(), Vec::new());
        self.read(&mut all, usize::MAX)?;
        self.read(&mut beyond, 1)?;
        check_room((all.len() + beyond.len()) as u64).map_err(|error| error.in_file(&self.name))?;
        Ok(all)
    }

    /// How many vectors there are in all, where that is known before reading them.
    pub fn vectors_hint(&self) -> Option<u64> {
        self.source.total().map(|total| total.div_ceil(self.len as u64))
    }

    /// What a user must be told: lines and columns skipped, scaling, padding. The list is complete
    /// once the last vector is read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn fill(&mut self, out: &mut Vec<T>, want: usize) -> Result<()> {
        self.source.fill(out, want)?;
        self.samples_read = self.samples_read.saturating_add(out.len() as u64);
        if out.len() < want {
            self.ended = true;
            self.check_length(self.samples_read)?;
            let whole = out.len().next_multiple_of(self.len);
            if whole > out.len() {
                let zeros = count(whole - out.len(), "zero");
                self.notes.push(format!("{}: padded the last vector with {zeros}", self.name));
                out.resize(whole, T::default());
            }
        }
        Ok(())
    }

    fn check_length(&self, total: u64) -> Result<()> {
        let (len, found) = (self.len as u64, count(total, "sample"));
        match total % len {
            _ if total == 0 => refuse!("there are no samples in it"),
            0 => Ok(()),
            _ if self.pad => Ok(()),
            _ if total < len => refuse!("{found}, but the circuit takes {len}; --pad adds zeros"),
            over => refuse!(
                "{found}, but the circuit takes {len} at a time, which leaves {over} over; \
                 --pad fills the last vector with zeros"
            ),
        }
    }
}
