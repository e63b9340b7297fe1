//! Bad input gets exit status 2, and a message that names the cause.

use super::shell::Shell;
use crate::common::snapshot;

fn refusals(shell: &Shell, lines: &str) -> String {
    lines
        .lines()
        .map(str::trim)
        .map(|line| format!("$ {line}\n{}\n", shell.refusal(line).lines().next().unwrap()))
        .collect()
}

#[test]
fn specs_and_limits() {
    snapshot!(
        "errors_specs",
        refusals(
            &Shell::new(),
            "fftc stats ftt:8
         fftc stats fft8
         fftc stats fft:0
         fftc stats fft:eight
         fftc stats fft:8,diff
         fftc stats fft:8,sign=minus
         fftc stats fft:8,out=bitrv
         fftc stats fft:8,dif,dit
         fftc stats fft:12,in=bitrev
         fftc stats fft:8,radix=3
         fftc stats fft:12,factors=4x4
         fftc stats wht:12
         fftc stats conv:4
         fftc stats czt:8
         fftc stats czt:64,z=0.5
         fftc stats missing.net
         fftc stats fft:1099511627776
         fftc stats dft:1000000
         fftc stats fft:99999999999999999999
         fftc schedule fft:4096 --processors 2 --plot chart.svg
         fftc probe fft:8 --count 99999999999"
        )
    );
}

#[test]
fn arithmetics_and_faults() {
    snapshot!(
        "errors_arithmetic",
        refusals(
            &Shell::new(),
            "fftc sim fft:8 --input ramp --arith f46
         fftc sim fft:8 --input ramp --arith mod:19
         fftc sim fft:8 --input ramp --arith mod:17,root=3
         fftc sim fft:8 --input ramp --arith mod:18446744073709551616
         fftc sim dht:4 --input ramp --arith mod:8
         fftc sim fft:2 --input 1.5,2 --arith mod:17
         fftc sim fft:2 --input 1,0 --arith q1.15
         fftc sim fft:2 --input ramp --arith q1.15,scale=halve
         fftc sim fft:2 --input ramp --arith q32.32
         fftc sim fft:1024 --input ramp --arith q1.47
         fftc sim fft:2 --input 1e308,1e308
         fftc sim fft:2 --input 1,nan
         fftc sim fft:4 --input 1,2,3
         fftc sim fft:8 --input ramp --fault s2.ad5
         fftc sim fft:8 --input ramp --fault s4.add0
         fftc sim fft:8 --input ramp --fault s2.mul5
         fftc sim fft:8 --input ramp --fault s2.add5:ofset=1
         fftc sim fft:8 --input ramp --fault s2.add5:twiddle=1
         fftc sim fft:8 --input ramp --fault s2.add5:re3=1
         fftc sim fft:8 --input ramp --fault s2.add5:re3=1 --arith mod:17
         fftc sim fft:8 --input ramp --fault s2.add5:re18=1 --arith q1.15
         fftc sim fft:8 --input ramp --fault s2.add5@1
         fftc diagnose fft:2 --input 1,2,0,0 --observed 3,-1
         fftc diagnose fft:2 --inject random:3
         fftc diagnose fft:8 --inject s2.add5 --noise -1
         fftc campaign fft:1024 --faults 2
         fftc campaign fft:8 --model bit
         fftc campaign fft:8 --snr 10 --arith mod:17
         fftc convolve 123456789,987654321,5 123456789,987654321,5"
        )
    );
}

#[test]
fn broken_netlists_get_a_caret() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:4 -o good.net && fftc netlist fft:2 -o good.json");
    let edits = [
        ("net", "s/butterfly a0 a2/butterfly a0 s2.add0/"),
        ("net", "s/butterfly a0 a2/butterfly a0 s1.add2/"),
        ("net", "s/butterfly a0 a2/butterfly a0/"),
        ("net", "s/butterfly a0 a2/butterfly a0 a2 a3/"),
        ("net", "s/^s1.add2 s1.add3/s1.add1 s1.add3/"),
        ("net", "/^y1/d"),
        ("net", "s/output s2.add3/output s2.add4/"),
        ("net", "s/output s2.add3/output s2.mul3/"),
        ("net", "s/butterfly a1/buterfly a1/"),
        ("net", "s/twiddle=w4^1/twidle=w4^1/"),
        ("net", "s/w4^1/w0^1/"),
        ("net", "s/netlist 1/netlist 3/"),
        ("net", "1d"),
        ("json", r#"s/"a0","a1"/"a0","a7"/"#),
        ("json", r#"s/"version": 1/"version": 3/"#),
        ("json", r#"s/"twiddle"/"twidle"/"#),
    ];
    let broken = |(kind, edit): (&str, &str)| {
        format!(
            "$ sed '{edit}'\n{}\n",
            shell.refusal(&format!("sed '{edit}' good.{kind} > my.{kind} && fftc stats my.{kind}"))
        )
    };
    snapshot!("errors_netlists", edits.map(broken).concat());
}

#[test]
fn the_first_try_at_ml_kem_is_told_of_leaves() {
    let shell = Shell::new();
    for spec in
        ["fft:256,negacyclic,out=bitrev", "ifft:256,negacyclic,in=bitrev", "cconv:256,negacyclic"]
    {
        let rest = "--arith mod:3329,root=17 --input ramp";
        let message = shell.refusal(&format!("fftc sim {spec} {rest}"));
        assert!(message.contains(&format!("{spec},leaf=2")), "{message}");
        shell.stdout(&format!("fftc sim {spec},leaf=2 {rest}"));
    }
}
