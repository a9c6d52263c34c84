//! Converts the shaders of linked files, program by program. WebGL links only stages of one version,
//! so a program is converted whole or not at all.

use similar::{DiffTag, TextDiff};

use super::left_alone::{Warnings, as_engine_include, start_of};
use super::names;
use super::outline::Candidate;
use super::pairing::{Linked, Program, ShaderId};
use super::recognise::Kind;
use super::relocate::{Member, Relocation};
use super::snippet::{Obstacle, Origin, Snippet};
use super::write_back::write_back;
use super::{HostConversion, InlineShader};
use crate::manifest::Entry;
use crate::source::Place;
use crate::{Chunk, Code, Conversion, Diagnostic, Edit, Includes, Options, Output, Shader, Source, convert_program};

/// How one file's shaders are converted.
pub struct Context<'j> {
    pub options: &'j Options,
    pub includes: &'j dyn Includes,
    /// Each `#include` line is replaced by its converted file.
    pub inline_includes: bool,
}

struct Job<'j> {
    linked: &'j Linked,
    contexts: &'j [Context<'j>],
    results: Vec<HostConversion>,
}

/// What came of one shader, before the rest of its program has a say.
struct Attempt {
    id: ShaderId,
    converted: Option<(Vec<Edit>, Entry, Vec<Chunk>)>,
    diagnostics: Vec<Diagnostic>,
}

impl Linked {
    /// Takes a context for each file, and gives a result for each.
    pub fn convert(&self, contexts: &[Context]) -> Vec<HostConversion> {
        let mut job = Job { linked: self, contexts, results: Vec::new() };
        job.results = (0..self.outlines.len()).map(|file| job.unconverted(file)).collect();
        for program in &self.programs {
            let together = if program.is_known { program.shaders.len() } else { 1 };
            let attempts = program.shaders.chunks(together).flat_map(|shaders| job.attempt(shaders)).collect();
            job.settle(program, attempts);
        }
        for (result, outline) in job.results.iter_mut().zip(&self.outlines) {
            result.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
            result.text = Edit::apply(&outline.script.text, &result.edits);
            result.diagnostics.sort_by_key(|diagnostic| diagnostic.place.as_ref().map(|place| place.range.start));
        }
        job.results
    }
}

