//! Products of polynomials are exact, or refused.

use fft_circuit::Complex64;
use fft_circuit::arith::{F32, F64, Fixed};
use fft_circuit::convolve::{self, ConvolveError, Wrap};
use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::reals;

fn schoolbook(a: &[i128], b: &[i128]) -> Vec<i128> {
    (0..a.len() + b.len() - 1)
        .map(|k| (0..=k).filter_map(|j| Some(a.get(j)? * b.get(k - j)?)).sum())
        .collect()
}

#[test]
fn wrapping_round() {
    assert_eq!(convolve::integers(&[1, 2, 3], &[4, 5, 6], Wrap::Cyclic).unwrap(), [31, 31, 28]);
    assert_eq!(
        convolve::integers(&[1, 2, 3], &[4, 5, 6], Wrap::Negacyclic).unwrap(),
        [-23, -5, 28]
    );
    assert!(matches!(
        convolve::integers(&[1], &[1, 2], Wrap::Cyclic),
        Err(ConvolveError::Lengths(1, 2))
    ));
    assert_eq!(
        convolve::modular(&[1, 2, 3, 4], &[4, 3, 2, -16], Wrap::Linear, &"mod:17".parse().unwrap())
            .unwrap(),
        [4, 11, 3, 13, 3, 11, 4]
    );
}

#[test]
fn gaussian_integers_are_exact_too() {
    let z = Complex64::new;
    let product = convolve::complex(
        &[z(1.0, 2.0), z(0.0, 1.0), z(3.0, 0.0)],
        &[z(2.0, -1.0), z(0.0, 0.0), z(0.0, 1.0)],
        Wrap::Linear,
        &F64,
    );
    assert_eq!(
        product.unwrap(),
        [z(4.0, 3.0), z(1.0, 2.0), z(4.0, -2.0), z(-1.0, 0.0), z(0.0, 3.0)]
    );
}

#[test]
fn precision_runs_out_aloud() {
    let big = reals(&[123_456_789.0, 987_654_321.0, 55_555.0]);
    assert!(matches!(
        convolve::complex(&big, &big, Wrap::Linear, &F64),
        Err(ConvolveError::Precision(_))
    ));
    let modest = reals(&[12_345.0, 9_876.0, 555.0]);
    assert!(matches!(
        convolve::complex(&modest, &modest, Wrap::Linear, &F32),
        Err(ConvolveError::Precision(_))
    ));
    assert!(matches!(
        convolve::complex(&modest, &modest, Wrap::Linear, &"q16.0".parse::<Fixed>().unwrap()),
        Err(ConvolveError::Precision(_))
    ));
    assert!(matches!(
        convolve::integers(&[1 << 40], &[1 << 40], Wrap::Linear),
        Err(ConvolveError::TooLarge(_))
    ));
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn integers_are_never_silently_wrong(
        (a, b) in (1..29u32).prop_flat_map(|bits| {
            let polynomial = || prop::collection::vec(-(1i128 << bits)..1 << bits, 1..40);
            (polynomial(), polynomial())
        })
    ) {
        let wanted = schoolbook(&a, &b);
        let exact: Vec<i128> = convolve::integers(&a, &b, Wrap::Linear).unwrap().into_iter().map(i128::from).collect();
        prop_assert_eq!(&exact, &wanted);

        let complex = |p: &[i128]| -> Vec<Complex64> { p.iter().map(|&x| (x as f64).into()).collect() };
        match convolve::complex(&complex(&a), &complex(&b), Wrap::Linear, &F64) {
            Ok(product) => prop_assert_eq!(product.iter().map(|y| (y.re as i128, y.im)).collect::<Vec<_>>(), wanted.iter().map(|&y| (y, 0.0)).collect::<Vec<_>>()),
            Err(_) => prop_assert!(wanted.iter().any(|y| y.abs() > 1 << 46)),
        }
    }
}
