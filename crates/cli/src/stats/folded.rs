//! `fftc stats --lanes` or `--butterflies`: the hardware of folded cores.

use anyhow::{Context, Result};
use fft_circuit::Circuit;
use fft_circuit::analysis::Stats;
use fft_circuit::fold::{Cost, FoldError, Folding};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use tabwriter::Alignment;

use super::{Args, Row, chart};
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{of_hardware, with_simulator};
use crate::shared::report::table;

pub(super) fn run(args: &Args) -> Result<()> {
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    let mut heading = String::new();
    for name in &args.circuits {
        let circuit = CircuitArg::named(name).load(MemoryEstimate::FOLDED_CORE)?;
        let stats = Stats::of(&circuit);
        for &size in args.lanes.iter().chain(&args.butterflies) {
            let (arithmetic, cost) = cost(args, &circuit, size)?;
            let line = format!("# arithmetic: {arithmetic}\n");
            if !heading.contains(&line) {
                heading += &line;
            }
            rows.push((Row { name, inputs: circuit.inputs(), stats }, cost));
        }
        if args.plot.is_some() {
            let costs =
                (0..=circuit.inputs().ilog2()).map(|bits| Ok(cost(args, &circuit, 1 << bits)?.1));
            let is_too_many = |cost: &Result<Cost>| {
                matches!(
                    cost.as_ref().map_err(anyhow::Error::downcast_ref),
                    Err(Some(FoldError::Butterflies { .. }))
                )
            };
            curves.push((
                name.as_str(),
                costs.take_while(|cost| !is_too_many(cost)).collect::<Result<Vec<Cost>>>()?,
            ));
        }
    }
    if let Some(path) = &args.plot {
        chart::hardware(&curves, path)?;
    }
    let json = |(row, cost): &(Row, Cost)| cost.to_json(row.name, &row.stats);
    args.report.write(|| rows.iter().map(json).collect(), || Ok(heading + &text(&rows)?))
}

/// The arithmetic that was used, and the cost.
fn cost(args: &Args, circuit: &Circuit, size: usize) -> Result<(String, Cost)> {
    let folding = if args.lanes.is_empty() {
        Folding::in_place(size)
    } else {
        Folding::new(size).feedback(args.feedback)
    };
    let folded = AnySimulator::new(circuit, of_hardware(args.arith, circuit)?)?.fold(folding)?;
    let (arithmetic, cost) = with_simulator!(folded, own => (own.arithmetic(), own.cost()));
    Ok((arithmetic, cost.context("the circuit was not folded")?))
}

fn text(rows: &[(Row, Cost)]) -> Result<String> {
    let is_in_place = rows.iter().any(|(_, cost)| cost.butterflies.is_some());
    let [size, delay] = if is_in_place {
        ["butterflies\tcycles", "processing"]
    } else {
        ["lanes\tbeats", "latency"]
    };
    let mut text = format!(
        "circuit\t{size}\tadders\tmultipliers\tmemory words\tROM words\t{delay}\tadder utilisation\tmultiplier utilisation\tmemory bits\t\n"
    );
    for (Row { name, .. }, c) in rows {
        let bits = c.resources.map_or("-".into(), |own| own.memory_bits.to_string());
        let counts = [
            c.butterflies.unwrap_or(c.lanes),
            c.cycles_per_vector as usize,
            c.adders,
            c.multipliers,
            c.memory_words,
            c.rom_words,
            c.processing_cycles.unwrap_or(c.latency) as usize,
        ];
        let shares = [(c.adders, c.adder_utilisation), (c.multipliers, c.multiplier_utilisation)]
            .map(
                |(units, share)| {
                    if units > 0 { format!("{:.0}%", 100.0 * share) } else { "-".into() }
                },
            );
        text += &format!(
            "{name}\t{}\t{}\t{bits}\t\n",
            counts.map(|count| count.to_string()).join("\t"),
            shares.join("\t")
        );
    }
    table(&text, Alignment::Right)
}
