//! The SIMD path gives the interpreter's bits.

use num_complex::Complex64;
use rand::RngExt;

use super::alu::detect;
use super::executable::compile;
use crate::arith::{Arithmetic, F32, F64, Fixed, Modular, Sample};
use crate::fault::{Fault, Model};
use crate::fold::Folding;
use crate::number::Number;
use crate::sim::{Chip, Simulator};
use crate::{Circuit, build, netlist};

/// That leaves the last pass partly empty, with four lanes or with eight.
const VECTORS: usize = 11;

const REGULAR: [&str; 12] = [
    "fft:64",
    "fft:128,sign=-",
    "fft:2048",
    "fft:256,dif",
    "ifft:512",
    "fft:128,in=bitrev,out=bitrev",
    "fft:64,dif,out=bitrev",
    "fft:256,negacyclic",
    "ifft:64,negacyclic,in=bitrev",
    "fft:8x16",
    "wht:128",
    "fft:64,r22",
];

const IRREGULAR: [&str; 7] =
    ["fft:1", "fft:16", "fft:243", "fft:60,dif", "fft:256,radix=4", "fft:128,split", "horner:6"];

const WITH_PRODUCTS: [&str; 4] = ["fft:29", "conv:9x5", "cconv:8,method=karatsuba", "fromroots:4"];

fn bits<V: Sample>(values: &[V]) -> Vec<String> {
    values.iter().map(|value| format!("{value:?}")).collect()
}

/// How many vectors the SIMD path ran. Each is checked, and none of them may have overflowed.
fn agree<V: Sample>(simulator: &Simulator<V>, chips: &[Chip<V>], inputs: &[V]) -> Vec<usize> {
    let simd = compile(&simulator.program, &*simulator.datapath);
    let simd = simd.unwrap_or_else(|| panic!("{simulator:?} did not compile"));
    let check = |chip: &Chip<V>| {
        let (engine, mut nets) = (chip.engine(), Vec::new());
        let mut outputs = vec![V::default(); VECTORS * simulator.outputs()];
        let done = simd.run(&engine, 0, inputs, &mut outputs);
        let vectors = inputs.chunks(simulator.inputs()).zip(outputs.chunks(simulator.outputs()));
        for (vector, (input, output)) in (0..).zip(vectors.take(done)) {
            let mut overflows = engine.evaluate(vector, input, &mut nets).unwrap();
            let mut wanted = output.to_vec();
            engine.unload(vector, &nets, &mut wanted, &mut overflows);
            assert_eq!(overflows.count, 0, "{simulator:?}");
            assert_eq!(bits(output), bits(&wanted), "{simulator:?}, {:?}", engine.faults);
        }
        done
    };
    chips.iter().map(check).collect()
}

fn random_inputs<V: Sample>(simulator: &Simulator<V>, level: f64) -> Vec<V> {
    simulator.random_vectors(VECTORS, level, &mut crate::random::stream(1, 0))
}

/// A healthy chip, and then broken ones, which between them have faults at both ends.
fn chips<V: Sample>(simulator: &Simulator<V>) -> Vec<Chip<'_, V>> {
    let (units, mut random) = (Vec::from_iter(simulator.units()), crate::random::stream(2, 0));
    let mut sets = vec![Vec::new()];
    if let [first, .., last] = units[..] {
        sets.extend([first, last].map(|unit| vec![Fault::new(unit, Model::Zero)]));
        for count in 1..=(units.len() / 32).clamp(1, 4) {
            let model = [Model::Zero, Model::Gain(Number::Integer(-1))][count % 2].clone();
            let mut fault =
                |_| Fault::new(units[random.random_range(0..units.len())], model.clone());
            sets.push((0..count).map(&mut fault).collect());
        }
    }
    sets.iter().map(|faults| simulator.inject(faults).unwrap()).collect()
}

/// The healthy chip must run on the SIMD path. A broken one may overflow, or have a fault in a
/// constant, but most must run too.
fn check<V: Sample>(arithmetic: &impl Arithmetic<Value = V>, specs: &[&str], level: f64) {
    let mut broken = Vec::new();
    for spec in specs {
        let simulator = Simulator::new(&build(spec).unwrap(), arithmetic).unwrap();
        let done = agree(&simulator, &chips(&simulator), &random_inputs(&simulator, level));
        assert_eq!(done[0], VECTORS, "{simulator:?}");
        broken.extend_from_slice(&done[1..]);
    }
    assert!(5 * broken.iter().sum::<usize>() >= 4 * VECTORS * broken.len(), "{broken:?}");
}

