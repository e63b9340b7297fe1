//! Finding and checking roots of unity modulo M.

use num_prime::nt_funcs::{factorize64, is_prime64};

use super::modulus::Modulus;

/// Whether `root` is a principal root of that order: the sums Σ root^(jk) over j vanish for
/// 0 < k < order, which is what makes the transform invertible. Modulo a prime it is enough to
/// have exactly that order; this test is the same one, modulo each prime factor at once.
pub(super) fn is_principal(modulus: Modulus, root: u64, order: u64) -> bool {
    let is_unit_short_of_one = |prime: u64| {
        modulus.inverse(modulus.subtract(modulus.pow(root, order / prime), 1)).is_some()
    };
    modulus.pow(root, order) == 1 && primes_of(order).into_iter().all(is_unit_short_of_one)
}

/// A principal root of that order, if there is one. Modulo a prime it is a power of the smallest
/// generator; modulo a product, such roots are joined by the Chinese remainder theorem.
pub(super) fn find(modulus: Modulus, order: u64) -> Option<u64> {
    factorize64(modulus.0).into_iter().try_fold(0, |root, (prime, count)| {
        if !(prime - 1).is_multiple_of(order) {
            return None;
        }
        let power = Modulus(prime.pow(count as u32));
        let local = power.pow(smallest_generator(prime), power.0 / prime * ((prime - 1) / order));
        let others = modulus.0 / power.0;
        let selector = modulus.multiply(others, power.inverse(others % power.0)?);
        Some(modulus.add(root, modulus.multiply(local, selector)))
    })
}

/// The odd primes from `least` up that have a root of that order.
pub(super) fn fitting_primes(least: u64, order: u64) -> impl Iterator<Item = u64> {
    let multiples = (least.max(3) - 1).div_ceil(order)..=(u64::MAX - 1) / order;
    multiples.map(move |k| k * order + 1).filter(|&candidate| is_prime64(candidate))
}

fn smallest_generator(prime: u64) -> u64 {
    let factors = primes_of(prime - 1);
    let generates = |g: &u64| factors.iter().all(|q| Modulus(prime).pow(*g, (prime - 1) / q) != 1);
    (1..prime).find(generates).unwrap_or(1)
}

fn primes_of(n: u64) -> Vec<u64> {
    factorize64(n).into_keys().filter(|&prime| prime > 1).collect()
}
