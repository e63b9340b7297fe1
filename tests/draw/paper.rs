//! A picture as it is on paper: wires, symbols and labels at their places, with no names or nets.

use fft_circuit::Complex64;
use roxmltree::Node;

use super::draw;
use super::formula::Definitions;

type Point = (f64, f64);

pub struct Label {
    pub class: String,
    /// With scripts as `_{…}` and `^{…}`.
    pub text: String,
    pub at: Point,
}

struct Wire {
    points: Vec<Point>,
    is_subtracted: bool,
}

/// A circle with one of `+ − × Σ o >` in it, or a box, `#`.
pub struct Symbol {
    pub sign: char,
    pub centre: Point,
    pub half: Point,
}

pub struct Paper {
    pub labels: Vec<Label>,
    wires: Vec<Wire>,
    pub symbols: Vec<Symbol>,
    /// The lines of the key, and then the caption as one.
    pub key: Vec<String>,
    pub caption: String,
}

fn numbers(text: &str) -> Vec<Point> {
    let numbers: Vec<f64> = text.split(['M', 'L', ' ', ',']).flat_map(str::parse).collect();
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).map_or(0.0, |value| value.parse().unwrap())
}

/// `level` is how far below its line the text has got.
fn text_of(node: Node, level: &mut f64) -> String {
    *level += number(node, "dy");
    let mark = if *level > 0.0 { '_' } else { '^' };
    let inner = |child: Node| {
        if child.is_text() { child.text().unwrap().into() } else { text_of(child, level) }
    };
    let text: String = node.children().map(inner).collect();
    if node.attribute("class") == Some("script") { format!("{mark}{{{text}}}") } else { text }
}

fn symbol(group: Node) -> Symbol {
    let child = |tag: &str| group.children().find(|child| child.has_tag_name(tag));
    if let Some(rect) = child("rect") {
        let half = (number(rect, "width") / 2.0, number(rect, "height") / 2.0);
        return Symbol {
            sign: '#',
            centre: (number(rect, "x") + half.0, number(rect, "y") + half.1),
            half,
        };
    } else if let Some(polygon) = child("polygon") {
        let corners = numbers(polygon.attribute("points").unwrap());
        let half = (corners[1].0 - corners[0].0) / 2.0;
        return Symbol {
            sign: '>',
            centre: (corners[1].0 - half, corners[1].1),
            half: (half, half),
        };
    }
    let circle = child("circle").unwrap();
    let strokes = child("path").map_or(Vec::new(), |path| numbers(path.attribute("d").unwrap()));
    let sign = match strokes.len() {
        0 => 'o',
        2 => '−',
        4 if strokes[0].1 == strokes[1].1 => '+',
        4 => '×',
        _ => 'Σ',
    };
    let radius = number(circle, "r");
    Symbol { sign, centre: (number(circle, "cx"), number(circle, "cy")), half: (radius, radius) }
}

impl Symbol {
    pub fn contains(&self, (x, y): Point) -> bool {
        (x - self.centre.0).abs() <= self.half.0 + 0.6
            && (y - self.centre.1).abs() <= self.half.1 + 0.6
    }
}

