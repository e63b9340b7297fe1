//! One table of twiddles for all passes.
//!
//! The ROM holds the powers of the circuit's highest root, in order. In each pass the address must
//! then be some of the counter's bits, as it is in any Cooley–Tukey transform.

use rustc_hash::FxHashMap;

use crate::arith::Kind;
use crate::circuit::Constant;
use crate::fold::folding::FoldError;
use crate::program::Program;
use crate::program::binding::InPlace;
use crate::program::binding::in_place::{Pass, Rom, Twiddle, Wiring};

/// The ROM of a core that has the passes of all these circuits: one, or a transform and its inverse.
pub(crate) fn fit_rom(cores: &[(&Program, &InPlace)], kind: Kind) -> Result<Rom, FoldError> {
    let passes = Vec::from_iter(
        cores
            .iter()
            .flat_map(|&(program, core)| core.passes.iter().map(move |pass| (program, pass))),
    );
    let constants = Vec::from_iter(passes.iter().flat_map(|(_, pass)| constants(pass)));
    let circle =
        Circle::of(&constants, cores[0].1.layout.inputs(), matches!(kind, Kind::Modular(_)));

    let mut words = Words::default();
    let roots = Vec::from_iter(passes.iter().map(|(_, pass)| circle.place(pass, &mut words)));
    let mut twiddles = Vec::new();
    for ((_, pass), roots) in passes.iter().zip(roots) {
        let pair = |(&(_, constant, counter), root): (&(_, Constant, u32), Option<Twiddle>)| {
            let twiddle = root.unwrap_or_else(|| words.find_or_add(constant));
            (counter, twiddle.turned(pass.quarter_turns).0)
        };
        twiddles.push(Vec::from_iter(pass.products.iter().zip(roots).map(pair)));
    }

    let mut rom = Rom { words: words.finish(), wirings: Vec::new() };
    for ((program, pass), pairs) in passes.iter().zip(twiddles) {
        let refusal = |index: usize| {
            let (net, constant, _) = pass.products[index];
            let reason = format!(
                "multiplies by {constant}, which breaks the pattern of its stage: an in-place core makes a twiddle's address from the bits of its row"
            );
            FoldError::at(program.node_name(net), reason).about(program.name())
        };
        let wiring = Wiring::fit(&pairs, Twiddle::FLAG_BITS + rom.address_bits());
        rom.wirings.push(wiring.map_err(refusal)?);
    }
    Ok(rom)
}

fn constants(pass: &Pass) -> impl Iterator<Item = Constant> {
    pass.products.iter().map(|product| product.1)
}

/// A ROM that is being filled.
#[derive(Default)]
struct Words {
    words: Vec<Option<Constant>>,
    /// The addresses of the constants that are not on the circle, by their text.
    others: FxHashMap<String, usize>,
    /// No word below this address is unused.
    first_unused: usize,
}

impl Words {
    fn set(&mut self, address: usize, word: Constant) {
        self.words.resize(self.words.len().max(address + 1), None);
        self.words[address] = Some(word);
    }

    /// A constant that is not on the circle, such as 1/N, gets the first unused word.
    fn find_or_add(&mut self, constant: Constant) -> Twiddle {
        let text = constant.to_string();
        let address = self.others.get(&text).copied().unwrap_or_else(|| {
            while self.words.get(self.first_unused).is_some_and(Option::is_some) {
                self.first_unused += 1;
            }
            self.set(self.first_unused, constant);
            self.others.insert(text, self.first_unused);
            self.first_unused
        });
        Twiddle::of_word(address as u32)
    }

    /// Unused words are zero. A ROM that has any word has two, so that its address has a bit.
    fn finish(mut self) -> Vec<Constant> {
        if self.words.len() == 1 {
            self.words.push(None);
        }
        self.words.iter().map(|word| word.unwrap_or(Constant::ratio(0, 1))).collect()
    }
}

/// The roots of unity that a ROM holds in order.
struct Circle {
    /// The highest of their orders.
    order: u32,
    /// The sign of the powers in the ROM.
    sign: i64,
    /// Only modulo M: the address at which the roots with powers of the opposite sign start. A residue
    /// has no parts to exchange or negate, so the ROM must hold every root that is used.
    second_page: Option<u32>,
}

impl Circle {
    fn of(constants: &[Constant], inputs: usize, is_modular: bool) -> Self {
        // A negacyclic transform has roots of order 2N. A higher order would leave the ROM mostly empty.
        let highest_order = (2 * inputs as u32).max(4);
        let mut circle = Self { order: highest_order, sign: 1, second_page: None };
        let orders = constants.iter().filter_map(|&constant| match constant {
            Constant::Root { order, .. } if highest_order.is_multiple_of(order) => Some(order),
            _ => None,
        });
        circle.order = orders.fold(if is_modular { 1 } else { 4 }, u32::max);
        let powers =
            Vec::from_iter(constants.iter().filter_map(|&constant| circle.power(constant)));
        let highest_power =
            powers.iter().map(|power| power.unsigned_abs() as u32).max().unwrap_or(0);
        Self {
            sign: powers.iter().map(|power| power.signum()).find(|&sign| sign != 0).unwrap_or(1),
            second_page: is_modular.then(|| (highest_power + 1).next_power_of_two()),
            ..circle
        }
    }

    /// Which power of the ROM's root a constant is, if it is one. The other sign gives a negative power.
    fn power(&self, constant: Constant) -> Option<i64> {
        match constant {
            Constant::Root { order, power } if self.order.is_multiple_of(order) => Some(
                i64::from(power) % i64::from(order) * i64::from(self.order / order) * self.sign,
            ),
            _ => None,
        }
    }

    /// Puts a pass's roots into the ROM. Returns the [`Twiddle`] for each of its products, or `None`
    /// for a constant that is not one of these roots.
    fn place(&self, pass: &Pass, words: &mut Words) -> Vec<Option<Twiddle>> {
        // The power 0 has no sign. Give it the sign of the pass's other powers, or one wiring would
        // not fit them all.
        let has_other_sign =
            constants(pass).any(|constant| self.power(constant).is_some_and(i64::is_negative));
        let place = |constant: Constant| {
            let power = self.power(constant)?;
            let (size, is_other_sign) =
                (power.unsigned_abs() as u32, power < 0 || (power == 0 && has_other_sign));
            if let Some(second_page) = self.second_page {
                let address = size + if is_other_sign { second_page } else { 0 };
                words.set(address as usize, constant);
                return Some(Twiddle::of_word(address));
            }
            let (quarters, address) = (size / (self.order / 4), size % (self.order / 4));
            words.set(
                address as usize,
                Constant::root(self.order, self.sign as i32 * address as i32),
            );
            let twiddle = Twiddle::of_word(address).turned(if self.sign > 0 {
                quarters
            } else {
                4 - quarters
            });
            Some(if is_other_sign { twiddle.conjugated() } else { twiddle })
        };
        constants(pass).map(place).collect()
    }
}
