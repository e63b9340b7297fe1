//! A binding gives each net a piece of hardware, and a beat on which that works on it.
//!
//! A vector of N samples passes through P *lanes* in N/P *beats*. A sample's *position* is
//! beat·P + lane. The hardware is a chain of [`Step`]s, each of which takes a beat and gives one.
//! This is only the data; `fold` derives it from the graph.

mod part;
mod step;
mod table;

pub use part::Part;
pub(crate) use part::PartKind;
pub(crate) use step::{Addressing, LaneFormat, Rotator, Step, Work, lane_pairs};
pub(crate) use table::Table;

use super::flat::Net;

#[derive(Debug, Clone)]
pub(crate) struct Binding {
    pub(crate) lanes: usize,
    pub(crate) beats: usize,
    /// From [`Work::Entry`] to [`Work::Port`].
    pub(crate) steps: Vec<Step>,
    /// For each net, the step that drives it and its position there.
    origins: Vec<(u32, u32)>,
}

/// Where a part is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site {
    pub(crate) step: usize,
    pub(crate) lane: usize,
}

impl Binding {
    pub(crate) fn new(lanes: usize, steps: Vec<Step>, nets: usize) -> Self {
        let mut origins = vec![(0, 0); nets];
        for (index, step) in steps.iter().enumerate().rev() {
            for (position, &net) in step.leaving.iter().enumerate() {
                origins[net as usize] = (index as u32, position as u32);
            }
        }
        Self { lanes, beats: steps[0].leaving.len() / lanes, steps, origins }
    }

    /// Cycles from the first beat in to the first beat out, with no gaps.
    pub(crate) fn latency(&self) -> u64 {
        self.steps.last().map_or(0, |port| port.first_tick - 1)
    }

    /// The step that drives a net.
    pub(crate) fn step_of(&self, net: Net) -> usize {
        self.origins[net as usize].0 as usize
    }

    /// Where the unit is that drives a net.
    pub(crate) fn site_of(&self, net: Net) -> Site {
        let (step, position) = self.origins[net as usize];
        Site { step: step as usize, lane: position as usize % self.lanes }
    }

    /// The tick on which a net of the first vector is worked out.
    pub(crate) fn first_tick(&self, net: Net) -> u64 {
        let (step, position) = self.origins[net as usize];
        let (step, beat) = (&self.steps[step as usize], position as usize / self.lanes);
        // A feedback butterfly fires when its second operand comes, on the difference's beat.
        step.first_tick + (beat | step.work.delay()) as u64
    }

    /// The unit that drives a net, unless an input does.
    pub(crate) fn part_of(&self, net: Net) -> Option<Part> {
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

    /// Every adder, rotator and delay line, from the inputs on.
    pub(crate) fn parts(&self) -> Vec<(Part, Site)> {
        let mut parts = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            for kind in PartKind::ALL {
                for lane in 0..self.lanes {
                    parts.extend(step.part(kind, lane).map(|p| (p, Site { step: index, lane })));
                }
            }
        }
        parts
    }

    /// Where a part is, or the memory that has it as a word.
    pub(crate) fn site(&self, part: Part) -> Option<Site> {
        let whole = Some(part.whole());
        let steps = self.steps.iter().enumerate().filter(|(_, step)| step.stage == part.stage);
        let mut sites = steps.flat_map(|(step, _)| (0..self.lanes).map(move |lane| (step, lane)));
        let (step, lane) =
            sites.find(|&(step, lane)| self.steps[step].part(part.kind, lane) == whole)?;
        Some(Site { step, lane })
    }

    /// The words in a part's memory: a delay line's, or a multiplier's ROM.
    pub(crate) fn words(&self, kind: PartKind, site: Site) -> usize {
        let step = &self.steps[site.step];
        match (kind, step.rotator(site.lane)) {
            (PartKind::Delay, _) => step.work.delay(),
            (PartKind::Rotator, Some(rotator)) if rotator.has_rom() => rotator.constants.len(),
            _ => 0,
        }
    }

    /// The nets that a part works out, or that pass through it, or that its word is for.
    pub(crate) fn nets(&self, part: Part, site: Site) -> Vec<Net> {
        let served = self.served(part.kind, site).into_iter();
        served
            .filter(|&(word, _)| part.word.is_none_or(|only| only == word))
            .map(|(_, net)| net)
            .collect()
    }

    /// Beat by beat, each net that a part serves, and the word of its memory that goes with that.
    ///
    /// Say that p, q, r and s come to a feedback butterfly with a delay of 2, on beats 0 to 3. It
    /// fires on beats 2 and 3. Words 0 and 1 of its line hold p and q, and then p − r and q − s. What
    /// leaves is p + r, q + s, p − r, q − s, so the sums have the first half of the positions.
    pub(crate) fn served(
        &self,
        kind: PartKind,
        Site { step: index, lane }: Site,
    ) -> Vec<(u32, Net)> {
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
            served.push((word as u32, net));
        }
        served
    }
}
