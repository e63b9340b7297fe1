//! A rotator's ROM, and the twiddle that is made from its word.

use super::design::{Phase, wired};
use super::writer::{Writer, stem_of};
use crate::fold::{Pipeline, RomFormat};
use crate::program::Form;
use crate::program::binding::PartKind;
use crate::program::binding::in_place::{Pass, Source, Twiddle, Wiring};
use crate::verilog::fixed::Signal;
use crate::verilog::rtl::{Bits, Factor, declare_rom, unpacked};

impl Writer<'_> {
    /// The twiddle of a butterfly, in the cycle in which its rotator has the other operand.
    pub(super) fn twiddle(&mut self, number: usize) -> Factor {
        // An address, the ROM's word, and the twiddle each have a register.
        const { assert!(Pipeline::READ == 3) };
        let (design, stem) = (self.design, stem_of(PartKind::Rotator, number));
        let format = RomFormat::of_widths(design.widths);
        let (width, rom) = (format.width * self.rtl.parts.len() as u32, format!("{stem}_rom"));
        let words = design.rom.words.iter().map(|&word| self.units.rom_word(word, format));
        declare_rom(&mut self.rtl, &rom, width, &words.collect::<Vec<u128>>());

        let address_bits = Twiddle::FLAG_BITS..Twiddle::FLAG_BITS + design.rom.address_bits();
        let address = self.twiddle_bits(number, "address", address_bits);
        let word = self.rtl.register(
            Bits::Unsigned,
            format!("{stem}_word"),
            width,
            &format!("{rom}[{}]", address.name),
        );
        let twiddle = if design.fixed().is_some() { self.turned(number, &word) } else { word.name };
        let twiddle = self.rtl.register(Bits::Unsigned, format!("{stem}_twiddle"), width, &twiddle);
        self.units.factor(&mut self.rtl, &stem, &twiddle, format)
    }

    /// The ROM's word, with its parts exchanged and negated.
    fn turned(&mut self, number: usize, word: &Signal) -> String {
        let stem = stem_of(PartKind::Rotator, number);
        let flags = self.twiddle_bits(number, "flags", 0..Twiddle::FLAG_BITS);
        let flags = self.rtl.later(Bits::Unsigned, &format!("{stem}_word_flags"), &flags, 1).name;
        let (width, exchanges) = (word.width / 2, format!("{flags}[{}]", Twiddle::EXCHANGE_BIT));
        let exchanged = self.rtl.value(&format!("{stem}_exchanged"), width, &|p| {
            format!(
                "{exchanges} ? {} : {}",
                unpacked(word, 2, 1 - p, width),
                unpacked(word, 2, p, width)
            )
        });
        let [re, im] = [0, 1].map(|p| {
            format!("{flags}[{}] ? -{1} : {1}", Twiddle::NEGATE_BITS[p], exchanged[p].name)
        });
        format!("{{{re},\n      {im}}}")
    }

    /// Some bits of the [`Twiddle`], two cycles before the rotator has its operand.
    fn twiddle_bits(&mut self, number: usize, name: &str, bits: std::ops::Range<u32>) -> Signal {
        let stem = format!("{}_{name}", stem_of(PartKind::Rotator, number));
        let (design, width) = (self.design, bits.len() as u32);
        let multiplies =
            |phase: &Phase| design.pass_on(number, *phase).is_some_and(Pass::multiplies);
        let now = self.phase_wire(&format!("{stem}_0"), width, |phase| {
            let Phase::Pass(_, index) = Some(phase).filter(multiplies)? else { return None };
            let top = phase.paired_bit().map_or(0, |bit| design.layout.lanes_of(number, bit)[0]);
            let wiring =
                with_fixed_bits(&design.rom.wirings[index], design.varying_bits(phase), top);
            Some(wired(&wiring, "count", bits.clone()))
        });
        let cycle = |phase: Phase| {
            let form = Some(phase).filter(multiplies)?.pass()?.form;
            Some(1 + if form == Form::After { Pipeline::ADD } else { 0 })
        };
        let latest = design.phases.iter().filter_map(|&phase| cycle(phase)).max().unwrap_or(1);
        self.rtl.later(Bits::Unsigned, &format!("{stem}_"), &now, latest);
        self.phase_wire(&stem, width, |phase| Some(format!("{stem}_{}", cycle(phase)?)))
    }
}

/// The wiring for a counter whose bits in `mask` are those of `value`.
fn with_fixed_bits(wiring: &Wiring, mask: usize, value: usize) -> Wiring {
    let fixed = |&source: &Source| match source {
        Source::Bit(bit) | Source::Inverted(bit) if mask >> bit & 1 == 1 => {
            Source::Constant(source.at(value as u32))
        }
        _ => source,
    };
    Wiring(wiring.0.iter().map(fixed).collect())
}
