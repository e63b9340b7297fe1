//! Captures on the command line: the twins of the reading options, and finding the vectors.

use super::shell::Shell;

fn stderr(shell: &Shell, line: &str) -> String {
    String::from_utf8(shell.run(line).stderr).unwrap()
}

/// Probes in `in.csv`, and in `out.csv` the rows that a device gave for them, with no header.
fn probed(circuit: &str, count: usize, device: &str) -> Shell {
    let shell = Shell::new();
    shell.stdout(&format!(
        "fftc probe {circuit} --count {count} -o in.csv; \
         fftc sim {device} --input in.csv --format csv | tail -n +2 > out.csv"
    ));
    shell
}

#[test]
fn the_vectors_are_found_in_a_longer_capture() {
    for (circuit, device, last_line) in [
        ("fft:8", "fft:8 --fault s1.add2", "located: s1.add2"),
        ("fft:64", "fft:64 --fault s3.mul:conj", "located: s3.mul:conj"),
        ("fft:64", "ifft:64,out=bitrev", "healthy"),
        ("fft:16 --arith q1.15", "fft:16 --arith q1.15,scale=half", "healthy"),
        ("fft:16 --arith mod:3329", "fft:16 --arith mod:3329 --fault s1.add2", "located: s1.add2"),
    ] {
        let shell = probed(circuit, 2, device);
        let len = shell.read("out.csv").lines().count() / 2;
        let junk = |rows: usize| format!("tail -n {rows} in.csv");
        for (middle, said) in
            [(0, "start at sample 5,".into()), (3, format!("start at samples 5, {}", len + 8))]
        {
            shell.stdout(&format!(
                "({}; head -n {len} out.csv; {}; tail -n {len} out.csv; {}) > capture.csv",
                junk(5),
                junk(middle),
                junk(2)
            ));
            let line = format!(
                "fftc diagnose {circuit} --input in.csv --observed capture.csv --any-convention"
            );
            assert!(stderr(&shell, &line).contains(&said), "{device}: {}", stderr(&shell, &line));
            assert_eq!(shell.stdout(&line).lines().last(), Some(last_line), "{device}");
        }
    }
}

#[test]
fn a_capture_of_something_else_is_refused() {
    let shell = probed("fft:16", 1, "fft:16");
    shell.stdout("fftc sim fft:40 --input random --seed 9 -o other.csv");
    let line = "fftc diagnose fft:16 --input in.csv --observed other.csv";
    assert!(shell.refusal(line).contains("--observed-skip N"));
    assert_eq!(
        shell.json(&format!("{line} --observed-skip 3 --max-faults 1 --json")).0["verdict"],
        "unexplained"
    );
}

#[test]
fn a_good_run_does_not_hide_a_bad_one_before_it() {
    let shell = probed("fft:8", 2, "fft:8 --fault s3.add3");
    shell.stdout("fftc sim fft:8 --input in.csv --format csv | tail -n +2 >> out.csv");
    let line = "fftc diagnose fft:8 --input in.csv --observed out.csv";
    assert_eq!(shell.stdout(line).lines().last(), Some("located: s3.add3"));
    assert_eq!(shell.stdout(&format!("{line} --observed-skip 16")).lines().last(), Some("healthy"));
    assert_eq!(
        shell.json(&format!("{line} --observed-skip 3 --max-faults 1 --json")).0["verdict"],
        "unexplained"
    );
}

#[test]
fn a_bug_that_resembles_a_shift_does_not_move_the_start() {
    let shell = Shell::new();
    for seed in 0..12 {
        shell.stdout(&format!(
            "fftc probe fft:32 --count 8 --seed {seed} --arith q1.15 -o in.csv; (yes 0,0 | head -n 9; \
             fftc sim fft:32 --arith q1.15,scale=half,round=trunc --fault s3.mul:conj --input in.csv \
             --format csv | tail -n +2; yes 0,0 | head -n 30) > out.csv"
        ));
        let line =
            "fftc diagnose fft:32 --arith q1.15,scale=half --input in.csv --observed out.csv";
        assert!(stderr(&shell, line).contains("start at sample 9,"), "{seed}");
    }
}

