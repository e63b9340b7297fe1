//! Cores with checks pass their testbenches and the linter, and a broken unit raises `alarm`.

use super::bench::Bench;

/// With a threshold near the noise, some of a testbench's vectors raise the alarm.
const CORES: [&str; 7] = [
    "fft:8,check=1 --arith q1.15,scale=half --threshold 1.5lsb",
    "fft:12,check=2 --arith q1.9,guard=2 --threshold 0",
    "fft:4,check=1,weights=1/0/1/1 --arith q1.7,scale=none,overflow=wrap",
    "fft:16,check=1 --arith q1.15,scale=half --lanes 1 --axis --tlast --threshold 3lsb",
    "ifft:8,dif,check=2 --arith q1.9,guard=1,round=trunc --lanes 8 --axis --threshold 1.5lsb",
    "fft:16,dif,check=1 --arith q1.11,scale=half --butterflies 2 --axis --tlast",
    "wht:2,check=1 --arith q1.7 --butterflies 1",
];

/// The modules that `fftc verilog` writes for some arguments.
fn modules(arguments: &str) -> &'static [&'static str] {
    if arguments.contains("--axis") { &["dut", "dut_axis"] } else { &["dut"] }
}

fn run_testbench(bench: &Bench, module: &str) -> (bool, String) {
    let files = [format!("{module}_tb.v"), format!("{module}.v")];
    bench.run_silently("iverilog", &["-g2005", "-Wall", "-o", "compiled", &files[0], &files[1]]);
    bench.attempt("vvp", &["compiled"])
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn every_kind_of_core_passes_its_testbench_and_the_linter() {
    for arguments in CORES {
        let bench = Bench::exported(arguments);
        for module in modules(arguments) {
            let (passed, text) = run_testbench(&bench, module);
            assert!(passed && text.starts_with("PASS: "), "{arguments}: {text}");
            bench.run_silently("verilator", &["--lint-only", "-Wall", &format!("{module}.v")]);
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_testbench_fails_if_the_alarm_is_stuck_or_its_result_is_missing() {
    for arguments in [CORES[0], CORES[3], CORES[5]] {
        let bench = Bench::exported(arguments);
        for module in modules(arguments) {
            let (file, text) = (format!("{module}_tb.v"), bench.read(&format!("{module}_tb.v")));
            for force in ["alarm = 0", "alarm = 1", "alarm_valid = 0"] {
                bench.write(
                    &file,
                    &text.replace("endmodule", &format!("initial force dut.{force};\nendmodule")),
                );
                let (passed, printed) = run_testbench(&bench, module);
                assert!(!passed && printed.contains("FAIL"), "{arguments} with {force}: {printed}");
            }
        }
    }
}
