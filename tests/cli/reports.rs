//! What people read.

use super::shell::Shell;
use crate::common::snapshot;

#[test]
fn simulations_and_traces() {
    snapshot!(
        "cli_sim",
        Shell::new().transcript(
            "fftc sim fft:8 --input 0,2,3,-1,4,5,7,9
         fftc sim 4 --input 0,18,-15,3 --fault s1.add1 --trace
         fftc sim fft:2 --input 1,2,3,4j --trace
         fftc sim fft:4 --input tone:1 --format csv
         fftc sim fft:4 --input 5,4,3,19 --arith mod:17,generator=5
         fftc sim fft:4 --input 0.5,0.5,0.5,0.5 --arith q1.15,scale=none
         fftc sim ifft:2 --input 1,2,3 --pad --arith f32"
        )
    );
}

#[test]
fn a_tick_that_is_never_reached_gets_a_note() {
    let notes = |tick| {
        let line = format!("fftc sim fft:8 --input random:3 --fault s2.add5@{tick}");
        String::from_utf8(Shell::new().run(&line).stderr).unwrap()
    };
    assert_eq!(notes(4), "");
    assert!(notes(5).contains("never reached: that takes 4 vectors, not 3"));
}

#[test]
fn the_command_for_the_right_outputs_keeps_every_digit() {
    let shell = Shell::new();
    let device = "tee -a sent.csv | fftc sim fft:16 --arith f32 --input - --format csv";
    let (said, _) = shell.json(&format!("fftc diagnose fft:16 --device '{device}' --json"));
    let right = shell.stdout("head -n 17 sent.csv | fftc sim fft:16 --input - --format csv");
    assert_eq!(shell.stdout(said["command"].as_str().unwrap()), right);
}

#[test]
fn diagnoses() {
    snapshot!(
        "cli_diagnose",
        Shell::new().transcript(
            "fftc diagnose fft:8 --inject s2.add5
         fftc diagnose fft:64 --inject s1.add9 --inject s6.add2
         fftc diagnose fft:8 --inject s3.mul5:twiddle=3
         fftc diagnose fft:8 --inject s2.add5:offset=0.1 --probes 1
         fftc diagnose fft:8 --inject s2.add5:re3=1 --arith q1.15
         fftc diagnose fft:16 --inject s2.add5 --noise 0.5
         fftc diagnose fft:4 --input 0,18,-15,3 --observed 6,15+15i,-36,15-15i
         fftc diagnose fft:4 --input impulse --observed ones
         fftc diagnose dft:4 --input ones --observed 2,0,0,0
         fftc diagnose fft:8 --input ramp --observed random
         fftc diagnose fft:8 --device 'fftc sim fft:8,sign=-,out=bitrev --input -'"
        )
    );
}

#[test]
fn work_and_depth() {
    snapshot!(
        "cli_analysis",
        Shell::new().transcript(
            "fftc stats fft:8 fft:64 dft:64 horner:64
         fftc schedule fft:8 --processors 3
         fftc schedule fft:16 --processors 1,2,4,16 --tasks units --layout block,transpose
         fftc verify fft:8,dif --against dft:8
         fftc verify fft:8,sign=- --against fft:8
         fftc verify fft:4 --against fft:8
         fftc convolve 9,-10,7,6 -5,4,0,-2
         fftc convolve 123456789,987654321 -999999999,3 --arith mod:auto
         fftc convolve 1,2,3 4,5,6 --cyclic --arith mod:7"
        )
    );
}

#[test]
fn campaigns() {
    snapshot!(
        "cli_campaign",
        Shell::new().transcript(
            "fftc campaign fft:8 --faults 1,2
         fftc campaign fft:16 --snr 10,30 --probes 1,4 --trials 50
         fftc campaign fft:8 --input impulse"
        )
    );
}

#[test]
fn every_help_has_an_example_and_the_short_one_fits_on_a_screen() {
    let shell = Shell::new();
    let help = shell.stdout("fftc --help");
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert_eq!(commands.len(), 15);
    for command in commands {
        let help = shell.stdout(&format!("fftc {command} --help"));
        assert!(
            help.split_once("\nExample")
                .is_some_and(|(_, example)| example.contains(&format!("fftc {command} "))),
            "{command}"
        );
        let short = shell.stdout(&format!("COLUMNS=80 fftc {command} -h"));
        let rows: usize = short.lines().map(|line| line.chars().count().div_ceil(80).max(1)).sum();
        assert!(rows <= 24, "{short}");
        let options = |help: &str| help.lines().filter(|line| line.contains("  -")).count();
        let refers_to_the_rest = short.contains(&format!("`fftc {command} --help`"));
        assert_eq!(refers_to_the_rest, options(&short) < options(&help), "{short}");
    }
    assert!(shell.stdout("fftc diagnose --help").contains("--observed-column"));
    for name in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(shell.stdout(&format!("fftc completions {name}")).contains("max-faults"), "{name}");
    }
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let is_coloured = |setting: &str| {
        Shell::new().refusal(&format!("{setting} fftc sim fft:0 --input ramp")).contains('\u{1b}')
    };
    assert_eq!(
        ["", "NO_COLOR= CLICOLOR_FORCE=1", "NO_COLOR=1 CLICOLOR_FORCE=1"].map(is_coloured),
        [false, true, false]
    );
}
