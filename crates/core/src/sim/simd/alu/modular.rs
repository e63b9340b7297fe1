//! Residues with no division. A factor is known in advance, so its quotient by M can be too.

use std::hint::select_unpredictable;

use fearless_simd::{prelude::*, u32x8, u64x4};

use super::{Alu, Isa, MOST_LANES};
use crate::modulus::Modulus;
use crate::sim::simd::settings::Setting;

type Residues = u32x8<Isa>;

/// Eight residues to a pack, for M up to 2³¹, with Shoup's product.
#[derive(Clone, Copy)]
pub(in crate::sim::simd) struct Shoup {
    modulus: Modulus,
    m: Residues,
}

pub(in crate::sim::simd) struct ShoupFactor {
    w: Residues,
    /// ⌊w·2³²/M⌋.
    quotient: Residues,
}

impl Shoup {
    pub(in crate::sim::simd) fn new(isa: Isa, modulus: Modulus) -> Option<Self> {
        (modulus.0 <= 1 << 31).then(|| Self { modulus, m: Residues::splat(isa, modulus.0 as u32) })
    }

    /// x modulo M, for x below 2M. If x is below M, x − M wraps round to something larger.
    #[inline(always)]
    fn reduce(&self, x: Residues) -> Residues {
        x.min(x - self.m)
    }
}

/// The upper 32 bits of each product: the even lanes, and then the odd ones.
#[inline(always)]
fn multiply_high(u: Residues, v: Residues) -> Residues {
    const LOW: u64 = u32::MAX as u64;
    let (u, v): (u64x4<Isa>, u64x4<Isa>) = (u.bitcast(), v.bitcast());
    let (even, odd) = ((u & LOW) * (v & LOW), (u >> 32) * (v >> 32));
    ((even >> 32) | (odd & !LOW)).bitcast()
}

impl Alu for Shoup {
    type Sample = u64;
    type Pack = Residues;
    type Setting = ShoupFactor;
    type Bounded = Self;

    const LANES: usize = 8;

    #[inline(always)]
    fn isa(&self) -> Isa {
        self.m.token()
    }

    fn setting(&self, factors: &[u64; MOST_LANES], _: &Setting) -> ShoupFactor {
        let quotients = factors.map(|w| ((w << 32) / self.modulus.0) as u32);
        let w = Residues::load_array(self.isa(), factors.map(|w| w as u32));
        ShoupFactor { w, quotient: Residues::load_array(self.isa(), quotients) }
    }

    /// In a folded core, a stuck bit can leave a word of M or more.
    fn takes(&self, word: u64) -> bool {
        word < self.modulus.0
    }

    #[inline(always)]
    fn input(&mut self, samples: &[u64]) -> Residues {
        let (isa, m) = (self.isa(), self.modulus.0);
        let (low, high) =
            (u64x4::from_slice(isa, &samples[..4]), u64x4::from_slice(isa, &samples[4..]));
        if (low.simd_lt(m) & high.simd_lt(m)).all_true() {
            return low.narrow(high);
        }
        Residues::load_array(isa, std::array::from_fn(|lane| (samples[lane] % m) as u32))
    }

    #[inline(always)]
    fn output(&mut self, pack: Residues, samples: &mut [u64]) {
        let (low, high) = pack.widen();
        low.store_slice(&mut samples[..4]);
        high.store_slice(&mut samples[4..]);
    }

    #[inline(always)]
    fn zero(&self) -> Residues {
        Residues::splat(self.isa(), 0)
    }

    #[inline(always)]
    fn constant(&self, factor: &ShoupFactor) -> Residues {
        factor.w
    }

    #[inline(always)]
    fn add(&mut self, u: Residues, v: Residues, _: &ShoupFactor) -> Residues {
        self.reduce(u + v)
    }

    #[inline(always)]
    fn subtract(&mut self, u: Residues, v: Residues, _: &ShoupFactor) -> Residues {
        (u - v).min(u - v + self.m)
    }

    /// q is ⌊u·w/M⌋ or one less, so u·w − q·M is below 2M, and its low 32 bits are all of it.
    #[inline(always)]
    fn multiply(&mut self, u: Residues, factor: &ShoupFactor) -> Residues {
        let q = multiply_high(u, factor.quotient);
        self.reduce(u * factor.w - q * self.m)
    }

