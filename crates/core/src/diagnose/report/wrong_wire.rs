//! The first wrong operation of a circuit, in words.

use std::fmt;

use num_complex::Complex64;
use num_integer::{gcd, lcm};

use super::measured::{EXACT, WeightNames, indices, joined_with_and};
use crate::circuit::Unit;
use crate::diagnose::algebra::Scalar;
use crate::diagnose::measure::Reference;
use crate::diagnose::wires::{Blame, Flaw, OutputFlaw};
use crate::program::{Net, Program};

/// The terms of a longer sum are not listed one by one.
const MAX_TERMS_LISTED: usize = 4;

/// The first operation of a circuit that is wrong.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WrongWire {
    /// The wire that it makes wrong, as its netlist names it: `s2.add5` or a free name, or `y3` if the
    /// mistake is in which wire an output reads.
    pub name: String,
    /// The line that drives that wire, from 1, if the circuit was read from a netlist.
    pub line: Option<usize>,
    /// The adder or multiplier, if there is one.
    pub unit: Option<Unit>,
    /// What sort of mistake it is, such as `factor`. `docs/tracing.md` lists the kinds.
    pub kind: &'static str,
    /// What it does, as the predicate of a sentence: "adds, where it should subtract".
    pub predicate: String,
    /// Whether `name` is that of an output.
    names_output: bool,
    /// The other units that take part, the most suspect first.
    pub(crate) related: Vec<Unit>,
    /// The output, if the mistake is in how that one is finished.
    pub(crate) output: Option<usize>,
    /// Whether its factor is wrong by ±i.
    pub(crate) is_quarter_turn: bool,
    /// The wrong constant that it multiplies by.
    pub(crate) factor: Option<Complex64>,
    /// Whether that is none of the right transform's roots of unity.
    pub(crate) has_foreign_factor: bool,
}

impl fmt::Display for WrongWire {
    /// Such as "s3.add1; its node adds, where it should subtract".
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = if self.names_output { "the circuit" } else { "its node" };
        write!(f, "{}; {subject} {}", self.name, self.predicate)
    }
}

pub(crate) fn wrong_wire<V: Scalar>(
    blame: &Blame<V>,
    program: &Program,
    right: &Reference<V>,
) -> WrongWire {
    let names = WeightNames::of(right);
    let (kind, predicate) = describe(&blame.flaw, &names, program);
    let factor = if let Flaw::Factor { actual, .. } = blame.flaw { actual } else { None };
    let has_foreign_factor =
        factor.is_some_and(|factor| names.roots.exponent(factor, EXACT).is_none());
    let output = if let Flaw::Output(k, _) = blame.flaw { Some(k) } else { None };
    let listing = &program.listing;
    let wire = |net: Net| (wire_name(program, net), listing.lines.get(&program.place(net)), false);
    let (name, line, names_output) = match blame.flaw {
        Flaw::Output(_, OutputFlaw::Scaled(_)) => wire(blame.net),
        Flaw::Output(k, _) => (format!("y{k}"), listing.output_lines.get(k), true),
        _ => wire(first_wire_out_of_node(program, blame.net)),
    };
    let is_quarter_turn = match blame.flaw {
        Flaw::Factor { actual, right, .. } => {
            let [actual, right] = [
                actual.map_or(Complex64::ONE, |it| it.to_number().to_complex()),
                right.to_number().to_complex(),
            ];
            (actual * actual + right * right).norm() <= EXACT
        }
        _ => false,
    };
    let related = blame.related.iter().filter_map(|&net| program.unit(net)).collect();
    WrongWire {
        name,
        line: line.map(|&line| line as usize),
        names_output,
        unit: program.unit(blame.net),
        kind,
        predicate,
        related,
        output,
        is_quarter_turn,
        factor: factor.map(|it| it.to_number().to_complex()),
        has_foreign_factor,
    }
}

/// A net inside a butterfly has no name in a netlist, so this follows it to a port.
fn first_wire_out_of_node(program: &Program, net: Net) -> Net {
    let (stage, mut downstream) = (program.place(net).stage, vec![net]);
    for later in net + 1..program.stage(stage).end {
        if program.instruction(later).operands().any(|operand| downstream.contains(&operand)) {
            downstream.push(later);
        }
    }
    downstream.into_iter().find(|&net| program.is_wire(net)).unwrap_or(net)
}

fn wire_name(program: &Program, net: Net) -> String {
    let free_name = program.listing.free_name(program.place(net));
    free_name.map_or_else(|| program.net_name(net), String::from)
}

