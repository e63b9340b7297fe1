//! Campaigns try what they say they try, and count it rightly.

use std::collections::BTreeSet;

use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting, Trial};
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::{Complex64, Fault};

use crate::common::signals::{in_f64, in_fixed, in_modular, noise, reals};

fn trials<V: Diagnosable>(campaign: &Campaign<V>, change: impl FnOnce(&mut Setting)) -> Vec<Trial> {
    let (mut setting, mut trials) = (Setting::default(), Vec::new());
    change(&mut setting);
    let summary = campaign.run(&setting, |trial| {
        trials.push(trial.clone());
        Ok::<(), CampaignError>(())
    });
    assert_eq!(
        [summary.unwrap().trials(), campaign.trials(&setting).unwrap()],
        [trials.len() as u64; 2]
    );
    trials
}

fn distinct(trials: &[Trial]) -> usize {
    let names =
        |trial: &Trial| trial.injected.iter().map(Fault::to_string).collect::<BTreeSet<_>>();
    trials
        .iter()
        .map(names)
        .filter(|set| set.len() == trials[0].injected.len())
        .collect::<BTreeSet<_>>()
        .len()
}

#[test]
fn every_set_is_tried_once() {
    let (float, fixed) = (in_f64("fft:4"), in_fixed("fft:2", "q1.3"));
    for (simulator, model, faults, sets) in [
        (&float, "zero", 3, 56),
        (&float, "all:zero", 2, 66),
        (&float, "twiddle", 1, 2 + 2 * 3),
        (&fixed, "bit", 1, 2 * 2 * 5 * 3),
    ] {
        let trials = trials(&Campaign::new(simulator), |s| {
            (s.model, s.faults) = (model.parse().unwrap(), faults)
        });
        assert_eq!((trials.len(), distinct(&trials)), (sets, sets), "{model}");
    }
}

#[test]
fn a_sample_reaches_every_set() {
    assert_eq!(
        distinct(
            &trials(&Campaign::new(&in_f64("fft:4")), |s| (s.faults, s.trials) = (2, Some(400)))
        ),
        28
    );
}

#[test]
fn shards_together_are_the_whole() {
    let simulator = in_f64("fft:16");
    let noisy = |s: &mut Setting| (s.snr, s.trials) = (Some(10.0), Some(41));
    let whole = trials(&Campaign::new(&simulator).seed(5), noisy);
    for shards in [["1/3", "2/3", "3/3"], ["0/3", "1/3", "2/3"]] {
        let mut parts = shards
            .map(|shard| {
                trials(&Campaign::new(&simulator).seed(5).shard(shard.parse().unwrap()), noisy)
            })
            .concat();
        parts.sort_by_key(|trial| trial.number);
        assert_eq!(parts, whole);
    }
    assert_ne!(trials(&Campaign::new(&simulator).seed(6), noisy), whole);
}

#[test]
fn a_users_vectors_are_graded() {
    let simulator = in_f64("fft:4");
    let campaign = Campaign::new(&simulator).inputs(reals(&[1.0, 0.0, 0.0, 0.0]));
    let missed: Vec<_> = trials(&campaign, |_| {})
        .into_iter()
        .filter(|trial| trial.outcome == Outcome::Missed)
        .collect();
    let found: Vec<_> = missed
        .iter()
        .map(|trial| (trial.injected[0].to_string(), trial.rank(), trial.resolution()))
        .collect();
    assert_eq!(found, [("s1.add2".into(), Some(2), Some(3)), ("s1.add3".into(), Some(3), Some(3))]);

    let summary = campaign.run(&Setting::default(), |_| Ok::<(), CampaignError>(())).unwrap();
    assert_eq!((summary.coverage(), summary.success()), (Some(0.75), Some(0.75)));
    // Wilson's interval for 6 in 8.
    assert_eq!(
        summary.success_interval().map(|ends| ends.map(|end| (1000.0 * end).round())),
        Some([409.0, 929.0])
    );
}

