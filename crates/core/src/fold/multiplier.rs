//! The registers inside a folded core's multiplier: partial products that each fit one DSP block,
//! and a tree of adders.
//!
//! The structure is written once, for any [`Logic`]. One logic writes it as Verilog, and
//! [`integers`](super::integers) evaluates it, so that a bit inside it can be flipped.

use std::fmt::{Arguments, Display};

use super::residues::Montgomery;

/// The signed operands of a DSP block. An unsigned piece has a bit fewer.
const DSP_BITS: u32 = 18;
/// A last piece of up to this many bits is multiplied by gates, and takes no block.
const GATED_BITS: u32 = 2;
/// The levels of adders after the partial products of two signals.
const ADDER_LEVELS: u32 = 2;
/// Each of Montgomery's products by a constant takes this many cycles.
const CONSTANT_CYCLES: u32 = 2;

/// What a multiplier is built from. Words are signed unless it is said otherwise.
pub(crate) trait Logic {
    type Word: Clone;

    fn width(word: &Self::Word) -> u32;

    /// A constant operand.
    fn constant(&mut self, name: Arguments, value: u128, width: u32) -> Self::Word;

    /// A register with the product of two pieces.
    fn product(
        &mut self,
        name: Arguments,
        width: u32,
        factors: [(&Self::Word, Piece); 2],
    ) -> Self::Word;

    /// A register with a piece of a word if one bit of another is set, and otherwise zero.
    fn gate(
        &mut self,
        name: Arguments,
        bit: (&Self::Word, u32),
        of: (&Self::Word, Piece),
    ) -> Self::Word;

    /// A register with a sum.
    fn sum(&mut self, name: Arguments, width: u32, addends: &[Addend<Self::Word>]) -> Self::Word;

    /// A register with an unsigned word.
    fn delay(&mut self, name: Arguments, word: &Self::Word) -> Self::Word;

    /// An unsigned word as a signed one.
    fn signed(&mut self, name: Arguments, word: &Self::Word) -> Self::Word;

    /// The low `width` bits of a product and the next `width`, as unsigned words.
    fn halves(
        &mut self,
        name: Arguments,
        width: u32,
        product: &Addend<Self::Word>,
    ) -> [Self::Word; 2];

    /// Notes that nothing reads a word.
    fn discard(&mut self, _word: Self::Word) {}
}

/// ± a signed word × 2^shift.
#[derive(Clone)]
pub(crate) struct Addend<W> {
    pub(crate) word: W,
    pub(crate) shift: u32,
    pub(crate) is_negative: bool,
}

/// Some bits of a signed word, as a signed number of `width` bits. The top piece has the word's
/// sign, and any other has a zero above its bits.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) low: u32,
    pub(crate) width: u32,
    pub(crate) is_top: bool,
}

impl Piece {
    fn top(word_width: u32, low: u32) -> Self {
        Self { low, width: word_width - low, is_top: true }
    }

    /// How many low bits of a word go to gates, and the pieces above those.
    pub(crate) fn cut(word_width: u32) -> (u32, Vec<Self>) {
        let mut low = word_width.saturating_sub(DSP_BITS);
        let mut pieces = vec![Self::top(word_width, low)];
        while low > GATED_BITS {
            let next = low.saturating_sub(DSP_BITS - 1);
            pieces.push(Self { low: next, width: low - next + 1, is_top: false });
            low = next;
        }
        (low, pieces)
    }
}

/// The second operand of a complex multiplier: ±c ± di.
pub(crate) struct ComplexFactor<W> {
    pub(crate) c: W,
    /// `None` if it is the same constant as c, as in an eighth of a turn. They then share their products.
    pub(crate) d: Option<W>,
    pub(crate) are_negated: [bool; 2],
}

/// A constant as its two magnitudes and their signs.
pub(crate) fn constant_factor<L: Logic>(
    logic: &mut L,
    stem: &str,
    parts: [i128; 2],
) -> ComplexFactor<L::Word> {
    let [c, d] = parts.map(i128::unsigned_abs);
    let mut literal = |letter: &str, size: u128| {
        logic.constant(format_args!("{stem}_{letter}"), size, (size | 1).ilog2() + 2)
    };
    ComplexFactor {
        c: literal("c", c),
        d: (d != c).then(|| literal("d", d)),
        are_negated: parts.map(|part| part < 0),
    }
}

/// (a + bi)(c + di) is ac − bd + (ad + bc)i. Gives the registers with its two exact parts.
pub(crate) fn complex_product<L: Logic>(
    logic: &mut L,
    stem: &str,
    x: [&L::Word; 2],
    ComplexFactor { c, d, are_negated: [minus_c, minus_d] }: &ComplexFactor<L::Word>,
) -> [Addend<L::Word>; 2] {
    let mut products = |by: &L::Word, letter: &str| {
        [("a", x[0]), ("b", x[1])].map(|(own, word)| {
            partial_products(logic, &format_args!("{stem}_{own}{letter}"), word, by)
        })
    };
    let [ac, bc] = products(c, "c");
    let [ad, bd] = d.as_ref().map_or_else(|| [ac.clone(), bc.clone()], |d| products(d, "d"));
    [("re", ac, bd, !minus_d), ("im", bc, ad, *minus_d)].map(|(part, with_c, with_d, subtracts)| {
        let signed = |addends: Vec<Addend<L::Word>>, is_negative: bool| {
            addends.into_iter().map(move |addend| Addend { is_negative, ..addend })
        };
        let addends = signed(with_c, *minus_c).chain(signed(with_d, subtracts)).collect();
        total(logic, &format_args!("{stem}_exact_{part}"), addends, ADDER_LEVELS)
    })
}

