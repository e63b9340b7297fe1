//! The panels of `sim --plot` for a spectrum: stems for one vector, and a spectrogram for several.

use fft_circuit::Complex64;

use super::Args;
use super::panel::{Panel, WIDTH, of_tracks, qualified, track_name};
use super::recording::{Recording, Track};
use crate::shared::plot::{Align, Axis, Canvas, Frame, Region, Style, number, shade};

/// In pixels.
const MAGNITUDE_HEIGHT: f64 = 340.0;
const PHASE_HEIGHT: f64 = 250.0;
const SPECTROGRAM_HEIGHT: f64 = 400.0;
/// The decibels below the peak that a spectrum shows at least, and that a spectrogram shows.
const SPECTRUM_DECIBELS: f64 = 120.0;
const SPECTROGRAM_DECIBELS: f64 = 80.0;
/// Beyond these numbers, neighbouring bins are pooled and the largest is shown.
const MAX_STEMS: usize = 520;
const MAX_SPECTROGRAM_ROWS: usize = 256;
const SHADES: f64 = 16.0;

pub(super) fn stems(canvas: &mut Canvas, recording: &Recording, tracks: &[Track], args: &Args) {
    let (bins, port) = (shown_bins(recording, &tracks[0]), tracks[0].side.port);
    let pool = bins.len().div_ceil(MAX_STEMS).max(1);
    let pooled = |track: &Track| -> Vec<(f64, Complex64)> {
        let largest = |bins: &[(f64, usize)]| {
            let values = bins.iter().map(|&(place, k)| (place, track.first_vector[k]));
            values.max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))
        };
        bins.chunks(pool).filter_map(largest).collect()
    };
    let (x, places) = (&bin_axis(&tracks[0], bins, 12), bins.len());
    let pooling = if pool > 1 { format!("largest of every {pool} bins") } else { String::new() };

    let level = |z: Complex64| if args.linear { z.norm() } else { decibels(z.norm()) };
    let levels = Vec::from_iter(tracks.iter().flat_map(pooled).map(|(_, z)| level(z)));
    let (y, base) = if args.linear {
        (Axis::linear("magnitude", levels.into_iter().chain([0.0]), 7, 0.0), 0.0)
    } else {
        decibel_axis(&levels, peak_decibels(tracks))
    };
    let magnitudes = of_tracks(tracks, |track| {
        pooled(track).into_iter().map(|(place, z)| (place, level(z).max(base))).collect()
    });
    let title = &qualified(&format!("{port}: spectrum"), &pooling);
    Panel { title, x, y: &y, style: Style::Stems { base }, height: MAGNITUDE_HEIGHT, places }
        .append(canvas, &magnitudes);

    if args.phase {
        let phases = of_tracks(tracks, |track| {
            let nonzero =
                pooled(track).into_iter().filter(|(_, z)| z.norm() > track.rounding_error);
            nonzero.map(|(place, z)| (place, degrees(z))).collect()
        });
        let ticks = [-180.0, -90.0, 0.0, 90.0, 180.0].map(|angle| (angle, number(angle)));
        let y = &Axis::with_ticks("phase (degrees)", ticks);
        let title = &qualified(&format!("{port}: phase of the spectrum"), &pooling);
        Panel { title, x, y, style: Style::Stems { base: 0.0 }, height: PHASE_HEIGHT, places }
            .append(canvas, &phases);
    }
}

/// The axis, and the level from which stems rise. Lower levels are drawn at that one.
fn decibel_axis(levels: &[f64], peak: f64) -> (Axis, f64) {
    let lowest = levels.iter().copied().fold(peak, f64::min);
    // A multiple of 20 dB is a tick at every step that this range can have.
    let base = 20.0 * ((lowest - 5.0).max(peak - SPECTRUM_DECIBELS) / 20.0).floor();
    let mut axis = Axis::linear("magnitude (dB)", [base, peak], 8, 1.0);
    if let Some((_, label)) = axis.ticks.first_mut().filter(|_| lowest < base) {
        label.insert_str(0, "≤ ");
    }
    (axis, base)
}

/// Rounding must not move a negative real value between the two ends of the axis.
fn degrees(z: Complex64) -> f64 {
    let angle = z.arg().to_degrees();
    if angle < -179.9 { 180.0 } else { angle }
}

