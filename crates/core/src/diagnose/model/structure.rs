//! Sets of dead units that no input can distinguish, found from the wiring.
//!
//! A net is *idle* if no live path runs through it: it is dead, or its operands make it zero, or it
//! feeds only idle nets. Two sets that leave the same nets idle have the same live paths, and so
//! compute the same function.

use std::collections::{BTreeSet, VecDeque};

use crate::program::{Instruction, Net, Program, Readers};
use crate::sorting;
use crate::sorting::sort_by_key;

/// The maximum length of a list of equivalent sets, or of suspects.
pub(crate) const MAX_LISTED: usize = 64;
/// Limits the search for the sets that idle one connected region, which can be exponential.
const MAX_STEPS_PER_REGION: usize = 256;

/// The part of a [`Structure`] that is computed once for a program.
pub(crate) struct Wiring {
    readers: Readers,
    /// The nets that are idle in a healthy device: padding, and those that feed no output.
    always_idle: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Structure<'a> {
    program: &'a Program,
    readers: &'a Readers,
    always_idle: &'a [bool],
}

impl Wiring {
    pub(crate) fn of(program: &Program) -> Self {
        let (readers, mut idle) = (Readers::of(program), vec![false; program.len()]);
        let bare = Structure { program, readers: &readers, always_idle: &[] };
        // Most circuits have no unread net and no zero constant, and so no idle net.
        if readers.has_loose_end() || program.constants().iter().any(|constant| constant.is_zero())
        {
            for net in program.nets() {
                idle[net as usize] = bare.is_constant_zero(net, |net| idle[net as usize]);
            }
            for net in program.nets().rev() {
                idle[net as usize] |= bare.is_unobservable(net, |net| idle[net as usize]);
            }
        }
        Self { readers, always_idle: idle }
    }

    pub(crate) fn structure<'a>(&'a self, program: &'a Program) -> Structure<'a> {
        Structure { program, readers: &self.readers, always_idle: &self.always_idle }
    }
}

