//! The Fourier transform against its definition, RustFFT, and its own laws.

use fft_circuit::analysis::Stats;
use fft_circuit::petgraph::Direction::Incoming;
use fft_circuit::petgraph::visit::EdgeRef;
use fft_circuit::{Complex64, build, netlist};
use proptest::prelude::*;
use rustfft::FftPlanner;

use super::definition::{self, Complexes};
use crate::common::seeded;
use crate::common::signals::{in_f64, noise, relative_error};

fn transform(spec: &str, a: &[Complex64]) -> Vec<Complex64> {
    in_f64(spec).run(a).unwrap().outputs
}

fn by_rustfft(a: &[Complex64]) -> Vec<Complex64> {
    let mut y = a.to_vec();
    FftPlanner::new().plan_fft_forward(a.len()).process(&mut y);
    y
}

#[test]
fn every_size_agrees_with_the_definition_and_with_rustfft() {
    for n in (1..=130).chain([1000, 1009]) {
        let a = noise(n, n as u64);
        for spec in [format!("fft:{n}"), format!("ifft:{n},dif")] {
            assert!(
                relative_error(&transform(&spec, &a), &definition::of(&Complexes, &spec, &a))
                    < 1e-14,
                "{spec}"
            );
        }
        assert!(
            relative_error(&transform(&format!("fft:{n},sign=-"), &a), &by_rustfft(&a)) < 2e-15,
            "{n}"
        );
    }
}

#[test]
fn the_other_algorithms_agree_with_rustfft_and_are_undone() {
    let any_size = (1..=66).chain([210, 257]).flat_map(|n| [(n, "pfa"), (n, "prime=rader")]);
    for (n, option) in any_size.chain((0..=10).map(|bits| (1 << bits, "split"))) {
        let a = noise(n, n as u64);
        let y = transform(&format!("fft:{n},sign=-,{option}"), &a);
        assert!(relative_error(&y, &by_rustfft(&a)) < 3e-15, "{n},{option}");
        let back = transform(&format!("ifft:{n},sign=-,{option}"), &y);
        assert!(relative_error(&back, &a) < 4e-15, "{n},{option}");
    }
}

#[test]
fn pease_and_stockham_agree_with_the_definition_under_every_option() {
    let sizes = "1 2 4 8 64 27 30 58 4x8 3x4 16,radix=4 32,radix=4 12,factors=3x4 21,prime=rader \
        16,in=bitrev 4x4,in=bitrev,out=bitrev 16,negacyclic 12,negacyclic 16,negacyclic,leaf=2";
    for size in sizes.split(' ') {
        for form in ["pease", "pease,dif", "stockham", "stockham,dif,sign=-"] {
            for spec in ["fft", "ifft"].map(|family| format!("{family}:{size},{form}")) {
                let a = noise(build(&spec).unwrap().inputs(), 1);
                let wanted = definition::of(&Complexes, &spec, &a);
                assert!(relative_error(&transform(&spec, &a), &wanted) < 1e-14, "{spec}");
            }
        }
    }
    for other in ["stockham", "split", "r22", "pfa"] {
        let error = build(&format!("fft:8,{other},pease")).unwrap_err().to_string();
        assert!(error.contains(&format!("pease and {other} are different networks")), "{error}");
    }
}

/// For each stage, the rows that each butterfly reads and the rows that it writes.
fn wiring(spec: &str) -> Vec<Vec<[[u32; 2]; 2]>> {
    let circuit = build(spec).unwrap();
    let (graph, mut stages) = (circuit.graph(), vec![Vec::new(); circuit.stages() as usize]);
    for (index, node) in circuit.nodes().filter(|(_, node)| node.op().inputs() == 2) {
        let mut read = [0; 2];
        for edge in graph.edges_directed(index, Incoming) {
            read[usize::from(edge.weight().to)] =
                graph[edge.source()].row(edge.weight().from.into()).0;
        }
        stages[node.stage().0 as usize - 1].push([read, [node.row(0).0, node.row(1).0]]);
    }
    stages
}

#[test]
fn pease_has_the_same_wiring_in_every_stage() {
    let in_time = Vec::from_iter((0..16).map(|j| [[2 * j, 2 * j + 1], [j, j + 16]]));
    let in_frequency = Vec::from_iter(in_time.iter().map(|&[read, written]| [written, read]));
    assert_eq!(wiring("fft:32,pease"), vec![in_time; 5]);
    assert_eq!(wiring("fft:32,pease,dif"), vec![in_frequency; 5]);
}

