//! The other circuits for the same transform.

use super::families::{R22, RADIX};
use super::option::joined;
use super::spec::Spec;
use crate::primes;

/// The options of a spec that choose its structure.
const STRUCTURE_OPTIONS: [&str; 8] =
    ["dit", "dif", "radix", "r22", "split", "factors", "pease", "stockham"];
/// Decimation in time and in frequency, of radix 2 and of radix 4.
const USUAL_STRUCTURES: [&str; 4] = ["", ",dif", ",radix=4", ",radix=4,dif"];
/// At most this many orders of a size's prime factors are listed.
const MAX_ORDERS: usize = 12;

impl Spec {
    /// The radix, if it was chosen. Radix 2² counts as 4.
    pub(crate) fn radix(&self) -> Option<usize> {
        self.sizes_of(&RADIX).first().copied().or(self.has(&R22).then_some(4))
    }

    /// The usual structures, except its own.
    pub(crate) fn other_structures(&self) -> Vec<Self> {
        self.with_structures(USUAL_STRUCTURES.map(String::from).into())
    }

    /// Those, and then each order of its size's prime factors, in time and in frequency.
    pub(crate) fn structures_and_factorisations(&self) -> Vec<Self> {
        let mut structures = Vec::from(USUAL_STRUCTURES.map(String::from));
        if let [n] = self.sizes[..] {
            let mut all = Vec::new();
            let factors: Vec<usize> =
                primes::factors(n as u64).iter().map(|&p| p as usize).collect();
            orders(&mut Vec::new(), &factors, &mut all);
            for order in all.iter().filter(|_| all.len() > 1) {
                structures
                    .extend(["", ",dif"].map(|dif| format!(",factors={}{dif}", joined(order))));
            }
        }
        self.with_structures(structures)
    }

    fn with_structures(&self, structures: Vec<String>) -> Vec<Self> {
        let text = self.to_string();
        let is_kept = |option: &&str| {
            !STRUCTURE_OPTIONS.contains(&option.split('=').next().unwrap_or(option))
        };
        let plain = text.split(',').filter(is_kept).collect::<Vec<&str>>().join(",");
        let variants =
            structures.iter().filter_map(|options| format!("{plain}{options}").parse().ok());
        variants.filter(|other| other != self).collect()
    }
}

/// Adds to `all` each distinct order of `rest`, which is sorted, after `start`.
fn orders(start: &mut Vec<usize>, rest: &[usize], all: &mut Vec<Vec<usize>>) {
    if rest.is_empty() {
        all.push(start.clone());
    }
    for at in (0..rest.len()).filter(|&at| at == 0 || rest[at] != rest[at - 1]) {
        if all.len() < MAX_ORDERS {
            start.push(rest[at]);
            orders(start, &[&rest[..at], &rest[at + 1..]].concat(), all);
            start.pop();
        }
    }
}
