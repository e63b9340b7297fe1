//! The geometry of the scene, for every style and family, with and without overlays.

use super::layout::Ruler;
use super::scene::{Align, Font, FontSizes, Label, Line, Pen, Point, Rect, Scene, Symbol};
use super::{Drawing, Notation, Style, Theme, Twiddles};
use crate::analysis::Layout;
use crate::arith::F64;
use crate::circuit::Unit;
use crate::fault::Model;
use crate::fold::Folding;
use crate::program::Program;
use crate::{Circuit, Complex64, Fault, Simulator, build, netlist};

const SPECS: &str = "fft:1 fft:2 fft:8 fft:16 fft:32 fft:8,dif fft:8,sign=-,in=bitrev ifft:8 fft:9 \
    fft:16,radix=4 fft:12,dif fft:7 fft:4x4 fft:8,negacyclic wht:8 dht:8 czt:3,z=0.8+0.6i conv:3x2 \
    conv:3x3,method=direct conv:4x4,method=karatsuba cconv:6 dft:4 horner:4 fft:8,pease \
    fft:8,stockham,dif";

const FOLDED: [(&str, usize); 5] = [
    ("fft:16,r22", 1),
    ("ifft:16", 2),
    ("fft:16,radix=4,dif", 4),
    ("fft:8,negacyclic", 8),
    ("wht:4", 2),
];

const FIGURES: [(&str, Style); 10] = [
    ("fft:8", Style::Tree),
    ("fft:12,dif", Style::Tree),
    ("fft:2", Style::Roots),
    ("fft:12", Style::Roots),
    ("fft:32", Style::Roots),
    ("fft:8,dif", Style::Butterfly),
    ("fft:9", Style::Butterfly),
    ("conv:3x2", Style::Outline),
    ("conv:2x2,method=karatsuba", Style::Outline),
    ("cconv:4", Style::Outline),
];

fn large_text() -> Ruler {
    Ruler::with_fonts(FontSizes::even(1.75))
}

/// Calls `check` on each circuit in each style, with each set of overlays; on the other figures;
/// and on folded cores.
fn for_every_scene(ruler: &Ruler, check: impl Fn(&Scene) -> Result<(), String>) {
    let by_hand = netlist::parse(include_str!("../../../../circuits/gallery/by-hand.net")).unwrap();
    for circuit in SPECS.split(' ').map(|spec| build(spec).unwrap()).chain([by_hand]) {
        for style in [Style::Flow, Style::Box, Style::Recursive, Style::SignalFlow] {
            for (overlays, drawing) in drawings(&circuit) {
                if overlays == "processors" && matches!(style, Style::Box | Style::Recursive) {
                    continue;
                }
                let scene = drawing.style(style).job().still(ruler).unwrap();
                if let Err(flaw) = check(&scene) {
                    panic!("{} as {style:?} with {overlays}: {flaw}", circuit.name());
                }
            }
        }
    }
    for (spec, style) in FIGURES {
        let circuit = build(spec).unwrap();
        let plain = || Drawing::new(&circuit).style(style);
        let symbols = matches!(style, Style::Tree | Style::Outline);
        for drawing in [plain(), plain().notation(Notation::Dsp).exact(true).symbols(symbols)] {
            if let Err(flaw) = check(&drawing.job().still(ruler).unwrap()) {
                panic!("{spec} as {style:?}: {flaw}");
            }
        }
    }
    for (spec, lanes) in FOLDED {
        let circuit = build(spec).unwrap();
        let faults = ["s2.sum0".parse().unwrap(), "s1.add1".parse().unwrap()];
        for folding in [false, true].map(|on| Folding::new(lanes).feedback(on)) {
            let plain = || Drawing::new(&circuit).folded(folding, "q1.15".parse().unwrap());
            let marked = || plain().causes(&faults).names(true);
            for drawing in [plain(), marked(), marked().binding(true), plain().stages(2..=2)] {
                if let Err(flaw) = check(&drawing.job().still(ruler).unwrap()) {
                    panic!("{spec} with {folding:?}: {flaw}");
                }
            }
        }
    }
    for (spec, butterflies) in
        [("fft:2", 1), ("fft:64,dif,out=bitrev", 4), ("rfft:16,dif", 2), ("wht:8", 1)]
    {
        let (circuit, folding) = (build(spec).unwrap(), Folding::in_place(butterflies));
        let faults = ["diff0", "bank1.word0:re3=1"].map(|cause| cause.parse().unwrap());
        let plain = || Drawing::new(&circuit).folded(folding, "q1.15".parse().unwrap());
        for drawing in [plain(), plain().causes(&faults), plain().binding(true)] {
            if let Err(flaw) = check(&drawing.job().still(ruler).unwrap()) {
                panic!("{spec} with {folding:?}: {flaw}");
            }
        }
    }
}

