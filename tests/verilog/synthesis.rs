//! Yosys synthesises the cores with no latch and no warning.

use super::bench::Bench;
use super::circuits::{every_family, oddities};

/// With `-q` Yosys prints only warnings and errors.
fn yosys(bench: &Bench, script: &str) {
    bench.run_silently("yosys", &["-q", "-p", &format!("read_verilog dut.v; {script}")]);
}

const SOUND: &str = "check -assert; select -assert-none t:*latch* t:*LATCH* t:$div t:$mod";

#[test]
#[ignore = "needs yosys"]
fn every_family_elaborates() {
    for (circuit, arith) in every_family(&["q1.7,scale=half", "mod:auto"]) {
        yosys(&Bench::new(&circuit, arith), &format!("hierarchy -top dut; proc; {SOUND}"));
    }
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn the_synthesised_gates_pass_the_testbench() {
    for bench in [
        Bench::of("fft:8", "q1.7"),
        Bench::of("fft:8,dif", "q1.5,scale=half,guard=2"),
        Bench::of("conv:2x2", "mod:17"),
        Bench::new(&oddities(), "q2.4,scale=none"),
    ] {
        yosys(&bench, &format!("synth -top dut; {SOUND}; write_verilog -noattr gates.v"));
        // Yosys drops the timescale, which the testbench has.
        bench.write("dut.v", &format!("`timescale 1ns / 1ps\n{}", bench.read("gates.v")));
        bench.passes_its_testbench();
    }
}

#[test]
#[ignore = "needs yosys"]
fn only_nontrivial_twiddles_cost_multipliers() {
    // The parts of an eighth root are equal in size, so each of the two takes two products.
    for (spec, arith, multipliers) in [
        ("fft:4", "q1.15", 0),
        ("ifft:4x4", "q1.15", 0),
        ("fft:8", "q1.15", 4),
        ("wht:8", "mod:17", 0),
    ] {
        let script = format!("proc; opt; select -assert-count {multipliers} t:$mul");
        yosys(&Bench::of(spec, arith), &script);
    }
}
