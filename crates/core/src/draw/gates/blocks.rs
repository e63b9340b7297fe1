//! Finding the smaller transforms inside a network of butterflies, from its wiring alone.
//!
//! Take a run of stages that work in place on the same rows. Without its last stage, or without
//! its first, the run may fall apart into bands of rows that exchange nothing. Those are the blocks.

use petgraph::graph::NodeIndex;

use super::part::Part;
use crate::circuit::{Node, Op};
use crate::sorting::sort_by_key;

type Nodes<'a> = Vec<(NodeIndex, &'a Node)>;

/// The nodes of each block, by stage and row.
pub(super) fn blocks<'a>(part: &Part<'a>) -> Vec<Nodes<'a>> {
    let nodes: Nodes = part.nodes().collect();
    let stages: Vec<_> = nodes
        .chunk_by(|(_, a), (_, b)| a.stage() == b.stage())
        .filter(|stage| stage.iter().all(|&(index, node)| is_whole_butterfly(part, index, node)))
        .collect();
    let runs = stages.chunk_by(|earlier, later| continues(part, earlier, later));
    let split = |run: &[&[(NodeIndex, &'a Node)]]| {
        let halves = [bands(&run[..run.len() - 1]), bands(&run[1..])];
        let whole = bands(run).len();
        halves.into_iter().find(|bands| bands.len() > whole).unwrap_or_default()
    };
    runs.flat_map(split).collect()
}

fn is_whole_butterfly(part: &Part, index: NodeIndex, node: &Node) -> bool {
    matches!(node.op(), Op::Butterfly(_)) && part.nets(index).all(|net| part.has(net))
}

/// Whether each wire out of one stage goes straight along its row into the next, and nowhere else.
fn continues(part: &Part, earlier: &[(NodeIndex, &Node)], later: &[(NodeIndex, &Node)]) -> bool {
    let graph = part.circuit.graph();
    let ports = |stage: &[(NodeIndex, &Node)]| -> usize {
        stage.iter().map(|(_, node)| node.op().outputs()).sum()
    };
    let readers: usize = earlier.iter().map(|&(index, _)| graph.edges(index).count()).sum();
    let straight = later.iter().all(|&(index, node)| {
        part.circuit.edges_into(index).all(|(port, wire)| {
            let from = part.circuit.place(wire);
            from.stage == earlier[0].1.stage() && from.row == node.row(port)
        })
    });
    straight && readers == ports(earlier) && readers == ports(later)
}

/// Groups butterflies whose spans of rows overlap.
fn bands<'a>(stages: &[&[(NodeIndex, &'a Node)]]) -> Vec<Nodes<'a>> {
    let mut nodes = stages.concat();
    sort_by_key(&mut nodes, |(_, node)| node.row(0));
    let (mut bands, mut bottom) = (Vec::<Nodes>::new(), None);
    for (index, node) in nodes {
        match bands.last_mut() {
            Some(band) if Some(node.row(0)) <= bottom => band.push((index, node)),
            _ => bands.push(vec![(index, node)]),
        }
        bottom = bottom.max(Some(node.row(node.op().outputs() - 1)));
    }
    bands.iter_mut().for_each(|band| sort_by_key(band, |(_, node)| node.place(0)));
    bands
}
