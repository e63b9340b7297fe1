//! The testbench of a folded core: vectors, and what the unfolded graph makes of them.

use super::alarm::Alarm;
use super::interface::{Framing, Interface};
use super::pipeline::Ports;
use super::stimulus::{self, Range};
use super::testbench::{connections, samples, words};
use super::text::{fill, list};
use crate::arith::Sample;
use crate::arith::fixed::EXPONENT_BITS;
use crate::sim::{SimError, Simulator};

/// Long vectors are left out until the rest have about this many samples, or are the fewest.
const SAMPLES: usize = 1 << 13;
const FEWEST_VECTORS: usize = 3;
const SAMPLES_ON_A_LINE: usize = 2;
/// An in-place core is reset at as many points of a vector as this many cycles allow, or at one.
const CYCLES_FOR_RESETS: usize = 1 << 12;

/// `simulators` has the circuit, and for a bidirectional core its inverse. The interface adds
/// `more_latency` to theirs.
pub(super) fn testbench<V: Sample>(
    simulators: &[&Simulator<V>],
    ports: &Ports,
    (interface, more_latency): (Interface, u32),
    seed: u64,
) -> Result<String, SimError> {
    let first = simulators[0];
    let (len, lanes, is_in_place) =
        (first.inputs(), first.lanes().unwrap_or(1), first.butterflies().is_some());
    let (beats, period) = (len / lanes, first.program.timing().period() as usize);
    let range = Range { width: ports.input.width, modulus: first.modulus() };
    let all = stimulus::vectors(range, ports.input_parts.len(), len, seed);
    // Those that are kept are spread evenly, so that some are corners and some are random.
    let count = (SAMPLES / (period * lanes)).clamp(FEWEST_VECTORS, all.len());
    let kept = (0..count).map(|v| (&all[(2 * v + 1) * all.len() / (2 * count)], beats));
    let mut frames: Vec<(&Vec<i128>, usize)> = kept.collect();
    let flags = if let Interface::Axis(framing) = interface { framing.flags() } else { 1 };
    if interface == Interface::Axis(Framing::Tlast) {
        // The second half of the vectors starts with random ones at full scale.
        frames.extend(all[all.len() / 2..].iter().zip(wrong_lengths(beats)));
    }
    let has_handshakes = is_in_place || interface != Interface::Plain;
    let latency = |simulator: &&Simulator<V>| simulator.latency() + more_latency;
    let (mut vectors, mut alarms, outputs) =
        (String::new(), Vec::new(), first.program.data_outputs().len());
    for (v, &(given, beats)) in frames.iter().enumerate() {
        let (mut given, direction) = (given.clone(), v % simulators.len());
        for part in given.chunks_mut(len) {
            part[len.min(beats * lanes)..].fill(0);
        }
        given.resize(ports.parts.len() * len, 0);
        let run = simulators[direction].run(&samples(ports, &given))?;
        given.truncate(ports.input_parts.len() * len);
        if has_handshakes {
            let (latency, exponent) =
                (latency(&simulators[direction]), run.exponents.first().unwrap_or(&0));
            vectors += &format!(
                "  initial begin lengths[{v}] = {beats}; latencies[{v}] = {latency}; inverses[{v}] = {direction}; exponents[{v}] = {exponent}; end\n"
            );
        }
        vectors += &format!("  initial overflows[{v}] = {};\n", u8::from(run.overflows > 0));
        alarms.extend(ports.alarm.map(|alarm| alarm.is_raised(&run.outputs[outputs..])));
        let expected = words(ports, &run.outputs[..outputs]);
        let sides = [('a', &given, len, ports.input), ('y', &expected, outputs, ports.output)];
        for start in (0..len.max(outputs)).step_by(SAMPLES_ON_A_LINE) {
            vectors += "  initial begin";
            for k in start..start + SAMPLES_ON_A_LINE {
                for (array, words, len, format) in sides.into_iter().filter(|side| k < side.2) {
                    vectors += &format!(
                        " {array}[{}] = {};",
                        v * len + k,
                        literal(words, k, len, format.width)
                    );
                }
            }
            vectors += " end\n";
        }
    }
    let (template, is_axis) = match has_handshakes {
        true => (include_str!("templates/handshake_testbench.v"), interface != Interface::Plain),
        false => (include_str!("templates/folded_testbench.v"), false),
    };
    let field = |width: u32| if is_axis { width.next_multiple_of(8) } else { width };
    let [ready, valid, last, user] = match is_axis {
        true => ["s_axis_tready", "m_axis_tvalid", "m_axis_tlast", "m_axis_tuser"],
        false => ["in_ready", "out_valid", "out_last", "overflow"],
    };
    let idle = if has_handshakes { "tick(0, 0, 0)" } else { "tick(0, 0)" };
    Ok(fill(
        &Alarm::fill_testbench(ports.alarm, template, &alarms, latency(&first), idle),
        &[
            ("MODULE", &ports.module),
            ("SEED", &seed),
            ("GAP_SEED", &(seed % (1 << 31))),
            ("IN_PARTS", &ports.input_parts.len()),
            ("PARTS", &ports.parts.len()),
            ("LANES", &lanes),
            ("BEATS", &beats),
            ("OUT_BEATS", &(outputs / lanes)),
            ("LATENCY", &simulators.iter().map(latency).max().unwrap_or(0)),
            ("IN_WIDTH", &ports.input.width),
            ("OUT_WIDTH", &ports.output.width),
            ("IN_FIELD", &field(ports.input.width)),
            ("OUT_FIELD", &field(ports.output.width)),
            ("COUNT", &frames.len()),
            ("WHOLE_COUNT", &count),
            ("FLAGS", &flags),
            ("EXPONENT_BITS", &if first.has_exponents() { EXPONENT_BITS } else { 0 }),
            ("IN_PLACE", &u8::from(is_in_place)),
            ("RESET_STEP", &(period * period).div_ceil(CYCLES_FOR_RESETS).min(period)),
            ("READY", &ready),
            ("VALID", &valid),
            ("LAST", &last),
            ("USER", &user),
            ("CONNECTIONS", &list(&handshake_connections(simulators, ports, interface), 4)),
            ("IN_PORTS", &connections(ports, "in", "IN_BUS")),
            ("OUT_PORTS", &connections(ports, "out", "OUT_BUS")),
            ("VECTORS", &vectors),
        ],
    ))
}

