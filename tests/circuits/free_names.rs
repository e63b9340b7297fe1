//! Netlists whose wires have names that their authors chose.

use std::f64::consts::TAU;

use fft_circuit::analysis::Stats;
use fft_circuit::arith::F64;
use fft_circuit::fault::Cause;
use fft_circuit::{Circuit, Complex64, Simulator, build, netlist};
use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::{noise, reals, relative_error};

const SPLIT_RADIX: &str = include_str!("../../examples/split_radix.net");

/// Two inputs on lines 2 and 3, and then these lines, with `;` between them.
fn with_two_inputs(lines: &str) -> String {
    format!("fft-circuit netlist 1\na0 = input\na1 = input\n{}\n", lines.replace("; ", "\n"))
}

fn outputs(circuit: &Circuit, input: &[Complex64]) -> Vec<Complex64> {
    Simulator::new(circuit, &F64).unwrap().run(input).unwrap().outputs
}

#[test]
fn the_model_answer_is_the_transform_with_five_multipliers() {
    let (circuit, a) = (netlist::parse(SPLIT_RADIX).unwrap(), noise(8, 0));
    let term = |j: usize, k: usize| a[j] * Complex64::cis(TAU * (j * k) as f64 / 8.0);
    let definition: Vec<Complex64> = (0..8).map(|k| (0..8).map(|j| term(j, k)).sum()).collect();
    assert!(relative_error(&outputs(&circuit, &a), &definition) < 1e-14);
    for circuit in [circuit, build("fft:8,split").unwrap()] {
        let stats = Stats::of(&circuit);
        assert_eq!((stats.adders, stats.multipliers, stats.nontrivial_multipliers), (24, 5, 2));
    }
}

#[test]
fn free_and_positional_names_mix_in_any_order() {
    let source = with_two_inputs(
        "y0 = output u'; u' = product s3.add0 E_1; s3.add0 = add T x[0]; t = multiply e_1 by=3; \
         E_1 = subtract a0 a1; x[0] = constant value=10; y1 = output t; y2 = output ü; ü = conjugate a1",
    );
    let circuit = netlist::parse(source).unwrap();
    assert_eq!(outputs(&circuit, &reals(&[7.0, 2.0])), reals(&[125.0, 15.0, 2.0]));
    assert_eq!(circuit.stages(), 4);
}

#[test]
fn a_program_that_works_in_place_keeps_its_rows_and_its_names() {
    let text = netlist::to_text(&netlist::parse(SPLIT_RADIX).unwrap());
    for line in [
        "fft-circuit netlist 2\n",
        "u1 d1 = butterfly a1 a5  # s1.add1 s1.add5\n",
        "X3 X7 = butterfly q0 q1 twiddle=w8^3  # s3.add6 s3.add7\n",
        "y7 = output X7\n",
    ] {
        assert!(text.contains(line), "{line}{text}");
    }
    let source = with_two_inputs("d = subtract a0 a1; s = add a0 a1; y0 = output s; y1 = output d");
    let text = netlist::to_text(&netlist::parse(source).unwrap());
    assert!(text.contains("s = add a0 a1  # s1.add0\nd = subtract a0 a1  # s1.add1\n"), "{text}");
}

#[test]
fn a_fault_may_be_put_on_a_free_name() {
    let circuit = netlist::parse(SPLIT_RADIX).unwrap();
    for (text, cause) in [("d1", "s1.add5"), ("x7:gain=2@3", "s3.add7:gain=2@3"), ("a1", "a1")] {
        assert_eq!(Cause::parse_in(text, &circuit).unwrap(), cause.parse().unwrap());
    }
    assert!(Cause::parse_in("d9", &circuit).is_err());
}

#[test]
fn a_root_may_be_negated() {
    for (negated, root) in
        [("-w8^7", "w8^3"), ("−ω4", "w4^3"), ("-w3^1", "w6^5"), ("-w1^0", "w2^1")]
    {
        let [negated, root] =
            [negated, root].map(|it| it.parse::<fft_circuit::circuit::Constant>());
        assert_eq!(negated.unwrap(), root.unwrap());
    }
    assert!(
        ["-w0", "-w2147483647", "--w8"]
            .iter()
            .all(|it| it.parse::<fft_circuit::circuit::Constant>().is_err())
    );
}

#[test]
fn an_operator_is_answered_with_the_right_syntax() {
    for line in ["t = a0 + a1", "t = multiply a0 by=0.7 + 0.7i"] {
        let error = netlist::parse(with_two_inputs(&format!("{line}; y0 = output t"))).unwrap_err();
        assert!(error.to_string().contains("a line has no operators"), "{error}");
    }
}

