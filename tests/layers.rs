//! The modules of the diagnosis import in one direction.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/crates/core/src/diagnose");
const MAX_FILES_IN_A_CYCLE: usize = 4;

/// A file's path below `diagnose`, as a module's: `["score", "ranking"]`.
type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// The code of each file, without comments and tests.
fn sources(folder: &Path, module: &Module, all: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [module.clone(), vec![name.to_string()]].concat();
        if path.is_dir() {
            sources(&path, &inner, all);
        } else if name != "tests" && name != "testing" {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code =
                lines.map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n");
            all.insert(if name == "mod" { module.clone() } else { inner }, code);
        }
    }
}

/// Every path in some code, with `a::{b, c}` as two.
fn paths(code: &str) -> Vec<Module> {
    let (mut all, mut prefixes, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    let mut rest = code;
    while let Some(first) = rest.chars().next() {
        let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
        if let Some(after) = rest.strip_prefix("::{") {
            prefixes.push(std::mem::take(&mut path));
            rest = after;
        } else if let Some(after) = rest.strip_prefix("::") {
            rest = after;
        } else if word.is_empty() {
            all.push(std::mem::take(&mut path));
            if first == '}' {
                prefixes.pop();
            }
            rest = &rest[first.len_utf8()..];
        } else {
            if path.is_empty() {
                path = prefixes.last().cloned().unwrap_or_default();
            }
            path.push(word.into());
            rest = &rest[word.len()..];
        }
    }
    all.into_iter().filter(|path| path.len() > 1).collect()
}

/// The file that defines what `path` means in `module`, if that is in `diagnose`.
fn definition(
    module: &Module,
    path: &[String],
    files: &BTreeMap<Module, String>,
) -> Option<Module> {
    let (mut at, mut path) = (module.clone(), path);
    if path.starts_with(&["crate".into(), "diagnose".into()]) {
        (at, path) = (Vec::new(), &path[2..]);
    }
    while path[0] == "super" && path.len() > 1 {
        at.pop()?;
        path = &path[1..];
    }
    let child = |parent: &Module, name: &String| [parent.clone(), vec![name.clone()]].concat();
    if at == *module && !files.contains_key(&child(&at, &path[0])) {
        // A sibling module that was imported by name, as in `scale::fit`.
        at.pop()?;
        files.get(&child(&at, &path[0]))?;
    }
    while files.contains_key(&child(&at, path.first()?)) {
        (at, path) = (child(&at, &path[0]), &path[1..]);
    }
    let exports =
        files[&at].split(';').filter(|item| item.contains("pub") && item.contains(" use "));
    let export = exports
        .flat_map(|item| paths(&format!("{item};")))
        .find(|export| export.last() == path.first());
    export.map_or(Some(at.clone()), |export| definition(&at, &export, files))
}

fn imports() -> Imports {
    let mut files = BTreeMap::new();
    sources(Path::new(FOLDER), &Vec::new(), &mut files);
    let of_file = |(module, code): (&Module, &String)| {
        let used = paths(code).into_iter().filter_map(|path| definition(module, &path, &files));
        (module.clone(), used.filter(|other| other != module).collect())
    };
    files.iter().filter(|(module, _)| !module.is_empty()).map(of_file).collect()
}

fn largest_cycle(imports: &Imports) -> Vec<&Module> {
    let reached = |start: &Module| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(module) = pending.pop() {
            pending.extend(
                imports
                    .get(&module)
                    .into_iter()
                    .flatten()
                    .filter(|&m| seen.insert(m.clone()))
                    .cloned(),
            );
        }
        seen
    };
    let reach: Imports = imports.keys().map(|module| (module.clone(), reached(module))).collect();
    let cycle = |a: &Module| {
        imports.keys().filter(|&b| reach[a].contains(b) && reach[b].contains(a)).collect()
    };
    imports.keys().map(cycle).max_by_key(Vec::len).unwrap()
}

#[test]
fn each_module_of_the_diagnosis_imports_only_from_those_declared_before_it() {
    let root = fs::read_to_string(format!("{FOLDER}/mod.rs")).unwrap();
    let layers: Vec<&str> =
        root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let layer = |module: &Module| {
        layers.iter().position(|name| Some(*name) == module.first().map(String::as_str))
    };
    let imports = imports();
    let named = |path: &str| path.split('/').map(String::from).collect::<Module>();
    assert!(
        imports[&named("judge/verdict")].contains(&named("score/prices")),
        "re-exports are followed"
    );
    for (module, used) in imports.iter().filter(|(module, _)| layer(module).is_some()) {
        for other in used {
            assert!(
                layer(other).is_some() && layer(other) <= layer(module),
                "{module:?} imports {other:?}"
            );
        }
    }
}

#[test]
fn no_import_cycle_in_the_diagnosis_has_more_than_four_files() {
    let mut imports = imports();
    assert!(largest_cycle(&imports).len() <= MAX_FILES_IN_A_CYCLE, "{:?}", largest_cycle(&imports));

    let design = imports.get_mut(&vec!["model".to_string(), "design".into()]).unwrap();
    design.insert(vec!["pipeline".into()]);
    assert!(largest_cycle(&imports).len() > 40, "one import upwards would make a large cycle");
}
