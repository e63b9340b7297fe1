//! Streaming a file of hexadecimal words as Verilog's `$readmemh` would.

use std::io::Read;

use super::lines::Lines;
use crate::vectors::element::Element;
use crate::vectors::error::{Error, Result, count, quote, refuse};
use crate::vectors::grid::pair;
use crate::vectors::hex::{HexFormat, parse_word};
use crate::vectors::options::{Layout, Options};
use crate::vectors::source::{Samples, streamed};

pub(in crate::vectors) fn open<T: Element>(
    read: Box<dyn Read + Send>,
    options: &Options,
) -> Result<Samples<T>> {
    let (format, layout) = (HexFormat::required(options.hex)?, options.layout);
    let mut memory = Memory { format, layout, address: 0, in_comment: false, re: None };
    let mut lines = Lines::new(read)?;
    Ok(streamed(None, move |out| match lines.next()? {
        Some(line) => {
            memory.read(&line.text, out).map_err(|error| error.at_line(line.number))?;
            Ok(true)
        }
        None if memory.in_comment => Err(Error::new("a /* comment is never closed")),
        None if memory.re.is_some() => Err(Error::new("the last imaginary part is missing")),
        None => Ok(false),
    }))
}

struct Memory<T> {
    format: HexFormat,
    layout: Option<Layout>,
    /// Words so far.
    address: i128,
    in_comment: bool,
    /// A real part that waits for its imaginary part.
    re: Option<T>,
}

impl<T: Element> Memory<T> {
    fn read(&mut self, line: &str, out: &mut Vec<T>) -> Result<()> {
        let mut words = Vec::new();
        for word in self.without_comments(line).split_whitespace() {
            match word.strip_prefix('@').map(parse_word).transpose()? {
                Some(address) if address == self.address => {}
                Some(_) => refuse!(
                    "{} jumps, but the next address is @{:x}; samples must be in sequence",
                    quote(word),
                    self.address
                ),
                None => {
                    words.push(self.format.decode(word)?);
                    self.address += 1;
                }
            }
        }
        if !self.format.is_complex() || (words.len() == 1 && self.layout == Some(Layout::Samples)) {
            out.extend(words);
            return Ok(());
        }
        if words.len() % 2 == 1 && self.layout != Some(Layout::Joined) {
            refuse!(
                "{} where 're im' is expected; pass --rows samples if each word is a real sample, \
                 or --rows joined if re and im take turns",
                count(words.len(), "word")
            );
        }
        for word in words {
            match self.re.take() {
                Some(re) => out.push(pair(re, word)?),
                None => self.re = Some(word),
            }
        }
        Ok(())
    }

    fn without_comments(&mut self, mut rest: &str) -> String {
        let mut kept = String::new();
        loop {
            if self.in_comment {
                let Some((_, after)) = rest.split_once("*/") else { return kept };
                (rest, self.in_comment) = (after, false);
            }
            match rest
                .split_once("/*")
                .filter(|(before, _)| !before.contains("//") && !before.ends_with('/'))
            {
                Some((before, after)) => {
                    kept = kept + before + " ";
                    (rest, self.in_comment) = (after, true);
                }
                None => return kept + rest.split("//").next().unwrap_or_default(),
            }
        }
    }
}
