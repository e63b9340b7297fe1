//! An upset is what flipping that bit of that register does in Icarus, for every register of data.

use std::collections::BTreeMap;

use fft_circuit::campaign::Rig;
use fft_circuit::fault::Cause;
use fft_circuit::fold::Folding;
use fft_circuit::upset::{Experiment, Setting, UpsetError};
use fft_circuit::verilog::Core;
use fft_circuit::{Complex64, Simulator};
use rand::RngExt;

use super::bench::Bench;
use super::folded::rig::{Words, hex};
use crate::common::signals::{generator, in_fixed, in_modular, noise, scaled};

const TRIALS_PER_REGISTER: usize = 3;
const TRIALS_PER_MEMORY: usize = 24;
/// The name of a register of several bits that holds no data has one of these words.
const CONTROL: &str = "beat left address stride origin rom order_bank0_order table count phase number flags \
                       shift exponent shifts written check_read read_bank bypass due crossed past minus_k spare second";

/// A `reg` of the module.
struct Register {
    name: String,
    width: u32,
    words: Option<u32>,
}

fn registers(verilog: &str) -> Vec<Register> {
    let mut all = Vec::new();
    // What a function declares is indented further.
    for line in verilog.lines().filter(|line| !line.starts_with("    ")) {
        let line = line.trim().rsplit("*) ").next().unwrap();
        let Some(rest) = line.strip_prefix("reg ").map(|rest| rest.trim_start_matches("signed "))
        else {
            continue;
        };
        let Some((top, names)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(":0] "))
        else {
            continue;
        };
        let width = top
            .split_once('-')
            .map_or_else(|| top.parse::<u32>().unwrap() + 1, |(count, _)| count.parse().unwrap());
        let (names, words) = match names.split(';').next().unwrap().split_once(" [0:") {
            Some((name, last)) => {
                (name, Some(last.trim_end_matches(']').parse::<u32>().unwrap() + 1))
            }
            None => (names.split(';').next().unwrap(), None),
        };
        all.extend(names.split(", ").map(|name| Register { name: name.into(), width, words }));
    }
    all
}

/// The cause that flips a bit of a register, if the simulator knows that register. A sample is two
/// registers, or one with the real part in its high half; anything else is one word.
fn cause_of<V: Words>(
    simulator: &Simulator<V>,
    own: &Register,
    word: u32,
    bit: u32,
    tick: u64,
) -> Option<Cause> {
    let (name, half) = (&own.name, own.width / 2);
    let is_line = name.contains("delay") && !name.contains("read");
    let address = if own.words.is_some() || is_line { format!("[{word}]") } else { String::new() };
    let mut spellings = vec![format!("{name}{address}:bit{bit}")];
    if let Some((stem, part @ ("re" | "im"))) = name.rsplit_once('_') {
        spellings.push(format!("{stem}:{part}{bit}"));
    } else if ["in_even", "in_odd"].contains(&&name[..]) {
        spellings.push(format!("{name}:re{bit}"));
    } else if half > 0 {
        spellings.push(format!(
            "{name}{address}:{}{}",
            ["im", "re"][(bit >= half) as usize],
            bit % half
        ));
    }
    let mut causes = spellings
        .into_iter()
        .filter_map(|text| format!("{text}=flip@{tick}").parse::<Cause>().ok());
    causes.find(|cause| simulator.faults_of(std::slice::from_ref(cause)).is_ok())
}

/// The flips of one trial: for each, its cause and the Verilog for its bit.
type Trial = Vec<(Cause, String)>;

