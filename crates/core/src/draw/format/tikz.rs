//! The scene as a TikZ picture, in a file that compiles alone and can also be `\input`.

use super::markup::short;
use super::tex;
use crate::draw::error::{DrawError, at_most};
use crate::draw::scene::{Align, Glyph, Head, Label, Line, Panel, Point, Scene, Symbol};
use crate::{limits, sorting};

/// TeX's points to one of the scene's, and the longest length that is safe in TeX.
const SCALE: f64 = 0.75;
const LONGEST: f64 = 8000.0;

/// Computer Modern is wider than the Times that the scene leaves room for.
pub const NARROWING: f64 = 0.9;

/// Writes statements at a scale, in TeX's points to one of the scene's.
pub struct Tikz(pub f64);

impl Tikz {
    /// If the font size was chosen, the picture grows so that its text has just that size.
    pub fn document(scene: &Scene, has_font_size: bool) -> String {
        let scale = if has_font_size { SCALE / NARROWING } else { SCALE };
        let tikz = Self(scale.min(LONGEST / scene.width.max(scene.height)));
        let scenes = std::slice::from_ref(scene);
        let statements = tikz.layers(scene).concat().join("\n");
        let picture = format!("{}\n{statements}", tikz.bounding_box(scenes));
        fill(
            include_str!("picture.tex"),
            &[("STYLES", &tikz.styles(scenes, tikz.0)), ("PICTURE", &picture)],
        )
    }

    /// The definitions that the statements of these scenes use. Line widths have their own scale.
    pub fn styles(&self, scenes: &[Scene], line_scale: f64) -> String {
        let (theme, sizes, mut styles) = (scenes[0].theme, scenes[0].sizes, Vec::new());
        for pen in sorting::set(scenes.iter().flat_map(Scene::pens)) {
            let paint = pen.paint(theme);
            let mut keys = Vec::new();
            keys.extend(paint.stroke.map(|stroke| format!("draw={}", colour(stroke))));
            keys.extend(paint.fill.map(|fill| format!("fill={}", colour(fill))));
            keys.extend(
                paint.stroke.and(paint.fill).map(|_| format!("text={}", colour(paint.sign))),
            );
            keys.push(format!("line width={}pt", short(paint.width * 0.8 * line_scale)));
            keys.extend(paint.dashed.then(|| "densely dashed".into()));
            styles.push(format!("  {}/.style={{{}}},", pen.name(), keys.join(", ")));
        }
        for font in sorting::set(scenes.iter().flat_map(Scene::fonts)) {
            let weight = if font.is_bold() { "\\bfseries\\boldmath" } else { "" };
            let (ink, scale) =
                (colour(font.colour(theme)), self.font_scale(sizes.of(font) * NARROWING));
            let keys = format!("text={ink}, scale={scale}, font={{\\fftcfont{weight}}}");
            styles.push(format!("  {}/.style={{{keys}}},", font.name()));
        }
        fill(
            include_str!("styles.tex"),
            &[("CORNER", &self.length(4.0).to_string()), ("STYLES", &styles.join("\n"))],
        )
        .trim_end()
        .into()
    }

    pub fn bounding_box(&self, scenes: &[Scene]) -> String {
        let widest = |size: fn(&Scene) -> f64| scenes.iter().map(size).fold(0.0, f64::max);
        let corner = Point::new(widest(|scene| scene.width), widest(|scene| scene.height));
        format!("\\useasboundingbox (0,0) rectangle {};", self.at(corner))
    }

    /// A statement for each panel, each line, each glyph and each label.
    pub fn layers(&self, scene: &Scene) -> [Vec<String>; 4] {
        [
            scene.panels.iter().map(|panel| self.panel(panel)).collect(),
            scene.lines.iter().map(|line| self.line(line)).collect(),
            scene.glyphs.iter().filter_map(|glyph| self.glyph(scene, glyph)).collect(),
            scene.labels.iter().map(|label| self.label(label)).collect(),
        ]
    }

