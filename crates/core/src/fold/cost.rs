//! What a folded core takes, counted from its binding.

use serde::Serialize;
use serde_json::{Value, json};

use super::resources::Resources;
use crate::analysis::Stats;
use crate::arith::Kind;
use crate::json::joined;
use crate::program::Program;
use crate::program::binding::{Binding, PartKind};

/// The hardware of a folded core, and how busy it is. A unit is complex, unless the arithmetic is
/// modular, and a word is one sample.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Samples on each clock.
    pub lanes: usize,
    /// Clocks on which the samples of one vector enter.
    pub beats: usize,
    /// Physical adders.
    pub adders: usize,
    /// Rotators that need a multiplier.
    pub multipliers: usize,
    /// Rotators that only negate, swap parts or shift. Those that are mere wires do not count.
    pub trivial_rotators: usize,
    /// Words in the delay lines.
    pub delay_words: usize,
    /// Words in the memory that puts the outputs in order.
    pub reorder_words: usize,
    /// Those two together, or the banks of an in-place core; and the queues of any checks.
    pub memory_words: usize,
    /// Words in the multipliers' ROMs.
    pub rom_words: usize,
    /// Cycles from the first beat in to the first beat out, with no gaps.
    pub latency: u64,
    /// The share of clocks on which an adder works, from 0 to 1; 0 if there are none.
    pub adder_utilisation: f64,
    /// The same for the multipliers. A product by a twiddle that happens to be 1 counts as work.
    pub multiplier_utilisation: f64,
    /// Clocks from one vector to the next, with no stalls.
    pub cycles_per_vector: u64,
    /// The physical butterflies of an in-place core.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub butterflies: Option<usize>,
    /// In an in-place core, the cycles from the last sample in to the first sample out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub processing_cycles: Option<u64>,
    /// Of the adders, those that only the checks need.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check_adders: Option<usize>,
    /// Of the multipliers, those that only the checks need.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check_multipliers: Option<usize>,
    /// What depends on the length of its words; `None` in floating point.
    #[serde(flatten)]
    pub resources: Option<Resources>,
}

impl Cost {
    /// One row of the JSON of `fftc stats` for a folded core, given its circuit's name and counts.
    pub fn to_json(&self, circuit: &str, graph: &Stats) -> Value {
        let mut object = joined(json!({ "circuit": circuit }), json!(self));
        object["graph"] = graph.to_json(circuit);
        object
    }

    /// `None` unless the program is folded.
    pub(crate) fn of(program: &Program, kind: Kind) -> Option<Self> {
        let (binding, in_place) = (program.binding.as_ref()?, program.in_place());
        let mut cost = Self {
            lanes: binding.lanes(),
            beats: program.inputs() / binding.lanes(),
            cycles_per_vector: binding.period(),
            latency: binding.latency(),
            butterflies: in_place.map(|core| core.layout.butterflies),
            processing_cycles: in_place.map(|core| core.processing_cycles()),
            resources: Resources::of(program, kind),
            ..Self::default()
        };
        let streaming = if let Binding::Streaming(core) = binding { Some(core) } else { None };
        let (mut sums, mut products) = (0, 0);
        for part in binding.parts() {
            crate::cancel::checkpoint();
            let words = binding.words(part)?;
            match (part.kind, streaming.and_then(|core| core.rotator(part))) {
                (PartKind::Delay, _) => cost.delay_words += words,
                (PartKind::Bank, _) => cost.memory_words += words,
                (_, Some(rotator)) if !rotator.multiplies => {
                    cost.trivial_rotators += usize::from(!rotator.is_wire);
                }
                (PartKind::Rotator, _) => {
                    cost.multipliers += 1;
                    cost.rom_words += words;
                    products += binding.nets(part).len();
                }
                (PartKind::Sum | PartKind::Difference, _) => {
                    cost.adders += 1;
                    sums += binding.nets(part).len();
                }
            }
        }
        for checker in &program.checkers {
            let rotators = checker.sums.iter().flat_map(|sum| &sum.rotators);
            let (multipliers, work) = (rotators.clone().count(), 2 * program.inputs());
            // Each multiplier feeds an adder, and one more takes the difference.
            *cost.check_adders.get_or_insert(0) += multipliers + 1;
            *cost.check_multipliers.get_or_insert(0) += multipliers;
            (cost.adders, cost.multipliers) =
                (cost.adders + multipliers + 1, cost.multipliers + multipliers);
            cost.rom_words += rotators.map(|rotator| rotator.rom_words()).sum::<usize>();
            cost.memory_words += checker.queue_words;
            (sums, products) = (sums + work - 1, products + work);
        }
        cost.reorder_words = streaming.map_or(0, |core| core.reorder_words());
        let share = |work: usize, units: usize| {
            work as f64 / (units as u64 * binding.period()).max(1) as f64
        };
        Some(Self {
            memory_words: cost.memory_words + cost.delay_words + cost.reorder_words,
            adder_utilisation: share(sums, cost.adders),
            multiplier_utilisation: share(products, cost.multipliers),
            ..cost
        })
    }
}
