//! The builder that callers hold.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use super::error::DrawError;
use super::job::Job;
use super::options::{Blank, Format, Letters, Notation, Options, Style, Theme, Twiddles};
use super::render::render;
use super::slides::Slides;
use super::values::Values;
use crate::analysis::Layout;
use crate::arith::{AnyArithmetic, Sample};
use crate::circuit::{Circuit, Unit};
use crate::fault::{Cause, Fault, Model};
use crate::fold::Folding;
use crate::number::Number;
use crate::sim::Chip;

/// A picture of a circuit, and what to show on it.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::draw::{Drawing, Format};
///
/// let circuit = fft_circuit::build("fft:8")?;
/// let svg = Drawing::new(&circuit).faults(&["s2.add5".parse()?]).render(Format::Svg)?;
/// assert!(svg.contains("s2.add5 is stuck at zero"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Drawing<'a> {
    circuit: &'a Circuit,
    options: Options,
    values: Option<Values>,
}

impl<'a> Drawing<'a> {
    /// The whole circuit as a signal-flow graph, in colour.
    pub fn new(circuit: &'a Circuit) -> Self {
        Self { circuit, options: Options::default(), values: None }
    }

    /// Which picture of the circuit is drawn.
    pub fn style(mut self, style: Style) -> Self {
        self.options.style = style;
        self
    }

    /// Colour, or black and white.
    pub fn theme(mut self, theme: Theme) -> Self {
        self.options.theme = theme;
        self
    }

    /// How twiddles are labelled. By default [`Notation::Dsp`] has one common root.
    pub fn twiddles(mut self, twiddles: Twiddles) -> Self {
        self.options.twiddles = Some(twiddles);
        self
    }

