//! Fixed-point words in an in-place core. A unit serves every stage, so it is as wide as the widest
//! of its nets. That changes no healthy value.

use crate::arith::fixed::{FixedPath, Word};
use crate::fold::folding::FoldError;
use crate::fold::words::RomFormat;
use crate::program::binding::in_place::{ActionKind, Widths};
use crate::program::binding::{InPlace, PartKind};
use crate::program::{Instruction, Net, Program};

/// The same arithmetic with the words of the physical units. It also sets the core's widths.
pub(in crate::fold) fn share(
    program: &Program,
    path: &FixedPath,
    core: &mut InPlace,
) -> Result<FixedPath, FoldError> {
    let mut path = path.clone();
    if !core.layout.is_real {
        // An input gains the guard bits as it is stored.
        let (input, guard) = (path.format.input(), path.format.guard_bits);
        let stored =
            Word { width: input.width + guard, lsb: input.lsb - i16::from(guard), ..input };
        path.words[..program.inputs()].fill(stored);
    }
    let computed_by = |kinds: &[PartKind]| {
        let has_kind = |&net: &Net| {
            core.origins[net as usize].unit.is_some_and(|unit| kinds.contains(&unit.0))
        };
        program.nets().filter(has_kind).collect::<Vec<Net>>()
    };
    let (adders, products) =
        (computed_by(&[PartKind::Sum, PartKind::Difference]), computed_by(&[PartKind::Rotator]));
    let adder_shift =
        adders.first().map_or(0, |&net| shift_of(program, &path, net).next().unwrap_or(0));
    let adder = widen(program, &mut path, &adders, adder_shift)?;
    let product = widen(program, &mut path, &products, 0)?;
    if let Some(first) = core.output_shift {
        let shift = shift_of(program, &path, first).next().unwrap_or(0);
        widen(program, &mut path, program.data_outputs(), shift)?;
    }

    let writes = core.timetable.iter().filter(|action| matches!(action.kind, ActionKind::Write(_)));
    let memory = writes.map(|action| path.words[action.net as usize].width).max().unwrap_or(0);
    // Conjugates and quarter turns are exact in the hardware, for any word that the memory can hold.
    let turned =
        core.passes.iter().filter(|pass| pass.quarter_turns > 0).flat_map(|pass| &pass.products);
    let turns = turned.flat_map(|product| program.instruction(product.0).operands());
    let is_conjugate = |&net: &Net| matches!(program.instruction(net), Instruction::Conjugate(_));
    for net in turns.chain(program.nets().filter(is_conjugate)) {
        path.words[net as usize].width = memory + 1;
    }

    let rom = RomFormat::holding(&path, core.rom.words.iter().map(|&word| path.format.hold(word)));
    rom.check().map_err(|why| FoldError::at(program.node_name(products[0]), why))?;
    core.widths =
        Widths { memory, adder, product, rom: rom.width as u8, rom_lsb: rom.lsb, adder_shift };
    Ok(path)
}

/// For each operand of a net, how many more low bits it has than the net.
fn shift_of(program: &Program, path: &FixedPath, net: Net) -> impl Iterator<Item = i16> {
    let lsb = |net: Net| path.words[net as usize].lsb;
    program.instruction(net).operands().map(move |operand| lsb(net) - lsb(operand))
}

/// Gives the nets of one kind of unit the greatest of their widths, and returns that.
fn widen(
    program: &Program,
    path: &mut FixedPath,
    nets: &[Net],
    shift: i16,
) -> Result<u8, FoldError> {
    if let Some(&net) =
        nets.iter().find(|&&net| shift_of(program, path, net).any(|own| own != shift))
    {
        let reason = "is not halved as the other nets of its physical unit are; use another scale";
        return Err(FoldError::at(program.net_name(net), reason));
    }
    let width = nets.iter().map(|&net| path.words[net as usize].width).max().unwrap_or(0);
    nets.iter().for_each(|&net| path.words[net as usize].width = width);
    Ok(width)
}
