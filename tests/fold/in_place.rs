//! In-place cores in the simulator: their values, their ticks, their cost and their faults.

use fft_circuit::arith::Sample;
use fft_circuit::campaign::random_causes;
use fft_circuit::diagnose::{Diagnosable, Verdict};
use fft_circuit::fold::Folding;
use fft_circuit::sim::{AnySimulator, Run, SimError};
use fft_circuit::{Complex64, Diagnoser, Simulator, build};
use rand::RngExt;

use super::cases::{IN_PLACE_SPECS, ML_DSA, ML_KEM, every_size, with_gaps};
use super::faults::campaign;
use super::refusals::{edit, refusal_of_fault};
use crate::common::signals::{
    generator, in_f64, in_fixed, in_modular, noise, relative_error, scaled, textbook_fft,
};

const WORD_MODELS: &str = "zero mul:zero gain offset stuck twiddle all:bit bank:bit rom:bit";

/// Loud, quiet and very quiet vectors.
fn vectors(simulator: &Simulator<Complex64>, count: usize) -> Vec<Complex64> {
    let vector =
        |seed: usize| scaled(&noise(simulator.inputs(), seed as u64), [0.99, 0.3, 0.01][seed % 3]);
    let real = |z: Complex64| if simulator.has_real_inputs() { z.re.into() } else { z };
    (0..count).flat_map(vector).map(real).collect()
}

fn residues(simulator: &Simulator<u64>, count: usize) -> Vec<u64> {
    let mut random = generator(1);
    (0..count * simulator.inputs())
        .map(|_| random.random_range(0..simulator.modulus().unwrap()))
        .collect()
}

fn check_every_size<V: Sample>(parallel: &dyn Fn() -> Simulator<V>, inputs: &[V]) {
    let wanted = parallel().run(inputs).unwrap();
    for simulator in every_size(parallel) {
        let (chip, mut run) = (simulator.healthy(), Run::default());
        chip.resume_folded(0, inputs, &mut run).unwrap();
        let title = format!("{simulator:?} on {:?} butterflies", simulator.butterflies());
        assert_eq!(
            (&run.outputs, &run.exponents, run.overflows),
            (&wanted.outputs, &wanted.exponents, wanted.overflows),
            "{title}"
        );
        assert_eq!(with_gaps(chip.machine().unwrap(), 1, inputs, 40).0, wanted.outputs, "{title}");
        assert_eq!(simulator.run(inputs).unwrap().outputs, wanted.outputs, "{title}");
    }
}

#[test]
fn every_number_of_butterflies_gives_the_bits_of_the_graph() {
    let formats = [
        "q1.15",
        "q1.7,guard=2,round=trunc",
        "q1.7,scale=half",
        "q1.7,scale=half,guard=3,round=up",
        "q1.7,scale=none,overflow=wrap",
        "q1.7,scale=block",
        "q2.6,scale=block,guard=2,twiddle=6",
    ];
    for spec in IN_PLACE_SPECS.split_whitespace() {
        let inputs = vectors(&in_f64(spec), 3);
        check_every_size(&|| in_f64(spec), &inputs);
        formats.iter().for_each(|format| check_every_size(&|| in_fixed(spec, format), &inputs));
        if !spec.starts_with("rfft") {
            check_every_size(
                &|| in_modular(spec, "mod:3329"),
                &residues(&in_modular(spec, "mod:3329"), 3),
            );
        }
    }
}

#[test]
fn so_do_the_transforms_of_the_lattice_standards() {
    for (spec, modulus) in [ML_KEM, ML_DSA] {
        let inverse =
            spec.parse::<fft_circuit::build::Spec>().unwrap().inverse().unwrap().to_string();
        let inputs = residues(&in_modular(spec, modulus), 1);
        [spec, &inverse]
            .iter()
            .for_each(|spec| check_every_size(&|| in_modular(spec, modulus), &inputs));
        let spectrum = in_modular(spec, modulus).run(&inputs).unwrap().outputs;
        assert_eq!(in_modular(&inverse, modulus).run(&spectrum).unwrap().outputs, inputs);
    }
}