fn drawings(circuit: &Circuit) -> Vec<(&'static str, Drawing<'_>)> {
    let program = Program::lower(circuit);
    let units: Vec<Unit> = program.nets().filter_map(|net| program.unit(net)).collect();
    let faults: Vec<Fault> =
        units.iter().step_by(7).map(|&unit| Fault::new(unit, Model::Zero)).collect();
    let input: Vec<Complex64> =
        (0..circuit.inputs()).map(|j| Complex64::cis(j as f64) * 0.37).collect();
    let simulator = Simulator::new(circuit, &F64).unwrap();
    let plain = || Drawing::new(circuit);
    let valued = || plain().values(&simulator.healthy(), &input).unwrap();

    let heat = units.iter().enumerate().map(|(k, &unit)| (unit, (k % 11) as f64 / 10.0));
    let everything = valued().faults(&faults).names(true).binary(true).critical_path(true);
    let everything = everything.twiddles(Twiddles::Numbers).title("A title ".repeat(12));
    let mut drawings = vec![
        ("nothing", plain()),
        ("faults", plain().faults(&faults).twiddles(Twiddles::Common)),
        ("heat", plain().heat("how often each unit is found", heat)),
        ("a step", valued().step(circuit.stages() / 2).labels(false)),
        ("everything", everything),
        (
            "processors",
            plain().processors(Layout::Transpose, 3.try_into().unwrap()).theme(Theme::Mono),
        ),
    ];
    if let Some(&unit) = units.get(units.len() / 2) {
        let (stage, row) = (unit.stage().0, unit.row().0);
        drawings.push(("a cone", valued().cone(unit).names(true)));
        drawings.push(("some rows", valued().rows(row..=row + 2).names(true).binary(true)));
        drawings.push(("some stages", valued().stages(stage..=stage + 1).faults(&faults)));
    }
    drawings
}

/// Whether a line enters a rectangle: each piece is clipped to the rectangle's width, then to its
/// height, and something must be left.
fn enters(line: &Line, rect: Rect) -> bool {
    line.points.windows(2).any(|piece| {
        let within = |from: f64, to: f64, low: f64, high: f64| {
            let (a, b) = ((low - from) / (to - from), (high - from) / (to - from));
            (a.min(b), a.max(b))
        };
        let x = within(piece[0].x, piece[1].x, rect.left, rect.right);
        let y = within(piece[0].y, piece[1].y, rect.top, rect.bottom);
        x.0.max(y.0).max(0.0) < x.1.min(y.1).min(1.0)
    })
}

fn labels_are_apart(scene: &Scene) -> Result<(), String> {
    for (k, label) in scene.labels.iter().enumerate() {
        if let Some(other) = scene.labels[..k].iter().find(|o| o.rect().overlaps(label.rect())) {
            return Err(format!("{} overlaps {}", label.text.plain(), other.text.plain()));
        }
    }
    Ok(())
}

