//! The pipeline registers. There is a bank after every stage, and a wire that skips stages passes
//! through each bank on its way, so that all of a node's operands belong to the same vector.

use super::flat::{Net, Program};
use crate::circuit::Stage;
use crate::limits;
use crate::memory::{self, NotEnoughMemory};

/// A register's value, its net, and room for its list to grow.
const REGISTER_BYTES: u64 = 24;

/// The pipeline would need more registers than [`limits::REGISTERS`], or than there is memory for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("clocking this circuit takes {} registers{}", .0, why_not(.1))]
pub struct TooManyRegisters(u64, Option<NotEnoughMemory>);

fn why_not(memory: &Option<NotEnoughMemory>) -> String {
    match memory {
        Some(memory) => format!("; {memory}"),
        None => {
            format!(", past the limit of {}; choose a smaller or shallower one", limits::REGISTERS)
        }
    }
}

impl Program {
    /// For each stage from 0, the nets that cross from it to the next. Those of stage 0 are the
    /// circuit's ports and constants; the rest are held in registers.
    pub fn registers(&self) -> Result<Vec<Vec<Net>>, TooManyRegisters> {
        self.banks(self.stages())
    }

    /// The same in a Verilog core, whose data does not wait for the checksums.
    pub(crate) fn core_registers(&self) -> Result<Vec<Vec<Net>>, TooManyRegisters> {
        self.banks(self.data_stages())
    }

    /// How many registers a net passes on its way to a stage. The inputs have no bank of their own,
    /// since stage 1 reads the ports.
    pub(crate) fn registers_before(&self, stage: u32, net: Net) -> u32 {
        stage.saturating_sub(self.place(net).stage.0.max(1))
    }

    /// A net's name in the Verilog after some registers: `s2_add5`, `s2_add5_q`, `s2_add5_q2`.
    pub(crate) fn signal_name(&self, net: Net, registers: u32) -> String {
        let name = self.net_name(net).replace('.', "_");
        match registers {
            0 => name,
            1 => format!("{name}_q"),
            _ => format!("{name}_q{registers}"),
        }
    }

    /// The banks, if the data outputs come from the one after this stage.
    fn banks(&self, output_stage: u32) -> Result<Vec<Vec<Net>>, TooManyRegisters> {
        let stages =
            || (0..=self.stages()).flat_map(|s| self.stage(Stage(s)).map(move |net| (s, net)));
        let mut last_read = vec![0; self.len()];
        for (stage, net) in stages() {
            self.instruction(net)
                .operands()
                .for_each(|operand| last_read[operand as usize] = stage);
        }
        for (outputs, stage) in
            [(self.data_outputs(), output_stage), (self.checksums(), self.stages())]
        {
            outputs
                .iter()
                .for_each(|&net| last_read[net as usize] = last_read[net as usize].max(stage + 1));
        }

        let lifetime = |(stage, net): (u32, Net)| stage..last_read[net as usize];
        let count = stages().map(|wire| lifetime(wire).len() as u64).sum();
        if count > limits::REGISTERS {
            return Err(TooManyRegisters(count, None));
        }
        memory::check(count * REGISTER_BYTES).map_err(|why| TooManyRegisters(count, Some(why)))?;
        let mut banks = vec![Vec::new(); self.stages() as usize + 1];
        for (stage, net) in stages() {
            lifetime((stage, net)).for_each(|bank| banks[bank as usize].push(net));
        }
        Ok(banks)
    }
}
