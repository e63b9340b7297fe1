//! The module around the steps, with plain ports or those of AXI4-Stream.

use super::steps::Writer;
use crate::arith::Kind;
use crate::fold::Cost;
use crate::limits::CORE_SIGNALS;
use crate::program::binding::{Checker, Hardware, Step, Streaming, Work};
use crate::verilog::alarm::Alarm;
use crate::verilog::checker;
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
    (checkers, kind): (&[Checker], Kind),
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
    let mut body = |mut rtl: Rtl, has_handshakes: bool| {
        steps(&mut rtl, binding, ports, &mut *units);
        let alarm = checker::write(&mut rtl, &mut *units, (checkers, kind), ports, has_handshakes);
        let text = units.functions() + &alarm + rtl.finish().trim_start_matches('\n');
        workarounds::with_macro(text.trim_end())
    };
    let Interface::Axis(framing) = interface else {
        let outputs = "  output wire out_last,\n  output wire overflow,\n".to_string()
            + Alarm::ports(ports.alarm)
            + &ports.buses("out", lanes);
        let body = body(rtl, false);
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
    Ok(axis.fill(&text, &body(rtl, true)))
}

fn steps(rtl: &mut Rtl, binding: &Streaming, ports: &Ports, units: &mut dyn Units) {
    rtl.section("Inputs");
    let (width, mut lanes) = (ports.input.width, Vec::new());
    for lane in 0..binding.lanes {
        let slices =
            ports.parts.iter().map(|part| format!("in_{}[{lane}*{width} +: {width}]", part.port));
        let words: Vec<String> = slices.map(|slice| units.input(slice)).collect();
        lanes.push(rtl.value(&format!("in_lane{lane}"), width, &|part| words[part].clone()));
    }
    let mut stream = Stream { valid: "in_valid".into(), overflow: None, lanes };
    for (pair, stem) in binding.steps.windows(2).zip(binding.stems()) {
        rtl.section(&title(&pair[1], binding));
        let (step, words) = (&pair[1], [0, 1].map(|k| units.lane_word(&pair[k])));
        stream = Writer { rtl, units, step, words, core: binding, stem }.step(&stream);
    }
}

/// The heading of a step.
fn title(step: &Step, core: &Streaming) -> String {
    let work = match step.work {
        Work::Entry => "inputs".into(),
        Work::Rotators(_) => "rotators".into(),
        Work::Butterflies { .. } => "butterflies".into(),
        Work::Feedback { delay, .. } => format!("feedback butterflies, with a delay of {delay}"),
        Work::Commutators { delay, .. } => format!("commutators, with a delay of {delay}"),
        Work::Switches { .. } => "switches".into(),
        Work::Wiring(_) => "the lanes change places, by wiring alone".into(),
        Work::Round => "into their format".into(),
        Work::Banks(_) => "into the order of the ports".into(),
        Work::Port => "ports".into(),
    };
    if core.is_at_outputs(step) {
        format!("Outputs: {work}")
    } else {
        format!("Stage {}: {work}", step.stage)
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
