//! The keys and exit statuses that scripts rely on.

use fft_circuit::Diagnoser;
use fft_circuit::arith::F64;
use fft_circuit::convolve::{self, Wrap};
use fft_circuit::number::Number;
use fft_circuit::probes::Probes;
use serde_json::json;

use super::shell::Shell;
use crate::common::signals::{in_f64, in_modular, reals};

#[test]
fn sim() {
    let shell = Shell::new();
    let (result, _) = shell.json("fftc sim FFT:2 --input '[1, 2, 0.5, 1j]' --json");
    assert_eq!(result["outputs"], json!([[[3, 0], [-1, 0]], [[0.5, 1], [0.5, -1]]]));
    assert_eq!(
        [&result["cycles"], &result["scale"], &result["overflows"]],
        [&json!(2), &json!(1.0), &json!(0)]
    );
    assert_eq!(
        shell.json("fftc sim fft:2 --input 1,2 --arith mod:18446744069414584321 --json").0["outputs"],
        json!([[3, 18446744069414584320u64]])
    );

    let (halved, _) =
        shell.json("fftc sim fft:64 --input random:50 --arith q1.15,scale=half --json");
    assert_eq!(halved["scale"], json!(1.0 / 64.0));
    assert!((65.0..80.0).contains(&halved["sqnr_db"].as_f64().unwrap()));
    let (clipped, _) =
        shell.json("fftc sim fft:2 --input 0.75,-0.5 --arith q1.15,scale=none --json");
    assert_eq!([&clipped["overflows"], &clipped["first_overflow"]], [&json!(1), &json!("s1.add1")]);
}

#[test]
fn diagnose() {
    let shell = Shell::new();
    let (found, status) = shell.json("fftc diagnose fft:8 --inject s2.add5 --json");
    assert_eq!(
        (&found["verdict"], &found["probes"], &found["hints"], status),
        (&json!("located"), &json!(1), &json!([]), 0)
    );
    assert_eq!(found["faults"], json!([{"unit": "s2.add5", "model": "zero"}]));
    assert_eq!(found["equivalent"], json!([[{"unit": "s3.mul5", "model": "zero"}]]));
    assert_eq!(found["suspects"][0]["faults"], found["faults"]);

    let (timed, _) = shell.json("fftc diagnose fft:8 --inject s2.add5@4 --json");
    assert_eq!(timed["faults"], json!([{"unit": "s2.add5", "model": "zero@4"}]));
    let (random, _) = shell.json("fftc diagnose fft:256 --inject random:4 --seed 3 --json");
    assert_eq!(random["faults"].as_array().unwrap().len(), 4);
    assert!(
        random["injected"]
            .as_array()
            .unwrap()
            .iter()
            .all(|fault| random["faults"].as_array().unwrap().contains(fault))
    );

    for (options, verdict, wanted) in [
        ("--inject random:0", "healthy", 0),
        ("--input impulse --observed ones", "inconclusive", 1),
        ("--input impulse --inject s1.add3 --once", "inconclusive", 1),
        ("--input impulse --inject s1.add3", "located", 0),
        ("--input ramp --inject s1.add0 --inject s1.add1 --max-faults 1", "unexplained", 1),
        ("--input ramp --observed random", "unexplained", 1),
    ] {
        let (result, status) = shell.json(&format!("fftc diagnose fft:8 {options} --json"));
        assert_eq!((&result["verdict"], status), (&json!(verdict), wanted), "{options}");
    }
}

#[test]
fn schedules_for_lists_of_processors_and_layouts() {
    let shell = Shell::new();
    let one = shell.json("fftc schedule -p 4 fft:16 --layout transpose --tasks units --json").0;
    let keys =
        ["tasks", "work", "depth", "layout", "words_sent", "words_by_stage", "transpose_stage"];
    assert_eq!(
        json!(keys.map(|key| &one[key])),
        json!(["units", 96, 8, "transpose", 12, [0, 0, 12, 0], 3])
    );

    shell.stdout("fftc schedule fft:16 -p 4,2 --layout block,transpose --tasks units -o all.json");
    let all = shell.json("cat all.json").0;
    let rows = all
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["processors"], row["layout"], row["words_sent"]]));
    assert_eq!(
        json!(Vec::from_iter(rows)),
        json!([[4, "block", 32], [4, "transpose", 12], [2, "block", 16], [2, "transpose", 8]])
    );
    assert_eq!(all[1], one);

    let plain = shell.json("fftc schedule fft:16 -p 1,3 --json").0;
    assert_eq!(plain[1], shell.json("fftc schedule fft:16 -p 3 --json").0);
    assert_eq!(plain[1].get("words_sent"), None);
}

