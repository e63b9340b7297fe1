//! The two ends of a real transform, found in the graph.
//!
//! Pairs of real inputs make the M words of a complex transform, whose results are Z. For each k up
//! to M/2, one butterfly then *separates* Z[k] and conj Z[M − k], and a second *combines* its two
//! results into y[k] and conj y[M − k].

use crate::fold::folding::FoldError;
use crate::program::{Instruction, Net, Program, Readers};

/// The nets for bins k and M − k.
pub(super) struct Bin {
    /// Z[k] and Z[M − k].
    pub(super) operands: [Net; 2],
    pub(super) conjugate: Net,
    /// The sum and the difference of the first butterfly.
    pub(super) separated: [Net; 2],
    /// That difference times i to a power, and the power.
    pub(super) turned: (Net, u32),
    pub(super) product: Net,
    pub(super) sum: Net,
    /// The middle bin has none.
    pub(super) difference: Option<Net>,
}

/// The nets a[2j] + i·a[2j+1].
pub(super) fn packed_inputs(program: &Program) -> Result<Vec<Net>, FoldError> {
    let (readers, inputs) = (Readers::of(program), program.inputs() as Net);
    let packed = |even: Net| {
        let sum = readers.only(even).filter(|_| even + 1 < inputs)?;
        let Instruction::Add(_, turned) = program.instruction(sum) else { return None };
        (quarter_turn(program, turned) == Some((even + 1, 1))).then_some(sum)
    };
    let refusal = |even: Net| {
        let reason =
            "is a real input, and an in-place core must pack those in pairs, as a[2j] + i·a[2j+1]";
        FoldError::at(program.net_name(even), reason)
    };
    (0..inputs).step_by(2).map(|even| packed(even).ok_or_else(|| refusal(even))).collect()
}

/// The bins from 0 to M/2, given the outputs without their last shift.
pub(super) fn bins(program: &Program, outputs: &[Net], rows: usize) -> Result<Vec<Bin>, FoldError> {
    let mut bins: Vec<Bin> = Vec::new();
    for k in 0..=rows / 2 {
        // Z has the period M, so bins 0 and M/2 pair with themselves.
        let has_right_partner =
            |bin: &Bin| !(2 * k).is_multiple_of(rows) || bin.operands[0] == bin.operands[1];
        let is_alike = |bin: &Bin| bins.first().is_none_or(|first| first.turned.1 == bin.turned.1);
        let found = if outputs.len() == rows + 1 { bin(program, outputs, k) } else { None };
        let Some(found) = found.filter(has_right_partner).filter(is_alike) else {
            let reason = "is not in the last stages of rfft without packed, the only real transform that an in-place core has";
            return Err(FoldError::at(
                program.node_name(outputs[k.min(outputs.len() - 1)]),
                reason,
            ));
        };
        bins.push(found);
    }
    Ok(bins)
}

fn bin(program: &Program, outputs: &[Net], k: usize) -> Option<Bin> {
    use Instruction::{Add, Conjugate, Multiply, Subtract};
    let (of, sum, partner) =
        (|net: Net| program.instruction(net), outputs[k], outputs.len() - 1 - k);
    let Add(even, product) = of(sum) else { return None };
    let Multiply(turned, _) = of(product) else { return None };
    let (odd, quarter_turns) = quarter_turn(program, turned)?;
    let Subtract(u, conjugate) = of(odd) else { return None };
    let Conjugate(v) = of(conjugate) else { return None };
    let difference = match of(outputs[partner]) {
        _ if partner == k => None,
        _ if k == 0 => Some(outputs[partner]),
        Conjugate(difference) => Some(difference),
        _ => return None,
    };
    if of(even) != Add(u, conjugate)
        || difference.is_some_and(|net| of(net) != Subtract(even, product))
    {
        return None;
    }
    let (operands, separated, turned) = ([u, v], [even, odd], (turned, quarter_turns));
    Some(Bin { operands, conjugate, separated, turned, product, sum, difference })
}

/// Z, in order.
pub(super) fn spectrum(bins: &[Bin], rows: usize) -> Vec<Net> {
    let operand =
        |k: usize| bins.get(k).map_or_else(|| bins[rows - k].operands[1], |bin| bin.operands[0]);
    (0..rows).map(operand).collect()
}

/// If a net is a product by i or −i: its operand, and that power of i.
fn quarter_turn(program: &Program, net: Net) -> Option<(Net, u32)> {
    let Instruction::Multiply(operand, by) = program.instruction(net) else { return None };
    let factor = program.constants()[by as usize].to_complex();
    (factor.re == 0.0 && factor.im.abs() == 1.0)
        .then_some((operand, if factor.im > 0.0 { 1 } else { 3 }))
}
