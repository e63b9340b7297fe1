//! The usual and the thorough search for conventions, and the other structures of a transform.

use super::compare::Conventions;
use super::structures::{identity_convention, in_other_structures};
use crate::Complex64;
use crate::diagnose::score::{Convention, OrderName, Parts};
use crate::diagnose::solve::Solver;
use crate::diagnose::testing::Case;

fn fft16() -> Case<Complex64> {
    Case::new("fft:16 f64", 3)
}

fn usual<V: Solver>(case: &Case<V>) -> Conventions {
    case.search(|search| Conventions::usual(search.observation, search.scope.transform.as_ref()))
}

fn thorough<V: Solver>(case: &Case<V>) -> Conventions {
    case.search(|search| Conventions::thorough(search.observation, search.scope.transform.as_ref()))
}

/// Position k of each vector gets sample `order[k]`.
fn reorder(samples: &mut [Complex64], order: [usize; 16]) {
    for vector in samples.chunks_mut(16) {
        vector.copy_from_slice(&order.map(|k| vector[k]));
    }
}

#[test]
fn the_usual_search_finds_the_other_sign_and_bit_reversal() {
    for spec in ["fft:16,sign=-", "fft:16,out=bitrev", "fft:16,sign=-,in=bitrev"] {
        let found = usual(&fft16().built_as(&format!("{spec} f64"), ""));
        assert_eq!(found.matches[0].spec, Some(spec.parse().unwrap()));
        assert!(found.has_usual_match() && found.matches[0].is_a_circuit(), "{spec}");
    }
    assert_eq!(usual(&fft16().injecting("s2.add1")).matches, []);
}

#[test]
fn the_usual_search_finds_swapped_parts() {
    let swap = |y: &mut [Complex64]| y.iter_mut().for_each(|z| *z = Complex64::new(z.im, z.re));
    let found = &usual(&fft16().changing_outputs(swap)).matches[0];
    assert_eq!([found.input_parts, found.output_parts], [Parts::Plain, Parts::Swapped]);
}

#[test]
fn the_usual_search_finds_a_scale_of_any_size() {
    for (scale, formula) in
        [(8f64.sqrt().recip(), Some("1/sqrt(8)")), (1e160, None), (1e-160, None)]
    {
        let case = Case::<Complex64>::new("fft:8 f64", 3);
        let found = usual(&case.changing_outputs(|y| y.iter_mut().for_each(|z| *z *= scale)));
        let found = found.matches.first().unwrap_or_else(|| panic!("no match at {scale:e}"));
        assert!((found.scale.to_complex() / scale - 1.0).norm() < 1e-9, "{found:?}");
        assert!(formula.is_none() || found.scale_formula.as_deref() == formula, "{found:?}");
    }
}

#[test]
fn only_the_thorough_search_finds_other_orders() {
    let orders: [(_, [usize; 16]); 5] = [
        (OrderName::Shift, std::array::from_fn(|k| (k + 8) % 16)),
        (OrderName::Late(3), std::array::from_fn(|k| (k + 13) % 16)),
        (OrderName::Backwards, std::array::from_fn(|k| 15 - k)),
        (OrderName::DigitReversal(4), std::array::from_fn(|k| k % 4 * 4 + k / 4)),
        (OrderName::Unnamed, std::array::from_fn(|k| k ^ (k >> 1))),
    ];
    for (name, order) in orders {
        let case = fft16().changing_outputs(|y| reorder(y, order));
        assert_eq!(usual(&case).matches, [], "{name:?}");
        let found = thorough(&case);
        assert_eq!(found.matches[0].order_names, [None, Some(name)]);
        assert_eq!(found.matches[0].output_order, Some(order.to_vec()));
        assert_eq!(found.has_usual_match(), name != OrderName::Unnamed, "{name:?}");
    }
    let gray_code = orders[4].1;
    let found = thorough(&fft16().changing_inputs(|x| reorder(x, gray_code)));
    assert_eq!(found.matches[0].input_order, Some(gray_code.to_vec()));
}

#[test]
fn only_the_thorough_search_finds_another_root() {
    // Both 8 and 27 = 8³ mod 97 have order 16.
    let case = Case::<u64>::new("fft:16 mod:97,root=8", 3).built_as("fft:16 mod:97,root=27", "");
    assert_eq!(usual(&case).matches, []);
    let found = &thorough(&case).matches[0];
    assert!(found.has_other_root && found.is_a_circuit(), "{found:?}");
    assert_eq!(found.arithmetic, "mod:97,root=27");
}

#[test]
fn a_convention_with_a_fault_is_near_and_does_not_match() {
    let found = thorough(&fft16().built_as("fft:16,sign=- f64", "s3.add1"));
    assert_eq!(found.matches, []);
    let (nearest, is_far_closer) = &found.near[0];
    assert_eq!(nearest.spec, Some("fft:16,sign=-".parse().unwrap()));
    assert!(*is_far_closer && nearest.is_a_circuit(), "{nearest:?}");

    let without_convention = thorough(&fft16().injecting("s3.add1"));
    assert!(without_convention.near.iter().all(|(near, is_far)| near.spec.is_none() && !is_far));
}

#[test]
fn other_structures_keep_the_transform_and_omit_the_given_structure() {
    let cases: [(_, &[_]); 4] = [
        ("fft:16", &["fft:16,dif", "fft:16,radix=4", "fft:16,radix=4,dif"]),
        ("fft:16,r22", &["fft:16", "fft:16,dif", "fft:16,radix=4", "fft:16,radix=4,dif"]),
        ("ifft:16,radix=4", &["ifft:16", "ifft:16,dif", "ifft:16,radix=4,dif"]),
        ("wht:16", &[]),
    ];
    for (spec, others) in cases {
        Case::<Complex64>::new(&format!("{spec} f64"), 1).search(|search| {
            let (observation, transform) = (search.observation, search.scope.transform.as_ref());
            let given =
                Convention { output_parts: Parts::Swapped, ..identity_convention(observation) };
            let found = in_other_structures(observation, transform, &given);
            let found: Vec<_> = found.into_iter().map(|c| (c.spec, c.output_parts)).collect();
            let expected =
                others.iter().map(|other| (Some(other.parse().unwrap()), Parts::Swapped));
            assert_eq!(found, expected.collect::<Vec<_>>(), "{spec}");
        });
    }
}
