//! Turning nodes into gates: a butterfly is opened up, boxed, or merged into a block.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::blocks::blocks;
use super::gate::{Gate, Kind, Operand, Phase};
use super::part::Part;
use super::transform::identify_blocks;
use super::wiring::Wiring;
use crate::analysis::out_of_place_stages;
use crate::build::Purpose;
use crate::circuit::{Butterfly, Node, Op, Row, Twiddle, Wire};
use crate::draw::options::{Options, Style};
use crate::program::{Instruction, Net};
use crate::sorting::sort_by_key;

/// The gates of the picture, each after those that it reads.
pub fn gates(part: &Part, options: &Options, purpose: Purpose) -> Vec<Gate> {
    let blocks = if options.style == Style::Recursive { blocks(part) } else { Vec::new() };
    let block_of: FxHashMap<NodeIndex, _> = blocks
        .iter()
        .flat_map(|block| block.iter().map(move |&(index, _)| (index, block)))
        .collect();

    let shows_rows = options.binary && !options.unlabelled && options.style != Style::Graph;
    let out_of_place = out_of_place_stages(part.circuit);
    let mut wiring = Wiring::new(part, shows_rows, out_of_place);
    for (index, node) in part.nodes() {
        match (node.op(), block_of.get(&index)) {
            (_, Some(nodes)) if nodes[0].0 == index => block(&mut wiring, nodes),
            (_, Some(_)) => {}
            (Op::Subtract, _) if options.style == Style::SignalFlow => {
                negated(&mut wiring, node, part.nets(index).start)
            }
            (Op::Butterfly(_), _) if matches!(options.style, Style::Box | Style::Graph) => {
                boxed(&mut wiring, index, node)
            }
            (Op::Butterfly(butterfly), _) => opened(&mut wiring, index, node, butterfly),
            _ => plain(&mut wiring, node, part.nets(index).start),
        }
    }
    let mut gates = wiring.finish(part.nodes().map(|(index, _)| index));
    identify_blocks(part.program, purpose, &mut gates);
    gates
}

fn plain(wiring: &mut Wiring, node: &Node, net: Net) {
    let instruction = wiring.part.program.instruction(net);
    let operands = instruction.operands().map(|net| wiring.operand(net, node.row(0))).collect();
    wiring.add(Gate { operands, ..unit(wiring.part, net) });
}

/// A subtractor as an adder, with a gain of −1 on the way to its second operand.
fn negated(wiring: &mut Wiring, node: &Node, net: Net) {
    let gate = unit(wiring.part, net);
    let operands = wiring.part.program.instruction(net).operands();
    let mut operands: Vec<Operand> = operands.map(|net| wiring.operand(net, node.row(0))).collect();
    if operands[1].from.is_none() {
        wiring.add(Gate { operands, ..gate });
        return;
    }
    let branch =
        Gate::new(Kind::Negation, format!("{}.gain", gate.name), gate.stage, operands[1].row);
    let results = vec![operands[1].net];
    operands[1] =
        wiring.add(Gate { phase: Phase::Before, operands: vec![operands[1]], results, ..branch });
    wiring.add(Gate { kind: Kind::Adder, operands, ..gate });
}

/// The gate for one instruction, with no operands yet.
fn unit(part: &Part, net: Net) -> Gate {
    let (program, place) = (part.program, part.program.place(net));
    let kind = match program.instruction(net) {
        Instruction::Input => Kind::Source,
        Instruction::Constant(number) => Kind::Constant(number),
        Instruction::Add(..) => Kind::Adder,
        Instruction::Subtract(..) => Kind::Subtractor,
        Instruction::Multiply(_, number) => Kind::Multiplier(number),
        Instruction::Product(..) => Kind::Product,
        Instruction::Conjugate(_) => Kind::Conjugator,
    };
    let units = program.unit(net).map(|_| net).into_iter().collect();
    let gate = Gate::new(kind, program.net_name(net), place.stage, place.row);
    Gate { results: vec![net], units, ..gate }
}

