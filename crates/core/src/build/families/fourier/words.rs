//! What `fft` and `ifft` compute, in words.

use super::options::{LEAF, NEGACYCLIC};
use super::{all_parts, axes};
use crate::build::about::{About, Purpose};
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
    About { sign, order, purpose: Purpose::Forward, ..sum(spec, "", exponent, spec.sign()) }
}

pub(in crate::build) fn about_forward(spec: &Spec) -> About {
    About { remarks: padding(spec), ..about_definition(spec) }
}

pub(in crate::build) fn about_inverse(spec: &Spec) -> About {
    let (forward, scale) = (about_forward(spec), format!("1/{}", spec.points() / spec.leaf()));
    let exponent = if spec.has(&NEGACYCLIC) { "(2j+1)k" } else { "jk" };
    let About { definition, formula, .. } =
        sum(spec, &format!("{scale} "), exponent, spec.sign().opposite());
    let (sign, purpose) = (format!("inverse of {}", forward.sign), Purpose::Inverse);
    About { definition, formula, purpose, sign, scale, ..forward }
}

fn sum(spec: &Spec, factor: &str, exponent: &str, sign: Sign) -> About {
    let (j, k) = if spec.has(&LEAF) { ("2j+c", "2k+c") } else { ("j", "k") };
    let array = format!("of a row-major {} array", joined(&spec.sizes));
    let (order, range) = match (&spec.sizes[..], spec.has(&NEGACYCLIC)) {
        ([n], _) if spec.has(&LEAF) => (n.to_string(), ", for c = 0 and 1".into()),
        ([n], false) => (n.to_string(), String::new()),
        ([n], true) => ((2 * n).to_string(), String::new()),
        (_, false) => ("n".into(), format!(", along each axis n {array}")),
        (_, true) => ("(2n)".into(), format!(", along each axis n {array}")),
    };
    let sum = format!("y[{k}] = {factor}sum a[{j}]");
    let formula = format!("{sum} {}{range}", root_power(&order, sign, exponent));
    let formula = formula.replace("each axis n", "each axis of length n");
    let definition =
        format!("{sum} w^({exponent}), w = exp({}2 pi i/{order}){range}", sign.symbol());
    About { formula: Some(formula), ..About::new(definition) }
}

/// A power of a root in a picture's formula. The sign is in the exponent, as it is in twiddles.
pub(crate) fn root_power(order: &str, sign: Sign, exponent: &str) -> String {
    let minus = if sign == Sign::Minus { "-" } else { "" };
    format!("w[{}]^({minus}{exponent})", order.trim_matches(['(', ')']))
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
