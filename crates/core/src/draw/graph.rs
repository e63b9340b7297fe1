//! The dataflow graph itself as DOT: a node for each node, an edge for each edge, and a cluster for
//! each stage. It has no positions, and sets no colour or font but for marks, so Graphviz's own
//! options restyle it.

use dot_writer::{Attributes, DotWriter, Scope};

use super::format::dot::quoted;
use super::format::markup::{hex, unicode};
use super::gates::{Gate, Kind, Pin};
use super::layout::{Parts, Subject, gate_key, gate_pen};
use super::notation::{self, caption};
use super::options::Theme;
use super::scene::{Font, Pen, Text, printable};
use super::values::Of;
use crate::circuit::Stage;
use crate::program::Instruction;

/// Characters in a line of the caption.
const LINE: usize = 90;

type Settings = Vec<(&'static str, String)>;

pub(super) fn write(subject: &Subject) -> String {
    let mut bytes = Vec::new();
    {
        let mut writer = DotWriter::from(&mut bytes);
        let mut graph = writer.digraph();
        defaults(subject, &mut graph);
        let mut gates: Vec<&Gate> = subject.gates.iter().collect();
        crate::sorting::sort_by_key(&mut gates, |gate| (gate.stage, gate.row));
        let parts = Parts::of(subject);
        for gates in gates.chunk_by(|a, b| a.stage == b.stage) {
            stage(subject, gates, parts.as_ref(), &mut graph);
        }
        for gate in gates {
            (0..gate.operands.len()).for_each(|port| edge(subject, gate, port, &mut graph));
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn defaults(subject: &Subject, graph: &mut Scope) {
    let options = subject.options;
    let font = options.font_size.map(|size| ("fontsize", size.to_string()));
    // With `newrank`, `rank=same` holds inside clusters.
    let layout = [("rankdir", "LR"), ("newrank", "true"), ("ranksep", "0.8"), ("nodesep", "0.2")];
    let mut settings: Settings = fixed(&layout).into_iter().chain(font.clone()).collect();
    let label = graph_label(subject);
    if !label.is_empty() {
        settings.extend([("labeljust", "l".into()), ("label", label)]);
        settings.extend(options.title.as_ref().map(|_| ("labelloc", "t".into())));
    }
    for (name, value) in settings {
        set(graph, &[(name, value)]);
    }
    let node = [("shape", "circle"), ("width", "0.3"), ("height", "0.3"), ("margin", "0.04")];
    set(&mut graph.node_attributes(), &[fixed(&node), Vec::from_iter(font.clone())].concat());
    set(
        &mut graph.edge_attributes(),
        &[fixed(&[("arrowsize", "0.6")]), Vec::from_iter(font)].concat(),
    );
}

/// The title, the key and the caption, each line of them flush left.
fn graph_label(subject: &Subject) -> String {
    let Subject { program, options, marks, symbols, numbers, gates, .. } = *subject;
    let mut lines: Vec<String> = options.title.iter().map(|title| printable(title)).collect();
    if !options.uncaptioned {
        let key: Vec<Text> = gate_key(subject).into_iter().map(|(_, text)| text).collect();
        let shown: Vec<Text> = gates.iter().filter_map(|gate| constant(subject, gate)).collect();
        lines.extend(marks.descriptions(options).iter().map(|line| printable(line)));
        lines.extend(key.iter().map(unicode));
        if options.critical_path {
            lines.push("the thickest edges are a critical path".into());
        }
        let words = caption((program, options), (symbols, numbers), None, shown.iter().chain(&key));
        let fits = |line: &Text| unicode(line).chars().count() <= LINE;
        lines.extend(notation::lines(&words, &fits).iter().map(unicode));
    }
    lines.iter().map(|line| literal(line.trim_end()) + "\\l").collect()
}

fn stage(subject: &Subject, gates: &[&Gate], parts: Option<&Parts>, graph: &mut Scope) {
    let (stage, options) = (gates[0].stage, subject.options);
    let mut scope = if gates[0].is_staged() { graph.cluster() } else { graph.subgraph() };
    set(&mut scope, &fixed(&[("rank", "same")]));
    if gates[0].is_staged() {
        let part = parts.map(|parts| format!("{}\\n", parts.name(stage))).unwrap_or_default();
        let fires = options.step == Some(stage.0);
        let heading = format!("{part}stage {stage}{}", if fires { " fires" } else { "" });
        let paint = if fires { Pen::FiringStage } else { Pen::Stage }.paint(options.theme);
        let fill = hex(paint.fill.unwrap_or_default());
        let label = if options.unlabelled { String::new() } else { heading };
        set(&mut scope, &[("label", label), ("labeljust", "c".into())]);
        set(
            &mut scope,
            &[
                ("style", "filled,rounded".into()),
                ("color", paint.stroke.map_or(fill.clone(), hex)),
                ("fillcolor", fill),
            ],
        );
    }
    for gate in gates {
        set(&mut *scope.node_named(identifier(&gate.name)), &node(subject, gate));
    }
}

fn node(subject: &Subject, gate: &Gate) -> Settings {
    let Subject { program, options, marks, symbols, numbers, .. } = *subject;
    let bits = options.binary.then(|| subject.index_bits());
    let factor = constant(subject, gate).map(|text| unicode(&text)).unwrap_or_default();
    let (shape, symbol) = match gate.kind {
        Kind::Source if program.instruction(gate.results[0]) == Instruction::Input => {
            ("plaintext", unicode(&symbols.input(gate.results[0], bits)))
        }
        Kind::Output(k) => ("plaintext", unicode(&symbols.output(k, bits))),
        Kind::Source | Kind::Sink => ("plaintext", gate.name.trim_end_matches(".out").into()),
        Kind::Constant(_) => ("plaintext", factor),
        Kind::Butterfly(_) => ("Mrecord", factor),
        Kind::Multiplier(_) => ("ellipse", format!("× {factor}").trim_end().into()),
        Kind::Product => ("circle", "×".into()),
        Kind::Subtractor => ("circle", "−".into()),
        Kind::Conjugator => ("ellipse", "conj".into()),
        _ => ("circle", "+".into()),
    };
    let is_broken = marks.broken_in(gate).next().is_some();
    let is_named =
        (options.names && !gate.units.is_empty()) || (gate.is_box() && !options.unlabelled);
    let heat = marks.percent(gate).map(|percent| format!("{percent}%"));
    let symbol =
        (!symbol.is_empty() && (shape != "plaintext" || !options.unlabelled)).then_some(symbol);
    let lines: Vec<String> =
        is_named.then(|| gate.name.clone()).into_iter().chain(symbol).chain(heat).collect();
    let mut label = lines.join("\\n");
    if gate.is_box() {
        let (ports, sign) = (0..gate.height(), |port: usize| -> String {
            if gate.height() == 2 { ["+", "−"][port].into() } else { format!("{port}") }
        });
        let inputs: Vec<String> = ports.clone().map(|port| format!("<in{port}>")).collect();
        let outputs: Vec<String> = ports.map(|port| format!("<out{port}>{}", sign(port))).collect();
        label = format!("{{{{{}}}|{label}|{{{}}}}}", inputs.join("|"), outputs.join("|"));
    }

    let mut settings = vec![("label", label)];
    settings.extend((shape != "circle").then(|| ("shape", shape.into())));
    if let Kind::Output(k) = gate.kind {
        let value =
            numbers.value(Of::Output(k)).filter(|_| subject.has_fired(Stage(program.stages())));
        settings.extend(value.map(|value| ("value", value.plain())));
    }
    let faults = marks
        .causes
        .iter()
        .filter(|(_, nets)| gate.units.iter().chain(&gate.results).any(|net| nets.contains(net)));
    let faults: Vec<String> = faults.map(|(cause, _)| cause.to_string()).collect();
    settings.extend((!faults.is_empty()).then(|| ("fault", faults.join(" "))));
    if gate.operands.iter().any(|operand| marks.is_spoiled(operand.net)) {
        settings.push(("spoiled", "true".into()));
    }
    match gate_pen(subject, gate) {
        _ if shape == "plaintext" => {
            let colour = hex(Font::SpoiledPort.colour(options.theme));
            let is_marked = settings.iter().any(|(name, _)| ["spoiled", "fault"].contains(name));
            settings.extend(is_marked.then_some(("fontcolor", colour)));
        }
        Pen::Unit => {}
        pen => {
            let paint = if is_broken { Pen::BrokenBlock } else { pen }.paint(options.theme);
            let [stroke, fill] = [paint.stroke, paint.fill].map(|ink| hex(ink.unwrap_or_default()));
            settings.extend([("style", "filled".into()), ("color", stroke), ("fillcolor", fill)]);
            settings.push(("penwidth", paint.width.to_string()));
        }
    }
    settings
}

fn constant(subject: &Subject, gate: &Gate) -> Option<Text> {
    match gate.kind {
        _ if subject.options.unlabelled => None,
        Kind::Constant(number) | Kind::Multiplier(number) | Kind::Butterfly(Some(number)) => {
            Some(subject.numbers.constant(number))
        }
        _ => None,
    }
}

fn edge(subject: &Subject, gate: &Gate, port: usize, graph: &mut Scope) {
    let Subject { program, options, marks, numbers, gates, .. } = *subject;
    let operand = gate.operands[port];
    let Some(Pin { gate: driver, port: from }) = operand.from else { return };
    let driver = &gates[driver];
    let end = |gate: &Gate, field: &str, port: usize, side: &str| match gate.is_box() {
        true => format!("{}:{field}{port}:{side}", identifier(&gate.name)),
        false => identifier(&gate.name),
    };

    let mut settings = Settings::new();
    // `minlen` keeps each stage in its own column when an edge skips stages.
    let first = options.stages.as_ref().map_or(0, |stages| stages.start().saturating_sub(1));
    let last =
        options.stages.as_ref().map_or(u32::MAX, |stages| *stages.end()).min(program.stages());
    let length = gate.stage.0.min(last + 1) - driver.stage.0.max(first);
    settings.extend((length > 1).then(|| ("minlen", length.to_string())));
    if gate.kind == Kind::Subtractor && port == 1 {
        settings.extend(fixed(&[("arrowhead", "empty"), ("arrowsize", "1")]));
    }
    let has_fired = subject.has_fired(program.place(operand.net).stage);
    if let Some(value) = numbers.value(Of::Net(operand.net)).filter(|_| has_fired) {
        settings.extend([("label", unicode(&value)), ("value", value.plain())]);
    }
    let is_critical = marks.critical.contains(&operand.net)
        && (gate.units.iter().any(|net| marks.critical.contains(net))
            || marks.critical.last() == Some(&operand.net));
    settings.extend(is_critical.then(|| ("critical", "true".into())));
    settings.extend(marks.is_spoiled(operand.net).then(|| ("spoiled", "true".into())));
    let pen = match (marks.is_spoiled(operand.net), is_critical) {
        (true, _) => Some(Pen::SpoiledWire),
        (_, true) if options.theme == Theme::Mono => Some(Pen::Wire),
        (_, true) => Some(Pen::Critical),
        _ => None,
    };
    if let Some(paint) = pen.map(|pen| pen.paint(options.theme)) {
        let width = if is_critical { 4.0 } else { paint.width };
        settings.extend([("color", hex(paint.sign)), ("penwidth", width.to_string())]);
    }
    let edge = graph.edge(end(driver, "out", from, "e"), end(gate, "in", port, "w"));
    if !settings.is_empty() {
        set(&mut edge.attributes(), &settings);
    }
}

fn fixed(settings: &[(&'static str, &str)]) -> Settings {
    settings.iter().map(|&(name, value)| (name, value.into())).collect()
}

/// Values are written as they are, so that a label may have Graphviz's escapes in it.
fn set(on: &mut impl Attributes, settings: &[(&str, String)]) {
    for (name, value) in settings {
        let is_word = value.parse::<u32>().is_ok()
            || (!value.is_empty() && value.chars().all(|c| c.is_ascii_alphabetic()));
        on.set(name, value, !is_word || *name == "label");
    }
}

/// Escapes a user's text for a quoted label, in which Graphviz expands escapes and entities.
fn literal(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn identifier(name: &str) -> String {
    if name.contains('.') { quoted(name) } else { name.into() }
}
