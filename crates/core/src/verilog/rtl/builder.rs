//! Declaring wires and registers, and gathering the registers' transfers into `always` blocks.

use crate::verilog::fixed::Signal;
use crate::verilog::logic::Part;
use crate::verilog::text::list;

/// Tells Yosys and Quartus that a read never needs a word that is being written in the same cycle,
/// so that they add no bypass logic.
pub(in crate::verilog) const NO_RW_CHECK: &str = "(* no_rw_check, ramstyle = \"no_rw_check\" *) ";

/// The words of one sample: its two parts, or its residue.
pub(in crate::verilog) type Value = Vec<Signal>;

/// What passes from one step to the next on each tick.
#[derive(Clone)]
pub(in crate::verilog) struct Stream {
    pub(in crate::verilog) valid: String,
    /// High on some valid beat of each vector in which a word has overflowed so far.
    pub(in crate::verilog) overflow: Option<String>,
    pub(in crate::verilog) lanes: Vec<Value>,
}

pub(in crate::verilog) struct Rtl {
    pub(in crate::verilog) parts: &'static [Part],
    /// Whether a signal `enable` can stop every register.
    has_enable: bool,
    /// The clock enable of the registers that are declared from now on, if they have one.
    enable: Option<&'static str>,
    text: String,
    transfers: Vec<String>,
    unused: Vec<String>,
}

impl Rtl {
    pub(in crate::verilog) fn new(parts: &'static [Part], has_enable: bool) -> Self {
        let enable = has_enable.then_some("enable");
        Self {
            parts,
            has_enable,
            enable,
            text: String::new(),
            transfers: Vec::new(),
            unused: Vec::new(),
        }
    }

    pub(in crate::verilog) fn line(&mut self, line: &str) {
        self.text.extend(["  ", line, "\n"]);
    }

    /// Text from a template, which has its own indentation.
    pub(in crate::verilog) fn lines(&mut self, text: &str) {
        self.text += text;
    }

    /// From now on, registers change only while this signal is high; with none, on every cycle.
    pub(in crate::verilog) fn hold_unless(&mut self, enable: Option<&'static str>) {
        self.close_block();
        self.enable = enable;
    }

    /// Closes the `always` block of the section before.
    pub(in crate::verilog) fn section(&mut self, title: &str) {
        self.close_block();
        self.text.extend(["\n  // ", title, "\n"]);
    }

    pub(in crate::verilog) fn finish(mut self) -> String {
        self.close_block();
        if !self.unused.is_empty() {
            self.section("No output depends on these; synthesis removes them.");
            self.line(&format!("wire unused = &{{\n{}  }};", list(&self.unused, 4)));
        }
        self.text
    }

    fn close_block(&mut self) {
        if !self.transfers.is_empty() {
            let condition = self.enable.map_or(String::new(), |enable| format!(" if ({enable})"));
            self.line(&format!("always @(posedge clk){condition} begin"));
            std::mem::take(&mut self.transfers)
                .iter()
                .for_each(|line| self.line(&format!("  {line}")));
            self.line("end");
        }
    }

    /// A statement for the rising edge.
    pub(in crate::verilog) fn transfer(&mut self, statement: String) {
        self.transfers.push(statement);
    }

    /// Bits that are left unread on purpose.
    pub(in crate::verilog) fn discard(&mut self, bits: String) {
        self.unused.push(bits);
    }

    pub(in crate::verilog) fn flag(&mut self, name: String, expression: &str) -> String {
        self.line(&format!("wire {name} = {expression};"));
        name
    }

    /// A register of one bit that a reset clears.
    pub(in crate::verilog) fn state(&mut self, name: String, next: &str) -> String {
        self.line(&format!("reg {name};"));
        let next = if next.contains(' ') { format!("({next})") } else { next.into() };
        self.transfer(format!("{name} <= !rst && {next};"));
        name
    }

    /// A flag, so many cycles later.
    pub(in crate::verilog) fn flag_later(&mut self, stem: &str, flag: &str, cycles: u32) -> String {
        (1..=cycles).fold(flag.into(), |flag: String, k| self.state(format!("{stem}{k}"), &flag))
    }

    /// Counts the ticks on which `when` holds, and goes round.
    pub(in crate::verilog) fn counter(&mut self, name: String, width: u32, when: &str) -> String {
        self.line(&format!("reg [{}:0] {name};", width - 1));
        self.transfer(format!(
            "if (rst) {name} <= {width}'d0; else if ({when}) {name} <= {name} + {width}'d1;"
        ));
        name
    }

    pub(in crate::verilog) fn wire(
        &mut self,
        kind: Bits,
        name: String,
        width: u32,
        expression: &str,
    ) -> Signal {
        self.line(&format!("wire {}[{}:0] {name} = {expression};", kind.keyword(), width - 1));
        Signal { name, width }
    }

    pub(in crate::verilog) fn register(
        &mut self,
        kind: Bits,
        name: String,
        width: u32,
        next: &str,
    ) -> Signal {
        self.transfer(format!("{name} <= {next};"));
        self.declare(kind, name, width)
    }

