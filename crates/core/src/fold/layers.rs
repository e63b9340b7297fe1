//! Finding layers in a program: rows of multipliers by constants, and rows of butterflies.
//!
//! Input k starts at position k. A multiplier leaves its result where its operand was, and a
//! butterfly its sum and its difference where its two operands were. A circuit folds if, in each
//! layer of butterflies, the positions of every two operands differ in the same one bit.

use super::folding::FoldError;
use crate::circuit::Stage;
use crate::program::{Instruction, Net, Program, Readers};

pub(super) struct Layer {
    pub(super) stage: Stage,
    /// The bit in which its butterflies' operands differ. A layer of multipliers has none.
    pub(super) bit: Option<u32>,
    /// The net at each position after it.
    pub(super) cut: Vec<Net>,
}

/// The layers, and for each position after the last, which output it is.
pub(super) fn find(program: &Program) -> Result<(Vec<Layer>, Vec<usize>), FoldError> {
    if let Some(net) = program.first_net_with_parts() {
        let reason =
            format!("{}, and a streaming core has no such step", program.use_of_parts(net));
        return Err(FoldError::at(program.net_name(net), reason));
    }
    check_nodes(program)?;
    let inputs = (0..program.inputs() as Net).collect();
    between(program, inputs, (1..=program.data_stages()).map(Stage), program.data_outputs())
}

/// The same for some stages, which lead from the nets of `cut` to `results`.
pub(super) fn between(
    program: &Program,
    cut: Vec<Net>,
    stages: impl Iterator<Item = Stage>,
    results: &[Net],
) -> Result<(Vec<Layer>, Vec<usize>), FoldError> {
    let mut finder =
        Finder { program, readers: Readers::of_data(program), cut, layers: Vec::new() };
    for stage in stages {
        while finder.multipliers(stage) || finder.butterflies(stage)? {}
    }
    let outputs = finder.outputs(results)?;
    Ok((finder.layers, outputs))
}

/// Refuses the kinds of node that never fold, since that is the plainest thing to be told.
pub(super) fn check_nodes(program: &Program) -> Result<(), FoldError> {
    let is_in_a_butterfly = |net: Net| {
        let (Instruction::Add(u, v) | Instruction::Subtract(u, v)) = program.instruction(net)
        else {
            return true;
        };
        program.instruction(net + 1) == Instruction::Subtract(u, v)
            || program.instruction(net - 1) == Instruction::Add(u, v)
    };
    for cell in program.cells() {
        let (first, last) = (cell.nets.start, cell.nets.end - 1);
        let reason = match program.instruction(first) {
            Instruction::Product(..) => "multiplies two signals, and only constants go in a ROM",
            Instruction::Constant(_) => "is a constant, and every row must carry a signal",
            _ if !(first..last).all(is_in_a_butterfly) => {
                "is a butterfly whose radix is not a power of two"
            }
            _ => continue,
        };
        return Err(FoldError::at(program.node_name(first), reason));
    }
    Ok(())
}

struct Finder<'a> {
    program: &'a Program,
    readers: Readers,
    cut: Vec<Net>,
    layers: Vec<Layer>,
}

