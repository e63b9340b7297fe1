//! `wht`: the radix-2 network with no twiddles is the Walsh–Hadamard transform, in Sylvester's order.

use crate::build::about::{About, Purpose};
use crate::build::{Spec, SpecError, radix2, rows};
use crate::circuit::{Builder, Twiddle, Wire};

pub(super) fn about(_: &Spec) -> About {
    About { purpose: Purpose::Forward, ..About::new("y[k] = sum a[j] (-1)^popcount(j & k)") }
}

pub(super) fn build(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let mut rows = rows::inputs(builder, 0, spec.points());
    for s in 1..=rows.len().ilog2() {
        radix2::stage(builder, &mut rows, 1 << s, |_, _| Twiddle::None);
    }
    Ok(rows)
}
