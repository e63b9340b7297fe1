//! A fault that parses prints as itself, and strikes or is refused in each arithmetic.
#![no_main]

use std::sync::LazyLock;

use fft_circuit::arith::{F32, Fixed, Modular, Sample};
use fft_circuit::fault::Class;
use fft_circuit::{Circuit, Complex64, Fault, Simulator};

static CIRCUIT: LazyLock<Circuit> = LazyLock::new(|| fft_circuit::build("fft:6").unwrap());

fn strike<V: Sample>(simulator: Simulator<V>, fault: &Fault, sample: V) {
    if let Ok(chip) = simulator.inject(std::slice::from_ref(fault)) {
        chip.run(&[sample; 12]).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = text.parse::<Class>();
    let Ok(fault) = text.parse::<Fault>() else { return };
    assert_eq!(
        fault.to_string().parse::<Fault>().map(|again| again.to_string()),
        Ok(fault.to_string())
    );
    let (fixed, modular): (Fixed, Modular) =
        ("q1.15,scale=half".parse().unwrap(), "mod:7".parse().unwrap());
    strike(Simulator::new(&CIRCUIT, &F32).unwrap(), &fault, Complex64::ONE);
    strike(Simulator::new(&CIRCUIT, &fixed).unwrap(), &fault, Complex64::new(-1.0, 0.7));
    strike(Simulator::new(&CIRCUIT, &modular).unwrap(), &fault, 6);
});
