//! The tree of calls, the unit circle, one butterfly, the outline, and worksheets.

use fft_circuit::Complex64;

use super::formula::Definitions;
use super::mathematics::assert_close;
use super::paper::Paper;
use super::{draw, texts};

/// The lines of text in each box, with the boxes from the top and then from the left.
fn boxes(paper: &Paper) -> Vec<Vec<String>> {
    let mut boxes: Vec<_> = paper.symbols.iter().filter(|symbol| symbol.sign == '#').collect();
    boxes.sort_by(|a, b| (a.centre.1, a.centre.0).partial_cmp(&(b.centre.1, b.centre.0)).unwrap());
    let lines = |symbol: &&super::paper::Symbol| {
        paper.labels.iter().filter(|l| symbol.contains(l.at)).map(|l| l.text.clone()).collect()
    };
    boxes.iter().map(lines).collect()
}

#[test]
fn the_tree_splits_inputs_in_time_and_outputs_in_frequency() {
    let calls = |spec: &str| {
        let boxes = boxes(&Paper::of(&format!("{spec} --style tree")));
        let names = boxes.iter().map(|lines| lines[0].replace(['_', '{', '}', ',', ' '], ""));
        names.collect::<Vec<_>>().join(" ")
    };
    let textbook = "a0a1a2a3a4a5a6a7 a0a2a4a6 a1a3a5a7 a0a4 a2a6 a1a5 a3a7 a0 a4 a2 a6 a1 a5 a3 a7";
    for spec in ["fft:8", "fft:8,in=bitrev", "ifft:8"] {
        assert_eq!(calls(spec), textbook, "{spec}");
    }
    assert_eq!(calls("fft:8,dif"), textbook.replace('a', "y"));
    assert!(calls("fft:9").contains(" a0a3a6 a1a4a7 a2a5a8 a0 a3 a6 "));
    assert_eq!(calls("fft:1"), "a0");
    let is_called_recursive =
        |spec: &str| draw(&format!("{spec} --style tree")).contains("recursive call");
    assert_eq!(
        ["ifft:8", "fft:8,split", "fft:16,r22"].map(is_called_recursive),
        [true, false, false]
    );
    for spec in ["fft:8,negacyclic", "wht:8", "fft:2x4", "ifft:8,dif"] {
        assert_eq!(calls(spec).split(' ').count(), 15, "{spec}");
    }
    let inverse = boxes(&Paper::of("ifft:4,dif --style tree -i 1,2,3,4"));
    assert!(inverse.iter().any(|lines| lines[1..] == ["2.5"]), "{inverse:?}");
}

#[test]
fn each_call_of_the_tree_has_the_transform_of_its_inputs() {
    let paper = Paper::of("fft:8 --style tree --exact -i 0,2,3,-1,4,5,7,9");
    let input = [0.0, 2.0, 3.0, -1.0, 4.0, 5.0, 7.0, 9.0].map(Complex64::from);
    let known = Definitions::of(&paper.caption).with_vector('a', &input);
    for lines in boxes(&paper) {
        let samples: Vec<Complex64> =
            lines[0].split(", ").map(|name| known.evaluate(name)).collect();
        assert_eq!(lines.len(), samples.len() + 1);
        for (k, value) in lines[1..].iter().enumerate() {
            let angle = std::f64::consts::TAU * k as f64 / samples.len() as f64;
            let terms =
                samples.iter().enumerate().map(|(j, a)| a * Complex64::cis(angle * j as f64));
            assert_close(known.evaluate(value.trim_end_matches(',')), terms.sum(), &lines[0]);
        }
    }
}