    fn panel(&self, panel: &Panel) -> String {
        let (name, rect, corner) = (panel.pen.name(), panel.rect, self.length(panel.corner));
        if panel.is_circle() {
            return format!("\\path[{name}] {} circle[radius={corner}pt];", self.at(rect.centre()));
        }
        let [from, to] = [(rect.left, rect.top), (rect.right, rect.bottom)]
            .map(|(x, y)| self.at(Point::new(x, y)));
        format!("\\path[{name}, rounded corners={corner}pt] {from} rectangle {to};")
    }

    fn line(&self, line: &Line) -> String {
        let head = match line.head {
            Head::None => "",
            Head::Solid => ", into",
            Head::Hollow => ", subtracted",
        };
        format!("\\path[{}{head}] {};", line.pen.name(), self.path(&line.points))
    }

    fn glyph(&self, scene: &Scene, glyph: &Glyph) -> Option<String> {
        let (pen, at) = (glyph.pen.name(), self.at(glyph.rect.centre()));
        // A dot in a node's name would mean an anchor.
        let name = glyph.name.as_ref().map(|name| format!(" ({})", name.replace('.', "-")));
        let name = name.unwrap_or_default();
        let (width, height) = (self.length(glyph.rect.width()), self.length(glyph.rect.height()));
        let sign = match glyph.symbol {
            Symbol::Anchor if name.is_empty() => return None,
            Symbol::Anchor => return Some(format!("\\coordinate{name} at {at};")),
            Symbol::Dot | Symbol::Node => {
                return Some(format!("\\node[{pen}, round={width}pt]{name} at {at} {{}};"));
            }
            Symbol::Gain => {
                let ink = colour(glyph.pen.paint(scene.theme).stroke.unwrap_or_default());
                let corners = self.path(&glyph.arrowhead());
                return Some(format!(
                    "\\fill[fill={ink}] {corners} -- cycle {at} coordinate{name};"
                ));
            }
            Symbol::Box => {
                return Some(format!(
                    "\\node[{pen}, box={{{width}pt}}{{{height}pt}}]{name} at {at} {{}};"
                ));
            }
            Symbol::Plus => "+",
            Symbol::Minus => "-",
            Symbol::Times => "\\times",
            Symbol::Sigma => "\\scriptstyle\\Sigma",
            Symbol::Conjugate => "\\scriptstyle\\bar z",
        };
        let scale = self.font_scale(0.85 * glyph.rect.width());
        Some(format!(
            "\\node[{pen}, round={width}pt]{name} at {at} {{\\fftcsign{{{scale}}}{{{sign}}}}};"
        ))
    }

    fn label(&self, label: &Label) -> String {
        let anchor = match label.align {
            Align::Left => "base west",
            Align::Centre => "base",
            Align::Right => "base east",
        };
        let (at, text) =
            (self.at(Point::new(label.at.x, label.baseline())), tex::text(&label.text));
        format!("\\node[{}, anchor={anchor}] at {at} {{{text}}};", label.font.name())
    }

    fn path(&self, points: &[Point]) -> String {
        points.iter().map(|&point| self.at(point)).collect::<Vec<_>>().join(" -- ")
    }

    fn length(&self, length: f64) -> f64 {
        short(length * self.0)
    }

    /// What a 10-point font is scaled by to have this size.
    fn font_scale(&self, size: f64) -> f64 {
        self.length(size / 10.0)
    }

    fn at(&self, point: Point) -> String {
        format!("({},{})", self.length(point.x), self.length(point.y))
    }
}

/// Refuses a scene that would not fit in TeX's memory.
pub fn check_size(scene: &Scene) -> Result<(), DrawError> {
    let shapes = scene.lines.len() + scene.glyphs.len() + scene.labels.len();
    at_most(limits::TIKZ_SHAPES, "shapes for TeX to hold", shapes)
}

/// A template with each `<<NAME>>` replaced. What is put in is not searched again.
pub fn fill(template: &str, parts: &[(&str, &str)]) -> String {
    let piece = |piece: &str| match piece.split_once(">>") {
        Some((name, rest)) => {
            parts.iter().find(|part| part.0 == name).map_or("", |part| part.1).to_owned() + rest
        }
        None => piece.into(),
    };
    template.split("<<").map(piece).collect()
}

fn colour(rgb: u32) -> String {
    let [_, red, green, blue] = rgb.to_be_bytes();
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}
