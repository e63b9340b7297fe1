//! A picture says what is true of its circuit.

use std::collections::BTreeSet;

use fft_circuit::circuit::Unit;
use fft_circuit::draw::{Drawing, Format, Theme};
use fft_circuit::{analysis, build};

use super::{AWKWARD, draw, named, texts};
use crate::common::snapshot;

/// The edges of a DOT file that have this among their attributes, by the names of their ends.
fn edges(dot: &str, attribute: &str) -> BTreeSet<(String, String)> {
    let lines = dot.lines().filter(|line| line.contains(" -> ") && line.contains(attribute));
    let names = lines.map(|line| line.split('"').collect::<Vec<_>>());
    names.map(|parts| (parts[1].into(), parts[3].into())).collect()
}

#[test]
fn each_format_is_as_it_was() {
    snapshot!("draw_svg", draw("fft:2 --input 3,4i --fault s1.add1"));
    snapshot!("draw_dot", draw("fft:2 --format dot"));
    snapshot!("draw_tikz", draw("fft:2,sign=- --format tikz --input 3,4i"));
    let pictures = [
        "fft:8",
        "fft:8 --fault s2.add5",
        "fft:4 --input 0,18,-15,3 --step 1",
        "fft:4 --input 1,2,3,4 --arith mod:17 --twiddles numbers",
        "fft:4,dif --binary --critical-path --twiddles common",
        "fft:4 --style box --names",
        "fft:4 --style recursive --title Halves",
        "fft:64 --only-rows 8-11 --only-stages 2-3",
        "fft:4,sign=- --style signal-flow --notation dsp",
        "fft:4 --style tree",
        "fft:8 --style roots",
        "fft:8 --style butterfly",
        "conv:2x2 --style outline",
    ];
    let text = pictures.map(|arguments| {
        format!("$ fftc draw {arguments}\n{}", draw(&format!("{arguments} --format text")))
    });
    snapshot!("draw_text", text.join("\n"));
}

#[test]
fn eight_points_fit_in_a_terminal() {
    for style in
        ["flow", "box", "recursive", "signal-flow", "tree", "roots", "butterfly", "outline"]
    {
        let text = draw(&format!("fft:8 --format text --style {style}"));
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
    }
}

#[test]
fn the_wires_are_those_of_the_textbook_loop() {
    let mut expected = BTreeSet::new();
    let mut rows: Vec<String> = (0..16u8).map(|r| format!("a{}", r.reverse_bits() >> 4)).collect();
    for s in 1..=4 {
        let half = 1 << (s - 1);
        for (r, wire) in rows.iter_mut().enumerate() {
            let entry = format!("s{s}.{}{r}", if r & half == 0 { "in" } else { "mul" });
            expected.insert((std::mem::replace(wire, format!("s{s}.add{r}")), entry.clone()));
            expected.extend([r, r ^ half].map(|to| (entry.clone(), format!("s{s}.add{to}"))));
        }
    }
    expected.extend(rows.into_iter().enumerate().map(|(k, wire)| (wire, format!("y{k}"))));
    assert_eq!(edges(&draw("fft:16 --format dot"), "pos"), expected);
}

#[test]
fn a_fault_spoils_the_outputs_on_its_row_modulo_its_span_in_every_style_and_theme() {
    for look in ["--style flow", "--style box", "--style recursive", "--theme mono"] {
        let thick =
            edges(&draw(&format!("fft:16 --fault s2.add5 --format dot {look}")), "h=\"2.4\"");
        let ends = thick.iter().filter_map(|(_, to)| to.strip_prefix('y')?.parse().ok());
        assert_eq!(ends.collect::<BTreeSet<u32>>(), BTreeSet::from([1, 5, 9, 13]), "{look}");
    }
}

#[test]
fn the_highlighted_path_has_a_wire_into_each_of_its_units_and_one_out() {
    let circuit = build("horner:4").unwrap();
    let drawing = Drawing::new(&circuit).critical_path(true).caption(false);
    let strokes = drawing.render(Format::Svg).unwrap().matches("class=\"critical\"").count();
    assert_eq!(strokes, analysis::critical_path(&circuit).len() + 1);
}

#[test]
fn blocks_are_found_from_the_wiring() {
    let blocks = |spec: &str| {
        let labels = texts(&draw(&format!("{spec} --style recursive")), "text");
        labels.into_iter().filter(|label| label.ends_with("-point")).collect::<Vec<_>>()
    };
    assert_eq!(blocks("fft:16"), ["8-point"; 2]);
    assert_eq!(blocks("fft:16,dif"), ["8-point"; 2]);
    assert_eq!(blocks("fft:27"), ["9-point"; 3]);
    assert_eq!(blocks("cconv:8"), ["4-point"; 6]);
    assert_eq!(blocks("horner:4"), [""; 0]);
}

#[test]
fn values_stop_at_the_step() {
    let shown = |step: u32| {
        let labels = texts(&draw(&format!("fft:4 --input 100,20,3,0 --step {step}")), "text");
        ["100", "103", "= 123"].map(|value| labels.contains(&value.to_owned()))
    };
    assert_eq!([0, 1, 2].map(shown), [[true, false, false], [true, true, false], [true; 3]]);
}

#[test]
fn a_cone_has_the_inputs_and_outputs_that_its_unit_is_joined_to() {
    let labels = texts(&draw("fft:8 --cone s2.add5 --no-caption"), "text");
    let ports: Vec<_> = labels.iter().filter(|label| label.starts_with(['a', 'y'])).collect();
    assert_eq!(ports, ["a1", "a5", "a3", "a7", "y1", "y5"]);
}

#[test]
fn heat_is_written_out_and_only_a_full_share_is_a_hundred_percent() {
    let circuit = build("fft:2").unwrap();
    let shares = [("s1.mul1", 0.29), ("s1.add0", 0.9999), ("s1.add1", 1.0)];
    let heat = shares.map(|(unit, share)| (unit.parse::<Unit>().unwrap(), share));
    let drawing = Drawing::new(&circuit).heat("found", heat).labels(false).caption(false);
    assert_eq!(texts(&drawing.render(Format::Svg).unwrap(), "text"), ["29%", "99%", "100%"]);
}

#[test]
fn black_and_white_has_no_colour() {
    let circuit = build("fft:8").unwrap();
    let heat = [("s1.add0".parse().unwrap(), 0.3)];
    let drawing = Drawing::new(&circuit).faults(&["s2.add5".parse().unwrap()]).heat("found", heat);
    let dot = drawing.step(2).critical_path(true).theme(Theme::Mono).render(Format::Dot).unwrap();
    let colours: BTreeSet<&str> = dot.split('#').skip(1).map(|rest| &rest[..6]).collect();
    assert!(colours.len() > 3);
    assert!(colours.iter().all(|rgb| *rgb == rgb[..2].repeat(3)), "{colours:?}");
}

#[test]
fn a_users_text_stays_text() {
    let circuit = named(&format!("{AWKWARD}\u{1b}[2J\u{ffff}"));
    let drawing = Drawing::new(&circuit).title(AWKWARD);
    let svg = drawing.render(Format::Svg).unwrap();
    assert_eq!(texts(&svg, "title")[0], AWKWARD);
    assert!(texts(&svg, "text").join(" ").contains(AWKWARD));
    assert!(!drawing.render(Format::Text).unwrap().contains('\u{1b}'));
    let html = drawing.render(Format::Html).unwrap();
    assert_eq!((html.matches("</script>").count(), html.matches("<b>").count()), (2, 0));
}
