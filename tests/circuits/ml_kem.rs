//! ML-KEM's arithmetic against algorithms 9 to 12 of FIPS 203, done in plain loops.

use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::in_modular;

const Q: u64 = 3329;

fn power_of_17(exponent: u8) -> u64 {
    (0..exponent).fold(1, |power, _| power * 17 % Q)
}

fn reverse_7_bits(i: usize) -> u8 {
    (i as u8).reverse_bits() >> 1
}

fn ntt(f: &[u64]) -> Vec<u64> {
    let (mut f, mut zetas) = (f.to_vec(), (1..128).map(reverse_7_bits).map(power_of_17));
    for len in [128, 64, 32, 16, 8, 4, 2] {
        for (block, zeta) in f.chunks_mut(2 * len).zip(&mut zetas) {
            for j in 0..len {
                let t = zeta * block[j + len] % Q;
                (block[j], block[j + len]) = ((block[j] + t) % Q, (block[j] + Q - t) % Q);
            }
        }
    }
    f
}

fn inverse_ntt(f: &[u64]) -> Vec<u64> {
    let (mut f, mut zetas) = (f.to_vec(), (1..128).rev().map(reverse_7_bits).map(power_of_17));
    for len in [2, 4, 8, 16, 32, 64, 128] {
        for (block, zeta) in f.chunks_mut(2 * len).zip(&mut zetas) {
            for j in 0..len {
                let (t, u) = (block[j], block[j + len]);
                (block[j], block[j + len]) = ((t + u) % Q, zeta * (u + Q - t) % Q);
            }
        }
    }
    f.iter().map(|x| x * 3303 % Q).collect()
}

fn multiply_ntts(f: &[u64], g: &[u64]) -> Vec<u64> {
    let base_case = |(i, (a, b)): (usize, (&[u64], &[u64]))| {
        let gamma = power_of_17(2 * reverse_7_bits(i) + 1);
        [(a[0] * b[0] + a[1] * b[1] * gamma) % Q, (a[0] * b[1] + a[1] * b[0]) % Q]
    };
    f.chunks(2).zip(g.chunks(2)).enumerate().flat_map(base_case).collect()
}

fn run(spec: &str, a: &[u64]) -> Vec<u64> {
    in_modular(spec, "mod:3329,root=17").run(a).unwrap().outputs
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_circuits_are_the_standards_algorithms(both in prop::collection::vec(0..Q, 512)) {
        let (f, g) = both.split_at(256);
        prop_assert_eq!(run("fft:256,negacyclic,out=bitrev,leaf=2", f), ntt(f));
        prop_assert_eq!(run("ifft:256,negacyclic,in=bitrev,leaf=2", f), inverse_ntt(f));
        let product = inverse_ntt(&multiply_ntts(&ntt(f), &ntt(g)));
        prop_assert_eq!(run("cconv:256,negacyclic,leaf=2", &both), product);
    }
}
