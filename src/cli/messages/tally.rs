//! The diagnostics of a run: each said once, counted, and turned into an exit code.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use glsl_multiview::project::File;
use glsl_multiview::{Code, Diagnostic, Severity};
use rustc_hash::FxHashSet;

use super::report::{Format, Report, one_line, render};
use super::terminal::{counted, write_stderr};
use crate::cli::Outcome;

/// After this many of one file's diagnostics, the rest take one line each.
const FULL_PER_FILE: usize = 20;
/// Notes ask for nothing, so a person is shown only the first few.
const SHOWN_NOTES: usize = 10;

/// A diagnostic that no longer holds on to its source.
pub struct Message {
    report: Report,
    /// What a person is shown. Empty when the format is JSON.
    text: String,
    /// It is about one file, where there may be thousands.
    is_of_a_file: bool,
}

impl Message {
    pub fn all_of(diagnostics: &[Diagnostic], file: Option<&File>, format: Format) -> Vec<Self> {
        let message = |(index, diagnostic): (usize, &Diagnostic)| {
            let mut report = Report::from(diagnostic);
            let mut named = diagnostic.clone();
            // A remark on an included file is the same from each includer, and must stay so to be said once.
            if let Some(file) = file.filter(|_| report.file.is_none()) {
                let path = file.path.to_string_lossy();
                if !named.message.contains(&*path) && named.code != Code::Include {
                    named.message = format!("{path}: {}", named.message);
                }
                report.file = (named.code != Code::Include).then(|| path.into_owned());
            }
            let text = match format {
                Format::Json => String::new(),
                Format::Human if index < FULL_PER_FILE => render(&named),
                Format::Human => one_line(&report),
            };
            Self { report, text, is_of_a_file: file.is_some() }
        };
        diagnostics.iter().enumerate().map(message).collect()
    }
}

pub struct Messages {
    pub format: Format,
    /// In order. Only JSON needs them kept.
    pub reports: Vec<Report>,
    pub errors: usize,
    pub warnings: usize,
    pub notes: usize,
    io_failed: bool,
    said: FxHashSet<u64>,
    unwritten: String,
}

impl Messages {
    pub fn new(format: Format) -> Self {
        let (reports, errors, warnings, notes, io_failed, said, unwritten) = Default::default();
        Self { format, reports, errors, warnings, notes, io_failed, said, unwritten }
    }

    /// Takes a message, unless it was said before, as one about an included file is by each includer.
    pub fn push(&mut self, Message { report, text, is_of_a_file }: Message) {
        let identity = (report.severity as u8, &report.message, &report.file, report.line, report.column);
        if !self.said.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(identity)) {
            return;
        }
        *match report.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
            Severity::Note => &mut self.notes,
        } += usize::from(is_of_a_file || report.severity > Severity::Note);
        self.io_failed |= report.severity == Severity::Error && report.code == Code::Io.name();
        match self.format {
            Format::Json => self.reports.push(report),
            Format::Human if report.severity == Severity::Note && is_of_a_file && self.notes > SHOWN_NOTES => {}
            Format::Human => self.unwritten.push_str(&text),
        }
    }

    /// Takes diagnostics that are about the run, not one of its files, and shows all so far.
    pub fn say(&mut self, diagnostics: &[Diagnostic]) {
        Message::all_of(diagnostics, None, self.format).into_iter().for_each(|message| self.push(message));
        write_stderr(&std::mem::take(&mut self.unwritten));
    }

    pub fn mention_hidden_notes(&self) {
        if self.format == Format::Human && self.notes > SHOWN_NOTES {
            let hidden = counted(self.notes - SHOWN_NOTES, "more note");
            write_stderr(&format!("{hidden}; `convert --format json` lists them\n"));
        }
    }

    pub fn outcome(&self) -> Outcome {
        match (self.io_failed, self.errors) {
            (true, _) => Outcome::Broken,
            (false, 0) => Outcome::Passed,
            (false, _) => Outcome::Failed,
        }
    }
}
