//! The nets that compute checksums, and what a checksum sees of an error on each other net.

use num_complex::Complex64;
use rand::RngExt;

use super::flat::{Instruction, Net, Program, root_order};
use crate::circuit::{Constant, InputKind};
use crate::{random, sorting};

/// A bound on the relative rounding error that one unit adds to a backward pass.
const ROUNDING_PER_UNIT: f64 = 4.0 * f64::EPSILON;

/// Which nets belong to the checks. It is empty in a program that has no checksum.
#[derive(Debug, Clone, Default)]
pub(super) struct Checks {
    /// The number of checksums, which are the last outputs.
    pub(super) count: usize,
    roles: Vec<Role>,
    /// The last stage that has a net of the data.
    last_data_stage: u32,
    data_constants: Vec<Constant>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Data,
    /// It drives a data output.
    Output,
    /// It reaches a checksum and no data output, and is not an input.
    Check,
}

impl Checks {
    pub(super) fn of(program: &Program, count: usize) -> Self {
        let (data, checksums) = program.outputs().split_at(program.outputs().len() - count);
        let [reaches_data, reaches_check] = [data, checksums].map(|ends| ancestors(program, ends));
        let role = |net: usize| match net >= program.inputs() && reaches_check[net] {
            true if !reaches_data[net] => Role::Check,
            _ => Role::Data,
        };
        let mut roles: Vec<Role> = (0..program.len()).map(role).collect();
        data.iter().for_each(|&net| roles[net as usize] = Role::Output);
        let last = roles.iter().rposition(|&role| role != Role::Check).unwrap_or(0);
        let data = program.nets().filter(|&net| roles[net as usize] != Role::Check);
        let numbers = sorting::distinct(
            data.filter_map(|net| program.instruction(net).name_and_constant().1),
        );
        let data_constants =
            numbers.iter().map(|&number| program.constants()[number as usize]).collect();
        Self { count, roles, last_data_stage: program.place(last as Net).stage.0, data_constants }
    }
}

/// For each net, whether it is one of `ends` or has a path to one.
fn ancestors(program: &Program, ends: &[Net]) -> Vec<bool> {
    let mut reaches = vec![false; program.len()];
    ends.iter().for_each(|&net| reaches[net as usize] = true);
    for net in program.nets().rev() {
        if reaches[net as usize] {
            program.instruction(net).operands().for_each(|u| reaches[u as usize] = true);
        }
    }
    reaches
}

impl Program {
    /// The net behind each output that is not a checksum.
    pub(crate) fn data_outputs(&self) -> &[Net] {
        &self.outputs[..self.outputs.len() - self.checks.count]
    }

    /// The net behind each checksum.
    pub(crate) fn checksums(&self) -> &[Net] {
        &self.outputs[self.outputs.len() - self.checks.count..]
    }

    pub(crate) fn has_checks(&self) -> bool {
        self.checks.count > 0
    }

    /// Whether a net serves only to compute a checksum.
    #[inline]
    pub(crate) fn is_check(&self, net: Net) -> bool {
        self.checks.roles.get(net as usize) == Some(&Role::Check)
    }

    /// Whether a net is a check's product of a data output. It reads that output from the port,
    /// after the last rounding.
    pub(crate) fn reads_port(&self, net: Net) -> bool {
        let Instruction::Multiply(operand, _) = self.instruction(net) else { return false };
        self.is_check(net) && self.checks.roles[operand as usize] == Role::Output
    }

    /// The constants that the units of the data use. The weights of a check are not among them.
    pub(crate) fn data_constants(&self) -> &[Constant] {
        if self.has_checks() { &self.checks.data_constants } else { self.constants() }
    }

    /// The [`root_order`] of those.
    pub(crate) fn twiddle_order(&self) -> Option<u64> {
        root_order(self.data_constants())
    }

    /// The stages up to the last that works on the data. Any later ones only finish the checksums.
    pub(crate) fn data_stages(&self) -> u32 {
        if self.has_checks() { self.checks.last_data_stage } else { self.stages() }
    }

    /// The nets of the data whose errors can change a data output, but for the constants.
    pub(crate) fn observable_nets(&self) -> Vec<Net> {
        let mut random = random::stream(0, 0);
        let weight = |&net: &Net| (net, Complex64::new(1.0 + random.random::<f64>(), 0.0));
        let generic = Sensitivities::of(self, self.data_outputs().iter().map(weight));
        let is_signal = |&net: &Net| !matches!(self.instruction(net), Instruction::Constant(_));
        self.nets().filter(is_signal).filter(|&net| generic.sees(net)).collect()
    }
}

