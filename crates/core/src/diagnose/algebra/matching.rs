//! Recovering a permutation by greedy nearest-neighbour matching of values.

use num_complex::Complex64;

use crate::arith::Sample;
use crate::number::Number;
use crate::sorting::sort_by;

/// For each net of `shuffled`, the index of the nearest unmatched net of `original`. `None` if a
/// squared distance exceeds `tolerance`. Each net is given as its value on every probe.
pub(crate) fn matching<V: Sample>(
    shuffled: &[impl AsRef<[V]>],
    original: &[impl AsRef<[V]>],
    tolerance: f64,
) -> Option<Vec<usize>> {
    let probes = original.first()?.as_ref().len().max(1);
    let [shuffled, original] = [points(shuffled), points(original)];
    // A permutation keeps the sum, which rejects most unrelated values at once.
    let gap = shuffled.iter().sum::<Complex64>() - original.iter().sum::<Complex64>();
    if gap.norm_sqr() > 4.0 * tolerance * original.len() as f64 {
        return None;
    }
    nearest(
        &Vec::from_iter(shuffled.chunks(probes)),
        &Vec::from_iter(original.chunks(probes)),
        tolerance,
    )
}

fn points<V: Sample>(nets: &[impl AsRef<[V]>]) -> Vec<Complex64> {
    nets.iter().flat_map(|net| net.as_ref().iter().map(|&value| point(value))).collect()
}

/// Different residues map to points at least 1 apart.
fn point<V: Sample>(value: V) -> Complex64 {
    match (V::as_complex(&[value]), value.to_number()) {
        (None, Number::Integer(r)) => Complex64::new((r & 0xffff_ffff) as f64, (r >> 32) as f64),
        (_, number) => number.to_complex(),
    }
}

fn nearest(
    shuffled: &[&[Complex64]],
    original: &[&[Complex64]],
    tolerance: f64,
) -> Option<Vec<usize>> {
    let key = |net: &[Complex64]| net.last().map_or(0.0, |z| z.re);
    let mut sorted: Vec<usize> = (0..original.len()).collect();
    sort_by(&mut sorted, |&a, &b| key(original[a]).total_cmp(&key(original[b])));
    let (mut is_matched, mut order) = (vec![false; original.len()], Vec::new());
    for net in shuffled {
        let start = sorted.partition_point(|&k| key(original[k]) < key(net));
        let (mut best, mut min_distance) = (None, tolerance);
        // Search outwards in both directions, until the keys alone are too far apart.
        let (below, above) = sorted.split_at(start);
        let sides: [&mut dyn Iterator<Item = &usize>; 2] =
            [&mut above.iter(), &mut below.iter().rev()];
        for side in sides {
            for &k in side.filter(|&&k| !is_matched[k]) {
                if (key(original[k]) - key(net)).powi(2) > min_distance {
                    break;
                }
                let distance: f64 =
                    net.iter().zip(original[k]).map(|(a, b)| (a - b).norm_sqr()).sum();
                if distance < min_distance || (distance == min_distance && best.is_none()) {
                    (best, min_distance) = (Some(k), distance);
                }
            }
        }
        is_matched[best?] = true;
        order.extend(best);
    }
    Some(order)
}
