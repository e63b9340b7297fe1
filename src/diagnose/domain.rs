//! The two worlds of diagnosis: complex values, which have distances, and residues, which have not.

use num_complex::Complex64;

use super::case::{Case, Design};
use super::evidence::Readings;
use super::{complex, modular};
use crate::arith::{F64, Modular, Sample};
use crate::circuit::Circuit;
use crate::sim::Simulator;

/// A [`Sample`] whose faults can be found. Both are.
pub trait Diagnosable: Domain {}

impl Diagnosable for Complex64 {}
impl Diagnosable for u64 {}

pub trait Domain: Sample {
    fn readings<'a>(
        case: &'a Case<'a, Self>,
        noise: Option<f64>,
        dictionary: Option<&'a complex::Dictionary>,
    ) -> Readings<'a>;

    fn dictionary(design: &Design<Self>) -> Option<complex::Dictionary>;

    /// For each net, how much these inputs would show it being dead; 0 is not at all. Strengths
    /// of several probes add up.
    fn strengths(design: &Design<Self>, inputs: &[Self]) -> Vec<f32>;

    /// How many pairs of a dead adder and a dead unit give the same outputs on these inputs, in an
    /// arithmetic where they may do so by chance.
    fn confusions(design: &Design<Self>, inputs: &[Self]) -> Option<usize>;

    /// The squared distance between two lists of outputs, or how many differ.
    fn distance(a: &[Self], b: &[Self]) -> f64;

    /// The distance from all zeros.
    fn energy(outputs: &[Self]) -> f64 {
        Self::distance(outputs, &vec![Self::default(); outputs.len()])
    }

    /// The share of `observed` that no multiple of `outputs` accounts for.
    fn unexplained_share(observed: &[Self], outputs: &[Self]) -> f64;

    /// Another circuit in an arithmetic to compare with this one's.
    fn sibling(simulator: &Simulator<Self>, circuit: &Circuit) -> Option<Simulator<Self>>;

    /// If `observed` is `outputs` times a factor: the share of it left unexplained, and the factor
    /// in words unless it is 1.
    fn proportion(
        case: &Case<Self>,
        outputs: &[Self],
        noise: Option<f64>,
    ) -> Option<(f64, Option<String>)>;
}

impl Domain for Complex64 {
    fn readings<'a>(
        case: &'a Case<'a, Self>,
        noise: Option<f64>,
        dictionary: Option<&'a complex::Dictionary>,
    ) -> Readings<'a> {
        complex::readings(case, noise, dictionary)
    }

    fn dictionary(design: &Design<Self>) -> Option<complex::Dictionary> {
        complex::Dictionary::of(design)
    }

    fn strengths(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        complex::strengths(design, inputs)
    }

    fn confusions(_: &Design<Self>, _: &[Self]) -> Option<usize> {
        None
    }

    fn distance(a: &[Self], b: &[Self]) -> f64 {
        a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr()).sum()
    }

    fn unexplained_share(observed: &[Self], outputs: &[Self]) -> f64 {
        1.0 - complex::likeness(observed, outputs).norm_sqr().clamp(0.0, 1.0)
    }

    fn sibling(_: &Simulator<Self>, circuit: &Circuit) -> Option<Simulator<Self>> {
        Simulator::new(circuit, &F64).ok()
    }

    fn proportion(
        case: &Case<Self>,
        outputs: &[Self],
        noise: Option<f64>,
    ) -> Option<(f64, Option<String>)> {
        complex::proportion(case, outputs, noise)
    }
}

impl Domain for u64 {
    fn readings<'a>(
        case: &'a Case<'a, Self>,
        _: Option<f64>,
        _: Option<&'a complex::Dictionary>,
    ) -> Readings<'a> {
        Readings {
            strict: Box::new(modular::Fingerprints::new(case)),
            lenient: None,
            not_finite: None,
        }
    }

    fn dictionary(_: &Design<Self>) -> Option<complex::Dictionary> {
        None
    }

    fn strengths(design: &Design<Self>, inputs: &[Self]) -> Vec<f32> {
        modular::strengths(design, inputs)
    }

    fn confusions(design: &Design<Self>, inputs: &[Self]) -> Option<usize> {
        modular::confusions(design, inputs)
    }

    fn distance(a: &[Self], b: &[Self]) -> f64 {
        modular::distance(a, b)
    }

    fn unexplained_share(observed: &[Self], outputs: &[Self]) -> f64 {
        modular::distance(observed, outputs) / observed.len() as f64
    }

    fn sibling(simulator: &Simulator<Self>, circuit: &Circuit) -> Option<Simulator<Self>> {
        Simulator::new(circuit, &simulator.arithmetic().parse::<Modular>().ok()?).ok()
    }

    fn proportion(
        case: &Case<Self>,
        outputs: &[Self],
        _: Option<f64>,
    ) -> Option<(f64, Option<String>)> {
        modular::proportion(case, outputs)
    }
}
