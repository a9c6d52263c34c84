//! Tells a shader from a part, which has no `main`.

/// How far back a `#define` is looked for, which keeps a text of one line from taking quadratic time.
const MACRO_REACH: usize = 1024;

/// The offset of each `main` that names the function: before its parentheses, after `void`, or in a
/// macro. Comments are not told from code here, so that a folder's survey needs no lexer.
/// The last comes first, since that is where a shader has it.
pub(crate) fn mains(text: &str) -> impl Iterator<Item = usize> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let names_the_function = move |&at: &usize| {
        let (before, after) = (&text[..at], &text[at + "main".len()..]);
        if before.ends_with(is_word) || after.starts_with(is_word) {
            return false;
        }
        let is_in_macro = || {
            let near = &before[before.ceil_char_boundary(at.saturating_sub(MACRO_REACH))..];
            let line = near.rsplit(['\n', '\r']).next().unwrap_or(near);
            line.trim_start().strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("define"))
        };
        after.trim_start().starts_with(['(', '/']) || before.trim_end().ends_with("void") || is_in_macro()
    };
    text.rmatch_indices("main").map(|(at, _)| at).filter(names_the_function)
}

/// True for a `main` in a comment or under `#if 0` too. `Unit::has_main` leaves those out.
pub(crate) fn mentions_main(text: &str) -> bool {
    mains(text).next().is_some()
}
