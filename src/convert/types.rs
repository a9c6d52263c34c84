//! What goes into a conversion, and what comes out.

use std::sync::Arc;

use super::prelude::Joined;
use crate::manifest::Entry;
use crate::syntax::{Dialect, Unit, inline_includes};
use crate::{Diagnostic, Edit, Includes, Options, Source, Stage, Verdict};

/// A shader to convert.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Shader {
    /// Its text.
    pub source: Arc<Source>,
    /// When `None`, the source's name and then its content decide.
    pub stage: Option<Stage>,
    /// How to convert it.
    pub options: Options,
    /// Uniforms that other shaders split in a file that this one includes too (see
    /// [`Chunk::split`]). They are split here as well, so that the file has one conversion.
    pub split_elsewhere: Vec<String>,
}

impl Shader {
    /// A shader whose stage is yet to be found.
    pub fn new(source: Arc<Source>, options: Options) -> Self {
        Self { source, stage: None, options, split_elsewhere: Vec::new() }
    }

    /// The author's text behind its preludes, with each `#include` line replaced by its file, as WebGL1 would get it.
    ///
    /// # Errors
    /// If a file is missing or includes itself.
    pub fn with_includes_inlined(&self, includes: &dyn Includes) -> Result<String, Diagnostic> {
        let joined = Joined::new(self, includes)?;
        let source = joined.as_ref().map_or(&self.source, |joined| &joined.source);
        inline_includes(&Unit::load(source, Dialect::Es100, &[], includes)?)
    }

    pub(super) fn stated_stage(&self) -> Option<Stage> {
        self.stage.or_else(|| Stage::from_file_name(&self.source.name))
    }
}

/// All that came of converting one shader.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Conversion {
    /// `None` when the shader was refused; `diagnostics` then holds an error.
    pub output: Option<Output>,
    /// Errors, warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The stage, when it could be told.
    pub stage: Option<Stage>,
    /// Each uniform, in the order of the declarations. Empty if the text could not be parsed.
    pub uniforms: Vec<Verdict>,
    /// The files that it includes, at any depth, as far as they were found.
    pub included: Vec<Arc<Source>>,
}

/// A converted shader.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Output {
    /// The GLSL ES 3.00 text.
    pub text: String,
    /// The edits that turn the source into `text`, in order.
    pub edits: Vec<Edit>,
    /// Its entry in the manifest. `None` for a part: a file with no `main`, which gets no header.
    pub entry: Option<Entry>,
    /// The files that it includes, converted to agree with it.
    pub chunks: Vec<Chunk>,
    /// `None` if it includes nothing.
    pub(crate) inlined: Option<String>,
}

/// An included file, as one shader needs it converted.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Chunk {
    /// The author's text.
    pub source: Arc<Source>,
    /// The converted text.
    pub text: String,
    /// The uniforms that it declares and that were split.
    pub split: Vec<String>,
}

impl Output {
    /// The text with each `#include` line replaced by the converted file, ready to compile.
    pub fn with_includes_inlined(&self) -> String {
        self.inlined.as_ref().unwrap_or(&self.text).clone()
    }
}
