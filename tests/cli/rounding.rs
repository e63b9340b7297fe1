//! Each value is judged and printed by its own rounding error, however large its neighbours are.

use super::shell::Shell;

/// Its outputs for the input 1 to 8 run from 36 to 2e24.
const CHIRP: &str = "czt:8,z=3,method=direct";

#[test]
fn a_small_output_that_is_wrong_is_seen_beside_large_ones() {
    let shell = Shell::new();
    shell.stdout(&format!(
        "fftc netlist {CHIRP} | sed 's/^y0 = output .*/y0 = output a0/' > my.net"
    ));
    for arithmetic in ["f64", "f32"] {
        let (result, status) = shell
            .json(&format!("fftc verify my.net --against {CHIRP} --arith {arithmetic} --json"));
        assert_eq!((result["output"].as_u64(), status), (Some(0), 1), "{arithmetic}");
    }
}

#[test]
fn rounding_alone_makes_no_difference() {
    let shell = Shell::new();
    shell.stdout("fftc netlist fft:8 | sed 's/w8^1$/0.7071067812+0.7071067812i/' > typed.net");
    assert!(shell.read("typed.net").contains("0.7071067812"));
    shell.stdout("fftc verify typed.net --against fft:8");
    for (one, other) in [
        ("czt:6,z=3", "czt:6,z=3,method=direct"),
        ("czt:8,z=0.6", "czt:8,z=0.6,method=direct"),
        ("fft:401", "horner:401"),
        ("fft:4096", "fft:4096,radix=16,dif"),
        ("conv:40x3", "conv:40x3,method=direct"),
        ("conv:64x64,method=karatsuba", "conv:64x64,method=direct"),
    ] {
        for arithmetic in ["f64", "f32"] {
            shell.stdout(&format!("fftc verify {one} --against {other} --arith {arithmetic}"));
        }
    }
}

#[test]
fn a_small_output_is_printed_beside_large_ones() {
    let shell = Shell::new();
    let on = format!("{CHIRP} --input 1,2,3,4,5,6,7,8");
    assert!(shell.stdout(&format!("fftc sim {on}")).contains("\ny0 = 36\ny1 = 24604\n"));
    let trace = shell.stdout(&format!("fftc sim {on} --trace"));
    assert!(
        trace.lines().any(|line| line.starts_with("  y0 ") && line.ends_with(" 36")),
        "{trace}"
    );
    assert!(shell.stdout(&format!("fftc draw {on}")).contains(">= 36<"));
    assert!(shell.stdout("fftc sim fft:2 --input 1.00000000000001,1").contains("y1 = 9.99201e-15"));
    assert!(shell.stdout("fftc sim fft:2 -i 4000000.5,3999999 --arith f32").contains("y1 = 1.5"));
}

#[test]
fn rounding_error_is_printed_as_zero() {
    for circuit in ["fft:64", "fft:61", "horner:61", "dft:60", "fft:64 --arith f32"] {
        let printed = Shell::new().stdout(&format!("fftc sim {circuit} --input tone:3"));
        let lines = printed.lines().filter(|line| line.starts_with('y') && !line.ends_with("= 0"));
        assert_eq!(lines.count(), 1, "{printed}");
    }
}

#[test]
fn the_error_of_a_wave_that_another_program_computed_is_printed_as_zero() {
    let shell = Shell::new();
    for (n, bin) in [(16, 7), (64, 13), (64, 31), (1024, 50), (1024, 501)] {
        let sample = |k| (std::f64::consts::TAU * f64::from(bin * k) / f64::from(n)).cos();
        shell.write("wave.csv", &(0..n).map(|k| format!("{}\n", sample(k))).collect::<String>());
        for arithmetic in ["f64", "f32"] {
            let printed =
                shell.stdout(&format!("fftc sim fft:{n} -i wave.csv --arith {arithmetic}"));
            let lines = printed.lines().filter(|l| l.starts_with('y') && !l.ends_with("= 0"));
            assert_eq!(lines.count(), 2, "{printed}");
        }
    }
}

#[test]
fn noise_is_not_printed_and_the_remedy_works() {
    let shell = Shell::new();
    for spec in ["interp:100", "eval:32,method=tree", "derivs:30,at=1", "fromroots:200"] {
        let message = shell.refusal(&format!("fftc sim {spec} --input ramp"));
        assert!(message.contains("adding mod=998244353"), "{message}");
        shell.stdout(&format!("fftc sim {spec},mod=998244353 --input ramp"));
    }
    // Outputs that are 0, or far smaller than their neighbours, have lost nothing.
    for spec in ["interp:20", "eval:30", "fromroots:30", "conv:40x40,method=toom"] {
        shell.stdout(&format!("fftc sim {spec} --input ramp"));
    }
}

#[test]
fn no_verdict_rests_on_noise() {
    let (shell, tree) = (Shell::new(), "eval:32,method=tree");
    for line in [
        format!("verify {tree} --against eval:32"),
        format!("verify eval:32 --against {tree}"),
        format!("diagnose {tree} --inject s2.add16"),
        format!("campaign {tree} --trials 2"),
        "sim interp:40,method=tree --input impulse --arith f32".into(),
        "sim interp:60 --input random --arith f32".into(),
    ] {
        let message = shell.refusal(&format!("fftc {line}"));
        assert!(message.contains("loses most of its digits"), "{message}");
    }
    shell.stdout(&format!("fftc netlist {tree} -o tree.net"));
    assert!(shell.stdout("fftc sim tree.net --input ones 2>&1").contains("may be noise"));
}

/// Constants that were worked out with cancellation once made y0 = −883 here.
#[test]
fn lagranges_constants_keep_their_digits() {
    let shell = Shell::new();
    let printed = shell.stdout("fftc sim interp:30,method=lagrange --input ones | grep '^y[01] '");
    assert_eq!(printed, "y0  = 1\ny1  = 0\n");
    shell.stdout("fftc verify interp:22 --against interp:22,method=lagrange");
}
