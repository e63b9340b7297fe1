//! The finished circuit.

use std::sync::Arc;

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::listing::Listing;
use super::name::{Place, Unit, UnitError};
use super::node::{Edge, InputKind, Node};
use super::size::Size;

/// One output port of one node: something that other nodes can be wired to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wire {
    pub(crate) node: NodeIndex,
    pub(crate) port: u8,
}

/// A dataflow graph. One that exists is valid, and it never changes: every port is driven exactly
/// once, from an earlier stage, so there are no cycles.
#[derive(Debug, Clone)]
pub struct Circuit {
    pub(super) name: String,
    /// Whether the name is the spec that built it, and not some author's text.
    pub(crate) is_named_by_spec: bool,
    pub(super) about: String,
    pub(super) modulus: Option<u64>,
    pub(super) graph: DiGraph<Node, Edge>,
    /// The nodes by stage and row; inputs by number.
    pub(super) order: Vec<NodeIndex>,
    pub(super) inputs: u32,
    /// For each input, up to the last that is not complex.
    pub(crate) input_kinds: Vec<InputKind>,
    pub(super) outputs: u32,
    pub(super) checks: u32,
    pub(super) stages: u32,
    pub(super) size: Size,
    /// For the nodes that were traced from a program.
    pub(super) sources: FxHashMap<NodeIndex, String>,
    pub(crate) listing: Arc<Listing>,
}

impl Circuit {
    /// The spec that built it, or the name that its author gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its author says it computes: the definition, sign, order and scale. May be empty.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// M, if its constants were worked out modulo M, so that it runs in no other arithmetic.
    pub fn modulus(&self) -> Option<u64> {
        self.modulus
    }

    /// Samples in an input vector.
    pub fn inputs(&self) -> usize {
        self.inputs as usize
    }

    /// Which samples the input `a<k>` takes.
    pub fn input_kind(&self, k: usize) -> InputKind {
        self.input_kinds.get(k).copied().unwrap_or_default()
    }

    /// Samples in an output vector.
    pub fn outputs(&self) -> usize {
        self.outputs as usize
    }

    /// How many of the last outputs are checksums, which are zero in a healthy circuit.
    pub fn checks(&self) -> usize {
        self.checks as usize
    }

    /// Stages, which is also the ticks that one vector takes.
    pub fn stages(&self) -> u32 {
        self.stages
    }

    /// How large it is.
    pub fn size(&self) -> &Size {
        &self.size
    }

    /// The graph itself, for `petgraph`'s algorithms.
    pub fn graph(&self) -> &DiGraph<Node, Edge> {
        &self.graph
    }

    /// Every node after the nodes that it reads: inputs, then by stage and row, then outputs.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (NodeIndex, &Node)> {
        self.order.iter().map(|&index| (index, &self.graph[index]))
    }

    /// The lines that a node was [traced](crate::trace) from, such as `mine.py:18, mine.py:19`.
    pub fn source(&self, node: NodeIndex) -> Option<&str> {
        self.sources.get(&node).map(String::as_str)
    }

    /// Parses the name of a unit, such as `s2.add5`. A free name from this circuit's
    /// [netlist](crate::netlist), such as `t`, gives the unit that drives that wire.
    pub fn parse_unit(&self, name: &str) -> Result<Unit, UnitError> {
        self.unit_named(name).map_or_else(|| name.parse(), Ok)
    }

    /// The unit that drives a wire to which a [netlist](crate::netlist) gave a free name, such as `t`.
    pub(crate) fn unit_named(&self, name: &str) -> Option<Unit> {
        let (name, mut names) = (name.to_lowercase(), self.listing.free_names.iter());
        let (&place, _) = names.find(|(_, known)| known.to_lowercase() == name)?;
        self.nodes().find_map(|(_, node)| {
            let port = (0..node.op.outputs()).find(|&port| node.place(port) == place)?;
            node.wire_name(port).parse().ok()
        })
    }

    /// Whether the two have the same nodes in the same places, with the same wires between them.
    pub(crate) fn has_same_graph(&self, other: &Self) -> bool {
        let wired = |circuit: &Self, (index, node): (NodeIndex, &Node)| {
            let wires = circuit.operands(index).into_iter();
            let drivers: Vec<_> = wires.map(|wire| (circuit.graph[wire.node], wire.port)).collect();
            (*node, drivers)
        };
        let nodes = self.nodes().map(|node| wired(self, node));
        self.checks == other.checks && nodes.eq(other.nodes().map(|node| wired(other, node)))
    }

    /// The wires into a node, in the order of its ports.
    pub(crate) fn operands(&self, node: NodeIndex) -> Vec<Wire> {
        crate::cancel::checkpoint();
        let mut wires: Vec<Wire> = self.edges_into(node).map(|(_, wire)| wire).collect();
        wires.reverse(); // petgraph lists the newest edge first, and ports are wired in order
        wires
    }

    /// The wires into a node, each with the port that it drives.
    pub(crate) fn edges_into(&self, node: NodeIndex) -> impl Iterator<Item = (usize, Wire)> {
        self.graph.edges_directed(node, Incoming).map(|edge| {
            (edge.weight().to.into(), Wire { node: edge.source(), port: edge.weight().from })
        })
    }

    /// Where a wire starts.
    pub(crate) fn place(&self, wire: Wire) -> Place {
        self.graph[wire.node].place(wire.port.into())
    }

    /// A wire goes by the name of what drives it.
    pub(crate) fn wire_name(&self, wire: Wire) -> String {
        self.graph[wire.node].wire_name(wire.port.into())
    }
}
