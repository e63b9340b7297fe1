//! The one layout: gates on a grid of columns and rows, turned into a scene.
//!
//! Columns alternate with bands. Within a column every wire runs level along its row, and labels
//! sit between the rows. Wires change rows only in the bands, which hold no labels. That is why no
//! label ever touches a wire.

mod arrange;
mod captions;
mod diagram;
mod frame;
mod grid;
mod heights;
mod legend;
mod ruler;
mod sheet;
mod stamp;
mod subject;
mod typeset;
mod wires;

pub(super) use arrange::arrange;
pub(super) use diagram::diagram;
pub(super) use ruler::Ruler;
pub(super) use subject::Subject;
