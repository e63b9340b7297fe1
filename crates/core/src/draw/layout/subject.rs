//! Everything that the layout reads.

use super::ruler::Ruler;
use crate::circuit::{Circuit, Stage};
use crate::draw::gates::{Gate, Kind};
use crate::draw::marks::Marks;
use crate::draw::notation::{Numbers, Symbols};
use crate::draw::options::{Blank, Options, Style};
use crate::draw::scene::{Font, Label, Text};
use crate::program::Program;

/// A value has at least this much room, in ems, so that its blank can be filled in by hand.
const LEAST_VALUE_WIDTH: f64 = 2.2;

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub circuit: &'a Circuit,
    pub program: &'a Program,
    pub gates: &'a [Gate],
    pub options: &'a Options,
    pub marks: &'a Marks,
    pub symbols: &'a Symbols,
    pub numbers: &'a Numbers<'a>,
    pub ruler: &'a Ruler,
    /// Whether a script will fill in the values, for which room is then left.
    pub live: bool,
}

impl Subject<'_> {
    /// Whether the clock has reached a stage.
    pub fn has_fired(&self, stage: Stage) -> bool {
        self.options.step.is_none_or(|step| stage.0 <= step)
    }

    /// The binary digits of the index of any port.
    pub fn index_bits(&self) -> usize {
        let rows = self.gates.iter().filter(|gate| gate.kind == Kind::Index).map(|gate| gate.row.0);
        let ports = self.program.inputs().max(self.program.outputs().len()) as u32;
        rows.fold(ports - 1, u32::max).max(1).ilog2() as usize + 1
    }

    pub(super) fn is_signal_flow(&self) -> bool {
        self.options.style == Style::SignalFlow
    }

    /// The label of a value that a stage computes. Those of stage 0 are given, and have no blanks.
    pub(super) fn value_label(&self, text: Text, font: Font, stage: Stage) -> Label {
        let mut label = self.ruler.label(text, font);
        if stage > Stage(0) {
            let least = if self.ruler.cells { 3.0 } else { LEAST_VALUE_WIDTH * label.size };
            let prefix = self.ruler.label(label.text.equals_sign(), font).width;
            label =
                Label { width: label.width.max(prefix + least), ..label }.blanked_as(Blank::Values);
        }
        // A value still to come keeps its room, so that the pictures of all the steps line up.
        if !self.has_fired(stage) {
            label.text = Text::default();
        }
        label
    }
}
