//! What a testbench feeds a core: which vectors, and on which ticks.

use rand::Rng;

use crate::random::{self, Random};

/// What happens at the ports on one tick.
#[derive(Clone, Copy)]
pub(super) enum Tick {
    Give(usize),
    Idle,
    /// A reset, with a vector on offer that the core must ignore.
    Reset,
}

/// The range of an input word.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) width: u32,
    /// M, if the words are residues; otherwise they are two's complement.
    pub(super) modulus: Option<u64>,
}

impl Range {
    fn ends(self) -> [i128; 2] {
        let half = 1 << (self.width - 1);
        self.modulus.map_or([-half, half - 1], |modulus| [0, i128::from(modulus) - 1])
    }

    /// Any word of `bits` bits. A residue may come out unreduced, which the core must cope with.
    fn random(self, bits: u32, random: &mut Random) -> i128 {
        let word = i128::from(random.next_u64() >> (64 - bits));
        if self.modulus.is_some() { word } else { word - (1 << (bits - 1)) }
    }
}

/// Vectors of `parts` × `samples` words, in the order of the ports' bits.
pub(super) fn vectors(range: Range, parts: usize, samples: usize, seed: u64) -> Vec<Vec<i128>> {
    let (ends, words) = (range.ends(), 0..parts * samples);
    let mut random = random::stream(seed, 0);
    let corners: [&dyn Fn(usize) -> i128; 7] = [
        &|_| ends[0],
        &|_| ends[1],
        &|word| ends[word % 2],
        &|word| ends[2 * word / words.end],
        &|word| ends[1 - 2 * word / words.end],
        &|word| if word == samples - 1 { ends[1] } else { 0 },
        &|_| 0,
    ];
    let mut vectors: Vec<Vec<i128>> = corners.map(|at| words.clone().map(at).collect()).into();
    for _ in 0..5 {
        vectors.push(words.clone().map(|_| ends[random.next_u32() as usize % 2]).collect());
    }
    // Quiet vectors exercise the rounding where loud ones would only saturate.
    for quieter in [0, 0, 0, 0, 0, 0, 1, 1, 2, 3, range.width / 2, range.width] {
        let bits = range.width.saturating_sub(quieter).max(range.width.min(2));
        vectors.push(words.clone().map(|_| range.random(bits, &mut random)).collect());
    }
    vectors
}

/// The phases of the test, each with its title.
pub(super) fn script(vectors: usize, latency: usize) -> [(&'static str, Vec<Tick>); 4] {
    let drain = || std::iter::repeat_n(Tick::Idle, latency + 1);
    let last = |count: usize| (0..count).map(|k| Tick::Give(vectors - 1 - k % vectors));
    let gapped = last(9)
        .zip([1, 0, 2, 1, 0, 0, 3, 1, 0])
        .flat_map(|(tick, gap)| std::iter::once(tick).chain(std::iter::repeat_n(Tick::Idle, gap)));
    [
        ("One cycle of reset is enough.", vec![Tick::Reset, Tick::Idle]),
        ("Every vector, back to back.", (0..vectors).map(Tick::Give).chain(drain()).collect()),
        ("Gaps, in which the inputs are unknown.", gapped.chain(drain()).collect()),
        (
            "A reset with every stage full, and a vector straight after it.",
            last(latency + 1).chain([Tick::Reset]).chain(last(2)).chain(drain()).collect(),
        ),
    ]
}
