//! The vectors that need no file.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use fft_circuit::Complex64;
use fft_circuit::vectors::{Element, Options, Reader};

use super::show;

fn generate<T: Element>(source: &str, options: Options) -> Vec<T> {
    Reader::open(source, &options).unwrap().read_all().unwrap()
}

#[test]
fn fixed_patterns() {
    let four = || Options::new(4);
    for (source, options, expected) in [
        ("impulse", four(), "1 0 0 0"),
        ("Impulse:2", four().amplitude(0.5), "0 0 0.5 0"),
        ("ones", four().amplitude(0.5), "0.5 0.5 0.5 0.5"),
        ("ramp", four().range(3.0), "0 1 2 3"),
        ("ramp", four().range(0.99), "0 0.25 0.5 0.75"),
        ("tone:1", four(), "1 i -1 -i"),
        ("tone:-1", four().amplitude(2.0), "2 -2i -2 2i"),
    ] {
        assert_eq!(show(Ok(generate(source, options))), expected, "{source}");
    }
    assert_eq!(generate::<i128>("tone:1", four().modulus(17).root(4)), [1, 4, 16, 13]);
    assert_eq!(generate::<i128>("tone:3", four().modulus(17).root(4)), [1, 13, 16, 4]);
}

#[test]
fn a_tone_may_lie_between_bins_and_have_a_level() {
    for (source, bin, amplitude) in
        [("tone:9.5", 9.5, 1.0), ("tone:-0.25,-40dB", -0.25, 0.01), ("tone:3, -20 dBFS", 3.0, 0.1)]
    {
        for (j, z) in generate::<Complex64>(source, Options::new(32)).into_iter().enumerate() {
            let wanted =
                Complex64::from_polar(amplitude, std::f64::consts::TAU * bin * j as f64 / 32.0);
            assert!((z - wanted).norm() < 1e-14, "{source}");
        }
    }
    assert_eq!(generate::<Complex64>("tone:0,0dB", Options::new(1).range(8.0)), [8.0.into()]);
    for source in ["tone:x", "tone:inf", "tone:1,-40", "tone:1,400dB", "tone:1,nandB"] {
        assert!(
            fft_circuit::vectors::Reader::<Complex64>::open(source, &Options::new(4)).is_err(),
            "{source}"
        );
    }
}

#[test]
fn a_tone_is_its_formula() {
    for (j, z) in generate::<Complex64>("tone:7", Options::new(30)).into_iter().enumerate() {
        assert!((z - Complex64::cis(TAU * 7.0 * j as f64 / 30.0)).norm() < 1e-13);
    }
}

#[test]
fn random_fills_its_range_and_obeys_the_seed() {
    let options = |seed| Options::new(100).seed(seed).amplitude(0.5);
    let samples = generate::<Complex64>("random:30", options(1));
    let parts = || samples.iter().flat_map(|z| [z.re, z.im]);
    assert_eq!(samples.len(), 3000);
    assert!(parts().all(|x| (-0.5..0.5).contains(&x)));
    assert!(parts().any(|x| x < -0.49) && parts().any(|x| x > 0.49));
    assert_eq!(samples[..100], generate("random", options(1)));
    assert_ne!(samples[..100], generate("random", options(2)));

    let mut residues = generate::<i128>("random", Options::new(100).modulus(3));
    residues.sort();
    residues.dedup();
    assert_eq!(residues, [0, 1, 2]);
}

#[test]
fn integers_are_single_digits_and_no_vector_is_zero() {
    let distinct = |options: Options| {
        let samples = generate::<Complex64>("integers:200", options);
        assert!(samples.len() == 400 && samples.chunks(2).all(|it| it != [Complex64::ZERO; 2]));
        assert!(samples.iter().all(|z| z.im == 0.0 && z.re.fract() == 0.0));
        BTreeSet::from_iter(samples.iter().map(|z| z.re as i32))
    };
    assert!(distinct(Options::new(2)).into_iter().eq(-9..=9));
    assert!(distinct(Options::new(2).range(1.99)).into_iter().eq(-1..=1));
    for (modulus, digits) in [(2, 1..=1), (7, 1..=6), (12289, 1..=9)] {
        let residues = generate::<i128>("integers:200", Options::new(1).modulus(modulus));
        assert!(BTreeSet::from_iter(residues).into_iter().eq(digits), "{modulus}");
    }
    let seeded = |seed| generate::<i128>("integers", Options::new(8).seed(seed));
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));

    let refusal = |source, options| Reader::<Complex64>::open(source, &options).err().unwrap();
    assert!(refusal("integers", Options::new(8).range(0.99)).to_string().contains("q5.11"));
    assert!(refusal("integer:3", Options::new(8)).to_string().contains("'integers:3'?"));
}