#[test]
fn messages_name_the_options_that_mend_one_side_alone() {
    let shell = Shell::new();
    shell.write("in.hex", "00002000\n00001000\n");
    shell.write("out.txt", "12288,0\n4096,0\n");
    let line = "fftc diagnose fft:2 --arith q1.15 --input in.hex --packed im,re --observed";
    shell.write("out.hex", "3000 0000\n1000 0000\n");
    assert!(shell.refusal(&format!("{line} out.hex")).contains("--observed-packed none"));
    let unpacked = |file| format!("{line} {file} --observed-packed none --max-faults 0");
    assert!(shell.transcript(&unpacked("out.hex")).contains("every output is right"));
    assert!(stderr(&shell, &unpacked("out.txt")).contains("--observed-word q2.15"));
}

#[test]
fn a_flag_in_the_name_of_a_column_does_not_become_its_twin() {
    let shell = Shell::new();
    shell.write("out.csv", "--skip,a --skip,`skip`\n5,6,7\n");
    let error = shell.refusal("fftc diagnose fft:2 --input ramp --observed out.csv");
    let said = "'--skip', 'a --skip', '`skip`'; pick one with --observed-column NAME,";
    assert!(error.contains(said), "{error}");
}

#[test]
fn a_twin_is_for_the_observed_outputs_alone() {
    let shell = probed("fft:8", 1, "fft:8,sign=- --fault s2.add5");
    shell.stdout(
        "cut -d, -f1 in.csv > in.re; cut -d, -f2 in.csv > in.im; \
         cut -d, -f1 out.csv > out.re; cut -d, -f2 out.csv > out.im",
    );
    let line =
        "fftc diagnose fft:8 --input in.re --imag in.im --observed out.re --observed-imag out.im";
    let hint = shell.json(&format!("{line} --json")).0["command"].as_str().unwrap().to_owned();
    assert_eq!(shell.json(&format!("{hint} --json")).0["faults"][0]["unit"], "s2.add5");
}

#[test]
fn a_device_may_answer_in_hex() {
    let shell = Shell::new();
    for (arith, probes) in [("q1.15", ""), ("q1.15", "--input impulse --once"), ("mod:17", "")] {
        let device =
            format!("fftc sim fft:8 --arith {arith} --input - --format hex --fault s3.add0");
        let line =
            format!("fftc diagnose fft:8 --arith {arith} {probes} --device '{device}' --json");
        assert_eq!(shell.json(&line).0["faults"][0]["unit"], "s3.add0", "{arith} {probes}");
    }
}

#[test]
fn notes_come_before_the_error_that_they_may_explain() {
    let message = Shell::new().refusal("printf 'Run 7\\n1\\n2\\n3\\n' | fftc sim fft:4 --input -");
    assert!(message.starts_with("note: standard input: skipped line 1"), "{message}");
}

#[test]
#[ignore = "needs iverilog"]
fn a_waveform_of_our_own_core_is_diagnosed() {
    let shell = Shell::new();
    shell.write(
        "bench.v",
        r#"module bench;
          reg clk = 0, rst = 1, in_valid = 0;
          reg [127:0] in_re, in_im;
          wire out_valid;
          wire [159:0] out_re, out_im;
          fft8 dut (clk, rst, in_valid, in_re, in_im, out_valid, out_re, out_im);
          always #5 clk = !clk;
          initial begin
            $dumpfile("a.vcd");
            $dumpvars;
            if ($test$plusargs("broken")) force dut.s2_add5_re = 0;
            if ($test$plusargs("broken")) force dut.s2_add5_im = 0;
            repeat (8) @(negedge clk) begin
              {rst, in_valid} = {1'b0, !in_valid};
              {in_re, in_im} = {$random, $random, $random, $random, $random, $random, $random, $random};
            end
            #100 $finish;
          end
        endmodule
        "#,
    );
    shell.stdout("fftc verilog fft:8 --arith q1.15 -o . && iverilog -o tb fft8.v bench.v");
    let line = "fftc diagnose fft:8 --arith q1.15 --input a.vcd --column in_re,in_im --valid in_valid \
        --observed a.vcd --observed-column out_re,out_im --observed-valid out_valid";
    for (flag, verdict) in [("", "healthy"), ("+broken", "located: s2.add5")] {
        assert_eq!(shell.stdout(&format!("vvp tb {flag}; {line}")).lines().last(), Some(verdict));
    }
}
