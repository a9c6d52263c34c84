//! Runs what other rewrites need before and after the author's `main`. A new `main` at the end of
//! the file does it, since that sees every global and is not left by an early `return`.

use std::collections::BTreeMap;

use crate::Diagnostic;
use crate::rewrite::Rewriter;
use crate::syntax::TokenId;

/// Lines that are compiled if their macro is defined, or always if they have none.
#[derive(Debug, PartialEq)]
struct Step {
    guard: Option<String>,
    lines: Vec<String>,
}

#[derive(Debug, Default)]
pub struct MainWrapper {
    selections: Vec<Step>,
    initialisers: BTreeMap<Vec<TokenId>, Step>,
    endings: Vec<Step>,
}

impl MainWrapper {
    /// These run first, because an initialiser may read what they set.
    pub fn select_view(&mut self, guard: Option<String>, statement: String) {
        let step = Step { guard, lines: vec![statement] };
        if !self.selections.contains(&step) {
            self.selections.push(step);
        }
    }

    pub fn initialise(&mut self, order: Vec<TokenId>, guard: Option<String>, statement: String) {
        self.initialisers.insert(order, Step { guard, lines: vec![statement] });
    }

    pub fn after(&mut self, guard: Option<String>, statements: impl Iterator<Item = String>) {
        self.endings.push(Step { guard, lines: statements.collect() });
    }
}

pub fn rewrite(rewriter: &mut Rewriter) -> Result<(), Diagnostic> {
    let MainWrapper { selections, initialisers, endings } = std::mem::take(&mut rewriter.main);
    if selections.is_empty() && initialisers.is_empty() && endings.is_empty() {
        return Ok(());
    }
    let inner = rewriter.names.add("originalMain");
    for reading in &rewriter.analysis.readings {
        for &name in reading.module.mains().flat_map(|main| &main.declared_at) {
            rewriter.edits.replace_token(reading.stream.origin(name), &*inner);
        }
    }
    let call = Step { guard: None, lines: vec![format!("{inner}();")] };
    let mut lines = vec!["void main() {".to_owned()];
    for step in selections.iter().chain(initialisers.values()).chain([&call]).chain(&endings) {
        lines.extend(step.guard.iter().map(|guard| format!("#ifdef {guard}")));
        lines.extend(step.lines.iter().map(|line| format!("  {line}")));
        lines.extend(step.guard.iter().map(|_| "#endif".to_owned()));
    }
    lines.push("}".to_owned());
    rewriter.edits.lines_at_end(&lines);
    Ok(())
}