/// Trials on every register of data, and some on several at once.
fn trials<V: Words>(
    simulator: &Simulator<V>,
    verilog: &str,
    vectors: usize,
    ticks: u64,
) -> Vec<Trial> {
    let (mut random, mut trials, mut bits) = (generator(1), Vec::new(), 0);
    for own in registers(verilog) {
        if cause_of(simulator, &own, 0, 0, 1).is_none() {
            let is_control = CONTROL.split_whitespace().any(|word| own.name.contains(word));
            assert!(is_control, "{simulator:?} cannot upset {}", own.name);
            continue;
        }
        bits += u64::from(own.width * own.words.unwrap_or(1));
        for number in 0..if own.words.is_some() { TRIALS_PER_MEMORY } else { TRIALS_PER_REGISTER } {
            let bit = if number == 0 { own.width - 1 } else { random.random_range(0..own.width) };
            let word = random.random_range(0..own.words.unwrap_or(1));
            let mut draw = || {
                cause_of(simulator, &own, word, bit, random.random_range(1..=ticks))
                    .expect(&own.name)
            };
            // Most trials are on ticks on which the bit matters, and the last is on any.
            let is_live = |cause: &Cause| {
                let faults = simulator.faults_of(std::slice::from_ref(cause)).unwrap();
                !faults.is_empty()
                    && Rig::new(simulator, &faults).unwrap().vectors_needed() <= vectors + 1
            };
            let tries = if number % 3 == 2 { 0 } else { 16 };
            let cause = (0..tries).map(|_| draw()).find(is_live).unwrap_or_else(draw);
            let address = own.words.map_or(String::new(), |_| format!("[{word}]"));
            trials.push(vec![(cause, format!("dut.{}{address}[{bit}]", own.name))]);
        }
    }
    let mut setting = Setting::default();
    (setting.trials, setting.healthy_vectors) = (1, (simulator.checks() > 0).then_some(1));
    let report = Experiment::new(simulator, &setting, None)
        .unwrap()
        .run(&mut |_| Ok::<(), UpsetError>(()))
        .unwrap();
    assert_eq!(report.bits.values().sum::<u64>(), bits, "{simulator:?}");

    let mut by_tick: BTreeMap<u64, BTreeMap<String, Cause>> = BTreeMap::new();
    for (cause, bit) in trials.iter().flatten() {
        by_tick.entry(cause.tick().unwrap()).or_default().insert(bit.clone(), cause.clone());
    }
    let several = by_tick.into_values().filter(|flips| flips.len() > 1).take(30);
    trials.extend(
        several.map(|flips| flips.into_iter().map(|(bit, cause)| (cause, bit)).collect::<Trial>()),
    );
    trials
}

fn check<V: Words>(simulator: Simulator<V>, inputs: Vec<V>) {
    let (bench, core) = (Bench::folded(&simulator), Core::new(&simulator, "dut", "").unwrap());
    let (data, vectors) =
        (simulator.outputs() - simulator.checks(), inputs.len() / simulator.inputs());
    let healthy = simulator.run(&inputs).unwrap();
    let ticks = healthy.cycles + 12;
    let trials = trials(&simulator, core.verilog(), vectors, ticks - 2);
    let flip = |number: usize, (cause, bit): &(Cause, String)| {
        format!("if (trial == {number} && tick == {}) {bit} = !{bit};\n", cause.tick().unwrap())
    };
    let mut cases = String::from("case (trial)\n");
    for (number, flips) in trials.iter().enumerate() {
        cases += &format!(
            "{number}: begin {} end\n",
            String::from_iter(flips.iter().map(|own| flip(number, own)))
        );
    }
    bench.write("flips.v", &(cases + "endcase\n"));
    bench.write("upsets.v", include_str!("upsets.v"));
    bench.write("probe.hex", &hex(&simulator, 0, &inputs));

    let (lanes, out_lanes) =
        simulator.lanes().map_or((simulator.inputs(), data), |lanes| (lanes, lanes));
    let is_folded = u8::from(simulator.lanes().is_some());
    let checksum = if is_folded == 1 { "dut.check0_rounded_q1" } else { "dut.check0" };
    let options = [
        (true, format!("-DLANES={lanes} -DOUT_LANES={out_lanes} -DBEATS={}", inputs.len() / lanes)),
        (true, format!("-DIN_WIDTH={} -DOUT_WIDTH={}", core.input().width, core.output().width)),
        (
            true,
            format!("-DTRIALS={} -DTICKS={ticks} -g2005 -o compiled upsets.v dut.v", trials.len()),
        ),
        (simulator.modulus().is_some(), "-DPARTS=1".into()),
        (simulator.modulus().is_none(), "-DPARTS=2 -DCOMPLEX".into()),
        (simulator.butterflies().is_some(), "-DIN_PLACE".into()),
        (simulator.has_real_inputs(), "-DREAL".into()),
        (simulator.has_exponents(), "-DEXPONENT".into()),
        (
            simulator.checks() > 0,
            format!("-DCHECKSUM={checksum}_re,{checksum}_im -DIS_FOLDED={is_folded}"),
        ),
    ];
    let options = options.iter().filter(|option| option.0).flat_map(|option| option.1.split(' '));
    let (flags, files): (Vec<&str>, Vec<&str>) = options.partition(|word| word.starts_with("-D"));
    bench.run_silently("iverilog", &[flags, files].concat());
    bench.run("vvp", &["compiled"]);

    let (words, alarms, mut shown) = (bench.read("out.hex"), bench.read("alarms.txt"), 0);
    let printed =
        Vec::from_iter(words.split_terminator("end\n").zip(alarms.split_terminator("end\n")));
    assert_eq!(printed.len(), trials.len());
    let period = simulator.cost().map_or(1, |cost| cost.cycles_per_vector);
    let first_alarm =
        u64::from(core.latency() + core.alarm_latency().unwrap_or(0)) + (data / out_lanes) as u64;
    for (flips, (words, alarms)) in trials.iter().zip(printed) {
        let causes = Vec::from_iter(flips.iter().map(|flip| flip.0.clone()));
        let chip = simulator.inject(&simulator.faults_of(&causes).unwrap()).unwrap();
        let (run, mut clocked) = (chip.run(&inputs).unwrap(), Default::default());
        let names = Vec::from_iter(causes.iter().map(Cause::to_string)).join(" ");
        let (mut outputs, mut others) =
            (Vec::new(), String::from_iter(run.exponents.iter().map(|own| format!("{own}\n"))));
        for (vector, output) in (0..vectors as u64).zip(run.outputs.chunks(simulator.outputs())) {
            outputs.extend(&output[..data]);
            if let Some(threshold) = core.threshold() {
                let integers = |y: &V| y.integers(core.output().fraction_bits);
                let limit = threshold / simulator.last_bit().unwrap();
                let is_large = |parts: Vec<i64>| (parts[0] as f64).hypot(parts[1] as f64) > limit;
                let (first, alarm) =
                    (integers(&output[data]), output[data..].iter().map(integers).any(is_large));
                others += &format!(
                    "{} {} {} {}\n",
                    first[0],
                    first[1],
                    first_alarm + vector * period,
                    u8::from(alarm)
                );
            }
        }
        assert_eq!(
            (words, alarms),
            (&hex(&simulator, 1, &outputs)[..], &others[..]),
            "{names} in {}",
            bench.title
        );
        if simulator.lanes().is_some() {
            chip.resume_folded(0, &inputs, &mut clocked).unwrap();
            assert_eq!(clocked.outputs, run.outputs, "{names} in {}", bench.title);
        }
        shown += usize::from(run.outputs != healthy.outputs);
    }
    assert!(3 * shown > trials.len(), "only {shown} of {} upsets changed anything", trials.len());
}

