//! Icarus Verilog agrees with the simulator, bit for bit and tick for tick.
//!
//! Each testbench covers corners, back-to-back vectors, gaps, a reset in mid-stream and X checks.

use super::bench::Bench;
use super::circuits::{every_family, gains};

#[test]
#[ignore = "needs iverilog"]
fn every_family_passes() {
    let arithmetics = ["q1.15", "q2.10,scale=half,guard=3", "q5.3,scale=none", "mod:auto"];
    for (circuit, arith) in every_family(&arithmetics) {
        Bench::new(&circuit, arith).passes_its_testbench();
    }
}

#[test]
#[ignore = "needs iverilog"]
fn every_mode_passes() {
    let specs = "fft:2 fft:4 fft:8 fft:32 fft:8,dif ifft:8 fft:9,radix=3 conv:3x2";
    for spec in specs.split(' ') {
        for scale in ["grow", "half", "none"] {
            for round in ["even", "up", "trunc"] {
                for (overflow, guard) in [("saturate", 0), ("wrap", 0), ("saturate", 2)] {
                    let options = format!("round={round},overflow={overflow},guard={guard}");
                    Bench::of(spec, &format!("q1.7,scale={scale},{options}"))
                        .passes_its_testbench();
                }
            }
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_narrowest_and_widest_words_pass() {
    let narrow = ["q1.1", "q2.0,scale=half", "q1.1,scale=none,overflow=wrap", "q4.4,twiddle=2"];
    let wide = ["q1.45", "q1.51,scale=half,twiddle=55", "q26.26,scale=none", "q8.8,twiddle=55"];
    for arith in narrow.into_iter().chain(wide) {
        for spec in ["fft:16", "ifft:6,dif", "conv:2x2"] {
            Bench::of(spec, arith).passes_its_testbench();
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn constants_of_any_size_pass() {
    let circuit = gains(&["1e300", "-3e20i", "1e-300", "-3e-9", "1024", "-255", "0.5+3i", "-1i"]);
    for round in ["even", "up", "trunc"] {
        for overflow in ["saturate", "wrap"] {
            let arith = format!("q4.8,scale=none,round={round},overflow={overflow}");
            Bench::new(&circuit, &arith).passes_its_testbench();
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn number_theoretic_transforms_pass() {
    for (spec, modulus) in [
        ("fft:2", 3),
        ("fft:4", 5),
        ("fft:8,dif", 17),
        ("fft:32", 12_289),
        ("cconv:16,negacyclic", 3329),
        ("conv:5x4", 998_244_353),
        ("conv:5x4", 0xffff_ffff_0000_0001u64),
    ] {
        Bench::of(spec, &format!("mod:{modulus}")).passes_its_testbench();
    }
}

#[test]
#[ignore = "needs iverilog"]
fn moduli_around_powers_of_two_pass() {
    for modulus in [2, 3, 4, 255, 256, 257, 1 << 32, 1 << 63, (1 << 63) + 1, u64::MAX] {
        let arith = format!("mod:{modulus}");
        Bench::of("conv:4x4,method=karatsuba", &arith).passes_its_testbench();
        Bench::new(&gains(&["3", "-2", "-1", "9223372036854775807"]), &arith)
            .passes_its_testbench();
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_fails_on_a_corrupted_core() {
    let bench = Bench::of("fft:8", "q1.15");
    let healthy = bench.read("dut.v");
    for (right, wrong, complaint) in [
        ("s2_add5_q_re * 17'sd46341", "s2_add5_q_re * 17'sd46340", "part of y1 is"),
        ("s3_valid <= s2_valid", "s3_valid <= s1_valid", "out_valid is 1, not 0"),
        ("s1_valid && !rst", "s1_valid", "out_valid is 1, not 0"),
        ("s1_add0_q_im <= s1_add0_im;", "", "imaginary part of y0 is xxxxx"),
    ] {
        assert!(healthy.contains(right), "{right}");
        bench.write("dut.v", &healthy.replacen(right, wrong, 1));
        bench.compile("dut_tb.v");
        let (succeeded, text) = bench.attempt("vvp", &["compiled"]);
        assert!(!succeeded && text.contains(complaint) && !text.contains("PASS"), "{text}");
    }
}
