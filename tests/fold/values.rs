//! The clocked machine gives the bits of the unfolded graph.

use fft_circuit::arith::{AnyComplex, Arithmetic, Modular, Sample};
use fft_circuit::fold::Folding;
use fft_circuit::sim::Run;
use fft_circuit::{Circuit, Complex64, Simulator, build};
use rand::RngExt;

use super::cases::{circuits, foldings, with_gaps};
use crate::common::signals::{generator, in_fixed, in_modular, noise, scaled};

fn agrees<V: Sample>(circuit: &Circuit, arithmetic: &impl Arithmetic<Value = V>, inputs: &[V]) {
    let parallel = Simulator::new(circuit, arithmetic).unwrap();
    let wanted = parallel.run(inputs).unwrap();
    let overflows = |vector: &[V]| parallel.run(vector).unwrap().overflows > 0;
    let flags: Vec<bool> = inputs.chunks(circuit.inputs()).map(overflows).collect();
    for folding in foldings(circuit) {
        let title = format!("{parallel:?} with {folding:?}");
        let simulator = Simulator::new(circuit, arithmetic).unwrap().fold(folding).expect(&title);
        let (chip, mut run) = (simulator.healthy(), Run::default());
        chip.resume_folded(0, inputs, &mut run).unwrap();
        assert_eq!(run, chip.run(inputs).unwrap(), "{title}");
        assert_eq!((&run.outputs, run.overflows), (&wanted.outputs, wanted.overflows), "{title}");
        for percent in [20, 80] {
            let got = with_gaps(chip.machine().unwrap(), folding.lanes(), inputs, percent);
            assert_eq!((&got.0, &got.1), (&wanted.outputs, &flags), "{title}");
        }
    }
}

#[test]
fn every_folding_of_every_variant_in_floating_and_fixed_point() {
    let fixed = [
        "q1.15",
        "q1.7,scale=half,guard=2,round=up",
        "q1.7,scale=none,overflow=wrap",
        "q2.6,scale=none,guard=1",
    ];
    let fixed = fixed.map(|format| AnyComplex::Fixed(format.parse().unwrap()));
    for circuit in circuits() {
        // The quiet vectors do not overflow, and the loud ones do.
        let vector = |(seed, level)| scaled(&noise(circuit.inputs(), seed), level);
        let inputs: Vec<Complex64> =
            (0..).zip([0.99, 0.01, 0.3, 0.99, 0.02]).flat_map(vector).collect();
        for arithmetic in [AnyComplex::F64, AnyComplex::F32].iter().chain(&fixed) {
            agrees(&circuit, arithmetic, &inputs);
        }
    }
}

#[test]
fn every_folding_of_every_variant_modulo_a_prime() {
    for circuit in circuits() {
        let mut random = generator(1);
        let inputs: Vec<u64> = (0..5 * circuit.inputs()).map(|_| random.random()).collect();
        for modulus in ["mod:193", "mod:18446744069414584321"] {
            agrees(&circuit, &modulus.parse::<Modular>().unwrap(), &inputs);
        }
    }
}

#[test]
fn the_transforms_of_ml_dsa_and_ml_kem_and_their_inverses() {
    for (leaf, modulus) in [("", "mod:8380417,root=1753"), (",leaf=2", "mod:3329,root=17")] {
        let a: Vec<u64> = (0..512).map(|k| k * k % 3329).collect();
        let through = |spec: String, lanes: usize, inputs: &[u64]| {
            let simulator = in_modular(&spec, modulus).fold(Folding::new(lanes)).unwrap();
            with_gaps(simulator.healthy().machine().unwrap(), lanes, inputs, 30).0
        };
        let forward = format!("fft:256,negacyclic,out=bitrev{leaf}");
        let spectrum = through(forward.clone(), 1, &a);
        assert_eq!(spectrum, in_modular(&forward, modulus).run(&a).unwrap().outputs);
        assert_eq!(through(format!("ifft:256,negacyclic,in=bitrev{leaf}"), 4, &spectrum), a);
    }
}

#[test]
fn the_first_beat_comes_out_after_the_latency_and_the_rest_follow_with_no_gap() {
    for spec in ["fft:1", "fft:64,r22", "ifft:32", "fft:256,out=bitrev"] {
        for folding in foldings(&build(spec).unwrap()) {
            let simulator = in_fixed(spec, "q1.15").fold(folding).unwrap();
            let (inputs, chip) =
                (vec![Complex64::ZERO; 3 * simulator.inputs()], simulator.healthy());
            let (mut beats, mut machine) =
                (inputs.chunks(folding.lanes()), chip.machine().unwrap());
            let (count, mut ticks) = (beats.len() as u64, Vec::new());
            while beats.len() > 0 || machine.is_busy() {
                if machine.tick(beats.next()).unwrap().is_some() {
                    ticks.push(machine.ticks());
                }
            }
            let first = 1 + u64::from(simulator.latency());
            assert_eq!(ticks, Vec::from_iter(first..first + count), "{spec} with {folding:?}");
            assert_eq!(chip.run(&inputs).unwrap().cycles, machine.ticks() - 1);
        }
    }
}

#[test]
fn radix_2_squared_keeps_94_decibels_at_1024() {
    let circuit = build("fft:1024,r22").unwrap();
    let simulator = in_fixed("fft:1024,r22", "q1.15").fold(Folding::new(1)).unwrap();
    let (inputs, mut run) = (scaled(&noise(16 * 1024, 1), 0.5), Run::default());
    simulator.healthy().resume_folded(0, &inputs, &mut run).unwrap();
    let mut sqnr = fft_circuit::sim::Sqnr::new(&circuit, &simulator).unwrap().unwrap();
    sqnr.add(&inputs, &run.outputs).unwrap();
    assert!(sqnr.decibels() >= 94.0, "{}", sqnr.decibels());
}