pub(super) fn spectrograms(
    canvas: &mut Canvas,
    recording: &Recording,
    tracks: &[Track],
    is_linear: bool,
) {
    let peak = peak_decibels(tracks);
    let (top, top_size) = (10.0 * (peak / 10.0).ceil(), 10f64.powf(peak / 20.0).min(f64::MAX));
    let level = |size: f64| {
        if is_linear {
            size / top_size
        } else {
            1.0 - (top - decibels(size)) / SPECTROGRAM_DECIBELS
        }
    };
    let (x_name, duration, min_step) = match recording.rate {
        Some(rate) => ("time (s)", recording.signal_len as f64 / rate, 0.0),
        None => ("vector", 1.0, 1.0),
    };
    let x = Axis::linear(x_name, [0.0, recording.vectors as f64 * duration], 12, min_step);
    let bins = shown_bins(recording, &tracks[0]);
    let half = half_spacing(bins);
    let y = bin_axis(&tracks[0], &[(bins[0].0 - half, 0), (bins[bins.len() - 1].0 + half, 0)], 8);
    for (index, track) in tracks.iter().enumerate() {
        let title = format!("{}: spectrogram", track.side.port);
        let region = Region::append(canvas, WIDTH, SPECTROGRAM_HEIGHT);
        let frame =
            Frame::draw(canvas, region, &qualified(&title, track_name(tracks, index)), &x, &y);
        cells(canvas, &frame, track, bins, duration, &level);

        let (left, key_top) = (region.width as i32 - 8, region.top as i32 + 40);
        canvas.text("magnitude", (left, key_top), 13, Align::Left);
        for step in 0..5 {
            let share = 1.0 - f64::from(step) / 4.0;
            let label = if is_linear {
                number(format!("{:.2e}", share * top_size).parse().unwrap_or(top_size))
            } else {
                format!("{} dB", number(top - (1.0 - share) * SPECTROGRAM_DECIBELS))
            };
            canvas.swatch((left, key_top + 26 * (step + 1)), shade(share), &label);
        }
    }
}

/// Cells of one shade that touch are drawn as one, which keeps the file small.
fn cells(
    canvas: &mut Canvas,
    frame: &Frame,
    track: &Track,
    shown: &[(f64, usize)],
    duration: f64,
    level: &dyn Fn(f64) -> f64,
) {
    let (peaks, half) = (&track.peaks, half_spacing(shown));
    let edges = |band: &[(f64, usize)]| (band[0].0 - half, band[band.len() - 1].0 + half);
    let bands = Vec::from_iter(track.bands().map(edges));
    let first = bands.partition_point(|band| band.1 < shown[0].0);
    let pool = (bands.len() - first).div_ceil(MAX_SPECTROGRAM_ROWS).max(1);
    let time = |column: u64| (column * peaks.stride).min(peaks.steps) as f64 * duration;
    for (sizes, column) in peaks.stretches.iter().zip(0..) {
        let row = |(sizes, bands): (&[f64], &[(f64, f64)])| {
            let level = level(sizes.iter().copied().fold(0.0, f64::max));
            ((level * SHADES).round() / SHADES, bands[0].0, bands[bands.len() - 1].1)
        };
        let rows =
            Vec::from_iter(sizes[first..].chunks(pool).zip(bands[first..].chunks(pool)).map(row));
        for run in rows.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 > 0.0) {
            let corners = [(time(column), run[0].1), (time(column + 1), run[run.len() - 1].2)];
            canvas.rectangle(corners.map(|corner| frame.pixel(corner)), shade(run[0].0).fill());
        }
    }
}

fn half_spacing(bins: &[(f64, usize)]) -> f64 {
    let span = bins[bins.len() - 1].0 - bins[0].0;
    if span > 0.0 { span / (2 * bins.len() - 2) as f64 } else { 0.5 }
}

/// The negative frequencies of a real signal mirror the others, unless there is a fault.
fn shown_bins<'a>(recording: &Recording, track: &'a Track) -> &'a [(f64, usize)] {
    let bins = &track.bins;
    let negative = bins.partition_point(|bin| bin.0 < -1e-9);
    let is_two_sided = negative.abs_diff(bins.len() / 2) <= 1 && negative < bins.len();
    let is_mirrored = is_two_sided && recording.input.is_real() && recording.outputs.len() == 1;
    &bins[if is_mirrored { negative } else { 0 }..]
}

fn bin_axis(track: &Track, bins: &[(f64, usize)], steps: u32) -> Axis {
    let places = bins.iter().map(|bin| bin.0);
    match track.side.hertz {
        Some(_) => Axis::linear("frequency (Hz)", places, steps, 0.0),
        None => Axis::linear(&track.side.index, places, steps, 1.0),
    }
}

fn decibels(size: f64) -> f64 {
    20.0 * size.min(f64::MAX).log10()
}

/// It is 0 if every bin is zero.
fn peak_decibels(tracks: &[Track]) -> f64 {
    let sizes = tracks.iter().flat_map(|track| &track.peaks.stretches).flatten();
    let peak = sizes.copied().fold(0.0, f64::max);
    if peak > 0.0 { decibels(peak) } else { 0.0 }
}
