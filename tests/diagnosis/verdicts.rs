//! Faults and devices that are easily mistaken for something else.

use std::f64::consts::PI;

use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Rig, Setting};
use fft_circuit::diagnose::{
    Advice, Diagnosable, DiagnoseError, Diagnosis, Hint, Impairment, Verdict,
};
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::{campaign, said, summed_up};
use crate::common::signals::{in_f64, in_fixed, in_modular, scaled};

fn interrogate<V: Diagnosable>(
    diagnoser: &Diagnoser<V>,
    device: impl Fn(&[V]) -> Vec<V>,
) -> Diagnosis {
    let device = |inputs: &[V]| Ok::<_, DiagnoseError>(device(inputs));
    diagnoser.interrogate(&mut diagnoser.probes(None).unwrap(), device).unwrap()
}

fn respond<V: Diagnosable>(simulator: &Simulator<V>, cause: &str, inputs: &[V]) -> Vec<V> {
    let faults = simulator.faults_of(&[cause.parse().unwrap()]).unwrap();
    Rig::new(simulator, &faults).unwrap().respond(inputs).unwrap()
}

fn injected<V: Diagnosable>(simulator: &Simulator<V>, cause: &str, seed: u64) -> Diagnosis {
    interrogate(&Diagnoser::new(simulator).seed(seed), |inputs| respond(simulator, cause, inputs))
}

/// A radix-2 loop with the sign −, on inputs that it reads in this order.
fn own_fft(
    x: &[Complex64],
    order: &[usize],
    store: impl Fn(f64) -> f64,
    halve: impl Fn(f64) -> f64,
) -> Vec<Complex64> {
    let mut y: Vec<Complex64> = order.iter().map(|&k| x[k]).collect();
    for half in (0..x.len().ilog2()).map(|stage| 1 << stage) {
        for top in (0..x.len()).filter(|top| top & half == 0) {
            let w = Complex64::cis(-PI * (top % half) as f64 / half as f64);
            let (u, t) = (y[top], y[top + half] * Complex64::new(store(w.re), store(w.im)));
            [y[top], y[top + half]] =
                [u + t, u - t].map(|z| Complex64::new(halve(z.re), halve(z.im)));
        }
    }
    y
}

fn bit_reversal(n: usize) -> Vec<usize> {
    (0..n).map(|k| k.reverse_bits() >> (usize::BITS - n.ilog2())).collect()
}

fn locates_every_model<V: Diagnosable>(simulator: &Simulator<V>, trials: u64) {
    for model in ["gain=2", "offset", "stuck", "arbitrary", "mul:gain=3"] {
        let summary = campaign(simulator, |setting| {
            (setting.model, setting.trials) = (model.parse().unwrap(), Some(trials));
        });
        assert_eq!(summary.success(), Some(1.0), "{simulator:?}, {model}: {summary:?}");
    }
}

#[test]
fn one_fault_is_located_where_paths_meet_and_along_long_chains() {
    let found = injected(&in_f64("fft:131"), "s12.add505:offset=0.25", 0);
    assert_eq!(said(&found), "located s12.add505:offset=0.25");
    for spec in ["fft:67", "czt:64,z=0.8+0.6i", "dft:80"] {
        locates_every_model(&in_f64(spec), 4);
    }
    locates_every_model(&in_modular("horner:80", "mod:7681"), 4);
}

#[test]
#[ignore = "needs time: a long campaign"]
fn one_fault_is_located_in_large_circuits_of_every_family() {
    let specs = [
        "fft:257",
        "fft:509",
        "czt:256,z=0.8+0.6i",
        "dht:256",
        "conv:64x64",
        "dft:128",
        "fft:512,split",
        "fft:360",
    ];
    for spec in specs {
        locates_every_model(&in_f64(spec), 6);
    }
    let chain = in_f64("horner:300");
    assert_eq!(said(&injected(&chain, "s290.add7:gain=2", 0)), "located s290.add7:gain=2");
}