    /// A register whose [transfer](Self::transfer) is given later.
    pub(in crate::verilog) fn declare(&mut self, kind: Bits, name: String, width: u32) -> Signal {
        // `templates/axis.v` defines the macro, and says why.
        let keep = if self.has_enable { "`FFTC_KEEP " } else { "" };
        self.line(&format!("{keep}reg {}[{}:0] {name};", kind.keyword(), width - 1));
        Signal { name, width }
    }

    /// The same for a sample.
    pub(in crate::verilog) fn declare_value(&mut self, stem: &str, width: u32) -> Value {
        let kind = self.sample_bits();
        self.parts
            .iter()
            .map(|part| self.declare(kind, format!("{stem}{}", part.suffix), width))
            .collect()
    }

    /// A word, so many cycles later.
    pub(in crate::verilog) fn later(
        &mut self,
        kind: Bits,
        stem: &str,
        word: &Signal,
        cycles: u32,
    ) -> Signal {
        (1..=cycles).fold(word.clone(), |word, k| {
            self.register(kind, format!("{stem}{k}"), word.width, &word.name)
        })
    }

    /// Fixed-point words are signed, and residues are not.
    fn sample_bits(&self) -> Bits {
        if self.parts.len() > 1 { Bits::Signed } else { Bits::Unsigned }
    }

    /// A sample on wires, from an expression for each part.
    pub(in crate::verilog) fn value(
        &mut self,
        stem: &str,
        width: u32,
        expression: &dyn Fn(usize) -> String,
    ) -> Value {
        let (parts, kind) = (self.parts.iter().enumerate(), self.sample_bits());
        parts
            .map(|(p, part)| {
                self.wire(kind, format!("{stem}{}", part.suffix), width, &expression(p))
            })
            .collect()
    }

    pub(in crate::verilog) fn choose(
        &mut self,
        stem: &str,
        condition: &str,
        yes: &Value,
        no: &Value,
    ) -> Value {
        self.value(stem, yes[0].width, &|p| {
            format!("{condition} ? {} : {}", yes[p].name, no[p].name)
        })
    }

    /// A sample, so many cycles later.
    pub(in crate::verilog) fn value_later(
        &mut self,
        stem: &str,
        value: &Value,
        cycles: u32,
    ) -> Value {
        let (mut value, kind) = (value.clone(), self.sample_bits());
        for k in 1..=cycles {
            for (word, part) in value.iter_mut().zip(self.parts) {
                *word = self.register(
                    kind,
                    format!("{stem}{k}{}", part.suffix),
                    word.width,
                    &word.name,
                );
            }
        }
        value
    }

    /// A whole stream, so many cycles later.
    pub(in crate::verilog) fn stream_later(
        &mut self,
        stem: &str,
        stream: &Stream,
        cycles: u32,
    ) -> Stream {
        let mut later = self.flags_later(stem, stream, cycles);
        for (lane, value) in stream.lanes.iter().enumerate() {
            later.lanes.push(self.value_later(&format!("{stem}_lane{lane}_q"), value, cycles));
        }
        later
    }

    /// The same with no lanes yet.
    pub(in crate::verilog) fn flags_later(
        &mut self,
        stem: &str,
        stream: &Stream,
        cycles: u32,
    ) -> Stream {
        let valid = self.flag_later(&format!("{stem}_valid"), &stream.valid, cycles);
        let later = |flag: &String| self.flag_later(&format!("{stem}_overflow"), flag, cycles);
        Stream { valid, overflow: stream.overflow.as_ref().map(later), lanes: Vec::new() }
    }
}

/// How a word's bits are read.
#[derive(Clone, Copy)]
pub(in crate::verilog) enum Bits {
    Signed,
    Unsigned,
}

impl Bits {
    fn keyword(self) -> &'static str {
        if let Self::Signed = self { "signed " } else { "" }
    }
}

/// A sample as one word of a memory, with the real part in the high half, each part `width` wide.
pub(in crate::verilog) fn packed(value: &Value, width: u32) -> String {
    let part = |word: &Signal| word.extended(width);
    match &value[..] {
        [residue] => part(residue),
        _ => format!("{{{}}}", value.iter().map(part).collect::<Vec<String>>().join(", ")),
    }
}

/// The low `width` bits of one of the parts in such a word.
pub(in crate::verilog) fn unpacked(word: &Signal, parts: usize, part: usize, width: u32) -> String {
    let low = (parts - 1 - part) as u32 * word.width / parts as u32;
    format!("{}[{}:{low}]", word.name, low + width - 1)
}

/// Whether any of some conditions holds, unless there are none.
pub(in crate::verilog) fn any(conditions: impl IntoIterator<Item = String>) -> Option<String> {
    let conditions: Vec<String> = conditions.into_iter().collect();
    match conditions.len() {
        0 => None,
        1 => conditions.into_iter().next(),
        2..=4 => Some(format!("({})", conditions.join(" || "))),
        _ => Some(format!("(|{{\n{}  }})", list(&conditions, 4))),
    }
}
