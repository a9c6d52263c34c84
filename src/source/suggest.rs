//! Names in messages: "did you mean ...?", and lists.

/// Comparing longer words would take long, and nobody types them.
const LONGEST: usize = 64;

/// The known word that `word` is most likely a slip for: but for case, `-` and `_`, at most a third of it differs.
pub(crate) fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST {
        return None;
    }
    let letters = |word: &str| word.to_lowercase().replace(['-', '_'], "");
    let typed = letters(word);
    let with_distance = |candidate: &'a str| {
        let meant = letters(candidate);
        let distance = strsim::osa_distance(&typed, &meant);
        (distance * 3 <= typed.len().max(meant.len())).then_some((distance, candidate))
    };
    let others = known.into_iter().filter(|other| *other != word && other.len().abs_diff(word.len()) <= 3);
    others.filter_map(with_distance).min().map(|(_, candidate)| candidate)
}

/// `` `a`, `b` and `c` ``, with only the first few of a long list. `None` for no names.
pub(crate) fn listed(names: &[&str]) -> Option<String> {
    const MOST: usize = 6;
    let mut items: Vec<String> = names.iter().take(MOST).map(|name| format!("`{name}`")).collect();
    items.extend((names.len() > MOST).then(|| format!("{} more", names.len() - MOST)));
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}

/// A glob that matches the path, and that is plain text between a shell's single quotes.
pub(crate) fn as_glob(path: &str) -> String {
    path.replace(['\'', '[', ']', '{', '}', '*', '`'], "?")
}
