//! Pictures of a circuit: DOT, SVG, TikZ, text for a terminal, and a page to play with.
//!
//! A [`Drawing`] says what to show. Rendering it picks the gates to draw, lays them out once into
//! a scene of shapes and labels, and has a [`Format`] write that scene out.

mod error;
mod options;
mod values;

mod gates;
mod marks;

mod scene;

mod layout;

mod format;

mod page;

mod drawing;
mod render;

mod file;

#[cfg(test)]
mod tests;

pub use drawing::Drawing;
pub use error::DrawError;
pub use file::FileFormat;
pub use gates::check_outline;
pub use options::{Format, Style, Theme, Twiddles};
