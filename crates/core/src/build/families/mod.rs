//! The table of families. To add one, write its file in this folder and give it a row.

mod chirp;
mod convolution;
mod derivatives;
mod division;
mod evaluation;
mod fourier;
mod from_roots;
mod hartley;
mod horner;
mod interpolation;
mod matrix;
mod points;
mod real;
mod walsh;

pub(crate) use fourier::root_power;
pub(super) use fourier::{IN, LEAF, OUT, R22, RADIX, SIGN};
pub(super) use points::POINTS;

use super::about::About;
use super::checks::{CHECK, WEIGHTS};
use super::option::{SpecOption, Takes};
use super::spec::{Spec, SpecError};
use crate::circuit::{Builder, Wire};

/// One kind of circuit that a spec can name.
pub(super) struct Family {
    pub(super) name: &'static str,
    pub(super) sizes: Sizes,
    /// In the order in which a spec's one canonical spelling has them.
    pub(super) options: &'static [SpecOption],
    pub(super) about: fn(&Spec) -> About,
    /// About how many nodes it has. This only refuses a circuit early; statistics are counted.
    pub(super) nodes: fn(&Spec) -> f64,
    /// See [`Spec::is_ill_conditioned`].
    pub(super) is_ill_conditioned: fn(&Spec) -> bool,
    /// Places the inputs and the nodes, and returns the wires that become the outputs.
    pub(super) build: fn(&mut Builder, &Spec) -> Result<Vec<Wire>, SpecError>,
}

/// Every family has it, as its last option.
pub(super) const MODULUS: SpecOption = SpecOption::new("mod", Takes::Modulus);

/// What may follow the colon.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sizes {
    One,
    PowerOfTwo,
    /// One for each axis of an array.
    Axes,
    /// One for each of two operands.
    Operands,
}

pub(super) static FAMILIES: &[Family] = &[
    Family {
        name: "fft",
        sizes: Sizes::Axes,
        options: fourier::OPTIONS,
        about: fourier::about_forward,
        nodes: fourier::nodes_forward,
        is_ill_conditioned: |_| false,
        build: fourier::forward,
    },
    Family {
        name: "ifft",
        sizes: Sizes::Axes,
        options: fourier::OPTIONS,
        about: fourier::about_inverse,
        nodes: fourier::nodes_inverse,
        is_ill_conditioned: |_| false,
        build: fourier::inverse,
    },
    Family {
        name: "rfft",
        sizes: Sizes::One,
        options: real::OPTIONS,
        about: real::about_forward,
        nodes: real::nodes,
        is_ill_conditioned: |_| false,
        build: real::forward,
    },
    Family {
        name: "irfft",
        sizes: Sizes::One,
        options: real::OPTIONS,
        about: real::about_inverse,
        nodes: real::nodes,
        is_ill_conditioned: |_| false,
        build: real::inverse,
    },
    Family {
        name: "wht",
        sizes: Sizes::PowerOfTwo,
        options: &[CHECK, WEIGHTS, MODULUS],
        about: walsh::about,
        nodes: fourier::nodes_forward,
        is_ill_conditioned: |_| false,
        build: walsh::build,
    },
    Family {
        name: "dht",
        sizes: Sizes::One,
        options: &[fourier::RADIX, fourier::FACTORS, fourier::DECIMATION, CHECK, WEIGHTS, MODULUS],
        about: hartley::about,
        nodes: hartley::nodes,
        is_ill_conditioned: |_| false,
        build: hartley::build,
    },
    Family {
        name: "czt",
        sizes: Sizes::One,
        options: &[chirp::Z, chirp::METHOD, CHECK, WEIGHTS, MODULUS],
        about: chirp::about,
        nodes: chirp::nodes,
        is_ill_conditioned: |_| false,
        build: chirp::build,
    },
    Family {
        name: "conv",
        sizes: Sizes::Operands,
        options: &[convolution::METHOD, MODULUS],
        about: convolution::about_linear,
        nodes: convolution::nodes_linear,
        is_ill_conditioned: convolution::is_ill_conditioned,
        build: convolution::linear,
    },
    Family {
        name: "cconv",
        sizes: Sizes::One,
        options: &[fourier::NEGACYCLIC, convolution::METHOD, LEAF, MODULUS],
        about: convolution::about_cyclic,
        nodes: convolution::nodes_cyclic,
        is_ill_conditioned: convolution::is_ill_conditioned,
        build: convolution::cyclic,
    },
    Family {
        name: "dft",
        sizes: Sizes::One,
        options: &[SIGN, CHECK, WEIGHTS, MODULUS],
        about: fourier::about_definition,
        nodes: matrix::nodes,
        is_ill_conditioned: |_| false,
        build: matrix::build,
    },
    Family {
        name: "horner",
        sizes: Sizes::One,
        options: &[SIGN, CHECK, WEIGHTS, MODULUS],
        about: fourier::about_definition,
        nodes: matrix::nodes,
        is_ill_conditioned: |_| false,
        build: horner::build,
    },
    Family {
        name: "eval",
        sizes: Sizes::One,
        options: evaluation::OPTIONS,
        about: evaluation::about,
        nodes: evaluation::nodes,
        is_ill_conditioned: |_| true,
        build: evaluation::build,
    },
    Family {
        name: "interp",
        sizes: Sizes::One,
        options: interpolation::OPTIONS,
        about: interpolation::about,
        nodes: interpolation::nodes,
        is_ill_conditioned: |_| true,
        build: interpolation::build,
    },
    Family {
        name: "derivs",
        sizes: Sizes::One,
        options: derivatives::OPTIONS,
        about: derivatives::about,
        nodes: derivatives::nodes,
        is_ill_conditioned: |_| true,
        build: derivatives::build,
    },
    Family {
        name: "divide",
        sizes: Sizes::One,
        options: division::OPTIONS,
        about: division::about,
        nodes: division::nodes,
        is_ill_conditioned: |_| true,
        build: division::build,
    },
    Family {
        name: "fromroots",
        sizes: Sizes::One,
        options: &[MODULUS],
        about: from_roots::about,
        nodes: from_roots::nodes,
        is_ill_conditioned: |_| true,
        build: from_roots::build,
    },
];