#[test]
fn it_takes_no_input_until_its_last_output_has_left() {
    let simulator = in_modular("fft:4", "mod:17").fold(Folding::in_place(1)).unwrap();
    let (cost, chip) = (simulator.cost().unwrap(), simulator.healthy());
    let (mut machine, mut output_ticks) = (chip.machine().unwrap(), Vec::new());
    (0..4).for_each(|a| assert_eq!(machine.tick(Some(&[a])).unwrap(), None));
    assert!(matches!(machine.tick(Some(&[4])), Err(SimError::NotReady)));
    while !machine.is_ready() {
        let output = machine.tick(None).unwrap();
        output_ticks.extend(output.map(|_| machine.ticks()));
    }
    assert_eq!(output_ticks, Vec::from_iter(cost.latency + 1..=cost.cycles_per_vector));
    assert_eq!((output_ticks.len(), cost.processing_cycles), (4, Some(output_ticks[0] - 4)));
}

#[test]
fn the_work_is_fixed_and_the_time_falls_with_the_butterflies() {
    for butterflies in [1, 2, 8] {
        let simulator = in_fixed("fft:1024", "q1.15,scale=half,twiddle=16");
        let cost = simulator.fold(Folding::in_place(butterflies)).unwrap().cost().unwrap();
        let counts = (cost.adders, cost.multipliers, cost.memory_words, cost.rom_words);
        assert_eq!(counts, (2 * butterflies, butterflies, 1024, 256 * butterflies));
        let additions =
            cost.adder_utilisation * (cost.adders as u64 * cost.cycles_per_vector) as f64;
        assert_eq!(additions.round(), 10240.0);
        assert!((0..180).contains(&(cost.processing_cycles.unwrap() - 5120 / butterflies as u64)));
        let resources = cost.resources.unwrap();
        assert_eq!(
            (resources.real_multipliers, resources.multiplier_bits),
            (4 * butterflies, [16, 16])
        );
        assert_eq!(resources.memory_bits, 32 * (1024 + 256 * butterflies as u64));
    }
}

#[test]
fn what_cannot_be_bound_is_refused_by_name() {
    let refusal = |circuit, butterflies| {
        let simulator = AnySimulator::new(&circuit, "q1.15,scale=half".parse().unwrap()).unwrap();
        simulator.fold(Folding::in_place(butterflies)).unwrap_err().to_string()
    };
    let of_spec = |spec: &str| build(spec).unwrap();
    for (circuit, message) in [
        (of_spec("fft:12"), "fft:12 cannot be folded: s3.b0 is a butterfly whose radix is not"),
        (of_spec("fft:16,radix=4"), "s1.b0 is in a stage that needs more than one butterfly"),
        (of_spec("fft:16,r22"), "breaks the pattern of its stage"),
        (of_spec("irfft:8"), "a0 is a real input"),
        (of_spec("rfft:8,packed"), "s6.mul0 is not in the last stages of rfft"),
        (of_spec("rfft:1"), "a0 is a real input, and an in-place core must pack"),
        (of_spec("cconv:4"), "s3.mul0 multiplies two signals"),
        (edit("fft:8", &[("w8^3", "w8^5")]), "s3.b3 multiplies by w8^5, which breaks the pattern"),
        (edit("fft:8", &[("a2 a6", "a6 a2")]), "s1.b2 is not u"),
        (edit("fft:8", &[(" twiddle=w8^0", "")]), "s3.b0 is not u"),
        (
            edit(
                "fft:8",
                &[
                    ("output s3.add6", "output s3.add7"),
                    ("y7 = output s3.add7", "y7 = output s3.add6"),
                ],
            ),
            "is out of order",
        ),
    ] {
        let said = refusal(circuit, 1);
        assert!(said.contains(message), "{said}");
    }
    for butterflies in [0, 3, 16] {
        let said = refusal(of_spec("fft:16"), butterflies);
        assert_eq!(
            said,
            format!("the butterflies must be a power of two from 1 to 8, not {butterflies}")
        );
    }
}

#[test]
fn a_dead_adder_kills_its_nodes_in_every_stage() {
    let simulator = in_f64("fft:16").fold(Folding::in_place(1)).unwrap();
    let faults = simulator.faults_of(&["diff0".parse().unwrap()]).unwrap();
    let (chip, a) = (simulator.inject(&faults).unwrap(), noise(16, 1));
    let wanted = textbook_fft(
        &a,
        |stage, row, sum| if row >> (stage - 1) & 1 == 1 { Complex64::ZERO } else { sum },
    );
    assert!(relative_error(&with_gaps(chip.machine().unwrap(), 1, &a, 50).0, &wanted) < 1e-15);
}

