//! The formats. Each writes out a finished scene, and decides no position.

pub(super) mod markup;
mod tex;

pub(super) mod beamer;
pub(super) mod dot;
pub(super) mod svg;
pub(super) mod terminal;
pub(super) mod tikz;
