//! The module around the steps, with plain ports or those of AXI4-Stream.

use rustc_hash::FxHashMap;

use super::steps::Writer;
use crate::arith::Kind;
use crate::fold::Cost;
use crate::limits::CORE_SIGNALS;
use crate::program::binding::{Hardware, Step, Streaming, Work};
use crate::verilog::error::VerilogError;
use crate::verilog::interface::{AxisPorts, Interface};
use crate::verilog::pipeline::Ports;
use crate::verilog::rtl::{Rtl, Stream, Units, units_of};
use crate::verilog::text::fill;
use crate::verilog::workarounds;

/// The cycles that the output register of the AXI4-Stream form adds.
pub(in crate::verilog) const AXIS_LATENCY: u32 = 1;

/// The text, with `@MODULE@` for its name. With AXI4-Stream ports, back-pressure stops every
/// register, through one enable.
pub(in crate::verilog) fn module(
    kind: Kind,
    binding: &Streaming,
    ports: &Ports,
    interface: Interface,
) -> Result<String, VerilogError> {
    // Each register of a multiplier comes with a few wires and partial products.
    let per_lane: usize = binding.steps.iter().map(|step| 1 + 2 * step.registers as usize).sum();
    if per_lane * binding.lanes > CORE_SIGNALS {
        return Err(VerilogError::TooLarge);
    }
    let mut units = units_of(kind)?;
    let (lanes, mut rtl) = (binding.lanes, Rtl::new(ports.parts, interface != Interface::Plain));
    let Interface::Axis(framing) = interface else {
        let outputs = "  output wire out_last,\n  output wire overflow,\n".to_string()
            + &ports.buses("out", lanes);
        let body = body(rtl, binding, ports, &mut *units);
        return Ok(fill(
            include_str!("../templates/module.v"),
            &[("INPUTS", &ports.buses("in", lanes)), ("OUTPUTS", &outputs), ("BODY", &body)],
        ));
    };
    // A vector's last beat is out within the latency, and at most one comes in every `beats` cycles.
    let vectors_in_flight = binding.latency() as usize / binding.beats + 1;
    let axis = AxisPorts { ports, framing, lanes, beats: binding.beats, vectors_in_flight };
    axis.wire_data(&mut rtl);
    let user_range = if framing.flags() > 1 { "[1:0] " } else { "" };
    let text = fill(
        include_str!("../templates/axis.v"),
        &[("USER_RANGE", &user_range), ("USER_BITS", &framing.flags())],
    );
    Ok(axis.fill(&text, &body(rtl, binding, ports, &mut *units)))
}

fn body(mut rtl: Rtl, binding: &Streaming, ports: &Ports, units: &mut dyn Units) -> String {
    rtl.section("Inputs");
    let (width, mut lanes) = (ports.input.width, Vec::new());
    for lane in 0..binding.lanes {
        let slices =
            ports.parts.iter().map(|part| format!("in_{}[{lane}*{width} +: {width}]", part.port));
        let words: Vec<String> = slices.map(|slice| units.input(slice)).collect();
        lanes.push(rtl.value(&format!("in_lane{lane}"), width, &|part| words[part].clone()));
    }
    let mut stream = Stream { valid: "in_valid".into(), overflow: None, lanes };
    let mut uses: FxHashMap<String, u32> = FxHashMap::default();
    for pair in binding.steps.windows(2) {
        let (mut stem, title) =
            names(&pair[1], binding.steps[binding.steps.len() - 1].stage == pair[1].stage);
        let count = uses.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count > 1 {
            stem += &count.to_string();
        }
        rtl.section(&title);
        let (step, words) = (&pair[1], [0, 1].map(|k| units.lane_word(&pair[k])));
        stream =
            Writer { rtl: &mut rtl, units, step, words, beats: binding.beats, stem }.step(&stream);
    }
    workarounds::with_macro((units.functions() + rtl.finish().trim_start_matches('\n')).trim_end())
}

/// The stem of a step's signals, and its heading.
fn names(step: &Step, is_at_outputs: bool) -> (String, String) {
    let (word, title) = match step.work {
        Work::Entry => ("entry", "inputs".into()),
        Work::Rotators(_) => ("turn", "rotators".into()),
        Work::Butterflies { .. } => ("fly", "butterflies".into()),
        Work::Feedback { delay, .. } => {
            ("fly", format!("feedback butterflies, with a delay of {delay}"))
        }
        Work::Commutators { delay, .. } => {
            ("swap", format!("commutators, with a delay of {delay}"))
        }
        Work::Switches { .. } => ("switch", "switches".into()),
        Work::Wiring(_) => ("wiring", "the lanes change places, by wiring alone".into()),
        Work::Round => ("format", "into their format".into()),
        Work::Banks(_) => ("order", "into the order of the ports".into()),
        Work::Port => ("port", "ports".into()),
    };
    match is_at_outputs {
        true => (format!("y_{word}"), format!("Outputs: {title}")),
        false => (format!("s{}_{word}", step.stage), format!("Stage {}: {title}", step.stage)),
    }
}

/// The last rows of the table that heads the file.
pub(in crate::verilog) fn rows(
    cost: &Cost,
    kind: Kind,
    interface: Interface,
) -> Vec<(&'static str, String)> {
    let Cost { lanes, beats, latency, adders, multipliers, memory_words, .. } = *cost;
    let (latency, flow) = match interface {
        Interface::Plain => (latency, "in_valid may drop on any cycle; there is no back-pressure"),
        Interface::Axis(_) => {
            (latency + u64::from(AXIS_LATENCY), "AXI4-Stream; either side may stall on any cycle")
        }
    };
    let [flags, frames] = interface.flag_rows(kind);
    vec![
        ("Lanes", format!("{lanes}; beats to a vector: {beats}; vectors may follow back to back\n{flow}")),
        flags,
        frames,
        ("Latency", format!("{latency}: cycles from the first beat in to the first beat out, with no gaps\nthe last vector comes out with no more input")),
        ("Hardware", format!("adders: {adders}, multipliers: {multipliers}, words of memory: {memory_words}")),
        ("Reset", "rst, active high, is synchronous and drops every beat in flight\none cycle of it is needed before the first vector".into()),
    ]
}
