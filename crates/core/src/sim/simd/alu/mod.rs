//! The adders and multipliers of each arithmetic, for whole packs.
//!
//! A pack is 256 bits wide on every processor, so that there is one tape and one kernel.

mod complex;
mod fixed;
mod float;
mod modular;
mod shuffle;

pub(super) use fixed::Fixed;
pub(super) use float::{Double, Single};
pub(super) use modular::{Montgomery, Shoup};
pub(super) use shuffle::Shuffle;

use super::settings::Setting;
use crate::arith::Sample;

pub(super) const MOST_LANES: usize = 8;

/// The instruction set. A value of this type is proof that the processor has it.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub(super) type Isa = fearless_simd::Avx2;
#[cfg(target_arch = "aarch64")]
pub(super) type Isa = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) type Isa = fearless_simd::Fallback;

pub(super) fn detect() -> Option<Isa> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return fearless_simd::Level::new().as_avx2();
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::new().as_neon();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    return None;
}

/// Each lane gets the bits that the [`Datapath`](crate::arith::Datapath) gives, for as long as the
/// ALU [is sound](Self::is_sound). What the kernel calls must be `#[inline(always)]`.
pub(super) trait Alu: Copy + Send + Sync + 'static {
    type Sample: Sample;
    type Pack: Shuffle;
    /// A [`Setting`] in the form that is quickest to use.
    type Setting: Send + Sync;
    /// See [`bounded`](Self::bounded).
    type Bounded: Alu<Sample = Self::Sample, Pack = Self::Pack, Setting = Self::Setting>;

    const LANES: usize;
    /// Where each lane lies in a register. It must be its own inverse.
    const ORDER: [usize; MOST_LANES] = [0, 1, 2, 3, 4, 5, 6, 7];
    /// Whether it has code for [`End`](super::ends::End)s, which takes long to compile for what it gains.
    const FUSES_ENDS: bool = false;

    fn isa(&self) -> Isa;

    fn setting(&self, factors: &[Self::Sample; MOST_LANES], setting: &Setting) -> Self::Setting;

    /// A quicker ALU, if there is one, for runs in which no value can leave its bounds.
    fn bounded(&self) -> Option<Self::Bounded> {
        None
    }

    /// Whether it has met no bad input and no overflow.
    fn is_sound(&self) -> bool {
        true
    }

    /// Whether it works rightly on a value that a broken unit has left.
    fn takes(&self, _: Self::Sample) -> bool {
        true
    }

    /// Rounds or reduces a sample for each lane.
    fn input(&mut self, samples: &[Self::Sample]) -> Self::Pack;

    /// Four packs of inputs through butterflies whose factors are 1, 1, 1 and i, without
    /// multiplying. `None` if that might give other bits.
    fn first_four(&mut self, _: [&[Self::Sample]; 4]) -> Option<[Self::Pack; 4]> {
        None
    }

    fn output(&mut self, pack: Self::Pack, samples: &mut [Self::Sample]);

    fn zero(&self) -> Self::Pack;

    /// A setting's factors themselves.
    fn constant(&self, setting: &Self::Setting) -> Self::Pack;

    fn add(&mut self, u: Self::Pack, v: Self::Pack, setting: &Self::Setting) -> Self::Pack;

    fn subtract(&mut self, u: Self::Pack, v: Self::Pack, setting: &Self::Setting) -> Self::Pack;

    fn multiply(&mut self, u: Self::Pack, setting: &Self::Setting) -> Self::Pack;

    fn product(&mut self, u: Self::Pack, v: Self::Pack, setting: &Self::Setting) -> Self::Pack;

    fn get(pack: &Self::Pack, lane: usize) -> Self::Sample;

    fn set(pack: &mut Self::Pack, lane: usize, value: Self::Sample);
}
