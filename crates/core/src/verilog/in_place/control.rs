//! The phase, the counter, and the position that the counter stands for.

use super::design::{Phase, wired};
use super::writer::{Tag, Writer};
use crate::program::binding::in_place::{Source, Walk, Wiring};
use crate::verilog::rtl::Bits;
use crate::verilog::text::fill;

impl Writer<'_> {
    /// Declares `phase`, `count`, `enable`, and the first register of each tag.
    pub(super) fn control(&mut self) {
        let (design, layout) = (self.design, self.design.layout);
        let (phases, bits) = (design.phases.len(), design.count_bits());
        let last_count = |phase: Phase| match phase {
            Phase::Load => layout.inputs(),
            Phase::Pass(pass, _) if pass.walk.is_mirrored() => pass.walk.ticks(layout),
            Phase::Pass(..) => layout.rows,
            Phase::Unload(_) => layout.outputs(),
        } - 1;
        let last_count = design.by_phase(|phase| Some(format!("{bits}'d{}", last_count(phase))));
        let (direction, next_phase) = self.next_phase();
        self.rtl.section("Control");
        self.rtl.lines(&fill(
            include_str!("../templates/in_place_control.v"),
            &[
                ("PHASE_LIST", &self.phase_list()),
                ("PHASES", &phases),
                ("BITS", &bits),
                ("VARYING", &design.bits_by_phase(bits, |phase| design.varying_bits(phase))),
                ("LAST_COUNT", &last_count.unwrap_or_default()),
                ("DIRECTION", &direction),
                ("NEXT_PHASE", &next_phase),
            ],
        ));
        self.rtl.section("The position of the counter's first word, as a bank and an address");
        self.rtl.hold_unless(Some("enable"));
        self.position();
    }

    fn phase_list(&self) -> String {
        let describe = |phase: &Phase| match (*phase, phase.walk()) {
            (Phase::Load, _) => "loading".into(),
            (_, Some(Walk::Pairs(bit))) => {
                format!("butterflies on the positions that differ in bit {bit}")
            }
            (_, Some(Walk::Words)) => "a product for each word".into(),
            (_, Some(Walk::Separate)) => {
                "separating the spectra of the even and the odd samples".into()
            }
            (_, Some(Walk::Combine)) => "combining those spectra".into(),
            (Phase::Unload(1..), _) => "unloading the inverse".into(),
            _ => String::from("unloading"),
        };
        let phases = self.design.phases.iter().map(describe).enumerate();
        phases.map(|(k, text)| format!("\n  //   {k:2}  {text}")).collect()
    }

    /// What a bidirectional core declares to remember its direction, and the phase after this one.
    fn next_phase(&self) -> (&'static str, String) {
        let (last, design) = (self.design.phases.len() - 1, self.design);
        let turn = design.phases.iter().position(|phase| phase.is_unload()).unwrap_or(last);
        if turn == last {
            return ("", format!("{{phase[{}:0], phase[{last}]}}", last - 1));
        }
        let within = |first: usize, last: usize| {
            if first < last { format!("phase[{}:{first}], ", last - 1) } else { String::new() }
        };
        let next = format!(
            "{{{}phase[0] && is_inverse, {}phase[0] && !is_inverse,\n      {}}}",
            within(turn + 1, last),
            within(1, turn),
            design.during(Phase::is_unload)
        );
        (include_str!("../templates/in_place_direction.v"), next)
    }

    fn position(&mut self) {
        let (design, layout) = (self.design, self.design.layout);
        let (row_bits, digit_bits) = (layout.rows.ilog2(), layout.digit_bits());
        let width = digit_bits + design.address_bits();
        let count_from = |low: u32| Wiring((low..low + row_bits).map(Source::Bit).collect());
        if layout.is_real && row_bits > 0 {
            // A mirrored pass reads bin k on an even count, and bin M − k on the next.
            let k = wired(&count_from(1), "count", 0..row_bits);
            let next = format!(
                "rst || phase_ends ? {row_bits}'d0 : counts && count[0] ? minus_k - {row_bits}'d1 : minus_k"
            );
            self.rtl.register(Bits::Unsigned, "minus_k".into(), row_bits, &next);
            self.rtl.wire(
                Bits::Unsigned,
                "bin".into(),
                row_bits,
                &format!("count[0] ? minus_k : {k}"),
            );
        }
        let order = |direction: usize| &design.directions[direction].core.order;
        let position = self.phase_wire("position", width, |phase| {
            Some(match phase {
                Phase::Load => wired(&count_from(layout.is_real.into()), "count", 0..width),
                Phase::Unload(direction) => wired(order(direction), "count", 0..width),
                _ if phase.is_mirrored() => wired(order(0), "bin", 0..width),
                Phase::Pass(..) => wired(&count_from(0), "count", 0..width),
            })
        });
        let bits = Wiring((0..width).map(Source::Bit).collect());
        let field = |low: u32, len: u32| wired(&bits, &position.name, low..low + len);
        let digits = Vec::from_iter(
            (0..width).step_by(digit_bits as usize).map(|low| field(low, digit_bits)),
        );

        // Two real inputs make one word.
        let valid = if layout.is_real { "counts && (count[0] || !phase[0])" } else { "counts" };
        self.start_tag(Tag::Valid, 1, valid);
        self.start_tag(Tag::Last, 1, "counts && is_last");
        self.start_tag(Tag::Bank, digit_bits, &digits.join(" ^ "));
        self.start_tag(
            Tag::Address,
            design.address_bits(),
            &field(digit_bits, design.address_bits()),
        );
        if layout.is_real {
            // Bins 0 and M/2 pair with themselves, and their second results go to the spare words.
            let is_own_partner = match row_bits {
                0 | 1 => "count[0]".into(),
                _ => format!("count[{}:0] == {row_bits}'d1", row_bits - 1),
            };
            let is_spare = design.by_phase(|phase| {
                Some(match phase {
                    Phase::Unload(_) => format!("count[{row_bits}]"),
                    _ if phase.is_mirrored() => is_own_partner.clone(),
                    _ => "1'b0".into(),
                })
            });
            self.start_tag(Tag::Spare, 1, &is_spare.unwrap_or_default());
            self.start_tag(Tag::SpareAddress, 1, "|position");
            self.start_tag(Tag::Second, 1, "count[0]");
        }
    }
}
