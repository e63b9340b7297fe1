//! A reader who has only the picture computes the circuit's transform: by following its wires, and
//! again from its caption.

use fft_circuit::arith::{F64, Modular};
use fft_circuit::{Complex64, Simulator, build, netlist};

use super::formula::Definitions;
use super::paper::Paper;
use super::{command, draw, printed, texts};

fn samples(count: usize) -> Vec<Complex64> {
    (0..count).map(|j| (((j * j * j + 3 * j + 2) % 13) as f64).into()).collect()
}

/// The simulator's outputs for those samples, in the order of its ports.
fn simulated(spec: &str, modular: Option<&str>) -> Vec<Complex64> {
    let circuit = build(spec).unwrap();
    let input = samples(circuit.inputs());
    let Some(arithmetic) = modular.map(|text| text.parse::<Modular>().unwrap()) else {
        return Simulator::new(&circuit, &F64).unwrap().healthy().run(&input).unwrap().outputs;
    };
    let input: Vec<u64> = input.iter().map(|z| z.re as u64).collect();
    let run = Simulator::new(&circuit, &arithmetic).unwrap().healthy().run(&input).unwrap();
    run.outputs.into_iter().map(|residue| (residue as f64).into()).collect()
}

/// `a_{3}` or `x[3]` as its letter and its index.
fn port(label: &str) -> (char, usize) {
    (
        label.chars().next().unwrap(),
        label.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap(),
    )
}

/// The caption's definitions, with the samples on the inputs from the top down.
fn definitions(paper: &Paper) -> Definitions {
    let (mut known, inputs) = (Definitions::of(&paper.caption), paper.ports(false));
    for (label, sample) in inputs.iter().zip(samples(inputs.len())) {
        let (letter, index) = port(&label.text);
        let vector = known.vectors.entry(letter).or_default();
        vector.resize(vector.len().max(index + 1), Complex64::ZERO);
        vector[index] = sample;
    }
    known
}

#[track_caller]
pub fn assert_close(actual: Complex64, expected: Complex64, what: &str) {
    assert!((actual - expected).norm() < 1e-6, "{what}: {actual}, not {expected}");
}

fn check_wires(paper: &Paper, expected: &[Complex64], what: &str) {
    let (known, outputs) = (definitions(paper), paper.ports(true));
    assert_eq!(outputs.len(), expected.len(), "{what}");
    for (label, &expected) in outputs.iter().zip(expected) {
        assert_close(
            paper.value_into(label, &known),
            expected,
            &format!("{what}: wire of {}", label.text),
        );
    }
}

fn check_transform(paper: &Paper, expected: &[Complex64], what: &str) {
    let formula = paper.caption.split_once(": ").unwrap().1.split([';', ',']).next().unwrap();
    let (left, right) = formula.split_once(" = ").unwrap();
    let index = left.chars().skip(1).find(|c| c.is_alphabetic()).unwrap();
    for (label, &expected) in paper.ports(true).iter().zip(expected) {
        let (letter, k) = port(&label.text);
        assert!(left.starts_with(letter), "{what}");
        let value = definitions(paper).with(index, k as f64).evaluate(right);
        assert_close(value, expected, &format!("{what}: {formula} for {}", label.text));
    }
}

const TRANSFORMS: &str = "fft:2 fft:8 fft:8,dif,sign=- fft:8,in=bitrev fft:8,dif,out=bitrev \
    fft:8,sign=-,in=bitrev,out=bitrev ifft:8 ifft:8,sign=-,in=bitrev fft:8,negacyclic \
    ifft:4,negacyclic fft:8,split dht:8 dft:4,sign=- horner:4";

#[test]
fn the_wires_and_the_caption_compute_the_transform_in_every_notation_and_arithmetic() {
    let looks = ["", "--notation dsp --style signal-flow", "--letters k,n --twiddles common"];
    for spec in TRANSFORMS.split(' ') {
        for (look, modular) in
            looks.into_iter().flat_map(|look| [(look, None), (look, Some("mod:17"))])
        {
            let arguments = format!("{spec} {look} --arith {}", modular.unwrap_or("f64"));
            let (paper, expected) = (Paper::of(&arguments), simulated(spec, modular));
            check_wires(&paper, &expected, &arguments);
            check_transform(&paper, &expected, &arguments);
        }
    }
}

