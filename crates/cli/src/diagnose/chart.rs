//! `diagnose --plot`: the residual by stage and row, as two heat maps.

use std::path::Path;

use anyhow::Result;
use fft_circuit::Simulator;
use fft_circuit::arith::Sample;
use fft_circuit::diagnose::{Diagnosis, ResidualMap, Spot, Verdict};

use crate::shared::plot::{self, Align, Canvas, Colour, shade};
use crate::shared::report::names;

/// Rows and stages are pooled into at most so many bands, each of which shows its worst.
const BANDS: [u32; 2] = [64, 128];
/// The shades run over this many decibels, down from the worst error.
const DECIBELS: f64 = 40.0;
/// In pixels: each map's size, and the room on its left and above it.
const MAP: (i32, i32) = (400, 400);
const LEFT: i32 = 80;
const TOP: i32 = 100;

pub(super) fn save<V: Sample>(
    simulator: &Simulator<V>,
    diagnosis: &Diagnosis,
    map: &ResidualMap,
    path: &Path,
) -> Result<()> {
    let found = diagnosis.under_convention.as_deref().unwrap_or(diagnosis);
    let name = diagnosis.convention.as_ref().map_or(simulator.name().into(), ToString::to_string);
    let summary = match (&found.causes[..], found.verdict) {
        ([], Verdict::Located) if found.faults.len() > 3 => {
            format!("{} faults", found.faults.len())
        }
        ([], Verdict::Located) => {
            names(&found.faults.iter().map(|fault| fault.unit()).collect::<Vec<_>>()) + " located"
        }
        ([], verdict) => verdict.to_string(),
        ([only], _) => only.sentence(),
        (several, _) => names(&several.iter().map(|finding| &finding.cause).collect::<Vec<_>>()),
    };
    let mut panels = vec![("Inputs run forwards, minus outputs run backwards", &map.residual[..])];
    if !map.sources.is_empty() {
        panels.insert(0, ("Error that each unit makes", &map.sources));
    }
    // An exact match leaves only the dust of rounding, which is not worth a colour.
    let spots = panels.iter().flat_map(|(_, spots)| *spots);
    let top = 10.0 * spots.map(|spot| spot.share).fold(1e-12, f64::max).log10().ceil();

    let width = panels.len() as i32 * (LEFT + MAP.0) + 150;
    let mut canvas = Canvas::new(width, TOP + MAP.1 + 60);
    canvas.title(&format!("Error by stage and row in {name}"));
    canvas.text(&summary, (width / 2, 48), 13, Align::Centre);
    for (index, (title, spots)) in (0..).zip(&panels) {
        let left = LEFT + index * (LEFT + MAP.0);
        canvas.text(title, (left + MAP.0 / 2, TOP - 16), 13, Align::Centre);
        heat(&mut canvas, left, map, spots, top);
        axes(&mut canvas, left, map);
    }
    key(&mut canvas, width - 125, top, simulator.modulus().is_some());
    plot::save(&canvas, path)
}

fn heat(canvas: &mut Canvas, left: i32, map: &ResidualMap, spots: &[Spot], top: f64) {
    let [across, down] = [(map.stages + 1).min(BANDS[0]), map.rows.min(BANDS[1])].map(u64::from);
    let mut worst = vec![0.0; (across * down) as usize];
    for Spot { place, share, .. } in spots {
        let x = u64::from(place.stage.0) * across / u64::from(map.stages + 1);
        let y = u64::from(place.row.0) * down / u64::from(map.rows);
        let band = &mut worst[(x * down + y) as usize];
        *band = share.max(*band);
    }
    let corner = |x: u64, y: u64| {
        (left + (x * MAP.0 as u64 / across) as i32, TOP + (y * MAP.1 as u64 / down) as i32)
    };
    for (at, share) in (0..).zip(worst) {
        let level = 1.0 + (10.0 * share.log10() - top) / DECIBELS;
        if level > 0.0 {
            let (x, y) = (at / down, at % down);
            canvas.rectangle([corner(x, y), corner(x + 1, y + 1)], shade(level).fill());
        }
    }
    canvas.rectangle([corner(0, 0), corner(across, down)], Colour::BLACK.stroke(1.0));
}

fn axes(canvas: &mut Canvas, left: i32, map: &ResidualMap) {
    let middle = |index: u32, count: u32, length: i32| {
        ((f64::from(index) + 0.5) / f64::from(count) * f64::from(length)) as i32
    };
    for stage in (0..=map.stages).step_by((map.stages as usize + 1).div_ceil(14)) {
        let label = if stage == 0 { "in".into() } else { stage.to_string() };
        canvas.text(
            &label,
            (left + middle(stage, map.stages + 1, MAP.0), TOP + MAP.1 + 14),
            12,
            Align::Centre,
        );
    }
    for row in (0..map.rows).step_by(map.rows.div_ceil(8) as usize) {
        canvas.text(
            &row.to_string(),
            (left - 6, TOP + middle(row, map.rows, MAP.1)),
            12,
            Align::Right,
        );
    }
    canvas.text("stage", (left + MAP.0 / 2, TOP + MAP.1 + 40), 13, Align::Centre);
    canvas.text("row", (left - 6, TOP - 16), 13, Align::Right);
}

fn key(canvas: &mut Canvas, left: i32, top: f64, is_modular: bool) {
    if is_modular {
        return canvas.swatch((left, TOP + 10), shade(1.0), "wrong");
    }
    canvas.text("error / signal", (left, TOP - 16), 12, Align::Left);
    for step in 0..5 {
        let below = f64::from(step) * DECIBELS / 4.0;
        let label = format!("{} dB", top - below + 0.0);
        canvas.swatch((left, TOP + 10 + 26 * step), shade(1.0 - below / DECIBELS), &label);
    }
}
