//! Faults in the hardware of a folded core, where one unit or one word serves many nets.

use std::fmt;

use num_complex::Complex64;

use super::model::{Bit, BitWord, FaultError, Model};
use crate::arith::fixed::Word;
use crate::arith::{Datapath, Kind, Sample};
use crate::fold::{Montgomery, RomFormat, lane_word};
use crate::number::Number;
use crate::program::binding::{Binding, Part, PartKind, Site, Work};
use crate::program::{Net, Program};

/// A wrong bit in a word of a folded core's memory: in the delay word that a unit's result passes
/// through, or in the ROM word that has its constant. A [`Cause`](super::Cause) such as
/// `s3.delay0.word5:re3=1` stands for such faults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StoredBit {
    pub(super) part: Part,
    word: BitWord,
    index: u32,
    bit: Bit,
}

/// Where a part is, or why there is none.
fn locate(part: Part, program: &Program) -> Result<(&Binding, Site), String> {
    let name = program.name();
    let Some(binding) = &program.binding else {
        return Err(format!(
            "{part} is a part of a folded core, so the circuit must be given lanes"
        ));
    };
    let Some(site) = binding.site(part) else {
        let parts = binding.parts().into_iter().map(|(part, _)| part);
        let distance = |other: &Part| {
            (
                other.kind != part.kind,
                other.stage.0.abs_diff(part.stage.0),
                other.number.abs_diff(part.number),
            )
        };
        let nearest = parts.min_by_key(distance).map(|near| format!("; did you mean '{near}'?"));
        let lanes = binding.lanes;
        return Err(format!(
            "{name} on {lanes} lanes has no {part}{}",
            nearest.unwrap_or_default()
        )
        .replace(" 1 lanes", " 1 lane"));
    };
    let whole = part.whole();
    match (part.word, binding.words(part.kind, site)) {
        (None, _) if part.kind == PartKind::Delay => {
            Err(format!("name one word of {part}, as in {part}.word0"))
        }
        (Some(_), 0) => Err(format!("{whole} has no memory, and so no words")),
        (Some(word), words) if word as usize >= words => {
            Err(format!("{whole} has words 0 to {}", words - 1))
        }
        _ => Ok((binding, site)),
    }
}

/// The nets that a part serves, in order.
pub(super) fn nets_of(part: Part, program: &Program) -> Result<Vec<Net>, FaultError> {
    let (binding, site) = locate(part, program).map_err(FaultError::Unfit)?;
    let mut nets = binding.nets(part, site);
    nets.sort_unstable();
    if nets.is_empty() {
        return Err(FaultError::Unfit(format!("{part} is never read")));
    }
    Ok(nets)
}

/// The bits of each of the words that a part has or puts out. Floating point has none.
pub(crate) fn width_of<V: Sample>(
    part: Part,
    site: Site,
    binding: &Binding,
    datapath: &dyn Datapath<V>,
) -> Option<u32> {
    let Kind::Fixed(path) = datapath.kind() else { return datapath.width(0) };
    let [before, step] = [site.step - 1, site.step].map(|index| &binding.steps[index]);
    Some(match (part.kind, step.rotator(site.lane)) {
        (PartKind::Delay, _) => {
            lane_word(path, before).width.max(lane_word(path, step).width).into()
        }
        (_, Some(rotator)) if part.word.is_some() => RomFormat::of(path, rotator).width,
        _ => lane_word(path, step).width.into(),
    })
}

/// What a [`StoredBit`] does to one net.
pub(super) enum Stored<V> {
    /// Its multiplier has this constant.
    Constant(V),
    /// It waits in the line; in fixed point, as a word of this format.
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
                if index == bit && part.kind == PartKind::Delay =>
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
        let (binding, site) = locate(self.part, program)?;
        super::injection::check_bit(
            self.word,
            self.index,
            width_of(self.part, site, binding, datapath),
            datapath,
        )?;
        let step = &binding.steps[site.step];
        let Some(rotator) = step.rotator(site.lane) else {
            let Kind::Fixed(path) = datapath.kind() else { return Ok(Stored::Waiting(None)) };
            let is_difference =
                matches!(step.work, Work::Feedback { .. }) && binding.step_of(net) == site.step;
            let word =
                lane_word(path, if is_difference { step } else { &binding.steps[site.step - 1] });
            let is_reached = self.index < word.width.into();
            return Ok(if is_reached { Stored::Waiting(Some(word)) } else { Stored::Untouched });
        };
        let number = rotator.constants.entries[self.part.word.unwrap_or(0) as usize];
        let change = |bits: u64| self.bit.edit(self.index, bits);
        Ok(Stored::Constant(V::from_number(
            match (datapath.kind(), datapath.constants()[number as usize].to_number()) {
                (Kind::Modular(path), Number::Integer(constant)) => {
                    let form = Montgomery(path.modulus);
                    Number::Integer(form.constant_of(change(form.word_of(constant as u64))).into())
                }
                (Kind::Fixed(path), constant) => {
                    let format = RomFormat::of(path, rotator);
                    Number::Complex(format.edit_bits(
                        constant.to_complex(),
                        self.is_imaginary(),
                        &change,
                    ))
                }
                (_, constant) => constant,
            },
        )))
    }

    /// What comes out of the delay word that a value goes into.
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
