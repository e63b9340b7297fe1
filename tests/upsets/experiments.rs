//! What an experiment draws, how it scores a trial, and what one check catches.

use fft_circuit::arith::{F32, Sample};
use fft_circuit::fault::Cause;
use fft_circuit::fold::Folding;
use fft_circuit::upset::{Experiment, Magnitude, Outcome, Report, Setting, Trial, UpsetError};
use fft_circuit::{Complex64, Simulator, build};
use serde_json::{Value, json};

use crate::common::signals::{in_f64, in_fixed, in_modular, noise, scaled};

fn setting(trials: u64, tolerance: &str) -> Setting {
    let mut setting = Setting::default();
    (setting.trials, setting.tolerances) = (trials, vec![tolerance.parse().unwrap()]);
    setting
}

fn run<V: Sample>(
    simulator: &Simulator<V>,
    setting: &Setting,
    inputs: Option<Vec<V>>,
    mut each: impl FnMut(&Trial),
) -> Report {
    let experiment = Experiment::new(simulator, setting, inputs).unwrap();
    let mut each = |trial: &Trial| {
        each(trial);
        Ok::<(), UpsetError>(())
    };
    experiment.run(&mut each).unwrap()
}

fn rows<V: Sample>(simulator: &Simulator<V>, setting: &Setting) -> Vec<Value> {
    let mut rows = Vec::new();
    run(simulator, setting, None, |trial| rows.push(json!(trial.row())));
    rows
}

fn size(z: Complex64) -> f64 {
    if z.is_nan() { f64::INFINITY } else { z.re.hypot(z.im) }
}

/// The outcome by the table in the manual, from a run of the whole stream with the trial's faults.
fn outcome_of_replay(
    simulator: &Simulator<Complex64>,
    trial: &Trial,
    inputs: &[Complex64],
    [tolerance, threshold]: [f64; 2],
) -> (Outcome, f64) {
    // The faults go through their text, as in a replay command.
    let causes = Vec::from_iter(
        trial.causes().iter().map(|cause| cause.to_string().parse::<Cause>().unwrap()),
    );
    let chip = simulator.inject(&simulator.faults_of(&causes).unwrap()).unwrap();
    let runs = [simulator.run(inputs).unwrap(), chip.run(inputs).unwrap()];
    let [healthy, broken] = runs.each_ref().map(|run| run.with_exponents());
    let (len, data) = (simulator.outputs(), simulator.outputs() - simulator.checks());
    let (mut worst, mut largest) = (Outcome::Masked, 0.0f64);
    for (right, found) in healthy.chunks(len).zip(broken.chunks(len)) {
        let error = (0..data).map(|k| size(found[k] - right[k])).fold(0.0, f64::max);
        let outcome =
            match (error > tolerance, found[data..].iter().any(|&sum| size(sum) > threshold)) {
                (true, true) => Outcome::Detected,
                (true, false) => Outcome::Silent,
                (false, true) => Outcome::Needless,
                (false, false) if error > 0.0 => Outcome::Tolerable,
                (false, false) => Outcome::Masked,
            };
        (worst, largest) = (worst.max(outcome), largest.max(error));
    }
    (worst, largest)
}

#[test]
fn every_trial_has_the_outcome_of_a_whole_run_with_its_faults() {
    let single = |spec: &str| Simulator::new(&build(spec).unwrap(), &F32).unwrap();
    let mut seen = Vec::new();
    for (simulator, folding, flips) in [
        (in_fixed("fft:16,split,check=1", "q1.11,scale=half,guard=2"), None, 1),
        (in_fixed("fft:16,check=2", "q1.11,scale=half"), Some(Folding::new(2)), 1),
        (in_fixed("ifft:16,check=1", "q1.11"), Some(Folding::in_place(2)), 3),
        (in_fixed("rfft:16", "q1.11,scale=block"), Some(Folding::in_place(1)), 2),
        (in_fixed("conv:3x3", "q1.11"), None, 4),
        (in_f64("fft:16,check=1"), Some(Folding::new(1)), 2),
        (in_f64("fft:8,check=1"), Some(Folding::in_place(1)), 1),
        (single("fft:12,check=1"), None, 1),
    ] {
        let simulator =
            folding.into_iter().fold(simulator, |own, folding| own.fold(folding).unwrap());
        let mut inputs = scaled(&noise(20 * simulator.inputs(), 6), 0.3);
        if simulator.has_real_inputs() {
            inputs.iter_mut().for_each(|sample| sample.im = 0.0);
        }
        let (mut setting, threshold) = (setting(400, "0.004"), 0.02);
        setting.flips = flips;
        setting.thresholds.extend((simulator.checks() > 0).then_some(Magnitude::Value(threshold)));
        let mut outcomes = Vec::new();
        let report = run(&simulator, &setting, Some(inputs.clone()), |trial| {
            let (outcome, error) =
                outcome_of_replay(&simulator, trial, &inputs, [0.004, threshold]);
            let is_near = error == trial.error() || (error - trial.error()).abs() < 1e-12 * error;
            assert!(
                outcome == trial.outcome() && is_near,
                "{simulator:?}: {}: {outcome} {error}",
                json!(trial.row())
            );
            assert_eq!(trial.causes().len(), flips);
            outcomes.push(outcome);
        });
        for outcome in Outcome::ALL {
            assert_eq!(
                report.rows[0].counts.of(outcome),
                outcomes.iter().filter(|&&own| own == outcome).count() as u64
            );
        }
        seen.extend(outcomes);
    }
    assert!(Outcome::ALL.iter().all(|outcome| seen.contains(outcome)));
}

