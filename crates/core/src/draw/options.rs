//! The choices that shape a picture.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::error::DrawError;
use crate::analysis::Layout;
use crate::arith::AnyArithmetic;
use crate::circuit::Unit;
use crate::fault::{Cause, Fault};
use crate::fold::Folding;
use crate::sorting;
use crate::suggest::choose;

/// What a picture is written as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Graphviz, with every position fixed, so that a plain `dot` keeps the layout.
    Dot,
    /// Scalable vector graphics.
    Svg,
    /// A LaTeX file, to compile with `pdflatex` or to `\input` into a document.
    Tikz,
    /// Unicode text for a terminal.
    Text,
    /// A self-contained page on which to step the clock and break adders.
    Html,
    /// A Beamer document that builds the picture, with an overlay for each step.
    Beamer,
}

/// Which picture of the circuit is drawn.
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
    /// The signal-flow graph of signal processing: nodes that add, and branches with gains.
    SignalFlow,
    /// The dataflow graph itself with no positions, for Graphviz to lay out. Only as DOT.
    Graph,
    /// The tree of recursive calls.
    Tree,
    /// The circuit's roots of unity on the unit circle.
    Roots,
    /// One butterfly, with symbols on its wires.
    Butterfly,
    /// The outline of polynomial multiplication: evaluate, multiply, interpolate.
    Outline,
}

impl Style {
    /// Whether the picture draws the circuit's nodes. Only such pictures are subject to the size
    /// limits of [`check_outline`](super::check_outline).
    pub fn shows_every_node(self) -> bool {
        !matches!(self, Self::Tree | Self::Roots | Self::Butterfly | Self::Outline)
    }
}

/// The symbols of a field's textbooks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Notation {
    /// a_j and y_k, with ω_N = e^(+2πi/N).
    #[default]
    Algorithms,
    /// x\[n\] and X\[k\], with W_N = e^(−j2π/N).
    Dsp,
}

/// What a worksheet has boxes in place of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blank {
    /// The values on wires, except those that enter the picture.
    Values,
    /// The factors of the multipliers.
    Twiddles,
}

/// The user's own letters, as in `f,F`: one for the inputs, or for each of two operands, and then
/// one for the outputs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Letters(pub(super) Vec<char>);

impl FromStr for Letters {
    type Err = DrawError;

    fn from_str(text: &str) -> Result<Self, DrawError> {
        let letter = |word: &str| match word.trim().chars().collect::<Vec<char>>()[..] {
            [c @ ('e' | 'i' | 'j' | 'w' | 'W' | 'ω' | 'π')] => {
                Err(format!("the letter {c} stands for a constant in pictures; choose another"))
            }
            [c @ ('a'..='z' | 'A'..='Z' | 'α'..='ω')] => Ok(c),
            _ => Err(format!("'{word}' is not one Latin letter, or one small Greek letter")),
        };
        let letters: Vec<char> =
            text.split(',').map(letter).collect::<Result<_, _>>().map_err(DrawError::Unfit)?;
        if !(2..=3).contains(&letters.len()) || sorting::set(&letters).len() < letters.len() {
            return Err(DrawError::Unfit(
                "give two different letters, for inputs and outputs, as in f,F; or three for a \
                 convolution, as in a,b,c"
                    .into(),
            ));
        }
        Ok(Self(letters))
    }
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

words!(Format, "format", "dot" => Dot, "svg" => Svg, "tikz" => Tikz, "text" => Text, "html" => Html, "beamer" => Beamer);
words!(Style, "style", "flow" => Flow, "box" => Box, "recursive" => Recursive,
    "signal-flow" => SignalFlow, "graph" => Graph, "tree" => Tree, "roots" => Roots,
    "butterfly" => Butterfly, "outline" => Outline);
words!(Notation, "notation", "algorithms" => Algorithms, "dsp" => Dsp);
words!(Blank, "blank", "values" => Values, "twiddles" => Twiddles);
words!(Theme, "theme", "colour" => Colour, "color" => Colour, "mono" => Mono);
words!(Twiddles, "twiddles", "stage" => Stage, "common" => Common, "numbers" => Numbers);

/// Everything that a [`Drawing`](super::Drawing) has been told, but for its values.
#[derive(Debug, Clone, Default)]
pub(super) struct Options {
    pub style: Style,
    pub theme: Theme,
    pub twiddles: Option<Twiddles>,
    pub notation: Notation,
    pub letters: Option<Letters>,
    /// Of the ports' labels, in points.
    pub font_size: Option<f64>,
    pub exact: bool,
    pub symbols: bool,
    pub blanks: Vec<Blank>,
    pub arithmetic: Option<AnyArithmetic>,
    /// Set for each overlay of a Beamer document.
    pub slide: Option<Slide>,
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
    pub processors: Option<(Layout, NonZeroUsize)>,
}

impl Options {
    pub fn twiddles(&self) -> Twiddles {
        let usual = if self.notation == Notation::Dsp { Twiddles::Common } else { Twiddles::Stage };
        self.twiddles.unwrap_or(usual)
    }

    pub fn is_diagram(&self) -> bool {
        self.folding.is_some() && !self.shows_binding
    }
}

/// Which values a slide shows. Any slide leaves out the stages after its step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Slide {
    AllValues,
    /// Those of the ports and of the latest step, which take no room of their own.
    LatestValues,
}