#[test]
fn each_root_stands_where_its_label_and_its_number_say() {
    for (arguments, order) in
        [("fft:8", 8), ("fft:8,sign=-", 8), ("fft:12 --notation dsp", 12), ("fft:4,negacyclic", 8)]
    {
        let svg = draw(&format!("{arguments} --style roots --exact"));
        let paper = Paper::of(&format!("{arguments} --style roots --exact"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let circles = document.descendants().filter(|node| node.has_tag_name("circle")).take(order);
        let at = |node: roxmltree::Node, name: &str| {
            node.attribute(name).unwrap().parse::<f64>().unwrap()
        };
        let points: Vec<_> =
            circles.map(|node| Complex64::new(at(node, "cx"), -at(node, "cy"))).collect();
        let centre = points.iter().sum::<Complex64>() / order as f64;

        let known = Definitions::of(&paper.caption);
        let (names, numbers) = (paper.texts("twiddle"), paper.texts("value"));
        assert_eq!((names.len(), numbers.len()), (order, order));
        for ((point, name), number) in points.iter().zip(names).zip(numbers) {
            let root = known.evaluate(name);
            assert!(((point - centre) / root).arg().abs() < 1e-3, "{arguments}: {name}");
            assert_close(known.evaluate(&number[2..]), root, name);
        }
    }
    let residues = Paper::of("fft:8 --style roots --arith mod:17,root=2");
    assert_eq!(residues.texts("value").concat(), "= 1= 2= 4= 8= 16= 15= 13= 9");
    // Four of the eight are twiddles, and the key has a fifth dot.
    assert_eq!(draw("fft:8 --style roots").matches("<circle class=\"fork\"").count(), 5);
}

#[test]
fn the_formulas_of_one_butterfly_are_what_its_wires_compute() {
    let specs = [
        "fft:8",
        "fft:8,dif,sign=-",
        "wht:4",
        "fft:2",
        "fft:9,sign=-",
        "fft:16,radix=4,dif",
        "fft:16,radix=4 --cone s2.add3",
    ];
    for arguments in specs.iter().flat_map(|spec| {
        ["algorithms", "dsp"].map(|n| format!("{spec} --style butterfly --notation {n}"))
    }) {
        let paper = Paper::of(&arguments);
        let u = [1.0, 5.0, -2.0, 7.0].map(|x| Complex64::new(x, x * x));
        let known = Definitions::of(&paper.caption).with('u', u[0]).with('v', u[1]).with('k', 3.0);
        let known = known.with_vector('u', &u[..paper.ports(false).len()]);
        assert_eq!(paper.ports(true).len(), paper.ports(false).len());
        for label in paper.ports(true) {
            assert_close(known.evaluate(&label.text), paper.value_into(label, &known), &arguments);
        }
    }
    let general = Paper::of("fft:8,dif,sign=- --style butterfly");
    assert_eq!(general.texts("port")[3], "(u − v) ω_{8}^{−k}");
    assert!(general.caption.contains("stage 1, with k = 0, 1, 2, 3"));
    assert_eq!(Paper::of("fft:8 --style butterfly --letters u,t").texts("port")[1], "t");
    assert_eq!(Paper::of("fft:8 --style butterfly --cone s2.add7").texts("twiddle"), ["ω_{4}^{1}"]);
}

#[test]
fn the_outline_has_the_values_of_the_polynomials_at_the_points_that_it_names() {
    for spec in
        ["conv:3x3", "conv:3x3 --notation dsp --letters a,b,y", "cconv:3", "cconv:3,negacyclic"]
    {
        let paper = Paper::of(&format!("{spec} --style outline --exact -i 1,2,3,4,-5,6"));
        let (known, boxes) = (Definitions::of(&paper.caption), boxes(&paper));
        let entries = |k: usize| {
            boxes[k][1..].chunks(2).map(|pair| (&pair[0], known.evaluate(&pair[1][2..])))
        };
        let coefficients = |letter: char| -> Vec<Complex64> {
            let own = entries(0).chain(entries(1)).filter(|(name, _)| name.starts_with(letter));
            own.map(|(_, value)| value).collect()
        };
        assert_eq!(coefficients('b'), [4.0, -5.0, 6.0].map(Complex64::from));
        assert_eq!(entries(2).count(), 2 * entries(3).count());
        for (name, value) in entries(2).chain(entries(3)) {
            let (x, letter) =
                (known.evaluate(&name[1..]), name.to_lowercase().chars().next().unwrap());
            assert_close(
                value,
                coefficients(letter).iter().rev().fold(Complex64::ZERO, |sum, c| sum * x + c),
                name,
            );
        }
    }
    assert_eq!(draw("fft:8 --style outline"), draw("conv:4x4 --style outline"));
    let karatsuba = texts(&draw("conv:2x2,method=karatsuba --style outline"), "text").join("|");
    assert!(
        karatsuba.contains("|3 multiplications|") && !karatsuba.contains(['ω', 'Θ']),
        "{karatsuba}"
    );
}

#[test]
fn a_worksheet_is_its_key_with_a_box_for_each_answer() {
    let sheets = [
        ("fft:8 -i 0,2,3,-1,4,5,7,9", "values", 12 + 16 + 8),
        ("fft:8 -i ramp --style signal-flow", "twiddles", 12),
        ("conv:2x2 -i symbols", "twiddles", 8 + 4 + 3),
        ("fft:4 -i 1,2,3,4 --style tree", "values", 8),
        ("fft:8 --style roots --exact", "values,twiddles", 16),
        ("fft:8 --style butterfly", "values", 2),
    ];
    for (arguments, blank, answers) in sheets {
        let (key, sheet) = (draw(arguments), draw(&format!("{arguments} --blank {blank}")));
        let missing = |from: &str, other: &str| -> Vec<String> {
            let lines = from
                .lines()
                .filter(|line| line.starts_with('<') && !other.lines().any(|own| own == *line));
            lines.map(String::from).collect()
        };
        let (removed, added) = (missing(&key, &sheet), missing(&sheet, &key));
        assert!(removed.iter().all(|line| line.starts_with("<text")), "{arguments}: {removed:?}");
        let boxes = added.iter().filter(|line| !line.ends_with(">= </text>"));
        assert!(boxes.clone().all(|line| line.starts_with("<g class=\"blank\">")), "{added:?}");
        assert_eq!((removed.len(), boxes.count()), (answers, answers), "{arguments}");
    }
}
