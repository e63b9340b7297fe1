//! The checks of a folded core. `program/binding/checker.rs` describes the hardware.

use super::alarm::Alarm;
use super::fixed::Signal;
use super::pipeline::Ports;
use super::rtl::{Counter, Outcome, Rtl, Units, Value, packed, unpacked};
use crate::arith::Kind;
use crate::arith::fixed::{FixedPath, Word};
use crate::fold::{ACCUMULATOR_CYCLES, CHECK_CYCLES, ROM_CYCLES};
use crate::program::binding::Checker;

/// Adds the checks, if there are any, and gives the function that they call. `has_handshakes` says
/// whether the signals `in_ready` and `out_ready` exist.
pub(super) fn write(
    rtl: &mut Rtl,
    units: &mut dyn Units,
    (checkers, kind): (&[Checker], Kind),
    ports: &Ports,
    has_handshakes: bool,
) -> String {
    // The difference, its rounding and `alarm` each have a register.
    const { assert!(CHECK_CYCLES == ACCUMULATOR_CYCLES + 3) };
    let (Some(alarm), Kind::Fixed(path)) = (ports.alarm, kind) else { return String::new() };
    rtl.hold_unless(None);
    let word = path.words[checkers[0].checksum as usize];
    let mut writer = Writer { rtl, units, checkers, path, word, has_handshakes };
    let [inputs, outputs] = [0, 1].map(|side| writer.side(side));
    writer.compare(&inputs, &outputs);
    alarm.function()
}

struct Writer<'a> {
    rtl: &'a mut Rtl,
    units: &'a mut dyn Units,
    checkers: &'a [Checker],
    path: &'a FixedPath,
    /// The word of every product and sum.
    word: Word,
    has_handshakes: bool,
}

/// The accumulators of one side.
struct Sums {
    /// One for each check.
    values: Vec<Value>,
    /// High in the cycle in which they hold the sums of a whole vector.
    are_complete: String,
}

impl Writer<'_> {
    fn side(&mut self, side: usize) -> Sums {
        let (name, sum) = (Checker::SIDES[side], &self.checkers[0].sums[side]);
        let (stem, lanes) = (format!("check_{name}"), sum.rotators.len());
        let from = if side == 0 { self.path.format.input() } else { self.path.output };
        self.rtl.section(&format!("Checks: the weighted sums of the {name}puts"));
        let ready = if self.has_handshakes { format!(" && {name}_ready") } else { String::new() };
        let moves = self.rtl.flag(format!("{stem}_moves"), &format!("{name}_valid{ready}"));
        let beat_bits = (sum.products.len() / lanes).ilog2();
        let counter = Counter::new(self.rtl, &stem, &moves, beat_bits, []);
        let last =
            if beat_bits == 0 { moves.clone() } else { format!("{moves} && &{}", counter.name) };
        let adds = self.rtl.flag_later(&format!("{stem}_valid"), &moves, ACCUMULATOR_CYCLES - 1);
        let are_complete = self.rtl.flag_later(&format!("{stem}_last"), &last, ACCUMULATOR_CYCLES);
        let ends = format!("{stem}_last{}", ACCUMULATOR_CYCLES - 1);
        let continues = format!("{stem}_continues");
        self.rtl.state(continues.clone(), &format!("{adds} ? !{ends} : {continues}"));

        let samples = Vec::from_iter((0..lanes).map(|lane| {
            let (stem, width) = (format!("{stem}_lane{lane}"), u32::from(from.width));
            let parts = self.rtl.parts;
            let slice = |p: usize| format!("{name}_{}[{lane}*{width} +: {width}]", parts[p].port);
            let sample = self.rtl.value(&stem, width, &slice);
            self.rtl.value_later(&format!("{stem}_q"), &sample, ROM_CYCLES)
        }));
        let mut values = Vec::new();
        for (number, checker) in self.checkers.iter().enumerate() {
            let mut products = Vec::new();
            for (rotator, x) in checker.sums[side].rotators.iter().zip(&samples) {
                let stem = format!("check{number}_{name}{}", rotator.index);
                let factor = self.units.rotator_factor(self.rtl, &stem, rotator, &counter);
                let product = self.units.product(self.rtl, &stem, [from, self.word], x, factor);
                products.push(self.hold(&stem, product));
            }
            let sum = self
                .rtl
                .declare_value(&format!("check{number}_{name}_sum"), self.word.width.into());
            for (part, Signal { name, width }) in sum.iter().enumerate() {
                let terms = String::from_iter(
                    products.iter().map(|own| format!("\n      + {}", own[part].name)),
                );
                self.rtl.transfer(format!(
                    "if ({adds}) {name} <= ({continues} ? {name} : {width}'sd0){terms};"
                ));
            }
            values.push(sum);
        }
        Sums { values, are_complete }
    }

    /// A register after a unit whose overflow is not reported.
    fn hold(&mut self, stem: &str, Outcome { value, overflow }: Outcome) -> Value {
        overflow.into_iter().for_each(|flag| self.rtl.discard(flag));
        self.rtl.value_later(&format!("{stem}_q"), &value, 1)
    }

    fn compare(&mut self, inputs: &Sums, outputs: &Sums) {
        self.rtl.section("Checks: the differences, and the alarm");
        let (words, width) = (self.checkers[0].queue_words, u32::from(self.word.width));
        let written = self.rtl.counter("check_written".into(), words.ilog2(), &inputs.are_complete);
        let read = self.rtl.counter("check_read".into(), words.ilog2(), &outputs.are_complete);
        let mut stems = Vec::new();
        for (number, checker) in self.checkers.iter().enumerate() {
            let (stem, queue) = (format!("check{number}"), format!("check{number}_queue"));
            self.rtl.line(&format!("reg [{}:0] {queue} [0:{}];", 2 * width - 1, words - 1));
            let sum = packed(&inputs.values[number], width);
            self.rtl.transfer(format!("if ({}) {queue}[{written}] <= {sum};", inputs.are_complete));
            let head = Signal { name: format!("{queue}[{read}]"), width: 2 * width };
            let difference = self.rtl.value(&stem, width, &|p| {
                format!("{} - {}", outputs.values[number][p].name, unpacked(&head, 2, p, width))
            });
            let difference = self.hold(&stem, Outcome { value: difference, overflow: None });
            let (stem, port) = (format!("{stem}_rounded"), self.path.port_word(checker.checksum));
            let rounded = self.units.round(self.rtl, &stem, [self.word, port], &difference);
            self.hold(&stem, rounded);
            stems.push(format!("{stem}_q1"));
        }
        let is_due = self.rtl.flag_later("check_due", &outputs.are_complete, 2);
        let valid = self.rtl.state("check_valid".into(), &is_due);
        let failed = self
            .rtl
            .state("check_failed".into(), &format!("{is_due} && {}", Alarm::condition(&stems)));
        self.rtl.line(&format!("assign {{alarm_valid, alarm}} = {{{valid}, {failed}}};"));
    }
}
