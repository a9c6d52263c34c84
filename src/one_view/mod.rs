//! For `auto.js`: programs that draw both eyes from the uniforms of one view.
//!
//! The page shows an app one view, and knows from the app's own two passes how each uniform of a
//! program follows from the eye. Here that knowledge is written into the shaders. They are finished
//! texts, as the browser got them, so only their live branches are read.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub use crate::analysis::derivation::{Derivation, Derived};
use crate::analysis::eyes::Eyes;
use crate::analysis::{Analysis, Reading, existing_multiview};
use crate::manifest::Renamed;
use crate::rewrite::{self, Input, ProgramNames, Spellings};
use crate::syntax::{self, Dialect, Unit};
use crate::{Code, Diagnostic, Edit, NoIncludes, Options, Source, Stage};

/// The two texts of a program.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Texts {
    /// The vertex shader.
    pub vertex: String,
    /// The fragment shader.
    pub fragment: String,
}

/// A program for two views.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Stereo {
    /// GLSL ES 3.00 with multiview.
    #[serde(flatten)]
    pub texts: Texts,
    /// The names of an ES 1.00 program that had to change.
    pub renamed: Vec<Renamed>,
}

/// Makes a program draw two views, with each eye's values derived from those that the host sets.
///
/// # Errors
/// If a shader cannot be read or converted, is multiview already, or lacks a derived uniform.
pub fn derive(texts: &Texts, derivation: &Derivation) -> Result<Stereo, Diagnostic> {
    let units = load(texts)?;
    let analyses = read(&units)?;
    if let Some(unit) = units.iter().find(|unit| existing_multiview(unit).is_some_and(|it| it.views.is_some())) {
        return Err(Diagnostic::error(Code::AlreadyMultiview, "it is multiview already").at(unit.place(0)));
    }
    let declared: Vec<String> = analyses.iter().flat_map(|it| rewrite::uniform_names(&it.readings[0])).collect();
    for derived in derivation.uniforms.iter().filter(|derived| !derived.name.starts_with("gl_")) {
        if declared.iter().all(|name| derived.path_within(name).is_none()) {
            let message = format!("`{}` differs per eye, but its declaration was not found", derived.name);
            return Err(Diagnostic::error(Code::CannotConvert, message));
        }
    }

    let (eyes, options) = (Eyes { derivation: Some(derivation.clone()), ..Eyes::default() }, Options::default());
    let spellings = analyses.each_ref().map(Spellings::new);
    let inputs =
        [0, 1].map(|at| Input { analysis: &analyses[at], spellings: &spellings[at], eyes: &eyes, options: &options });
    let names = ProgramNames::new(&inputs);
    let mut renamed = Vec::new();
    let mut convert = |input: Input<'_, '_>, names| -> Result<String, Diagnostic> {
        let rewritten = rewrite::rewrite(input, names)?;
        renamed.extend(rewritten.renamed);
        Ok(Edit::apply(&input.analysis.unit.file(Unit::ROOT).source.text, &rewritten.edits[0]))
    };
    let texts = Texts { vertex: convert(inputs[0], &names)?, fragment: convert(inputs[1], &names)? };
    Ok(Stereo { texts, renamed })
}

/// The members of uniform blocks that neither stage reads. GL calls them active all the same.
///
/// # Errors
/// If a shader cannot be read.
pub fn unread_block_members(texts: &Texts) -> Result<Vec<String>, Diagnostic> {
    let units = load(texts)?;
    let members: Vec<_> = read(&units)?.iter().flat_map(|it| rewrite::block_members(&it.readings[0])).collect();
    let is_read = |name: &str| members.iter().any(|(other, is_read)| *is_read && other == name);
    let unread: BTreeSet<&String> = members.iter().map(|(name, _)| name).filter(|name| !is_read(name)).collect();
    Ok(unread.into_iter().cloned().collect())
}

fn load(texts: &Texts) -> Result<[Unit; 2], Diagnostic> {
    let load = |name, text: &str| Unit::load(&Source::new(name, text), Dialect::Es100, &[], &NoIncludes);
    Ok([load("vertex shader", &texts.vertex)?, load("fragment shader", &texts.fragment)?])
}

fn read([vertex, fragment]: &[Unit; 2]) -> Result<[Analysis<'_>; 2], Diagnostic> {
    let read = |unit, stage| -> Result<Analysis, Diagnostic> {
        let readings = vec![Reading::new(syntax::read_live_branches(unit)?)];
        Ok(Analysis { unit, readings, unread: Vec::new(), stage: Some(stage), is_part: false })
    };
    Ok([read(vertex, Stage::Vertex)?, read(fragment, Stage::Fragment)?])
}

#[cfg(test)]
mod tests;
