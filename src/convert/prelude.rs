//! Puts a shader's preludes in front of it, as its host does. The later stages see one file, and
//! their results are carried back to the author's files.

use std::ops::Range;
use std::sync::Arc;

use super::{Conversion, Shader};
use crate::analysis::{existing_multiview, stage_from_content};
use crate::source::{Place, Stitched, with_line_moved};
use crate::syntax::{Dialect, DirectiveKind, Unit, stitch, words};
use crate::{Diagnostic, Edit, Includes, Source, Stage};

pub struct Joined {
    /// It has the shader's name, so that includes are found from the same place.
    pub source: Arc<Source>,
    /// Told from the shader alone: a prelude for both stages may have words of either.
    pub stage: Option<Stage>,
    stitched: Stitched,
    /// The bytes that came from the preludes.
    inserted: Range<usize>,
}

impl Joined {
    /// `None` if no prelude applies. A part gets none, and a converted shader holds its own already.
    pub fn new(shader: &Shader, includes: &dyn Includes) -> Result<Option<Self>, Diagnostic> {
        if shader.options.preludes.is_empty() {
            return Ok(None);
        }
        let load = |source: &Arc<Source>| Unit::load(source, Dialect::Es100, &[], includes);
        let own = load(&shader.source)?;
        if own.dialect == Dialect::Es300 && existing_multiview(&own).is_some() {
            return Ok(None);
        }
        let stage = shader.stated_stage().or_else(|| stage_from_content(&own).ok());
        let mut preludes = Vec::new();
        for prelude in shader.options.preludes.iter().filter(|it| it.stage.is_none() || it.stage == stage) {
            preludes.push(load(&with_line_ends(&prelude.source, shader.source.line_end()))?);
        }
        if own.dialect == Dialect::Es300 && holds(&own, &preludes) {
            return Ok(None);
        }
        if preludes.is_empty() || !(own.has_main() || preludes.iter().any(Unit::has_main)) {
            return Ok(None);
        }

        let (mut stitched, start) = (Stitched::default(), end_of_version_line(&own));
        stitched.push(&shader.source, 0..start);
        for prelude in &preludes {
            stitched.append(stitch(prelude)?);
            if !stitched.text.is_empty() && !stitched.text.ends_with(['\n', '\r']) {
                stitched.push_str(shader.source.line_end());
            }
        }
        let inserted = start..stitched.text.len();
        stitched.push(&shader.source, start..shader.source.text.len());
        let source = Source::new(&*shader.source.name, std::mem::take(&mut stitched.text));
        Ok(Some(Self { source, stage, stitched, inserted }))
    }

    /// Points places in the joined text at the author's files. Any shader of the program may hold some.
    pub fn restore_places(&self, conversion: &mut Conversion) {
        let is_ours = |place: &&mut Place| Arc::ptr_eq(&place.source, &self.source);
        let restore = |place: &mut Place| *place = self.stitched.origin(&place.range).unwrap_or_else(|| place.clone());
        for diagnostic in &mut conversion.diagnostics {
            let Some(place) = diagnostic.place.as_mut().filter(is_ours) else { continue };
            restore(place);
            let origin = |offset| self.stitched.origin(&(offset..offset));
            if let Some(message) = with_line_moved(&diagnostic.message, &self.source.text, origin) {
                diagnostic.message = message;
            }
        }
        for uniform in &mut conversion.uniforms {
            [&mut uniform.declared].into_iter().chain(&mut uniform.evidence).filter(is_ours).for_each(restore);
        }
    }

    /// Turns edits of the joined text into edits of the shader, one of which brings the converted preludes.
    pub fn restore_edits(&self, edits: &mut Vec<Edit>) {
        let Range { start, end } = self.inserted;
        let first = edits.partition_point(|edit| edit.range.end <= start && edit.range.start < start);
        let after = edits.partition_point(|edit| edit.range.start < end).max(first);
        let shift = |edit: &mut Edit, by: usize| edit.range = edit.range.start - by..edit.range.end - by;
        edits[after..].iter_mut().for_each(|edit| shift(edit, end - start));

        let mut within: Vec<Edit> = edits.drain(first..after).collect();
        let from = within.first().map_or(start, |edit| edit.range.start.min(start));
        let to = within.last().map_or(end, |edit| edit.range.end.max(end));
        within.iter_mut().for_each(|edit| shift(edit, from));
        let text = Edit::apply(&self.source.text[from..to], &within);
        edits.insert(first, Edit::replace(from..to - (end - start), text));
    }
}

/// Whether a shader declares all that the preludes do, in their order. A conversion with no per-eye uniform has no other mark.
/// Each declaration has two words in a row that a conversion keeps, as in `float gain` or `define GAIN`.
fn holds(shader: &Unit, preludes: &[Unit]) -> bool {
    fn word_pairs(unit: &Unit) -> impl Iterator<Item = [&str; 2]> {
        let pairs = unit.words().zip(unit.words().skip(1)).filter(|&((id, _), (next, _))| next == id + 1);
        // A name that had to change has gained an underscore.
        pairs.map(|((_, first), (_, second))| [first, second].map(|word| word.trim_end_matches('_')))
    }
    let is_rewritten = |word: &&str| {
        matches!(*word, "attribute" | "varying" | "invariant" | "version" | "include")
            || word.starts_with("gl_")
            || words::new_sampling_name(word).is_some()
            || words::core_extension_feature(word).is_some()
    };
    let mut own = word_pairs(shader);
    preludes.iter().all(|it| word_pairs(it).all(|pair| pair.iter().any(is_rewritten) || own.any(|other| other == pair)))
}

/// Nothing may come before `#version`, so a host puts its text below that line.
fn end_of_version_line(unit: &Unit) -> usize {
    let first = unit.file(Unit::ROOT).directives.clone().next().map(|id| unit.directive(id));
    first.filter(|line| line.kind == DirectiveKind::Version).map_or(0, |line| unit.bytes(line.newline).range.end)
}

/// Lines and columns stay as they were.
fn with_line_ends(source: &Arc<Source>, line_end: &str) -> Arc<Source> {
    if source.line_end() == line_end {
        return Arc::clone(source);
    }
    Source::new(&*source.name, source.text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', line_end))
}
