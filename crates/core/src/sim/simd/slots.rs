//! Register allocation: a pack has a slot from when it is made until its last use.

use super::fuse::Nodes;
use super::pack::Packed;

pub(super) type Slot = u32;

/// The slot of each pack, and how many slots there are. The first `inputs` packs are there from the
/// start. Results take their operands' slots, in order, if those are free.
pub(super) fn allocate(
    packed: &Packed,
    fused: &Nodes,
    order: &[u32],
    inputs: usize,
) -> (Vec<Slot>, usize) {
    let (mut slots, mut uses) = (vec![Slot::MAX; packed.steps.len()], fused.uses(packed));
    let (mut free, mut taken) = (Vec::new(), 0);
    let mut fresh = || {
        taken += 1;
        padded(taken - 1)
    };
    for node in order.iter().map(|&index| &fused.nodes[index as usize]) {
        // Inputs get theirs in the order of use, so that those that are used together lie together.
        for &value in fused.operands(node) {
            if slots[value as usize] == Slot::MAX {
                slots[value as usize] = fresh();
            }
        }
        for &value in fused.operands(node).iter().rev() {
            uses[value as usize] -= 1;
            if uses[value as usize] == 0 {
                free.push(slots[value as usize]);
            }
        }
        for &value in fused.results(node) {
            slots[value as usize] = free.pop().unwrap_or_else(&mut fresh);
        }
        let unused = fused.results(node).iter().filter(|&&value| uses[value as usize] == 0);
        free.extend(unused.map(|&value| slots[value as usize]));
    }
    slots[..inputs].iter_mut().filter(|slot| **slot == Slot::MAX).for_each(|slot| *slot = fresh());
    (slots, padded(taken) as usize)
}

/// Leaves gaps. Without them, slots a large power of two apart would compete for one set of the cache.
fn padded(count: u32) -> Slot {
    count + count / 64 + count / 4096
}