impl Finder<'_> {
    /// Adds a layer if some multiplier of the stage has its operand ready.
    fn multipliers(&mut self, stage: Stage) -> bool {
        let (nets, mut has_any) = (self.program.stage(stage), false);
        for wire in &mut self.cut {
            if let Some(reader) = self.readers.only(*wire)
                && nets.contains(&reader)
                && matches!(self.program.instruction(reader), Instruction::Multiply(..))
            {
                (*wire, has_any) = (reader, true);
            }
        }
        if has_any {
            self.layers.push(Layer { stage, bit: None, cut: self.cut.clone() });
        }
        has_any
    }

    /// Adds a layer if the stage has anything more to do.
    fn butterflies(&mut self, stage: Stage) -> Result<bool, FoldError> {
        let (program, nets) = (self.program, self.program.stage(stage));
        let is_read = |wire: &Net| self.readers.of_net(*wire).any(|net| nets.contains(&net));
        let Some(first) = self.cut.iter().position(is_read) else { return Ok(false) };
        let model = self.butterfly(first, stage)?;
        if !self.cut.len().is_power_of_two() {
            let reason = format!("is one of {} rows, which is not a power of two", self.cut.len());
            return Err(FoldError::at(program.node_name(model.sum), reason));
        }
        let distance = self.position_of(model.other).map_or(0, |other| other ^ first);

        let mut cut = Vec::with_capacity(self.cut.len());
        for position in 0..self.cut.len() {
            let butterfly = self.butterfly(position, stage)?;
            if !distance.is_power_of_two() || self.cut[position ^ distance] != butterfly.other {
                return Err(self.misplaced(position, &butterfly, &model));
            }
            cut.push(if position & distance == 0 { butterfly.sum } else { butterfly.difference });
        }
        self.layers.push(Layer { stage, bit: Some(distance.ilog2()), cut: cut.clone() });
        self.cut = cut;
        Ok(true)
    }

    /// The butterfly that reads a position.
    fn butterfly(&self, position: usize, stage: Stage) -> Result<Butterfly, FoldError> {
        let (program, wire) = (self.program, self.cut[position]);
        let (readers, nets) = (Vec::from_iter(self.readers.of_net(wire)), program.stage(stage));
        if let [a, b] = readers[..]
            && nets.contains(&a)
            && nets.contains(&b)
        {
            for [sum, difference] in [[a, b], [b, a]] {
                if let Instruction::Subtract(u, v) = program.instruction(difference)
                    && [Instruction::Add(u, v), Instruction::Add(v, u)]
                        .contains(&program.instruction(sum))
                {
                    return Ok(Butterfly { sum, difference, other: if u == wire { v } else { u } });
                }
            }
        }
        let name = program.net_name(wire);
        Err(match readers.iter().rfind(|reader| nets.contains(reader)) {
            None => {
                FoldError::at(name, format!("has no butterfly in stage {stage}, as other rows do"))
            }
            Some(&reader) => FoldError::at(
                program.node_name(reader),
                format!("reads {name}, which must go to just one multiplier or one butterfly"),
            ),
        })
    }

    fn position_of(&self, net: Net) -> Option<usize> {
        self.cut.iter().position(|&wire| wire == net)
    }

    fn misplaced(&self, position: usize, butterfly: &Butterfly, model: &Butterfly) -> FoldError {
        let reason = match self.position_of(butterfly.other) {
            None => format!("reads {}, which is not ready", self.program.net_name(butterfly.other)),
            Some(other) if !(other ^ position).is_power_of_two() => format!(
                "pairs the rows that start at a{position} and a{other}, whose numbers differ in more than one bit"
            ),
            Some(other) => format!(
                "pairs the rows that start at a{position} and a{other}, and {} pairs rows that differ in another bit",
                self.program.node_name(model.sum)
            ),
        };
        FoldError::at(self.program.node_name(butterfly.sum), reason)
    }

    /// Each wire of the last cut must be one output.
    fn outputs(&self, results: &[Net]) -> Result<Vec<usize>, FoldError> {
        let program = self.program;
        let mut positions = vec![None; program.len()];
        for (position, &net) in self.cut.iter().enumerate() {
            positions[net as usize] = Some(position);
        }
        let mut outputs = vec![0; self.cut.len()];
        for (k, &net) in results.iter().enumerate() {
            let Some(position) = positions[net as usize].take() else {
                let reason = format!("reads {}, which goes elsewhere too", program.net_name(net));
                return Err(FoldError::at(format!("y{k}"), reason));
            };
            outputs[position] = k;
        }
        if let Some(&net) = self.cut.iter().find(|&&net| positions[net as usize].is_some()) {
            return Err(FoldError::at(program.net_name(net), "goes to no output"));
        } else if !self.cut.len().is_power_of_two() {
            let last = self.cut.len() - 1;
            return Err(FoldError::at(
                format!("a{last}"),
                "is the last input, and their number must be a power of two",
            ));
        }
        Ok(outputs)
    }
}

/// A butterfly's adders, as one of its operands sees them.
struct Butterfly {
    sum: Net,
    difference: Net,
    other: Net,
}
