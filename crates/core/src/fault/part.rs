//! Faults in the hardware of a folded core, where one unit or one word serves many nets.

use std::fmt;

use num_complex::Complex64;

use super::model::{Bit, BitWord, FaultError, Model};
use crate::arith::fixed::{FixedPath, Word};
use crate::arith::{Datapath, Kind, Sample};
use crate::fold::{Montgomery, RomFormat, lane_word, width_of};
use crate::number::Number;
use crate::program::binding::{Binding, InPlace, Part, Streaming, Work};
use crate::program::{Net, Program};

/// A wrong bit in a word of a folded core's memory: in the word that a unit's result passes
/// through, or in the ROM word that has its constant. A [`Cause`](super::Cause) such as
/// `s3.delay0.word5:re3=1` stands for such faults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StoredBit {
    pub(super) part: Part,
    word: BitWord,
    index: u32,
    bit: Bit,
}

/// The binding that has a part, or why there is none.
fn locate(part: Part, program: &Program) -> Result<&Binding, String> {
    let Some(binding) = &program.binding else {
        let size = if part.stage.is_some() { "lanes" } else { "butterflies" };
        return Err(format!(
            "{part} is a part of a folded core, so the circuit must be given {size}"
        ));
    };
    let Some(words) = binding.words(part) else {
        let stage = |part: &Part| part.stage.map_or(0, |stage| stage.0);
        let distance = |other: &Part| {
            (
                other.kind != part.kind,
                stage(other).abs_diff(stage(&part)),
                other.number.abs_diff(part.number),
            )
        };
        let nearest = binding.parts().into_iter().min_by_key(distance);
        let advice = nearest.map_or(String::new(), |near| format!("; did you mean '{near}'?"));
        return Err(format!(
            "{} on {} has no {part}{advice}",
            program.name(),
            binding.size_in_words()
        ));
    };
    let whole = part.whole();
    match (part.word, words) {
        (None, _) if part.kind.is_memory() => {
            Err(format!("name one word of {part}, as in {part}.word0"))
        }
        (Some(_), 0) => Err(format!("{whole} has no memory, and so no words")),
        (Some(word), words) if word as usize >= words => {
            Err(format!("{whole} has words 0 to {}", words - 1))
        }
        _ => Ok(binding),
    }
}

/// The nets that a part serves, in order.
pub(super) fn nets_of(part: Part, program: &Program) -> Result<Vec<Net>, FaultError> {
    let mut nets = locate(part, program).map_err(FaultError::Unfit)?.nets(part);
    nets.sort_unstable();
    if nets.is_empty() {
        return Err(FaultError::Unfit(format!("{part} is never read")));
    }
    Ok(nets)
}

/// What a [`StoredBit`] does to one net.
pub(super) enum Stored<V> {
    /// Its multiplier has this constant.
    Constant(V),
    /// It waits in the memory; in fixed point, as a word of this format.
    Waiting(Option<Word>),
    /// Its word is narrower than the line, and does not reach that bit.
    Untouched,
}

impl Model {
    /// The fault on each net of a part that has this model. In a memory's word a bit is a stored one.
    pub(crate) fn in_part(&self, part: Part) -> Self {
        match *self {
            Self::Bit(word, index, bit) if part.word.is_some() => {
                Self::Stored(StoredBit { part, word, index, bit })
            }
            _ => self.clone(),
        }
    }

    /// If it holds this bit of a signal at 0, the model that inverts that bit instead. A ROM word
    /// is a constant, not a signal.
    pub(crate) fn inverting_if_stuck_low(&self, bit: u32) -> Option<Self> {
        match *self {
            Self::Bit(word, index, Bit::Low) if index == bit => {
                Some(Self::Bit(word, bit, Bit::Flip))
            }
            Self::Stored(stored @ StoredBit { part, index, bit: Bit::Low, .. })
                if index == bit && part.kind.is_memory() =>
            {
                Some(Self::Stored(StoredBit { bit: Bit::Flip, ..stored }))
            }
            _ => None,
        }
    }
}

