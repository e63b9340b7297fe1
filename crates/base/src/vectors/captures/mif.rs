//! Reading an Intel `.mif` file: settings, then `address : words;` between `CONTENT BEGIN` and `END`.
//!
//! Addresses may come in any order, and a later line overrides an earlier one.

use super::readmemh;
use super::tokens::{Syntax, Tokens};
use crate::limits;
use crate::vectors::error::{Result, count, quote};
use crate::vectors::grid::Pick;
use crate::vectors::lines::{Line, Lines};
use crate::vectors::options::Options;
use crate::vectors::radix::{Bits, Radix, unsigned};
use crate::vectors::sheet::{Cell, Place, Row, Rows, Sheet};
use crate::vectors::source::{Notes, append, check_memory, make_room};

const SYNTAX: Syntax =
    Syntax { separators: ",", marks: "=;:[].", remarks: &["--"], block: Some(("%", "%")) };

pub(in crate::vectors) fn starts(lines: &Lines) -> bool {
    let starts = |key: &str, next: &str| {
        let rest = |line: &Line| Some(line.start().to_uppercase().split_once(key)?.1.to_owned());
        lines.top().filter_map(rest).any(|rest| rest.trim_start().starts_with(next))
    };
    let is_content = |line: &Line| line.start().to_uppercase().starts_with("CONTENT");
    starts("DEPTH", "=")
        && starts("WIDTH", "=")
        && (starts("CONTENT", "BEGIN") || lines.top().any(is_content))
}

pub(in crate::vectors) fn open(
    lines: Lines,
    options: &Options,
    notes: &mut Notes,
) -> Result<Sheet> {
    if !lines.top().any(|line| line.start().contains('=')) {
        // Xilinx's files of this name are bare binary words.
        return readmemh::open_in(options.radix.unwrap_or(Radix::Bin), lines, options, notes);
    }
    let mut tokens = Tokens::new(lines, &SYNTAX);
    let Settings { width, depth, addresses, data } = settings(&mut tokens)?;
    check_memory(depth * size_of::<usize>() as u64)?;
    let mut memory = Memory {
        text: "0;".into(),
        starts: vec![0; depth as usize],
        radix: data,
        filled: 0,
        next: 0,
    };
    while memory.read_entry(&mut tokens, addresses)? {}
    if let unset @ 1.. = memory.starts.iter().filter(|&&start| start == 0).count() {
        notes.push(format!("read 0 for {} that it does not give", count(unset, "word")));
    }
    let sheet = Sheet::new(memory, Pick::of_memory(options));
    Ok(Sheet { has_words: true, bits: Some(width), ..sheet })
}

struct Settings {
    width: u32,
    depth: u64,
    addresses: Radix,
    data: Radix,
}

fn settings(tokens: &mut Tokens) -> Result<Settings> {
    let mut found = Settings { width: 0, depth: 0, addresses: Radix::Hex, data: Radix::Hex };
    loop {
        let key = tokens.expect()?.to_uppercase();
        if key == "CONTENT" && tokens.expect()?.eq_ignore_ascii_case("BEGIN") {
            break;
        }
        let value = tokens.until(";")?.concat();
        let is_set = match (key.as_str(), value.strip_prefix('=').unwrap_or_default()) {
            ("WIDTH", value) => value.parse().map(|width| found.width = width).is_ok(),
            ("DEPTH", value) => value.parse().map(|depth| found.depth = depth).is_ok(),
            ("ADDRESS_RADIX", value) => value.parse().map(|radix| found.addresses = radix).is_ok(),
            ("DATA_RADIX", value) => value.parse().map(|radix| found.data = radix).is_ok(),
            _ => false,
        };
        if !is_set {
            return Err(
                tokens.error(format!("{} is no setting of a .mif file", quote(&(key + &value))))
            );
        }
    }
    let (widest, deepest) = (limits::BUS_BITS, limits::MEMORY_WORDS);
    if !(1..=widest).contains(&found.width) || !(1..=deepest).contains(&found.depth) {
        return Err(tokens
            .error(format!("WIDTH must be given as 1 to {widest}, and DEPTH as 1 to {deepest}")));
    }
    Ok(found)
}

struct Memory {
    /// Every word that the file gives, each followed by a semicolon. The first is the default.
    text: String,
    /// For each address, where its word starts in `text`.
    starts: Vec<usize>,
    radix: Radix,
    /// How many words the entries have set, counting each again when it is overridden.
    filled: u64,
    next: usize,
}

impl Memory {
    /// Reads `A : D0 D1 …;` or `[A..B] : D0 D1 …;`, whose words repeat. Returns false at `END`.
    fn read_entry(&mut self, tokens: &mut Tokens, radix: Radix) -> Result<bool> {
        let opening = tokens.expect()?;
        if opening.eq_ignore_ascii_case("END") {
            return Ok(false);
        }
        let place = [vec![opening], tokens.until(":")?].concat();
        let mut words = Vec::new();
        while let Some(word) = Some(tokens.expect()?).filter(|word| word != ";") {
            Bits::parse(&word, self.radix).map_err(|error| tokens.error(error))?;
            let len = words.len() + 1;
            make_room(&mut words, len)?;
            words.push(self.text.len());
            append(&mut self.text, &(word + ";"))?;
        }
        let address = |text: &String| unsigned(text, radix).and_then(|at| usize::try_from(at).ok());
        let span = match &place[..] {
            [one] => address(one).map(|at| (at, at.saturating_add(words.len().max(1) - 1))),
            [open, first, _, _, last, _] if open == "[" => address(first).zip(address(last)),
            _ => None,
        };
        let depth = self.starts.len();
        let cells = span.and_then(|(first, last)| self.starts.get_mut(first..=last));
        let Some(cells) = cells.filter(|cells| (1..=cells.len()).contains(&words.len())) else {
            return Err(tokens.error(format!(
                "{} cannot hold {} in a memory of {depth}, with {} addresses",
                quote(&place.concat()),
                count(words.len(), "word"),
                radix.name()
            )));
        };
        self.filled += cells.len() as u64;
        if self.filled > 4 * limits::MEMORY_WORDS {
            return Err(tokens.error("its ranges fill the memory over and over; keep the last"));
        }
        cells.iter_mut().zip(words.iter().cycle()).for_each(|(cell, &start)| *cell = start);
        Ok(true)
    }
}

impl Rows for Memory {
    fn next(&mut self, row: &mut Row, _: &mut Notes) -> Result<bool> {
        let Some(&start) = self.starts.get(self.next) else { return Ok(false) };
        row.place = Place::Index(self.next as u64);
        row.push(Cell::Word(self.text[start..].split(';').next().unwrap_or_default(), self.radix));
        self.next += 1;
        Ok(true)
    }
}
