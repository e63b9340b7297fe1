//! The testbench: a script of ticks, with what the clocked simulator put out on each.

use num_complex::Complex64;

use super::alarm::Alarm;
use super::logic::Part;
use super::pipeline::Ports;
use super::stimulus::{self, Range, Tick};
use super::text::{fill, list};
use crate::arith::Sample;
use crate::arith::fixed::integers;
use crate::circuit::Stage;
use crate::number::Number;
use crate::program::Program;
use crate::sim::{SimError, Simulator};

pub(super) fn write<V: Sample>(
    simulator: &Simulator<V>,
    ports: &Ports,
    seed: u64,
) -> Result<String, SimError> {
    let range = Range { width: ports.input.width, modulus: simulator.modulus() };
    let mut given = stimulus::vectors(range, ports.input_parts.len(), simulator.inputs(), seed);
    // A part that has no port is zero.
    given.iter_mut().for_each(|words| words.resize(ports.parts.len() * simulator.inputs(), 0));
    let inputs: Vec<V> = given.iter().flat_map(|words| samples(ports, words)).collect();
    let outputs = simulator.run(&inputs)?.outputs;

    let (mut vectors, mut alarms, data) =
        (String::new(), Vec::new(), simulator.program.data_outputs().len());
    for (v, (given, output)) in given.iter().zip(outputs.chunks(simulator.outputs())).enumerate() {
        let (output, checksums) = output.split_at(data);
        alarms.extend(ports.alarm.map(|alarm| alarm.is_raised(checksums)));
        let expected = words(ports, output);
        vectors += &assignment(&format!("given[{v}]"), ports.input.width, given);
        vectors += &assignment(&format!("expected[{v}]"), ports.output.width, &expected);
    }
    let (template, idle) = (include_str!("templates/testbench.v"), "tick(RUN, NONE, NONE)");
    Ok(fill(
        &Alarm::fill_testbench(ports.alarm, template, &alarms, simulator.latency(), idle),
        &[
            ("MODULE", &ports.module),
            ("SEED", &seed),
            ("PARTS", &ports.parts.len()),
            ("INPUTS", &simulator.inputs()),
            ("OUTPUTS", &data),
            ("IN_WIDTH", &ports.input.width),
            ("OUT_WIDTH", &ports.output.width),
            ("COUNT", &given.len()),
            ("IN_PORTS", &connections(ports, "in", "IN_BUS")),
            ("OUT_PORTS", &connections(ports, "out", "OUT_BUS")),
            ("SCRIPT", &script(&simulator.program, given.len())),
            ("VECTORS", &vectors),
        ],
    ))
}

/// One side's ports, wired to the testbench's one bus for them.
pub(super) fn connections(ports: &Ports, side: &str, bus: &str) -> String {
    let port = |(p, part): (usize, &Part)| {
        format!(".{side}_{}({side}_words[{p}*{bus} +: {bus}])", part.port)
    };
    ports.parts_on(side).iter().enumerate().map(port).collect::<Vec<String>>().join(", ")
}

/// The script as Verilog: for each tick, the vector to offer and the one that is due.
fn script(program: &Program, vectors: usize) -> String {
    let (timing, last) = (program.timing(), Stage(program.data_stages()));
    let name = |vector: Option<usize>| vector.map_or("NONE".into(), |v| v.to_string());
    // What was offered on each tick since the last reset.
    let (mut script, mut offered) = (String::new(), Vec::new());

    for (title, ticks) in stimulus::script(vectors, last.0 as usize) {
        script += &format!("    // {title}\n");
        for tick in ticks {
            let given = match tick {
                Tick::Give(vector) => Some(vector),
                Tick::Idle => None,
                Tick::Reset => {
                    offered.clear();
                    script += "    tick(RESET, 0, NONE);\n";
                    continue;
                }
            };
            offered.push(given);
            let due =
                timing.vector_in(offered.len() as u64, last).and_then(|v| offered[v as usize]);
            script += &format!("    tick(RUN, {}, {});\n", name(given), name(due));
        }
    }
    script
}

/// The samples that the words of the input ports stand for.
pub(super) fn samples<V: Sample>(ports: &Ports, words: &[i128]) -> Vec<V> {
    let n = words.len() / ports.parts.len();
    let real = |word: i128| libm::ldexp(word as f64, -(ports.input.fraction_bits as i32));
    let number = |k: usize| match words.get(n + k) {
        Some(&im) => Number::Complex(Complex64::new(real(words[k]), real(im))),
        None => Number::Integer(words[k]),
    };
    (0..n).map(number).map(V::from_number).collect()
}

/// The words of the output ports: all the real parts, then any imaginary ones.
pub(super) fn words<V: Sample>(ports: &Ports, output: &[V]) -> Vec<i128> {
    let integers = |sample: &V| integers(sample.to_number(), ports.output.fraction_bits);
    (0..ports.parts.len()).flat_map(|p| output.iter().map(move |y| integers(y)[p])).collect()
}

/// A concatenation starts from the highest bits, so the words go in last first.
fn assignment(target: &str, width: u32, words: &[i128]) -> String {
    let (mask, digits) = ((1 << width) - 1, width.div_ceil(4) as usize);
    let literal = |word: &i128| format!("{width}'h{:0digits$x}", word & mask);
    let literals: Vec<String> = words.iter().rev().map(literal).collect();
    format!("    {target} = {{\n{}    }};\n", list(&literals, 6))
}