/// Three columns: the twiddles or taps on the way in, an adder a row, the twiddles on the way out.
/// The first is on the rows that the butterfly reads, and the others on those that it writes.
fn opened(wiring: &mut Wiring, index: NodeIndex, node: &Node, butterfly: Butterfly) {
    let (part, stage) = (wiring.part, node.stage());
    let mut rows: Vec<Vec<Net>> = (0..butterfly.radix.into())
        .map(|port| part.nets_on(index, node.row(port)).collect())
        .collect();

    let mut entries = Vec::new();
    for (port, wire) in part.circuit.operands(index).into_iter().enumerate() {
        let (net, row) = (part.net(wire), wiring.reading_row(node, port, wire));
        let gate = match butterfly.twiddle {
            Twiddle::Before(_) if port > 0 => unit(part, rows[port].remove(0)),
            _ => Gate {
                results: vec![net],
                ..Gate::new(Kind::Tap, format!("s{stage}.in{row}"), stage, row)
            },
        };
        entries.push(if part.has_row(row) && part.in_cone(gate.results[0]) {
            let operands = vec![wiring.port(net, stage, row)];
            wiring.add(Gate { phase: Phase::Before, row, operands, ..gate })
        } else {
            Operand { net: gate.results[0], from: None, row }
        });
    }
    for (port, mut units) in rows.into_iter().enumerate() {
        let twiddled = port > 0 && matches!(butterfly.twiddle, Twiddle::After(_));
        let twiddle = units.pop_if(|_| twiddled).filter(|&net| part.has(net));
        let Some(&adder) = units.last().filter(|_| units.iter().any(|&net| part.has(net))) else {
            continue;
        };
        let kind = match (butterfly.radix, port) {
            (2, 0) => Kind::Adder,
            (2, _) => Kind::Difference,
            _ => Kind::Sum,
        };
        let sum = wiring.add(Gate { kind, operands: entries.clone(), units, ..unit(part, adder) });
        if let Some(net) = twiddle {
            wiring.add(Gate { phase: Phase::After, operands: vec![sum], ..unit(part, net) });
        }
    }
}

fn boxed(wiring: &mut Wiring, index: NodeIndex, node: &Node) {
    let part = wiring.part;
    let twiddle = part.nets(index).find_map(|net| match part.program.instruction(net) {
        Instruction::Multiply(_, number) if part.program.unit(net)?.part == 0 => Some(number),
        _ => None,
    });
    let ports = part.circuit.operands(index).into_iter().enumerate();
    let operands =
        ports.map(|(port, wire)| wiring.port(part.net(wire), node.stage(), node.row(port)));
    let gate = Gate {
        operands: operands.collect(),
        results: wires_out(index, node).map(|wire| part.net(wire)).collect(),
        units: part.nets(index).collect(),
        ..Gate::new(Kind::Butterfly(twiddle), node.name(), node.stage(), node.row(0))
    };
    wiring.add(gate);
}

/// A block hides its own shuffle: its ports are in the order of the rows that they connect to.
/// So the halves of a transform that decimates in time take the even and the odd inputs in order.
fn block(wiring: &mut Wiring, nodes: &[(NodeIndex, &Node)]) {
    let (part, graph) = (wiring.part, wiring.part.circuit.graph());
    let (first, last) = (nodes[0].1, nodes[nodes.len() - 1].1);
    let in_stage = |of: Node| nodes.iter().filter(move |(_, node)| node.stage() == of.stage());

    let wires_in = in_stage(*first).flat_map(|&(index, _)| part.circuit.operands(index));
    let mut inputs: Vec<Net> = wires_in.map(|wire| part.net(wire)).collect();
    sort_by_key(&mut inputs, |&net| part.program.place(net).row);
    let mut outputs: Vec<Wire> =
        in_stage(*last).flat_map(|&(index, node)| wires_out(index, node)).collect();
    sort_by_key(&mut outputs, |wire| {
        let readers = graph.edges(wire.node).filter(|edge| edge.weight().from == wire.port);
        let rows = readers.map(|edge| graph[edge.target()].row(edge.weight().to.into()));
        rows.min().unwrap_or(graph[wire.node].row(wire.port.into()))
    });

    let (stage, top) = (first.stage(), first.row(0));
    let operands = (top.0..).zip(inputs).map(|(row, net)| wiring.port(net, stage, Row(row)));
    let gate = Gate {
        operands: operands.collect(),
        results: outputs.into_iter().map(|wire| part.net(wire)).collect(),
        units: nodes.iter().flat_map(|&(index, _)| part.nets(index)).collect(),
        ..Gate::new(Kind::Block(last.stage(), None), format!("s{stage}.block{top}"), stage, top)
    };
    wiring.add(gate);
}

fn wires_out(index: NodeIndex, node: &Node) -> impl Iterator<Item = Wire> {
    (0..node.op().outputs() as u8).map(move |port| Wire { node: index, port })
}
