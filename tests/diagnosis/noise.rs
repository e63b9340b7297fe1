//! Noisy outputs.

use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Rig, Setting};
use fft_circuit::diagnose::Verdict;
use fft_circuit::{Complex64, Diagnoser};

use super::campaign;
use crate::common::signals::in_f64;

fn at_10_db(faults: usize) -> [u64; 6] {
    let mut setting = Setting::default();
    (setting.faults, setting.snr, setting.probes, setting.trials) =
        (faults, Some(10.0), Some(8), Some(600));
    let summary =
        Campaign::new(&in_f64("fft:1024")).run(&setting, |_| Ok::<(), CampaignError>(())).unwrap();
    Outcome::ALL.map(|outcome| summary.count(outcome))
}

#[test]
#[ignore = "needs time: a long campaign"]
fn eight_probes_at_10_db_locate_99_percent() {
    let counts @ [exact, ..] = at_10_db(1);
    assert!(exact >= 594, "{counts:?}");
}

#[test]
#[ignore = "needs time: a long campaign"]
fn a_healthy_chip_is_called_faulty_in_under_1_percent() {
    let counts @ [healthy, _, _, unexplained, wrong, _] = at_10_db(0);
    assert!(unexplained + wrong < 6 && healthy > 500, "{counts:?}");
}

#[test]
fn drowned_faults_leave_doubt_rather_than_a_wrong_answer() {
    let summary = campaign(&in_f64("fft:64"), |s| (s.snr, s.probes) = (Some(0.0), Some(1)));
    assert!(
        summary.count(Outcome::Inconclusive) > 350 && summary.count(Outcome::Missed) == 0,
        "{summary:?}"
    );
}

#[test]
fn other_models_and_several_faults_are_found_under_noise() {
    for (model, faults) in [("zero", 3), ("gain", 1), ("offset=3", 1)] {
        let summary = campaign(&in_f64("fft:32"), |s| {
            (s.model, s.faults, s.snr, s.trials) =
                (model.parse().unwrap(), faults, Some(25.0), Some(60))
        });
        assert!(summary.success() > Some(0.95), "{model}: {summary:?}");
    }
}

#[test]
fn noise_that_nobody_mentioned_gets_a_hint_that_settles_it() {
    let simulator = in_f64("fft:256");
    let probes = Diagnoser::new(&simulator).probes(Some(4)).unwrap();
    let observed = Rig::new(&simulator, &[]).unwrap().noise(0.1, 0, 0).respond(&probes).unwrap();
    let errors = observed
        .iter()
        .zip(simulator.run(&probes).unwrap().outputs)
        .map(|(o, y): (&Complex64, _)| (o - y).norm_sqr());
    assert!(((errors.sum::<f64>() / 1024.0).sqrt() - 0.1).abs() < 0.005);

    let diagnosis = Diagnoser::new(&simulator).diagnose(&probes, &observed).unwrap();
    assert_eq!(diagnosis.verdict, Verdict::Unexplained);
    let sigma: f64 = diagnosis.hints[0].rsplit(' ').next().unwrap().parse().unwrap();
    assert_eq!(
        Diagnoser::new(&simulator).noise(sigma).diagnose(&probes, &observed).unwrap().verdict,
        Verdict::Healthy
    );
}
