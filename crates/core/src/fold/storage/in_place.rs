//! The registers and banks of an in-place core, from its timetable.

use super::inventory::Inventory;
use super::{Content, Inner, Occupancy, Parts, ReadBy, StorageKind, Timetable};
use crate::arith::Kind;
use crate::arith::fixed::{MAX_SHIFT, Word};
use crate::circuit::Stage;
use crate::fold::integers::Multiplier;
use crate::fold::pipelining::Pipeline;
use crate::fold::words::RomFormat;
use crate::program::binding::in_place::{Action, ActionKind, Pass, Walk};
use crate::program::binding::{InPlace, PartKind};
use crate::program::{Form, Net};

pub(super) fn list(inventory: &mut Inventory, core: &InPlace) {
    // Block floating point chooses the next shift from the input and sum registers, so an upset in
    // one of those can change that shift.
    let result =
        if inventory.kind.levels().is_some() { Content::Unmeasured } else { Content::Sample };
    let mut core = Core { pipeline: Pipeline::of(inventory.kind), inventory, core, result };
    core.inputs();
    core.banks();
    let mut computed = vec![Vec::new(); core.core.layout.butterflies];
    for action in core.core.timetable.iter().filter(|action| action.kind == ActionKind::Compute) {
        if let Some((kind, butterfly)) = core.core.origins[action.net as usize].unit {
            computed[butterfly as usize].push((kind, *action));
        }
    }
    for (number, actions) in computed.iter().enumerate() {
        core.butterfly(number, actions);
    }
    core.outputs();
}

struct Core<'a, 'b> {
    inventory: &'a mut Inventory<'b>,
    core: &'a InPlace,
    pipeline: Pipeline,
    result: Content,
}

impl Core<'_, '_> {
    /// A net on one tick, in a word of some width.
    fn occupancy(&self, tick: u32, net: Net, width: u8) -> Occupancy {
        Occupancy::on(
            tick.into(),
            net,
            self.inventory.word(|path| Word { width, ..path.words[net as usize] }),
        )
    }

    /// Adds a register, unless nothing passes through it.
    fn add(&mut self, name: String, content: Content, occupancies: Vec<Occupancy>, delay: u32) {
        if !occupancies.is_empty() {
            self.inventory.add(name, content, &Timetable::of(occupancies), delay);
        }
    }

    fn inputs(&mut self) {
        let (format, len) =
            (self.inventory.word(|path| path.format.input()), self.core.layout.inputs());
        let on_port = |step: usize| {
            Timetable::of(
                (0..len).step_by(step).map(|k| Occupancy::on(k as u64 + 1, k as Net, format)),
            )
        };
        if self.core.layout.is_real {
            self.inventory.add("in_odd".into(), self.result, &on_port(1), 1).parts = Parts::Real;
            self.inventory.add("in_even".into(), self.result, &on_port(2), 2).parts = Parts::Real;
        } else {
            self.inventory.chain("in_sample_q", self.result, &on_port(1), Pipeline::LOAD);
        }
    }

