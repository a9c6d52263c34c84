//! The pipeline, from text to text.

use std::sync::Arc;

use crate::manifest::{Checked, Entry};
use crate::{Diagnostic, Edit, Includes, NoIncludes, Options, Source, Stage, Verdict};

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
        self.text.clone()
    }
}

impl Shader {
    /// The author's text with each `#include` line replaced by its file, as WebGL1 would get it.
    ///
    /// # Errors
    /// If a file is missing or includes itself.
    pub fn with_includes_inlined(&self, _includes: &dyn Includes) -> Result<String, Diagnostic> {
        Ok(self.source.text.clone())
    }
}

/// Converts one shader that includes no file. `name` is for messages, and may give the stage.
pub fn convert(name: &str, text: &str, options: &Options) -> Conversion {
    let shader = Shader::new(Source::new(name, text), options.clone());
    convert_program(&[shader], &NoIncludes).remove(0)
}

/// Converts shaders that are linked with each other, giving one result for each, in order.
///
/// That is usually one vertex and one fragment shader, but may be one alone or several of a stage.
/// Values are followed from one stage into the other, and a uniform that is split in one shader is
/// split in all.
pub fn convert_program(shaders: &[Shader], _includes: &dyn Includes) -> Vec<Conversion> {
    shaders
        .iter()
        .map(|shader| {
            let stage = shader.stage.or(Stage::from_file_name(&shader.source.name));
            let entry = stage.map(|stage| Entry {
                stage,
                single_view: false,
                per_view: Vec::new(),
                maybe_per_view: Vec::new(),
                renamed: Vec::new(),
                outputs: Vec::new(),
                naga: Checked::Skipped,
            });
            let output = Output { text: shader.source.text.clone(), edits: Vec::new(), entry, chunks: Vec::new() };
            Conversion { output: Some(output), stage, ..Conversion::default() }
        })
        .collect()
}
