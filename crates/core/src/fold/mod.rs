//! Folding a graph onto hardware that takes P samples a clock.
//!
//! A folded core is the same graph and a *binding*, which gives each net a physical unit and a
//! beat. [`Simulator::fold`](crate::Simulator::fold) makes one. The clock, the Verilog, the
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
//! and `reorder.rs` puts the outputs in order. `docs/hardware.md` has the method.

mod chain;
mod cost;
mod folding;
mod layers;
mod pipelining;
mod reorder;
mod residues;
mod rotators;
mod words;

pub use cost::Cost;
pub use folding::{FoldError, Folding};
pub(crate) use pipelining::{ROM_CYCLES, read_cycles};
pub(crate) use residues::Montgomery;
pub(crate) use words::{RomFormat, lane_word};

use crate::arith::{Datapath, Kind, Sample};
use crate::program::Program;
use crate::program::binding::Binding;

/// The hardware for a program in an arithmetic.
pub(crate) fn bind<V: Sample>(
    program: &Program,
    datapath: &dyn Datapath<V>,
    folding: Folding,
) -> Result<Binding, FoldError> {
    let values: Vec<_> = datapath.constants().iter().map(|value| value.to_number()).collect();
    chain::bind(program, datapath.kind(), &values, folding).map_err(|why| why.about(program.name()))
}

/// The arithmetic of the folded hardware, where that is not the parallel core's. A healthy chip's
/// values are the same in both; they differ in what becomes of a wrong value.
pub(crate) fn datapath<V: Sample>(
    program: &Program,
    kind: Kind,
    binding: &Binding,
) -> Result<Option<Box<dyn Datapath<V>>>, FoldError> {
    let shared: Result<Box<dyn std::any::Any>, FoldError> = match kind {
        Kind::Double | Kind::Single => return Ok(None),
        Kind::Fixed(path) => words::share(program, path, binding).map(erase),
        Kind::Modular(path) => residues::Unreduced::new(program, path, binding).map(erase),
    };
    let shared = shared.map_err(|why| why.about(program.name()))?;
    Ok(shared.downcast().ok().map(|datapath| *datapath))
}

/// Only the [`Kind`] tells which type of sample a datapath has, so the compiler must be told too.
fn erase<V: Sample>(datapath: impl Datapath<V>) -> Box<dyn std::any::Any> {
    Box::new(Box::new(datapath) as Box<dyn Datapath<V>>)
}
