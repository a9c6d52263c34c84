//! The shaders of one script or page: named and staged, but not yet converted.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::found::{Findings, Found, Mention, Part, without_holes};
use super::recognise::{self, Kind, Shape};
use super::{Language, html, names, script};
use crate::{Diagnostic, Source, Stage};

pub struct Outline {
    pub script: Arc<Source>,
    /// In the order of the file.
    pub shaders: Vec<Candidate>,
    /// Text with no `main` that would have to change, and the word that shows it.
    pub pieces: Vec<(Range<usize>, String)>,
    pub lists: Vec<Vec<Mention>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A shader. One that is put together at run time is its first piece, of [`Kind::Piece`].
pub struct Candidate {
    pub found: Found,
    pub stage: Option<Stage>,
}

impl Outline {
    /// The name gives the language; any other name means JS.
    pub fn of(script: &Arc<Source>) -> Self {
        let mut findings = Findings::default();
        match Language::of(&script.name).unwrap_or(Language::Script(script::JAVASCRIPT)) {
            Language::Html => html::find(script, &mut findings),
            Language::Script(dialect) => script::find(script, 0..script.text.len(), dialect, &mut findings),
        }
        let Findings { strings, lists, diagnostics } = findings;
        let mut outline =
            Self { script: Arc::clone(script), shaders: Vec::new(), pieces: Vec::new(), lists, diagnostics };
        let (whole, mut pieces): (Vec<_>, Vec<_>) = strings.into_iter().partition(|found| found.kind == Kind::Shader);
        drop_spliced(&mut pieces, &whole);
        for found in whole {
            let text = without_holes(&script.text, &found.parts);
            outline.add_shader(found, &text);
        }
        by_path(pieces).into_iter().for_each(|pieces| outline.add_pieces(pieces));
        outline.shaders.sort_by_key(|shader| shader.found.range.start);
        outline
    }

    pub fn is_page(&self) -> bool {
        matches!(Language::of(&self.script.name), Some(Language::Html))
    }

    /// The text decides before any label, which pages get wrong and their code never reads.
    fn add_shader(&mut self, found: Found, text: &str) {
        let by_name = || names::split_name(&found).map(|(stage, _)| stage);
        let by_file = || Stage::from_file_name(&self.script.name);
        let stage = recognise::stage(&recognise::tokens(text)).or(found.stage).or_else(by_name).or_else(by_file);
        self.shaders.push(Candidate { found, stage });
    }

    /// The pieces that go to one name are one text, as when a shader is built line by line.
    fn add_pieces(&mut self, mut pieces: Vec<Found>) {
        let texts: Vec<String> = pieces.iter().map(|piece| without_holes(&self.script.text, &piece.parts)).collect();
        let text = texts.join("\n");
        let tokens = recognise::tokens(&text);
        let first = pieces.swap_remove(0);
        let has_main = recognise::shape(&text, &tokens) != Shape::NoMain && recognise::has_sign_of_glsl(&tokens);
        let has_hole = first.parts.iter().any(|part| matches!(part, Part::Hole(_)));
        if has_main || (has_hole && names::split_name(&first).is_some()) {
            self.add_shader(first, &text);
        } else if let Some(word) = recognise::word_to_change(&tokens) {
            self.pieces.push((first.range, word.to_owned()));
        }
    }
}

/// A constant that fills a shader's hole is judged there.
fn drop_spliced(pieces: &mut Vec<Found>, shaders: &[Found]) {
    let mut spliced = Vec::new();
    for part in shaders.iter().flat_map(|shader| &shader.parts) {
        if let Part::Hole(hole) = part {
            spliced.extend(hole.strings.iter().map(|string| string.start));
        }
    }
    spliced.sort_unstable();
    pieces.retain(|piece| {
        let next = spliced.get(spliced.partition_point(|&start| start < piece.range.start));
        !next.is_some_and(|start| piece.range.contains(start))
    });
}

fn by_path(pieces: Vec<Found>) -> Vec<Vec<Found>> {
    let (mut groups, mut index_of) = (Vec::<Vec<Found>>::new(), FxHashMap::default());
    for piece in pieces {
        let index = *index_of.entry(piece.path.clone()).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(piece);
    }
    groups
}
