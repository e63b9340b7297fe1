//! In what way a device is not linear. One input is sent at a series of amplitudes.

use super::meter::{Failure, Meter, Precision, rms, scaled, sum};
use super::reference::Reference;
use crate::diagnose::algebra::{Field, Magnitude, Propagate, Scalar};
use crate::number::Number;

/// The input is halved this many times.
const HALVINGS: i32 = 14;
/// An amplitude is too low to judge if rounding may be more than this share of the outputs.
const MAX_ROUNDING_SHARE: f64 = 0.1;
/// A nonlinear part can be measured if it is this many times the resolution of the outputs.
const MIN_RESOLUTION_RATIO: f64 = 32.0;
/// How far from a whole number an estimate of a degree may be.
const DEGREE_TOLERANCE: f64 = 0.2;
/// The highest degree that is looked for modulo M.
const MAX_MODULAR_DEGREE: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Nonlinearity {
    /// The outputs have terms of this degree in the inputs.
    Products {
        degree: usize,
    },
    /// It is linear on one input whose largest part is `linear`, and not on one with `fails`.
    Amplitude {
        linear: f64,
        fails: f64,
        /// The factor from the input that was given to the linear one.
        factor: f64,
        is_right: bool,
        /// The largest part of any output.
        largest_output: f64,
    },
    /// Modulo M, it is right on one input whose samples are below 2^`bits`, and wrong with one more bit.
    LargeResidues {
        bits: u32,
    },
    /// Every output is a whole number, and the right ones are not.
    WholeNumbers,
    Other,
}

impl Nonlinearity {
    /// The device must not be linear on `input`, and must give `offset` for zeros.
    pub(crate) fn of<V: Scalar>(
        meter: &mut Meter<V>,
        reference: &Reference<V>,
        input: &[V],
        offset: &[V],
    ) -> Result<Self, Failure> {
        match meter.design.simulator.modulus() {
            Some(_) => match degree_of_residues(meter, input)? {
                Some(degree @ 2..) => Ok(Self::Products { degree }),
                _ => of_small_residues(meter, reference, input),
            },
            None => of_complex_values(meter, reference, input, offset),
        }
    }
}

fn of_complex_values<V: Scalar>(
    meter: &mut Meter<V>,
    reference: &Reference<V>,
    input: &[V],
    offset: &[V],
) -> Result<Nonlinearity, Failure> {
    let (design, field) = (meter.design, meter.design.field());
    let factor = |level: usize| 0.5f64.powi(level as i32);
    let inputs: Vec<Vec<V>> =
        (0..=HALVINGS as usize).map(|level| scaled(design, input, factor(level))).collect();
    let outputs = meter.run(&inputs)?;
    let precision = |level: usize| Precision::of(design, &inputs[level], &outputs[level]);
    let peak = |values: &[V]| V::as_complex(values).map_or(0.0, |z| Magnitude::of(z).peak);

    // f(2x) − 2·f(x) + f(0) is zero for a linear f, and a term of degree d in it goes with |x|^d.
    let nonlinear_part = |level: usize| {
        let half = &outputs[level + 1][..];
        rms(field, &sum(field, &[&outputs[level], offset], &[half, half]))
    };
    let parts: Vec<f64> = (0..HALVINGS as usize).map(nonlinear_part).collect();
    let is_measurable = |level: &usize| {
        let Precision { resolution, noise, .. } = precision(*level);
        parts[*level] > MIN_RESOLUTION_RATIO * resolution.max(noise)
    };
    let measurable = (0..parts.len()).take_while(is_measurable).count();
    if let [.., a, b, c] = parts[..measurable] {
        let [first, second] = [a / b, b / c].map(libm::log2);
        let degree = second.round();
        if degree >= 2.0 && [first, second].iter().all(|d| (d - degree).abs() < DEGREE_TOLERANCE) {
            return Ok(Nonlinearity::Products { degree: degree as usize });
        }
    }

    let can_judge = |level: &usize| {
        precision(*level).limit(1) < MAX_ROUNDING_SHARE * rms(field, &outputs[*level])
    };
    let judged = (0..parts.len()).take_while(can_judge).count();
    let last_failure = (0..judged).rfind(|&level| parts[level] > precision(level).limit(4));
    let is_whole = |values: &[V]| {
        V::as_complex(values)
            .is_some_and(|z| z.iter().all(|z| z.re.fract() == 0.0 && z.im.fract() == 0.0))
    };
    Ok(match last_failure {
        _ if is_whole(&outputs.concat()) && !is_whole(&reference.outputs(&inputs[1])) => {
            Nonlinearity::WholeNumbers
        }

        Some(fails) if fails + 1 < judged => {
            let (input, output) = (&inputs[fails + 1], &outputs[fails + 1]);
            let error = sum(field, &[output], &[&reference.outputs(input)]);
            Nonlinearity::Amplitude {
                linear: peak(input),
                fails: peak(&inputs[fails]),
                factor: factor(fails + 1),
                is_right: rms(field, &error) <= precision(fails + 1).limit(1),
                largest_output: peak(&outputs.concat()),
            }
        }
        _ => Nonlinearity::Other,
    })
}

/// A polynomial of degree d in t has no differences of order d + 1 on t = 0, 1, 2 and so on.
fn degree_of_residues<V: Scalar>(
    meter: &mut Meter<V>,
    input: &[V],
) -> Result<Option<usize>, Failure> {
    let (field, modulus) = (meter.design.field(), meter.design.simulator.modulus().unwrap_or(2));
    // Every function of t is a polynomial of a degree below M, so higher degrees would prove nothing.
    let count = (MAX_MODULAR_DEGREE as u64 + 3).min(modulus / 2);
    let multiple = |t: u64| -> Vec<V> {
        input.iter().map(|&x| field.times(x, V::from_number(Number::Integer(t.into())))).collect()
    };
    let mut values = meter.run(&(0..count).map(multiple).collect::<Vec<_>>())?;
    for degree in 0..count.saturating_sub(2) as usize {
        values = values.windows(2).map(|pair| sum(field, &[&pair[1]], &[&pair[0]])).collect();
        if values.iter().all(|difference| field.total_energy(difference) == 0.0) {
            return Ok(Some(degree));
        }
    }
    Ok(None)
}

/// A product that overflows before it is reduced is right while the samples are small.
fn of_small_residues<V: Scalar>(
    meter: &mut Meter<V>,
    reference: &Reference<V>,
    input: &[V],
) -> Result<Nonlinearity, Failure> {
    let width = meter.design.simulator.word_formats().map_or(0, |[word, _]| word.width);
    let low_bits = |x: V, bits: u32| match x.to_number() {
        Number::Integer(residue) => V::from_number(Number::Integer(residue % (1 << bits))),
        Number::Complex(_) => x,
    };
    let inputs: Vec<Vec<V>> =
        (1..=width).map(|bits| input.iter().map(|&x| low_bits(x, bits)).collect()).collect();
    let mut pairs = inputs.iter().zip(meter.run(&inputs)?);
    Ok(match pairs.position(|(input, outputs)| outputs != reference.outputs(input)) {
        // Samples of one or two bits may be right by chance.
        Some(right @ 3..) => Nonlinearity::LargeResidues { bits: right as u32 },
        _ => Nonlinearity::Other,
    })
}
