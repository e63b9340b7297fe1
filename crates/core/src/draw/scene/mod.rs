//! The scene: shapes and labels with their final positions, which every format only writes out.

mod geometry;
mod paint;
mod shape;
mod text;

pub(super) use geometry::{Point, Rect};
pub(super) use paint::{Font, FontSizes, Pen};
pub(super) use shape::{Align, Glyph, Head, Label, Line, Panel, Scene, Symbol};
pub(super) use text::{SCRIPT, Span, Text, is_root, on_the_line, printable, script_ems};
