//! `rfft` and `irfft`: their ports, their refusals, and their fixed-point range. `families.rs` has the
//! suite that they share with the rest.

use fft_circuit::arith::{F64, Modular};
use fft_circuit::circuit::{Builder, Op, Row};
use fft_circuit::fold::Folding;
use fft_circuit::verify::{Comparison, compare};
use fft_circuit::{Complex64, Diagnoser, Simulator, build, netlist};

use super::definition;
use crate::common::signals::{in_f64, in_fixed, noise, reals, relative_error, scaled};

fn real_noise(len: usize, seed: u64) -> Vec<Complex64> {
    noise(len, seed).iter().map(|z| z.re.into()).collect()
}

fn specs(family: &str, n: usize) -> Vec<String> {
    let options = ["", ",sign=-", ",dif", ",pfa,prime=rader", ",packed", ",sign=-,packed"];
    let fitting =
        options.iter().filter(|options| n.is_multiple_of(2) || !options.contains("packed"));
    fitting.map(|options| format!("{family}:{n}{options}")).collect()
}

#[test]
fn every_small_size_agrees_with_the_definition_and_is_undone_by_the_inverse() {
    for n in (1..=40).chain([58, 87, 256]) {
        for spec in specs("rfft", n) {
            let (inverse_spec, samples) = (format!("i{spec}"), real_noise(n, 1));
            let spectrum = in_f64(&spec).run(&samples).unwrap().outputs;
            assert!(
                relative_error(&spectrum, &definition::real(&spec, &samples)) < 1e-13,
                "{spec}"
            );

            let inverse = in_f64(&inverse_spec);
            let restored = inverse.run(&spectrum).unwrap().outputs;
            assert!(relative_error(&restored, &samples) < 1e-13, "{inverse_spec}");
            // These have imaginary parts that must be ignored.
            let bins = noise(spectrum.len(), 2);
            let (got, wanted) =
                (inverse.run(&bins).unwrap().outputs, definition::real(&inverse_spec, &bins));
            assert!(relative_error(&got, &wanted) < 1e-13, "{inverse_spec}");
            assert!(got.iter().all(|y| y.im == 0.0), "{inverse_spec}");
        }
    }
}

#[test]
fn the_layouts_are_those_of_numpy_and_cmsis() {
    let (samples, z) = (reals(&[1.0, 2.0, 3.0, 5.0]), Complex64::new);
    let run = |spec: &str| in_f64(spec).run(&samples).unwrap().outputs;
    assert_eq!(run("rfft:4,sign=-"), [z(11.0, 0.0), z(-2.0, 3.0), z(-3.0, 0.0)]);
    assert_eq!(run("rfft:4,sign=-,packed"), [z(11.0, -3.0), z(-2.0, 3.0)]);
}

#[test]
fn every_node_feeds_an_output() {
    for n in [1, 2, 3, 4, 9, 29, 58, 87] {
        for spec in [specs("rfft", n), specs("irfft", n)].concat() {
            let circuit = build(&spec).unwrap();
            for (index, node) in circuit.nodes() {
                let is_read = circuit.graph().edges(index).next().is_some();
                assert!(is_read || matches!(node.op(), Op::Output(_)), "{spec}: {}", node.name());
            }
            assert_eq!(circuit.size().nodes(), circuit.graph().node_count(), "{spec}");
        }
    }
}

#[test]
fn complex_input_is_refused_even_through_a_netlist_and_late_in_a_batch() {
    for spec in ["rfft:1", "rfft:8", "rfft:9"] {
        let circuit = build(spec).unwrap();
        for write in [netlist::to_text, netlist::to_json] {
            let simulator =
                Simulator::new(&netlist::parse(write(&circuit)).unwrap(), &F64).unwrap();
            assert!(simulator.has_real_inputs());
            let mut inputs = real_noise(100 * circuit.inputs(), 0);
            inputs[99 * circuit.inputs()].im = 1e-30;
            let message = simulator.run(&inputs).unwrap_err().to_string();
            assert!(message.starts_with("input a0 of vector 99: "), "{message}");
            assert!(message.contains("the circuit takes real inputs"), "{message}");
        }
    }
    assert!(!["irfft:1", "irfft:8", "fft:8"].iter().any(|spec| in_f64(spec).has_real_inputs()));
}

#[test]
fn only_a_netlist_that_needs_it_is_version_2() {
    let heading = |spec: &str| netlist::to_text(&build(spec).unwrap())[..21].to_string();
    assert_eq!(heading("dht:8"), "fft-circuit netlist 1");
    for spec in ["rfft:3", "irfft:4,packed"] {
        assert_eq!(heading(spec), "fft-circuit netlist 2");
        assert!(netlist::to_json(&build(spec).unwrap()).contains("\"version\": 2,"));
    }
    let text = "fft-circuit netlist 2\na0 = input kind=reel\ny0 = output a0";
    assert!(netlist::parse(text).unwrap_err().to_string().contains("did you mean 'real'"));
}

