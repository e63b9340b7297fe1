//! Good and Thomas's prime-factor algorithm: coprime factors need no twiddles between them.
//!
//! Let n be the product of coprime n_i. Write j as the sum of j_i·(n/n_i) modulo n, and let k_i be
//! k modulo n_i. Then ω_n^(jk) is the product of the ω_(n_i)^(j_i·k_i). So the transform is one of
//! an array with an axis for each factor, and only the order of the points differs.

use super::mixed_radix::{Axis, prime_factors};

/// The powers of primes that n is made of.
pub(super) fn coprime_factors(n: usize) -> Vec<usize> {
    prime_factors(n).chunk_by(usize::eq).map(|copies| copies.iter().product()).collect()
}

/// One axis, as the several axes of its factors.
pub(super) struct Split<'a> {
    pub(super) whole: &'a Axis,
    pub(super) parts: Vec<Axis>,
}

impl Split<'_> {
    /// The input that belongs at a position of the array.
    pub(super) fn input_at(&self, position: usize) -> usize {
        let n = self.whole.len();
        let j = self.parts.iter().map(|part| part.coordinate(position) * (n / part.len()));
        self.whole.moved_to(position, j.sum::<usize>() % n)
    }

    /// The position in the array of an output.
    pub(super) fn position_of(&self, output: usize) -> usize {
        let k = self.whole.coordinate(output);
        self.parts.iter().fold(output, |position, part| part.moved_to(position, k % part.len()))
    }
}
