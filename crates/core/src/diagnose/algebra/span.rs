//! The span of some vectors, built up one at a time: Gram–Schmidt for complex values, and
//! Gaussian elimination modulo M.

use super::field::Field;
use crate::arith::Sample;

/// A vector lies in a span if at most this fraction of its energy is outside it, which allows for
/// rounding in `f64`.
pub(crate) const DEPENDENCE_TOLERANCE: f64 = 1e-18;

#[derive(Clone, Default)]
pub(crate) struct Span<V> {
    members: Vec<Member<V>>,
}

/// A pushed vector, as its components along the earlier directions plus a new direction.
#[derive(Clone)]
struct Member<V> {
    along_earlier: Vec<V>,
    direction: Vec<V>,
    /// Weights that give 1 on `direction`. `None` if the vector depends on the earlier ones.
    dual: Option<Vec<V>>,
}

impl<V: Sample> Span<V> {
    /// Adds a vector, and returns whether the rank increased.
    pub(crate) fn push(&mut self, field: impl Field<V>, mut vector: Vec<V>) -> bool {
        let energy = field.total_energy(&vector);
        let along_earlier = self.reduce(field, &mut vector);
        let is_independent = field.total_energy(&vector) > DEPENDENCE_TOLERANCE * energy;
        let dual = if is_independent { field.dual(&vector) } else { None };
        let grew = dual.is_some();
        self.members.push(Member { along_earlier, direction: vector, dual });
        grew
    }

    pub(crate) fn pop(&mut self) {
        self.members.pop();
    }

    /// The part of the last vector that is outside the span of the earlier ones.
    pub(crate) fn last_direction(&self) -> &[V] {
        self.members.last().map_or(&[], |member| &member.direction)
    }

    /// Subtracts from a vector its component along the last member's direction.
    pub(crate) fn reduce_by_last(&self, field: impl Field<V>, vector: &mut [V]) {
        if let Some(last) = self.members.last() {
            last.project_out(field, vector);
        }
    }

    /// Subtracts from a vector its component in the span. Returns the coefficient of each pushed
    /// vector.
    pub(crate) fn coordinates(&self, field: impl Field<V>, vector: &mut [V]) -> Vec<V> {
        let mut coefficients = self.reduce(field, vector);
        // Back substitution: each vector also has components along the earlier directions.
        for (index, member) in self.members.iter().enumerate().rev() {
            let coefficient = coefficients[index];
            subtract_multiple(field, &mut coefficients, coefficient, &member.along_earlier);
        }
        coefficients
    }

    /// Projects weights onto the null space, so that they give 0 on the whole span.
    pub(crate) fn annihilate(&self, field: impl Field<V>, weights: &mut [V]) {
        for member in self.members.iter().rev() {
            if let Some(dual) = &member.dual {
                subtract_multiple(field, weights, field.dot(&member.direction, weights), dual);
            }
        }
    }

    fn reduce(&self, field: impl Field<V>, vector: &mut [V]) -> Vec<V> {
        self.members.iter().map(|member| member.project_out(field, vector)).collect()
    }
}

impl<V: Sample> Member<V> {
    fn project_out(&self, field: impl Field<V>, vector: &mut [V]) -> V {
        let coefficient = self.dual.as_ref().map_or(V::default(), |dual| field.dot(dual, vector));
        subtract_multiple(field, vector, coefficient, &self.direction);
        coefficient
    }
}

/// The weights with which `columns` come closest to `target`, and the residual. A column that
/// depends on the earlier ones gets the weight 0.
pub(crate) fn least_squares<V: Sample>(
    field: impl Field<V>,
    columns: &[Vec<V>],
    target: &[V],
) -> (Vec<V>, Vec<V>) {
    let (mut span, mut residual) = (Span::default(), target.to_vec());
    for column in columns {
        span.push(field, column.clone());
    }
    (span.coordinates(field, &mut residual), residual)
}

fn subtract_multiple<V: Sample>(field: impl Field<V>, from: &mut [V], factor: V, vector: &[V]) {
    if factor == V::default() {
        return;
    }
    for (entry, &term) in from.iter_mut().zip(vector).filter(|(_, term)| **term != V::default()) {
        *entry = field.minus(*entry, field.times(term, factor));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modulus::Modulus;

    #[test]
    fn least_squares_solves_what_can_be_solved_and_leaves_the_rest() {
        let columns = [vec![1, 2, 0], vec![2, 4, 0], vec![3, 1, 0]];
        let (weights, residual) = least_squares(Modulus(17), &columns, &[11, 7, 5]);
        assert_eq!((weights, residual), (vec![2, 0, 3], vec![0, 0, 5]));
    }

    #[test]
    fn coordinates_and_null_vectors_modulo_17() {
        let (field, mut span) = (Modulus(17), Span::default());
        assert!(span.push(field, vec![1, 2, 0]) && span.push(field, vec![1, 0, 5]));

        let mut vector = [5, 6, 10]; // 3 of the first and 2 of the second
        assert_eq!((span.coordinates(field, &mut vector), vector), (vec![3, 2], [0; 3]));
        let mut weights = [4, 9, 1];
        span.annihilate(field, &mut weights);
        assert_eq!([field.dot(&weights, &[1, 2, 0]), field.dot(&weights, &[1, 0, 5])], [0, 0]);
        assert!(weights != [0; 3] && !span.push(field, vec![2, 2, 5]));
    }
}
