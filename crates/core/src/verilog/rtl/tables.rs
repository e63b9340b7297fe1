//! A step's counter of beats, and the tables that it addresses.

use super::builder::{Bits, Rtl};
use crate::program::binding::Table;
use crate::verilog::fixed::Signal;

/// A table of flags up to this long is one literal.
const SHORT: usize = 64;
/// The entries of a ROM fill lines of about this many characters.
const COLUMNS: usize = 90;

/// The beat that a step has now.
pub(in crate::verilog) struct Counter {
    pub(in crate::verilog) name: String,
}

impl Counter {
    /// With at least `width` bits, and all that the tables read. With none, nothing is declared.
    pub(in crate::verilog) fn new<'a>(
        rtl: &mut Rtl,
        stem: &str,
        valid: &str,
        width: u32,
        tables: impl IntoIterator<Item = &'a Table>,
    ) -> Self {
        let tops = tables.into_iter().filter_map(|table| table.bits.last());
        let (name, width) =
            (format!("{stem}_beat"), tops.fold(width, |width, top| width.max(top + 1)));
        if width > 0 {
            rtl.counter(name.clone(), width, valid);
        }
        Self { name }
    }

    /// Runs of neighbouring bits are written as ranges.
    pub(in crate::verilog) fn address(&self, table: &Table) -> String {
        let range = |run: &[u32]| match run {
            [low, .., high] => format!("{}[{high}:{low}]", self.name),
            _ => format!("{}[{}]", self.name, run[0]),
        };
        let runs: Vec<String> = table.bits.chunk_by(|a, b| a + 1 == *b).rev().map(range).collect();
        if runs.len() == 1 { runs.concat() } else { format!("{{{}}}", runs.join(", ")) }
    }

    /// A table of 0 and 1, as it was so many cycles ago.
    pub(in crate::verilog) fn flag(
        &self,
        rtl: &mut Rtl,
        name: &str,
        table: &Table,
        cycles: u32,
    ) -> String {
        let now = match table.entries[..] {
            [only] => return format!("1'b{only}"),
            [0, 1] => self.address(table),
            [1, 0] => format!("!{}", self.address(table)),
            _ if table.len() <= SHORT => {
                let (len, bits) = (table.len(), table.entries.iter().rev().map(u32::to_string));
                let bits: String = bits.collect();
                rtl.line(&format!("localparam [{}:0] {name}_table = {len}'b{bits};", len - 1));
                format!("{name}_table[{}]", self.address(table))
            }
            _ => self.rom(rtl, &format!("{name}_table"), table, 1, &u128::from),
        };
        let flag = rtl.flag(name.into(), &now);
        rtl.later(Bits::Unsigned, name, &Signal { name: flag, width: 1 }, cycles).name
    }

    /// Declares a ROM with a `word` for each of a table's entries, and gives the one that is due.
    pub(in crate::verilog) fn rom(
        &self,
        rtl: &mut Rtl,
        name: &str,
        table: &Table,
        width: u32,
        word: &dyn Fn(u32) -> u128,
    ) -> String {
        declare_rom(
            rtl,
            name,
            width,
            &Vec::from_iter(table.entries.iter().map(|&entry| word(entry))),
        );
        format!("{name}[{}]", self.address(table))
    }
}

pub(in crate::verilog) fn declare_rom(rtl: &mut Rtl, name: &str, width: u32, words: &[u128]) {
    rtl.line(&format!("reg [{}:0] {name} [0:{}];", width - 1, words.len() - 1));
    let (mut line, digits) = (String::new(), width.div_ceil(4) as usize);
    for (address, word) in words.iter().enumerate() {
        let assignment = format!("{name}[{address}] = {width}'h{word:0digits$x}; ");
        line += &assignment;
        if line.len() + assignment.len() > COLUMNS || address + 1 == words.len() {
            rtl.line(&format!("initial begin {}end", std::mem::take(&mut line)));
        }
    }
}
