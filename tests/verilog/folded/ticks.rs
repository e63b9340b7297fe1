//! The simulator's waveform is that of the Verilog, tick for tick.

use std::collections::HashMap;

use fft_circuit::diagnose::Diagnosable;
use fft_circuit::fold::Folding;
use fft_circuit::waveform::Waveform;
use fft_circuit::{Diagnoser, Simulator};

use super::rig::{self, Words};
use crate::common::signals::{in_fixed, in_modular, noise, scaled};
use crate::verilog::bench::Bench;

/// Each variable of a scope, with its changes. A value has no leading zeros.
fn changes(text: &[u8], scope: &[&str]) -> HashMap<String, Vec<(u64, String)>> {
    let mut parser = vcd::Parser::new(text);
    let header = parser.parse_header().unwrap();
    let (mut by_code, mut now) = (HashMap::<vcd::IdCode, Vec<(u64, String)>>::new(), 0);
    for command in parser {
        let (code, value) = match command.unwrap() {
            vcd::Command::ChangeScalar(code, bit) => (code, bit.to_string()),
            vcd::Command::ChangeVector(code, bits) => (code, bits.to_string()),
            vcd::Command::Timestamp(time) => {
                now = time;
                continue;
            }
            _ => continue,
        };
        by_code.entry(code).or_default().push((now, value.trim_start_matches('0').into()));
    }
    let variable = |item: &vcd::ScopeItem| match item {
        vcd::ScopeItem::Var(var) => Some((var.reference.clone(), by_code.get(&var.code)?.clone())),
        _ => None,
    };
    header.find_scope(scope).unwrap().items.iter().filter_map(variable).collect()
}

fn at(changes: &[(u64, String)], time: u64) -> &str {
    changes.iter().rfind(|(when, _)| *when <= time).map_or("x", |(_, value)| value)
}

fn check<V: Words + Diagnosable>(simulator: Simulator<V>, inputs: Option<Vec<V>>) {
    let inputs = inputs.unwrap_or_else(|| Diagnoser::new(&simulator).probes(Some(3)).unwrap());
    let bench = Bench::folded(&simulator);
    rig::run(
        &bench,
        &simulator,
        &inputs,
        r#"initial begin $dumpfile("dut.vcd"); $dumpvars(1, dut); end"#,
        35,
    );
    // Icarus counts picoseconds, and its first tick is the reset.
    let theirs = changes(bench.read("dut.vcd").as_bytes(), &["rig", "dut"]);
    let their = |name: &str, time: u64| at(&theirs[name], 1000 * (time + 10));

    let (chip, mut dump) = (simulator.healthy(), Vec::new());
    let mut waveform = Waveform::new(&chip, &mut dump).unwrap();
    let (mut beats, mut received, mut ticks) = (inputs.chunks(simulator.lanes().unwrap()), 0, 0);
    while received < inputs.len() / simulator.inputs() * simulator.outputs() {
        let input = if their("in_valid", 10 * ticks + 2) == "1" { beats.next() } else { None };
        received += waveform.tick(input).unwrap().map_or(0, |beat| beat.len());
        ticks += 1;
    }
    waveform.finish().unwrap();

    let ours = changes(&dump, &["circuit"]);
    assert!(ours.len() > if simulator.butterflies().is_some() { 10 } else { 20 });
    for (name, values) in &ours {
        let halves = (0..2 * ticks - 1).map(|half| 5 * half + 2);
        let known: Vec<u64> = halves.filter(|&time| at(values, time) != "x").collect();
        assert!(known.len() >= 6, "{name} is hardly ever known");
        for time in known {
            assert_eq!(at(values, time), their(name, time), "{name} at {time} ns in {simulator:?}");
        }
    }
}

#[test]
#[ignore = "needs iverilog"]
fn every_port_and_unit_on_every_tick() {
    for folding in
        [Folding::new(1), Folding::new(2), Folding::new(4).feedback(true), Folding::new(32)]
    {
        check(in_fixed("fft:32", "q1.15").fold(folding).unwrap(), None);
        check(in_modular("ifft:32,negacyclic", "mod:193").fold(folding).unwrap(), None);
        // Of these three vectors the middle one overflows.
        let simulator = in_fixed("fft:128,r22", "q1.9,scale=none,guard=1").fold(folding).unwrap();
        let level = |k: usize| if k / 128 == 1 { 0.9 } else { 0.01 };
        let loud: Vec<_> = (0..384)
            .map(|k| fft_circuit::Complex64::from_polar(level(k), (k * k) as f64))
            .collect();
        let inputs = simulator.quantise(&loud).unwrap();
        check(simulator, Some(inputs));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn every_port_and_unit_of_an_in_place_core_on_every_tick() {
    for folding in [1, 4].map(Folding::in_place) {
        check(in_fixed("fft:32", "q1.15").fold(folding).unwrap(), None);
        check(in_fixed("rfft:32,dif", "q1.9,scale=half").fold(folding).unwrap(), None);
        check(in_modular("ifft:32,negacyclic", "mod:193").fold(folding).unwrap(), None);
        let quiet = scaled(&noise(96, 1), 0.1);
        let simulator = in_fixed("ifft:32", "q1.9,scale=block").fold(folding).unwrap();
        let inputs = simulator.quantise(&quiet).unwrap();
        check(simulator, Some(inputs));
    }
}
