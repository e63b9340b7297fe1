//! Waveforms, read back by a parser and by GTKWave's converters, and held to the simulator.

use std::collections::HashMap;
use std::process::Command;

use fft_circuit::arith::{F64, Fixed, Modular, Sample};
use fft_circuit::circuit::{Builder, Row, Stage};
use fft_circuit::sim::Chip;
use fft_circuit::waveform::Waveform;
use fft_circuit::{Complex64, Simulator, build};
use vcd::{ScopeItem, Value};

/// Each variable's changes, with their times. A word is read as two's complement if it has a
/// complex value's name, and otherwise as unsigned.
struct Dump(HashMap<String, Vec<(u64, f64)>>);

impl Dump {
    fn parse(text: &[u8]) -> Self {
        let mut parser = vcd::Parser::new(text);
        let header = parser.parse_header().unwrap();
        let mut names = HashMap::new();
        for item in &header.find_scope(&["circuit"]).unwrap().items {
            let ScopeItem::Var(var) = item else { continue };
            names.insert(var.code, var.reference.clone());
        }
        let (mut changes, mut now) = (HashMap::<String, Vec<(u64, f64)>>::new(), 0);
        for command in parser {
            let (id, value) = match command.unwrap() {
                vcd::Command::Timestamp(time) => {
                    now = time;
                    continue;
                }
                vcd::Command::ChangeReal(id, value) => (id, value),
                vcd::Command::ChangeScalar(id, bit) => (id, integer(&[bit], false)),
                vcd::Command::ChangeVector(id, bits) => {
                    let signed = names[&id].ends_with("_re") || names[&id].ends_with("_im");
                    (id, integer(&bits.iter().collect::<Vec<Value>>(), signed))
                }
                _ => continue,
            };
            changes.entry(names[&id].clone()).or_default().push((now, value));
        }
        Self(changes)
    }

    fn at(&self, name: &str, time: u64) -> f64 {
        self.0[name].iter().rfind(|(when, _)| *when <= time).unwrap().1
    }

    /// A complex value whose last bit weighs `step`.
    fn complex(&self, name: &str, time: u64, step: f64) -> Complex64 {
        let [re, im] = ["re", "im"].map(|part| self.at(&format!("{name}_{part}"), time));
        Complex64::new(re, im) * step
    }
}

fn integer(bits: &[Value], signed: bool) -> f64 {
    let digit = |bit: &Value| bit.to_string().parse().unwrap_or(f64::NAN);
    let first = if signed { -digit(&bits[0]) } else { digit(&bits[0]) };
    bits[1..].iter().fold(first, |sum, bit| 2.0 * sum + digit(bit))
}

/// Records three vectors with a gap between them, passes the file through `reader`, and compares
/// every wire on every tick with a clock of its own.
fn check<V: Sample>(
    chip: &Chip<V>,
    inputs: &[V],
    reader: fn(Vec<u8>) -> Vec<u8>,
    read: impl Fn(&Dump, &str, u64) -> V,
) {
    let vectors: Vec<&[V]> = inputs.chunks(inputs.len() / 3).collect();
    let ticks = [Some(vectors[0]), Some(vectors[1]), None, Some(vectors[2]), None, None, None];
    let mut file = Vec::new();
    let mut waveform = Waveform::new(chip, &mut file).unwrap();
    ticks.iter().for_each(|&input| drop(waveform.tick(input).unwrap()));
    waveform.finish().unwrap();

    let (dump, mut clock) = (Dump::parse(&reader(file)), chip.clock().unwrap());
    for (low, input) in (0..).step_by(10).zip(ticks) {
        let (output, high) = (clock.tick(input).unwrap(), low + 5);
        let is_set = |name: &str, time| dump.at(name, time) == 1.0;
        assert!(!is_set("clk", low) && is_set("clk", high));
        assert_eq!(is_set("in_valid", low), input.is_some());
        assert_eq!(is_set("s2.valid", high), clock.vector_in(Stage(2)).is_some());
        assert_eq!(is_set("out_valid", high), output.is_some());
        for (k, &value) in input.into_iter().flatten().enumerate() {
            assert_eq!(read(&dump, &format!("a{k}"), low), value);
        }
        for (unit, value) in clock.values() {
            assert_eq!(read(&dump, &unit.to_string(), high), value, "{unit} at {high}");
        }
        for (k, &value) in output.iter().flatten().enumerate() {
            assert_eq!(read(&dump, &format!("y{k}"), high), value);
        }
    }
}

