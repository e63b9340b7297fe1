//! `conv` and `cconv`: two forward networks, a row of products, and an inverse network.
//!
//! The products do not care about order, so the forward networks leave their results scrambled
//! and the inverse takes them so. No bit reversal is needed in between.

use super::fourier::{self, NEGACYCLIC};
use crate::build::about::{About, Purpose};
use crate::build::mixed_radix::Axis;
use crate::build::option::{SpecOption, Takes};
use crate::build::polynomial::{Formula, TOOM_EXPONENT};
use crate::build::rows::{self, row};
use crate::build::{Spec, SpecError, baseline, karatsuba, negacyclic, radix2};
use crate::circuit::{Builder, Sign, Wire};

pub(super) const METHOD: SpecOption = SpecOption {
    problem: unfit_method,
    ..SpecOption::new("method", Takes::Word(&["fft", "direct", "karatsuba", "toom"]))
};

fn unfit_method(spec: &Spec) -> Option<String> {
    let has_both = spec.has(&METHOD) && spec.leaf() > 1;
    has_both
        .then(|| format!("method={} has no transform for leaf=2 to cut short", spec.word(&METHOD)))
}

/// A way to multiply two polynomials with no transform.
struct Direct {
    nodes: fn(usize, usize) -> f64,
    convolve: Convolve,
}

/// Places the inputs too, and leaves the builder at the last stage that it used.
type Convolve = fn(&mut Builder, &Spec, [usize; 2]) -> Result<Vec<Wire>, SpecError>;

impl Direct {
    fn of(spec: &Spec) -> Option<Self> {
        match spec.word(&METHOD) {
            "direct" => Some(Self {
                nodes: baseline::nodes,
                convolve: |builder, _, lengths| on_inputs(builder, lengths, baseline::convolve),
            }),
            "karatsuba" => Some(Self {
                nodes: karatsuba::nodes,
                convolve: |builder, _, lengths| on_inputs(builder, lengths, karatsuba::convolve),
            }),
            "toom" => Some(Self { nodes: toom_nodes, convolve: toom }),
            _ => None,
        }
    }
}

fn on_inputs(
    builder: &mut Builder,
    [m, n]: [usize; 2],
    convolve: fn(&mut Builder, &[Wire], &[Wire]) -> Vec<Wire>,
) -> Result<Vec<Wire>, SpecError> {
    let (a, b) = (rows::inputs(builder, 0, m), rows::inputs(builder, m, n));
    Ok(convolve(builder, &a, &b))
}

fn toom_nodes(m: usize, n: usize) -> f64 {
    30.0 * m.max(n) as f64 * (m.min(n) as f64).powf(TOOM_EXPONENT - 1.0)
}

fn toom(builder: &mut Builder, spec: &Spec, [m, n]: [usize; 2]) -> Result<Vec<Wire>, SpecError> {
    if let Some(modulus) = spec.modulus().filter(|modulus| modulus % 2 == 0 || modulus % 3 == 0) {
        return Err(SpecError::invalid(format!(
            "method=toom divides by 6, which has no inverse modulo {modulus}; use method=karatsuba"
        )));
    }
    let (mut formula, inputs) = Formula::new(spec, m + n)?;
    let product = formula.toom(&inputs[..m], &inputs[m..], 2);
    Ok(formula.place(builder, &product))
}

pub(super) fn is_ill_conditioned(spec: &Spec) -> bool {
    spec.word(&METHOD) == "toom"
}

/// The lengths of the two polynomials, and the size of the networks that multiply them.
fn lengths(spec: &Spec) -> (usize, usize, usize) {
    let (m, n) = (spec.sizes[0], spec.sizes[1]);
    (m, n, (m + n - 1).next_power_of_two())
}

pub(super) fn about_linear(spec: &Spec) -> About {
    let (m, n, size) = lengths(spec);
    let definition = format!("y = p q, where p is the first {m} inputs and q the last {n}");
    let mut about = about_product(definition, m, "y[k] = sum a[m] b[k-m], so that ", "");
    if Direct::of(spec).is_none() {
        about.remarks.push(format!("both are padded with zeros to {size} inside"));
    }
    about
}

pub(super) fn about_cyclic(spec: &Spec) -> About {
    let (n, sign) = (spec.points(), if spec.has(&NEGACYCLIC) { '+' } else { '-' });
    let padding = if Direct::of(spec).is_none() { fourier::padding(spec) } else { Vec::new() };
    let definition =
        format!("y = p q mod (x^{n} {sign} 1), where p is the first {n} inputs and q the rest");
    About {
        remarks: padding,
        ..about_product(definition, n, "", &format!(" mod (x^{n} {sign} 1)"))
    }
}

