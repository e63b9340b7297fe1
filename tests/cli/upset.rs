//! `fftc upset`, and what other commands say of checks.

use serde_json::{Value, json};

use super::shell::Shell;
use crate::common::snapshot;

const CORE: &str = "fft:16,check=1 --arith q1.11,scale=half --lanes 2";

fn last_vector(report: &Value) -> Vec<[f64; 2]> {
    serde_json::from_value(report["outputs"].as_array().unwrap().last().unwrap().clone()).unwrap()
}

#[test]
fn the_report() {
    let command = "fftc upset fft:8,check=1 --arith q1.7,scale=half --butterflies 1 --trials 2000 --tolerance 4lsb,0.1 --healthy-vectors 500";
    snapshot!(
        "upset_report",
        Shell::new().transcript(&format!(
            "{command}\nfftc upset fft:2 --arith mod:17 --trials 50 --input 3,5"
        ))
    );
}

#[test]
fn there_is_a_row_for_each_tolerance_and_threshold_and_its_counts_add_up() {
    let (report, status) = Shell::new().json(&format!(
        "fftc upset {CORE} --trials 500 --tolerance 0,8lsb --threshold 0,0.01,0.9 --json"
    ));
    let rows = report["rows"].as_array().unwrap();
    let criteria =
        Vec::from_iter(rows.iter().map(|row| json!([row["tolerance"], row["threshold"]])));
    let wanted = [0.0, 8.0 / 2048.0]
        .map(|tolerance| [0.0, 0.01, 0.9].map(|threshold| json!([tolerance, threshold])));
    assert_eq!((criteria, status), (wanted.concat(), 0));
    let total = |counts: &Value| {
        ["masked", "tolerable", "needless", "detected", "silent"]
            .iter()
            .map(|key| counts[key].as_u64().unwrap())
            .sum::<u64>()
    };
    for row in rows {
        assert_eq!((total(row), &row["trials"]), (500, &json!(500)));
        for groups in ["by_stage", "by_part", "by_bit"] {
            assert_eq!(row[groups].as_array().unwrap().iter().map(total).sum::<u64>(), 500);
        }
    }
    assert!(
        rows[0]["false_alarm_rate"].as_f64().unwrap() > 0.8 && rows[2]["false_alarm_rate"] == 0.0
    );
    assert!(rows[0]["tolerable"] == 0 && rows[4]["tolerable"].as_u64().unwrap() > 50);
}

#[test]
fn each_replay_command_gives_its_rows_error_and_checksum() {
    let shell = Shell::new();
    shell.stdout(&format!("fftc upset {CORE} --trials 25 --seed 4 -o trials.csv"));
    let (text, mut harmful) = (shell.read("trials.csv"), 0);
    assert!(text.starts_with(
        "trial,tick,upsets,stage,part,bit,vector,outputs_changed,error,checksum,outcome,replay\n"
    ));
    for line in text.lines().skip(1) {
        let fields = Vec::from_iter(line.splitn(12, ','));
        let replay = fields[11].trim_matches('"');
        let healthy = replay.split(" --fault").next().unwrap();
        let [right, found] = [healthy, replay]
            .map(|command| last_vector(&shell.json(&format!("{command} --json")).0));
        let errors = Vec::from_iter(
            (0..16).map(|k| (found[k][0] - right[k][0]).hypot(found[k][1] - right[k][1])),
        );
        let changed = errors.iter().filter(|&&error| error > 0.0).count();
        let sizes = [errors.into_iter().fold(0.0, f64::max), found[16][0].hypot(found[16][1])];
        assert_eq!(fields[7], changed.to_string(), "{line}");
        assert!(
            (0..2).all(|k| (fields[8 + k].parse::<f64>().unwrap() - sizes[k]).abs() < 1e-12),
            "{line}"
        );
        harmful += usize::from(changed > 0);
    }
    assert!(harmful > 5);
}

#[test]
fn the_chart_has_detection_only_if_there_is_a_check() {
    let shell = Shell::new();
    for (core, has_check) in [
        (CORE, true),
        ("fft:8", false),
        ("fft:8 --arith mod:17 --lanes 1", false),
        ("fft:8,check=1 --shard 9/9", true),
    ] {
        shell.stdout(&format!("fftc upset {core} --trials 8 --plot chart.svg"));
        let chart = shell.read("chart.svg");
        assert_eq!(chart.contains("Detection against false alarms"), has_check, "{core}");
        assert!(chart.contains("Harm by stage") && !chart.contains("NaN"), "{core}");
    }
}

#[test]
fn the_default_threshold_is_that_of_the_core() {
    let shell = Shell::new();
    let core = shell.json(&format!("fftc verilog {CORE} --json")).0;
    let report = shell.json(&format!("fftc upset {CORE} --trials 1 --seed 9 --json")).0;
    assert_eq!(core["threshold"], report["rows"][0]["threshold"]);
    assert_eq!(json!([core["outputs"], core["checks"], core["alarm_latency"]]), json!([16, 1, 10]));
}