#[test]
fn modulo_a_prime_every_change_does_harm() {
    let simulator = in_modular("fft:16", "mod:97").fold(Folding::new(1)).unwrap();
    let inputs = Vec::from_iter((0..160).map(|k| k * k % 97));
    let healthy = simulator.run(&inputs).unwrap().outputs;
    let report = run(&simulator, &setting(300, "0"), Some(inputs.clone()), |trial| {
        let chip = simulator.inject(&simulator.faults_of(&trial.causes()).unwrap()).unwrap();
        let is_changed = chip.run(&inputs).unwrap().outputs != healthy;
        assert_eq!(trial.outcome(), if is_changed { Outcome::Silent } else { Outcome::Masked });
    });
    assert!(report.rows[0].counts.harmful() > 100 && report.errors.is_empty());
}

#[test]
fn bits_are_drawn_evenly_and_every_memory_word_can_be_upset() {
    let simulator = in_fixed("fft:256", "q1.15,scale=half").fold(Folding::new(1)).unwrap();
    let mut words = std::collections::BTreeSet::new();
    let report = run(&simulator, &setting(30_000, "0"), None, |trial| {
        let is_word =
            |name: &String| name.rsplit_once(".word").is_some_and(|(_, word)| !word.is_empty());
        words.extend(trial.causes().iter().map(Cause::name).filter(is_word));
    });
    assert_eq!((words.len(), simulator.cost().unwrap().memory_words), (511, 511));
    // A delay line holds 17 bits of each part, and the last memory 16.
    assert_eq!((report.bits["delay"], report.bits["reorder"]), (255 * 34, 256 * 32));
    let total = report.bits.values().sum::<u64>() as f64;
    for (part, &bits) in &report.bits {
        let (expected, drawn) =
            (30_000.0 * bits as f64 / total, report.rows[0].by_part[part].trials() as f64);
        assert!(
            (drawn - expected).abs() < 4.0 * expected.sqrt(),
            "{part}: {drawn}, not {expected}"
        );
    }
}

#[test]
fn shards_and_threads_give_the_same_trials_and_a_seed_gives_others() {
    let simulator = in_fixed("fft:16,check=1", "q1.15").fold(Folding::new(2)).unwrap();
    let mut setting = setting(200, "0");
    (setting.flips, setting.healthy_vectors) = (2, Some(10));
    let whole = rows(&simulator, &setting);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(one_thread.install(|| rows(&simulator, &setting)), whole);
    for index in 1..=3 {
        setting.shard = format!("{index}/3").parse().unwrap();
        assert_eq!(
            rows(&simulator, &setting),
            Vec::from_iter(whole.iter().skip(index - 1).step_by(3).cloned())
        );
    }
    (setting.shard, setting.seed) = (Default::default(), 1);
    assert!(rows(&simulator, &setting).iter().zip(&whole).all(|(a, b)| a != b));
}

