//! `uniform mat4 view;` becomes `uniform mat4 view[2];`, indexed by the view.
//!
//! ES 3.00 has no arrays of arrays, so an array goes into a struct first. Where a `#define` will not
//! do, each use is indexed where it stands.

use super::{Declared, Uses, handle};
use crate::Diagnostic;
use crate::rewrite::names::prefixed;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::Pos;
use crate::syntax::words::VIEW_ID;

/// Returns the name of each view's element.
pub fn split(rewriter: &mut Rewriter, declarations: &[Declared], uses: &Uses) -> Result<Vec<String>, Diagnostic> {
    let (name, views) = (&uses.name, rewriter.options.views);
    let is_wrapped = declarations.iter().any(|declared| declared.symbol.ty.array.is_some());
    let field = if is_wrapped { ".value" } else { "" };
    let elements: Vec<String> = (0..views).map(|view| format!("{name}[{view}]{field}")).collect();
    let is_sampler = declarations.iter().any(Declared::is_sampler);
    let element = match is_sampler {
        true => rewriter.names.shared(&prefixed("current", name)),
        false => format!("{name}[{VIEW_ID}]{field}"),
    };
    let can_be_macro =
        !is_sampler && !uses.is_shared && !declarations.iter().any(|declared| rewriter.is_included(declared.token()));
    if let Some(ambiguous) = uses.ambiguous.filter(|_| !can_be_macro) {
        let message =
            format!("this `{name}` means the uniform in one place or configuration, and something else in another");
        return Err(cannot_convert(
            message,
            rewriter.unit.place(ambiguous),
            "rename the other one, or use two views with --uniform-style pair",
        ));
    }
    for declared in declarations {
        if is_wrapped {
            wrap(rewriter, declared, name)?;
        } else {
            declared.rename(rewriter, format!("{name}[{views}]"));
        }
        if can_be_macro {
            rewriter.edits.lines_after(declared.end(), &[format!("#define {name} {element}")]);
        } else if is_sampler {
            let lines = handle::declare(rewriter, declared, &element, &elements)?;
            rewriter.edits.lines_after(declared.end(), &lines);
        }
    }
    for &id in uses.tokens.iter().filter(|_| !can_be_macro) {
        rewriter.edits.respell(id, &*element);
    }
    Ok(elements)
}

/// `uniform vec4 m[4]` becomes `uniform struct mViews { vec4 value[4]; } m[2]`. In a list, the names
/// before and after it get declarations of their own.
fn wrap(rewriter: &mut Rewriter, declared: &Declared, name: &str) -> Result<(), Diagnostic> {
    let Declared { reading, declaration, declarator, .. } = *declared;
    let stream = &reading.stream;
    let refuse = || {
        declared.refusal(
            "its array must go into a struct, and a macro or a struct definition is in the way",
            "declare it plainly, on its own",
        )
    };
    let plain = |pos: Pos| stream.plain(pos).filter(|_| declaration.defines_struct.is_none()).ok_or_else(refuse);
    let ty = rewriter.type_text(reading, declaration);
    let opening =
        format!("uniform struct {} {{", rewriter.names.shared(&format!("{}Views", name.trim_end_matches('_'))));
    if declarator.span.start == declaration.type_span.end {
        rewriter.edits.replace_token(plain(declaration.storage.ok_or_else(refuse)?)?, opening);
    } else {
        rewriter.edits.replace_token(plain(declarator.span.start - 1)?, format!("; {opening} {ty} "));
    }
    rewriter.edits.replace_token(plain(declarator.span.start)?, "value");
    let terminator = plain(declarator.terminator)?;
    rewriter.edits.insert_before(terminator, format!("; }} {name}[{}]", rewriter.options.views));
    // A respelling, so that the next name's own struct can take the comma over.
    if rewriter.unit.text(terminator) == "," {
        rewriter.edits.respell(terminator, format!("; uniform {ty} "));
    }
    Ok(())
}
