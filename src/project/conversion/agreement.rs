//! One conversion for each file that several programs use.
//!
//! An included file is written once, so its includers must split the same uniforms in it. The same
//! goes for a shader that is in several programs because its group was too large for one.
//!
//! 1. The programs that share a file are converted on trial, to see what each [`Need`]s of it.
//! 2. Where needs differ, each program splits what any of them splits. That repeats until no more is split.
//! 3. If they still differ, the first includer's text is written, and the other includers are refused.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::conflict::conflict;
use super::needs::{Inclusion, Need};
use crate::project::{ConvertedHost, Project, parallel};
use crate::{Chunk, Conversion, Diagnostic, Shader};

/// What was settled for each file whose users disagreed, by its source's name.
#[derive(Debug, Default)]
pub(in crate::project) struct Agreement {
    /// The uniforms that some program splits in the file.
    split: BTreeMap<String, BTreeSet<String>>,
    /// The conversion of an included file that is written.
    chosen: FxHashMap<String, Version>,
}

#[derive(Debug)]
struct Version {
    includer: String,
    text: String,
}

impl Agreement {
    pub fn split_in(&self, name: &str) -> impl Iterator<Item = &String> {
        self.split.get(name).into_iter().flatten()
    }

    /// Refuses a shader that needs another text of an included file than the one that is written.
    pub fn enforce(&self, shader: &Shader, conversion: &mut Conversion) {
        let Some(output) = &mut conversion.output else { return };
        let is_part = output.entry.is_none();
        if is_part {
            output.chunks.iter_mut().for_each(|chunk| self.adopt_chosen_text(chunk));
        } else if let Some(error) = self.first_conflict(&shader.source.name, &output.chunks) {
            conversion.diagnostics.push(error);
            conversion.output = None;
        }
    }

    /// The same for the shaders inside a JS or HTML file.
    pub fn enforce_in_host(&self, host: &mut ConvertedHost) {
        let mut shaders = host.conversion.shaders.iter();
        if let Some(error) = shaders.find_map(|shader| self.first_conflict(&host.source.name, &shader.chunks)) {
            host.conversion.diagnostics.push(error);
            host.saved_as = None;
        }
    }

    fn adopt_chosen_text(&self, chunk: &mut Chunk) {
        if let Some(chosen) = self.chosen.get(&chunk.source.name) {
            chunk.text.clone_from(&chosen.text);
        }
    }

    fn first_conflict(&self, includer: &str, chunks: &[Chunk]) -> Option<Diagnostic> {
        for chunk in chunks {
            if let Some(chosen) = self.chosen.get(&chunk.source.name)
                && chosen.text != chunk.text
            {
                return Some(conflict(includer, chunk, &chosen.includer, &chosen.text));
            }
        }
        None
    }

    /// Whether that split anything new.
    fn split_for_all(&mut self, disputed: &[&Need]) -> bool {
        let mut grew = false;
        for need in disputed {
            let split = self.split.entry(need.file.clone()).or_default();
            for uniform in &need.split {
                grew |= split.insert(uniform.clone());
            }
        }
        grew
    }
}

impl Project {
    pub(in crate::project) fn agree(&self) -> Agreement {
        let programs = self.programs_that_share();
        let mut agreement = Agreement::default();
        loop {
            let needs: Vec<Need> = parallel::map(&programs, |&program| self.needs_of(program, &agreement)).concat();
            let disputed = disputed(&needs);
            if !agreement.split_for_all(&disputed) {
                agreement.chosen = self.choose_texts(&disputed, &agreement);
                return agreement;
            }
        }
    }

    fn choose_texts(&self, disputed: &[&Need], agreement: &Agreement) -> FxHashMap<String, Version> {
        let mut chosen = FxHashMap::default();
        for (file, inclusion) in first_includers(disputed) {
            if let Some(text) = self.text_needed(file, inclusion, agreement) {
                chosen.insert(file.to_owned(), Version { includer: self.source_name(inclusion.includer), text });
            }
        }
        chosen
    }
}

/// All needs of each file for which two differ.
fn disputed<'n, 'p>(needs: &'n [Need<'p>]) -> Vec<&'n Need<'p>> {
    let mut first_need = FxHashMap::default();
    let mut files = BTreeSet::new();
    for need in needs {
        let first: &Need = first_need.entry(&need.file).or_insert(need);
        if !need.agrees_with(first) {
            files.insert(&need.file);
        }
    }
    needs.iter().filter(|need| files.contains(&need.file)).collect()
}

/// For each included file, the first shader that includes it. A part counts only where no shader does.
fn first_includers<'n, 'p>(needs: &[&'n Need<'p>]) -> FxHashMap<&'n str, &'n Inclusion<'p>> {
    let mut firsts = FxHashMap::default();
    for need in needs {
        let Some(inclusion) = &need.inclusion else { continue };
        let first: &mut &Inclusion = firsts.entry(need.file.as_str()).or_insert(inclusion);
        if first.is_by_part && !inclusion.is_by_part {
            *first = inclusion;
        }
    }
    firsts
}
