//! `sim --trace` as CSV and as JSON.

use std::collections::HashMap;

use num_complex::Complex64;
use rustfft::FftPlanner;
use serde_json::{Value, json};

use super::shell::Shell;

/// The rows of a CSV table, as the objects that JSON has for them.
fn rows(text: &str) -> Vec<Value> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().unwrap().clone();
    let cell = |(key, text): (&str, &str)| (key.into(), text.parse().unwrap_or(json!(text)));
    let row = |row: csv::StringRecord| Value::Object(header.iter().zip(&row).map(cell).collect());
    reader.records().map(Result::unwrap).map(row).collect()
}

fn complex(row: &Value) -> Complex64 {
    Complex64::new(row["re"].as_f64().unwrap(), row["im"].as_f64().unwrap())
}

/// After stage s, each block of 2^s wires is the transform of a subsequence of the inputs.
#[test]
fn each_stage_holds_the_transforms_that_rustfft_computes() {
    let rows = rows(&Shell::new().stdout("fftc sim fft:8,sign=- -i random:3 --trace --format csv"));
    assert_eq!(rows.len(), 3 * (8 + 3 * 12 + 8));
    for (vector, rows) in rows.chunks(rows.len() / 3).enumerate() {
        let wire = |name: String| rows.iter().find(|row| row["wire"] == name).unwrap();
        for (stage, offsets) in [(1, &[0, 2, 1, 3][..]), (2, &[0, 1]), (3, &[0])] {
            for (block, &offset) in offsets.iter().enumerate() {
                let inputs = (offset..8).step_by(8 >> stage);
                let mut values = Vec::from_iter(inputs.map(|j| complex(wire(format!("a{j}")))));
                FftPlanner::new().plan_fft_forward(1 << stage).process(&mut values);
                for (k, value) in values.iter().enumerate() {
                    let row = wire(format!("s{stage}.add{}", (block << stage) + k));
                    assert!((complex(row) - value).norm() < 1e-14, "{row}");
                    let place = json!([row["vector"], row["tick"], row["stage"]]);
                    assert_eq!(place, json!([vector, vector + stage, stage]));
                }
            }
        }
    }
}

const RUNS: [&str; 8] = [
    "fft:8 -i random:3 --fault s2.add5:gain=-1@3",
    "rfft:8 -i random:2 --arith f32",
    "fft:8 -i random:2 --arith q1.15,scale=half --fault s1.add1",
    "fft:8 -i random:2 --arith q1.7",
    "fft:4 -i random:2 --arith mod:4611686018427387733",
    "fft:8 -i random:3 --lanes 1 --arith mod:17 --fault s2.sum0",
    "fft:16 -i random:3 --lanes 2 --arith q1.15,scale=half",
    "fft:16,r22 -i random:2 --lanes 4 --feedback",
];

#[test]
fn json_has_the_usual_keys_and_the_rows_of_the_csv() {
    let shell = Shell::new();
    for run in RUNS {
        let rows = rows(&shell.stdout(&format!("fftc sim {run} --trace --format csv")));
        let (mut expected, _) = shell.json(&format!("fftc sim {run} --json"));
        let is_output = |row: &&Value| row["wire"].as_str().unwrap().starts_with('y');
        let sample =
            |row: &Value| row.get("value").cloned().unwrap_or(json!([row["re"], row["im"]]));
        let outputs = expected["outputs"].as_array().unwrap().iter();
        let outputs = outputs.flat_map(|vector| vector.as_array().unwrap().clone());
        assert!(rows.iter().filter(is_output).map(sample).eq(outputs), "{run}");
        expected["trace"] = rows.into();
        assert_eq!(shell.json(&format!("fftc sim {run} --trace --json")).0, expected, "{run}");
    }
}

