//! No text makes a parser panic, and whatever one accepts can be used.

use fft_circuit::arith::{AnyArithmetic, F64};
use fft_circuit::build::Spec;
use fft_circuit::fault::Class;
use fft_circuit::{Fault, Simulator, build, netlist};
use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::{in_f64, in_fixed, in_modular, noise};

/// Some of these words in a row.
fn phrase(words: &'static str) -> impl Strategy<Value = String> {
    let word = prop_oneof![8 => prop::sample::select(words.split(' ').collect::<Vec<_>>()).prop_map(String::from), 1 => ".{0,2}"];
    prop::collection::vec(word, 0..4).prop_map(|words| words.concat())
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn specs(head in "(fft|ifft|wht|dht|czt|conv|cconv|dft|horner|):(0|1|2|6|8|29|4x3|2x4|99999999999|18446744073709551615x2)",
             rest in phrase(",dif ,negacyclic ,radix=3 ,radix=0 ,factors=2x4 ,in=bitrev ,sign=- ,z=0 ,z=1e300 ,z=-1 ,method=direct ,method=karatsuba , =")) {
        if let Ok(spec) = format!("{head}{rest}").parse::<Spec>() {
            prop_assert_eq!(spec.to_string().parse::<Spec>().unwrap(), spec.clone());
            if let Ok(circuit) = spec.build() {
                let simulator = Simulator::new(&circuit, &F64).unwrap();
                prop_assert_eq!(simulator.run(&noise(circuit.inputs(), 0)).unwrap().outputs.len(), circuit.outputs());
            }
        }
    }

    #[test]
    fn arithmetics(head in "f64|q(0|1|2|52|300)\\.(0|1|15|52|4294967295)|mod:(0|1|2|4|17|auto|18446744073709551615)",
                   rest in phrase(",scale=half ,scale=none ,round=up ,overflow=wrap ,twiddle=2 ,twiddle=55 ,guard=30 ,root=0 ,root=-4 ,generator=3 , =")) {
        let circuit = build("ifft:4").unwrap();
        let length = match format!("{head}{rest}").parse() {
            Ok(AnyArithmetic::Fixed(fixed)) => Simulator::new(&circuit, &fixed).map(|s| s.run(&noise(4, 0)).unwrap().outputs.len()),
            Ok(AnyArithmetic::Modular(modular)) => Simulator::new(&circuit, &modular).map(|s| s.run(&[0, 1, u64::MAX, 7]).unwrap().outputs.len()),
            _ => return Ok(()),
        };
        prop_assert!(length.map_or_else(|error| !error.to_string().is_empty(), |length| length == 4));
    }

    #[test]
    fn faults(unit in "s(0|1|2|4294967295)[._](add|mul)(0|1|3|4294967295)(_0|_99|)",
              rest in phrase(":zero :stuck= :offset= :gain= :twiddle= :arbitrary= :re3= :bit99= flip 1 -2147483648 1e308 1e-320 2i / @ @2 @18446744073709551615")) {
        let _ = rest.trim_start_matches(':').parse::<Class>();
        if let Ok(fault) = format!("{unit}{rest}").parse::<Fault>() {
            prop_assert_eq!(fault.to_string().parse::<Fault>().unwrap(), fault.clone());
            let faults = [fault];
            for simulator in [in_f64("fft:4"), in_fixed("fft:4", "q1.15")] {
                prop_assert!(simulator.inject(&faults).map_or(true, |chip| chip.run(&noise(8, 0)).is_ok()));
            }
            prop_assert!(in_modular("fft:4", "mod:17").inject(&faults).map_or(true, |chip| chip.run(&[1; 8]).is_ok()));
        }
    }

    #[test]
    fn netlists(json: bool, edits in prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, phrase("\n = \" s1 s3 .add .r 0 4294967295 w0^1 y9 a1 butterfly , [ }")), 1..3)) {
        let mut bytes = if json { include_bytes!("../stored/version-1.json").to_vec() } else { include_bytes!("../stored/version-1.net").to_vec() };
        for (at, cut, text) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + cut), text.bytes());
        }
        match netlist::parse(bytes) {
            Ok(circuit) => prop_assert_eq!(netlist::to_text(&netlist::parse(netlist::to_json(&circuit)).unwrap()), netlist::to_text(&circuit)),
            Err(error) => prop_assert!(error.excerpt().0.get(error.excerpt().1).is_some() && error.to_string().starts_with("line ")),
        }
    }
}