fn about_product(definition: String, first: usize, sum: &str, reduction: &str) -> About {
    let operands = "A(x) = sum a[j] x^j and B(x) = sum b[j] x^j";
    let formula = Some(format!("{sum}sum y[k] x^k = A(x) B(x){reduction}, where {operands}"));
    About { formula, purpose: Purpose::Product(first), ..About::new(definition) }
}

pub(super) fn nodes_linear(spec: &Spec) -> f64 {
    let (m, n, size) = lengths(spec);
    match Direct::of(spec) {
        Some(direct) => (direct.nodes)(m, n),
        None => size as f64 * (1.5 * f64::from(size.ilog2()) + 5.0),
    }
}

pub(super) fn nodes_cyclic(spec: &Spec) -> f64 {
    let n = spec.points();
    match Direct::of(spec) {
        Some(direct) => (direct.nodes)(n, n),
        None => 3.0 * fourier::network_nodes(spec) + 5.0 * n as f64,
    }
}

/// The product of two polynomials.
pub(super) fn linear(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (m, n, size) = lengths(spec);
    if let Some(direct) = Direct::of(spec) {
        return (direct.convolve)(builder, spec, [m, n]);
    }
    let mut stack = rows::inputs(builder, 0, m);
    rows::pad(builder, &mut stack, size);
    stack.extend(rows::inputs(builder, size, n));
    rows::pad(builder, &mut stack, 2 * size);

    let mut y = through_spectra(builder, stack, spec);
    y.truncate(m + n - 1);
    rows::divide(builder, &mut y, size);
    Ok(y)
}

/// The product modulo x^n − 1, or if `negacyclic` modulo x^n + 1.
pub(super) fn cyclic(builder: &mut Builder, spec: &Spec) -> Result<Vec<Wire>, SpecError> {
    let (n, negacyclic) = (spec.points(), spec.has(&NEGACYCLIC));
    let Some(direct) = Direct::of(spec) else {
        let stack = rows::inputs(builder, 0, 2 * n);
        let mut y = through_spectra(builder, stack, spec);
        rows::divide(builder, &mut y, n / spec.leaf());
        return Ok(y);
    };
    let mut y = (direct.convolve)(builder, spec, [n, n])?;
    builder.next_stage();
    let wrap = if negacyclic { Builder::subtract } else { Builder::add };
    for (k, high) in y.split_off(n).into_iter().enumerate() {
        y[k] = wrap(builder, row(k), y[k], high);
    }
    Ok(y)
}

/// The cyclic or negacyclic convolution of the two halves of `stack`, times the number of points
/// in a spectrum.
fn through_spectra(builder: &mut Builder, mut stack: Vec<Wire>, spec: &Spec) -> Vec<Wire> {
    let (n, leaf, negacyclic) = (stack.len() / 2, spec.leaf(), spec.has(&NEGACYCLIC));
    if n.is_power_of_two() && negacyclic {
        negacyclic::split(builder, &mut stack, n, leaf, Sign::Plus);
        let multiply = if leaf == 2 { negacyclic::multiply_pairs } else { products };
        let mut y = multiply(builder, &stack);
        negacyclic::merge(builder, &mut y, n, leaf, Sign::Minus);
        return y;
    } else if n.is_power_of_two() {
        radix2::decimate_in_frequency(builder, &mut stack, n, Sign::Plus);
        let mut y = products(builder, &stack);
        radix2::decimate_in_time(builder, &mut y, n, Sign::Minus);
        return y;
    }
    // The twist merges only into a forward network that decimates in time, which puts the digit
    // reversals at the two ends.
    let forward = Axis { negacyclic, ..Axis::new(n, Sign::Plus, !negacyclic) };
    let mut inverse = Axis { negacyclic, ..Axis::new(n, Sign::Minus, negacyclic) };
    inverse.factors.reverse();
    if negacyclic {
        stack = rows::rewire(&stack, |r| r / n * n + forward.reverse_digits(r % n));
    }
    forward.build(builder, &mut stack);
    let scrambled = &mut products(builder, &stack);
    inverse.build(builder, scrambled);
    let mut y = scrambled.clone();
    if negacyclic {
        (0..n).for_each(|r| y[inverse.reverse_digits(r)] = scrambled[r]);
    }
    y
}

fn products(builder: &mut Builder, stack: &[Wire]) -> Vec<Wire> {
    let (a, b) = stack.split_at(stack.len() / 2);
    builder.next_stage();
    (0..a.len()).map(|k| builder.product(row(k), a[k], b[k])).collect()
}
