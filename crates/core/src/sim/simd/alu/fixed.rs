//! Fixed point in doubles. While words and constants are short enough, a double holds every exact
//! result, and rounding that to its word gives the bits that integers would.

use fearless_simd::{f64x4, mask64x4, prelude::*};
use num_complex::Complex64;

use super::complex::{Doubles, ORDER};
use super::{Alu, Double, Isa, MOST_LANES};
use crate::arith::fixed::{FixedPath, Rounding, Scaling, Word};
use crate::program::{Instruction, Net, Program};
use crate::sim::simd::settings::Setting;

/// An exact result may have this many bits, with its sign. A double then has room to round it.
const EXACT_BITS: i32 = 52;

/// A word, as the factors that round to it.
#[derive(Clone, Copy, Default)]
struct Quantiser {
    step: f64,
    per_step: f64,
    /// A count of steps is in range if, with a half added, it is within this of 0.
    reach: f64,
}

impl From<Word> for Quantiser {
    fn from(word: Word) -> Self {
        let step = word.step();
        Self { step, per_step: step.recip(), reach: word.limit() / step - 0.5 }
    }
}

impl Quantiser {
    /// Never gives −0. Beside the large number a double's last bit is one step, so the sum rounds.
    #[inline(always)]
    fn to_even(self, z: Doubles) -> Doubles {
        let large = self.step * (3u64 << 51) as f64;
        Doubles { re: (z.re + large) - large, im: (z.im + large) - large }
    }
}

pub(in crate::sim::simd) struct FixedSetting {
    factor: Doubles,
    product: Quantiser,
    sum: Quantiser,
}

/// If it is `BOUNDED`, no result can overflow, sums are exact, and products round to even. That is
/// how the default format works, and it takes a third of the operations.
#[derive(Clone, Copy)]
pub(in crate::sim::simd) struct Fixed<const BOUNDED: bool = false> {
    isa: Isa,
    ports: Ports,
    to_even: mask64x4<Isa>,
    /// By how many steps a result has left its range, at most.
    excess: f64x4<Isa>,
    are_inputs_in_range: mask64x4<Isa>,
}

#[derive(Clone, Copy)]
struct Ports {
    input: Quantiser,
    output: Quantiser,
    scale: f64,
    /// Unless rounding is to even, this is added and the fraction dropped.
    bias: f64,
    may_be_bounded: bool,
}

impl Fixed {
    /// `None` if some exact result could need more digits than a double has.
    pub(in crate::sim::simd) fn new(isa: Isa, program: &Program, path: &FixedPath) -> Option<Self> {
        let word = |net: Net| path.words[net as usize];
        let (lsb, width) = (|net| i32::from(word(net).lsb), |net| i32::from(word(net).width));
        let mut are_sums_exact = true;
        for net in program.nets() {
            let bits = match program.instruction(net) {
                Instruction::Input | Instruction::Constant(_) => width(net),
                Instruction::Add(u, v) | Instruction::Subtract(u, v) => {
                    are_sums_exact &= lsb(u).min(lsb(v)) >= lsb(net);
                    (lsb(u) + width(u)).max(lsb(v) + width(v)) - lsb(u).min(lsb(v)) + 1
                }
                Instruction::Multiply(u, _) => {
                    width(u) + path.format.twiddle_bits.max(3) as i32 + 1
                }
                Instruction::Conjugate(u) => width(u) + 1,
                Instruction::Product(u, v) => width(u) + width(v) + 1,
            };
            if bits.max(width(net)) > EXACT_BITS {
                return None;
            }
        }
        let (rounding, grows) = (path.format.rounding, path.format.scaling == Scaling::Grow);
        let ports = Ports {
            input: path.format.input().into(),
            output: path.output.into(),
            scale: path.output.scale(),
            bias: if rounding == Rounding::Up { 0.5 } else { 0.0 },
            may_be_bounded: grows && are_sums_exact && rounding == Rounding::Even,
        };
        Some(Self {
            isa,
            ports,
            to_even: mask64x4::splat(isa, rounding == Rounding::Even),
            excess: f64x4::splat(isa, 0.0),
            are_inputs_in_range: mask64x4::splat(isa, true),
        })
    }
}

