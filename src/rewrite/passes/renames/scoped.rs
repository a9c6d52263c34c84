//! For a name that ES 3.00 gives to a built-in function: which of the author's uses must change.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::is_glslify_name;
use crate::Diagnostic;
use crate::analysis::tree::{Symbol, SymbolKind};
use crate::analysis::{Reading, builtins};
use crate::rewrite::{Rewriter, cannot_convert};
use crate::syntax::{Dialect, TokenId, Unit, words};

/// A reading, and a family of symbols in it.
type Family = (usize, usize);

pub fn tokens_to_rename(rewriter: &Rewriter, word: &str) -> Result<Vec<TokenId>, Diagnostic> {
    let readings = &rewriter.analysis.readings;
    let named = |index: usize| {
        readings[index]
            .module
            .symbols
            .iter()
            .filter(move |symbol| symbol.name == word)
            .map(move |symbol| (index, symbol))
    };
    let symbols: Vec<(usize, &Symbol)> = (0..readings.len()).flat_map(named).collect();
    let forced: Vec<_> =
        symbols.iter().filter(|(index, symbol)| must_change(rewriter, &readings[*index], symbol)).collect();
    if forced.is_empty() {
        return Ok(Vec::new());
    }
    let mut meanings: Vec<(TokenId, Option<Family>)> = symbols
        .iter()
        .map(|&(index, symbol)| (readings[index].stream.origin(symbol.at), Some((index, symbol.family))))
        .collect();
    for (index, Reading { stream, module }) in readings.iter().enumerate() {
        let references = module.references.iter().filter(|reference| stream.text(reference.at) == word);
        meanings
            .extend(references.map(|used| {
                (stream.origin(used.at), used.symbol.map(|symbol| (index, module.symbols[symbol].family)))
            }));
    }
    let mut tokens = connected(&meanings, forced.iter().map(|&&(index, symbol)| (index, symbol.family)).collect());
    if let Some(&(both, _)) = meanings.iter().find(|(token, family)| family.is_none() && tokens.contains(token)) {
        let message = format!("this can mean both your `{word}` and the built-in one, and ES 3.00 needs yours renamed");
        return Err(cannot_convert(message, rewriter.unit.place(both), format!("give your `{word}` another name")));
    }
    let is_global_use = |id| {
        forced
            .iter()
            .any(|&&(index, symbol)| symbol.global && looks_like_use(rewriter.unit, id, &readings[index], symbol))
    };
    tokens.extend(rewriter.spellings.unparsed(word).filter(|&id| is_global_use(id)));
    tokens.extend(rewriter.spellings.all(word).filter(|&id| is_glslify_name(rewriter, id)));
    Ok(tokens.into_iter().collect())
}

fn must_change(rewriter: &Rewriter, reading: &Reading, symbol: &Symbol) -> bool {
    if matches!(symbol.kind, SymbolKind::Function(_)) || !words::is_new_sampling_name(symbol.name) {
        return matches!(symbol.kind, SymbolKind::Function(_));
    }
    // Another file may hold the call: the other stage, or a shader that includes this one.
    let may_hide_elsewhere = match symbol.kind {
        SymbolKind::Varying => true,
        SymbolKind::Uniform
            if reading.module.has_sampler(symbol.ty) || rewriter.names.program.uniform_hides(symbol.name) =>
        {
            true
        }
        _ => symbol.global && (rewriter.analysis.is_part || rewriter.is_included(reading.stream.origin(symbol.at))),
    };
    let old_names = || rewriter.spellings.words_where(|old| words::new_sampling_name(old) == Some(symbol.name));
    let has_unparsed_call =
        || old_names().iter().any(|old| rewriter.spellings.unparsed(old).any(|id| !rewriter.unit.token(id).dead));
    may_hide_elsewhere || reading.module.hiding.contains(&symbol.family) || symbol.global && has_unparsed_call()
}

/// The tokens of `pending`. A token in a macro can mean several symbols, which then all change.
fn connected(meanings: &[(TokenId, Option<Family>)], mut pending: Vec<Family>) -> BTreeSet<TokenId> {
    let (mut tokens_of, mut families_of) =
        (FxHashMap::<Family, Vec<TokenId>>::default(), FxHashMap::<TokenId, Vec<Family>>::default());
    for (token, family) in meanings.iter().filter_map(|&(token, family)| Some((token, family?))) {
        tokens_of.entry(family).or_default().push(token);
        families_of.entry(token).or_default().push(family);
    }
    let mut tokens = BTreeSet::new();
    while let Some(family) = pending.pop() {
        for token in tokens_of.remove(&family).into_iter().flatten() {
            tokens.insert(token);
            pending.extend(families_of.remove(&token).into_iter().flatten());
        }
    }
    tokens
}

/// Judges a token that no tree holds. For an overload, the number of arguments is all there is to go by.
fn looks_like_use(unit: &Unit, id: TokenId, reading: &Reading, symbol: &Symbol) -> bool {
    let is_call = unit.text_after(id) == "(";
    let SymbolKind::Function(function) = symbol.kind else { return !is_call };
    if !builtins::is_old_function(symbol.name) {
        return true;
    }
    let (mut depth, mut count) = (0, 1);
    let rest = (id + 1..unit.file(unit.token(id).file).tokens.end).map(|id| unit.text(id));
    for text in rest.skip_while(|&text| is_call && text != "(") {
        depth += i32::from(text == "(") - i32::from(text == ")");
        count += usize::from(text == "," && depth == 1);
        if depth == 0 {
            break;
        }
    }
    is_call
        && reading.module.functions[function].parameters.len() == count
        && builtins::signatures(symbol.name, Dialect::Es100).iter().all(|built_in| built_in.parameters.len() != count)
}
