//! The overlays, resolved to nets: what is broken, spoiled, on the critical path or hot, and
//! which processor has it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::error::DrawError;
use super::gates::{Gate, Part, downstream};
use super::options::Options;
use crate::analysis::{Communication, critical_path};
use crate::circuit::Unit;
use crate::fault::{Cause, Fault, FaultError, Mistake, Model, crossed_nets, no_such_unit};
use crate::program::{Net, Program};
use crate::sorting;

/// The most faults that a key spells out.
pub(super) const LISTED: usize = 4;

#[derive(Default)]
pub(super) struct Marks {
    pub broken: BTreeSet<Net>,
    pub causes: Vec<(Cause, BTreeSet<Net>)>,
    spoiled: Vec<bool>,
    /// The nets along the critical path, from the input that it starts at.
    pub critical: BTreeSet<Net>,
    heat: FxHashMap<Net, f64>,
    pub communication: Option<Communication>,
}

impl Marks {
    pub fn new(part: &Part, gates: &[Gate], options: &Options) -> Result<Self, DrawError> {
        let program = part.program;
        let causes = causes(program, options)?;
        let broken = sorting::set(causes.iter().flat_map(|(_, nets)| nets).copied());

        let path = if options.critical_path { critical_path(part.circuit) } else { Vec::new() };
        let mut critical = sorting::set(path.iter().filter_map(|&u| program.find(u)));
        let start = critical.first().and_then(|&net| program.instruction(net).operands().next());
        critical.extend(start);

        let nets = gates.iter().flat_map(|gate| &gate.units);
        let drawn: FxHashMap<Unit, Net> =
            nets.filter_map(|&net| Some((program.unit(net)?, net))).collect();
        let mut heat = FxHashMap::default();
        for &(unit, share) in &options.heat {
            if !(0.0..=1.0).contains(&share) {
                return Err(DrawError::Unfit(format!("the heat of {unit} is {share}, not 0 to 1")));
            }
            heat.extend(drawn.get(&unit).map(|&net| (net, share)));
        }
        let spoiled = downstream(program, broken.iter().copied());
        let communication = options
            .processors
            .map(|(layout, count)| Communication::of(part.circuit, layout, count));
        Ok(Self { spoiled, broken, causes, critical, heat, communication })
    }

    /// For a block diagram, which follows what is spoiled along its lanes.
    pub fn of_causes(program: &Program, options: &Options) -> Result<Self, DrawError> {
        Ok(Self { causes: causes(program, options)?, ..Self::default() })
    }

    /// For the key: a line for each of the first causes, and one for any others.
    pub fn descriptions(&self, options: &Options) -> Vec<String> {
        if let Some(note) = &options.note {
            return vec![note.clone()];
        }
        let lines = self.causes.iter().take(LISTED).map(|(cause, _)| describe(cause));
        let others = self.causes.len().saturating_sub(LISTED);
        lines.chain((others > 0).then(|| format!("and {others} more faults"))).collect()
    }

    pub fn is_spoiled(&self, net: Net) -> bool {
        self.spoiled.get(net as usize) == Some(&true)
    }

    /// The broken units in a gate.
    pub fn broken_in<'a>(&'a self, gate: &'a Gate) -> impl Iterator<Item = Net> + 'a {
        gate.units.iter().copied().filter(|net| self.broken.contains(net))
    }

    /// Whether a net is broken by a cause that breaks others too. The key names that, once.
    pub fn is_shared(&self, net: Net) -> bool {
        self.causes.iter().any(|(_, nets)| nets.len() > 2 && nets.contains(&net))
    }

    /// The heat of a gate in whole percent: that of its lowest unit. Only a full 1 makes 100.
    pub fn percent(&self, gate: &Gate) -> Option<u8> {
        let share =
            gate.units.iter().filter_map(|net| self.heat.get(net)).copied().reduce(f64::min);
        share.map(|share| if share < 1.0 { ((share * 100.0).round() as u8).min(99) } else { 100 })
    }
}

/// The shared causes, each with its nets, and then the faults that are part of none.
pub(super) fn causes(
    program: &Program,
    options: &Options,
) -> Result<Vec<(Cause, BTreeSet<Net>)>, DrawError> {
    let units: Vec<Unit> = options.faults.iter().map(Fault::unit).collect();
    let mut singles = Vec::new();
    for (fault, net) in options.faults.iter().zip(program.find_all(&units)) {
        let net = net.ok_or_else(|| no_such_unit(fault.unit(), program))?;
        singles.push((Cause::from(fault.clone()), nets_of(net, fault, program)?));
    }
    let mut causes = Vec::new();
    for cause in &options.causes {
        let mut nets = BTreeSet::new();
        if cause.mistake == Mistake::Unnamed {
            let stage = cause.group.stage();
            let broken = singles.iter().flat_map(|(_, nets)| nets);
            nets.extend(broken.filter(|&&net| stage.is_none_or(|s| program.place(net).stage == s)));
        } else {
            for (net, fault) in cause.expand(program)? {
                nets.extend(nets_of(net, &fault, program)?);
            }
        }
        singles.retain(|(_, own)| !own.is_subset(&nets));
        causes.push((cause.clone(), nets));
    }
    causes.extend(singles);
    Ok(causes)
}

fn describe(cause: &Cause) -> String {
    let Some(fault) = cause.as_fault() else {
        return format!("{}: {}", cause.name(), cause.sentence());
    };
    let unit = fault.unit();
    match (fault.model(), fault.tick()) {
        (Model::Zero, None) => format!("{unit} is stuck at zero"),
        (Model::Arbitrary(_), _) => format!("{unit} gives wrong values"),
        _ => format!("{unit} is broken: {}", fault.behaviour()),
    }
}

fn nets_of(net: Net, fault: &Fault, program: &Program) -> Result<BTreeSet<Net>, FaultError> {
    match *fault.model() {
        Model::Swap(row) => {
            Ok(sorting::set(crossed_nets(fault.unit(), row, program).map_err(FaultError::Unfit)?))
        }
        _ => Ok(sorting::set([net])),
    }
}
