//! What `fft` and `ifft` compute, in words.

use super::options::{LEAF, NEGACYCLIC};
use super::{all_parts, axes};
use crate::build::about::About;
use crate::build::option::joined;
use crate::build::{Spec, bluestein};
use crate::circuit::Sign;

/// The forward transform, however it is computed.
pub(in crate::build) fn about_definition(spec: &Spec) -> About {
    let exponent = if spec.has(&NEGACYCLIC) { "j(2k+1)" } else { "jk" };
    let order = match spec.reversed_ports() {
        [false, false] => "natural order",
        [true, false] => "bit-reversed order in, natural order out",
        [false, true] => "natural order in, bit-reversed order out",
        [true, true] => "bit-reversed order in and out",
    };
    let sign = format!("sign {}", spec.sign().symbol());
    About { sign, order, ..About::new(sum(spec, "", exponent, spec.sign())) }
}

pub(in crate::build) fn about_forward(spec: &Spec) -> About {
    About { remarks: padding(spec), ..about_definition(spec) }
}

pub(in crate::build) fn about_inverse(spec: &Spec) -> About {
    let (forward, scale) = (about_forward(spec), format!("1/{}", spec.points() / spec.leaf()));
    let exponent = if spec.has(&NEGACYCLIC) { "(2j+1)k" } else { "jk" };
    let definition = sum(spec, &format!("{scale} "), exponent, spec.sign().opposite());
    About { definition, sign: format!("inverse of {}", forward.sign), scale, ..forward }
}

fn sum(spec: &Spec, factor: &str, exponent: &str, sign: Sign) -> String {
    let (j, k) = if spec.has(&LEAF) { ("2j+c", "2k+c") } else { ("j", "k") };
    let sum =
        format!("y[{k}] = {factor}sum a[{j}] w^({exponent}), w = exp({}2 pi i/", sign.symbol());
    let array = format!("along each axis n of a row-major {} array", joined(&spec.sizes));
    match (&spec.sizes[..], spec.has(&NEGACYCLIC)) {
        ([n], _) if spec.has(&LEAF) => format!("{sum}{n}), for c = 0 and 1"),
        ([n], false) => format!("{sum}{n})"),
        ([n], true) => format!("{sum}{})", 2 * n),
        (_, false) => format!("{sum}n), {array}"),
        (_, true) => format!("{sum}(2n)), {array}"),
    }
}

/// A line for each factor that takes Bluestein's chirp.
pub(in crate::build) fn padding(spec: &Spec) -> Vec<String> {
    let mut large: Vec<usize> = Vec::new();
    for axis in all_parts(spec, &axes(spec, false)) {
        large.extend(axis.factors.iter().filter(|&&radix| axis.uses_chirp(radix)));
    }
    large.dedup();
    large.into_iter().map(bluestein::padding).collect()
}
