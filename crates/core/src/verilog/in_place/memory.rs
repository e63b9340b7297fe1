//! The banks, and the switches between them and the butterflies.
//!
//! The words of one tick are on 2B *lanes*. Lane l has the word whose varying bits spell l, so it
//! belongs to the bank l ⊕ b, where b is the bank of lane 0. A phase that moves one word uses lane 0.

use super::design::Phase;
use super::writer::{Tag, Writer, stem_of};
use crate::program::binding::PartKind;
use crate::program::binding::in_place::Walk;
use crate::verilog::fixed::Signal;
use crate::verilog::rtl::{Bits, NO_RW_CHECK, Value, packed, unpacked};

impl Writer<'_> {
    /// Gives the registers with the two words that each butterfly has read.
    pub(super) fn read(&mut self) -> Vec<[Option<Value>; 2]> {
        let (design, layout) = (self.design, self.design.layout);
        let (part_bits, parts) = (u32::from(design.widths.memory), self.rtl.parts.len());
        let width = part_bits * parts as u32;
        self.rtl.section("The banks, and the switch from them to the butterflies");
        if design.has(|phase| design.varying_bits(phase) >= layout.banks()) {
            let (digit_bits, bits) = (layout.digit_bits(), design.address_bits());
            let span = design.bits_by_phase(bits, |phase| design.varying_bits(phase) >> digit_bits);
            self.rtl.wire(Bits::Unsigned, "address_span".into(), bits, &span);
            let place = |phase: Phase| {
                Some(format!("{digit_bits}'d{}", 1 << layout.place_of(phase.paired_bit()?)))
            };
            self.phase_wire("paired_place", digit_bits, place);
        }
        let (first, mut words) =
            ([Tag::Bank, Tag::Address].map(|tag| self.tag(tag, 1)), Vec::new());
        for bank in 0..layout.banks() {
            let (name, depth) = (stem_of(PartKind::Bank, bank), layout.words_in(bank));
            self.rtl.line(&format!("{NO_RW_CHECK}reg [{}:0] {name} [0:{}];", width - 1, depth - 1));
            let word = format!("{name}[{}]", self.address(bank, &first));
            words.push(self.rtl.register(Bits::Unsigned, format!("{name}_word"), width, &word));
        }
        let bank_of_first =
            self.rtl.register(Bits::Unsigned, "read_bank".into(), layout.digit_bits(), &first[0]);
        let mut lanes = self.switch("read", words, &bank_of_first.name);
        if layout.is_real {
            lanes[0] = self.read_spare(&lanes[0]);
        }

        let has_pairs = design.has(|phase| phase.paired_bit().is_some());
        let mut operand = |butterfly: usize, side: usize| {
            if side == 1 && !has_pairs {
                self.rtl.discard(lanes[1].name.clone());
                return None;
            }
            let stem = format!("fly{butterfly}_{}", ["u", "v"][side]);
            let lane = |phase: Phase| {
                Some(lanes[layout.lanes_of(butterfly, phase.paired_bit()?)[side]].name.clone())
            };
            let next = design.by_phase(lane).unwrap_or(lanes[0].name.clone());
            let word = self.rtl.register(Bits::Unsigned, format!("{stem}_word"), width, &next);
            Some(self.rtl.value(&stem, part_bits, &|part| unpacked(&word, parts, part, part_bits)))
        };
        (0..layout.butterflies)
            .map(|butterfly| [0, 1].map(|side| operand(butterfly, side)))
            .collect()
    }

    fn read_spare(&mut self, lane: &Signal) -> Signal {
        let (bank, width) = (stem_of(PartKind::Bank, self.design.layout.banks()), lane.width);
        self.rtl.line(&format!("reg [{}:0] {bank} [0:1];", width - 1));
        let [is_spare, address] = [Tag::Spare, Tag::SpareAddress].map(|tag| self.tag(tag, 1));
        let separating = self.design.during(|phase| phase.walk() == Some(Walk::Separate));
        let is_read = self.rtl.state("read_spare".into(), &format!("{is_spare} && !{separating}"));
        let address = self.rtl.state("read_spare_address".into(), &address);
        let word = format!("{is_read} ? {bank}[{address}] : {}", lane.name);
        self.rtl.wire(Bits::Unsigned, "read_first".into(), width, &word)
    }

    /// Writes each butterfly's two results where its operands were. Ends the phase after the last.
    pub(super) fn write(&mut self, results: &[[Option<Value>; 2]]) {
        let (design, layout) = (self.design, self.design.layout);
        let (part_bits, parts) = (u32::from(design.widths.memory), self.rtl.parts.len() as u32);
        self.rtl.section("The switch back to the banks, and their writes");
        let valid = self.write_tag(Tag::Valid, "write_valid", 1, Some("1'b0"));
        let last = self.write_tag(Tag::Last, "write_last", 1, Some("vector_leaves"));
        self.rtl.line(&format!("assign phase_ends = {last};"));
        let first = [
            (Tag::Bank, "write_bank", layout.digit_bits()),
            (Tag::Address, "write_address", design.address_bits()),
        ]
        .map(|(tag, name, width)| self.write_tag(tag, name, width, None));

        let mut lanes = Vec::new();
        for lane in 0..layout.banks() {
            let result = |phase: Phase| {
                let (butterfly, side) = layout.butterfly_on(lane, phase.paired_bit()?);
                results[butterfly][side].as_ref()
            };
            let only = results[0][0].as_ref().map(|value| packed(value, part_bits));
            let word = design.by_phase(|phase| Some(packed(result(phase)?, part_bits))).or(only);
            lanes.push(self.rtl.wire(
                Bits::Unsigned,
                format!("write_lane{lane}"),
                parts * part_bits,
                &word.unwrap_or_default(),
            ));
        }
        let mut to_banks = valid.clone();
        if layout.is_real {
            let is_spare = self.write_tag(Tag::Spare, "write_spare", 1, None);
            let address = self.write_tag(Tag::SpareAddress, "write_spare_address", 1, None);
            self.rtl.transfer(format!(
                "if ({valid} && {is_spare}) {}[{address}] <= write_lane0;",
                stem_of(PartKind::Bank, layout.banks())
            ));
            to_banks += &format!(" && !{is_spare}");
        }
        let to_all = design.during(|phase| phase.paired_bit().is_some());
        for (bank, word) in self.switch("write", lanes, &first[0]).into_iter().enumerate() {
            let (name, bits) = (stem_of(PartKind::Bank, bank), design.address_bits());
            let is_own = format!("{} == {}'d{bank}", first[0], layout.digit_bits());
            let writes = self
                .rtl
                .state(format!("{name}_writes"), &format!("{to_banks} && ({to_all} || {is_own})"));
            let address = self.address(bank, &first);
            let address =
                self.rtl.register(Bits::Unsigned, format!("{name}_address"), bits, &address);
            let data =
                self.rtl.register(Bits::Unsigned, format!("{name}_data"), word.width, &word.name);
            self.rtl.transfer(format!("if ({writes}) {name}[{}] <= {};", address.name, data.name));
        }
    }

    /// A tag of the word that is to be written now, or during unloading another value.
    fn write_tag(&mut self, tag: Tag, name: &str, width: u32, unloading: Option<&str>) -> String {
        let design = self.design;
        let expression = design.by_phase(|phase| match design.write_cycle(phase) {
            Some(cycle) => Some(self.tag(tag, cycle)),
            None => unloading.map(String::from),
        });
        self.rtl.wire(Bits::Unsigned, name.into(), width, &expression.unwrap_or_default()).name
    }

    /// A bank's address, given the bank and the address of lane 0.
    fn address(&self, bank: usize, [first_bank, first_address]: &[String; 2]) -> String {
        let (design, layout) = (self.design, self.design.layout);
        if !design.has(|phase| design.varying_bits(phase) >= layout.banks()) {
            return first_address.clone();
        }
        let lane = format!("{first_bank} ^ {}'d{bank}", layout.digit_bits());
        format!("|(({lane}) & paired_place) ? {first_address} | address_span : {first_address}")
    }

    /// Output k is input k ⊕ `selector`, through a column of multiplexers for each bit.
    fn switch(&mut self, stem: &str, mut words: Vec<Signal>, selector: &str) -> Vec<Signal> {
        for bit in 0..words.len().ilog2() {
            let column = (0..words.len()).map(|k| {
                let word =
                    format!("{selector}[{bit}] ? {} : {}", words[k ^ 1 << bit].name, words[k].name);
                self.rtl.wire(
                    Bits::Unsigned,
                    format!("{stem}_switch{bit}_{k}"),
                    words[k].width,
                    &word,
                )
            });
            words = column.collect();
        }
        words
    }
}
