//! Textbook examples, with values computed from the definitions.

use fft_circuit::Complex64;

use crate::common::signals::{in_f64, in_modular, relative_error};

#[test]
fn over_the_complex_numbers() {
    let vector = |text: &str| -> Vec<Complex64> {
        text.split_whitespace().map(|z| z.parse().unwrap()).collect()
    };
    for (spec, input, output) in [
        ("fft:4", "0 1 2 3", "6 -2-2i -2 -2+2i"),
        ("fft:4", "0 18 -15 3", "6 15+15i -36 15-15i"),
        (
            "fft:8",
            "0 2 3 -1 4 5 7 9",
            "29 0.949747468306-13.192388155425i -6-1i \
             -8.949747468306-5.192388155425i -1 -8.949747468306+5.192388155425i \
             -6+1i 0.949747468306+13.192388155425i",
        ),
        ("conv:4x4", "9 -10 7 6 -5 4 0 -2", "-45 86 -75 -20 44 -14 -12"),
        ("conv:4x4", "-10 1 -1 7 3 -6 0 8", "-30 63 -9 -53 -34 -8 56"),
        ("conv:3x5", "0 1 2 3 4 5 6 7", "0 3 10 13 16 19 14"),
        ("conv:3x3", "1 4 3 5 2 1", "5 22 24 10 3"),
        ("conv:3x3,method=toom", "1 4 3 5 2 1", "5 22 24 10 3"),
        ("eval:5", "5 22 24 10 3", "5 64 273 800 1885"),
        ("interp:5", "5 64 273 800 1885", "5 22 24 10 3"),
        ("interp:5,method=lagrange", "5 64 273 800 1885", "5 22 24 10 3"),
        ("interp:5,method=tree", "5 64 273 800 1885", "5 22 24 10 3"),
        ("divide:4,by=2/1/1", "1 -3 1 3", "-2 3 5 -7"),
        ("derivs:4,at=2", "1 2 3 4", "49 62 54 24"),
        ("fromroots:3", "1 2 3", "-6 11 -6 1"),
        ("wht:8", "1 0 1 0 0 1 1 0", "4 2 0 -2 0 2 0 2"),
    ] {
        let got = in_f64(spec).run(&vector(input)).unwrap().outputs;
        assert!(relative_error(&got, &vector(output)) < 1e-13, "{spec} of {input}");
    }
}

#[test]
fn modulo_17() {
    let vector = |text: &str| -> Vec<u64> { text.split(' ').map(|x| x.parse().unwrap()).collect() };
    for (spec, modulus, input, output) in [
        ("fft:8", "mod:17,generator=3", "0 5 3 7 7 2 1 6", "14 10 10 4 8 11 13 15"),
        ("fft:4", "mod:17,generator=5", "5 4 3 2", "14 11 2 10"),
        ("fft:8", "mod:17,root=2", "0 1 1 0 0 0 0 0", "2 6 3 4 0 2 12 5"),
        ("fft:8", "mod:17,root=2", "1 0 1 1 0 0 0 0", "3 13 13 16 1 14 4 12"),
        ("fft:8", "mod:17,root=2", "0 1 1 1 2 1 0 0", "6 10 5 13 0 11 14 9"),
        ("conv:4x4", "mod:17", "0 1 1 0 1 0 1 1", "0 1 1 1 2 1 0"),
        ("conv:4x4", "mod:17", "1 2 3 4 4 3 2 1", "4 11 3 13 3 11 4"),
        ("conv:3x4", "mod:17", "2 4 3 3 5 3 2", "6 5 1 14 0 6"),
    ] {
        assert_eq!(
            in_modular(spec, modulus).run(&vector(input)).unwrap().outputs,
            vector(output),
            "{spec} of {input}"
        );
    }
}
