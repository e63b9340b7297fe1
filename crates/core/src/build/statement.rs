//! What a picture says of its circuit: a formula, and the sample that each port carries.

use super::about::{NO_CONVENTIONS, Purpose};
use super::families::FAMILIES;
use super::option::Takes;
use super::spec::Spec;
use crate::circuit::Circuit;

pub(crate) struct Statement {
    /// Clauses with `; ` between them. The modulus is not among them.
    pub(crate) text: String,
    /// Whether the text is a family's, and not an author's. In a family's, `a[j]` and `b[j]` are
    /// inputs, `y[k]` is an output, and `w[8]` is the root that the twiddles are powers of.
    pub(crate) is_formula: bool,
    pub(crate) purpose: Purpose,
    /// The spec, if a side's ports are in bit-reversed order.
    reversed: [Option<Spec>; 2],
}

impl Statement {
    pub(crate) fn of(circuit: &Circuit) -> Self {
        let Some(spec) = described_spec(circuit) else {
            let modulus = circuit.modulus().map(|modulus| format!("; all modulo {modulus}"));
            let text = circuit.about().strip_suffix(&modulus.unwrap_or_default());
            return Self {
                text: text.unwrap_or(circuit.about()).replace(NO_CONVENTIONS, ""),
                is_formula: circuit.is_named_by_spec,
                purpose: Purpose::Other,
                reversed: [None, None],
            };
        };
        let about = (spec.family.about)(&spec);
        let order = match spec.reversed_ports() {
            [false, false] => None,
            [true, false] => Some("inputs"),
            [false, true] => Some("outputs"),
            [true, true] => Some("inputs and outputs"),
        };
        let mut clauses = vec![about.formula.unwrap_or(about.definition)];
        clauses.extend(order.map(|ports| format!("{ports} in bit-reversed order")));
        clauses.extend(about.remarks);
        Self {
            text: clauses.join("; "),
            is_formula: true,
            purpose: about.purpose,
            reversed: spec.reversed_ports().map(|is_reversed| is_reversed.then(|| spec.clone())),
        }
    }

    /// Whether the inputs, and whether the outputs, are in bit-reversed order.
    pub(crate) fn reversed_ports(&self) -> [bool; 2] {
        self.reversed.each_ref().map(Option::is_some)
    }

    /// The index in the formula of the sample on a port. Side 0 has the inputs, and 1 the outputs.
    pub(crate) fn index(&self, side: usize, port: usize) -> usize {
        let spec = self.reversed[side].as_ref().filter(|spec| port < spec.points());
        spec.map_or(port, |spec| spec.reverse_each_axis(port))
    }
}

/// The spec whose name and description the circuit has, as it still has after a netlist.
fn described_spec(circuit: &Circuit) -> Option<Spec> {
    let (name, _) = circuit.name().split_once(':')?;
    let family = FAMILIES.iter().find(|family| family.name == name)?;
    // To parse a list could mean to read a file.
    if family.options.iter().any(|option| matches!(option.takes, Takes::List)) {
        return None;
    }
    let spec: Spec = circuit.name().parse().ok()?;
    (spec.is_within_limits() && spec.about() == circuit.about()).then_some(spec)
}
