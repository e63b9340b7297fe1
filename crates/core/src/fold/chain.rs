//! Giving each layer its hardware.
//!
//! A layer of butterflies pairs one bit of the position. If that is a bit of the lane, both operands
//! come on the same beat. If it is a bit of the beat, either one operand waits in the delay line of a
//! feedback butterfly, or a commutator first exchanges that bit with one of the lane's.

use super::folding::{FoldError, Folding};
use super::layers::{self, Layer};
use super::rotators::Constants;
use super::{pipelining, reorder};
use crate::arith::Kind;
use crate::circuit::Stage;
use crate::number::Number;
use crate::program::binding::{LaneFormat, PartKind, Step, Streaming, Table, Work, lane_pairs};
use crate::program::{Instruction, Net, Program};

pub(super) fn bind(
    program: &Program,
    kind: Kind,
    constants: &[Number],
    Folding { lanes, prefers_feedback, .. }: Folding,
) -> Result<Streaming, FoldError> {
    let (layers, outputs) = layers::find(program)?;
    let inputs = program.inputs();
    if !lanes.is_power_of_two() || lanes > inputs {
        return Err(FoldError::Lanes { lanes, inputs });
    }
    let constants = Constants::new(constants, kind);
    let mut chain = Chain::new(program, kind, lanes);
    for (index, layer) in layers.iter().enumerate() {
        chain.stage = layer.stage;
        // A twiddle before its butterfly stands after the commutator, where only one lane needs it.
        let of_stage = layers[index..].iter().take_while(|later| later.stage == layer.stage);
        let next_bit = of_stage.filter_map(|later| later.bit).next();
        if let Some(bit) = next_bit.filter(|_| lanes > 1 && !prefers_feedback) {
            chain.bring_into_lanes(bit, &layers[..index], &layers[index..]);
        }
        let leaving = chain.rows.iter().map(|&row| layer.cut[row]).collect();
        match layer.bit {
            Some(bit) => chain.butterflies(bit, leaving),
            None => {
                let rotators = constants.rotators(program, lanes, chain.cut(), &leaving);
                chain.push(Work::Rotators(rotators), leaving);
            }
        }
    }
    chain.stage = Stage(program.data_stages() + 1);
    chain.push(Work::Round, chain.cut().to_vec());
    let targets = chain.rows.iter().map(|&row| outputs[row]).collect();
    reorder::reorder(&mut chain, targets);
    chain.push(Work::Port, chain.cut().to_vec());
    Ok(Streaming::new(lanes, chain.steps, program.len()))
}

/// The steps so far.
pub(super) struct Chain<'a> {
    program: &'a Program,
    kind: Kind<'a>,
    pub(super) lanes: usize,
    stage: Stage,
    steps: Vec<Step>,
    /// For each position now, the position in the layers that it carries. Commutators change this.
    rows: Vec<usize>,
}

impl<'a> Chain<'a> {
    fn new(program: &'a Program, kind: Kind<'a>, lanes: usize) -> Self {
        let entry = Step {
            stage: Stage(0),
            work: Work::Entry,
            registers: 0,
            first_tick: 1,
            first_parts: Default::default(),
            leaving: (0..program.inputs() as Net).collect(),
            format: LaneFormat::Input,
        };
        let rows = (0..program.inputs()).collect();
        Self { program, kind, lanes, stage: Stage(0), steps: vec![entry], rows }
    }

    pub(super) fn beats(&self) -> usize {
        self.rows.len() / self.lanes
    }

    /// The net at each position.
    pub(super) fn cut(&self) -> &[Net] {
        &self.last().leaving
    }

    fn last(&self) -> &Step {
        &self.steps[self.steps.len() - 1]
    }

    pub(super) fn push(&mut self, work: Work, leaving: Vec<Net>) {
        let last = self.last();
        let format = match work {
            Work::Rotators(_) | Work::Butterflies { .. } | Work::Feedback { .. } => {
                let driven =
                    leaving.iter().zip(&last.leaving).find(|(after, before)| after != before);
                driven.map_or(last.format, |(&net, _)| LaneFormat::Of(net))
            }
            Work::Round => LaneFormat::Output,
            _ => last.format,
        };
        let first_parts = PartKind::ALL.map(|kind| {
            let count = (0..self.lanes).filter_map(|lane| last.part(kind, lane)).count() as u32;
            if last.stage == self.stage { last.first_parts[kind as usize] + count } else { 0 }
        });
        let wait = if let Work::Banks(_) = last.work { self.beats() } else { last.work.delay() };
        let registers = pipelining::registers(&work, self.kind, last);
        let first_tick = last.first_tick + wait as u64 + u64::from(registers);
        let stage = self.stage;
        self.steps.push(Step { stage, work, registers, first_tick, first_parts, leaving, format });
    }

