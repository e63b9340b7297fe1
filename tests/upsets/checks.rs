//! `check=K`: its values, its cost, and the wires that it sees.

use std::collections::BTreeSet;

use fft_circuit::analysis::{Checks, Stats};
use fft_circuit::arith::{F64, Fixed, Modular};
use fft_circuit::fault::{Cause, Fault};
use fft_circuit::fold::Folding;
use fft_circuit::sim::{Run, Sqnr};
use fft_circuit::{Complex64, Diagnoser, Simulator, build, netlist};

use crate::common::signals::{in_f64, in_fixed, noise, scaled};

/// Among them are sizes that 3 divides, Bluestein's and Rader's products by constants, and orders.
const TRANSFORMS: [&str; 16] = [
    "fft:2",
    "fft:16",
    "ifft:16,dif,sign=-",
    "fft:16,split,out=bitrev",
    "fft:64,radix=4",
    "fft:15",
    "fft:30,pfa",
    "fft:37",
    "fft:7,prime=rader",
    "fft:4x6",
    "fft:16,negacyclic,leaf=2",
    "wht:8",
    "dht:8",
    "dht:64",
    "dft:6",
    "czt:5,z=0.8+0.6i",
];

fn refusal(spec: &str) -> String {
    build(spec).unwrap_err().to_string()
}

fn outputs(simulator: &Simulator<Complex64>, fault: &str, inputs: &[Complex64]) -> Vec<Complex64> {
    let faults = simulator.faults_of(&[fault.parse().unwrap()]).unwrap();
    simulator.inject(&faults).unwrap().run(inputs).unwrap().outputs
}

#[test]
fn checksums_follow_the_same_outputs_and_are_zero() {
    for spec in TRANSFORMS {
        let (plain, checked) = (in_f64(spec), in_f64(&format!("{spec},check=3")));
        let inputs = noise(plain.inputs(), 1);
        let (wanted, found) =
            (plain.run(&inputs).unwrap().outputs, checked.run(&inputs).unwrap().outputs);
        assert_eq!(
            (&found[..wanted.len()], found.len(), checked.checks()),
            (&wanted[..], wanted.len() + 3, 3)
        );
        assert!(found[wanted.len()..].iter().all(|sum| sum.norm() < 1e-12), "{spec}: {found:?}");
    }
}

#[test]
fn a_checksum_moves_by_the_weighted_sum_of_the_errors() {
    let (simulator, inputs) = (in_f64("fft:16,check=1"), noise(16, 2));
    let (healthy, broken) =
        (simulator.run(&inputs).unwrap().outputs, outputs(&simulator, "s2.add5", &inputs));
    let weight = |k: usize| Complex64::cis(std::f64::consts::TAU * k as f64 / 3.0);
    let wanted: Complex64 = (0..16).map(|k| weight(k) * (broken[k] - healthy[k])).sum();
    assert!(wanted.norm() > 0.1 && (broken[16] - wanted).norm() < 1e-12);
}

/// The units of the data on which an offset changes an output and no checksum.
fn unseen_by_injection(spec: &str, plain: &str) -> BTreeSet<String> {
    let (simulator, plain) = (in_f64(spec), in_f64(plain));
    let (inputs, len) = (noise(plain.inputs(), 3), plain.outputs());
    let healthy = plain.run(&inputs).unwrap().outputs;
    let is_unseen = |unit: &String| {
        let broken = outputs(&simulator, &format!("{unit}:offset=1"), &inputs);
        let is_harmful = broken.iter().zip(&healthy).any(|(y, right)| (y - right).norm() > 1e-9);
        is_harmful && broken[len..].iter().all(|sum| sum.norm() < 1e-9)
    };
    plain.units().map(|unit| unit.to_string()).filter(is_unseen).collect()
}

#[test]
fn the_default_weights_see_an_error_in_every_unit() {
    for plain in TRANSFORMS {
        let spec = format!("{plain},check=1");
        assert_eq!(Checks::of(&build(&spec).unwrap()).unwrap().unseen, [""; 0], "{spec}");
        assert_eq!(unseen_by_injection(&spec, plain), BTreeSet::new(), "{spec}");
    }
}

