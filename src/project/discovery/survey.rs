//! A first look at each file, to tell shaders from the files that they include.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashSet;

use crate::project::{Project, parallel};
use crate::source::decode::SavedAs;
use crate::source::mentions_main;
use crate::{Diagnostic, Includes, Options, Shader, Source};

/// This much text is kept for the conversion. The rest is read again, which bounds memory.
const KEPT_BYTES: usize = 32 << 20;

#[derive(Debug, Default, Clone)]
pub(in crate::project) struct Survey {
    pub source: Option<Arc<Source>>,
    /// It has no `main` and includes nothing that could, so it links with nothing.
    pub is_part: bool,
    /// What it includes, at any depth.
    pub included: Vec<Arc<Source>>,
    /// A file that is converted includes it.
    pub is_chunk: bool,
    /// How a script or page was saved.
    pub saved_as: SavedAs,
    /// What kept a script from being searched.
    pub crash: Option<Diagnostic>,
    /// It is a script that was passed over, and holds GLSL.
    pub has_glsl: bool,
    /// For a script with GLSL, or a shader file that one bears on: its index in `linked_scripts`, and its own there.
    pub linked_in: Option<(usize, usize)>,
}

struct Recording<I> {
    includes: I,
    seen: RefCell<(FxHashSet<String>, Vec<Arc<Source>>)>,
}

impl<I: Includes> Includes for Recording<I> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        // The conversion reports a missing file. An empty one here lets the search go on to the rest.
        let Ok(source) = self.includes.resolve(from, path, angled) else { return Ok(Source::new("", "")) };
        let (names, sources) = &mut *self.seen.borrow_mut();
        if names.insert(source.name.clone()) {
            sources.push(Arc::clone(&source));
        }
        Ok(source)
    }
}

impl Project {
    /// Surveys the files at `indices`, and marks the chunks among them.
    pub(in crate::project) fn survey(&mut self, indices: &[usize]) {
        let kept = AtomicUsize::new(0);
        for (&index, survey) in indices.iter().zip(parallel::map(indices, |&index| self.survey_one(index, &kept))) {
            self.surveys[index] = survey;
        }
        let names_included_by = |includers: &mut dyn Iterator<Item = &usize>| -> FxHashSet<String> {
            includers.flat_map(|&index| &self.surveys[index].included).map(|source| source.name.clone()).collect()
        };
        let name = |index: usize| self.found.files[index].path.to_string_lossy();
        let included = names_included_by(&mut indices.iter());
        // Files that only include each other stay shaders, so that their cycle is reported.
        let chunks = names_included_by(&mut indices.iter().filter(|&&index| !included.contains(&*name(index))));
        for &index in indices {
            self.surveys[index].is_chunk = chunks.contains(&*name(index));
        }
    }

    fn survey_one(&self, index: usize, kept: &AtomicUsize) -> Survey {
        let file = &self.found.files[index];
        if file.is_host {
            let source = self.surveys[index].source.as_ref().filter(|_| self.surveys[index].linked_in.is_some());
            let has_includes = source.is_some_and(|source| may_include(&source.text));
            let conversion = has_includes.then(|| self.linked_conversion(index)?.ok()).flatten();
            let included = conversion.map(|conversion| conversion.included.clone()).unwrap_or_default();
            return Survey { included, ..self.surveys[index].clone() };
        }
        let Ok(source) = self.source_of(index) else { return Survey::default() };
        let mut included = Vec::new();
        if may_include(&source.text) {
            let recording = Recording { includes: self.includes(file), seen: RefCell::default() };
            let shader = Shader::new(Arc::clone(&source), Options::default());
            // Only the search matters: whatever fails here fails again in the conversion, and is reported there.
            drop(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| shader.with_includes_inlined(&recording))));
            included = recording.seen.into_inner().1;
        }
        let preludes = self.preludes(file);
        let texts = || included.iter().chain([&source]).chain(preludes.iter().map(|prelude| &prelude.source));
        let is_part = !texts().any(|source| mentions_main(&source.text));
        let is_kept = self.surveys[index].source.is_some() || may_keep(&source, kept);
        Survey { source: is_kept.then_some(source), is_part, included, ..self.surveys[index].clone() }
    }
}

pub(super) fn may_keep(source: &Source, kept: &AtomicUsize) -> bool {
    kept.fetch_add(source.text.len(), Ordering::Relaxed) < KEPT_BYTES
}

/// Following includes is costly, and the word alone is in most licence texts.
pub(super) fn may_include(text: &str) -> bool {
    text.contains("include")
        && text.match_indices("include").any(|(at, _)| {
            let before = text[..at].trim_end();
            before.ends_with('#') || before.ends_with("*/")
        })
}
