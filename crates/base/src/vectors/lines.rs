//! Bytes to numbered lines, whatever the encoding and the line ends.

use std::collections::VecDeque;
use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result};
use super::message::{Message, message};
use super::source::check_memory;
use crate::limits;

const BLOCK: u64 = 1 << 16;
/// How far ahead the format and the layout of a file are judged.
pub(super) const TOP_LINES: usize = 1000;
pub(super) const TOP_BYTES: usize = 1 << 20;

#[derive(Debug, Clone)]
pub(super) struct Line {
    /// Counted from 1.
    pub number: u64,
    pub text: String,
}

impl Line {
    /// As much of the line as it takes to tell what kind it is, without the space around it.
    pub fn start(&self) -> &str {
        start_of(self.text.trim())
    }

    pub fn error(&self, message: impl Into<Message>) -> Error {
        Error::new(message).at_line(self.number)
    }
}

pub(super) struct Lines {
    read: Box<dyn Read + Send>,
    utf16: Option<Decoder>,
    /// UTF-8 or Windows-1252, of which `used` bytes are done with.
    block: Vec<u8>,
    used: usize,
    ended: bool,
    after_return: bool,
    number: u64,
    /// Lines that have been looked at, and are yet to be handed out.
    ahead: VecDeque<Line>,
}

impl Lines {
    pub fn new(mut read: Box<dyn Read + Send>) -> Result<Self> {
        let mut start = Vec::new();
        read.by_ref().take(4).read_to_end(&mut start)?;
        let encoding = match (Encoding::for_bom(&start), &start[..]) {
            (Some((encoding, _)), _) => encoding,
            (None, [1..128, 0, ..]) => UTF_16LE,
            (None, [0, 1..128, ..]) => UTF_16BE,
            (None, _) => UTF_8,
        };
        let mut lines = Self {
            read: Box::new(io::Cursor::new(start).chain(read)),
            utf16: (encoding != UTF_8).then(|| encoding.new_decoder()),
            block: Vec::new(),
            used: 0,
            ended: false,
            after_return: false,
            number: 0,
            ahead: VecDeque::new(),
        };
        let mut bytes = 0;
        while lines.ahead.len() < TOP_LINES && bytes < TOP_BYTES {
            let Some(line) = lines.read()? else { break };
            bytes += line.text.len();
            lines.ahead.push_back(line);
        }
        Ok(lines)
    }

    /// The first lines, until they have been read.
    pub fn top(&self) -> impl Iterator<Item = &Line> + Clone {
        self.ahead.iter()
    }

    pub fn next(&mut self) -> Result<Option<Line>> {
        match self.ahead.pop_front() {
            None => self.read(),
            line => Ok(line),
        }
    }

    /// Whether the file has no more lines, other than those with only empty cells.
    pub fn is_at_end(&mut self) -> Result<bool> {
        while let Some(line) = self.next()? {
            if line.text.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)) {
                self.ahead.push_front(line);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn read(&mut self) -> Result<Option<Line>> {
        let number = self.number + 1;
        let mut bytes = Vec::new();
        loop {
            if self.used == self.block.len() && !self.refill()? {
                if bytes.is_empty() {
                    return Ok(None);
                }
                break;
            }
            let rest = &self.block[self.used..];
            if std::mem::take(&mut self.after_return) && rest.starts_with(b"\n") {
                self.used += 1;
                continue;
            }
            let end = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let taken = &rest[..end.unwrap_or(rest.len())];
            if bytes.len() + taken.len() > limits::LINE_BYTES {
                let message = format!("a line may have at most {} bytes", limits::LINE_BYTES);
                return Err(Error::new(message).at_line(number));
            }
            if bytes.len() + taken.len() > bytes.capacity() {
                check_memory(2 * bytes.len() as u64).map_err(|error| error.at_line(number))?;
            }
            bytes.extend_from_slice(taken);
            self.used += taken.len();
            if let Some(end) = end {
                if rest[end] == 0 {
                    let message = message!(
                        "this is not text, and has no header that tells its format; if \
                         it is raw I/Q, pass `read_as=cf32`, cs16, cs8 or cu8"
                    );
                    return Err(Error::new(message).at_line(number));
                }
                self.after_return = rest[end] == b'\r';
                self.used += 1;
                break;
            }
        }
        self.number = number;
        Ok(Some(Line { number, text: decode(bytes) }))
    }

    /// Reads the next block, unless the file has ended.
    fn refill(&mut self) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.block.clear();
        self.used = 0;
        self.ended = self.read.by_ref().take(BLOCK).read_to_end(&mut self.block)? < BLOCK as usize;
        if let Some(decoder) = &mut self.utf16 {
            // Two bytes of UTF-16 are at most three of UTF-8, so all of the block fits.
            let mut text = String::with_capacity(2 * self.block.len() + 16);
            let _ = decoder.decode_to_string(&self.block, &mut text, self.ended);
            self.block = text.into_bytes();
        }
        Ok(true)
    }
}

/// The first few thousand bytes of a text.
pub(super) fn start_of(text: &str) -> &str {
    let end = (4096..text.len()).find(|&at| text.is_char_boundary(at));
    &text[..end.unwrap_or(text.len())]
}

/// The text of a line, without the marks that nobody sees and with plain ASCII for its look-alikes.
fn decode(bytes: Vec<u8>) -> String {
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    });
    if text.is_ascii() && !text.ends_with('\x1a') {
        return text;
    }
    let invisible = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\x1a'];
    let plain = |c: char| match c {
        '−' | '–' => '-',
        '“' | '”' => '"',
        // East Asian keyboards type full-width copies of ASCII.
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    text.chars().filter(|c| !invisible.contains(c)).map(plain).collect()
}
