//! Which hypotheses must be cheaper than which, and a few prices computed independently.

use super::convention::{Convention, OrderName};
use super::hypothesis::{Hypothesis, SharedCause};
use super::impairment::{Impairment, PortLoss};
use super::prices::{
    MARGIN_BITS, NEGLIGIBLE_BITS, convention_bits, hypothesis_bits, model_bits, number_bits,
    precision_bits,
};
use super::unit_fault::UnitFault;
use crate::Complex64;
use crate::diagnose::propose::{Search, identity_convention};
use crate::diagnose::testing::{Case, hypothesis};
use crate::number::Number;

const FFT: &str = "fft:64 f64";

/// The price of some faults, or of causes that have `parameters` fitted numbers each.
fn price(circuit: &str, text: &str, parameters: usize) -> f64 {
    Case::<Complex64>::new(circuit, 1).search(|search| {
        hypothesis_bits(search.observation, &hypothesis(search.observation, text, parameters))
    })
}

#[track_caller]
fn assert_rising(circuit: &str, parameters: usize, texts: &[&str]) {
    let prices: Vec<f64> = texts.iter().map(|text| price(circuit, text, parameters)).collect();
    assert!(prices.is_sorted_by(|a, b| a < b), "{texts:?} cost {prices:?}");
}

#[track_caller]
fn assert_bits(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} bits, not {expected}");
}

#[test]
fn a_choice_among_n_costs_log_n() {
    assert_bits(price(FFT, "", 0), 0.0);
    // Three stages of 8 adders and 4 multipliers.
    assert_bits(price("fft:8 f64", "s2.add1", 0), 36f64.log2());
    // One bit says that the unit is not dead. The rest choose a power of an 8th root, or one of
    // three faults in one of 2 × 16 bits.
    let over_dead = |circuit, unit, model| {
        price(circuit, &format!("{unit}:{model}"), 0) - price(circuit, unit, 0)
    };
    assert_bits(over_dead("fft:8 f64", "s3.mul5", "twiddle=3"), 1.0 + 3.0);
    assert_bits(over_dead("fft:8 q1.15,scale=half", "s2.add1", "re3=1"), 1.0 + 96f64.log2());
    // Four times the lanes, and a table of 64 entries.
    assert_bits(price("fft:64 f64 8", "s2.sum0", 0) - price("fft:64 f64 2", "s2.sum0", 0), 2.0);
    assert_bits(price(FFT, "rom4:conj", 0) - price(FFT, "mul:conj", 0), 6.0);
    assert_bits(price(FFT, "rom4:twiddle=3", 0) - price(FFT, "rom4:conj", 0), 6.0);
    // Seven stages with the inputs, and 64 rows, against 3 and 4.
    assert_bits(price(FFT, "s2.sum", 0) - price("fft:4 f64", "s2.sum", 0), (7.0f64 / 3.0).log2());
    let swap_over_dead = |circuit| price(circuit, "a1:swap=2", 0) - price(circuit, "a1", 0);
    assert_bits(swap_over_dead(FFT) - swap_over_dead("fft:4 f64"), 4.0);
}

#[test]
fn the_smaller_set_wins_by_more_than_the_margin() {
    for (a, b) in [("s1.add0", "s2.add1"), ("s1.sum", "s2.mul:conj")] {
        let apart = price("fft:4 f64", a, 0) + price("fft:4 f64", b, 0);
        assert!(price("fft:4 f64", &format!("{a} {b}"), 0) - apart > MARGIN_BITS, "{a} {b}");
    }
    // A thousand negligible rivals together stay within the odds that the margin allows.
    assert!(1000.0 * (-NEGLIGIBLE_BITS).exp2() < (-MARGIN_BITS).exp2());
}

#[test]
fn dead_is_the_cheapest_model_and_a_round_number_is_cheaper() {
    for group in ["s2.add1", "s2.sum"] {
        for model in ["gain", "offset", "stuck"] {
            let [a, b, c] = ["0.5", "0.125", "0.1234567"].map(|x| format!("{group}:{model}={x}"));
            assert_rising(FFT, 1, &[group, &a, &b, &c]);
        }
    }
    assert_rising(FFT, 1, &["mul:stride=3", "mul:stride=1.01", "mul:stride=1.0123456"]);
    assert_rising(FFT, 2, &["s2.sum:linear=2/0", "s2.sum:linear=2/3", "s2.sum:linear=2/3.14159"]);
    assert_rising(FFT, 0, &["s2.add1", "s2.add1:re=0"]);
}

#[test]
fn a_residue_near_zero_is_cheaper_and_none_costs_more_than_its_bits() {
    Case::<u64>::new("fft:16 mod:3329", 1).search(|search| {
        let bits =
            [0, 2, 9, 1500, 3327].map(|r| number_bits(search.observation, Number::Integer(r)));
        assert!(bits[..4].is_sorted_by(|a, b| a < b), "{bits:?}");
        assert_bits(bits[3], 3329f64.log2());
        assert_bits(bits[4], bits[1]);
        assert_bits(precision_bits(search.observation, 5.0, 0.0), 3329f64.log2());
    });
}

#[test]
fn a_number_costs_only_the_precision_that_the_outputs_determine() {
    Case::<Complex64>::new(FFT, 1).search(|Search { observation, .. }| {
        let bits = |energy| precision_bits(observation, energy, 0.5);
        // 1 + energy / variance is 1024 and 1.
        assert_bits(bits(511.5) - bits(0.0), 10.0);
        assert_bits(bits(0.0), std::f64::consts::LOG2_E);
        let fault = &hypothesis(observation, "s2.add1:gain=0.1234567", 0).units()[0].clone();
        assert_bits(
            model_bits(observation, fault, 30.0) - model_bits(observation, fault, 12.0),
            18.0,
        );
    });
}

