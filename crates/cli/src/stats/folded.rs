//! `fftc stats --lanes`: the hardware of folded cores.

use anyhow::{Context, Result};
use fft_circuit::Circuit;
use fft_circuit::analysis::Stats;
use fft_circuit::fold::{Cost, Folding};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use tabwriter::Alignment;

use super::{Args, Row, chart};
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{of_hardware, with_simulator};
use crate::shared::report::table;

pub(super) fn run(args: &Args) -> Result<()> {
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    for name in &args.circuits {
        let circuit = CircuitArg::named(name).load(MemoryEstimate::FOLDED_CORE)?;
        let stats = Stats::of(&circuit);
        for &lanes in &args.lanes {
            rows.push((
                Row { name, inputs: circuit.inputs(), stats },
                cost(args, &circuit, lanes)?,
            ));
        }
        if args.plot.is_some() {
            let costs = (0..=circuit.inputs().ilog2()).map(|bits| cost(args, &circuit, 1 << bits));
            curves.push((name.as_str(), costs.collect::<Result<Vec<Cost>>>()?));
        }
    }
    if let Some(path) = &args.plot {
        chart::hardware(&curves, path)?;
    }
    let json = |(row, cost): &(Row, Cost)| cost.to_json(row.name, &row.stats);
    args.report.write(|| rows.iter().map(json).collect(), || text(&rows))
}

fn cost(args: &Args, circuit: &Circuit, lanes: usize) -> Result<Cost> {
    let folded = AnySimulator::new(circuit, of_hardware(args.arith, circuit)?)?
        .fold(Folding::new(lanes).feedback(args.feedback))?;
    with_simulator!(folded, simulator => simulator.cost()).context("the circuit was not folded")
}

fn text(rows: &[(Row, Cost)]) -> Result<String> {
    let mut text = String::from(
        "circuit\tlanes\tbeats\tadders\tmultipliers\tmemory words\tROM words\tlatency\tadder utilisation\tmultiplier utilisation\t\n",
    );
    for (Row { name, .. }, c) in rows {
        let counts = [
            c.lanes,
            c.beats,
            c.adders,
            c.multipliers,
            c.memory_words,
            c.rom_words,
            c.latency as usize,
        ];
        let shares = [(c.adders, c.adder_utilisation), (c.multipliers, c.multiplier_utilisation)]
            .map(
                |(units, share)| {
                    if units > 0 { format!("{:.0}%", 100.0 * share) } else { "-".into() }
                },
            );
        text += &format!(
            "{name}\t{}\t{}\t\n",
            counts.map(|count| count.to_string()).join("\t"),
            shares.join("\t")
        );
    }
    table(&text, Alignment::Right)
}
