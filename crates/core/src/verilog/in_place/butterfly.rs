//! One physical butterfly: two adders and a rotator, in the order that each pass needs.

use super::design::Phase;
use super::writer::{Tag, Writer, stem_of};
use crate::arith::fixed::Word;
use crate::fold::{Pipeline, RomFormat};
use crate::program::Form;
use crate::program::binding::PartKind;
use crate::program::binding::in_place::{Pass, Walk};
use crate::verilog::rtl::{Outcome, Value};

/// The words that the memory gives one butterfly.
struct Operands {
    u: Option<Value>,
    v: Option<Value>,
    /// A mirrored pass reads both operands as `u`, one after the other. This is the first.
    earlier: Option<Value>,
    /// The conjugate of `u`, for the mirrored pass that separates two spectra.
    conjugate: Option<Value>,
}

impl Operands {
    fn first(&self, phase: Phase) -> Option<&Value> {
        if phase.is_mirrored() { self.earlier.as_ref() } else { self.u.as_ref() }
    }

    fn second(&self, phase: Phase) -> Option<&Value> {
        match phase.walk()? {
            Walk::Pairs(_) => self.v.as_ref(),
            Walk::Separate => self.conjugate.as_ref(),
            Walk::Words | Walk::Combine => self.u.as_ref(),
        }
    }
}

/// The registers after the units. Each is there if some pass uses it.
struct Registers {
    sum: Option<Value>,
    difference: Option<Value>,
    product: Option<Value>,
    /// What waits beside the rotator: u before the adders, or the sum after them.
    waiting: Option<Value>,
}

