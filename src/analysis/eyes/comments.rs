//! `// multiview: per-view`, `// multiview: layered`, `// multiview: shared` and `// multiview: single-view`.

use std::cell::LazyCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::source::{Place, closest};
use crate::syntax::{FileId, Unit};
use crate::{Code, Diagnostic};

const INSTRUCTIONS: [&str; 4] = ["per-view", "layered", "shared", "single-view"];

#[derive(Debug, Default)]
pub struct Comments<'u> {
    pub per_view: Vec<(&'u str, Place)>,
    pub layered: Vec<(&'u str, Place)>,
    pub shared: Vec<(&'u str, Place)>,
    pub single_view: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// Warnings that are about no uniform, but for those whose line is marked `shared`.
    pub unanswered: Vec<Diagnostic>,
}

/// What follows `multiview:`, if the comment starts so.
fn instruction_in(comment: &str) -> Option<&str> {
    comment.trim_matches(['/', '*', ' ', '\t']).trim_start_matches("glsl-").strip_prefix("multiview:")
}

pub fn has_any(analysis: &Analysis) -> bool {
    let mut files = analysis.unit.files.iter();
    files
        .any(|file| file.trivia.comments.iter().any(|range| instruction_in(&file.source.text[range.clone()]).is_some()))
}

pub fn read<'u>(analysis: &Analysis<'u>, warnings: Vec<Diagnostic>) -> Comments<'u> {
    let mut comments = Comments { unanswered: warnings, ..Comments::default() };
    let by_line = LazyCell::new(|| uniforms_by_line(analysis));
    for (id, file) in analysis.unit.files.iter().enumerate() {
        for range in &file.trivia.comments {
            let Some(rest) = instruction_in(&file.source.text[range.clone()]) else { continue };
            let mut words = rest.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            let (instruction, place) = (words.next().unwrap_or(""), Place::new(&file.source, range.clone()));
            let warn = |message: String, help: String| {
                Diagnostic::warning(Code::Annotation, message).at(place.clone()).with_help(help)
            };
            let list = match instruction {
                "single-view" => {
                    comments.single_view = true;
                    continue;
                }
                "per-view" => &mut comments.per_view,
                "layered" => &mut comments.layered,
                "shared" => &mut comments.shared,
                // Anything far from an instruction is prose that happens to start this way.
                _ => {
                    let meant = closest(instruction, INSTRUCTIONS);
                    let misspelt = meant.map(|meant| {
                        warn(format!("`{instruction}` is not an instruction"), format!("write `multiview: {meant}`"))
                    });
                    comments.diagnostics.extend(misspelt);
                    continue;
                }
            };
            let line = (id as FileId, line_meant(analysis.unit, id as FileId, range));
            let mut names = (*by_line).get(&line).cloned().unwrap_or_default();
            let listed: Vec<&str> = words.filter(|word| names.contains(word)).collect();
            names.retain(|name| listed.is_empty() || listed.contains(name));
            let is_here = |warning: &mut Diagnostic| {
                let place = warning.place.as_ref().filter(|place| place.source.name == file.source.name);
                place.is_some_and(|place| analysis.unit.line_at(line.0, place.range.start) == line.1)
            };
            let answers = instruction == "shared" && comments.unanswered.extract_if(.., is_here).count() > 0;
            if names.is_empty() && !answers {
                let help = "put it at the end of the uniform's line, or on the line above".to_owned();
                comments.diagnostics.push(warn("this comment is not on a uniform's declaration".to_owned(), help));
            }
            list.extend(names.into_iter().map(|name| (name, place.clone())));
        }
    }
    comments
}

/// The comment's own line, or the next if the comment stands alone.
fn line_meant(unit: &Unit, file: FileId, comment: &Range<usize>) -> usize {
    let text = &unit.file(file).source.text;
    let is_first = text[unit.line_start(file, comment.start)..comment.start].trim_end().is_empty();
    let is_last = text[comment.end..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
    unit.line_at(file, comment.end) + usize::from(is_first && is_last)
}

fn uniforms_by_line<'u>(analysis: &Analysis<'u>) -> FxHashMap<(FileId, usize), Vec<&'u str>> {
    let mut by_line = FxHashMap::<_, Vec<_>>::default();
    for (reading, symbol) in analysis.symbols().filter(|(_, symbol)| symbol.kind.is_uniform()) {
        let site = reading.stream.site(symbol.at).first;
        by_line.entry((analysis.unit.token(site).file, analysis.unit.line(site))).or_default().push(symbol.name);
    }
    by_line
}
