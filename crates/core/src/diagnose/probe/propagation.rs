//! Event-driven fault simulation: whether a wrong value on one net changes any output.
//!
//! It starts from the healthy values of one vector, evaluates only the readers of nets that have
//! changed, and stops at the first output that differs.

use std::collections::BinaryHeap;

use crate::arith::Overflows;
use crate::diagnose::algebra::Scalar;
use crate::diagnose::model::Design;
use crate::primes::is_prime;
use crate::program::Net;
use crate::sim::SimError;

/// The budget of instructions for all faults and vectors together, to keep a run to seconds.
const BASE_INSTRUCTION_BUDGET: usize = 100_000_000;
/// The budget grows by this many for each net, which covers an FFT in 16-bit words. Where paths
/// meet, the cost is quadratic in the size of the circuit, and a large one exceeds the budget.
const INSTRUCTION_BUDGET_PER_NET: usize = 1_000;

pub(super) enum Propagation {
    ReachesOutput,
    /// Every output keeps its healthy value.
    Masked,
    OutOfBudget,
}

pub(super) struct FaultPropagator<'a, V> {
    design: &'a Design<'a, V>,
    /// Every net's value. Between calls to [`propagate`](Self::propagate) they are all healthy.
    values: Vec<V>,
    /// The nets that have changed, with their earlier values.
    undo_log: Vec<(Net, V)>,
    /// The nets to evaluate, each XORed with `order_mask`.
    pending: BinaryHeap<Net>,
    /// Where paths may meet, a net must wait for all its operands, so all ones puts the lowest net
    /// first. Elsewhere only one operand can change, and 0 puts the highest first. That order is
    /// depth first, and reaches an output in about as many steps as the circuit is deep.
    order_mask: Net,
    /// In a linear circuit modulo a prime, a non-zero error times a non-zero column is never zero.
    /// A folded core is excluded, because its adders are not linear on words of M or more.
    never_masks: bool,
    instructions_left: usize,
}

impl<'a, V: Scalar> FaultPropagator<'a, V> {
    pub(super) fn new(design: &'a Design<'a, V>) -> Self {
        let simulator = design.simulator;
        Self {
            design,
            values: Vec::new(),
            undo_log: Vec::new(),
            pending: BinaryHeap::new(),
            order_mask: if design.paths_may_meet() { Net::MAX } else { 0 },
            never_masks: design.is_linear()
                && simulator.lanes().is_none()
                && simulator.modulus().is_some_and(is_prime),
            instructions_left: BASE_INSTRUCTION_BUDGET
                .saturating_add(INSTRUCTION_BUDGET_PER_NET.saturating_mul(design.program().len())),
        }
    }

    /// Simulates the healthy circuit on one vector.
    pub(super) fn load(&mut self, input: &[V]) -> Result<(), SimError> {
        self.design.simulator.engine(&[]).evaluate(0, input, &mut self.values).map(drop)
    }

    pub(super) fn healthy(&self, net: Net) -> V {
        self.values[net as usize]
    }

    /// The effect of forcing a net to `faulty` on the loaded vector. The net must be exercisable.
    pub(super) fn propagate(&mut self, net: Net, faulty: V) -> Propagation {
        crate::cancel::checkpoint();
        if self.never_masks && faulty != self.healthy(net) {
            return Propagation::ReachesOutput;
        }
        let result = self.run_events(net, faulty);
        self.pending.clear();
        for (net, healthy) in self.undo_log.drain(..).rev() {
            self.values[net as usize] = healthy;
        }
        result
    }

    fn run_events(&mut self, mut net: Net, mut value: V) -> Propagation {
        let (program, structure) = (self.design.program(), self.design.structure());
        let (datapath, overflows) = (&*self.design.simulator.datapath, &mut Overflows::default());
        loop {
            let old = self.values[net as usize];
            if value != old {
                if structure.is_output(net)
                    && datapath.output((net, value), overflows)
                        != datapath.output((net, old), overflows)
                {
                    return Propagation::ReachesOutput;
                }
                self.undo_log.push((net, old));
                self.values[net as usize] = value;
                for reader in structure.readers_of(net) {
                    self.pending.push(reader ^ self.order_mask);
                }
            }
            // A net is queued once for each operand that changed.
            while self.pending.peek() == Some(&(net ^ self.order_mask)) {
                self.pending.pop();
            }
            let Some(next) = self.pending.pop() else { return Propagation::Masked };
            if self.instructions_left == 0 {
                return Propagation::OutOfBudget;
            }
            self.instructions_left -= 1;
            net = next ^ self.order_mask;
            let read = |operand: Net| self.values[operand as usize];
            value = datapath.fire(net, program.instruction(net), &read, overflows);
        }
    }
}
