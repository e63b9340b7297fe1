//! A chart read back from its SVG, as a reader would: by its texts, its ticks and its marks.

use crate::cli::shell::Shell;

pub type Point = (f64, f64);

/// The colours of the first series.
pub const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];

pub struct Element {
    pub tag: String,
    pub colour: String,
    pub text: String,
    /// The corners of a line or a polygon, or the anchor of a text, or the centre of a circle.
    pub points: Vec<Point>,
    pub radius: f64,
    /// That of a stroke, or 0 if the shape is filled.
    pub width: f64,
    anchor: String,
    size: f64,
}

/// All that follows a panel's title, up to the next one.
pub struct Panel {
    /// Its title, and the names of its y and x axes.
    pub labels: [String; 3],
    pub elements: Vec<Element>,
}

/// Runs `fftc` with `--plot`.
pub fn panels(shell: &Shell, arguments: &str) -> Vec<Panel> {
    shell.stdout(&format!("fftc {arguments} --plot chart.svg"));
    let svg = shell.read("chart.svg");
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{arguments}");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let groups = document.descendants().filter(|node| node.has_tag_name("g"));
    let mut elements = groups.flat_map(|group| group.children()).map(element);
    let mut panels: Vec<Panel> = Vec::new();
    while let Some(element) = elements.next() {
        if element.size == 16.0 {
            let [y, x] = [(); 2].map(|()| elements.next().unwrap().text);
            panels.push(Panel { labels: [element.text, y, x], elements: Vec::new() });
        } else if let Some(panel) = panels.last_mut() {
            panel.elements.push(element);
        }
    }
    panels
}

fn element(node: roxmltree::Node) -> Element {
    let text = |name| node.ancestors().find_map(|node| node.attribute(name));
    let number = |name| text(name).map(|text| text.parse::<f64>().unwrap());
    let point = |text: &str| {
        text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap()
    };
    let place = number("x").zip(number("y")).or(number("cx").zip(number("cy")));
    Element {
        tag: node.tag_name().name().into(),
        colour: text("stroke").or(text("fill")).unwrap().into(),
        text: node.text().unwrap_or_default().into(),
        points: text("points")
            .map_or(Vec::from_iter(place), |all| all.split(' ').map(point).collect()),
        radius: number("r").unwrap_or(0.0),
        width: number("stroke-width").unwrap_or(0.0),
        anchor: text("text-anchor").unwrap_or_default().into(),
        size: number("font-size").unwrap_or(0.0),
    }
}

impl Panel {
    /// The texts of its key.
    pub fn key(&self) -> Vec<&str> {
        self.elements.iter().filter(|e| e.anchor == "start").map(|e| e.text.as_str()).collect()
    }

    /// The shapes of one kind that are drawn after the axes and above the key.
    pub fn marks(&self, tag: &str) -> Vec<&Element> {
        let is_axes = |e: &Element| e.tag == "polyline" && e.colour == "#000000";
        let axes = self.elements.iter().position(is_axes).unwrap();
        let bottom = self.elements[axes].points[1].1;
        let later = self.elements[axes + 1..].iter();
        later.filter(|e| e.tag == tag && e.points[0].1 < bottom).collect()
    }

    /// The values at a pixel, from the labels and the grid lines of two linear axes.
    pub fn value(&self, (x, y): Point) -> Point {
        let labels = self.elements.iter().take_while(|e| e.tag == "text");
        let grid = self.elements.iter().filter(|e| e.tag == "polyline");
        let ticks = Vec::from_iter(labels.zip(grid));
        let along = |anchor: &str, pixel: f64, coordinate: fn(Point) -> f64| {
            let own = ticks.iter().filter(|(label, _)| label.anchor == anchor);
            let ticks = Vec::from_iter(own.map(|(label, line)| {
                let value: f64 = label.text.trim_matches(['≤', ' ', '%']).parse().unwrap();
                (coordinate(line.points[0]), value)
            }));
            let (first, last) = (ticks[0], ticks[ticks.len() - 1]);
            first.1 + (pixel - first.0) / (last.0 - first.0) * (last.1 - first.1)
        };
        (along("middle", x, |point| point.0), along("end", y, |point| point.1))
    }

    /// The values at the markers of the stems of one series.
    pub fn tips(&self, series: usize) -> Vec<Point> {
        let circles = self.marks("circle").into_iter().filter(|e| e.colour == COLOURS[series]);
        circles.map(|circle| self.value(circle.points[0])).collect()
    }
}
