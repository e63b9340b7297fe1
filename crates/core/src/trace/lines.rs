//! Ranks the lines that may hold a mistake.
//!
//! The operation that goes wrong is often on a right line that was given a wrong index or factor. So
//! this takes a backward slice from it: the statements that gave its names their values, those that
//! decide whether it runs, and so on. The nearest come first.

use super::record::{Moment, Statement};
use crate::diagnose::SourceLine;

/// The number of lines that are reported.
const MAX_LINES: usize = 6;

/// What is wrong about an operation, which decides the names to follow first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aspect {
    /// A number that does not depend on the input, such as a twiddle or a count.
    Number,
    /// Which signals it reads.
    Signal,
}

/// The distance of one step in a slice.
const NEAR: u32 = 2;
const FAR: u32 = 4;
const NEXT_SUSPECT: u32 = 1;
const NOT_RUN: u32 = 4;

/// The lines for some moments, of which the first is the most suspect. `before` is a number of
/// operations, and a statement that had not run by then is less suspect.
pub(super) fn suspect_lines(
    statements: &[Statement],
    moments: &[&Moment],
    aspect: Aspect,
    before: usize,
) -> Vec<SourceLine> {
    let mut open: Vec<(u32, usize)> = Vec::new();
    for (rank, moment) in moments.iter().enumerate() {
        let start = if rank == 0 { 0 } else { NEXT_SUSPECT };
        open.extend((0..).zip(&moment.stack).map(|(depth, &it)| (start + depth * FAR, it)));
    }
    let (mut lines, mut is_visited) = (Vec::<SourceLine>::new(), vec![false; statements.len()]);
    while lines.len() < MAX_LINES
        && let Some(nearest) = (0..open.len()).min_by_key(|&position| open[position].0)
    {
        let (distance, index) = open.remove(nearest);
        let Some(statement) = statements.get(index).filter(|_| !is_visited[index]) else {
            continue;
        };
        is_visited[index] = true;
        let Statement { file, line, text, reads, inside, .. } = statement;
        if !lines.iter().any(|known| (&known.file, known.number) == (file, *line)) {
            lines.push(SourceLine { file: file.clone(), number: *line, code: text.clone() });
        }
        let assignments = reads.iter().flat_map(|read| {
            let step = if read.signal == (aspect == Aspect::Signal) { NEAR } else { FAR };
            read.from.iter().map(move |&from| (step, from))
        });
        for (step, next) in assignments.chain(inside.iter().map(|&header| (FAR, header))) {
            let first_run = statements.get(next).and_then(|it| it.first_run);
            let delay = if first_run.is_some_and(|first| first <= before) { 0 } else { NOT_RUN };
            open.push((distance + step + delay, next));
        }
    }
    lines
}
