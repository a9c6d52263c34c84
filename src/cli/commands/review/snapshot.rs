//! The snapshot format: comment lines on what the host can see, then the converted text.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use glsl_multiview::manifest::Entry;
use glsl_multiview::project::{OutputFile, ShaderFacts, io_error};
use glsl_multiview::source::decode::decode;
use glsl_multiview::{Code, Diagnostic};

use crate::cli::messages::terminal::serde_name;

pub const EXTENSION: &str = ".snap";
const SIGNATURE: &str = "// glsl-multiview snapshot ";
const VERSION: &str = "1";
const END_OF_FACTS: &str = "// ---";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// Such as `renamed: uniform texture -> texture_`.
    pub facts: Vec<String>,
    /// Each line ends in LF, so that a snapshot is the same on every system.
    pub text: String,
}

/// What is at a snapshot's path.
pub enum Stored {
    Nothing,
    Snapshot(Snapshot),
    /// A file that this tool did not write.
    Foreign,
}

impl Snapshot {
    pub fn new(file: &OutputFile, shaders: &[ShaderFacts]) -> Self {
        let mut facts = Vec::new();
        for (key, entry) in shaders.iter().filter_map(|shader| Some((&shader.key, shader.entry.as_ref()?))) {
            let inline_key = key.strip_prefix(&file.name).filter(|rest| !rest.is_empty());
            let prefix = inline_key.map(|key| format!("{} ", key.escape_debug())).unwrap_or_default();
            facts.extend(facts_of(entry).into_iter().map(|fact| format!("{prefix}{fact}")));
        }
        Self { facts, text: with_plain_line_ends(&file.text) }
    }

    pub fn read(path: &Path) -> Result<Stored, Diagnostic> {
        let failed = |error| io_error("read", path, &error);
        match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Stored::Nothing),
            Err(error) => return Err(failed(error)),
            Ok(metadata) if !metadata.is_file() => return Ok(Stored::Foreign),
            Ok(_) => {}
        }
        let name = path.to_string_lossy();
        let Ok(text) = decode(&name, fs::read(path).map_err(failed)?) else { return Ok(Stored::Foreign) };
        let text = with_plain_line_ends(&text);
        // A merge conflict may have put its markers above the signature.
        let Some((before, rest)) = text.split_once(SIGNATURE) else { return Ok(Stored::Foreign) };
        if !before.is_empty() {
            let is_conflict = before.starts_with("<<<<<<<");
            return Ok(if is_conflict { Stored::Snapshot(Self { facts: Vec::new(), text }) } else { Stored::Foreign });
        }
        let (head, text) = rest.split_once(&format!("\n{END_OF_FACTS}\n")).unwrap_or((rest, ""));
        let mut lines = head.lines();
        if lines.next().map(str::trim) != Some(VERSION) {
            let message = format!("{name} is in a snapshot format that this release cannot read");
            return Err(Diagnostic::error(Code::Config, message).with_help("update glsl-multiview"));
        }
        let facts = lines.map(|line| line.trim_start_matches("// ").to_owned()).collect();
        Ok(Stored::Snapshot(Self { facts, text: text.to_owned() }))
    }

    pub fn to_text(&self) -> String {
        let facts: String = self.facts.iter().map(|fact| format!("// {fact}\n")).collect();
        format!("{SIGNATURE}{VERSION}\n{facts}{END_OF_FACTS}\n{}", self.text)
    }
}

/// What came of the naga check is left out: it changes with flags, and the host does not care.
fn facts_of(entry: &Entry) -> Vec<String> {
    let mut facts = vec![format!("stage: {}{}", entry.stage, if entry.single_view { ", single view" } else { "" })];
    facts.extend(entry.per_view.iter().map(|uniform| {
        let (role, views) = (serde_name(&uniform.role), uniform.views.join(", "));
        format!("per-view: {} {} ({role}) -> {views}", uniform.type_name, uniform.name)
    }));
    facts.extend(entry.layered.iter().map(|name| format!("layered: {name}")));
    facts.extend(entry.maybe_per_view.iter().map(|name| format!("maybe per-view: {name}")));
    facts.extend(entry.renamed.iter().map(|it| format!("renamed: {} {} -> {}", serde_name(&it.kind), it.from, it.to)));
    facts
}

fn with_plain_line_ends(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.is_empty() || text.ends_with('\n') { text } else { text + "\n" }
}
