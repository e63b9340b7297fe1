//! A chart as a list of shapes, in pixels from the top left corner, and the colours of charts.

pub(crate) type Point = (f64, f64);

/// The mean width of a character, as a share of the font size. No font is read to measure text.
pub(super) const CHARACTER_WIDTH: f64 = 0.6;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    pub const BLACK: Self = Self([0; 3]);
    pub const WHITE: Self = Self([255; 3]);

    /// Mixed with white, keeping this share of the colour.
    pub fn tint(self, share: f64) -> Self {
        Self(self.0.map(|channel| (255.0 - share * f64::from(255 - channel)) as u8))
    }

    pub fn fill(self) -> Paint {
        Paint::Fill(self)
    }

    pub fn stroke(self, width: f64) -> Paint {
        Paint::Stroke(self, width)
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// Okabe and Ito's colours, which stay distinct to colour-blind readers.
pub(crate) fn colour(index: usize) -> Colour {
    const COLOURS: [[u8; 3]; 7] = [
        [0, 114, 178],
        [213, 94, 0],
        [0, 158, 115],
        [204, 121, 167],
        [230, 159, 0],
        [86, 180, 233],
        [0, 0, 0],
    ];
    Colour(COLOURS[index % COLOURS.len()])
}

/// From white at 0 to a dark red at 1, so that it reads in grey too.
pub(crate) fn shade(level: f64) -> Colour {
    let channel =
        |end: f64, power: f64| (255.0 - (255.0 - end) * level.clamp(0.0, 1.0).powf(power)) as u8;
    Colour([channel(130.0, 3.0), channel(20.0, 1.3), channel(10.0, 0.8)])
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Paint {
    Fill(Colour),
    /// With the width of the line.
    Stroke(Colour, f64),
}

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

pub(super) enum Shape {
    Line(Vec<Point>),
    Polygon(Vec<Point>),
    /// The top left and bottom right corners.
    Rectangle([Point; 2]),
    Circle(Point, f64),
    /// Anchored on its baseline. It is always level, since Graphviz cannot rotate text.
    Text {
        words: String,
        at: Point,
        size: f64,
        align: Align,
    },
}

pub(crate) struct Canvas {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) shapes: Vec<(Paint, Shape)>,
}

impl Canvas {
    pub fn new<T: Into<f64>>(width: T, height: T) -> Self {
        Self { width: width.into(), height: height.into(), shapes: Vec::new() }
    }

    pub(super) fn add(&mut self, paint: Paint, shape: Shape) {
        self.shapes.push((paint, shape));
    }

    /// Between any two opposite corners, moved to whole pixels so that neighbours leave no seam.
    pub fn rectangle<T: Into<f64>>(&mut self, corners: [(T, T); 2], paint: Paint) {
        let [a, b] = corners.map(|(x, y)| (x.into().round(), y.into().round()));
        let corners = [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))];
        self.add(paint, Shape::Rectangle(corners));
    }

    /// Text whose middle is at the height `y`. It is shortened if it would leave the canvas.
    pub fn text<T: Into<f64>>(&mut self, words: &str, (x, y): (T, T), size: i32, align: Align) {
        let (x, size) = (x.into(), f64::from(size));
        let room = match align {
            Align::Left => self.width - x,
            Align::Centre => 2.0 * x.min(self.width - x),
            Align::Right => x,
        };
        let max_characters = (room / (CHARACTER_WIDTH * size)).ceil() as usize;
        // XML has no way to write control characters, which a circuit's name may hold.
        let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let mut words = words.replace(is_unwritable, " ");
        if words.chars().count() > max_characters {
            words = words.chars().take(max_characters.saturating_sub(1)).chain(['…']).collect();
        }
        let at = (x, y.into() + 0.35 * size);
        self.add(Colour::BLACK.fill(), Shape::Text { words, at, size, align });
    }

    pub fn title(&mut self, words: &str) {
        self.text(words, (self.width / 2.0, 22.0), 18, Align::Centre);
    }

    /// An entry in the key of a map: a square of one colour, and its label on the right.
    pub fn swatch(&mut self, (x, y): (i32, i32), fill: Colour, label: &str) {
        for paint in [fill.fill(), Colour::BLACK.stroke(1.0)] {
            self.rectangle([(x, y - 10), (x + 20, y + 10)], paint);
        }
        self.text(label, (x + 26, y), 12, Align::Left);
    }

    /// Runs of shapes with the same paint, which a file then states once.
    pub(super) fn runs(&self) -> impl Iterator<Item = (Paint, impl Iterator<Item = &Shape>)> {
        let runs = self.shapes.chunk_by(|a, b| a.0 == b.0);
        runs.map(|run| (run[0].0, run.iter().map(|(_, shape)| shape)))
    }
}

/// A length to a tenth of a pixel.
pub(super) fn short(length: f64) -> f64 {
    (length * 10.0).round() / 10.0 + 0.0
}