    /// The symbols for ports and roots of unity.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.options.notation = notation;
        self
    }

    /// Letters for the inputs and the outputs, in place of the notation's.
    pub fn letters(mut self, letters: Letters) -> Self {
        self.options.letters = Some(letters);
        self
    }

    /// The size of the ports' labels in points, from 4 to 48. Other text is in proportion.
    pub fn font_size(mut self, points: f64) -> Self {
        self.options.font_size = Some(points);
        self
    }

    /// The arithmetic of a picture that has no [`values`](Self::values). If that is modular, the
    /// roots of unity are residues.
    pub fn arithmetic(mut self, arithmetic: AnyArithmetic) -> Self {
        self.options.arithmetic = Some(arithmetic);
        self
    }

    /// Whether numbers are exact, such as −4 − (4 + 4√2)i. Values are then those of the circuit
    /// with the faults that are marked.
    pub fn exact(mut self, on: bool) -> Self {
        self.options.exact = on;
        self
    }

    /// Whether each wire has its formula in the inputs, in place of [`values`](Self::values).
    pub fn symbols(mut self, on: bool) -> Self {
        self.options.symbols = on;
        self
    }

    /// Draws boxes to fill in, in place of these labels. Nothing else moves, so the same picture
    /// without blanks is the key.
    pub fn blank(mut self, blank: Blank) -> Self {
        self.options.blanks.push(blank);
        self
    }

    /// A heading above the picture.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.options.title = Some(title.into());
        self
    }

    /// Whether each unit has its name beside it.
    pub fn names(mut self, on: bool) -> Self {
        self.options.names = on;
        self
    }

    /// Whether indices are in binary, which shows what the bit reversal does.
    pub fn binary(mut self, on: bool) -> Self {
        self.options.binary = on;
        self
    }

    /// Whether ports, twiddles and stages are labelled, as they are by default. Overlays keep their
    /// own labels.
    pub fn labels(mut self, on: bool) -> Self {
        self.options.unlabelled = !on;
        self
    }

    /// Whether the key and the circuit's definition stand under the picture, as they do by default.
    pub fn caption(mut self, on: bool) -> Self {
        self.options.uncaptioned = !on;
        self
    }

    /// Whether the longest chain of units is highlighted.
    pub fn critical_path(mut self, on: bool) -> Self {
        self.options.critical_path = on;
        self
    }

    /// Colours the rows by processor, and marks the wires that go from one processor to another.
    /// Each stage is headed by the words that [`Communication`](crate::analysis::Communication) counts.
    pub fn processors(mut self, layout: Layout, processors: NonZeroUsize) -> Self {
        self.options.processors = Some((layout, processors));
        self
    }

    /// Draws only these stages, which count from 1.
    pub fn stages(mut self, stages: RangeInclusive<u32>) -> Self {
        self.options.stages = Some(stages);
        self
    }

    /// Draws only these rows, which count from 0.
    pub fn rows(mut self, rows: RangeInclusive<u32>) -> Self {
        self.options.rows = Some(rows);
        self
    }

    /// Draws only a unit, all that feeds it, and all that it feeds.
    pub fn cone(mut self, unit: Unit) -> Self {
        self.options.cone = Some(unit);
        self
    }

    /// Writes on each wire what one input vector puts there. The chip must be of this circuit. Its
    /// faults change the values; to have them marked too, give them to [`faults`](Self::faults).
    pub fn values<V: Sample>(mut self, chip: &Chip<'_, V>, input: &[V]) -> Result<Self, DrawError> {
        self.values = Some(Values::new(chip, input)?);
        Ok(self)
    }

    /// Stops the clock after this many ticks: that stage is marked, and later ones have no values.
    pub fn step(mut self, step: u32) -> Self {
        self.options.step = Some(step);
        self
    }

    /// Marks broken units, and every wire, unit and output that depends on them.
    pub fn faults(mut self, faults: &[Fault]) -> Self {
        self.options.faults = faults.to_vec();
        self
    }

    /// Marks a unit as wrong, if there is one, and gives the key these words for it.
    pub fn mark(mut self, unit: Option<Unit>, words: &str) -> Self {
        let unknown = Model::Arbitrary(vec![Number::Integer(0)]);
        self.options.faults = unit.map(|unit| Fault::new(unit, unknown)).into_iter().collect();
        self.options.note = Some(words.into());
        self
    }

    /// Marks the units of each cause as one thing, with one line in the key. If a diagnosis found
    /// no model for a cause, the units are those of its group among the [`faults`](Self::faults).
    pub fn causes(mut self, causes: &[Cause]) -> Self {
        self.options.causes = causes.to_vec();
        self
    }

    /// Shades units by a share from 0 to 1, and writes it beside them as a percentage. A symbol
    /// that stands for several units shows the lowest.
    pub fn heat(
        mut self,
        legend: impl Into<String>,
        shares: impl IntoIterator<Item = (Unit, f64)>,
    ) -> Self {
        self.options.heat_legend = Some(legend.into());
        self.options.heat = shares.into_iter().collect();
        self
    }

    /// Draws the block diagram of the [folded](crate::fold) core, in place of the graph. The
    /// arithmetic decides which rotators need a ROM, and how long they take.
    pub fn folded(mut self, folding: Folding, arithmetic: AnyArithmetic) -> Self {
        self.options.folding = Some((folding, arithmetic));
        self
    }

    /// With [`folded`](Self::folded): draws the graph after all, and writes beside each unit which
    /// physical unit does its work, and on which tick.
    pub fn binding(mut self, on: bool) -> Self {
        self.options.shows_binding = on;
        self
    }

    /// Whether the picture can be drawn at all: worth asking before a long computation whose
    /// results it is to show. TikZ, text and HTML have lower [`limits`](crate::limits) of their own.
    pub fn check(&self) -> Result<(), DrawError> {
        self.job().check()
    }

    /// Whether this is [`Style::Graph`], which only Graphviz can lay out.
    pub(super) fn is_graph(&self) -> bool {
        self.options.style == Style::Graph
    }

    /// The picture, as the contents of a file.
    pub fn render(&self, format: Format) -> Result<String, DrawError> {
        render(self.job(), format)
    }

    /// The size in points of the smallest label in [`Format::Beamer`], whose own text has 11.
    pub fn smallest_font_on_slides(&self) -> Result<f64, DrawError> {
        Ok(Slides::new(self.job())?.smallest_font())
    }

    pub(super) fn job(&self) -> Job<'_> {
        Job { circuit: self.circuit, options: &self.options, values: self.values.as_ref() }
    }
}
