//! Converts what was found in a host, program by program.

use std::ops::Range;
use std::sync::Arc;

use similar::{DiffTag, TextDiff};

use super::found::{Findings, Found, without_holes};
use super::pairing::{self, Staged};
use super::recognise::{self, Shape};
use super::relocate::Relocation;
use super::snippet::{Obstacle, Origin, Snippet};
use super::write_back::write_back;
use super::{HostConversion, InlineShader};
use crate::source::Place;
use crate::{Code, Conversion, Diagnostic, Edit, Includes, Options, Severity, Shader, Source, Stage, convert_program};

pub struct Job<'j> {
    pub host: &'j Arc<Source>,
    pub options: &'j Options,
    pub includes: &'j dyn Includes,
    pub inline_includes: bool,
}

impl Job<'_> {
    pub fn run(&self, findings: Findings) -> HostConversion {
        let mut result = HostConversion { diagnostics: findings.diagnostics, ..HostConversion::default() };
        let staged: Vec<Staged> =
            findings.strings.iter().filter_map(|found| self.classify(found, &mut result)).collect();
        for (&(found, _), key) in staged.iter().zip(pairing::keys(&staged)) {
            let place = Place::new(self.host, found.range.clone());
            result.shaders.push(InlineShader { key, place, entry: None, uniforms: Vec::new(), chunks: Vec::new() });
        }
        for program in pairing::programs(&staged, &findings.lists) {
            self.convert_program(&program, &staged, &mut result);
            self.warn_of_mixed_versions(&program, &staged, &mut result);
        }
        result.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        result.text = Edit::apply(&self.host.text, &result.edits);
        result.diagnostics.sort_by_key(|diagnostic| diagnostic.place.as_ref().map(|place| place.range.start));
        result
    }

    /// The stage of a string that is a whole shader. A piece of one is left alone: its users are not all known.
    fn classify<'f>(&self, found: &'f Found, result: &mut HostConversion) -> Option<Staged<'f>> {
        let text = without_holes(&self.host.text, &found.parts);
        let tokens = recognise::tokens(&text);
        let message = match recognise::shape(&text, &tokens) {
            Shape::NoMain => {
                let old = tokens.iter().find(|token| recognise::is_es100_only(token.text))?;
                format!("this piece of a shader was left alone, though it uses `{}`: it has no `main`", old.text)
            }
            Shape::Unfinished if !found.is_marked => {
                "this piece of a shader was left alone: it does not end its `main`".into()
            }
            _ => {
                let by_name = || pairing::split_name(found).map(|(stage, _)| stage);
                let by_file = || Stage::from_file_name(&self.host.name);
                return Some((found, found.stage.or(recognise::stage(&tokens)).or_else(by_name).or_else(by_file)));
            }
        };
        let help = "write the shader as one string, or move this piece to a file and #include it";
        result.diagnostics.push(self.warning(start_of(&found.range), message, help));
        None
    }

    fn convert_program(&self, program: &[usize], staged: &[Staged], result: &mut HostConversion) {
        let (mut snippets, mut shaders) = (Vec::new(), Vec::new());
        for &index in program {
            let (found, stage) = staged[index];
            let key = &result.shaders[index].key;
            match (&found.prefixed_at, Snippet::new(&self.host.text, found)) {
                (Some(at), _) => result.diagnostics.push(self.warning(
                    at.clone(),
                    format!("`{key}` was left alone: text is put in front of it here, where `#version` has to be"),
                    r"put that text after the first line, as in source.replace('\n', '\n' + defines), or in the shader",
                )),
                (None, Err(obstacle)) => result.diagnostics.push(self.left_alone(key, obstacle)),
                (None, Ok(snippet)) => {
                    let source = Source::new(format!("{}#{index}", self.host.name), snippet.text.as_str());
                    let mut shader = Shader::new(source, self.options.clone());
                    shader.stage = stage;
                    shader.options.defines.extend(snippet.defines.iter().cloned());
                    shaders.push(shader);
                    snippets.push((index, snippet));
                }
            }
        }
        let relocation =
            Relocation { host: self.host, includes: self.includes, shaders: &shaders, snippets: &snippets };
        let conversions = convert_program(&shaders, &relocation);
        for (conversion, (index, snippet)) in conversions.into_iter().zip(&snippets) {
            self.take(relocation.conversion(conversion, snippet), *index, snippet, result);
        }
    }

    /// Adds one shader's conversion, whose places are in the host by now, to the result.
    fn take(&self, conversion: Conversion, index: usize, snippet: &Snippet, result: &mut HostConversion) {
        let Conversion { output, mut diagnostics, uniforms, included, .. } = conversion;
        let shader = &mut result.shaders[index];
        shader.uniforms = uniforms;
        result.included.extend(included);
        if let Some(output) = output
            && let Some(mut entry) = output.entry.clone()
        {
            let inlined = self.inline_includes && !output.chunks.is_empty();
            let edits =
                if inlined { edits_between(&snippet.text, &output.with_includes_inlined()) } else { output.edits };
            match write_back(&self.host.text, snippet, &edits, &entry) {
                Ok(edits) => {
                    for uniform in &mut entry.per_view {
                        uniform.type_name = snippet.show(&self.host.text, &uniform.type_name);
                    }
                    result.edits.extend(edits);
                    (shader.entry, shader.chunks) = (Some(entry), output.chunks);
                }
                Err(obstacle) => diagnostics = vec![self.left_alone(&shader.key, obstacle)],
            }
        }
        for mut diagnostic in diagnostics {
            diagnostic.place.get_or_insert_with(|| Place::new(self.host, start_of(&shader.place.range)));
            result.diagnostics.push(self.blame_hole(diagnostic, snippet, &shader.key));
        }
    }

    /// An error at a placeholder is the placeholder's, not the author's.
    fn blame_hole(&self, diagnostic: Diagnostic, snippet: &Snippet, key: &str) -> Diagnostic {
        let is_about_text = diagnostic.is_error() && matches!(diagnostic.code, Code::Syntax | Code::Preprocessor);
        let place = diagnostic.place.as_ref().filter(|place| is_about_text && place.source.name == self.host.name);
        let hole = snippet.pieces.iter().find_map(|piece| match piece.origin {
            Origin::Placeholder(hole) if place?.range == hole.range => Some(hole),
            _ => None,
        });
        hole.map_or(diagnostic, |hole| self.left_alone(key, Obstacle::new(hole, "holds more than one value")))
    }

    /// The other stage is still converted, as with files, so that only one is left to do.
    fn warn_of_mixed_versions(&self, program: &[usize], staged: &[Staged], result: &mut HostConversion) {
        let (converted, left): (Vec<usize>, _) =
            program.iter().partition(|&&index| result.shaders[index].entry.is_some());
        for index in left {
            let shader = &result.shaders[index];
            if let Some(&other) = converted.iter().find(|&&other| staged[other].1 != staged[index].1) {
                let (key, other) = (&shader.key, &result.shaders[other].key);
                let message =
                    format!("`{other}` is now ES 3.00, and will not link with `{key}` until that is converted too");
                let note = Diagnostic::note(Code::Inline, message);
                result.diagnostics.push(note.at(Place::new(self.host, start_of(&shader.place.range))));
            }
        }
    }

    fn left_alone(&self, key: &str, obstacle: Obstacle) -> Diagnostic {
        let help = "write the text into the shader, under #ifdef if it varies, or move it to a file and #include it";
        self.warning(obstacle.at, format!("`{key}` was left alone: this hole {}", obstacle.reason), help)
    }

    fn warning(&self, at: Range<usize>, message: String, help: &str) -> Diagnostic {
        let mut diagnostic = Diagnostic::warning(Code::Inline, message).at(Place::new(self.host, at)).with_help(help);
        if self.options.strict {
            diagnostic.severity = Severity::Error;
        }
        diagnostic
    }
}

/// A label on a whole shader would print all of it.
fn start_of(range: &Range<usize>) -> Range<usize> {
    range.start..range.start
}

/// Word by word, so that holes and the host's spelling stay.
fn edits_between(old: &str, new: &str) -> Vec<Edit> {
    let diff = TextDiff::from_words(old, new);
    let offsets = |words: &mut dyn Iterator<Item = &str>| -> Vec<usize> {
        let ends = words.scan(0, |end, word| {
            *end += word.len();
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect()
    };
    let (in_old, in_new) =
        (offsets(&mut diff.old_slices().iter().copied()), offsets(&mut diff.new_slices().iter().copied()));
    let changes = diff.ops().iter().map(|op| op.as_tag_tuple()).filter(|(tag, ..)| *tag != DiffTag::Equal);
    changes
        .map(|(_, from, to)| {
            Edit::replace(in_old[from.start]..in_old[from.end], &new[in_new[to.start]..in_new[to.end]])
        })
        .collect()
}
