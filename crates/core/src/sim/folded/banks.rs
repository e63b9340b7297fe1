//! The banks that put the outputs in order.
//!
//! Once a whole vector is in, it leaves on consecutive ticks. The next one cannot come faster, so in
//! place each of its samples can take the word that was just read. The map from beats to addresses
//! therefore changes with each vector: the new one is the old one after the permutation.
//!
//! For bit reversal of 8 beats, the address of beat t starts as t, which is the strides 1, 2, 4. The
//! first vector is read, and the second written, with the strides 4, 2, 1; the next with 1, 2, 4 again.

use crate::program::binding::Addressing;

pub(super) struct Banks<'a, V> {
    addressing: &'a Addressing,
    beats: usize,
    lanes: usize,
    /// Address by address, and at each lane by lane.
    words: Vec<V>,
    /// In place, a beat's address is the lane's origin ⊕ the strides that the beat's bits pick.
    strides: Vec<usize>,
    origins: Vec<usize>,
    /// With tables, the page that is being written.
    page: usize,
    /// The next beat to leave, while a vector is leaving.
    reading: Option<usize>,
}

impl<'a, V: Copy + Default> Banks<'a, V> {
    pub(super) fn new(addressing: &'a Addressing, beats: usize, lanes: usize) -> Self {
        Self {
            addressing,
            beats,
            lanes,
            words: vec![V::default(); addressing.pages() * beats * lanes],
            strides: (0..beats.ilog2()).map(|bit| 1 << bit).collect(),
            origins: vec![0; lanes],
            page: 0,
            reading: None,
        }
    }

    /// Returns whether a beat leaves, in `out`.
    pub(super) fn tick(&mut self, arriving: Option<(usize, &[V])>, out: &mut Vec<V>) -> bool {
        let leaving = self.reading.take();
        if let Some(beat) = leaving {
            out.clear();
            out.extend((0..self.lanes).map(|lane| self.words[self.index(lane, beat, true)]));
            self.reading = Some(beat + 1).filter(|&next| next < self.beats);
        }
        if let Some((beat, samples)) = arriving {
            for (lane, &sample) in samples.iter().enumerate() {
                let index = self.index(lane, beat, false);
                self.words[index] = sample;
            }
            if beat + 1 == self.beats {
                self.turn();
            }
        }
        leaving.is_some()
    }

    fn index(&self, lane: usize, beat: usize, is_read: bool) -> usize {
        let address = match self.addressing {
            Addressing::InPlace { .. } => {
                self.origins[lane] ^ Addressing::combine(&self.strides, beat)
            }
            _ if is_read => (1 - self.page) * self.beats + self.addressing.source(lane, beat),
            _ => self.page * self.beats + beat,
        };
        address * self.lanes + lane
    }

    /// A vector is in.
    fn turn(&mut self) {
        (self.reading, self.page) = (Some(0), 1 - self.page);
        if let Addressing::InPlace { columns, offsets } = self.addressing {
            let address = |&beat: &usize| Addressing::combine(&self.strides, beat);
            self.origins
                .iter_mut()
                .zip(offsets)
                .for_each(|(origin, offset)| *origin ^= address(offset));
            self.strides = columns.iter().map(address).collect();
        }
    }
}
