//! The banks of an in-place core, and which word of them each position is.
//!
//! B butterflies need 2B words on each tick, and a bank gives one. Write a position in digits of
//! d = lg 2B bits. Its bank is the exclusive or of the digits, and its address is the position
//! without the lowest digit.
//!
//! The 2B positions of one tick differ in d bits, and no two of those bits have the same place in
//! their digits. Each of them changes a different bit of the bank's number, so no two of the
//! positions share a bank.

use crate::program::binding::part::{Part, PartKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) butterflies: usize,
    /// The words of the complex transform: a power of two.
    pub(crate) rows: usize,
    /// Whether the inputs are real, and two of them make one word. One more bank then has the
    /// positions `rows` and `rows + 1`, for the second results of the bins that pair with themselves.
    pub(crate) is_real: bool,
}

impl Layout {
    pub(crate) const SPARE_WORDS: usize = 2;

    pub(crate) fn inputs(self) -> usize {
        self.rows << u32::from(self.is_real)
    }

    pub(crate) fn outputs(self) -> usize {
        self.rows + usize::from(self.is_real)
    }

    /// The number of banks, without the bank of spare words. That bank comes after the others.
    pub(crate) fn banks(self) -> usize {
        2 * self.butterflies
    }

    pub(crate) fn digit_bits(self) -> u32 {
        self.banks().ilog2()
    }

    pub(crate) fn words_in(self, bank: usize) -> usize {
        if bank < self.banks() { self.rows.div_ceil(self.banks()) } else { Self::SPARE_WORDS }
    }

    pub(crate) fn word_at(self, position: usize) -> Part {
        let (bank, address) = match position.checked_sub(self.rows) {
            Some(spare) => (self.banks(), spare),
            None => {
                let shifted = (0..usize::BITS).step_by(self.digit_bits() as usize);
                let digits = shifted.map(|low| position >> low).take_while(|&rest| rest > 0);
                (digits.fold(0, |sum, digit| sum ^ digit) % self.banks(), position / self.banks())
            }
        };
        Part { word: Some(address as u32), ..Part::shared(PartKind::Bank, bank as u32) }
    }

    /// The place in a digit of one bit of the position.
    pub(crate) fn place_of(self, bit: u32) -> u32 {
        bit % self.digit_bits()
    }

    /// The lanes of a butterfly's two words, in a pass that pairs this bit. A word's *lane* is the
    /// digit that its [varying bits](Self::varying_bits) spell.
    pub(crate) fn lanes_of(self, butterfly: usize, bit: u32) -> [usize; 2] {
        let weight = 1 << self.place_of(bit);
        let upper = butterfly / weight * 2 * weight + butterfly % weight;
        [upper, upper + weight]
    }

    /// The lane of a position in such a pass.
    pub(crate) fn lane_at(self, position: usize, bit: u32) -> usize {
        let place = self.place_of(bit);
        (position % self.banks()) & !(1 << place) | (position >> bit & 1) << place
    }

    /// The butterfly that has a lane in such a pass, and which of its two words that is.
    pub(crate) fn butterfly_on(self, lane: usize, bit: u32) -> (usize, usize) {
        let weight = 1 << self.place_of(bit);
        (lane / (2 * weight) * weight + lane % weight, lane / weight % 2)
    }

    /// The bits in which the positions of one tick differ, in a pass that pairs this bit. They are
    /// the lowest digit, with this bit instead of the one that has its place.
    pub(crate) fn varying_bits(self, bit: u32) -> usize {
        (self.banks() - 1) & !(1 << self.place_of(bit)) | 1 << bit
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_words_of_one_tick_are_in_different_banks() {
        for (bits, butterflies) in (1..=11).flat_map(|n| (0..n.min(5)).map(move |b| (n, 1 << b))) {
            let layout = Layout { butterflies, rows: 1 << bits, is_real: false };
            let words = BTreeSet::from_iter((0..layout.rows).map(|at| layout.word_at(at)));
            assert_eq!(words.len(), layout.rows);
            for mask in (0..bits).map(|bit| layout.varying_bits(bit)) {
                let tick_and_bank = |at: usize| (at & !mask, layout.word_at(at).number);
                let distinct = BTreeSet::from_iter((0..layout.rows).map(tick_and_bank));
                assert_eq!(distinct.len(), layout.rows, "{layout:?}");
                assert_eq!(1 << mask.count_ones(), layout.banks());
            }
        }
    }
}
