//! The banks that put the outputs in order. `sim/folded/banks.rs` tells how they are addressed.

use rustc_hash::FxHashMap;

use super::steps::Writer;
use crate::fold::write_cycles;
use crate::program::binding::{Addressing, Table};
use crate::verilog::fixed::Signal;
use crate::verilog::rtl::{Bits, Counter, NO_RW_CHECK, Stream, packed};

/// The signals that addresses are made from.
struct Counters {
    /// Beats in and beats out, and their bits.
    written: String,
    read: Counter,
    bits: u32,
    /// High as the last beat of a vector comes.
    is_last: String,
}

impl Writer<'_> {
    pub(super) fn banks(&mut self, stream: &Stream, addressing: &Addressing) -> Stream {
        let (stem, beats) = (self.stem.clone(), self.core.beats);
        let (bits, reading) = (beats.ilog2(), format!("{stem}_reading"));
        let written = self.rtl.counter(format!("{stem}_beat"), bits, &stream.valid);
        let is_last =
            self.rtl.flag(format!("{stem}_last"), &format!("{} && &{written}", stream.valid));
        let read = self.rtl.counter(format!("{stem}_left"), bits, &reading);
        self.rtl.state(reading.clone(), &format!("{is_last} || {reading} && ~&{read}"));
        let counters = Counters { written, read: Counter { name: read }, bits, is_last };

        let cycles = write_cycles(addressing, self.core);
        let attribute = if cycles > 1 { NO_RW_CHECK } else { "" };
        let addresses = match addressing {
            Addressing::InPlace { columns, offsets } => {
                self.in_place(&counters, columns, offsets, cycles)
            }
            Addressing::Tables(tables) => self.paged(&counters, tables, cycles),
        };
        let late = self.rtl.stream_later(
            &format!("{stem}_late"),
            &Stream { overflow: None, ..stream.clone() },
            cycles,
        );

        let (part_width, mut outputs) = (u32::from(self.words[1].width), Vec::new());
        let (width, words) = (part_width * self.rtl.parts.len() as u32, addressing.pages() * beats);
        for (lane, [read, write]) in addresses.iter().enumerate() {
            let bank = format!("{stem}_bank{lane}");
            self.rtl.line(&format!("{attribute}reg [{}:0] {bank} [0:{}];", width - 1, words - 1));
            let sample = packed(&late.lanes[lane], part_width);
            self.rtl.transfer(format!("if ({}) {bank}[{write}] <= {sample};", late.valid));
            let word = self.rtl.register(
                Bits::Unsigned,
                format!("{bank}_word"),
                width,
                &format!("{bank}[{read}]"),
            );
            outputs.push(self.unpack(&self.lane_out(lane), &word, part_width));
        }
        let overflow = stream.overflow.as_ref().map(|arriving| {
            let (is_last, held, kept) =
                (&counters.is_last, format!("{stem}_held"), format!("{stem}_kept"));
            self.rtl.state(held.clone(), &format!("({held} || {arriving}) && !{is_last}"));
            self.rtl.state(kept.clone(), &format!("{is_last} ? {held} || {arriving} : {kept}"));
            format!("{reading} && {kept}")
        });
        let flags = self.rtl.flags_later(
            &format!("{stem}_out"),
            &Stream { valid: reading, overflow, lanes: Vec::new() },
            2,
        );
        Stream { lanes: outputs, ..flags }
    }

    /// For each lane, the registers with the address to read and the one to write.
    fn in_place(
        &mut self,
        counters: &Counters,
        columns: &[usize],
        offsets: &[usize],
        cycles: u32,
    ) -> Vec<[String; 2]> {
        let (stem, bits) = (self.stem.clone(), counters.bits);
        let strides = |selection: usize| {
            let picked = (0..bits).filter(|bit| selection >> bit & 1 == 1);
            picked.map(|bit| format!("{stem}_stride{bit}")).collect::<Vec<String>>().join(" ^ ")
        };
        let changing = |writer: &mut Self, name: &str, first: usize, next: &str| {
            writer.rtl.line(&format!("reg [{}:0] {name};", bits - 1));
            writer.rtl.transfer(format!(
                "if (rst) {name} <= {bits}'d{first}; else if ({}) {name} <= {next};",
                counters.is_last
            ));
        };
        for (bit, &column) in columns.iter().enumerate() {
            changing(self, &format!("{stem}_stride{bit}"), 1 << bit, &strides(column));
        }
        let offsets_of =
            [("read", &counters.read.name), ("write", &counters.written)].map(|(side, beat)| {
                let term = |bit: u32| format!("({{{bits}{{{beat}[{bit}]}}}} & {stem}_stride{bit})");
                let terms: Vec<String> = (0..bits).map(term).collect();
                self.rtl
                    .wire(
                        Bits::Unsigned,
                        format!("{stem}_{side}_offset"),
                        bits,
                        &terms.join("\n    ^ "),
                    )
                    .name
            });

        // Lanes with the same offset have the same addresses.
        let mut known: FxHashMap<usize, [String; 2]> = FxHashMap::default();
        for &offset in offsets {
            let (name, mut sums) = (format!("{stem}_origin{offset}"), offsets_of.clone());
            known.entry(offset).or_insert_with(|| {
                if offset > 0 {
                    changing(self, &name, 0, &format!("{name} ^ {}", strides(offset)));
                    sums.iter_mut().for_each(|sum| *sum += &format!(" ^ {name}"));
                }
                self.addresses(&name, sums, bits, cycles)
            });
        }
        offsets.iter().map(|offset| known[offset].clone()).collect()
    }

    fn paged(&mut self, counters: &Counters, tables: &[Table], cycles: u32) -> Vec<[String; 2]> {
        let (page, bits) = (format!("{}_page", self.stem), counters.bits);
        self.rtl.state(page.clone(), &format!("{page} ^ {}", counters.is_last));
        let addresses = |(lane, table): (usize, &Table)| {
            let name = format!("{}_bank{lane}", self.stem);
            let source =
                counters.read.rom(self.rtl, &format!("{name}_order"), table, bits, &u128::from);
            let both =
                [format!("{{!{page}, {source}}}"), format!("{{{page}, {}}}", counters.written)];
            self.addresses(&name, both, bits + 1, cycles)
        };
        tables.iter().enumerate().map(addresses).collect()
    }

    /// Registers the address to read once, and the one to write for so many cycles.
    fn addresses(
        &mut self,
        stem: &str,
        [read, write]: [String; 2],
        width: u32,
        cycles: u32,
    ) -> [String; 2] {
        [("read", read, 1), ("write", write, cycles)].map(|(side, name, cycles)| {
            self.rtl
                .later(Bits::Unsigned, &format!("{stem}_{side}"), &Signal { name, width }, cycles)
                .name
        })
    }
}
