//! Renames what the author named in a way that ES 3.00 does not allow:
//!
//! - a word that it reserves, such as `sample`;
//! - a function with a built-in's name, such as `round` or an overload of `min`;
//! - a variable that would hide the function which a call in its scope turns into, such as `texture`.

mod scoped;

use crate::analysis::tree::{Module, SymbolKind};
use crate::analysis::types::Type;
use crate::analysis::{Reading, builtins};
use crate::manifest::{Renamed, RenamedKind};
use crate::rewrite::Rewriter;
use crate::rewrite::names::alternatives;
use crate::syntax::{DirectiveKind, Span, TokenId, words};
use crate::{Code, Diagnostic};

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let spellings = rewriter.spellings;
    let is_reserved = |word: &str| words::is_new_keyword(word) || words::is_newly_reserved(word);
    for word in spellings
        .words_where(|word| is_reserved(word) || builtins::is_new_function(word) || matches!(word, "in" | "out"))
    {
        let tokens = if matches!(word, "in" | "out") {
            qualifier_macro(rewriter, word)
        } else if is_reserved(word) && is_used_as_name(rewriter, word) || is_clashing_macro(rewriter, word) {
            every_token(rewriter, word)
        } else if builtins::is_new_function(word) {
            scoped::tokens_to_rename(rewriter, word)?
        } else {
            continue;
        };
        if !tokens.is_empty() {
            let new_name = choose_name(rewriter, word);
            rename(rewriter, word, &new_name, &tokens, "ES 3.00 keeps that name for itself");
        }
    }
    Ok(())
}

/// A macro of a reserved name is fine, and a real keyword may be meant as one, in a branch for WebGL2.
fn is_used_as_name(rewriter: &Rewriter, word: &str) -> bool {
    let is_macro = rewriter.spellings.definitions(word).next().is_some();
    let mut uses = rewriter.spellings.in_reachable_code(word);
    is_declared(rewriter, word, false)
        || words::is_newly_reserved(word) && uses.any(|id| !is_macro || rewriter.spellings.is_parsed(id))
}

/// `interface_only` asks for what the other stage may see too: a global, or a field.
fn is_declared(rewriter: &Rewriter, word: &str, interface_only: bool) -> bool {
    rewriter.analysis.readings.iter().any(|Reading { module, .. }| {
        let mut symbols = module.symbols.iter().filter(|symbol| symbol.name == word);
        symbols.any(|symbol| !interface_only || symbol.global && !matches!(symbol.kind, SymbolKind::Function(_)))
            || module.structs.iter().flat_map(|known| &known.fields).any(|field| field.name == word)
    })
}

/// A macro named as a word that the conversion writes would swallow it, unless it stands for the very
/// word that becomes its name, as `#define texture texture2D` does.
fn is_clashing_macro(rewriter: &Rewriter, word: &str) -> bool {
    let unit = rewriter.unit;
    let becomes_word = |old: &str| {
        words::new_sampling_name(old) == Some(word)
            || matches!((old, word), ("attribute" | "varying", "in") | ("varying", "out"))
    };
    let mut definitions = rewriter.spellings.definitions(word).filter_map(|name| unit.macro_around(name));
    definitions
        .any(|known| known.parameters.is_some() || known.body.len() != 1 || !becomes_word(unit.text(known.body.start)))
        && !rewriter.spellings.words_where(becomes_word).is_empty()
}

/// The tokens that mean a macro such as `#define in const in`, where the last is still the qualifier.
/// One with parameters, such as `#define out(T) out T`, never matches what the conversion writes.
fn qualifier_macro(rewriter: &Rewriter, word: &str) -> Vec<TokenId> {
    let unit = rewriter.unit;
    let mut definitions = rewriter.spellings.definitions(word).filter_map(|name| unit.macro_around(name));
    if definitions.all(|known| known.parameters.is_some()) || !is_clashing_macro(rewriter, word) {
        return Vec::new();
    }
    let mut tokens = every_token(rewriter, word);
    tokens.retain(|&id| !rewriter.spellings.is_parsed(id));
    tokens
}

/// All tokens of this spelling, but for those in paths, messages and the like.
fn every_token(rewriter: &Rewriter, word: &str) -> Vec<TokenId> {
    let unit = rewriter.unit;
    let is_a_name = |&id: &TokenId| {
        unit.token(id).directive.map(|directive| unit.directive(directive)).is_none_or(|directive| {
            match directive.kind {
                DirectiveKind::Define(_) | DirectiveKind::Undef | DirectiveKind::Branch(_) | DirectiveKind::Line => {
                    id > directive.hash + 1
                }
                _ => is_glslify_name(rewriter, id),
            }
        })
    };
    rewriter.spellings.all(word).filter(is_a_name).collect()
}

