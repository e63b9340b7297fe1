//! The recursive calls of a network of butterflies, found from its wiring.
//!
//! Without its last stage, an FFT that decimates in time falls apart into smaller ones, each on
//! some of the inputs. One that decimates in frequency does so without its first stage, and each
//! part makes some of the outputs.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::NodeIndex;
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use super::error::{DrawError, at_most_points};
use crate::circuit::{Circuit, Op, Row, Stage, Wire};
use crate::sorting;

pub struct Calls {
    /// Whether a call is known by the outputs that it makes, and not by the inputs that it reads.
    pub by_outputs: bool,
    /// Whether multipliers stand between stages of butterflies. Twiddles have then been moved from
    /// one part to another, as in split radix, and the parts need not be the algorithm's calls.
    pub has_moved_twiddles: bool,
    pub root: Call,
}

pub struct Call {
    /// Those inputs or outputs.
    pub ports: Vec<u32>,
    /// The wires on its other side, from the top: its results, or its arguments.
    pub wires: Vec<Wire>,
    pub children: Vec<Call>,
}

impl Calls {
    pub fn of(circuit: &Circuit) -> Result<Self, DrawError> {
        at_most_points(
            "a tree of calls",
            "points",
            circuit.inputs().max(circuit.outputs()) as u64,
        )?;
        let refuse = |why: &str| {
            Err(DrawError::Unfit(format!(
                "{} has no tree of recursive calls: {why}",
                circuit.name()
            )))
        };
        let (mut strides, mut has_multiplied, mut has_moved_twiddles) = (Vec::new(), false, false);
        for (_, node) in circuit.nodes() {
            match node.op() {
                Op::Butterfly(_) => {
                    strides.push(node.row(1).0 - node.row(0).0);
                    has_moved_twiddles |= has_multiplied;
                }
                Op::Multiply(_) => has_multiplied |= !strides.is_empty(),
                Op::Input(_) | Op::Output(_) => {}
                _ => return refuse("it has more than butterflies and multipliers"),
            }
        }
        let by_outputs = strides.first() > strides.last();
        // The ports of the other side are outside the whole, as a later stage is outside a part.
        let inner = circuit.nodes().filter(|(_, node)| match node.op() {
            Op::Input(_) => !by_outputs,
            Op::Output(_) => by_outputs,
            _ => true,
        });
        let root = Splitter { circuit, by_outputs }.call(inner.map(|(index, _)| index).collect());
        if root.children.is_empty() && root.ports.len() > 1 {
            return refuse("it does not split into parts");
        }
        Ok(Self { by_outputs, has_moved_twiddles, root })
    }
}

struct Splitter<'a> {
    circuit: &'a Circuit,
    by_outputs: bool,
}

impl Splitter<'_> {
    fn call(&self, nodes: Vec<NodeIndex>) -> Call {
        let ports = self.ports(&nodes);
        let wires = self.boundary(&nodes).into_iter().map(|(_, wire)| wire).collect();
        // Stages go one at a time, since one of lone multipliers splits nothing.
        let mut rest = nodes;
        while let Some(outer) = self.outer_stage(&rest).filter(|_| ports.len() > 1) {
            rest.retain(|&node| self.circuit.graph()[node].stage() != outer);
            let parts = self.parts(&rest);
            if parts.len() > 1 {
                let children = parts.into_iter().map(|part| self.call(part)).collect();
                return Call { ports, wires, children };
            }
        }
        Call { ports, wires, children: Vec::new() }
    }

    fn outer_stage(&self, nodes: &[NodeIndex]) -> Option<Stage> {
        let node = if self.by_outputs { nodes.first() } else { nodes.last() };
        node.map(|&node| self.circuit.graph()[node].stage())
    }

    fn ports(&self, nodes: &[NodeIndex]) -> Vec<u32> {
        let port = |&node: &NodeIndex| match self.circuit.graph()[node].op() {
            Op::Input(k) if !self.by_outputs => Some(k),
            Op::Output(k) if self.by_outputs => Some(k),
            _ => None,
        };
        sorting::distinct(nodes.iter().filter_map(port))
    }

    /// The connected parts that have ports, from the top row down.
    fn parts(&self, nodes: &[NodeIndex]) -> Vec<Vec<NodeIndex>> {
        let (graph, inside) = (self.circuit.graph(), sorting::set(nodes.iter().copied()));
        let mut joined = UnionFind::new(graph.node_count());
        for edge in nodes.iter().flat_map(|&node| graph.edges(node)) {
            if inside.contains(&edge.target()) {
                joined.union(edge.source().index(), edge.target().index());
            }
        }
        let mut grouped = nodes.to_vec();
        sorting::sort_by_key(&mut grouped, |node| joined.find(node.index()));
        let groups = grouped.chunk_by(|a, b| joined.equiv(a.index(), b.index()));
        let mut parts: Vec<Vec<NodeIndex>> = groups.map(<[_]>::to_vec).collect();
        parts.retain(|part| !self.ports(part).is_empty());
        sorting::sort_by_key(&mut parts, |part| self.boundary(part).first().map(|&(row, _)| row));
        parts
    }

    /// The wires between some nodes and the stages outside them, with their rows out there.
    fn boundary(&self, nodes: &[NodeIndex]) -> Vec<(Row, Wire)> {
        let (graph, inside) = (self.circuit.graph(), sorting::set(nodes.iter().copied()));
        let direction = if self.by_outputs { Incoming } else { Outgoing };
        let mut wires = Vec::new();
        for edge in nodes.iter().flat_map(|&node| graph.edges_directed(node, direction)) {
            let wire = Wire { node: edge.source(), port: edge.weight().from };
            let (outer, port) = match self.by_outputs {
                true => (edge.source(), edge.weight().from),
                false => (edge.target(), edge.weight().to),
            };
            if !inside.contains(&outer) {
                wires.push((graph[outer].row(port.into()), wire));
            }
        }
        sorting::sort_by_key(&mut wires, |&(row, _)| row);
        wires
    }
}
