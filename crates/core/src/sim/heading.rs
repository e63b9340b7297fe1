//! The description of a design that comes before a report.

use super::simulator::Simulator;
use crate::arith::Sample;

/// The lines that head every result for people: the circuit with its sign, order and scale, and
/// the arithmetic.
pub fn heading<V: Sample>(simulator: &Simulator<V>) -> String {
    let about = match simulator.about() {
        "" => "its netlist states no sign, order or scale",
        about => about,
    };
    let mut arithmetic = simulator.arithmetic();
    match (simulator.modulus(), simulator.word_formats()) {
        (Some(_), _) if arithmetic.contains("root") => {
            arithmetic += ", where powers of that root stand for w"
        }
        (None, Some([_, out])) => {
            let scale = match simulator.has_exponents() {
                true => "to be multiplied by 2^exponent".into(),
                false => format!("at scale {}", fraction(simulator.scale())),
            };
            let integer = out.width as i32 - out.fraction_bits as i32;
            arithmetic += &format!("; outputs are q{integer}.{}, {scale}", out.fraction_bits);
        }
        _ => {}
    }
    // A netlist's name and description are its author's text, and must not drive the terminal.
    let circuit = format!("{}: {about}", simulator.name()).replace(char::is_control, " ");
    let (period, latency) = (simulator.program.timing().period(), simulator.latency());
    let folding = match (simulator.butterflies(), simulator.lanes()) {
        (Some(butterflies), _) => {
            format!(
                "# butterflies: {butterflies}, cycles for each vector: {period}, latency: {latency}\n"
            )
        }
        (None, Some(lanes)) => format!("# lanes: {lanes}, beats: {period}, latency: {latency}\n"),
        (None, None) => String::new(),
    };
    format!("# {circuit}\n# arithmetic: {arithmetic}\n{folding}")
}

fn fraction(scale: f64) -> String {
    if scale < 1.0 { format!("1/{}", scale.recip()) } else { scale.to_string() }
}
