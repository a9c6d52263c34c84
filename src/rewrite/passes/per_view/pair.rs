//! `uniform mat4 view;` becomes `leftView` and `rightView`.
//!
//! Where a `#define` will not do, the old name becomes a global that is set before `main`. That also
//! serves structs and arrays, on which WebGL has no `?:`.

use super::{Declared, Uses, handle};
use crate::Diagnostic;
use crate::analysis::tree::ProblemKind;
use crate::rewrite::{Rewriter, type_after_uniform};
use crate::syntax::Span;
use crate::syntax::words::VIEW_ID;

/// Returns the names of the two uniforms.
pub fn split(rewriter: &mut Rewriter, declarations: &[Declared], uses: &Uses) -> Result<Vec<String>, Diagnostic> {
    let name = &uses.name;
    let [left, right] = rewriter.names.pair(declarations[0].symbol.name);
    let views = vec![left.clone(), right.clone()];
    let choice = format!("{VIEW_ID} == 0u ? {left} : {right}");
    let is_aggregate =
        declarations.iter().any(|declared| declared.symbol.ty.numeric().is_none() && !declared.symbol.ty.is_unknown());
    for declared in declarations {
        let stream = &declared.reading.stream;
        let size = rewriter.edits.copy(stream, Span::new(declared.symbol.at + 1, declared.declarator.span.end));
        // Another shader that includes the file, or a glslify module, may well have a local of this name.
        let is_included = rewriter.is_included(declared.token());
        let can_be_macro = !is_aggregate
            && !uses.is_shared
            && !is_included
            && (rewriter.analysis.is_part || !rewriter.spellings.contains("glslify"));
        let define = format!("#define {name} ({choice})");
        if has_directive_inside(rewriter, declared) {
            if !can_be_macro {
                return Err(declared
                    .refusal("an #if runs through its declaration", "write a whole declaration in each #if branch"));
            }
            declared.rename(rewriter, format!("{left}, {right}"));
            rewriter.edits.lines_after(declared.end(), &[define]);
            continue;
        }
        let ty = rewriter.type_text(declared.reading, declared.declaration);
        let uniform_type = match declared.declaration.defines_struct {
            Some(_) => ty.clone(),
            None => rewriter.edits.copy(stream, type_after_uniform(stream, declared.declaration)),
        };
        let mut lines = vec![format!("uniform {uniform_type} {right}{size};")];
        if declared.is_sampler() {
            lines.extend(handle::declare(rewriter, declared, name, &views)?);
        } else if can_be_macro {
            lines.push(define);
        } else if rewriter.analysis.is_part {
            return Err(declared
                .refusal("it must be picked in main, and no shader includes this file", "pass --uniform-style array"));
        } else {
            let guard = (is_included || !stream.is_certain(declared.symbol.at))
                .then(|| format!("MULTIVIEW_HAS_{}", name.trim_start_matches('_')));
            lines.push(format!("{ty} {name}{size};"));
            lines.extend(guard.iter().map(|guard| format!("#define {guard}")));
            // Reading a uniform in both stages makes its two precisions a link error, so don't for nothing.
            if !uses.tokens.is_empty() || awaits_host(rewriter) {
                let selection = match is_aggregate {
                    true => format!("if ({VIEW_ID} == 0u) {name} = {left}; else {name} = {right};"),
                    false => format!("{name} = {choice};"),
                };
                rewriter.main.select_view(guard, selection);
            }
        }
        declared.rename(rewriter, left);
        rewriter.edits.lines_after(declared.end(), &lines);
    }
    Ok(views)
}

/// Its type may then depend on the configuration, and cannot be copied.
fn has_directive_inside(rewriter: &Rewriter, declared: &Declared) -> bool {
    let (stream, declaration) = (&declared.reading.stream, declared.declaration);
    // A struct's fields may have any number: only its name is copied.
    let start =
        if declaration.defines_struct.is_some() { declaration.type_span.end - 1 } else { declaration.span.start };
    (stream.site(start).first..declared.end()).any(|id| rewriter.unit.token(id).directive.is_some())
}

/// Whether code that the host adds could use the uniform unseen.
fn awaits_host(rewriter: &Rewriter) -> bool {
    rewriter.analysis.readings.iter().any(|reading| {
        let mut problems = reading.module.problems.iter();
        !reading.stream.awaits_host.is_empty()
            || problems
                .any(|problem| matches!(problem.kind, ProblemKind::UnknownFunction | ProblemKind::UnknownVariable))
    })
}
