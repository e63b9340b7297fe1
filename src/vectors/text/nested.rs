//! Finding the samples in lists within lists.

use crate::vectors::element::Element;
use crate::vectors::error::{Result, count, refuse};
use crate::vectors::grid::{Grid, pair};
use crate::vectors::options::{Layout, Options};
use crate::vectors::source::{Notes, check_room};

pub(super) enum Node<T> {
    Number(T),
    List(Vec<Node<T>>),
}

impl<T: Element> Node<T> {
    fn number(&self) -> Option<T> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn items(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    /// A number, or `[re, im]`.
    fn sample(&self) -> Result<T> {
        match self.items() {
            None => Ok(self.number().unwrap_or_default()),
            Some([Self::Number(re), Self::Number(im)]) => pair(*re, *im),
            Some(items) => refuse!(
                "a list of {} stands where a sample should; a sample is a number or [re, im]",
                count(items.len(), "item")
            ),
        }
    }
}

/// The samples of a list of samples, of a matrix, or of a list of vectors.
///
/// With `matrix`, the rows come from an array, where two numbers are first of all a vector of two.
pub(super) fn samples<T: Element>(
    items: &[Node<T>],
    matrix: bool,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<T>> {
    let Some(rows) = items.iter().map(Node::items).collect::<Option<Vec<_>>>() else {
        return items.iter().map(Node::sample).collect();
    };
    let width = rows.first().map_or(0, |row| row.len());
    let numbers = || rows.iter().flat_map(|row| row.iter().map(Node::number));
    if width == 0 || rows.iter().any(|row| row.len() != width) || numbers().any(|n| n.is_none()) {
        return vectors(items, options, notes);
    }
    let real = numbers().flatten().all(T::is_real);
    let vectors_of_two = options.len == 2 && (matrix || T::INTEGER);
    let one_sample = width == 2 && real && !matrix && options.len != 2 && !T::INTEGER;
    let grid = Grid {
        columns: 0..width,
        one_row: rows.len() == 1 && !one_sample,
        may_pair: real && !vectors_of_two,
    };
    let pick = grid.pick(options, notes)?;
    let mut out = Vec::new();
    for row in rows {
        pick.take(width, |column| row[column].sample(), &mut out)?;
        check_room(out.len() as u64)?;
    }
    Ok(out)
}

/// The samples of a list whose every item is one vector.
pub(super) fn vectors<T: Element>(
    items: &[Node<T>],
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<T>> {
    let (mut out, len, mut padded) = (Vec::new(), options.len, 0);
    for (item, number) in items.iter().zip(1..) {
        let Some(vector) = item.items() else { refuse!("vector {number} is not a list") };
        for sample in vector {
            out.push(sample.sample()?);
        }
        let found = count(vector.len(), "sample");
        match vector.len() {
            n if n == len || options.layout == Some(Layout::Joined) => {}
            n if n < len && options.pad => {
                check_room((out.len() + len - n) as u64)?;
                out.resize(out.len() + len - n, T::default());
                padded += 1;
            }
            n => refuse!(
                "vector {number} has {found}, but the circuit takes {len}; {}",
                if n < len { "--pad adds zeros" } else { "--rows joined cuts them anew" }
            ),
        }
    }
    if padded > 0 {
        notes.push(format!("padded {} with zeros", count(padded, "vector")));
    }
    Ok(out)
}
