//! What a folded core takes, counted from its binding.

use serde::Serialize;
use serde_json::{Value, json};

use crate::analysis::Stats;
use crate::json::joined;
use crate::program::binding::{Binding, PartKind, Work};

/// The hardware of a folded core, and how busy it is. A unit is complex, unless the arithmetic is
/// modular, and a word is one sample.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Samples on each clock.
    pub lanes: usize,
    /// Clocks for each vector.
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
    /// Those two together.
    pub memory_words: usize,
    /// Words in the multipliers' ROMs.
    pub rom_words: usize,
    /// Cycles from the first beat in to the first beat out, with no gaps.
    pub latency: u64,
    /// The share of clocks on which an adder works, from 0 to 1; 0 if there are none.
    pub adder_utilisation: f64,
    /// The same for the multipliers. A product by a twiddle that happens to be 1 counts as work.
    pub multiplier_utilisation: f64,
}

impl Cost {
    /// One row of the JSON of `fftc stats` for a folded core, given its circuit's name and counts.
    pub fn to_json(&self, circuit: &str, graph: &Stats) -> Value {
        let mut object = joined(json!({ "circuit": circuit }), json!(self));
        object["graph"] = graph.to_json(circuit);
        object
    }

    pub(crate) fn of(binding: &Binding) -> Self {
        let (lanes, beats) = (binding.lanes, binding.beats);
        let mut cost = Self { lanes, beats, latency: binding.latency(), ..Self::default() };
        let (mut sums, mut products) = (0, 0);
        for (part, site) in binding.parts() {
            match (part.kind, binding.steps[site.step].rotator(site.lane)) {
                (PartKind::Delay, _) => cost.delay_words += binding.words(part.kind, site),
                (_, Some(rotator)) if rotator.multiplies => {
                    cost.multipliers += 1;
                    cost.rom_words += binding.words(part.kind, site);
                    products += binding.nets(part, site).len();
                }
                (_, Some(rotator)) => cost.trivial_rotators += usize::from(!rotator.is_wire),
                (_, None) => {
                    cost.adders += 1;
                    sums += binding.nets(part, site).len();
                }
            }
        }
        for step in &binding.steps {
            if let Work::Banks(addressing) = &step.work {
                cost.reorder_words += addressing.pages() * lanes * beats;
            }
        }
        let share = |work: usize, units: usize| work as f64 / (units * beats).max(1) as f64;
        Self {
            memory_words: cost.delay_words + cost.reorder_words,
            adder_utilisation: share(sums, cost.adders),
            multiplier_utilisation: share(products, cost.multipliers),
            ..cost
        }
    }
}
