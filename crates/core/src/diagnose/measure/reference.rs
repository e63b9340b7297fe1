//! The right transform, without rounding, and its smaller sizes.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::meter::sum;
use crate::arith::Sample;
use crate::build::Spec;
use crate::circuit::Constant;
use crate::diagnose::algebra::{DEPENDENCE_TOLERANCE, Field, Propagate, Scalar, i};
use crate::number::Number;
use crate::program::Program;
use crate::sim::Simulator;
use crate::{primes, random};

/// A prime size has no divisors to shrink to, so these are tried.
const SMALL_PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];
/// Roots of unity of a higher order get no table, and so no names.
const MAX_ROOT_ORDER: u64 = 1 << 20;

pub(crate) struct Reference<V> {
    /// The circuit in doubles, or modulo M.
    pub(crate) simulator: Simulator<V>,
    pub(crate) spec: Option<Spec>,
    /// A right device's outputs are the circuit's times this.
    pub(crate) scale: f64,
    /// For each input, whether it may have an imaginary part.
    pub(crate) is_complex: Vec<bool>,
    /// Whether it is linear over the reals at least.
    pub(crate) is_linear: bool,
    commutes_with_i: bool,
}

impl<V: Scalar> Reference<V> {
    pub(crate) fn of(simulator: &Simulator<V>) -> Option<Self> {
        let mut program = simulator.program.clone();
        (program.binding, program.checkers) = (None, Vec::new());
        Self::of_program(simulator, program, simulator.scale())
    }

    /// Another circuit, with the same roots of unity.
    pub(crate) fn of_spec(&self, spec: &Spec) -> Option<Self> {
        Self::of_program(&self.simulator, Program::lower(&spec.build().ok()?), 1.0)
    }

    fn of_program(like: &Simulator<V>, program: Program, scale: f64) -> Option<Self> {
        let arithmetic = modular_arithmetic(like, &program).unwrap_or("f64".into());
        let spec = program.spec().and_then(|spec| spec.parse().ok());
        let simulator = V::bind(program, &arithmetic)?;
        let typical = simulator.random_vectors(1, 1.0, &mut random::stream(0, 0));
        let is_complex = typical.iter().map(|x| x.to_number().to_complex().im != 0.0).collect();
        let [is_linear, commutes_with_i] = [V::from_number(Number::Integer(2)), i()]
            .map(|factor| commutes(&simulator, &typical, factor));
        Some(Self { simulator, spec, scale, is_complex, is_linear, commutes_with_i })
    }

    /// Whether a matrix with a column for each input gives its outputs, with no conjugates.
    pub(crate) fn is_complex_linear(&self) -> bool {
        !self.is_complex.contains(&true) || (self.has_complex_inputs() && self.commutes_with_i)
    }

    pub(crate) fn field(&self) -> V::Field {
        V::field(&self.simulator)
    }

    /// Whether i times an input is an input too.
    pub(crate) fn has_complex_inputs(&self) -> bool {
        self.is_complex.iter().all(|&is_complex| is_complex)
    }

    /// What a right device would give, if it did not round.
    pub(crate) fn outputs(&self, input: &[V]) -> Vec<V> {
        let zeros = || vec![V::default(); self.simulator.outputs()];
        let outputs = self.simulator.run(input).map_or_else(|_| zeros(), |run| run.outputs);
        outputs.into_iter().map(|y| self.field().scaled(y, self.scale)).collect()
    }
}

/// Whether f(factor·input) = factor·f(input), where f is the circuit.
fn commutes<V: Scalar>(simulator: &Simulator<V>, input: &[V], factor: V) -> bool {
    let field = V::field(simulator);
    let times =
        |values: &[V]| -> Vec<V> { values.iter().map(|&x| field.times(x, factor)).collect() };
    let (Ok(plain), Ok(scaled)) = (simulator.run(input), simulator.run(&times(input))) else {
        return false;
    };
    let difference = sum(field, &[&scaled.outputs], &[&times(&plain.outputs)]);
    field.total_energy(&difference) <= DEPENDENCE_TOLERANCE * field.total_energy(&scaled.outputs)
}

