//! Fixed point in doubles. While words and twiddles are short enough, a double holds every exact
//! result, and rounding it to a word's grid gives the same bits as the integers do.

use super::blocks::{Form, Layer};
use crate::arith::fixed::{FixedPath, Rounding, Word};
use crate::program::Net;

/// The values that a word holds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub(super) step: f64,
    pub(super) per_step: f64,
    /// A count of steps is in range if, with a half added, it is within this of 0.
    pub(super) reach: f64,
}

impl From<Word> for Grid {
    fn from(word: Word) -> Self {
        Self {
            step: word.step(),
            per_step: word.step().recip(),
            reach: word.limit() / word.step() - 0.5,
        }
    }
}

/// The grids of one stage's multipliers and adders.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grids {
    pub(super) product: Grid,
    pub(super) sum: Grid,
}

/// What all stages share.
#[derive(Debug, Clone, Copy)]
pub(super) struct FixedPorts {
    pub(super) rounding: Rounding,
    /// Whether words are wide enough for any input, so that sums need no rounding or check.
    pub(super) grows: bool,
    /// Whether there are guard bits for the outputs to drop.
    pub(super) has_guard: bool,
    pub(super) input: Grid,
    pub(super) output: Grid,
    pub(super) scale: f64,
}

impl FixedPorts {
    /// `None` if a product could need more digits than a double has.
    pub(super) fn of(path: &FixedPath) -> Option<Self> {
        let widest = path.words.iter().map(|word| u32::from(word.width)).max()?;
        (widest + path.format.twiddle_bits.max(3) + 2 <= f64::MANTISSA_DIGITS).then(|| Self {
            rounding: path.format.rounding,
            grows: path.format.scaling == crate::arith::fixed::Scaling::Grow,
            has_guard: path.format.guard_bits > 0,
            input: path.format.input().into(),
            output: path.output.into(),
            scale: path.output.scale(),
        })
    }
}

/// The grids of each level, if all cells of a level round alike. The narrowest word stands for all.
pub(super) fn of_layer(layer: &Layer, path: &FixedPath) -> Option<Vec<Grids>> {
    let (product, sums): (u32, &[u32]) = match layer.form {
        Form::Before => (0, &[1, 2]),
        Form::After => (2, &[0, 1]),
        Form::Plain => (0, &[0, 1]),
        Form::Scale => (0, &[0]),
    };
    let levels = layer.stages.iter().map(|cells| {
        let common = |offsets: &[u32]| {
            let nets =
                cells.iter().flat_map(|cell| offsets.iter().map(|offset| cell.first + offset));
            let words = nets.map(|net: Net| path.words[net as usize]);
            let narrowest = words.clone().min_by_key(|word| word.width)?;
            words.into_iter().all(|word| word.lsb == narrowest.lsb).then(|| Grid::from(narrowest))
        };
        Some(Grids { product: common(&[product])?, sum: common(sums)? })
    });
    levels.collect()
}