#[test]
fn a_port_is_reported_beside_the_multiplier_that_reads_it() {
    let simulator = in_f64("fft:16");
    let dead_part = injected(&simulator, "a14:im=0", 0);
    assert_eq!(said(&dead_part), "located a14:im=0");
    assert_eq!(dead_part.equivalent, [["s1.mul7:im=0".parse().unwrap()]]);
    for cause in ["a14", "a14:gain=2"] {
        let json = injected(&simulator, cause, 0).to_json(&simulator, "fft:16", &[]);
        assert_eq!(json["stand_ins"].to_string(), r#"[["a14"]]"#, "{cause}");
    }
    assert_eq!(summed_up(&injected(&simulator, "a2:im=0", 0)), "located a2:im=0");
}

#[test]
fn one_wrong_table_entry_is_not_blamed_on_three_adders() {
    let simulator = in_fixed("fft:64,r22,sign=-,out=bitrev", "q1.15,scale=half");
    for seed in 0..12 {
        let found = summed_up(&injected(&simulator, "s3.rom6:linear=0.8627-0.5555i", seed));
        assert!(found.contains("rom6:linear=0.862"), "seed {seed}: {found}");
    }
}

#[test]
fn an_order_with_no_name_is_a_bug_under_any_convention() {
    let mut scrambled = bit_reversal(16);
    scrambled[1..12].rotate_left(3);
    // Radix-4 butterflies on bit-reversed inputs do the same as this order.
    let middle_legs_exchanged = [0, 4, 8, 12, 2, 6, 10, 14, 1, 5, 9, 13, 3, 7, 11, 15]
        .map(|k| (k & 12) | [0, 2, 1, 3][k & 3]);
    for (spec, order) in
        [("fft:16,sign=-", &scrambled[..]), ("fft:16,sign=-,radix=4", &middle_legs_exchanged)]
    {
        let simulator = in_f64(spec);
        let device = |inputs: &[Complex64]| {
            inputs.chunks(16).flat_map(|x| own_fft(x, order, |w| w, |y| y)).collect()
        };
        let found = interrogate(&Diagnoser::new(&simulator).any_convention(true), device);
        assert_eq!(
            (found.verdict, &found.next_step),
            (Verdict::Unexplained, &Some(Advice::CompareWithRightOutputs))
        );
        let [Hint::MatchesConvention(convention)] = &found.typed_hints[..] else {
            panic!("{found:?}")
        };
        let reads: Vec<usize> =
            bit_reversal(16).iter().map(|&k| convention.input_order.as_ref().unwrap()[k]).collect();
        assert!(convention.has_unnamed_order() && reads == order, "{convention}");
    }
}

#[test]
fn radix_4_is_tried_in_the_place_of_r22() {
    let (device, asked) = (in_f64("fft:64,radix=4"), in_f64("fft:64,r22"));
    let diagnoser = Diagnoser::new(&asked).any_convention(true);
    let found = interrogate(&diagnoser, |inputs| respond(&device, "s2.rom:conj", inputs));
    assert_eq!(summed_up(&found), "fft:64,radix=4: located s2.rom:conj");
}

#[test]
fn a_core_with_short_twiddles_is_healthy_unless_one_is_wrong() {
    let simulator = in_fixed("fft:64,sign=-", "q1.15,scale=half");
    let diagnose = |store: &dyn Fn(f64) -> f64| {
        let halve = |y: f64| (y * 16384.0).floor() / 32768.0;
        let inputs = Diagnoser::new(&simulator).probes(Some(8)).unwrap();
        let outputs: Vec<Complex64> =
            inputs.chunks(64).flat_map(|x| own_fft(x, &bit_reversal(64), store, halve)).collect();
        Diagnoser::new(&simulator).diagnose(&inputs, &outputs).unwrap()
    };
    let saturated = |w: f64| (w * 128.0).round().min(127.0) / 128.0;
    for found in [diagnose(&saturated), diagnose(&|w| (w * 127.0).round() / 128.0)] {
        assert_eq!(found.verdict, Verdict::Healthy);
        assert!(matches!(
            found.typed_hints[..],
            [Hint::Impairment(Impairment::ShortTwiddles { bits: 8, .. })]
        ));
        assert!((5.0..7.0).contains(&found.good_bits.unwrap()), "{found:?}");
    }
    let one_wrong = |w: f64| if (w - 0.98079).abs() < 1e-4 { 0.875 } else { saturated(w) };
    assert_ne!(diagnose(&one_wrong).verdict, Verdict::Healthy);

    // Each part is near its right value, but no one rule rounds 0.707 to all of them.
    let double = in_f64("fft:8");
    let causes = ["rom1:linear=0.65625+0.65625i", "rom3:linear=-0.75+0.6875i"]
        .map(|cause| cause.parse().unwrap());
    let device = double.inject(&double.faults_of(&causes).unwrap()).unwrap();
    let found = interrogate(&Diagnoser::new(&double), |inputs| device.run(inputs).unwrap().outputs);
    assert_eq!(found.verdict, Verdict::Located);
}

#[test]
fn a_scale_may_be_near_either_end_of_the_range_of_a_double() {
    let simulator = in_f64("fft:16");
    for scale in [1e160, 1e300, 1e-170, 1e-290] {
        let device = |inputs: &[Complex64]| scaled(&simulator.run(inputs).unwrap().outputs, scale);
        let found = interrogate(&Diagnoser::new(&simulator), device);
        assert_eq!(summed_up(&found), format!("fft:16 scaled by {scale:e}: healthy"));
    }
}

#[test]
fn a_low_bit_that_is_mostly_rounded_away_is_located() {
    let simulator = in_fixed("fft:16", "q1.15,scale=half");
    let inputs = Diagnoser::new(&simulator).bit_probes().unwrap();
    let outputs = respond(&simulator, "s1.add11:re0=0", &inputs);
    let found = Diagnoser::new(&simulator).diagnose(&inputs, &outputs).unwrap();
    assert_eq!(said(&found), "located s1.add11:re0=0");
    let printed: Vec<Complex64> = outputs
        .iter()
        .map(|y| Complex64::new((y.re * 1e7).round(), (y.im * 1e7).round()) / 1e7)
        .collect();
    assert_eq!(
        Diagnoser::new(&simulator).diagnose(&inputs, &printed).unwrap().faults,
        found.faults
    );

    let mut setting = Setting::default();
    setting.model = "re0=0".parse().unwrap();
    let grade = |is_bit_exact| {
        let campaign = Campaign::new(&simulator).inputs(inputs.clone()).bit_exact(is_bit_exact);
        campaign.run(&setting, |_| Ok::<(), CampaignError>(())).unwrap()
    };
    let (lenient, exact) = (grade(false), grade(true));
    assert_eq!(lenient.undetected().len() as u64, lenient.undetected_within_rounding());
    assert_eq!(
        (exact.coverage(), exact.count(Outcome::Wrong), lenient.count(Outcome::Wrong)),
        (Some(1.0), 0, 0)
    );
}

#[test]
fn a_bit_exact_device_is_never_healthy_if_one_value_differs() {
    let simulator = in_fixed("fft:16", "q1.15,scale=half");
    let (lenient, exact) = (Diagnoser::new(&simulator), Diagnoser::new(&simulator).bit_exact(true));
    let inputs = lenient.probes(Some(8)).unwrap();
    let mut outputs = simulator.run(&inputs).unwrap().outputs;
    assert_eq!(exact.diagnose(&inputs, &outputs).unwrap().verdict, Verdict::Healthy);
    outputs[21].re += 1.0 / 32768.0;
    assert_eq!(lenient.diagnose(&inputs, &outputs).unwrap().verdict, Verdict::Healthy);
    assert_ne!(exact.diagnose(&inputs, &outputs).unwrap().verdict, Verdict::Healthy);

    let truncated =
        in_fixed("fft:16", "q1.15,scale=half,round=trunc").run(&inputs).unwrap().outputs;
    let found = exact.diagnose(&inputs, &truncated).unwrap();
    assert!(
        !matches!(found.verdict, Verdict::Healthy | Verdict::Located)
            && matches!(found.typed_hints[..], [Hint::NotBitExact { .. }]),
        "{found:?}"
    );

    let double = in_f64("fft:16");
    let refusal = Diagnoser::new(&double).bit_exact(true).diagnose(&inputs, &outputs);
    assert!(matches!(refusal, Err(DiagnoseError::BitExact)));
}
