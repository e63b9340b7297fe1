//! Writing one number.

use num_complex::Complex64;

/// Parts this much smaller than the largest value around them are rounding error.
const DUST: f64 = 1e-13;

/// The shortest text that reads back as the same double.
pub fn exact_real(x: f64) -> String {
    if x == 0.0 {
        "0".into()
    } else if (1e-5..1e16).contains(&x.abs()) {
        format!("{x}")
    } else {
        format!("{x:e}")
    }
}

/// The shortest text, such as `0.1+2i`, that reads back as the same number.
pub fn exact(z: Complex64) -> String {
    join(&exact_real(z.re), &exact_real(z.im))
}

/// A number for people: `15+15i`, never `-0` or `1e-16`.
///
/// Each part is rounded to `digits` significant digits, though a whole number keeps them all.
/// A part that is mere rounding error beside `scale`, the largest magnitude around, becomes 0.
pub fn tidy(z: Complex64, scale: f64, digits: usize) -> String {
    tidy_within(z, DUST * scale, digits)
}

/// As [`tidy`], for a number whose own rounding error is known: a part within `error` becomes 0.
pub fn tidy_within(z: Complex64, error: f64, digits: usize) -> String {
    let part = |x: f64| -> String {
        if x.is_finite() && x.abs() <= error {
            return "0".into();
        }
        let whole_digits = if x.abs() < 1e15 { x.abs().log10() as usize + 1 } else { 0 };
        exact_real(rounded(x, digits.max(whole_digits).max(1)))
    };
    join(&part(z.re), &part(z.im))
}

/// The double nearest to `x` with so many significant digits.
fn rounded(x: f64, digits: usize) -> f64 {
    // Scaling by an exact power of ten is quick, and right unless the digits end near a tie.
    let places = digits as f64 - 1.0 - x.abs().log10().floor();
    if (0.0..=15.0).contains(&places) && digits <= 9 {
        let scale = 10u64.pow(places as u32) as f64;
        if ((x * scale).abs().fract() - 0.5).abs() > 1e-3 {
            return (x * scale).round() / scale;
        }
    }
    format!("{x:.*e}", digits - 1).parse().unwrap_or(x)
}

fn join(re: &str, im: &str) -> String {
    let imaginary = match im {
        "0" => return re.into(),
        "1" => "i".into(),
        "-1" => "-i".into(),
        _ => format!("{im}i"),
    };
    match re {
        "0" => imaginary,
        _ if im.starts_with('-') => format!("{re}{imaginary}"),
        _ => format!("{re}+{imaginary}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_rounding_agrees_with_the_printed_digits() {
        for x in (1..20_000).map(|k| f64::from(k).powi(3) * -1.25e-7).chain([0.15, 999_999.7]) {
            for digits in [1, 3, 6] {
                assert_eq!(Ok(rounded(x, digits)), format!("{x:.*e}", digits - 1).parse());
            }
        }
    }

    #[test]
    fn tidy_numbers_carry_no_dust() {
        let show = |re, im, scale| tidy(Complex64::new(re, im), scale, 6);
        assert_eq!(show(15.000000000000002, 15.0, 36.0), "15+15i");
        assert_eq!(show(-0.0, 1e-16, 1.0), "0");
        assert_eq!(show(1e-16, -1.0, 1.0), "-i");
        assert_eq!(show(0.949747468306, -13.192388155425, 29.0), "0.949747-13.1924i");
        assert_eq!(show(2e-9, 1e-25, 2e-9), "2e-9");
        assert_eq!(show(123456789.0, 0.0, 2e8), "123456789");
    }
}
