//! `sim --plot`: panels of the input, and below them panels of the output.

use std::path::Path;

use anyhow::Result;

use super::panel::{MAX_SHARED_POINTS, Panel, WIDTH, of_tracks, qualified};
use super::recording::{Peaks, Recording, Track};
use super::sides::Kind;
use super::{Args, spectrum};
use crate::shared::plot::{self, Axis, Canvas, Point, Series, Style};
use crate::shared::report::names;

/// In pixels.
const SHADE_KEY_WIDTH: f64 = 100.0;
const PANEL_HEIGHT: f64 = 250.0;
const PARTS: [&str; 2] = ["real part", "imaginary part"];

pub(super) fn save(recording: &Recording, circuit: &str, args: &Args, path: &Path) -> Result<()> {
    let has_spectrogram = recording.vectors != 1 && recording.has_spectrum();
    let mut canvas = Canvas::new(WIDTH + if has_spectrogram { SHADE_KEY_WIDTH } else { 0.0 }, 40.0);
    canvas.title(&match args.fault.len() {
        0 => format!("Input and output of {circuit}"),
        1 => format!("Input and output of {circuit} with the fault {}", names(&args.fault)),
        _ => format!("Input and output of {circuit} with the faults {}", names(&args.fault)),
    });
    for tracks in [std::slice::from_ref(&recording.input), &recording.outputs] {
        if tracks[0].side.kind != Kind::Spectrum {
            values(&mut canvas, recording, tracks);
        } else if recording.vectors == 1 {
            spectrum::stems(&mut canvas, recording, tracks, args);
        } else {
            spectrum::spectrograms(&mut canvas, recording, tracks, args.linear);
        }
    }
    plot::save(&canvas, path)
}

/// Signed values on a linear axis, with the vectors one after another.
fn values(canvas: &mut Canvas, recording: &Recording, tracks: &[Track]) {
    let Track { side, peaks, .. } = &tracks[0];
    let rate = recording.rate.filter(|_| side.kind == Kind::Signal);
    let last = peaks.steps.saturating_sub(1) as f64;
    let x = match rate {
        Some(rate) => Axis::linear("time (s)", [0.0, last / rate], 12, 0.0),
        None if side.kind == Kind::Signal || recording.vectors == 1 => {
            Axis::linear(&side.index, [0.0, last], 12, 1.0)
        }
        None => Axis::linear("position in the stream of vectors", [0.0, last], 12, 1.0),
    };
    let part = |column| of_tracks(tracks, |track| envelope(&track.peaks, column, rate));
    // Each pair shares a panel if it can: the two parts, or one part of two tracks.
    let pairs = match tracks {
        _ if tracks.iter().all(Track::is_real) => vec![("", part(0))],
        [only] => {
            let series = |(index, name): (usize, &str)| Series {
                name: name.into(),
                index,
                points: envelope(&only.peaks, 2 * index, rate),
            };
            vec![("", PARTS.into_iter().enumerate().map(series).collect())]
        }
        _ => vec![(PARTS[0], part(0)), (PARTS[1], part(2))],
    };
    let all = pairs.iter().flat_map(|pair| &pair.1).flat_map(|series| &series.points);
    let y = Axis::linear("value", all.map(|point| point.1).chain([0.0]), 6, 0.0);
    let places = peaks.stretches.len();
    let style = match side.kind {
        Kind::Values if peaks.stride == 1 => Style::Stems { base: 0.0 },
        _ if places <= MAX_SHARED_POINTS => Style::Lines,
        _ => Style::Trace,
    };
    for (name, series) in &pairs {
        let title = &qualified(&format!("{}: {}", side.port, side.name), name);
        Panel { title, x: &x, y: &y, style, height: PANEL_HEIGHT, places }.append(canvas, series);
    }
}

/// One part of the values. A stretch of many samples is a stroke from its highest to its lowest.
fn envelope(peaks: &Peaks, column: usize, rate: Option<f64>) -> Vec<Point> {
    let step = peaks.stride as f64 / rate.unwrap_or(1.0);
    let ends = |(stretch, at): (&Vec<f64>, u32)| {
        let x = f64::from(at) * step;
        let ends = [(x, stretch[column]), (x, -stretch[column + 1])];
        ends.into_iter().take(peaks.stride.min(2) as usize)
    };
    peaks.stretches.iter().zip(0..).flat_map(ends).collect()
}
