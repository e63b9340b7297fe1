//! Sums and products of residues.

use num_integer::Integer;

/// A modulus of at least 2. Residues are below it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Modulus(pub(crate) u64);

impl Modulus {
    pub(crate) fn reduce(self, integer: i128) -> u64 {
        integer.rem_euclid(self.0.into()) as u64
    }

    pub(crate) fn add(self, u: u64, v: u64) -> u64 {
        self.subtract(u, self.0 - v)
    }

    pub(crate) fn subtract(self, u: u64, v: u64) -> u64 {
        u.wrapping_sub(v).wrapping_add(if u < v { self.0 } else { 0 })
    }

    pub(crate) fn multiply(self, u: u64, v: u64) -> u64 {
        match u.checked_mul(v) {
            Some(product) => product % self.0,
            None => (u128::from(u) * u128::from(v) % u128::from(self.0)) as u64,
        }
    }

    pub(crate) fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        })
    }

    pub(crate) fn inverse(self, u: u64) -> Option<u64> {
        let bezout = i128::from(u).extended_gcd(&self.0.into());
        (bezout.gcd == 1).then(|| self.reduce(bezout.x))
    }

    /// The bits that the largest residue takes.
    pub(crate) fn width(self) -> u32 {
        (self.0 - 1).ilog2() + 1
    }
}
