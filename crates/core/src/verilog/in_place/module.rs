//! The module around an in-place core, with plain ports or those of AXI4-Stream.

use super::design::Design;
use super::writer::Writer;
use crate::arith::Kind;
use crate::arith::fixed::EXPONENT_BITS;
use crate::limits::CORE_SIGNALS;
use crate::program::binding::{Hardware, InPlace, PartKind};
use crate::verilog::alarm::Alarm;
use crate::verilog::checker;
use crate::verilog::error::VerilogError;
use crate::verilog::interface::{AxisPorts, Interface};
use crate::verilog::pipeline::Ports;
use crate::verilog::rtl::{Rtl, units_of};
use crate::verilog::text::{fill, scale_in_words};
use crate::verilog::workarounds;

/// About the wires and registers of one butterfly, without its ROM and its share of the switches.
const SIGNALS_PER_BUTTERFLY: usize = 100;

/// The text, with `@MODULE@` for its name.
pub(in crate::verilog) fn module(
    design: &Design,
    ports: &Ports,
    interface: Interface,
) -> Result<String, VerilogError> {
    let layout = design.layout;
    // The first ROM is no larger than the graph, but each further butterfly has a copy of it.
    let copies = (layout.butterflies - 1) * design.rom.words.len();
    if layout.butterflies * (SIGNALS_PER_BUTTERFLY + 4 * layout.digit_bits() as usize) + copies
        > CORE_SIGNALS
    {
        return Err(VerilogError::TooLarge);
    }
    let (is_bidirectional, has_exponent) = (design.directions.len() > 1, design.has_exponent());
    let only_if = |condition: bool, text: &str| if condition { text.into() } else { String::new() };
    let exponent = format!("wire signed [{}:0] out_exponent", EXPONENT_BITS - 1);
    let mut rtl = Rtl::new(ports.parts, false);
    let Interface::Axis(framing) = interface else {
        let inputs = "  output wire in_ready,\n".to_owned()
            + &only_if(is_bidirectional, "  input  wire inverse,\n");
        let outputs = "  input  wire out_ready,\n  output wire out_last,\n  output wire overflow,\n"
            .to_owned()
            + Alarm::ports(ports.alarm)
            + &only_if(has_exponent, &format!("  output {exponent},\n"));
        return Ok(fill(
            include_str!("../templates/module.v"),
            &[
                ("INPUTS", &(inputs + &ports.buses("in", 1))),
                ("OUTPUTS", &(outputs + &ports.buses("out", 1))),
                ("BODY", &body(design, ports, rtl)?),
            ],
        ));
    };
    let axis = AxisPorts { ports, framing, lanes: 1, beats: layout.inputs(), vectors_in_flight: 1 };
    axis.wire_data(&mut rtl);
    if is_bidirectional {
        rtl.line("wire inverse = s_axis_tuser;");
    }
    let user_bits = framing.flags() + if has_exponent { EXPONENT_BITS } else { 0 };
    let text = fill(
        include_str!("../templates/in_place_axis.v"),
        &[
            ("INVERSE_PORT", &only_if(is_bidirectional, "\n  input  wire s_axis_tuser,")),
            ("USER_RANGE", &only_if(user_bits > 1, &format!("[{}:0] ", user_bits - 1))),
            ("EXPONENT", &only_if(has_exponent, &format!("\n  {exponent};"))),
            ("USER", &if has_exponent { "{out_exponent, out_user}" } else { "out_user" }),
        ],
    );
    Ok(axis.fill(&text, &body(design, ports, rtl)?))
}

fn body(design: &Design, ports: &Ports, rtl: Rtl) -> Result<String, VerilogError> {
    let mut writer = Writer::new(design, rtl, units_of(design.directions[0].kind)?);
    writer.control();
    let operands = writer.read();
    writer.unload(ports, operands[0][0].as_ref().expect("every core reads a first word"));
    writer.rtl.hold_unless(None);
    if design.has_exponent() {
        writer.rtl.line("reg [1:0] shift;");
        if design.directions[0].core.count(PartKind::Sum) == 0 {
            writer.rtl.discard("shift".into());
        }
    }
    let loaded = writer.load(ports);
    let butterfly = |(number, operands)| {
        writer.butterfly(number, operands, Some(&loaded).filter(|_| number == 0))
    };
    let results = Vec::from_iter(operands.iter().enumerate().map(butterfly));
    writer.write(&results);
    if design.has_exponent() {
        writer.exponent();
    }
    writer.overflow();
    let checks = (&design.directions[0].program.checkers[..], design.directions[0].kind);
    let alarm = checker::write(&mut writer.rtl, &mut *writer.units, checks, ports, true);
    let text = writer.units.functions() + &alarm + writer.rtl.finish().trim_start_matches('\n');
    Ok(workarounds::with_macro(text.trim_end()))
}

/// The last rows of the table that heads the file.
pub(in crate::verilog) fn rows(
    design: &Design,
    interface: Interface,
) -> Vec<(&'static str, String)> {
    let (layout, is_axis) = (design.layout, interface != Interface::Plain);
    let for_each_direction = |cycles: fn(&InPlace) -> u64| {
        let [forward, inverse] =
            [0, design.directions.len() - 1].map(|k| cycles(design.directions[k].core));
        if forward == inverse {
            forward.to_string()
        } else {
            format!("{forward}, or {inverse} for the inverse")
        }
    };
    let (ready, inverse) =
        if is_axis { ("s_axis_tready", "s_axis_tuser") } else { ("in_ready", "inverse") };
    let mut rows = vec![(
        "Handshake",
        format!(
            "a sample moves when valid and ready are both high; either side may stall on any cycle\n\
             {ready} is low from a vector's last sample until its last output has been taken"
        ),
    )];
    if let Some(other) = design.directions.get(1) {
        let (name, about) = (other.program.name(), other.program.about().replace("; ", "\n"));
        let scale =
            if let Kind::Fixed(path) = other.kind { scale_in_words(path) } else { String::new() };
        rows.push((
            "Inverse",
            format!(
                "if {inverse} is high with a vector's first sample, the circuit is {name}\n{about}"
            ),
        ));
        rows.push(("Its scale", scale));
    }
    if design.has_exponent() {
        let port = match interface {
            Interface::Plain => "out_exponent".into(),
            Interface::Axis(framing) => {
                format!("m_axis_tuser[{} +: {EXPONENT_BITS}]", framing.flags())
            }
        };
        rows.push(("Exponent", format!("{port}, in two's complement, is valid with every output")));
    }
    rows.extend(interface.flag_rows(design.directions[0].kind));
    let words: usize = (0..design.directions[0].core.count(PartKind::Bank))
        .map(|bank| layout.words_in(bank))
        .sum();
    rows.extend([
        (
            "Latency",
            format!(
                "{}: cycles from the first sample in to the first out, with no stalls\n\
                 from the last sample in to the first out: {}\nfrom one vector to the next: {}",
                for_each_direction(|core| core.latency()),
                for_each_direction(|core| core.processing_cycles()),
                for_each_direction(|core| core.period()),
            ),
        ),
        (
            "Hardware",
            format!("butterflies: {}, words of memory: {words}, words in each ROM: {}", layout.butterflies, design.rom.words.len()),
        ),
        ("Reset", "rst, active high, is synchronous and drops the vector inside, at any time\none cycle of it is needed before the first vector".into()),
    ]);
    rows
}