/// Each port of a core with handshakes, and the testbench's signal on it.
fn handshake_connections<V: Sample>(
    simulators: &[&Simulator<V>],
    ports: &Ports,
    interface: Interface,
) -> Vec<String> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    let mut connect = |port: &str, signal: &str| pairs.push((port.into(), signal.into()));
    if let Interface::Axis(framing) = interface {
        for signal in
            ["s_data", "s_valid", "s_ready", "m_data", "m_valid", "m_ready", "m_last", "m_user"]
        {
            connect(&signal.replace('_', "_axis_t"), signal);
        }
        if framing == Framing::Tlast {
            connect("s_axis_tlast", "s_last");
        }
    } else {
        for (side, end, width) in [("in", 's', ports.input.width), ("out", 'm', ports.output.width)]
        {
            ["valid", "ready"]
                .iter()
                .for_each(|flag| connect(&format!("{side}_{flag}"), &format!("{end}_{flag}")));
            for (low, part) in (0..).step_by(width as usize).zip(ports.parts_on(side)) {
                connect(
                    &format!("{side}_{}", part.port),
                    &format!("{end}_data[{}:{low}]", low + width - 1),
                );
            }
        }
        connect("out_last", "m_last");
        connect("overflow", "m_user[0]");
        if simulators[0].has_exponents() {
            connect("out_exponent", &format!("m_user[{EXPONENT_BITS}:1]"));
        }
    }
    if simulators.len() > 1 {
        connect(
            if interface == Interface::Plain { "inverse" } else { "s_axis_tuser" },
            "s_inverse",
        );
    }
    pairs.iter().map(|(port, signal)| format!(".{port}({signal})")).collect()
}

/// The beats of frames that are too short or too long. One frame of one beat follows a short one, so
/// that `s_axis_tlast` is high during the padding.
fn wrong_lengths(beats: usize) -> impl Iterator<Item = usize> {
    [1, beats + 1, beats - 1, 1, 2 * beats].into_iter().filter(move |&len| len != 0 && len != beats)
}

/// Sample k as one word, with its first part lowest.
fn literal(words: &[i128], k: usize, len: usize, width: u32) -> String {
    let parts = words.iter().skip(k).step_by(len).rev();
    let bits = parts.fold(0u128, |bits, &word| bits << width | word as u128 & ((1 << width) - 1));
    format!("{}'h{bits:x}", words.len() / len * width as usize)
}
