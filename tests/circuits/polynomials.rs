//! Evaluation, interpolation and division against their definitions, in exact arithmetic.

use fft_circuit::analysis::Stats;
use fft_circuit::arith::F64;
use fft_circuit::{Simulator, build, netlist};
use proptest::prelude::*;

use super::definition::{self, Residues};
use crate::common::seeded;
use crate::common::signals::in_modular;

/// With many roots of unity, with a few, with none, and with all 64 bits in use.
const PRIMES: [u64; 4] = [998_244_353, 3329, 1_000_000_007, u64::MAX - 58];

fn run(spec: &str, prime: u64, a: &[u64]) -> Vec<u64> {
    in_modular(&format!("{spec},mod={prime}"), &format!("mod:{prime}")).run(a).unwrap().outputs
}

fn check(spec: &str, prime: u64, words: &[u64]) {
    let a: Vec<u64> = words.iter().map(|word| word % prime).collect();
    let wanted = definition::of(&Residues { prime, generator: 0 }, spec, &a);
    assert_eq!(run(spec, prime, &a), wanted, "{spec} modulo {prime}");
}

fn listed(numbers: &[i64]) -> String {
    numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join("/")
}

fn prime() -> impl Strategy<Value = u64> {
    prop::sample::select(&PRIMES[..])
}

fn words() -> impl Strategy<Value = Vec<u64>> {
    prop::collection::vec(any::<u64>(), 1..70)
}

/// Numbers that differ modulo each of the primes.
fn points() -> impl Strategy<Value = Vec<i64>> {
    prop::sample::subsequence((-200..200).collect::<Vec<i64>>(), 1..70).prop_shuffle()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn evaluation(prime in prime(), a in words(), points in prop::collection::vec(-30..30i64, 1..70)) {
        for method in ["horner", "direct", "tree"] {
            check(&format!("eval:{},points={},method={method}", a.len(), listed(&points)), prime, &a);
        }
    }

    #[test]
    fn interpolation_undoes_evaluation(prime in prime(), words in words(), points in points()) {
        let a: Vec<u64> = words.iter().cycle().take(points.len()).map(|word| word % prime).collect();
        let rest = format!("{},points={}", a.len(), listed(&points));
        let values = run(&format!("eval:{rest}"), prime, &a);
        for method in ["newton", "lagrange", "tree"] {
            let spec = format!("interp:{rest},method={method}");
            prop_assert_eq!(&run(&spec, prime, &values), &a);
            check(&spec, prime, &a);
        }
    }

    #[test]
    fn division(prime in prime(), a in words(), mut by in points()) {
        by.truncate(a.len() - 1);
        by.push(7);
        check(&format!("divide:{},by={}", a.len(), listed(&by)), prime, &a);
    }

    #[test]
    fn derivatives_and_roots(prime in prime(), a in words(), at in -3..4) {
        check(&format!("derivs:{},at={at}", a.len()), prime, &a);
        check(&format!("fromroots:{}", a.len()), prime, &a);
    }

    #[test]
    fn toom(prime in prime(), p in words(), q in words()) {
        check(&format!("conv:{}x{},method=toom", p.len(), q.len()), prime, &[p, q].concat());
    }
}

#[test]
fn the_trees_are_exact_at_2048() {
    let (prime, a) = (PRIMES[0], (1..=2048).map(|k| k * k * 211).collect::<Vec<u64>>());
    let values = run("eval:2048,method=tree", prime, &a);
    assert_eq!(values, definition::of(&Residues { prime, generator: 0 }, "eval:2048", &a));
    assert_eq!(run("interp:2048,method=tree", prime, &values), a);
    check("fromroots:2048", prime, &a);
}

#[test]
fn the_trees_take_n_log_squared_n_work() {
    for (family, options) in
        [("eval", ",method=tree"), ("interp", ",method=tree"), ("fromroots", "")]
    {
        let per_n_log_squared = |bits: usize| {
            let spec = format!("{family}:{}{options},mod=65537", 1 << bits);
            Stats::of(&build(&spec).unwrap()).work as f64 / ((bits * bits) << bits) as f64
        };
        // Karatsuba's products would make this grow by half, and direct ones by 2.5 times.
        assert!(per_n_log_squared(10) < 1.15 * per_n_log_squared(8), "{family}");
    }
}

#[test]
fn a_circuit_keeps_its_modulus_when_it_is_written_down() {
    let circuit = build("interp:4,mod=17").unwrap();
    for write in [netlist::to_text, netlist::to_json] {
        let copy = netlist::parse(write(&circuit)).unwrap();
        assert_eq!(copy.modulus(), Some(17));
        let refusal = Simulator::new(&copy, &F64).unwrap_err().to_string();
        assert!(refusal.contains("is for the integers modulo 17"), "{refusal}");
    }
}

#[test]
fn what_has_no_answer_is_refused_by_name() {
    for (spec, cause) in [
        ("interp:4,points=1/2/1/3", "the point 1 is repeated (x0 and x2)"),
        ("interp:2,points=1/1.0,method=tree", "the point 1 is repeated (x0 and x1)"),
        ("interp:20,mod=17", "the points 0 and 17 (x0 and x17) are the same modulo 17"),
        ("interp:4,mod=10", "(x0 and x2) has no inverse modulo 10"),
        ("interp:4,points=1/2", "needs 4 points"),
        ("eval:4,points=0.5/1,mod=17", "0.5 is not a whole number"),
        ("derivs:20,at=1,mod=17", "divides by 17!"),
        ("derivs:200,at=2", "mod=998244353"),
        ("divide:3,by=1/0", "is 0, which has no inverse"),
        ("divide:2,by=1/1/1", "the divisor has 3 coefficients"),
        ("conv:4x4,method=toom,mod=3", "use method=karatsuba"),
        ("fft:12,split", "12 is not one"),
    ] {
        let message = build(spec).unwrap_err().to_string();
        assert!(message.contains(cause), "{spec}: {message}");
    }
}
