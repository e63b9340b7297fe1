//! Timing: one stage a tick, a new vector on every tick.

use fft_circuit::circuit::Stage;
use fft_circuit::{Complex64, Fault};
use proptest::prelude::*;

use crate::common::seeded;
use crate::common::signals::{in_f64, in_fixed, noise, scaled, textbook_fft};

#[test]
fn a_vector_takes_lg_n_ticks_and_shows_on_every_wire() {
    let (simulator, a) = (in_f64("fft:16"), noise(16, 0));
    let chip = simulator.healthy();
    let mut clock = chip.clock().unwrap();
    for tick in 1..=4 {
        let output = clock.tick((tick == 1).then_some(&a)).unwrap();
        assert_eq!((output.is_some(), clock.is_busy()), (tick == 4, tick < 4));
        assert_eq!(clock.values().count(), 24);
        textbook_fft(&a, |stage, row, sum| {
            let seen = clock.value(format!("s{stage}.add{row}").parse().unwrap());
            assert_eq!(
                seen.map(|value| (value - sum).norm() < 1e-14),
                (stage == tick).then_some(true)
            );
            sum
        });
    }
}

#[test]
fn vectors_follow_each_other_with_or_without_gaps() {
    // Horner's rule reads its inputs many stages on, so they must be delayed to match.
    let (simulator, inputs) = (in_f64("horner:4"), noise(12, 1));
    let (chip, wanted) = (simulator.healthy(), simulator.run(&inputs).unwrap());
    assert_eq!(wanted.cycles, 6 + 3 - 1);
    let mut clock = chip.clock().unwrap();
    let sent = [Some(0), Some(1), None, None, Some(2)];
    for tick in 0..12 {
        let output = clock
            .tick(sent.get(tick).copied().flatten().map(|v: usize| &inputs[4 * v..][..4]))
            .unwrap();
        let due = tick.checked_sub(5).and_then(|entered| sent.get(entered).copied().flatten());
        assert_eq!(output.as_deref(), due.map(|v| &wanted.outputs[4 * v..][..4]));
        assert_eq!(clock.vector_in(Stage(6)), due.map(|v| v as u64));
    }
}

#[test]
fn a_vector_of_the_wrong_length_is_an_error() {
    let simulator = in_f64("fft:4");
    assert!(simulator.healthy().clock().unwrap().tick(Some(&noise(3, 0))).is_err());
    assert!(simulator.run(&noise(6, 0)).is_err());
}

fn bits(values: &[Complex64]) -> Vec<[u64; 2]> {
    values.iter().map(|z| [z.re.to_bits(), z.im.to_bits()]).collect()
}

#[test]
fn threads_and_pieces_change_nothing() {
    let (simulator, inputs) = (in_fixed("fft:64", "q3.13,scale=none"), noise(64 * 4000, 2));
    let chip = simulator.inject(&["s3.add9@2500".parse().unwrap()]).unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| chip.run(&inputs).unwrap())
    };
    let (alone, mut streamed, mut outputs) = (on(1), Default::default(), Vec::new());
    assert!(alone.overflows > 0);
    assert_eq!(on(3), alone);
    for (earlier, part) in (0..).step_by(700).zip(inputs.chunks(64 * 700)) {
        chip.resume(earlier, part, &mut streamed).unwrap();
        outputs.extend(&streamed.outputs);
    }
    streamed.outputs = outputs;
    assert_eq!(streamed, alone);
}

proptest! {
    #![proptest_config(seeded(64))]

    /// Sixteen vectors are enough for the batch to take the SIMD path where there is one.
    #[test]
    fn the_clock_and_the_batch_give_the_same_bits(
        spec in prop::sample::select(vec!["fft:64", "fft:128,dif", "ifft:256", "wht:64", "fft:64,negacyclic", "fft:12", "conv:3x4"]),
        format in prop::option::of(prop::sample::select(vec!["q1.15", "q1.15,scale=half,round=up", "q4.9,scale=none,overflow=wrap"])),
        picks in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(vec!["", ":gain=-3", ":offset=0.5", ":stuck=0.25i@11"])), 0..4),
        seed: u64,
    ) {
        let simulator = format.map_or_else(|| in_f64(spec), |format| in_fixed(spec, format));
        let units: Vec<_> = simulator.units().collect();
        let faults: Vec<Fault> = picks.iter().map(|(unit, model)| format!("{}{model}", unit.get(&units)).parse().unwrap()).collect();
        let (chip, inputs) = (simulator.inject(&faults).unwrap(), scaled(&noise(16 * simulator.inputs(), seed), 0.9));

        let (mut clock, mut outputs, mut vectors) = (chip.clock().unwrap(), Vec::new(), inputs.chunks(simulator.inputs()));
        while vectors.len() > 0 || clock.is_busy() {
            outputs.extend(clock.tick(vectors.next()).unwrap().into_iter().flatten());
        }
        let run = chip.run(&inputs).unwrap();
        prop_assert_eq!(bits(&outputs), bits(&run.outputs));
        prop_assert_eq!((clock.ticks(), clock.overflows()), (run.cycles, run.overflows));
    }
}

#[test]
fn a_large_batch_refuses_and_rounds_inputs_as_a_small_one_does() {
    let (float, fixed) = (in_f64("fft:64"), in_fixed("fft:64", "q1.15"));
    let with = |x: f64| {
        let mut inputs = noise(64 * 32, 0);
        inputs[64 * 20 + 9].im = x;
        inputs
    };
    for (simulator, bad) in [
        (&float, f64::NAN),
        (&float, f64::INFINITY),
        (&fixed, f64::NAN),
        (&fixed, 1.0),
        (&fixed, -1.000001),
    ] {
        assert!(
            simulator
                .run(&with(bad))
                .unwrap_err()
                .to_string()
                .starts_with("input a9 of vector 20:"),
            "{bad}"
        );
    }
    for edge in [-1.0, 0.999999, -1e-9, 1.5 / 32768.0] {
        let inputs = with(edge);
        let alone = in_fixed("fft:64", "q1.15").run(&inputs[64 * 20..][..64]).unwrap().outputs;
        assert_eq!(
            bits(&fixed.run(&inputs).unwrap().outputs[64 * 20..][..64]),
            bits(&alone),
            "{edge}"
        );
    }
}

/// If every tick visited every stage, this would take billions of steps.
#[test]
fn the_deepest_circuit_can_be_clocked_traced_and_recorded() {
    use fft_circuit::circuit::{Builder, Constant, Row};

    let mut builder = Builder::new("chain");
    let mut wire = builder.input(Row(0));
    for _ in 0..fft_circuit::limits::STAGES {
        builder.next_stage();
        wire = builder.multiply(Row(0), wire, Constant::ratio(-1, 1));
    }
    builder.output(wire);
    let modular: fft_circuit::arith::Modular = "mod:17".parse().unwrap();
    let simulator = fft_circuit::Simulator::new(&builder.finish().unwrap(), &modular).unwrap();
    assert_eq!(super::families::clocked_and_batched(&simulator, &[1, 2]), [16, 15]);

    let (chip, mut trace, mut vcd) = (simulator.healthy(), Vec::new(), Vec::new());
    chip.trace(&[1], &mut trace).unwrap();
    assert!(trace.ends_with(b"s65535.mul0  16\n\n"));
    let mut waveform = fft_circuit::waveform::Waveform::new(&chip, &mut vcd).unwrap();
    waveform.feed(&[1]).unwrap();
    waveform.finish().unwrap();
    assert!(String::from_utf8(vcd).unwrap().contains("\n#655350\n"));
}
