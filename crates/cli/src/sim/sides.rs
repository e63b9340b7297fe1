//! What a circuit's inputs and outputs are, which decides how a chart names and draws them.

use std::f64::consts::TAU;

use anyhow::Result;
use fft_circuit::arith::F64;
use fft_circuit::build::Spec;
use fft_circuit::{Circuit, Complex64, Simulator};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Samples in the order of time.
    Signal,
    Spectrum,
    /// Any other numbers.
    Values,
}

/// A kind of data, its name, and what an index into it means, unless it is only a port's number.
type Meaning = (Kind, &'static str, Option<&'static str>);

const SIGNAL: Meaning = (Kind::Signal, "signal", Some("sample"));
const SPECTRUM: Meaning = (Kind::Spectrum, "spectrum", Some("bin"));
const AT_POINTS: Meaning = (Kind::Values, "values at the points", Some("index of the point"));

const fn values(name: &'static str) -> Meaning {
    (Kind::Values, name, None)
}

const fn by_power(name: &'static str) -> Meaning {
    (Kind::Values, name, Some("power of x"))
}

/// The inputs and the outputs of each family that has one meaning at all its settings.
fn of_family(family: &str) -> Option<[Meaning; 2]> {
    let (polynomial, factors) = (by_power("coefficients"), values("coefficients of both factors"));
    Some(match family {
        "fft" | "rfft" | "dft" | "horner" => [SIGNAL, SPECTRUM],
        "ifft" | "irfft" => [SPECTRUM, SIGNAL],
        "dht" => [SIGNAL, values("Hartley transform")],
        "wht" => [SIGNAL, values("Walsh–Hadamard transform")],
        "conv" => [factors, by_power("coefficients of the product")],
        "cconv" => [factors, by_power("coefficients of the reduced product")],
        "eval" => [polynomial, AT_POINTS],
        "interp" => [AT_POINTS, polynomial],
        "derivs" => [polynomial, (Kind::Values, "derivatives", Some("order of the derivative"))],
        "divide" => [polynomial, values("coefficients of the quotient, then of the remainder")],
        "fromroots" => [values("roots"), polynomial],
        _ => return None,
    })
}

/// The inputs or the outputs of a circuit.
#[derive(Clone)]
pub(super) struct Side {
    pub kind: Kind,
    /// "Input" or "Output".
    pub port: &'static str,
    pub name: &'static str,
    /// The name of an axis that counts the values of one vector.
    pub index: String,
    /// Whether the last bin is stored as the imaginary part of the first.
    pub is_packed: bool,
    /// The frequency of each bin, if it is known.
    pub hertz: Option<Vec<f64>>,
}

/// The family is read from the circuit's name, which an unedited netlist of a spec keeps. The outputs
/// of any other circuit are a spectrum only if they are measured to be one.
pub(super) fn of(circuit: &Circuit, rate: Option<f64>) -> Result<[Side; 2]> {
    let spec = Some(circuit.name()).filter(|_| Spec::names(circuit));
    let (family, rest) = spec.and_then(|spec| spec.split_once(':')).unwrap_or_default();
    let has = |option: &str| rest.split(',').any(|word| word == option);
    let known = of_family(family);
    let is_measured = known.is_none_or(|[_, output]| output == SPECTRUM && rate.is_some());
    let cycles = if is_measured { frequencies(circuit)? } else { None };
    let meanings = known.unwrap_or(match cycles {
        Some(_) if circuit.inputs() > 1 => [SIGNAL, (Kind::Spectrum, "spectrum", None)],
        _ if family == "czt" => [SIGNAL, values("chirp z-transform")],
        _ => [(Kind::Signal, "samples", Some("sample")), values("values")],
    });
    let is_array = meanings.contains(&SPECTRUM) && rest.split(',').take(1).any(|n| n.contains('x'));
    let side = |meaning: Meaning, port: &'static str, reversal: &str| {
        let (kind, name, index) = match meaning.0 {
            Kind::Spectrum if has("leaf=2") => values("coefficients of the remainders"),
            _ => meaning,
        };
        let order = match (is_array, has(reversal)) {
            (false, false) => "",
            (false, true) => " (bit-reversed order)",
            (true, false) => " (row-major order)",
            (true, true) => " (row-major order, each axis bit-reversed)",
        };
        let index = index.filter(|_| order.is_empty());
        Side {
            kind: if kind == Kind::Signal && index.is_none() { Kind::Values } else { kind },
            port,
            name,
            index: index.map_or(port.to_lowercase() + order, String::from),
            is_packed: kind == Kind::Spectrum && has("packed"),
            hertz: None,
        }
    };
    let input = side(meanings[0], "Input", "in=bitrev");
    let mut output = side(meanings[1], "Output", "out=bitrev");
    if let (Some(cycles), Some(rate), Kind::Signal) = (cycles, rate, input.kind) {
        output.hertz = Some(cycles.iter().map(|cycles| cycles * rate).collect());
    }
    Ok([input, output])
}

/// The frequency to which each output is tuned, in cycles a sample, if the circuit is an unscaled
/// Fourier transform of any sign and output order. Moving an impulse on by one sample then turns
/// each output by its own angle, wherever the impulse is. A scaled one could be an inverse.
fn frequencies(circuit: &Circuit) -> Result<Option<Vec<f64>>> {
    const TOLERANCE: f64 = 1e-6;
    let simulator = Simulator::new(circuit, &F64)?;
    let len = simulator.inputs();
    let response = |at: usize| {
        let impulse: Vec<Complex64> = (0..len).map(|j| f64::from(j == at).into()).collect();
        simulator
            .run(&impulse)
            .map(|run| run.outputs[..circuit.outputs() - circuit.checks()].to_vec())
    };
    let turns = response(1)?;
    if 2 * turns.len() <= len {
        return Ok(None);
    }
    for at in [0, 1 % len, len / 3, len / 2, len - 1] {
        let fits = |(y, turn): (&Complex64, &Complex64)| {
            (y - Complex64::cis(turn.arg() * at as f64)).norm() < TOLERANCE
        };
        if !response(at)?.iter().zip(&turns).all(fits) {
            return Ok(None);
        }
    }
    // Half the rate is put at the right end.
    let cycles = |turn: &Complex64| -turn.arg() / TAU;
    let folded = |cycles: f64| if cycles < TOLERANCE / len as f64 - 0.5 { 0.5 } else { cycles };
    // A real signal is the same at a frequency and at its negative.
    let unsigned = |cycles: f64| if simulator.has_real_inputs() { cycles.abs() } else { cycles };
    Ok(Some(turns.iter().map(cycles).map(folded).map(unsigned).collect()))
}