#[test]
fn what_has_no_meaning_is_refused_with_the_reason() {
    for (spec, reason) in [
        ("rfft:7,packed", "packed needs an even size"),
        ("irfft:8,mod=17", "which the integers modulo 17 lack; use ifft"),
        ("rfft:4x4", "takes one size"),
        ("rfft:8,radix=8", "complex transform of size 4: radix 8 does not divide 4"),
        ("irfft:12,r22", "complex transform of size 6: r22 needs a power of two"),
        ("rfft:8,out=bitrev", "has no option 'out'"),
    ] {
        let message = build(spec).unwrap_err().to_string();
        assert!(message.contains(reason), "{spec}: {message}");
    }
    for (spec, reason) in
        [("rfft:1", "a0 is a real input"), ("irfft:8,packed", "s1.conj0 takes a complex conjugate")]
    {
        let modular = "mod:auto".parse::<Modular>().unwrap();
        let message = Simulator::new(&build(spec).unwrap(), &modular).unwrap_err().to_string();
        assert!(message.starts_with(reason), "{message}");
        let message = in_fixed(spec, "q1.15").fold(Folding::new(1)).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn probes_have_no_part_that_is_refused_or_ignored() {
    for (spec, real) in [("rfft:4", &[0, 1, 2, 3][..]), ("irfft:8", &[0, 4]), ("irfft:7", &[0])] {
        for simulator in [in_f64(spec), in_fixed(spec, "q1.3")] {
            let probes = Diagnoser::new(&simulator).probes(Some(6)).unwrap();
            let is_real =
                |&k: &usize| probes.chunks(simulator.inputs()).all(|probe| probe[k].im == 0.0);
            assert_eq!(Vec::from_iter((0..simulator.inputs()).filter(is_real)), real, "{spec}");
        }
    }
}

#[test]
fn a_complex_circuit_is_compared_with_a_real_one_on_real_inputs() {
    let (complex, real) = (in_f64("fft:2"), in_f64("rfft:2"));
    assert_eq!(compare(&complex, &real, 0).unwrap(), Comparison::Equal);
    assert_eq!(compare(&real, &complex, 0).unwrap(), Comparison::Equal);
    let different = compare(&in_f64("rfft:8"), &in_f64("rfft:8,sign=-"), 0).unwrap();
    assert!(matches!(different, Comparison::Different { .. }));
}

/// Each output is largest on the signs of its own cosine or sine, at full scale.
#[test]
fn full_scale_input_does_not_overflow() {
    for (size, divisor) in [("2", 4), ("16", 32), ("16,packed", 32), ("24", 64), ("15", 16)] {
        for (format, scale) in [("q1.7,scale=half,overflow=wrap", divisor), ("q1.7", 1)] {
            let spec = format!("rfft:{size}");
            let simulator = in_fixed(&spec, format);
            assert_eq!(simulator.scale(), 1.0 / f64::from(scale), "{spec}");
            let n = simulator.inputs();
            for (k, eighths) in (0..=n / 2).flat_map(|k| (0..8).map(move |phase| (k, phase))) {
                let turns = |j: usize| (j * k) as f64 / n as f64 + f64::from(eighths) / 8.0;
                let is_high = |j: usize| (std::f64::consts::TAU * turns(j)).cos() > 0.0;
                let square = (0..n).map(|j| if is_high(j) { 127.0 / 128.0 } else { -1.0 });
                let input = reals(&square.collect::<Vec<f64>>());
                let run = simulator.run(&input).unwrap();
                let wanted = scaled(&definition::real(&spec, &input), simulator.scale());
                assert_eq!(run.overflows, 0, "{spec} in {format}");
                assert!(relative_error(&run.outputs, &wanted) < 0.1, "{spec} in {format}");
            }
        }
    }
}

#[test]
fn conjugating_the_most_negative_word_overflows_only_in_a_narrow_output() {
    let mut builder = Builder::new("conjugate");
    let input = builder.input(Row(0));
    builder.next_stage();
    let conjugate = builder.conjugate(Row(0), input);
    builder.output(conjugate);
    let circuit = builder.finish().unwrap();
    for (format, im, overflows) in [("q1.3", 1.0, 0), ("q1.3,scale=none", 0.875, 1)] {
        let format: fft_circuit::arith::Fixed = format.parse().unwrap();
        let run = Simulator::new(&circuit, &format).unwrap().run(&[Complex64::new(-1.0, -1.0)]);
        let run = run.unwrap();
        assert_eq!((run.outputs[0], run.overflows), (Complex64::new(-1.0, im), overflows));
    }
}
