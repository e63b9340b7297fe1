//! Pictures of a circuit: DOT, SVG, TikZ, slides, text for a terminal, and a page to play with.
//!
//! A [`Drawing`] says what to show. Rendering it picks the gates to draw, lays them out once into
//! a scene of shapes and labels, and has a [`Format`] write that scene out.

mod error;
mod options;
mod values;

mod scene;

mod exact;
mod notation;

mod linear;

mod gates;
mod marks;

mod butterfly;
mod calls;
mod product;

mod layout;

mod format;

mod graph;
mod page;

mod fit;
mod job;
mod slides;

mod drawing;
mod render;

mod file;

#[cfg(test)]
mod tests;

pub use drawing::Drawing;
pub use error::DrawError;
pub use file::FileFormat;
pub use gates::check_outline;
pub use options::{Blank, Format, Letters, Notation, Style, Theme, Twiddles};
