//! The simulator beside RustFFT and tfhe-ntt, and diagnosis beside the simulator, on one thread.
//!
//! usage: cargo bench --manifest-path benches/Cargo.toml [-- WORDS]
//!
//! Each line is a ratio of two times taken in turns within one run, so that a change in the
//! machine's speed falls on both. What is checked is what the timed calls left behind. With WORDS,
//! only the lines that contain them are run.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fft_circuit::arith::{Arithmetic, F32, F64, Fixed, Modular};
use fft_circuit::campaign::{Campaign, CampaignError, Outcome, Setting};
use fft_circuit::diagnose::Diagnosable;
use fft_circuit::sim::Run;
use fft_circuit::{Circuit, Complex64, Diagnoser, Fault, Simulator, build, netlist};
use rustfft::num_complex::Complex;
use rustfft::{FftNum, FftPlanner};
use tfhe_ntt::{prime32, prime64};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const ROUNDS: usize = 21;
const ROUND: Duration = Duration::from_millis(10);
/// A batch has this many samples, or else four vectors.
const SAMPLES: usize = 1 << 16;

const ML_DSA: u32 = 8_380_417;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;

/// Our seconds and the peer's, for one vector or trial, in each round.
type Times = Vec<(f64, f64)>;

fn main() -> Result {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    // `benches/peers.py` asks for this one figure, to set it beside Verilator's.
    if let [flag, n, inputs, outputs] = &arguments[..]
        && flag == "--fixed"
    {
        return fixed_point(n.parse()?, inputs, outputs);
    }
    println!("{:<56}{:>13}{:>13}{:>8}", "work", "ours", "peer", "ratio");
    let line = |work: &str, measure: &dyn Fn() -> Result<Times>| -> Result {
        if work.contains(&arguments.join(" ")) {
            print(work, &measure()?);
        }
        Ok(())
    };
    let forward = |spec: &str| build(&format!("fft:{spec},sign=-"));
    let sizes = ["16", "64", "256", "1024", "4096", "16384", "65536", "243", "1000", "1009"];
    for spec in sizes.into_iter().chain(["1024,radix=4", "1024,split", "1024,r22", "1024,dif"]) {
        line(&format!("f64 fft:{spec} / RustFFT"), &|| {
            rustfft::<f64>(&forward(spec)?, &F64, None)
        })?;
    }
    line("f64 fft:1024, edited / RustFFT", &|| rustfft::<f64>(&edited()?, &F64, None))?;
    line("f64 fft:1024, one vector / RustFFT", &|| {
        rustfft::<f64>(&forward("1024")?, &F64, Some(1))
    })?;
    line("f32 fft:1024 / RustFFT", &|| rustfft::<f32>(&forward("1024")?, &F32, None))?;

    let small = prime32::Plan::try_new(256, ML_DSA).ok_or("no plan")?;
    line("ML-DSA's NTT / tfhe-ntt", &|| tfhe_ntt(256, ML_DSA.into(), |words| small.fwd(words)))?;
    let large = prime64::Plan::try_new(1024, GOLDILOCKS).ok_or("no plan")?;
    line("negacyclic 1024, 64 bits / tfhe-ntt", &|| {
        tfhe_ntt(1024, GOLDILOCKS, |words| large.fwd(words))
    })?;

    for n in [1024, 4096, 16_384, 65_536] {
        line(&format!("diagnosis at {n} / simulation"), &|| diagnosis(n, false))?;
        line(&format!("first diagnosis at {n} / simulation"), &|| diagnosis(n, true))?;
    }
    line("campaign fft:1024, q1.15 / f64", &|| campaigns(&"q1.15".parse::<Fixed>()?))?;
    line("campaign fft:1024, mod:8380417 / f64", &|| campaigns(&"mod:8380417".parse::<Modular>()?))
}

/// The same transform, with the twiddle of one butterfly deleted, since it is 1.
fn edited() -> Result<Circuit> {
    let text = netlist::to_text(&build("fft:1024,sign=-")?);
    let edited = text.replacen(" twiddle=w32^0", "", 1);
    assert_ne!(edited, text);
    Ok(netlist::parse(edited)?)
}

fn rustfft<T: FftNum + Into<f64>>(
    circuit: &Circuit,
    arithmetic: &impl Arithmetic<Value = Complex64>,
    vectors: Option<usize>,
) -> Result<Times> {
    let (simulator, n) = (Simulator::new(circuit, arithmetic)?, circuit.inputs());
    let vectors = vectors.unwrap_or((SAMPLES / n).max(4));
    let (chip, inputs) = (simulator.healthy(), random_vectors(&simulator, vectors)?);
    let part = |x: f64| T::from_f64(x).expect("a float");
    let theirs: Vec<Complex<T>> =
        inputs.iter().map(|z| Complex::new(part(z.re), part(z.im))).collect();
    let fft = FftPlanner::new().plan_fft_forward(n);
    let zero = Complex::new(part(0.0), part(0.0));
    let (mut run, mut outputs) = (Run::default(), vec![zero; inputs.len()]);
    let mut scratch = vec![zero; fft.get_immutable_scratch_len()];

    let times = in_turns(
        vectors,
        || chip.resume(0, black_box(&inputs), &mut run).expect("good inputs"),
        || fft.process_immutable_with_scratch(black_box(&theirs), &mut outputs, &mut scratch),
    );
    let tolerance = if size_of::<T>() == 4 { 1e-4 } else { 1e-11 };
    assert_eq!(run.outputs.len(), outputs.len());
    for (ours, z) in run.outputs.iter().zip(outputs) {
        assert!((ours - Complex64::new(z.re.into(), z.im.into())).norm() < tolerance);
    }
    Ok(times)
}

