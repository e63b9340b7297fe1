//! A streaming core.
//!
//! A vector of N samples passes through P *lanes* in N/P *beats*. A sample's *position* is
//! beat·P + lane. The hardware is a chain of [`Step`]s, each of which takes a beat and gives one.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::hardware::{Hardware, Use};
use super::part::{Part, PartKind};
use super::step::{Rotator, Step, Work};
use crate::plural::counted;
use crate::program::Net;

#[derive(Debug, Clone)]
pub(crate) struct Streaming {
    pub(crate) lanes: usize,
    pub(crate) beats: usize,
    /// From [`Work::Entry`] to [`Work::Port`].
    pub(crate) steps: Vec<Step>,
    /// For each net, the step that drives it and its position there.
    origins: Vec<(u32, u32)>,
    /// Every adder, rotator and delay line, from the inputs on.
    parts: Vec<Part>,
    sites: FxHashMap<Part, Site>,
}

/// Where a part is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    pub(crate) step: usize,
    pub(crate) lane: usize,
}

impl Streaming {
    pub(crate) fn new(lanes: usize, steps: Vec<Step>, nets: usize) -> Self {
        let mut origins = vec![(0, 0); nets];
        for (index, step) in steps.iter().enumerate().rev() {
            for (position, &net) in step.leaving.iter().enumerate() {
                origins[net as usize] = (index as u32, position as u32);
            }
        }
        let (mut parts, mut sites) = (Vec::new(), FxHashMap::default());
        for (index, step) in steps.iter().enumerate() {
            for kind in PartKind::ALL {
                for lane in 0..lanes {
                    let Some(part) = step.part(kind, lane) else { continue };
                    parts.push(part);
                    sites.insert(part, Site { step: index, lane });
                }
            }
        }
        Self { lanes, beats: steps[0].leaving.len() / lanes, steps, origins, parts, sites }
    }

    /// Whether a step comes after the last stage.
    pub(crate) fn is_at_outputs(&self, step: &Step) -> bool {
        step.stage == self.steps[self.steps.len() - 1].stage
    }

    /// For each step after the entry, what the names of its own signals start with, such as `s3_fly`.
    pub(crate) fn stems(&self) -> Vec<String> {
        let mut uses: FxHashMap<String, u32> = FxHashMap::default();
        let stem = |step: &Step| {
            let work = match step.work {
                Work::Entry => "entry",
                Work::Rotators(_) => "turn",
                Work::Butterflies { .. } | Work::Feedback { .. } => "fly",
                Work::Commutators { .. } => "swap",
                Work::Switches { .. } => "switch",
                Work::Wiring(_) => "wiring",
                Work::Round => "format",
                Work::Banks(_) => "order",
                Work::Port => "port",
            };
            let stem = if self.is_at_outputs(step) {
                format!("y_{work}")
            } else {
                format!("s{}_{work}", step.stage)
            };
            match *uses.entry(stem.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => stem,
                count => format!("{stem}{count}"),
            }
        };
        self.steps[1..].iter().map(stem).collect()
    }

    /// The step that drives a net.
    pub(crate) fn step_of(&self, net: Net) -> usize {
        self.origins[net as usize].0 as usize
    }

    /// Where a part is, or the memory that has it as a word.
    pub(crate) fn site(&self, part: Part) -> Option<Site> {
        self.sites.get(&part.whole()).copied()
    }

    pub(crate) fn rotator(&self, part: Part) -> Option<&Rotator> {
        let site = self.site(part)?;
        self.steps[site.step].rotator(site.lane)
    }

    /// The words of the memory that puts the outputs in order.
    pub(crate) fn reorder_words(&self) -> usize {
        let pages = |step: &Step| {
            if let Work::Banks(addressing) = &step.work { addressing.pages() } else { 0 }
        };
        self.steps.iter().map(pages).sum::<usize>() * self.lanes * self.beats
    }

    /// The words in a part's memory: a delay line's, or a multiplier's ROM.
    fn words_at(&self, kind: PartKind, site: Site) -> usize {
        let step = &self.steps[site.step];
        match (kind, step.rotator(site.lane)) {
            (PartKind::Delay, _) => step.work.delay(),
            (PartKind::Rotator, Some(rotator)) => rotator.rom_words(),
            _ => 0,
        }
    }

