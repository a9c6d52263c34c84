//! Words that ES 3.00 spells differently: `attribute`, `varying`, the sampling functions, and some
//! built-in variables and macros.

use std::collections::BTreeSet;

use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{DirectiveKind, TokenId, words};
use crate::{Code, Diagnostic, Stage};

/// Stands for `varying` in a file that both stages may include. Each one's header defines it.
const VARYING_MACRO: &str = "MULTIVIEW_VARYING";

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    respell(rewriter, "attribute", "in");
    respell(rewriter, "gl_FragDepthEXT", "gl_FragDepth");
    varyings(rewriter);
    for old in rewriter.spellings.words_where(|word| words::new_sampling_name(word).is_some()) {
        sampling_function(rewriter, old)?;
    }
    // Left alone, these would choose a branch that WebGL1 never compiled.
    predefined_macro(rewriter, "__VERSION__", "100");
    for name in rewriter.spellings.words_where(|word| words::core_extension_feature(word).is_some()) {
        let feature = words::core_extension_feature(name).unwrap_or_default();
        predefined_macro(rewriter, name, &format!("GL_ES /* {feature}: built in */"));
    }
    Ok(())
}

/// Respells every use of a word that means one thing only.
pub fn respell(rewriter: &mut Rewriter, old: &str, new: &str) {
    let tokens: Vec<TokenId> = rewriter.spellings.in_code(old).collect();
    respell_tokens(rewriter, old, new, &tokens);
}

/// If the author defines `old` as a macro in some configuration, its uses must stay. The header then
/// makes it a macro for `new`, which holds until the author's `#define` takes over.
fn respell_tokens(rewriter: &mut Rewriter, old: &str, new: &str, tokens: &[TokenId]) {
    let unit = rewriter.unit;
    let definitions: Vec<TokenId> = rewriter.spellings.definitions(old).collect();
    let is_in_own_body = |id| unit.macro_around(id).is_some_and(|known| unit.text(known.name) == old);
    for &id in tokens.iter().filter(|&&id| definitions.is_empty() || is_in_own_body(id)) {
        rewriter.edits.respell(id, new);
    }
    if !definitions.is_empty() && !rewriter.spellings.is_tested(old) {
        rewriter.header.define(old, new);
        for name in definitions {
            rewriter.edits.line_before(name - 2, &format!("#undef {old}"));
        }
    }
}

fn varyings(rewriter: &mut Rewriter) {
    let keyword = |stage| if stage == Stage::Vertex { "out" } else { "in" };
    let tokens = rewriter.spellings.in_code("varying");
    let (known, either): (Vec<TokenId>, Vec<TokenId>) = tokens.partition(|&id| rewriter.stage_at(id).is_some());
    if let Some(stage) = rewriter.analysis.stage {
        respell_tokens(rewriter, "varying", keyword(stage), &known);
    }
    let Some(&first) = either.first() else { return };
    if rewriter.spellings.definitions("varying").next().is_none() {
        either.iter().for_each(|&id| rewriter.edits.respell(id, VARYING_MACRO));
    }
    match rewriter.analysis.stage {
        Some(stage) => rewriter.header.define(VARYING_MACRO, keyword(stage)),
        None => rewriter.result.diagnostics.push(
            Diagnostic::warning(Code::UnknownStage, format!("nothing says which stage this part is for, so `varying` became `{VARYING_MACRO}`"))
                .at(rewriter.unit.place(first))
                .with_help(format!("a converted shader that #includes it defines that; otherwise pass --stage, or define {VARYING_MACRO} as `out` or `in`")),
        ),
    }
}

/// The author may have overloads or variables of the same name. They keep it.
fn sampling_function(rewriter: &mut Rewriter, old: &str) -> Result<(), Diagnostic> {
    let new = words::new_sampling_name(old).unwrap_or(old);
    let is_call = |id| rewriter.unit.text_after(id) == "(";
    let uses: Vec<TokenId> = rewriter.spellings.in_code(old).collect();
    let is_declared = rewriter.analysis.symbols().any(|(_, symbol)| symbol.name == old);
    if !is_declared && uses.iter().copied().all(is_call) {
        respell_tokens(rewriter, old, new, &uses);
        return Ok(());
    }
    let (mut built_in, mut own) = (BTreeSet::new(), BTreeSet::new());
    for reading in &rewriter.analysis.readings {
        for reference in reading.module.references.iter().filter(|reference| reading.stream.text(reference.at) == old) {
            if reference.symbol.is_some() { &mut own } else { &mut built_in }
                .insert(reading.stream.origin(reference.at));
        }
    }
    if let Some(&both) = built_in.intersection(&own).next() {
        let message = format!("this can mean both your `{old}` and the built-in one, which ES 3.00 calls otherwise");
        return Err(cannot_convert(message, rewriter.unit.place(both), format!("give your `{old}` another name")));
    }
    built_in.extend(rewriter.spellings.unparsed(old).filter(|_| !is_declared));
    respell_tokens(rewriter, old, new, &Vec::from_iter(built_in));
    Ok(())
}

fn predefined_macro(rewriter: &mut Rewriter, name: &str, replacement: &str) {
    let unit = rewriter.unit;
    for id in rewriter.spellings.all(name) {
        let in_condition = unit.token(id).directive.is_some_and(|directive| {
            matches!(unit.directive(directive).kind, DirectiveKind::Branch(_) | DirectiveKind::Line)
        });
        let asks_if_defined = matches!(unit.text_before(id), "ifdef" | "ifndef" | "defined")
            || id >= 2 && unit.spells(id - 2, &["defined", "("]);
        if (in_condition || unit.is_code(id)) && !(asks_if_defined && name == "__VERSION__") {
            rewriter.edits.respell(id, replacement);
        }
    }
}