#[test]
fn modular_twiddles_are_the_residues_of_the_chosen_root_with_no_input() {
    for (spec, arithmetic) in [("fft:8", "mod:17,root=2"), ("fft:8,sign=-,mod=41", "mod:41")] {
        let paper = Paper::of(&format!("{spec} --twiddles numbers --arith {arithmetic}"));
        check_wires(&paper, &simulated(spec, Some(arithmetic)), spec);
        check_transform(&paper, &simulated(spec, Some(arithmetic)), spec);
    }
    assert_eq!(draw("fft:8,mod=17"), draw("fft:8,mod=17 --arith mod:17"));
    let page = draw("fft:8 --arith mod:17 --format html");
    assert!(page.contains("<i>ω</i><sub>8</sub> = 9") && !page.contains("2π<i>i"));
}

#[test]
fn a_netlist_of_a_spec_has_the_same_labels_and_caption() {
    for spec in ["fft:8,dif,sign=-", "fft:8,in=bitrev", "conv:2x3", "eval:3,points=1/2/5"] {
        let text = netlist::to_text(&build(spec).unwrap());
        let file = tempfile::NamedTempFile::with_suffix(".net").unwrap();
        std::fs::write(file.path(), text).unwrap();
        assert_eq!(draw(&file.path().display().to_string()), draw(spec));
    }
}

#[test]
fn an_edited_netlist_loses_the_formula_of_its_spec() {
    let text = |spec: &str| netlist::to_text(&build(spec).unwrap());
    let header = |spec: &str| text(spec).lines().take(3).collect::<Vec<_>>().join("\n");
    let body = text("fft:2").lines().skip(3).collect::<Vec<_>>().join("\n");
    for edited in [
        text("fft:4").replace("w4^1", "w4^3"),
        header("conv:16x16") + "\n" + &body,
        header("fft:8,in=bitrev") + "\n" + &body,
    ] {
        let file = tempfile::NamedTempFile::with_suffix(".net").unwrap();
        std::fs::write(file.path(), edited).unwrap();
        let paper = Paper::of(&file.path().display().to_string());
        assert!(
            paper.caption.contains("differs from") && !paper.caption.contains('Σ'),
            "{}",
            paper.caption
        );
        assert_eq!(paper.ports(false)[1].text, "a_{1}");
        printed(command("--style outline").arg(file.path()), 2);
    }
}

#[test]
fn the_caption_gives_the_scale_of_the_arithmetic_and_the_shape_of_an_array() {
    let caption = |arguments: &str| Paper::of(arguments).caption;
    assert!(
        caption("fft:4 --arith q8.8,scale=half -i 1,2,3,4").contains("the outputs are 1/4 of that")
    );
    assert!(!caption("fft:4 --arith q8.8 -i 1,2,3,4").contains("halves"));
    assert!(caption("fft:2x4 --notation dsp").contains("2×4 array"));
    // With no root of order 12, and no input that needs one, the picture stays complex.
    let (picture, note) = printed(&mut command("fft:12 --arith mod:17"), 0);
    assert!(picture == draw("fft:12") && note.contains("not modular"), "{note}");
}

#[test]
fn the_key_says_what_boxes_blocks_and_sums_compute() {
    let pictures = [
        ("fft:8", "box"),
        ("fft:8,dif,sign=-", "box"),
        ("fft:9,sign=-", "box"),
        ("fft:16,radix=4,dif", "box"),
        ("fft:9,sign=-", "flow"),
        ("fft:8,sign=-", "recursive"),
        ("ifft:8,dif", "recursive"),
        ("fft:8,in=bitrev", "recursive"),
        ("conv:4x4", "recursive"),
    ];
    for (spec, style) in pictures {
        for notation in ["algorithms", "dsp"] {
            let arguments = format!("{spec} --style {style} --notation {notation}");
            check_wires(&Paper::of(&arguments), &simulated(spec, None), &arguments);
        }
    }
}

