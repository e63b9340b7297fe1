//! The part of the circuit that is drawn: a range of stages, a range of rows, the cone of a unit.

use std::ops::{Range, RangeInclusive};

use petgraph::graph::NodeIndex;

use crate::circuit::{Circuit, Node, Op, Row, Size, Stage, Unit, Wire};
use crate::draw::error::{DrawError, at_most};
use crate::draw::options::Options;
use crate::fault::no_such_unit;
use crate::limits;
use crate::program::{Net, Program};

pub struct Part<'a> {
    pub circuit: &'a Circuit,
    pub program: &'a Program,
    options: &'a Options,
    /// For each net, whether it feeds the cone's unit or is fed by it.
    cone: Option<Vec<bool>>,
    /// For each node, the nets that it was lowered to.
    nets: Vec<Range<Net>>,
}

impl<'a> Part<'a> {
    pub fn new(
        circuit: &'a Circuit,
        program: &'a Program,
        options: &'a Options,
    ) -> Result<Self, DrawError> {
        let apex = options.cone.map(|unit| net_of(program, unit)).transpose()?;
        let cone = apex.map(|net| cone(program, net));
        let mut nets = vec![0..0; circuit.size().nodes()];
        for ((index, _), cell) in circuit.nodes().zip(program.cells()) {
            nets[index.index()] = cell.nets;
        }
        Ok(Self { circuit, program, options, cone, nets })
    }

    pub fn check_size(&self) -> Result<(), DrawError> {
        within_limits(self.nodes().map(|(_, node)| node), self.options)
    }

    /// The nodes of which something is drawn, in order. Outputs go with their drivers.
    pub fn nodes(&self) -> impl Iterator<Item = (NodeIndex, &'a Node)> {
        self.circuit.nodes().filter(|&(index, node)| {
            in_ranges(node, self.options) && self.nets(index).any(|net| self.has(net))
        })
    }

    pub fn nets(&self, node: NodeIndex) -> Range<Net> {
        self.nets[node.index()].clone()
    }

    /// The nets of a node that lie on one row.
    pub fn nets_on(&self, node: NodeIndex, row: Row) -> impl Iterator<Item = Net> {
        self.nets(node).filter(move |&net| self.program.place(net).row == row)
    }

    /// The net that a wire of the graph carries: the last on its row.
    pub fn net(&self, wire: Wire) -> Net {
        let row = self.circuit.graph()[wire.node].row(wire.port.into());
        self.nets_on(wire.node, row).last().unwrap_or_default()
    }

    /// Whether a net is in the cone and on the rows.
    pub fn has(&self, net: Net) -> bool {
        self.in_cone(net) && self.has_row(self.program.place(net).row)
    }

    pub fn is_cone(&self) -> bool {
        self.cone.is_some()
    }

    pub fn in_cone(&self, net: Net) -> bool {
        self.cone.as_ref().is_none_or(|cone| cone[net as usize])
    }

    pub fn has_row(&self, row: Row) -> bool {
        contains(&self.options.rows, row.0)
    }

    pub fn first_stage(&self) -> Stage {
        Stage(self.options.stages.as_ref().map_or(1, |stages| (*stages.start()).max(1)))
    }

    pub fn last_stage(&self) -> Stage {
        let last = self.options.stages.as_ref().map_or(u32::MAX, |stages| *stages.end());
        Stage(last.min(self.circuit.stages()))
    }
}

/// Refuses what is plainly too large, without lowering the circuit. A cone has to be traced first.
pub fn check_size(circuit: &Circuit, options: &Options) -> Result<(), DrawError> {
    let nodes = circuit.nodes().map(|(_, node)| node).filter(|node| in_ranges(node, options));
    if options.cone.is_some() { Ok(()) } else { within_limits(nodes, options) }
}

/// Refuses a picture of these stages and rows that is plainly too large, from the size of its
/// circuit alone, and so before that is built. `None` is all of them.
pub fn check_outline(
    size: &Size,
    stages: Option<RangeInclusive<u32>>,
    rows: Option<RangeInclusive<u32>>,
) -> Result<(), DrawError> {
    let mut drawn = 0;
    for (stage, rows) in size.rows_within(rows.unwrap_or(0..=u32::MAX)).skip(1) {
        if contains(&stages, stage.0) && rows > 0 {
            drawn += 1;
            at_most(limits::DRAWN_ROWS, "rows", rows)?;
            at_most(limits::DRAWN_STAGES, "stages", drawn)?;
        }
    }
    Ok(())
}

fn within_limits<'a>(
    nodes: impl Iterator<Item = &'a Node>,
    options: &Options,
) -> Result<(), DrawError> {
    let (mut stage, mut stages, mut rows, mut wires) = (Stage(0), 0, 0, 0);
    for node in nodes {
        if node.stage() != stage {
            (stage, stages, rows) = (node.stage(), stages + 1, 0);
        }
        let ports = ports_in_range(node, options);
        rows += ports;
        wires += ports * (node.op().inputs() + 1);
        at_most(limits::DRAWN_ROWS, "rows", rows)?;
        at_most(limits::DRAWN_STAGES, "stages", stages)?;
        at_most(limits::DRAWN_WIRES, "wires", wires)?;
    }
    Ok(())
}

fn in_ranges(node: &Node, options: &Options) -> bool {
    // Inputs show with the first stage; but a range of rows or a cone shows those that it reads,
    // wherever they are, and not those that happen to start on its rows.
    let in_stages = match (node.op(), node.stage()) {
        (Op::Output(_), _) => false,
        (_, Stage(0)) => {
            options.rows.is_none() && options.cone.is_none() && contains(&options.stages, 1)
        }
        (_, stage) => contains(&options.stages, stage.0),
    };
    in_stages && ports_in_range(node, options) > 0
}

fn ports_in_range(node: &Node, options: &Options) -> usize {
    (0..node.op().outputs()).filter(|&port| contains(&options.rows, node.row(port).0)).count()
}

fn contains(range: &Option<RangeInclusive<u32>>, number: u32) -> bool {
    range.as_ref().is_none_or(|range| range.contains(&number))
}

pub fn net_of(program: &Program, unit: Unit) -> Result<Net, DrawError> {
    program.find(unit).ok_or_else(|| no_such_unit(unit, program).into())
}

/// For each net, whether it is one of `sources` or depends on one.
pub fn downstream(program: &Program, sources: impl IntoIterator<Item = Net>) -> Vec<bool> {
    let mut reached = vec![false; program.len()];
    sources.into_iter().for_each(|net| reached[net as usize] = true);
    for (net, instruction) in program.instructions().iter().enumerate() {
        reached[net] |= instruction.operands().any(|operand| reached[operand as usize]);
    }
    reached
}

fn cone(program: &Program, apex: Net) -> Vec<bool> {
    let mut cone = downstream(program, [apex]);
    for net in (0..=apex).rev() {
        if cone[net as usize] {
            program.instruction(net).operands().for_each(|operand| cone[operand as usize] = true);
        }
    }
    cone
}
