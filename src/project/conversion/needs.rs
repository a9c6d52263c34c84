//! Which programs share a file, and what each needs of it.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashMap;

use super::agreement::Agreement;
use crate::manifest::Entry;
use crate::project::{Program, Project};
use crate::{Chunk, Sharing, convert_program};

/// What one shader needs of one file: its own, or one that it includes.
#[derive(Clone)]
pub(super) struct Need<'p> {
    /// The source's name.
    pub file: String,
    /// The uniforms that it splits there.
    pub split: Vec<String>,
    pub inclusion: Option<Inclusion<'p>>,
}

#[derive(Clone)]
pub(super) struct Inclusion<'p> {
    program: &'p Program,
    pub includer: usize,
    pub is_by_part: bool,
    /// The text itself would be held once for each of thousands of includers.
    text_hash: u64,
}

/// One shader's conversion, as far as other programs care.
struct Trial {
    file: usize,
    entry: Option<Entry>,
    chunks: Vec<Chunk>,
}

impl Need<'_> {
    pub fn agrees_with(&self, other: &Need) -> bool {
        let text_hash = |need: &Need| need.inclusion.as_ref().map(|inclusion| inclusion.text_hash);
        self.split == other.split && text_hash(self) == text_hash(other)
    }
}

impl Project {
    pub(super) fn programs_that_share(&self) -> Vec<&Program> {
        let mut includers: FxHashMap<&str, usize> = FxHashMap::default();
        for name in self.programs.iter().flat_map(|program| self.chunks_written_by(program)) {
            *includers.entry(name).or_default() += 1;
        }
        let mut candidates: Vec<&Program> = self.programs.iter().chain(&self.bystanders).collect();
        let shared_shaders: BTreeSet<usize> = candidates.iter().flat_map(|it| &it.borrowed).copied().collect();
        if !self.bystanders_have_a_say(&shared_shaders) {
            candidates.truncate(self.programs.len());
        }
        candidates.retain(|program| {
            // A script is one program, but each shader in it includes for itself.
            let is_host = self.found.files[program.files[0]].is_host;
            let shares_a_chunk = self.chunks_written_by(program).any(|name| is_host || includers[name] > 1);
            shares_a_chunk || program.files.iter().any(|file| shared_shaders.contains(file))
        });
        candidates
    }

    /// Other pairs can only add to what is split in a shader that they share with the inputs. So
    /// one effect among hundreds is converted without the rest when their vertex shader has no more to split.
    fn bystanders_have_a_say(&self, shared_shaders: &BTreeSet<usize>) -> bool {
        let has_unsplit_uniform = |&index: &usize| {
            let Ok(source) = self.source_of(index) else { return false };
            let shader = self.shader_of(index, source, &Agreement::default());
            let conversion = convert_program(&[shader], &self.includes(&self.found.files[index])).remove(0);
            conversion.uniforms.iter().any(|uniform| !matches!(uniform.sharing, Sharing::PerView(_)))
        };
        !self.bystanders.is_empty() && shared_shaders.iter().any(has_unsplit_uniform)
    }

    /// The names of the included files that are written for a program.
    fn chunks_written_by<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = &'a str> {
        let includers = program.files.iter().filter(|&&index| self.writes_chunks_of(index));
        includers.flat_map(|&index| &self.surveys[index].included).map(|chunk| chunk.name.as_str())
    }

    fn writes_chunks_of(&self, index: usize) -> bool {
        !self.expand_includes && self.found.files[index].is_input
    }

    pub(super) fn needs_of<'p>(&self, program: &'p Program, agreement: &Agreement) -> Vec<Need<'p>> {
        let mut needs = Vec::new();
        for Trial { file, entry, chunks } in self.trials(program, agreement) {
            if !self.found.files[file].is_host {
                let split = entry.iter().flat_map(|entry| &entry.per_view).map(|it| it.name.clone()).collect();
                needs.push(Need { file: self.source_name(file), split, inclusion: None });
            }
            if !self.writes_chunks_of(file) {
                continue;
            }
            for Chunk { source, text, split } in chunks {
                let text_hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
                let inclusion = Inclusion { program, includer: file, is_by_part: entry.is_none(), text_hash };
                needs.push(Need { file: source.name.clone(), split, inclusion: Some(inclusion) });
            }
        }
        needs
    }

    /// The conversion of an included file that one includer needs.
    pub(super) fn text_needed(&self, file: &str, inclusion: &Inclusion, agreement: &Agreement) -> Option<String> {
        let mut trials = self.trials(inclusion.program, agreement);
        trials.retain(|trial| trial.file == inclusion.includer);
        let chunk = trials.into_iter().flat_map(|trial| trial.chunks).find(|chunk| chunk.source.name == file)?;
        Some(chunk.text)
    }

    fn trials(&self, program: &Program, agreement: &Agreement) -> Vec<Trial> {
        let first = program.files[0];
        if self.found.files[first].is_host {
            let shaders = self.linked_conversion(first).into_iter().flatten().flat_map(|it| &it.shaders);
            return shaders
                .map(|it| Trial { file: first, entry: it.entry.clone(), chunks: it.chunks.clone() })
                .collect();
        }
        let (mut files, mut shaders) = (Vec::new(), Vec::new());
        for &file in &program.files {
            let Ok(source) = self.source_of(file) else { continue };
            let mut shader = self.shader_of(file, source, agreement);
            // The check changes no text, so a trial goes without.
            (shader.options.validate, shader.options.strict) = (false, false);
            files.push(file);
            shaders.push(shader);
        }
        let conversions = self.convert_files(&files, &shaders);
        let mut trials = Vec::new();
        for (file, conversion) in files.into_iter().zip(conversions) {
            trials.extend(conversion.output.map(|output| Trial { file, entry: output.entry, chunks: output.chunks }));
        }
        trials
    }
}
