//! The ROM of an in-place core, and how a twiddle is made from one of its words.

use super::wiring::Wiring;
use crate::circuit::Constant;

#[derive(Debug, Clone, Default)]
pub(crate) struct Rom {
    pub(crate) words: Vec<Constant>,
    /// For each pass, the wiring that makes a [`Twiddle`] from the pass's counter.
    pub(crate) wirings: Vec<Wiring>,
}

impl Rom {
    pub(crate) fn address_bits(&self) -> u32 {
        self.words.len().next_power_of_two().ilog2()
    }
}

/// How to make a twiddle from the ROM: an address in the high bits, and three flags in the low bits.
///
/// One flag exchanges the real and imaginary parts of the word. The other two then negate those
/// parts. With these flags, the roots in one quadrant give the roots in all four.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Twiddle(pub(crate) u32);

impl Twiddle {
    pub(crate) const FLAG_BITS: u32 = 3;
    pub(crate) const EXCHANGE_BIT: u32 = 0;
    /// For the real part and for the imaginary part.
    pub(crate) const NEGATE_BITS: [u32; 2] = [1, 2];

    /// The twiddle that is the word at an address, with no flag set.
    pub(crate) fn of_word(address: u32) -> Self {
        Self(address << Self::FLAG_BITS)
    }

    pub(crate) fn address(self) -> u32 {
        self.0 >> Self::FLAG_BITS
    }

    fn has(self, bit: u32) -> bool {
        self.0 >> bit & 1 == 1
    }

    /// This twiddle multiplied by i^`quarter_turns`. One quarter turn takes c + di to −d + ci.
    pub(crate) fn turned(self, quarter_turns: u32) -> Self {
        (0..quarter_turns % 4).fold(self, |twiddle, _| {
            let [re, im] = Self::NEGATE_BITS;
            let flags = u32::from(!twiddle.has(Self::EXCHANGE_BIT)) << Self::EXCHANGE_BIT
                | u32::from(!twiddle.has(im)) << re
                | u32::from(twiddle.has(re)) << im;
            Self(Self::of_word(twiddle.address()).0 | flags)
        })
    }

    pub(crate) fn conjugated(self) -> Self {
        Self(self.0 ^ 1 << Self::NEGATE_BITS[1])
    }

    /// The twiddle's two parts, given those of the word.
    pub(crate) fn apply<T: Copy>(self, mut parts: [T; 2], negate: impl Fn(T) -> T) -> [T; 2] {
        if self.has(Self::EXCHANGE_BIT) {
            parts.reverse();
        }
        [0, 1].map(|k| if self.has(Self::NEGATE_BITS[k]) { negate(parts[k]) } else { parts[k] })
    }
}
