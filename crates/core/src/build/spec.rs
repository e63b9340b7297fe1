//! The recipe for a circuit: plain data, with one canonical spelling.

use std::fmt;

use super::checks;
use super::families::{Family, IN, LEAF, MODULUS, OUT, SIGN, Sizes};
use super::option::{SpecOption, Takes, Value, joined};
use super::rows::reverse_bits;
use crate::circuit::{Builder, Circuit, CircuitError, Sign, Size};
use crate::limits;
use crate::memory::{self, NotEnoughMemory};
use crate::number::Number;

/// A prime with roots of unity of every order up to 2^23, for messages that offer a modulus.
const LARGE_PRIME: u64 = 998_244_353;

/// A circuit by name, such as `fft:8,dif`. Parse one from text, then [`build`](Self::build) it.
#[derive(Clone)]
pub struct Spec {
    pub(super) family: &'static Family,
    pub(super) sizes: Vec<usize>,
    /// For each of the family's options, its value unless that is the default.
    pub(super) values: Vec<Option<Value>>,
}

/// Why a spec gives no circuit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// The spec is misspelt, or its parts do not go together.
    #[error("{0}")]
    Invalid(String),
    /// The circuit would be past [`limits::NODES`].
    #[error("{spec} would have about {nodes:.1e} nodes, past the limit of {limit}; choose a smaller size", limit = limits::NODES)]
    #[non_exhaustive]
    TooLarge {
        /// The spec.
        spec: String,
        /// An estimate of its nodes.
        nodes: f64,
    },
    /// Building it ran into a limit.
    #[error(transparent)]
    Circuit(#[from] CircuitError),
    /// The circuit is within the limits, but there is not the memory for it.
    #[error(transparent)]
    Memory(#[from] NotEnoughMemory),
}

impl SpecError {
    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }
}

impl Spec {
    /// Builds the circuit.
    pub fn build(&self) -> Result<Circuit, SpecError> {
        self.build_if(|_| Ok(()))
    }

    /// Builds the circuit, unless `admit` refuses it. That is told its size before any is built.
    pub fn build_if<E: From<SpecError>>(
        &self,
        admit: impl FnOnce(&Size) -> Result<(), E>,
    ) -> Result<Circuit, E> {
        let size = self.size()?;
        admit(&size)?;
        Ok(self.build_of_size(&size)?)
    }

    fn build_of_size(&self, size: &Size) -> Result<Circuit, SpecError> {
        memory::check(size.graph_bytes())?;
        let mut builder = Builder::for_spec(self.to_string(), size);
        builder.describe(self.about());
        builder.set_modulus(self.modulus());
        self.place_nodes(&mut builder)?;
        Ok(builder.finish()?)
    }

    pub(super) fn about(&self) -> String {
        let mut about = (self.family.about)(self);
        about.remarks.extend(checks::remark(self));
        about.remarks.extend(self.modulus().map(|modulus| format!("all modulo {modulus}")));
        about.to_string()
    }

    pub(super) fn is_within_limits(&self) -> bool {
        self.estimated_nodes() <= limits::NODES as f64
    }

    /// Counting takes a small part of the time and memory that building does.
    fn size(&self) -> Result<Size, SpecError> {
        let nodes = self.estimated_nodes();
        if nodes > limits::NODES as f64 {
            return Err(SpecError::TooLarge { spec: self.to_string(), nodes });
        }
        // While it works, a family holds a wire for up to every other node.
        memory::check(4 * nodes as u64)?;
        let mut builder = Builder::counting();
        self.place_nodes(&mut builder)?;
        match builder.counted() {
            Err(CircuitError::UndefinedConstant(_)) => Err(self.too_large_for_doubles()),
            size => Ok(size?),
        }
    }

    pub(super) fn too_large_for_doubles(&self) -> SpecError {
        SpecError::invalid(format!(
            "the constants of {self} are out of the range of floating point, and would lose all \
             their digits; work modulo a prime, where they are exact, by adding mod={LARGE_PRIME}"
        ))
    }

    /// Whether the circuit works with the coefficients of polynomials at points of any size. In
    /// floating point that can lose any number of digits; see [`Chip::lost_output`](crate::sim::Chip::lost_output).
    pub fn is_ill_conditioned(&self) -> bool {
        (self.family.is_ill_conditioned)(self)
    }

