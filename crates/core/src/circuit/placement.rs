//! Chooses rows for nodes that have a stage, but no rows of their own.
//!
//! A node uses the rows of operands that no later stage reads, as a program that works in place
//! would, and otherwise the first rows that are free.

use std::collections::BTreeSet;

/// A node, whose wires are numbered from 0 across the whole circuit.
pub(crate) struct Ports<'a> {
    pub(crate) stage: u32,
    pub(crate) inputs: &'a [usize],
    pub(crate) outputs: &'a [usize],
}

/// A row for each wire. `nodes` are in the order of their stages, and `outputs` are the wires that
/// leave the circuit. `given` has the rows that are decided already, for all of a node's wires or none.
pub(crate) fn choose_rows(nodes: &[Ports], outputs: &[usize], given: &[Option<u32>]) -> Vec<u32> {
    let mut last_read = vec![0; given.len()];
    for node in nodes {
        node.inputs.iter().for_each(|&input| last_read[input] = node.stage);
    }
    outputs.iter().for_each(|&output| last_read[output] = u32::MAX);

    let mut rows: Vec<u32> = given.iter().map(|row| row.unwrap_or(0)).collect();
    let first_unused = given.iter().flatten().max().map_or(0, |row| row.saturating_add(1));
    let mut pool = Pool { free: BTreeSet::new(), first_unused };
    for stage in nodes.chunk_by(|a, b| a.stage == b.stage) {
        crate::cancel::checkpoint();
        let operands = stage.iter().flat_map(|node| node.inputs);
        pool.free
            .extend(operands.filter(|&&it| last_read[it] == stage[0].stage).map(|&it| rows[it]));
        for row in stage.iter().flat_map(|node| node.outputs).filter_map(|&wire| given[wire]) {
            pool.free.remove(&row);
        }
        let unplaced = || stage.iter().filter(|node| given[node.outputs[0]].is_none());
        let inherited: Vec<Vec<u32>> = unplaced().map(|node| pool.inherit(node, &rows)).collect();
        for (node, own) in unplaced().zip(inherited) {
            let own = pool.complete(own, node.outputs.len());
            node.outputs.iter().zip(own).for_each(|(&output, row)| rows[output] = row);
        }
    }
    rows
}

/// The rows that a stage may still drive.
struct Pool {
    free: BTreeSet<u32>,
    first_unused: u32,
}

impl Pool {
    /// Takes the free rows of a node's operands, up to one for each of its outputs.
    fn inherit(&mut self, node: &Ports, rows: &[u32]) -> Vec<u32> {
        let operands = node.inputs.iter().map(|&input| rows[input]);
        operands.filter(|row| self.free.remove(row)).take(node.outputs.len()).collect()
    }

    /// Extends `rows` to `count` that rise in equal steps, as those of a butterfly must, or replaces them.
    fn complete(&mut self, mut rows: Vec<u32>, count: usize) -> Vec<u32> {
        while rows.len() < count {
            rows.push(self.free.pop_first().unwrap_or_else(|| self.unused()));
        }
        crate::sorting::sort_by_key(&mut rows, |&row| row);
        if rows.windows(3).all(|three| three[1] - three[0] == three[2] - three[1]) {
            return rows;
        }
        self.free.extend(rows);
        (0..count).map(|_| self.unused()).collect()
    }

    fn unused(&mut self) -> u32 {
        let row = self.first_unused;
        self.first_unused = row.saturating_add(1);
        row
    }
}