impl<const BOUNDED: bool> Fixed<BOUNDED> {
    #[inline(always)]
    fn round(&mut self, z: Doubles, to: Quantiser) -> Doubles {
        match BOUNDED {
            true => to.to_even(z),
            false => Doubles { re: self.round_part(z.re, to), im: self.round_part(z.im, to) },
        }
    }

    #[inline(always)]
    fn round_part(&mut self, x: f64x4<Isa>, to: Quantiser) -> f64x4<Isa> {
        let steps = x * to.per_step;
        let steps = self.to_even.select(steps.round_ties_even(), (steps + self.ports.bias).floor());
        self.excess = self.excess.max((steps + 0.5).abs() - to.reach);
        steps * to.step
    }

    #[inline(always)]
    fn round_sum(&mut self, z: Doubles, setting: &FixedSetting) -> Doubles {
        if BOUNDED { z } else { self.round(z, setting.sum) }
    }
}

impl<const BOUNDED: bool> Alu for Fixed<BOUNDED> {
    type Sample = Complex64;
    type Pack = Doubles;
    type Setting = FixedSetting;
    type Bounded = Fixed<true>;

    const LANES: usize = 4;
    const ORDER: [usize; MOST_LANES] = ORDER;

    #[inline(always)]
    fn isa(&self) -> Isa {
        self.isa
    }

    fn setting(&self, factors: &[Complex64; MOST_LANES], setting: &Setting) -> FixedSetting {
        let [product, sum] =
            [setting.product, setting.sum].map(|w| w.map(Into::into).unwrap_or_default());
        FixedSetting { factor: Doubles::load(self.isa, factors), product, sum }
    }

    fn bounded(&self) -> Option<Fixed<true>> {
        let Self { isa, ports, to_even, excess, are_inputs_in_range } = *self;
        ports.may_be_bounded.then_some(Fixed { isa, ports, to_even, excess, are_inputs_in_range })
    }

    #[inline(always)]
    fn is_sound(&self) -> bool {
        (self.are_inputs_in_range & self.excess.simd_le(0.0)).all_true()
    }

    /// An input within half a step of the top is clamped, which is left to the interpreter.
    #[inline(always)]
    fn input(&mut self, samples: &[Complex64]) -> Doubles {
        let (z, to) = (Doubles::load(self.isa, samples), self.ports.input);
        let (lowest, too_high) = (-(to.reach + 0.5) * to.step, to.reach * to.step);
        self.are_inputs_in_range &= z.re.simd_ge(lowest) & z.re.simd_lt(too_high);
        self.are_inputs_in_range &= z.im.simd_ge(lowest) & z.im.simd_lt(too_high);
        to.to_even(z)
    }

    #[inline(always)]
    fn output(&mut self, pack: Doubles, samples: &mut [Complex64]) {
        let (z, scale) = (self.round(pack, self.ports.output), self.ports.scale);
        // Adding 0 turns −0, which no integer is, into 0.
        let scaled = Doubles { re: z.re * scale + 0.0, im: z.im * scale + 0.0 };
        if BOUNDED { z } else { scaled }.store(samples);
    }

    #[inline(always)]
    fn zero(&self) -> Doubles {
        Doubles::load(self.isa, &[Complex64::ZERO; 4])
    }

    #[inline(always)]
    fn constant(&self, setting: &FixedSetting) -> Doubles {
        setting.factor
    }

    #[inline(always)]
    fn add(&mut self, u: Doubles, v: Doubles, setting: &FixedSetting) -> Doubles {
        self.round_sum(u.plus(v), setting)
    }

    #[inline(always)]
    fn subtract(&mut self, u: Doubles, v: Doubles, setting: &FixedSetting) -> Doubles {
        self.round_sum(u.minus(v), setting)
    }

    #[inline(always)]
    fn multiply(&mut self, u: Doubles, setting: &FixedSetting) -> Doubles {
        self.round(u.times(setting.factor), setting.product)
    }

    #[inline(always)]
    fn product(&mut self, u: Doubles, v: Doubles, setting: &FixedSetting) -> Doubles {
        self.round(u.times(v), setting.product)
    }

    fn get(pack: &Doubles, lane: usize) -> Complex64 {
        Double::get(pack, lane)
    }

    fn set(pack: &mut Doubles, lane: usize, value: Complex64) {
        Double::set(pack, lane, value);
    }
}
