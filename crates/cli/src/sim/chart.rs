//! `sim --plot`: the input above, and below it one spectrum or a spectrogram.

use std::path::Path;

use anyhow::Result;
use fft_circuit::number::tidy;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::recording::{Peaks, Recording};
use crate::shared::plot::{self, Area, Axis, Chart, colour, frame, shade, text};

/// In pixels: the picture's width, the heights of its three parts, and the room for a key.
const WIDTH: u32 = 1100;
const HEIGHTS: [u32; 3] = [36, 260, 440];
const KEY: u32 = 130;
/// A spectrum, and a spectrogram, show at most so many decibels below their peak.
const SPECTRUM_DECIBELS: f64 = 120.0;
const SPECTROGRAM_DECIBELS: f64 = 80.0;
/// A spectrogram has so many shades, and at most so many rows.
const SHADES: f64 = 16.0;
const ROWS: usize = 256;
/// A line with up to this many points has a dot on each.
const DOTTED: usize = 64;

type Points = Vec<(f64, f64)>;

pub(super) fn save(recording: &Recording, circuit: &str, faults: &str, path: &Path) -> Result<()> {
    let title = if faults.is_empty() { circuit.into() } else { format!("{circuit} with {faults}") };
    let title: String = title.chars().take(WIDTH as usize / 11).collect();
    plot::save(path, (WIDTH, HEIGHTS.iter().sum()), |area| {
        text(area, &title, (WIDTH as i32 / 2, 22), 26, HPos::Center)?;
        let (above, below) = area.split_vertically(HEIGHTS[0]).1.split_vertically(HEIGHTS[1]);
        let [(above, input_key), (below, output_key)] =
            [above, below].map(|area| area.split_horizontally(WIDTH - KEY));
        input(&above, &input_key, recording)?;
        let panels = match &recording.healthy {
            Some(healthy) => vec![("healthy", healthy), ("faulty", &recording.spectra)],
            None => vec![("", &recording.spectra)],
        };
        let draw = if recording.spectra.steps == 1 { spectrum } else { spectrograms };
        draw(&below, &output_key, recording, &panels)
    })
}

fn input(area: &Area, key: &Area, recording: &Recording) -> Result<()> {
    let Peaks { stretches, stride, .. } = &recording.input;
    let step = *stride as f64 / recording.rate.unwrap_or(1.0);
    // A stretch of many samples is a stroke from its lowest to its highest.
    let part = |column: usize| -> Points {
        let ends = |(peaks, at): (&Vec<f64>, u32)| {
            let x = f64::from(at) * step;
            [(x, peaks[column]), (x, -peaks[column + 1])]
                .into_iter()
                .take((*stride).min(2) as usize)
        };
        stretches.iter().zip(0..).flat_map(ends).collect()
    };
    let mut lines = vec![("real", part(0))];
    lines.extend((!is_real(recording)).then(|| ("imaginary", part(2))));
    let values = lines.iter().flat_map(|(_, points)| points).map(|point| point.1);
    let y = axis("value", values.chain([0.0]), 5, 0.0);
    lines_on(frame(area, "Input", &time_axis(recording, 12), &y)?, key, &lines)
}

fn spectrum(
    area: &Area,
    key: &Area,
    recording: &Recording,
    panels: &[(&str, &Peaks)],
) -> Result<()> {
    let (first, floor) = (first_band(recording), peak(panels) - SPECTRUM_DECIBELS);
    let line = |peaks: &Peaks| -> Points {
        let levels = peaks.stretches[0].iter().map(|&size| decibels(size).max(floor));
        recording.places.iter().copied().zip(levels).skip(first).collect()
    };
    let lines: Vec<_> = panels.iter().map(|&(name, peaks)| (name, line(peaks))).collect();
    let levels = lines.iter().flat_map(|(_, points)| points).map(|point| point.1);
    let (x, y) = (frequency_axis(recording, 10), axis("magnitude (dB)", levels, 7, 1.0));
    lines_on(frame(area, "Spectrum", &x, &y)?, key, &lines)
}

fn spectrograms(
    area: &Area,
    key: &Area,
    recording: &Recording,
    panels: &[(&str, &Peaks)],
) -> Result<()> {
    let top = 10.0 * (peak(panels) / 10.0).ceil();
    for (area, (name, peaks)) in area.split_evenly((1, panels.len())).iter().zip(panels) {
        let title =
            if name.is_empty() { "Spectrogram".into() } else { format!("Spectrogram, {name}") };
        let (x, y) = (time_axis(recording, 12 / panels.len()), frequency_axis(recording, 8));
        heat(&frame(area, &title, &x, &y)?, recording, peaks, top)?;
    }
    for step in 0..5 {
        let (y, share) = (70 + 30 * step, f64::from(step) / 4.0);
        let corners = [(0, y), (20, y + 24)];
        key.draw(&Rectangle::new(corners, shade(1.0 - share).filled()))?;
        key.draw(&Rectangle::new(corners, BLACK))?;
        let label = format!("{} dB", number(&(top - share * SPECTROGRAM_DECIBELS)));
        text(key, &label, (28, y + 12), 16, HPos::Left)?;
    }
    Ok(())
}

