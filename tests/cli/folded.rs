//! `--lanes`, from each command that takes it.

use serde_json::json;

use super::shell::Shell;

const CORE: &str = "fft:16,r22 --arith q1.15 --lanes 2";

#[test]
fn a_folded_core_gives_the_outputs_of_the_parallel_one() {
    let shell = Shell::new();
    shell.stdout(&format!("fftc sim {CORE} --input random:5 -o folded.hex"));
    shell.stdout("fftc sim fft:16,r22 --arith q1.15 --input random:5 -o parallel.hex");
    assert_eq!(shell.read("folded.hex"), shell.read("parallel.hex"));
}

#[test]
fn a_broken_part_is_named_from_files_alone() {
    let shell = Shell::new();
    shell.stdout(&format!("fftc probe {CORE} -o probe.hex"));
    shell.stdout(&format!("fftc sim {CORE} --input probe.hex --fault s2.diff0:re9=1 -o out.hex"));
    let (found, status) =
        shell.json(&format!("fftc diagnose {CORE} --input probe.hex --observed out.hex --json"));
    assert_eq!(
        (&found["verdict"], &found["parts"], status),
        (&json!("located"), &json!(["s2.diff0"]), 0)
    );
}

#[test]
fn a_low_bit_does_not_pass_for_an_offset_further_on() {
    let line = "fftc diagnose fft:16 --arith q1.9,guard=2 --lanes 1 --inject s1.delay0.word1:re3=1";
    assert!(Shell::new().stdout(line).ends_with("located: s1.delay0.word1:re3=1\n"));
}