/// The value of every net, on a random input.
fn generic_values(program: &Program) -> Vec<Complex64> {
    let constants = Vec::from_iter(program.constants().iter().map(|c| c.to_complex()));
    let (mut random, mut values) =
        (random::stream(0, 1), Vec::<Complex64>::with_capacity(program.len()));
    for &instruction in program.instructions() {
        let of = |net: Net| values[net as usize];
        values.push(match instruction {
            Instruction::Input if program.input_kind(values.len()) != InputKind::Complex => {
                random.random::<f64>().into()
            }
            Instruction::Input => Complex64::new(random.random(), random.random()),
            Instruction::Constant(number) => constants[number as usize],
            Instruction::Add(u, v) => of(u) + of(v),
            Instruction::Subtract(u, v) => of(u) - of(v),
            Instruction::Multiply(u, by) => of(u) * constants[by as usize],
            Instruction::Product(u, v) => of(u) * of(v),
            Instruction::Conjugate(u) => of(u).conj(),
        });
    }
    values
}

/// For each net, the factor by which an error on it changes a weighted sum of nets.
///
/// One backward pass gives all of them. At an input it counts only the paths through the data, so
/// the error is one that arises after a check has read that input.
pub(crate) struct Sensitivities {
    factors: Vec<Complex64>,
    /// The same pass with the magnitudes of all constants, which bounds the rounding error.
    magnitudes: Vec<f64>,
    relative_error: f64,
}

impl Sensitivities {
    /// A product of two signals is linearised at a random input. Behind a conjugator, the factor is
    /// that of the sum's real part.
    pub(crate) fn of(program: &Program, weights: impl Iterator<Item = (Net, Complex64)>) -> Self {
        let mut pass = Self {
            factors: vec![Complex64::ZERO; program.len()],
            magnitudes: vec![0.0; program.len()],
            relative_error: 0.0,
        };
        weights.for_each(|(net, weight)| pass.add(net, weight, weight.norm()));
        let constants = Vec::from_iter(program.constants().iter().map(|c| c.to_complex()));
        let values = if program.is_linear() { Vec::new() } else { generic_values(program) };
        let mut depths = vec![0u32; program.len()];
        for net in program.nets().rev() {
            crate::cancel::checkpoint();
            let (instruction, one) = (program.instruction(net), Complex64::ONE);
            let gains = match instruction {
                Instruction::Subtract(..) => [one, -one],
                Instruction::Multiply(_, by) => [constants[by as usize]; 2],
                Instruction::Product(u, v) => [values[v as usize], values[u as usize]],
                _ => [one; 2],
            };
            let (factor, magnitude) = (pass.factors[net as usize], pass.magnitudes[net as usize]);
            let factor =
                if let Instruction::Conjugate(_) = instruction { factor.conj() } else { factor };
            for (operand, gain) in instruction.operands().zip(gains) {
                if !(program.is_check(net) && (operand as usize) < program.inputs()) {
                    pass.add(operand, factor * gain, magnitude * gain.norm());
                    let depth = depths[operand as usize].max(depths[net as usize]) + 1;
                    depths[operand as usize] = depth;
                }
            }
        }
        let depth = depths.into_iter().max().unwrap_or(0) + 1;
        Self { relative_error: ROUNDING_PER_UNIT * f64::from(depth), ..pass }
    }

    fn add(&mut self, net: Net, factor: Complex64, magnitude: f64) {
        self.factors[net as usize] += factor;
        self.magnitudes[net as usize] += magnitude;
    }

    /// Whether a net's factor is larger than its rounding error could be, and so is not zero.
    pub(crate) fn sees(&self, net: Net) -> bool {
        self.factors[net as usize].norm() > self.relative_error * self.magnitudes[net as usize]
    }

    /// Whether the sum, which is this net, is within its rounding error of zero on a random input.
    pub(crate) fn is_zero(&self, program: &Program, sum: Net) -> bool {
        let values = generic_values(program);
        let terms = values.iter().zip(&self.magnitudes).map(|(value, gain)| value.norm() * gain);
        values[sum as usize].norm() <= self.relative_error * terms.sum::<f64>()
    }

    /// A net's factor, with each part that is within its rounding error of a whole number made whole.
    pub(crate) fn factor(&self, net: Net) -> Complex64 {
        let error = self.relative_error * self.magnitudes[net as usize];
        let snap = |x: f64| if (x - x.round()).abs() <= error { x.round() + 0.0 } else { x };
        Complex64::new(snap(self.factors[net as usize].re), snap(self.factors[net as usize].im))
    }
}