/// Cells of one shade that touch are drawn as one, which keeps the file small.
fn heat(chart: &Chart, recording: &Recording, peaks: &Peaks, top: f64) -> Result<()> {
    let (first, places) = (first_band(recording), &recording.places);
    let bands = (places.len() - first).div_ceil(ROWS);
    let half = (places[places.len() - 1] - places[0]) / (2 * places.len() - 2).max(1) as f64;
    let edge = |row: usize| match places.get(first + row * bands) {
        Some(place) => place - half,
        None => places[places.len() - 1] + if half > 0.0 { half } else { 0.5 },
    };
    let vector = recording.input.steps as f64 / peaks.steps as f64 / recording.rate.unwrap_or(1.0);
    let time = |column: u64| (column * peaks.stride).min(peaks.steps) as f64 * vector;
    for (sizes, column) in peaks.stretches.iter().zip(0..) {
        let level = |sizes: &[f64]| {
            let below = top - decibels(sizes.iter().copied().fold(0.0, f64::max));
            ((1.0 - below / SPECTROGRAM_DECIBELS) * SHADES).round().max(0.0) / SHADES
        };
        let (levels, mut row): (Vec<f64>, _) =
            (sizes[first..].chunks(bands).map(level).collect(), 0);
        for run in levels.chunk_by(|a, b| a == b) {
            let corners = [(time(column), edge(row)), (time(column + 1), edge(row + run.len()))];
            if run[0] > 0.0 {
                chart.plotting_area().draw(&Rectangle::new(corners, shade(run[0]).filled()))?;
            }
            row += run.len();
        }
    }
    Ok(())
}

/// The first of two lines is the broader, so that it shows where the second lies on it.
fn lines_on(chart: Chart, key: &Area, lines: &[(&str, Points)]) -> Result<()> {
    for (index, (name, points)) in lines.iter().enumerate() {
        let (is_dotted, is_below) = (points.len() <= DOTTED, index + 1 < lines.len());
        let line = colour(index).stroke_width(1 + u32::from(is_dotted) + u32::from(is_below));
        chart.plotting_area().draw(&PathElement::new(points.clone(), line))?;
        for &at in points.iter().filter(|_| is_dotted) {
            let radius = if is_below { 5 } else { 3 };
            chart.plotting_area().draw(&Circle::new(at, radius, colour(index).filled()))?;
        }
        if lines.len() > 1 {
            let y = 70 + 26 * index as i32;
            key.draw(&Rectangle::new([(0, y - 2), (20, y + 2)], colour(index).filled()))?;
            text(key, name, (28, y), 16, HPos::Left)?;
        }
    }
    Ok(())
}

fn is_real(recording: &Recording) -> bool {
    recording.input.stretches.iter().all(|peaks| peaks[2] == 0.0 && peaks[3] == 0.0)
}

/// The negative frequencies of a real signal mirror the others, unless a fault spoils them.
fn first_band(recording: &Recording) -> usize {
    let is_mirrored = recording.is_in_hertz && is_real(recording) && recording.healthy.is_none();
    let negative = recording.places.iter().take_while(|&&place| place < -1e-9).count();
    let is_two_sided =
        negative.abs_diff(recording.places.len() / 2) <= 1 && negative < recording.places.len();
    if is_mirrored && is_two_sided { negative } else { 0 }
}

fn decibels(size: f64) -> f64 {
    20.0 * size.log10()
}

/// In decibels, or 0 if all is silent.
fn peak(panels: &[(&str, &Peaks)]) -> f64 {
    let sizes = panels.iter().flat_map(|(_, peaks)| &peaks.stretches).flatten();
    Some(decibels(sizes.copied().fold(0.0, f64::max)))
        .filter(|peak| peak.is_finite())
        .unwrap_or(0.0)
}

fn time_axis(recording: &Recording, ticks: usize) -> Axis<'static> {
    let samples = (recording.input.steps - u64::from(recording.spectra.steps == 1)) as f64;
    match recording.rate {
        Some(rate) => axis("time (s)", [0.0, samples / rate].into_iter(), ticks, 0.0),
        None => axis("sample", [0.0, samples].into_iter(), ticks, 1.0),
    }
}

fn frequency_axis(recording: &Recording, ticks: usize) -> Axis<'static> {
    let (name, finest) =
        if recording.is_in_hertz { ("frequency (Hz)", 0.0) } else { ("output", 1.0) };
    axis(name, recording.places[first_band(recording)..].iter().copied(), ticks, finest)
}

/// An axis that spans the values in about so many steps of 1, 2 or 5 times a power of ten.
fn axis(name: &str, values: impl Iterator<Item = f64>, ticks: usize, finest: f64) -> Axis<'_> {
    const LARGEST: f64 = 1e300;
    let values = values.map(|value| value.clamp(-LARGEST, LARGEST));
    let (low, high) =
        values.fold((LARGEST, -LARGEST), |(l, h), value| (l.min(value), h.max(value)));
    let least = ((high - low) / ticks as f64).max(finest).max(1e-9 * high.abs());
    let least = if least.is_normal() { least } else { 1.0 };
    let power = 10f64.powf(least.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|k| k * power >= least).unwrap_or(10.0);
    let (low, high) =
        if high - low < step { (low - step / 2.0, high + step / 2.0) } else { (low, high) };
    let (first, last) = ((low / step - 0.02).ceil() as i64, (high / step + 0.02).floor() as i64);
    let ticks = (first..=last).map(|k| k as f64 * step).collect();
    Axis { name, ticks, ends: Some((low, high)), label: &number }
}

fn number(value: &f64) -> String {
    match value.abs() {
        size if size >= 1e7 || (size < 1e-4 && size > 0.0) => {
            format!("{:e}", format!("{value:.5e}").parse().unwrap_or(*value))
        }
        _ => tidy((*value).into(), 0.0, 6),
    }
}