#[test]
fn the_wires_that_other_weights_miss_are_those_that_injection_finds() {
    for (plain, count, weights) in [
        ("fft:8", 1, "1/1/1/1/1/1/1/1"),
        ("fft:8,dif", 1, "1/0/-1/0/1i/0/2/0"),
        ("fft:6", 1, "1/-1/1/-1/1/-1"),
        ("fft:4", 2, "1/1/1/1/1/-1/1/-1"),
    ] {
        let spec = format!("{plain},check={count},weights={weights}");
        let checks = Checks::of(&build(&spec).unwrap()).unwrap();
        let units =
            BTreeSet::from_iter(checks.unseen.into_iter().filter(|name| !name.starts_with('a')));
        assert!(!units.is_empty());
        assert_eq!(units, unseen_by_injection(&spec, plain), "{spec}");
    }
}

#[test]
fn a_check_costs_2n_less_1_adders_and_2n_multipliers() {
    for (n, count) in [(8, 1), (12, 2), (256, 1)] {
        let circuit = build(&format!("fft:{n},check={count}")).unwrap();
        let (checks, plain) =
            (Checks::of(&circuit).unwrap(), Stats::of(&build(&format!("fft:{n}")).unwrap()));
        assert_eq!((checks.adders, checks.multipliers), (count * (2 * n - 1), count * 2 * n));
        assert_eq!(Stats::of(&circuit).adders, plain.adders + checks.adders);
        assert_eq!(checks.adder_overhead, Some(checks.adders as f64 / plain.adders as f64));
    }
    assert_eq!(Checks::of(&build("fft:8,check=0").unwrap()), None);
    let cost = |spec: &str| in_fixed(spec, "q1.15").fold(Folding::new(2)).unwrap().cost().unwrap();
    let (plain, checked) = (cost("fft:64"), cost("fft:64,check=1"));
    assert_eq!((checked.check_adders, checked.check_multipliers), (Some(5), Some(4)));
    assert_eq!((checked.adders, checked.latency), (plain.adders + 5, plain.latency));
}

#[test]
fn the_data_keeps_its_bits_its_scale_and_its_noise_in_every_core() {
    let formats = [
        "q1.15",
        "q1.15,scale=half",
        "q1.9,scale=half,guard=3,round=trunc",
        "q2.8,scale=none,overflow=wrap",
    ];
    for (spec, format) in
        ["fft:32", "ifft:32,dif"].into_iter().flat_map(|spec| formats.map(|format| (spec, format)))
    {
        let (plain, name) = (in_fixed(spec, format), format!("{spec},check=2"));
        let inputs = plain.quantise(&scaled(&noise(20 * 32, 4), 0.9)).unwrap();
        let (wanted, checked) = (plain.run(&inputs).unwrap(), in_fixed(&name, format));
        let found = checked.run(&inputs).unwrap();
        let data =
            Vec::from_iter(found.outputs.chunks(34).flat_map(|vector| &vector[..32]).copied());
        assert_eq!(
            (data, found.overflows),
            (wanted.outputs.clone(), wanted.overflows),
            "{name} in {format}"
        );
        assert_eq!(
            (checked.scale(), checked.word_formats()),
            (plain.scale(), plain.word_formats())
        );
        let decibels = |spec: &str, simulator: &Simulator<Complex64>, outputs: &[Complex64]| {
            let mut sqnr = Sqnr::new(&build(spec).unwrap(), simulator).unwrap().unwrap();
            sqnr.add(&inputs, outputs).map(|()| sqnr.decibels()).unwrap()
        };
        assert_eq!(
            decibels(&name, &checked, &found.outputs),
            decibels(spec, &plain, &wanted.outputs)
        );
        for folding in [Folding::new(1), Folding::new(4), Folding::in_place(2)] {
            let (folded, mut clocked) =
                (in_fixed(&name, format).fold(folding).unwrap(), Run::default());
            folded.healthy().resume_folded(0, &inputs, &mut clocked).unwrap();
            assert_eq!(clocked.outputs, found.outputs, "{name} in {format} with {folding:?}");
        }
    }
}

#[test]
fn a_large_checksum_saturates_even_where_the_data_wraps() {
    let simulator = in_fixed("fft:4,check=1,weights=4/0/0/0", "q1.7,scale=none,overflow=wrap");
    let run = simulator
        .inject(&["s2.add0:stuck=0.5".parse().unwrap()])
        .unwrap()
        .run(&[Complex64::ZERO; 4])
        .unwrap();
    assert_eq!((run.outputs[4], run.overflows), (Complex64::from(127.0 / 128.0), 0));
}

