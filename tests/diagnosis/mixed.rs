//! Several faults of any kind at once, and verdicts that once were confidently wrong.

use std::sync::atomic::{AtomicUsize, Ordering};

use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Rig, Setting, random_faults};
use fft_circuit::diagnose::{Diagnosable, DiagnoseError, Verdict};
use fft_circuit::fault::Class;
use fft_circuit::{Complex64, Diagnoser, Fault, Simulator, arith::F64, netlist};
use proptest::prelude::*;

use super::{campaign, said};
use crate::common::seeded;
use crate::common::signals::{in_f64, in_fixed, in_modular, noise, reals};

fn faults(text: &str) -> Vec<Fault> {
    text.split(' ').map(|fault| fault.parse().unwrap()).collect()
}

fn success<V: Diagnosable>(
    simulator: &Simulator<V>,
    faults: usize,
    probes: usize,
    trials: u64,
) -> f64 {
    let mut setting = Setting::default();
    (setting.model, setting.faults) = ("mixed".parse().unwrap(), faults);
    (setting.probes, setting.trials) = (Some(probes), Some(trials));
    let campaign = Campaign::new(simulator).max_faults(faults);
    let summary = campaign.run(&setting, |_| Ok::<(), CampaignError>(())).unwrap();
    assert_eq!(summary.count(Outcome::Wrong), 0);
    assert!(probes == 1 || 10 * summary.named() >= 9 * trials, "{summary:?}");
    summary.success().unwrap()
}

#[test]
#[ignore = "needs time: a long campaign"]
fn many_faults_of_mixed_kinds_are_located_and_named() {
    assert!(success(&in_f64("fft:1024"), 8, 1, 40) >= 0.95);
    assert!(success(&in_f64("fft:1024"), 32, 4, 10) >= 0.9);
    for modulus in ["mod:3329", "mod:8380417"] {
        assert!(success(&in_modular("fft:256", modulus), 8, 12, 20) >= 0.95, "{modulus}");
    }
}

#[test]
#[ignore = "needs time: a long campaign"]
fn a_hundred_and_twenty_eight_dead_adders() {
    let simulator = in_f64("fft:1024");
    let diagnoser = Diagnoser::new(&simulator).max_faults(128);
    let dead = random_faults(&simulator, &Class::default(), 128, 1).unwrap();
    let (probes, fresh) = (diagnoser.probes(Some(8)).unwrap(), noise(1024, 0));
    let outputs =
        |faults: &[Fault], inputs| simulator.inject(faults).unwrap().run(inputs).unwrap().outputs;
    let diagnosis = diagnoser.diagnose(&probes, &outputs(&dead, &probes)).unwrap();
    assert_eq!(outputs(&diagnosis.faults, &fresh), outputs(&dead, &fresh));
}

/// Offsets are the same on every probe, so more probes do not help to tell them apart.
#[test]
fn offsets_among_other_faults_in_a_large_transform_modulo_m() {
    let text = "s1.add1996 s3.add1308:gain=5 s6.add2035:offset=9 s10.add1261:offset=1 s11.add3513:offset=1";
    let simulator = in_modular("fft:4096", "mod:998244353");
    let diagnoser = Diagnoser::new(&simulator);
    let probes = diagnoser.probes(Some(2)).unwrap();
    let observed = simulator.inject(&faults(text)).unwrap().run(&probes).unwrap().outputs;
    assert_eq!(said(&diagnoser.diagnose(&probes, &observed).unwrap()), format!("located {text}"));
}

#[test]
fn either_factor_of_a_dead_product_may_be_the_broken_one() {
    let simulator = in_f64("cconv:8");
    let diagnoser = Diagnoser::new(&simulator);
    let probes = diagnoser.probes(Some(4)).unwrap();
    let chip = simulator.inject(&faults("s3.add15 s6.add1:offset=1")).unwrap();
    let diagnosis = diagnoser.diagnose(&probes, &chip.run(&probes).unwrap().outputs).unwrap();
    assert_eq!(said(&diagnosis), "located s3.add7 s6.add1:offset=1");
    let stand_ins: Vec<String> = diagnosis.stand_ins[0].iter().map(|u| u.to_string()).collect();
    assert_eq!(stand_ins, ["s3.add15", "s3.mul7", "s3.mul15", "s4.mul7", "s5.mul7"]);
}

