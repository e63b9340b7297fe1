//! All the faults of a class, numbered, so that any trial can find its own.

use rand::RngExt;

use crate::arith::Sample;
use crate::fault::{Cause, Class, Fault, FaultError, LeftOut, Target};
use crate::random;
use crate::sim::Simulator;

pub(super) struct Population<'a, V> {
    simulator: &'a Simulator<V>,
    class: &'a Class,
    /// Each unit that has such faults, and how many there are up to and including its own.
    units: Vec<(Target, u64)>,
    /// Or the members of a class of causes.
    causes: Vec<Cause>,
    pub(super) left_out: LeftOut,
}

impl<'a, V: Sample> Population<'a, V> {
    /// Fails unless there are at least `needed`.
    pub(super) fn new(
        simulator: &'a Simulator<V>,
        class: &'a Class,
        needed: usize,
    ) -> Result<Self, FaultError> {
        let (program, mut total) = (&simulator.program, 0);
        let (mut units, mut left_out) = (Vec::new(), LeftOut::default());
        for target in class.targets(program)? {
            let count = class.count_on(target, program, &*simulator.datapath);
            class.count_if_left_out(target, program, &*simulator.datapath, &mut left_out);
            total += count;
            units.extend((count > 0).then_some((target, total)));
        }
        let causes = class.causes(program, &*simulator.datapath, &mut left_out)?;
        let population = Self { simulator, class, units, causes, left_out };
        if population.len() < needed as u64 {
            return Err(population.shortage(needed));
        }
        Ok(population)
    }

    /// How many sets of `size` there are, or `u64::MAX` if no fewer.
    pub(super) fn sets(&self, size: usize) -> u64 {
        binomial(self.len(), size as u64)
    }

    /// The set of that rank, in colexicographic order.
    pub(super) fn set(&self, size: usize, mut rank: u64) -> Vec<Cause> {
        let mut members = Vec::new();
        for k in (1..=size as u64).rev() {
            // The largest member m with C(m, k) ≤ rank.
            let (mut low, mut high) = (k - 1, self.len());
            while high - low > 1 {
                let middle = low + (high - low) / 2;
                if binomial(middle, k) <= rank { low = middle } else { high = middle }
            }
            rank -= binomial(low, k);
            members.push(low);
        }
        self.members(members)
    }

    /// A uniformly random set, by Floyd's method.
    pub(super) fn sample(&self, size: usize, seed: u64, trial: u64) -> Vec<Cause> {
        let (mut random, mut members) =
            (random::stream(seed, 1 << 60 | trial), std::collections::BTreeSet::new());
        for last in self.len() - size as u64..self.len() {
            if !members.insert(random.random_range(0..=last)) {
                members.insert(last);
            }
        }
        self.members(members.into_iter().collect())
    }

    fn len(&self) -> u64 {
        self.units.last().map_or(self.causes.len() as u64, |&(_, total)| total)
    }

    fn members(&self, mut members: Vec<u64>) -> Vec<Cause> {
        members.sort_unstable();
        if !self.causes.is_empty() {
            return members.iter().map(|&member| self.causes[member as usize].clone()).collect();
        }
        let cause = |member: u64| {
            let index = self.units.partition_point(|&(_, total)| total <= member);
            let first = index.checked_sub(1).map_or(0, |before| self.units[before].1);
            let (program, datapath) = (&self.simulator.program, &*self.simulator.datapath);
            self.class.nth_on(member - first, self.units[index].0, program, datapath)
        };
        members.into_iter().filter_map(cause).collect()
    }

    fn shortage(&self, needed: usize) -> FaultError {
        let (name, arithmetic, class) =
            (self.simulator.name(), self.simulator.arithmetic(), self.class);
        FaultError::Unfit(match self.len() {
            0 if self.simulator.units().next().is_none() => {
                format!("{name} has no adders or multipliers to break")
            }
            0 if self.left_out != LeftOut::default() => format!(
                "no unit of {name} that can have a fault of the model '{class}' works on that tick; choose a later one"
            ),
            0 if class.memory().is_some() && self.simulator.word_formats().is_some() => {
                format!(
                    "this core of {name} has no such memory as '{class}' is for; a streaming core has delay lines, and an in-place core banks"
                )
            }
            0 => format!(
                "no unit of {name} can have a fault of the model '{class}' in {arithmetic}; twiddle is for multipliers, and bits need fixed point or mod:M"
            ),
            count => format!("{name} has only {count} faults of the model '{class}', not {needed}"),
        })
    }
}

/// `count` different faults of a class, chosen at random.
pub fn random_faults<V: Sample>(
    simulator: &Simulator<V>,
    class: &Class,
    count: usize,
    seed: u64,
) -> Result<Vec<Fault>, FaultError> {
    simulator.faults_of(&random_causes(simulator, class, count, seed)?)
}

/// The same, before they are expanded. In a folded core each is in one physical unit.
pub fn random_causes<V: Sample>(
    simulator: &Simulator<V>,
    class: &Class,
    count: usize,
    seed: u64,
) -> Result<Vec<Cause>, FaultError> {
    Ok(Population::new(simulator, class, count)?.sample(count, seed, 0))
}

/// C(n, k), or `u64::MAX` if it is no less.
fn binomial(n: u64, k: u64) -> u64 {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    let step = |product: u64, i: u64| {
        u64::try_from(u128::from(product) * u128::from(n - i) / u128::from(i + 1)).ok()
    };
    (0..k.min(rest)).try_fold(1, step).unwrap_or(u64::MAX)
}
