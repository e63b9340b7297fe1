//! The span of some vectors, built up one at a time: Gram–Schmidt for complex values, and
//! Gaussian elimination modulo M. A [`Column`] that is linear only over the reals joins as two
//! vectors with real coefficients; all the columns of one span must be of the same kind.

use super::column::{Column, i};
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
    part: Part,
    along_earlier: Vec<V>,
    direction: Vec<V>,
    /// Weights that give 1 on `direction`. `None` if the vector depends on the earlier ones.
    dual: Option<Vec<V>>,
}

/// The part of its column's coefficient that a member takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Whole,
    Real,
    /// It follows the member for the real part.
    Imaginary,
}

impl<V: Sample> Span<V> {
    /// Adds a vector, and returns whether the rank increased.
    pub(crate) fn push(&mut self, field: impl Field<V>, column: impl Into<Column<V>>) -> bool {
        let column = column.into();
        let energy = column.energy(field);
        let Some(of_i) = column.of_i else {
            return self.push_member(field, Part::Whole, column.of_one, energy);
        };
        self.push_member(field, Part::Real, column.of_one, energy)
            | self.push_member(field, Part::Imaginary, of_i, energy)
    }

    fn push_member(
        &mut self,
        field: impl Field<V>,
        part: Part,
        mut vector: Vec<V>,
        energy: f64,
    ) -> bool {
        let along_earlier = self.reduce(field, &mut vector);
        let is_independent = field.total_energy(&vector) > DEPENDENCE_TOLERANCE * energy;
        let dual = if is_independent { field.dual(&vector) } else { None };
        let grew = dual.is_some();
        self.members.push(Member { part, along_earlier, direction: vector, dual });
        grew
    }

    pub(crate) fn pop(&mut self) {
        self.members.truncate(self.start_of_last());
    }

    /// Where the members of the last vector or column start.
    fn start_of_last(&self) -> usize {
        self.members.iter().rposition(|member| member.part != Part::Imaginary).unwrap_or(0)
    }

    /// The part of the last vector that is outside the span of the earlier ones.
    pub(crate) fn last_direction(&self) -> &[V] {
        self.members.last().map_or(&[], |member| &member.direction)
    }

    /// Subtracts from a vector its component along the last member's direction.
    pub(crate) fn reduce_by_last(&self, field: impl Field<V>, vector: &mut [V]) {
        for last in &self.members[self.start_of_last()..] {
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
        if self.members.first().is_some_and(|member| member.part != Part::Whole) {
            let whole = |parts: &[V]| field.add(parts[0], field.times(parts[1], i()));
            return coefficients.chunks(2).map(whole).collect();
        }
        coefficients
    }

    /// Projects weights onto the null space, so that they give 0 on the whole span.
    pub(crate) fn annihilate(&self, field: impl Field<V>, weights: &mut [V]) {
        for member in self.members.iter().rev() {
            if let Some(dual) = &member.dual {
                let along = member.coefficient(field.dot(&member.direction, weights));
                subtract_multiple(field, weights, along, dual);
            }
        }
    }

    fn reduce(&self, field: impl Field<V>, vector: &mut [V]) -> Vec<V> {
        crate::cancel::checkpoint();
        self.members.iter().map(|member| member.project_out(field, vector)).collect()
    }
}

impl<V: Sample> Member<V> {
    /// Over the reals, the inner product is the real part of the complex one.
    fn coefficient(&self, product: V) -> V {
        if self.part == Part::Whole { product } else { product.real_part() }
    }

    fn project_out(&self, field: impl Field<V>, vector: &mut [V]) -> V {
        let product = self.dual.as_ref().map_or(V::default(), |dual| field.dot(dual, vector));
        let coefficient = self.coefficient(product);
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
