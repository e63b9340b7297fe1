//! Transforms modulo M, from 17 to just under 2^64.

use fft_circuit::arith::Modular;
use fft_circuit::{Simulator, build};
use rand::RngExt;

use super::definition::{self, Residues, Ring, value};
use crate::common::signals::{generator, in_modular};

fn residues(len: usize, modulus: u64) -> Vec<u64> {
    let mut random = generator(modulus);
    (0..len).map(|k| if k == 0 { modulus - 1 } else { random.random_range(0..modulus) }).collect()
}

/// FIPS 204 defines entry k as the value at ζ^(2·BitRev8(k) + 1), with ζ = 1753.
#[test]
fn the_ntt_of_ml_dsa() {
    let (ring, w) = (Residues { prime: 8_380_417, generator: 0 }, residues(256, 8_380_417));
    let wanted: Vec<u64> = (0..=255u8)
        .map(|k| value(&ring, &w, ring.pow(1753, 2 * u64::from(k.reverse_bits()) + 1)))
        .collect();
    let modulus = "mod:8380417,root=1753";
    assert_eq!(
        in_modular("fft:256,negacyclic,out=bitrev", modulus).run(&w).unwrap().outputs,
        wanted
    );
    assert_eq!(
        in_modular("ifft:256,negacyclic,in=bitrev", modulus).run(&wanted).unwrap().outputs,
        w
    );
}

/// FIPS 203 defines pair k as the remainder modulo X² − ζ^(2·BitRev7(k) + 1), with ζ = 17.
#[test]
fn the_ntt_of_ml_kem() {
    let (ring, f) = (Residues { prime: 3329, generator: 0 }, residues(256, 3329));
    let simulator = in_modular("fft:256,negacyclic,out=bitrev,leaf=2", "mod:3329,root=17");
    let pairs = simulator.run(&f).unwrap().outputs;
    for k in 0..128u8 {
        let (gamma, mut remainder) = (ring.pow(17, u64::from(k.reverse_bits()) + 1), f.clone());
        for top in (2..256).rev() {
            remainder[top - 2] = ring.add(remainder[top - 2], ring.mul(remainder[top], gamma));
        }
        assert_eq!(pairs[2 * usize::from(k)..][..2], remainder[..2]);
    }
}

#[test]
fn goldilocks_and_the_largest_prime() {
    for (spec, prime, generator) in
        [("ifft:192", 0xffff_ffff_0000_0001, 7), ("fft:44,dif", u64::MAX - 58, 2)]
    {
        let simulator = in_modular(spec, &format!("mod:{prime}"));
        let a = residues(simulator.inputs(), prime);
        assert_eq!(
            simulator.run(&a).unwrap().outputs,
            definition::of(&Residues { prime, generator }, spec, &a)
        );
    }
}

#[test]
fn a_composite_modulus_with_a_principal_root() {
    let fermat = (1 << 32) + 1; // 641 × 6700417
    let (ring, a) = (Residues { prime: fermat, generator: 0 }, residues(64, fermat));
    let wanted: Vec<u64> = (0..64).map(|k| value(&ring, &a, ring.pow(2, k))).collect();
    let modulus = format!("mod:{fermat},root=2");
    assert_eq!(in_modular("fft:64", &modulus).run(&a).unwrap().outputs, wanted);
    assert_eq!(in_modular("ifft:64", &modulus).run(&wanted).unwrap().outputs, a);

    // With no root given one is found, also modulo a power of a prime.
    let (a, modulus) = (residues(8, 17 * 17 * 41), "mod:11849");
    let there = in_modular("fft:8", modulus).run(&a).unwrap().outputs;
    assert_eq!(in_modular("ifft:8", modulus).run(&there).unwrap().outputs, a);
}

#[test]
fn good_thomas_takes_the_root_that_any_other_algorithm_does() {
    for (n, modulus) in [(6, "mod:7,root=3"), (30, "mod:31,root=3")] {
        let a = residues(n, 7);
        let run = |spec: String| in_modular(&spec, modulus).run(&a).unwrap().outputs;
        assert_eq!(run(format!("fft:{n},pfa")), run(format!("fft:{n}")));
    }
}

#[test]
fn auto_picks_the_smallest_prime_that_fits() {
    for (spec, prime) in
        [("fft:8", 17), ("fft:64", 193), ("fft:256,negacyclic", 7681), ("fft:9", 19), ("wht:8", 3)]
    {
        assert_eq!(in_modular(spec, "mod:auto").modulus(), Some(prime), "{spec}");
    }
}

#[test]
fn a_refusal_names_an_arithmetic_that_works() {
    let refused = [
        ("fft:8", "mod:19"),
        ("fft:8", "mod:17,root=3"),
        ("fft:8", "mod:17,root=4"),
        ("fft:16", "mod:17,generator=2"),
        ("fft:4", "mod:65,root=12"),
        ("fft:4", "mod:15,root=2"),
    ];
    for (spec, modulus) in refused {
        let message = Simulator::new(&build(spec).unwrap(), &modulus.parse::<Modular>().unwrap())
            .unwrap_err()
            .to_string();
        let remedy = message.split("use ").nth(1).unwrap().split(", or").next().unwrap();
        assert!(in_modular(spec, remedy).arithmetic().starts_with(remedy), "{message}");
    }
}
