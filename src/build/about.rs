//! What a spec computes, in words: its definition, sign, order and scale, and any padding.
//! They are ASCII, since they end up in netlists and Verilog.

use super::spec::{Family, Method, Spec, joined};
use super::{bluestein, fourier};
use crate::circuit::Sign;
use crate::number;

impl Spec {
    pub(super) fn about(&self) -> String {
        let sign = match self.family {
            Family::Fft | Family::Dft | Family::Horner => format!("sign {}", self.sign.symbol()),
            Family::Ifft => format!("inverse of sign {}", self.sign.symbol()),
            _ => "no sign to choose".into(),
        };
        let order = match (self.input_reversed, self.output_reversed) {
            (false, false) => "natural order",
            (true, false) => "bit-reversed order in, natural order out",
            (false, true) => "natural order in, bit-reversed order out",
            (true, true) => "bit-reversed order in and out",
        };
        let scale = match self.family {
            Family::Ifft => format!("1/{}", self.points()),
            _ => "1".into(),
        };
        let mut parts = vec![self.definition(), format!("{sign}, {order}, scale {scale}")];
        parts.extend(self.padding());
        parts.join("; ")
    }

    fn definition(&self) -> String {
        let n = self.sizes[0];
        match self.family {
            Family::Fft | Family::Dft | Family::Horner => self.fourier_sum("", self.sign),
            Family::Ifft => {
                self.fourier_sum(&format!("1/{} ", self.points()), self.sign.opposite())
            }
            Family::Wht => "y[k] = sum a[j] (-1)^popcount(j & k)".into(),
            Family::Dht => format!("y[k] = sum a[j] (cos + sin)(2 pi jk/{n})"),
            Family::Czt => format!("y[k] = sum a[j] z^(jk), z = {}", number::exact(self.z)),
            Family::Conv => {
                format!("y = p q, where p is the first {n} inputs and q the last {}", self.sizes[1])
            }
            Family::Cconv => format!(
                "y = p q mod (x^{n} {} 1), where p is the first {n} inputs and q the rest",
                if self.negacyclic { '+' } else { '-' }
            ),
        }
    }

    fn fourier_sum(&self, factor: &str, sign: Sign) -> String {
        let exponent = match (self.negacyclic, self.family) {
            (false, _) => "jk",
            (true, Family::Ifft) => "(2j+1)k",
            (true, _) => "j(2k+1)",
        };
        let twice = if self.negacyclic { 2 } else { 1 };
        let sum =
            format!("y[k] = {factor}sum a[j] w^({exponent}), w = exp({}2 pi i/", sign.symbol());
        match self.sizes[..] {
            [n] => format!("{sum}{})", twice * n),
            _ => {
                let order = if self.negacyclic { "(2n)" } else { "n" };
                format!(
                    "{sum}{order}), along each axis n of a row-major {} array",
                    joined(&self.sizes)
                )
            }
        }
    }

    fn padding(&self) -> Vec<String> {
        let chirp = |n: usize| {
            format!("Bluestein's chirp pads {n} points to {} inside", bluestein::padded(n))
        };
        match (self.family, self.method) {
            (Family::Czt, Method::Fft) => vec![chirp(self.sizes[0])],
            (Family::Conv, Method::Fft) => {
                let size = (self.sizes[0] + self.sizes[1] - 1).next_power_of_two();
                vec![format!("both are padded with zeros to {size} inside")]
            }
            (Family::Fft | Family::Ifft | Family::Dht | Family::Cconv, Method::Fft) => {
                let mut large: Vec<usize> = Vec::new();
                for axis in fourier::axes(self) {
                    large.extend(axis.factors.iter().filter(|&&radix| axis.uses_chirp(radix)));
                }
                large.dedup();
                large.into_iter().map(chirp).collect()
            }
            _ => Vec::new(),
        }
    }
}
