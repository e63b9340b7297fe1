//! Cutting a stream of samples into whole vectors.

use std::io::Read;

use super::element::Element;
use super::error::{Error, Result, advise, count, refuse};
use super::input::Stream;
use super::message::Spelling;
use super::open;
use super::options::Options;
use super::source::{Notes, Source, check_room, make_room};
use crate::limits;
use crate::number::Number;

/// Samples taken from an array at a time: few enough to be checked while they are still in the
/// cache, and for a header that lies about its length to cost no memory.
const BLOCK: usize = 1 << 14;

/// Reads vectors, a batch at a time.
pub struct Reader<T: Element> {
    source: Box<dyn Source>,
    /// What the source last gave, of which `used` samples have been handed on.
    piece: Vec<T>,
    used: usize,
    name: String,
    len: usize,
    pad: bool,
    any_length: bool,
    samples_read: u64,
    ended: bool,
    notes: Vec<String>,
    spelling: Spelling,
}

impl<T: Element> Reader<T> {
    /// Opens a path, `-` for standard input, a list such as `1+2i,3j`, or one of the generators
    /// `impulse[:K]`, `ones`, `ramp`, `tone:K`, `random[:COUNT]` and `integers[:COUNT]`.
    pub fn open(source: &str, options: &Options) -> Result<Self> {
        Self::start(source, None, options)
    }

    /// Reads a stream, whose format is told by its first bytes or by the extension of `name`.
    pub fn from_read(
        read: impl Read + Send + 'static,
        name: &str,
        options: &Options,
    ) -> Result<Self> {
        Self::start(name, Some(Box::new(read)), options)
    }

    fn start(source: &str, stream: Option<Stream>, options: &Options) -> Result<Self> {
        let &Options { len, pad, any_length, spelling, .. } = options;
        if len == 0 {
            refuse!("a vector needs at least one sample");
        }
        check_room(len as u64)?;
        let options = Options { integers: T::INTEGER, ..options.clone() };
        let mut notes = Notes::default();
        let (name, opened) = match stream {
            Some(read) => (source.into(), open::stream(read, source, &options, &mut notes)),
            None => (open::name(source), open::argument(source, &options, &mut notes)),
        };
        let notes = named(&name, notes, spelling);
        let reader = Self {
            source: opened.map_err(|error| error.in_file(&name).finish(&notes, spelling))?,
            piece: Vec::new(),
            used: 0,
            name,
            len,
            pad,
            any_length,
            samples_read: 0,
            ended: false,
            notes,
            spelling,
        };
        // Where the length is known, a wrong one is refused before any work is done.
        if let Some(total) = reader.source.total() {
            reader.check_length(total).map_err(|error| reader.blame(error))?;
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
            return Err(self.blame(error));
        }
        Ok(out.len().div_ceil(self.len))
    }

    /// Reads all the remaining vectors, up to [`limits::SAMPLES`] samples.
    pub fn read_all(&mut self) -> Result<Vec<T>> {
        let left = self.source.total().unwrap_or(0).saturating_sub(self.samples_read);
        check_room(left).map_err(|error| self.blame(error))?;
        let (mut all, mut beyond) = (Vec::new(), Vec::new());
        self.read(&mut all, usize::MAX)?;
        self.read(&mut beyond, 1)?;
        if !beyond.is_empty() {
            check_room((all.len() + beyond.len()) as u64).map_err(|error| self.blame(error))?;
        }
        Ok(all)
    }

    /// How many vectors there are in all, where that is known before reading them.
    pub fn vectors_hint(&self) -> Option<u64> {
        self.source.total().map(|total| total.div_ceil(self.len as u64))
    }

    /// Samples a second, where the file gives a rate that could be true.
    pub fn rate(&self) -> Option<f64> {
        self.source.rate().filter(|rate| (1e-15..=1e15).contains(rate))
    }

    /// What a user must be told: lines and columns skipped, scaling, padding. The list is complete
    /// once the last vector is read. An [`Error`] carries the list too.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn fill(&mut self, out: &mut Vec<T>, want: usize) -> Result<()> {
        let mut notes = Notes::default();
        let taken = self.take(out, want, &mut notes);
        self.notes.extend(named(&self.name, notes, self.spelling));
        taken?;
        self.samples_read = self.samples_read.saturating_add(out.len() as u64);
        if out.len() < want {
            self.ended = true;
            self.check_length(self.samples_read)?;
            let whole = out.len().next_multiple_of(self.len);
            if whole > out.len() && self.pad {
                let zeros = count(whole - out.len(), "zero");
                self.notes.push(format!("{}: padded the last vector with {zeros}", self.name));
                out.resize(whole, T::default());
            }
        }
        Ok(())
    }

    /// Replaces the contents of `out` by the next `want` samples, or by fewer at the end.
    fn take(&mut self, out: &mut Vec<T>, want: usize, notes: &mut Notes) -> Result<()> {
        if !T::INTEGER && self.used == self.piece.len() && self.take_blocks(out, want)? {
            return Ok(());
        }
        out.clear();
        let mut numbers: Vec<Number> = Vec::new();
        while out.len() < want {
            if self.used == self.piece.len() {
                numbers.clear();
                if !self.source.next(&mut numbers, notes)? {
                    break;
                }
                self.piece.clear();
                self.used = 0;
                make_room(&mut self.piece, numbers.len())?;
                for &number in &numbers {
                    self.piece.push(T::from_number(number)?);
                }
            }
            let taken = (want - out.len()).min(self.piece.len() - self.used);
            make_room(out, out.len() + taken)?;
            out.extend_from_slice(&self.piece[self.used..][..taken]);
            self.used += taken;
        }
        Ok(())
    }

    /// Does the same for complex samples that can be read straight into `out`. Says if they can.
    fn take_blocks(&mut self, out: &mut Vec<T>, want: usize) -> Result<bool> {
        let mut filled = 0;
        while filled < want {
            // What `out` already holds is overwritten, which saves zeroing it.
            let end = want.min(filled + BLOCK);
            make_room(out, end)?;
            out.resize(out.len().max(end), T::default());
            match self.source.next_block(bytemuck::cast_slice_mut(&mut out[filled..end]))? {
                Some(count) => filled += count,
                None => return Ok(false),
            }
            if filled < end {
                break;
            }
        }
        out.truncate(filled);
        Ok(true)
    }

    fn blame(&self, error: Error) -> Error {
        error.in_file(&self.name).finish(&self.notes, self.spelling)
    }

    fn check_length(&self, total: u64) -> Result<()> {
        let (len, found) = (self.len as u64, count(total, "sample"));
        match total % len {
            _ if total == 0 => refuse!("there are no samples in it"),
            0 => Ok(()),
            _ if self.pad || (self.any_length && total > len) => Ok(()),
            _ if total < len => {
                advise!("{}, but the circuit takes {}; `pad` adds zeros", found, len)
            }
            over => advise!(
                "{}, but the circuit takes {} at a time, which leaves {} over; \
                 `pad` fills the last vector with zeros",
                found,
                len,
                over
            ),
        }
    }
}

fn named(name: &str, notes: Notes, spelling: Spelling) -> Vec<String> {
    notes.0.iter().map(|note| format!("{name}: {}", note.spell(spelling))).collect()
}
