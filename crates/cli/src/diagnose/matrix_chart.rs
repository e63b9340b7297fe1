//! `diagnose --plot` of a measured device: the right matrix, the device's, and their difference.

use std::f64::consts::TAU;
use std::path::Path;

use anyhow::Result;
use fft_circuit::diagnose::{MatrixCell, MatrixPicture};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use crate::shared::plot::{self, Area, shade, text};

/// In pixels: each matrix's longer side, and the room on its left, above it and below it.
const SIDE: i32 = 400;
const LEFT: i32 = 70;
const TOP: i32 = 110;
const BOTTOM: i32 = 90;
/// An axis has at most this many labels.
const MAX_LABELS: usize = 8;
/// The minimum and maximum font size of a weight in its cell. One that does not fit is left out.
const TYPE_SIZES: [i32; 2] = [9, 16];
/// The colour of a residue that is no power of the root.
const NO_PHASE: RGBColor = RGBColor(165, 165, 165);

pub(super) fn save(picture: &MatrixPicture, is_modular: bool, path: &Path) -> Result<()> {
    let (rows, columns) = (picture.rows.len() as i32, picture.columns.len() as i32);
    let cell = SIDE / rows.max(columns);
    let (width, height) = (3 * (LEFT + SIDE) + 30, TOP + rows * cell + BOTTOM);
    let part = if picture.is_part { ", in part" } else { "" };
    let weights = |cells: &[MatrixCell]| -> Vec<(RGBColor, String)> {
        cells.iter().map(|cell| (colour(cell.turns, cell.magnitude), cell.name.clone())).collect()
    };
    // The smallest error must still stand out from a right weight.
    let error =
        |&size: &f64| (shade(if size > 0.0 { 0.3 + 0.35 * size } else { 0.0 }), String::new());
    let panels = [
        ("Right", weights(&picture.right)),
        ("The device's", weights(&picture.device)),
        ("Where they differ", picture.errors.iter().map(error).collect()),
    ];
    plot::save(path, (width as u32, height as u32), |area| {
        let title = format!("{}: the weight of each input in each output{part}", picture.circuit);
        text(area, &title, (width / 2, 24), 20, HPos::Center)?;
        for (index, (title, cells)) in (0..).zip(&panels) {
            let left = LEFT + index * (LEFT + SIDE);
            text(area, title, (left + columns * cell / 2, TOP - 46), 18, HPos::Center)?;
            matrix(area, picture, cells, left, cell)?;
        }
        key(area, height - BOTTOM / 2, is_modular)
    })
}

fn matrix(
    area: &Area,
    picture: &MatrixPicture,
    cells: &[(RGBColor, String)],
    left: i32,
    cell: i32,
) -> Result<()> {
    let (rows, columns) = (picture.rows.len() as i32, picture.columns.len() as i32);
    let corner = |row: i32, column: i32| (left + column * cell, TOP + row * cell);
    for (at, (fill, name)) in (0..).zip(cells) {
        let (row, column) = (at / columns, at % columns);
        let (x, y) = corner(row, column);
        area.draw(&Rectangle::new([(x, y), corner(row + 1, column + 1)], fill.filled()))?;
        let size = (7 * cell / 4 / name.chars().count().max(5) as i32).min(TYPE_SIZES[1]);
        if !name.is_empty() && size >= TYPE_SIZES[0] && cell >= 4 * TYPE_SIZES[0] {
            text(area, name, (x + cell / 2, y + cell / 2), size, HPos::Center)?;
        }
    }
    area.draw(&Rectangle::new([corner(0, 0), corner(rows, columns)], BLACK))?;
    for (row, name) in (0..).zip(&picture.rows).step_by(picture.rows.len().div_ceil(MAX_LABELS)) {
        text(area, name, (left - 6, TOP + row * cell + cell / 2), 14, HPos::Right)?;
    }
    for (column, name) in
        (0..).zip(&picture.columns).step_by(picture.columns.len().div_ceil(MAX_LABELS))
    {
        text(area, name, (left + column * cell + cell / 2, TOP - 12), 14, HPos::Center)?;
    }
    Ok(())
}

/// The hue goes round with the phase, and fades to white as the magnitude falls to zero.
fn colour(turns: Option<f64>, magnitude: f64) -> RGBColor {
    let channel = |offset: f64, grey: u8| {
        let full = turns.map_or(grey.into(), |turns| 175.0 + 75.0 * (TAU * (turns + offset)).cos());
        (255.0 - (255.0 - full) * magnitude.sqrt()) as u8
    };
    RGBColor(
        channel(0.0, NO_PHASE.0),
        channel(-1.0 / 3.0, NO_PHASE.1),
        channel(1.0 / 3.0, NO_PHASE.2),
    )
}

fn key(area: &Area, y: i32, is_modular: bool) -> Result<()> {
    let names =
        if is_modular { ["1", "¼ turn", "−1", "¾ turn"] } else { ["1", "i", "−1", "−i"] };
    let mut entries: Vec<(&str, RGBColor)> = (0..)
        .zip(names)
        .map(|(quarter, name)| (name, colour(Some(f64::from(quarter) / 4.0), 1.0)))
        .collect();
    entries.push(("0", WHITE));
    let legend = if is_modular {
        entries.push(("other", NO_PHASE));
        "The hue shows the exponent of the root."
    } else {
        "The hue shows the phase. Smaller weights are paler, and larger errors darker."
    };
    for (index, (name, fill)) in (0..).zip(&entries) {
        let x = LEFT + 100 * index;
        area.draw(&Rectangle::new([(x, y - 10), (x + 20, y + 10)], fill.filled()))?;
        area.draw(&Rectangle::new([(x, y - 10), (x + 20, y + 10)], BLACK))?;
        text(area, name, (x + 26, y), 14, HPos::Left)?;
    }
    text(area, legend, (LEFT + 100 * entries.len() as i32 + 20, y), 14, HPos::Left)
}