/// A processor with no ALU has nothing to compare, and must compile nothing.
fn has_simd() -> bool {
    let simulator = Simulator::new(&build("fft:2").unwrap(), &F64).unwrap();
    let is_compiled = compile(&simulator.program, &*simulator.datapath).is_some();
    assert_eq!(is_compiled, detect().is_some());
    is_compiled
}

#[test]
fn floating_point_agrees() {
    if has_simd() {
        for specs in [&REGULAR[..], &IRREGULAR, &WITH_PRODUCTS] {
            check(&F64, specs, 1.0);
            check(&F32, specs, 1.0);
        }
    }
}

#[test]
fn fixed_point_agrees_in_every_mode() {
    let formats = [
        "q1.15",
        "q1.15,guard=3",
        "q1.15,round=up,guard=2",
        "q1.15,scale=half,round=trunc",
        "q1.11,scale=half,guard=3",
        "q12.8,scale=none",
    ];
    for format in formats.iter().filter(|_| has_simd()) {
        let level = if format.ends_with("none") { 1e-3 } else { 0.5 };
        for specs in [&REGULAR[..], &IRREGULAR] {
            check(&format.parse::<Fixed>().unwrap(), specs, level);
        }
    }
    // A product of two long words has more digits than a double.
    for format in ["q1.7", "q1.15,scale=half,round=up"].iter().filter(|_| has_simd()) {
        check(&format.parse::<Fixed>().unwrap(), &WITH_PRODUCTS, 0.5);
    }
}

#[test]
fn residues_agree_for_small_and_large_moduli() {
    if has_simd() {
        for modulus in ["mod:12289", "mod:2013265921", "mod:3221225473", "mod:18446744069414584321"]
        {
            let specs = [&REGULAR[..], &["fft:16", "fft:128,split", "conv:9x5", "fromroots:4"]];
            check(&modulus.parse::<Modular>().unwrap(), &specs.concat(), 1.0);
        }
        check(
            &"mod:auto".parse::<Modular>().unwrap(),
            &[&IRREGULAR[1..], &WITH_PRODUCTS].concat(),
            1.0,
        );
    }
}

#[test]
fn a_regular_network_fills_the_lanes_with_one_vector() {
    let per_pass = |spec: &&str| {
        let simulator = Simulator::new(&build(spec).unwrap(), &F64).unwrap();
        compile(&simulator.program, &*simulator.datapath).map(|simd| simd.vectors_per_pass())
    };
    assert!(REGULAR.iter().map(per_pass).all(|count| count == detect().map(|_| 1)));
    assert!(IRREGULAR.iter().map(per_pass).all(|count| count == detect().map(|_| 4)));
}

#[test]
fn zeros_keep_their_signs() {
    let mut random = crate::random::stream(3, 0);
    for spec in ["fft:64", "fft:64,sign=-", "fft:64,dif"].iter().filter(|_| has_simd()) {
        let simulator = Simulator::new(&build(spec).unwrap(), &F64).unwrap();
        // A zero output is −0 only if nearly all that it is made of is.
        for others in [&[][..], &[0.0], &[0.0, 1.0, -1.0]].repeat(20) {
            let mut part = || *others.get(random.random_range(0..64)).unwrap_or(&-0.0);
            let inputs = Vec::from_iter((0..64 * VECTORS).map(|_| Complex64::new(part(), part())));
            assert_eq!(agree(&simulator, &[simulator.healthy()], &inputs), [VECTORS]);
        }
        for (re, im) in [(0.0, 0.0), (-0.0, 0.0), (0.0, -0.0), (-1.0, 0.0), (-1.0, -0.0)] {
            let inputs = vec![Complex64::new(re, im); 64 * VECTORS];
            assert_eq!(agree(&simulator, &[simulator.healthy()], &inputs), [VECTORS]);
        }
    }
}

#[test]
fn a_folded_constant_keeps_the_sign_of_its_zero() {
    let text = "fft-circuit netlist 1\na0 = input\ns0.r1 = constant value=0\n\
        s1.mul1 = multiply s0.r1 by=-1\ny0 = output s1.mul1\n";
    let simulator = Simulator::new(&netlist::parse(text).unwrap(), &F64).unwrap();
    assert!(simulator.run(&[Complex64::ONE]).unwrap().outputs[0].re.is_sign_negative());
    if has_simd() {
        assert_eq!(
            agree(&simulator, &[simulator.healthy()], &[Complex64::ONE; VECTORS]),
            [VECTORS]
        );
    }
}

