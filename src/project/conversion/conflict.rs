//! The error for a shader that needs another conversion of an included file than the one that is written.

use std::ops::Range;
use std::time::Duration;

use similar::TextDiff;

use crate::source::Place;
use crate::{Chunk, Code, Diagnostic};

pub(super) fn conflict(includer: &str, chunk: &Chunk, rival: &str, rivals_text: &str) -> Diagnostic {
    let mut lines = chunk.text.lines().zip(rivals_text.lines());
    let equal_lines = lines.clone().take_while(|(ours, theirs)| ours == theirs).count();
    let (ours, theirs) = lines.nth(equal_lines).unwrap_or_default();
    let message = format!("{includer} and {rival} need different conversions of {}", chunk.source.name);
    let help = format!(
        "one needs `{}` and the other `{}`. Give each its own copy of the file, or pass --expand-includes",
        ours.trim(),
        theirs.trim()
    );
    let place = Place::new(&chunk.source, line_behind(chunk, equal_lines));
    Diagnostic::error(Code::ChunkConflict, message).at(place).with_help(help)
}

/// The author's line behind a line of the converted text, which counts from 0.
fn line_behind(chunk: &Chunk, converted_line: usize) -> Range<usize> {
    let source = &chunk.source.text;
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(source, &chunk.text);
    let line = diff.ops().iter().find(|op| op.new_range().contains(&converted_line)).map_or(0, |op| {
        let within = (converted_line - op.new_range().start).min(op.old_range().len().saturating_sub(1));
        op.old_range().start + within
    });
    let start: usize = source.split_inclusive('\n').take(line).map(str::len).sum();
    start..start + source[start..].lines().next().map_or(0, str::len)
}
