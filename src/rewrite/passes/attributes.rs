//! WebGL2 counts every attribute against its 16 slots, where WebGL1 counts only those in use. When
//! there are too many, those that nothing mentions are taken out.

use crate::analysis::Reading;
use crate::analysis::tree::{Declaration, Declarator, SymbolKind};
use crate::rewrite::Rewriter;
use crate::syntax::Span;
use crate::{Diagnostic, Stage};

const SLOTS: usize = 16;

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let Reading { stream, module } = &rewriter.analysis.readings[0];
    let live = module.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Input && stream.is_live(symbol.at));
    let slots: usize = live.map(|symbol| symbol.ty.numeric().map_or(1, |(_, columns, _)| columns.into())).sum();
    if slots <= SLOTS || rewriter.analysis.stage != Some(Stage::Vertex) {
        return Ok(());
    }
    for declaration in &module.globals {
        let is_unused = |declarator: &Declarator| {
            let symbol = &module.symbols[declarator.symbol];
            symbol.kind == SymbolKind::Input && rewriter.spellings.in_reachable_code(symbol.name).count() == 1
        };
        for (first, last) in unused_spans(declaration, is_unused).into_iter().filter_map(|span| stream.written(span)) {
            rewriter.edits.remove(first, last);
        }
    }
    Ok(())
}

/// Each unused name with one comma beside it, or the whole declaration if no name is used.
fn unused_spans(declaration: &Declaration, is_unused: impl Fn(&Declarator) -> bool) -> Vec<Span> {
    let list = &declaration.declarators;
    let Some(last_used) = list.iter().rposition(|declarator| !is_unused(declarator)) else {
        return list.first().map(|_| declaration.span).into_iter().collect();
    };
    let before = list[..last_used]
        .iter()
        .filter(|declarator| is_unused(declarator))
        .map(|unused| Span::new(unused.span.start, unused.terminator + 1));
    let after = Span::new(list[last_used].terminator, declaration.span.end - 1);
    before.chain((after.start < after.end).then_some(after)).collect()
}
