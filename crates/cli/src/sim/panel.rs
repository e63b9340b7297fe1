//! One panel of `sim --plot`, and the series in it.

use super::recording::Track;
use crate::shared::plot::{Axis, Canvas, Frame, Point, Region, Series, Style};

/// In pixels.
pub(super) const WIDTH: f64 = 1100.0;
/// Two series share a panel up to this many points. With more, one would cover the other.
pub(super) const MAX_SHARED_POINTS: usize = 80;

/// A series for each track: one with no name, or a healthy and a faulty one.
pub(super) fn of_tracks(tracks: &[Track], points: impl Fn(&Track) -> Vec<Point>) -> Vec<Series> {
    let series = |(index, track): (usize, &Track)| Series {
        name: track_name(tracks, index).into(),
        index,
        points: points(track),
    };
    tracks.iter().enumerate().map(series).collect()
}

pub(super) fn track_name(tracks: &[Track], index: usize) -> &'static str {
    if tracks.len() == 1 { "" } else { ["healthy", "faulty"][index] }
}

pub(super) fn qualified(title: &str, qualifier: &str) -> String {
    if qualifier.is_empty() { title.into() } else { format!("{title}, {qualifier}") }
}

/// One or two series on the same axes.
pub(super) struct Panel<'a> {
    pub title: &'a str,
    pub x: &'a Axis,
    pub y: &'a Axis,
    pub style: Style,
    pub height: f64,
    /// The places along x that can have a point.
    pub places: usize,
}

impl Panel<'_> {
    /// Adds the panel under the others, or one panel for each series if they are dense.
    pub fn append(&self, canvas: &mut Canvas, series: &[Series]) {
        for group in series.chunks(if self.places <= MAX_SHARED_POINTS { 2 } else { 1 }) {
            let name = if let [only] = group { &only.name } else { "" };
            let region = Region::append(canvas, WIDTH, self.height);
            let frame = Frame::draw(canvas, region, &qualified(self.title, name), self.x, self.y);
            self.style.draw(canvas, &frame, group);
            if group.len() > 1 {
                self.style.append_key(canvas, group);
            }
        }
    }
}
