//! `diagnose --plot` of a measured device: the right matrix, the device's, and their difference.

use std::f64::consts::TAU;
use std::path::Path;

use anyhow::Result;
use fft_circuit::diagnose::{MatrixCell, MatrixPicture};

use crate::shared::plot::{self, Align, Canvas, Colour, shade};

/// In pixels: each matrix's longer side, and the room on its left, above it and below it.
const SIDE: i32 = 400;
const LEFT: i32 = 70;
const TOP: i32 = 110;
const BOTTOM: i32 = 90;
/// An axis has at most this many labels.
const MAX_LABELS: usize = 8;
/// The minimum and maximum font size of a weight in its cell. One that does not fit is left out.
const TYPE_SIZES: [i32; 2] = [7, 13];
/// The colour of a residue that is no power of the root.
const NO_PHASE: Colour = Colour([165; 3]);

pub(super) fn save(picture: &MatrixPicture, is_modular: bool, path: &Path) -> Result<()> {
    let (rows, columns) = (picture.rows.len() as i32, picture.columns.len() as i32);
    let cell = SIDE / rows.max(columns);
    let (width, height) = (3 * (LEFT + SIDE) + 30, TOP + rows * cell + BOTTOM);
    let part = if picture.is_part { ", in part" } else { "" };
    let weights = |cells: &[MatrixCell]| -> Vec<(Colour, String)> {
        cells.iter().map(|cell| (colour(cell.turns, cell.magnitude), cell.name.clone())).collect()
    };
    // The smallest error must still stand out from a right weight.
    let error =
        |&size: &f64| (shade(if size > 0.0 { 0.3 + 0.35 * size } else { 0.0 }), String::new());
    let panels = [
        ("Correct matrix", weights(&picture.right)),
        ("Measured matrix", weights(&picture.device)),
        ("Size of the difference", picture.errors.iter().map(error).collect()),
    ];
    let mut canvas = Canvas::new(width, height);
    canvas.title(&format!("{}: the weight of each input in each output{part}", picture.circuit));
    for (index, (title, cells)) in (0..).zip(&panels) {
        let left = LEFT + index * (LEFT + SIDE);
        canvas.text(title, (left + columns * cell / 2, TOP - 46), 15, Align::Centre);
        matrix(&mut canvas, picture, cells, left, cell);
    }
    key(&mut canvas, height - BOTTOM / 2, is_modular);
    plot::save(&canvas, path)
}

fn matrix(
    canvas: &mut Canvas,
    picture: &MatrixPicture,
    cells: &[(Colour, String)],
    left: i32,
    cell: i32,
) {
    let (rows, columns) = (picture.rows.len() as i32, picture.columns.len() as i32);
    let corner = |row: i32, column: i32| (left + column * cell, TOP + row * cell);
    for (at, (fill, name)) in (0..).zip(cells) {
        let (row, column) = (at / columns, at % columns);
        let (x, y) = corner(row, column);
        canvas.rectangle([(x, y), corner(row + 1, column + 1)], fill.fill());
        let size = (7 * cell / 5 / name.chars().count().max(5) as i32).min(TYPE_SIZES[1]);
        if !name.is_empty() && size >= TYPE_SIZES[0] && cell >= 5 * TYPE_SIZES[0] {
            canvas.text(name, (x + cell / 2, y + cell / 2), size, Align::Centre);
        }
    }
    canvas.rectangle([corner(0, 0), corner(rows, columns)], Colour::BLACK.stroke(1.0));
    for (row, name) in (0..).zip(&picture.rows).step_by(picture.rows.len().div_ceil(MAX_LABELS)) {
        canvas.text(name, (left - 6, TOP + row * cell + cell / 2), 12, Align::Right);
    }
    for (column, name) in
        (0..).zip(&picture.columns).step_by(picture.columns.len().div_ceil(MAX_LABELS))
    {
        canvas.text(name, (left + column * cell + cell / 2, TOP - 12), 12, Align::Centre);
    }
}

/// The hue goes round with the phase, and fades to white as the magnitude falls to zero.
fn colour(turns: Option<f64>, magnitude: f64) -> Colour {
    let hue = |turns: f64| {
        let channel = |offset: f64| (175.0 + 75.0 * (TAU * (turns + offset)).cos()) as u8;
        Colour([0.0, -1.0 / 3.0, 1.0 / 3.0].map(channel))
    };
    turns.map_or(NO_PHASE, hue).tint(magnitude.sqrt())
}

fn key(canvas: &mut Canvas, y: i32, is_modular: bool) {
    let names =
        if is_modular { ["1", "¼ turn", "−1", "¾ turn"] } else { ["1", "i", "−1", "−i"] };
    let mut entries: Vec<(&str, Colour)> = (0..)
        .zip(names)
        .map(|(quarter, name)| (name, colour(Some(f64::from(quarter) / 4.0), 1.0)))
        .collect();
    entries.push(("0", Colour::WHITE));
    let legend = if is_modular {
        entries.push(("other", NO_PHASE));
        "The hue shows the exponent of the root."
    } else {
        "The hue shows the phase. Smaller weights are paler, and larger errors darker."
    };
    for (index, (name, fill)) in (0..).zip(&entries) {
        canvas.swatch((LEFT + 100 * index, y), *fill, name);
    }
    canvas.text(legend, (LEFT + 100 * entries.len() as i32 + 20, y), 12, Align::Left);
}
