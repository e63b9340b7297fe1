//! Ranks the lines that may hold a mistake.
//!
//! The operation that goes wrong is often on a right line that was given a wrong index or factor. So
//! this takes a backward slice from it: the statements that gave its names their values, those that
//! decide whether it runs, and so on. The nearest come first.

use super::record::{Moment, Role, Statement};
use crate::diagnose::SourceLine;

/// The number of lines that are reported.
const MAX_LINES: usize = 6;

/// The distance of a step in a slice: to a name of the kind that is wrong, or anywhere else.
pub(super) const NEAR: u32 = 1;
pub(super) const FAR: u32 = 3;

/// Where a slice starts.
pub(super) struct Suspects<'r> {
    /// The moments, each with its distance. The first is that of the wrong operation.
    pub(super) moments: Vec<(u32, &'r Moment)>,
    /// The kind of name that is wrong, and so is followed first.
    pub(super) role: Role,
    /// The number of operations up to the wrong one. What ran only later cannot have caused it.
    pub(super) operations: usize,
}

impl Suspects<'_> {
    pub(super) fn lines(&self, statements: &[Statement]) -> Vec<SourceLine> {
        let mut open: Vec<(u32, usize)> = Vec::new();
        for (distance, moment) in &self.moments {
            open.extend((0..).zip(&moment.stack).map(|(depth, &it)| (distance + depth * FAR, it)));
        }
        let (mut lines, mut is_visited) = (Vec::new(), vec![false; statements.len()]);
        while lines.len() < MAX_LINES
            && let Some(nearest) = (0..open.len()).min_by_key(|&position| open[position].0)
        {
            let (distance, index) = open.remove(nearest);
            let Some(statement) = statements.get(index).filter(|_| !is_visited[index]) else {
                continue;
            };
            is_visited[index] = true;
            let Statement { file, line, text, reads, inside, first_run } = statement;
            // A line that never ran is not at fault, but the condition that kept it from running may be.
            if first_run.is_none() {
                open.extend(inside.iter().map(|&header| (distance, header)));
                continue;
            }
            lines.push(SourceLine { file: file.clone(), number: *line, code: text.clone() });
            let assignments = reads.iter().flat_map(|read| {
                let step = if read.role == self.role { NEAR } else { FAR };
                read.from.iter().map(move |&from| (step, from))
            });
            let headers = inside.iter().map(|&header| (FAR, header));
            for (step, next) in assignments.chain(headers) {
                let is_unlikely = statements.get(next).is_some_and(|it| {
                    it.first_run > Some(self.operations) || it.is_global_constant()
                });
                open.push((distance + step + if is_unlikely { FAR } else { 0 }, next));
            }
        }
        lines
    }
}
