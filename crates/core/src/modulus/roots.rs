//! Finding and checking roots of unity modulo M.

use super::Modulus;
use crate::primes::{factors, is_prime};

/// Whether `root` is a principal root of that order: the sums Σ root^(jk) over j vanish for
/// 0 < k < order, which is what makes the transform invertible. Modulo a prime it is enough to
/// have exactly that order; this test is the same one, modulo each prime factor at once.
pub(crate) fn is_principal(modulus: Modulus, root: u64, order: u64) -> bool {
    let is_unit_short_of_one = |prime: u64| {
        modulus.inverse(modulus.subtract(modulus.pow(root, order / prime), 1)).is_some()
    };
    modulus.pow(root, order) == 1 && primes_of(order).into_iter().all(is_unit_short_of_one)
}

/// A principal root of that order, if there is one. Modulo a prime it is a power of the smallest
/// generator; modulo a product, such roots are joined by the Chinese remainder theorem.
pub(crate) fn find(modulus: Modulus, order: u64) -> Option<u64> {
    factors(modulus.0).chunk_by(u64::eq).try_fold(0, |root, copies| {
        let prime = copies[0];
        if !(prime - 1).is_multiple_of(order) {
            return None;
        }
        let power = Modulus(copies.iter().product());
        let local = power.pow(smallest_generator(prime), power.0 / prime * ((prime - 1) / order));
        let others = modulus.0 / power.0;
        let selector = modulus.multiply(others, power.inverse(others % power.0)?);
        Some(modulus.add(root, modulus.multiply(local, selector)))
    })
}

/// The odd primes from `least` up that have a root of that order.
pub(crate) fn fitting_primes(least: u64, order: u64) -> impl Iterator<Item = u64> {
    let multiples = (least.max(3) - 1).div_ceil(order)..=(u64::MAX - 1) / order;
    multiples.map(move |k| k * order + 1).filter(|&candidate| is_prime(candidate))
}

fn smallest_generator(prime: u64) -> u64 {
    let primes = primes_of(prime - 1);
    let generates = |g: &u64| primes.iter().all(|q| Modulus(prime).pow(*g, (prime - 1) / q) != 1);
    (1..prime).find(generates).unwrap_or(1)
}

fn primes_of(n: u64) -> Vec<u64> {
    let mut primes = factors(n);
    primes.dedup();
    primes
}
