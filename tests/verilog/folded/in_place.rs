//! In-place cores in Icarus Verilog, Verilator and Yosys.

use rayon::prelude::*;

use crate::fold::cases::{IN_PLACE_SPECS, ML_DSA, ML_KEM};
use crate::verilog::bench::Bench;

/// Its testbench passes, and Verilator has no warning. With `--axis`, that is for the AXI form.
fn check(arguments: &str) {
    let (bench, top) =
        (Bench::exported(arguments), if arguments.contains("--axis") { "dut_axis" } else { "dut" });
    let [core, testbench] = [format!("{top}.v"), format!("{top}_tb.v")];
    bench.run_silently("iverilog", &["-g2005", "-Wall", "-o", "compiled", &testbench, &core]);
    let text = bench.run("vvp", &["compiled"]);
    assert!(text.starts_with("PASS: "), "{arguments}: {text}");
    bench.run_silently("verilator", &["--lint-only", "-Wall", &core]);
}

/// The arithmetics and the interfaces take turns. Their numbers are coprime, so all pairs occur.
#[test]
#[ignore = "needs iverilog and verilator"]
fn every_number_of_butterflies_passes_its_testbench() {
    let mut arithmetics = [
        "q1.7",
        "q1.7,scale=half",
        "mod:3329",
        "q1.7,scale=block",
        "q1.20,guard=2,round=trunc",
        "q1.6,scale=half,guard=2,round=up",
        "mod:18446744069414584321",
        "q2.5,scale=none,overflow=wrap",
        "q1.4,scale=block,guard=3,twiddle=5",
    ]
    .into_iter()
    .cycle();
    let mut options =
        ["", " --axis", " --bidirectional", " --axis --tlast --bidirectional"].into_iter().cycle();
    let mut cores = Vec::new();
    for spec in IN_PLACE_SPECS.split_whitespace() {
        let is_real = spec.starts_with("rfft");
        let rows = fft_circuit::build(spec).unwrap().inputs() >> u32::from(is_real);
        for butterflies in (0..rows.ilog2().max(1)).map(|bits| 1 << bits) {
            let arith = arithmetics.find(|arith| !(is_real && arith.starts_with("mod"))).unwrap();
            let has_inverse = !is_real && !spec.starts_with("wht");
            let options = options
                .next()
                .unwrap()
                .replace(" --bidirectional", if has_inverse { " --bidirectional" } else { "" });
            cores.push(format!("{spec} --arith {arith} --butterflies {butterflies}{options}"));
        }
    }
    cores.par_iter().for_each(|core| check(core));
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn large_cores_pass_their_testbenches() {
    let cores = [
        "fft:1024 --arith q1.15,scale=half,twiddle=16 --butterflies 1".into(),
        "fft:512,dif --arith q1.15,scale=block --butterflies 4 --bidirectional".into(),
        "rfft:1024 --arith q1.15,scale=block,twiddle=16 --butterflies 1 --axis".into(),
        format!("{} --arith {} --butterflies 1 --bidirectional", ML_KEM.0, ML_KEM.1),
        format!("{} --arith {} --butterflies 2 --bidirectional", ML_DSA.0, ML_DSA.1),
    ];
    cores.par_iter().for_each(|core: &String| check(core));
}

#[test]
#[ignore = "needs iverilog"]
fn the_testbench_fails_a_core_that_breaks_its_protocol() {
    let arguments = "fft:4 --arith q1.7,scale=block --butterflies 1 --bidirectional";
    for (right, wrong, message) in [
        ("!out_valid || out_ready || rst", "1'b1", "out_last is"),
        ("phase[0] && running && !rst", "phase[0] && !rst", "in_ready is"),
        ("if (in_ready && ~|count) is_inverse", "if (in_ready) is_inverse", "FAIL"),
        (
            "if (rst || vector_leaves)",
            "if (vector_leaves || rst && phase[0] !== 1'b0)",
            "the exponent is",
        ),
        (
            "out_valid_3 <= !rst && ",
            "out_valid_3 <= (!rst || phase[0] === 1'b0) && ",
            "out_valid is",
        ),
    ] {
        let bench = Bench::exported(arguments);
        let core = bench.read("dut.v");
        assert!(core.contains(right), "{right}");
        bench.write("dut.v", &core.replace(right, wrong));
        bench.compile("dut_tb.v");
        let (succeeded, text) = bench.attempt("vvp", &["compiled"]);
        assert!(!succeeded && text.contains(message), "{wrong}: {text}");
    }
}

/// How many cells of each of some types a script of Yosys leaves.
fn cells<const N: usize>(bench: &Bench, script: &str, types: [&str; N]) -> [usize; N] {
    bench.run_silently(
        "yosys",
        &["-q", "-p", &format!("read_verilog dut.v; {script}; tee -q -o cells stat")],
    );
    let listing = bench.read("cells");
    let count = |name: &str| {
        listing.lines().find_map(|line| line.trim().strip_prefix(name)?.trim().parse().ok())
    };
    types.map(|name| count(name).unwrap_or(0))
}

#[test]
#[ignore = "needs yosys"]
fn the_cores_fit_a_small_ice40() {
    let ml_kem = format!("{} --arith {}", ML_KEM.0, ML_KEM.1);
    let limits = [
        ("fft:1024 --arith q1.15,scale=half,twiddle=16", [1300, 4, 10], 5300),
        ("fft:1024 --arith q1.15,scale=block,twiddle=16", [1548, 4, 10], 5300),
        ("rfft:1024 --arith q1.15,scale=half,twiddle=16", [1800, 4, 6], 3500),
        (&ml_kem, [1000, 1, 4], 1000),
    ];
    limits.par_iter().for_each(|(core, most, most_cycles)| {
        let bench = Bench::exported(&format!("{core} --butterflies 1"));
        let counts =
            cells(&bench, "synth_ice40 -dsp -top dut", ["SB_LUT4", "SB_MAC16", "SB_RAM40_4K"]);
        assert!(
            counts.iter().zip(most).all(|(count, most)| (1..=*most).contains(count)),
            "{core}: {counts:?}"
        );
        // The testbench holds the core to the latency in its header.
        let header = bench.read("dut.v");
        let (_, rest) = header.split_once("from the last sample in to the first out: ").unwrap();
        assert!(rest.lines().next().unwrap().parse::<u32>().unwrap() <= *most_cycles, "{core}");
    });
}

#[test]
#[ignore = "needs yosys"]
fn compare_counts_the_multipliers_that_yosys_finds() {
    for (spec, arith) in [
        ("fft:16", "q1.11,scale=half"),
        ("fft:16,dif", "q1.9"),
        ("fft:8", "mod:12289"),
        ("fft:8", "mod:13649"),
    ] {
        let folder = Bench::of(spec, arith);
        let rows = folder.run(
            env!("CARGO_BIN_EXE_fftc"),
            &["compare", spec, "--arith", arith, "--butterflies", "2", "--json"],
        );
        let rows: Vec<serde_json::Value> = serde_json::from_str(&rows).unwrap();
        assert_eq!(rows.len(), 3);
        for (row, folding) in rows.iter().zip(["", " --lanes 1", " --butterflies 2"]) {
            let bench = Bench::exported(&format!("{spec} --arith {arith}{folding}"));
            assert_eq!(
                row["real_multipliers"],
                cells(&bench, "proc; opt", ["$mul"])[0],
                "{}",
                bench.title
            );
        }
    }
}
