//! Real parts from one source and imaginary parts from another.

use super::pair;
use crate::number::Number;
use crate::vectors::error::{Error, Result, refuse};
use crate::vectors::message::{Message, message};
use crate::vectors::source::{Notes, Source};

pub(in crate::vectors) struct TwoParts {
    re: Box<dyn Source>,
    im: Box<dyn Source>,
    /// The file of the imaginary parts, if they have one of their own.
    name: Option<String>,
    /// Parts that wait for their other halves.
    waiting: [Vec<Number>; 2],
    done: u64,
    integers: bool,
}

impl TwoParts {
    pub fn new(
        re: Box<dyn Source>,
        im: Box<dyn Source>,
        name: Option<String>,
        integers: bool,
    ) -> Result<Self> {
        if let Some((real, imaginary)) = re.total().zip(im.total()).filter(|(re, im)| re != im) {
            refuse!("there are {real} real parts, but {imaginary} imaginary parts");
        }
        Ok(Self { re, im, name, waiting: Default::default(), done: 0, integers })
    }

    /// Notes on the second file, as they read under the name of the first.
    pub fn about_second(notes: Notes) -> impl Iterator<Item = Message> {
        notes.0.into_iter().map(|note| message!("for the imaginary parts, {}", note))
    }
}

impl Source for TwoParts {
    fn next(&mut self, out: &mut Vec<Number>, notes: &mut Notes) -> Result<bool> {
        let ([re, im], mut later) = (&mut self.waiting, Notes::default());
        let blame = |error: Error| self.name.iter().fold(error, |error, name| error.in_file(name));
        while re.is_empty() && self.re.next(re, notes)? {}
        while im.len() < re.len().max(1) && self.im.next(im, &mut later).map_err(blame)? {}
        notes.extend(Self::about_second(later));
        if im.len() < re.len() || (re.is_empty() && !im.is_empty()) {
            let (shorter, end) = if re.is_empty() { ("real", 0) } else { ("imaginary", im.len()) };
            refuse!(
                "the {shorter} parts end after {}, and the others go on",
                self.done + end as u64
            );
        }
        let count = re.len();
        for (re, im) in re.drain(..).zip(im.drain(..count)) {
            out.push(pair(re, im, self.integers)?);
        }
        self.done += count as u64;
        Ok(count > 0)
    }

    fn total(&self) -> Option<u64> {
        self.re.total()
    }

    fn rate(&self) -> Option<f64> {
        self.re.rate()
    }
}
