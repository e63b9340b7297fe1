//! A small linear fit, by Gram–Schmidt. Modulo M that is Gaussian elimination.

use super::field::Field;
use crate::arith::Sample;

/// A column with less than this share of its energy outside the earlier ones adds nothing to them.
const DEPENDENT: f64 = 1e-18;

/// The weights by which `columns` come closest to `target`, and what they leave of it. A column
/// that adds nothing gets the weight 0.
pub(in crate::diagnose) fn least_squares<V: Sample>(
    field: impl Field<V>,
    columns: &[Vec<V>],
    target: &[V],
) -> (Vec<V>, Vec<V>) {
    // Each vector of the basis, its dual, and the weights that make it from the columns.
    let mut basis: Vec<[Vec<V>; 3]> = Vec::new();
    let reduce = |basis: &[[Vec<V>; 3]], vector: &[V]| {
        let (mut left, mut weights) = (vector.to_vec(), vec![V::default(); columns.len()]);
        for [direction, dual, recipe] in basis {
            let share = field.dot(dual, &left);
            for (left, &x) in left.iter_mut().zip(direction) {
                *left = field.minus(*left, field.times(x, share));
            }
            for (weight, &x) in weights.iter_mut().zip(recipe) {
                *weight = field.add(*weight, field.times(x, share));
            }
        }
        (weights, left)
    };
    for (index, column) in columns.iter().enumerate() {
        let (weights, new) = reduce(&basis, column);
        if field.total_energy(&new) > DEPENDENT * field.total_energy(column)
            && let Some(dual) = field.dual(&new)
        {
            let mut recipe: Vec<V> = weights.into_iter().map(|w| field.negate(w)).collect();
            recipe[index] = field.one();
            basis.push([new, dual, recipe]);
        }
    }
    reduce(&basis, target)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modulus::Modulus;

    #[test]
    fn it_solves_what_can_be_solved_and_leaves_the_rest() {
        let columns = [vec![1, 2, 0], vec![2, 4, 0], vec![3, 1, 0]];
        let (weights, left) = least_squares(Modulus(17), &columns, &[11, 7, 5]);
        assert_eq!((weights, left), (vec![2, 0, 3], vec![0, 0, 5]));
    }
}
