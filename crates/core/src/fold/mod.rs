//! Folding a graph onto less hardware: a streaming core that takes P samples a clock, or an
//! in-place core with B butterflies.
//!
//! A folded core is the same graph and a *binding*, which gives each net a physical unit and a
//! tick. [`Simulator::fold`](crate::Simulator::fold) makes one. The clock, the Verilog, the
//! pictures and the faults then all read it, and the values stay those of the graph.
//!
//! ```
//! # use fft_circuit_core as fft_circuit;
//! use fft_circuit::{Simulator, arith::Fixed, fold::Folding};
//!
//! let parallel = Simulator::new(&fft_circuit::build("fft:1024,r22")?, &"q1.15".parse::<Fixed>()?)?;
//! let cost = parallel.fold(Folding::new(1))?.cost().expect("it is folded");
//! assert_eq!((cost.adders, cost.multipliers, cost.delay_words), (20, 4, 1023));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read the code: `layers.rs` finds the structure in the graph, `chain.rs` gives it hardware,
//! and `reorder.rs` puts the outputs in order. `in_place/` binds the same layers to a memory
//! and a few butterflies. `docs/streaming.md` and `docs/in-place.md` have the methods.

mod chain;
mod checker;
mod cost;
mod folding;
mod in_place;
pub(crate) mod integers;
mod layers;
pub(crate) mod multiplier;
mod pipelining;
mod reorder;
mod residues;
mod resources;
mod rotators;
pub(crate) mod storage;
mod words;

pub use cost::Cost;
pub use folding::{FoldError, Folding};
pub(crate) use in_place::fit_rom;
pub(crate) use pipelining::{
    ACCUMULATOR_CYCLES, CHECK_CYCLES, Pipeline, ROM_CYCLES, read_cycles, write_cycles,
};
pub(crate) use residues::Montgomery;
pub use resources::Resources;
pub(crate) use words::{RomFormat, lane_word, width_of};

use std::any::Any;

use crate::arith::{Datapath, Kind, Sample};
use crate::number::Number;
use crate::program::Program;
use crate::program::binding::{Binding, Checker};

/// The hardware for a program, and its arithmetic where that is not the parallel core's. A healthy
/// chip's values are the same in both; they differ in what becomes of a wrong value.
type Bound<Arithmetic> = (Binding, Vec<Checker>, Option<Box<Arithmetic>>);

pub(crate) fn bind<V: Sample>(
    program: &Program,
    datapath: &dyn Datapath<V>,
    folding: Folding,
) -> Result<Bound<dyn Datapath<V>>, FoldError> {
    let values: Vec<_> = datapath.constants().iter().map(|value| value.to_number()).collect();
    let (binding, checkers, shared) = bind_erased(program, datapath.kind(), &values, folding)
        .map_err(|why| why.about(program.name()))?;
    Ok((
        binding,
        checkers,
        shared.and_then(|shared| shared.downcast().ok()).map(|datapath| *datapath),
    ))
}

fn bind_erased(
    program: &Program,
    kind: Kind,
    constants: &[Number],
    folding: Folding,
) -> Result<Bound<dyn Any>, FoldError> {
    let mut binding = match folding.butterflies {
        Some(butterflies) => Binding::InPlace(in_place::bind(program, kind, butterflies)?.into()),
        None if kind.levels().is_some() => return Err(FoldError::BlockFloatingPoint),
        None => Binding::Streaming(chain::bind(program, kind, constants, folding)?),
    };
    let checkers = checker::bind(program, &binding)?;
    let with_checks = |path| checker::share(program, path, &checkers).map(erase);
    let shared = match (kind, &mut binding) {
        (Kind::Double | Kind::Single, _) => return Ok((binding, checkers, None)),
        (Kind::Fixed(path), Binding::Streaming(core)) => {
            with_checks(words::share(program, path, core)?)?
        }
        (Kind::Fixed(path), Binding::InPlace(core)) => {
            with_checks(in_place::share(program, path, core)?)?
        }
        (Kind::Modular(path), binding) => erase(residues::Unreduced::new(program, path, binding)?),
    };
    Ok((binding, checkers, Some(shared)))
}

/// Only the [`Kind`] tells which type of sample a datapath has, so the compiler must be told too.
fn erase<V: Sample>(datapath: impl Datapath<V>) -> Box<dyn Any> {
    Box::new(Box::new(datapath) as Box<dyn Datapath<V>>)
}
