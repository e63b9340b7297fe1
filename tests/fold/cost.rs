//! The hardware is what the textbooks count for each architecture.

use fft_circuit::fold::{Cost, Folding};

use crate::common::signals::{in_fixed, in_modular};

fn cost(spec: &str, folding: Folding) -> Cost {
    in_fixed(spec, "q1.15").fold(folding).unwrap().cost().unwrap()
}

#[test]
fn one_lane_is_single_path_delay_feedback() {
    let radix_2 = cost("fft:256,dif,out=bitrev", Folding::new(1));
    assert_eq!((radix_2.adders, radix_2.multipliers, radix_2.memory_words), (16, 6, 255));
    assert_eq!((radix_2.adder_utilisation, radix_2.multiplier_utilisation), (0.5, 0.5));

    let squared = cost("fft:256,r22", Folding::new(1));
    assert_eq!((squared.adders, squared.multipliers, squared.trivial_rotators), (16, 3, 4));
    assert_eq!(
        (squared.delay_words, squared.reorder_words, squared.rom_words),
        (255, 256, 256 + 64 + 16)
    );
}

#[test]
fn commutators_keep_every_adder_busy_and_feedback_takes_the_least_memory() {
    for lanes in [2, 4, 16] {
        let commutators = cost("fft:256,dif,out=bitrev", Folding::new(lanes));
        assert_eq!((commutators.adders, commutators.adder_utilisation), (8 * lanes, 1.0));
        assert_eq!(
            cost("fft:256,dif,out=bitrev", Folding::new(lanes).feedback(true)).memory_words,
            256 - lanes
        );
        // With the lanes' own bits paired first, no bit has to be fetched back.
        assert_eq!(cost("fft:256,in=bitrev", Folding::new(lanes)).delay_words, 256 - lanes);
    }
}

#[test]
fn commutators_halve_the_multipliers_of_an_ntt() {
    let multipliers = |folding: Folding| {
        let simulator = in_modular("fft:256,negacyclic,out=bitrev,leaf=2", "mod:3329,root=17");
        simulator.fold(folding).unwrap().cost().unwrap().multipliers
    };
    assert_eq!([Folding::new(2), Folding::new(2).feedback(true)].map(multipliers), [7, 14]);
}

#[test]
fn as_many_lanes_as_points_is_the_parallel_core() {
    let parallel = cost("fft:16", Folding::new(16));
    assert_eq!(
        (parallel.adders, parallel.multipliers, parallel.memory_words, parallel.rom_words),
        (64, 10, 0, 0)
    );
}