/// Montgomery's method, with R = 2^W. Of t = x·(c·R) it takes q = t/M modulo R, so that t − q·M is
/// a multiple of R. Gives the high halves of t and of q·M, whose difference is x·c modulo M.
pub(crate) fn montgomery_product<L: Logic>(
    logic: &mut L,
    stem: &str,
    form: Montgomery,
    [x, by]: [&L::Word; 2],
) -> [L::Word; 2] {
    let ([inverse, modulus], width) = (form.constants(), form.0.width());
    let a = logic.signed(format_args!("{stem}_a"), x);
    let partials = partial_products(logic, &format_args!("{stem}_ac"), &a, by);
    let product = total(logic, &format_args!("{stem}_t_sum"), partials, ADDER_LEVELS);
    let [t_low, t_high] = logic.halves(format_args!("{stem}_t"), width, &product);

    let [q, above_q] = times_constant(logic, &format_args!("{stem}_q"), &t_low, inverse);
    let [qm_low, qm_high] = times_constant(logic, &format_args!("{stem}_qm"), &q, modulus);
    [above_q, qm_low].into_iter().for_each(|word| logic.discard(word));
    let delay = |word: L::Word, k: u32| logic.delay(format_args!("{stem}_t_high{k}"), &word);
    [(1..=2 * CONSTANT_CYCLES).fold(t_high, delay), qm_high]
}

/// The two halves of an unsigned word times a constant, which comes with its signed digits. For the
/// moduli that people choose, that takes only a few shifts and adds.
fn times_constant<L: Logic>(
    logic: &mut L,
    stem: &dyn Display,
    x: &L::Word,
    (by, digits): (u64, Vec<(u32, bool)>),
) -> [L::Word; 2] {
    let (width, x) = (L::width(x), logic.signed(format_args!("{stem}_x"), x));
    let addend = |(shift, is_negative)| Addend { word: x.clone(), shift, is_negative };
    let (mut addends, mut levels) =
        (Vec::from_iter(digits.into_iter().map(addend)), CONSTANT_CYCLES);
    if addends.len() > Montgomery::MOST_DIGITS {
        let by = logic.constant(format_args!("{stem}_by"), by.into(), width + 1);
        (addends, levels) =
            (partial_products(logic, &format_args!("{stem}_part"), &x, &by), levels - 1);
    }
    let product = total(logic, &format_args!("{stem}_sum"), addends, levels);
    logic.halves(format_args!("{stem}"), width, &product)
}

/// Registers whose sum is a·b, one cycle later.
fn partial_products<L: Logic>(
    logic: &mut L,
    stem: &dyn Display,
    a: &L::Word,
    b: &L::Word,
) -> Vec<Addend<L::Word>> {
    let [a_width, b_width] = [a, b].map(L::width);
    let [(a_gated, a_pieces), (b_gated, b_pieces)] = [a_width, b_width].map(Piece::cut);
    let mut addends = Vec::new();
    for (&x, &y) in a_pieces.iter().flat_map(|x| b_pieces.iter().map(move |y| (x, y))) {
        let word = logic.product(
            format_args!("{stem}{}", addends.len()),
            x.width + y.width,
            [(a, x), (b, y)],
        );
        addends.push(Addend { word, shift: x.low + y.low, is_negative: false });
    }
    let (whole_b, top_of_a) = ((b, Piece::top(b_width, 0)), (a, Piece::top(a_width, a_gated)));
    for (word, gated, other) in [(a, a_gated, whole_b), (b, b_gated, top_of_a)] {
        for bit in 0..gated {
            let word = logic.gate(format_args!("{stem}{}", addends.len()), (word, bit), other);
            addends.push(Addend { word, shift: bit + other.1.low, is_negative: false });
        }
    }
    addends
}

/// The sum of some addends, after `levels` levels of adders, each with its registers.
fn total<L: Logic>(
    logic: &mut L,
    stem: &dyn Display,
    mut addends: Vec<Addend<L::Word>>,
    levels: u32,
) -> Addend<L::Word> {
    // Addends of like weight make the narrowest sums.
    crate::sorting::sort_by_key(&mut addends, |addend| addend.shift);
    for level in (1..=levels).rev() {
        let fan_in = (2usize..).find(|fan_in| fan_in.pow(level) >= addends.len()).unwrap_or(2);
        let sum = |(k, group)| match level {
            1 => add(logic, format_args!("{stem}"), group),
            _ => add(logic, format_args!("{stem}_{level}_{k}"), group),
        };
        addends = addends.chunks_mut(fan_in).enumerate().map(sum).collect();
    }
    addends.swap_remove(0)
}

fn add<L: Logic>(logic: &mut L, name: Arguments, group: &mut [Addend<L::Word>]) -> Addend<L::Word> {
    let shift = group[0].shift;
    group.iter_mut().for_each(|addend| addend.shift -= shift);
    let widest = group.iter().map(|addend| L::width(&addend.word) + addend.shift).max();
    let terms = group.len() + usize::from(group.iter().all(|addend| addend.is_negative));
    let width = widest.unwrap_or(1) + terms.next_power_of_two().ilog2();
    Addend { word: logic.sum(name, width, group), shift, is_negative: false }
}