impl Structure<'_> {
    /// The nets that these dead ones leave idle, besides those that always are.
    pub(crate) fn idled_by(&self, dead: &[Net]) -> BTreeSet<Net> {
        let mut pending: Vec<Net> =
            dead.iter().copied().filter(|&net| !self.always_idle[net as usize]).collect();
        let mut idle = sorting::set(pending.iter().copied());
        while let Some(net) = pending.pop() {
            for next in self.neighbours(net) {
                let is_idle = |net: Net| self.always_idle[net as usize] || idle.contains(&net);
                if !is_idle(next)
                    && (self.is_constant_zero(next, is_idle) || self.is_unobservable(next, is_idle))
                {
                    idle.insert(next);
                    pending.push(next);
                }
            }
        }
        idle
    }

    /// The minimal sets that are equivalent to `dead`, the preferred one first.
    pub(crate) fn equivalents(&self, dead: &[Net]) -> Vec<Vec<Net>> {
        let mut sets = vec![Vec::new()];
        for region in self.regions(self.idled_by(dead)) {
            let known = dead.iter().copied().filter(|net| region.contains(net)).collect();
            let cuts = self.minimal_idling_sets(&region, known);
            sets = sets
                .iter()
                .flat_map(|set: &Vec<Net>| cuts.iter().map(move |cut| [&set[..], cut].concat()))
                .collect();
            sets.iter_mut().for_each(|set| sort_by_key(set, |&net| net));
            sort_by_key(&mut sets, |set| {
                let multipliers = set.iter().filter(|&&net| !self.program.is_adder(net)).count();
                (set.len(), multipliers, set.clone())
            });
            sets.truncate(MAX_LISTED + 1);
        }
        sets
    }

    /// The first unit of a net's *place*. A unit and a multiplier or conjugator that is its only
    /// reader are one place, because an error on one cannot be distinguished from one on the other.
    pub(crate) fn place(&self, net: Net) -> Net {
        self.same_place(net)[0]
    }

    /// All the units of a net's place, in order. The place of a product includes both factors.
    pub(crate) fn same_place(&self, net: Net) -> Vec<Net> {
        let multiplier = |&net: &Net| self.only_reader(net).filter(|&r| !self.program.is_adder(r));
        let last = std::iter::successors(Some(net), multiplier).last().unwrap_or(net);
        let (mut units, mut pending) = (Vec::new(), vec![last]);
        while let Some(unit) = pending.pop() {
            units.push(unit);
            let operands = self.program.instruction(unit).operands();
            pending.extend(operands.filter(|operand| multiplier(operand).is_some()));
        }
        sort_by_key(&mut units, |&unit| unit);
        units
    }

    /// The places that feed a net's place, or that it feeds.
    pub(crate) fn adjacent_places(&self, net: Net) -> BTreeSet<Net> {
        let beside = self.same_place(net).into_iter().flat_map(|net| self.neighbours(net));
        let units = beside.filter(|&other| self.program.unit(other).is_some());
        sorting::set(units.map(|other| self.place(other)).filter(|&other| other != self.place(net)))
    }

    /// Whether some unit's only reader is an adder or a product, as in a chain of adders.
    pub(crate) fn has_chains(&self) -> bool {
        let joins = |reader: Net| self.program.instruction(reader).operands().count() > 1;
        self.program.units().any(|net| self.only_reader(net).is_some_and(joins))
    }

    pub(crate) fn readers_of(&self, net: Net) -> impl Iterator<Item = Net> {
        self.readers.of_net(net)
    }

    pub(crate) fn is_output(&self, net: Net) -> bool {
        self.readers.is_output(net)
    }

    /// The one reader of a unit that drives nothing else.
    fn only_reader(&self, net: Net) -> Option<Net> {
        let is_inner =
            self.program.instruction(net).kind().is_some() && !self.readers.is_output(net);
        self.readers.only(net).filter(|_| is_inner)
    }

    /// Splits nets into connected components. Each can be idled independently of the rest.
    fn regions(&self, mut nets: BTreeSet<Net>) -> Vec<BTreeSet<Net>> {
        let mut regions = Vec::new();
        while let Some(first) = nets.pop_first() {
            let (mut region, mut pending) = (BTreeSet::new(), vec![first]);
            while let Some(net) = pending.pop() {
                region.insert(net);
                pending.extend(self.neighbours(net).filter(|next| nets.remove(next)));
            }
            regions.push(region);
        }
        regions
    }

    /// The minimal sets that idle a region. Any other such set lacks some unit of each known one,
    /// so excluding the units of the known ones in turn finds them all.
    fn minimal_idling_sets(&self, region: &BTreeSet<Net>, known: Vec<Net>) -> Vec<Vec<Net>> {
        let suffices = |set: &[Net]| self.idled_by(set).len() == region.len();
        let minimal = |mut set: Vec<Net>| {
            // Remove long runs of units first, since a long chain has thousands of redundant ones.
            let mut run = set.len() / 2;
            while run > 0 {
                let mut at = 0;
                while at < set.len() {
                    let rest = [&set[..at], &set[set.len().min(at + run)..]].concat();
                    if suffices(&rest) { set = rest } else { at += run }
                }
                run /= 2;
            }
            set
        };
        let units =
            || region.iter().copied().filter(|&net| self.program.instruction(net).kind().is_some());
        let mut cuts = vec![minimal(known)];
        let mut exclusions = VecDeque::from([Vec::new()]);
        for _ in 0..MAX_STEPS_PER_REGION {
            let Some(excluded) = exclusions.pop_front() else { break };
            let cut =
                match cuts.iter().position(|cut| cut.iter().all(|net| !excluded.contains(net))) {
                    Some(known) => known,
                    None => {
                        let allowed: Vec<Net> =
                            units().filter(|net| !excluded.contains(net)).collect();
                        if !suffices(&allowed) {
                            continue;
                        }
                        cuts.push(minimal(allowed));
                        cuts.len() - 1
                    }
                };
            exclusions.extend(cuts[cut].iter().map(|&net| [&excluded[..], &[net]].concat()));
        }
        cuts
    }

    fn neighbours(&self, net: Net) -> impl Iterator<Item = Net> {
        self.program.instruction(net).operands().chain(self.readers.of_net(net))
    }

    fn is_constant_zero(&self, net: Net, is_idle: impl Fn(Net) -> bool) -> bool {
        let is_zero = |number: u32| self.program.constants()[number as usize].is_zero();
        match self.program.instruction(net) {
            Instruction::Input => false,
            Instruction::Constant(number) => is_zero(number),
            Instruction::Add(u, v) | Instruction::Subtract(u, v) => is_idle(u) && is_idle(v),
            Instruction::Multiply(u, by) => is_idle(u) || is_zero(by),
            Instruction::Conjugate(u) => is_idle(u),
            Instruction::Product(u, v) => is_idle(u) || is_idle(v),
        }
    }

    fn is_unobservable(&self, net: Net, is_idle: impl Fn(Net) -> bool) -> bool {
        !self.readers.is_output(net) && self.readers.of_net(net).all(is_idle)
    }
}
