//! The banks of registers between the stages of a parallel core.

use super::inventory::Inventory;
use super::{Content, Occupancy, ReadBy, Timetable, check_memory};
use crate::circuit::Stage;
use crate::program::Instruction;

pub(super) fn list(inventory: &mut Inventory) -> Result<(), String> {
    let program = inventory.program;
    let banks = program.core_registers().map_err(|why| why.to_string())?;
    check_memory(banks.iter().map(Vec::len).sum())?;
    for (stage, bank) in (0..).zip(banks).skip(1) {
        inventory.stage = Some(Stage(stage));
        for net in bank
            .into_iter()
            .filter(|&net| !matches!(program.instruction(net), Instruction::Constant(_)))
        {
            let has_port = stage <= program.data_stages() || program.is_check(net);
            inventory.is_check = !has_port || program.is_check(net);
            let read_by = ReadBy::Later { first: program.stage(Stage(stage)).end, has_port };
            let occupancy =
                Occupancy::on(u64::from(stage) + 1, net, inventory.word_of(net)).read_by(read_by);
            let name = program.signal_name(net, program.registers_before(stage + 1, net));
            inventory.add(name, Content::Sample, &Timetable::of([occupancy]), 0);
        }
    }
    Ok(())
}
