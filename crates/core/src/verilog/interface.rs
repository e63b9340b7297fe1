//! The ports of a folded core: plain ones, or those of AXI4-Stream.

use super::alarm::Alarm;
use super::pipeline::Ports;
use super::rtl::Rtl;
use super::text::fill;
use crate::arith::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Interface {
    Plain,
    Axis(Framing),
}

/// How a core with AXI4-Stream ports finds the end of each input vector.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// It counts beats, and has no `s_axis_tlast`.
    Counted,
    /// Each frame that `s_axis_tlast` ends is one vector. A short frame is padded with zeros, a
    /// long one loses its extra beats, and `m_axis_tuser[1]` marks the result of either.
    Tlast,
}

impl Framing {
    /// The flags in `m_axis_tuser`: overflow, and perhaps a wrong length.
    pub(super) fn flags(self) -> u32 {
        1 + u32::from(self == Self::Tlast)
    }
}

impl Interface {
    /// The rows about flags and frames, for the table that heads the file.
    pub(super) fn flag_rows(self, kind: Kind) -> [(&'static str, String); 2] {
        let (last, flag, frames) = match self {
            Self::Plain => ("out_last", "overflow", ""),
            Self::Axis(Framing::Counted) if kind.levels().is_none() => {
                ("m_axis_tlast", "m_axis_tuser", "")
            }
            Self::Axis(Framing::Counted) => ("m_axis_tlast", "m_axis_tuser[0]", ""),
            Self::Axis(Framing::Tlast) => (
                "m_axis_tlast",
                "m_axis_tuser[0]",
                "s_axis_tlast ends a frame, and each frame gives one vector\n\
                 a short frame is padded with zeros; a long one loses its extra beats\n\
                 m_axis_tuser[1] is high with m_axis_tlast if the frame was short or long",
            ),
        };
        let meaning = match kind {
            Kind::Fixed(path) if path.format.may_overflow() => {
                "is high on that beat if a word of the vector saturated or wrapped"
            }
            _ => "is always low, since no word can overflow in this arithmetic",
        };
        let flags = format!("{last} marks a vector's last beat\n{flag} {meaning}");
        [("Flags", flags), ("Frames", frames.into())]
    }
}

/// What the AXI4-Stream forms of all cores share: the data buses, and the framing of the input.
pub(super) struct AxisPorts<'a> {
    pub(super) ports: &'a Ports,
    pub(super) framing: Framing,
    pub(super) lanes: usize,
    /// The number of beats in an input vector.
    pub(super) beats: usize,
    pub(super) vectors_in_flight: usize,
}

impl AxisPorts<'_> {
    /// Each word fills whole bytes of TDATA: lane 0 lowest, and in a lane the real part below.
    pub(super) fn wire_data(&self, rtl: &mut Rtl) {
        let (ports, lanes) = (self.ports, self.lanes);
        let [(in_width, in_field), (out_width, out_field)] = self.fields();
        for (side, width) in [("in", in_width), ("out", out_width)] {
            for part in ports.parts_on(side) {
                rtl.line(&format!("wire [{}:0] {side}_{};", lanes * width - 1, part.port));
            }
        }
        let words = |side: &str| {
            let parts = ports.parts_on(side);
            (0..lanes)
                .flat_map(move |lane| parts.iter().map(move |part| (lane, part.port)))
                .enumerate()
        };
        for (field, (lane, port)) in words("in") {
            rtl.line(&format!("assign in_{port}[{lane}*{in_width} +: {in_width}] = in_tdata[{field}*{in_field} +: {in_width}];"));
            if in_field > in_width {
                rtl.discard(format!(
                    "in_tdata[{} +: {}]",
                    field * in_field + in_width,
                    in_field - in_width
                ));
            }
        }
        for (field, (lane, port)) in words("out") {
            let mut word = format!("out_{port}[{lane}*{out_width} +: {out_width}]");
            if out_field > out_width {
                let sign = match ports.parts.len() {
                    1 => "1'b0".into(),
                    _ => format!("out_{port}[{}]", (lane + 1) * out_width - 1),
                };
                word = format!("{{{{{}{{{sign}}}}}, {word}}}", out_field - out_width);
            }
            rtl.line(&format!("assign out_tdata[{field}*{out_field} +: {out_field}] = {word};"));
        }
    }

    /// Completes a module's template, which drives `in_ready` and `out_ready`.
    pub(super) fn fill(&self, template: &str, body: &str) -> String {
        let (tlast_port, input) = match self.framing {
            Framing::Counted => ("", include_str!("templates/axis_counted.v")),
            Framing::Tlast => {
                ("\n  input  wire s_axis_tlast,", include_str!("templates/axis_tlast.v"))
            }
        };
        let [(_, in_field), (_, out_field)] = self.fields();
        fill(
            template,
            &[
                ("TLAST_PORT", &tlast_port),
                ("ALARM_PORTS", &Alarm::ports(self.ports.alarm)),
                ("INPUT", &input.trim_end()),
                ("LAST_BEAT", &(self.beats - 1)),
                ("BEAT_BITS", &self.beats.ilog2().max(1)),
                ("QUEUE_BITS", &self.vectors_in_flight.next_power_of_two().ilog2().max(1)),
                ("IN_BITS", &(self.lanes * self.ports.input_parts.len() * in_field)),
                ("OUT_BITS", &(self.lanes * self.ports.parts.len() * out_field)),
                ("BODY", &body),
            ],
        )
    }

    /// For an input and for an output: the bits of a word, and of its field in TDATA.
    fn fields(&self) -> [(usize, usize); 2] {
        [self.ports.input, self.ports.output]
            .map(|word| (word.width as usize, word.width.next_multiple_of(8) as usize))
    }
}