fn cores() -> (Vec<Simulator<Complex64>>, Vec<Simulator<u64>>) {
    let fixed = [
        ("fft:16", "q1.11,scale=half", 1),
        ("ifft:16,dif", "q1.9,guard=2", 2),
        ("rfft:32", "q1.11", 1),
        ("rfft:32,dif", "q1.11,scale=half", 4),
    ];
    let modular = [("fft:16,negacyclic,out=bitrev", 1), ("ifft:16,negacyclic,in=bitrev", 4)];
    (
        fixed
            .map(|(spec, format, size)| {
                in_fixed(spec, format).fold(Folding::in_place(size)).unwrap()
            })
            .into(),
        modular
            .map(|(spec, size)| in_modular(spec, "mod:3329").fold(Folding::in_place(size)).unwrap())
            .into(),
    )
}

#[test]
fn the_machine_and_the_graph_agree_on_every_kind_of_fault() {
    fn check<V: Sample>(simulator: &Simulator<V>, inputs: &[V]) {
        for (seed, model) in (0..).zip(WORD_MODELS.split(' ').cycle().take(90)) {
            let causes = random_causes(simulator, &model.parse().unwrap(), 1, seed).unwrap();
            let more = random_causes(simulator, &"bank:bit".parse().unwrap(), 1, seed).unwrap();
            let chip = simulator
                .inject(&simulator.faults_of(&[causes.clone(), more].concat()).unwrap())
                .unwrap();
            let (mut clocked, wanted) = (Run::default(), chip.run(inputs).unwrap());
            chip.resume_folded(0, inputs, &mut clocked).unwrap();
            assert_eq!(
                (clocked.outputs, clocked.exponents),
                (wanted.outputs, wanted.exponents),
                "{causes:?} in {simulator:?}"
            );
        }
    }
    let (mut fixed, modular) = cores();
    fixed.push(in_fixed("rfft:16,dif", "q1.9,scale=block").fold(Folding::in_place(2)).unwrap());
    fixed.iter().for_each(|simulator| check(simulator, &vectors(simulator, 15)));
    modular.iter().for_each(|simulator| check(simulator, &residues(simulator, 15)));
}

#[test]
fn physical_faults_are_located() {
    let (fixed, modular) = cores();
    fixed.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 3, 1.0));
    modular.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 3, 1.0));
}

#[test]
#[ignore = "a long campaign"]
fn no_sound_part_is_blamed() {
    let (fixed, modular) = cores();
    fixed.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 50, 0.9));
    modular.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 50, 0.9));
}

#[test]
fn a_healthy_core_is_healthy() {
    fn check<V: Diagnosable>(simulator: &Simulator<V>) {
        let diagnoser = Diagnoser::new(simulator);
        let probes = diagnoser.probes(None).unwrap();
        let observed = with_gaps(simulator.healthy().machine().unwrap(), 1, &probes, 0).0;
        assert_eq!(diagnoser.diagnose(&probes, &observed).unwrap().verdict, Verdict::Healthy);
    }
    let (fixed, modular) = cores();
    fixed.iter().for_each(check);
    modular.iter().for_each(check);
}

#[test]
fn a_part_that_the_core_lacks_is_refused() {
    let simulator = in_fixed("fft:16", "q1.15,scale=half").fold(Folding::in_place(1)).unwrap();
    for (cause, message) in [
        ("sum1", "fft:16 on 1 butterfly has no sum1; did you mean 'sum0'?"),
        ("s2.rot0", "has no s2.rot0; did you mean 'rot0'?"),
        ("bank0", "name one word of bank0"),
        ("bank1.word8:re0=1", "bank1 has words 0 to 7"),
        ("bank1.word0", "a bank word can only have a wrong bit"),
        ("bank1.word0:re16=1", "this unit has bits 0 to 15"),
        ("rot0.word4:re0=1", "rot0 has words 0 to 3"),
        ("sum0@3", "sum0 is idle on tick 3; it next works on tick"),
    ] {
        let said = refusal_of_fault(&simulator, cause);
        assert!(said.contains(message), "{said}");
    }
    let said = in_f64("fft:4").faults_of(&["sum0".parse().unwrap()]).unwrap_err().to_string();
    assert!(said.ends_with("must be given butterflies"), "{said}");
}
