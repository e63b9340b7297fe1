//! The lanes of a block diagram, as far as they have been drawn.

use crate::draw::layout::legend::{Entry, Sample};
use crate::draw::layout::subject::Subject;
use crate::draw::scene::{Align, Head, Label, Line, Pen, Point, Scene, Text};
use crate::program::binding::Hardware;

pub(super) struct Canvas<'a> {
    pub(super) subject: &'a Subject<'a>,
    pub(super) hardware: &'a dyn Hardware,
    pub(super) scene: Scene,
    /// The entries of the key, each with the kind of block that it explains.
    pub(super) key: Vec<(&'static str, Entry)>,
    /// Where the next column starts.
    pub(super) x: f64,
    /// The unit of height: one line in a terminal, and about one line of text on paper.
    pub(super) unit: f64,
    has_feedback: bool,
    lanes: Vec<Lane>,
}

#[derive(Clone)]
struct Lane {
    row: usize,
    /// The wire since the last block.
    points: Vec<Point>,
    is_spoiled: bool,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(
        subject: &'a Subject,
        hardware: &'a dyn Hardware,
        lanes: usize,
        has_feedback: bool,
    ) -> Self {
        let lanes =
            (0..lanes).map(|row| Lane { row, points: Vec::new(), is_spoiled: false }).collect();
        let (ruler, (scene, key)) = (subject.ruler, Default::default());
        let unit = if ruler.cells { 1.0 } else { (13.0 * ruler.sizes.scale().max(1.0)).round() };
        Self { subject, hardware, scene, key, x: ruler.margin, unit, has_feedback, lanes }
    }

    /// Adds an entry to the key, unless it has one for this kind of block.
    pub(super) fn explain(&mut self, kind: &'static str, sample: Sample, text: Text) {
        if self.key.iter().all(|(known, _)| *known != kind) {
            self.key.push((kind, (sample, text)));
        }
    }

    /// The distance between lanes. It is greater with feedback butterflies, whose delay lines are above them.
    pub(super) fn pitch(&self) -> f64 {
        self.unit * if self.has_feedback { 10.0 } else { 4.0 }
            + if self.subject.ruler.cells { 0.0 } else { 8.0 }
    }

    pub(super) fn top(&self) -> f64 {
        -(self.unit * if self.has_feedback { 5.5 } else { 2.5 }).floor()
    }

    pub(super) fn bottom(&self) -> f64 {
        (self.lanes.len() - 1) as f64 * self.pitch() + 3.0 * self.unit
    }

    pub(super) fn lanes(&self) -> usize {
        self.lanes.len()
    }

    pub(super) fn y(&self, lane: usize) -> f64 {
        self.lanes[lane].row as f64 * self.pitch()
    }

    pub(super) fn is_spoiled(&self, lane: usize) -> bool {
        self.lanes[lane].is_spoiled
    }

    pub(super) fn spoil(&mut self, lane: usize, is_spoiled: bool) {
        self.lanes[lane].is_spoiled |= is_spoiled;
    }

    /// Starts a lane's next wire at `x`.
    pub(super) fn leave(&mut self, lane: usize, x: f64) {
        self.lanes[lane].points = vec![Point::new(x, self.y(lane))];
    }

    /// Adds corners to a lane's wire.
    pub(super) fn route(&mut self, lane: usize, corners: impl IntoIterator<Item = Point>) {
        self.lanes[lane].points.extend(corners);
    }

    /// Ends a lane's wire at `x` and draws it. Does nothing if no wire has been started.
    pub(super) fn reach(&mut self, lane: usize, x: f64, head: Head) {
        let mut points = std::mem::take(&mut self.lanes[lane].points);
        points.push(Point::new(x, self.y(lane)));
        if points.len() > 1 {
            self.line(points, head, self.is_spoiled(lane));
        }
    }

    pub(super) fn line(&mut self, points: Vec<Point>, head: Head, is_spoiled: bool) {
        let pen = if is_spoiled { Pen::SpoiledWire } else { Pen::Wire };
        self.scene.lines.push(Line { head, ..Line::new(points, pen) });
    }

    pub(super) fn label(&mut self, label: Label, x: f64, y: f64, align: Align) {
        if !self.subject.options.unlabelled {
            self.scene.labels.push(label.placed(x, y, align));
        }
    }

    /// Gives lane k the row and the wire that lane `sources[k]` had.
    pub(super) fn renumber(&mut self, sources: &[usize]) {
        self.lanes = sources.iter().map(|&source| self.lanes[source].clone()).collect();
    }

    /// Moves lanes to other rows, so that each two whose numbers differ only in `lane_bit` are
    /// neighbours. With no bit, puts the lanes in the order of their numbers.
    pub(super) fn arrange(&mut self, lane_bit: Option<u32>) {
        let weight = 1 << lane_bit.unwrap_or(0);
        let is_paired = |lane: usize| {
            lane & weight != 0 || self.lanes[lane | weight].row == self.lanes[lane].row + 1
        };
        if lane_bit.is_some() && (0..self.lanes.len()).all(is_paired) {
            return;
        }
        let row =
            |lane: usize| lane / (2 * weight) * 2 * weight + lane % weight * 2 + lane / weight % 2;
        let furthest =
            self.lanes.iter().enumerate().map(|(lane, old)| old.row.abs_diff(row(lane))).max();
        let Some(furthest @ 1..) = furthest else { return };
        let (ruler, pitch) = (self.subject.ruler, self.pitch());
        let left = self.x + ruler.space;
        self.x = left + ruler.band(furthest as f64 * pitch);
        for (index, lane) in
            self.lanes.iter_mut().enumerate().filter(|(index, lane)| lane.row != row(*index))
        {
            lane.points.extend(
                [(left, lane.row), (self.x, row(index))]
                    .map(|(x, row)| Point::new(x, row as f64 * pitch)),
            );
            lane.row = row(index);
        }
    }
}
