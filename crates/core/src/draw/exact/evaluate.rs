//! Runs a program and its faults on exact values, in the same order as the simulator.

use num_complex::Complex64;
use num_integer::lcm;

use super::field::{Checked, Field};
use super::polynomial::Polynomial;
use super::recognise;
use crate::arith::{Arithmetic, F64};
use crate::circuit::{Constant, InputKind};
use crate::draw::error::DrawError;
use crate::fault::{BitWord, Fault, Injection, Model, crossed_nets, twiddle_of};
use crate::limits;
use crate::program::{Instruction, Net, Program};
use crate::sim::{Engine, SimError};

/// What is on the inputs.
#[derive(Debug, Clone, Copy)]
pub enum Inputs<'a> {
    Numbers(&'a [Complex64]),
    Symbols,
}

/// Refuses what has no exact meaning, and every input or fault that the simulator refuses.
pub fn check(program: &Program, inputs: Inputs, faults: &[(Net, Fault)]) -> Result<(), DrawError> {
    let name = program.name();
    if let Some(modulus) = program.modulus() {
        return Err(DrawError::Unfit(format!(
            "exact values are complex numbers, but {name} works modulo {modulus}"
        )));
    }
    if program.len() > limits::EXACT_NETS {
        return Err(DrawError::Unfit(format!(
            "{name} has {} nets, but exact values allow at most {}; use a smaller circuit",
            program.len(),
            limits::EXACT_NETS
        )));
    }
    let faults: Vec<(Net, &Fault)> = faults.iter().map(|(net, fault)| (*net, fault)).collect();
    for (_, fault) in &faults {
        if matches!(fault.model(), Model::Bit(..) | Model::Stored(_)) {
            return Err(DrawError::Unfit(format!("{fault}: exact values have no bits")));
        }
    }
    let datapath = F64.bind(program)?;
    Injection::fit_at(&faults, program, &*datapath)?;
    if let Inputs::Numbers(samples) = inputs {
        if samples.len() != program.inputs() {
            return Err(SimError::Length { samples: samples.len(), len: program.inputs() }.into());
        }
        let engine = Engine { program, datapath: &*datapath, faults: &[], upsets: &[] };
        engine.load(0, samples, &mut samples.to_vec())?;
    }
    Ok(())
}

/// The field of the roots in a program and in its faults. Its ω has the sign of the first twiddle.
pub fn field_of(program: &Program, faults: &[(Net, Fault)]) -> Result<Field, DrawError> {
    let weights = faults.iter().flat_map(|(_, fault)| match fault.model() {
        Model::Linear(weights) => &weights[..],
        _ => &[],
    });
    let (mut common, mut sign) = (1, 0);
    for &constant in program.constants().iter().chain(weights) {
        let Constant::Root { order, power } = constant else { continue };
        common = lcm(common, u64::from(order.max(1)));
        if lcm(common, 4) > limits::EXACT_ROOT_ORDER.into() {
            return Err(DrawError::Unfit(format!(
                "exact values of {} need roots of unity of order {} or more, but the limit is {}; \
                 use a smaller circuit",
                program.name(),
                lcm(common, 4),
                limits::EXACT_ROOT_ORDER
            )));
        }
        if sign == 0 && constant.to_complex().im != 0.0 {
            sign = power.signum();
        }
    }
    Ok(Field::new(common as u32, if sign < 0 { -1 } else { 1 }))
}

/// The value of every net.
pub fn run(
    program: &Program,
    field: &Field,
    inputs: Inputs,
    faults: &[(Net, Fault)],
) -> Result<Vec<Polynomial>, DrawError> {
    let mut schedule = vec![Vec::new(); program.len()];
    for (net, fault) in faults {
        if fault.tick().is_none_or(|tick| program.timing().vector(tick, *net) == Some(0)) {
            let is_swap = matches!(fault.model(), Model::Swap(_));
            let after = if is_swap { program.stage(fault.unit().stage()).end - 1 } else { *net };
            schedule[after as usize].push(fault);
        }
    }
    let mut run = Run { program, field, nets: Vec::new() };
    for (net, mut faults) in program.nets().zip(schedule) {
        let value = run.instruction(net, inputs).map_err(|why| refusal(program, net, &why))?;
        run.nets.push(value);
        // Wires are crossed once every unit of their stage has its faulty value.
        faults.sort_by_key(|fault| matches!(fault.model(), Model::Swap(_)));
        for fault in faults {
            run.apply(net, fault)
                .map_err(|why| refusal(program, net, &format!("{fault}: {why}")))?;
        }
    }
    Ok(run.nets)
}

