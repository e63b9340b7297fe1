//! What a circuit's checks cost, and which wires they cannot see.

use std::fmt;
use std::ops::RangeInclusive;

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::circuit::Circuit;
use crate::program::{Net, Program, Sensitivities};

/// A sentence names at most this many wires.
const MAX_WIRES_NAMED: usize = 8;
/// In fixed point, smaller weights lose errors in a checksum's rounding, and larger ones use up its range.
const USUAL_WEIGHTS: RangeInclusive<f64> = 0.25..=16.0;

/// The checksums of a circuit such as `fft:8,check=1`.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// use fft_circuit::analysis::Checks;
///
/// let checks = Checks::of(&fft_circuit::build("fft:8,check=1")?).expect("it has a check");
/// assert_eq!((checks.adders, checks.unseen.len()), (15, 0));
///
/// let checks = Checks::of(&fft_circuit::build("fft:2,check=1,weights=1/1")?).expect("it has a check");
/// assert_eq!(checks.unseen, ["a1", "s1.mul1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Checks {
    /// The number of checksums.
    pub count: usize,
    /// The adders that only they need.
    pub adders: usize,
    /// The multipliers that only they need, trivial ones included.
    pub multipliers: usize,
    /// Their adders over the circuit's other adders; `None` if there are no others.
    pub adder_overhead: Option<f64>,
    /// The same for multipliers.
    pub multiplier_overhead: Option<f64>,
    /// The wires on which an error changes a data output. An input counts from the point where the
    /// checks have read it.
    pub wires: usize,
    /// The names of those on which an error changes no checksum.
    pub unseen: Vec<String>,
    /// The outputs that are marked as checksums but are not zero in a healthy circuit. Only a netlist can have any.
    pub nonzero: Vec<usize>,
    /// The largest factor by which an error in a data output changes a checksum.
    pub largest_weight: f64,
}

impl Checks {
    /// `None` if the circuit has no checksum.
    pub fn of(circuit: &Circuit) -> Option<Self> {
        let program = (circuit.checks() > 0).then(|| Program::lower(circuit))?;
        let count = |is_check: bool, is_adder: bool| {
            let is_counted =
                |&net: &Net| program.is_check(net) == is_check && program.is_adder(net) == is_adder;
            program.units().filter(is_counted).count()
        };
        let overhead = |is_adder: bool| match count(false, is_adder) {
            0 => None,
            others => Some(count(true, is_adder) as f64 / others as f64),
        };
        let mut unseen = program.observable_nets();
        let wires = unseen.len();
        let (mut nonzero, mut largest_weight) = (Vec::new(), 0.0);
        for (output, &checksum) in (program.data_outputs().len()..).zip(program.checksums()) {
            let pass = Sensitivities::of(&program, [(checksum, Complex64::ONE)].into_iter());
            unseen.retain(|&net| !pass.sees(net));
            if !pass.is_zero(&program, checksum) {
                nonzero.push(output);
            }
            let weights = program.data_outputs().iter().map(|&net| pass.factor(net).norm());
            largest_weight = weights.fold(largest_weight, f64::max);
        }
        Some(Self {
            count: circuit.checks(),
            adders: count(true, true),
            multipliers: count(true, false),
            adder_overhead: overhead(true),
            multiplier_overhead: overhead(false),
            wires,
            unseen: unseen.into_iter().map(|net| program.net_name(net)).collect(),
            nonzero,
            largest_weight,
        })
    }

    /// A sentence for each reason why they may miss errors or raise false alarms.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.nonzero.iter().map(|output| {
            format!("y{output} is marked as a checksum, but is not 0 in a healthy circuit")
        }));
        if !self.unseen.is_empty() {
            warnings.push(self.to_string());
        }
        if self.largest_weight > 0.0 && !USUAL_WEIGHTS.contains(&self.largest_weight) {
            warnings.push(format!(
                "the largest weight is {:.1e}; in fixed point a checksum has the format of the outputs, so its weights should be near 1",
                self.largest_weight
            ));
        }
        warnings
    }

    /// Adds the key `checks` to the JSON of a circuit's [`Stats`](super::Stats).
    pub fn add_to_json(&self, stats: &mut Value) {
        stats["checks"] = json!({
            "count": self.count,
            "adders": self.adders,
            "multipliers": self.multipliers,
            "adder_overhead": self.adder_overhead,
            "multiplier_overhead": self.multiplier_overhead,
            "wires": self.wires,
            "unseen": self.unseen,
            "nonzero": self.nonzero,
            "largest_weight": self.largest_weight,
        });
    }
}

impl fmt::Display for Checks {
    /// What they see, as a sentence with no capital and no full stop.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (wires, unseen) = (self.wires, self.unseen.len());
        if unseen == 0 {
            return write!(f, "an error on any of the {wires} wires changes a checksum");
        }
        let names = self.unseen[..unseen.min(MAX_WIRES_NAMED)].join(", ");
        write!(f, "no checksum sees an error on {unseen} of the {wires} wires: {names}")?;
        match unseen.saturating_sub(MAX_WIRES_NAMED) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}
