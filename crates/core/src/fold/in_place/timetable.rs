//! The tick of every read, operation and write.
//!
//! A pass starts when the last result of the one before it has been written.

use super::real::Bin;
use super::structure::{Node, Structure};
use crate::arith::Kind;
use crate::fold::folding::FoldError;
use crate::fold::pipelining::Pipeline;
use crate::program::binding::in_place::{Action, ActionKind, Layout, Origin, Pass, Walk, Wiring};
use crate::program::binding::{InPlace, PartKind};
use crate::program::{Form, Instruction, Net, Program};
use crate::sorting::sort_by_key;

/// Schedules every action. The caller fills in the core's ROM and widths.
pub(super) fn schedule(
    program: &Program,
    kind: Kind,
    layout: Layout,
    Structure { loaded, passes, order, bins, output_shift }: Structure,
) -> Result<InPlace, FoldError> {
    let mut scheduler = Scheduler {
        program,
        layout,
        pipeline: Pipeline::of(kind),
        timetable: Vec::with_capacity(3 * program.len()),
        origins: vec![Origin::default(); program.len()],
        passes: Vec::new(),
        memory: loaded.clone(),
        start: 1,
        sorted: 0,
    };
    scheduler.load();
    for (walk, form, leaving) in passes {
        crate::cancel::checkpoint();
        scheduler.pass(walk, form, &leaving);
    }
    if !bins.is_empty() {
        scheduler.mirrored_pass(Walk::Separate, &bins, &order);
        scheduler.mirrored_pass(Walk::Combine, &bins, &order);
    }
    let first_output = scheduler.unload(&order);
    let Scheduler { timetable, origins, passes, .. } = scheduler;
    let is_left_out = |&net: &Net| origins[net as usize].tick == 0 && !program.is_check(net);
    if let Some(net) = program.nets().find(is_left_out) {
        return Err(FoldError::at(program.node_name(net), "goes to no output"));
    }
    let (rom, widths, uses) = Default::default();
    Ok(InPlace {
        layout,
        loaded,
        passes,
        order,
        output_shift,
        rom,
        widths,
        timetable,
        origins,
        first_output,
        uses,
    })
}

struct Scheduler<'a> {
    program: &'a Program,
    layout: Layout,
    pipeline: Pipeline,
    timetable: Vec<Action>,
    origins: Vec<Origin>,
    passes: Vec<Pass>,
    /// The net at each position.
    memory: Vec<Net>,
    /// The tick on which the counter starts for the phase that is being scheduled.
    start: u32,
    /// The number of actions at the start of the timetable that are already sorted by tick.
    sorted: usize,
}

