//! Converts the shaders of linked files, program by program. WebGL links only stages of one version,
//! so a program is converted whole or not at all.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use similar::{DiffTag, TextDiff};

use super::left_alone::{Warnings, as_engine_include, merge_alike, start_of};
use super::linked::Linked;
use super::outline::Candidate;
use super::pairing::{Program, ShaderId};
use super::recognise::Kind;
use super::relocate::{Member, Relocation};
use super::snippet::{Obstacle, Origin, Snippet};
use super::write_back::write_back;
use super::{HostConversion, InlineShader};
use crate::manifest::Entry;
use crate::source::Place;
use crate::{
    Chunk, Code, Conversion, Diagnostic, Edit, Includes, Options, Output, Shader, Sharing, Source, convert_program,
};

/// How one file's shaders are converted.
pub struct Context<'j> {
    /// For each shader.
    pub options: Vec<Options>,
    pub strict: bool,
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
    /// A shader file has no edits here: its own conversion is written.
    converted: Option<(Vec<Edit>, Entry, Vec<Chunk>)>,
    diagnostics: Vec<Diagnostic>,
}

impl Linked {
    /// Takes a context for each file, and gives a result for each.
    pub fn convert(&self, contexts: &[Context]) -> Vec<HostConversion> {
        let mut job = Job { linked: self, contexts, results: Vec::new() };
        job.results = (0..self.outlines.len()).map(|file| job.unconverted(file)).collect();
        for program in &self.programs {
            let together = if program.pairs.is_empty() { 1 } else { program.shaders.len() };
            let attempts = program.shaders.chunks(together).flat_map(|shaders| job.attempt(shaders)).collect();
            job.settle(program, attempts);
        }
        for (result, outline) in job.results.iter_mut().zip(&self.outlines) {
            result.edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
            result.text = Edit::apply(&outline.script.text, &result.edits);
            result.diagnostics.sort_by_key(|diagnostic| diagnostic.place.as_ref().map(|place| place.range.start));
            merge_alike(&mut result.diagnostics);
        }
        job.results
    }
}