fn describe<V: Scalar>(
    flaw: &Flaw<V>,
    names: &WeightNames<V>,
    program: &Program,
) -> (&'static str, String) {
    let number = |value: V| names.weight(value, EXACT);
    match flaw {
        Flaw::Factor { actual: Some(actual), right, points } => {
            let [actual, right] = twiddles([*actual, *right], *points, names);
            ("factor", format!("multiplies by {actual}, where it should multiply by {right}"))
        }
        Flaw::Factor { actual: None, right, points } => {
            let [right] = twiddles([*right], *points, names);
            ("factor", format!("uses a value that should first be multiplied by {right}"))
        }
        Flaw::Sign { subtracts: true } => ("sign", "subtracts, where it should add".into()),
        Flaw::Sign { subtracts: false } => ("sign", "adds, where it should subtract".into()),
        Flaw::Pair { terms, partner } => {
            let operands = match &terms[..] {
                [first, second] => format!("{} with {}", operand(first), operand(second)),
                _ if terms.len() > MAX_TERMS_LISTED => indices("a", &terms.concat()),
                _ => joined_with_and(terms.iter().map(|inputs| operand(inputs)).collect()),
            };
            let advice = partner.as_ref().map_or("which are not evenly spaced".into(), |other| {
                format!("where it should combine {} with {}", operand(&terms[0]), operand(other))
            });
            ("pair", format!("combines {operands}, {advice}"))
        }
        Flaw::MissingTerms { output, inputs } => {
            ("pair", format!("computes y{output} with no term for {}", indices("a", inputs)))
        }
        Flaw::Overlap { terms: [first, second], input } => {
            let (first, second) = (operand(first), operand(second));
            ("pair", format!("combines {first} with {second}, and so uses a{input} twice"))
        }
        Flaw::Operand { inputs, belongs_to, needed_for, .. } => {
            let owner = belongs_to.map_or("no output".into(), |k| format!("y{k}"));
            let read = format!("reads {} that belongs to {owner}", operand(inputs));
            ("operand", format!("{read}, where it needs the one that belongs to y{needed_for}"))
        }
        Flaw::WrongOperand { position, actual, right } => {
            let [actual, right] = [actual, right].map(|&net| wire_name(program, net));
            let role =
                position.map_or("", |k| [" as its first operand", " as its second operand"][k]);
            ("operand", format!("reads {actual}{role}, where it should read {right}"))
        }
        Flaw::ExchangedOperands => ("operand", "has its operands in the wrong order".into()),
        Flaw::Product => ("product", "multiplies two signals, which is not linear".into()),
        Flaw::Offset(value) => (
            "offset",
            format!("adds the constant {} to a signal, which is not linear", number(*value)),
        ),
        Flaw::Conjugate => ("conjugate", "takes the complex conjugate of a signal".into()),
        Flaw::Cancels => ("cancels", "gives the same result for every input".into()),
        Flaw::Repairable => {
            ("value", "is a place where another value would make every output right".into())
        }
        Flaw::Value => ("value", "gives a wrong value".into()),
        Flaw::Output(k, OutputFlaw::Constant(value)) => {
            ("unwritten", format!("leaves y{k} at {} for every input", number(*value)))
        }
        Flaw::Output(k, OutputFlaw::Lacks(inputs)) => {
            ("unfinished", format!("leaves y{k} unfinished: it lacks {}", indices("a", inputs)))
        }
        Flaw::Output(k, OutputFlaw::Misplaced(other)) => {
            ("misplaced", format!("puts the value of y{other} in y{k}"))
        }
        Flaw::Output(k, OutputFlaw::Scaled(factor)) => {
            ("scaled", format!("scales y{k} by {}", number(*factor)))
        }
    }
}

/// `a3`, or "a sum of a1 and a5".
fn operand(inputs: &[usize]) -> String {
    format!("{}{}", if inputs.len() > 1 { "a sum of " } else { "" }, indices("a", inputs))
}

/// Roots of unity as powers of one root, which is that of a transform of `points` if it can be.
fn twiddles<V: Scalar, const COUNT: usize>(
    values: [V; COUNT],
    points: usize,
    names: &WeightNames<V>,
) -> [String; COUNT] {
    let roots = &names.roots;
    let exponent = |value: V| roots.exponent(value, EXACT);
    let orders = values.iter().filter_map(|&v| Some(roots.order / gcd(roots.order, exponent(v)?)));
    let order = orders.fold(gcd(points, roots.order), lcm);
    values.map(|value| {
        let Some(exponent) = exponent(value) else { return names.weight(value, EXACT) };
        let power = (exponent * order / roots.order) as i64;
        let is_negative = 2 * power + i64::from(roots.is_inverse) > order as i64;
        let power = format!("w{order}^{}", if is_negative { power - order as i64 } else { power });
        match names.reference.simulator.modulus() {
            Some(_) => format!("{power} = {}", value.to_number()),
            None => power,
        }
    })
}