#[test]
fn two_faults_that_an_impulse_adds_up_to_one_blame_nobody() {
    let simulator = in_f64("fft:32");
    let impulse = reals(&(0..32).map(|k| f64::from(k == 0)).collect::<Vec<f64>>());
    let chip = simulator.inject(&faults("s2.add27:stuck=0.37 s3.add31")).unwrap();
    let diagnosis =
        Diagnoser::new(&simulator).diagnose(&impulse, &chip.run(&impulse).unwrap().outputs);
    assert_eq!(diagnosis.unwrap().verdict, Verdict::Inconclusive);
}

/// Two equal offsets are also the sum of errors on other wires.
#[test]
fn a_pair_is_not_passed_over_for_other_wires_that_fit_one_probe() {
    let on_one_probe = |spec, text| {
        let simulator = in_modular(spec, "mod:8380417");
        let diagnoser = Diagnoser::new(&simulator);
        let probe = diagnoser.probes(Some(1)).unwrap();
        let observed = simulator.inject(&faults(text)).unwrap().run(&probe).unwrap().outputs;
        diagnoser.diagnose(&probe, &observed).unwrap()
    };
    let three_fit = on_one_probe("wht:16", "s1.add7:offset=1 s4.add13:offset=1");
    let units: Vec<String> = three_fit.faults.iter().map(|f| f.unit().to_string()).collect();
    assert_eq!(units, ["s1.add7", "s4.add13"]);
    let two_fit = on_one_probe("ifft:16,dif", "s2.add11:offset=1 s4.add9:offset=1");
    assert_eq!(two_fit.verdict, Verdict::Inconclusive);
}

/// The verdict on a chip with noise on its outputs, which `trial` seeds.
fn verdict(spec: &str, text: &str, inputs: &[Complex64], sigma: f64, trial: u64) -> Verdict {
    let simulator = in_f64(spec);
    let rig = Rig::new(&simulator, &faults(text)).unwrap().noise(sigma, 0, trial);
    let diagnoser = Diagnoser::new(&simulator).noise(sigma);
    diagnoser.diagnose(inputs, &rig.respond(inputs).unwrap()).unwrap().verdict
}

#[test]
fn three_outputs_are_too_few_to_blame_a_pair_without_clear_models() {
    let spec = "czt:3,z=2";
    for (text, probes, sigma, trial, right) in [
        ("s2.add8:stuck=0.25 s4.add12", 16, 0.7, 11, Verdict::Inconclusive),
        ("s2.add0:gain=-1 s6.add1:gain=-1", 64, 0.7, 66, Verdict::Inconclusive),
        ("s3.add1 s7.add4", 4, 0.0, 0, Verdict::Located),
    ] {
        let probes = Diagnoser::new(&in_f64(spec)).probes(Some(probes)).unwrap();
        assert_eq!(verdict(spec, text, &probes, sigma, trial), right, "{text}");
    }
}

/// On the first four probes, a dead `s1.mul1` fits too, with free values on `s6.add1`.
#[test]
fn on_three_outputs_a_pair_is_probed_until_both_have_a_model() {
    let simulator = in_f64("czt:3,z=2");
    let diagnoser = Diagnoser::new(&simulator).seed(1);
    let chip = simulator.inject(&faults("s2.add1:gain=-1 s7.add5")).unwrap();
    let device = |inputs: &[Complex64]| Ok::<_, DiagnoseError>(chip.run(inputs)?.outputs);
    let diagnosis = diagnoser.interrogate(&mut diagnoser.probes(None).unwrap(), device).unwrap();
    let (found, fresh) = (simulator.inject(&diagnosis.faults).unwrap(), noise(30, 5));
    let mut outputs = found.run(&fresh).unwrap().outputs.into_iter().zip(device(&fresh).unwrap());
    assert!(outputs.all(|(a, b)| (a - b).norm() < 1e-9), "{}", said(&diagnosis));
}