#[test]
fn no_label_overlaps_another() {
    for_every_scene(&Ruler::POINTS, labels_are_apart);
    for_every_scene(&Ruler::CELLS, labels_are_apart);
    for_every_scene(&large_text(), labels_are_apart);
}

#[test]
fn no_label_touches_a_wire() {
    for ruler in [&Ruler::POINTS, &Ruler::CELLS, &large_text()] {
        for_every_scene(ruler, |scene| {
            // In a terminal, the gain of a signal-flow graph's branch is written on that branch.
            let is_on_its_branch = |label: &Label| {
                ruler.cells
                    && label.align == Align::Right
                    && label.text.plain() == "-1"
                    && label.font == Font::Twiddle
                    && label.at.x.fract() != 0.0
            };
            let labels = scene.labels.iter().filter(|label| !is_on_its_branch(label));
            for line in scene.lines.iter().filter(|line| line.pen != Pen::Critical) {
                let reach = if ruler.cells { 0.0 } else { line.pen.paint(scene.theme).width / 2.0 };
                if let Some(label) =
                    labels.clone().find(|l| enters(line, l.rect().grown(reach, reach)))
                {
                    return Err(format!("{} touches the wire {:?}", label.text.plain(), line.ends));
                }
            }
            Ok(())
        });
    }
}

#[test]
fn labels_are_on_the_page_and_either_inside_a_box_or_clear_of_every_glyph() {
    for_every_scene(&Ruler::POINTS, |scene| {
        let page = Rect { left: 0.0, top: 0.0, right: scene.width, bottom: scene.height };
        for label in &scene.labels {
            let rect = label.rect();
            let is_in = |outer: Rect| {
                (outer.left <= rect.left && rect.right <= outer.right)
                    && (outer.top <= rect.top && rect.bottom <= outer.bottom)
            };
            let mut touched = scene.glyphs.iter().filter(|glyph| glyph.rect.overlaps(rect));
            if !is_in(page) || touched.any(|glyph| !is_in(glyph.rect)) {
                return Err(format!("{} is out of place", label.text.plain()));
            }
        }
        Ok(())
    });
}

#[test]
fn a_wire_ends_at_its_reader_and_runs_through_no_other_glyph() {
    let check = |scene: &Scene| {
        let solid = |symbol| !matches!(symbol, Symbol::Anchor | Symbol::Dot);
        for line in &scene.lines {
            let Some(ends) = &line.ends else { continue };
            let tip = Rect::around(line.points[line.points.len() - 1], 1.0);
            for glyph in &scene.glyphs {
                let name = glyph.name.clone().unwrap_or_default();
                if name == ends[1] && !glyph.rect.overlaps(tip) {
                    return Err(format!("{ends:?} ends elsewhere"));
                } else if solid(glyph.symbol) && !ends.contains(&name) && enters(line, glyph.rect) {
                    return Err(format!("{ends:?} runs through {name}"));
                }
            }
        }
        Ok(())
    };
    for_every_scene(&Ruler::POINTS, check);
    for_every_scene(&large_text(), check);
}

#[test]
fn wires_of_different_nets_never_share_a_stretch() {
    for_every_scene(&Ruler::POINTS, |scene| {
        let mut level: Vec<(Point, f64, &Line)> = Vec::new();
        for line in scene.lines.iter().filter(|line| line.net.is_some()) {
            let pieces = line.points.windows(2).filter(|piece| piece[0].y == piece[1].y);
            level.extend(pieces.map(|piece| (piece[0], piece[1].x, line)));
        }
        level.sort_by(|a, b| a.0.y.total_cmp(&b.0.y).then(a.0.x.total_cmp(&b.0.x)));
        let shared = level.windows(2).find(|pair| {
            let [(start, right, a), (next, _, b)] = [pair[0], pair[1]];
            start.y == next.y && next.x < right && a.net != b.net
        });
        shared
            .map_or(Ok(()), |pair| Err(format!("{:?} joins {:?}", pair[0].2.ends, pair[1].2.ends)))
    });
}
