//! `verify` with several circuits, and with a tolerance.

use serde_json::json;

use super::shell::Shell;

#[test]
fn each_circuit_gets_the_answer_that_it_gets_alone() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:4,dif -o right.net; fftc netlist fft:4,sign=- -o wrong.net");
    shell.write("broken.net", &shell.read("right.net").replace("butterfly", "butterfly\u{1b}"));
    let names = ["broken.net", "right.net", "wrong.net", "missing.net", "fft:8", "fft:4,mod=17"];
    let command = format!("fftc verify {} --against fft:4", names.join(" "));
    let (rows, status) = shell.json(&format!("{command} --json"));
    let rows = rows.as_array().unwrap();
    let equal = Vec::from_iter(rows.iter().map(|row| &row["equal"]));
    assert_eq!((json!(equal), status), (json!([null, true, false, null, false, true]), 2));

    let text = String::from_utf8(shell.run(&command).stdout).unwrap();
    assert!(text.ends_with("\n6 circuits: 2 equal, 2 different, 2 not checked\n"), "{text}");
    assert!(!text.contains('\u{1b}'));
    for (name, row) in names.iter().zip(rows) {
        let alone = format!("fftc verify {name} --against fft:4");
        if row["equal"].is_null() {
            assert!(row["circuit"] == *name && row["error"].as_str().unwrap().contains(name));
            assert!(text.contains(&format!("not checked: {name}: ")), "{text}");
        } else {
            let (mut expected, _) = shell.json(&format!("{alone} --json"));
            (expected["circuit"], expected["error"]) = (json!(name), json!(null));
            assert_eq!(*row, expected);
            assert!(text.contains(&String::from_utf8(shell.run(&alone).stdout).unwrap()));
        }
    }
}

#[test]
fn the_status_is_the_highest_of_any_circuit() {
    let shell = Shell::new();
    for (circuits, status) in [("dft:4 fft:4", 0), ("ifft:4 fft:4", 1), ("no.net ifft:4", 2)] {
        // Standard input can be read only once.
        let command = format!("fftc netlist fft:4 | fftc verify {circuits} --against - --json");
        assert_eq!(shell.json(&command).1, status, "{circuits}");
    }
    assert!(shell.refusal("fftc verify fft:4 dft:4 --against no.net").contains("no.net"));
    shell.refusal("fftc verify fft:4 dft:4 --against fft:4 --arith mod:7");
}

#[test]
fn a_tolerance_bounds_the_absolute_error() {
    let shell = Shell::new();
    let exact = shell.stdout("fftc netlist fft:2");
    // Each output is off by 0.001·a1, and the inputs have magnitudes near 1.
    shell.write("near.net", &exact.replace("w2^0", "1.001"));
    for (option, is_equal) in [
        ("", false),
        ("--tolerance 0", false),
        ("--tolerance 3e-4", false),
        ("--tolerance 1.5e-3", true),
    ] {
        let (one, _) = shell.json(&format!("fftc verify near.net --against fft:2 {option} --json"));
        let (two, _) =
            shell.json(&format!("fftc verify near.net dft:2 --against fft:2 {option} --json"));
        let equal = json!([one["equal"], two[0]["equal"], two[1]["equal"]]);
        assert_eq!(equal, json!([is_equal, is_equal, true]), "{option}");
    }
    let fixed = "fftc verify fft:16,dif --against fft:16 --arith q1.15";
    assert_eq!(shell.run(fixed).status.code(), Some(1));
    assert!(shell.stdout(&format!("{fixed} --tolerance 1e-3")).ends_with("to within 0.001\n"));
}

#[test]
fn a_meaningless_tolerance_is_refused() {
    let shell = Shell::new();
    for circuits in ["fft:4", "fft:4 dft:4"] {
        for (options, cause) in [
            ("-1e-3", "at least 0"),
            ("nan", "finite"),
            ("inf", "finite"),
            ("0 --arith mod:17", "modulo 17"),
        ] {
            let command = format!("fftc verify {circuits} --against fft:4 --tolerance {options}");
            assert!(shell.refusal(&command).contains(cause), "{command}");
        }
    }
}
