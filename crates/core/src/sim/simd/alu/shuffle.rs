//! The two shuffles that a transposition is made of. A register has two halves of 128 bits, and
//! moving single elements from one to the other is slow.

use fearless_simd::prelude::*;

use super::Isa;

pub(in crate::sim::simd) trait Shuffle: Copy {
    /// The lower halves of both, and the upper halves.
    fn halves(self, other: Self) -> (Self, Self);

    /// In each half, the elements of both in turns: u₀, v₀, u₁, v₁, …
    fn zip(self, other: Self) -> (Self, Self);
}

macro_rules! shuffle {
    ($($register:ident),*) => {$(
        impl Shuffle for fearless_simd::$register<Isa> {
            #[inline(always)]
            fn halves(self, other: Self) -> (Self, Self) {
                let (u, v) = (self.split(), other.split());
                (u.0.combine(v.0), u.1.combine(v.1))
            }

            #[inline(always)]
            fn zip(self, other: Self) -> (Self, Self) {
                let (u, v) = (self.split(), other.split());
                let (lower, upper) = (u.0.interleave(v.0), u.1.interleave(v.1));
                (lower.0.combine(upper.0), lower.1.combine(upper.1))
            }
        }
    )*};
}

shuffle!(f64x4, f32x8, u32x8);

/// A pack of one lane is never transposed.
impl Shuffle for u64 {
    fn halves(self, other: Self) -> (Self, Self) {
        (self, other)
    }

    fn zip(self, other: Self) -> (Self, Self) {
        (self, other)
    }
}
