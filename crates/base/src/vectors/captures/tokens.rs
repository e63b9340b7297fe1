//! Cutting lines into tokens, without their comments.

use crate::vectors::error::{Error, Result, refuse};
use crate::vectors::lines::Lines;
use crate::vectors::message::Message;

/// Words in a row, where the rows of a file mean nothing.
pub(super) const RUN: usize = 1024;

pub(super) struct Syntax {
    /// What parts tokens, as white space does.
    pub separators: &'static str,
    /// Characters that are a token each.
    pub marks: &'static str,
    /// What starts a comment that ends with its line.
    pub remarks: &'static [&'static str],
    /// What opens and closes a comment of any length.
    pub block: Option<(&'static str, &'static str)>,
}

/// The tokens of one line after another.
pub(super) struct Scanner {
    syntax: &'static Syntax,
    text: String,
    at: usize,
    in_comment: bool,
}

impl Scanner {
    pub fn new(syntax: &'static Syntax) -> Self {
        Self { syntax, text: String::new(), at: 0, in_comment: false }
    }

    pub fn load(&mut self, line: String) {
        (self.text, self.at) = (line, 0);
    }

    /// What is left of the line.
    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    pub fn drop_rest(&mut self) {
        self.at = self.text.len();
    }

    /// Whether nothing but white space has been read of the line.
    pub fn began_line(&self) -> bool {
        self.text[..self.at].trim_start().is_empty()
    }

    /// Whether nothing but white space came before the mark that was just read.
    pub fn mark_began_line(&self) -> bool {
        self.text[..self.at].trim_start().len() == 1
    }

    /// Moves up to the next token, and says whether this line has one.
    pub fn has_token(&mut self) -> bool {
        let Syntax { remarks, block, .. } = *self.syntax;
        loop {
            if let Some((_, close)) = block.filter(|_| self.in_comment) {
                let end = self.rest().find(close);
                self.at += end.map_or(self.rest().len(), |end| end + close.len());
                self.in_comment = end.is_none();
            }
            let rest = self.rest().trim_start_matches(|c| self.separates(c));
            self.at = self.text.len() - rest.len();
            if remarks.iter().any(|remark| self.rest().starts_with(remark)) {
                self.drop_rest();
            }
            match block {
                Some((open, _)) if self.rest().starts_with(open) => {
                    (self.at, self.in_comment) = (self.at + open.len(), true);
                }
                _ => return !self.rest().is_empty(),
            }
        }
    }

    /// The next token of this line.
    pub fn next(&mut self) -> Option<&str> {
        if !self.has_token() {
            return None;
        }
        let Syntax { marks, remarks, block, .. } = *self.syntax;
        let (start, rest) = (self.at, self.rest());
        let ends = |&(at, c): &(usize, char)| {
            let mut openers = remarks.iter().copied().chain(block.map(|(open, _)| open));
            !c.is_ascii_alphanumeric()
                && (self.separates(c)
                    || marks.contains(c)
                    || openers.any(|opener| rest[at..].starts_with(opener)))
        };
        self.at += rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at.max(1));
        Some(&self.text[start..self.at])
    }

    fn separates(&self, c: char) -> bool {
        c.is_whitespace() || (!c.is_ascii_alphanumeric() && self.syntax.separators.contains(c))
    }
}

/// The tokens of a file.
pub(super) struct Tokens {
    lines: Lines,
    pub scanner: Scanner,
    /// The number of the scanner's line.
    pub line: u64,
}

impl Tokens {
    pub fn new(lines: Lines, syntax: &'static Syntax) -> Self {
        Self { lines, scanner: Scanner::new(syntax), line: 0 }
    }

    /// Moves up to the next token, on whichever line, and says whether there is one.
    pub fn has_token(&mut self) -> Result<bool> {
        while !self.scanner.has_token() {
            match self.lines.next()? {
                Some(line) => {
                    self.line = line.number;
                    self.scanner.load(line.text);
                }
                None if self.scanner.in_comment => refuse!("a comment is never closed"),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    pub fn next(&mut self) -> Result<Option<&str>> {
        self.has_token()?;
        Ok(self.scanner.next())
    }

    /// The next token, which the file must have.
    pub fn expect(&mut self) -> Result<String> {
        match self.next()? {
            Some(token) => Ok(token.into()),
            None => refuse!("the file is cut short; save it again"),
        }
    }

    /// The tokens before the next `end`, of which there may be a few.
    pub fn until(&mut self, end: &str) -> Result<Vec<String>> {
        const MOST: usize = 64;
        let mut tokens = Vec::new();
        while tokens.len() < MOST {
            match self.expect()? {
                token if token == end => return Ok(tokens),
                token => tokens.push(token),
            }
        }
        Err(self.error(format!("'{end}' is missing")))
    }

    pub fn error(&self, message: impl Into<Message>) -> Error {
        Error::new(message).at_line(self.line.max(1))
    }
}
