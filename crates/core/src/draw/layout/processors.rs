//! Rows by processor: their backgrounds, the wires between them, and their entries in the key.

use super::grid::Grid;
use super::legend::{Entry, Sample};
use super::subject::Subject;
use crate::circuit::{Place, Stage};
use crate::draw::gates::{Gate, Kind};
use crate::draw::options::Theme;
use crate::draw::scene::{Panel, Pen, Rect, Symbol, Text};
use crate::plural::counted;
use crate::program::Instruction;
use crate::sorting;

/// The processor that has a gate. `None` without a layout, and for a constant, which all have.
fn processor_of(subject: &Subject, gate: &Gate) -> Option<usize> {
    let (communication, program) = (subject.marks.communication.as_ref()?, subject.program);
    if gate.is_staged() && !gate.operands.is_empty() {
        return Some(communication.processor_at(Place { stage: gate.stage, row: gate.row }));
    }
    // Any other gate only names a value, which stays where it is.
    let net = gate.results.first().copied().or(gate.operands.first().map(|wire| wire.net))?;
    match program.instruction(net) {
        Instruction::Constant(_) => None,
        Instruction::Input => Some(communication.processor_of_input(net)),
        _ => Some(communication.processor_at(program.place(net))),
    }
}

/// Whether a wire between these gates goes from one processor to another.
pub fn crosses(subject: &Subject, driver: &Gate, reader: &Gate) -> bool {
    let is_constant = |&net| matches!(subject.program.instruction(net), Instruction::Constant(_));
    let ends = processor_of(subject, driver).zip(processor_of(subject, reader));
    ends.is_some_and(|(from, to)| from != to) && !driver.results.iter().any(is_constant)
}

/// Whether the picture has a colour for each processor. If not, each unit names its own.
fn has_colours(subject: &Subject) -> bool {
    let Subject { options, ruler, .. } = subject;
    let are_few =
        options.processors.is_some_and(|(_, count)| count.get() <= Pen::PROCESSOR_COLOURS);
    are_few && !ruler.cells && options.theme != Theme::Mono
}

/// The name of a unit's processor, where the colour of its row does not give it.
pub fn note(subject: &Subject, gate: &Gate) -> Option<String> {
    processor_of(subject, gate).filter(|_| !has_colours(subject)).map(|number| format!("P{number}"))
}

fn pen(processor: usize) -> Pen {
    Pen::Processor((processor % Pen::PROCESSOR_COLOURS) as u8)
}

/// The backgrounds of a stage's rows, which lie within `area`, `pitch` apart from y = 0.
pub fn backgrounds(
    subject: &Subject,
    grid: &Grid,
    stage: Stage,
    area: Rect,
    pitch: f64,
) -> Vec<Panel> {
    let gates = subject.gates.iter().zip(&grid.slot);
    let gates = gates.filter(|(gate, _)| gate.stage == stage && gate.kind != Kind::Index);
    let mut slots = sorting::distinct(
        gates.filter_map(|(gate, &slot)| Some((slot, processor_of(subject, gate)?))),
    );
    slots.dedup_by_key(|&mut (slot, _)| slot);
    // Labels stand above their wire, so a row's background reaches further up than down.
    let edge = |slot: usize| ((slot as f64 - 0.6) * pitch).round().clamp(area.top, area.bottom);
    let runs = slots.chunk_by(|a, b| (a.0 + 1, a.1) == (b.0, b.1));
    let panels = runs.map(|run| {
        let ((first, processor), end) = (run[0], run[0].0 + run.len());
        let top = if first == 0 { area.top } else { edge(first) };
        let bottom = if end == grid.slots { area.bottom } else { edge(end) };
        Panel { rect: Rect { top, bottom, ..area }, corner: 0.0, pen: pen(processor), stages: None }
    });
    panels.collect()
}

pub fn key(subject: &Subject) -> Vec<Entry> {
    let Some(communication) = &subject.marks.communication else { return Vec::new() };
    let drawn = sorting::set(subject.gates.iter().filter_map(|gate| processor_of(subject, gate)));
    let colours = drawn.into_iter().filter(|_| has_colours(subject)).map(|processor| {
        (Sample::Glyph(Symbol::Box, pen(processor)), Text::words(format!("processor {processor}")))
    });
    let (layout, processors) = (communication.layout(), communication.processors());
    let change =
        communication.transpose_stage().map(|stage| format!(", cyclic from stage {stage}"));
    let summary = format!(
        "{layout} layout on {}{}: {} sent",
        counted(processors, "processor"),
        change.unwrap_or_default(),
        counted(communication.words_sent(), "word")
    );
    colours.chain([(Sample::None, Text::words(summary))]).collect()
}

/// What follows the heading of a stage: the words that are sent for it.
pub fn words_in(subject: &Subject, stage: Stage) -> String {
    let words =
        subject.marks.communication.as_ref().map(|all| all.words_by_stage()[stage.0 as usize - 1]);
    words.map_or(String::new(), |words| format!(": {}", counted(words, "word")))
}
