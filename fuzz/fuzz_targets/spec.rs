//! A spec that parses prints as itself, and builds or is refused.
#![no_main]

use fft_circuit::build::Spec;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // After an @ comes the name of a file, which is not the fuzzer's to read.
    if text.contains('@') {
        return;
    }
    let Ok(spec) = text.parse::<Spec>() else { return };
    assert_eq!(spec.to_string().parse::<Spec>().as_ref(), Ok(&spec));
    // Sizes in between are within the limits, and only slow.
    let points = spec.sizes().iter().fold(1usize, |points, &n| points.saturating_mul(n));
    if points <= 64 || spec.sizes().iter().any(|&n| n > 1 << 26) {
        let _ = spec.build();
    }
});
