//! The memory that the kernel works on, and one sweep over it.

use num_complex::Complex64;

use super::blocks::Form;
use super::grid::Grids;

pub(super) const LANES: usize = 8;

/// Lane p of a transposed pack goes to position `REVERSED[p]` of its block. Wires that arrive in
/// natural order meet their farthest partner first, which is what makes it this permutation.
pub(super) const REVERSED: [usize; LANES] = [0, 4, 2, 6, 1, 5, 3, 7];

/// Eight values as they lie in a vector: re, im, re, im, …
pub(super) type Interleaved = [[f64; LANES]; 2];

/// Eight values, with their parts apart. Slot s of the memory is lane s mod 8 of pack s / 8.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Pack {
    pub(super) re: [f64; LANES],
    pub(super) im: [f64; LANES],
}

impl Pack {
    pub(super) fn get(packs: &[Self], slot: u32) -> Complex64 {
        let (pack, lane) = (&packs[slot as usize / LANES], slot as usize % LANES);
        Complex64::new(pack.re[lane], pack.im[lane])
    }

    pub(super) fn set(packs: &mut [Self], slot: u32, value: Complex64) {
        let (pack, lane) = (&mut packs[slot as usize / LANES], slot as usize % LANES);
        (pack.re[lane], pack.im[lane]) = (value.re, value.im);
    }
}

/// Where a sweep finds its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Load {
    /// Each position of eight blocks is eight neighbours in the input vector.
    Inputs,
    /// Each position of eight blocks is one pack.
    Packs,
    /// Each block is one pack.
    Transposed,
}

/// One layer of blocks, in groups of eight, each written back over its own operands.
pub(super) struct Sweep {
    pub(super) form: Form,
    pub(super) depth: usize,
    /// If the operands do not line up: the slot to fetch into each slot beforehand.
    pub(super) gather: Option<Vec<u32>>,
    pub(super) load: Load,
    /// For each group, a pack for each position.
    pub(super) packs: Vec<u32>,
    /// For each group, a pack of twiddles for each cell.
    pub(super) twiddles: Vec<u32>,
    /// If results go straight to the output vector: where, in eights, in place of `packs`.
    pub(super) outputs: Option<Vec<u32>>,
    /// In fixed point, how each level rounds.
    pub(super) grids: Vec<Grids>,
}
