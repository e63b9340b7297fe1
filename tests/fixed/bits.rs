//! The simulator's bits are those of the integer model, in every mode.

use fft_circuit::Complex64;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::model::{Model, Pair};
use super::{double, fixed, uniform};
use crate::common;

/// Enough for the simulator to take its SIMD path too.
const VECTORS: usize = 14;

prop_compose! {
    fn models()(
        width in 2..=28u32,
        twiddle in 2..=30u32,
        guard in select(&[0, 0, 1, 4][..]),
        scale in select(&["grow", "half", "none"][..]),
        round in select(&["even", "up", "trunc"][..]),
        overflow in select(&["saturate", "wrap"][..]),
        in_frequency: bool,
    ) -> Model {
        Model { width, twiddle, guard, scale, round, overflow, in_frequency }
    }
}

/// A model, and vectors that are loud or quiet, with many words at the ends of the range.
fn cases() -> impl Strategy<Value = (Model, Vec<Vec<Pair>>)> {
    (models(), 1..=6u32).prop_flat_map(|(model, stages)| {
        let limit = 1i128 << (model.width - 1);
        let word = prop_oneof![4 => -limit..limit, 1 => Just(-limit), 1 => Just(limit - 1)];
        let vector = (vec([word.clone(), word], 1 << stages), select(&[0, 0, 1, 7][..]))
            .prop_map(|(pairs, quieter)| pairs.iter().map(|p| p.map(|x| x >> quieter)).collect());
        (Just(model), vec(vector, VECTORS))
    })
}

proptest! {
    #![proptest_config(common::seeded(400))]

    #[test]
    fn outputs_and_overflows_match_the_model((model, vectors) in cases()) {
        let Model { width, twiddle, guard, scale, round, overflow, in_frequency } = model;
        let spec = format!("fft:{}{}", vectors[0].len(), if in_frequency { ",dif" } else { "" });
        let fraction = width / 2;
        let arith = format!(
            "q{}.{fraction},scale={scale},round={round},overflow={overflow},\
             twiddle={twiddle},guard={guard}",
            width - fraction
        );
        let real = |pairs: &[Vec<Pair>]| -> Vec<Complex64> {
            let sample = |&[re, im]: &Pair| Complex64::new(re as f64, im as f64);
            pairs.concat().iter().map(|pair| sample(pair) / f64::from(1 << fraction)).collect()
        };
        let (outputs, overflowed): (Vec<_>, Vec<_>) =
            vectors.iter().map(|vector| model.transform(vector)).unzip();

        for count in [1, VECTORS] {
            let run = fixed(&spec, &arith).run(&real(&vectors[..count])).unwrap();
            let overflowed = overflowed[..count].concat();
            let first = run.first_overflow.map(|unit| unit.to_string());
            prop_assert_eq!(run.outputs, real(&outputs[..count]));
            prop_assert_eq!(run.overflows, overflowed.len() as u64);
            prop_assert_eq!(first.as_ref(), overflowed.first());
        }
    }
}

#[test]
fn multiplying_by_one_or_i_is_exact_even_at_minus_one() {
    for spec in ["fft:4", "fft:4,sign=-,dif", "fft:4x4", "fft:4,radix=4"] {
        for arith in ["q1.15", "q1.15,twiddle=2,round=trunc", "q1.15,round=up,guard=3"] {
            let simulator = fixed(spec, arith);
            let mut input = simulator.quantise(&uniform(64, 1.0)).unwrap();
            input.extend([Complex64::new(-1.0, -1.0); 16]);
            let exact = double(spec).run(&input).unwrap().outputs;
            assert_eq!(simulator.run(&input).unwrap().outputs, exact, "{spec} in {arith}");
        }
    }
}

#[test]
fn a_format_reads_back_as_it_is_written() {
    for text in ["q16.0", "q1.15,scale=half,guard=4", "q8.8,round=up,overflow=wrap,twiddle=12"] {
        assert_eq!(fixed("fft:2", text).arithmetic(), text);
    }
    assert_eq!(fixed("fft:2", "Q1.15, scale=grow, twiddle=18").arithmetic(), "q1.15");
}
