//! Something that changes from beat to beat, stored with as few address bits as it takes.

/// A function of the beat. Most depend on a few of its bits, and only those make the address.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Table {
    /// The beat's bits that make the address, from the lowest.
    pub(crate) bits: Vec<u32>,
    pub(crate) entries: Vec<u32>,
}

impl Table {
    /// From a value for each beat, or `None` where any will do.
    pub(crate) fn of(mut values: Vec<Option<u32>>) -> Self {
        let mut bits: Vec<u32> = (0..values.len().ilog2()).collect();
        for bit in (0..bits.len()).rev() {
            if let Some(fewer) = without_bit(&values, 1 << bit) {
                values = fewer;
                bits.remove(bit);
            }
        }
        let filler = values.iter().flatten().next().copied().unwrap_or(0);
        Self { bits, entries: values.iter().map(|value| value.unwrap_or(filler)).collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn address(&self, beat: usize) -> usize {
        self.bits.iter().rev().fold(0, |address, bit| address << 1 | beat >> bit & 1)
    }

    pub(crate) fn at(&self, beat: usize) -> u32 {
        self.entries[self.address(beat)]
    }

    /// Its value, if that never changes.
    pub(crate) fn constant(&self) -> Option<u32> {
        self.bits.is_empty().then(|| self.entries[0])
    }

    /// A table of 0 and 1: whether this one has that value.
    pub(crate) fn has(&self, value: u32) -> Self {
        let flags = Self::of(self.entries.iter().map(|&own| Some((own == value).into())).collect());
        Self { bits: flags.bits.iter().map(|&bit| self.bits[bit as usize]).collect(), ..flags }
    }
}

/// Half as many values, if those whose addresses differ by `weight` agree.
fn without_bit(values: &[Option<u32>], weight: usize) -> Option<Vec<Option<u32>>> {
    let merge = |low: usize| match (values[low], values[low + weight]) {
        (Some(a), Some(b)) if a != b => None,
        (a, b) => Some(a.or(b)),
    };
    (0..values.len()).filter(|address| address & weight == 0).map(merge).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bits_that_matter_make_the_address() {
        let value = |beat: u32| (beat & 2 == 0).then_some(10 * (beat >> 3) + (beat & 1));
        let table = Table::of((0..16).map(value).collect());
        assert_eq!((&table.bits[..], &table.entries[..]), (&[0, 3][..], &[0, 1, 10, 11][..]));
        assert_eq!(table.at(0b1100), 10);
        assert_eq!(Table::of(vec![None, Some(7)]).constant(), Some(7));
    }
}
