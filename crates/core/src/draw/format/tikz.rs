//! The scene as a standalone LaTeX file, with its TikZ styles gathered at the top.

use std::fmt::{self, Display, Formatter};

use super::markup::short;
use crate::draw::scene::{Align, Glyph, Head, Label, Point, Scene, Span, Symbol};

/// TeX's points to one of the scene's, and the longest length that is safe in TeX.
const SCALE: f64 = 0.75;
const LONGEST: f64 = 8000.0;

/// Computer Modern is wider than the Times that the scene leaves room for.
const NARROWING: f64 = 0.9;

pub struct Tikz<'a>(pub &'a Scene);

impl Display for Tikz<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let scene = self.0;
        f.write_str(include_str!("preamble.tex"))?;
        self.styles(f)?;
        writeln!(f, "\\begin{{document}}\n\\begin{{tikzpicture}}[fftc]")?;
        let corner = self.at(Point::new(scene.width, scene.height));
        writeln!(f, "\\useasboundingbox (0,0) rectangle {corner};")?;
        for panel in &scene.panels {
            let (rect, corner) = (panel.rect, self.length(panel.corner));
            let [from, to] = [(rect.left, rect.top), (rect.right, rect.bottom)]
                .map(|(x, y)| self.at(Point::new(x, y)));
            let name = panel.pen.name();
            writeln!(f, "\\path[{name}, rounded corners={corner}pt] {from} rectangle {to};")?;
        }
        for line in &scene.lines {
            let head = match line.head {
                Head::None => "",
                Head::Solid => ", into",
                Head::Hollow => ", subtracted",
            };
            let points: Vec<String> = line.points.iter().map(|&point| self.at(point)).collect();
            writeln!(f, "\\path[{}{head}] {};", line.pen.name(), points.join(" -- "))?;
        }
        scene.glyphs.iter().try_for_each(|glyph| self.glyph(f, glyph))?;
        scene.labels.iter().try_for_each(|label| self.label(f, label))?;
        writeln!(f, "\\end{{tikzpicture}}\n\\end{{document}}")
    }
}