impl Writer<'_> {
    /// Gives the words that replace its two operands. `loaded` is the word of the input, which the
    /// first butterfly passes on while the core loads.
    pub(super) fn butterfly(
        &mut self,
        number: usize,
        [u, v]: &[Option<Value>; 2],
        loaded: Option<&Value>,
    ) -> [Option<Value>; 2] {
        let (design, stem) = (self.design, format!("fly{number}"));
        self.rtl.section(&format!("Butterfly {number}"));
        let is_mirrored = number == 0 && design.layout.is_real;
        let mirrored = u.as_ref().filter(|_| is_mirrored);
        let operands = Operands {
            u: u.clone(),
            v: v.clone(),
            earlier: mirrored.map(|u| self.rtl.value_later(&format!("{stem}_earlier"), u, 1)),
            conjugate: mirrored.map(|u| self.conjugate(&format!("{stem}_conjugate"), u, None)),
        };
        let Registers { sum, difference, product, waiting } =
            self.arithmetic_units(number, &stem, &operands);

        let in_turn = sum.as_ref().zip(difference.as_ref()).filter(|_| is_mirrored);
        let in_turn = in_turn.map(|(sum, difference)| self.one_after_the_other(sum, difference));
        let form = |phase: Phase| Some(design.pass_on(number, phase)?.form);
        let upper = self.select(&format!("{stem}_upper"), |phase| match (phase, form(phase)) {
            (Phase::Load, _) => loaded,
            _ if phase.is_mirrored() => in_turn.as_ref(),
            (_, Some(Form::Before | Form::Plain)) => sum.as_ref(),
            (_, Some(Form::After)) => waiting.as_ref(),
            (_, Some(Form::Scale)) => product.as_ref(),
            (_, None) => None,
        });
        let lower = self.select(&format!("{stem}_lower"), |phase| {
            match phase.paired_bit().and(form(phase))? {
                Form::After => product.as_ref(),
                _ => difference.as_ref(),
            }
        });
        [upper, lower]
    }

    /// The rotator and the adders of a butterfly, with the multiplexers that connect them.
    fn arithmetic_units(&mut self, number: usize, stem: &str, operands: &Operands) -> Registers {
        let design = self.design;
        let form = |phase: Phase| Some(design.pass_on(number, phase)?.form);
        let adds = design.has(|phase| design.pass_on(number, phase).is_some_and(Pass::adds));
        // The rotator may read these before the adders that drive them have been written.
        let [sum, difference] = [PartKind::Sum, PartKind::Difference].map(|kind| {
            let name = format!("{}_q", stem_of(kind, number));
            adds.then(|| self.rtl.declare_value(&name, design.widths.adder.into()))
        });

        let name = format!("{}_x", stem_of(PartKind::Rotator, number));
        let factor = self.select(&name, |phase| match form(phase)? {
            Form::Before | Form::Scale => operands.second(phase),
            Form::After => difference.as_ref(),
            Form::Plain => None,
        });
        let product = factor.map(|x| self.rotator(number, &x));
        let beside = self.select(&format!("{stem}_beside"), |phase| match form(phase)? {
            Form::Before => operands.first(phase),
            Form::After => sum.as_ref(),
            Form::Plain | Form::Scale => None,
        });
        let waiting = beside.map(|value| {
            self.rtl.value_later(&format!("{stem}_waiting"), &value, design.pipeline.multiply)
        });

        let a = self.select(&format!("{stem}_a"), |phase| match form(phase)? {
            Form::Before => waiting.as_ref(),
            Form::After | Form::Plain => operands.first(phase),
            Form::Scale => None,
        });
        let b = self.select(&format!("{stem}_b"), |phase| match form(phase)? {
            Form::Before => product.as_ref(),
            Form::After | Form::Plain => operands.second(phase),
            Form::Scale => None,
        });
        if let (Some(a), Some(b), Some(sum), Some(difference)) = (&a, &b, &sum, &difference) {
            self.adders(number, [a, b], [sum, difference]);
        }
        Registers { sum, difference, product, waiting }
    }

    /// In a mirrored pass the sum is written first, and the difference a cycle later.
    fn one_after_the_other(&mut self, sum: &Value, difference: &Value) -> Value {
        let name = format!("{}_later", stem_of(PartKind::Difference, 0));
        let (design, later) = (self.design, self.rtl.value_later(&name, difference, 1));
        let cycle = |phase: Phase| design.write_cycle(phase).filter(|_| phase.is_mirrored());
        let is_second = design.by_phase(|phase| Some(self.tag(Tag::Second, cycle(phase)?)));
        let is_second = self.rtl.flag("writes_difference".into(), &is_second.unwrap_or_default());
        self.rtl.choose("fly0_in_turn", &is_second, &later, sum)
    }

    /// Gives the register with the product.
    fn rotator(&mut self, number: usize, x: &Value) -> Value {
        let (design, stem) = (self.design, stem_of(PartKind::Rotator, number));
        let factor = self.twiddle(number);
        let [operand, result] =
            [Word::plain(x[0].width), design.unit_word(design.widths.product, 0)];
        let Outcome { value, overflow } = if design.fixed().is_some() {
            let wide = Word::plain(RomFormat::of_widths(design.widths).product_bits(x[0].width));
            let rounded = self.units.product(
                &mut self.rtl,
                &format!("{stem}_rounded"),
                [operand, wide],
                x,
                factor,
            );
            if let Some(never) = rounded.overflow {
                self.rtl.discard(never);
            }
            let rounded = self.rtl.value_later(&format!("{stem}_rounded_q"), &rounded.value, 1);
            self.units.shift(&mut self.rtl, &stem, [wide, result], &rounded, None)
        } else {
            self.units.product(&mut self.rtl, &stem, [operand, result], x, factor)
        };
        if let Some(overflow) = overflow {
            let is_working = self.is_working(&stem, number, PartKind::Rotator);
            self.watch(&stem, &format!("{is_working} && {overflow}"));
        }
        self.rtl.value_later(&format!("{stem}_q"), &value, 1)
    }

    /// The exact results are in registers after one cycle, and the rounded ones after two.
    fn adders(&mut self, number: usize, operands: [&Value; 2], registers: [&Value; 2]) {
        const { assert!(Pipeline::ADD == 2) };
        let (design, widest) = (self.design, operands[0][0].width.max(operands[1][0].width));
        let rounded = design.unit_word(design.widths.adder, design.widths.adder_shift);
        let mut is_working = None;
        let adders = [(PartKind::Sum, 1), (PartKind::Difference, -1)];
        for ((kind, sign), register) in adders.into_iter().zip(registers) {
            let (stem, words) = (stem_of(kind, number), [widest, widest + 1].map(Word::plain));
            let exact = self
                .units
                .add(&mut self.rtl, &format!("{stem}_exact"), words, operands, sign)
                .value;
            let (exact, lsb) = self.shifted(&stem, exact);
            let exact = self.rtl.value_later(&format!("{stem}_exact_q"), &exact, 1);
            let words = [Word { lsb, ..Word::plain(exact[0].width) }, rounded];
            let Outcome { value, overflow } =
                self.units.shift(&mut self.rtl, &stem, words, &exact, None);
            register
                .iter()
                .zip(&value)
                .for_each(|(q, d)| self.rtl.transfer(format!("{} <= {};", q.name, d.name)));
            if overflow.is_none() && !design.has_exponent() {
                continue;
            }
            let mut is_used = is_working
                .get_or_insert_with(|| {
                    self.is_working(&format!("fly{number}"), number, PartKind::Sum)
                })
                .clone();
            if sign < 0 && number == 0 && design.layout.is_real && design.layout.rows > 1 {
                // The middle bin comes last, and needs no difference.
                let combining = design.during(|phase| phase.walk() == Some(Walk::Combine));
                let is_last = self.tag(Tag::Last, design.pipeline.unit_ticks(Form::Before)[0]);
                is_used += &format!(" && !({combining} && {is_last})");
            }
            if let Some(overflow) = overflow {
                self.watch(&stem, &format!("{is_used} && {overflow}"));
            }
            if design.has_exponent() {
                let is_held = self.rtl.state(format!("{stem}_q_valid"), &is_used);
                self.measure(&is_held, register);
            }
        }
    }

    /// A wire that is high when a butterfly's rotator, or else its adders, have a result.
    fn is_working(&mut self, stem: &str, number: usize, unit: PartKind) -> String {
        let is_rotator = unit == PartKind::Rotator;
        let is_used = if is_rotator { Pass::multiplies } else { Pass::adds };
        let design = self.design;
        let expression = design.by_phase(|phase| {
            let pass = design.pass_on(number, phase).filter(|pass| is_used(pass));
            let Some(pass) = pass else { return Some("1'b0".into()) };
            let cycle = design.pipeline.unit_ticks(pass.form)[usize::from(is_rotator)];
            let valid = self.tag(Tag::Valid, cycle);
            Some(if phase.is_mirrored() {
                format!("{valid} && {}", self.tag(Tag::Second, cycle))
            } else {
                valid
            })
        });
        self.rtl.flag(format!("{stem}_works"), &expression.unwrap_or_default())
    }

    /// Adds a condition to those that raise `overflow`. It goes through a register, so that it does
    /// not lengthen the critical path.
    pub(super) fn watch(&mut self, stem: &str, condition: &str) {
        let flag = self.rtl.state(format!("{stem}_overflowed"), condition);
        self.overflows.push(flag);
    }
}
