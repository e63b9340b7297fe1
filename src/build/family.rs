//! From a spec to its family's builder, once it is known to fit in memory.

use super::spec::{Family, Method, Spec, SpecError};
use super::{baseline, bluestein, chirp, convolution, fourier, hartley, radix2, rows};
use crate::circuit::{Builder, Circuit, Wire};
use crate::limits;

impl Spec {
    /// Builds the circuit.
    pub fn build(&self) -> Result<Circuit, SpecError> {
        let nodes = self.nodes();
        if nodes > limits::NODES as f64 {
            return Err(SpecError::TooLarge { spec: self.to_string(), nodes });
        }
        let mut builder = Builder::new(self.to_string());
        builder.describe(self.about());
        for wire in self.outputs(&mut builder)? {
            builder.output(wire);
        }
        Ok(builder.finish()?)
    }

    fn outputs(&self, builder: &mut Builder) -> Result<Vec<Wire>, SpecError> {
        let n = self.sizes[0];
        Ok(match self.family {
            Family::Fft | Family::Ifft => fourier::build(builder, self),
            Family::Wht => {
                let mut rows = rows::inputs(builder, 0, n);
                radix2::walsh_hadamard(builder, &mut rows);
                rows
            }
            Family::Dht => {
                let mut rows = fourier::build(builder, self);
                hartley::fold(builder, &mut rows);
                rows
            }
            Family::Czt => chirp::build(builder, n, self.z, self.method)?,
            Family::Conv => convolution::linear(builder, n, self.sizes[1], self.method),
            Family::Cconv => convolution::cyclic(builder, n, self.negacyclic, self.method),
            Family::Dft => {
                let a = rows::inputs(builder, 0, n);
                baseline::matrix(builder, &a, |j, k| self.sign.root(n, j * k))
            }
            Family::Horner => {
                let a = rows::inputs(builder, 0, n);
                baseline::horner(builder, &a, self.sign)
            }
        })
    }

    /// About how many nodes the circuit has. Only for refusing it early: statistics are counted.
    fn nodes(&self) -> f64 {
        let sizes = || self.sizes.iter().map(|&n| n as f64);
        let (n, longest) = (sizes().product::<f64>(), sizes().fold(0.0, f64::max));
        if longest > limits::NODES as f64
            || (n > limits::NODES as f64 && self.family != Family::Conv)
        {
            return n * (2.0 + n.log2() / 2.0);
        }
        let network =
            || n * fourier::axes(self).iter().map(|axis| axis.nodes_per_row()).sum::<f64>();
        let shortest = sizes().fold(longest, f64::min);
        match (self.family, self.method) {
            (Family::Fft | Family::Wht, _) => network() + 2.0 * n,
            (Family::Ifft, _) => network() + 3.0 * n,
            (Family::Dht, _) => network() + 4.0 * n,
            (Family::Dft | Family::Horner, _) | (_, Method::Direct) => {
                2.0 * longest * shortest + 2.0 * longest
            }
            (_, Method::Karatsuba) => 7.0 * longest * shortest.powf(1.5f64.log2()),
            (Family::Czt, _) => bluestein::nodes(self.sizes[0]),
            (Family::Cconv, _) => 3.0 * network() + 5.0 * n,
            (Family::Conv, _) => {
                let size = (self.sizes[0] + self.sizes[1] - 1).next_power_of_two() as f64;
                size * (1.5 * size.log2() + 5.0)
            }
        }
    }
}
