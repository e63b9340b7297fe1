//! The list of gates as it grows: who drives each net, and the terminals at both ends.

use std::collections::BTreeMap;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::gate::{Gate, Kind, Operand, Phase, Pin};
use super::part::Part;
use crate::circuit::{Node, Op, Row, Stage, Wire};
use crate::program::Net;

pub(super) struct Wiring<'a> {
    pub part: &'a Part<'a>,
    /// Whether rows get their numbers in binary, at the inner ends of the two outer shuffles.
    binary: bool,
    inputs_shuffled: bool,
    out_of_place: Vec<Stage>,
    gates: Vec<Gate>,
    drivers: FxHashMap<Net, Pin>,
    /// Each terminal with the row of the gate at the other end of its wire.
    terminals: Vec<(usize, Row)>,
}

impl<'a> Wiring<'a> {
    pub fn new(part: &'a Part<'a>, binary: bool, out_of_place: Vec<Stage>) -> Self {
        let (gates, drivers, terminals) = Default::default();
        let mut first = part.nodes().take_while(|(_, node)| node.stage() <= Stage(1));
        let inputs_shuffled = !out_of_place.contains(&Stage(1))
            && first.any(|(index, node)| {
                let mut wires = part.circuit.edges_into(index);
                wires.any(|(port, wire)| part.circuit.place(wire).row != node.row(port))
            });
        Self { part, binary, inputs_shuffled, out_of_place, gates, drivers, terminals }
    }

    /// The row at which a butterfly reads the wire into one of its ports.
    pub fn reading_row(&self, node: &Node, port: usize, wire: Wire) -> Row {
        match self.out_of_place.contains(&node.stage()) {
            true => self.part.circuit.place(wire).row,
            false => node.row(port),
        }
    }

    /// Adds a gate, and returns the wire out of its first port.
    pub fn add(&mut self, gate: Gate) -> Operand {
        let index = self.gates.len();
        for (port, &net) in gate.results.iter().enumerate() {
            self.drivers.entry(net).or_insert(Pin { gate: index, port });
        }
        let net = gate.results.first().copied().unwrap_or_default();
        let result = Operand { net, from: Some(Pin { gate: index, port: 0 }), row: gate.row };
        self.gates.push(gate);
        result
    }

    /// A net as an operand of a gate on `row`. If it comes from left of the picture, it gets a
    /// terminal there.
    pub fn operand(&mut self, net: Net, row: Row) -> Operand {
        let (part, place) = (self.part, self.part.program.place(net));
        let enters = place.stage < part.first_stage() && part.in_cone(net) && part.has_row(row);
        if enters && !self.drivers.contains_key(&net) {
            let source = Gate::new(Kind::Source, part.program.net_name(net), Stage(0), place.row);
            self.terminals.push((self.gates.len(), row));
            self.add(Gate { results: vec![net], ..source });
        }
        Operand { net, from: self.drivers.get(&net).copied(), row: place.row }
    }

    /// The same for a port of a butterfly, which in the first stage may show its row.
    pub fn port(&mut self, net: Net, stage: Stage, row: Row) -> Operand {
        let operand = self.operand(net, row);
        let indexed =
            self.binary && self.inputs_shuffled && stage == Stage(1) && operand.from.is_some();
        if indexed { self.index(format!("row{row}"), operand, stage, row) } else { operand }
    }

    fn index(&mut self, name: String, operand: Operand, stage: Stage, row: Row) -> Operand {
        let gate = Gate::new(Kind::Index, name, stage, row);
        let (operands, results) = (vec![operand], vec![operand.net]);
        self.add(Gate { phase: Phase::Index, operands, results, ..gate })
    }

    /// The gates, with a terminal for each wire that leaves `nodes` to the right of the picture.
    pub fn finish(mut self, nodes: impl Iterator<Item = NodeIndex>) -> Vec<Gate> {
        let (part, graph) = (self.part, self.part.circuit.graph());
        let mut leaving: BTreeMap<Net, Vec<u32>> = BTreeMap::new();
        for edge in nodes.flat_map(|node| graph.edges(node)) {
            let net = part.net(Wire { node: edge.source(), port: edge.weight().from });
            let reader = graph[edge.target()];
            if reader.stage() > part.last_stage() && self.drivers.contains_key(&net) {
                let outputs = leaving.entry(net).or_default();
                outputs.extend(if let Op::Output(k) = reader.op() { Some(k) } else { None });
            }
        }
        self.keep_terminals_on_the_rows();

        let end = Gate::END;
        let row_of = |net: Net| part.program.place(net).row;
        let shuffled = leaving.iter().any(|(&net, ks)| ks.iter().any(|&k| Row(k) != row_of(net)));
        for (net, outputs) in leaving {
            let row = row_of(net);
            let mut operand = Operand { net, from: self.drivers.get(&net).copied(), row };
            if self.binary && shuffled {
                operand = self.index(part.program.net_name(net) + ".row", operand, end, row);
            }
            let sink = Gate::new(Kind::Sink, part.program.net_name(net) + ".out", end, row);
            let sink = outputs.is_empty().then_some(sink);
            let outputs =
                outputs.iter().map(|&k| Gate::new(Kind::Output(k), format!("y{k}"), end, Row(k)));
            for gate in outputs.chain(sink) {
                self.terminals.push((self.gates.len(), row));
                self.add(Gate { operands: vec![operand], ..gate });
            }
        }
        self.keep_terminals_on_the_rows();
        self.gates
    }

    /// If the terminals of one side would be strewn beyond the part, each joins its wire's row.
    fn keep_terminals_on_the_rows(&mut self) {
        let terminals = std::mem::take(&mut self.terminals);
        let strays = |&(gate, _): &(usize, Row)| !self.part.has_row(self.gates[gate].row);
        if self.part.is_cone() || terminals.iter().any(strays) {
            terminals.into_iter().for_each(|(gate, row)| self.gates[gate].row = row);
        }
    }
}
