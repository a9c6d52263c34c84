//! The conversion adds and removes lines, and `__LINE__` must keep its value.

use super::Rewriter;
use crate::Diagnostic;

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    // The first reading is the live configuration's, so it has the last word.
    let uses = rewriter.analysis.readings.iter().rev().flat_map(|reading| &reading.stream.line_uses);
    for used in uses {
        match unit.token(used.site).directive.map(|directive| unit.directive(directive)) {
            _ if used.site == used.token => rewriter.edits.respell(used.token, used.line.to_string()),
            // It is in a macro's body, so the line of the call is set instead.
            None => rewriter.edits.line_before(used.site, &format!("#line {}", used.line)),
            Some(directive) => {
                // The line before an #elif may be in a branch that is skipped, so it is set before the #if.
                let first = directive.branch().map_or(directive, |branch| unit.directive(branch.first)).hash;
                let line = i64::from(used.line) - (unit.line(used.site) - unit.line(first)) as i64;
                rewriter.edits.line_before(first, &format!("#line {line}"));
            }
        }
    }
    Ok(())
}
