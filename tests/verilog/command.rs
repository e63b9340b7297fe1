//! `fftc verilog`, and the whole loop: a core breaks in Icarus, and `diagnose` says where.

use serde_json::{Value, json};

use crate::bench::Bench;

const FFTC: &str = env!("CARGO_BIN_EXE_fftc");

fn fftc(bench: &Bench, arguments: &str) -> String {
    bench.run(FFTC, &arguments.split(' ').collect::<Vec<&str>>())
}

#[test]
fn the_command_writes_two_files_and_describes_them() {
    let bench = Bench::of("fft:1", "q1.15");
    let printed = fftc(&bench, "verilog fft:8 -o rtl/fft --name top --json");
    let report: Value = serde_json::from_str(&printed).unwrap();
    let keys = ["module", "latency", "in_width", "out_width", "out_fraction_bits"];
    assert_eq!(json!(keys.map(|key| &report[key])), json!(["top", 3, 16, 20, 15]));
    assert!(bench.read("rtl/fft/top_tb.v").contains("module top_tb;"));
}

#[test]
fn the_command_in_the_header_makes_the_same_core() {
    let bench = Bench::of("fft:1", "q1.15");
    assert!(fftc(&bench, "verilog 4,dif --arith mod:auto -o .").contains("module fft4_dif, "));
    let core = bench.read("fft4_dif.v");
    let command = core.lines().find_map(|line| line.strip_prefix("// Made by    | fftc ")).unwrap();
    let arguments = shlex::split(command).unwrap();
    assert_eq!(bench.run(FFTC, &arguments.iter().map(|s| &**s).collect::<Vec<&str>>()), core);
}

#[test]
fn the_command_refuses_with_a_remedy() {
    let bench = Bench::of("fft:1", "q1.15");
    for (option, remedy) in [
        (["--arith", "f64"], "such as q1.15"),
        (["--name", "../up"], "letters, digits and underscores"),
        (["-o", "fft8.v"], "use -o DIR --name MODULE"),
    ] {
        let (succeeded, text) = bench.attempt(FFTC, &["verilog", "fft:8", option[0], option[1]]);
        assert!(!succeeded && text.contains(remedy), "{text}");
    }
}
