//! One suite for every family, in every arithmetic that fits it.

use fft_circuit::arith::{F32, F64, Fixed, Modular, Sample};
use fft_circuit::campaign::{Campaign, CampaignError, Setting};
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::draw::{Drawing, Format};
use fft_circuit::{Complex64, Diagnoser, Simulator, build, netlist};
use rand::RngExt;

use crate::common::signals::{generator, noise, relative_error, scaled};
use crate::definition::{self, Complexes, Residues};

fn suite(spec: &str) {
    let circuit = build(spec).unwrap();
    for write in [netlist::to_text, netlist::to_json] {
        let copy = netlist::parse(write(&circuit)).unwrap();
        assert_eq!(netlist::to_text(&copy), netlist::to_text(&circuit));
        in_complex(spec, &Simulator::new(&copy, &F64).unwrap(), 1e-12);
    }
    let picture = Drawing::new(&circuit).render(Format::Svg).unwrap();
    assert!(picture.contains("<svg") && picture.contains("</svg>"));

    let double = Simulator::new(&circuit, &F64).unwrap();
    every_dead_adder_is_located(&double, Some(1));
    let single = Simulator::new(&circuit, &F32).unwrap();
    in_complex(spec, &single, 2e-5);
    every_dead_adder_is_located(&single, None);
    for (format, tolerance) in
        [("q1.15", 2e-3), ("q1.23,scale=half,guard=3", 2e-3), ("q16.16,scale=none", 2e-3)]
    {
        let fixed = Simulator::new(&circuit, &format.parse::<Fixed>().unwrap()).unwrap();
        in_complex(spec, &fixed, tolerance);
        if format == "q1.15" {
            every_dead_adder_is_located(&fixed, None);
        }
    }

    let modular = Simulator::new(&circuit, &"mod:auto".parse::<Modular>().unwrap());
    if spec.contains('.') {
        assert!(modular.unwrap_err().to_string().contains("has no value modulo"));
    } else {
        let modular = modular.unwrap();
        let (prime, mut random) = (modular.modulus().unwrap(), generator(1));
        let inputs: Vec<u64> =
            (0..3 * circuit.inputs()).map(|_| random.random_range(0..prime)).collect();
        let ring = Residues::new(prime);
        let wanted: Vec<u64> =
            inputs.chunks(circuit.inputs()).flat_map(|a| definition::of(&ring, spec, a)).collect();
        assert_eq!(clocked_and_batched(&modular, &inputs), wanted, "modulo {prime}");
        every_dead_adder_is_located(&modular, None);
    }
}

fn in_complex(spec: &str, simulator: &Simulator<Complex64>, tolerance: f64) {
    let inputs = simulator.quantise(&scaled(&noise(3 * simulator.inputs(), 2), 0.6)).unwrap();
    let wanted: Vec<Complex64> = inputs
        .chunks(simulator.inputs())
        .flat_map(|a| definition::of(&Complexes, spec, a))
        .collect();
    let error = relative_error(
        &clocked_and_batched(simulator, &inputs),
        &scaled(&wanted, simulator.scale()),
    );
    assert!(error <= tolerance, "{error:e} in {}", simulator.arithmetic());
}

/// The outputs, once they are known to be the same either way.
pub fn clocked_and_batched<V: Sample>(simulator: &Simulator<V>, inputs: &[V]) -> Vec<V> {
    let chip = simulator.healthy();
    let (mut clock, mut outputs) = (chip.clock().unwrap(), Vec::new());
    let mut vectors = inputs.chunks(simulator.inputs());
    while vectors.len() > 0 || clock.is_busy() {
        outputs.extend(clock.tick(vectors.next()).unwrap().into_iter().flatten());
    }
    assert_eq!(outputs, chip.run(inputs).unwrap().outputs);
    outputs
}

