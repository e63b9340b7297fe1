//! Writing netlists. One circuit always gives the same bytes, so that netlists can be diffed.

use std::fmt::Write;

use petgraph::graph::NodeIndex;
use serde_json::{Map, Value, json};

use super::operation::{CHECKSUM, INPUT_KINDS};
use super::statement::{FORMAT, VERSION, VERSION_WITH_PARTS};
use crate::circuit::{Circuit, Node, Op, Sign, Twiddle};

/// The circuit in the `.net` format.
pub fn to_text(circuit: &Circuit) -> String {
    let mut text = format!("{FORMAT} {}\nname {}\n", version(circuit), json!(circuit.name()));
    if !circuit.about().is_empty() {
        let _ = writeln!(text, "about {}", json!(circuit.about()));
    }
    if let Some(modulus) = circuit.modulus() {
        let _ = writeln!(text, "modulus {modulus}");
    }
    let mut stage = None;
    for (index, node) in circuit.nodes() {
        if stage.replace(node.stage()) != Some(node.stage()) {
            text += &match node.op() {
                Op::Input(_) => "\n# inputs\n".into(),
                Op::Output(_) => "\n# outputs\n".into(),
                _ => format!("\n# stage {}\n", node.stage()),
            };
        }
        let line = Line::of(circuit, index, node);
        let _ = write!(text, "{} = {}", line.wires.join(" "), line.op);
        let settings = line.settings.iter().map(|(key, value)| format!("{key}={value}"));
        for word in line.inputs.iter().cloned().chain(settings) {
            let _ = write!(text, " {word}");
        }
        if let Some(comment) = comment(circuit, index) {
            let _ = write!(text, "  # {}", comment.replace(char::is_control, " "));
        }
        text.push('\n');
    }
    text
}

/// The circuit as JSON, also one node a line.
pub fn to_json(circuit: &Circuit) -> String {
    let nodes = circuit.nodes().map(|(index, node)| {
        let line = Line::of(circuit, index, node);
        let mut object =
            Map::from_iter([("wires".into(), json!(line.wires)), ("op".into(), json!(line.op))]);
        if !line.inputs.is_empty() {
            object.insert("inputs".into(), json!(line.inputs));
        }
        for (key, value) in line.settings {
            object
                .insert(key.into(), if key == "row" { json!(node.row(0).0) } else { json!(value) });
        }
        object.extend(circuit.source(index).map(|source| ("source".into(), json!(source))));
        format!("    {}", Value::Object(object))
    });
    // JSON has no comments, and version 1 has no key for a source.
    let has_sources = circuit.nodes().any(|(index, _)| circuit.source(index).is_some());
    // As text, since many readers of JSON round a number past 2^53.
    let modulus = circuit.modulus().map_or(String::new(), |m| format!("  \"modulus\": \"{m}\",\n"));
    format!(
        "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {},\n  \"name\": {},\n  \"about\": {},\n{modulus}  \"nodes\": [\n{}\n  ]\n}}\n",
        if has_sources { VERSION_WITH_PARTS } else { version(circuit) },
        json!(circuit.name()),
        json!(circuit.about()),
        nodes.collect::<Vec<String>>().join(",\n"),
    )
}

/// The positional names of a node's wires if they have free names, or else the lines that it was traced from.
fn comment(circuit: &Circuit, index: NodeIndex) -> Option<String> {
    let node = &circuit.graph()[index];
    if circuit.listing.free_name(node.place(0)).is_none() {
        return circuit.source(index).map(String::from);
    }
    Some(Vec::from_iter((0..node.op().outputs().max(1)).map(|port| node.wire_name(port))).join(" "))
}

/// The oldest version that can express the circuit.
fn version(circuit: &Circuit) -> u32 {
    let conjugates = circuit.nodes().any(|(_, node)| node.op() == Op::Conjugate);
    let has_free_names = !circuit.listing.free_names.is_empty();
    if conjugates || has_free_names || !circuit.input_kinds.is_empty() || circuit.checks() > 0 {
        VERSION_WITH_PARTS
    } else {
        VERSION
    }
}

/// What both formats say of a node. Settings at their defaults are left out.
struct Line {
    wires: Vec<String>,
    op: &'static str,
    inputs: Vec<String>,
    settings: Vec<(&'static str, String)>,
}

impl Line {
    fn of(circuit: &Circuit, index: NodeIndex, node: &Node) -> Self {
        let (op, settings) = match node.op() {
            Op::Input(k) => {
                let row = (node.row(0).0 != k).then(|| ("row", node.row(0).to_string()));
                let kind =
                    INPUT_KINDS[1..].iter().find(|of| of.1 == circuit.input_kind(k as usize));
                ("input", row.into_iter().chain(kind.map(|of| ("kind", of.0.into()))).collect())
            }
            Op::Output(k) if k as usize >= circuit.outputs() - circuit.checks() => {
                ("output", vec![("kind", CHECKSUM.into())])
            }
            Op::Output(_) => ("output", vec![]),
            Op::Constant(value) => ("constant", vec![("value", value.to_string())]),
            Op::Multiply(by) => ("multiply", vec![("by", by.to_string())]),
            Op::Add => ("add", vec![]),
            Op::Subtract => ("subtract", vec![]),
            Op::Conjugate => ("conjugate", vec![]),
            Op::Product => ("product", vec![]),
            Op::Butterfly(butterfly) => {
                let twiddle =
                    butterfly.twiddle.constant().map(|twiddle| ("twiddle", twiddle.to_string()));
                let side =
                    matches!(butterfly.twiddle, Twiddle::After(_)).then(|| ("side", "out".into()));
                let sign = (butterfly.sign == Sign::Minus).then(|| ("sign", "-".into()));
                ("butterfly", [twiddle, side, sign].into_iter().flatten().collect())
            }
        };
        let name = |node: &Node, port: usize| match circuit.listing.free_name(node.place(port)) {
            Some(name) => name.into(),
            None => node.wire_name(port),
        };
        let ports = 0..node.op().outputs().max(1);
        let operands = circuit.operands(index).into_iter();
        Self {
            wires: ports.map(|port| name(node, port)).collect(),
            op,
            inputs: operands
                .map(|wire| name(&circuit.graph()[wire.node], wire.port.into()))
                .collect(),
            settings,
        }
    }
}
