//! An arithmetic that parses runs a circuit, or refuses it.
#![no_main]

use std::sync::LazyLock;

use fft_circuit::arith::AnyArithmetic;
use fft_circuit::{Circuit, Complex64, Simulator};

static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| fft_circuit::build("cconv:6").unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse() {
        Ok(AnyArithmetic::Fixed(fixed)) => {
            assert_eq!(fixed.to_string().parse(), Ok(fixed));
            if let Ok(simulator) = Simulator::new(&CIRCUIT, &fixed) {
                simulator.run(&[Complex64::new(-1.0, -1.0); 12]).unwrap();
            }
        }
        Ok(AnyArithmetic::Modular(modular)) => {
            if let Ok(simulator) = Simulator::new(&CIRCUIT, &modular) {
                let modulus = simulator.modulus().unwrap();
                assert_eq!(simulator.run(&[modulus - 1; 12]).unwrap().outputs, [6 % modulus; 6]);
            }
        }
        _ => {}
    }
});
