//! What the npm package can ask, and what it gets back.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glsl_multiview::manifest::Entry;
use glsl_multiview::project::{ConvertedFile, Project, Settings, convert_file};
use glsl_multiview::report::Reader;
use glsl_multiview::{Code, Diagnostic, Edit, Output, inline};
use serde::{Deserialize, Serialize};

use crate::cli::messages::report::{Excerpt, Report};

#[derive(Deserialize)]
pub struct Request {
    kind: Kind,
    /// Absolute. It need not exist.
    path: PathBuf,
    text: String,
    settings: Settings,
}

/// What a request's text is.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Kind {
    Shader,
    /// A shader file as a bundler has it: as on disk, changed by a plugin, or wrapped in a JS module.
    Module,
    /// JS, TS or HTML.
    Host,
}

#[derive(Default, Serialize)]
pub struct Reply {
    /// `None` when the shader was refused.
    text: Option<String>,
    entry: Option<Entry>,
    /// For a host, the entry of each converted shader.
    shaders: BTreeMap<String, Entry>,
    /// For a host, what changed, from which a source map is made. Offsets count UTF-16 units.
    edits: Vec<(usize, usize, String)>,
    diagnostics: Vec<Message>,
    dependencies: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Message {
    #[serde(flatten)]
    report: Report,
    /// The source line, with the place marked under it.
    frame: Option<String>,
}

impl Reply {
    pub fn failure(error: &Diagnostic) -> Self {
        Self { diagnostics: vec![error.into()], ..Self::default() }
    }
}

impl Request {
    pub fn answer(&self) -> Result<Reply, Diagnostic> {
        match self.kind {
            Kind::Shader => Ok(convert_file(&self.path, Some(&self.text), &self.settings)?.into()),
            Kind::Module => self.convert_module(),
            Kind::Host => self.convert_host(),
        }
    }

    fn convert_module(&self) -> Result<Reply, Diagnostic> {
        let unwrapped = self.text.contains("export").then(|| inline::sole_string(&self.text)).flatten();
        if unwrapped.is_none() && inline::is_module(&self.text) {
            let message = format!(
                "an earlier loader or plugin gave an object for {}, and not the shader's text",
                self.path.display()
            );
            let help = "have it give the text alone, as webpack-glsl-minify does with `output: 'source'`";
            return Err(Diagnostic::error(Code::NotWebGl, message).with_help(help));
        }
        let text = unwrapped.as_ref().unwrap_or(&self.text);
        let with_unpaired = |mut converted: ConvertedFile| {
            converted.conversion.diagnostics.extend(converted.unpaired.take());
            Ok(converted.into())
        };
        let from_disk = || convert_file(&self.path, None, &self.settings);
        // Bundlers read every file as UTF-8. Read here, it may be in any encoding.
        if is_on_disk(&self.path, text) {
            return with_unpaired(from_disk()?);
        }
        let mut converted = convert_file(&self.path, Some(text), &self.settings)?;
        if !converted.conversion.diagnostics.is_empty() && self.path.is_file() {
            let originals = from_disk().map(|original| original.conversion.diagnostics).unwrap_or_default();
            point_at_originals(&mut converted, originals);
        }
        with_unpaired(converted)
    }

    fn convert_host(&self) -> Result<Reply, Diagnostic> {
        let project = Project::with_script_text(&self.path, self.text.clone(), &self.settings)?;
        let lost = || Diagnostic::error(Code::Internal, "the file was lost");
        let file = project.files().next().ok_or_else(lost)?;
        if let Some(config) = file.config.as_ref().filter(|config| config.excludes(&file.location)) {
            let dependencies = vec![config.path().to_owned()];
            return Ok(Reply { text: Some(self.text.clone()), dependencies, ..Reply::default() });
        }
        let host = project.programs().iter().find_map(|program| project.convert(program).host).ok_or_else(lost)?;
        let converted = host.conversion;
        Ok(Reply {
            text: host.saved_as.map(|_| converted.text),
            entry: None,
            shaders: converted.shaders.into_iter().filter_map(|shader| Some((shader.key, shader.entry?))).collect(),
            edits: in_utf16(&self.text, converted.edits),
            diagnostics: converted.diagnostics.iter().map(Message::from).collect(),
            dependencies: project.dependencies_of(file),
        })
    }
}

fn is_on_disk(path: &Path, text: &str) -> bool {
    const MARK: char = '\u{feff}';
    let is_same =
        |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).trim_start_matches(MARK) == text.trim_start_matches(MARK);
    path.is_file() && std::fs::read(path).is_ok_and(is_same)
}

/// A plugin that strips comments or pastes files moves the lines, and gives no map of that. But the
/// file on disk usually has the same fault, in the place where the author can fix it.
fn point_at_originals(converted: &mut ConvertedFile, mut originals: Vec<Diagnostic>) {
    for diagnostic in &mut converted.conversion.diagnostics {
        if let Some(index) = originals.iter().position(|original| original.message == diagnostic.message) {
            diagnostic.place = originals.remove(index).place;
        } else if diagnostic.place.as_ref().is_some_and(|place| place.source.name == converted.shader.source.name) {
            diagnostic.message.push_str(" (lines count in the text that an earlier plugin made of this file)");
        }
    }
}

fn in_utf16(text: &str, edits: Vec<Edit>) -> Vec<(usize, usize, String)> {
    let (mut bytes, mut units) = (0, 0);
    let mut advance = |to: usize| {
        units += text[bytes..to].encode_utf16().count();
        bytes = to;
        units
    };
    edits.into_iter().map(|edit| (advance(edit.range.start), advance(edit.range.end), edit.text)).collect()
}

impl From<ConvertedFile> for Reply {
    fn from(ConvertedFile { conversion, dependencies, .. }: ConvertedFile) -> Self {
        Self {
            text: conversion.output.as_ref().map(Output::with_includes_inlined),
            entry: conversion.output.and_then(|output| output.entry),
            diagnostics: conversion.diagnostics.iter().map(Message::from).collect(),
            dependencies,
            ..Self::default()
        }
    }
}

impl From<&Diagnostic> for Message {
    fn from(diagnostic: &Diagnostic) -> Self {
        let frame = diagnostic.place.as_ref().map(Excerpt::new).map(|Excerpt { line, text, marked, .. }| {
            let indent: String = text[..marked.start].chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
            let (number, carets) = (line.to_string(), "^".repeat(text[marked].chars().count().max(1)));
            format!("{number} | {text}\n{} | {indent}{carets}", " ".repeat(number.len()))
        });
        Self { report: Report::for_reader(diagnostic, Reader::Node), frame }
    }
}