#[test]
fn a_check_sees_a_stuck_bit_in_the_memory_that_holds_an_input() {
    for (folding, cause) in
        [(Folding::new(1), "s1.delay0.word2:re13=1"), (Folding::in_place(1), "bank0.word0:re13=1")]
    {
        let simulator = in_fixed("fft:16,dif,check=1", "q1.15").fold(folding).unwrap();
        let chip =
            simulator.inject(&simulator.faults_of(&[cause.parse().unwrap()]).unwrap()).unwrap();
        let (inputs, mut clocked) =
            (simulator.quantise(&scaled(&noise(64, 5), 0.2)).unwrap(), Run::default());
        chip.resume_folded(0, &inputs, &mut clocked).unwrap();
        assert_eq!(chip.run(&inputs).unwrap().outputs, clocked.outputs, "{cause}");
        assert!(clocked.outputs.chunks(17).any(|vector| vector[16].norm() > 0.1), "{cause}");
    }
}

#[test]
fn a_unit_of_a_check_can_be_broken_and_located() {
    let simulator = in_f64("fft:8,check=1");
    let (diagnoser, fault) = (Diagnoser::new(&simulator), "s5.add10".parse::<Fault>().unwrap());
    let probes = diagnoser.probes(None).unwrap();
    let observed = outputs(&simulator, "s5.add10", &probes);
    assert_eq!(observed[..8], simulator.run(&probes).unwrap().outputs[..8]);
    assert_eq!(diagnoser.diagnose(&probes, &observed).unwrap().faults, [fault]);
}

#[test]
fn the_weights_are_no_entries_of_the_twiddle_table() {
    let faults =
        |spec: &str| in_f64(spec).faults_of(&["rom3:conj".parse::<Cause>().unwrap()]).unwrap();
    assert_eq!(faults("fft:16,sign=-,check=1"), faults("fft:16,sign=-"));
}

#[test]
fn a_netlist_keeps_its_checksums() {
    let circuit = build("fft:8,check=2").unwrap();
    for text in [netlist::to_text(&circuit), netlist::to_json(&circuit)] {
        let read = netlist::parse(&text).unwrap();
        assert_eq!(
            (netlist::to_text(&read), Checks::of(&read)),
            (netlist::to_text(&circuit), Checks::of(&circuit))
        );
    }
    let text = netlist::to_text(&circuit);
    assert!(text.starts_with("fft-circuit netlist 2\n"));
    let (first, last) = text.rsplit_once(" kind=checksum").unwrap();
    let error = netlist::parse(format!("{first}{last}")).unwrap_err().to_string();
    assert!(error.contains("y9 follows a checksum"), "{error}");

    let edited = netlist::parse(text.replacen("= subtract", "= add", 1)).unwrap();
    let error =
        Simulator::new(&edited, &F64).unwrap().fold(Folding::new(1)).unwrap_err().to_string();
    assert!(error.contains("is a checksum, and must be a weighted sum"), "{error}");
}

#[test]
fn what_has_no_check_is_refused() {
    assert!(refusal("fft:8,check=1,mod=17").contains("there is none modulo M"));
    assert!(refusal("fft:1,check=1").contains("at least 2 points"));
    assert!(refusal("fft:8,check=17").contains("past the limit of 16"));
    assert!(refusal("fft:2,weights=1/2").contains("add check=1"));
    assert!(refusal("fft:2,check=2,weights=1/2").contains("needs 2 times 2 weights"));
    assert!(refusal("rfft:8,check=1").contains("no option 'check'"));
    let circuit = build("fft:8,check=1").unwrap();
    let modular = Simulator::new(&circuit, &"mod:auto".parse::<Modular>().unwrap()).unwrap_err();
    assert!(modular.to_string().contains("there is none modulo M"));
    let block =
        Simulator::new(&circuit, &"q1.15,scale=block".parse::<Fixed>().unwrap()).unwrap_err();
    assert!(block.to_string().contains("a check needs one scale"));
    let folded = in_f64("fft:8,check=1").fold(Folding::new(1)).unwrap();
    assert!(
        Diagnoser::new(&folded).probes(None).unwrap_err().to_string().contains("leave out check=")
    );
}

#[test]
fn a_checksum_that_is_not_zero_gets_a_warning() {
    for spec in TRANSFORMS {
        let circuit = build(&format!("{spec},check=2")).unwrap();
        assert_eq!(Checks::of(&circuit).unwrap().warnings(), [""; 0], "{spec}");
    }
    let text = netlist::to_text(&build("fft:4,check=1").unwrap());
    let edited = text.replace("by=-1.7320508075688772i", "by=-1.7320508i");
    assert_eq!(
        Checks::of(&netlist::parse(edited.as_bytes()).unwrap()).unwrap().warnings(),
        ["y4 is marked as a checksum, but is not 0 in a healthy circuit"]
    );
}
