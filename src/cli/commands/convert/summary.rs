//! What a run of `convert` says at its end.

use std::ops::AddAssign;
use std::path::Path;

use glsl_multiview::manifest::Checked;
use glsl_multiview::project::{Change, Product};
use glsl_multiview::{Code, Diagnostic};
use serde::Serialize;

use crate::cli::messages::report::Report;
use crate::cli::messages::tally::Messages;
use crate::cli::messages::terminal::{counted, json_line, printable};

#[derive(Default, Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    /// Input files, but for those that others include.
    files: usize,
    converted: usize,
    refused: usize,
    uniforms_split: usize,
    renames: usize,
    naga_unsupported: usize,
    /// The three fields at the top count files, whatever those hold.
    shaders: Shaders,
}

#[derive(Default, Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
struct Shaders {
    converted: usize,
    left_alone: usize,
    refused: usize,
    /// Converted files with no `main`.
    parts: usize,
}

impl Shaders {
    fn of(product: &Product) -> Self {
        let mut counts = Self { left_alone: product.pieces, ..Self::default() };
        for shader in &product.shaders {
            *match shader.entry {
                Some(_) => &mut counts.converted,
                None if shader.is_left_alone => &mut counts.left_alone,
                None if product.output.is_some() && !product.file.is_host => &mut counts.parts,
                None => &mut counts.refused,
            } += 1;
        }
        counts
    }
}

impl Summary {
    pub fn of(product: &Product) -> Self {
        let entries = || product.shaders.iter().filter_map(|shader| shader.entry.as_ref());
        let is_refused = product.output.is_none() || product.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
        Self {
            files: 1,
            converted: usize::from(!is_refused),
            refused: usize::from(is_refused),
            uniforms_split: entries().map(|entry| entry.per_view.len()).sum(),
            renames: entries().map(|entry| entry.renamed.len()).sum(),
            naga_unsupported: entries().filter(|entry| entry.naga == Checked::Unsupported).count(),
            shaders: Shaders::of(product),
        }
    }

    /// `12 shaders converted, 2 left alone, 1 refused: 9 uniforms split, 1 rename, 2 warnings`
    pub fn line(&self, messages: &Messages) -> String {
        let Shaders { converted, left_alone, refused, parts } = self.shaders;
        let mut shaders = vec![format!("{} converted", counted(converted, "shader"))];
        shaders.extend((parts > 0).then(|| format!("{} converted", counted(parts, "part"))));
        shaders.extend((left_alone > 0).then(|| format!("{left_alone} left alone")));
        shaders.extend((refused > 0).then(|| format!("{refused} refused")));
        let mut facts = vec![
            format!("{} split", counted(self.uniforms_split, "uniform")),
            counted(self.renames, "rename"),
            counted(messages.warnings, "warning"),
        ];
        facts.extend((messages.errors > 0).then(|| counted(messages.errors, "error")));
        facts.extend(
            (self.naga_unsupported > 0).then(|| format!("{} that naga could not judge", self.naga_unsupported)),
        );
        format!("{}: {}\n", shaders.join(", "), facts.join(", "))
    }

    pub fn json(self, messages: &Messages, changes: &[(String, Change)]) -> String {
        #[derive(Serialize)]
        struct Document<'a> {
            version: u32,
            diagnostics: &'a [Report],
            changes: Vec<FileChange<'a>>,
            summary: Totals,
        }
        #[derive(Serialize)]
        struct FileChange<'a> {
            file: &'a str,
            change: Change,
        }
        #[derive(Serialize)]
        struct Totals {
            #[serde(flatten)]
            summary: Summary,
            warnings: usize,
            errors: usize,
        }
        json_line(&Document {
            version: 1,
            diagnostics: &messages.reports,
            changes: changes.iter().map(|(file, change)| FileChange { file, change: *change }).collect(),
            summary: Totals { summary: self, warnings: messages.warnings, errors: messages.errors },
        })
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        self.files += other.files;
        self.converted += other.converted;
        self.refused += other.refused;
        self.uniforms_split += other.uniforms_split;
        self.renames += other.renames;
        self.naga_unsupported += other.naga_unsupported;
        self.shaders.converted += other.shaders.converted;
        self.shaders.left_alone += other.shaders.left_alone;
        self.shaders.refused += other.shaders.refused;
        self.shaders.parts += other.shaders.parts;
    }
}

pub fn not_copied(names: &[&str]) -> Option<Diagnostic> {
    let what = match names {
        [] => return None,
        [only] => format!("{only} was"),
        [first, others @ ..] => format!("{first} and {} were", counted(others.len(), "other file")),
    };
    Some(Diagnostic::note(Code::Inline, format!("{what} not copied; for a folder that runs, pass --copy-files")))
}

pub fn written(folder: &Path, changes: &[(String, Change)]) -> String {
    let removed = changes.iter().filter(|(_, change)| *change == Change::Removed).count();
    let what = match (changes.len() - removed, removed) {
        (0, 0) => " is up to date".to_owned(),
        (written, 0) => format!(": {} written", counted(written, "file")),
        (written, _) => format!(": {} written, {removed} removed", counted(written, "file")),
    };
    format!("{}{what}\n", printable(&folder.to_string_lossy()))
}

pub fn checked(folder: &Path, changes: &[(String, Change)]) -> String {
    if changes.is_empty() {
        return written(folder, changes);
    }
    let line = |(name, change): &(String, Change)| {
        let state = match change {
            Change::Added => "missing",
            Change::Changed => "out of date",
            Change::Removed => "left over",
        };
        format!("{state}: {}\n", printable(&folder.join(name).to_string_lossy()))
    };
    let folder = folder.to_string_lossy();
    let lines: String = changes.iter().map(line).collect();
    format!("{lines}{} is not what convert would write; run it without --check\n", printable(&folder))
}
