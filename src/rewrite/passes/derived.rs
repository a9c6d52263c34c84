//! Lets a shader work out each eye's value of a uniform from the one value that the host sets.
//!
//! A uniform cannot be written to, so its uses go to a copy, which is corrected before `main`. The
//! uniform itself stays as it is, so this serves the members of uniform blocks too.
//!
//! ```glsl
//! uniform mat4 view;          uniform mat4 view; mat4 eyeView;
//! ... view * position     →   ... eyeView * position
//!                             void main() { eyeView = view; eyeView[3].xyz += shift[gl_ViewID_OVR]; ...
//! ```

use std::collections::BTreeSet;

use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::derivation::Derived;
use crate::analysis::tree::{Declaration, ExprKind, SymbolId, SymbolKind};
use crate::analysis::types::{Base, Scalar, Type};
use crate::rewrite::names::prefixed;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::Span;

const FRAG_COORD: &str = "gl_FragCoord";

/// What can be copied whole: a uniform, or one member of a block that has an instance name.
struct Original<'r> {
    /// As `getActiveUniform` starts its name.
    active_name: String,
    declaration: &'r Declaration,
    symbol: SymbolId,
    member: Option<usize>,
    ty: Type,
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let Some(derivation) = &rewriter.eyes.derivation else { return Ok(()) };
    let reading = &rewriter.analysis.readings[0];
    for original in originals(reading) {
        if derivation.uniforms.iter().any(|derived| derived.path_within(&original.active_name).is_some()) {
            copy_uniform(rewriter, reading, &original, &derivation.uniforms)?;
        }
    }
    copy_frag_coord(rewriter, &derivation.uniforms);
    if rewriter.header.uses_view_id {
        rewriter.header.declarations.extend(derivation.declarations.iter().cloned());
    }
    Ok(())
}

/// The names of the uniforms and block members that can be derived.
pub fn uniform_names(reading: &Reading) -> Vec<String> {
    originals(reading).into_iter().map(|original| original.active_name).collect()
}

/// Each member of a uniform block, and whether `main` reads it.
pub fn block_members(reading: &Reading) -> Vec<(String, bool)> {
    let module = &reading.module;
    let mains = (0..module.functions.len()).filter(|&id| module.functions[id].name == "main");
    let reached = module.callees_first(mains).unwrap_or_else(|_| (0..module.functions.len()).collect());
    let bodies: Vec<Span> =
        reached.iter().flat_map(|&id| &module.functions[id].definitions).map(|definition| definition.span).collect();
    let is_reached = |used: &Span| bodies.iter().any(|body| (body.start..body.end).contains(&used.start));
    let mut members = originals(reading);
    members.retain(|original| module.symbols[original.symbol].kind == SymbolKind::BlockUniform);
    members
        .into_iter()
        .map(|member| (member.active_name.clone(), uses(reading, &member).iter().any(is_reached)))
        .collect()
}

fn originals<'r>(reading: &'r Reading) -> Vec<Original<'r>> {
    let module = &reading.module;
    let mut found = Vec::new();
    for (declaration, declarator) in module.global_declarators() {
        let (symbol, declared) = (declarator.symbol, &module.symbols[declarator.symbol]);
        let block_name = reading.stream.text(declaration.type_span.start);
        let instance_of = module.struct_of(declared.ty).filter(|it| it.name == Some(block_name));
        match (declared.kind, instance_of) {
            // An array of blocks has no one copy to stand for it.
            (SymbolKind::BlockUniform, Some(_)) if declared.ty.array.is_some() => {}
            (SymbolKind::BlockUniform, Some(block)) => {
                found.extend(block.fields.iter().enumerate().map(|(index, field)| Original {
                    active_name: format!("{block_name}.{}", field.name),
                    declaration,
                    symbol,
                    member: Some(index),
                    ty: field.ty,
                }));
            }
            (SymbolKind::Uniform | SymbolKind::BlockUniform, _) => {
                let active_name = declared.name.to_owned();
                found.push(Original { active_name, declaration, symbol, member: None, ty: declared.ty });
            }
            _ => {}
        }
    }
    found
}

