//! The graph as an in-place core sees it: what is loaded, a list of passes, and what is unloaded.

use super::real::{self, Bin};
use crate::arith::Kind;
use crate::circuit::Stage;
use crate::fold::folding::FoldError;
use crate::fold::layers::{self, Layer};
use crate::program::binding::in_place::{Walk, Wiring};
use crate::program::{Form, Instruction, Net, Program};

pub(super) struct Structure {
    /// The net at each position after loading.
    pub(super) loaded: Vec<Net>,
    /// The passes of the complex transform, each with the net at each position after it.
    pub(super) passes: Vec<(Walk, Form, Vec<Net>)>,
    /// From a result's number to its position.
    pub(super) order: Wiring,
    /// For real inputs, the work on each pair of bins after those passes.
    pub(super) bins: Vec<Bin>,
    pub(super) output_shift: Option<Net>,
}

pub(super) fn find(program: &Program, kind: Kind) -> Result<Structure, FoldError> {
    layers::check_nodes(program)?;
    let (unshifted, output_shift) = without_shift(program, kind);
    let (loaded, bins, results) = if program.has_real_inputs() {
        let loaded = real::packed_inputs(program)?;
        let bins = real::bins(program, &unshifted, loaded.len())?;
        let results = real::spectrum(&bins, loaded.len());
        (loaded, bins, results)
    } else if let Some(net) = program.first_net_with_parts() {
        let reason = ", and of the real transforms an in-place core has only rfft";
        return Err(FoldError::at(
            program.net_name(net),
            program.use_of_parts(net).to_owned() + reason,
        ));
    } else {
        ((0..program.inputs() as Net).collect(), Vec::new(), unshifted)
    };

    let last_stage = |nets: &[Net]| nets.iter().map(|&net| program.place(net).stage.0).max();
    let stages = last_stage(&loaded).unwrap_or(0) + 1..=last_stage(&results).unwrap_or(0);
    let (layers, result_at) =
        layers::between(program, loaded.clone(), stages.map(Stage), &results)?;
    let mut passes: Vec<(Walk, Form, Vec<Net>)> = Vec::new();
    for layers in layers.chunk_by(|a, b| a.stage == b.stage) {
        let arriving = passes.last().map_or(&loaded, |pass| &pass.2);
        passes.push(pass(program, arriving, layers)?);
    }

    let pairs = Vec::from_iter((0..).zip(&result_at).map(|(position, &k)| (k as u32, position)));
    let order = Wiring::fit(&pairs, loaded.len().ilog2()).map_err(|position| {
        let reason = "is out of order: an in-place core can only move and invert the bits of an output's number";
        FoldError::at(format!("y{}", result_at[position]), reason)
    })?;
    Ok(Structure { loaded, passes, order, bins, output_shift })
}

/// If every output is a product by the same power of two, which needs no multiplier: their operands,
/// and one of those products. Otherwise the outputs.
fn without_shift(program: &Program, kind: Kind) -> (Vec<Net>, Option<Net>) {
    let (outputs, is_modular) = (program.data_outputs(), matches!(kind, Kind::Modular(_)));
    let factor = |net: Net| match program.instruction(net) {
        Instruction::Multiply(operand, by) => Some((operand, program.constants()[by as usize])),
        _ => None,
    };
    let shift = factor(outputs[0]).map(|(_, by)| by).filter(|by| by.binary_exponent().is_some());
    let operand = |&net: &Net| factor(net).filter(|own| Some(own.1) == shift).map(|own| own.0);
    match outputs.iter().map(operand).collect() {
        Some(operands) if !is_modular => (operands, Some(outputs[0])),
        _ => (outputs.to_vec(), None),
    }
}

/// The pass that does the layers of one stage. Its nodes must all have the same form.
fn pass(
    program: &Program,
    arriving: &[Net],
    layers: &[Layer],
) -> Result<(Walk, Form, Vec<Net>), FoldError> {
    let leaving = layers[layers.len() - 1].cut.clone();
    let (walk, form) = match Vec::from_iter(layers.iter().map(|layer| layer.bit))[..] {
        [None] => (Walk::Words, Form::Scale),
        [Some(bit)] => (Walk::Pairs(bit), Form::Plain),
        [None, Some(bit)] => (Walk::Pairs(bit), Form::Before),
        [Some(bit), None] => (Walk::Pairs(bit), Form::After),
        _ => {
            let reason = "is in a stage that needs more than one butterfly and one twiddle for each row; an in-place core needs radix 2";
            return Err(FoldError::at(program.node_name(leaving[0]), reason));
        }
    };
    let span = if let Walk::Pairs(bit) = walk { 1 << bit } else { 0 };
    for top in (0..leaving.len()).filter(|top| top & span == 0) {
        let [operands, results] = [arriving, &leaving].map(|cut| [cut[top], cut[top + span]]);
        if Node::of(program, form, operands, results).is_some() {
            continue;
        }
        let reason = match form {
            Form::Scale => "is not multiplied in a stage where other rows are",
            Form::Before => "is not u ± t·v with u on the upper row, as its stage must be",
            Form::After => {
                "is not u + v and (u − v)·t with u on the upper row, as its stage must be"
            }
            Form::Plain => "has its operands exchanged, and one butterfly must serve all alike",
        };
        return Err(FoldError::at(program.node_name(results[0]), reason));
    }
    Ok((walk, form, leaving))
}

/// The nets of one use of a butterfly.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) sum: Option<Net>,
    pub(super) difference: Option<Net>,
    pub(super) product: Option<Net>,
}

impl Node {
    /// `None` unless the results come from the operands u and v by a node of this form.
    pub(super) fn of(
        program: &Program,
        form: Form,
        [u, v]: [Net; 2],
        [upper, lower]: [Net; 2],
    ) -> Option<Self> {
        let multiplied = |net: Net| match program.instruction(net) {
            Instruction::Multiply(operand, _) => Some(operand),
            _ => None,
        };
        let (difference, product, second) = match form {
            Form::Scale => {
                let node = Self { sum: None, difference: None, product: Some(lower) };
                return (multiplied(lower)? == v).then_some(node);
            }
            Form::Plain => (lower, None, v),
            Form::After => (multiplied(lower)?, Some(lower), v),
            Form::Before => {
                let product = program.instruction(lower).operands().last()?;
                (lower, Some(product), Some(product).filter(|&net| multiplied(net) == Some(v))?)
            }
        };
        let sums = [Instruction::Add(u, second), Instruction::Add(second, u)];
        let is_butterfly = sums.contains(&program.instruction(upper))
            && program.instruction(difference) == Instruction::Subtract(u, second);
        is_butterfly.then_some(Self { sum: Some(upper), difference: Some(difference), product })
    }
}