    /// The banks, their own registers, and those that take a word to a butterfly.
    fn banks(&mut self) {
        let (core, layout) = (self.core, self.core.layout);
        let mut banks = vec![[const { Vec::new() }; 3]; core.count(PartKind::Bank)];
        let mut operands = vec![[const { Vec::new() }; 2]; layout.butterflies];
        let (mut written, mut earlier) = (vec![0; core.origins.len()], Vec::new());
        for &Action { tick, net, kind } in &core.timetable {
            let (ActionKind::Read(position) | ActionKind::Write(position)) = kind else { continue };
            let (word, occupancy) =
                (layout.word_at(position as usize), self.occupancy(tick, net, core.widths.memory));
            let [words, to_bank, from_bank] = &mut banks[word.number as usize];
            // The spare bank has no registers of its own, so its words stay in it a tick longer at each end.
            let is_spare = word.number as usize == layout.banks();
            if kind == ActionKind::Write(position) {
                written[net as usize] = tick + u32::from(!is_spare);
                to_bank.extend((!is_spare).then_some(occupancy));
                continue;
            }
            let is_unloading = tick + Pipeline::UNLOAD > core.first_output;
            let pass = core.passes.iter().rfind(|pass| pass.first_tick < tick && !is_unloading);
            let is_second = pass.is_some_and(|pass| (tick - pass.first_tick).is_multiple_of(2));
            let walk = pass.map(|pass| pass.walk);
            let read_by = if walk == Some(Walk::Separate) {
                ReadBy::Conjugators(is_second)
            } else {
                ReadBy::All
            };
            let occupancy = occupancy.read_by(read_by);
            let last_tick = tick + u32::from(is_spare);
            words.push(
                Occupancy { first_tick: written[net as usize], ..occupancy }
                    .in_word(word.word.unwrap_or(0) as usize, last_tick.into()),
            );
            from_bank.extend((!is_spare).then_some(occupancy));
            let (butterfly, side) = match walk {
                Some(Walk::Pairs(bit)) => {
                    layout.butterfly_on(layout.lane_at(position as usize, bit), bit)
                }
                _ => (0, 0),
            };
            operands[butterfly][side].push(occupancy);
            earlier
                .extend((walk.is_some_and(Walk::is_mirrored) && !is_second).then_some(occupancy));
        }
        for (number, [words, to_bank, from_bank]) in banks.into_iter().enumerate() {
            let (name, words) = (format!("bank{number}"), Timetable::of(words));
            self.add(format!("{name}_data"), Content::Sample, to_bank, 0);
            self.add(format!("{name}_word"), Content::Sample, from_bank, 1);
            self.inventory.memory(
                name,
                StorageKind::Bank,
                Content::Sample,
                layout.words_in(number),
                &words,
            );
        }
        for (number, sides) in operands.into_iter().enumerate() {
            for (side, occupancies) in ["u", "v"].into_iter().zip(sides) {
                self.add(
                    format!("fly{number}_{side}_word"),
                    Content::Sample,
                    occupancies,
                    Pipeline::READ - 1,
                );
            }
        }
        self.add("fly0_earlier1".into(), Content::Sample, earlier, Pipeline::READ);
    }

    fn butterfly(&mut self, number: usize, actions: &[(PartKind, Action)]) {
        let (core, widths, multiply) = (self.core, self.core.widths, self.pipeline.multiply);
        let widest = |width: &dyn Fn(&Pass) -> u8| {
            let own = core.passes.iter().filter(|pass| number < pass.walk.butterflies(core.layout));
            own.map(width).max().unwrap_or(0)
        };
        // The rotator's operand, and what waits beside the rotator, come from the memory or from an adder.
        let source =
            |pass: &Pass| if pass.form == Form::After { widths.adder } else { widths.memory };
        let operand = widest(&|pass| if pass.multiplies() { source(pass) } else { 0 });
        let beside =
            widest(&|pass| if pass.multiplies() && pass.adds() { source(pass) } else { 0 });
        let addend = widest(&|pass| match pass.form {
            Form::Before => beside.max(widths.product),
            Form::After | Form::Plain => widths.memory + u8::from(pass.walk == Walk::Separate),
            Form::Scale => 0,
        });
        let of_kind =
            |wanted: PartKind| actions.iter().filter(move |own| own.0 == wanted).map(|own| own.1);

        for kind in [PartKind::Sum, PartKind::Difference] {
            let stem = format!("{}{number}", kind.name());
            let results = |width: u8| {
                Vec::from_iter(of_kind(kind).map(|own| self.occupancy(own.tick, own.net, width)))
            };
            let shift = if self.inventory.kind.levels().is_some() { MAX_SHIFT as u8 } else { 0 };
            let (exact, rounded) = (results(addend + 1 + shift), results(widths.adder));
            let is_mirrored = |occupancy: &&Occupancy| {
                kind == PartKind::Difference && core.pass_of(occupancy.net).walk.is_mirrored()
            };
            let later = rounded.iter().filter(is_mirrored).copied().collect();
            let is_fixed = matches!(self.inventory.kind, Kind::Fixed(_));
            self.add(
                format!("{stem}_exact_q1"),
                if is_fixed { Content::ExactSum } else { Content::Sample },
                exact,
                0,
            );
            self.add(format!("{stem}_q"), self.result, rounded, 1);
            self.add(format!("{stem}_later1"), Content::Sample, later, 2);
        }

        let waiting = of_kind(PartKind::Sum).filter_map(|Action { tick, net, .. }| {
            let pass = core.pass_of(net);
            let is_from_memory =
                |&operand: &Net| core.origins[operand as usize].tick < pass.first_tick;
            match pass.form {
                Form::Before => {
                    let operand =
                        self.inventory.program.instruction(net).operands().find(is_from_memory)?;
                    Some(self.occupancy(tick - multiply - 1, operand, beside))
                }
                Form::After => Some(self.occupancy(tick + 1, net, beside)),
                Form::Plain | Form::Scale => None,
            }
        });
        let waiting = Timetable::of(waiting);
        if !waiting.occupancies.is_empty() {
            self.inventory.chain(
                &format!("fly{number}_waiting"),
                Content::Sample,
                &waiting,
                multiply,
            );
        }
        self.rotator(&format!("rot{number}"), operand, &Vec::from_iter(of_kind(PartKind::Rotator)));
    }