#[test]
fn a_difference_that_alone_is_infinite_is_left_to_the_interpreter() {
    let simulator = Simulator::new(&build("fft:64").unwrap(), &F64).unwrap();
    let mut inputs = vec![Complex64::ZERO; 64 * VECTORS];
    (inputs[64 + 16].re, inputs[64 + 48].re) = (1e308, -1e308);
    if has_simd() {
        assert_eq!(agree(&simulator, &[simulator.healthy()], &inputs), [1]);
    }
}

#[test]
fn stuck_bits_in_folded_cores_agree() {
    fn check<V: Sample>(arithmetic: &impl Arithmetic<Value = V>, bits: [&str; 2]) {
        let simulator = Simulator::new(&build("fft:64").unwrap(), arithmetic).unwrap();
        let simulator = simulator.fold(Folding::new(32)).unwrap();
        let mut chips = Vec::new();
        for (stage, bit) in [2, 5, 6].into_iter().flat_map(|stage| bits.map(|bit| (stage, bit))) {
            let cause = format!("s{stage}.sum0:{bit}").parse().unwrap();
            chips.push(simulator.inject(&simulator.faults_of(&[cause]).unwrap()).unwrap());
        }
        let done = agree(&simulator, &chips, &random_inputs(&simulator, 0.5));
        assert!(done.contains(&VECTORS), "{done:?}");
    }
    if has_simd() {
        // The top bit makes words of M or more.
        check(&"mod:12289".parse::<Modular>().unwrap(), ["bit13=1", "bit0=0"]);
        check(&"mod:3221225473".parse::<Modular>().unwrap(), ["bit31=1", "bit0=0"]);
        check(&"q1.15".parse::<Fixed>().unwrap(), ["re15=1", "im0=0"]);
    }
}

#[test]
fn edited_netlists_agree() {
    let text = netlist::to_text(&build("fft:64").unwrap());
    let edit = |from: &str, to: &str| -> Circuit {
        assert!(text.contains(from), "{from}");
        netlist::parse(text.replacen(from, to, 1)).unwrap()
    };
    let circuits = [
        edit(" twiddle=w8^1", ""),
        edit(" twiddle=w8^1", " twiddle=w8^3"),
        edit("output s6.add0", "output s6.add1"),
        edit("output s6.add0", "output s2.add0"),
        edit("output s6.add0", "output a0"),
    ];
    for circuit in circuits.iter().filter(|_| has_simd()) {
        let simulator = Simulator::new(circuit, &F64).unwrap();
        let done = agree(&simulator, &chips(&simulator), &random_inputs(&simulator, 1.0));
        assert!(done.iter().all(|&done| done == VECTORS));
    }
}

#[test]
fn a_fault_on_one_tick_strikes_its_own_lane() {
    for spec in ["fft:64", "fft:32"].iter().filter(|_| has_simd()) {
        let simulator = Simulator::new(&build(spec).unwrap(), &F64).unwrap();
        let chip = simulator.inject(&["s3.add1@9".parse().unwrap()]).unwrap();
        let inputs = random_inputs(&simulator, 1.0);
        assert_ne!(chip.run(&inputs).unwrap().outputs, simulator.run(&inputs).unwrap().outputs);
        assert_eq!(agree(&simulator, &[chip], &inputs), [VECTORS]);
    }
}

#[test]
fn an_overflow_or_a_bad_input_is_left_to_the_interpreter() {
    fn done(arithmetic: &impl Arithmetic<Value = Complex64>, spec: &str, fifth: f64) -> usize {
        let simulator = Simulator::new(&build(spec).unwrap(), arithmetic).unwrap();
        let mut inputs = random_inputs(&simulator, 0.01);
        inputs[5 * simulator.inputs()..][..2].fill(fifth.into());
        agree(&simulator, &[simulator.healthy()], &inputs)[0]
    }
    let fixed = |format: &str| format.parse::<Fixed>().unwrap();
    // The larger runs a vector at a time, and the smaller four, or eight in single precision.
    let cases = [("fft:64", 5, 5), ("fft:16", 4, 0)];
    for (spec, before, in_f32) in cases.into_iter().filter(|_| has_simd()) {
        assert_eq!(done(&fixed("q1.15,scale=none"), spec, 0.3), VECTORS);
        assert_eq!(done(&fixed("q1.15,scale=none"), spec, 0.9), before);
        assert_eq!(done(&fixed("q1.15"), spec, 1.5), before);
        assert_eq!(done(&fixed("q1.15"), spec, f64::NAN), before);
        assert_eq!(done(&F64, spec, f64::INFINITY), before);
        assert_eq!(done(&F32, spec, 1e300), in_f32);
    }
}
