//! Testing and factorising numbers below 2^64.

use num_integer::gcd;

/// No composite below 2^64 passes the Miller–Rabin test to all of these bases.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub(crate) fn is_prime(n: u64) -> bool {
    match SMALL_PRIMES.into_iter().find(|&prime| n.is_multiple_of(prime)) {
        Some(prime) => n == prime,
        None => n > 1 && SMALL_PRIMES.into_iter().all(|base| passes_miller_rabin(n, base)),
    }
}

/// The prime factors from the smallest, each as often as it divides `n`. 0 and 1 have none.
pub(crate) fn factors(n: u64) -> Vec<u64> {
    if n < 2 {
        return Vec::new();
    } else if is_prime(n) {
        return vec![n];
    }
    let small = SMALL_PRIMES.into_iter().find(|&prime| n.is_multiple_of(prime));
    let divisor = small.unwrap_or_else(|| pollard_rho(n));
    let mut all = [factors(divisor), factors(n / divisor)].concat();
    crate::sorting::sort_by(&mut all, u64::cmp);
    all
}

/// u·v modulo `modulus`.
pub(crate) fn multiply(u: u64, v: u64, modulus: u64) -> u64 {
    match u.checked_mul(v) {
        Some(product) => product % modulus,
        None => (u128::from(u) * u128::from(v) % u128::from(modulus)) as u64,
    }
}

/// base^exponent modulo `modulus`, by repeated squaring.
pub(crate) fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = multiply(power, power, modulus);
        if exponent >> bit & 1 == 1 { multiply(square, base, modulus) } else { square }
    })
}

/// Modulo a prime, base^(n − 1) is 1, and the only square roots of 1 are ±1.
fn passes_miller_rabin(n: u64, base: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    let start = power(base, (n - 1) >> twos, n);
    let squares = std::iter::successors(Some(start), |&x| Some(multiply(x, x, n)));
    start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
}

/// A proper divisor of a composite. The walk x → x² + c repeats modulo a factor long before it
/// repeats modulo n.
fn pollard_rho(n: u64) -> u64 {
    let mut c = 0;
    loop {
        c += 1;
        let step = |x: u64| ((u128::from(x) * u128::from(x) + c) % u128::from(n)) as u64;
        let (mut slow, mut fast, mut divisor) = (2, 2, 1);
        while divisor == 1 {
            (slow, fast) = (step(slow), step(step(fast)));
            divisor = gcd(slow.abs_diff(fast), n);
        }
        if divisor < n {
            return divisor;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_numbers_agree_with_trial_division() {
        for n in 0..5000u64 {
            let by_trial = |n: u64| n > 1 && (2..n).all(|d| !n.is_multiple_of(d));
            assert_eq!(is_prime(n), by_trial(n), "{n}");
            assert!(factors(n).into_iter().all(by_trial) && factors(n).is_sorted());
            assert_eq!(factors(n).iter().product::<u64>(), n.max(1));
        }
    }

    #[test]
    fn hard_numbers() {
        assert!(is_prime(u64::MAX - 58) && is_prime(0xffff_ffff_0000_0001));
        // This one passes for a prime to each of the first eleven bases.
        assert_eq!(factors(3_825_123_056_546_413_051), [149_491, 747_451, 34_233_211]);
        assert_eq!(factors(4_294_967_291 * 4_294_967_291), [4_294_967_291; 2]);
        assert_eq!(factors(u64::MAX), [3, 5, 17, 257, 641, 65_537, 6_700_417]);
    }
}
