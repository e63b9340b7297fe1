//! Binding the checks of a graph to multipliers and accumulators at the ports of a folded core.
//!
//! In fixed point a check's sums are exact, so an accumulator gives the bits of the graph's tree.

use super::folding::FoldError;
use super::words::RomFormat;
use crate::arith::fixed::FixedPath;
use crate::program::binding::{Binding, Checker, Rotator, Table, WeightedSum};
use crate::program::{Instruction, Net, Program};

pub(super) fn bind(program: &Program, binding: &Binding) -> Result<Vec<Checker>, FoldError> {
    let inputs = Vec::from_iter(0..program.inputs() as Net);
    let bind_one = |&checksum: &Net| {
        let sums = match program.instruction(checksum) {
            Instruction::Subtract(u, v)
                if program.is_check(checksum) && !program.has_real_inputs() =>
            {
                let sum = |total, samples| weighted_sum(program, total, samples, binding.lanes());
                sum(v, &inputs).zip(sum(u, program.data_outputs()))
            }
            _ => None,
        };
        let reason = "is a checksum, and must be a weighted sum of every output less one of every complex input";
        let sums = sums.ok_or_else(|| FoldError::at(program.net_name(checksum), reason))?;
        let vectors_in_flight = (binding.latency() / binding.period()) as usize + 1;
        let queue_words = vectors_in_flight.next_power_of_two().max(2);
        Ok(Checker { sums: sums.into(), checksum, queue_words })
    };
    program.checksums().iter().map(bind_one).collect()
}

/// `None` unless `total` is a tree of adders over one product of each of `samples`.
fn weighted_sum(
    program: &Program,
    total: Net,
    samples: &[Net],
    lanes: usize,
) -> Option<WeightedSum> {
    let (mut terms, mut pending) = (rustc_hash::FxHashMap::default(), vec![total]);
    while let Some(net) = pending.pop() {
        match Some(program.instruction(net)).filter(|_| program.is_check(net))? {
            Instruction::Add(u, v) => pending.extend([u, v]),
            Instruction::Multiply(u, by) if terms.insert(u, (net, by)).is_none() => {}
            _ => return None,
        }
    }
    let (products, weights): (Vec<Net>, Vec<u32>) =
        samples.iter().map(|sample| terms.remove(sample)).collect::<Option<_>>()?;
    let rotator = |lane: usize| Rotator {
        index: lane as u32,
        constants: Table::of(weights[lane..].iter().step_by(lanes).copied().map(Some).collect()),
        bypass: Table::of(vec![Some(0)]),
        multiplies: true,
        is_wire: false,
    };
    terms.is_empty().then(|| WeightedSum {
        products,
        total,
        rotators: (0..lanes).map(rotator).collect(),
    })
}

/// Gives all the nets of the checks the widest of their words.
pub(super) fn share(
    program: &Program,
    mut path: FixedPath,
    checkers: &[Checker],
) -> Result<FixedPath, FoldError> {
    for sum in checkers.iter().flat_map(|checker| &checker.sums) {
        for rotator in &sum.rotators {
            let unfit =
                |why| FoldError::at(program.net_name(sum.products[rotator.index as usize]), why);
            RomFormat::of(&path, rotator).check().map_err(unfit)?;
        }
    }
    let nets = || program.nets().filter(|&net| program.is_check(net));
    let width = nets().map(|net| path.words[net as usize].width).max().unwrap_or(0);
    nets().for_each(|net| path.words[net as usize].width = width);
    Ok(path)
}
