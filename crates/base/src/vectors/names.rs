//! Finding the column, signal or array that a user names.

use super::error::{Result, advise, count, quote};
use super::grid::Pick;
use super::message::{Message, message};
use super::options::Options;

/// What stands between the levels of a design, in simulators and logic analysers.
const PATH_MARKS: [char; 3] = ['.', '/', '|'];

/// The columns that `Options::column` asks for, by name or by number.
pub(super) fn choose(
    wanted: &str,
    width: usize,
    names: &[String],
    options: &Options,
) -> Result<Pick> {
    let columns = find_all(wanted, &message!("`column`"), width, names)?;
    let are_whole = options.packed.is_some() || options.imag.is_some();
    Ok(match columns[..] {
        [column] => Pick::One(column),
        [re, im] if !are_whole => Pick::Pair(re, im),
        _ if are_whole || options.integers => Pick::Each(columns),
        _ if columns.len().is_multiple_of(2) => Pick::Pairs(columns),
        _ => advise!(
            "`column` names {}; name a real and an imaginary part for each sample",
            count(columns.len(), "column")
        ),
    })
}

/// The columns that `option` names, with commas between them. A name may hold a comma itself.
pub(super) fn find_all(
    wanted: &str,
    option: &Message,
    width: usize,
    names: &[String],
) -> Result<Vec<usize>> {
    match find(wanted, option, width, names) {
        Ok(column) => Ok(vec![column]),
        Err(_) => wanted.split(',').map(|one| find(one, option, width, names)).collect(),
    }
}

pub(super) fn find(
    wanted: &str,
    option: &Message,
    width: usize,
    names: &[String],
) -> Result<usize> {
    let (wanted, lower) = (wanted.trim(), wanted.trim().to_lowercase());
    let ends_path = |name: &str| {
        let name = name.to_lowercase();
        name.strip_suffix(&lower).is_some_and(|path| path.ends_with(PATH_MARKS))
    };
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|name| name == wanted,
        &|name| name.to_lowercase() == lower,
        &|name| without_suffix(name).to_lowercase() == lower,
        &|name| {
            wanted.parse::<usize>().is_err() && (ends_path(name) || ends_path(without_suffix(name)))
        },
    ];
    for test in tests {
        match outermost(names, &|column| test(&names[column]))[..] {
            [] => {}
            [column] => return Ok(column),
            [first, second, ..] if names[first] == names[second] => {
                advise!(
                    "several columns are called {}; give {} a number",
                    quote(wanted),
                    option.clone()
                )
            }
            ref several => advise!(
                "{} may be {}; give {} the whole name",
                quote(wanted),
                list_of(names, several),
                option.clone()
            ),
        }
    }
    match wanted.parse::<usize>() {
        Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
        _ if names.is_empty() => advise!(
            "there is no column {}; with no header, {} takes a number from 1 to {}",
            quote(wanted),
            option.clone(),
            width
        ),
        _ => advise!(
            "there is no column {}; {} takes {}",
            quote(wanted),
            option.clone(),
            list(names)
        ),
    }
}

/// Those that pass a test and have the shortest path. A port shows up at each level that it passes.
pub(super) fn outermost(names: &[String], test: &dyn Fn(usize) -> bool) -> Vec<usize> {
    let depth = |column: &usize| without_suffix(&names[*column]).matches(PATH_MARKS).count();
    let mut found: Vec<usize> = (0..names.len()).filter(|&column| test(column)).collect();
    let least = found.iter().map(depth).min();
    found.retain(|column| Some(depth(column)) == least);
    found
}

/// The name without its unit or bit range: `Time (s)`, `data[15:0]`.
fn without_suffix(name: &str) -> &str {
    let start = name.rfind(['(', '[']).filter(|_| name.ends_with([')', ']']));
    name[..start.unwrap_or(name.len())].trim()
}

/// A signal's name without its path and its bit range.
pub(super) fn bare(name: &str) -> &str {
    without_suffix(name).rsplit(PATH_MARKS).next().unwrap_or_default()
}

/// The first few names, quoted.
pub(super) fn list(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(12).map(|name| quote(name)).collect();
    shown.join(", ") + if names.len() > shown.len() { ", …" } else { "" }
}

pub(super) fn list_of(names: &[String], chosen: &[usize]) -> String {
    list(&chosen.iter().map(|&column| names[column].clone()).collect::<Vec<_>>())
}
