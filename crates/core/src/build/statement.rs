//! What a picture says of its circuit: a formula, and the sample that each port carries.

use super::about::{NO_CONVENTIONS, Purpose};
use super::spec::{Spec, SpecError};
use crate::circuit::Circuit;

/// For a netlist that was changed and still has the description that its spec gave it.
const EDITED: &str = "differs from the built-in circuit of this name";

#[derive(Default)]
pub(crate) struct Statement {
    /// Clauses with `; ` between them. The modulus is not among them.
    pub(crate) text: String,
    /// The same for arithmetic modulo M, if it differs.
    pub(crate) modular_text: Option<String>,
    /// Whether the text is a family's, and not an author's. In a family's, `a[j]` and `b[j]` are
    /// inputs, `y[k]` is an output, and `w[8]` is the root that the twiddles are powers of.
    pub(crate) is_formula: bool,
    pub(crate) purpose: Purpose,
    /// The spec, if a side's ports are in bit-reversed order.
    reversed: [Option<Spec>; 2],
}

impl Statement {
    pub(crate) fn of(circuit: &Circuit) -> Self {
        match named_spec(circuit) {
            Some(spec) if spec.builds(circuit) => Self::of_spec(&spec),
            Some(_) => Self { text: EDITED.into(), ..Self::default() },
            None => {
                let modulus = circuit.modulus().map(|modulus| format!("; all modulo {modulus}"));
                let text = circuit.about().strip_suffix(&modulus.unwrap_or_default());
                let text = text.unwrap_or(circuit.about()).replace(NO_CONVENTIONS, "");
                Self { text, is_formula: circuit.is_named_by_spec, ..Self::default() }
            }
        }
    }

    fn of_spec(spec: &Spec) -> Self {
        let about = (spec.family.about)(spec);
        let order = match spec.reversed_ports() {
            [false, false] => None,
            [true, false] => Some("inputs"),
            [false, true] => Some("outputs"),
            [true, true] => Some("inputs and outputs"),
        };
        let order = order.map(|ports| format!("{ports} in bit-reversed order"));
        let checks = super::checks::remark(spec);
        let remarks: String =
            order.iter().chain(&about.remarks).chain(&checks).map(|r| format!("; {r}")).collect();
        Self {
            text: about.formula.unwrap_or(about.definition) + &remarks,
            modular_text: about.modular_formula.map(|formula| formula + &remarks),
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

/// The spec whose name and description a circuit has, as it still has after a netlist.
fn named_spec(circuit: &Circuit) -> Option<Spec> {
    // A list in a file would be read again.
    let name = Some(circuit.name()).filter(|name| !name.contains('@'))?;
    let spec: Spec = name.parse().ok()?;
    (spec.is_within_limits() && spec.about() == circuit.about()).then_some(spec)
}

impl Spec {
    /// Whether a circuit is what the spec in its name builds. An edited netlist is not.
    pub fn names(circuit: &Circuit) -> bool {
        circuit.is_named_by_spec || named_spec(circuit).is_some_and(|spec| spec.builds(circuit))
    }

    fn builds(&self, circuit: &Circuit) -> bool {
        if circuit.is_named_by_spec {
            return true;
        }
        let own = self.build_if(|size| match size.nodes() == circuit.size().nodes() {
            true => Ok(()),
            false => Err(SpecError::invalid("another size")),
        });
        own.is_ok_and(|own| own.has_same_graph(circuit))
    }
}