    fn rotator(&mut self, stem: &str, operand_bits: u8, products: &[Action]) {
        let (widths, multiply) = (self.core.widths, self.pipeline.multiply);
        let results =
            products.iter().map(|own| self.occupancy(own.tick, own.net, widths.product)).collect();
        self.add(format!("{stem}_q1"), Content::Sample, results, 1);
        if products.is_empty() || self.inventory.kind.float_bits().is_some() {
            return;
        }
        // The ROM's word is in its register a tick before the multiplier has its operands.
        let inside = Timetable::of(
            products.iter().map(|own| self.occupancy(own.tick - multiply, own.net, operand_bits)),
        );
        let rom = RomFormat::of_widths(widths);
        let multiplier = Multiplier { operand_bits: operand_bits.into(), rom: Some(rom) };
        let is_fixed = matches!(self.inventory.kind, Kind::Fixed(_));
        let mut inner = |suffix: &str, inner: Inner, delay: u32, width: u32| {
            self.inventory
                .add(format!("{stem}_{suffix}"), Content::Inner(multiplier, inner), &inside, delay)
                .width = width;
        };
        inner("word", Inner::RomWord, 0, rom.width);
        inner("twiddle", Inner::Twiddle, 1, rom.width);
        if is_fixed {
            inner("rounded_q1", Inner::Rounded, multiply, rom.product_bits(operand_bits.into()));
        }
        let stem = if is_fixed { format!("{stem}_rounded") } else { stem.into() };
        self.inventory.multiplier(&stem, multiplier, &inside, 1);
    }

    fn outputs(&mut self) {
        let (core, layout, outputs) =
            (self.core, self.core.layout, self.inventory.program.data_outputs());
        self.inventory.stage = Some(Stage(self.inventory.program.data_stages() + 1));
        let held = match core.output_shift {
            Some(net) => self.inventory.word_of(net).width,
            None => core.widths.memory + u8::from(layout.is_real && layout.rows > 2),
        };
        let ticks = || (core.first_output..).zip(outputs);
        let shifted = ticks().map(|(tick, &net)| self.occupancy(tick - 1, net, held)).collect();
        self.add("out_held1".into(), Content::Sample, shifted, 0);
        let rounded = ticks()
            .map(|(tick, &net)| Occupancy::on(tick.into(), net, self.inventory.port_word()))
            .collect();
        self.add("out_q1".into(), Content::Output, rounded, 0);
    }
}
