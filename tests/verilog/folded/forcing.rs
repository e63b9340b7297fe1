//! An injected fault is what forcing that signal, or that bit of a memory, does in Icarus.

use fft_circuit::campaign::random_causes;
use fft_circuit::diagnose::{Diagnosable, Verdict};
use fft_circuit::fault::Cause;
use fft_circuit::fold::Folding;
use fft_circuit::{Complex64, Diagnoser, Simulator};

use super::rig::{self, Words};
use crate::common::signals::{in_fixed, in_modular};
use crate::verilog::bench::Bench;

/// The Verilog that breaks `dut` as a cause says. It knows dead units and stuck bits.
fn forcing(cause: &Cause, core: &str, is_complex: bool) -> String {
    let (name, model) = (cause.name(), cause.behaviour());
    let (part, address) = name.split_once(".word").unwrap_or((&name, ""));
    let stem = part.replace('.', "_");
    let Some((bit, value)) = model.split_once('=') else {
        let suffixes = if is_complex { &["_re", "_im"][..] } else { &[""] };
        return suffixes
            .iter()
            .map(|suffix| format!("initial force dut.{stem}{suffix} = 0;\n"))
            .collect();
    };
    let (word, index) = bit.split_at(bit.find(|c: char| c.is_ascii_digit()).unwrap());
    if address.is_empty() {
        let suffix = if is_complex { format!("_{word}") } else { String::new() };
        return format!("initial force dut.{stem}{suffix}[{index}] = {value};");
    }
    // Verilog cannot force a word of a memory, so the bit is set again after every write.
    let memory = if stem.contains("rot") { format!("{stem}_rom") } else { stem };
    let declares =
        |line: &&str| line.contains("reg [") && line.split([' ', ';']).any(|word| word == memory);
    let declaration = core.lines().find(declares).unwrap();
    let top: u32 = declaration.split(['[', ':']).nth(1).unwrap().parse().unwrap();
    let index = index.parse::<u32>().unwrap() + if word == "re" { top.div_ceil(2) } else { 0 };
    let address = if declaration.ends_with("];") { format!("[{address}]") } else { String::new() };
    format!("always @(negedge clk) dut.{memory}{address}[{index}] = {value};")
}

fn check<V: Words + Diagnosable>(simulator: Simulator<V>) {
    let probes = Diagnoser::new(&simulator).probes(Some(6)).unwrap();
    check_on(simulator, probes);
}

fn check_on<V: Words>(simulator: Simulator<V>, probes: Vec<V>) {
    let bench = Bench::folded(&simulator);
    let memory = if simulator.butterflies().is_some() { "bank:bit" } else { "delay:bit" };
    let healthy = rig::hex(&simulator, 1, &simulator.run(&probes).unwrap().outputs);
    let (mut tried, mut shown) = (0, 0);
    for (model, count) in [
        ("all:zero", simulator.cost().unwrap().adders.min(9) + 1),
        ("all:bit", 45),
        (memory, 45),
        ("rom:bit", 30),
    ] {
        for cause in random_causes(&simulator, &model.parse().unwrap(), count, 1).unwrap() {
            if cause.behaviour().ends_with("flip") {
                continue;
            }
            let fault = forcing(&cause, &bench.read("dut.v"), simulator.modulus().is_none());
            let chip = simulator
                .inject(&simulator.faults_of(std::slice::from_ref(&cause)).unwrap())
                .unwrap();
            let wanted = rig::hex(&simulator, 1, &chip.run(&probes).unwrap().outputs);
            assert_eq!(
                rig::run(&bench, &simulator, &probes, &fault, 25),
                wanted,
                "{cause} in {simulator:?}"
            );
            (tried, shown) = (tried + 1, shown + usize::from(wanted != healthy));
        }
    }
    assert!(2 * shown > tried, "only {shown} of {tried} faults changed anything");
}

#[test]
#[ignore = "needs iverilog"]
fn in_fixed_point() {
    for (spec, format, folding) in [
        ("fft:16", "q1.7,guard=2", Folding::new(1)),
        ("fft:16,r22", "q1.7,scale=half", Folding::new(1)),
        ("fft:16,dif", "q1.7", Folding::new(2)),
        ("ifft:32", "q1.7,scale=none,overflow=wrap,guard=1", Folding::new(4)),
    ] {
        check(in_fixed(spec, format).fold(folding).unwrap());
    }
}

#[test]
#[ignore = "needs iverilog"]
fn in_place() {
    for (spec, format, butterflies) in [
        ("fft:16", "q1.7,scale=half", 1),
        ("ifft:16,dif", "q1.7,guard=2", 2),
        ("rfft:16,dif,sign=-", "q1.7,scale=half,guard=1", 1),
        ("rfft:16", "q1.7", 2),
    ] {
        check(in_fixed(spec, format).fold(Folding::in_place(butterflies)).unwrap());
    }
    check(in_modular("ifft:16,negacyclic,in=bitrev", "mod:97").fold(Folding::in_place(2)).unwrap());
    let probes = Diagnoser::new(&in_fixed("fft:16,dif", "q1.7")).probes(Some(6)).unwrap();
    check_on(
        in_fixed("fft:16,dif", "q1.7,scale=block").fold(Folding::in_place(1)).unwrap(),
        probes,
    );
}

/// 97 is far below 128, so a stuck bit often makes a word that is no residue.
#[test]
#[ignore = "needs iverilog"]
fn modulo_a_prime() {
    for (spec, lanes) in
        [("fft:16,negacyclic,out=bitrev", 1), ("ifft:16,negacyclic", 2), ("fft:32", 4)]
    {
        check(in_modular(spec, "mod:97").fold(Folding::new(lanes)).unwrap());
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_forced_part_is_located_from_what_icarus_puts_out() {
    let streaming = in_fixed("fft:256,r22", "q1.15").fold(Folding::new(2)).unwrap();
    check_located(
        streaming,
        ["s4.sum0:im0=1", "s2.delay1.word9:re11=0", "s3.rot1.word37:re4=1", "s11.diff0"],
    );
    let in_place = in_fixed("fft:256", "q1.15,scale=half").fold(Folding::in_place(1)).unwrap();
    check_located(
        in_place,
        ["sum0:im0=1", "rot0:re5=0", "rot0.word37:re9=1", "bank1.word77:im6=1"],
    );
}

fn check_located(simulator: Simulator<Complex64>, causes: [&str; 4]) {
    let (bench, diagnoser) = (Bench::folded(&simulator), Diagnoser::new(&simulator));
    let (probes, [_, format]) =
        (diagnoser.probes(Some(8)).unwrap(), simulator.word_formats().unwrap());
    let number = |word: &str| {
        let spare = 64 - format.width;
        (i64::from_str_radix(word, 16).unwrap() << spare >> spare) as f64 / 32768.0
    };
    for text in causes {
        let cause: Cause = text.parse().unwrap();
        let printed =
            rig::run(&bench, &simulator, &probes, &forcing(&cause, &bench.read("dut.v"), true), 10);
        let words: Vec<f64> = printed.lines().map(number).collect();
        let observed: Vec<Complex64> =
            words.chunks(2).map(|z| Complex64::new(z[0], z[1])).collect();
        let diagnosis = diagnoser.diagnose(&probes, &observed).unwrap();
        assert_eq!(diagnosis.verdict, Verdict::Located, "{text}");
        assert_eq!(diagnosis.causes[0].cause, cause);
    }
}
