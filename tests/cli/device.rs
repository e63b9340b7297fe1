//! `--device`: real programs, sound and unsound.

use super::shell::Shell;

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
        ("'seq 100000 >&2; echo last words >&2; exit 3'", "100000\n  last words"),
        ("'echo gave up >&2; sleep 600 & exit 3' --timeout 600", "(exit status: 3)\n  gave up"),
        ("'sleep 600 & echo no board >&2' --timeout 0.5", "nothing on standard output\n  no board"),
        ("'seq -s, 9999 >&2; exit 3'", "(exit status: 3)\n  …9,9920,9921,"),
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

#[test]
fn a_child_in_the_background_does_not_hold_up_the_answer() {
    let shell = Shell::new();
    let diagnose = |device: &str| {
        shell.stdout(&format!("fftc diagnose fft:1 --device '{device}' --timeout 300"))
    };
    assert!(diagnose("sleep 600 & echo $! > pids; cat").ends_with("healthy\n"));
    assert_eq!(shell.survivors("pids"), "");
    assert!(diagnose("cat > late; (sleep 0.5; cat late) &").ends_with("healthy\n"));
    let halves = "cat > late; (head -n 1 late; sleep 0.6; tail -n +2 late) &";
    assert!(diagnose(halves).ends_with("healthy\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_that_the_device_did_not_start_is_left_running() {
    let shell = Shell::new();
    let wrapper = "sleep 60 >&- 2>&- & echo $! > pids; exec fftc diagnose fft:1 --device cat";
    shell.stdout(wrapper);
    assert_ne!(shell.survivors("pids"), "");
    shell.stdout("kill $(cat pids)");
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_device_can_ask_for_a_password_on_the_terminal() {
    let shell = Shell::new();
    let device = "stty -echo < /dev/tty; read -r word < /dev/tty; test $word = sesame && cat";
    std::fs::write(shell.path("device"), device).unwrap();
    let diagnose = "fftc diagnose fft:1 --device 'sh device' --timeout 60 --probes 1";
    let screen = shell.stdout(&format!("echo sesame | script -qec \"{diagnose}\" /dev/null"));
    assert!(screen.contains("healthy"), "{screen}");
}

/// In a container the session may have no number, `fftc` may be the first process and have no
/// parent, and `/proc` may list the processes of the host.
#[test]
#[ignore = "needs unshare, from util-linux"]
fn a_device_is_run_and_stopped_in_a_container() {
    let shell = Shell::new();
    let container = "unshare --map-root-user --pid --fork";
    for proc in ["--mount-proc", ""] {
        let report = shell.stdout(&format!("{container} {proc} fftc diagnose fft:1 --device cat"));
        assert!(report.ends_with("healthy\n"), "{report}");
    }
    let script = "fftc diagnose fft:1 --device \"$1\" --timeout 2 2>&1
                  test -s pid && ! kill -0 $(cat pid) && rm pid";
    shell.write("script", script);
    for (proc, device) in
        [("--mount-proc", "sleep 600 & echo $! > pid; wait"), ("", "echo $$ > pid; exec sleep 600")]
    {
        let message = shell.stdout(&format!("{container} {proc} sh script '{device}'"));
        assert!(message.contains("time limit of 2 s"), "{message}");
    }
}
