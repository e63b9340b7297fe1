//! An in-place core: its banks between two switches, then its butterflies, and the wires that take
//! their results back. The ports are on a row above the lanes.

use super::canvas::Canvas;
use crate::draw::error::DrawError;
use crate::draw::layout::frame::Picture;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{Align, Font, Glyph, Head, Label, Pen, Point, Rect, Symbol, Text};
use crate::limits;
use crate::plural::counted;
use crate::program::Form;
use crate::program::binding::{Hardware, InPlace, Part, PartKind};

pub(super) fn diagram(subject: &Subject, core: &InPlace) -> Result<Picture, DrawError> {
    let (ruler, lanes) = (subject.ruler, core.layout.banks());
    if lanes > limits::DRAWN_ROWS {
        let most = limits::DRAWN_ROWS / 2;
        return Err(DrawError::Unfit(format!("a block diagram has at most {most} butterflies")));
    } else if subject.options.stages.is_some() {
        let why =
            "an in-place core has the same hardware for every stage, so no stages can be chosen";
        return Err(DrawError::Unfit(why.into()));
    }
    let mut canvas = Canvas::new(subject, core, lanes, false);
    let (ports, gap) = (-canvas.pitch(), if ruler.cells { 2.0 } else { 10.0 });
    let input = port(&mut canvas, 'a');
    let start = canvas.x + input.width.ceil() + ruler.space;
    canvas.label(input, start - ruler.space, ports, Align::Right);

    // The wire that returns to the lowest lane is the innermost.
    let loop_left = canvas.x;
    canvas.x = start.max(loop_left + lanes as f64 * gap);
    let [entry, _] = switch(&mut canvas, ports);
    canvas.line(vec![Point::new(start, ports), Point::new(entry, ports)], Head::Solid, false);
    banks(&mut canvas, core, ports);
    let [_, exit] = switch(&mut canvas, ports);
    butterflies(&mut canvas, core);

    let (loop_right, mut bottom) = (canvas.x + ruler.lead, canvas.bottom());
    for lane in (0..lanes).rev() {
        let (y, right) = (canvas.y(lane), loop_right + (lanes - 1 - lane) as f64 * gap);
        let left = loop_left + lane as f64 * gap;
        let corners = [(right, y), (right, bottom), (left, bottom), (left, y)];
        canvas.route(lane, corners.map(|(x, y)| Point::new(x, y)));
        canvas.reach(lane, entry, Head::Solid);
        bottom += if ruler.cells { 1.0 } else { gap };
    }
    let (end, output) = (loop_right + lanes as f64 * gap, port(&mut canvas, 'y'));
    let is_spoiled = (0..lanes).any(|lane| canvas.is_spoiled(lane));
    canvas.line(vec![Point::new(exit, ports), Point::new(end, ports)], Head::Solid, is_spoiled);
    let right = end + ruler.space + 1.0 + output.width.ceil();
    canvas.label(output, end + ruler.space + 1.0, ports, Align::Left);

    let schedule = format!(
        "the vector is loaded, passes through the butterflies {}, and is unloaded, in {} ticks",
        counted(core.passes.len(), "time"),
        core.period()
    );
    canvas.explain("schedule", Sample::None, Text::words(schedule));
    let (top, key) = (ports - 2.0 * canvas.unit, canvas.key.into_iter().map(|(_, entry)| entry));
    Ok(Picture { scene: canvas.scene, top, right, bottom, key: key.collect(), formula: None })
}

fn port(canvas: &mut Canvas, letter: char) -> Label {
    let Subject { ruler, symbols, .. } = canvas.subject;
    let (beat, reversed) = (symbols.letter('t'), symbols.statement.reversed_ports());
    let reversal =
        if reversed.contains(&true) { ", and rev reverses the bits of an index" } else { "" };
    canvas.explain(
        "beat",
        Sample::None,
        symbols.formula(&format!("t counts the samples{reversal}")),
    );
    let index = if reversed[usize::from(letter == 'y')] {
        format!("rev({beat})")
    } else {
        beat.to_string()
    };
    ruler.label(symbols.indexed(letter, index), Font::Port)
}

/// A box across all lanes and the row of the ports. Gives its two edges.
fn switch(canvas: &mut Canvas, ports: f64) -> [f64; 2] {
    let label = canvas.words("switch".into(), Font::Caption);
    let ([left, right], lanes) = (canvas.column(canvas.box_width(&label), 0.0), canvas.lanes());
    let rect =
        Rect { left, top: ports - canvas.unit, right, bottom: canvas.y(lanes - 1) + canvas.unit };
    canvas.scene.glyphs.push(Glyph::new(Symbol::Box, rect, Pen::Unit));
    canvas.centred(&label, rect.centre().x, rect.centre().y.floor());
    let is_spoiled = (0..lanes).any(|lane| canvas.is_spoiled(lane));
    for lane in 0..lanes {
        canvas.reach(lane, left, Head::Solid);
        canvas.spoil(lane, is_spoiled);
        canvas.leave(lane, right);
    }
    [left, right]
}

fn banks(canvas: &mut Canvas, core: &InPlace, ports: f64) {
    let (ruler, start) = (canvas.subject.ruler, canvas.x);
    let size =
        |bank: usize| canvas.words(format!("RAM {}", core.layout.words_in(bank)), Font::Heading);
    let piece = |bank: usize| canvas.piece(Part::shared(PartKind::Bank, bank as u32));
    let banks =
        Vec::from_iter((0..core.count(PartKind::Bank)).map(|bank| (size(bank), piece(bank))));
    let meaning =
        Text::words(": a memory of that many words, which reads one and writes one on each tick");
    canvas.explain("RAM", Sample::None, banks[0].0.text.clone().then(meaning));
    let widest = banks.iter().map(|(_, piece)| piece.note.width).fold(0.0, f64::max);
    let [left, right] = canvas.column(canvas.box_width(&banks[0].0), widest);
    for (bank, (size, piece)) in banks.into_iter().enumerate() {
        let is_spare = bank == canvas.lanes();
        let y = if is_spare { ports } else { canvas.y(bank) };
        if is_spare {
            for [from, to] in [[start, left], [right, canvas.x + ruler.lead]] {
                canvas.line(vec![Point::new(from, y), Point::new(to, y)], Head::Solid, false);
            }
        } else {
            canvas.reach(bank, left, Head::Solid);
            canvas.spoil(bank, !piece.broken.is_empty());
            canvas.leave(bank, right);
        }
        canvas.note_below(&piece, (left + right) / 2.0, y);
        canvas.memory([left, right], y, &size, Some(piece));
    }
}

fn butterflies(canvas: &mut Canvas, core: &InPlace) {
    let rotators = |canvas: &mut Canvas| {
        let rotator = |k: usize| {
            (2 * k + 1, canvas.rom(core.rom.words.len()), Part::shared(PartKind::Rotator, k as u32))
        };
        let drawn = (0..core.count(PartKind::Rotator)).map(rotator).collect();
        canvas.rotator_column(drawn);
    };
    let is_before = core.has_form(Form::Before);
    if is_before {
        rotators(canvas);
    }
    if core.count(PartKind::Sum) > 0 {
        canvas.butterflies(0, &|kind, lane| Some(Part::shared(kind, lane as u32 / 2)));
    }
    if !is_before {
        rotators(canvas);
    }
    let has_one_form = core.passes.iter().all(|pass| pass.form == core.passes[0].form);
    if !has_one_form {
        let words = "in some passes the adders and the rotator work in the other order, or only one of them does";
        canvas.explain("forms", Sample::None, Text::words(words));
    }
}
