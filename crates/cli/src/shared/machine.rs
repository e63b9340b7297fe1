//! `--arith`, and code that works alike on complex values and on residues.

use anyhow::Result;
use fft_circuit::arith::{AnyArithmetic, Sample};
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::vectors::HexFormat;
use fft_circuit::{Circuit, Complex64, Simulator};

use super::printable::Printable;

#[derive(clap::Args)]
pub(crate) struct ArithArg {
    /// f64, f32, fixed point such as q1.15,scale=half, or mod:17, mod:17,root=2, mod:auto [default: f64, or the circuit's own mod=]
    #[arg(long, value_name = "ARITHMETIC")]
    pub(crate) arith: Option<AnyArithmetic>,
}

impl ArithArg {
    /// What was asked for, or `f64`. That will do until the circuit is known.
    pub(crate) fn or_double(&self) -> AnyArithmetic {
        self.arith.unwrap_or_default()
    }

    pub(crate) fn of(&self, circuit: &Circuit) -> AnyArithmetic {
        self.arith.or(AnyArithmetic::of_circuit(circuit)).unwrap_or_default()
    }
}

/// The arithmetic of a core: what was asked for, or the circuit's own, or `q1.15`.
pub(crate) fn of_hardware(
    asked: Option<AnyArithmetic>,
    circuit: &Circuit,
) -> Result<AnyArithmetic> {
    Ok(asked.or(AnyArithmetic::of_circuit(circuit)).unwrap_or("q1.15".parse()?))
}

/// `with_simulator!(any, simulator => body)` opens an `AnySimulator` for a body that is generic
/// over [`Value`].
macro_rules! with_simulator {
    ($machine:expr, $simulator:ident => $body:expr) => {
        match &$machine {
            fft_circuit::sim::AnySimulator::Complex($simulator) => $body,
            fft_circuit::sim::AnySimulator::Modular($simulator) => $body,
        }
    };
}
pub(crate) use with_simulator;

/// A sample of either kind, as the commands need it.
pub(crate) trait Value: Diagnosable + Printable {
    /// Refills `values` through `read`. Returns what it does, and how many needed reducing.
    fn load<R>(
        values: &mut Vec<Self>,
        modulus: Option<u64>,
        read: impl FnOnce(&mut Vec<Self::Stored>) -> R,
    ) -> (R, usize);
}

impl Value for Complex64 {
    fn load<R>(
        values: &mut Vec<Self>,
        _: Option<u64>,
        read: impl FnOnce(&mut Vec<Self>) -> R,
    ) -> (R, usize) {
        (read(values), 0)
    }
}

impl Value for u64 {
    fn load<R>(
        values: &mut Vec<Self>,
        modulus: Option<u64>,
        read: impl FnOnce(&mut Vec<i128>) -> R,
    ) -> (R, usize) {
        let (mut stored, modulus) = (Vec::new(), modulus.map_or(1 << 64, i128::from));
        let result = read(&mut stored);
        *values = stored.iter().map(|integer| integer.rem_euclid(modulus) as u64).collect();
        (result, stored.iter().filter(|integer| !(0..modulus).contains(integer)).count())
    }
}

/// The inputs or the outputs of a circuit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

impl Side {
    pub(crate) fn len<V: Sample>(self, simulator: &Simulator<V>) -> usize {
        if self == Self::Input { simulator.inputs() } else { simulator.outputs() }
    }

    pub(crate) fn hex<V: Sample>(self, simulator: &Simulator<V>) -> Option<HexFormat> {
        let word = simulator.word_formats()?[self as usize];
        Some(match simulator.modulus() {
            Some(_) => HexFormat::integer(word.width),
            None => HexFormat::fixed(word.width, word.fraction_bits as i32),
        })
    }
}

/// The lines that head every result for people: the circuit with its sign, order and scale, and
/// the arithmetic.
pub(crate) fn heading<V: Sample>(simulator: &Simulator<V>) -> String {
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
            let (integer, scale) =
                (out.width as i32 - out.fraction_bits as i32, fraction(simulator.scale()));
            arithmetic +=
                &format!("; outputs are q{integer}.{}, at scale {scale}", out.fraction_bits);
        }
        _ => {}
    }
    // A netlist's name and description are its author's text, and must not drive the terminal.
    let circuit = format!("{}: {about}", simulator.name()).replace(char::is_control, " ");
    let folding = simulator.lanes().map_or(String::new(), |lanes| {
        format!(
            "# lanes: {lanes}, beats: {}, latency: {}\n",
            simulator.inputs() / lanes,
            simulator.latency()
        )
    });
    format!("# {circuit}\n# arithmetic: {arithmetic}\n{folding}")
}

fn fraction(scale: f64) -> String {
    if scale < 1.0 { format!("1/{}", scale.recip()) } else { scale.to_string() }
}
