//! Samples on their way to a file or to the screen.

use fft_circuit::vectors::Element;
use fft_circuit::{Complex64, number};
use serde_json::json;

pub(crate) trait Printable: Copy + Send + Sync {
    /// What files hold: complex numbers, or integers of any sign.
    type Stored: Element;

    fn store<R>(values: &[Self], write: impl FnOnce(&[Self::Stored]) -> R) -> R;

    fn json(self) -> serde_json::Value;

    /// The values for people. A part within its value's rounding error, if one is given, is 0.
    fn tidy_all(values: &[Self], errors: &[f64]) -> Vec<String>;
}

impl Printable for Complex64 {
    type Stored = Self;

    fn store<R>(values: &[Self], write: impl FnOnce(&[Self]) -> R) -> R {
        write(values)
    }

    fn json(self) -> serde_json::Value {
        json!([self.re + 0.0, self.im + 0.0])
    }

    fn tidy_all(values: &[Self], errors: &[f64]) -> Vec<String> {
        if values.iter().all(|z| z.re.fract() == 0.0 && z.im.fract() == 0.0 && z.l1_norm() < 1e16) {
            return values.iter().copied().map(number::exact).collect();
        }
        let errors = errors.iter().copied().chain(std::iter::repeat(0.0));
        values.iter().zip(errors).map(|(&z, error)| number::tidy_within(z, error, 6)).collect()
    }
}

macro_rules! printable_integers {
    ($($integer:ty),*) => {$(
        impl Printable for $integer {
            type Stored = i128;

            fn store<R>(values: &[Self], write: impl FnOnce(&[i128]) -> R) -> R {
                write(&values.iter().copied().map(i128::from).collect::<Vec<i128>>())
            }

            fn json(self) -> serde_json::Value {
                json!(self)
            }

            fn tidy_all(values: &[Self], _: &[f64]) -> Vec<String> {
                values.iter().map(Self::to_string).collect()
            }
        }
    )*};
}
printable_integers!(u64, i64);
