//! Finding the order in which some values appear among others.

use num_complex::Complex64;

use crate::arith::Sample;
use crate::number::Number;
use crate::sorting::sort_by;

/// For each wire of `shuffled`, the wire of `original` that carries the same values: the nearest
/// that is still free, if its squared distance is at most `reach`. A wire is a value for each probe.
pub(crate) fn matching<V: Sample>(
    shuffled: &[Vec<V>],
    original: &[Vec<V>],
    reach: f64,
) -> Option<Vec<usize>> {
    let points = |wires: &[Vec<V>]| -> Vec<Vec<Complex64>> {
        wires.iter().map(|wire| wire.iter().map(|&value| point(value)).collect()).collect()
    };
    nearest(&points(shuffled), &points(original), reach)
}

/// A residue becomes a point that no other is near.
fn point<V: Sample>(value: V) -> Complex64 {
    match (V::as_complex(&[value]), value.to_number()) {
        (None, Number::Integer(r)) => Complex64::new((r & 0xffff_ffff) as f64, (r >> 32) as f64),
        (_, number) => number.to_complex(),
    }
}

fn nearest(
    shuffled: &[Vec<Complex64>],
    original: &[Vec<Complex64>],
    reach: f64,
) -> Option<Vec<usize>> {
    let key = |wire: &[Complex64]| wire.last().map_or(0.0, |z| z.re);
    let mut sorted: Vec<usize> = (0..original.len()).collect();
    sort_by(&mut sorted, |&a, &b| key(&original[a]).total_cmp(&key(&original[b])));
    let (mut is_taken, mut order) = (vec![false; original.len()], Vec::new());
    for wire in shuffled {
        let start = sorted.partition_point(|&k| key(&original[k]) < key(wire));
        let (mut best, mut least) = (None, reach);
        // Outwards in both directions, until the keys alone are too far apart.
        let (below, above) = sorted.split_at(start);
        let sides: [&mut dyn Iterator<Item = &usize>; 2] =
            [&mut above.iter(), &mut below.iter().rev()];
        for side in sides {
            for &k in side.filter(|&&k| !is_taken[k]) {
                if (key(&original[k]) - key(wire)).powi(2) > least {
                    break;
                }
                let distance: f64 =
                    wire.iter().zip(&original[k]).map(|(a, b)| (a - b).norm_sqr()).sum();
                if distance < least || (distance == least && best.is_none()) {
                    (best, least) = (Some(k), distance);
                }
            }
        }
        is_taken[best?] = true;
        order.extend(best);
    }
    Some(order)
}
