//! `diagnose` measures a device: `FFTC_N`, `--shrink`, the key `measured`, and `--plot`.

use serde_json::{Value, json};

use super::shell::Shell;

/// From 8 points on, two units of stage 3 are broken. A smaller circuit has no such units.
const DEVICE: &str = "test $FFTC_N -lt 8 || faults='--fault s3.add1:gain=2 --fault s3.add2:gain=3'
                      echo $FFTC_N >> sizes
                      fftc sim fft:$FFTC_N --input - --format csv $faults";

fn with_device() -> Shell {
    let shell = Shell::new();
    shell.write("device", DEVICE);
    shell
}

#[test]
fn a_device_shrinks_if_it_is_said_to_or_mentions_the_variable() {
    let shell = with_device();
    for (options, size, passed) in [
        ("'sh device'", 32, json!([])),
        ("'sh device' --shrink", 8, json!([2, 4])),
        ("'sh device $FFTC_N'", 8, json!([2, 4])),
    ] {
        let (said, _) = shell.json(&format!("fftc diagnose fft:32 --json --device {options}"));
        let measured = &said["measured"];
        assert_eq!((&measured["size"], &measured["sizes_passed"]), (&json!(size), &passed));
        let keys = ["repeatable", "stateless", "linear"].map(|key| measured[key].clone());
        assert_eq!(keys, [json!(true), json!(true), json!("complex")]);
        assert_eq!(measured["matrix"].as_array().unwrap().len(), size);
        assert_eq!(measured["diagnosis"]["verdict"] == "located", size == 8);
        assert!(
            measured["findings"][0]["text"].is_string()
                && measured["findings"][0]["kind"].is_string()
        );
    }
}

#[test]
fn probes_and_once_turn_the_extra_runs_off() {
    for options in ["--probes 40", "--input random --once"] {
        let shell = with_device();
        let (said, _) = shell
            .json(&format!("fftc diagnose fft:8 --json --device 'sh device $FFTC_N' {options}"));
        assert_eq!((&said["measured"], shell.read("sizes").as_str()), (&Value::Null, "8\n"));
        assert!(
            shell
                .refusal(&format!("fftc diagnose fft:8 --device cat --shrink {options}"))
                .contains("--shrink")
        );
    }
}

#[test]
fn a_size_at_which_the_device_crashes_is_passed_over() {
    let command = "fftc diagnose fft:32 --device 'test $FFTC_N != 2 && sh device'; true";
    let report = with_device().stdout(command);
    let sizes = "The smallest size that fails is N = 8. The device is right at N = 4. It gave no usable answer at N = 2.";
    assert!(report.contains(sizes), "{report}");
}

#[test]
fn a_wrong_length_gets_a_hint() {
    let shell = Shell::new();
    shell.write("short.csv", &"0.5,1\n".repeat(36));
    for (given, hint) in [
        ("--device 'head -n 10'", "that is the length of rfft:16,sign=-"),
        ("--device 'seq 32'", "on separate rows, which --observed-rows joined reads"),
        ("--input random:4 --observed short.csv", "that is the length of rfft:16,sign=-"),
    ] {
        let message = shell.refusal(&format!("fftc diagnose fft:16,sign=- {given}"));
        assert!(message.contains(hint), "{message}");
    }
}

#[test]
fn the_plot_has_both_matrices() {
    let shell = with_device();
    shell.run("fftc diagnose fft:32 --device 'sh device' --shrink --plot matrix.svg");
    let svg = shell.read("matrix.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let count = |words: &str| {
        document
            .descendants()
            .filter(|node| node.is_text() && node.text().unwrap().trim() == words)
            .count()
    };
    // Row 2 of the right matrix has w8^2 = i twice, and the device's has 3 times that.
    assert_eq!(["Correct matrix", "Measured matrix", "3·i", "y7"].map(count), [1, 1, 2, 3]);
}

#[test]
#[ignore = "needs python3"]
fn every_report_on_a_slip_is_true_of_its_matrix() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mutation/run.py");
    let output = Shell::new().run(&format!("python3 -B '{script}' fftc 1 120"));
    let [said, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && said.contains("120 slips, 0 failures"), "{said}{errors}");
}
