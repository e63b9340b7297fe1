//! The choices that shape a picture.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::error::DrawError;
use crate::arith::AnyArithmetic;
use crate::circuit::Unit;
use crate::fault::{Cause, Fault};
use crate::fold::Folding;
use crate::suggest::choose;

/// What a picture is written as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Graphviz, with every position fixed, so that a plain `dot` keeps the layout.
    Dot,
    /// Scalable vector graphics.
    Svg,
    /// A standalone LaTeX file for `pdflatex`.
    Tikz,
    /// Unicode text for a terminal.
    Text,
    /// A self-contained page on which to step the clock and break adders.
    Html,
}

/// How much of each butterfly shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Style {
    /// Signal-flow lines, with every twiddle multiplier and adder.
    #[default]
    Flow,
    /// One box for each butterfly, as the graph has them.
    Box,
    /// The smaller transforms as shaded blocks, and the stage that joins them in full.
    Recursive,
}

/// The inks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Theme {
    /// A few colours on white.
    #[default]
    Colour,
    /// Black, white and grey, for print.
    Mono,
}

/// How twiddles are labelled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Twiddles {
    /// ω_m^j, each with the root of its own stage.
    #[default]
    Stage,
    /// As powers of the one root ω_N that has them all among its powers.
    Common,
    /// As numbers: in the arithmetic of the values if there are any, and otherwise complex.
    Numbers,
}

/// Each choice parses from the word that the command line takes.
macro_rules! words {
    ($choice:ident, $what:literal, $($word:literal => $variant:ident),+) => {
        impl FromStr for $choice {
            type Err = DrawError;

            fn from_str(text: &str) -> Result<Self, DrawError> {
                choose($what, &text.to_lowercase(), &[$(($word, Self::$variant)),+])
                    .map_err(DrawError::Unfit)
            }
        }
    };
}

words!(Format, "format", "dot" => Dot, "svg" => Svg, "tikz" => Tikz, "text" => Text, "html" => Html);
words!(Style, "style", "flow" => Flow, "box" => Box, "recursive" => Recursive);
words!(Theme, "theme", "colour" => Colour, "color" => Colour, "mono" => Mono);
words!(Twiddles, "twiddles", "stage" => Stage, "common" => Common, "numbers" => Numbers);

/// Everything that a [`Drawing`](super::Drawing) has been told, but for its values.
#[derive(Debug, Clone, Default)]
pub(super) struct Options {
    pub style: Style,
    pub theme: Theme,
    pub twiddles: Twiddles,
    pub title: Option<String>,
    pub names: bool,
    pub binary: bool,
    pub unlabelled: bool,
    pub uncaptioned: bool,
    pub critical_path: bool,
    pub stages: Option<RangeInclusive<u32>>,
    pub rows: Option<RangeInclusive<u32>>,
    pub cone: Option<Unit>,
    pub step: Option<u32>,
    pub faults: Vec<Fault>,
    /// What the key says in place of the faults.
    pub note: Option<String>,
    pub causes: Vec<Cause>,
    pub heat_legend: Option<String>,
    pub heat: Vec<(Unit, f64)>,
    pub folding: Option<(Folding, AnyArithmetic)>,
    pub shows_binding: bool,
}
