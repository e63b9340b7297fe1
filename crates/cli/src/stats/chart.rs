//! The charts of `stats --plot`: work and depth against N, or the cost of a folded core against its
//! number of lanes or butterflies.

use std::path::Path;

use anyhow::Result;
use fft_circuit::analysis::Stats;
use fft_circuit::build::Spec;
use fft_circuit::fold::Cost;

use super::Row;
use crate::shared::plot::{self, Curve, Panel, Scale, panels};

pub(super) fn growth(rows: &[Row], path: &Path) -> Result<()> {
    let mut curves: Vec<Curve<Stats>> = Vec::new();
    for (name, sizes) in rows.iter().map(growth_curve) {
        match curves.iter_mut().find(|curve| curve.0 == name) {
            Some((_, known)) => {
                known.extend(sizes);
                known.sort_by_key(|point| point.0);
                known.dedup_by_key(|point| point.0);
            }
            None => curves.push((name, sizes)),
        }
    }
    let row: [Panel<Stats>; 2] = [
        ("Work", "adders and multipliers in all", Scale::Logarithmic(10.0), |s| {
            Some(s.work as f64)
        }),
        ("Depth", "adders and multipliers on the longest path", Scale::Logarithmic(10.0), |s| {
            Some(s.depth as f64)
        }),
    ];
    plot::save(&panels("Work and depth against size", "N", &curves, &[&row], (500.0, 440.0)), path)
}

/// The family at each power of its radix below its size, and at that size. A netlist is one point.
fn growth_curve(row: &Row) -> Curve<Stats> {
    let Ok(spec) = row.name.parse::<Spec>() else {
        return (row.name.into(), vec![(row.inputs, row.stats)]);
    };
    let last = spec.sizes().iter().copied().max().unwrap_or(1);
    let base = (2..=last).find(|&n| spec.with_size(n).is_ok()).unwrap_or(2);
    let sizes =
        std::iter::successors(Some(base), |n| n.checked_mul(base)).take_while(|&n| n < last);
    let smaller =
        sizes.filter_map(|n| Some((n, Stats::of(&spec.with_size(n).ok()?.build().ok()?))));
    let points: Vec<_> = smaller.chain([(last, row.stats)]).collect();
    let name = match spec.with_size(points[0].0) {
        Ok(first) if points.len() > 1 => {
            // Unequal sizes, and options such as `factors`, belong to the last point alone.
            let is_regular = spec.with_size(last).is_ok_and(|regular| regular == spec);
            let end = if is_regular { String::new() } else { format!(", ending at {}", row.name) };
            with_size_n(&first) + &end
        }
        _ => row.name.into(),
    };
    (name, points)
}

/// Such as `conv:NxN,method=direct`.
fn with_size_n(spec: &Spec) -> String {
    let sizes = Vec::from_iter(spec.sizes().iter().map(usize::to_string));
    let letters = vec!["N"; sizes.len()].join("x");
    spec.to_string().replacen(&format!(":{}", sizes.join("x")), &format!(":{letters}"), 1)
}

/// Every number of lanes or butterflies, whichever were asked for.
pub(super) fn hardware(cores: &[(&str, Vec<Cost>)], path: &Path) -> Result<()> {
    let is_in_place = cores.iter().flat_map(|core| &core.1).any(|cost| cost.butterflies.is_some());
    let by_size = |costs: &[Cost]| {
        costs.iter().map(|cost| (cost.butterflies.unwrap_or(cost.lanes), *cost)).collect()
    };
    let curves = Vec::from_iter(cores.iter().map(|core| (core.0.to_string(), by_size(&core.1))));
    let above: [Panel<Cost>; 3] = [
        ("Adders", "units", Scale::Logarithmic(10.0), |c| Some(c.adders as f64)),
        ("Multipliers", "units", Scale::Logarithmic(10.0), |c| Some(c.multipliers as f64)),
        ("Memory", "words", Scale::Linear, |c| Some(c.memory_words as f64)),
    ];
    let below: [Panel<Cost>; 3] = [
        ("Adder utilisation", "time in use", Scale::Percent, |c| {
            (c.adders > 0).then_some(100.0 * c.adder_utilisation)
        }),
        ("Multiplier utilisation", "time in use", Scale::Percent, |c| {
            (c.multipliers > 0).then_some(100.0 * c.multiplier_utilisation)
        }),
        ("Latency", "cycles", Scale::Logarithmic(10.0), |c| Some(c.latency as f64)),
    ];
    let size = if is_in_place { "butterflies" } else { "lanes" };
    let title = format!("Hardware of a folded core against its {size}");
    plot::save(&panels(&title, size, &curves, &[&above, &below], (440.0, 350.0)), path)
}
