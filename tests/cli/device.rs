//! `--device`: real programs, sound and unsound.

use crate::shell::Shell;

#[test]
fn a_simulator_run_is_diagnosed() {
    let shell = Shell::new();
    for (arithmetic, fault) in
        [("f64", "s2.add5:gain=0.5"), ("q1.15", "s3.add1:im4=0"), ("mod:17", "s1.add6")]
    {
        let on = format!("fft:8 --arith {arithmetic}");
        let report = shell.stdout(&format!(
            "fftc diagnose {on} --device 'fftc sim {on} --input - --format csv --fault {fault}'"
        ));
        assert!(report.ends_with(&format!("located: {fault}\n")), "{report}");
    }
}

/// `cat` answers as it reads, and this is far more than a pipe holds. One point is its own FFT.
#[test]
fn large_probes_and_a_noisy_program_do_not_block() {
    let device = "seq 100000 >&2; cat";
    let report = Shell::new().stdout(&format!(
        "fftc diagnose fft:1 --input random:50000 --once --device '{device}' --timeout 600"
    ));
    assert!(report.ends_with("healthy\n"), "{report}");
}

#[test]
fn a_device_that_misbehaves_gets_a_clear_error() {
    let shell = Shell::new();
    for (options, cause) in [
        ("'sleep 600' --timeout 0.2", "time limit of 0.2 s"),
        ("'exec >&-; sleep 600' --timeout 0.2", "time limit of 0.2 s"),
        ("'echo out of luck >&2; exit 3'", "failed (exit status: 3)\n  out of luck"),
        ("'kill -9 $$'", "failed (signal: 9"),
        ("no-such-program", "not found"),
        ("true", "printed nothing"),
        ("'head -n 4'", "answered with 3 samples, but its input of 8 calls for 8"),
        ("'seq 16'", "answered with 16 samples"),
        ("'seq 7; echo oops'", "'oops' is not a number"),
        ("'yes 1'", "far more than"),
    ] {
        let message = shell.refusal(&format!("fftc diagnose fft:8 --device {options}"));
        assert!(message.contains(cause), "{options}: {message}");
    }
}