/// From the probes that `probes` gives, with no second chance.
fn every_dead_adder_is_located<V: Diagnosable>(
    simulator: &Simulator<V>,
    expected_probes: Option<usize>,
) {
    let adders = simulator.units().filter(|unit| unit.to_string().contains("add")).count() as u64;
    let probes = Diagnoser::new(simulator).probes(None).unwrap();
    assert!(expected_probes.is_none_or(|count| probes.len() == count * simulator.inputs()));
    if adders == 0 {
        return;
    }
    let mut setting = Setting::default();
    setting.trials = (adders > 400).then_some(100);
    let summary = Campaign::new(simulator).inputs(probes).run(&setting, |trial| {
        assert!(trial.outcome.is_success(), "in {}: {trial:?}", simulator.arithmetic());
        Ok::<(), CampaignError>(())
    });
    assert_eq!(summary.unwrap().trials(), setting.trials.unwrap_or(adders));
}

macro_rules! families {
    ($($name:ident: $spec:literal,)*) => {$(
        #[test]
        fn $name() {
            suite($spec);
        }
    )*};
}

families! {
    one_point: "fft:1",
    two_points: "fft:2",
    radix_2: "fft:16",
    numpy_sign: "fft:8,sign=-",
    in_frequency: "fft:16,dif",
    inverse: "ifft:8",
    numpy_inverse: "ifft:16,sign=-,dif",
    reversed_in: "fft:8,in=bitrev",
    reversed_out: "fft:8,dif,out=bitrev",
    reversed_both: "ifft:16,radix=4,in=bitrev,out=bitrev",
    negacyclic: "fft:8,negacyclic",
    negacyclic_lattice: "fft:16,negacyclic,out=bitrev",
    negacyclic_inverse: "ifft:8,negacyclic,in=bitrev",
    negacyclic_in_frequency: "fft:8,dif,negacyclic,sign=-",
    negacyclic_mixed: "fft:6,negacyclic",
    negacyclic_mixed_inverse: "ifft:12,negacyclic",
    radix_3: "fft:9,radix=3",
    radix_4: "fft:16,radix=4",
    radix_4_with_a_rest: "fft:32,radix=4,dif,sign=-",
    radix_8: "fft:8,radix=8",
    given_factors: "fft:12,factors=4x3",
    even_and_odd_radix: "fft:12,factors=2x6,dif",
    prime: "fft:7",
    bluestein: "fft:29",
    bluestein_among_factors: "ifft:58,negacyclic",
    two_axes: "fft:4x8",
    three_axes: "ifft:2x3x4,dif",
    axes_reversed: "fft:2x4,negacyclic,out=bitrev",
    walsh_hadamard: "wht:16",
    hartley: "dht:8",
    hartley_odd: "dht:5",
    chirp: "czt:6,z=0.8+0.6i",
    chirp_spiral: "czt:5,z=0.9+0.3i",
    chirp_whole: "czt:3,z=2",
    chirp_direct: "czt:4,z=0.5,method=direct",
    convolution: "conv:4x4",
    convolution_uneven: "conv:3x7",
    convolution_of_numbers: "conv:1x1",
    convolution_direct: "conv:3x5,method=direct",
    convolution_karatsuba: "conv:4x4,method=karatsuba",
    convolution_karatsuba_uneven: "conv:7x5,method=karatsuba",
    cyclic: "cconv:8",
    cyclic_mixed: "cconv:6",
    cyclic_direct: "cconv:3,method=direct",
    negacyclic_product: "cconv:4,negacyclic",
    negacyclic_product_mixed: "cconv:6,negacyclic",
    negacyclic_product_karatsuba: "cconv:4,negacyclic,method=karatsuba",
    matrix: "dft:6",
    horner: "horner:5,sign=-",
}

#[test]
fn convolutions_of_all_small_sizes_agree_with_the_definition() {
    for (m, n) in (1..=11).flat_map(|m| (1..=11).map(move |n| (m, n))) {
        for method in ["fft", "direct", "karatsuba"] {
            let spec = format!("conv:{m}x{n},method={method}");
            in_complex(&spec, &Simulator::new(&build(&spec).unwrap(), &F64).unwrap(), 1e-13);
        }
    }
    for spec in (1..=31)
        .flat_map(|n| [format!("cconv:{n}"), format!("cconv:{n},negacyclic"), format!("dht:{n}")])
    {
        in_complex(&spec, &Simulator::new(&build(&spec).unwrap(), &F64).unwrap(), 1e-13);
    }
}
