//! The one layout: gates on a grid of columns and rows, turned into a scene.
//!
//! Columns alternate with bands. Within a column every wire runs level along its row, and labels
//! sit between the rows. Wires change rows only in the bands, which hold no labels. That is why no
//! label ever touches a wire. The one exception is the −1 of a signal-flow graph, for which the
//! bands are wider.
//!
//! The block diagram and the other `figures` have layouts of their own, and share the frame.

mod arrange;
mod blanks;
mod captions;
mod diagram;
mod figures;
mod frame;
mod gate_key;
mod grid;
mod headings;
mod heights;
mod legend;
mod processors;
mod reveal;
mod ruler;
mod sheet;
mod stamp;
mod subject;

mod wires;

pub(super) use arrange::arrange;
pub(super) use diagram::diagram;
pub(super) use figures::{outline, roots, tree};
pub(super) use frame::{Picture, frame};
pub(super) use gate_key::entries as gate_key;
pub(super) use headings::Parts;
pub(super) use ruler::Ruler;
pub(super) use stamp::pen as gate_pen;
pub(super) use subject::Subject;
