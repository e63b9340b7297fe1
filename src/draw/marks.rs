//! The overlays, resolved to nets: what is broken, spoiled, on the critical path, or hot.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::error::DrawError;
use super::gates::{Gate, Part, downstream, net_of};
use super::options::Options;
use crate::analysis::critical_path;
use crate::circuit::Unit;
use crate::program::Net;

pub(super) struct Marks {
    pub broken: BTreeSet<Net>,
    spoiled: Vec<bool>,
    /// The nets along the critical path, from the input that it starts at.
    pub critical: BTreeSet<Net>,
    heat: BTreeMap<Net, f64>,
}

impl Marks {
    pub fn new(part: &Part, gates: &[Gate], options: &Options) -> Result<Self, DrawError> {
        let program = part.program;
        let faults = options.faults.iter().map(|fault| net_of(program, fault.unit()));
        let broken: BTreeSet<Net> = faults.collect::<Result<_, _>>()?;

        let path = if options.critical_path { critical_path(part.circuit) } else { Vec::new() };
        let mut critical: BTreeSet<Net> = path.iter().filter_map(|&u| program.find(u)).collect();
        let start = critical.first().and_then(|&net| program.instruction(net).operands().next());
        critical.extend(start);

        let nets = gates.iter().flat_map(|gate| &gate.units);
        let drawn: FxHashMap<Unit, Net> =
            nets.filter_map(|&net| Some((program.unit(net)?, net))).collect();
        let mut heat = BTreeMap::new();
        for &(unit, share) in &options.heat {
            if !(0.0..=1.0).contains(&share) {
                return Err(DrawError::Unfit(format!("the heat of {unit} is {share}, not 0 to 1")));
            }
            heat.extend(drawn.get(&unit).map(|&net| (net, share)));
        }
        Ok(Self { spoiled: downstream(program, broken.iter().copied()), broken, critical, heat })
    }

    pub fn is_spoiled(&self, net: Net) -> bool {
        self.spoiled[net as usize]
    }

    /// The broken units in a gate.
    pub fn broken_in<'a>(&'a self, gate: &'a Gate) -> impl Iterator<Item = Net> + 'a {
        gate.units.iter().copied().filter(|net| self.broken.contains(net))
    }

    /// The heat of a gate in whole percent: that of its lowest unit. Only a full 1 makes 100.
    pub fn percent(&self, gate: &Gate) -> Option<u8> {
        let share =
            gate.units.iter().filter_map(|net| self.heat.get(net)).copied().reduce(f64::min);
        share.map(|share| if share < 1.0 { ((share * 100.0).round() as u8).min(99) } else { 100 })
    }
}