#[test]
fn a_misspelt_free_name_of_a_fault_gets_a_suggestion() {
    let circuit = netlist::parse(with_two_inputs("even = add a0 a1; y0 = output even")).unwrap();
    let message = Cause::parse_in("evem:gain=2", &circuit).unwrap_err().to_string();
    assert_eq!(message, "the netlist has no wire 'evem'; did you mean 'even'?");
}

#[test]
fn a_mistake_is_shown_at_its_word() {
    for (lines, line, word, message) in [
        ("t = add a0 a1; t = add t a1", 5, "t", "line 4 drives it too; a wire has one value"),
        ("e = add a0 a1; E = add a0 a0", 5, "E", "as e, and letter case is ignored"),
        ("t t = butterfly a0 a1", 4, "t", "driven twice"),
        ("Even0 = add a0 a1; u = add evn0 a1", 5, "evn0", "did you mean 'Even0'?"),
        ("t = add u a0; u = add t a1", 5, "t", "closes a cycle"),
        ("t = add t a0", 4, "t", "closes a cycle"),
        ("t = add s1.add0 a0; s1.add0 = add t a1", 5, "t", "closes a cycle"),
        ("t = add a0 a1; s1.add0 = add t a1", 5, "t", "t is computed in stage 1"),
        ("t = add s1.add7 a0", 4, "s1.add7", "nothing drives"),
        ("t = add y0 a0", 4, "y0", "an output cannot be read"),
        ("s2.ad5 = add a0 a1", 4, "s2.ad5", "did you mean 's2.add5'?"),
        ("s2_ad5 = add a0 a1", 4, "s2_ad5", "did you mean 's2.add5'?"),
        ("s2add5 = add a0 a1", 4, "s2add5", "did you mean 's2.add5'?"),
        ("s1.sub0 = subtract a0 a1", 4, "s1.sub0", "did you mean 's1.add0'?"),
        ("a99999999999 = add a0 a1", 4, "a99999999999", "not the name of a wire"),
        ("Product = add a0 a1", 4, "Product", "keyword"),
        ("name = add a0 a1; t = add name a0", 5, "name", "keyword"),
        ("t = product a0 0.5", 4, "0.5", "'multiply U by=0.5'"),
        ("t = add a0 -a1", 4, "-a1", "starts with a letter"),
        ("y1 = add a0 a1", 4, "y1", "add 'y1 = output t'"),
        ("A2 = add a0 a1", 4, "A2", "the name of an input"),
        ("t s1.add1 = butterfly a0 a1", 4, "s1.add1", "all wires of one node"),
        ("t u = add a0 a1", 4, "add", "drives 1 wires, not 2"),
    ] {
        let error =
            netlist::parse(with_two_inputs(&format!("{lines}; y0 = output a0"))).unwrap_err();
        let (text, span) = error.excerpt();
        assert_eq!((error.line(), &text[span]), (line, word), "{lines}: {error}");
        assert!(error.message().contains(message), "{lines}: {error}");
    }
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let links = (1..=20_000).rev().map(|k| format!("t{k} = add t{} a1\n", k - 1));
    let chain = String::from_iter(links);
    let source = with_two_inputs(&format!("y0 = output t20000; {chain}t0 = add a0 a1"));
    let circuit = netlist::parse(&source).unwrap();
    assert_eq!(outputs(&circuit, &reals(&[5.0, 1.0])), reals(&[20_006.0]));
    let error = netlist::parse(source.replace("add a0 a1", "add a0 t20000")).unwrap_err();
    assert!(error.message().contains("cycle"), "{error}");
}

proptest! {
    #![proptest_config(seeded(48))]

    /// The wires of some stages get free names, and the lines are put in another order.
    #[test]
    fn renaming_changes_no_output(
        spec in prop::sample::select(vec!["fft:16", "fft:30,radix=6", "fft:27,dif", "fft:16,radix=4", "fft:16,split", "conv:3x2", "rfft:8", "horner:4"]),
        stages: u32,
        order: u64,
    ) {
        let original = build(spec).unwrap();
        let mut text = netlist::to_text(&original);
        for stage in (0..32).filter(|stage| stages >> stage & 1 == 1) {
            text = text.replace(&format!("s{stage}."), &format!("w{stage}_"));
        }
        let mut lines: Vec<(u64, &str)> = (0..).zip(text.lines()).collect();
        lines[1..].sort_by_key(|(k, _)| k.wrapping_mul(order));
        let shuffled = Vec::from_iter(lines.iter().map(|(_, line)| *line)).join("\n");
        let circuit = netlist::parse(shuffled).unwrap();
        let input = reals(&Vec::from_iter(noise(original.inputs(), 1).iter().map(|z| z.re)));
        prop_assert_eq!(outputs(&circuit, &input), outputs(&original, &input));

        let written = netlist::to_text(&circuit);
        for same in [&text, &written, &netlist::to_json(&circuit)] {
            prop_assert_eq!(&netlist::to_text(&netlist::parse(same).unwrap()), &written);
        }
    }
}
