//! The table at the top of a core: all that someone needs in order to wire it up.

use super::text::{row, unbroken_row};
use crate::arith::fixed::{FixedPath, Scaling, Word};
use crate::arith::{Kind, Sample};
use crate::sim::Simulator;

pub(super) fn header<V: Sample>(simulator: &Simulator<V>, module: &str, command: &str) -> String {
    let (inputs, outputs) = (simulator.inputs(), simulator.outputs());
    let mut rows = vec![
        ("Module", module.into()),
        ("Circuit", simulator.program.name().into()),
        ("Computes", simulator.program.about().replace("; ", "\n")),
    ];
    match simulator.kind() {
        Kind::Fixed(path) => rows.extend([
            ("Arithmetic", path.format.spelt_out()),
            ("Inputs", complex_port(inputs, "a", "in", path.format.input())),
            ("Outputs", complex_port(outputs, "y", "out", path.output)),
            ("Scale", scale(path)),
            ("Overflow", overflow(path).into()),
        ]),
        Kind::Modular(path) => {
            let (modulus, width) = (path.modulus.0, path.modulus.width());
            let slice = format!("[k*{width} +: {width}], unsigned");
            rows.extend([
                ("Arithmetic", simulator.arithmetic()),
                ("Roots", roots(simulator)),
                ("Inputs", format!("{inputs}; a[k] is in_data{slice}, taken modulo {modulus}")),
                ("Outputs", format!("{outputs}; y[k] is out_data{slice}, below {modulus}")),
            ]);
        }
        Kind::Double | Kind::Single => {}
    }
    rows.extend(timing(simulator.latency()));
    let table: String = rows.iter().map(|(label, text)| row(label, text)).collect();
    table + &unbroken_row("Made by", command)
}

fn complex_port(samples: usize, sample: &str, side: &str, word: Word) -> String {
    let (width, fraction) = (word.width, word.fraction_bits());
    let slice = format!("[k*{width} +: {width}]");
    format!(
        "{samples}; {sample}[k] is {side}_re{slice} + i {side}_im{slice}\n\
         two's complement, {width} bits, of which {fraction} are below the point"
    )
}

fn scale(path: &FixedPath) -> String {
    match path.output.halvings {
        0 => "1: the outputs are y[k] itself".into(),
        halvings => format!("1/{0}: the outputs are y[k] / {0}", 1u64 << halvings),
    }
}

fn overflow(path: &FixedPath) -> &'static str {
    match (path.format.scaling == Scaling::Grow, path.format.saturates) {
        (true, _) => "none, on any input: each word is as wide as its value can get",
        (false, true) => "a result that is too large for its word saturates",
        (false, false) => "a result that is too large for its word wraps",
    }
}

/// The circuit's description speaks of complex roots; this says what stands in for them.
fn roots<V: Sample>(simulator: &Simulator<V>) -> String {
    match simulator.program.root_order() {
        Some(order @ 2..) => format!("the root above stands for exp(+2 pi i/{order})"),
        _ => String::new(),
    }
}

fn timing(latency: u32) -> [(&'static str, String); 2] {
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