impl Paper {
    pub fn of(arguments: &str) -> Self {
        let svg = draw(arguments);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let (mut labels, mut wires, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
        for node in document.root_element().children() {
            let class = node.attribute("class").unwrap_or_default();
            match node.tag_name().name() {
                "text" => labels.push(Label {
                    class: class.split(' ').next().unwrap().into(),
                    text: text_of(node, &mut 0.0),
                    at: (number(node, "x"), number(node, "y")),
                }),
                "path" if class.starts_with("wire") => {
                    let points = numbers(node.attribute("d").unwrap());
                    wires.push(Wire { points, is_subtracted: class.contains("hollow") });
                }
                "g" => symbols.push(symbol(node)),
                _ => {}
            }
        }
        let mut key: Vec<String> = labels
            .iter()
            .filter(|label| label.class == "caption")
            .map(|l| l.text.clone())
            .collect();
        let description = document.descendants().find(|node| node.has_tag_name("desc")).unwrap();
        let name = description.text().unwrap().split(' ').next().unwrap();
        let caption = key.split_off(key.iter().position(|line| line.starts_with(name)).unwrap());
        Self { labels, wires, symbols, key, caption: caption.join(" ") }
    }

    pub fn texts(&self, class: &str) -> Vec<&str> {
        self.labels.iter().filter(|label| label.class == class).map(|label| &*label.text).collect()
    }

    /// The labels of the ports on the left or on the right, from the top.
    pub fn ports(&self, is_right: bool) -> Vec<&Label> {
        let last = self.wires.iter().flat_map(|wire| &wire.points).map(|p| p.0).fold(0.0, f64::max);
        let is_in_box = |at| self.symbols.iter().any(|symbol| symbol.contains(at));
        let is_there = |at: Point| (at.0 > last) == is_right && !is_in_box(at);
        let mut ports: Vec<&Label> = self
            .labels
            .iter()
            .filter(|label| label.class == "port" && is_there(label.at))
            .collect();
        ports.sort_by(|a, b| a.at.1.total_cmp(&b.at.1));
        ports
    }

    /// What the wire to the left of a label carries.
    pub fn value_into(&self, label: &Label, known: &Definitions) -> Complex64 {
        let ends = self.wires.iter().map(|wire| (wire, *wire.points.last().unwrap()));
        let level = ends.filter(|(_, end)| (end.1 - label.at.1).abs() < 8.0);
        self.value(level.max_by(|a, b| a.1.0.total_cmp(&b.1.0)).unwrap().0, known)
    }

    fn value(&self, wire: &Wire, known: &Definitions) -> Complex64 {
        let (x, y) = wire.points[0];
        let passes = |other: &&Wire| {
            other.points.windows(2).any(|p| p[0].1 == y && p[1].1 == y && p[0].0 < x && x <= p[1].0)
                || other.points[1..].contains(&(x, y))
        };
        if let Some(symbol) = self.symbols.iter().find(|symbol| symbol.contains((x, y))) {
            known.reduce(self.result(symbol, y, known))
        } else if let Some(trunk) = self.wires.iter().find(passes) {
            self.value(trunk, known)
        } else {
            let beside = |l: &&Label| {
                l.class != "value" && l.at.0 < x && x - l.at.0 < 9.0 && (l.at.1 - y).abs() < 8.0
            };
            known.evaluate(
                &self.labels.iter().find(beside).expect("a label where the wire starts").text,
            )
        }
    }

    /// What leaves a symbol at the height `y`.
    fn result(&self, symbol: &Symbol, y: f64, known: &Definitions) -> Complex64 {
        let before_end = |wire: &Wire| wire.points[wire.points.len() - 2];
        let mut wires: Vec<&Wire> = self
            .wires
            .iter()
            .filter(|wire| symbol.contains(*wire.points.last().unwrap()))
            .collect();
        wires.sort_by(|a, b| {
            (a.is_subtracted, before_end(a).1)
                .partial_cmp(&(b.is_subtracted, before_end(b).1))
                .unwrap()
        });
        let u: Vec<Complex64> = wires.iter().map(|wire| self.value(wire, known)).collect();
        let twiddle = |xs: std::ops::Range<f64>, ys: std::ops::Range<f64>| {
            let (x, y) = symbol.centre;
            let mut near = self
                .labels
                .iter()
                .filter(|l| xs.contains(&(l.at.0 - x)) && ys.contains(&(l.at.1 - y)));
            near.find(|label| label.class == "twiddle").map(|label| known.evaluate(&label.text))
        };
        let port = wires.iter().position(|wire| before_end(wire).1 == y).unwrap_or(0);
        let from_key = |start: &str, u: &[Complex64], p: usize, known: &Definitions| {
            let line =
                self.key.iter().find(|line| line.starts_with(start)).expect("a line of the key");
            let (_, formula) = line.split_once(" is ").or(line.split_once(" gets ")).unwrap();
            known
                .with_vector('u', u)
                .with('p', p as f64)
                .evaluate(formula.split(',').next().unwrap())
        };
        match symbol.sign {
            '+' => u[0] + u[1],
            '−' => u[0] - u[1],
            '×' if u.len() == 2 => u[0] * u[1],
            '×' | '>' => u[0] * twiddle(-25.0..1.0, -20.0..0.0).unwrap(),
            'o' => {
                u.iter().sum::<Complex64>()
                    + u[port] * twiddle(-15.0..0.0, 0.0..20.0).map_or(0.0.into(), |gain| gain - 1.0)
            }
            'Σ' => from_key("row p", &u, port, known),
            _ => {
                let inside = self.labels.iter().filter(|label| symbol.contains(label.at));
                let words = inside.map(|label| &*label.text).collect::<Vec<_>>().join(" ");
                let t = twiddle(-symbol.half.0..symbol.half.0, -symbol.half.1..symbol.half.1);
                let known = &t.map_or(known.clone(), |t| known.with('t', t));
                if let Some((_, results)) =
                    self.key.iter().find_map(|line| line.split_once("u and v to "))
                {
                    return known
                        .with('u', u[0])
                        .with('v', u[1])
                        .evaluate(results.split(" and ").nth(port).unwrap());
                } else if !words.contains("-point") {
                    return from_key("output p", &u, port, known);
                }
                let index = |port: usize, side: &str| match words
                    .contains(&format!("bit-reversed {side}"))
                {
                    true => port.reverse_bits() >> (usize::BITS - u.len().ilog2()),
                    false => port,
                };
                let name = words.split(" bit-").next().unwrap();
                let ordered: Vec<_> = (0..u.len()).map(|q| u[index(q, "in")]).collect();
                from_key(&format!("{name}:"), &ordered, index(port, "out"), known)
            }
        }
    }
}
