//! The scene as Graphviz DOT.
//!
//! Left to itself `dot` shuffles the rows. So every node and edge has its `pos`, and `layout=nop2`
//! tells Graphviz to keep them. Units are nodes under their own names, and wires are edges.

use dot_writer::{Attributes, DotWriter, Scope};

use super::markup::{escape, hex, mathematics, short};
use crate::draw::scene::{
    Align, Glyph, Head, Label, Line, Panel, Point, Rect, SCRIPT, Scene, Span, Symbol,
};

/// The length of Graphviz's arrowhead, at the size that we ask for.
const ARROW: f64 = 6.0;

const FONT: &str = "Times New Roman,Liberation Serif,Times,serif";

pub fn write(scene: &Scene) -> String {
    let mut bytes = Vec::new();
    {
        let mut writer = DotWriter::from(&mut bytes);
        let mut dot = Dot { graph: writer.digraph(), scene };
        dot.preamble();
        scene.glyphs.iter().enumerate().for_each(|(k, glyph)| dot.glyph(k, glyph));
        scene.lines.iter().enumerate().for_each(|(k, line)| dot.line(k, line));
        scene.labels.iter().enumerate().for_each(|(k, label)| dot.label(k, label));
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

struct Dot<'a, 'w> {
    graph: Scope<'a, 'w>,
    scene: &'a Scene,
}

impl Dot<'_, '_> {
    fn preamble(&mut self) {
        let background: String = self.scene.panels.iter().map(|panel| self.panel(panel)).collect();
        let mut graph = self.graph.graph_attributes();
        set(&mut graph, &[("layout", "nop2"), ("notranslate", "true")]);
        set(&mut graph, &[("outputorder", "edgesfirst"), ("pad", "0"), ("bgcolor", "white")]);
        set(&mut graph, &[("_background", background.trim_end())]);
        drop(graph);
        let node = [("shape", "plain"), ("fontname", FONT), ("label", ""), ("margin", "0")];
        set(&mut self.graph.node_attributes(), &node);
        set(&mut self.graph.edge_attributes(), &[("arrowsize", "0.6")]);
        // Graphviz crops the picture to its nodes.
        self.anchor("top left", Point::default());
        self.anchor("bottom right", Point::new(self.scene.width, self.scene.height));
    }

    /// A panel in the xdot language, since no node can lie under the edges.
    fn panel(&self, panel: &Panel) -> String {
        let paint = panel.pen.paint(self.scene.theme);
        let [stroke, fill] =
            [paint.stroke.or(paint.fill), paint.fill].map(|colour| hex(colour.unwrap_or_default()));
        let Rect { left, top, right, bottom } = panel.rect;
        let at = |x, y| self.pos(Point::new(x, y)).replace(',', " ");
        let shape = match panel.is_circle() {
            true => {
                let (ellipse, centre) =
                    (if paint.fill.is_some() { 'E' } else { 'e' }, panel.rect.centre());
                format!("{ellipse} {} {1} {1}", at(centre.x, centre.y), short(panel.corner))
            }
            false => format!(
                "P 4 {} {} {} {}",
                at(left, top),
                at(right, top),
                at(right, bottom),
                at(left, bottom)
            ),
        };
        format!("c 7 -{stroke} C 7 -{fill} {shape} ")
    }

    fn glyph(&mut self, number: usize, glyph: &Glyph) {
        // Graphviz's triangle spans the last three quarters of its node's width.
        let spare = if glyph.symbol == Symbol::Gain { glyph.rect.width() / 3.0 } else { 0.0 };
        let rect = Rect { left: glyph.rect.left - spare, ..glyph.rect };
        let (paint, pos) = (glyph.pen.paint(self.scene.theme), self.pos(rect.centre()));
        let (shape, sign) = match glyph.symbol {
            Symbol::Anchor => return self.anchor(&name(glyph, number), glyph.rect.centre()),
            Symbol::Dot | Symbol::Node => ("circle", ""),
            Symbol::Gain => ("triangle", ""),
            Symbol::Box => ("box", ""),
            Symbol::Plus => ("circle", "+"),
            Symbol::Minus => ("circle", "−"),
            Symbol::Times => ("circle", "×"),
            Symbol::Sigma => ("circle", "Σ"),
            Symbol::Conjugate => ("circle", "*"),
        };
        let inches = |points: f64| format!("{:.3}", points / 72.0);
        let [stroke, fill] =
            [paint.stroke.or(paint.fill), paint.fill].map(|colour| hex(colour.unwrap_or_default()));
        let style = if glyph.symbol == Symbol::Box { "filled,rounded" } else { "filled" };
        let (width, height) = (inches(rect.width()), inches(rect.height()));
        let mut node = self.graph.node_named(quoted(&name(glyph, number)));
        // With `fixedsize=shape` a sign may touch its circle, and Graphviz does not warn of it.
        set(&mut *node, &[("pos", &pos), ("shape", shape), ("fixedsize", "shape")]);
        set(&mut *node, &[("width", &width), ("height", &height), ("style", style)]);
        let fill = if glyph.symbol == Symbol::Gain { &stroke } else { &fill };
        set(&mut *node, &[("color", &stroke), ("fillcolor", fill)]);
        if glyph.symbol == Symbol::Gain {
            set(&mut *node, &[("orientation", "-90")]);
        }
        set(&mut *node, &[("penwidth", &paint.width.to_string())]);
        if !sign.is_empty() {
            let size =
                (glyph.rect.width() * if sign == "Σ" { 0.7 } else { 0.9 }).round().to_string();
            set(
                &mut *node,
                &[("label", sign), ("fontsize", &size), ("fontcolor", &hex(paint.sign))],
            );
        }
    }

    fn anchor(&mut self, name: &str, at: Point) {
        let pos = self.pos(at);
        set(&mut *self.graph.node_named(quoted(name)), &[("pos", &pos)]);
    }

    fn line(&mut self, number: usize, line: &Line) {
        let mut points = line.points.clone();
        let (last, tip) = (points.len() - 1, points[points.len() - 1]);
        let [from, to] = line.ends.clone().unwrap_or_else(|| {
            let names = ["from", "to"].map(|end| format!("line{number}.{end}"));
            self.anchor(&names[0], points[0]);
            self.anchor(&names[1], tip);
            names
        });
        let mut spline = Vec::new();
        if line.head != Head::None {
            spline.push(format!("e,{}", self.pos(tip)));
            points[last] = tip.towards(points[last - 1], ARROW);
        }
        // A straight piece is a Bézier curve whose control points are its ends.
        spline.push(self.pos(points[0]));
        spline.extend(points.windows(2).flat_map(|w| [w[0], w[1], w[1]]).map(|p| self.pos(p)));

        let paint = line.pen.paint(self.scene.theme);
        let head = match line.head {
            Head::None => "none",
            Head::Solid => "normal",
            Head::Hollow => "empty",
        };
        let mut edge = self.graph.edge(quoted(&from), quoted(&to)).attributes();
        set(&mut edge, &[("pos", &spline.join(" ")), ("arrowhead", head)]);
        set(&mut edge, &[("color", &hex(paint.sign)), ("penwidth", &paint.width.to_string())]);
        if paint.dashed {
            set(&mut edge, &[("style", "dashed")]);
        }
    }

    fn label(&mut self, number: usize, label: &Label) {
        let pos = self.pos(label.rect().centre());
        let (size, colour) = (label.size, hex(label.font.colour(self.scene.theme)));
        let mut node = self.graph.node_named(format!("label{number}"));
        set(&mut *node, &[("pos", &pos), ("fontsize", &size.to_string()), ("fontcolor", &colour)]);
        node.set("label", &format!("<{}>", html(label)), false);
    }

    /// Graphviz has y running up.
    fn pos(&self, point: Point) -> String {
        format!("{},{}", short(point.x), short(self.scene.height - point.y))
    }
}

/// A label as a table, which is how Graphviz aligns text and stacks scripts.
fn html(label: &Label) -> String {
    let weigh = |text: String| if label.font.is_bold() { format!("<B>{text}</B>") } else { text };
    let small = |text: &str| {
        let size = (SCRIPT * label.size).round();
        format!(r#"<FONT POINT-SIZE="{size}">{}</FONT>"#, weigh(mathematics(text, ["<I>", "</I>"])))
    };
    let table = |rows: String| {
        format!(r#"<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0">{rows}</TABLE>"#)
    };
    // <SUB> would not do: in Graphviz's SVG it is neither small nor under its superscript. So a
    // letter with scripts has cells of its own, which the text around it spans.
    let (mut text, mut upper, mut lower) = (String::new(), String::new(), String::new());
    let spanning = |text: String| match text.replace(' ', "&nbsp;") {
        text if text.is_empty() => text,
        text => format!(r#"<TD ROWSPAN="2">{text}</TD>"#),
    };
    for span in &label.text.0 {
        match span {
            // Even here Graphviz would expand `\N` and its like.
            Span::Words(words) => text += &escape(words).replace('\\', r"\\"),
            Span::Number(number) => text += &mathematics(number, ["<I>", "</I>"]),
            Span::Symbol { letter, sub, sup } => {
                text += &if letter.is_alphabetic() {
                    format!("<I>{letter}</I>")
                } else {
                    letter.to_string()
                };
                if !sub.is_empty() || !sup.is_empty() {
                    let [sub, sup] = [sub, sup]
                        .map(|text| if text.is_empty() { String::new() } else { small(text) });
                    let height = if sub.is_empty() { r#" HEIGHT="8""# } else { "" };
                    upper += &spanning(std::mem::take(&mut text));
                    upper += &format!(r#"<TD ALIGN="LEFT" HEIGHT="8">{sup}</TD>"#);
                    lower += &format!(r#"<TD ALIGN="LEFT"{height}>{sub}</TD>"#);
                }
            }
        }
    }
    if !upper.is_empty() {
        return table(format!("<TR>{upper}{}</TR><TR>{lower}</TR>", spanning(text)));
    }
    let align = match label.align {
        Align::Left => "LEFT",
        Align::Centre => "CENTER",
        Align::Right => "RIGHT",
    };
    // An element with no text in it is a syntax error.
    let text = if text.trim().is_empty() { "&nbsp;".into() } else { weigh(text) };
    table(format!(r#"<TR><TD WIDTH="{}" ALIGN="{align}">{text}</TD></TR>"#, label.width.ceil()))
}

fn name(glyph: &Glyph, number: usize) -> String {
    glyph.name.clone().unwrap_or_else(|| format!("mark{number}"))
}

/// `dot-writer` escapes nothing, so every name and value goes through here.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

fn set(on: &mut impl Attributes, attributes: &[(&str, &str)]) {
    for (name, value) in attributes {
        on.set(name, &quoted(value), false);
    }
}