#[test]
fn errors_and_notes() {
    let lines = "fftc upset fft:8 --threshold 1
        fftc upset fft:8 --healthy-vectors 5
        fftc upset fft:8,check=1 --arith q1.15,scale=half --threshold 47
        fftc upset fft:8,check=1 --arith q1.15,scale=half --tolerance 64
        fftc upset fft:64,check=1 --arith q1.3,scale=half
        fftc upset fft:8 --tolerance 4lsb
        fftc upset fft:8 --tolerance -1
        fftc upset fft:8 --arith mod:17 --tolerance 1
        fftc upset fft:8,check=1 --arith mod:17
        fftc upset fft:1
        fftc upset fft:2 --arith q1.1 --flips 99
        fftc upset fft:8 --trials 0
        fftc upset fft:8 --arith q1.15,scale=block
        fftc upset fft:2 --input 1e308,1e308
        fftc upset fft:8 -o trials.json
        fftc verilog fft:8 --threshold 1
        fftc verilog fft:8,check=1 --threshold 100
        fftc verilog fft:8,check=1 --butterflies 1 --bidirectional
        fftc verilog fft:8,check=1 --name alarm
        fftc stats fft:4,check=1,weights=1/1/1/1
        fftc stats fft:2,check=1,weights=1e-6/3e-6
        fftc sim fft:2 --input 1,2 --fault s1.add0.q:re3=flip@1
        fftc diagnose fft:2 --inject s1.add0.q:re3=flip@1
        fftc sim fft:2 --input 1e308,1e308 --fault s1.add1:re0=flip
        fftc sim fft:8 --input ones --fault s2.ad5:re3=flip@4
        fftc sim fft:8 --input ones --lanes 1 --fault s1.rot0.ac0:bit3=flip
        fftc sim fft:2 --input 1,0.5 --fault s1.add0.q:re62=flip@2 --json
        fftc sim fft:8 --input ones --fault s1.add0.q:re64=flip@2
        fftc sim fft:8 --input ones --fault s1.add0.q:bit3=flip@2
        fftc sim fft:8 --input ones --fault s1.add0.q:re3=flip
        fftc sim fft:8 --input ones --fault s1.add0.q2:re3=flip@2
        fftc sim fft:8 --input ones --lanes 1 --fault s1.delay0.word4:re3=flip@9
        fftc sim fft:8 --input ones --lanes 1 --fault s1.delay0:re3=flip@9
        fftc sim fft:8 --input ones --lanes 1 --fault reorder.word1:re3=flip@9
        fftc draw fft:8 --fault s1.add0.q:re3=flip@2";
    snapshot!("upset_errors", Shell::new().transcript(lines));
}

#[test]
fn an_injected_upset_is_reported_as_it_was_written() {
    let report = Shell::new().json("fftc diagnose fft:8 --inject s2.add5.q:re60=flip@3 --json");
    assert_eq!(report.0["injected"], json!([{ "unit": "s2.add5.q", "model": "re60=flip@3" }]));
}

#[test]
fn the_report_counts_the_overflows_of_a_healthy_core() {
    let options = "fft:4,check=1 --arith q1.7,scale=none --trials 10 --json --input";
    let overflows = |input: &str| {
        Shell::new().json(&format!("fftc upset {options} {input}")).0["overflows"].clone()
    };
    assert_eq!([overflows("0.4,0.4,0.4,0.4"), overflows("0.2,0.2,0.2,0.2")], [1, 0]);
}

#[test]
fn diagnose_finds_the_convention_and_the_fault_of_a_device_with_a_check() {
    for device in ["sign=-", "out=bitrev", "sign=-,in=bitrev"] {
        let shell = Shell::new();
        shell
            .run(&format!("fftc sim fft:16,{device},check=1 -i random:4 --fault s2.add3 -o y.csv"));
        let report = shell.json(
            "fftc diagnose fft:16,check=1 -i random:4 --observed y.csv --any-convention --json",
        );
        assert_eq!(report.0["convention"]["spec"], format!("fft:16,{device},check=1"));
        assert_eq!(report.0["faults"], json!([{ "unit": "s2.add3", "model": "zero" }]));
    }
}

#[test]
fn the_weights_of_a_check_do_not_change_the_roots_that_are_drawn() {
    let drawn = |options: &str| {
        String::from_utf8(Shell::new().run(&format!("fftc draw fft:8,check=3 {options}")).stdout)
            .unwrap()
    };
    assert!(drawn("--style roots").contains("the 8 roots of z^8 = 1"));
    let labels = drawn("--twiddles common --format tikz");
    assert!(
        labels.contains(r"\omega}_{8}^{3}")
            && labels.contains(r"\omega}_{5}^{2}")
            && !labels.contains("_{120}"),
        "{labels}"
    );
}
