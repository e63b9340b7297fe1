//! What MATLAB, Octave and R show on the console: a matrix in blocks of columns, among captions.

use super::brackets::without_assignment;
use super::cells::{is_number, words};
use super::nested::List;
use super::preview::Preview;
use super::table;
use crate::number::{exact, parse_complex};
use crate::vectors::element::parse;
use crate::vectors::error::{Result, quote, refuse};
use crate::vectors::lines::Line;
use crate::vectors::options::Options;
use crate::vectors::samples::Marks;
use crate::vectors::sheet::Sheet;
use crate::vectors::source::{Notes, append, make_room};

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
    // Only the start of a long line is looked at, and its last word may have been cut.
    let numbers = |text: &str| !text.contains(',') && words(text).take(64).all(is_number);
    let second = preview.lines.get(1).map(|line| part(line.start()));
    let goes_on = |rest: &str| match second {
        Some(Part::Row(row)) => rest.is_empty() && numbers(row),
        Some(_) => rest.is_empty(),
        None => numbers(rest),
    };
    let blocks = preview.lines.iter().filter(|line| matches!(part(line.start()), Part::Block(_)));
    match part(preview.first()) {
        Part::Name(rest) => goes_on(rest),
        // A spreadsheet's header may be `Column 1` too, but only a printout has a second block.
        Part::Block(_) => preview.first().starts_with('[') || blocks.count() > 1,
        Part::Scale(_) | Part::Continued(..) => true,
        Part::Row(names) => are_names(names, preview.lines.get(1)),
        Part::Caption => false,
    }
}

/// Whether a line names the columns of a matrix, as R prints it.
fn are_names(text: &str, below: Option<&Line>) -> bool {
    !text.starts_with('[') && below.is_some_and(|line| line.start().starts_with("[1,]"))
}

pub(super) fn open(mut preview: Preview, options: &Options, notes: &mut Notes) -> Result<Sheet> {
    let mut matrix = Matrix { integers: options.integers, ..Matrix::default() };
    let mut below = preview.next()?;
    while let Some(line) = below {
        below = preview.next()?;
        if matches!(part(&line.text), Part::Row(names) if are_names(names, below.as_ref())) {
            matrix.names.extend(words(&line.text).map(String::from));
            matrix.next_row = 0;
        } else {
            matrix.add(&line).map_err(|error| error.at_line(line.number))?;
        }
    }
    if matrix.power != 0 {
        notes.push(format!("applied the common scale factor 1e{}", matrix.power));
    }
    if !matrix.names.is_empty() {
        // With names, the columns are chosen as those of any table are.
        let header = Line { number: 1, text: matrix.names.join(";") };
        preview.lines =
            [header].into_iter().chain(matrix.rows.into_iter().map(|row| row.0)).collect();
        preview.complete = true;
        return table::open(preview, options, notes);
    }
    let (mut text, mut line) = (String::new(), 1);
    for (row, _) in matrix.rows {
        let breaks = "\n".repeat((row.number - line) as usize);
        [&breaks, "[", &row.text, "]"]
            .into_iter()
            .try_for_each(|piece| append(&mut text, piece))?;
        line = row.number;
    }
    List { text, line: 1, is_matrix: true, marks: Marks::given(None) }.sheet(options, notes)
}

#[derive(Default)]
struct Matrix {
    names: Vec<String>,
    /// For each row, its numbers with a semicolon after each, and how many they are.
    rows: Vec<(Line, usize)>,
    next_row: usize,
    power: i32,
    integers: bool,
}

impl Matrix {
    fn add(&mut self, line: &Line) -> Result<()> {
        let held = |row: Option<&(Line, usize)>| row.map_or(0, |row| row.1);
        match part(&line.text) {
            Part::Name(_) | Part::Scale(_) if held(self.rows.first()) > 0 => {
                refuse!("a second variable starts here; keep one variable a file")
            }
            Part::Caption | Part::Name("") => {}
            Part::Scale(_) if self.integers => {
                refuse!("a scaled printout has lost digits, and modular arithmetic needs them all")
            }
            Part::Scale(power) => self.power = power,
            Part::Block(column) if column == held(self.rows.first()) + 1 => self.next_row = 0,
            Part::Name(row) | Part::Row(row) | Part::Continued(1, row) => {
                self.add_row(row, line.number)?;
            }
            Part::Continued(at, row) if at == held(self.rows.last()) + 1 => {
                self.next_row = self.rows.len().saturating_sub(1);
                self.add_row(row, line.number)?;
            }
            Part::Block(_) | Part::Continued(..) => {
                refuse!("{} does not follow on from the lines above it", quote(line.start()))
            }
        }
        Ok(())
    }

    fn add_row(&mut self, text: &str, number: u64) -> Result<()> {
        if self.next_row == self.rows.len() {
            make_room(&mut self.rows, self.next_row + 1)?;
            self.rows.push((Line { number, text: String::new() }, 0));
        }
        let (row, held) = &mut self.rows[self.next_row];
        for word in words(text) {
            // Read here, a wrong number is reported on its own line.
            let z = parse(word, self.integers)?.to_complex();
            match self.power {
                0 => append(&mut row.text, word)?,
                // The decimal point is shifted in the text, where multiplying would round again.
                power => {
                    let shifted = format!("{}e{power}{:+}e{power}i", z.re, z.im);
                    append(&mut row.text, &exact(parse_complex(&shifted)?))?;
                }
            }
            append(&mut row.text, ";")?;
            *held += 1;
        }
        self.next_row += 1;
        Ok(())
    }
}