#[test]
fn stockham_has_its_ports_on_their_own_rows() {
    let read = wiring("fft:8,stockham")
        .into_iter()
        .map(|stage| stage.into_iter().flat_map(|rows| rows[0]));
    assert_eq!(
        Vec::from_iter(read.map(Vec::from_iter)),
        [[0, 4, 1, 5, 2, 6, 3, 7], [0, 2, 1, 3, 4, 6, 5, 7], [0, 1, 2, 3, 4, 5, 6, 7]]
    );
    for spec in ["fft:32,stockham", "fft:32,stockham,dif"] {
        let text = netlist::to_text(&build(spec).unwrap());
        assert!(!text.contains("row="), "{spec}");
        for (k, line) in text.lines().filter(|line| line.contains("= output")).enumerate() {
            let driver = line.split_once("s5.").unwrap().1.trim_start_matches(char::is_alphabetic);
            assert_eq!(driver, k.to_string(), "{spec}");
        }
    }
}

#[test]
fn split_radix_has_yavnes_count() {
    let flops = |spec: &str| Stats::of(&build(spec).unwrap()).flops;
    for (bits, n) in (1..=12).map(|bits| (bits, 1 << bits)) {
        assert_eq!(flops(&format!("fft:{n},split")), 4 * n * bits + 8 - 6 * n, "{n}");
    }
    assert_eq!(["fft:64,split", "fft:1024,split,sign=-"].map(flops), [1160, 34_824]);
    // Radix 2: 24 adders, and two odd powers of ω₈. Horner: 2 adders, times 2, and times 1 + i.
    assert_eq!(["fft:8", "eval:2,points=2/1+1i"].map(flops), [24 * 2 + 2 * 4, 2 * 2 + 2 + 6]);
}

#[test]
fn good_thomas_has_no_twiddles_between_its_factors() {
    let count = |spec: &str| Stats::of(&build(spec).unwrap()).nontrivial_multipliers;
    assert_eq!(
        count("fft:60,pfa"),
        15 * count("fft:4") + 20 * count("fft:3") + 12 * count("fft:5")
    );
    assert!(count("fft:60,pfa") < count("fft:60"));
}

#[test]
fn work_is_n_log_n_whatever_the_factors() {
    for n in (2..=130).chain([1000, 1009, 4099]) {
        let work = Stats::of(&build(&format!("fft:{n}")).unwrap()).work as f64;
        assert!(work <= 26.0 * n as f64 * (n as f64).log2(), "{n}: {work}");
    }
}

/// RustFFT's own error is in this figure too.
#[test]
fn rounding_error_stays_small_at_65536() {
    let a = noise(65_536, 0);
    assert!(relative_error(&transform("fft:65536,sign=-", &a), &by_rustfft(&a)) <= 1e-15);
}

#[test]
fn quarter_turns_are_exact() {
    let a = [0.0, 1.0, 0.0, 0.0].map(Complex64::from);
    assert_eq!(
        transform("fft:4", &a),
        [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I]
    );
}

fn vector() -> impl Strategy<Value = Vec<Complex64>> {
    let sample = (-1e3..1e3, -1e3..1e3).prop_map(|(re, im)| Complex64::new(re, im));
    (0..8).prop_flat_map(move |bits| prop::collection::vec(sample.clone(), 1usize << bits))
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn equals_the_definition_and_rustfft(a in vector()) {
        let spec = format!("fft:{},sign=-", a.len());
        let y = transform(&spec, &a);
        prop_assert!(relative_error(&y, &definition::of(&Complexes, &spec, &a)) < 1e-14);
        prop_assert!(relative_error(&y, &by_rustfft(&a)) < 1e-15);
    }

    #[test]
    fn is_linear(a in vector(), seed: u64, factor in -9.0..9.0) {
        let (spec, b) = (format!("fft:{}", a.len()), noise(a.len(), seed));
        let mix = |a: &[Complex64], b: &[Complex64]| -> Vec<_> { a.iter().zip(b).map(|(a, b)| a + b * factor).collect() };
        prop_assert!(relative_error(&transform(&spec, &mix(&a, &b)), &mix(&transform(&spec, &a), &transform(&spec, &b))) < 1e-14);
    }

    #[test]
    fn keeps_energy_as_parseval_says(a in vector()) {
        let energy = |v: &[Complex64]| v.iter().map(Complex64::norm_sqr).sum::<f64>();
        let ratio = energy(&transform(&format!("fft:{}", a.len()), &a)) / energy(&a);
        prop_assert!((ratio / a.len() as f64 - 1.0).abs() < 1e-14);
    }

    #[test]
    fn is_undone_by_its_inverse(a in vector(), options in prop::sample::select(vec!["", ",sign=-", ",negacyclic"])) {
        let there = transform(&format!("fft:{},out=bitrev{options}", a.len()), &a);
        let back = transform(&format!("ifft:{},in=bitrev{options}", a.len()), &there);
        prop_assert!(relative_error(&back, &a) < 1e-15);
    }
}
