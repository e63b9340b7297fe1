//! From the input ports to a word of the memory, and from a word to the output ports.

use super::design::{Direction, Phase};
use super::writer::{Tag, Writer};
use crate::arith::Kind;
use crate::arith::fixed::Word;
use crate::fold::Pipeline;
use crate::program::{Instruction, Net};
use crate::verilog::pipeline::Ports;
use crate::verilog::rtl::{Bits, Outcome, Value, any};

impl Direction<'_> {
    fn word(self, net: Net) -> Word {
        match self.kind {
            Kind::Fixed(path) => path.words[net as usize],
            _ => Word::plain(self.core.widths.memory.into()),
        }
    }
}

impl Writer<'_> {
    /// The word that is stored for an input, one cycle after its last sample.
    pub(super) fn load(&mut self, ports: &Ports) -> Value {
        let (design, width) = (self.design, ports.input.width);
        self.rtl.section("The input");
        let sample = if design.layout.is_real {
            let [even, odd] = ["in_even", "in_odd"]
                .map(|name| self.rtl.declare(Bits::Signed, name.into(), width));
            self.rtl
                .transfer("if (in_valid && in_ready) {in_even, in_odd} <= {in_odd, in_re};".into());
            vec![even, odd]
        } else {
            let words = Vec::from_iter(
                ports.parts.iter().map(|part| self.units.input(format!("in_{}", part.port))),
            );
            let sample = self.rtl.value("in_sample", width, &|p| words[p].clone());
            self.rtl.value_later("in_sample_q", &sample, Pipeline::LOAD)
        };
        let stored = design.directions[0].word(design.directions[0].core.loaded[0]);
        let given = design.fixed().map_or(stored, |path| path.format.input());
        let Outcome { value, overflow } =
            self.units.shift(&mut self.rtl, "in_word", [given, stored], &sample, None);
        let is_stored = format!("phase[0] && {}", self.tag(Tag::Valid, Pipeline::LOAD));
        if let Some(overflow) = overflow {
            self.watch("in_word", &format!("{is_stored} && {overflow}"));
        }
        if design.has_exponent() {
            self.measure(&is_stored, &value);
        }
        value
    }

    /// Drives the outputs from the word that has been read.
    pub(super) fn unload(&mut self, ports: &Ports, read: &Value) {
        const { assert!(Pipeline::UNLOAD == Pipeline::READ + 2) };
        let (design, layout) = (self.design, self.design.layout);
        self.rtl.section("The output");
        let unloading = design.during(Phase::is_unload);
        let [valid, last] =
            [(Tag::Valid, "out_valid_"), (Tag::Last, "out_last_")].map(|(tag, stem)| {
                let first = format!("{} && {unloading}", self.tag(tag, 1));
                (2..=Pipeline::UNLOAD).fold(first, |earlier, cycle| {
                    self.rtl.state(format!("{stem}{cycle}"), &earlier)
                })
            });
        self.rtl.line(&format!("assign out_valid = {valid};"));
        self.rtl.line(&format!("assign out_last = {last};"));

        let mut read = read.clone();
        if layout.is_real && layout.rows > 2 {
            let (bits, middle) = (design.count_bits(), layout.rows / 2);
            let is_mirrored = format!("count > {bits}'d{middle} && !count[{}]", bits - 1);
            let is_mirrored = self.rtl.flag_later("out_is_mirrored_", &is_mirrored, Pipeline::READ);
            read = self.conjugate("out_bin", &read, Some(&is_mirrored));
        }
        let results = Vec::from_iter(
            (0..design.directions.len()).map(|number| self.output_word(number, &read)),
        );
        let result = self.select("out_result", |phase| {
            if let Phase::Unload(number) = phase { Some(&results[number]) } else { None }
        });
        let result = self.rtl.value_later("out_q", &result.unwrap_or_default(), 1);
        for (word, part) in result.iter().zip(ports.parts) {
            self.rtl.line(&format!("assign out_{} = {};", part.port, word.name));
        }
    }

    /// One direction's last shift, a register, and its rounding into the output format.
    fn output_word(&mut self, number: usize, read: &Value) -> Value {
        let (direction, stem) = (self.design.directions[number], ["out", "out_inverse"][number]);
        let is_own =
            self.design.during(|phase| matches!(phase, Phase::Unload(own) if own == number));
        let mut watch = |outcome: Outcome, cycle: u32| {
            self.overflows.extend(
                outcome.overflow.map(|flag| format!("{is_own} && out_valid_{cycle} && {flag}")),
            );
            outcome.value
        };
        let (last, mut value) = (direction.word(direction.program.outputs()[0]), read.clone());
        if let (Some(net), Kind::Fixed(path)) = (direction.core.output_shift, direction.kind)
            && let Instruction::Multiply(operand, by) = direction.program.instruction(net)
        {
            let lsb = direction.word(operand).lsb + path.coefficients[by as usize].lsb as i16;
            let words = [Word { lsb, ..Word::plain(read[0].width) }, last];
            value = watch(
                self.units.shift(&mut self.rtl, &format!("{stem}_shifted"), words, read, None),
                Pipeline::READ,
            );
        }
        let held = self.rtl.value_later(&format!("{stem}_held"), &value, 1);
        let output = if let Kind::Fixed(path) = direction.kind { path.output } else { last };
        let words = [Word { width: held[0].width as u8, ..last }, output];
        watch(
            self.units.round(&mut self.rtl, &format!("{stem}_rounded"), words, &held),
            Pipeline::READ + 1,
        )
    }

    /// Drives `overflow`, once every unit has been written.
    pub(super) fn overflow(&mut self) {
        self.rtl.section("Overflow");
        let flag = any(std::mem::take(&mut self.overflows)).map_or("1'b0".into(), |any| {
            self.rtl
                .state("overflowed".into(), &format!("!vector_leaves && (overflowed || {any})"));
            String::from("out_last && overflowed")
        });
        self.rtl.line(&format!("assign overflow = {flag};"));
    }
}