/// The text comes from the clock or the folded machine, and the table from running the graph.
#[test]
fn ticks_and_values_are_those_of_the_clocked_trace() {
    let shell = Shell::new();
    for run in RUNS {
        let rows = rows(&shell.stdout(&format!("fftc sim {run} --trace --format csv")));
        let key = |row: &Value| format!("{} {}", row["wire"].as_str().unwrap(), row["vector"]);
        let table: HashMap<String, &Value> = rows.iter().map(|row| (key(row), row)).collect();
        assert_eq!(table.len(), rows.len(), "{run}");

        let text = shell.stdout(&format!("fftc sim {run} --trace")).replace("<- fault", "");
        let (mut tick, mut vector, mut compared) = (0u64, "", 0);
        for line in text.lines().take_while(|line| !line.starts_with('#')) {
            let words: Vec<&str> = line.split_whitespace().collect();
            let wire = match words[..] {
                ["Tick", number] => {
                    tick = number.parse().unwrap();
                    continue;
                }
                ["Inputs", .., number] => {
                    (tick, vector) = (number.parse::<u64>().unwrap() + 1, number);
                    continue;
                }
                ["Step", step, _, _, _, _, number, ..] => {
                    (tick, vector) = (step.trim_end_matches(':').parse().unwrap(), number);
                    continue;
                }
                [] | ["Outputs", ..] | [.., "value"] => continue,
                [part, ..] if part.contains("word") => continue,
                [_, wire, "of", "vector", number, ..] => format!("{wire} {number}"),
                [wire, ..] => format!("{wire} {vector}"),
            };
            let (row, printed) = (table[&wire], words[words.len() - 1]);
            assert_eq!(row["tick"], tick, "{run}: {line}");
            match row.get("value") {
                Some(residue) => assert_eq!(residue.to_string(), printed, "{run}: {line}"),
                None => {
                    let error = complex(row) - printed.parse::<Complex64>().unwrap();
                    assert!(error.norm() < 1e-4, "{run}: {line}: {row}");
                }
            }
            compared += 1;
        }
        assert!(2 * compared > rows.len(), "{run}");
    }
}

#[test]
fn a_trace_streams_across_batches() {
    let shell = Shell::new();
    let sim = "fftc sim fft:2 -i - --arith mod:17 --trace --format csv";
    let first = shell.stdout(&format!("yes 1 | timeout 600 {sim} | head -n 2"));
    assert_eq!(first, "vector,tick,stage,wire,value\n0,1,0,a0,1\n");
    let last = shell.stdout(&format!(
        "yes 1 | head -n 140000 | {sim} --fault s1.add0:stuck=5@70000 | tail -n 2"
    ));
    assert_eq!(last, "69999,70000,1,y0,5\n69999,70000,1,y1,0\n");
}

#[test]
fn the_format_decides_what_a_file_holds() {
    let shell = Shell::new();
    let sim = |options: &str| shell.stdout(&format!("fftc sim fft:4 -i ramp {options}"));
    assert_eq!(sim("--trace --format csv -o wires.csv"), "");
    assert_eq!(shell.read("wires.csv"), sim("--trace --format csv"));
    assert!(sim("--trace -o wires.json").starts_with("Inputs"));
    assert_eq!(shell.read("wires.json"), sim("--trace --json"));
    assert_eq!(sim("--trace --json -o both.json"), shell.read("both.json"));
    assert!(sim("--trace -o outputs.csv").starts_with("Inputs"));
    assert_eq!(shell.read("outputs.csv"), sim("--format csv"));
    for (options, cause) in [
        ("-i ramp --format npy", "cannot hold a trace"),
        ("-i ramp --format hex --arith mod:17", "cannot hold a trace"),
        ("-i 1e308,1e308,0,0 --format csv", "not finite"),
    ] {
        let message = shell.refusal(&format!("fftc sim fft:4 --trace {options}"));
        assert!(message.contains(cause), "{options}: {message}");
    }
}

#[test]
fn a_wire_that_overflows_is_null_in_json() {
    let sim = "fftc sim fft:4 -i 1e308,0,1e308,0 --fault s2.add0 --fault s2.add2 --trace --json";
    let (run, _) = Shell::new().json(sim);
    let row = run["trace"].as_array().unwrap().iter().find(|row| row["wire"] == "s1.add0");
    assert_eq!(row.unwrap()["re"], Value::Null);
}
