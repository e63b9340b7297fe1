//! One suite for every family, in every arithmetic that fits it.

use fft_circuit::arith::{F32, F64, Fixed, Modular, Sample};
use fft_circuit::campaign::{Campaign, CampaignError, Setting};
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::draw::{Drawing, Format};
use fft_circuit::{Complex64, Diagnoser, Simulator, build, netlist};
use rand::RngExt;

use super::definition::{self, Complexes, Residues};
use crate::common::signals::{generator, noise, relative_error, scaled};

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
    in_complex(spec, &double, 1e-12);
    has_reached_simd(&double);
    every_dead_adder_is_located(&double, Some(1));
    let single = Simulator::new(&circuit, &F32).unwrap();
    in_complex(spec, &single, 2e-5);
    has_reached_simd(&single);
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
    // The words above can grow too long for the SIMD path. These never do.
    let short = Simulator::new(&circuit, &"q1.15,scale=half".parse::<Fixed>().unwrap()).unwrap();
    clocked_and_batched(&short, &three_vectors(&short));
    has_reached_simd(&short);

    let modular = Simulator::new(&circuit, &"mod:auto".parse::<Modular>().unwrap());
    if is_real(spec) {
        assert!(modular.unwrap_err().to_string().contains("has no real or imaginary part"));
    } else if spec.contains('.') {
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
        has_reached_simd(&modular);
        every_dead_adder_is_located(&modular, None);
    }
}

fn is_real(spec: &str) -> bool {
    spec.contains("rfft:")
}

fn three_vectors(simulator: &Simulator<Complex64>) -> Vec<Complex64> {
    let mut inputs = scaled(&noise(3 * simulator.inputs(), 2), 0.6);
    if simulator.has_real_inputs() {
        inputs.iter_mut().for_each(|z| z.im = 0.0);
    }
    inputs
}

fn in_complex(spec: &str, simulator: &Simulator<Complex64>, tolerance: f64) {
    let inputs = simulator.quantise(&three_vectors(simulator)).unwrap();
    let wanted: Vec<Complex64> = inputs
        .chunks(simulator.inputs())
        .flat_map(|a| {
            if is_real(spec) {
                definition::real(spec, a)
            } else {
                definition::of(&Complexes, spec, a)
            }
        })
        .collect();
    let error = relative_error(
        &clocked_and_batched(simulator, &inputs),
        &scaled(&wanted, simulator.scale()),
    );
    assert!(error <= tolerance, "{error:e} in {}", simulator.arithmetic());
}

/// The outputs, once they are known to be the same when clocked, interpreted, and in a batch that is
/// long enough for the SIMD path.
pub fn clocked_and_batched<V: Sample>(simulator: &Simulator<V>, inputs: &[V]) -> Vec<V> {
    let chip = simulator.healthy();
    let (mut clock, mut outputs) = (chip.clock().unwrap(), Vec::new());
    let mut vectors = inputs.chunks(simulator.inputs());
    while vectors.len() > 0 || clock.is_busy() {
        outputs.extend(clock.tick(vectors.next()).unwrap().into_iter().flatten());
    }
    assert_eq!(outputs, chip.run(inputs).unwrap().outputs);
    assert_eq!(outputs.repeat(13), chip.run(&inputs.repeat(13)).unwrap().outputs);
    outputs
}

