//! Puts included files in place of the lines that name them, as a host or bundler does.

use super::directive::DirectiveKind;
use super::unit::{FileId, Unit};
use crate::Diagnostic;
use crate::source::Stitched;

pub fn inline_includes(unit: &Unit) -> Result<String, Diagnostic> {
    Ok(stitch(unit)?.text)
}

/// As [`inline_includes`], with the way back to each file.
pub fn stitch(unit: &Unit) -> Result<Stitched, Diagnostic> {
    let mut text = Stitched::default();
    append(unit, Unit::ROOT, &mut text, &mut 0)?;
    Ok(text)
}

fn append(unit: &Unit, id: FileId, text: &mut Stitched, read: &mut usize) -> Result<(), Diagnostic> {
    let file = unit.file(id);
    unit.count_inlined(id, read)?;
    let directives = || file.directives.clone().map(|id| unit.directive(id));
    let line_end = file.line_end;
    // Browsers do not know `#pragma once`, and which `#include` comes first depends on the defines.
    let is_guarded = id != Unit::ROOT && directives().any(|directive| directive.is_pragma(unit, &["once"]));
    if is_guarded {
        text.push_str(&format!("#ifndef MULTIVIEW_ONCE_{id}{line_end}#define MULTIVIEW_ONCE_{id}{line_end}"));
    }
    let mut copied = 0;
    for directive in directives() {
        if let DirectiveKind::Include(Some(included)) = directive.kind {
            let line = unit.directive_bytes(directive).range;
            text.push(&file.source, copied..line.start);
            append(unit, included, text, read)?;
            copied = line.end;
        }
    }
    text.push(&file.source, copied..file.source.text.len());
    if id != Unit::ROOT && !text.text.ends_with(['\n', '\r']) {
        text.push_str(line_end);
    }
    if is_guarded {
        text.push_str(&format!("#endif{line_end}"));
    }
    Ok(())
}
