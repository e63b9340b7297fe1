//! The registers of a pipelined multiplier, as Verilog. `fold/multiplier.rs` has their structure.

use std::fmt::Arguments;

use super::builder::{Bits, Rtl};
use crate::fold::multiplier::{Addend, Logic, Piece};
use crate::verilog::fixed::Signal;
use crate::verilog::workarounds::{barrier, is_misread};

/// A piece of a word, as a signed expression.
fn expression((Signal { name, width }, piece): (&Signal, Piece)) -> String {
    match piece {
        Piece { low: 0, is_top: true, .. } => name.clone(),
        Piece { low, is_top: true, .. } => format!("$signed({name}[{}:{low}])", width - 1),
        Piece { low, width, .. } => format!("$signed({{1'b0, {name}[{}:{low}]}})", low + width - 2),
    }
}

impl Logic for Rtl {
    type Word = Signal;

    fn width(word: &Signal) -> u32 {
        word.width
    }

    fn constant(&mut self, name: Arguments, value: u128, width: u32) -> Signal {
        let bits = |piece: Piece| value >> piece.low & ((1 << (piece.width - 1)) - 1);
        let mut literal = format!("{width}'sd{value}");
        if Piece::cut(width).1.into_iter().map(bits).any(is_misread) {
            literal = barrier(&literal);
        }
        self.wire(Bits::Signed, name.to_string(), width, &literal)
    }

    fn product(&mut self, name: Arguments, width: u32, factors: [(&Signal, Piece); 2]) -> Signal {
        let product = factors.map(expression).join(" * ");
        let held = self.register(Bits::Signed, name.to_string(), width, &product);
        // The barrier follows the register, so that the register can still go into the DSP block.
        self.wire(Bits::Signed, format!("{name}_out"), width, &barrier(&held.name))
    }

    fn gate(
        &mut self,
        name: Arguments,
        (word, bit): (&Signal, u32),
        of: (&Signal, Piece),
    ) -> Signal {
        let width = of.1.width;
        let gated = format!("{}[{bit}] ? {} : {width}'sd0", word.name, expression(of));
        self.register(Bits::Signed, name.to_string(), width, &gated)
    }

    fn sum(&mut self, name: Arguments, width: u32, addends: &[Addend<Signal>]) -> Signal {
        let mut text = String::new();
        for is_negative in [false, true] {
            for addend in addends.iter().filter(|addend| addend.is_negative == is_negative) {
                let sign = match (text.is_empty(), is_negative) {
                    (true, false) => "",
                    (true, true) => "-",
                    (false, false) => " + ",
                    (false, true) => " - ",
                };
                text += &format!("{sign}{}", addend.word.widened(addend.shift, width));
            }
        }
        self.register(Bits::Signed, name.to_string(), width, &text)
    }

    fn delay(&mut self, name: Arguments, word: &Signal) -> Signal {
        self.register(Bits::Unsigned, name.to_string(), word.width, &word.name)
    }

    fn signed(&mut self, name: Arguments, word: &Signal) -> Signal {
        self.wire(
            Bits::Signed,
            name.to_string(),
            word.width + 1,
            &format!("{{1'b0, {}}}", word.name),
        )
    }

    fn halves(&mut self, name: Arguments, width: u32, product: &Addend<Signal>) -> [Signal; 2] {
        let bits = (2 * width + 1).max(product.word.width + product.shift);
        self.wire(Bits::Signed, name.to_string(), bits, &product.word.widened(product.shift, bits));
        Rtl::discard(self, format!("{name}[{}:{}]", bits - 1, 2 * width));
        [0, width].map(|low| Signal { name: format!("{name}[{}:{low}]", low + width - 1), width })
    }

    fn discard(&mut self, word: Signal) {
        Rtl::discard(self, word.name);
    }
}
