//! A few outputs, and the nets that feed them.
//!
//! A mistake in every stage of a large circuit expands to a fault on almost every unit. Testing it
//! first on a cone needs only a fraction of those faults.

use crate::diagnose::model::Observation;
use crate::diagnose::solve::Solver;
use crate::fault::{Cause, Group, Mistake, Placed};
use crate::program::{Net, Program};

/// Up to this many nets, a whole circuit is quick enough to expand.
const MAX_NETS_WITHOUT_A_CONE: usize = 20_000;
/// The cone's outputs are all those of a net this many units before one output.
const DEPTH: usize = 8;

pub(crate) struct Cone {
    /// For each net.
    has_net: Vec<bool>,
    /// The nets of one group that are in the cone.
    group_nets: Vec<Net>,
    /// For each output.
    pub(crate) has_output: Vec<bool>,
}

impl Cone {
    /// `None` if the circuit is small, or if the cone would be most of it.
    pub(crate) fn of<V: Solver>(observation: &Observation<V>, group: Group) -> Option<Self> {
        let program = Some(observation.program()).filter(|p| p.len() > MAX_NETS_WITHOUT_A_CONE)?;
        // Not the first or the last output, where the bias of truncation collects.
        let output = program.outputs()[program.outputs().len() / 3];
        let operand = |&net: &Net| program.instruction(net).operands().last();
        let root = std::iter::successors(Some(output), operand).nth(DEPTH)?;
        let has_output: Vec<bool> = observation.column(root, 0).support().collect();
        let mut has_net = vec![false; program.len()];
        for (&net, &is_inside) in program.outputs().iter().zip(&has_output) {
            has_net[net as usize] |= is_inside;
        }
        for net in program.nets().rev() {
            if has_net[net as usize] {
                program.instruction(net).operands().for_each(|from| has_net[from as usize] = true);
            }
        }
        let size = has_net.iter().filter(|&&is_inside| is_inside).count();
        let mut group_nets = group.nets(program).ok()?;
        group_nets.retain(|&net| has_net[net as usize]);
        (2 * size < program.len() && !group_nets.is_empty()).then_some(Self {
            has_net,
            group_nets,
            has_output,
        })
    }

    /// The faults in the cone that a mistake in its group gives.
    pub(crate) fn faults(&self, cause: &Cause, program: &Program) -> Vec<Placed> {
        let mut faults = match cause.mistake {
            Mistake::Late | Mistake::Unreset => cause.expand(program).unwrap_or_default(),
            _ => cause.expand_on(program, &self.group_nets).unwrap_or_default(),
        };
        faults.retain(|(net, _)| self.has_net[*net as usize]);
        faults
    }
}
