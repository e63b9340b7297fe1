//! A canvas as SVG.

use super::canvas::{Align, Canvas, Paint, Point, Shape, short};

pub(super) fn write(canvas: &Canvas) -> String {
    let Canvas { width, height, .. } = canvas;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" stroke-linejoin="round">
<rect width="{width}" height="{height}" fill="white"/>
"#
    );
    for (paint, shapes) in canvas.runs() {
        svg += &match paint {
            Paint::Fill(colour) => format!(r#"<g fill="{colour}">"#),
            Paint::Stroke(colour, width) => {
                format!(r#"<g fill="none" stroke="{colour}" stroke-width="{width}">"#)
            }
        };
        svg.extend(shapes.map(element));
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn element(shape: &Shape) -> String {
    let list = |points: &[Point]| {
        Vec::from_iter(points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y)))).join(" ")
    };
    match shape {
        Shape::Line(points) => format!(r#"<polyline points="{}"/>"#, list(points)),
        Shape::Polygon(points) => format!(r#"<polygon points="{}"/>"#, list(points)),
        Shape::Rectangle([(x, y), (right, bottom)]) => {
            format!(r#"<rect x="{x}" y="{y}" width="{}" height="{}"/>"#, right - x, bottom - y)
        }
        Shape::Circle((x, y), radius) => {
            format!(r#"<circle cx="{}" cy="{}" r="{radius}"/>"#, short(*x), short(*y))
        }
        Shape::Text { words, at, size, align } => {
            let anchor = match align {
                Align::Left => "start",
                Align::Centre => "middle",
                Align::Right => "end",
            };
            let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let (x, y) = (short(at.0), short(at.1));
            format!(
                r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}">{words}</text>"#
            )
        }
    }
}
