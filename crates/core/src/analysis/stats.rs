//! Work and depth, in adders and multipliers.

use std::f64::consts::FRAC_1_SQRT_2;

use serde_json::{Value, json};

use crate::circuit::{Circuit, Constant, Op, Unit};
use crate::json::joined;
use crate::program::{Instruction, Net, Program};

/// What a circuit is made of.
///
/// ```
/// # use fft_circuit_core as fft_circuit;
/// let stats = fft_circuit::analysis::Stats::of(&fft_circuit::build("fft:8")?);
/// assert_eq!((stats.work, stats.depth), (36, 6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Butterfly nodes, of any radix.
    pub butterflies: usize,
    /// Stages, or ticks of latency.
    pub stages: usize,
    /// Complex adders, whether they add or subtract.
    pub adders: usize,
    /// Complex multipliers, trivial ones and conjugators included.
    pub multipliers: usize,
    /// Multipliers other than by ±1 and ±i, and other than conjugators.
    pub nontrivial_multipliers: usize,
    /// Adders and multipliers together.
    pub work: usize,
    /// The longest chain of them.
    pub depth: usize,
    /// Real additions and multiplications: 2 for an adder; for a multiplier 0 by ±1 or ±i, 2 by
    /// another real or imaginary constant, 4 by an odd power of ω₈, and otherwise 6.
    pub flops: usize,
}

impl Stats {
    /// Counts them.
    pub fn of(circuit: &Circuit) -> Self {
        let program = Program::lower(circuit);
        let work = program.units().count();
        let adders = program.nets().filter(|&net| program.is_adder(net)).count();
        let is_trivial = |instruction: &&Instruction| match **instruction {
            Instruction::Multiply(_, by) => program.constants()[by as usize].is_trivial(),
            other => matches!(other, Instruction::Conjugate(_)),
        };
        Self {
            butterflies: circuit
                .nodes()
                .filter(|(_, node)| matches!(node.op(), Op::Butterfly(_)))
                .count(),
            stages: circuit.stages() as usize,
            adders,
            multipliers: work - adders,
            nontrivial_multipliers: work
                - adders
                - program.instructions().iter().filter(is_trivial).count(),
            work,
            depth: depths(&program).into_iter().max().unwrap_or(0) as usize,
            flops: flops(&program),
        }
    }

    /// Work over depth: how many processors the circuit can keep busy on average.
    pub fn parallelism(&self) -> f64 {
        self.work as f64 / self.depth.max(1) as f64
    }

    /// One row of the JSON of `fftc stats`, for a circuit of that name.
    pub fn to_json(&self, circuit: &str) -> Value {
        let mut object = joined(json!({ "circuit": circuit }), json!(self));
        object["parallelism"] = json!(self.parallelism());
        object
    }
}

fn flops(program: &Program) -> usize {
    let of_constant = |&constant: &Constant| {
        let z = constant.to_complex();
        // An edited netlist may give ω₈ in decimals.
        let is_eighth_turn =
            [z.re, z.im].iter().all(|part| (part.abs() - FRAC_1_SQRT_2).abs() < 1e-15);
        if constant.is_trivial() {
            0
        } else if z.re == 0.0 || z.im == 0.0 {
            2
        } else if is_eighth_turn {
            4
        } else {
            6
        }
    };
    let by_constant: Vec<usize> = program.constants().iter().map(of_constant).collect();
    let of_unit = |instruction: &Instruction| match *instruction {
        Instruction::Input | Instruction::Constant(_) | Instruction::Conjugate(_) => 0,
        Instruction::Add(..) | Instruction::Subtract(..) => 2,
        Instruction::Multiply(_, by) => by_constant[by as usize],
        Instruction::Product(..) => 6,
    };
    program.instructions().iter().map(of_unit).sum()
}

/// A longest chain of units, from the inputs' end.
pub fn critical_path(circuit: &Circuit) -> Vec<Unit> {
    let program = Program::lower(circuit);
    let depths = depths(&program);
    let depth = |net: &Net| depths[*net as usize];
    let deepest_operand = |&net: &Net| program.instruction(net).operands().max_by_key(depth);
    let backwards = std::iter::successors(program.nets().max_by_key(depth), deepest_operand);
    let mut path: Vec<Unit> = backwards.filter_map(|net| program.unit(net)).collect();
    path.reverse();
    path
}

/// For each net, the longest chain of units that ends in it.
fn depths(program: &Program) -> Vec<u32> {
    let mut depths: Vec<u32> = Vec::with_capacity(program.len());
    for instruction in program.instructions() {
        depths.push(instruction.operands().map(|net| depths[net as usize] + 1).max().unwrap_or(0));
    }
    depths
}
