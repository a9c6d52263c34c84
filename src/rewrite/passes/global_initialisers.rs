//! WebGL1 lets a global start from a uniform or another global; ES 3.00 wants a constant. Each such
//! initialiser becomes a function where it stands, so that its macros, comments and names mean what
//! they did, and the functions run in order before the author's `main`:
//!
//! `float t = time;` becomes `float t; void initT() { t = time; }`.

use std::collections::BTreeMap;

use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::{Declaration, Declarator, SymbolKind};
use crate::rewrite::names::prefixed;
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Span, TokenId};

fn initialised<'r>(reading: &'r Reading) -> impl Iterator<Item = (&'r Declaration, &'r Declarator, bool)> {
    let module = &reading.module;
    module
        .global_declarators()
        .filter(|(_, declarator)| module.symbols[declarator.symbol].kind == SymbolKind::Variable)
        .filter_map(|(declaration, declarator)| {
            Some((declaration, declarator, module.exprs[declarator.initialiser?].constant))
        })
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    // By the `=`. One that must move in any configuration moves in all.
    let mut functions = BTreeMap::<TokenId, String>::new();
    for reading in &rewriter.analysis.readings {
        for (_, declarator, _) in initialised(reading).filter(|&(.., is_constant)| !is_constant) {
            let name = reading.module.symbols[declarator.symbol].name;
            functions
                .entry(reading.stream.origin(declarator.span.end))
                .or_insert_with(|| rewriter.names.add(&prefixed("init", name)));
        }
    }
    for reading in &rewriter.analysis.readings {
        for (declaration, declarator, _) in initialised(reading) {
            if let Some(function) = functions.get(&reading.stream.origin(declarator.span.end)) {
                move_into_function(rewriter, reading, declaration, declarator, function)?;
            }
        }
    }
    Ok(())
}

fn move_into_function(
    rewriter: &mut Rewriter,
    reading: &Reading,
    declaration: &Declaration,
    declarator: &Declarator,
    function: &str,
) -> Result<(), Diagnostic> {
    let stream = &reading.stream;
    let refuse = |obstacle: &str| {
        let message = format!(
            "ES 3.00 wants a global's initialiser to be constant, and this one cannot be moved, because {obstacle}"
        );
        cannot_convert(
            message,
            stream.place(declarator.span),
            "declare it with no value, and assign it at the start of main",
        )
    };
    if rewriter.analysis.is_part {
        return Err(refuse("the file has no main, and no shader includes it"));
    }
    let plain = |pos| stream.plain(pos).ok_or_else(|| refuse("a macro declares it"));
    let (equals, terminator) = (plain(declarator.span.end)?, plain(declarator.terminator)?);
    let name = rewriter.edits.copy(stream, Span::at(declarator.span.start));
    rewriter.edits.insert_after(stream.site(declarator.span.end - 1).last, ";");
    let space = if rewriter.unit.touches_next(equals - 1) { " " } else { "" };
    rewriter.edits.replace_token(equals, format!("{space}void {function}() {{ {name} ="));
    let reopening = match rewriter.unit.text(terminator) {
        "," => format!(" {} ", rewriter.type_text(reading, declaration)),
        _ => String::new(),
    };
    let reopening = if rewriter.unit.touches_next(terminator) { &reopening } else { reopening.trim_end() };
    rewriter.edits.replace_token(terminator, format!("; }}{reopening}"));
    let is_sure = stream.is_certain(declarator.span.end) && !rewriter.is_included(equals);
    let guard = (!is_sure).then(|| format!("MULTIVIEW_{function}"));
    if let Some(guard) = &guard {
        // Before the declaration, unless only part of that is in the branch.
        let is_whole = stream.region(declaration.span.start) == stream.region(declarator.span.end);
        let anchor = if is_whole { stream.site(declaration.span.start).first } else { equals };
        rewriter.edits.line_before(anchor, &format!("#define {guard}"));
    }
    rewriter.main.initialise(rewriter.unit.document_order(equals), guard, format!("{function}();"));
    Ok(())
}
