//! The forms of a stage whose adders are right, and whose twiddles are wrong or misplaced.

use super::comparison::Comparison;
use super::form::{Form, TERMS_OF_A_NAME, WrongTwiddle};
use super::matrix::Matrix;
use super::stages::Layer;
use crate::diagnose::algebra::{Field, Scalar};

/// The form of the stage that `run` compares, and its number of terms.
pub(crate) fn twiddle_form<V: Scalar>(
    run: &Comparison<V>,
    stage: &[Layer<V>],
) -> Option<(Form<V>, usize)> {
    let [first, second] = stage else { return None };
    if run.has_conjugates() {
        return None;
    }
    wrong_twiddles(run, first, second).or_else(|| mirrored(run, first, second))
}

fn wrong_twiddles<V: Scalar>(
    run: &Comparison<V>,
    first: &Layer<V>,
    second: &Layer<V>,
) -> Option<(Form<V>, usize)> {
    let (field, equality) = (run.field, run.equality());
    let without_adders = |matrix: &Matrix<V>| {
        let mut rest = if first.is_twiddles { matrix.clone() } else { matrix.transposed() };
        match first.is_twiddles {
            true => second.remove_from_end(field, &mut rest),
            false => first.remove_from_start(field, &mut rest, run.inputs.len()),
        }
        diagonal(&rest, run)
    };
    let (device, right) = (without_adders(&run.device)?, without_adders(&run.right)?);
    let (multipliers, mut wrong) =
        (if first.is_twiddles { first } else { second }, Vec::<WrongTwiddle<V>>::new());
    for row in (0..device.len()).filter(|&row| !equality.holds(device[row], right[row])) {
        if !multipliers.reads(row) {
            return None;
        }
        let (right, device) = (right[row], device[row]);
        let is_same = |known: &&mut WrongTwiddle<V>| {
            equality.all(&[known.right, known.device], &[right, device])
        };
        match wrong.iter_mut().find(is_same) {
            Some(known) => known.rows.push(row),
            None => wrong.push(WrongTwiddle { rows: vec![row], right, device }),
        }
    }
    let terms = Some(1 + wrong.len()).filter(|_| !wrong.is_empty())?;
    Some((Form::Twiddles { come_first: first.is_twiddles, wrong }, terms))
}

fn mirrored<V: Scalar>(
    run: &Comparison<V>,
    first: &Layer<V>,
    second: &Layer<V>,
) -> Option<(Form<V>, usize)> {
    let mut rest = run.device.clone();
    first.remove_from_end(run.field, &mut rest);
    second.remove_from_end(run.field, &mut rest);
    let is_identity =
        run.equality().all(&diagonal(&rest, run)?, &vec![run.field.one(); rest.columns]);
    is_identity
        .then_some((Form::Mirrored { twiddles_come_last: first.is_twiddles }, TERMS_OF_A_NAME))
}

/// The diagonal of a square matrix that has no other weights.
fn diagonal<V: Scalar>(matrix: &Matrix<V>, run: &Comparison<V>) -> Option<Vec<V>> {
    let (n, equality) = (matrix.columns, run.equality());
    let mut entries = matrix.entries.iter().enumerate();
    let is_diagonal = entries.all(|(at, &weight)| at % (n + 1) == 0 || equality.is_zero(weight));
    is_diagonal.then(|| (0..n).map(|row| matrix.at(row, row)).collect())
}
