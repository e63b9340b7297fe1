//! One step as Verilog: from the stream that reaches it to the stream that leaves.

use crate::fold::ROM_CYCLES;
use crate::program::binding::{Part, PartKind, Rotator, Step, Streaming, Table, Work, lane_pairs};
use crate::sorting;
use crate::verilog::rtl::{Counter, Outcome, Rtl, Stream, Units, Value, Words, any};

pub(super) struct Writer<'a> {
    pub(super) rtl: &'a mut Rtl,
    pub(super) units: &'a mut dyn Units,
    pub(super) step: &'a Step,
    /// The word of the lanes before the step, and after it.
    pub(super) words: Words,
    pub(super) core: &'a Streaming,
    /// What the names of the step's own signals start with.
    pub(super) stem: String,
}

impl Writer<'_> {
    pub(super) fn step(&mut self, stream: &Stream) -> Stream {
        let step = self.step;
        let stream = self.rtl.stream_later(&self.stem, stream, step.registers.min(1));
        match &step.work {
            Work::Entry => stream,
            Work::Rotators(rotators) => self.rotators(&stream, rotators),
            &Work::Butterflies { lane_bit } => self.butterflies(stream, lane_bit),
            Work::Feedback { crossed, .. } => self.feedback(&stream, crossed),
            &Work::Commutators { lane_bit, .. } => self.commutators(&stream, lane_bit),
            Work::Switches { lane_bit, crossed } => self.switches(stream, *lane_bit, crossed),
            Work::Wiring(sources) => Stream {
                lanes: sources.iter().map(|&lane| stream.lanes[lane].clone()).collect(),
                ..stream
            },
            Work::Round => {
                let round = |(lane, x): (usize, &Value)| {
                    self.units.round(self.rtl, &format!("{}_out{lane}", self.stem), self.words, x)
                };
                let outcomes = stream.lanes.iter().enumerate().map(round).collect();
                self.with_outcomes(stream, outcomes)
            }
            Work::Banks(addressing) => self.banks(&stream, addressing),
            Work::Port => self.port(stream),
        }
    }

    /// The stem of a part's signals.
    pub(super) fn part(&self, kind: PartKind, lane: usize) -> String {
        self.step.part(kind, lane).map(Part::stem).unwrap_or_default()
    }

    pub(super) fn lane_out(&self, lane: usize) -> String {
        format!("{}_out{lane}", self.stem)
    }

    /// The adders that drive these two lanes.
    pub(super) fn butterfly(
        &mut self,
        [upper, lower]: [usize; 2],
        operands: [&Value; 2],
    ) -> [Outcome; 2] {
        [(PartKind::Sum, upper, 1), (PartKind::Difference, lower, -1)].map(|(kind, lane, sign)| {
            self.units.add(self.rtl, &self.part(kind, lane), self.words, operands, sign)
        })
    }

    fn butterflies(&mut self, stream: Stream, lane_bit: u32) -> Stream {
        let mut outcomes: Vec<Option<Outcome>> = stream.lanes.iter().map(|_| None).collect();
        for pair in lane_pairs(stream.lanes.len(), lane_bit) {
            let results = self.butterfly(pair, pair.map(|lane| &stream.lanes[lane]));
            pair.into_iter().zip(results).for_each(|(lane, result)| outcomes[lane] = Some(result));
        }
        self.with_outcomes(stream, outcomes.into_iter().flatten().collect())
    }

    /// The stream with a unit's result on each lane.
    fn with_outcomes(&mut self, stream: Stream, outcomes: Vec<Outcome>) -> Stream {
        let own = any(outcomes.iter().filter_map(|outcome| outcome.overflow.clone()));
        let overflow = match (own, stream.overflow) {
            (None, arriving) => arriving,
            (Some(own), arriving) => {
                let arriving = arriving.map_or(String::new(), |flag| format!("{flag} || "));
                Some(self.rtl.flag(
                    format!("{}_out_overflow", self.stem),
                    &format!("{arriving}{} && {own}", stream.valid),
                ))
            }
        };
        Stream {
            valid: stream.valid,
            overflow,
            lanes: outcomes.into_iter().map(|outcome| outcome.value).collect(),
        }
    }

    fn rotators(&mut self, stream: &Stream, rotators: &[Option<Rotator>]) -> Stream {
        let tables =
            rotators.iter().flatten().flat_map(|rotator| [&rotator.constants, &rotator.bypass]);
        let counter = Counter::new(self.rtl, &self.stem, &stream.valid, 0, tables);
        let cycles = self.step.registers.saturating_sub(1);
        let mut outcomes = Vec::new();
        for (lane, (x, rotator)) in stream.lanes.iter().zip(rotators).enumerate() {
            // Only what goes through a multiplier on every beat needs no registers beside it.
            let is_alone =
                rotator.as_ref().is_some_and(|r| r.multiplies && r.bypass.constant().is_some());
            let stem = format!("{}_late_lane{lane}_q", self.stem);
            let late = self.rtl.value_later(&stem, x, if is_alone { 0 } else { cycles });
            outcomes.push(match rotator {
                Some(rotator) => self.rotator(lane, [x, &late], rotator, &counter),
                None => self.units.shift(self.rtl, &self.lane_out(lane), self.words, &late, None),
            });
        }
        let late = self.rtl.flags_later(&format!("{}_late", self.stem), stream, cycles);
        self.with_outcomes(late, outcomes)
    }

    fn rotator(
        &mut self,
        lane: usize,
        [x, late]: [&Value; 2],
        rotator: &Rotator,
        counter: &Counter,
    ) -> Outcome {
        let stem = self.part(PartKind::Rotator, lane);
        let turned = match rotator.multiplies {
            true => {
                let factor = self.units.rotator_factor(self.rtl, &stem, rotator, counter);
                let x = self.rtl.value_later(&format!("{stem}_x"), x, ROM_CYCLES);
                self.units.product(self.rtl, &stem, self.words, &x, factor)
            }
            false => self.choice(&stem, late, &rotator.constants, counter),
        };
        if rotator.bypass.constant().is_some() {
            return turned;
        }
        let cycles = self.step.registers.saturating_sub(1);
        let passes = counter.flag(self.rtl, &format!("{stem}_bypass"), &rotator.bypass, cycles);
        let passed = self.units.shift(self.rtl, &format!("{stem}_passed"), self.words, late, None);
        self.either(&self.lane_out(lane), &passes, passed, turned)
    }

    /// A rotator with no multiplier works out each of its few products, and picks one.
    fn choice(&mut self, stem: &str, x: &Value, constants: &Table, counter: &Counter) -> Outcome {
        let (choices, cycles) = (
            sorting::distinct(constants.entries.iter().copied()),
            self.step.registers.saturating_sub(1),
        );
        let name = |word: &str, k: usize| {
            if k + 1 == choices.len() { stem.into() } else { format!("{stem}_{word}{k}") }
        };
        let mut picked =
            self.units.shift(self.rtl, &name("by", 0), self.words, x, Some(choices[0]));
        for (k, &number) in choices.iter().enumerate().skip(1) {
            let product =
                self.units.shift(self.rtl, &format!("{stem}_by{k}"), self.words, x, Some(number));
            let is_due = counter.flag(
                self.rtl,
                &format!("{stem}_pick{k}_due"),
                &constants.has(number),
                cycles,
            );
            picked = self.either(&name("upto", k), &is_due, product, picked);
        }
        picked
    }

    fn either(&mut self, stem: &str, condition: &str, yes: Outcome, no: Outcome) -> Outcome {
        let yes_overflows = yes.overflow.map(|flag| format!("{condition} && {flag}"));
        let no_overflows = no.overflow.map(|flag| format!("!{condition} && {flag}"));
        let overflow = any(yes_overflows.into_iter().chain(no_overflows))
            .map(|any| self.rtl.flag(format!("{stem}_overflows"), &any));
        Outcome { value: self.rtl.choose(stem, condition, &yes.value, &no.value), overflow }
    }

    fn switches(&mut self, mut stream: Stream, lane_bit: u32, crossed: &[Table]) -> Stream {
        let counter = Counter::new(self.rtl, &self.stem, &stream.valid, 0, crossed);
        for ([upper, lower], table) in lane_pairs(stream.lanes.len(), lane_bit).zip(crossed) {
            let flag = counter.flag(self.rtl, &format!("{}_crossed{upper}", self.stem), table, 0);
            let [a, b] = [upper, lower].map(|lane| stream.lanes[lane].clone());
            stream.lanes[upper] = self.rtl.choose(&self.lane_out(upper), &flag, &b, &a);
            stream.lanes[lower] = self.rtl.choose(&self.lane_out(lower), &flag, &a, &b);
        }
        stream
    }

    fn port(&mut self, stream: Stream) -> Stream {
        let (stem, valid) = (&self.stem, &stream.valid);
        let last = match self.core.beats.ilog2() {
            0 => valid.clone(),
            bits => {
                format!("{valid} && &{}", self.rtl.counter(format!("{stem}_beat"), bits, valid))
            }
        };
        self.rtl.line(&format!("assign out_valid = {valid};"));
        self.rtl.line(&format!("assign out_last = {last};"));
        let overflow = stream.overflow.as_ref().map_or("1'b0".into(), |arriving| {
            let held = format!("{stem}_held");
            self.rtl.state(held.clone(), &format!("({held} || {arriving}) && !out_last"));
            format!("out_last && ({held} || {arriving})")
        });
        self.rtl.line(&format!("assign overflow = {overflow};"));
        for (lane, value) in stream.lanes.iter().enumerate() {
            let value = self.rtl.value(&format!("out_lane{lane}"), value[0].width, &|part| {
                value[part].name.clone()
            });
            for (word, part) in value.iter().zip(self.rtl.parts) {
                self.rtl.line(&format!(
                    "assign out_{0}[{lane}*{1} +: {1}] = {2};",
                    part.port, word.width, word.name
                ));
            }
        }
        stream
    }
}
