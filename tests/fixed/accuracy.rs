//! The signal-to-quantisation-noise ratio, against f64 on the same rounded input.

use super::{double, fixed, uniform};

/// In decibels, on uniform noise whose parts reach `level`.
fn sqnr(spec: &str, arith: &str, level: f64) -> f64 {
    let simulator = fixed(spec, arith);
    let mut input = uniform(64 * simulator.inputs(), level);
    if simulator.has_real_inputs() {
        input.iter_mut().for_each(|z| z.im = 0.0);
    }
    let input = simulator.quantise(&input).unwrap();
    let (run, exact) = (simulator.run(&input).unwrap(), double(spec).run(&input).unwrap().outputs);
    assert_eq!(run.overflows, 0);
    let results = run.with_exponents();
    let errors = results.iter().zip(&exact).map(|(y, exact)| y / simulator.scale() - exact);
    let signal: f64 = exact.iter().map(|y| y.norm_sqr()).sum();
    10.0 * (signal / errors.map(|error| error.norm_sqr()).sum::<f64>()).log10()
}

#[test]
fn the_transform_reaches_its_stated_accuracy() {
    for (spec, arith, level, least) in [
        ("fft:64", "q1.15", 0.5, 95.0),
        ("fft:64", "q1.15", 1.0, 95.0),
        ("fft:1024", "q1.15", 0.5, 94.0),
        ("fft:1024", "q1.15", 1.0, 94.0),
        ("fft:64", "q1.15,scale=half,guard=4", 0.5, 71.2),
        ("fft:1024", "q1.15,scale=half,guard=4", 0.5, 59.2),
        ("fft:64", "q1.15,scale=block", 0.5, 70.0),
        ("fft:1024", "q1.15,scale=block", 0.5, 65.0),
        ("rfft:64", "q1.15", 1.0, 94.0),
        ("rfft:1024", "q1.15", 1.0, 94.0),
        ("rfft:64", "q1.15,scale=half,guard=4", 1.0, 68.0),
        ("rfft:1024", "q1.15,scale=half,guard=4", 1.0, 56.0),
    ] {
        let found = sqnr(spec, arith, level);
        println!("{spec} in {arith} at level {level}: {found:.1} dB");
        assert!(found > least);
    }
}

#[test]
fn every_family_gains_six_decibels_a_bit() {
    for spec in [
        "fft:29",
        "ifft:12,dif",
        "dht:16",
        "czt:6,z=0.8+0.6i",
        "conv:5x4",
        "horner:8",
        "rfft:24",
        "irfft:16",
    ] {
        for scale in ["grow", "half"] {
            let [narrow, wide] =
                [15, 23].map(|f| sqnr(spec, &format!("q1.{f},scale={scale}"), 0.5));
            assert!((wide - narrow - 48.2).abs() < 5.0, "{spec}, {scale}: {narrow} and {wide} dB");
        }
    }
}