struct Run<'a> {
    program: &'a Program,
    field: &'a Field,
    nets: Vec<Polynomial>,
}

impl Run<'_> {
    fn instruction(&self, net: Net, inputs: Inputs) -> Checked<Polynomial> {
        let (field, constants) = (self.field, self.program.constants());
        match self.program.instruction(net) {
            Instruction::Input => match (inputs, self.program.input_kind(net as usize)) {
                (Inputs::Symbols, kind) => Polynomial::input(field, net, kind),
                (Inputs::Numbers(z), InputKind::Complex) => self.number(z[net as usize]),
                (Inputs::Numbers(z), _) => self.number(z[net as usize].re.into()),
            },
            Instruction::Constant(k) => self.constant(constants[k as usize]),
            Instruction::Add(u, v) => self.net(u).add(field, self.net(v)),
            Instruction::Subtract(u, v) => {
                self.net(u).add(field, &self.scale(self.net(v), Constant::ratio(-1, 1))?)
            }
            Instruction::Multiply(u, k) => self.scale(self.net(u), constants[k as usize]),
            Instruction::Product(u, v) => self.net(u).multiply(field, self.net(v)),
            Instruction::Conjugate(u) => self.net(u).conjugate(field),
        }
    }

    fn apply(&mut self, net: Net, fault: &Fault) -> Checked<()> {
        let (field, value) = (self.field, self.net(net));
        self.nets[net as usize] = match *fault.model() {
            Model::Zero => Polynomial::default(),
            Model::Stuck(z) => self.number(z.to_complex())?,
            Model::Arbitrary(ref values) => match values.first() {
                Some(z) => self.number(z.to_complex())?,
                None => return Ok(()),
            },
            Model::Offset(z) => value.add(field, &self.number(z.to_complex())?)?,
            Model::Gain(z) => value.multiply(field, &self.number(z.to_complex())?)?,
            Model::Twiddle(power) => {
                let (operand, order, _) =
                    twiddle_of(self.program, net).ok_or("it has no twiddle")?;
                self.scale(self.net(operand), Constant::root(order, power))?
            }
            Model::Linear(ref weights) => self.weighted_sum(net, weights)?,
            Model::DeadPart(word) => {
                let sign = Constant::ratio(if word == BitWord::Imaginary { 1 } else { -1 }, 1);
                let twice = value.add(field, &self.scale(&value.conjugate(field)?, sign)?)?;
                self.scale(&twice, Constant::ratio(1, 2))?
            }
            Model::Swap(row) => {
                let [u, v] = crossed_nets(fault.unit(), row, self.program)?;
                self.nets.swap(u as usize, v as usize);
                return Ok(());
            }
            Model::Bit(..) | Model::Stored(_) | Model::Upset(_) => {
                unreachable!("`check` refuses faults in bits")
            }
        };
        Ok(())
    }

    /// The operands of a net and then their conjugates, each times a weight.
    fn weighted_sum(&self, net: Net, weights: &[Constant]) -> Checked<Polynomial> {
        let operands = || self.program.instruction(net).operands().map(|operand| self.net(operand));
        let conjugates = operands().map(|operand| operand.conjugate(self.field));
        let mut sum = Polynomial::default();
        for (term, &weight) in operands().cloned().map(Ok).chain(conjugates).zip(weights) {
            sum = sum.add(self.field, &self.scale(&term?, weight)?)?;
        }
        Ok(sum)
    }

    fn net(&self, net: Net) -> &Polynomial {
        &self.nets[net as usize]
    }

    fn number(&self, z: Complex64) -> Checked<Polynomial> {
        self.constant(Constant::Literal(z))
    }

    fn constant(&self, constant: Constant) -> Checked<Polynomial> {
        recognise::constant(self.field, constant).map(Polynomial::constant)
    }

    fn scale(&self, value: &Polynomial, factor: Constant) -> Checked<Polynomial> {
        value.multiply(self.field, &self.constant(factor)?)
    }
}

pub fn refusal(program: &Program, net: Net, why: &str) -> DrawError {
    DrawError::Unfit(format!("cannot write {} exactly: {why}", program.net_name(net)))
}
