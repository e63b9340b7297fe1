//! What MATLAB, Octave and R show on the console: a matrix in blocks of columns, among captions.

use super::brackets::without_assignment;
use super::cells::{is_number, words};
use super::nested::{self, Node};
use super::preview::Preview;
use crate::number::parse_complex;
use crate::vectors::element::Element;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::options::Options;
use crate::vectors::source::{Notes, check_room};

/// What one line of a printout is.
enum Part<'a> {
    /// `x =`, and any numbers after it.
    Name(&'a str),
    /// `1×4 int16 row vector`.
    Caption,
    /// `1.0e+03 *`, as the power of ten.
    Scale(i32),
    /// `Columns 5 through 8` or `[,5] [,6]`, as the first of them.
    Block(usize),
    /// `[5] 0.1 0.2`: R's vector goes on at that position.
    Continued(usize, &'a str),
    /// Numbers, perhaps after `[2,]`.
    Row(&'a str),
}

fn part(text: &str) -> Part<'_> {
    let text = text.trim();
    let value = without_assignment(text);
    let mut all = text.split_whitespace();
    let (first, second) = (all.next().unwrap_or_default(), all.next().unwrap_or_default());
    let label = first.strip_prefix('[').and_then(|label| label.strip_suffix(']'));
    let label = label.filter(|_| !second.starts_with([',', '[']) || first.starts_with("[,"));
    let number = |text: &str| text.trim_end_matches(':').parse::<usize>().ok();
    let rest = &text[first.len()..];

    if value.len() < text.len() {
        Part::Name(value)
    } else if let ("Column" | "Columns", Some(column)) = (first, number(second))
        && matches!(all.next(), None | Some("through" | "and" | "to"))
    {
        Part::Block(column)
    } else if let Some(column) = label.and_then(|label| number(label.strip_prefix(',')?)) {
        Part::Block(column)
    } else if let Some(position) = label.and_then(number).filter(|_| !second.is_empty()) {
        Part::Continued(position, rest)
    } else if label.is_some_and(|label| label.strip_suffix(',').and_then(number).is_some()) {
        Part::Row(rest)
    } else if let Some(power) = text.strip_suffix('*').and_then(power_of_ten) {
        Part::Scale(power)
    } else if first.contains(['×', 'x'])
        && ["vector", "matrix", "array"].iter().any(|k| text.ends_with(k))
    {
        Part::Caption
    } else {
        Part::Row(text)
    }
}

fn power_of_ten(text: &str) -> Option<i32> {
    let (one, power) = text.trim().split_once(['e', 'E'])?;
    power.parse().ok().filter(|_| one.parse() == Ok(1.0))
}

pub(super) fn is_printout(preview: &Preview) -> bool {
    let numbers = |text: &str| !text.contains(',') && words(text).into_iter().all(is_number);
    let second = preview.lines.get(1).map(|line| part(&line.text));
    let goes_on = |rest: &str| match second {
        Some(Part::Row(row)) => rest.is_empty() && numbers(row),
        Some(_) => rest.is_empty(),
        None => numbers(rest),
    };
    let blocks = preview.lines.iter().filter(|line| matches!(part(&line.text), Part::Block(_)));
    match part(preview.first()) {
        Part::Name(rest) => goes_on(rest),
        // A spreadsheet's header may be `Column 1` too, but only a printout has a second block.
        Part::Block(_) => preview.first().starts_with('[') || blocks.count() > 1,
        Part::Scale(_) | Part::Continued(..) => true,
        Part::Caption | Part::Row(_) => false,
    }
}

pub(super) fn read<T: Element>(
    mut preview: Preview,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<T>> {
    let mut matrix = Matrix { rows: Vec::new(), next_row: 0, power: 0, samples: 0 };
    while let Some(line) = preview.next()? {
        matrix.add(&line.text).map_err(|error| error.at_line(line.number))?;
    }
    if matrix.power != 0 {
        notes.push(format!("applied the common scale factor 1e{}", matrix.power));
    }
    let rows: Vec<_> = matrix.rows.into_iter().map(Node::List).collect();
    nested::samples(&rows, true, options, notes)
}

struct Matrix<T> {
    rows: Vec<Vec<Node<T>>>,
    next_row: usize,
    power: i32,
    samples: u64,
}

impl<T: Element> Matrix<T> {
    fn add(&mut self, text: &str) -> Result<()> {
        let held = |row: Option<&Vec<_>>| row.map_or(0, Vec::len);
        match part(text) {
            Part::Name(_) | Part::Scale(_) if self.samples > 0 => {
                refuse!("a second variable starts here; keep one variable a file")
            }
            Part::Caption | Part::Name("") => {}
            Part::Scale(_) if T::INTEGER => {
                refuse!("a scaled printout has lost digits, and modular arithmetic needs them all")
            }
            Part::Scale(power) => self.power = power,
            Part::Block(column) if column == held(self.rows.first()) + 1 => self.next_row = 0,
            Part::Name(row) | Part::Row(row) | Part::Continued(1, row) => self.add_row(row)?,
            Part::Continued(at, row) if at == held(self.rows.last()) + 1 => {
                self.next_row = self.rows.len().saturating_sub(1);
                self.add_row(row)?;
            }
            Part::Block(_) | Part::Continued(..) => {
                refuse!("{} does not follow on from the lines above it", quote(text.trim()))
            }
        }
        Ok(())
    }

    fn add_row(&mut self, text: &str) -> Result<()> {
        if self.next_row == self.rows.len() {
            self.rows.push(Vec::new());
        }
        for word in words(text) {
            self.samples += 1;
            check_room(self.samples)?;
            let sample = if self.power == 0 { T::parse(word)? } else { self.scaled(word)? };
            self.rows[self.next_row].push(Node::Number(sample));
        }
        self.next_row += 1;
        Ok(())
    }

    /// Shifts the decimal point in the text, where multiplying would round a second time.
    fn scaled(&self, word: &str) -> Result<T> {
        let (z, power) = (parse_complex(word)?, self.power);
        Ok(T::parse(&format!("{}e{power}{:+}e{power}i", z.re, z.im))?)
    }
}