#[test]
fn a_transient_costs_more_than_the_choice_of_its_probe() {
    let extra = |probes| {
        Case::<Complex64>::new(FFT, probes).search(|Search { observation, .. }| {
            let fault = hypothesis(observation, "s2.add1:gain=2", 0).units()[0].clone();
            let transient = UnitFault { probe: Some(0), ..fault.clone() };
            model_bits(observation, &transient, 30.0) - model_bits(observation, &fault, 30.0)
        })
    };
    assert!(extra(1) > 0.0);
    assert_bits(extra(8) - extra(1), 3.0);
}

#[test]
fn a_cause_is_cheaper_than_its_faults() {
    for (cause, parameters, faults) in [
        ("s3.mul:conj", 0, "s3.mul5:twiddle=7 s3.mul6:twiddle=6 s3.mul7:twiddle=5"),
        ("s2.sum", 0, "s2.add0 s2.add1 s2.add4 s2.add5"),
        ("a0:offset=2", 1, "s1.add0:offset=2 s1.add1:offset=2"),
    ] {
        let lead = price("fft:8 f64", faults, 0) - price("fft:8 f64", cause, parameters);
        assert!(lead > MARGIN_BITS, "{cause} leads by {lead} bits");
    }
}

#[test]
fn the_usual_mistakes_are_cheapest_and_one_with_no_model_is_dearest() {
    let mistakes = "conj zero stride=2 unstrided unreset late product=ac+bd arbitrary";
    let causes: Vec<String> =
        mistakes.split(' ').map(|mistake| format!("s4.mul:{mistake}")).collect();
    assert_rising(FFT, 0, &causes.iter().map(String::as_str).collect::<Vec<_>>());
    assert_rising(FFT, 1, &["s4.mul:gain=2", "s4.sum:gain=2", "s4.sum:offset=2"]);
    assert_rising(FFT, 1, &["s4.mul:conj", "s4.rom:conj", "s4.rom4:conj"]);
    assert_rising(FFT, 0, &["s4.sum", "s4.sum:re=0", "s4:skipped", "s4:arbitrary"]);
    // Each fitted number of an unmodelled cause costs more than the value that it reproduces.
    let value_bits =
        Case::<Complex64>::new(FFT, 1).search(|s| s.observation.error_model.value_bits);
    assert!(price(FFT, "s4.mul:arbitrary", 3) - price(FFT, "s4.mul:arbitrary", 2) > value_bits);
}

#[test]
fn in_a_folded_core_an_adder_leads_its_rotator_and_a_bit_is_likelier_in_a_part() {
    let folded = "fft:64 q1.15,scale=half 2";
    assert_rising(folded, 0, &["s3.diff0", "s3.rot0"]);
    assert_rising(folded, 0, &["s3.sum0:re3=1", "s3.sum:re3=1"]);
}

#[test]
fn one_dead_unit_as_a_cause_ranks_after_a_dead_part_and_a_dead_port() {
    let folded = "fft:4 f64 2";
    let of_unit = Case::<Complex64>::new(folded, 1).search(|Search { observation, .. }| {
        let shared =
            SharedCause { cause: "s2.add0".parse().unwrap(), parameters: 0, faults: vec![] };
        hypothesis_bits(observation, &Hypothesis::of_causes(vec![shared]))
    });
    assert!(of_unit > price(folded, "s2.sum0", 0).max(price(folded, "a1", 0)));
}

#[test]
fn only_an_order_that_may_be_a_bug_costs_more_with_size() {
    let plain =
        Case::<Complex64>::new(FFT, 1).search(|search| identity_convention(search.observation));
    let bits = |order_names, n| convention_bits(&Convention { order_names, ..plain.clone() }, n);
    let (usual, shift) = (bits([None, None], 16), Some(OrderName::Shift));
    assert!(usual > MARGIN_BITS);
    assert_bits(bits([None, shift], 1024), usual);
    for names in [[None, Some(OrderName::Unnamed)], [shift, None]] {
        assert!(usual + MARGIN_BITS < bits(names, 16) && bits(names, 16) < bits(names, 32));
    }
}

#[test]
fn impairments_that_fit_only_roughly_rank_last() {
    Case::<Complex64>::new(FFT, 1).search(|Search { observation, .. }| {
        let bits =
            |found| hypothesis_bits(observation, &Hypothesis::of_impairment(found, Vec::new()));
        let overflow =
            Impairment::Overflow { limit: 1.0, saturates: true, is_in_every_adder: true };
        for rough in [Impairment::Silence, overflow, Impairment::Noise { rms: 0.1, snr: 20.0 }] {
            assert!(bits(rough) > price(FFT, "s4.mul:arbitrary", 1000));
        }
        let convention = Box::new(identity_convention(observation));
        let of_convention = convention_bits(&convention, 64);
        assert_bits(
            bits(Impairment::PortLoss { convention, loss: PortLoss::OnlyRealParts }),
            of_convention,
        );
        let short = bits(Impairment::ShortTwiddles { bits: 8 });
        assert!(
            price(FFT, "rom5:gain=0.99", 1) < short && short < price(FFT, "s4.mul:arbitrary", 2)
        );
    });
}
