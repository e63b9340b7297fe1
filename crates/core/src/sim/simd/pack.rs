//! The program as steps on packs. Any program can have a different vector in each lane.

use rustc_hash::FxHashMap;

use super::alu::MOST_LANES;
use super::settings::Setting;
use crate::arith::{Datapath, Overflows, Sample};
use crate::number::Number;
use crate::program::{Instruction, Net, Program};

/// A pack: the number of the step that makes it.
pub(super) type PackId = u32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// Nothing to do: the pack is an input, or a constant that is only used as a factor.
    Given,
    Constant,
    Add(PackId, PackId),
    Subtract(PackId, PackId),
    /// By the [factors](Constants::factor_of) of its own nets.
    Multiply(PackId),
    Product(PackId, PackId),
    /// These come in runs, one for each lane. The operands are the rows of a square, and the
    /// results its columns.
    Transpose(PackId),
}

impl Step {
    /// The step for an instruction whose operands are in these packs.
    pub(super) fn of(instruction: Instruction, pack: impl Fn(Net) -> PackId) -> Self {
        match instruction {
            Instruction::Input => Self::Given,
            Instruction::Constant(_) => Self::Constant,
            Instruction::Add(u, v) => Self::Add(pack(u), pack(v)),
            Instruction::Subtract(u, v) => Self::Subtract(pack(u), pack(v)),
            Instruction::Multiply(u, _) => Self::Multiply(pack(u)),
            Instruction::Product(u, v) => Self::Product(pack(u), pack(v)),
            Instruction::Conjugate(_) => unreachable!("a program with conjugators is not compiled"),
        }
    }

    pub(super) fn operands(self) -> impl Iterator<Item = PackId> {
        let (values, count) = match self {
            Self::Given | Self::Constant => ([0, 0], 0),
            Self::Multiply(u) | Self::Transpose(u) => ([u, 0], 1),
            Self::Add(u, v) | Self::Subtract(u, v) | Self::Product(u, v) => ([u, v], 2),
        };
        values.into_iter().take(count)
    }
}

/// Steps in an order that can be run. The first packs hold the inputs, in order.
pub(super) struct Packed {
    pub(super) steps: Vec<Step>,
    pub(super) outputs: Vec<PackId>,
    pub(super) nets: PackNets,
}

/// The nets in each pack: the same one in every lane, or else one for each lane.
pub(super) struct PackNets {
    pub(super) per_pack: usize,
    pub(super) nets: Vec<Net>,
}

impl PackNets {
    pub(super) fn of(&self, value: PackId) -> &[Net] {
        &self.nets[value as usize * self.per_pack..][..self.per_pack]
    }
}

impl Packed {
    /// Each lane runs the whole program on a vector of its own, so pack k is net k.
    pub(super) fn across_vectors(program: &Program, constants: &Constants) -> Self {
        let is_folded = |net: Net| constants.folded.contains_key(&net);
        let step = |net: Net| match program.instruction(net) {
            _ if is_folded(net) => Step::Given,
            Instruction::Product(u, v) if is_folded(v) => Step::Multiply(u),
            Instruction::Product(u, v) if is_folded(u) => Step::Multiply(v),
            instruction => Step::of(instruction, |net| net),
        };
        let (mut steps, outputs) = (Vec::from_iter(program.nets().map(step)), program.outputs());
        let operands = steps.iter().flat_map(|step| step.operands()).chain(outputs.iter().copied());
        for net in Vec::from_iter(operands.filter(|&net| is_folded(net))) {
            steps[net as usize] = Step::Constant;
        }
        let nets = PackNets { per_pack: 1, nets: program.nets().collect() };
        Self { steps, outputs: outputs.to_vec(), nets }
    }
}

/// The program's constants, and after them the values of the nets that depend on no input. Working
/// those out once is called constant folding.
pub(super) struct Constants {
    pub(super) values: Vec<Number>,
    /// Where the value of each such net is.
    pub(super) folded: FxHashMap<Net, u32>,
}

impl Constants {
    /// `None` if a constant net overflows, which only the interpreter counts.
    pub(super) fn of<V: Sample>(program: &Program, datapath: &dyn Datapath<V>) -> Option<Self> {
        let (mut values, mut folded) = (datapath.constants().to_vec(), FxHashMap::default());
        let mut overflows = Overflows::default();
        for net in program.nets().skip(program.inputs()) {
            let instruction = program.instruction(net);
            if instruction.operands().all(|operand| folded.contains_key(&operand)) {
                let read = |operand: Net| values[folded[&operand] as usize];
                values.push(datapath.fire(net, instruction, &read, &mut overflows));
                folded.insert(net, values.len() as u32 - 1);
            }
        }
        // `to_number` would make the integer 0 of −0.
        let values = match V::as_complex(&values) {
            Some(values) => values.iter().copied().map(Number::Complex).collect(),
            None => values.into_iter().map(V::to_number).collect(),
        };
        (overflows.count == 0).then_some(Self { values, folded })
    }

    /// A setting's factor in each lane.
    pub(super) fn factors<V: Sample>(&self, setting: &Setting) -> [V; MOST_LANES] {
        let factor = |place: u32| V::from_number(self.values[place as usize]);
        setting.factors.map(|places| places.map(factor)).unwrap_or_default()
    }

    /// Which value a net multiplies by, or is.
    pub(super) fn factor_of(&self, program: &Program, net: Net) -> Option<u32> {
        let folded = |net: Net| self.folded.get(&net).copied();
        folded(net).or_else(|| match program.instruction(net) {
            Instruction::Multiply(_, constant) => Some(constant),
            Instruction::Product(u, v) => folded(v).or(folded(u)),
            _ => None,
        })
    }
}
