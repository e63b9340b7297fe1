//! The table at the top of a core: all that someone needs in order to wire it up.

use super::interface::Interface;
use super::pipeline::Ports;
use super::text::{row, scale_in_words, unbroken_row};
use crate::arith::fixed::FixedPath;
use crate::arith::{Kind, Sample};
use crate::sim::{Simulator, WordFormat};

/// `last_rows` are those that depend on the kind of core.
pub(super) fn header<V: Sample>(
    simulator: &Simulator<V>,
    ports: &Ports,
    command: &str,
    interface: Interface,
    last_rows: &[(&'static str, String)],
) -> String {
    let (inputs, outputs, lanes) =
        (simulator.inputs(), simulator.program.data_outputs().len(), simulator.lanes());
    let place = |sample: &str, side: &str, width: u32, is_complex: bool| {
        format!("{sample}[k] is {}", place_of_sample(side, width, is_complex, lanes, interface))
    };
    let mut rows = vec![
        ("Module", ports.module.clone()),
        ("Circuit", simulator.program.name().into()),
        ("Computes", simulator.program.about().replace("; ", "\n")),
    ];
    let complex_port = |samples: usize, sample: &str, side: &str, word: WordFormat| {
        let (width, fraction) = (word.width, word.fraction_bits);
        let place = match side {
            "in" if simulator.has_real_inputs() => {
                let place = place_of_sample(side, width, false, lanes, interface);
                format!("a[k] is real: {}", place.replace("in_data", "in_re"))
            }
            _ => place(sample, side, width, true),
        };
        format!(
            "{samples}; {place}\ntwo's complement, {width} bits, of which {fraction} are below the point"
        )
    };
    match simulator.kind() {
        Kind::Fixed(path) => rows.extend([
            ("Arithmetic", path.format.spelt_out()),
            ("Inputs", complex_port(inputs, "a", "in", ports.input)),
            ("Outputs", complex_port(outputs, "y", "out", ports.output)),
            ("Scale", scale_in_words(path)),
            ("Overflow", overflow(path).into()),
        ]),
        Kind::Modular(path) => {
            let (modulus, width) = (path.modulus.0, path.modulus.width());
            let (a, y) = (place("a", "in", width, false), place("y", "out", width, false));
            rows.extend([
                ("Arithmetic", simulator.arithmetic()),
                ("Roots", roots(simulator)),
                ("Inputs", format!("{inputs}; {a}, unsigned, taken modulo {modulus}")),
                ("Outputs", format!("{outputs}; {y}, unsigned, below {modulus}")),
            ]);
        }
        Kind::Double | Kind::Single => {}
    }
    rows.extend_from_slice(last_rows);
    let last_output = match (lanes, interface) {
        (None, _) => "a vector is on the outputs",
        (_, Interface::Axis(_)) if simulator.butterflies().is_none() => {
            "a vector's last beat enters the output register"
        }
        _ => "a vector's last beat leaves",
    };
    rows.extend(ports.alarm.map(|alarm| alarm.row(last_output)));
    let table: String = rows.iter().map(|(label, text)| row(label, text)).collect();
    table + &unbroken_row("Made by", command)
}

/// Where sample k of a vector is on one side's ports.
fn place_of_sample(
    side: &str,
    width: u32,
    is_complex: bool,
    lanes: Option<usize>,
    interface: Interface,
) -> String {
    let (beat, lane) = match lanes {
        None => (String::new(), "k".into()),
        Some(1) => (" in beat k".into(), String::new()),
        Some(lanes) => (format!(" in beat k div {lanes}"), format!("(k mod {lanes})")),
    };
    let slice = |step: u32, offset: &str| match (lanes, interface) {
        (Some(1), Interface::Plain) => String::new(),
        (Some(1), _) => format!("[{} +: {width}]", offset.strip_prefix(" + ").unwrap_or("0")),
        _ => format!("[{lane}*{step}{offset} +: {width}]"),
    };
    let (bus, field) =
        (if side == "in" { "s_axis_tdata" } else { "m_axis_tdata" }, width.next_multiple_of(8));
    match (interface, is_complex) {
        (Interface::Plain, true) => {
            format!("{side}_re{0} + i {side}_im{0}{beat}", slice(width, ""))
        }
        (Interface::Plain, false) => format!("{side}_data{}{beat}", slice(width, "")),
        (Interface::Axis(_), true) => {
            let (re, im) = (slice(2 * field, ""), slice(2 * field, &format!(" + {field}")));
            format!("{bus}{re} + i {bus}{im}{beat}")
        }
        (Interface::Axis(_), false) => format!("{bus}{}{beat}", slice(field, "")),
    }
}

fn overflow(path: &FixedPath) -> &'static str {
    match (path.format.may_overflow(), path.format.saturates) {
        (false, _) => "none, on any input: each word is as wide as its value can get",
        (true, true) => "a result that is too large for its word saturates",
        (true, false) => "a result that is too large for its word wraps",
    }
}

/// The circuit's description speaks of complex roots; this says what stands in for them.
fn roots<V: Sample>(simulator: &Simulator<V>) -> String {
    match simulator.program.root_order() {
        Some(order @ 2..) => format!("the root above stands for exp(+2 pi i/{order})"),
        _ => String::new(),
    }
}

/// The last rows for a parallel core.
pub(super) fn timing(latency: u32) -> [(&'static str, String); 2] {
    let (latency, reset) = match latency {
        0 => ("0: the outputs follow the inputs, with no register".into(), "holds out_valid low"),
        _ => (
            format!(
                "{latency}: a vector given with in_valid in cycle t is out with out_valid in cycle \
                 t + {latency}\na new vector may enter in every cycle"
            ),
            "is synchronous and drops every vector in flight\none cycle of it is needed before the first vector",
        ),
    };
    [("Latency", latency), ("Reset", format!("rst, active high, {reset}"))]
}
