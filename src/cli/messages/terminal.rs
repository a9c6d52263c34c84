//! Writing to stdout and stderr, which may be closed, full or a terminal that obeys escape codes.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use glsl_multiview::Diagnostic;
use glsl_multiview::project::io_error;

/// Whether a terminal would act on a character rather than show it. Those that reorder text count.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escape(text: &str, keep: impl Fn(char) -> bool) -> Cow<'_, str> {
    let must_escape = |c| is_control(c) && !keep(c);
    if !text.contains(must_escape) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if must_escape(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped.into()
}

/// A name or a line from the user's files, with control characters but the tab spelt out.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape(text, |c| c == '\t')
}

/// As [`printable`], for a text of several lines.
pub fn printable_lines(text: &str) -> String {
    escape(&text.replace("\r\n", "\n").replace('\r', "\n"), |c| c == '\t' || c == '\n').into_owned()
}

/// Writes a result. A reader that has left, as `head` does, is no error; `false` then says so.
pub fn write_stdout(bytes: impl AsRef<[u8]>) -> Result<bool, Diagnostic> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(io_error("write to", Path::new("stdout"), &error)),
    }
}

/// Writes a message. If stderr fails there is nowhere left to say so, where `eprint!` would panic.
pub fn write_stderr(text: &str) {
    drop(io::stderr().write_all(text.as_bytes()));
}

/// JSON on one line, in which no character is a control character.
pub fn json_line(value: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(value).expect("keys are strings");
    let mut line = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if is_control(c) { line.push_str(&format!("\\u{:04x}", c as u32)) } else { line.push(c) }
    }
    line + "\n"
}

/// `1 shader`, `2 shaders`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A bar on stderr, drawn only on a terminal.
pub fn progress_bar(verb: &'static str, length: usize) -> indicatif::ProgressBar {
    let style = indicatif::ProgressStyle::with_template("{prefix:.bold} [{bar:30}] {pos}/{len}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    indicatif::ProgressBar::new(length as u64).with_style(style).with_prefix(verb)
}

/// The word by which JSON names a plain enum value.
pub fn serde_name(value: &impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
}