    /// What a user must be told about the lists read from files, such as the lines that were skipped.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.values.iter().flat_map(|value| match value {
            Some(Value::List(list)) => list.notes.as_slice(),
            _ => &[],
        })
    }

    /// M, if `mod=M` was given.
    pub(super) fn modulus(&self) -> Option<u64> {
        if let Some(&Value::Modulus(modulus)) = self.value(&MODULUS) { Some(modulus) } else { None }
    }

    /// The size of each axis; for `conv`, of each operand.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// Whether the ports are an array of `len` samples, whose axes are the [`sizes`](Self::sizes).
    pub fn is_array_of(&self, len: usize) -> bool {
        self.family.sizes != Sizes::Operands && product(&self.sizes) == Some(len)
    }

    fn place_nodes(&self, builder: &mut Builder) -> Result<(), SpecError> {
        let outputs = (self.family.build)(builder, self)?;
        outputs.iter().for_each(|&wire| builder.output(wire));
        if self.checks() > 0 {
            checks::place(builder, self, &outputs)?;
        }
        Ok(())
    }

    fn estimated_nodes(&self) -> f64 {
        let sizes = self.sizes.iter().map(|&n| n as f64);
        let inputs: f64 =
            if self.family.sizes == Sizes::Operands { sizes.sum() } else { sizes.product() };
        // Past the limit, the family's own sums could overflow. None is much smaller than an FFT.
        if inputs > limits::NODES as f64 {
            return inputs * (2.0 + inputs.log2() / 2.0);
        }
        // A check has two multipliers and two adders for each point.
        (self.family.nodes)(self) + 4.0 * inputs * self.checks() as f64
    }

    pub(crate) fn family_name(&self) -> &'static str {
        self.family.name
    }

    /// Points in all axes together.
    pub(crate) fn points(&self) -> usize {
        self.sizes.iter().product()
    }

    /// The coefficients in each remainder that a negacyclic transform stops at.
    pub(crate) fn leaf(&self) -> usize {
        if self.has(&LEAF) { 2 } else { 1 }
    }

    /// A row-major index, with the bits of each coordinate reversed. A remainder moves as one.
    pub(crate) fn reverse_each_axis(&self, index: usize) -> usize {
        let (leaf, mut stride) = (self.leaf(), self.leaf());
        self.sizes.iter().rev().map(|n| n / leaf).fold(index % leaf, |reversed, n| {
            let term = reverse_bits(index / stride % n, n) * stride;
            stride *= n;
            reversed + term
        })
    }

    pub(crate) fn sign(&self) -> Sign {
        if self.has(&SIGN) { Sign::Minus } else { Sign::Plus }
    }

    /// Whether the inputs, and whether the outputs, are in bit-reversed order.
    pub(crate) fn reversed_ports(&self) -> [bool; 2] {
        [self.has(&IN), self.has(&OUT)]
    }

    /// An option's value, unless it is at its default or the family lacks it.
    pub(super) fn value(&self, option: &SpecOption) -> Option<&Value> {
        let index = self.family.options.iter().position(|own| own.key == option.key)?;
        self.values[index].as_ref()
    }

    /// The same spec with some options at their defaults.
    pub(super) fn without(&self, options: &[SpecOption]) -> Self {
        let mut spec = self.clone();
        for (own, value) in self.family.options.iter().zip(&mut spec.values) {
            value.take_if(|_| options.iter().any(|option| option.key == own.key));
        }
        spec
    }

    pub(super) fn has(&self, option: &SpecOption) -> bool {
        self.value(option).is_some()
    }

    /// The word that an option is set to, if it takes one.
    pub(super) fn word(&self, option: &SpecOption) -> &'static str {
        match (self.value(option), option.takes) {
            (Some(Value::Word(word)), _) => word,
            (_, Takes::Word(words)) => words[0],
            _ => "",
        }
    }

    /// The numbers that an option is set to, unless it was left out.
    pub(super) fn numbers_of(&self, option: &SpecOption) -> Option<&[Number]> {
        if let Some(Value::List(list)) = self.value(option) { Some(&list.numbers) } else { None }
    }

    /// The sizes that an option is set to, or none.
    pub(super) fn sizes_of(&self, option: &SpecOption) -> &[usize] {
        if let Some(Value::Sizes(sizes)) = self.value(option) { sizes } else { &[] }
    }
}

/// `None` if it overflows.
pub(super) fn product(sizes: &[usize]) -> Option<usize> {
    sizes.iter().try_fold(1usize, |product, &size| product.checked_mul(size))
}

impl PartialEq for Spec {
    fn eq(&self, other: &Self) -> bool {
        self.family.name == other.family.name
            && self.sizes == other.sizes
            && self.values == other.values
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spec({self})")
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.family.name, joined(&self.sizes))?;
        for (option, value) in self.family.options.iter().zip(&self.values) {
            if let Some(value) = value {
                write!(f, ",{}{value}", option.key)?;
            }
        }
        Ok(())
    }
}
