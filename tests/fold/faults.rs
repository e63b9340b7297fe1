//! Faults in physical units and in words of memory: what they do, and finding them.

use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting, random_causes};
use fft_circuit::diagnose::{Diagnosable, Verdict};
use fft_circuit::fold::Folding;
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::cases::with_gaps;
use crate::common::signals::{in_f64, in_fixed, in_modular, noise, relative_error, textbook_fft};

const WORD_MODELS: &str = "zero mul:zero gain offset stuck twiddle all:bit delay:bit rom:bit";

fn cores() -> (Vec<Simulator<Complex64>>, Vec<Simulator<u64>>) {
    let fixed = [
        ("fft:16", "q1.9,guard=2", Folding::new(1)),
        ("fft:16,r22", "q1.9,scale=half", Folding::new(2)),
        ("ifft:16,dif", "q1.9", Folding::new(4).feedback(true)),
    ];
    let modular =
        [("fft:16,negacyclic,out=bitrev", Folding::new(1)), ("fft:16,dif", Folding::new(4))];
    (
        fixed.map(|(spec, format, folding)| in_fixed(spec, format).fold(folding).unwrap()).into(),
        modular.map(|(spec, folding)| in_modular(spec, "mod:3329").fold(folding).unwrap()).into(),
    )
}

#[test]
fn a_dead_adder_kills_the_nodes_that_it_serves() {
    // On two lanes with feedback, lane 1 has the odd inputs, which are the lower half of the rows.
    let simulator = in_f64("fft:16").fold(Folding::new(2).feedback(true)).unwrap();
    let faults = simulator.faults_of(&["s2.diff1".parse().unwrap()]).unwrap();
    let (chip, a) = (simulator.inject(&faults).unwrap(), noise(16, 1));
    let is_served = |stage: u32, row: usize| stage == 2 && row >= 8 && row & 2 != 0;
    let wanted = textbook_fft(
        &a,
        |stage, row, sum| if is_served(stage, row) { Complex64::ZERO } else { sum },
    );
    assert!(relative_error(&with_gaps(chip.machine().unwrap(), 2, &a, 50).0, &wanted) < 1e-15);
}

#[test]
fn a_fault_on_one_tick_strikes_the_node_whose_turn_it_is() {
    let simulator = in_f64("fft:8").fold(Folding::new(2)).unwrap();
    let struck =
        |cause: &str| simulator.faults_of(&[cause.parse().unwrap()]).unwrap()[0].to_string();
    assert_eq!(
        ["s1.sum0@6", "s1.sum0@7", "s1.sum0@10"].map(struck),
        ["s1.add0@6", "s1.add2@7", "s1.add0@10"]
    );
}

#[test]
fn the_machine_and_the_graph_agree_on_every_kind_of_fault() {
    fn check<V: Diagnosable>(simulator: &Simulator<V>) {
        let probes = Diagnoser::new(simulator).probes(Some(16)).unwrap();
        for (seed, model) in (0..).zip(WORD_MODELS.split(' ').cycle().take(90)) {
            let causes = random_causes(simulator, &model.parse().unwrap(), 2, seed).unwrap();
            let chip = simulator.inject(&simulator.faults_of(&causes).unwrap()).unwrap();
            let clocked =
                with_gaps(chip.machine().unwrap(), simulator.lanes().unwrap(), &probes, 30).0;
            assert_eq!(clocked, chip.run(&probes).unwrap().outputs, "{causes:?} in {simulator:?}");
        }
    }
    let (fixed, modular) = cores();
    fixed.iter().for_each(check);
    modular.iter().for_each(check);
}

pub fn campaign<V: Diagnosable>(simulator: &Simulator<V>, models: &str, trials: u64, least: f64) {
    for model in models.split(' ') {
        let mut setting = Setting::default();
        (setting.model, setting.trials) = (model.parse().unwrap(), Some(trials));
        let summary = Campaign::new(simulator).run(&setting, |trial| {
            assert_ne!(trial.outcome, Outcome::Wrong, "{:?} in {simulator:?}", trial.causes);
            Ok::<(), CampaignError>(())
        });
        let success = summary.unwrap().success().unwrap();
        assert!(success >= least, "{model} in {simulator:?}: {success}");
    }
}

#[test]
fn physical_faults_are_located() {
    let (fixed, modular) = cores();
    fixed.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 4, 0.75));
    modular.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 4, 1.0));
    campaign(&in_f64("fft:32,r22").fold(Folding::new(4)).unwrap(), "zero gain twiddle", 10, 1.0);
}

#[test]
#[ignore = "a long campaign"]
fn no_sound_part_is_blamed() {
    let (fixed, modular) = cores();
    fixed.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 100, 0.9));
    modular.iter().for_each(|simulator| campaign(simulator, WORD_MODELS, 100, 0.99));
}

#[test]
fn a_healthy_core_is_healthy_and_a_fault_in_one_node_is_traced_to_its_unit() {
    let simulator = in_fixed("fft:32", "q1.15").fold(Folding::new(2)).unwrap();
    let diagnoser = Diagnoser::new(&simulator);
    let probes = diagnoser.probes(Some(4)).unwrap();
    let diagnose = |faults: &[_]| {
        diagnoser
            .diagnose(&probes, &simulator.inject(faults).unwrap().run(&probes).unwrap().outputs)
            .unwrap()
    };
    assert_eq!(diagnose(&[]).verdict, Verdict::Healthy);
    let faults = ["s3.add5".parse().unwrap()];
    let found = diagnose(&faults).faults;
    assert_eq!(
        (&found[..], simulator.parts_of(&[found[0].unit()])),
        (&faults[..], vec!["s3.diff0".to_string()])
    );
}

/// The names of the causes that are located, with those of their equivalents after them.
fn located(simulator: &Simulator<Complex64>, injected: &str) -> Vec<String> {
    let causes: Vec<_> = injected.split(' ').map(|cause| cause.parse().unwrap()).collect();
    let (chip, diagnoser) = (
        simulator.inject(&simulator.faults_of(&causes).unwrap()).unwrap(),
        Diagnoser::new(simulator),
    );
    let probes = diagnoser.probes(Some(8)).unwrap();
    let diagnosis = diagnoser.diagnose(&probes, &chip.run(&probes).unwrap().outputs).unwrap();
    let causes = diagnosis
        .causes
        .iter()
        .map(|found| &found.cause)
        .chain(diagnosis.equivalent_causes.iter().flatten());
    causes.map(ToString::to_string).collect()
}

#[test]
fn a_later_rotator_is_not_blamed_for_what_it_could_imitate() {
    let [one, two] =
        [1, 2].map(|lanes| in_fixed("fft:16,r22", "q1.15").fold(Folding::new(lanes)).unwrap());
    assert_eq!(located(&two, "s1.sum0:re=0"), ["s1.sum0:re=0"]);
    assert_eq!(located(&two, "s2.sum0:linear=0.5/0.25/0.5/0.5")[0], "s2.sum0:arbitrary");
    assert_eq!(located(&one, "s1.sum0 s2.sum0"), ["s1.sum0", "s2.sum0"]);
    assert_eq!(located(&one, "s1.sum0:gain=0.5 s2.sum0:gain=0.25"), [""; 0]);
}

#[test]
fn a_word_that_kills_one_net_is_listed_with_the_adder_that_would() {
    let simulator = in_f64("fft:8").fold(Folding::new(1)).unwrap();
    assert_eq!(located(&simulator, "s2.add5"), ["s3.rot0.word2", "s2.add5"]);
}
