//! The panels behind the stages, their headings, and the three parts of a convolution above those.

use super::grid::Grid;
use super::processors;
use super::sheet::Sheet;
use super::subject::Subject;
use crate::build::Purpose;
use crate::circuit::{Op, Stage};
use crate::draw::scene::{Align, Font, Line, Panel, Pen, Point, Rect, Scene, Text};
use crate::sorting;

/// Returns the top and the bottom of it all.
pub fn draw(subject: &Subject, grid: &Grid, sheet: &Sheet, scene: &mut Scene) -> (f64, f64) {
    let Subject { ruler, options, .. } = subject;
    let last = sheet.y(grid.slots.saturating_sub(1));
    if subject.symbols.own_ports.is_some() {
        return (-sheet.heights.above - ruler.leading, last + sheet.heights.below + ruler.space);
    }
    let heading = if options.unlabelled { 0.0 } else { ruler.heading };
    let top = -sheet.heights.above - heading - ruler.padding / 2.0;
    let bottom = last + sheet.heights.below + ruler.padding;

    for section in &sheet.sections {
        let rect = Rect { left: section.span.left, top, right: section.span.right, bottom };
        if !options.unlabelled {
            let y = ruler.heading_at(top);
            scene.labels.push(section.heading.placed(rect.centre().x, y, Align::Centre));
        }
        let fires = section.heading.font == Font::FiringHeading;
        // The signal-flow graphs of textbooks have no background.
        if section.stages.is_some() && (fires || subject.live || !subject.is_signal_flow()) {
            let pen = if fires { Pen::FiringStage } else { Pen::Stage };
            scene.panels.push(Panel { rect, corner: 6.0, pen, stages: section.stages });
        }
        if let Some((stage, _)) = section.stages {
            let (left, right) = (rect.left + ruler.leading, rect.right - ruler.leading);
            let area = Rect { left, top: top + heading, right, bottom: bottom - ruler.leading };
            scene.panels.extend(processors::backgrounds(
                subject,
                grid,
                stage,
                area,
                sheet.heights.pitch,
            ));
        }
    }
    let Some(parts) = Parts::of(subject).filter(|_| !options.unlabelled) else {
        return (top, bottom);
    };
    let (rule, top) =
        (top - ruler.space, top - ruler.space - ruler.heading + f64::from(ruler.cells));
    let named = sheet.sections.iter().filter_map(|s| Some((parts.name(s.stages?.0), s.span)));
    for part in named.collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0) {
        let (left, right) = (part[0].1.left, part[part.len() - 1].1.right);
        scene
            .lines
            .push(Line::new(vec![Point::new(left, rule), Point::new(right, rule)], Pen::Guide));
        let label = ruler.label(Text::words(part[0].0), Font::Heading);
        scene.labels.push(label.placed((left + right) / 2.0, ruler.heading_at(top), Align::Centre));
    }
    (top, bottom)
}

/// The stages of a convolution in which it multiplies its two transforms.
pub struct Parts {
    first: Stage,
    last: Stage,
}

impl Parts {
    /// `None` unless all the products are in one stage, after the first. Karatsuba's are not.
    pub fn of(subject: &Subject) -> Option<Self> {
        let Purpose::Product(_) = subject.symbols.statement.purpose else { return None };
        let stages_with = |is_wanted: fn(Op) -> bool| {
            let nodes = subject.circuit.nodes().filter(|(_, node)| is_wanted(node.op()));
            sorting::distinct(nodes.map(|(_, node)| node.stage()))
        };
        let [first @ Stage(2..)] = stages_with(|op| op == Op::Product)[..] else { return None };
        // Remainders of two coefficients take several stages to multiply.
        let butterflies = stages_with(|op| matches!(op, Op::Butterfly(_)));
        let next = butterflies.into_iter().find(|&stage| stage > first);
        Some(Self { first, last: next.map_or(first, |next| Stage(next.0 - 1)) })
    }

    pub fn name(&self, stage: Stage) -> &'static str {
        match stage {
            _ if stage < self.first => "evaluate",
            _ if stage <= self.last => "multiply",
            _ => "interpolate",
        }
    }
}