impl Scheduler<'_> {
    fn load(&mut self) {
        for k in 0..self.layout.inputs() as Net {
            self.compute(k + 1, k, None);
        }
        let inputs_per_word = (self.layout.inputs() / self.layout.rows) as u32;
        for (position, net) in self.memory.clone().into_iter().enumerate() {
            let last_input = (position as u32 + 1) * inputs_per_word;
            self.compute_at_port(last_input + Pipeline::LOAD, net);
            self.write(last_input + Pipeline::LOAD, position, net);
        }
        self.sort_phase();
        self.start += self.layout.inputs() as u32 + Pipeline::LOAD;
    }

    fn pass(&mut self, walk: Walk, form: Form, leaving: &[Net]) {
        self.begin(walk, form, 0);
        // The offsets from the counter to each butterfly's u, and from there to its v.
        let (varying, offsets, span) = match walk {
            Walk::Pairs(bit) => {
                let upper_lanes =
                    (0..self.layout.butterflies).map(|k| self.layout.lanes_of(k, bit)[0]);
                (self.layout.varying_bits(bit), upper_lanes.collect(), 1 << bit)
            }
            _ => (0, vec![0], 0),
        };
        let counters = (0..self.layout.rows).filter(|counter| counter & varying == 0);
        for (issue, counter) in (self.start..).zip(counters) {
            for (butterfly, top) in (0..).zip(offsets.iter().map(|offset| counter | offset)) {
                let positions = [top, top + span];
                let [operands, results] =
                    [&self.memory, leaving].map(|cut| positions.map(|at| cut[at]));
                let node = Node::of(self.program, form, operands, results);
                self.operate(
                    issue,
                    butterfly,
                    top as u32,
                    node.expect("the structure has this node"),
                );
                for &position in &positions[usize::from(span == 0)..] {
                    self.read(issue, position);
                    self.write(
                        issue + self.pipeline.results(walk, form),
                        position,
                        leaving[position],
                    );
                }
            }
        }
        self.finish_pass();
    }

    fn mirrored_pass(&mut self, walk: Walk, bins: &[Bin], order: &Wiring) {
        let (rows, separates) = (self.layout.rows, walk == Walk::Separate);
        let (form, turns) =
            if separates { (Form::Plain, 0) } else { (Form::Before, bins[0].turned.1) };
        self.begin(walk, form, turns);
        self.memory.resize(rows + Layout::SPARE_WORDS, 0);
        for (k, bin) in bins.iter().enumerate() {
            let [own, partner] = [k, (rows - k) % rows].map(|row| order.at(row as u32) as usize);
            let second = if own == partner { rows + usize::from(k > 0) } else { partner };
            let (counter, issue) = (2 * k as u32 + 1, self.start + 2 * k as u32);
            self.read(issue, own);
            self.read(issue + 1, if separates { partner } else { second });
            let (prepared, sum, difference, product) = match separates {
                true => (bin.conjugate, bin.separated[0], Some(bin.separated[1]), None),
                false => (bin.turned.0, bin.sum, bin.difference, Some(bin.product)),
            };
            self.compute(issue + 1 + Pipeline::READ, prepared, None);
            self.operate(issue + 1, 0, counter, Node { sum: Some(sum), difference, product });
            let ready = issue + self.pipeline.results(walk, form);
            self.write(ready, own, sum);
            if let Some(difference) = difference {
                self.write(ready + 1, second, difference);
            }
        }
        self.finish_pass();
    }

    /// Returns the tick of the first output.
    fn unload(&mut self, order: &Wiring) -> u32 {
        let first_output = self.start + Pipeline::UNLOAD;
        for (k, &net) in (0..).zip(self.program.data_outputs()) {
            let is_spare = k as usize == self.layout.rows;
            self.read(self.start + k, if is_spare { k } else { order.at(k) } as usize);
            self.compute_at_port(self.start + k + Pipeline::READ, net);
            self.timetable.push(Action { tick: first_output + k, net, kind: ActionKind::Output });
        }
        self.sort_phase();
        first_output
    }

    /// One use of a butterfly, whose operands were asked for on the tick `issue`.
    fn operate(&mut self, issue: u32, butterfly: u32, counter: u32, node: Node) {
        let last = self.passes.len() - 1;
        let form = self.passes[last].form;
        let [adding, multiplying] = self.pipeline.unit_ticks(form).map(|tick| issue + tick);
        for (kind, net) in [(PartKind::Sum, node.sum), (PartKind::Difference, node.difference)] {
            if let Some(net) = net {
                self.compute(adding, net, Some((kind, butterfly)));
            }
        }
        if let Some(net) = node.product
            && let Instruction::Multiply(_, by) = self.program.instruction(net)
        {
            self.compute(multiplying, net, Some((PartKind::Rotator, butterfly)));
            // If the rotator comes before the adders, its product belongs to the cut before this pass.
            self.origins[net as usize].cut -= u16::from(form == Form::Before);
            self.passes[last].products.push((net, self.program.constants()[by as usize], counter));
        }
    }

    fn compute(&mut self, tick: u32, net: Net, unit: Option<(PartKind, u32)>) {
        let cut = self.passes.len() as u16;
        self.origins[net as usize] = Origin { tick, unit, cut, ..Origin::default() };
        self.timetable.push(Action { tick, net, kind: ActionKind::Compute });
    }

    /// Computes a net, and those of its operands that no earlier phase has, all on one tick.
    fn compute_at_port(&mut self, tick: u32, net: Net) {
        if self.origins[net as usize].tick == 0 {
            self.program
                .instruction(net)
                .operands()
                .for_each(|net| self.compute_at_port(tick, net));
            self.compute(tick, net, None);
        }
    }

    /// A bank reads on the tick after the counter has the position.
    fn read(&mut self, issue: u32, position: usize) {
        let kind = ActionKind::Read(position as u32);
        self.timetable.push(Action { tick: issue + 1, net: self.memory[position], kind });
    }

    /// A bank writes on the tick after the result is in its register.
    fn write(&mut self, ready: u32, position: usize, net: Net) {
        self.memory[position] = net;
        self.timetable.push(Action {
            tick: ready + 1,
            net,
            kind: ActionKind::Write(position as u32),
        });
    }

    fn begin(&mut self, walk: Walk, form: Form, quarter_turns: u32) {
        let (first_tick, (products, leaving)) = (self.start, Default::default());
        self.passes.push(Pass { walk, form, first_tick, products, quarter_turns, leaving });
    }

    fn finish_pass(&mut self) {
        let Some(pass) = self.passes.last_mut() else { return };
        pass.leaving = self.memory.clone();
        let cycles =
            pass.walk.ticks(self.layout) as u32 + self.pipeline.results(pass.walk, pass.form);
        self.sort_phase();
        self.start += cycles;
    }

    /// The sort is stable, so on one tick a net still comes after its operands.
    fn sort_phase(&mut self) {
        sort_by_key(&mut self.timetable[self.sorted..], |action| action.tick);
        self.sorted = self.timetable.len();
    }
}
