//! The program's wiring in the forward direction: who reads each net.

use super::flat::{Net, Program};

/// For each net, the units that read it and whether an output does.
#[derive(Debug)]
pub(crate) struct Readers {
    /// Net n's readers are `readers[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    readers: Vec<Net>,
    is_output: Vec<bool>,
}

impl Readers {
    pub(crate) fn of(program: &Program) -> Self {
        let mut starts = vec![0u32; program.len() + 1];
        for instruction in program.instructions() {
            instruction.operands().for_each(|operand| starts[operand as usize] += 1);
        }
        // Running totals mark each list's end; filling from the back moves them to the starts.
        for net in 1..starts.len() {
            starts[net] += starts[net - 1];
        }
        let mut readers = vec![0; starts[program.len()] as usize];
        for net in program.nets().rev() {
            for operand in program.instruction(net).operands() {
                starts[operand as usize] -= 1;
                readers[starts[operand as usize] as usize] = net;
            }
        }
        let mut is_output = vec![false; program.len()];
        program.outputs().iter().for_each(|&net| is_output[net as usize] = true);
        Self { starts, readers, is_output }
    }

    pub(crate) fn of_net(&self, net: Net) -> &[Net] {
        &self.readers[self.starts[net as usize] as usize..self.starts[net as usize + 1] as usize]
    }

    pub(crate) fn is_output(&self, net: Net) -> bool {
        self.is_output[net as usize]
    }
}
