//! Steps with delay lines: feedback butterflies and commutators.
//!
//! `sim/folded/line.rs` tells how the two counters work. A line is a ring buffer, since synthesis
//! leaves a shift register as flip-flops. Its read is asked for as a beat comes, and the beat then
//! waits in registers for the word.

use super::steps::Writer;
use crate::fold::read_cycles;
use crate::program::binding::{PartKind, Table, lane_pairs};
use crate::verilog::fixed::Signal;
use crate::verilog::rtl::{Bits, Counter, NO_RW_CHECK, Stream, Value, any, packed, unpacked};

/// The control of a step's lines. But for the counters, it is as late as the words that are read.
struct Control {
    counter: Counter,
    cycles: u32,
    stream: Stream,
    meeting: String,
    draining: String,
    /// What follows a line's name, to pick the word to read and the word to write.
    read: String,
    write: String,
}

impl Writer<'_> {
    pub(super) fn feedback(&mut self, stream: &Stream, crossed: &[Table]) -> Stream {
        let control = self.control(stream, crossed);
        let [narrow, wide] = self.words.map(|word| u32::from(word.width));
        let (width, mut lanes, mut overflows) = (narrow.max(wide), Vec::new(), Vec::new());
        for (lane, v) in control.stream.lanes.iter().enumerate() {
            let line = self.part(PartKind::Delay, lane);
            let word = self.line(&control, &line, width);
            let u = self.unpack(&format!("{line}_u"), &word, narrow);
            let [sum, difference] = if crossed[lane].constant() == Some(0) {
                self.butterfly([lane; 2], [&u, v])
            } else {
                let flag = control.counter.flag(
                    self.rtl,
                    &format!("{line}_crossed"),
                    &crossed[lane],
                    control.cycles,
                );
                let first = self.rtl.choose(&format!("{line}_first"), &flag, v, &u);
                let second = self.rtl.choose(&format!("{line}_second"), &flag, &u, v);
                self.butterfly([lane; 2], [&first, &second])
            };
            let (meeting, kept) = (&control.meeting, packed(&difference.value, width));
            self.write(&control, &line, &format!("{meeting} ? {kept} : {}", packed(v, width)));
            let drained = self.unpack(&format!("{line}_drained"), &word, wide);
            lanes.push(self.rtl.choose(&self.lane_out(lane), meeting, &sum.value, &drained));
            overflows.extend(sum.overflow.into_iter().chain(difference.overflow));
        }
        self.leave(&control, lanes, overflows)
    }

    pub(super) fn commutators(&mut self, stream: &Stream, lane_bit: u32) -> Stream {
        let control = self.control(stream, &[]);
        let (width, mut lanes) = (u32::from(self.words[1].width), control.stream.lanes.clone());
        for [upper, lower] in lane_pairs(lanes.len(), lane_bit) {
            let lines = [upper, lower].map(|lane| self.part(PartKind::Delay, lane));
            let [upper_out, lower_out] = lines.each_ref().map(|line| {
                let word = self.line(&control, line, width);
                self.unpack(&format!("{line}_out"), &word, width)
            });
            let (meeting, a) = (&control.meeting, &control.stream.lanes[upper]);
            let switched = self.rtl.choose(&format!("{}_in", lines[0]), meeting, &lower_out, a);
            self.write(&control, &lines[0], &packed(&switched, width));
            self.write(&control, &lines[1], &packed(&control.stream.lanes[lower], width));
            lanes[lower] = self.rtl.choose(&self.lane_out(lower), meeting, a, &lower_out);
            lanes[upper] = upper_out;
        }
        self.leave(&control, lanes, Vec::new())
    }

    fn control(&mut self, stream: &Stream, tables: &[Table]) -> Control {
        let (stem, delay) = (&self.stem, self.step.work.delay());
        let (half, cycles) = (delay.ilog2(), read_cycles(delay));
        let counter = Counter::new(self.rtl, stem, &stream.valid, half + 1, tables);
        let meeting = self.rtl.flag(
            format!("{stem}_meeting"),
            &format!("{} && {}[{half}]", stream.valid, counter.name),
        );
        let left = format!("{stem}_left");
        let draining = format!("{left}[{half}]");
        self.rtl.counter(left.clone(), half + 1, &format!("{meeting} || {draining}"));

        let (mut read, mut write) = (String::new(), String::new());
        if delay > 1 {
            let address = Signal { name: format!("{}[{}:0]", counter.name, half - 1), width: half };
            let address =
                self.rtl.later(Bits::Unsigned, &format!("{stem}_address"), &address, cycles);
            (read, write) = (format!("[{left}[{}:0]]", half - 1), format!("[{}]", address.name));
        }
        Control {
            stream: self.rtl.stream_later(&format!("{stem}_late"), stream, cycles),
            meeting: self.rtl.flag_later(&meeting, &meeting, cycles),
            draining: self.rtl.flag_later(&format!("{stem}_draining"), &draining, cycles),
            counter,
            cycles,
            read,
            write,
        }
    }

    /// Declares a line, and gives the word that has been read from it.
    fn line(&mut self, control: &Control, line: &str, part_width: u32) -> Signal {
        let width = part_width * self.rtl.parts.len() as u32;
        match self.step.work.delay() {
            1 => self.rtl.line(&format!("reg [{}:0] {line};", width - 1)),
            delay => self.rtl.line(&format!(
                "{NO_RW_CHECK}reg [{}:0] {line} [0:{}];",
                width - 1,
                delay - 1
            )),
        }
        let word = Signal { name: format!("{line}{}", control.read), width };
        self.rtl.later(Bits::Unsigned, &format!("{line}_read"), &word, control.cycles)
    }

    fn write(&mut self, control: &Control, line: &str, word: &str) {
        self.rtl
            .transfer(format!("if ({}) {line}{} <= {word};", control.stream.valid, control.write));
    }

    pub(super) fn unpack(&mut self, stem: &str, word: &Signal, width: u32) -> Value {
        let parts = self.rtl.parts.len();
        self.rtl.value(stem, width, &|part| unpacked(word, parts, part, width))
    }

    /// An overflow that came in the first half of a block leaves with the first beat of the second.
    fn leave(
        &mut self,
        control: &Control,
        lanes: Vec<Value>,
        mut overflows: Vec<String>,
    ) -> Stream {
        let (stem, meeting) = (&self.stem, &control.meeting);
        if let Some(arriving) = &control.stream.overflow {
            let held = format!("{stem}_held");
            overflows.push(
                self.rtl.state(held.clone(), &format!("({held} || {arriving}) && !{meeting}")),
            );
            overflows.push(arriving.clone());
        }
        let overflow = any(overflows).map(|any| {
            self.rtl.flag(format!("{stem}_out_overflow"), &format!("{meeting} && {any}"))
        });
        let valid = self
            .rtl
            .flag(format!("{stem}_out_valid"), &format!("{meeting} || {}", control.draining));
        Stream { valid, overflow, lanes }
    }
}
