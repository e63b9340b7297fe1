//! Whether two paths from one unit can meet again at an output.
//!
//! They never do in an FFT, and then a column's energy is a plain sum over its paths.

use crate::program::Program;

/// Marks both the empty set and a node with no parent.
const NONE: u32 = u32::MAX;

/// `false` proves that no paths meet. `true` means only that no proof was found.
///
/// A backward pass gives each net the set of outputs that it reaches. Each set is a node of a
/// forest whose leaves are the outputs. Two different roots are disjoint, and so are the two
/// children of one node. Any other two sets might share an output.
pub(crate) fn paths_may_meet(program: &Program) -> bool {
    let mut parents = vec![NONE; program.outputs().len()];
    let mut reached = vec![NONE; program.len()];
    for (output, &net) in (0..).zip(program.outputs()) {
        if !join(&mut reached[net as usize], output, &mut parents) {
            return true;
        }
    }
    for net in program.nets().rev() {
        let set = reached[net as usize];
        let operands = program.instruction(net).operands();
        for operand in operands.filter(|&operand| program.instruction(operand).kind().is_some()) {
            if set != NONE && !join(&mut reached[operand as usize], set, &mut parents) {
                return true;
            }
        }
    }
    false
}

/// Replaces `own` by its union with `added`. Returns `false` unless they are known to be disjoint.
fn join(own: &mut u32, added: u32, parents: &mut Vec<u32>) -> bool {
    if *own == NONE {
        *own = added;
        return true;
    }
    let (a, b) = (*own as usize, added as usize);
    if a == b || parents[a] != parents[b] {
        return false;
    }
    if parents[a] == NONE {
        (parents[a], parents[b]) = (parents.len() as u32, parents.len() as u32);
        parents.push(NONE);
    }
    *own = parents[a];
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn may_meet(circuit: &crate::Circuit) -> bool {
        paths_may_meet(&Program::lower(circuit))
    }

    #[test]
    fn paths_stay_apart_in_a_fourier_transform_and_meet_in_a_convolution() {
        for spec in ["fft:256", "ifft:64,dif", "fft:60", "fft:64,radix=8", "fft:4x6", "horner:5"] {
            assert!(!may_meet(&crate::build(spec).unwrap()), "{spec}");
        }
        for spec in ["conv:4x4", "fft:29", "dht:8"] {
            assert!(may_meet(&crate::build(spec).unwrap()), "{spec}");
        }
    }

    #[test]
    fn one_output_among_many_is_enough() {
        let text = crate::netlist::to_text(&crate::build("fft:128").unwrap());
        let more = "s8.add0 = add s7.add3 s7.add67\ny128 = output s8.add0\n";
        assert!(may_meet(&crate::netlist::parse(text + more).unwrap()));
    }
}