impl StoredBit {
    pub(super) fn on<V: Sample>(
        self,
        net: Net,
        program: &Program,
        datapath: &dyn Datapath<V>,
    ) -> Result<Stored<V>, String> {
        let binding = locate(self.part, program)?;
        let width = width_of(self.part, binding, datapath.kind());
        super::injection::check_bit(self.word, self.index, width, datapath)?;
        match binding {
            Binding::Streaming(core) => Ok(self.in_streaming_core(net, core, datapath)),
            Binding::InPlace(core) => self.in_in_place_core(net, core, datapath),
        }
    }

    fn in_streaming_core<V: Sample>(
        self,
        net: Net,
        core: &Streaming,
        datapath: &dyn Datapath<V>,
    ) -> Stored<V> {
        let kind = datapath.kind();
        if let Some(rotator) = core.rotator(self.part) {
            let number = rotator.constants.entries[self.part.word.unwrap_or(0) as usize];
            let format = |path| RomFormat::of(path, rotator).word();
            let constant = datapath.constants()[number as usize].to_number();
            return Stored::Constant(V::from_number(self.in_rom(constant, kind, format)));
        }
        let (Kind::Fixed(path), Some(site)) = (kind, core.site(self.part)) else {
            return Stored::Waiting(None);
        };
        let [before, step] = [site.step - 1, site.step].map(|index| &core.steps[index]);
        let is_difference =
            matches!(step.work, Work::Feedback { .. }) && core.step_of(net) == site.step;
        let word = lane_word(path, if is_difference { step } else { before });
        if self.index < word.width.into() { Stored::Waiting(Some(word)) } else { Stored::Untouched }
    }

    fn in_in_place_core<V: Sample>(
        self,
        net: Net,
        core: &InPlace,
        datapath: &dyn Datapath<V>,
    ) -> Result<Stored<V>, String> {
        let kind = datapath.kind();
        if self.part.kind.is_memory() {
            let Kind::Fixed(path) = kind else { return Ok(Stored::Waiting(None)) };
            return Ok(Stored::Waiting(Some(Word {
                width: core.widths.memory,
                ..path.words[net as usize]
            })));
        }
        let (twiddle, format) =
            (core.origins[net as usize].twiddle, RomFormat::of_widths(core.widths).word());
        let right = core.rom.words[twiddle.address() as usize];
        let Kind::Fixed(path) = kind else {
            let word = self.in_rom(datapath.evaluate(right)?.to_number(), kind, |_| format);
            return Ok(Stored::Constant(V::from_number(word)));
        };
        let word =
            self.in_rom(path.format.hold(right).to_complex().into(), kind, |_| format).to_complex();
        // The most negative word is its own negative.
        let [re, im] =
            twiddle.apply([word.re, word.im], |x| if x == -format.limit() { x } else { -x });
        let turns = Complex64::I.powu(4 - core.pass_of(net).quarter_turns);
        Ok(Stored::Constant(V::from_number(Number::Complex(Complex64::new(re, im) * turns))))
    }

    /// The constant that a ROM word with this wrong bit stands for.
    fn in_rom<'a>(
        self,
        right: Number,
        kind: Kind<'a>,
        format: impl Fn(&'a FixedPath) -> Word,
    ) -> Number {
        let change = |bits: u64| self.bit.edit(self.index, bits);
        match (kind, right) {
            (Kind::Modular(path), Number::Integer(constant)) => {
                let form = Montgomery(path.modulus);
                Number::Integer(form.constant_of(change(form.word_of(constant as u64))).into())
            }
            (Kind::Fixed(path), _) => Number::Complex(format(path).edit_bits(
                right.to_complex(),
                self.is_imaginary(),
                &change,
            )),
            _ => right,
        }
    }

    /// What comes out of the memory word that a value goes into.
    pub(super) fn spoil<V: Sample>(
        self,
        on: (Net, V),
        format: Option<Word>,
        datapath: &dyn Datapath<V>,
    ) -> V {
        let Some(format) = format else {
            return self.bit.apply(self.word, self.index, on, datapath);
        };
        let z: Complex64 = on.1.to_number().to_complex();
        V::from_number(Number::Complex(
            format.edit_bits(z, self.is_imaginary(), &|bits| self.bit.edit(self.index, bits)),
        ))
    }

    fn is_imaginary(self) -> bool {
        self.word == BitWord::Imaginary
    }
}

impl fmt::Display for StoredBit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {}", Model::Bit(self.word, self.index, self.bit), self.part)
    }
}
