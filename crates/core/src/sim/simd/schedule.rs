//! Ordering the nodes so that their packs stay in the cache.
//!
//! Stage by stage, a large circuit would sweep all its values through the cache at every stage. But
//! the first half of its stages usually falls into pieces that share no wire, and so does the second.
//! Each piece can be finished before the next is begun, and can be halved in turn. What is small
//! enough is a *tile*, and runs in the order of depth, so that no op waits for the one before it.

use super::fuse::Nodes;
use super::pack::Packed;
use crate::program::Program;

/// So many nodes work on few enough packs for the first-level cache.
const TILE: usize = 256;

/// The numbers of the nodes, in the order to run them.
pub(super) fn schedule(program: &Program, packed: &Packed, fused: &Nodes) -> Vec<u32> {
    let stage = |node| program.place(packed.nets.of(fused.results(node)[0])[0]).stage.0;
    let mut stages: Vec<u32> = fused.nodes.iter().map(stage).collect();
    // Fusing can move a node up past others, and it then counts as part of their stage.
    for index in (1..stages.len()).rev() {
        stages[index - 1] = stages[index - 1].min(stages[index]);
    }
    let (drivers, mut depths) = (fused.drivers(packed), Vec::<u32>::new());
    for node in &fused.nodes {
        let before = fused.operands(node).iter().filter_map(|&value| drivers[value as usize]);
        depths.push(before.map(|driver| depths[driver as usize] + 1).max().unwrap_or(0));
    }
    let mut order = Vec::from_iter(0..fused.nodes.len() as u32);
    Scheduler { fused, stages, depths, drivers, parents: order.clone() }.arrange(&mut order);
    order
}

struct Scheduler<'a> {
    fused: &'a Nodes,
    stages: Vec<u32>,
    depths: Vec<u32>,
    drivers: Vec<Option<u32>>,
    /// A union–find forest, in which the root of a piece is its first node.
    parents: Vec<u32>,
}

impl Scheduler<'_> {
    /// Reorders nodes that are in the order of the program.
    fn arrange(&mut self, nodes: &mut [u32]) {
        if nodes.len() <= TILE {
            return self.tile(nodes);
        }
        let lengths = self.sort_into_pieces(nodes);
        if lengths.len() == 1 {
            return self.halve(nodes);
        }
        // Small pieces share a tile.
        let (mut start, mut end) = (0, 0);
        for length in lengths {
            if end - start + length > TILE {
                self.arrange(&mut nodes[start..end]);
                start = end;
            }
            end += length;
        }
        self.arrange(&mut nodes[start..]);
    }

    fn halve(&mut self, nodes: &mut [u32]) {
        let stage = |node: &u32| self.stages[*node as usize];
        let (first, last) = (stage(&nodes[0]), stage(&nodes[nodes.len() - 1]));
        if first == last {
            return self.tile(nodes);
        }
        let middle = nodes.partition_point(|node| stage(node) <= first.midpoint(last));
        let (early, late) = nodes.split_at_mut(middle);
        self.arrange(early);
        self.arrange(late);
    }

    /// Like ops go together, which lets the processor predict the kernel's branch.
    fn tile(&self, nodes: &mut [u32]) {
        let code = |node: u32| self.fused.nodes[node as usize].code as u32;
        sort(nodes, |node| self.depths[node as usize] * 16 + code(node));
    }

    /// Gives the length of each piece.
    fn sort_into_pieces(&mut self, nodes: &mut [u32]) -> Vec<usize> {
        let first_stage = self.stages[nodes[0] as usize];
        for &node in &*nodes {
            self.parents[node as usize] = node;
            for &value in self.fused.operands(&self.fused.nodes[node as usize]) {
                let Some(driver) = self.drivers[value as usize] else { continue };
                if self.stages[driver as usize] >= first_stage {
                    let (a, b) = (self.root(node), self.root(driver));
                    self.parents[a.max(b) as usize] = a.min(b);
                }
            }
        }
        for &node in &*nodes {
            self.parents[node as usize] = self.root(node);
        }
        let root = |node: u32| self.parents[node as usize];
        sort(nodes, root);
        nodes.chunk_by(|&a, &b| root(a) == root(b)).map(<[u32]>::len).collect()
    }

    fn root(&mut self, mut node: u32) -> u32 {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            (self.parents[node as usize], node) = (grandparent, grandparent);
        }
        node
    }
}

/// Nodes with equal keys stay in the order of the program.
fn sort(nodes: &mut [u32], key: impl Fn(u32) -> u32) {
    let mut keyed = Vec::from_iter(nodes.iter().map(|&n| u64::from(key(n)) << 32 | u64::from(n)));
    keyed.sort_unstable();
    nodes.iter_mut().zip(keyed).for_each(|(node, keyed)| *node = keyed as u32);
}