    #[inline(always)]
    fn product(&mut self, u: Residues, v: Residues, _: &ShoupFactor) -> Residues {
        let mut products = u;
        for lane in 0..Self::LANES {
            products[lane] = (u64::from(u[lane]) * u64::from(v[lane]) % self.modulus.0) as u32;
        }
        products
    }

    fn get(pack: &Residues, lane: usize) -> u64 {
        pack[lane].into()
    }

    fn set(pack: &mut Residues, lane: usize, value: u64) {
        pack[lane] = value as u32;
    }
}

/// For any odd M, with Montgomery's product. A pack is one residue, since 256-bit SIMD has no
/// multiplier for 64 bits.
#[derive(Clone, Copy)]
pub(in crate::sim::simd) struct Montgomery {
    isa: Isa,
    modulus: Modulus,
    /// 1/M modulo 2⁶⁴.
    inverse: u64,
}

pub(in crate::sim::simd) struct MontgomeryFactor {
    /// w·2⁶⁴ modulo M.
    scaled: u64,
    /// That over M, modulo 2⁶⁴.
    quotient: u64,
}

impl Montgomery {
    pub(in crate::sim::simd) fn new(isa: Isa, modulus: Modulus) -> Option<Self> {
        let inverse = modulus.inverse_in_64_bits();
        (modulus.0 % 2 == 1).then_some(Self { isa, modulus, inverse })
    }

    /// The lower halves of the two products are equal, so the difference of the upper halves is
    /// (u·w·2⁶⁴ − q·M)/2⁶⁴, which is u·w modulo M.
    #[inline(always)]
    fn times(&self, u: u64, factor: &MontgomeryFactor) -> u64 {
        let high = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 64) as u64;
        self.minus(high(u, factor.scaled), high(u.wrapping_mul(factor.quotient), self.modulus.0))
    }

    /// A branch here would be guessed wrong half the time.
    #[inline(always)]
    fn minus(&self, u: u64, v: u64) -> u64 {
        let (difference, is_negative) = u.overflowing_sub(v);
        select_unpredictable(is_negative, difference.wrapping_add(self.modulus.0), difference)
    }
}

impl Alu for Montgomery {
    type Sample = u64;
    type Pack = u64;
    type Setting = MontgomeryFactor;
    type Bounded = Self;

    const LANES: usize = 1;

    #[inline(always)]
    fn isa(&self) -> Isa {
        self.isa
    }

    fn setting(&self, factors: &[u64; MOST_LANES], _: &Setting) -> MontgomeryFactor {
        let scaled = ((u128::from(factors[0]) << 64) % u128::from(self.modulus.0)) as u64;
        MontgomeryFactor { scaled, quotient: scaled.wrapping_mul(self.inverse) }
    }

    fn takes(&self, word: u64) -> bool {
        word < self.modulus.0
    }

    #[inline(always)]
    fn input(&mut self, samples: &[u64]) -> u64 {
        if samples[0] < self.modulus.0 { samples[0] } else { samples[0] % self.modulus.0 }
    }

    #[inline(always)]
    fn output(&mut self, pack: u64, samples: &mut [u64]) {
        samples[0] = pack;
    }

    #[inline(always)]
    fn zero(&self) -> u64 {
        0
    }

    #[inline(always)]
    fn constant(&self, factor: &MontgomeryFactor) -> u64 {
        self.times(1, factor)
    }

    #[inline(always)]
    fn add(&mut self, u: u64, v: u64, _: &MontgomeryFactor) -> u64 {
        self.minus(u, self.modulus.0.wrapping_sub(v))
    }

    #[inline(always)]
    fn subtract(&mut self, u: u64, v: u64, _: &MontgomeryFactor) -> u64 {
        self.minus(u, v)
    }

    #[inline(always)]
    fn multiply(&mut self, u: u64, factor: &MontgomeryFactor) -> u64 {
        self.times(u, factor)
    }

    #[inline(always)]
    fn product(&mut self, u: u64, v: u64, _: &MontgomeryFactor) -> u64 {
        self.modulus.multiply(u, v)
    }

    fn get(pack: &u64, _: usize) -> u64 {
        *pack
    }

    fn set(pack: &mut u64, _: usize, value: u64) {
        *pack = value;
    }
}
