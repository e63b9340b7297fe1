//! The cells that Yosys makes for each family of FPGA pass the core's own testbench.
//!
//! Yosys has no working model of the block RAMs of an ECP5 or a Xilinx part. The cores here are too
//! small to use them; one that did would fail, since nothing would drive their outputs.

use fft_circuit::circuit::{Builder, Row};
use rayon::prelude::*;

use super::bench::Bench;
use super::circuits::gains;

struct Family {
    synthesis: &'static str,
    /// Its folder among Yosys's data.
    folder: &'static str,
    multiplier: &'static str,
}

const ICE40: Family =
    Family { synthesis: "synth_ice40 -dsp", folder: "ice40", multiplier: "SB_MAC16" };
const ECP5: Family = Family { synthesis: "synth_ecp5", folder: "ecp5", multiplier: "MULT18X18D" };
const XILINX: Family =
    Family { synthesis: "synth_xilinx", folder: "xilinx", multiplier: "DSP48E1" };

/// Synthesises the AXI form if there is one, or else the core, and runs its testbench on the cells.
/// An error has what Yosys or the testbench printed.
fn test_cells(bench: &Bench, family: &Family, defines: &str) -> Result<(), String> {
    let Family { synthesis, folder, multiplier } = family;
    let top = if bench.title.contains("--axis") { "dut_axis" } else { "dut" };
    // Icarus is much faster on single bits than on vectors with many drivers.
    let script = format!(
        "read_verilog {defines} {top}.v; {synthesis} -top {top}; splitnets; \
         write_verilog -noattr cells.v; write_file models.v +/{folder}/cells_sim.v"
    );
    let (succeeded, text) = bench.attempt("yosys", &["-q", "-p", &script]);
    if !succeeded || !text.is_empty() {
        return Err(format!("Yosys failed: {text}"));
    }
    assert!(bench.read("cells.v").contains(multiplier), "{} has no {multiplier}", bench.title);

    bench.write("mult18x18d.v", include_str!("mult18x18d.v"));
    // The macros leave out SystemVerilog's default ports, and the ECP5's vendor cells.
    let compile = format!(
        "-g2012 -DNO_ICE40_DEFAULT_ASSIGNMENTS -DNO_INCLUDES -s {top}_tb -o compiled \
         {top}_tb.v cells.v models.v mult18x18d.v"
    );
    bench.run_silently("iverilog", &compile.split(' ').collect::<Vec<&str>>());
    match bench.attempt("vvp", &["compiled"]) {
        (true, text) if text.starts_with("PASS: ") => Ok(()),
        (_, text) => Err(text),
    }
}

fn assert_passes(bench: &Bench, family: &Family) {
    if let Err(text) = test_cells(bench, family, "") {
        panic!("{} through {}: {text}", bench.title, family.synthesis);
    }
}

/// An input times a wire that depends on no input.
fn static_factor(factor: &str, arith: &str) -> Bench {
    let mut builder = Builder::new("a static factor");
    let input = builder.input(Row(0));
    let factor = builder.constant(Row(1), factor.parse().unwrap());
    builder.next_stage();
    let product = builder.product(Row(0), input, factor);
    builder.output(product);
    Bench::new(&builder.finish().unwrap(), arith)
}

/// Each core also has to fail without the workarounds, in the version that has all these faults.
#[test]
#[ignore = "needs yosys and iverilog"]
fn the_workarounds_avoid_each_fault_of_yosys() {
    let cases = [
        // One register in two DSP blocks.
        (ICE40, Bench::exported("fft:8,dif --arith q1.7 --lanes 1")),
        // Sums of 33 bits.
        (ICE40, Bench::exported("fft:8 --arith q1.15,scale=half,twiddle=16 --lanes 1")),
        (ICE40, Bench::exported("conv:1x1 --arith q1.15,scale=half")),
        // Two registers after a product.
        (ICE40, Bench::exported("fft:4 --arith mod:3329 --lanes 1")),
        // Constant factors whose bits 14 and 15 are set.
        (ICE40, Bench::new(&gains(&["60547/65536"]), "q1.15")),
        (ICE40, Bench::exported("fft:4 --arith mod:8380417")),
        (ICE40, Bench::exported("conv:1x1 --arith mod:65521")),
        (ICE40, Bench::exported("fft:4 --arith mod:64901 --lanes 4")),
        (ICE40, static_factor("60547/65536", "q1.15")),
        (ICE40, static_factor("60547", "mod:65537")),
        // Shift registers that ignore their enable.
        (XILINX, Bench::exported("fft:8 --arith q1.7 --lanes 1 --axis")),
    ];
    cases.par_iter().for_each(|(family, bench)| {
        assert_passes(bench, family);
        if bench.run("yosys", &["-V"]).starts_with("Yosys 0.23 ") {
            let outcome = test_cells(bench, family, "-DFFTC_NO_WORKAROUNDS");
            assert!(outcome.is_err(), "{} needs no workaround", bench.title);
        }
    });
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn each_kind_of_core_passes_on_each_family() {
    let cores = [
        "fft:16,r22 --arith q1.11 --lanes 1",
        "fft:8,dif --arith q1.18,scale=half --lanes 2 --axis --tlast",
        "fft:8 --arith mod:3329 --lanes 1 --axis",
        "fft:3 --arith q1.15,scale=half",
        "fft:4 --arith mod:12289",
        "fft:4,check=1 --arith q1.11,scale=half --lanes 1",
    ];
    cores.par_iter().for_each(|core| {
        let bench = Bench::exported(core);
        [ICE40, ECP5, XILINX].iter().for_each(|family| assert_passes(&bench, family));
    });
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn in_place_cores_pass_on_their_cells() {
    // The first is large enough for block RAMs.
    let cores = [
        ("fft:32 --arith q1.11,scale=half,twiddle=12 --butterflies 1", ICE40),
        ("rfft:8 --arith q1.15,scale=block,twiddle=16 --butterflies 1", ICE40),
        ("fft:8,negacyclic,out=bitrev --arith mod:3329 --butterflies 1 --bidirectional", ICE40),
        ("fft:4,dif --arith q1.11,scale=half --butterflies 2", ECP5),
        ("rfft:8 --arith q1.9 --butterflies 1 --axis --tlast", XILINX),
    ];
    cores.par_iter().enumerate().for_each(|(k, (core, family))| {
        let bench = Bench::exported(core);
        assert_passes(&bench, family);
        assert!(k > 0 || bench.read("cells.v").contains("SB_RAM40_4K"));
    });
}