#[test]
fn a_sound_unit_is_equivalent_only_if_it_can_do_the_same_on_every_input() {
    let outcome = |campaign: Campaign<Complex64>, model: &str, injected: &str| {
        let all = trials(&campaign, |s| (s.model, s.faults) = (model.parse().unwrap(), 2));
        let names = |t: &Trial| t.injected.iter().map(Fault::to_string).collect::<Vec<_>>();
        let trial = all.iter().find(|trial| names(trial).join(" ") == injected).unwrap();
        let blamed: Vec<_> = trial.diagnosis.faults.iter().map(|f| f.unit().to_string()).collect();
        format!("{} {}", blamed.join(" "), trial.outcome)
    };
    let simulator = in_f64("wht:4");
    let on = |inputs| Campaign::new(&simulator).inputs(inputs);
    let offsets = "s2.add0:offset=0.25 s2.add2:offset=0.25";
    assert_eq!(outcome(on(noise(4, 0)), "offset", offsets), "s1.add0 equivalent");
    // These inputs give the two outputs one value, so that their errors are equal by chance.
    let gains = "s2.add0:gain=-1 s2.add2:gain=-1";
    assert_eq!(outcome(on(reals(&[1.3, 0.4, 0.7, -0.7])), "gain", gains), "s1.add0 wrong");
}

/// For each trial, whether its faults were judged to show on no input.
fn invisible<V: Diagnosable>(campaign: Campaign<V>, model: &str) -> Vec<bool> {
    let trials = trials(&campaign, |s| s.model = model.parse().unwrap());
    let is_invisible = |trial: &Trial| {
        assert!(trial.detected != Some(false) || !trial.outcome.is_success(), "{trial:?}");
        trial.detected.is_none()
    };
    trials.iter().map(is_invisible).collect()
}

#[test]
fn a_transient_is_invisible_only_if_no_input_shows_it_on_its_tick() {
    let simulator = in_fixed("fft:2", "q1.15");
    for model in ["re13=0@1", "bit@1", "bit@7", "bit@40", "arbitrary@3", "arbitrary@90"] {
        assert!(!invisible(Campaign::new(&simulator), model).contains(&true), "{model}");
    }
    for model in ["gain=1@1", "gain=1@40"] {
        assert_eq!(invisible(Campaign::new(&simulator), model), [true; 2], "{model}");
    }
}

#[test]
fn a_rarely_activated_bit_is_not_invisible() {
    // Only the residue 65536 has bit 16 set.
    let modular = in_modular("fft:2", "mod:65537");
    for model in ["bit16=0", "bit16=0@2"] {
        assert_eq!(invisible(Campaign::new(&modular), model), [false; 2], "{model}");
    }
    // A dead adder's output has no bit set, on any input.
    let pairs = trials(&Campaign::new(&modular), |s| {
        (s.model, s.faults) = ("zero+bit16=0".parse().unwrap(), 2)
    });
    let successes = pairs.iter().filter(|trial| trial.outcome.is_success());
    assert_eq!((pairs.len(), successes.count()), (6, 3));
}

#[test]
fn too_many_sets_are_refused_at_once() {
    let mut setting = Setting::default();
    setting.faults = 8;
    assert!(
        Campaign::new(&in_f64("fft:1024"))
            .trials(&setting)
            .unwrap_err()
            .to_string()
            .ends_with("past the limit of 5000000 for trying them all")
    );
}

#[test]
fn no_inputs_are_an_error() {
    let simulator = in_f64("fft:4");
    for inputs in [vec![], reals(&[1.0])] {
        let campaign = Campaign::new(&simulator).inputs(inputs);
        let error = campaign.run(&Setting::default(), |_| Ok::<(), CampaignError>(())).unwrap_err();
        assert!(error.to_string().contains("vector"), "{error}");
    }
}
