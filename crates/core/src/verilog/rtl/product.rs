//! Pipelined products: registered partial products that each fit one DSP block, and a tree of adders.

use super::builder::{Bits, Rtl};
use crate::verilog::fixed::Signal;
use crate::verilog::workarounds::{barrier, is_misread};

/// The signed operands of a DSP block. An unsigned piece has a bit fewer.
const DSP_BITS: u32 = 18;
/// A last piece of up to this many bits is multiplied by gates, and takes no block.
const GATED_BITS: u32 = 2;

/// ± a signed word × 2^shift.
#[derive(Clone)]
pub(super) struct Addend {
    pub(super) signal: Signal,
    pub(super) shift: u32,
    pub(super) is_negative: bool,
}

impl Addend {
    pub(super) fn negated_if(&self, negate: bool) -> Self {
        Self { is_negative: self.is_negative != negate, ..self.clone() }
    }
}

/// Some bits of a signed word, as a signed expression.
struct Piece {
    text: String,
    width: u32,
    shift: u32,
}

/// The bits of a word from `low` up, with its sign.
fn top(word: &Signal, low: u32) -> Piece {
    let Signal { name, width } = word;
    let text =
        if low == 0 { name.clone() } else { format!("$signed({name}[{}:{low}])", width - 1) };
    Piece { text, width: width - low, shift: low }
}

/// How many low bits go to gates, and the pieces above those.
fn cut(word: &Signal) -> (u32, Vec<Piece>) {
    let mut low = word.width.saturating_sub(DSP_BITS);
    let mut pieces = vec![top(word, low)];
    while low > GATED_BITS {
        let (high, shift) = (low - 1, low.saturating_sub(DSP_BITS - 1));
        let text = format!("$signed({{1'b0, {}[{high}:{shift}]}})", word.name);
        pieces.push(Piece { text, width: low - shift + 1, shift });
        low = shift;
    }
    (low, pieces)
}

/// A constant operand for [`partial_products`], on a signed wire of `width` bits.
pub(super) fn constant(rtl: &mut Rtl, name: String, value: u128, width: u32) -> Signal {
    let (_, pieces) = cut(&Signal { name: name.clone(), width });
    let bits = |piece: &Piece| value >> piece.shift & ((1 << (piece.width - 1)) - 1);
    let mut literal = format!("{width}'sd{value}");
    if pieces.iter().map(bits).any(is_misread) {
        literal = barrier(&literal);
    }
    rtl.wire(Bits::Signed, name, width, &literal)
}

/// Registers whose sum is a·b, one cycle later.
pub(super) fn partial_products(rtl: &mut Rtl, stem: &str, a: &Signal, b: &Signal) -> Vec<Addend> {
    let ((a_gated, a_pieces), (b_gated, b_pieces)) = (cut(a), cut(b));
    let mut partials = Vec::new();
    for (x, y) in a_pieces.iter().flat_map(|x| b_pieces.iter().map(move |y| (x, y))) {
        partials.push((format!("{} * {}", x.text, y.text), x.width + y.width, x.shift + y.shift));
    }
    let multipliers = partials.len();
    for (word, gated, other) in [(a, a_gated, top(b, 0)), (b, b_gated, top(a, a_gated))] {
        for bit in 0..gated {
            let text = format!("{}[{bit}] ? {} : {}'sd0", word.name, other.text, other.width);
            partials.push((text, other.width, bit + other.shift));
        }
    }
    let register = |(k, (text, width, shift)): (usize, (String, u32, u32))| {
        let mut signal = rtl.register(Bits::Signed, format!("{stem}{k}"), width, &text);
        // The barrier follows the register, so that the register can still go into the DSP block.
        if k < multipliers {
            signal =
                rtl.wire(Bits::Signed, format!("{stem}{k}_out"), width, &barrier(&signal.name));
        }
        Addend { signal, shift, is_negative: false }
    };
    partials.into_iter().enumerate().map(register).collect()
}

/// The sum of some addends, after so many levels of adders, each with its registers.
pub(super) fn total(rtl: &mut Rtl, stem: &str, mut addends: Vec<Addend>, levels: u32) -> Addend {
    // Addends of like weight make the narrowest sums.
    crate::sorting::sort_by_key(&mut addends, |addend| addend.shift);
    for level in (1..=levels).rev() {
        let fan_in = (2usize..).find(|fan_in| fan_in.pow(level) >= addends.len()).unwrap_or(2);
        let name = |k: usize| if level == 1 { stem.into() } else { format!("{stem}_{level}_{k}") };
        let sums = addends.chunks(fan_in).enumerate().map(|(k, group)| add(rtl, name(k), group));
        addends = sums.collect();
    }
    addends.swap_remove(0)
}

fn add(rtl: &mut Rtl, name: String, group: &[Addend]) -> Addend {
    let shift = group[0].shift;
    let widest = group.iter().map(|addend| addend.signal.width + addend.shift - shift).max();
    let carries = (group.len() + usize::from(group.iter().all(|a| a.is_negative)))
        .next_power_of_two()
        .ilog2();
    let (width, mut text) = (widest.unwrap_or(1) + carries, String::new());
    for is_negative in [false, true] {
        for addend in group.iter().filter(|addend| addend.is_negative == is_negative) {
            let sign = match (text.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &format!("{sign}{}", addend.signal.widened(addend.shift - shift, width));
        }
    }
    Addend { signal: rtl.register(Bits::Signed, name, width, &text), shift, is_negative: false }
}