fn check_every_arithmetic(reader: fn(Vec<u8>) -> Vec<u8>) {
    let circuit = build("fft:12,factors=4x3").unwrap();
    let sample = |k: i32| Complex64::new((k * k % 23 - 11).into(), (k % 7 - 3).into()) / 16.0;
    let inputs: Vec<Complex64> = (0..36).map(sample).collect();

    // GTKWave prints 16 digits of a real, which is all of them only where the values are dyadic.
    let simulator = Simulator::new(&build("fft:4").unwrap(), &F64).unwrap();
    let broken = simulator.inject(&["s1.add2:gain=-3@2".parse().unwrap()]).unwrap();
    check(&broken, &inputs[..12], reader, |dump, name, time| dump.complex(name, time, 1.0));

    for arith in ["q1.7", "q1.7,scale=half"] {
        let simulator = Simulator::new(&circuit, &arith.parse::<Fixed>().unwrap()).unwrap();
        let read = |dump: &Dump, name: &str, time| dump.complex(name, time, 1.0 / 128.0);
        check(&simulator.healthy(), &inputs, reader, read);
    }
    let simulator = Simulator::new(&circuit, &"mod:97".parse::<Modular>().unwrap()).unwrap();
    let residues: Vec<u64> = (0..36).map(|k| k * k % 97).collect();
    check(&simulator.healthy(), &residues, reader, |dump, name, time| dump.at(name, time) as u64);
}

#[test]
fn every_wire_reads_back_on_every_tick() {
    check_every_arithmetic(|file| file);
}

#[test]
#[ignore = "needs vcd2fst and fst2vcd, from gtkwave"]
fn gtkwave_reads_the_same_values() {
    check_every_arithmetic(|file| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("in.vcd"), file).unwrap();
        let run = |tool: &str, arguments: &[&str]| {
            let output = Command::new(tool).args(arguments).current_dir(&folder).output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
            output.stdout
        };
        run("vcd2fst", &["in.vcd", "wave.fst"]);
        run("fst2vcd", &["wave.fst"])
    });
}

#[test]
fn a_circuit_with_no_stages_and_an_awkward_name_reads_back() {
    let mut builder = Builder::new("$end $enddefinitions $end\n#7");
    let input = builder.input(Row(0));
    builder.output(input);
    let simulator = Simulator::new(&builder.finish().unwrap(), &F64).unwrap();
    let (chip, mut file) = (simulator.healthy(), Vec::new());
    let mut waveform = Waveform::new(&chip, &mut file).unwrap();
    waveform.feed(&[0.1.into(), 1e-300.into()]).unwrap();
    waveform.finish().unwrap();
    assert_eq!(Dump::parse(&file).0["y0_re"], [(5, 0.1), (15, 1e-300)]);
}

#[test]
#[cfg(feature = "cli")]
fn sim_records_a_stream_of_several_batches() {
    let folder = tempfile::tempdir().unwrap();
    let mut fftc = Command::new(env!("CARGO_BIN_EXE_fftc"));
    let arguments = "sim fft:2 --arith mod:17 --input random:70000 --json --vcd wave.vcd";
    let output = fftc.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let dump = Dump::parse(&std::fs::read(folder.path().join("wave.vcd")).unwrap());
    assert_eq!(dump.0["clk"].len(), 2 * 70_000 + 1);
    for vector in [0, 65_535, 65_536, 69_999] {
        let y1 = report["outputs"][vector][1].as_f64();
        assert_eq!(Some(dump.at("y1", 10 * vector as u64 + 5)), y1);
    }
}
