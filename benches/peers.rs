//! The simulator beside RustFFT, and diagnosis beside the simulator, on one thread.
//!
//! Each line is a ratio of two times taken in turns within one run, so that a change in the
//! machine's speed falls on both. Before any timing, both sides must have computed the same thing.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fft_circuit::arith::{F64, Fixed};
use fft_circuit::sim::Run;
use fft_circuit::{Complex64, Diagnoser, Fault, Simulator, build};
use rustfft::FftPlanner;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const ROUNDS: usize = 21;
const ROUND: Duration = Duration::from_millis(10);

fn main() -> Result {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    // `benches/peers.py` asks for this one figure, to set it beside Verilator's.
    if let [_, flag, n, ..] = &std::env::args().collect::<Vec<String>>()[..]
        && flag == "--fixed"
    {
        return fixed_point(n.parse()?);
    }
    println!("{:<48}{:>12}{:>12}{:>8}", "work", "ours", "peer", "ratio");
    for (n, vectors) in [(256, 256), (1024, 64), (4096, 16), (1024, 1)] {
        beside_rustfft(n, vectors)?;
    }
    [1024, 4096, 16_384, 65_536].into_iter().try_for_each(diagnosis)
}

fn beside_rustfft(n: usize, vectors: usize) -> Result {
    let simulator = Simulator::new(&build(&format!("fft:{n},sign=-"))?, &F64)?;
    let (chip, inputs) =
        (simulator.healthy(), Diagnoser::new(&simulator).extend(Vec::new(), vectors)?);
    let fft = FftPlanner::new().plan_fft_forward(n);
    let (mut run, mut outputs) = (Run::default(), inputs.clone());
    let mut scratch = vec![Complex64::ZERO; fft.get_immutable_scratch_len()];

    chip.resume(0, &inputs, &mut run)?;
    fft.process_immutable_with_scratch(&inputs, &mut outputs, &mut scratch);
    assert!(run.outputs.iter().zip(&outputs).all(|(ours, theirs)| (ours - theirs).norm() < 1e-11));

    let ours = || drop(black_box(chip.resume(0, black_box(&inputs), &mut run)));
    let theirs = || {
        fft.process_immutable_with_scratch(
            black_box(&inputs),
            black_box(&mut outputs),
            &mut scratch,
        )
    };
    report(&format!("f64, {vectors} x {n} points / RustFFT"), vectors, ours, theirs);
    Ok(())
}

/// Dead adders from every stage in turn: first with a simulator and a diagnoser that are in use,
/// and so have their plan and their dictionary, and then with new ones that have neither.
fn diagnosis(n: usize) -> Result {
    let circuit = build(&format!("fft:{n}"))?;
    let simulator = Simulator::new(&circuit, &F64)?;
    let (chip, diagnoser) = (simulator.healthy(), Diagnoser::new(&simulator));
    let (probe, mut cases) = (diagnoser.probes(None)?, Vec::new());
    for stage in 1..=n.ilog2() {
        let faults: Vec<Fault> = vec![format!("s{stage}.add{}", n / 3).parse()?];
        let observed = simulator.inject(&faults)?.run(&probe)?.outputs;
        assert_eq!(diagnoser.diagnose(&probe, &observed)?.faults, faults);
        cases.push(observed);
    }
    let mut run = Run::default();
    let diagnose =
        || cases.iter().for_each(|observed| drop(black_box(diagnoser.diagnose(&probe, observed))));
    let simulate =
        || cases.iter().for_each(|_| drop(black_box(chip.resume(0, black_box(&probe), &mut run))));
    report(&format!("diagnosis at {n} / simulation"), cases.len(), diagnose, simulate);

    let mut times = Vec::new();
    for observed in &cases {
        let (new, start) = (Simulator::new(&circuit, &F64)?, Instant::now());
        black_box(new.run(&probe)?);
        let simulated = start.elapsed().as_secs_f64();
        black_box(Diagnoser::new(&new).diagnose(&probe, observed)?);
        times.push((start.elapsed().as_secs_f64() - simulated, simulated));
    }
    print(&format!("first diagnosis at {n} / first simulation"), 1, &times);
    Ok(())
}

/// Prints the seconds that one `q1.15` vector takes.
fn fixed_point(n: usize) -> Result {
    let simulator = Simulator::new(&build(&format!("fft:{n}"))?, &"q1.15".parse::<Fixed>()?)?;
    let (chip, inputs, mut run) =
        (simulator.healthy(), Diagnoser::new(&simulator).extend(Vec::new(), 256)?, Run::default());
    let mut work = || drop(black_box(chip.resume(0, black_box(&inputs), &mut run)));
    println!("{}", median((0..ROUNDS).map(|_| seconds(&mut work)).collect()) / 256.0);
    Ok(())
}

fn report(work: &str, items: usize, mut ours: impl FnMut(), mut theirs: impl FnMut()) {
    let times: Vec<(f64, f64)> =
        (0..ROUNDS).map(|_| (seconds(&mut ours), seconds(&mut theirs))).collect();
    print(work, items, &times);
}

fn print(work: &str, items: usize, times: &[(f64, f64)]) {
    let middle = |of: fn(&(f64, f64)) -> f64| median(times.iter().map(of).collect());
    let [ours, theirs] =
        [middle(|pair| pair.0), middle(|pair| pair.1)].map(|time| time * 1e6 / items as f64);
    println!("{work:<48}{ours:>9.2} us{theirs:>9.2} us{:>8.2}", middle(|pair| pair.0 / pair.1));
}

/// The mean time of a call, over one round.
fn seconds(work: &mut impl FnMut()) -> f64 {
    let (start, mut calls) = (Instant::now(), 0);
    while start.elapsed() < ROUND {
        // In growing bursts, so that reading the clock costs next to nothing.
        let burst = calls / 4 + 1;
        (0..burst).for_each(|_| work());
        calls += burst;
    }
    start.elapsed().as_secs_f64() / f64::from(calls)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
