//! From conversions to the files that stand for them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::manifest::Entry;
use crate::project::disk::slashed;
use crate::project::{Converted, ConvertedHost, ConvertedProgram, File, Project};
use crate::source::Place;
use crate::source::decode::SavedAs;
use crate::source::mentions_main;
use crate::{Chunk, Code, Diagnostic, Severity, Source, Stage, Verdict};

/// The form in which converted shaders are handed over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// GLSL files that keep their `#include` lines, with the included files converted beside them.
    Mirrored,
    /// GLSL that keeps its `#include` lines, with no place for the included files, as on stdout.
    Lone,
    /// GLSL files with the included text in them. Open the project with `expand_includes`.
    Expanded,
    /// As `Expanded`, but each is an ES module, named `lit.vert.js`.
    Modules,
}

/// All that one input file gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Product<'a> {
    /// The input.
    pub file: &'a File,
    /// Its text.
    pub source: Arc<Source>,
    /// `None` when it was refused.
    pub output: Option<OutputFile>,
    /// The files that it includes, converted.
    pub chunks: Vec<OutputFile>,
    /// The shaders in it: one, or any number in a JS or HTML file.
    pub shaders: Vec<ShaderFacts>,
    /// How many pieces of shaders were left alone in a JS or HTML file.
    pub pieces: usize,
    /// Errors, warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
}

/// What was learnt of one shader.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ShaderFacts {
    /// Its key in the manifest.
    pub key: String,
    /// Its stage, when that could be told.
    pub stage: Option<Stage>,
    /// `None` when it was refused or left alone, or has no `main`.
    pub entry: Option<Entry>,
    /// It is in a JS or HTML file and stays as it was, though nothing in it is wrong.
    pub is_left_alone: bool,
    /// Its uniforms.
    pub uniforms: Vec<Verdict>,
}

/// A file to write.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OutputFile {
    /// Its path in the output folder, with forward slashes.
    pub name: String,
    /// Its content.
    pub text: String,
    /// What it was made from.
    pub source: Arc<Source>,
    pub(in crate::project) source_location: PathBuf,
    pub(in crate::project) is_chunk: bool,
    saved_as: Option<SavedAs>,
}

impl OutputFile {
    /// UTF-8, but a JS or HTML file keeps the encoding that it came in.
    pub fn bytes(&self) -> std::borrow::Cow<'_, [u8]> {
        self.saved_as.map_or(self.text.as_bytes().into(), |saved_as| saved_as.encode(&self.text).into())
    }
}

impl Layout {
    pub(in crate::project) fn name_of(self, file: &File) -> String {
        if self == Self::Modules && !file.is_host { format!("{}.js", file.name) } else { file.name.clone() }
    }
}

impl Project {
    /// The products of a program's input files.
    pub fn products<'a>(&'a self, mut program: ConvertedProgram<'a>, layout: Layout) -> Vec<Product<'a>> {
        let host = program.host.take().map(|host| self.product_of_host(host, layout));
        program.inputs().map(|shader| self.product_of_shader(shader, layout)).chain(host).collect()
    }