#[test]
fn a_block_is_called_a_transform_only_if_it_is_one_and_an_inverse_where_it_is_that() {
    let words = |spec: &str| {
        let labels = texts(&draw(&format!("{spec} --style recursive")), "text");
        ["transform", "inverse", "network"].map(|word| labels.iter().filter(|l| *l == word).count())
    };
    assert_eq!(words("fft:8,sign=-"), [2, 0, 0]);
    assert_eq!(words("ifft:8"), [2, 2, 0]);
    assert_eq!(words("conv:4x4"), [6, 2, 0]);
    assert_eq!(words("conv:2x2"), [6, 2, 0]);
    assert_eq!(words("wht:8"), [0, 0, 2]);
    assert_eq!(words("fft:8,negacyclic"), [0, 0, 2]);
}

#[test]
fn a_convolution_names_its_two_polynomials_and_its_caption_holds() {
    for spec in ["conv:2x3", "conv:2x2,method=karatsuba", "conv:3x2,method=direct"] {
        for (look, [a, b, y, x]) in [
            ("", ['a', 'b', 'y', 'x']),
            ("--notation dsp --style signal-flow", ['x', 'h', 'y', 'z']),
            ("--letters f,g,h", ['f', 'g', 'h', 'x']),
        ] {
            let (paper, expected) = (Paper::of(&format!("{spec} {look}")), simulated(spec, None));
            check_wires(&paper, &expected, spec);
            let known =
                definitions(&paper).with_vector(y, &expected).with(x, Complex64::new(0.3, 0.9));
            assert_eq!(known.vectors[&a].len() + known.vectors[&b].len(), expected.len() + 1);
            let clause = paper.caption.split_once(": ").unwrap().1.split(';').next().unwrap();
            check_transform(&paper, &expected, spec);
            let (_, clause) = clause.split_once(", so that ").unwrap();
            let (product, operands) = clause.split_once(", where ").unwrap();
            let (sum, mut right) =
                product.split_once(" = ").map(|(l, r)| (l, r.to_owned())).unwrap();
            for (name, formula) in operands.split(" and ").flat_map(|both| both.split_once(" = ")) {
                right = right.replace(name, &format!("({formula})"));
            }
            assert_close(known.evaluate(sum), known.evaluate(&right), clause);
        }
    }
}

#[test]
fn the_parts_of_a_convolution_are_headed_where_they_are_whole_stages() {
    let parts = |spec: &str| {
        let paper = Paper::of(spec);
        let names = paper.texts("heading").into_iter().filter(|name| !name.starts_with("stage"));
        names.collect::<Vec<_>>().join(" ")
    };
    for spec in ["conv:4x4", "cconv:6", "cconv:4,negacyclic,leaf=2"] {
        assert_eq!(parts(spec), "evaluate multiply interpolate", "{spec}");
    }
    assert_eq!(parts("conv:3x3,method=karatsuba") + &parts("conv:3x3,method=direct"), "");
}

#[test]
fn every_unit_has_its_value_written_after_it() {
    let pictures =
        ["conv:2x2,method=karatsuba -i 1,2,3,4", "interp:4 -i 5,64,273,800", "dft:3 -i 1,2,4"];
    for arguments in pictures {
        let paper = Paper::of(arguments);
        let known = definitions(&paper);
        assert!(known.vectors.contains_key(&'a'));
        let last = paper.symbols.iter().map(|symbol| symbol.centre.0).fold(0.0, f64::max);
        for symbol in paper.symbols.iter().filter(|symbol| symbol.centre.0 < last) {
            let (x, y) = symbol.centre;
            let mut values = paper.labels.iter().filter(|label| label.class == "value");
            let is_beside = |at: (f64, f64)| {
                (0.0..40.0).contains(&(at.0 - x)) && (0.0..12.0).contains(&(y - at.1))
            };
            assert!(values.any(|label| is_beside(label.at)), "{arguments}: none at {x}, {y}");
        }
    }
    let products = Paper::of(pictures[0]);
    assert!(["3", "8", "21"].iter().all(|value| products.texts("value").contains(value)));
}

