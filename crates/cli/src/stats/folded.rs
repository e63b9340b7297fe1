//! `fftc stats --lanes`: the hardware of folded cores.

use std::path::Path;

use anyhow::{Context, Result};
use fft_circuit::Circuit;
use fft_circuit::analysis::Stats;
use fft_circuit::fold::{Cost, Folding};
use fft_circuit::load::MemoryEstimate;
use fft_circuit::sim::AnySimulator;
use tabwriter::Alignment;

use super::{Args, Row, whole_ticks};
use crate::shared::circuit::CircuitArg;
use crate::shared::machine::{of_hardware, with_simulator};
use crate::shared::plot::{self, Axis, Lines};
use crate::shared::report::table;

/// A panel of the chart: its title, its unit, what it shows of a core, and where its key is.
type Panel<'a> = (&'a str, &'a str, &'a dyn Fn(&Cost) -> f64);

pub(super) fn run(args: &Args) -> Result<()> {
    args.plot.as_deref().map(plot::check).transpose()?;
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
        chart(&curves, path)?;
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

/// Every number of lanes, whichever were asked for.
fn chart(curves: &[(&str, Vec<Cost>)], path: &Path) -> Result<()> {
    let decades = |count: usize| (count.max(1) as f64).log10();
    let panels: [Panel; 6] = [
        ("Adders", "units", &|cost| decades(cost.adders)),
        ("Multipliers", "units", &|cost| decades(cost.multipliers)),
        ("Memory", "words", &|cost| cost.memory_words as f64),
        ("Latency", "cycles", &|cost| decades(cost.latency as usize)),
        ("Adder utilisation", "percent", &|cost| 100.0 * cost.adder_utilisation),
        ("Multiplier utilisation", "percent", &|cost| 100.0 * cost.multiplier_utilisation),
    ];
    let names: Vec<&str> = curves.iter().map(|(name, _)| *name).collect();
    plot::save_with_key(path, (1260, 720), &names, |area| {
        for (area, (title, unit, measure)) in area.split_evenly((2, 3)).iter().zip(panels) {
            let point = |cost: &Cost| ((cost.lanes as f64).log2(), measure(cost));
            let series: Vec<Vec<(f64, f64)>> =
                curves.iter().map(|(_, costs)| costs.iter().map(point).collect()).collect();
            let points = || series.iter().flatten();
            let is_logarithmic = ["units", "cycles"].contains(&unit);
            let top = if unit == "percent" {
                100.0
            } else {
                points().map(|p| p.1).fold(4.0, f64::max).log2().ceil().exp2()
            };
            let x = Axis {
                name: "lanes",
                ticks: whole_ticks(points().map(|p| p.0)),
                ends: None,
                label: &|x| x.exp2().round().to_string(),
            };
            let y = Axis {
                name: unit,
                ticks: if is_logarithmic {
                    whole_ticks(points().map(|p| p.1))
                } else {
                    (0..=4).map(|k| top * f64::from(k) / 4.0).collect()
                },
                ends: None,
                label: &|&y| if is_logarithmic { 10f64.powf(y) } else { y }.round().to_string(),
            };
            Lines { title, x, y, series }.draw(area)?;
        }
        Ok(())
    })
}