    fn product_of_shader<'a>(&self, converted: Converted<'a>, layout: Layout) -> Product<'a> {
        let Converted { file, shader, conversion, .. } = converted;
        let (text, entry, chunks) = match conversion.output {
            None => (None, None, Vec::new()),
            Some(output) => {
                let text = match layout {
                    Layout::Mirrored | Layout::Lone => output.text,
                    Layout::Expanded => output.with_includes_inlined(),
                    Layout::Modules => es_module(&file.name, &output.with_includes_inlined(), output.entry.as_ref()),
                };
                (Some(text), output.entry, output.chunks)
            }
        };
        let key = layout.name_of(file);
        let mut product = Product {
            file,
            output: text.map(|text| output_of(file, &shader.source, key.clone(), text, None)),
            source: shader.source,
            chunks: Vec::new(),
            shaders: vec![ShaderFacts {
                key,
                stage: conversion.stage,
                entry,
                is_left_alone: false,
                uniforms: conversion.uniforms,
            }],
            pieces: 0,
            diagnostics: conversion.diagnostics,
        };
        self.place_chunks(&mut product, chunks, layout);
        product
    }

    fn product_of_host<'a>(&self, host: ConvertedHost<'a>, layout: Layout) -> Product<'a> {
        let ConvertedHost { file, source, conversion, saved_as } = host;
        let output = saved_as.map(|_| output_of(file, &source, file.name.clone(), conversion.text, saved_as));
        let (mut shaders, mut chunks) = (Vec::new(), Vec::new());
        for shader in conversion.shaders {
            let (key, entry) = (format!("{}#{}", file.name, shader.key), shader.entry.filter(|_| output.is_some()));
            let is_left_alone = entry.is_none() && output.is_some() && !shader.is_refused;
            shaders.push(ShaderFacts {
                key,
                stage: entry.as_ref().map(|e| e.stage),
                entry,
                is_left_alone,
                uniforms: shader.uniforms,
            });
            chunks.extend(shader.chunks);
        }
        let (pieces, diagnostics) = (conversion.pieces, conversion.diagnostics);
        let mut product = Product { file, source, output, chunks: Vec::new(), shaders, pieces, diagnostics };
        self.place_chunks(&mut product, chunks, layout);
        product
    }

    fn place_chunks(&self, product: &mut Product, chunks: Vec<Chunk>, layout: Layout) {
        if chunks.is_empty() || product.output.is_none() {
            return;
        }
        let mut remarks = match layout {
            Layout::Expanded | Layout::Modules => return,
            Layout::Lone => Vec::from_iter(unwritten_warning(&product.source, &chunks)),
            Layout::Mirrored => self.mirror_chunks(product, chunks),
        };
        if self.options(product.file).strict {
            for warning in remarks.iter_mut().filter(|remark| remark.severity == Severity::Warning) {
                warning.severity = Severity::Error;
                (product.output, product.chunks) = (None, Vec::new());
                product.shaders.iter_mut().for_each(|shader| shader.entry = None);
            }
        }
        product.diagnostics.extend(remarks);
    }

    fn mirror_chunks(&self, product: &mut Product, chunks: Vec<Chunk>) -> Vec<Diagnostic> {
        let file = product.file;
        let place_of = |chunk: &Chunk| {
            let location = self.location_of(&chunk.source)?;
            Some((self.chunk_name(file, &location)?, location))
        };
        let changed = || chunks.iter().filter(|chunk| chunk.text != chunk.source.text);
        let mut remarks = Vec::new();
        for includer in chunks.iter().map(|chunk| &chunk.source).chain([&product.source]) {
            for (path, target) in self.included.escapes_from(includer) {
                let lost = changed().find(|chunk| chunk.source.name == target || place_of(chunk).is_none());
                remarks.push(escape_remark(include_line(includer, &path), &target, lost));
            }
        }
        for chunk in chunks {
            let Some((name, source_location)) = place_of(&chunk) else { continue };
            let Chunk { source, text, .. } = chunk;
            if !source_location.starts_with(&file.root) {
                let message =
                    format!("{} is from an include folder; its conversion is {name} in the output", source.name);
                remarks.push(Diagnostic::note(Code::Include, message));
            } else if mentions_main(&source.text) {
                let message =
                    format!("{} is included by a shader, so it gets no #version line of its own", source.name);
                remarks.push(Diagnostic::note(Code::Include, message));
            }
            product.chunks.push(OutputFile { name, text, source, source_location, is_chunk: true, saved_as: None });
        }
        remarks
    }

    /// An included file keeps its path in the input folder, or else that in its include folder.
    pub(in crate::project) fn chunk_name(&self, includer: &File, location: &Path) -> Option<String> {
        Some(slashed(location.strip_prefix(self.home_of(includer, location)?).ok()?))
    }
}

fn output_of(file: &File, source: &Arc<Source>, name: String, text: String, saved_as: Option<SavedAs>) -> OutputFile {
    let (source, source_location) = (Arc::clone(source), file.location.clone());
    OutputFile { name, text, source, source_location, is_chunk: false, saved_as }
}

fn es_module(name: &str, text: &str, entry: Option<&Entry>) -> String {
    let [name, text] = [name, text].map(serde_json::Value::from);
    let entry = serde_json::to_string_pretty(&entry).expect("an entry is JSON");
    format!("export default {text};\nexport const name = {name};\nexport const manifest = {entry};\n")
}

/// The place of `path` in the first `#include` line that has it.
fn include_line(source: &Arc<Source>, path: &str) -> Place {
    let mut directives = source.text.match_indices("include").filter_map(|(at, word)| {
        let line = source.text[at..].split(['\n', '\r']).next()?;
        let is_directive = source.text[..at].trim_end_matches([' ', '\t']).ends_with('#');
        (is_directive && line[word.len()..].contains(path)).then(|| at..at + line.trim_end().len())
    });
    Place::new(source, directives.next().unwrap_or(0..0))
}

fn unwritten_warning(source: &Arc<Source>, chunks: &[Chunk]) -> Option<Diagnostic> {
    let changed = chunks.iter().find(|chunk| chunk.text != chunk.source.text)?;
    let message = format!("{} needs converting too, but only the shader itself is printed", changed.source.name);
    let help = "pass --out DIR to write both, or --expand-includes to print the included text in place";
    Some(Diagnostic::warning(Code::Include, message).at(include_line(source, "")).with_help(help))
}

fn escape_remark(place: Place, target: &str, lost: Option<&Chunk>) -> Diagnostic {
    let Some(lost) = lost else {
        let message = format!("{target} is outside the input folder and is not copied; it needs no change");
        return Diagnostic::note(Code::Include, message).at(place);
    };
    let message =
        format!("this leads outside the input folder, so the output still includes {} unconverted", lost.source.name);
    let help = "convert a folder that holds both files, or pass --expand-includes";
    Diagnostic::warning(Code::Include, message).at(place).with_help(help)
}
