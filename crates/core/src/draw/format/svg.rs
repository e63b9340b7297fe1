//! The scene as SVG, with a class for each pen and font.

use std::fmt::{self, Display, Formatter};
use std::mem::{replace, take};

use super::markup::{escape, hex, mathematics, short};
use crate::draw::scene::{
    Align, Font, Glyph, Head, Label, Line, Pen, Point, Rect, Scene, Span, Symbol, script_ems,
};
use crate::program::Net;
use crate::sorting;

pub struct Svg<'a> {
    pub scene: &'a Scene,
    /// Whether a script will restyle it, and so needs to know the nets and have every style.
    pub live: bool,
}

const LIVE_PENS: [Pen; 6] = [
    Pen::SpoiledWire,
    Pen::SpoiledFork,
    Pen::SpoiledUnit,
    Pen::BrokenUnit,
    Pen::BrokenBlock,
    Pen::FiringStage,
];

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Scene { width, height, title, description, .. } = self.scene;
        let role = if self.live { "group" } else { "img" };
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="fftc" role="{role}" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        if !self.live {
            writeln!(f, "<title>{}</title>", escape(title))?;
        }
        writeln!(f, "<desc>{}</desc>", escape(description))?;
        self.styles(f)?;
        writeln!(f, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        for panel in &self.scene.panels {
            let stages = panel.stages.filter(|_| self.live);
            let data = stages.map(|(first, last)| format!(r#" data-stages="{first} {last}""#));
            let (name, shape) = (panel.pen.name(), rectangle(panel.rect, panel.corner));
            writeln!(f, r#"<rect class="{name}"{} {shape}/>"#, data.unwrap_or_default())?;
        }
        self.scene.lines.iter().try_for_each(|line| self.line(f, line))?;
        self.scene.glyphs.iter().try_for_each(|glyph| self.glyph(f, glyph))?;
        self.scene.labels.iter().try_for_each(|label| self.label(f, label))?;
        writeln!(f, "</svg>")
    }
}

impl Svg<'_> {
    fn styles(&self, f: &mut Formatter) -> fmt::Result {
        let (scene, theme) = (self.scene, self.scene.theme);
        let (mut pens, mut fonts) = (scene.pens(), scene.fonts());
        let mut arrows = sorting::set(scene.lines.iter().map(|l| (l.pen, l.head)));
        if self.live {
            pens.extend(LIVE_PENS);
            fonts.extend([Font::SpoiledPort, Font::SpoiledValue]);
            arrows.extend([Head::Solid, Head::Hollow].map(|head| (Pen::SpoiledWire, head)));
        }
        let arrows = arrows.iter().filter_map(|&(pen, head)| Some((pen, head_name(head)?)));

        write!(f, "<style>\n{}", include_str!("svg.css"))?;
        for pen in pens {
            let (name, paint) = (pen.name(), pen.paint(theme));
            let [stroke, fill] = [paint.stroke, paint.fill].map(|c| c.map_or("none".into(), hex));
            let dashes = if paint.dashed { " stroke-dasharray: 3 2.5;" } else { "" };
            let (width, sign) = (paint.width, hex(paint.sign));
            writeln!(
                f,
                ".fftc .{name} {{ stroke: {stroke}; fill: {fill}; stroke-width: {width}px; color: {sign};{dashes} }}"
            )?;
        }
        for font in fonts {
            let (name, size, fill) = (font.name(), scene.sizes.of(font), hex(font.colour(theme)));
            let weight = if font.is_bold() { " font-weight: bold;" } else { "" };
            writeln!(f, ".fftc .{name} {{ font-size: {size}px; fill: {fill};{weight} }}")?;
        }
        for (pen, head) in arrows.clone() {
            writeln!(f, ".fftc .{0}.{head} {{ marker-end: url(#{0}-{head}); }}", pen.name())?;
        }
        writeln!(f, "</style>")?;
        for (pen, head) in arrows {
            let (name, paint) = (pen.name(), pen.paint(theme));
            let stroke = hex(paint.sign);
            let fill = if head == "hollow" { "#fff" } else { &stroke };
            let size = short(if head == "hollow" { 10.0 } else { 6.0 } + 2.0 * paint.width);
            writeln!(
                f,
                r#"<marker id="{name}-{head}" viewBox="0 -4 8 8" refX="6.8" markerWidth="{size}" markerHeight="{size}" markerUnits="userSpaceOnUse" orient="auto"><path d="M1 -2.3L7 0L1 2.3z" fill="{fill}" stroke="{stroke}" stroke-width="0.8"/></marker>"#
            )?;
        }
        Ok(())
    }

    fn line(&self, f: &mut Formatter, line: &Line) -> fmt::Result {
        let head = head_name(line.head).map(|name| format!(" {name}")).unwrap_or_default();
        let (name, data) = (line.pen.name(), self.nets(line.net.as_slice()));
        writeln!(f, r#"<path class="{name}{head}"{data} d="{}"/>"#, path(&line.points))
    }

    fn glyph(&self, f: &mut Formatter, glyph: &Glyph) -> fmt::Result {
        let (class, data) = (glyph.pen.name(), self.nets(&glyph.nets));
        let (centre, radius) = (glyph.rect.centre(), glyph.rect.width() / 2.0);
        let (x, y, r) = (short(centre.x), short(centre.y), short(radius));
        let circle = format!(r#"cx="{x}" cy="{y}" r="{r}""#);
        let strokes: &[&[(f64, f64)]] = match glyph.symbol {
            Symbol::Anchor => return Ok(()),
            Symbol::Dot => return writeln!(f, r#"<circle class="{class}"{data} {circle}/>"#),
            Symbol::Box | Symbol::Node | Symbol::Gain => &[],
            Symbol::Plus => &[&[(-0.55, 0.0), (0.55, 0.0)], &[(0.0, -0.55), (0.0, 0.55)]],
            Symbol::Minus => &[&[(-0.55, 0.0), (0.55, 0.0)]],
            Symbol::Times => &[&[(-0.42, -0.42), (0.42, 0.42)], &[(-0.42, 0.42), (0.42, -0.42)]],
            Symbol::Sigma => &[&[(0.4, -0.5), (-0.4, -0.5), (0.1, 0.0), (-0.4, 0.5), (0.4, 0.5)]],
            Symbol::Conjugate => &[
                &[(-0.33, -0.52), (0.33, -0.52)],
                &[(-0.33, -0.17), (0.33, -0.17), (-0.33, 0.5), (0.33, 0.5)],
            ],
        };
        write!(f, r#"<g class="{class}"{data}>"#)?;
        if let Some(name) = glyph.name.as_ref().filter(|_| !self.live) {
            write!(f, "<title>{}</title>", escape(name))?;
        }
        if glyph.symbol == Symbol::Box {
            return writeln!(f, "<rect {}/></g>", rectangle(glyph.rect, 4.0));
        }
        if glyph.symbol == Symbol::Gain {
            let corners = glyph.arrowhead().map(|p| format!("{},{}", short(p.x), short(p.y)));
            return writeln!(f, r#"<polygon points="{}"/></g>"#, corners.join(" "));
        } else if strokes.is_empty() {
            return writeln!(f, "<circle {circle}/></g>");
        }
        let scaled = |&(dx, dy): &(f64, f64)| centre.shifted(dx * radius, dy * radius);
        let sign: String =
            strokes.iter().map(|s| path(&s.iter().map(scaled).collect::<Vec<_>>())).collect();
        writeln!(f, r#"<circle {circle}/><path d="{sign}"/></g>"#)
    }

    fn label(&self, f: &mut Formatter, label: &Label) -> fmt::Result {
        // Renderers disagree on the width of stacked scripts, so such a label starts at its left.
        let stacked = |span: &Span| matches!(span, Span::Symbol { sup, .. } if !sup.is_empty());
        let (x, anchor) = match label.align {
            _ if label.text.0.iter().any(stacked) => (label.rect().left, ""),
            Align::Left => (label.at.x, ""),
            Align::Centre => (label.at.x, " middle"),
            Align::Right => (label.at.x, " end"),
        };
        let (class, data) = (label.font.name(), self.nets(label.net.as_slice()));
        let (x, y, size) = (short(x), short(label.baseline()), label.size);
        // Some renderers drop the spaces at the ends of a `tspan`, unless they are told not to.
        let is_spaced = label.text.0.len() > 1 && label.text.plain().contains(' ');
        let spaces = if is_spaced { r#" xml:space="preserve""# } else { "" };
        write!(f, r#"<text class="{class}{anchor}"{data}{spaces} x="{x}" y="{y}">"#)?;
        // How far the last scripts have left the text below its line, and short of their end.
        let (mut drop, mut lag) = (0.0, 0.0);
        let width = |script: &str| size * script_ems(script);
        let sideways = |dx: f64| match short(dx) {
            0.0 => String::new(),
            dx => format!(r#" dx="{dx}""#),
        };
        let italic = [r#"<tspan class="i">"#, "</tspan>"];
        for span in &label.text.0 {
            let is_moved = drop != 0.0;
            if is_moved {
                let (dx, dy) = (sideways(take(&mut lag)), short(-take(&mut drop)));
                write!(f, r#"<tspan{dx} dy="{dy}">"#)?;
            }
            match span {
                Span::Words(words) => f.write_str(&escape(words))?,
                Span::Number(number) => f.write_str(&mathematics(number, italic))?,
                Span::Symbol { letter, sub, sup } => {
                    let [open, close] = if letter.is_alphabetic() { italic } else { [""; 2] };
                    write!(f, "{open}{letter}{close}")?;
                    if !sup.is_empty() {
                        lag = (width(sub) - width(sup)).max(0.0);
                    }
                    for (text, dx, level) in
                        [(sub, 0.0, 0.24 * size), (sup, -width(sub), -0.42 * size)]
                    {
                        if !text.is_empty() {
                            let dx = sideways(dx);
                            let dy = short(level - replace(&mut drop, level));
                            write!(
                                f,
                                r#"<tspan class="script"{dx} dy="{dy}">{}</tspan>"#,
                                mathematics(text, italic)
                            )?;
                        }
                    }
                }
            }
            if is_moved {
                f.write_str("</tspan>")?;
            }
        }
        writeln!(f, "</text>")
    }

    fn nets(&self, nets: &[Net]) -> String {
        if !self.live || nets.is_empty() {
            return String::new();
        }
        format!(r#" data-nets="{}""#, nets.iter().map(Net::to_string).collect::<Vec<_>>().join(" "))
    }
}

fn head_name(head: Head) -> Option<&'static str> {
    match head {
        Head::None => None,
        Head::Solid => Some("arrow"),
        Head::Hollow => Some("hollow"),
    }
}

fn path(points: &[Point]) -> String {
    let commands = std::iter::once('M').chain(std::iter::repeat('L'));
    commands.zip(points).map(|(c, p)| format!("{c}{} {}", short(p.x), short(p.y))).collect()
}

fn rectangle(rect: Rect, corner: f64) -> String {
    let [x, y, width, height] = [rect.left, rect.top, rect.width(), rect.height()].map(short);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}" rx="{}""#, short(corner))
}
