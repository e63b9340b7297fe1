//! Sets of indices in words.

use crate::sorting::distinct;

/// A list is cut short after this many items.
const MAX_ITEMS: usize = 8;
/// This many evenly spaced indices or more are given by their ends.
const MIN_PROGRESSION: usize = 4;

/// "a", "a and b", or "a, b and c".
pub(crate) fn joined_with_and(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Such as "y4 to y7", "y1, y3, ..., y15" or "y1, y2, y5 and 7 more".
pub(crate) fn indices(letter: &str, indices: &[usize]) -> String {
    let indices = distinct(indices.iter().copied());
    let is_even = indices.windows(3).all(|three| three[1] - three[0] == three[2] - three[1]);
    if let [first, second, _, _, .., last] = indices[..]
        && is_even
        && second > first + 1
    {
        return format!("{letter}{first}, {letter}{second}, ..., {letter}{last}");
    }
    let (mut items, mut more) = (Vec::new(), 0);
    for run in indices.chunk_by(|a, b| a + 1 == *b) {
        if items.len() >= MAX_ITEMS {
            more += run.len();
        } else if run.len() >= MIN_PROGRESSION {
            items.push(format!("{letter}{} to {letter}{}", run[0], run[run.len() - 1]));
        } else {
            items.extend(run.iter().map(|index| format!("{letter}{index}")));
        }
    }
    items.extend((more > 0).then(|| format!("{more} more")));
    joined_with_and(items)
}

/// "columns 4 to 7" or "row 2", if the indices are whole columns or rows of an array of these sizes.
pub(crate) fn lines_of_array(sizes: &[usize], all: &[usize]) -> Option<(String, usize)> {
    let [height, width] = *sizes else { return None };
    let columns = (distinct(all.iter().map(|index| index % width)), "column", height, width);
    let rows = (distinct(all.iter().map(|index| index / width)), "row", width, height);
    let mut kinds = [columns, rows].into_iter();
    let (lines, name, ..) = kinds
        .find(|(lines, _, len, count)| lines.len() * len == all.len() && lines.len() < *count)?;
    let plural = if lines.len() == 1 { "" } else { "s" };
    Some((format!("{name}{plural} {}", indices("", &lines)), lines.len()))
}

/// The first form of a verb for one thing, and otherwise the second.
pub(crate) fn agreeing<'a>(count: usize, one: &'a str, several: &'a str) -> &'a str {
    if count == 1 { one } else { several }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_in_words() {
        assert_eq!(indices("y", &[3]), "y3");
        assert_eq!(indices("y", &[7, 4, 5, 6, 9]), "y4 to y7 and y9");
        assert_eq!(indices("a", &[1, 3, 5, 7, 9]), "a1, a3, ..., a9");
        let squares: Vec<usize> = (2..13).map(|k| k * k).collect();
        assert_eq!(indices("", &squares), "4, 9, 16, 25, 36, 49, 64, 81 and 3 more");
        assert_eq!(lines_of_array(&[2, 4], &[1, 3, 5, 7]), Some(("columns 1 and 3".into(), 2)));
        assert_eq!(lines_of_array(&[2, 4], &[4, 5, 6, 7]), Some(("row 1".into(), 1)));
        assert_eq!(lines_of_array(&[2, 4], &[1, 3, 5]), None);
    }
}
