//! `uniform sampler2D scene;` becomes `uniform sampler2DArray scene;`.

use std::collections::BTreeSet;

use crate::Diagnostic;
use crate::analysis::Reading;
use crate::analysis::tree::{Declaration, Declarator, Symbol};
use crate::analysis::types::{Base, Type};
use crate::rewrite::names::prefixed;
use crate::rewrite::{Rewriter, cannot_convert, type_after_uniform};
use crate::syntax::Span;

/// The type that has a layer for each view, where GLSL has one.
pub fn array_type(ty: Type) -> Option<&'static str> {
    match ty.base {
        Base::Sampler("sampler2D") => Some("sampler2DArray"),
        Base::Sampler("isampler2D") => Some("isampler2DArray"),
        Base::Sampler("usampler2D") => Some("usampler2DArray"),
        Base::Sampler("sampler2DShadow") => Some("sampler2DArrayShadow"),
        _ => None,
    }
}

pub fn is_layered(rewriter: &Rewriter, symbol: &Symbol) -> bool {
    symbol.kind.is_uniform() && rewriter.result.layered.iter().any(|name| name == symbol.name)
}

pub fn declare(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let layered = rewriter.eyes.verdicts.iter().filter(|verdict| verdict.layered);
    rewriter.result.layered = layered.map(|verdict| verdict.name.clone()).collect();
    let mut types = BTreeSet::new();
    let mut done = BTreeSet::new();
    for reading in &rewriter.analysis.readings {
        for declaration in &reading.module.globals {
            let mut symbols = declaration.declarators.iter().map(|it| &reading.module.symbols[it.symbol]);
            let Some(symbol) = symbols.find(|symbol| is_layered(rewriter, symbol)) else { continue };
            let change = type_change(rewriter, reading, symbol)?;
            types.insert(change);
            if done.insert((reading.stream.site(symbol.at).first, reading.stream.origin(symbol.at))) {
                retype(rewriter, reading, declaration, change)?;
            }
        }
    }
    types.into_iter().for_each(|change| default_precision(rewriter, change));
    Ok(())
}

/// A sampler's type, and that of its array texture.
type Change = (&'static str, &'static str);

fn type_change(rewriter: &Rewriter, reading: &Reading, symbol: &Symbol) -> Result<Change, Diagnostic> {
    let name = symbol.name;
    let (obstacle, way_out) = match (symbol.ty.base, array_type(symbol.ty)) {
        _ if rewriter.analysis.is_part => {
            ("this file has no main, and no shader includes it".to_owned(), "convert the finished shader".to_owned())
        }
        (Base::Sampler(old), Some(new)) => return Ok((old, new)),
        _ => (
            format!("it is a {}, and only a 2D texture has layers for the views", reading.module.type_name(symbol.ty)),
            format!("for a value for each eye, pass --per-view {name}"),
        ),
    };
    let message = format!("`{name}` cannot be layered, because {obstacle}");
    Err(cannot_convert(message, reading.stream.place(Span::at(symbol.at)), way_out))
}

/// `uniform sampler2D a, scene;` becomes `uniform sampler2D a; uniform sampler2DArray scene;`.
fn retype(
    rewriter: &mut Rewriter,
    reading: &Reading,
    declaration: &Declaration,
    (old, new): Change,
) -> Result<(), Diagnostic> {
    let Reading { stream, module } = reading;
    let Span { start, end } = type_after_uniform(stream, declaration);
    let keyword = (start..end).find(|&pos| stream.text(pos) == old).unwrap_or(start);
    let [precision, size] =
        [Span::new(start, keyword), Span::new(keyword + 1, end)].map(|span| rewriter.edits.copy(stream, span));
    let opening = |ty: &str| format!("uniform {}", format!("{precision} {ty}{size}").trim_start());
    let has_layers = |declarator: &Declarator| is_layered(rewriter, &module.symbols[declarator.symbol]);
    let list: Vec<(&Declarator, bool)> = declaration.declarators.iter().map(|it| (it, has_layers(it))).collect();

    let commas_are_plain = list[..list.len() - 1].iter().all(|(it, _)| stream.plain(it.terminator).is_some());
    let Some(written) = stream.in_code(Span::at(keyword)).filter(|_| commas_are_plain) else {
        let mut layered = list.iter().filter(|(_, is_layered)| *is_layered);
        return layered.try_for_each(|(it, _)| declare_again(rewriter, reading, declaration, it, &opening(new)));
    };
    if list[0].1 {
        rewriter.edits.replace(rewriter.unit.bytes_between(written.0, written.1), new);
    }
    for pair in list.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let comma = stream.origin(pair[0].0.terminator);
        let space = if rewriter.unit.touches_next(comma) { " " } else { "" };
        rewriter.edits.replace_token(comma, format!("; {}{space}", opening(if pair[1].1 { new } else { old })));
    }
    Ok(())
}

/// A macro that declares other samplers too must stay, so it is left to declare one that nothing reads.
fn declare_again(
    rewriter: &mut Rewriter,
    reading: &Reading,
    declaration: &Declaration,
    declarator: &Declarator,
    opening: &str,
) -> Result<(), Diagnostic> {
    let stream = &reading.stream;
    let symbol = &reading.module.symbols[declarator.symbol];
    let token = stream.origin(symbol.at);
    if reading.module.references.iter().any(|used| stream.origin(used.at) == token) {
        let message = format!("`{}` cannot be layered, because one macro both declares and uses it", symbol.name);
        return Err(cannot_convert(message, stream.place(Span::at(symbol.at)), "declare it outside the macro"));
    }
    let line = format!("{opening} {};", rewriter.edits.copy(stream, declarator.span));
    rewriter.edits.replace_token(token, rewriter.names.shared(&prefixed("unused", symbol.name)));
    rewriter.edits.lines_after(stream.site(declaration.span.end - 1).last, &[line]);
    Ok(())
}

/// An array sampler has no default precision. It takes the one that the plain sampler has at each place.
fn default_precision(rewriter: &mut Rewriter, (old, new): Change) {
    let unit = rewriter.unit;
    rewriter.header.declarations.push(format!("precision lowp {new};"));
    let statements = |ty| {
        let tokens = rewriter.spellings.in_code(ty);
        tokens.filter(move |&id| id >= 2 && unit.text(id - 2) == "precision" && unit.text(id + 1) == ";")
    };
    if statements(new).next().is_some() {
        return;
    }
    for id in statements(old) {
        rewriter.edits.insert_after(id + 1, format!(" precision {} {new};", unit.text(id - 1)));
    }
}
