//! The AXI4-Stream form, under the testbench that `--axis` writes for it.

use rayon::prelude::*;

use super::bench::Bench;

/// Whether the testbench succeeded, and what it printed.
fn simulate(bench: &Bench) -> (bool, String) {
    let files = ["-g2005", "-Wall", "-o", "compiled", "dut_axis_tb.v", "dut_axis.v"];
    bench.run_silently("iverilog", &files);
    bench.attempt("vvp", &["compiled"])
}

#[test]
fn only_tlast_adds_to_the_ports() {
    let [counted, framed] = ["", " --tlast"].map(|option| {
        let core = Bench::exported(&format!("fft:4 --lanes 1 --axis{option}")).read("dut_axis.v");
        assert!(core.contains(&format!("--lanes 1 --axis{option}\n")));
        let is_port = |line: &&str| line.starts_with("  input ") || line.starts_with("  output ");
        core.lines().filter(is_port).map(String::from).collect::<Vec<String>>()
    });
    let changed: Vec<&String> = framed.iter().filter(|port| !counted.contains(port)).collect();
    assert_eq!(changed, ["  input  wire s_axis_tlast,", "  output reg  [1:0] m_axis_tuser"]);
    assert_eq!((counted.len(), framed.len()), (10, 11));
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn both_framings_pass_and_are_clean() {
    let cores = [
        "fft:1 --lanes 1",
        "fft:2 --lanes 1",
        "fft:8 --arith q1.9,scale=none --lanes 8",
        "fft:8 --arith mod:17 --lanes 4",
        "fft:8 --arith mod:18446744069414584321 --lanes 1",
        "fft:16,r22 --arith q1.7,scale=half --lanes 1",
        "fft:32,out=bitrev --arith q3.37 --lanes 2 --feedback",
    ];
    cores.par_iter().for_each(|core| {
        for options in ["--axis", "--axis --tlast"] {
            let bench = Bench::exported(&format!("{core} {options}"));
            let (succeeded, text) = simulate(&bench);
            assert!(succeeded && text.starts_with("PASS: "), "{core} {options}: {text}");
            bench.run_silently("verilator", &["--lint-only", "-Wall", "dut_axis.v"]);
        }
    });
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_catches_a_wrapper_that_is_wrong() {
    let bench = Bench::exported("fft:8 --arith q1.5,scale=none --lanes 1 --axis --tlast");
    let healthy = bench.read("dut_axis.v");
    for (right, wrong) in [
        ("wire enable = !skid_full || rst", "wire enable = 1'b1"),
        ("wire enable = !skid_full || rst", "wire enable = skid_full !== 1'b1"),
        ("in_ready = !skid_full && ", "in_ready = "),
        ("skid_full <= out_valid", "skid_full <= 1'b0"),
        ("if (!m_axis_tvalid || m_axis_tready)", "if (m_axis_tready)"),
        ("{2{out_re[5]}}", "2'b0"),
        ("in_ready && !padding", "in_ready"),
        ("padding ? 16'd0 : s_axis_tdata", "s_axis_tdata"),
        ("s_axis_tvalid && !dropping", "s_axis_tvalid"),
        ("s_axis_tvalid && s_axis_tlast)", "s_axis_tvalid)"),
        ("s_axis_tvalid && s_axis_tlast)", "s_axis_tlast)"),
        ("<= padding || !s_axis_tlast", "<= padding"),
        ("<= padding || !s_axis_tlast", "<= !s_axis_tlast"),
        ("wrong_length[out_frame]", "wrong_length[in_frame - 1'b1]"),
        ("out_frame} <= 0", "out_frame} <= 0; if (rst && padding) padding <= 1'b1"),
        ("out_frame} <= 0", "out_frame} <= 0; if (rst && dropping) dropping <= 1'b1"),
    ] {
        assert!(healthy.contains(right), "{right}");
        bench.write("dut_axis.v", &healthy.replace(right, wrong));
        let (succeeded, text) = simulate(&bench);
        assert!(!succeeded && text.contains("FAIL: "), "{wrong}: {text}");
    }
}
