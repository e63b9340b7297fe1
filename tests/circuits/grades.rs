//! What a grade says of a wrong circuit: its mistake, its convention, or that it is nearly right.

use fft_circuit::analysis::Stats;
use fft_circuit::number::Number;
use fft_circuit::sim::AnySimulator;
use fft_circuit::verify::Grade;
use fft_circuit::{build, netlist};

const SPLIT_RADIX: &str = include_str!("../../examples/split_radix.net");

fn grade_in(arithmetic: &str, answer: &str, against: &str, tolerance: Option<f64>) -> Grade {
    let circuit = build(answer).ok().unwrap_or_else(|| netlist::parse(answer).unwrap());
    let [ours, right] = [&circuit, &build(against).unwrap()]
        .map(|it| AnySimulator::new(it, arithmetic.parse().unwrap()).unwrap());
    Grade::new(&ours, Stats::of(&circuit), &right, 0, tolerance).unwrap()
}

fn grade(answer: &str, tolerance: Option<f64>) -> Grade {
    grade_in("f64", answer, "fft:8", tolerance)
}

fn convention(grade: &Grade) -> String {
    grade.convention.as_ref().map_or(String::new(), ToString::to_string)
}

/// The model answer, with this in place of 1/√2.
fn typed(part: &str) -> String {
    SPLIT_RADIX
        .replace("w8^1", &format!("{part}+{part}i"))
        .replace("w8^3", &format!("-{part}+{part}i"))
}

/// A netlist whose output k is `by` times its earlier output `source(k)`.
fn with_outputs(text: &str, by: &str, source: impl Fn(usize) -> usize) -> String {
    let (outputs, others): (Vec<&str>, Vec<&str>) =
        text.lines().partition(|it| it.contains("= output"));
    let lines = (0..outputs.len()).map(|k| {
        let wire = outputs[source(k)].rsplit(' ').next().unwrap();
        format!("\nscaled{k} = multiply {wire} by={by}\ny{k} = output scaled{k}")
    });
    others.join("\n") + &String::from_iter(lines)
}

fn text_of(spec: &str) -> String {
    netlist::to_text(&build(spec).unwrap())
}

#[test]
fn typed_twiddles_hide_no_larger_mistake_without_a_tolerance() {
    let also = "its rounded constants also need a larger tolerance";
    let opposite = typed("0.7071").replace("+0.7071i", "-0.7071i").replace("=i", "=-i");
    assert_eq!(grade(&opposite, None).note(), format!("right but for the opposite sign; {also}"));
    assert_eq!(grade(&opposite, Some(1e-3)).note(), "right but for the opposite sign");
    let in_full = opposite.replace("0.7071", &0.5f64.sqrt().to_string());
    assert_eq!(grade(&in_full, None).note(), "right but for the opposite sign");
}

#[test]
fn a_wrong_operand_is_named_on_its_own_line() {
    for (old, new, note) in [
        (
            "p0 p1 twiddle",
            "p1 p1 twiddle",
            "reads p1 as its first operand, where it should read p0",
        ),
        (
            "d1 d3 twiddle",
            "d1 u3 twiddle",
            "reads u3 as its second operand, where it should read d3",
        ),
        (
            "butterfly u0 u2",
            "butterfly u0 u0",
            "reads u0 as its second operand, where it should read u2",
        ),
        ("butterfly a0 a4", "butterfly a4 a0", "has its operands in the wrong order"),
        ("q0 q1 twiddle", "a0 a1 twiddle", ""),
        (
            "d0 d2 twiddle",
            "d0 a2 twiddle",
            "reads a2 as its second operand, where it should read d2",
        ),
    ] {
        let line = SPLIT_RADIX.lines().position(|line| line.contains(old)).map(|index| index + 1);
        for (arithmetic, root) in [("f64", "i"), ("mod:17", "w4^1")] {
            let answer = SPLIT_RADIX.replace(old, new).replace("=i", &format!("={root}"));
            let wrong = grade_in(arithmetic, &answer, "fft:8", None).first_wrong.unwrap();
            match note {
                "" => assert!(!wrong.predicate.contains("should read"), "two edits are needed"),
                _ => assert_eq!((wrong.line, &*wrong.predicate), (line, note), "{arithmetic}"),
            }
        }
    }
}

#[test]
fn a_twiddle_that_exchanges_two_outputs_is_noted_as_a_twiddle() {
    let grade = grade(&SPLIT_RADIX.replace("f1 twiddle=i", "f1 twiddle=-i"), None);
    assert!(grade.convention.is_some() && grade.note().starts_with("multiplies by w4^-1"));
}