impl Tikz<'_> {
    fn styles(&self, f: &mut Formatter) -> fmt::Result {
        let theme = self.0.theme;
        writeln!(f, "\\tikzset{{")?;
        for pen in self.0.pens() {
            let paint = pen.paint(theme);
            let mut keys = Vec::new();
            keys.extend(paint.stroke.map(|stroke| format!("draw={}", colour(stroke))));
            keys.extend(paint.fill.map(|fill| format!("fill={}", colour(fill))));
            keys.extend(
                paint.stroke.and(paint.fill).map(|_| format!("text={}", colour(paint.sign))),
            );
            keys.push(format!("line width={}pt", self.length(paint.width * 0.8)));
            keys.extend(paint.dashed.then(|| "densely dashed".into()));
            writeln!(f, "  {}/.style={{{}}},", pen.name(), keys.join(", "))?;
        }
        for font in self.0.fonts() {
            let weight = if font.is_bold() { "\\bfseries\\boldmath" } else { "" };
            let (ink, scale) =
                (colour(font.colour(theme)), self.font_scale(font.size() * NARROWING));
            writeln!(
                f,
                "  {}/.style={{text={ink}, scale={scale}, font={{{weight}}}}},",
                font.name()
            )?;
        }
        writeln!(f, "}}")
    }

    fn glyph(&self, f: &mut Formatter, glyph: &Glyph) -> fmt::Result {
        let (pen, at) = (glyph.pen.name(), self.at(glyph.rect.centre()));
        // A dot in a node's name would mean an anchor.
        let name = glyph.name.as_ref().map(|name| format!(" ({})", name.replace('.', "-")));
        let name = name.unwrap_or_default();
        let (width, height) = (self.length(glyph.rect.width()), self.length(glyph.rect.height()));
        let sign = match glyph.symbol {
            Symbol::Anchor if name.is_empty() => return Ok(()),
            Symbol::Anchor => return writeln!(f, "\\coordinate{name} at {at};"),
            Symbol::Dot => return writeln!(f, "\\node[{pen}, round={width}pt] at {at} {{}};"),
            Symbol::Box => {
                return writeln!(
                    f,
                    "\\node[{pen}, box={{{width}pt}}{{{height}pt}}]{name} at {at} {{}};"
                );
            }
            Symbol::Plus => "+",
            Symbol::Minus => "-",
            Symbol::Times => "\\times",
            Symbol::Sigma => "\\scriptstyle\\Sigma",
            Symbol::Conjugate => "\\scriptstyle\\bar z",
        };
        let scale = self.font_scale(0.85 * glyph.rect.width());
        writeln!(
            f,
            "\\node[{pen}, round={width}pt]{name} at {at} {{\\fftcsign{{{scale}}}{{{sign}}}}};"
        )
    }

    fn label(&self, f: &mut Formatter, label: &Label) -> fmt::Result {
        let anchor = match label.align {
            Align::Left => "base west",
            Align::Centre => "base",
            Align::Right => "base east",
        };
        let at = self.at(Point::new(label.at.x, label.baseline()));
        let text: String = label.text.0.iter().map(span).collect();
        writeln!(f, "\\node[{}, anchor={anchor}] at {at} {{{text}}};", label.font.name())
    }

    fn scale(&self) -> f64 {
        SCALE.min(LONGEST / self.0.width.max(self.0.height))
    }

    fn length(&self, length: f64) -> f64 {
        short(length * self.scale())
    }

    /// What a 10-point font is scaled by to have this size.
    fn font_scale(&self, size: f64) -> f64 {
        self.length(size / 10.0)
    }

    fn at(&self, point: Point) -> String {
        format!("({},{})", self.length(point.x), self.length(point.y))
    }
}

fn colour(rgb: u32) -> String {
    let [_, red, green, blue] = rgb.to_be_bytes();
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn span(span: &Span) -> String {
    match span {
        Span::Words(words) => words.chars().map(character).collect(),
        // Braces keep TeX from spacing the signs out.
        Span::Number(number) => {
            let number = number.replace('+', "{+}").replace('-', "{-}");
            format!("${}$", number.replace('e', "\\mathrm{e}"))
        }
        Span::Symbol { letter, sub, sup } => {
            let letter = if *letter == 'ω' { "\\omega".into() } else { letter.to_string() };
            let script =
                |mark: char, text: &str| match text.replace('π', "\\pi ").replace('&', "\\&") {
                    text if text.is_empty() => text,
                    text => format!("{mark}{{{}}}", text.replace("popcount", "\\mathrm{popcount}")),
                };
            format!("${letter}{}{}$", script('_', sub), script('^', sup))
        }
    }
}

/// One character of a user's text. `pdflatex` stops at one that it has no glyph for, so those are
/// written as their code points.
fn character(c: char) -> String {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu \
                         xi mathord{o} pi rho varsigma sigma tau upsilon varphi chi psi omega";
    let greek = || GREEK.split(' ').nth(c as usize - 'α' as usize).unwrap_or_default();
    match c {
        '#' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '$' => "$\\$$".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "\\texttt{\"}".into(),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        // On their own these would form ligatures: dashes, quotation marks, inverted marks.
        '-' | '`' | '\'' | '!' | '?' => format!("{c}{{}}"),
        '–' => "--".into(),
        '−' => "$-$".into(),
        'Σ' => "$\\Sigma$".into(),
        '×' => "$\\times$".into(),
        'α'..='ω' => format!("$\\{}$", greek()),
        ' '..='~' | '—' | '…' | '‘' | '’' | '“' | '”' => c.into(),
        'À'..='ž' if !"ÐðÞþ÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(c) => {
            c.into()
        }
        _ => format!("[U+{:04X}]", u32::from(c)),
    }
}
