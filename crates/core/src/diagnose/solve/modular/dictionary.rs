//! The [`Dictionary`] of residues. Modulo a prime a ratio is exact, so the look-up always includes
//! the unit of a single fault.

use super::weights::Weights;
use crate::diagnose::algebra::{Field, Linearised};
use crate::diagnose::model::{Design, Dictionary, Observation};
use crate::diagnose::solve::candidates::LookUp;
use crate::modulus::Modulus;
use crate::primes::is_prime;
use crate::program::Net;
use crate::sorting::sort_by_key;

impl Dictionary<u64> {
    /// The circuit must be linear. `None` if the modulus is composite, or so small that
    /// fingerprints collide too often to be faster than scoring every unit.
    fn of(design: &Design<u64>) -> Option<Self> {
        let (m, program) = (design.field(), design.program());
        if !is_prime(m.0) || m.0 < program.len() as u64 / 2 {
            return None;
        }
        let mut weights = Weights::new(design, 1);
        weights.on_outputs.truncate(2);
        weights.update(&Linearised::of(design.simulator));
        let of_net =
            |net: Net| fingerprint(m, [0, 1].map(|set| weights.on_nets[set][net as usize]));
        let mut entries =
            Vec::from_iter(program.units().filter_map(|net| Some((of_net(net)?, net))));
        sort_by_key(&mut entries, |&entry| entry);
        Some(Self { weights: weights.on_outputs, entries })
    }
}

pub(crate) fn look_up(observation: &Observation<u64>) -> Option<LookUp> {
    let (design, m) = (observation.design, observation.field());
    let Dictionary { weights, entries } = design.dictionary(|| Dictionary::<u64>::of(design))?;
    let of_probe = |residual: &[u64]| fingerprint(m, [0, 1].map(|k| m.dot(residual, &weights[k])));
    let key = observation.residual().chunks(observation.outputs()).find_map(of_probe)?;
    let from = &entries[entries.partition_point(|entry| entry.0 < key)..];
    let nets = from.iter().take_while(|entry| entry.0 == key).map(|entry| entry.1).collect();
    Some(LookUp { nets, is_conclusive: true })
}

/// The ratio of a to b, with M for infinity. Two zeros have none.
fn fingerprint(m: Modulus, [a, b]: [u64; 2]) -> Option<u64> {
    m.inverse(b).map(|inverse| m.multiply(a, inverse)).or((a != 0).then_some(m.0))
}
