//! One unit that is wrong in any way is located, and its model named when the data show it.

use fft_circuit::campaign::{Campaign, CampaignError, Setting};
use fft_circuit::diagnose::{Diagnosable, DiagnoseError, Verdict};
use fft_circuit::fault::Model;
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::said;
use crate::common::signals::{in_f64, in_fixed, in_modular, reals, textbook_fft};

/// Every fault of the model is found as it was injected, or listed as equivalent to what is.
fn is_named<V: Diagnosable>(simulator: &Simulator<V>, model: &str) {
    let mut setting = Setting::default();
    setting.model = model.parse().unwrap();
    let summary = Campaign::new(simulator).run(&setting, |trial| {
        let found = &trial.diagnosis;
        let is_listed =
            found.faults == trial.injected || found.equivalent.contains(&trial.injected);
        assert!(is_listed || trial.detected.is_none(), "{simulator:?}: {trial:?}");
        Ok::<(), CampaignError>(())
    });
    assert!(summary.unwrap().trials() >= 12);
}

#[test]
fn in_floating_point() {
    for spec in ["fft:16", "fft:8,dif", "fft:9", "cconv:4"] {
        for model in [
            "all:stuck=1+2i",
            "all:offset=0.1",
            "all:offset=1e-6i",
            "all:gain=-1",
            "all:gain=0.999",
            "twiddle",
            "all:zero@9",
        ] {
            is_named(&in_f64(spec), model);
        }
    }
}

#[test]
fn in_fixed_point() {
    for format in ["q1.15", "q1.15,scale=half"] {
        for model in [
            "stuck=0.25",
            "offset=0.1",
            "gain=0.5",
            "mul:twiddle",
            "zero@5",
            "re3=1",
            "im9=0",
            "re14=flip",
            "re7=flip@4",
        ] {
            let simulator = in_fixed("fft:8", format);
            // No word holds 0.1, so it is named as that or as the nearest that one does.
            if model == "offset=0.1" {
                assert_eq!(
                    super::campaign(&simulator, |s| s.model = model.parse().unwrap()).success(),
                    Some(1.0)
                );
            } else {
                is_named(&simulator, model);
            }
        }
    }
}

#[test]
fn modulo_m() {
    for model in [
        "all:stuck=5",
        "all:offset=3",
        "all:gain=7",
        "twiddle",
        "bit3=1",
        "bit0=flip",
        "all:zero@6",
    ] {
        is_named(&in_modular("fft:8", "mod:8380417"), model);
    }
    for model in ["all:stuck=5", "all:offset=3", "twiddle", "bit0=1", "bit2=flip"] {
        assert_eq!(
            super::campaign(&in_modular("fft:8", "mod:17"), |s| s.model = model.parse().unwrap())
                .success(),
            Some(1.0),
            "{model}"
        );
    }
}

fn device(
    wrong: fn(Complex64) -> Complex64,
) -> impl Fn(&[Complex64]) -> Result<Vec<Complex64>, DiagnoseError> {
    move |inputs| {
        Ok(inputs
            .chunks(16)
            .flat_map(|a| {
                textbook_fft(a, |s, row, sum| if (s, row) == (3, 2) { wrong(sum) } else { sum })
            })
            .collect())
    }
}

#[test]
fn a_unit_with_no_model_is_located_all_the_same() {
    let simulator = in_f64("fft:16");
    let (diagnoser, device) = (Diagnoser::new(&simulator), device(|sum| sum.conj()));
    let mut inputs = diagnoser.probes(None).unwrap();
    let diagnosis = diagnoser.interrogate(&mut inputs, &device).unwrap();
    assert!(said(&diagnosis).starts_with("located s3.add2:arbitrary="), "{diagnosis:?}");
    let replayed = simulator.inject(&diagnosis.faults).unwrap().run(&inputs).unwrap().outputs;
    assert!(crate::common::signals::relative_error(&replayed, &device(&inputs).unwrap()) < 1e-14);
}

#[test]
fn one_probe_does_not_name_a_model_with_a_parameter() {
    let simulator = in_f64("fft:16");
    let (diagnoser, device) = (Diagnoser::new(&simulator), device(|sum| sum + 0.5));
    let diagnose = |count| {
        let inputs = diagnoser.probes(Some(count)).unwrap();
        diagnoser.diagnose(&inputs, &device(&inputs).unwrap()).unwrap()
    };
    assert!(matches!(diagnose(1).faults[0].model(), Model::Arbitrary(_)));
    assert_eq!(said(&diagnose(2)), "located s3.add2:offset=0.5");
}

#[test]
fn doubt_is_settled_by_further_probes() {
    let simulator = in_f64("fft:16");
    let (diagnoser, device) = (Diagnoser::new(&simulator), device(|_| Complex64::ZERO));
    let mut inputs = reals(&[1.0; 16]);
    assert_eq!(
        diagnoser.diagnose(&inputs, &device(&inputs).unwrap()).unwrap().verdict,
        Verdict::Inconclusive
    );
    let diagnosis = diagnoser.interrogate(&mut inputs, &device).unwrap();
    assert_eq!(
        (said(&diagnosis), diagnosis.probes, inputs.len()),
        ("located s3.add2".into(), 2, 32)
    );
}

/// Along a chain every unit's error looks the same, and saturation spoils the fit of an offset.
#[test]
fn a_rough_fit_blames_no_wrong_unit() {
    for spec in ["horner:4", "dft:4", "fft:6"] {
        let summary = super::campaign(&in_fixed(spec, "q1.15,scale=half"), |s| {
            s.model = "offset=0.1".parse().unwrap()
        });
        assert!(summary.success() > Some(0.8), "{spec}: {summary:?}");
    }
}