fn uses(reading: &Reading, original: &Original) -> Vec<Span> {
    let exprs = &reading.module.exprs;
    let is_symbol = |kind: &ExprKind| matches!(*kind, ExprKind::Variable(symbol) if symbol == original.symbol);
    let is_use = |kind: &ExprKind| match *kind {
        ExprKind::Field(whole, index) => original.member == Some(index) && is_symbol(&exprs[whole].kind),
        _ => original.member.is_none() && is_symbol(kind),
    };
    exprs.iter().filter(|expr| is_use(&expr.kind)).map(|expr| expr.span).collect()
}

fn copy_uniform(
    rewriter: &mut Rewriter,
    reading: &Reading,
    original: &Original,
    derived: &[Derived],
) -> Result<(), Diagnostic> {
    let Reading { stream, module } = reading;
    let symbol = &module.symbols[original.symbol];
    let used = uses(reading, original);
    // Reading a uniform in both stages makes its two precisions a link error, so don't for nothing.
    let Some(&first_use) = used.first() else { return Ok(()) };
    let refuse = |obstacle: &str| {
        let message = format!("`{}` differs per eye, but {obstacle}", original.active_name);
        cannot_convert(message, stream.place(Span::at(symbol.at)), "the app is drawn in two passes")
    };
    if module.has_sampler(original.ty) {
        return Err(refuse("it holds a sampler, so it cannot be copied"));
    }
    let starts: BTreeSet<_> = used.iter().map(|span| span.start).collect();
    let spelt: BTreeSet<_> = starts.iter().map(|&pos| stream.origin(pos)).collect();
    let means_something_else = |pos| !starts.contains(&pos) && pos != symbol.at && spelt.contains(&stream.origin(pos));
    if (0..stream.tokens.len() as u32).any(means_something_else) {
        return Err(refuse("a macro uses its name for something else too"));
    }

    let value = rewriter.edits.copy(stream, first_use);
    let copy = rewriter.names.add(&prefixed("eye", &original.active_name.replace('.', "")));
    for &span in &used {
        let (first, last) = stream.written(span).ok_or_else(|| refuse("a macro cuts a use of it in two"))?;
        rewriter.edits.replace(rewriter.unit.bytes_between(first, last), &*copy);
    }
    // Should the browser take a branch that we did not, it reads the copy or does not compile.
    for id in rewriter.spellings.unparsed(symbol.name).filter(|_| original.member.is_none()) {
        rewriter.edits.respell(id, &*copy);
    }
    let is_bool = matches!(original.ty.base, Base::Numeric { scalar: Scalar::Bool, .. });
    let precision = if is_bool || module.struct_of(original.ty).is_some() { "" } else { "highp " };
    // The span of a block stops short of its `;`.
    let last = original.declaration.span.end - 1;
    let end = stream.site(if stream.text(last) == ";" { last } else { last + 1 }).last;
    rewriter.edits.lines_after(end, &[format!("{precision}{} {copy};", module.type_name(original.ty))]);
    correct(rewriter, &original.active_name, &copy, &value, derived);
    Ok(())
}

fn copy_frag_coord(rewriter: &mut Rewriter, derived: &[Derived]) {
    let used: Vec<_> = rewriter.spellings.in_code(FRAG_COORD).collect();
    if used.is_empty() || derived.iter().all(|it| it.name != FRAG_COORD) {
        return;
    }
    let copy = rewriter.names.add("eyeFragCoord");
    for id in used {
        rewriter.edits.respell(id, &*copy);
    }
    rewriter.header.declarations.push(format!("highp vec4 {copy};"));
    correct(rewriter, FRAG_COORD, &copy, FRAG_COORD, derived);
}

fn correct(rewriter: &mut Rewriter, active_name: &str, copy: &str, value: &str, derived: &[Derived]) {
    rewriter.header.uses_view_id = true;
    rewriter.main.select_view(None, format!("{copy} = {value};"));
    for item in derived {
        if let Some(path) = item.path_within(active_name) {
            rewriter.main.select_view(None, item.correction.replace('$', &format!("{copy}{path}")));
        }
    }
}