#[test]
fn false_alarms_are_counted_on_vectors_with_no_upset() {
    let simulator = in_fixed("fft:64,check=1", "q1.15,scale=half");
    let (inputs, mut setting) = (scaled(&noise(300 * 64, 7), 0.4), setting(10, "0"));
    setting.thresholds = ["3lsb", "9lsb"].map(|text| text.parse().unwrap()).into();
    let outputs = simulator.run(&inputs).unwrap().outputs;
    for row in run(&simulator, &setting, Some(inputs), |_| {}).rows {
        let alarms =
            outputs.chunks(65).filter(|vector| size(vector[64]) > row.threshold.unwrap()).count();
        assert!((1..300).contains(&alarms));
        assert_eq!((row.false_alarms, row.healthy_vectors), (alarms as u64, 300));
    }
}

#[test]
fn at_256_points_one_check_catches_98_percent_with_under_one_false_alarm_in_1000() {
    for folding in [None, Some(Folding::new(1)), Some(Folding::in_place(1))] {
        let simulator = in_fixed("fft:256,check=1", "q1.15,scale=half");
        let simulator =
            folding.into_iter().fold(simulator, |own, folding| own.fold(folding).unwrap());
        let row = run(&simulator, &setting(20_000, "64lsb"), None, |_| {}).rows.remove(0);
        let ([least, _], [_, most]) =
            (row.counts.detection_interval().unwrap(), row.false_alarm_interval().unwrap());
        assert!(least > 0.98 && most < 0.001, "{folding:?}: {least}, {most}");
    }
}

#[test]
fn in_double_precision_one_check_catches_every_error_over_a_billionth() {
    for folding in [None, Some(Folding::new(1)), Some(Folding::in_place(1))] {
        let simulator = folding
            .into_iter()
            .fold(in_f64("fft:256,check=1"), |own, folding| own.fold(folding).unwrap());
        let report = run(&simulator, &setting(20_000, "1e-9"), None, |_| {});
        let (row, huge) = (&report.rows[0], report.errors.last().unwrap());
        assert!(row.counts.of(Outcome::Detected) > 4000 && huge.trials > 100, "{folding:?}");
        assert!(
            row.counts.of(Outcome::Silent) == 0 && row.false_alarm_rate() < 0.001,
            "{folding:?}"
        );
    }
}

#[test]
fn a_flip_of_a_float_is_one_of_its_ieee_bits() {
    let inputs = [1.0, 0.5].map(Complex64::from);
    let first = |simulator: Simulator<Complex64>, fault: &str| {
        let faults = simulator.faults_of(&[fault.parse().unwrap()]).unwrap();
        simulator.inject(&faults).unwrap().run(&inputs).unwrap().outputs[0].re
    };
    assert_eq!(first(in_f64("fft:2"), "s1.add0.q:re63=flip@2"), -1.5);
    assert_eq!(first(in_f64("fft:2"), "s1.add0:re51=flip"), 1.0);
    assert!(first(in_f64("fft:2"), "s1_add0_q:re62=flip@2").is_nan());
    assert_eq!(
        first(Simulator::new(&build("fft:2").unwrap(), &F32).unwrap(), "s1.add0.q:re23=flip@2"),
        0.75
    );
}

#[test]
fn the_parallel_clock_has_an_upset_on_its_tick() {
    let simulator = in_fixed("fft:8,split,check=1", "q1.15");
    let inputs = simulator.quantise(&scaled(&noise(80, 8), 0.5)).unwrap();
    run(&simulator, &setting(100, "0"), Some(inputs.clone()), |trial| {
        let chip = simulator.inject(&simulator.faults_of(&trial.causes()).unwrap()).unwrap();
        let (mut clock, mut vectors, mut outputs) =
            (chip.clock().unwrap(), inputs.chunks(8), Vec::new());
        while vectors.len() > 0 || clock.is_busy() {
            outputs.extend(clock.tick(vectors.next()).unwrap().into_iter().flatten());
        }
        assert_eq!(outputs, chip.run(&inputs).unwrap().outputs);
    });
}

#[test]
fn the_noise_of_a_checksum_scales_with_very_large_and_very_small_inputs() {
    let (simulator, setting) = (in_f64("fft:8,check=1"), setting(1, "0"));
    let noise_at = |scale: f64| {
        let experiment = Experiment::new(&simulator, &setting, Some(scaled(&noise(80, 1), scale)));
        let report = experiment.unwrap().run(&mut |_| Ok::<(), UpsetError>(())).unwrap();
        report.checksum_noise.unwrap() / scale
    };
    for scale in [2f64.powi(600), 2f64.powi(-600)] {
        assert!((noise_at(scale) / noise_at(1.0) - 1.0).abs() < 1e-12);
    }
}
