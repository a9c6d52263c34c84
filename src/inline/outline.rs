//! The shaders of one script or page: named and staged, but not yet converted.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::found::{Findings, Found, Mention, Part, Uses, without_holes};
use super::paths::is_package;
use super::recognise::{self, Kind, Shape};
use super::{Language, html, names, script};
use crate::source::Place;
use crate::{Diagnostic, Source, Stage};

pub struct Outline {
    pub script: Arc<Source>,
    /// Where its imports start.
    pub location: PathBuf,
    /// Names pair the shaders of files that have one folder.
    pub folder: PathBuf,
    /// It is a shader file, which is here because its other stage may be a string.
    pub is_file: bool,
    /// In the order of the file.
    pub shaders: Vec<Candidate>,
    /// Text with no `main` that would have to change, and the word that shows it.
    pub pieces: Vec<(Range<usize>, String)>,
    pub uses: Uses,
    pub diagnostics: Vec<Diagnostic>,
}

/// A shader. One that is put together at run time is its first piece, of [`Kind::Piece`].
pub struct Candidate {
    pub found: Found,
    pub stage: Option<Stage>,
    /// Unique in its script.
    pub key: String,
    /// Where some script puts other text in front of it, which would come before `#version`.
    pub prefixed_at: Option<Place>,
}

impl Outline {
    fn empty(script: &Arc<Source>) -> Self {
        let (folder, is_file, shaders, pieces, uses, diagnostics) = Default::default();
        let (script, location) = (Arc::clone(script), PathBuf::from(&script.name));
        Self { script, location, folder, is_file, shaders, pieces, uses, diagnostics }
    }

    /// A shader file. Its text gives the stage if nothing else does.
    pub fn of_file(source: &Arc<Source>, stage: Option<Stage>) -> Self {
        let found = Found { path: Vec::new(), range: 0..0, parts: Vec::new(), kind: Kind::Shader, stage };
        let stage = stage.or_else(|| recognise::stage(&recognise::tokens(&source.text)));
        let shaders = vec![Candidate { found, stage, key: source.name.clone(), prefixed_at: None }];
        Self { is_file: true, shaders, ..Self::empty(source) }
    }

    /// The name gives the language; any other name means JS. `with_uses` is for a script that may use the shaders
    /// of other files.
    pub fn of(script: &Arc<Source>, with_uses: bool) -> Self {
        let mut findings = Findings::default();
        match Language::of(&script.name).unwrap_or(Language::Script(script::JAVASCRIPT)) {
            Language::Html | Language::Component => html::find(script, with_uses, &mut findings),
            Language::Script(dialect) => script::find(script, 0..script.text.len(), dialect, with_uses, &mut findings),
        }
        let Findings { strings, uses, diagnostics } = findings;
        let mut outline = Self { uses, diagnostics, ..Self::empty(script) };
        let (whole, mut pieces): (Vec<_>, Vec<_>) = strings.into_iter().partition(|found| found.kind == Kind::Shader);
        drop_spliced(&mut pieces, &whole);
        for found in whole {
            let text = without_holes(&script.text, &found.parts);
            outline.add_shader(found, &text);
        }
        by_path(pieces).into_iter().for_each(|pieces| outline.add_pieces(pieces));
        outline.shaders.sort_by_key(|shader| shader.found.range.start);
        // A vertex shader has to set `gl_Position`, so one that sets nothing is the other stage, as in a depth pass.
        let has_vertex_shader = outline.shaders.iter().any(|shader| shader.stage == Some(Stage::Vertex));
        outline.shaders.retain_mut(|Candidate { found, stage, .. }| {
            let is_idle = stage.is_none()
                && recognise::has_idle_main(&recognise::tokens(&without_holes(&script.text, &found.parts)));
            *stage = stage.or((is_idle && has_vertex_shader).then_some(Stage::Fragment));
            // With nothing else to go by, it may as well be C.
            stage.is_some() || !is_idle || !without_holes(&script.text, &found.parts).trim_start().starts_with("void")
        });
        names::give_keys(&mut outline.shaders);
        outline
    }

    /// Whether it has any GLSL, or something to say.
    pub fn has_findings(&self) -> bool {
        !(self.shaders.is_empty() && self.pieces.is_empty() && self.diagnostics.is_empty())
    }

    pub fn has_both_stages(&self) -> bool {
        let has = |stage| self.shaders.iter().any(|shader| shader.stage == Some(stage));
        has(Stage::Vertex) && has(Stage::Fragment)
    }

    /// The paths, as written, of the shader files that it names and of the modules whose values it lists.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let listed = self.uses.lists.iter().flat_map(|list| &list.mentions).map(|(_, mention)| mention);
        let modules = listed.chain(self.uses.prefixed.iter().map(|(mention, _)| mention)).filter_map(|it| match it {
            Mention::Import { module, .. } if !is_package(module) => Some(module),
            _ => None,
        });
        self.uses.paths.iter().chain(modules).map(String::as_str)
    }

    pub fn is_page(&self) -> bool {
        matches!(Language::of(&self.script.name), Some(Language::Html))
    }

    /// The text decides before any label, which pages get wrong and their code never reads.
    fn add_shader(&mut self, found: Found, text: &str) {
        let by_name = || names::split_name(&found).map(|(stage, _)| stage);
        let by_file = || Stage::from_file_name(&self.script.name);
        let stage = recognise::stage(&recognise::tokens(text)).or(found.stage).or_else(by_name).or_else(by_file);
        self.shaders.push(Candidate { found, stage, key: String::new(), prefixed_at: None });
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
