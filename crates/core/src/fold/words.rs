//! Fixed-point words in a folded core: those of the lanes, and those of the ROMs.

use super::folding::FoldError;
use crate::arith::Kind;
use crate::arith::fixed::{Exact, FixedPath, Scaling, Word};
use crate::limits::WORD_BITS;
use crate::program::binding::in_place::Widths;
use crate::program::binding::{Binding, LaneFormat, Part, PartKind, Rotator, Step, Streaming};
use crate::program::{Net, Program};

/// As wide as the widest twiddle.
const MOST_ROM_BITS: u32 = WORD_BITS + 2;

/// The word of every lane after a step.
pub(crate) fn lane_word(path: &FixedPath, step: &Step) -> Word {
    match step.format {
        LaneFormat::Input => path.format.input(),
        LaneFormat::Of(net) => path.words[net as usize],
        LaneFormat::Output => path.output,
    }
}

/// The bits of each of the words that a part has or puts out. Floating point has none.
pub(crate) fn width_of(part: Part, binding: &Binding, kind: Kind) -> Option<u32> {
    let path = match kind {
        Kind::Fixed(path) => path,
        Kind::Modular(path) => return Some(path.modulus.width()),
        Kind::Double | Kind::Single => return None,
    };
    let is_rom = part.kind == PartKind::Rotator && part.word.is_some();
    let width = match binding {
        Binding::InPlace(core) => match part.kind {
            PartKind::Rotator if is_rom => core.widths.rom,
            PartKind::Rotator => core.widths.product,
            PartKind::Sum | PartKind::Difference => core.widths.adder,
            PartKind::Bank | PartKind::Delay => core.widths.memory,
        },
        Binding::Streaming(core) if is_rom => {
            return Some(RomFormat::of(path, core.rotator(part)?).width);
        }
        Binding::Streaming(core) => {
            let step = core.site(part)?.step;
            let [before, after] =
                [step - 1, step].map(|index| lane_word(path, &core.steps[index]).width);
            if part.kind == PartKind::Delay { before.max(after) } else { after }
        }
    };
    Some(width.into())
}

/// The same arithmetic, with one word for all the nets that a step drives: the widest of theirs.
pub(super) fn share(
    program: &Program,
    path: &FixedPath,
    binding: &Streaming,
) -> Result<FixedPath, FoldError> {
    let mut path = path.clone();
    for (index, step) in binding.steps.iter().enumerate().skip(1) {
        let (driven, passing): (Vec<Net>, Vec<Net>) =
            step.leaving.iter().partition(|&&net| binding.step_of(net) == index);
        if !driven.is_empty() {
            let arriving = lane_word(&path, &binding.steps[index - 1]);
            share_in_step(program, &mut path, arriving, &driven, &passing)?;
        }
        for lane in 0..binding.lanes {
            if let Some(rotator) = step.rotator(lane) {
                let beat =
                    (0..binding.beats).find(|&beat| rotator.bypass.at(beat) == 0).unwrap_or(0);
                let node = || program.node_name(step.leaving[beat * binding.lanes + lane]);
                RomFormat::of(&path, rotator).check().map_err(|why| FoldError::at(node(), why))?;
            }
        }
    }
    Ok(path)
}

/// `passing` go round the step's rotators, and keep every bit of the word in which they arrive.
fn share_in_step(
    program: &Program,
    path: &mut FixedPath,
    arriving: Word,
    driven: &[Net],
    passing: &[Net],
) -> Result<(), FoldError> {
    let unlike = |net: Net, other: Net| {
        let other = program.net_name(other);
        let reason = format!(
            "is not halved as often as {other}, which is in the same layer; use scale=grow or scale=none"
        );
        FoldError::at(program.net_name(net), reason)
    };
    let mut shared = path.words[driven[0] as usize];
    for &net in driven {
        let word = path.words[net as usize];
        if word.lsb != shared.lsb {
            return Err(unlike(net, driven[0]));
        }
        shared.width = shared.width.max(word.width);
    }
    for &net in passing {
        let is_input = (net as usize) < program.inputs();
        if path.format.scaling == Scaling::Half && arriving.halvings != shared.halvings {
            return Err(unlike(driven[0], net));
        } else if is_input && shared.lsb < arriving.lsb {
            // An input gains the guard bits here, where a fault in a delay line could set them.
            let guard = (arriving.lsb - shared.lsb) as u8;
            let word = Word { lsb: shared.lsb, width: arriving.width + guard, ..arriving };
            path.words[net as usize] = word;
        }
        shared.width = shared.width.max(arriving.width + (arriving.lsb - shared.lsb) as u8);
    }
    driven.iter().for_each(|&net| path.words[net as usize] = shared);
    Ok(())
}

/// The format of each of the two parts of a rotator's constants.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RomFormat {
    pub(crate) width: u32,
    pub(crate) lsb: i32,
}

impl RomFormat {
    pub(crate) fn of(path: &FixedPath, rotator: &Rotator) -> Self {
        let held = |&number: &u32| path.coefficients[number as usize];
        Self::holding(path, rotator.constants.entries.iter().map(held))
    }

    pub(crate) fn of_widths(widths: Widths) -> Self {
        Self { width: widths.rom.into(), lsb: widths.rom_lsb }
    }

    /// The format of a twiddle, widened until it holds each of these constants exactly.
    pub(crate) fn holding(path: &FixedPath, constants: impl Iterator<Item = Exact>) -> Self {
        let (mut top, mut lsb) = (2, 2 - path.format.twiddle_bits as i32);
        for held in constants {
            let size = held.integer.re.unsigned_abs() | held.integer.im.unsigned_abs();
            top = top.max(held.lsb + (u128::BITS - size.leading_zeros()) as i32 + 1);
            lsb = lsb.min(held.lsb);
        }
        Self { width: (top - lsb) as u32, lsb }
    }

    /// The bits that hold the rounded product of an operand by any word of this format.
    pub(crate) fn product_bits(self, operand_bits: u32) -> u32 {
        operand_bits.saturating_add_signed(self.width as i32 + self.lsb) + 1
    }

    pub(super) fn check(self) -> Result<(), String> {
        match self.width {
            ..=MOST_ROM_BITS => Ok(()),
            bits => Err(format!(
                "shares a multiplier whose constants would need words of {bits} bits, past the limit of {MOST_ROM_BITS}"
            )),
        }
    }

    /// A constant as one word of the ROM, with the real part in the high half.
    pub(crate) fn packed(self, held: Exact) -> u128 {
        let (integers, mask) =
            (held.integer * (1 << (held.lsb - self.lsb)), (1u128 << self.width) - 1);
        (integers.re as u128 & mask) << self.width | integers.im as u128 & mask
    }

    pub(crate) fn word(self) -> Word {
        Word { lsb: self.lsb as i16, ..Word::plain(self.width) }
    }
}