/// The peer works in place, so its time includes a copy of the inputs.
fn tfhe_ntt<W: Copy + Into<u64> + TryFrom<u64>>(
    n: usize,
    modulus: u64,
    transform: impl Fn(&mut [W]),
) -> Result<Times> {
    let word = |x: u64| W::try_from(x).ok().expect("a residue");
    // The peer chooses its own root, which is the first output for the polynomial x.
    let mut x: Vec<W> = (0..n).map(|k| word((k == 1).into())).collect();
    transform(&mut x);
    let arithmetic: Modular = format!("mod:{modulus},root={}", x[0].into()).parse()?;
    let simulator =
        Simulator::new(&build(&format!("fft:{n},negacyclic,out=bitrev"))?, &arithmetic)?;
    let (chip, inputs) = (simulator.healthy(), random_vectors(&simulator, SAMPLES / n)?);
    let theirs: Vec<W> = inputs.iter().copied().map(word).collect();
    let (mut run, mut outputs) = (Run::default(), theirs.clone());

    let times = in_turns(
        SAMPLES / n,
        || chip.resume(0, black_box(&inputs), &mut run).expect("good inputs"),
        || {
            for (output, input) in outputs.chunks_mut(n).zip(black_box(&theirs).chunks(n)) {
                output.copy_from_slice(input);
                transform(output);
            }
        },
    );
    assert!(outputs.into_iter().map(Into::into).eq(run.outputs));
    Ok(times)
}

/// A dead adder in each stage in turn, found by one diagnoser or each by a new one. The simulator
/// has compiled its program by then.
fn diagnosis(n: usize, is_first: bool) -> Result<Times> {
    let simulator = Simulator::new(&build(&format!("fft:{n}"))?, &F64)?;
    let (chip, used) = (simulator.healthy(), Diagnoser::new(&simulator));
    let (probe, mut cases) = (used.probes(None)?, Vec::new());
    for stage in 1..=n.ilog2() {
        let faults: Vec<Fault> = vec![format!("s{stage}.add{}", n / 3).parse()?];
        cases.push((simulator.inject(&faults)?.run(&probe)?.outputs, faults));
    }
    let diagnose = || {
        for (observed, faults) in &cases {
            let diagnoser = if is_first { &Diagnoser::new(&simulator) } else { &used };
            assert_eq!(&diagnoser.diagnose(&probe, observed).expect("a diagnosis").faults, faults);
        }
    };
    let mut run = Run::default();
    let mut simulate = || chip.resume(0, black_box(&probe), &mut run).expect("good inputs");
    Ok(in_turns(cases.len(), diagnose, || cases.iter().for_each(|_| simulate())))
}

/// Whole campaigns over every adder, from the circuit on.
fn campaigns<V: Diagnosable>(arithmetic: &impl Arithmetic<Value = V>) -> Result<Times> {
    fn campaign<V: Diagnosable>(circuit: &Circuit, arithmetic: &impl Arithmetic<Value = V>) {
        let simulator = Simulator::new(circuit, arithmetic).expect("an arithmetic that fits");
        let summary =
            Campaign::new(&simulator).run(&Setting::default(), |_| Ok::<_, CampaignError>(()));
        assert_eq!(summary.expect("a campaign").count(Outcome::Exact), 10_240);
    }
    let circuit = build("fft:1024")?;
    Ok(in_turns(10_240, || campaign(&circuit, arithmetic), || campaign(&circuit, &F64)))
}

/// Prints the seconds that one `q1.15` vector takes, and writes the outputs of the timed runs.
/// Both files hold raw doubles.
fn fixed_point(n: usize, inputs: &str, outputs: &str) -> Result {
    let simulator = Simulator::new(&build(&format!("fft:{n}"))?, &"q1.15".parse::<Fixed>()?)?;
    let parts: Vec<f64> =
        std::fs::read(inputs)?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let inputs: Vec<Complex64> = parts.chunks(2).map(|z| Complex64::new(z[0], z[1])).collect();
    let (chip, mut run) = (simulator.healthy(), Run::default());
    let mut work = || chip.resume(0, black_box(&inputs), &mut run).expect("good inputs");
    let time = median((0..ROUNDS).map(|_| seconds(&mut work)).collect());
    println!("{}", time / (inputs.len() / n) as f64);
    let bytes = run.outputs.iter().flat_map(|z| [z.re, z.im]).flat_map(f64::to_le_bytes);
    Ok(std::fs::write(outputs, Vec::from_iter(bytes))?)
}

fn random_vectors<V: Diagnosable>(simulator: &Simulator<V>, count: usize) -> Result<Vec<V>> {
    Ok(Diagnoser::new(simulator).extend(Vec::new(), count)?)
}

/// Each call does so many `items` of work.
fn in_turns(items: usize, mut ours: impl FnMut(), mut theirs: impl FnMut()) -> Times {
    let items = items as f64;
    (0..ROUNDS).map(|_| (seconds(&mut ours) / items, seconds(&mut theirs) / items)).collect()
}

fn print(work: &str, times: &Times) {
    let middle = |of: fn(&(f64, f64)) -> f64| median(times.iter().map(of).collect());
    let [ours, theirs] = [middle(|pair| pair.0), middle(|pair| pair.1)].map(|time| time * 1e6);
    println!("{work:<56}{ours:>10.3} us{theirs:>10.3} us{:>8.2}", middle(|pair| pair.0 / pair.1));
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
