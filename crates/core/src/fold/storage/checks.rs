//! The registers and the queues of a folded core's checks.

use super::inventory::Inventory;
use super::{Content, Occupancy, ReadBy, StorageKind, Timetable};
use crate::fold::pipelining::{ACCUMULATOR_CYCLES, ROM_CYCLES};
use crate::program::Net;
use crate::program::binding::Checker;

pub(super) fn list(inventory: &mut Inventory) {
    let program = inventory.program;
    let Some(binding) = program.binding.as_ref().filter(|_| program.has_checks()) else { return };
    (inventory.stage, inventory.is_check) = (None, true);
    let (lanes, len) = (binding.lanes(), program.inputs());
    let on_port = |side: usize, k: usize| {
        if side == 0 { 1 + (k / lanes) as u64 } else { binding.output_tick(k) }
    };
    let in_lane = |side: usize, nets: &[Net], lane: usize, format| {
        let positions = (lane..len).step_by(lanes);
        Vec::from_iter(positions.map(|k| Occupancy::on(on_port(side, k), nets[k], format)))
    };

    let inputs = (
        Vec::from_iter(0..len as Net),
        Content::Sample,
        inventory.word(|path| path.format.input()),
    );
    let outputs = (program.data_outputs().to_vec(), Content::Output, inventory.port_word());
    for (side, (samples, content, format)) in [inputs, outputs].into_iter().enumerate() {
        let name = Checker::SIDES[side];
        for lane in 0..lanes {
            let occupancies = in_lane(side, &samples, lane, format).into_iter();
            let timetable =
                Timetable::of(occupancies.map(|occupancy| occupancy.read_by(ReadBy::Checks)));
            inventory.chain(&format!("check_{name}_lane{lane}_q"), content, &timetable, ROM_CYCLES);
        }
        let operand = if side == 0 { format } else { inventory.word(|path| path.output) };
        for (check, checker) in program.checkers.iter().enumerate() {
            let (sum, word) = (&checker.sums[side], inventory.word_of(checker.checksum));
            let products =
                |lane: usize, format| Timetable::of(in_lane(side, &sum.products, lane, format));
            for (lane, rotator) in sum.rotators.iter().enumerate() {
                let stem = format!("check{check}_{name}{lane}");
                inventory.rotator(&stem, rotator, operand, &products(lane, operand));
                inventory.add(
                    format!("{stem}_q1"),
                    Content::Sample,
                    &products(lane, word),
                    ACCUMULATOR_CYCLES - 1,
                );
            }
            let content = Content::Accumulated { check, side };
            inventory.add(
                format!("check{check}_{name}_sum"),
                content,
                &products(lanes - 1, word),
                ACCUMULATOR_CYCLES,
            );
        }
    }

    let [written, read] = [0, 1].map(|side| on_port(side, len - 1) + u64::from(ACCUMULATOR_CYCLES));
    for (check, Checker { sums, checksum, queue_words }) in program.checkers.iter().enumerate() {
        let word = inventory.word_of(*checksum);
        let successors = (1..=*queue_words).map(|next| (next % queue_words) as u32).collect();
        let queue = Timetable::moving(
            [Occupancy::on(written + 1, sums[0].total, word).in_word(0, read)],
            successors,
        );
        inventory.memory(
            format!("check{check}_queue"),
            StorageKind::Check,
            Content::Sample,
            *queue_words,
            &queue,
        );
        let [exact, rounded] = [word, inventory.port_word()]
            .map(|word| Timetable::of([Occupancy::on(read, *checksum, word)]));
        inventory.add(format!("check{check}_q1"), Content::Sample, &exact, 1);
        inventory.add(format!("check{check}_rounded_q1"), Content::Output, &rounded, 2);
    }
}
