//! `fftc stats --lanes` or `--butterflies`: the hardware of folded cores.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use fft_circuit::Circuit;
use fft_circuit::fold::{Cost, FoldError, Folding};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use tabwriter::Alignment;

use super::{Args, Row, chart, overhead};
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{of_hardware, with_simulator};
use crate::shared::report::table;

pub(super) fn run(args: &Args) -> Result<()> {
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    let mut heading = String::new();
    for name in &args.circuits {
        let circuit = CircuitArg::named(name).load(MemoryEstimate::FOLDED_CORE)?;
        let row = Row::of(name, &circuit);
        let mut costs = BTreeMap::new();
        for &size in args.lanes.iter().chain(&args.butterflies) {
            let (arithmetic, cost) = cost(args, &circuit, size)?;
            let line = format!("# arithmetic: {arithmetic}\n");
            if !heading.contains(&line) {
                heading += &line;
            }
            costs.insert(size, cost);
            rows.push((row.clone(), cost));
        }
        if args.plot.is_some() {
            curves.push((name.as_str(), curve(args, &circuit, &costs)?));
        }
    }
    if let Some(path) = &args.plot {
        chart::hardware(&curves, path)?;
    }
    let json = |(row, cost): &(Row, Cost)| {
        let mut object = cost.to_json(row.name, &row.stats);
        object["graph"] = row.to_json();
        object
    };
    args.report.write(|| rows.iter().map(json).collect(), || Ok(heading + &text(&rows)?))
}

/// The cost at each power of two that the circuit can be folded to. Some are `known` already.
fn curve(args: &Args, circuit: &Circuit, known: &BTreeMap<usize, Cost>) -> Result<Vec<Cost>> {
    let mut curve = Vec::new();
    for size in (0..=circuit.inputs().ilog2()).map(|bits| 1 << bits) {
        if let Some(&cost) = known.get(&size) {
            curve.push(cost);
            continue;
        }
        match cost(args, circuit, size) {
            Ok((_, cost)) => curve.push(cost),
            Err(error) if matches!(error.downcast_ref(), Some(FoldError::Butterflies { .. })) => {
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(curve)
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
    let mut text = table(&text, Alignment::Right)?;
    for (Row { name, .. }, cost) in rows {
        if let Some(own) = cost.check_adders.zip(cost.check_multipliers) {
            text += &(overhead(name, own.into(), [cost.adders, cost.multipliers]) + "\n");
        }
    }
    Ok(text)
}
