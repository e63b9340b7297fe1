//! Binding a graph to an in-place core.
//!
//! `structure.rs` finds what is loaded, the passes and what is unloaded, with `real.rs` for the ends
//! of a real transform. `timetable.rs` gives each net its tick, `rom.rs` places the twiddles, and
//! `words.rs` gives each physical unit one word for all its nets.

mod real;
mod rom;
mod structure;
mod timetable;
mod words;

pub(crate) use rom::fit_rom;
pub(super) use words::share;

use super::folding::FoldError;
use crate::arith::Kind;
use crate::program::Program;
use crate::program::binding::InPlace;
use crate::program::binding::in_place::{Layout, Twiddle, Walk, Widths};

pub(super) fn bind(
    program: &Program,
    kind: Kind,
    butterflies: usize,
) -> Result<InPlace, FoldError> {
    let structure = structure::find(program, kind)?;
    let rows = structure.loaded.len();
    let has_butterflies = structure.passes.iter().any(|pass| matches!(pass.0, Walk::Pairs(_)));
    let most = if has_butterflies { rows / 2 } else { 1 };
    if !butterflies.is_power_of_two() || butterflies > most {
        return Err(FoldError::Butterflies { butterflies, most });
    }
    let layout = Layout { butterflies, rows, is_real: program.has_real_inputs() };
    let mut core = timetable::schedule(program, kind, layout, structure)?;
    core.rom = fit_rom(&[(program, &core)], kind)?;
    for (pass, wiring) in core.passes.iter().zip(&core.rom.wirings) {
        for &(net, _, counter) in &pass.products {
            core.origins[net as usize].twiddle = Twiddle(wiring.at(counter));
        }
    }
    if let Kind::Modular(path) = kind {
        let width = path.modulus.width() as u8;
        core.widths =
            Widths { memory: width, adder: width, product: width, rom: width, ..Widths::default() };
    }
    Ok(core)
}