/// The name in `#pragma glslify: name = require(...)` or `#pragma glslify: export(name)`.
fn is_glslify_name(rewriter: &Rewriter, id: TokenId) -> bool {
    let unit = rewriter.unit;
    unit.token(id).directive.map(|directive| unit.directive(directive)).is_some_and(|directive| {
        directive.is_pragma(unit, &["glslify", ":"]) && id == directive.hash + 4
            || directive.is_pragma(unit, &["glslify", ":", "export", "("]) && id == directive.hash + 6
    })
}

/// What both stages declare must get one name even when they are converted apart. So it takes the
/// first alternative whatever else this file holds, and a name that is in the way moves instead.
fn choose_name(rewriter: &mut Rewriter, word: &str) -> String {
    let program = rewriter.names.program;
    if !is_declared(rewriter, word, true) {
        return rewriter.names.add(word);
    }
    let immovable: &[SymbolKind] = match program.declares(word, &[SymbolKind::Varying]) {
        true => &[SymbolKind::Varying],
        false => &[SymbolKind::Varying, SymbolKind::Uniform, SymbolKind::Input],
    };
    let is_fixed = |name: &String| program.declares(name, immovable) || rewriter.spellings.is_tested(name);
    let name = alternatives(word).find(|name| !is_fixed(name)).unwrap_or_default();
    rewriter.names.reserve(&name);
    let in_the_way = every_token(rewriter, &name);
    if !in_the_way.is_empty() {
        let moved = rewriter.names.add(&name);
        rename(rewriter, &name, &moved, &in_the_way, &format!("`{word}` needs its name"));
    }
    name
}

/// `tokens` is sorted.
fn rename(rewriter: &mut Rewriter, from: &str, to: &str, tokens: &[TokenId], reason: &str) {
    for &id in tokens {
        rewriter.edits.respell(id, to);
    }
    for reading in &rewriter.analysis.readings {
        let Reading { stream, module } = reading;
        let globals =
            module.symbols.iter().filter(|symbol| symbol.name == from).filter_map(|symbol| match symbol.kind {
                SymbolKind::Uniform => Some((RenamedKind::Uniform, "uniform", symbol.at)),
                SymbolKind::Input if rewriter.analysis.stage != Some(crate::Stage::Fragment) => {
                    Some((RenamedKind::Attribute, "attribute", symbol.at))
                }
                _ => None,
            });
        let fields = uniform_fields(module)
            .filter(|field| field.name == from)
            .map(|field| (RenamedKind::Field, "uniform field", field.at));
        for (kind, noun, at) in
            globals.chain(fields).filter(|&(.., at)| tokens.binary_search(&stream.origin(at)).is_ok())
        {
            let renamed = Renamed { kind, from: from.to_owned(), to: to.to_owned() };
            if !rewriter.result.renamed.contains(&renamed) {
                rewriter.result.renamed.push(renamed);
                let warning = Diagnostic::warning(Code::Renamed, format!("the {noun} `{from}` is now `{to}`, because {reason}"))
                    .at(stream.place(Span::at(at)))
                    .with_help(format!("look it up as `{to}` in the host, or rename it in the source; the runtime follows the manifest by itself"));
                rewriter.result.diagnostics.push(warning);
            }
        }
    }
}

/// The fields of the structs that uniforms hold, at any depth.
fn uniform_fields<'m, 'u>(module: &'m Module<'u>) -> impl Iterator<Item = &'m crate::analysis::tree::Field<'u>> {
    let mut held = vec![false; module.structs.len()];
    let hold = |held: &mut [bool], ty: Type| {
        if let crate::analysis::types::Base::Struct(id) = ty.base {
            held[id] = true;
        }
    };
    module
        .symbols
        .iter()
        .filter(|symbol| symbol.kind == SymbolKind::Uniform)
        .for_each(|symbol| hold(&mut held, symbol.ty));
    // A struct holds only older ones, so one pass from the newest reaches them all.
    for (id, known) in module.structs.iter().enumerate().rev() {
        if held[id] {
            known.fields.iter().for_each(|field| hold(&mut held, field.ty));
        }
    }
    module.structs.iter().zip(held).filter(|(_, held)| *held).flat_map(|(known, _)| &known.fields)
}
