//! A number whose bits are those of a counter, in another order.

/// Where one bit comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Constant(bool),
    Bit(u32),
    Inverted(u32),
}

/// The source of each bit, from the lowest. It needs no logic but inverters.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Wiring(pub(crate) Vec<Source>);

impl Source {
    pub(crate) fn at(self, counter: u32) -> bool {
        match self {
            Self::Constant(value) => value,
            Self::Bit(bit) => counter >> bit & 1 == 1,
            Self::Inverted(bit) => counter >> bit & 1 == 0,
        }
    }
}

impl Wiring {
    /// The wiring of `width` bits that gives each counter its value. If there is none, the error is
    /// the index of the first pair that does not fit those before it.
    pub(crate) fn fit(pairs: &[(u32, u32)], width: u32) -> Result<Self, usize> {
        let counter_bits =
            u32::BITS - pairs.iter().fold(0, |all, pair| all | pair.0).leading_zeros();
        let mut all = vec![Source::Constant(false), Source::Constant(true)];
        all.extend(
            (0..counter_bits).map(Source::Bit).chain((0..counter_bits).map(Source::Inverted)),
        );
        let mut candidates = vec![all; width as usize];
        for (index, &(counter, value)) in pairs.iter().enumerate() {
            for (bit, sources) in candidates.iter_mut().enumerate() {
                sources.retain(|source| source.at(counter) == (value >> bit & 1 == 1));
                if sources.is_empty() {
                    return Err(index);
                }
            }
        }
        Ok(Self(candidates.iter().map(|sources| sources[0]).collect()))
    }

    pub(crate) fn at(&self, counter: u32) -> u32 {
        self.0.iter().rev().fold(0, |value, source| value << 1 | u32::from(source.at(counter)))
    }
}

#[cfg(test)]
mod tests {
    use super::Source::*;
    use super::*;

    #[test]
    fn bits_may_move_or_be_inverted_but_not_combined() {
        let wiring = Wiring::fit(&[(0, 0b101), (1, 0b111), (2, 0b100), (3, 0b110)], 3).unwrap();
        assert_eq!(wiring.0, [Inverted(1), Bit(0), Constant(true)]);
        assert_eq!(wiring.at(2), 0b100);
        assert_eq!(Wiring::fit(&[(0, 0), (1, 1), (2, 1), (3, 0)], 1), Err(2));
    }
}
