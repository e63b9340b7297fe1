//! One physical butterfly: two adders and a rotator, in the order that each pass needs.

use super::design::Phase;
use super::writer::{Tag, Writer};
use crate::arith::fixed::Word;
use crate::fold::Pipeline;
use crate::program::Form;
use crate::program::binding::PartKind;
use crate::program::binding::in_place::{Pass, Walk};
use crate::verilog::rtl::{Outcome, Value};

/// The registers after the units. Each is there if some pass uses it.
#[derive(Default)]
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
        let works = |phase: &Phase| {
            phase.walk().is_some_and(|walk| number < walk.butterflies(design.layout))
        };
        let form = |phase: Phase| Some(phase).filter(works)?.form();
        self.rtl.section(&format!("Butterfly {number}"));

        // A mirrored pass reads its operands one after the other.
        let is_mirrored = number == 0 && design.layout.is_real;
        let earlier = u
            .as_ref()
            .filter(|_| is_mirrored)
            .map(|u| self.rtl.value_later(&format!("{stem}_earlier"), u, 1));
        let conjugate = u
            .as_ref()
            .filter(|_| is_mirrored)
            .map(|u| self.conjugate(&format!("{stem}_conjugate"), u, None));
        let first = |phase: Phase| if phase.is_mirrored() { earlier.as_ref() } else { u.as_ref() };
        let second = |phase: Phase| match phase.walk()? {
            Walk::Pairs(_) => v.as_ref(),
            Walk::Separate => conjugate.as_ref(),
            Walk::Words | Walk::Combine => u.as_ref(),
        };

        let mut registers = Registers::default();
        if design.has(|phase| form(phase).is_some_and(|form| form != Form::Scale)) {
            [registers.sum, registers.difference] = ["sum", "diff"].map(|name| {
                Some(
                    self.rtl
                        .declare_value(&format!("{name}{number}_q"), design.widths.adder.into()),
                )
            });
        }
        let factor = self.select(&format!("rot{number}_x"), |phase| match form(phase)? {
            Form::Before | Form::Scale => second(phase),
            Form::After => registers.difference.as_ref(),
            Form::Plain => None,
        });
        registers.product = factor.map(|x| self.rotator(number, &x));
        let waiting = self.select(&format!("{stem}_beside"), |phase| match form(phase)? {
            Form::Before => first(phase),
            Form::After => registers.sum.as_ref(),
            Form::Plain | Form::Scale => None,
        });
        registers.waiting = waiting.map(|value| {
            self.rtl.value_later(&format!("{stem}_waiting"), &value, design.pipeline.multiply)
        });
        let operands = [
            ("a", &first as &dyn Fn(Phase) -> _, &registers.waiting),
            ("b", &second, &registers.product),
        ]
        .map(|(name, direct, later)| {
            self.select(&format!("{stem}_{name}"), |phase| match form(phase)? {
                Form::Before => later.as_ref(),
                Form::After | Form::Plain => direct(phase),
                Form::Scale => None,
            })
        });
        if let ([Some(a), Some(b)], Some(sum), Some(difference)) =
            (&operands, &registers.sum, &registers.difference)
        {
            self.adders(number, [a, b], [sum, difference]);
        }

        let in_turn =
            registers.sum.as_ref().zip(registers.difference.as_ref()).filter(|_| is_mirrored);
        let in_turn = in_turn.map(|(sum, difference)| self.one_after_the_other(sum, difference));
        let upper = self.select(&format!("{stem}_upper"), |phase| match (phase, form(phase)) {
            (Phase::Load, _) => loaded,
            _ if phase.is_mirrored() => in_turn.as_ref(),
            (_, Some(Form::Before | Form::Plain)) => registers.sum.as_ref(),
            (_, Some(Form::After)) => registers.waiting.as_ref(),
            (_, Some(Form::Scale)) => registers.product.as_ref(),
            (_, None) => None,
        });
        let lower = self.select(&format!("{stem}_lower"), |phase| {
            match phase.paired_bit().and(form(phase))? {
                Form::After => registers.product.as_ref(),
                _ => registers.difference.as_ref(),
            }
        });
        [upper, lower]
    }

    /// In a mirrored pass the sum is written first, and the difference a cycle later.
    fn one_after_the_other(&mut self, sum: &Value, difference: &Value) -> Value {
        let (design, later) = (self.design, self.rtl.value_later("diff0_later", difference, 1));
        let cycle = |phase: Phase| design.write_cycle(phase).filter(|_| phase.is_mirrored());
        let is_second = design.by_phase(|phase| Some(self.tag(Tag::Second, cycle(phase)?)));
        let is_second = self.rtl.flag("writes_difference".into(), &is_second.unwrap_or_default());
        self.rtl.choose("fly0_in_turn", &is_second, &later, sum)
    }

    /// Gives the register with the product.
    fn rotator(&mut self, number: usize, x: &Value) -> Value {
        let (design, stem) = (self.design, format!("rot{number}"));
        let factor = self.twiddle(number);
        let [operand, result] =
            [Word::plain(x[0].width), design.unit_word(design.widths.product, 0)];
        let Outcome { value, overflow } = if design.fixed().is_some() {
            // This word holds the product by any word of the ROM.
            let wide = Word::plain(
                x[0].width
                    .saturating_add_signed(i32::from(design.widths.rom) + design.widths.rom_lsb)
                    + 1,
            );
            let rounded = self.units.product(
                &mut self.rtl,
                &format!("{stem}_rounded"),
                [operand, wide],
                x,
                factor,
            );
            rounded.overflow.into_iter().for_each(|never| self.rtl.discard(never));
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
        for ((name, sign), register) in [("sum", 1), ("diff", -1)].into_iter().zip(registers) {
            let (stem, words) = (format!("{name}{number}"), [widest, widest + 1].map(Word::plain));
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
            overflow
                .into_iter()
                .for_each(|overflow| self.watch(&stem, &format!("{is_used} && {overflow}")));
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
            let pass = phase
                .pass()
                .filter(|pass| is_used(pass) && number < pass.walk.butterflies(design.layout));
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

    /// A register keeps the test for an overflow off the path to the flag.
    pub(super) fn watch(&mut self, stem: &str, condition: &str) {
        let flag = self.rtl.state(format!("{stem}_overflowed"), condition);
        self.overflows.push(flag);
    }
}
