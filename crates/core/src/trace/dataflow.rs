//! A function's operations as a graph.

use super::record::{Record, Step};
use crate::number::Number;

/// The position of an operation, and so also its result.
pub(super) type Value = usize;

#[derive(Clone)]
pub(super) struct Operation {
    pub(super) step: Step,
    pub(super) operands: Vec<Value>,
    /// The value of a constant, or the factor of a multiplication.
    pub(super) constant: Number,
    /// When the function did it. A complex operation that was written in parts has several.
    pub(super) moments: Vec<usize>,
}

/// Each operation comes after its operands, and the inputs come first.
#[derive(Clone, Default)]
pub(super) struct Dataflow {
    pub(super) operations: Vec<Operation>,
    pub(super) outputs: Vec<Value>,
}

impl Dataflow {
    /// `None` if the record has an operand that it lacks.
    pub(super) fn of(record: &Record) -> Option<Self> {
        let mut flow = Self::default();
        for recorded in &record.operations {
            let operands: Vec<Value> = recorded.a.into_iter().chain(recorded.b).collect();
            if operands.len() != recorded.op.operands() || !flow.has(&operands) {
                return None;
            }
            let constant = recorded.c.map_or(Number::Integer(0), |sample| sample.to_number());
            let moments = recorded.at.into_iter().collect();
            flow.operations.push(Operation { step: recorded.op, operands, constant, moments });
        }
        flow.has(&record.outputs).then(|| flow.reaching(&record.outputs))
    }

    pub(super) fn push(&mut self, step: Step, operands: &[Value], moments: &[usize]) -> Value {
        let (operands, moments) = (operands.to_vec(), moments.to_vec());
        self.operations.push(Operation { step, operands, constant: Number::Integer(0), moments });
        self.operations.len() - 1
    }

    /// The graph with these outputs, and without the operations that reach none of them.
    pub(super) fn reaching(&self, outputs: &[Value]) -> Self {
        let mut is_kept: Vec<bool> =
            self.operations.iter().map(|it| it.step == Step::Input).collect();
        outputs.iter().for_each(|&output| is_kept[output] = true);
        for (value, operation) in self.operations.iter().enumerate().rev() {
            if is_kept[value] {
                operation.operands.iter().for_each(|&operand| is_kept[operand] = true);
            }
        }
        let (mut operations, mut renumbered) = (Vec::new(), Vec::new());
        for (operation, is_kept) in self.operations.iter().zip(is_kept) {
            renumbered.push(operations.len());
            if is_kept {
                let operands = operation.operands.iter().map(|&it| renumbered[it]).collect();
                operations.push(Operation { operands, ..operation.clone() });
            }
        }
        Self { operations, outputs: outputs.iter().map(|&it| renumbered[it]).collect() }
    }

    pub(super) fn inputs(&self) -> usize {
        self.operations.iter().take_while(|operation| operation.step == Step::Input).count()
    }

    /// For each value, how many operands and outputs it is.
    pub(super) fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.operations.len()];
        let operands = self.operations.iter().flat_map(|operation| &operation.operands);
        operands.chain(&self.outputs).for_each(|&value| uses[value] += 1);
        uses
    }

    fn has(&self, values: &[Value]) -> bool {
        values.iter().all(|&value| value < self.operations.len())
    }
}