#[test]
fn under_noise_a_constant_input_does_not_prove_a_unit_dead() {
    let (text, ones) = ("s1.add4:stuck=0.25 s2.add6:gain=-1", reals(&[1.0; 12]));
    assert_eq!(verdict("fft:12", text, &ones, 0.35, 21), Verdict::Inconclusive);
}

#[test]
fn a_search_for_several_faults_shows_progress() {
    let (simulator, most) = (in_f64("fft:256"), AtomicUsize::new(0));
    let progress = |units| _ = most.fetch_max(units, Ordering::Relaxed);
    let diagnoser = Diagnoser::new(&simulator).on_progress(&progress);
    let probe = diagnoser.probes(None).unwrap();
    let chip = simulator.inject(&faults("s1.add0:gain=3 s3.add77 s5.add130 s8.add9")).unwrap();
    diagnoser.diagnose(&probe, &chip.run(&probe).unwrap().outputs).unwrap();
    assert!(most.into_inner() >= 3);
}

#[test]
fn two_wires_of_a_butterfly_are_reported_as_that_butterfly() {
    let simulator = in_f64("fft:16");
    let diagnoser = Diagnoser::new(&simulator);
    let probe = diagnoser.probes(None).unwrap();
    let chip = simulator.inject(&faults("s2.add1:gain=0.37 s3.add5:gain=2.9")).unwrap();
    let diagnosis = diagnoser.diagnose(&probe, &chip.run(&probe).unwrap().outputs).unwrap();
    let found = diagnosis.faults.iter().map(Fault::unit).chain(diagnosis.stand_ins.concat());
    let units: std::collections::BTreeSet<String> = found.map(|unit| unit.to_string()).collect();
    assert_eq!(
        units.into_iter().collect::<Vec<_>>().join(" "),
        "s2.add1 s2.add5 s3.add1 s3.add5 s3.mul5"
    );
}

#[test]
fn two_faulty_bits_are_neither_rounding_nor_one_fault() {
    for (spec, text) in [
        ("fft:256", "s1.add10:re7=flip s1.add77:im7=flip"),
        ("fft:32", "s2.add3:re6=0 s3.add24:re4=0"),
    ] {
        let simulator = in_fixed(spec, "q1.15");
        let (diagnoser, chip) =
            (Diagnoser::new(&simulator), simulator.inject(&faults(text)).unwrap());
        let device = |inputs: &[Complex64]| Ok::<_, DiagnoseError>(chip.run(inputs)?.outputs);
        let diagnosis =
            diagnoser.interrogate(&mut diagnoser.probes(None).unwrap(), device).unwrap();
        assert_eq!((said(&diagnosis), diagnosis.is_exact), (format!("located {text}"), true));
    }
}

#[test]
fn a_unit_that_is_wrong_in_another_way_is_a_rival_to_dead_ones() {
    campaign(&in_f64("fft:32"), |s| {
        (s.model, s.snr, s.probes, s.trials) =
            ("gain=0.5".parse().unwrap(), Some(20.0), Some(1), Some(500));
    });
    campaign(&in_modular("dft:8", "mod:17"), |s| {
        (s.model, s.probes) = ("all:stuck=1".parse().unwrap(), Some(1))
    });

    let (simulator, ones) = (in_f64("fft:4"), reals(&[1.0; 4]));
    let observed =
        simulator.inject(&faults("s1.add0:gain=0.5")).unwrap().run(&ones).unwrap().outputs;
    let diagnosis = Diagnoser::new(&simulator).diagnose(&ones, &observed).unwrap();
    assert_eq!(diagnosis.verdict, Verdict::Inconclusive);
    assert_eq!(diagnosis.suspects[0].faults[0].unit().to_string(), "s1.add0");
}