fn has_reached_simd<V: Sample>(simulator: &Simulator<V>) {
    #[cfg(target_arch = "x86_64")]
    let has_simd = is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    let has_simd = cfg!(target_arch = "aarch64");
    // The SIMD path has no conjugators and no real inputs.
    let has_simd = has_simd && !is_real(simulator.name());
    assert_eq!(format!("{:?}", simulator.healthy()).contains("SIMD"), has_simd, "{simulator:?}");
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
    lanes_within_a_vector: "fft:64",
    lanes_within_a_vector_in_frequency: "ifft:128,dif,sign=-",
    lanes_within_a_vector_reversed: "fft:64,negacyclic,in=bitrev,out=bitrev",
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
    radix_2_squared: "fft:16,r22",
    radix_2_squared_with_a_rest: "ifft:32,r22,sign=-,in=bitrev",
    radix_2_squared_on_two_axes: "fft:4x8,r22,negacyclic",
    radix_2_squared_negacyclic_inverse: "ifft:8,r22,negacyclic,out=bitrev",
    leaves: "fft:16,negacyclic,out=bitrev,leaf=2",
    leaves_in_frequency: "fft:8,dif,negacyclic,in=bitrev,leaf=2",
    leaves_in_radix_2_squared: "fft:16,r22,negacyclic,leaf=2",
    leaves_inverse: "ifft:16,negacyclic,in=bitrev,leaf=2",
    one_leaf: "ifft:2,negacyclic,leaf=2",
    radix_3: "fft:9,radix=3",
    radix_4: "fft:16,radix=4",
    radix_4_with_a_rest: "fft:32,radix=4,dif,sign=-",
    radix_8: "fft:8,radix=8",
    given_factors: "fft:12,factors=4x3",
    even_and_odd_radix: "fft:12,factors=2x6,dif",
    prime: "fft:7",
    bluestein: "fft:29",
    bluestein_among_factors: "ifft:58,negacyclic",
    split_radix: "fft:16,split",
    split_radix_inverse: "ifft:32,split,sign=-",
    split_radix_negacyclic: "fft:8,split,negacyclic,out=bitrev",
    pease: "fft:16,pease",
    pease_inverse: "ifft:9,pease,dif,sign=-",
    stockham: "fft:12,stockham",
    stockham_in_frequency: "fft:4x4,stockham,dif,out=bitrev",
    good_thomas: "fft:12,pfa",
    good_thomas_inverse: "ifft:30,pfa",
    rader: "fft:29,prime=rader",
    rader_inverse: "ifft:7,prime=rader,sign=-",
    rader_among_coprime_factors: "fft:21,pfa,prime=rader",
    two_axes: "fft:4x8",
    three_axes: "ifft:2x3x4,dif",
    axes_reversed: "fft:2x4,negacyclic,out=bitrev",
    real_one_point: "rfft:1",
    real_two_points: "rfft:2",
    real: "rfft:16,sign=-",
    real_packed: "rfft:32,split,sign=-,packed",
    real_with_an_odd_half: "rfft:18,dif",
    real_radix_4: "rfft:32,radix=4",
    real_odd: "rfft:15",
    real_bluestein: "rfft:58",
    real_inverse_one_point: "irfft:1",
    real_inverse_two_points: "irfft:2",
    real_inverse: "irfft:16,sign=-",
    real_inverse_packed: "irfft:32,r22,packed",
    real_inverse_odd: "irfft:9,sign=-",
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
    convolution_toom: "conv:3x3,method=toom",
    convolution_toom_uneven: "conv:7x5,method=toom",
    cyclic: "cconv:8",
    cyclic_mixed: "cconv:6",
    cyclic_direct: "cconv:3,method=direct",
    negacyclic_product: "cconv:4,negacyclic",
    negacyclic_product_of_leaves: "cconv:8,negacyclic,leaf=2",
    negacyclic_product_mixed: "cconv:6,negacyclic",
    negacyclic_product_karatsuba: "cconv:4,negacyclic,method=karatsuba",
    matrix: "dft:6",
    horner: "horner:5,sign=-",
    evaluation: "eval:4",
    evaluation_direct: "eval:3,points=0.5/-1/1i/0.25-0.5i,method=direct",
    evaluation_by_tree: "eval:5,points=-1/0/1/2,method=tree",
    newton: "interp:4",
    lagrange: "interp:3,points=0.5/-1/1i,method=lagrange",
    interpolation_by_tree: "interp:5,points=-2/-1/0/1/2,method=tree",
    derivatives: "derivs:4,at=1",
    division: "divide:6,by=2/1/3",
    from_roots: "fromroots:4",
}

#[test]
fn convolutions_of_all_small_sizes_agree_with_the_definition() {
    for (m, n) in (1..=11).flat_map(|m| (1..=11).map(move |n| (m, n))) {
        for method in ["fft", "direct", "karatsuba", "toom"] {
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
