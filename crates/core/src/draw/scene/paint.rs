//! Pens and fonts. Shapes name one, and each format turns this one table into its own styles.
//!
//! Pens that mean different things differ in width, dashes or lightness, never in hue alone.

use crate::draw::options::Theme;

/// A colour as 0xRRGGBB.
type Rgb = u32;

/// What is drawn with for each theme: in colour, and in black and white.
type Ink = [Rgb; 2];

const BLACK: Ink = [0x1d2430, 0x000000];
const WHITE: Ink = [0xffffff, 0xffffff];
const GREY: Ink = [0x5b6472, 0x444444];
const BLUE: Ink = [0x1f4e9c, 0x000000];
const GREEN: Ink = [0x0b6b4f, 0x000000];
const RED: Ink = [0xc4231b, 0x000000];
const PINK: Ink = [0xfde3e0, 0xffffff];
const HEAT: [Ink; 5] = [
    [0xe2553f, 0x8c8c8c],
    [0xf08a4b, 0xa8a8a8],
    [0xf8b966, 0xc4c4c4],
    [0xfbdf8f, 0xe0e0e0],
    [0xdff3e3, 0xffffff],
];

/// The backgrounds of the processors' rows. The greys only alternate, so units name their processor.
const PROCESSORS: [Ink; Pen::PROCESSOR_COLOURS] = [
    [0xcfe3f7, 0xffffff],
    [0xfde3bd, 0xe0e0e0],
    [0xcdeccf, 0xffffff],
    [0xf6d3e6, 0xe0e0e0],
    [0xfaf5b4, 0xffffff],
    [0xdcd5f5, 0xe0e0e0],
    [0xbfecec, 0xffffff],
    [0xe2d8cd, 0xe0e0e0],
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pen {
    Wire,
    /// A wire from one processor to another.
    CrossingWire,
    SpoiledWire,
    /// A wire from outside the part that is drawn.
    Stub,
    /// The other way through a switch.
    Switched,
    /// The broad stroke under the critical path.
    Critical,
    Fork,
    SpoiledFork,
    Unit,
    SpoiledUnit,
    BrokenUnit,
    /// The glow around a broken unit.
    Halo,
    Block,
    BrokenBlock,
    /// One of five levels, from 0.
    Heat(u8),
    Stage,
    FiringStage,
    /// The background of a processor's rows, in one of the colours.
    Processor(u8),
    /// Axes, and the unit circle.
    Guide,
    /// An edge of a tree, or an arrow between two boxes.
    Link,
    /// A box to fill in.
    Blank,
}

#[derive(Debug, Clone, Copy)]
pub struct Paint {
    pub stroke: Option<Rgb>,
    pub fill: Option<Rgb>,
    pub width: f64,
    pub dashed: bool,
    /// The colour of the sign inside.
    pub sign: Rgb,
}

impl Pen {
    pub const PROCESSOR_COLOURS: usize = 8;

    /// Its name as a class in SVG and a style in TikZ.
    pub fn name(self) -> String {
        hyphenated(&format!("{self:?}"))
    }

    pub fn paint(self, theme: Theme) -> Paint {
        let (stroke, fill, width) = match self {
            Self::Wire => (Some(BLACK), None, 1.0),
            Self::CrossingWire => (Some([0x6a1b9a, 0x000000]), None, 2.0),
            Self::SpoiledWire => (Some(RED), None, 2.4),
            Self::Stub | Self::Guide => (Some(GREY), None, 1.0),
            Self::Link => (Some(BLACK), None, 1.1),
            Self::Blank => (Some(GREY), Some(WHITE), 0.8),
            Self::Switched => (Some(BLACK), None, 1.0),
            Self::Critical => (Some([0xffd24d, 0xc4c4c4]), None, 7.0),
            Self::Fork => (None, Some(BLACK), 0.0),
            Self::SpoiledFork => (Some(RED), Some(RED), 1.6),
            Self::Unit => (Some(BLACK), Some(WHITE), 1.1),
            Self::SpoiledUnit => (Some(RED), Some(PINK), 2.0),
            Self::BrokenUnit => (Some(RED), Some(RED), 2.0),
            Self::Halo => (None, Some([0xf7b9b2, 0xc4c4c4]), 0.0),
            Self::Block => (Some(BLACK), Some([0xd9e4f5, 0xdddddd]), 1.1),
            Self::BrokenBlock => (Some(RED), Some([0xf7b9b2, 0xc4c4c4]), 3.6),
            Self::Heat(level) => (Some(BLACK), Some(HEAT[usize::from(level)]), 1.1),
            Self::Processor(colour) => (None, Some(PROCESSORS[usize::from(colour)]), 0.0),
            Self::Stage => (None, Some([0xf1f4f9, 0xf4f4f4]), 0.0),
            Self::FiringStage => (Some([0xb8860b, 0x000000]), Some([0xfff8dc, 0xf4f4f4]), 1.4),
        };
        let pick = |ink: Ink| ink[usize::from(theme == Theme::Mono)];
        let sign = if self == Self::BrokenUnit { WHITE } else { stroke.unwrap_or(BLACK) };
        let (stroke, fill) = (stroke.map(pick), fill.map(pick));
        Paint {
            stroke,
            fill,
            width,
            dashed: matches!(self, Self::Stub | Self::Switched)
                || (self == Self::CrossingWire && theme == Theme::Mono),
            sign: pick(sign),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Font {
    Title,
    Heading,
    FiringHeading,
    Port,
    SpoiledPort,
    Twiddle,
    Value,
    SpoiledValue,
    Note,
    Alarm,
    Caption,
}

impl Font {
    /// Its name as a class in SVG and a style in TikZ.
    pub fn name(self) -> String {
        hyphenated(&format!("{self:?}"))
    }

    fn size(self) -> f64 {
        match self {
            Self::Title => 19.0,
            Self::Port | Self::SpoiledPort => 16.0,
            Self::Heading | Self::FiringHeading | Self::Twiddle => 14.0,
            Self::Alarm => 13.0,
            Self::Value | Self::SpoiledValue | Self::Caption => 12.0,
            Self::Note => 11.0,
        }
    }

    pub fn is_bold(self) -> bool {
        use Font::*;
        matches!(self, Title | FiringHeading | SpoiledPort | SpoiledValue | Alarm)
    }

    pub fn colour(self, theme: Theme) -> Rgb {
        let ink = match self {
            Self::Title | Self::Port | Self::FiringHeading => BLACK,
            Self::Heading | Self::Note | Self::Caption => GREY,
            Self::Twiddle => BLUE,
            Self::Value => GREEN,
            Self::SpoiledPort | Self::SpoiledValue | Self::Alarm => RED,
        };
        ink[usize::from(theme == Theme::Mono)]
    }
}

/// The sizes of all the fonts of a picture.
#[derive(Debug, Clone, Copy)]
pub struct FontSizes {
    scale: f64,
    /// Smaller fonts are raised to this size, before they are scaled.
    least: f64,
}

impl FontSizes {
    pub const USUAL: Self = Self { scale: 1.0, least: 0.0 };

    /// In the usual proportions, with the ports' labels at this size.
    pub fn with_ports(size: f64) -> Self {
        Self { scale: size / Font::Port.size(), least: 0.0 }
    }

    /// For a slide, on which no text should be much smaller than the rest.
    pub fn even(scale: f64) -> Self {
        Self { scale, least: Font::Twiddle.size() }
    }

    pub fn scale(self) -> f64 {
        self.scale
    }

    pub fn of(self, font: Font) -> f64 {
        (100.0 * self.scale * font.size().max(self.least)).round() / 100.0
    }
}

impl Default for FontSizes {
    fn default() -> Self {
        Self::USUAL
    }
}

/// `SpoiledWire` as `spoiled-wire`, and `Heat(2)` as `heat-2`.
fn hyphenated(variant: &str) -> String {
    let mut name = String::new();
    for c in variant.chars().filter(char::is_ascii_alphanumeric) {
        if !name.is_empty() && !c.is_ascii_lowercase() {
            name.push('-');
        }
        name.push(c.to_ascii_lowercase());
    }
    name
}