#[test]
#[ignore = "needs time: a long campaign"]
fn a_last_output_that_sums_the_others_hides_no_adder() {
    let mut text = netlist::to_text(&fft_circuit::build("fft:64").unwrap());
    for (stage, row) in
        (7..=12).flat_map(|stage| (0..1 << (12 - stage)).map(move |row| (stage, row)))
    {
        let [a, b] = [2 * row, 2 * row + 1].map(|row| format!("s{}.add{row}", stage - 1));
        text += &format!("s{stage}.add{row} = add {a} {b}\n");
    }
    let circuit = netlist::parse(text + "y64 = output s12.add0\n").unwrap();
    let format: fft_circuit::arith::Fixed = "q1.15".parse().unwrap();
    let summary = campaign(&Simulator::new(&circuit, &format).unwrap(), |s| s.probes = Some(1));
    assert_eq!(summary.success(), Some(1.0), "{summary:?}");
}

#[test]
fn a_netlists_name_changes_nothing() {
    let text = netlist::to_text(&fft_circuit::build("fft:16").unwrap());
    let diagnosed = |name: &str, transform: Option<&str>| {
        let circuit = netlist::parse(text.replace("fft:16", name)).unwrap();
        let simulator = Simulator::new(&circuit, &F64).unwrap();
        let mut diagnoser = Diagnoser::new(&simulator);
        if let Some(spec) = transform {
            diagnoser = diagnoser.conventions_of(spec.parse().unwrap());
        }
        let probe = diagnoser.probes(None).unwrap();
        diagnoser
            .diagnose(&probe, &in_f64("fft:16,sign=-").run(&probe).unwrap().outputs)
            .unwrap()
            .hints
    };
    for name in ["mine", "wht:16", "fft:16,dif", "fft:8"] {
        assert_eq!(diagnosed(name, None), ["the outputs match fft:16,sign=-"], "{name}");
    }
    assert_eq!(diagnosed("mine", Some("fft:16,dif")), ["the outputs match fft:16,sign=-,dif"]);
}

#[test]
fn bit_probes_show_every_stuck_bit() {
    let simulator = in_fixed("fft:8", "q1.7");
    let diagnoser = Diagnoser::new(&simulator);
    let (one, all) = (diagnoser.probes(None).unwrap(), diagnoser.bit_probes().unwrap());
    let hidden = |inputs: &[Complex64]| {
        let adders = simulator.units().filter(|unit| unit.to_string().contains("add"));
        let bits = adders.flat_map(|unit| {
            (0..16).flat_map(move |bit| {
                ["re#=0", "re#=1", "im#=0", "im#=1"]
                    .map(|how| format!("{unit}:{}", how.replace('#', &bit.to_string())))
            })
        });
        let healthy = simulator.run(inputs).unwrap().outputs;
        let chips = bits.filter_map(|fault| simulator.inject(&faults(&fault)).ok());
        chips.filter(|chip| chip.run(inputs).unwrap().outputs == healthy).count()
    };
    let untested = |inputs: &[Complex64]| diagnoser.untested_bits(inputs).unwrap();
    assert!(hidden(&one) >= untested(&one) && untested(&one) > 400);
    assert_eq!((hidden(&all), untested(&all)), (0, 0));
    assert!(diagnoser.untested_bits(&one[..5]).is_err());
    assert!(
        Diagnoser::new(&in_f64("fft:8"))
            .bit_probes()
            .unwrap_err()
            .to_string()
            .contains("fixed point")
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    /// `campaign` fails on any wrong verdict.
    #[test]
    fn located_is_never_wrong_of_one_fault(
        spec in prop::sample::select(vec!["fft:16", "fft:16,dif", "fft:12", "dft:4", "horner:4", "conv:3x3", "dht:8"]),
        arithmetic in 0..4,
        probes in 1..4usize,
    ) {
        let change = |s: &mut Setting| {
            s.model = "mixed+twiddle".parse().unwrap();
            (s.probes, s.trials, s.snr) = (Some(probes), Some(40), (arithmetic == 0).then_some(30.0));
        };
        match arithmetic {
            0 | 1 => campaign(&in_f64(spec), change),
            2 => campaign(&in_fixed(spec, "q1.15,scale=half"), change),
            _ => campaign(&in_modular(spec, "mod:97"), change),
        };
    }
}
