//! What cannot be folded, or broken, is refused by name.

use fft_circuit::fold::Folding;
use fft_circuit::sim::AnySimulator;
use fft_circuit::{Circuit, Complex64, Simulator, build, netlist};

use crate::common::signals::{in_f64, in_fixed};

fn refusal(circuit: &Circuit, arithmetic: &str, lanes: usize) -> String {
    let simulator = AnySimulator::new(circuit, arithmetic.parse().unwrap()).unwrap();
    simulator.fold(Folding::new(lanes)).unwrap_err().to_string()
}

pub fn refusal_of_fault(simulator: &Simulator<Complex64>, cause: &str) -> String {
    let faults = simulator.faults_of(&[cause.parse().unwrap()]);
    faults.and_then(|faults| simulator.inject(&faults).map(drop)).unwrap_err().to_string()
}

/// A family's netlist, with some text in it replaced.
pub fn edit(spec: &str, changes: &[(&str, &str)]) -> Circuit {
    let mut text = netlist::to_text(&build(spec).unwrap());
    for (old, new) in changes {
        assert!(text.contains(old), "{old} is not in\n{text}");
        text = text.replacen(old, new, 1);
    }
    netlist::parse(text).unwrap()
}

#[test]
fn a_circuit_of_another_shape_names_the_node_in_the_way() {
    for (spec, message) in [
        (
            "fft:12",
            "fft:12 cannot be folded: s3.b0 is a butterfly whose radix is not a power of two",
        ),
        ("cconv:4", "s3.mul0 multiplies two signals"),
        ("conv:2x2", "s0.r2 is a constant"),
        ("dft:4", "reads a0, which must go to just one multiplier or one butterfly"),
        ("dht:8", "s3.add0 has no butterfly in stage 4, as other rows do"),
    ] {
        let said = refusal(&build(spec).unwrap(), "f64", 1);
        assert!(said.contains(message), "{said}");
    }
}

#[test]
fn so_does_an_edit_that_breaks_the_shape() {
    for (changes, arithmetic, message) in [
        (
            &[("a0 a4", "a0 a6"), ("a2 a6", "a2 a4")][..],
            "f64",
            "s1.b0 pairs the rows that start at a0 and a6, whose numbers differ in more than one bit",
        ),
        (
            &[("output s3.add7", "output s3.add6")],
            "f64",
            "y7 reads s3.add6, which goes elsewhere too",
        ),
        (&[("w8^1", "3")], "q1.15,scale=half", "is not halved as often as"),
        (&[("w8^1", "1e-30")], "q1.15", "shares a multiplier whose constants would need words of"),
    ] {
        let said = refusal(&edit("fft:8", changes), arithmetic, 1);
        assert!(said.contains(message), "{said}");
    }
}

#[test]
fn the_lanes_must_suit_the_vector() {
    for lanes in [0, 3, 16] {
        let wanted = format!("the lanes must be a power of two from 1 to 8, not {lanes}");
        assert_eq!(refusal(&build("fft:8").unwrap(), "f64", lanes), wanted);
    }
    assert!(in_f64("fft:8").fold(Folding::new(2)).unwrap().fold(Folding::new(1)).is_err());
}

#[test]
fn a_fault_in_a_part_that_is_not_there_says_what_is() {
    let simulator = in_fixed("fft:16,r22", "q1.15").fold(Folding::new(1)).unwrap();
    for (cause, message) in [
        ("s2.sum1", "fft:16,r22 on 1 lane has no s2.sum1; did you mean 's2.sum0'?"),
        ("s1.delay0:re3=1", "name one word of s1.delay0, as in s1.delay0.word0"),
        ("s1.delay0.word8:re3=1", "s1.delay0 has words 0 to 7"),
        ("s1.delay0.word1", "a delay word can only have a wrong bit"),
        ("s1.rot0.word0:re3=1", "s1.rot0 has no memory"),
        ("s3.rot0.word1:re18=1", "has bits 0 to 17"),
        ("s1.sum0@2", "s1.sum0 is idle on tick 2; it next works on tick 11"),
        ("s1.add1@11", "it has its turn on tick 12, and then every 16 ticks"),
    ] {
        let said = refusal_of_fault(&simulator, cause);
        assert!(said.contains(message), "{said}");
    }
    let said = in_f64("fft:8").faults_of(&["s1.sum0".parse().unwrap()]).unwrap_err().to_string();
    assert!(said.contains("must be given lanes"), "{said}");
}
