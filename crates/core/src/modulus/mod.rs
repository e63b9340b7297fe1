//! Sums and products of residues, and their roots of unity.

pub(crate) mod roots;

use num_integer::Integer;

use crate::primes;

/// A modulus of at least 2. Residues are below it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Modulus(pub(crate) u64);

impl Modulus {
    pub(crate) fn reduce(self, integer: i128) -> u64 {
        integer.rem_euclid(self.0.into()) as u64
    }

    /// A broken core can hold a word above M. The sum is then still right modulo M, but not reduced.
    #[inline]
    pub(crate) fn add(self, u: u64, v: u64) -> u64 {
        self.subtract(u, self.0.wrapping_sub(v))
    }

    #[inline]
    pub(crate) fn subtract(self, u: u64, v: u64) -> u64 {
        u.wrapping_sub(v).wrapping_add(if u < v { self.0 } else { 0 })
    }

    #[inline]
    pub(crate) fn multiply(self, u: u64, v: u64) -> u64 {
        primes::multiply(u, v, self.0)
    }

    pub(crate) fn pow(self, base: u64, exponent: u64) -> u64 {
        primes::power(base, exponent, self.0)
    }

    pub(crate) fn inverse(self, u: u64) -> Option<u64> {
        let bezout = i128::from(u).extended_gcd(&self.0.into());
        (bezout.gcd == 1).then(|| self.reduce(bezout.x))
    }

    /// 1/M modulo 2⁶⁴, for an odd M. M is its own inverse to 3 bits, and each step of Newton's method
    /// doubles them.
    pub(crate) fn inverse_in_64_bits(self) -> u64 {
        (0..5).fold(self.0, |x, _| x.wrapping_mul(2u64.wrapping_sub(self.0.wrapping_mul(x))))
    }

    /// The bits that the largest residue takes.
    pub(crate) fn width(self) -> u32 {
        (self.0 - 1).ilog2() + 1
    }
}