    /// Beat by beat, each net that a part serves, and the word of its memory that goes with that.
    ///
    /// Say that p, q, r and s come to a feedback butterfly with a delay of 2, on beats 0 to 3. It
    /// fires on beats 2 and 3. Words 0 and 1 of its line hold p and q, and then p − r and q − s. What
    /// leaves is p + r, q + s, p − r, q − s, so the sums have the first half of the positions.
    fn served(&self, kind: PartKind, Site { step: index, lane }: Site) -> Vec<Use> {
        let (arriving, step) = (&self.steps[index - 1].leaving, &self.steps[index]);
        let (delay, mut served) = (step.work.delay(), Vec::new());
        for beat in 0..self.beats {
            let position = beat * self.lanes + lane;
            let (before, after) = (arriving[position], step.leaving[position]);
            let is_second_half = beat & delay != 0;
            let (word, net) = match (kind, &step.work) {
                (PartKind::Delay, &Work::Commutators { lane_bit, .. }) => {
                    let is_lower = lane >> lane_bit & 1 == 1;
                    (beat % delay, if is_lower { before } else { after })
                }
                (PartKind::Delay, _) => (beat % delay, if is_second_half { after } else { before }),
                (PartKind::Rotator, _) if before == after => continue,
                (PartKind::Rotator, _) => {
                    (step.rotator(lane).map_or(0, |r| r.constants.address(beat)), after)
                }
                (_, Work::Feedback { .. }) if is_second_half == (kind == PartKind::Sum) => continue,
                _ => (0, after),
            };
            served.push(Use { net, word: word as u32, cut: index as u32 });
        }
        served
    }
}

impl Hardware for Streaming {
    fn size_in_words(&self) -> String {
        counted(self.lanes, "lane")
    }

    fn lanes(&self) -> usize {
        self.lanes
    }

    fn period(&self) -> u64 {
        self.beats as u64
    }

    fn output_tick(&self, output: usize) -> u64 {
        self.steps[self.steps.len() - 1].first_tick + (output / self.lanes) as u64
    }

    fn first_tick(&self, net: Net) -> u64 {
        let (step, position) = self.origins[net as usize];
        let (step, beat) = (&self.steps[step as usize], position as usize / self.lanes);
        // A feedback butterfly fires when its second operand comes, on the difference's beat.
        step.first_tick + (beat | step.work.delay()) as u64
    }

    fn part_of(&self, net: Net) -> Option<Part> {
        let (step, position) = self.origins[net as usize];
        let (step, position) = (&self.steps[step as usize], position as usize);
        let (beat, lane) = (position / self.lanes, position % self.lanes);
        let kind = match step.work {
            Work::Rotators(_) => PartKind::Rotator,
            Work::Butterflies { lane_bit } if lane >> lane_bit & 1 == 0 => PartKind::Sum,
            Work::Feedback { delay, .. } if beat & delay == 0 => PartKind::Sum,
            Work::Butterflies { .. } | Work::Feedback { .. } => PartKind::Difference,
            _ => return None,
        };
        step.part(kind, lane)
    }

    fn parts(&self) -> Vec<Part> {
        self.parts.clone()
    }

    fn words(&self, part: Part) -> Option<usize> {
        Some(self.words_at(part.kind, self.site(part)?))
    }

    fn uses(&self, part: Part) -> Cow<'_, [Use]> {
        self.site(part).map_or(Vec::new(), |site| self.served(part.kind, site)).into()
    }

    fn cuts(&self) -> Vec<&[Net]> {
        self.steps.iter().map(|step| &step.leaving[..]).collect()
    }

    /// An error in the delayed operand of a feedback butterfly appears in both its results.
    fn affected(&self, part: Part) -> Vec<Use> {
        let mut uses = self.uses(part).into_owned();
        if let Some(site) = self.site(part).filter(|_| part.kind == PartKind::Delay)
            && let Step { work: Work::Feedback { .. }, leaving, .. } = &self.steps[site.step]
        {
            let leaving = leaving[site.lane..].iter().step_by(self.lanes);
            uses.iter_mut().zip(leaving).for_each(|(own, &net)| own.net = net);
        }
        uses
    }
}
