//! A netlist that parses reads back from both formats, and can be simulated.
#![no_main]

use fft_circuit::arith::{F64, Fixed};
use fft_circuit::{Complex64, Simulator, netlist};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let circuit = match netlist::parse(bytes) {
        Ok(circuit) => circuit,
        Err(error) => return assert!(error.to_string().starts_with("line ")),
    };
    let text = netlist::to_text(&circuit);
    for written in [&text, &netlist::to_json(&circuit)] {
        assert_eq!(netlist::to_text(&netlist::parse(written).unwrap()), text);
    }
    let input = vec![Complex64::new(-1.0, 0.5); circuit.inputs()];
    Simulator::new(&circuit, &F64).unwrap().run(&input).unwrap();
    for format in ["q1.15", "q1.15,scale=half"] {
        if let Ok(simulator) = Simulator::new(&circuit, &format.parse::<Fixed>().unwrap()) {
            simulator.run(&input).unwrap();
        }
    }
});
