//! A canvas as a Graphviz graph whose background, in the xdot language, is the whole chart.

use super::canvas::{Align, Canvas, Paint, Point, Shape, short};

pub(super) fn write(canvas: &Canvas) -> String {
    let Canvas { width, height, .. } = canvas;
    let mut background = String::new();
    for (paint, shapes) in canvas.runs() {
        let (colour, outline, line_width) = match paint {
            Paint::Fill(colour) => (colour, "#ffffff00".into(), 1.0),
            Paint::Stroke(colour, width) => (colour, colour.to_string(), width),
        };
        let style = string(&format!("setlinewidth({line_width})"));
        for shape in shapes {
            // Text has the colour of the pen.
            let pen = if let Shape::Text { .. } = shape { &colour.to_string() } else { &outline };
            let operation = operation(shape, matches!(paint, Paint::Fill(_)), *height);
            // Graphviz reads at most 16 kB of a string between continued lines.
            background += &format!("S {style} c {} C 7 -{colour} {operation} \\\n", string(pen));
        }
    }
    // Graphviz crops the picture to its nodes.
    format!(
        r#"digraph {{
graph [layout=nop2 notranslate=true pad=0 margin=0 bgcolor=white _background="{background}"]
node [shape=plain label=""]
a [pos="0,0"]
b [pos="{width},{height}"]
}}
"#
    )
}

/// Graphviz has y running up, from the bottom of a canvas of this height.
fn operation(shape: &Shape, is_filled: bool, height: f64) -> String {
    let place = |(x, y): Point| format!("{} {}", short(x), short(height - y));
    let list = |points: &[Point]| {
        let places: String = points.iter().map(|&at| format!(" \\\n{}", place(at))).collect();
        format!("{}{places}", points.len())
    };
    let (polygon, ellipse) = if is_filled { ('P', 'E') } else { ('p', 'e') };
    match shape {
        Shape::Line(points) => format!("L {}", list(points)),
        Shape::Polygon(points) => format!("{polygon} {}", list(points)),
        &Shape::Rectangle([a, b]) => format!("{polygon} {}", list(&[a, (b.0, a.1), b, (a.0, b.1)])),
        Shape::Circle(centre, radius) => format!("{ellipse} {} {radius} {radius}", place(*centre)),
        Shape::Text { words, at, size, align } => {
            let align = match align {
                Align::Left => -1,
                Align::Centre => 0,
                Align::Right => 1,
            };
            // Graphviz raises text by a fifth of its size.
            let at = place((at.0, at.1 + 0.2 * size));
            format!("F {size} {} T {at} {align} 0 {}", string("sans-serif"), string(words))
        }
    }
}

/// An xdot string, with its length in bytes, as it is written inside a quoted DOT string.
fn string(text: &str) -> String {
    // DOT escapes only quotes, and cannot write a backslash just before one. A word joiner, which
    // is invisible, separates the two.
    let text = text.replace("\\\"", "\\\u{2060}\"");
    format!("{} -{}", text.len(), text.replace('"', "\\\""))
}
