//! Checks the output: the real text, read afresh as ES 3.00 in the live configuration.
//!
//! Our own rules come first, because desktop GLSL, which is all that naga reads, converts types by
//! itself where ES 3.00 does not. Then naga validates a lowering of the text.

mod lower;
mod rules;
mod unknown_names;
#[cfg(not(core_only))]
mod validate;

use std::sync::Arc;

use crate::analysis::tree::ProblemKind;
use crate::analysis::{Analysis, Reading};
use crate::manifest::Checked;
use crate::source::Place;
use crate::syntax::{self, Dialect, DirectiveKind, Unit};
use crate::{Code, Define, Diagnostic, Edit, Includes, Source, Stage};

/// A shader's files after the conversion.
pub struct Converted<'a, 'u> {
    pub analysis: &'a Analysis<'u>,
    /// For each of the unit's files, its new text under its old name.
    pub sources: &'a [Arc<Source>],
    pub edits: &'a [Vec<Edit>],
}

/// The most errors that are shown for one shader.
const MOST_ERRORS: usize = 10;

/// In a page, the browser is the checker.
#[cfg(core_only)]
pub fn check(_: &Converted, _: Stage, _: &[Define]) -> (Checked, Vec<Diagnostic>) {
    (Checked::Skipped, Vec::new())
}

/// Every diagnostic points into the author's text.
#[cfg(not(core_only))]
pub fn check(converted: &Converted, stage: Stage, defines: &[Define]) -> (Checked, Vec<Diagnostic>) {
    let mut diagnostics = Unit::load(&converted.sources[0], Dialect::Es300, defines, converted)
        .and_then(|unit| Ok(judge(&Reading::new(syntax::read_live_branches(&unit)?), converted.analysis, stage)))
        .unwrap_or_else(|error| vec![error]);
    for diagnostic in &mut diagnostics {
        diagnostic.place = diagnostic.place.take().map(|place| converted.trace_back(place));
    }
    (if diagnostics.is_empty() { Checked::Passed } else { Checked::Unsupported }, diagnostics)
}

#[cfg(not(core_only))]
fn judge(output: &Reading, original: &Analysis, stage: Stage) -> Vec<Diagnostic> {
    if let Some(warning) = unknown_names::missing_macro(output) {
        return vec![warning];
    }
    let (mut errors, mut left_to_host) = (Vec::new(), None);
    let broken_rules = rules::check(output, stage);
    let mut problems: Vec<_> = output.module.problems.iter().chain(&broken_rules).collect();
    problems.sort_by_key(|problem| problem.span.start);
    let mut seen = rustc_hash::FxHashSet::default();
    for problem in problems {
        let diagnostic = match &problem.kind {
            ProblemKind::Rule { message, help } => Diagnostic::error(Code::Type, message).with_help(*help),
            _ if !seen.insert(output.stream.text(problem.span.start)) => continue,
            kind => unknown_names::explain(kind, problem.span.start, output, original, left_to_host.is_none()),
        }
        .at(output.stream.place(problem.span));
        if !diagnostic.is_error() {
            left_to_host.get_or_insert(diagnostic);
        } else if !errors.contains(&diagnostic) {
            errors.push(diagnostic);
        }
        if errors.len() == MOST_ERRORS {
            break;
        }
    }
    if !errors.is_empty() {
        return errors;
    }
    left_to_host
        .or_else(|| unknown_names::missing_body(output))
        .or_else(|| validate::with_naga(output, stage))
        .into_iter()
        .collect()
}

impl Converted<'_, '_> {
    fn trace_back(&self, place: Place) -> Place {
        let Some(file) = self.sources.iter().position(|source| Arc::ptr_eq(source, &place.source)) else {
            return place;
        };
        Place::new(&self.analysis.unit.files[file].source, Edit::trace_back(&self.edits[file], place.range))
    }
}

/// Answers as the real includes did, with the converted texts.
impl Includes for Converted<'_, '_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        let unit = self.analysis.unit;
        let file = unit.files.iter().find(|file| file.source.name == from.name);
        let directives = file.into_iter().flat_map(|file| file.directives.clone()).map(|id| unit.directive(id));
        let found = directives.into_iter().find_map(|directive| match directive.kind {
            DirectiveKind::Include(Some(included)) if directive.include_path(unit) == Some((path, angled)) => {
                Some(included)
            }
            _ => None,
        });
        found
            .map(|included| Arc::clone(&self.sources[usize::from(included)]))
            .ok_or_else(|| "the original does not include it".to_owned())
    }
}