impl<'j> Job<'j> {
    fn candidate(&self, (file, shader): ShaderId) -> &'j Candidate {
        &self.linked.outlines[file].shaders[shader]
    }

    fn key(&self, (file, shader): ShaderId) -> &str {
        &self.results[file].shaders[shader].key
    }

    fn warnings(&self, file: usize) -> Warnings<'j> {
        Warnings { script: &self.linked.outlines[file].script, strict: self.contexts[file].options.strict }
    }

    /// A piece with no `main` is left alone, since its users are not all known.
    fn unconverted(&self, file: usize) -> HostConversion {
        let outline = &self.linked.outlines[file];
        let shader = |(candidate, key): (&Candidate, String)| {
            let place = Place::new(&outline.script, candidate.found.range.clone());
            InlineShader { key, place, entry: None, is_refused: false, uniforms: Vec::new(), chunks: Vec::new() }
        };
        let pieces = outline.pieces.iter().map(|(at, word)| self.warnings(file).piece(at, word));
        HostConversion {
            shaders: outline.shaders.iter().zip(names::keys(&outline.shaders)).map(shader).collect(),
            pieces: outline.pieces.len(),
            diagnostics: outline.diagnostics.iter().cloned().chain(pieces).collect(),
            ..HostConversion::default()
        }
    }

    fn attempt(&mut self, program: &[ShaderId]) -> Vec<Attempt> {
        let (mut attempts, mut members) = (Vec::new(), Vec::new());
        for &id in program {
            match self.member(id) {
                Ok(member) => members.push(member),
                Err(warning) => attempts.push(Attempt { id, converted: None, diagnostics: vec![warning] }),
            }
        }
        let shaders: Vec<Shader> = members.iter().map(|member| self.shader(member)).collect();
        let relocation = Relocation(&members);
        for (conversion, member) in convert_program(&shaders, &relocation).into_iter().zip(&members) {
            let Conversion { output, diagnostics, uniforms, included, .. } = relocation.conversion(conversion, member);
            let (file, shader) = member.id;
            self.results[file].shaders[shader].uniforms = uniforms;
            self.results[file].included.extend(included);
            attempts.push(self.carry_back(member, output, diagnostics));
        }
        attempts
    }

    /// The error is the warning that the shader is left alone.
    fn member(&self, id: ShaderId) -> Result<Member<'j>, Diagnostic> {
        let (found, key, warnings) = (&self.candidate(id).found, self.key(id), self.warnings(id.0));
        if found.kind == Kind::Piece {
            return Err(warnings.in_pieces(key, &found.range));
        }
        if let Some(at) = &found.prefixed_at {
            return Err(warnings.prefixed(key, at));
        }
        let (script, includes) = (warnings.script, self.contexts[id.0].includes);
        let snippet = Snippet::new(&script.text, found).map_err(|obstacle| warnings.hole(key, obstacle))?;
        Ok(Member { id, script, includes, snippet, name: format!("{}#{}", script.name, id.1) })
    }

    fn shader(&self, member: &Member) -> Shader {
        let source = Source::new(&*member.name, &*member.snippet.text);
        let mut shader = Shader::new(source, self.contexts[member.id.0].options.clone());
        shader.stage = self.candidate(member.id).stage;
        shader.options.defines.extend(member.snippet.defines.iter().cloned());
        shader
    }

    /// Turns one shader's conversion, whose places are in the script by now, into edits of the script.
    fn carry_back(&self, member: &Member, output: Option<Output>, diagnostics: Vec<Diagnostic>) -> Attempt {
        let Member { id, script, ref snippet, .. } = *member;
        let diagnostics = diagnostics.into_iter().map(|diagnostic| self.reword(diagnostic, member)).collect();
        let Some((mut entry, output)) = output.and_then(|output| Some((output.entry.clone()?, output))) else {
            return Attempt { id, converted: None, diagnostics };
        };
        let inlined = self.contexts[id.0].inline_includes && !output.chunks.is_empty();
        let edits = if inlined { edits_between(&snippet.text, &output.with_includes_inlined()) } else { output.edits };
        match write_back(&script.text, snippet, &edits, &entry) {
            Ok(edits) => {
                for uniform in &mut entry.per_view {
                    uniform.type_name = snippet.show(&script.text, &uniform.type_name);
                }
                Attempt { id, converted: Some((edits, entry, output.chunks)), diagnostics }
            }
            Err(obstacle) => {
                Attempt { id, converted: None, diagnostics: vec![self.warnings(id.0).hole(self.key(id), obstacle)] }
            }
        }
    }

    /// The core speaks of files, and knows no holes.
    fn reword(&self, mut diagnostic: Diagnostic, member: &Member) -> Diagnostic {
        let (range, key) = (&self.candidate(member.id).found.range, self.key(member.id));
        let warnings = self.warnings(member.id.0);
        let place = diagnostic.place.get_or_insert_with(|| Place::new(member.script, start_of(range))).clone();
        if diagnostic.code == Code::UnknownStage {
            return warnings.no_stage(key, range);
        }
        // An error at a placeholder is the placeholder's, not the author's.
        let is_about_text = diagnostic.is_error() && matches!(diagnostic.code, Code::Syntax | Code::Preprocessor);
        for piece in member.snippet.pieces.iter().filter(|_| is_about_text && place.source.name == member.script.name) {
            if let Origin::Placeholder(hole) = piece.origin
                && place.range == hole.range
            {
                return warnings.hole(key, Obstacle::new(hole, "holds more than one value"));
            }
        }
        as_engine_include(&diagnostic).unwrap_or(diagnostic)
    }

    fn settle(&mut self, program: &Program, attempts: Vec<Attempt>) {
        let failed: Vec<ShaderId> = attempts.iter().filter(|it| it.converted.is_none()).map(|it| it.id).collect();
        for Attempt { id, converted, mut diagnostics } in attempts {
            let (file, shader) = id;
            match converted {
                Some((edits, entry, chunks)) if failed.is_empty() => {
                    self.results[file].edits.extend(edits);
                    let shader = &mut self.results[file].shaders[shader];
                    (shader.entry, shader.chunks) = (Some(entry), chunks);
                }
                Some(_) => diagnostics = vec![self.held_back(id, program, &failed)],
                None => self.results[file].shaders[shader].is_refused = diagnostics.iter().any(Diagnostic::is_error),
            }
            if !failed.is_empty()
                && let Some(module) = self.linked.imported_partner(id)
            {
                diagnostics.push(self.warnings(file).parted(self.key(id), &self.candidate(id).found.range, module));
            }
            self.results[file].diagnostics.extend(diagnostics);
        }
    }

    fn held_back(&self, id: ShaderId, program: &Program, failed: &[ShaderId]) -> Diagnostic {
        let own = self.candidate(id);
        let other = *failed.iter().find(|&&other| self.candidate(other).stage != own.stage).unwrap_or(&failed[0]);
        let mut name = format!("`{}`", self.key(other));
        if other.0 != id.0 {
            name = format!("{name} in {}", self.linked.outlines[other.0].script.name);
        }
        let warning = if program.is_known { Warnings::held_back } else { Warnings::held_back_in_doubt };
        warning(&self.warnings(id.0), self.key(id), &own.found.range, &name)
    }
}

/// Word by word, so that holes and the script's spelling stay.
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
