//! `// multiview: per-view`, `// multiview: shared` and `// multiview: single-view`.

use std::ops::Range;

use crate::analysis::Analysis;
use crate::analysis::tree::SymbolKind;
use crate::source::Place;
use crate::syntax::{FileId, Unit};
use crate::{Code, Diagnostic};

const INSTRUCTIONS: [&str; 3] = ["per-view", "shared", "single-view"];

#[derive(Debug, Default)]
pub struct Comments<'u> {
    pub per_view: Vec<(&'u str, Place)>,
    pub shared: Vec<(&'u str, Place)>,
    pub single_view: bool,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn read<'u>(analysis: &Analysis<'u>) -> Comments<'u> {
    let mut comments = Comments::default();
    for (id, file) in analysis.unit.files.iter().enumerate() {
        for range in &file.trivia.comments {
            let text = file.source.text[range.clone()].trim_matches(['/', '*', ' ', '\t']);
            let Some(rest) = text.trim_start_matches("glsl-").strip_prefix("multiview:") else { continue };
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
                "shared" => &mut comments.shared,
                // Anything far from an instruction is prose that happens to start this way.
                _ => {
                    let meant = INSTRUCTIONS
                        .into_iter()
                        .find(|known| strsim::damerau_levenshtein(known, &instruction.to_lowercase()) <= 2);
                    let misspelt = meant.map(|meant| {
                        warn(format!("`{instruction}` is not an instruction"), format!("write `multiview: {meant}`"))
                    });
                    comments.diagnostics.extend(misspelt);
                    continue;
                }
            };
            let mut names = uniforms_at(analysis, id as FileId, range);
            let listed: Vec<&str> = words.filter(|word| names.contains(word)).collect();
            names.retain(|name| listed.is_empty() || listed.contains(name));
            if names.is_empty() {
                let help = "put it at the end of the uniform's line, or on the line above".to_owned();
                comments.diagnostics.push(warn("this comment is not on a uniform's declaration".to_owned(), help));
            }
            list.extend(names.into_iter().map(|name| (name, place.clone())));
        }
    }
    comments
}

/// The uniforms declared on the comment's line, or on the next if the comment stands alone.
fn uniforms_at<'u>(analysis: &Analysis<'u>, file: FileId, comment: &Range<usize>) -> Vec<&'u str> {
    let unit: &Unit = analysis.unit;
    let text = &unit.file(file).source.text;
    let before = text[..comment.start].rsplit(['\n', '\r']).next().unwrap_or("");
    let after = text[comment.end..].split(['\n', '\r']).next().unwrap_or("");
    let line = unit.line_at(file, comment.end) + usize::from(before.trim().is_empty() && after.trim().is_empty());
    let uniforms =
        analysis.symbols().filter(|(_, symbol)| matches!(symbol.kind, SymbolKind::Uniform | SymbolKind::BlockUniform));
    let on_line = uniforms.filter(|(reading, symbol)| {
        let site = reading.stream.site(symbol.at).first;
        unit.token(site).file == file && unit.line(site) == line
    });
    on_line.map(|(_, symbol)| symbol.name).collect()
}