    /// The weight that a bit of the layers' positions has in the positions now.
    fn weight_of(&self, bit: u32) -> usize {
        let weights = (0..self.rows.len().ilog2()).map(|own| 1 << own);
        weights.into_iter().find(|&weight| self.rows[weight] == 1 << bit).unwrap_or(0)
    }

    /// The bit of the lane that makes way is the one that is needed last, or else was used first.
    fn bring_into_lanes(&mut self, bit: u32, earlier: &[Layer], later: &[Layer]) {
        let weight = self.weight_of(bit);
        if weight < self.lanes {
            return;
        }
        let idleness = |lane_bit: &u32| {
            let pairs_it = |layer: &Layer| layer.bit == Some(self.rows[1 << lane_bit].ilog2());
            let next = later.iter().position(pairs_it).unwrap_or(usize::MAX);
            (next, earlier.iter().rev().position(pairs_it).unwrap_or(usize::MAX))
        };
        let lane_bit = (0..self.lanes.ilog2()).max_by_key(idleness).unwrap_or(0);
        let both = weight | 1 << lane_bit;
        let source = |position: usize| match (position & both).count_ones() {
            1 => position ^ both,
            _ => position,
        };
        let leaving = (0..self.rows.len()).map(|position| self.cut()[source(position)]).collect();
        self.rows = (0..self.rows.len()).map(|position| self.rows[source(position)]).collect();
        self.push(Work::Commutators { delay: weight / self.lanes, lane_bit }, leaving);
    }

    fn butterflies(&mut self, bit: u32, leaving: Vec<Net>) {
        let (weight, lanes) = (self.weight_of(bit), self.lanes);
        // An edited netlist may have u where v should be.
        let is_crossed = |position: usize| {
            let u = self.cut()[position | weight];
            matches!(self.program.instruction(leaving[position | weight]), Instruction::Subtract(first, _) if first == u)
        };
        if weight < lanes {
            let crossed: Vec<bool> = (0..leaving.len()).map(is_crossed).collect();
            self.switch(weight.ilog2(), &crossed);
            self.push(Work::Butterflies { lane_bit: weight.ilog2() }, leaving);
        } else {
            let crossed =
                (0..lanes).map(|lane| self.table(lane, &|p| is_crossed(p).into())).collect();
            self.push(Work::Feedback { delay: weight / lanes, crossed }, leaving);
        }
    }

    /// A lane's table of something that is known for each position.
    pub(super) fn table(&self, lane: usize, at: &dyn Fn(usize) -> u32) -> Table {
        Table::of((0..self.beats()).map(|beat| Some(at(beat * self.lanes + lane))).collect())
    }

    /// Exchanges each position that is `crossed` with its partner across a bit of the lane.
    pub(super) fn switch(&mut self, lane_bit: u32, crossed: &[bool]) {
        let source = |position: usize| position ^ usize::from(crossed[position]) << lane_bit;
        let leaving: Vec<Net> = (0..crossed.len()).map(|at| self.cut()[source(at)]).collect();
        let table = |[upper, _]: [usize; 2]| self.table(upper, &|at| crossed[at].into());
        let tables: Vec<Table> = lane_pairs(self.lanes, lane_bit).map(table).collect();
        if tables.iter().any(|table| table.constant().is_none()) {
            return self.push(Work::Switches { lane_bit, crossed: tables }, leaving);
        }

        // Switches that never move are only wiring, and that joins any wiring before it.
        let mut sources: Vec<usize> = (0..self.lanes).map(source).collect();
        if let Work::Wiring(earlier) = &self.last().work {
            sources.iter_mut().for_each(|lane| *lane = earlier[*lane]);
            self.steps.pop();
        }
        if !sources.is_sorted() {
            self.push(Work::Wiring(sources), leaving);
        }
    }
}
