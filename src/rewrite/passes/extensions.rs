//! Four WebGL1 extensions are built into ES 3.00, where asking for them is an error. Any other
//! `#extension` must come before all code, which includes the declarations that the header adds.

use crate::Diagnostic;
use crate::rewrite::Rewriter;
use crate::syntax::{Dialect, Directive, DirectiveKind, TokenId, TokenKind, Unit, words};

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let unit = rewriter.unit;
    let first_code = first_code(unit);
    for directive in &unit.directives {
        let Some((name, behaviour)) = directive.extension(unit) else { continue };
        if unit.dialect == Dialect::Es100 && words::core_extension_feature(name).is_some() {
            rewriter.edits.remove_directive(directive);
            continue;
        }
        if unit.token(directive.hash).dead || rewriter.analysis.is_part {
            continue;
        }
        let end = end_of_outermost_group(unit, directive);
        if !rewriter.is_included(end) && end < first_code {
            rewriter.header.declarations_follow = Some(end - 1);
            continue;
        }
        // Away from its #if it must not fail where it would have been skipped, and `enable` cannot.
        let behaviour = if directive.within.is_some() && behaviour == "require" { "enable" } else { behaviour };
        if behaviour != "disable" && name != "all" {
            rewriter.header.extensions.push(format!("#extension {name} : {behaviour}"));
        }
        rewriter.edits.remove_directive(directive);
    }
    Ok(())
}

/// The line end of the `#endif` that closes all groups round a directive, or its own.
fn end_of_outermost_group(unit: &Unit, directive: &Directive) -> TokenId {
    let outermost = std::iter::successors(Some(directive), |inner| inner.within.map(|id| unit.directive(id))).last();
    let rest = std::iter::successors(outermost, |line| line.branch().map(|branch| unit.directive(branch.next)));
    rest.last().unwrap_or(directive).newline
}

fn first_code(unit: &Unit) -> TokenId {
    let tokens = unit.file(Unit::ROOT).tokens.clone();
    let is_code = |&id: &TokenId| match unit.token(id).directive {
        Some(directive) => {
            matches!(unit.directive(directive).kind, DirectiveKind::Include(Some(_)))
                || unit.directive(directive).is_pragma(unit, &["glslify"])
        }
        None => unit.kind(id) != TokenKind::Newline && !unit.token(id).dead,
    };
    tokens.clone().find(is_code).unwrap_or(tokens.end)
}
