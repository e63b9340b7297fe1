//! One sort for all the code that is not hot.
//!
//! The standard sorts are large, and are compiled anew for each type and key. Thirty of them would be
//! a sixth of the build. This one sorts positions, and so is compiled once.

use std::cmp::Ordering;
use std::collections::BTreeSet;

/// Stable, as `slice::sort_by` is.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each position takes the item from its source, going round each cycle of the permutation.
    for start in 0..items.len() {
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            items.swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

/// Stable, as `slice::sort_by_key` is.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// As `collect` makes it, which would compile a sort of its own.
pub(crate) fn set<T: Ord>(items: impl IntoIterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    set.extend(items);
    set
}

#[inline(never)]
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..len).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_sort() {
        for len in 0..40 {
            let mut ours: Vec<(usize, usize)> = (0..len).map(|k| (k * k * 7 % 11, k)).collect();
            let mut theirs = ours.clone();
            super::sort_by_key(&mut ours, |pair| pair.0);
            theirs.sort_by_key(|pair| pair.0);
            assert_eq!(ours, theirs);
        }
    }
}