#[test]
fn stats_schedule_verify_and_convolve() {
    let shell = Shell::new();
    let counts = json!([{"circuit": "fft:8", "butterflies": 12, "stages": 3, "adders": 24, "multipliers": 12,
        "nontrivial_multipliers": 2, "work": 36, "depth": 6, "flops": 56, "parallelism": 6.0}]);
    assert_eq!(shell.json("fftc stats fft:8 --json"), (counts, 0));

    let (schedule, _) = shell.json("fftc schedule fft:4 --processors 2 --json");
    assert_eq!(schedule["steps"], json!([["s1.b0", "s1.b2"], ["s2.b0", "s2.b1"]]));
    assert_eq!([&schedule["lower_bound"], &schedule["upper_bound"]], [&json!(2.0), &json!(4.0)]);

    let (same, status) =
        shell.json("fftc netlist fft:4,dif -o my.net && fftc verify my.net --against fft:4 --json");
    assert_eq!((&same["equal"], &same["counterexample"], status), (&json!(true), &json!(null), 0));
    let (other, status) = shell.json("fftc verify my.net --against fft:4,sign=- --json");
    assert_eq!((&other["equal"], status), (&json!(false), 1));
    let through = |circuit| {
        shell.json(&format!("fftc sim {circuit} --input '{}' --json", other["counterexample"])).0["outputs"].clone()
    };
    assert_ne!(through("my.net"), through("fft:4,sign=-"));

    assert_eq!(
        shell.json("fftc convolve 1,4,3 5,2 --json").0,
        json!({"outputs": [[[5, 0], [22, 0], [23, 0], [6, 0]]]})
    );
}

#[test]
fn what_a_verdict_rests_on() {
    let shell = Shell::new();
    let core = "fftc sim fft:64 --arith q1.15,round=trunc --input -";
    let (healthy, _) =
        shell.json(&format!("fftc diagnose fft:64 --arith q1.15 --device '{core}' --json"));
    assert_eq!((&healthy["verdict"], &healthy["exact"]), (&json!("healthy"), &json!(false)));
    assert!((14.0..17.0).contains(&healthy["good_bits"].as_f64().unwrap()), "{healthy}");

    let (dead, _) = shell.json("fftc diagnose fft:8 --inject s2.add5 --json");
    assert_eq!(
        [&dead["exact"], &dead["good_bits"], &dead["stand_ins"]],
        [&json!(true), &json!(null), &json!([["s3.mul5"]])]
    );
}

#[test]
fn bit_probes_clear_every_stuck_bit() {
    let shell = Shell::new();
    let (probes, _) = shell.json("fftc probe fft:8 --arith q1.7 --bits --json");
    assert_eq!(probes["untested_bits"], 0);
    let said = |options: &str| {
        shell.stdout(&format!(
            "fftc probe fft:8 --arith q1.7 {options} -o in.csv && fftc sim fft:8 --arith q1.7 --input in.csv -o out.csv \
             && fftc diagnose fft:8 --arith q1.7 --input in.csv --observed out.csv"
        ))
    };
    assert!(said("").contains("possible stuck bits would not show"));
    assert!(said("--bits").contains("Any stuck bit of an adder would have changed an output."));
}

#[test]
fn a_campaign_counts_the_models_that_were_named() {
    let (result, _) =
        Shell::new().json("fftc campaign fft:16 --model stuck+offset --probes 1,2 --json");
    let counts =
        |row: usize| ["trials", "exact", "named"].map(|key| result["rows"][row][key].clone());
    assert_eq!([counts(0), counts(1)], [[128, 128, 0], [128, 128, 128]]);
}

#[test]
fn streamed_json_equals_the_librarys() {
    let (float, modular) = (in_f64("fft:4"), in_modular("fft:4", "mod:17"));
    let input = reals(&[1.0, -0.0, 0.1, 1e300, 3.0, 2.0, 1e17, 0.0]);
    let product = convolve::complex(&reals(&[1.0, 2.5]), &reals(&[3.0]), Wrap::Linear, &F64);
    let product: Vec<Number> = product.unwrap().into_iter().map(Number::Complex).collect();
    let probes = Probes::new(&Diagnoser::new(&float), Some(2)).unwrap();
    let bit_probes = Probes::for_bits(&Diagnoser::new(&modular)).unwrap();
    let run = float.run(&input).unwrap();
    for (command, library) in [
        ("sim fft:4 --input '[1,-0.0,0.1,1e300,3,2,1e17,0]'", run.to_json(&float, None)),
        ("probe fft:4 --count 2", probes.to_json(&float)),
        ("probe fft:4 --bits --arith mod:17", bit_probes.to_json(&modular)),
        ("convolve 1,2.5 3", convolve::to_json(&product)),
    ] {
        let (printed, _) = Shell::new().json(&format!("fftc {command} --json"));
        assert_eq!(printed.to_string(), library.to_string(), "{command}");
    }
}