#[test]
fn a_check_on_real_inputs_only_is_reported_in_every_form() {
    let real = grade(&SPLIT_RADIX.replace("= input", "= input kind=real-part"), None);
    assert_eq!(real.note(), "checked only on real inputs");
    assert!(real.to_text("a", "b").ends_with("\nchecked only on real inputs\n"));
    assert_eq!(real.to_json()["real_inputs_only"], true);
    assert_eq!(grade_in("f64", "rfft:8", "rfft:8,dif", None).to_json()["real_inputs_only"], false);
}

#[test]
fn typed_twiddles_pass_under_the_tolerance_that_is_suggested() {
    for (part, sufficient) in [("0.7071", 1e-4), ("0.707", 1e-3), ("0.71", 1e-2), ("0.7", 0.1)] {
        let strict = grade(&typed(part), None);
        assert_eq!((strict.is_equal, strict.sufficient_tolerance), (false, Some(sufficient)));
        // A twiddle is off by √2 times the error of a part, and multiplies a sum of four inputs.
        let of_twiddle = 2f64.sqrt() * (part.parse::<f64>().unwrap() - 0.5f64.sqrt()).abs();
        assert!((of_twiddle..4.0 * of_twiddle).contains(&strict.largest_error.unwrap()));
        assert!(strict.note().contains(&format!("a tolerance of {sufficient:e} would accept")));
        assert_eq!(convention(&strict), "");
        assert!(grade(&typed(part), Some(sufficient)).is_equal);
        assert!(!grade(&typed(part), Some(sufficient / 10.0)).is_equal);
    }
    assert_eq!(grade(&SPLIT_RADIX.replace("w8^3", "w8^2"), None).sufficient_tolerance, None);
}

#[test]
fn only_a_constant_that_is_exactly_a_quarter_turn_is_trivial() {
    for (twiddle, nontrivial) in
        [("i", 2), ("0.0+1.0i", 2), ("-1.000", 2), ("w8^2", 2), ("0.9999i", 5)]
    {
        let answer = typed("0.7071").replace("twiddle=i", &format!("twiddle={twiddle}"));
        let Stats { multipliers, nontrivial_multipliers, .. } = grade(&answer, None).stats;
        assert_eq!((multipliers, nontrivial_multipliers), (5, nontrivial), "{twiddle}");
    }
}

#[test]
fn under_a_tolerance_the_first_wrong_wire_is_the_real_mistake() {
    // The typed twiddles are in the first stage here, and the mistake is in the second.
    for (part, tolerance) in [("0.7071", 1e-3), ("0.707", 1e-2), ("0.71", 0.05), ("0.7", 0.1)] {
        let answer = text_of("fft:8,dif")
            .replace("w8^1", &format!("{part}+{part}i"))
            .replace("w8^3", &format!("-{part}+{part}i"))
            .replace("s1.mul7 twiddle=w4^1", "s1.mul7 twiddle=w4^3")
            .replace("s2.add5", "odd")
            .replace("s2.mul7", "y_odd");
        let wrong = grade(&answer, Some(tolerance)).first_wrong.unwrap();
        let expected = "y_odd; its node multiplies by w4^-1, where it should multiply by w4^1";
        assert_eq!(wrong.to_string(), expected, "{part}");
        assert!(answer.lines().nth(wrong.line.unwrap() - 1).unwrap().starts_with("odd y_odd ="));
    }
    // A digit that is mistyped is a mistake, though the other twiddle is inexact too.
    let answer = typed("0.7071").replace("-0.7071+", "-0.7171+");
    let wrong = grade(&answer, Some(1e-3)).first_wrong.unwrap();
    assert_eq!((&*wrong.name, wrong.line), ("X3", Some(30)));
}

#[test]
fn a_real_factor_may_be_typed_too() {
    // Winograd's form of the odd outputs, which has one multiplier fewer than split radix.
    let odd = "plus minus = butterfly d1 d3\nre0 re1 = butterfly d0 minus twiddle=0.7071\n\
               turned = multiply d2 by=i\nim0 im1 = butterfly turned plus twiddle=0.7071i\n\
               X1 X7 = butterfly re0 im0\nX5 X3 = butterfly re1 im1\n";
    let (start, end) = (SPLIT_RADIX.find("p0 q0").unwrap(), SPLIT_RADIX.find("y0 =").unwrap());
    let answer = [&SPLIT_RADIX[..start], odd, &SPLIT_RADIX[end..]].concat();
    let right = grade(&answer, Some(1e-3));
    assert_eq!((right.is_equal, right.stats.multipliers), (true, 4));
    let wrong = grade(&answer.replace("f1 twiddle=i", "f1"), Some(1e-3)).first_wrong.unwrap();
    assert!(["X2", "X6"].contains(&&*wrong.name), "{wrong}");
}