#[test]
fn only_a_transform_has_a_bit_reversal_and_a_caption_has_only_what_applies() {
    let is_headed = |circuit: &str| Paper::of(circuit).texts("heading").contains(&"bit reversal");
    let haar = concat!(env!("CARGO_MANIFEST_DIR"), "/circuits/gallery/by-hand.net");
    assert_eq!(
        [haar, "fft:4", "fft:8,dif", "fft:8,split"].map(is_headed),
        [false, true, true, true]
    );
    for spec in ["fft:8", "conv:2x2", "wht:4", "interp:3,mod=17", "eval:3,points=1/2/5"] {
        let caption = Paper::of(spec).caption;
        assert!(
            ["no sign", "natural order", "scale 1"].iter().all(|words| !caption.contains(words)),
            "{caption}"
        );
    }
    assert!(!Paper::of("conv:2x2,method=karatsuba").caption.contains('ω'));
}

#[test]
fn exact_values_and_formulas_are_those_of_the_simulator() {
    let outputs = |paper: &Paper| -> Vec<String> {
        let mut labels: Vec<_> =
            paper.labels.iter().filter(|label| label.class == "value").collect();
        labels.sort_by(|a, b| a.at.1.total_cmp(&b.at.1));
        labels.iter().filter_map(|label| Some(label.text.strip_prefix("= ")?.into())).collect()
    };
    assert_eq!(outputs(&Paper::of("fft:8 -i ramp --exact"))[1], "−4 − (4 + 4√2)i");
    assert_eq!(
        outputs(&Paper::of("fft:8,sign=- -i ramp --exact --notation dsp"))[1],
        "−4 + (4 + 4√2)j"
    );
    assert_eq!(outputs(&Paper::of("conv:2x2 -i symbols"))[1], "a_{0}b_{1} + a_{1}b_{0}");
    for spec in ["fft:8", "fft:8,sign=-,in=bitrev", "ifft:6", "fft:5", "conv:2x3"] {
        let expected = simulated(spec, None);
        let list: Vec<String> =
            samples(build(spec).unwrap().inputs()).iter().map(|z| z.re.to_string()).collect();
        for overlay in [
            format!("-i {} --exact", list.join(",")),
            "-i symbols".into(),
            "-i symbols --notation dsp".into(),
        ] {
            let paper = Paper::of(&format!("{spec} {overlay}"));
            assert_eq!(outputs(&paper).len(), expected.len());
            for (text, &expected) in outputs(&paper).iter().zip(&expected) {
                assert_close(
                    definitions(&paper).evaluate(text),
                    expected,
                    &format!("{spec}: {text}"),
                );
            }
        }
    }
    let broken = Paper::of("fft:2 -i symbols --fault s1.mul1");
    assert!(broken.texts("spoiled-value").contains(&"= a_{0}"));
}

#[test]
fn a_block_diagram_explains_its_blocks_and_the_order_of_its_ports() {
    let paper = Paper::of("fft:16,r22,out=bitrev --lanes 1");
    for block in ["BF2", "ROM 16", "1, i"] {
        assert!(paper.labels.iter().any(|label| label.text == block), "{block}");
        assert!(paper.key.iter().any(|line| line.starts_with(&format!("{block}: "))), "{block}");
    }
    assert_eq!(paper.texts("port"), ["a_{t}", "y_{rev(t)}"]);
}

#[test]
fn the_font_size_is_that_of_the_ports_in_points() {
    assert_eq!(draw("fft:4 --font-size 12"), draw("fft:4"));
    assert!(draw("fft:4 --font-size 18").contains(".port { font-size: 24px"));
    // TeX's own font has 10 points.
    assert!(
        draw("fft:4 --font-size 9 --format tikz")
            .lines()
            .any(|line| line.contains("port/.style") && line.contains("scale=0.9,"))
    );
}
