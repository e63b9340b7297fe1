//! Looking names up, with "did you mean" for misspelt ones.

/// `; did you mean 'x'?` if one of `names` is close to `word`, and otherwise nothing.
pub fn did_you_mean<S: AsRef<str>>(word: &str, names: impl IntoIterator<Item = S>) -> String {
    nearest(word, names)
        .map_or_else(String::new, |name| format!("; did you mean '{}'?", name.as_ref()))
}

/// The one of `names` that `word` is likely a misspelling of.
pub fn nearest<S: AsRef<str>>(word: &str, names: impl IntoIterator<Item = S>) -> Option<S> {
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    let tolerated = 1 + word.len() / 5;
    names
        .into_iter()
        .map(|name| (strsim::osa_distance(&word, name.as_ref()), name))
        .filter(|(distance, _)| *distance <= tolerated)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, name)| name)
}

/// The choice that `value` names, or a message that lists what `key` can be.
pub fn choose<T: Copy>(key: &str, value: &str, choices: &[(&str, T)]) -> Result<T, String> {
    choices.iter().find(|(name, _)| *name == value).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        let near = if value.len() > 2 { did_you_mean(value, &names) } else { String::new() };
        let listed = match &names[..] {
            [others @ .., last] if others.len() > 5 => format!("{} or {last}", others.join(", ")),
            _ => names.join(" or "),
        };
        format!("{key} is {listed}, not '{value}'{near}")
    })
}

/// The name of a choice.
pub fn name_of<T: PartialEq>(choice: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|(_, known)| *known == choice).map_or("", |(name, _)| name)
}