fn folded<V: Words>(simulator: Simulator<V>, folding: Option<Folding>) -> Simulator<V> {
    folding.into_iter().fold(simulator, |simulator, folding| simulator.fold(folding).unwrap())
}

fn check_fixed(cases: &[(&str, &str, Option<Folding>)]) {
    for &(spec, format, folding) in cases {
        let simulator = folded(in_fixed(spec, format), folding);
        let vectors = if simulator.butterflies().is_some() { 2 } else { 4 };
        let mut inputs = scaled(&noise(vectors * simulator.inputs(), 5), 0.4);
        if simulator.has_real_inputs() {
            inputs.iter_mut().for_each(|sample| *sample = Complex64::from(sample.re));
        }
        let inputs = simulator.quantise(&inputs).unwrap();
        check(simulator, inputs);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn in_parallel_cores() {
    check_fixed(&[
        ("fft:8,split,check=1", "q1.7,scale=half,guard=2", None),
        ("fft:6,check=2", "q1.7", None),
        ("conv:3x2,method=karatsuba", "q2.6", None),
    ]);
}

#[test]
#[ignore = "needs iverilog"]
fn in_streaming_cores() {
    check_fixed(&[
        ("fft:16,check=1", "q1.7,scale=half", Some(Folding::new(1))),
        ("fft:16,r22", "q1.19,guard=1,twiddle=20", Some(Folding::new(1))),
        ("ifft:16,dif,check=2", "q1.7,guard=2", Some(Folding::new(2))),
        (
            "fft:16,split",
            "q1.7,scale=none,overflow=wrap,guard=1",
            Some(Folding::new(2).feedback(true)),
        ),
        ("fft:4,check=1", "q1.7", Some(Folding::new(4))),
        ("wht:128", "q1.5", Some(Folding::new(1))),
    ]);
}

#[test]
#[ignore = "needs iverilog"]
fn in_in_place_cores() {
    check_fixed(&[
        ("fft:8,check=1", "q1.7,scale=half", Some(Folding::in_place(1))),
        ("ifft:16,dif", "q1.7,guard=2", Some(Folding::in_place(2))),
        ("rfft:16,dif,sign=-", "q1.7,scale=half,guard=1", Some(Folding::in_place(1))),
        ("rfft:16", "q1.7,scale=block", Some(Folding::in_place(2))),
        ("fft:8,dif,negacyclic", "q1.7,scale=block", Some(Folding::in_place(1))),
    ]);
}

/// 97 is far below 128, so a flip often makes a word that is no residue.
#[test]
#[ignore = "needs iverilog"]
fn modulo_a_prime() {
    for (spec, modulus, folding) in [
        ("ifft:8", 97, None),
        ("fft:8,negacyclic", 97, Some(Folding::new(1))),
        ("ifft:8,negacyclic,in=bitrev", 12289, Some(Folding::in_place(2))),
        ("fft:4,negacyclic", 9_223_372_036_854_775_433, Some(Folding::new(2))),
    ] {
        let simulator = folded(in_modular(spec, &format!("mod:{modulus}")), folding);
        let mut random = generator(2);
        let inputs = (0..3 * simulator.inputs()).map(|_| random.random_range(0..modulus)).collect();
        check(simulator, inputs);
    }
}