impl<'j> Job<'j> {
    fn candidate(&self, (file, shader): ShaderId) -> &'j Candidate {
        &self.linked.outlines[file].shaders[shader]
    }

    fn key(&self, id: ShaderId) -> &'j str {
        &self.candidate(id).key
    }

    fn warnings(&self, file: usize) -> Warnings<'j> {
        Warnings { script: &self.linked.outlines[file].script, strict: self.contexts[file].strict }
    }

    /// A piece with no `main` is left alone, since its users are not all known.
    fn unconverted(&self, file: usize) -> HostConversion {
        let outline = &self.linked.outlines[file];
        let shader = |(candidate, options): (&Candidate, &Options)| InlineShader {
            key: candidate.key.clone(),
            place: Place::new(&outline.script, candidate.found.range.clone()),
            entry: None,
            is_refused: false,
            uniforms: Vec::new(),
            chunks: Vec::new(),
            is_paired: false,
            alone: (Shader::new(Arc::clone(&outline.script), options.clone()), Conversion::default()),
        };
        let pieces = outline.pieces.iter().map(|(at, word)| self.warnings(file).piece(at, word));
        HostConversion {
            shaders: outline.shaders.iter().zip(&self.contexts[file].options).map(shader).collect(),
            pieces: outline.pieces.len(),
            diagnostics: outline.diagnostics.iter().cloned().chain(pieces).collect(),
            ..HostConversion::default()
        }
    }

    fn attempt(&mut self, program: &[ShaderId]) -> Vec<Attempt> {
        let (mut attempts, mut members, mut shaders) = (Vec::new(), Vec::new(), Vec::new());
        for &id in program {
            let mut shader = self.results[id.0].shaders[id.1].alone.0.clone();
            match self.member(id, &mut shader) {
                Ok(member) => {
                    members.push((id, member));
                    shaders.push(shader);
                }
                Err(warning) => attempts.push(Attempt { id, converted: None, diagnostics: vec![warning] }),
            }
        }
        let strings = members.iter().filter_map(|(_, member)| member.as_ref()).collect();
        let relocation = Relocation { members: strings, includes: self.contexts[program[0].0].includes };
        let conversions = convert_program(&shaders, &relocation);
        for ((conversion, mut shader), &(id, ref member)) in conversions.into_iter().zip(shaders).zip(&members) {
            let mut conversion = relocation.conversion(conversion, member.as_ref());
            let diagnostics = std::mem::take(&mut conversion.diagnostics);
            attempts.push(match member {
                Some(member) => self.carry_back(id, member, conversion.output.clone(), diagnostics),
                None => self.take_file(id, &conversion, diagnostics),
            });
            if let Some(Member { snippet, .. }) = member {
                shader.source = Source::new(&*shader.source.name, snippet.with_digits(&snippet.text));
                conversion
                    .output
                    .iter_mut()
                    .for_each(|it| it.inlined = Some(snippet.with_digits(&it.with_includes_inlined())));
            }
            self.results[id.0].included.extend_from_slice(&conversion.included);
            let result = &mut self.results[id.0].shaders[id.1];
            (result.uniforms, result.alone) = (conversion.uniforms.clone(), (shader, conversion));
        }
        attempts
    }

    /// Gives `shader` the text of a string. A file has no member. The error is the warning that it is left alone.
    fn member(&self, id: ShaderId, shader: &mut Shader) -> Result<Option<Member<'j>>, Diagnostic> {
        let (Candidate { found, stage, key, prefixed_at }, warnings) = (self.candidate(id), self.warnings(id.0));
        shader.stage = *stage;
        if self.linked.outlines[id.0].is_file {
            return Ok(None);
        }
        if found.kind == Kind::Piece {
            return Err(warnings.in_pieces(key, &found.range));
        }
        if let Some(at) = prefixed_at {
            return Err(warnings.prefixed(key, at, false));
        }
        let (script, includes, defines) = (warnings.script, self.contexts[id.0].includes, &mut shader.options.defines);
        let snippet = Snippet::new(&script.text, found, defines).map_err(|obstacle| warnings.hole(key, obstacle))?;
        defines.extend_from_slice(&snippet.defines);
        let name = format!("{}#{}", script.name, id.1);
        shader.source = Source::new(&*name, &*snippet.text);
        Ok(Some(Member { script, key, includes, snippet, name }))
    }

    fn take_file(&self, id: ShaderId, conversion: &Conversion, mut diagnostics: Vec<Diagnostic>) -> Attempt {
        let prefixed_at = self.candidate(id).prefixed_at.as_ref();
        diagnostics.extend(prefixed_at.map(|at| self.warnings(id.0).prefixed(self.key(id), at, true)));
        let entry = conversion.output.as_ref().and_then(|output| output.entry.clone());
        Attempt { id, converted: entry.map(|entry| (Vec::new(), entry, Vec::new())), diagnostics }
    }

    /// Turns one shader's conversion, whose places are in the script by now, into edits of the script.
    fn carry_back(
        &self,
        id: ShaderId,
        member: &Member,
        output: Option<Output>,
        diagnostics: Vec<Diagnostic>,
    ) -> Attempt {
        let Member { script, ref snippet, .. } = *member;
        let diagnostics = diagnostics.into_iter().map(|diagnostic| self.reword(diagnostic, id, member)).collect();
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
    fn reword(&self, mut diagnostic: Diagnostic, id: ShaderId, member: &Member) -> Diagnostic {
        let (range, key) = (&self.candidate(id).found.range, member.key);
        let warnings = self.warnings(id.0);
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
        let apart = if program.pairs.is_empty() { self.split_apart(&attempts) } else { Vec::new() };
        for Attempt { id, converted, mut diagnostics } in attempts {
            let (file, shader) = id;
            let is_file = self.linked.outlines[file].is_file;
            match converted {
                Some((edits, entry, chunks)) if failed.is_empty() || is_file => {
                    self.results[file].edits.extend(edits);
                    let shader = &mut self.results[file].shaders[shader];
                    (shader.entry, shader.chunks) = (Some(entry), chunks);
                    diagnostics.extend(apart.iter().filter(|(at, _)| *at == id).map(|(_, warning)| warning.clone()));
                }
                Some(_) => diagnostics = vec![self.held_back(id, program, &failed)],
                None => self.results[file].shaders[shader].is_refused = diagnostics.iter().any(Diagnostic::is_error),
            }
            if !failed.is_empty() && !is_file {
                let mut partners = self.linked.partners_apart(id, program);
                partners.retain(|name| failed.iter().all(|&other| self.key(other) != *name));
                let (warnings, at) = (self.warnings(file), &self.candidate(id).found.range);
                diagnostics.extend(partners.into_iter().map(|name| warnings.parted(self.key(id), at, name)));
            }
            let result = &mut self.results[file].shaders[shader];
            result.is_paired = program.shaders.len() > 1;
            result.alone.1.output.take_if(|_| result.entry.is_none() && !is_file);
            result.alone.1.diagnostics.clone_from(&diagnostics);
            self.results[file].diagnostics.extend(diagnostics);
        }
    }

    /// Of shaders that were analysed apart, those that leave a uniform whole which one of the other stage splits.
    fn split_apart(&self, attempts: &[Attempt]) -> Vec<(ShaderId, Diagnostic)> {
        let entries = || attempts.iter().filter_map(|it| Some((it.id, &it.converted.as_ref()?.1)));
        let splits =
            entries().flat_map(|(id, entry)| entry.per_view.iter().map(move |it| ((&*it.name, entry.stage), id)));
        let splits: FxHashMap<_, _> = splits.collect();
        let warning = |(id, entry): (ShaderId, &Entry)| {
            let mut whole = self.results[id.0].shaders[id.1]
                .uniforms
                .iter()
                .filter(|it| !matches!(it.sharing, Sharing::PerView(_)));
            let (name, other) =
                whole.find_map(|it| Some((&it.name, splits.get(&(&*it.name, entry.stage.other()))?)))?;
            let at = &self.candidate(id).found.range;
            (!entry.single_view)
                .then(|| (id, self.warnings(id.0).split_apart(self.key(id), at, name, self.key(*other))))
        };
        entries().filter_map(warning).collect()
    }

    fn held_back(&self, id: ShaderId, program: &Program, failed: &[ShaderId]) -> Diagnostic {
        let own = self.candidate(id);
        let other = *failed.iter().find(|&&other| self.candidate(other).stage != own.stage).unwrap_or(&failed[0]);
        let mut name = format!("`{}`", self.key(other));
        if other.0 != id.0 && !self.linked.outlines[other.0].is_file {
            name = format!("{name} in {}", self.linked.outlines[other.0].script.name);
        }
        let warning = if program.pairs.is_empty() { Warnings::held_back_in_doubt } else { Warnings::held_back };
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
