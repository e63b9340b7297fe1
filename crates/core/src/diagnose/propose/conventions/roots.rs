//! Detects a different root of unity modulo M.
//!
//! A transform evaluates a polynomial at powers of its root. With the m-th power of that root, it
//! evaluates at the same points in another order, and that order determines m.

use super::frame::Side;
use crate::circuit::Constant;
use crate::diagnose::algebra::{InvertibleNetwork, Propagate};
use crate::diagnose::model::NaturalOrderCircuit;
use crate::diagnose::solve::Solver;

/// The maximum number of pairs of points compared for each power.
const MAX_PAIRS: usize = 16;

/// The same transform with the root that fits best, if that is not its own. Each port may be in
/// the order of any of `sides`. One probe is enough.
pub(crate) fn other_root<V: Solver>(
    base: &NaturalOrderCircuit<V>,
    sides: &[Side],
    input: &[V],
    observed: &[V],
) -> Option<NaturalOrderCircuit<V>> {
    let (simulator, n, field) = (&base.simulator, input.len(), V::field(&base.simulator));
    let (modulus, order) = (simulator.modulus()?, simulator.program.root_order()? as usize);
    if base.spec.sizes().len() > 1 || (order != n && order != 2 * n) || n < 4 {
        return None;
    }
    // A negacyclic transform evaluates at the odd powers, and its inverse starts from those values.
    let is_negacyclic = order == 2 * n;
    let point =
        |m: usize, k: usize| if is_negacyclic { m * (2 * k + 1) % order / 2 } else { m * k % n };
    let is_inverse = is_negacyclic && base.spec.family_name() == "ifft";
    let network = if is_inverse { Some(InvertibleNetwork::of(simulator)?) } else { None };

    let mut best = (1, 1);
    for (input_side, output_side) in sides.iter().flat_map(|a| sides.iter().map(move |b| (a, b))) {
        let (input, observed) =
            (input_side.apply(input, input.len()), output_side.apply(observed, observed.len()));
        let (theirs, ours) = match &network {
            Some(network) => (input, network.backwards(simulator, &observed)),
            None => (observed, simulator.run(&input).ok()?.outputs),
        };
        for m in (1..order).filter(|&m| num_integer::gcd(m, order) == 1) {
            // The scale is unknown, so compare ratios. A fault often affects neither k nor k + 2.
            let is_in_proportion = |&k: &usize| {
                let next = (k + 2) % n;
                field.times(theirs[k], ours[point(m, next)])
                    == field.times(theirs[next], ours[point(m, k)])
            };
            let count = (0..n.min(MAX_PAIRS)).filter(is_in_proportion).count();
            if count > best.0 {
                best = (count, m);
            }
        }
    }
    let root =
        simulator.evaluate(Constant::root(order as u32, best.1 as i32)).filter(|_| best.1 != 1)?;
    let arithmetic = format!("mod:{modulus},root={}", root.to_number());
    let simulator = V::simulator(&base.spec.build().ok()?, &arithmetic)?;
    Some(NaturalOrderCircuit { spec: base.spec.clone(), simulator })
}
