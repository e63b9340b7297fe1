//! Fixed-point words in a folded core: those of the lanes, and those of the ROMs.

use num_complex::{Complex, Complex64};

use super::folding::FoldError;
use crate::arith::fixed::{FixedPath, Scaling, Word};
use crate::limits::WORD_BITS;
use crate::program::binding::{Binding, LaneFormat, Rotator, Step};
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

/// The same arithmetic, with one word for all the nets that a step drives: the widest of theirs.
pub(super) fn share(
    program: &Program,
    path: &FixedPath,
    binding: &Binding,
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
    /// That of a twiddle, unless some constant is larger or finer.
    pub(crate) fn of(path: &FixedPath, rotator: &Rotator) -> Self {
        let (mut top, mut lsb) = (2, 2 - path.format.twiddle_bits as i32);
        for &number in &rotator.constants.entries {
            let held = path.coefficients[number as usize];
            let size = held.integer.re.unsigned_abs() | held.integer.im.unsigned_abs();
            top = top.max(held.lsb + (u128::BITS - size.leading_zeros()) as i32 + 1);
            lsb = lsb.min(held.lsb);
        }
        Self { width: (top - lsb) as u32, lsb }
    }

    fn check(self) -> Result<(), String> {
        match self.width {
            ..=MOST_ROM_BITS => Ok(()),
            bits => Err(format!(
                "shares a multiplier whose constants would need words of {bits} bits, past the limit of {MOST_ROM_BITS}"
            )),
        }
    }

    /// The two words that stand for one of the program's constants.
    pub(crate) fn integers(self, path: &FixedPath, number: u32) -> Complex<i128> {
        let held = path.coefficients[number as usize];
        held.integer * (1 << (held.lsb - self.lsb))
    }

    /// A constant, after `change` has had the bits of one of its words.
    pub(crate) fn edit_bits(
        self,
        z: Complex64,
        imaginary: bool,
        change: &dyn Fn(u64) -> u64,
    ) -> Complex64 {
        let word =
            Word { width: self.width as u8, lsb: self.lsb as i16, halvings: 0, saturates: false };
        word.edit_bits(z, imaginary, change)
    }
}
