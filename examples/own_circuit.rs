//! Builds a circuit of one's own, the Haar wavelet transform, and gets everything else for free.

use fft_circuit::analysis::Stats;
use fft_circuit::arith::F64;
use fft_circuit::circuit::{Builder, Row, Twiddle, Wire};
use fft_circuit::draw::{Drawing, Format};
use fft_circuit::{Diagnoser, Fault, Simulator};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n = 8;
    let row = |index: usize| Row(index as u32);
    let mut builder = Builder::new("haar:8");
    builder.describe("sums and differences of ever longer blocks; natural order, scale 1");

    // Each stage pairs up the sums of the one before, and leaves its differences alone.
    let mut wires: Vec<Wire> = (0..n).map(|index| builder.input(row(index))).collect();
    for gap in [1, 2, 4] {
        builder.next_stage();
        for (top, bottom) in (0..n).step_by(2 * gap).map(|top| (top, top + gap)) {
            [wires[top], wires[bottom]] = builder.butterfly(
                [row(top), row(bottom)],
                [wires[top], wires[bottom]],
                Twiddle::None,
            );
        }
    }
    wires.into_iter().for_each(|wire| builder.output(wire));
    let circuit = builder.finish()?;

    let stats = Stats::of(&circuit);
    println!("{}", Drawing::new(&circuit).render(Format::Text)?);
    println!("work {}, depth {}", stats.work, stats.depth);

    let simulator = Simulator::new(&circuit, &F64)?;
    let faults: Vec<Fault> = vec!["s2.add4".parse()?];
    let diagnoser = Diagnoser::new(&simulator);
    let probe = diagnoser.probes(None)?;
    let observed = simulator.inject(&faults)?.run(&probe)?.outputs;
    let diagnosis = diagnoser.diagnose(&probe, &observed)?;
    print!("{}", diagnoser.explain(&probe, &observed, &diagnosis)?);
    assert_eq!(diagnosis.faults, faults);
    Ok(())
}