/// The arithmetic in which `program` has the same roots as `like`, if that is modular.
fn modular_arithmetic<V: Sample>(like: &Simulator<V>, program: &Program) -> Option<String> {
    let modulus = like.modulus()?;
    let order = program.root_order().and_then(|order| u32::try_from(order).ok());
    Some(match order.and_then(|order| like.evaluate(Constant::root(order, 1))) {
        Some(root) => format!("mod:{modulus},root={}", root.to_number()),
        None => format!("mod:{modulus}"),
    })
}

/// The same design and arithmetic at another size.
pub(crate) fn at_size<V: Scalar>(simulator: &Simulator<V>, spec: &Spec) -> Option<Simulator<V>> {
    let program = Program::lower(&spec.build().ok()?);
    let arithmetic = modular_arithmetic(simulator, &program).unwrap_or(simulator.arithmetic());
    V::bind(program, &arithmetic)
}

/// The sizes below a spec's that a program for it should have too, from the least: its divisors, or
/// only the powers of its radix if it is one of them.
pub(crate) fn smaller_sizes(spec: &Spec) -> Vec<Spec> {
    let [n] = *spec.sizes() else { return Vec::new() };
    let is_power_of = |radix: usize, size: usize| radix.pow(size.ilog(radix)) == size;
    let radix = spec.radix().filter(|&radix| is_power_of(radix, n));
    let is_prime = primes::is_prime(n as u64);
    let fits = |&size: &usize| match radix {
        Some(radix) => is_power_of(radix, size),
        None if is_prime => SMALL_PRIMES.contains(&size),
        None => n.is_multiple_of(size),
    };
    (2..n).filter(fits).filter_map(|size| spec.with_size(size).ok()).collect()
}

/// The powers of the circuit's root of unity.
pub(crate) struct Roots {
    pub(crate) order: usize,
    /// Whether the circuit's twiddles have negative exponents.
    pub(crate) is_inverse: bool,
    /// The exponent of each power, modulo M.
    residues: FxHashMap<u64, usize>,
}

impl Roots {
    pub(crate) fn of<V: Scalar>(reference: &Reference<V>) -> Self {
        let simulator = &reference.simulator;
        let is_negative =
            |constant: &Constant| matches!(constant, Constant::Root { power: ..0, .. });
        let is_inverse = simulator.program.constants().iter().any(is_negative);
        let order = simulator.program.root_order().filter(|&order| order <= MAX_ROOT_ORDER);
        let (order, mut residues) = (order.unwrap_or(1) as usize, FxHashMap::default());
        for exponent in (0..order).filter(|_| simulator.modulus().is_some()) {
            let power = simulator.evaluate(Constant::root(order as u32, exponent as i32));
            if let Some(Number::Integer(power)) = power.map(V::to_number) {
                residues.insert(power as u64, exponent);
            }
        }
        let order = if simulator.modulus().is_some() { order } else { num_integer::lcm(order, 4) };
        Self { order, is_inverse, residues }
    }

    /// The e from 0 to the order for which `value` is ω^e, to within `tolerance`.
    pub(crate) fn exponent<V: Scalar>(&self, value: V, tolerance: f64) -> Option<usize> {
        match (V::as_complex(&[value]), value.to_number()) {
            (Some(&[z]), _) => Self::complex_exponent(z, self.order, tolerance),
            (_, Number::Integer(residue)) => self.residues.get(&(residue as u64)).copied(),
            _ => None,
        }
    }

    /// The same for e^(2πi/order).
    pub(crate) fn complex_exponent(z: Complex64, order: usize, tolerance: f64) -> Option<usize> {
        let turns = libm::atan2(z.im, z.re) / std::f64::consts::TAU;
        let exponent = (turns * order as f64).round().rem_euclid(order as f64) as usize;
        let power = Constant::root(order as u32, exponent as i32).to_complex();
        ((power - z).norm_sqr() <= tolerance * tolerance).then_some(exponent)
    }
}
