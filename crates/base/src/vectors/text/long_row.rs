//! Cutting a file that is one very long row into lines, so that it streams like any other table.

use std::collections::VecDeque;

use crate::vectors::lines::{Line, start_of};

/// A shorter row is split whole.
const LONG: usize = 1 << 16;

/// What may follow a cell. The first of these that a row has is never inside one of its cells.
const ENDINGS: [&str; 9] = [")", ";", "\t", ", ", "i ", "j ", "\",", " ", ","];

/// The pieces of a long line, each under the line's own number.
pub(super) fn pieces(line: &Line) -> Option<VecDeque<Line>> {
    let mut rest = Some(line.text.trim()).filter(|text| text.len() > LONG)?;
    let ending = ENDINGS.into_iter().find(|ending| start_of(rest).contains(ending))?;
    let mut pieces = VecDeque::new();
    while !rest.is_empty() {
        let start = start_of(rest).len();
        let end = rest[start..].find(ending).map_or(rest.len(), |at| start + at + ending.len());
        let (mut piece, mut after) = rest.split_at(end);
        if ending == ")" {
            after = after.strip_prefix([',', ';']).unwrap_or(after);
        }
        // An empty cell must stay inside a piece, where it will be reported.
        if piece.trim_end().ends_with(",,") || piece.trim_end().ends_with(";;") {
            return None;
        }
        (piece, rest) = (piece.trim_end(), after.trim_start_matches(' '));
        pieces.push_back(Line { number: line.number, text: piece.into() });
    }
    Some(pieces)
}
