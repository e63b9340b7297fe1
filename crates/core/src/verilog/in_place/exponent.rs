//! Block floating point: the size of the largest word, the shift of each pass, and their sum.
//! `arith/fixed/block.rs` has the rule.

use super::design::Phase;
use super::writer::Writer;
use crate::arith::fixed::{EXPONENT_BITS, MAX_SHIFT};
use crate::program::binding::in_place::Pass;
use crate::verilog::rtl::{Value, any};
use crate::verilog::text::fill;

impl Writer<'_> {
    /// An exact sum shifted as its pass requires, and the weight of its last bit.
    pub(super) fn shifted(&mut self, stem: &str, exact: Value) -> (Value, i16) {
        if !self.design.has_exponent() {
            return (exact, 0);
        }
        let width = exact[0].width + MAX_SHIFT;
        let shifted = self.rtl.value(&format!("{stem}_shifted"), width, &|p| {
            let [none, one, two] =
                [0, 1, 2].map(|shift| exact[p].widened(MAX_SHIFT - shift, width));
            format!("shift[1] ? {two}\n    : shift[0] ? {one}\n    : {none}")
        });
        (shifted, -(MAX_SHIFT as i16))
    }

    /// Includes a value in the test that decides the next pass's shift, on the cycles when a
    /// condition holds.
    pub(super) fn measure(&mut self, condition: &str, value: &Value) {
        for (conditions, top_bits) in self.large_words.iter_mut().zip([3, 2]) {
            conditions.extend(value.iter().map(|word| {
                let top = format!("{}[{}:{}]", word.name, word.width - 1, word.width - top_bits);
                format!("{condition} && |{top} && ~&{top}")
            }));
        }
    }

    /// Drives `shift` and `out_exponent`, once everything has been measured.
    pub(super) fn exponent(&mut self) {
        let design = self.design;
        let [quarter, half] =
            std::mem::take(&mut self.large_words).map(|all| any(all).unwrap_or_default());
        let constant = design.by_phase(|phase| {
            let Phase::Unload(direction) = phase else { return None };
            let exponent = design.directions[direction].kind.levels()?.constant_exponent;
            Some(format!("{EXPONENT_BITS}'h{:02x}", exponent as u8))
        });
        self.rtl.section("The exponent");
        self.rtl.lines(&fill(
            include_str!("../templates/in_place_exponent.v"),
            &[
                ("PAST_QUARTER", &quarter),
                ("PAST_HALF", &half),
                ("ADDING", &design.during(|phase| phase.pass().is_some_and(Pass::adds))),
                ("UNLOADING", &design.during(Phase::is_unload)),
                ("CONSTANT", &constant.unwrap_or_default()),
                ("BITS", &EXPONENT_BITS),
            ],
        ));
    }
}
