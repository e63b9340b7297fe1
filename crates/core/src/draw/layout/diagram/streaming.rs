//! A streaming core: its lanes from left to right, and each step as a column.
//!
//! Two lanes that meet in a step are drawn side by side, so the lanes may cross between steps.

use super::canvas::Canvas;
use crate::circuit::Stage;
use crate::draw::error::{DrawError, at_most};
use crate::draw::layout::frame::Picture;
use crate::draw::layout::legend::Sample;
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{Align, Font, Head, Panel, Pen, Rect, Text};
use crate::limits;
use crate::program::binding::{Streaming, Work};

pub(super) fn diagram(subject: &Subject, binding: &Streaming) -> Result<Picture, DrawError> {
    let Subject { options, program, ruler, .. } = subject;
    if binding.lanes > limits::DRAWN_ROWS {
        return Err(DrawError::Unfit(format!(
            "a block diagram has at most {} lanes",
            limits::DRAWN_ROWS
        )));
    }
    let past = Stage(program.data_stages() + 1);
    let shown = options.stages.as_ref().map_or(1..=past.0, |s| {
        *s.start()..=if *s.end() >= program.data_stages() { past.0 } else { *s.end() }
    });
    let steps: Vec<usize> =
        (1..binding.steps.len()).filter(|&k| shown.contains(&binding.steps[k].stage.0)).collect();
    at_most(limits::DRAWN_WIRES, "wires", 4 * steps.len() * binding.lanes)?;

    let has_feedback =
        steps.iter().any(|&k| matches!(binding.steps[k].work, Work::Feedback { .. }));
    let mut canvas = Canvas::new(subject, binding, binding.lanes, has_feedback);
    ports(&mut canvas, 'a', *shown.start() <= 1);
    let heading = if options.unlabelled { 0.0 } else { ruler.heading };
    let (top, bottom) = (canvas.top() - heading, canvas.bottom());
    for of_stage in steps.chunk_by(|&a, &b| binding.steps[a].stage == binding.steps[b].stage) {
        let (stage, left) = (binding.steps[of_stage[0]].stage, canvas.x + ruler.space);
        let glyphs = canvas.scene.glyphs.len();
        canvas.x = left + ruler.padding;
        of_stage.iter().for_each(|&step| canvas.step(binding, step));
        if stage == past && canvas.scene.glyphs.len() == glyphs {
            continue;
        }
        let title = if stage == past { "output order".into() } else { format!("stage {stage}") };
        let label = ruler.label(Text::words(title), Font::Heading);
        canvas.x = (canvas.x + ruler.padding).max(left + label.width + 2.0 * ruler.space).ceil();
        let rect = Rect { left, top, right: canvas.x, bottom };
        canvas.label(label, rect.centre().x, ruler.heading_at(top), Align::Centre);
        canvas.scene.panels.insert(0, Panel { rect, corner: 6.0, pen: Pen::Stage, stages: None });
    }
    canvas.arrange(None);
    canvas.x += ruler.lead + ruler.space;
    (0..binding.lanes).for_each(|lane| canvas.reach(lane, canvas.x, Head::Solid));
    ports(&mut canvas, 'y', shown.contains(&past.0));

    let key = canvas.key.into_iter().map(|(_, entry)| entry).collect();
    Ok(Picture { scene: canvas.scene, top, right: canvas.x, bottom, key, formula: None })
}

/// Which samples each lane carries on beat t; or where the picture is cut short, just its number.
fn ports(canvas: &mut Canvas, letter: char, is_port: bool) {
    let (Subject { ruler, symbols, .. }, lanes) = (canvas.subject, canvas.lanes());
    let is_reversed = symbols.statement.reversed_ports()[usize::from(letter == 'y')];
    let beat = symbols.letter('t');
    if is_port && canvas.hardware.period() > 1 {
        let last = canvas.hardware.period() - 1;
        let mut words = format!("t is the beat, from 0 to {last}");
        if symbols.statement.reversed_ports().contains(&true) {
            words += ", and rev reverses the bits of an index";
        }
        canvas.explain("beat", Sample::None, symbols.formula(&words));
    }
    let label = |lane: usize| {
        let index = match (lanes, lane) {
            (1, _) => beat.to_string(),
            (_, 0) => format!("{lanes}{beat}"),
            _ => format!("{lanes}{beat}+{lane}"),
        };
        let text = match (canvas.hardware.period(), letter) {
            _ if !is_port => Text::words(format!("lane {lane}")),
            (1, 'a') => symbols.input(lane as u32, None),
            (1, _) => symbols.output(lane as u32, None),
            _ if is_reversed => symbols.indexed(letter, format!("rev({index})")),
            _ => symbols.indexed(letter, index),
        };
        ruler.label(text, if canvas.is_spoiled(lane) { Font::SpoiledPort } else { Font::Port })
    };
    let labels: Vec<_> = (0..lanes).map(label).collect();
    let width = labels.iter().map(|label| label.width).fold(0.0, f64::max).ceil() + ruler.space;
    let (x, align) = match letter {
        'a' => (canvas.x + width - ruler.space, Align::Right),
        _ => (canvas.x + ruler.space + 1.0, Align::Left),
    };
    for (lane, label) in labels.into_iter().enumerate() {
        canvas.label(label, x, canvas.y(lane), align);
    }
    canvas.x += width + f64::from(letter == 'y');
    (0..lanes).for_each(|lane| canvas.leave(lane, canvas.x));
}
