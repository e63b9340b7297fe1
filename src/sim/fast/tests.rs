//! The fast way gives the bits of the plain way, on every instruction set that this processor has.

use fearless_simd::Level;
use num_complex::Complex64;
use rand::RngExt;

use super::Plan;
use crate::arith::{Arithmetic, F64, Fixed, Overflows};
use crate::fault::{Fault, Model};
use crate::number::Number;
use crate::sim::Simulator;

fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = best.as_avx2() {
        return vec![fearless_simd::Simd::level(avx2), best];
    }
    vec![best]
}

fn bits(values: &[Complex64]) -> Vec<u64> {
    bytemuck::cast_slice::<_, f64>(values).iter().map(|x| x.to_bits()).collect()
}

/// Returns how many of the runs the fast way took on.
fn compare(spec: &str, arithmetic: &impl Arithmetic<Value = Complex64>, amplitude: f64) -> usize {
    let simulator = Simulator::new(&crate::build(spec).unwrap(), arithmetic).unwrap();
    let plan = Plan::new(&simulator.program, &*simulator.datapath).expect(spec);
    let units: Vec<_> = simulator.units().collect();
    let mut random = crate::random::stream(1, 0);
    let mut taken = 0;
    for count in 0..6 {
        let mut part = || random.random_range(-amplitude..amplitude);
        let input: Vec<_> =
            (0..simulator.inputs()).map(|_| Complex64::new(part(), part())).collect();
        let model = if count % 2 == 0 { Model::Zero } else { Model::Gain(Number::Integer(-1)) };
        let faults: Vec<_> = (0..count)
            .map(|_| Fault::new(units[random.random_range(0..units.len())], model.clone()))
            .collect();
        let chip = simulator.inject(&faults).unwrap();

        let (mut nets, mut plain) = (Vec::new(), input.clone());
        let mut overflows: Overflows = chip.engine().evaluate(0, &input, &mut nets).unwrap();
        chip.engine().unload(&nets, &mut plain, &mut overflows);
        for level in levels() {
            let mut fast = input.clone();
            if plan.run_at(level, &chip.engine(), 0, &input, &mut fast) {
                assert_eq!(bits(&fast), bits(&plain), "{spec} with {faults:?} at {level:?}");
                assert_eq!(overflows.count, 0, "{spec}");
                taken += 1;
            }
        }
    }
    taken / levels().len()
}

const SPECS: [&str; 10] = [
    "fft:64",
    "fft:128",
    "fft:1024",
    "fft:256,dif",
    "ifft:512",
    "fft:128,in=bitrev,out=bitrev",
    "fft:256,negacyclic",
    "ifft:64,negacyclic,in=bitrev",
    "fft:8x16",
    "wht:128",
];

#[test]
fn doubles_agree() {
    for spec in SPECS {
        assert_eq!(compare(spec, &F64, 1.0), 6, "{spec}");
    }
}

#[test]
fn fixed_point_agrees_in_every_mode() {
    for format in [
        "q1.15",
        "q1.15,guard=3",
        "q1.15,round=up,guard=2",
        "q1.15,scale=half,round=trunc",
        "q1.11,scale=half,guard=3",
        "q8.8,scale=none",
    ] {
        for spec in SPECS {
            assert!(
                compare(spec, &format.parse::<Fixed>().unwrap(), 0.5) >= 3,
                "{spec} in {format}"
            );
        }
    }
}

#[test]
fn a_vector_that_overflows_takes_the_plain_way() {
    assert_eq!(compare("fft:64", &"q1.15,scale=none".parse::<Fixed>().unwrap(), 0.9), 0);
}
