//! Circuits that nobody designed, in formats that nobody chose.

use chacha20::ChaCha8Rng as Random;
use fft_circuit::arith::Fixed;
use fft_circuit::circuit::{Builder, Row, Wire};
use fft_circuit::{Circuit, Complex64, Simulator};
use rand::{RngExt, SeedableRng};

use super::bench::Bench;

const CONSTANTS: &str =
    "0 1 -1 1i -1i 2 -8 3 -1/2 1/3 1/1024 w8^3 w12^1 w7^-2 1+1i -2-0.25i 0.001i";

fn pick<'a>(choices: &'a str, random: &mut Random) -> &'a str {
    let choices: Vec<&str> = choices.split(' ').collect();
    choices[random.random_range(0..choices.len())]
}

/// Two inputs and three stages, each of whose nodes reads any earlier wires.
fn circuit(seed: u64, random: &mut Random) -> Circuit {
    let mut builder = Builder::new(format!("seed {seed}"));
    let mut wires: Vec<Wire> = [0, 1].map(|row| builder.input(Row(row))).into();
    for _ in 0..3 {
        builder.next_stage();
        let earlier = wires.len();
        for row in (0..5).map(Row) {
            let [u, v] = [(); 2].map(|()| wires[random.random_range(0..earlier)]);
            let constant = pick(CONSTANTS, random).parse().unwrap();
            wires.push(match pick("+ + - - scale scale scale * constant", random) {
                "+" => builder.add(row, u, v),
                "-" => builder.subtract(row, u, v),
                "*" => builder.product(row, u, v),
                "scale" => builder.multiply(row, u, constant),
                _ => builder.constant(row, constant),
            });
        }
    }
    wires[5..].iter().for_each(|&wire| builder.output(wire));
    builder.finish().unwrap()
}

fn case(seed: u64, scales: &str) -> (Circuit, String) {
    let mut random = Random::seed_from_u64(seed);
    let [format, scale, round, overflow, twiddle, guard] =
        ["q1.1 q1.7 q3.0 q3.4", scales, "even up trunc", "saturate wrap", "2 5 12", "0 0 3"]
            .map(|choices| pick(choices, &mut random));
    let options = format!("round={round},overflow={overflow},twiddle={twiddle},guard={guard}");
    (circuit(seed, &mut random), format!("{format},scale={scale},{options}"))
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn arbitrary_circuits_pass_and_are_clean() {
    for seed in 0..100 {
        let (circuit, arith) = case(seed, "grow half none");
        let bench = Bench::new(&circuit, &arith);
        bench.passes_its_testbench();
        bench.run_silently("verilator", &["--lint-only", "-Wall", "dut.v"]);
    }
}

#[test]
fn arbitrary_circuits_never_overflow_when_their_words_grow() {
    for seed in 0..2000 {
        let (circuit, arith) = case(seed, "grow");
        let simulator = Simulator::new(&circuit, &arith.parse::<Fixed>().unwrap()).unwrap();
        let [word, _] = simulator.word_formats().unwrap();
        let (limit, step) =
            (f64::from(1 << (word.width - 1)), 0.5f64.powi(word.fraction_bits as i32));
        let levels = [-limit * step, 0.0, (limit - 1.0) * step];
        let samples = levels.map(|re| levels.map(|im| Complex64::new(re, im))).concat();
        let pairs = samples.iter().flat_map(|&a| samples.iter().flat_map(move |&b| [a, b]));
        let run = simulator.run(&pairs.collect::<Vec<Complex64>>()).unwrap();
        assert_eq!(run.overflows, 0, "seed {seed} in {arith}");
    }
}