#[test]
fn a_difference_of_sign_order_or_scale_is_named() {
    const SIGN: &str = "the opposite sign";
    const OUTPUTS: &str = "the outputs in bit-reversed order";
    for (arithmetic, answer, against, expected) in [
        ("f64", "fft:8,sign=-", "dft:8", SIGN),
        ("f32", "ifft:12", "fft:12", "the opposite sign and a scale of 1/12"),
        ("f64", "fft:8", "ifft:8", "the opposite sign and a scale of 8"),
        ("f64", "fft:16,out=bitrev", "fft:16", OUTPUTS),
        ("f64", "fft:16,in=bitrev", "horner:16", "the inputs in bit-reversed order"),
        ("f64", "fft:4x8,out=bitrev", "fft:4x8", OUTPUTS),
        ("f64", "rfft:16,sign=-", "rfft:16", SIGN),
        ("q1.15", "fft:8,sign=-", "fft:8", SIGN),
        ("mod:17", "ifft:8", "fft:8", "the opposite sign and a scale of 1/8"),
        ("mod:998244353", "fft:16,out=bitrev", "dft:16", OUTPUTS),
        (
            "f64",
            "ifft:8,in=bitrev,out=bitrev",
            "fft:8",
            "the opposite sign, the inputs in bit-reversed order, the outputs in bit-reversed order and a scale of 1/8",
        ),
        (
            "f64",
            &with_outputs(SPLIT_RADIX, "0.35355339059327", |k| k),
            "fft:8",
            "a scale of 1/sqrt(8)",
        ),
        ("f64", &with_outputs(SPLIT_RADIX, "0.3536", |k| k), "fft:8", "a scale of 0.3536"),
        ("f64", &with_outputs(SPLIT_RADIX, "2-3i", |k| k), "fft:8", "a scale of 2-3i"),
        (
            "f64",
            &with_outputs(SPLIT_RADIX, "1", |k| k ^ 4),
            "fft:8",
            "the outputs rotated by half, as by fftshift",
        ),
        (
            "mod:17",
            &with_outputs(&text_of("conv:3x3"), "5", |k| [0, 3, 2, 1, 4][k]),
            "conv:3x3",
            "the outputs out of order in 2 places (1 holds 3, 3 holds 1) and a scale of 5",
        ),
    ] {
        let grade = grade_in(arithmetic, answer, against, None);
        assert_eq!((grade.is_equal, &*convention(&grade)), (false, expected), "{answer}");
    }
}

#[test]
fn a_convention_gives_its_permutation_and_its_factor() {
    let order = [3, 0, 7, 1, 2, 6, 5, 4];
    let found = grade(&with_outputs(SPLIT_RADIX, "-3", |k| order[k]), None).convention.unwrap();
    assert_eq!((found.has_opposite_sign, found.input_order), (false, None));
    assert_eq!((found.scale, found.output_order), (Number::Integer(-3), Some(order.into())));
}

#[test]
fn a_convention_that_holds_only_beyond_the_tolerance_says_so() {
    let answer = with_outputs(&typed("0.7071"), "0.3536", |k| (8 - k) % 8);
    assert_eq!(
        convention(&grade(&answer, Some(1e-3))),
        "the opposite sign and a scale of 1/sqrt(8)"
    );
    for (tolerance, is_too_small) in [(Some(1e-3), false), (Some(1e-6), true), (None, true)] {
        let grade = grade(&answer, tolerance);
        assert_eq!(grade.to_json()["has_rounded_constants"], is_too_small);
        assert_eq!(grade.note().ends_with("need a larger tolerance"), is_too_small);
    }
}

#[test]
fn no_convention_is_claimed_for_a_mistake() {
    let mistakes =
        [("w8^3", "w8^2"), ("a1 a5", "a1 a1"), ("output X3", "output X2"), ("e0 e1", "e1 e0")];
    for (old, new) in mistakes {
        // Outputs that are all near 0 are within any tolerance of a small multiple of the right ones.
        for (by, tolerance) in [("1", None), ("1/8", Some(1e-3)), ("1e-9", Some(1e-3))] {
            let grade = grade(&with_outputs(&SPLIT_RADIX.replace(old, new), by, |k| k), tolerance);
            assert_eq!((grade.is_equal, &*convention(&grade)), (false, ""), "{new} {by}");
        }
    }
    let zero = with_outputs(SPLIT_RADIX, "0", |k| k);
    let overflowing = with_outputs(&SPLIT_RADIX.replace("=i", "=1e308"), "1e308", |k| k);
    for (arithmetic, answer, against) in [
        ("f64", &*zero, "fft:8"),
        ("f64", &overflowing, "fft:8"),
        ("f64", "wht:8", "fft:8"),
        ("mod:17", "wht:8", "fft:8"),
        ("mod:3", &text_of("wht:4").replace("a0 a1", "a0 a0"), "wht:4"),
        ("q1.15", "fft:16,dif", "fft:16"),
    ] {
        let grade = grade_in(arithmetic, answer, against, None);
        assert_eq!((grade.is_equal, &*convention(&grade)), (false, ""), "{answer}");
    }
}
