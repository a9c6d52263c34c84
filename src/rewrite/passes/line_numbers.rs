//! The conversion adds and removes lines, and `__LINE__` must keep its value.

use crate::Diagnostic;
use crate::rewrite::Rewriter;
use crate::syntax::DirectiveKind;

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    // The first reading is the live configuration's, so it has the last word.
    let uses = rewriter.analysis.readings.iter().rev().flat_map(|reading| &reading.stream.line_uses);
    for used in uses {
        if used.site == used.token {
            rewriter.edits.respell(used.token, used.line.to_string());
            continue;
        }
        // It is in a macro's body, so the line of the call is set instead. The line before an #elif
        // may be in a branch that is skipped, so there it is set before the #if.
        let directive = unit.token(used.site).directive.map(|directive| unit.directive(directive));
        let anchor =
            directive.map_or(used.site, |line| line.branch().map_or(line, |branch| unit.directive(branch.first)).hash);
        let before = anchor.checked_sub(2).filter(|_| unit.starts_line(anchor)).and_then(|id| unit.token(id).directive);
        if before.is_none_or(|before| unit.directive(before).kind != DirectiveKind::Line) {
            let line = i64::from(used.line) - (unit.line(used.site) - unit.line(anchor)) as i64;
            rewriter.edits.line_before(anchor, &format!("#line {line}"));
        }
    }
    Ok(())
}
