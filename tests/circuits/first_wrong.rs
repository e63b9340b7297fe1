//! The first wrong wire of an edited netlist is on the line that was edited.

use fft_circuit::diagnose::WrongWire;
use fft_circuit::sim::AnySimulator;
use fft_circuit::verify::{Comparison, compare, first_wrong};
use fft_circuit::{build, netlist};

fn lines_of(spec: &str) -> Vec<String> {
    netlist::to_text(&build(spec).unwrap()).lines().map(String::from).collect()
}

/// `None` if the netlist computes what the spec does.
fn verify(lines: &[String], against: &str, arithmetic: &str) -> Option<Option<WrongWire>> {
    let circuits = [netlist::parse(lines.join("\n")).unwrap(), build(against).unwrap()];
    match circuits.map(|it| AnySimulator::new(&it, arithmetic.parse().unwrap()).unwrap()) {
        [AnySimulator::Complex(ours), AnySimulator::Complex(right)] => {
            (compare(&ours, &right, 0).unwrap() != Comparison::Equal)
                .then(|| first_wrong(&ours, &right))
        }
        [AnySimulator::Modular(ours), AnySimulator::Modular(right)] => {
            (compare(&ours, &right, 0).unwrap() != Comparison::Equal)
                .then(|| first_wrong(&ours, &right))
        }
        _ => unreachable!(),
    }
}

/// The line with its root's power raised by `step`, if it has a root.
fn with_other_power(line: &str, step: i32) -> Option<String> {
    let (before, after) = line.split_once('^').filter(|_| line.contains(" = "))?;
    let (power, rest) = after.split_once(' ').unwrap_or((after, ""));
    Some(format!("{before}^{} {rest}", power.parse::<i32>().ok()? + step))
}

fn defines(line: &str, wire: &str) -> bool {
    line.split(" = ").next().unwrap().split(' ').any(|name| name == wire)
}

#[test]
fn one_wrong_twiddle_is_found_in_any_algorithm() {
    let cases = [
        ("fft:16", "fft:16", "f64"),
        ("fft:16,dif,sign=-", "dft:16,sign=-", "f64"),
        ("fft:16,radix=4", "fft:16,dif", "f64"),
        ("fft:12", "dft:12", "f64"),
        ("fft:16", "fft:16,dif", "mod:12289"),
        ("fft:16", "fft:16", "q1.15,scale=half"),
        ("dft:4", "fft:4", "f64"),
        ("rfft:16", "rfft:16,dif", "f64"),
    ];
    for (spec, against, arithmetic) in cases {
        let (lines, mut edits) = (lines_of(spec), 0);
        for (row, step) in (0..lines.len()).flat_map(|row| [(row, 1), (row, 2)]) {
            let Some(edit) = with_other_power(&lines[row], step) else { continue };
            let mut edited = lines.clone();
            edited[row] = edit;
            let Some(found) = verify(&edited, against, arithmetic) else { continue };
            let found = found.unwrap_or_else(|| panic!("{spec}: {}", edited[row]));
            assert!(defines(&edited[row], &found.name), "{spec}: {}: {found:?}", edited[row]);
            edits += 1;
        }
        assert!(edits > 10, "{spec}");
    }
}

#[test]
fn one_wrong_operand_is_found() {
    for (spec, stage) in [("fft:16", 3), ("fft:16,dif", 2), ("fft:16", 1), ("fft:16", 4)] {
        let lines = lines_of(spec);
        let rows: Vec<usize> =
            (0..lines.len()).filter(|&row| lines[row].starts_with(&format!("s{stage}."))).collect();
        assert_eq!(rows.len(), 8);
        for (&row, &other, port) in
            rows.iter().zip(&rows[1..]).flat_map(|(a, b)| [(a, b, 4), (a, b, 5)])
        {
            let mut words: Vec<&str> = lines[row].split(' ').collect();
            words[port] = lines[other].split(' ').nth(port).unwrap();
            let mut edited = lines.clone();
            edited[row] = words.join(" ");
            let found = verify(&edited, "dft:16", "f64").unwrap().expect(&edited[row]);
            assert!(defines(&edited[row], &found.name), "{}: {found:?}", edited[row]);
        }
    }
}

#[test]
fn the_first_of_several_mistakes_is_described() {
    type Edits = &'static [(&'static str, &'static str)];
    let cases: [(&str, Edits, &str); 7] = [
        (
            "fft:16",
            &[("w8^1", "w8^2"), ("w16^5", "w16^6")],
            "s3.add1 multiplies by w8^2, where it should multiply by w8^1",
        ),
        (
            "fft:16,dif,sign=-",
            &[("w8^-3", "w8^-2")],
            "s2.mul7 multiplies by w8^-2, where it should multiply by w8^-3",
        ),
        (
            "fft:8",
            &[("a0 a4", "a0 a1"), ("a1 a5", "a4 a5")],
            "s1.add1 combines a0 with a1, where it should combine a0 with a4",
        ),
        (
            "fft:8",
            &[("a0 a4", "a0 a0"), ("a1 a5", "a1 a1")],
            "s1.add0 combines a0 with a0, and so uses a0 twice",
        ),
        ("fft:8", &[("output s3.add2", "output s3.add1")], "y2 puts the value of y1 in y2"),
        (
            "fft:8",
            &[("output s3.add2", "output s2.add2"), ("output s3.add3", "output s2.add3")],
            "y2 leaves y2 unfinished: it lacks a1, a3, a5 and a7",
        ),
        (
            "fft:8",
            &[("w8^1", "0.707+0.707i"), ("w8^3", "-0.707+0.707i")],
            "s3.add1 multiplies by (0.707+0.707i), where it should multiply by w8^1",
        ),
    ];
    for (spec, edits, expected) in cases {
        let edit =
            |line: String| edits.iter().fold(line, |line, (old, new)| line.replace(old, new));
        let edited: Vec<String> = lines_of(spec).into_iter().map(edit).collect();
        let found = verify(&edited, spec, "f64").unwrap().expect(expected);
        assert_eq!(format!("{} {}", found.name, found.predicate), expected);
    }
}

#[test]
fn no_wire_is_blamed_for_rounding_or_for_another_algorithm() {
    assert_eq!(verify(&lines_of("fft:64,dif"), "fft:64", "q1.15,scale=half"), Some(None));
    // Every wire of Bluestein's algorithm is unsound, and here several nodes are wrong.
    let edited: Vec<String> =
        lines_of("fft:37").iter().map(|line| line.replace("w8^1", "w8^2")).collect();
    assert_eq!(verify(&edited, "dft:37", "f64"), Some(None));
}
