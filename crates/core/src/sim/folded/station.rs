//! One step of a folded chip, with its state.
//!
//! A step knows which beat it has by counting them, and its counter picks the nets that give the
//! values their constants and their words. Nothing but values moves along the lanes.

use std::collections::VecDeque;

use super::banks::Banks;
use super::line::{Lines, Phase};
use super::units::Units;
use crate::arith::Sample;
use crate::program::Net;
use crate::program::binding::{Part, PartKind, Step, Streaming, Work, lane_pairs};

/// A sample for each lane.
pub(super) type Samples<V> = Vec<V>;

pub(super) struct Station<'a, V> {
    step: &'a Step,
    arriving: &'a [Net],
    beats: usize,
    lanes: usize,
    /// The registers before the work, from the last.
    registers: VecDeque<Option<Samples<V>>>,
    /// Beats that have left the registers, counted from the start of the stream.
    count: u64,
    lines: Lines<V>,
    banks: Option<Banks<'a, V>>,
}

/// A beat that has left the registers.
#[derive(Clone, Copy)]
struct Turn {
    vector: u64,
    beat: usize,
    /// The position of its first lane.
    start: usize,
}

impl<'a, V: Sample> Station<'a, V> {
    /// Empty, after so many vectors have been through.
    pub(super) fn new(binding: &'a Streaming, index: usize, earlier: u64) -> Self {
        let (step, beats, lanes) = (&binding.steps[index], binding.beats, binding.lanes);
        let banks = match &step.work {
            Work::Banks(addressing) => Some(Banks::new(addressing, beats, lanes)),
            _ => None,
        };
        Self {
            step,
            arriving: &binding.steps[index.saturating_sub(1)].leaving,
            beats,
            lanes,
            registers: vec![None; step.registers as usize].into(),
            count: earlier * beats as u64,
            lines: Lines::new(step.work.delay(), lanes),
            banks,
        }
    }

    /// Takes what the step before puts out on this tick, and gives what this one does.
    pub(super) fn tick(
        &mut self,
        offered: Option<Samples<V>>,
        units: &mut Units<V>,
    ) -> Option<Samples<V>> {
        self.registers.push_back(offered);
        let samples = self.registers.pop_front().flatten();
        let beat = (self.count % self.beats as u64) as usize;
        let turn = Turn { vector: self.count / self.beats as u64, beat, start: beat * self.lanes };
        self.count += u64::from(samples.is_some());

        if let Some(banks) = &mut self.banks {
            let mut out = Vec::new();
            return banks
                .tick(samples.as_deref().map(|samples| (beat, samples)), &mut out)
                .then_some(out);
        }
        match &self.step.work {
            Work::Feedback { .. } => self.feed_back(turn, samples, units),
            &Work::Commutators { lane_bit, .. } => self.commute(turn, samples, lane_bit, units),
            _ => samples.map(|samples| self.pass(turn, samples, units)),
        }
    }

    /// The work that has no memory.
    fn pass(
        &self,
        Turn { vector, beat, start }: Turn,
        mut samples: Samples<V>,
        units: &mut Units<V>,
    ) -> Samples<V> {
        let (step, arriving, leaving) =
            (self.step, &self.arriving[start..], &self.step.leaving[start..]);
        match &step.work {
            Work::Entry | Work::Rotators(_) => {
                for (lane, sample) in samples.iter_mut().enumerate() {
                    if step
                        .rotator(lane)
                        .map_or(step.stage.0 == 0, |rotator| rotator.bypass.at(beat) == 0)
                    {
                        let operands = [(arriving[lane], *sample); 2];
                        *sample = units.fire(
                            step.part(PartKind::Rotator, lane),
                            vector,
                            leaving[lane],
                            operands,
                        );
                    }
                }
            }
            &Work::Butterflies { lane_bit } => {
                for pair in lane_pairs(self.lanes, lane_bit) {
                    let operands = pair.map(|lane| (arriving[lane], samples[lane]));
                    for (lane, kind) in pair.into_iter().zip([PartKind::Sum, PartKind::Difference])
                    {
                        samples[lane] =
                            units.fire(step.part(kind, lane), vector, leaving[lane], operands);
                    }
                }
            }
            Work::Switches { lane_bit, crossed } => {
                for ([upper, lower], crossed) in lane_pairs(self.lanes, *lane_bit).zip(crossed) {
                    if crossed.at(beat) == 1 {
                        samples.swap(upper, lower);
                    }
                }
            }
            Work::Wiring(sources) => return sources.iter().map(|&lane| samples[lane]).collect(),
            Work::Round => {
                for (sample, &net) in samples.iter_mut().zip(arriving) {
                    *sample = units.round(vector, (net, *sample));
                }
            }
            Work::Port | Work::Feedback { .. } | Work::Commutators { .. } | Work::Banks(_) => {}
        }
        samples
    }

    fn feed_back(
        &mut self,
        turn: Turn,
        samples: Option<Samples<V>>,
        units: &mut Units<V>,
    ) -> Option<Samples<V>> {
        let (step, mut out) = (self.step, Vec::new());
        let phase = self.lines.read(samples.as_ref().map(|_| turn.beat), &mut out);
        for (lane, &sample) in samples.iter().flatten().enumerate() {
            let position = turn.start + lane;
            let mut kept = (self.arriving[position], sample);
            if phase == Phase::Meeting {
                let earlier = position - step.work.delay() * self.lanes;
                let operands = [(self.arriving[earlier], out[lane]), kept];
                let mut fire = |kind: PartKind, at: usize| {
                    (
                        step.leaving[at],
                        units.fire(step.part(kind, lane), turn.vector, step.leaving[at], operands),
                    )
                };
                out[lane] = fire(PartKind::Sum, earlier).1;
                kept = fire(PartKind::Difference, position);
            }
            self.keep(turn, lane, kept, units);
        }
        (phase != Phase::Filling).then_some(out)
    }

    fn commute(
        &mut self,
        turn: Turn,
        samples: Option<Samples<V>>,
        lane_bit: u32,
        units: &mut Units<V>,
    ) -> Option<Samples<V>> {
        let mut out = Vec::new();
        let phase = self.lines.read(samples.as_ref().map(|_| turn.beat), &mut out);
        if let Some(samples) = samples {
            for [upper, lower] in lane_pairs(self.lanes, lane_bit) {
                // The switch crosses what leaves the lower line with what comes on the upper lane.
                let mut switched = samples[upper];
                if phase == Phase::Meeting {
                    std::mem::swap(&mut switched, &mut out[lower]);
                }
                self.keep(turn, lower, (self.arriving[turn.start + lower], samples[lower]), units);
                self.keep(turn, upper, (self.step.leaving[turn.start + upper], switched), units);
            }
        }
        (phase != Phase::Filling).then_some(out)
    }

    /// Writes a value into a lane's delay line.
    fn keep(&mut self, turn: Turn, lane: usize, value: (Net, V), units: &mut Units<V>) {
        if let Some(line) = self.step.part(PartKind::Delay, lane) {
            let word = Part { word: Some((turn.beat % self.step.work.delay()) as u32), ..line };
            self.lines.write(turn.beat, lane, units.store(word, turn.vector, value));
        }
    }
}
