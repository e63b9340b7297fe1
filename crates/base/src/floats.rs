//! Quick forms of two common questions about doubles.

use num_complex::Complex64;

/// Whether no part of any value is NaN or infinite.
pub fn all_finite(values: &[Complex64]) -> bool {
    // With no early exit, the compiler checks several parts at once.
    let parts: &[f64] = bytemuck::cast_slice(values);
    parts.iter().fold(true, |all, part| all & part.is_finite())
}

/// √(a² + b²), which is quick unless the squares leave the range of a double.
#[inline]
pub fn hypot(a: f64, b: f64) -> f64 {
    let squares = a * a + b * b;
    if squares.is_normal() { squares.sqrt() } else { libm::hypot(a, b) }
}
