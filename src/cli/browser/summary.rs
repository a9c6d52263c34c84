//! The findings, as terminal text and as JSON.

use std::collections::BTreeSet;

use console::style;
use glsl_multiview::{Code, Diagnostic};
use serde_json::{Value, json};

use super::job::{Finding, Status};
use super::suite::{Pair, Suite};
use crate::cli::messages::report::Report;
use crate::cli::messages::terminal::{counted, printable, printable_lines};

const JSON_VERSION: u32 = 1;
const MAX_LOG_LINES: usize = 20;
const MAX_LINE_CHARS: usize = 500;

/// A whole run.
pub struct Summary<'a> {
    pub suite: &'a Suite,
    /// One for each pair of the suite.
    pub findings: Vec<Finding>,
    pub renderer: Option<String>,
    pub counts: Counts,
    pub unused_settings: Vec<Diagnostic>,
}

impl<'a> Summary<'a> {
    pub fn new(suite: &'a Suite, findings: Vec<Finding>, renderer: Option<String>) -> Self {
        let counts = Counts(findings.iter().map(|finding| finding.status).collect());
        let unused_settings = unused_settings(suite, &findings);
        Self { suite, findings, renderer, counts, unused_settings }
    }

    pub fn to_json(&self) -> Value {
        let pair = |(pair, finding): (&Pair, &Finding)| {
            let mut value = json!(finding);
            value["name"] = json!(pair.name);
            value["vertex"] = json!(pair.vertex);
            value["fragment"] = json!(pair.fragment);
            value
        };
        let counts = Status::ALL.map(|status| (status.name(), self.counts.of(status)));
        let diagnostics = self.suite.diagnostics.iter().chain(&self.unused_settings).map(Report::from);
        json!({
            "version": JSON_VERSION,
            "renderer": self.renderer,
            "summary": Value::from_iter(counts),
            "pairs": Value::from_iter(self.suite.pairs.iter().zip(&self.findings).map(pair)),
            "diagnostics": diagnostics.collect::<Vec<_>>(),
        })
    }
}

/// The status of each pair.
pub struct Counts(pub Vec<Status>);

impl Counts {
    pub fn of(&self, status: Status) -> usize {
        self.0.iter().filter(|&&other| other == status).count()
    }

    /// Something was verified, and nothing was found wrong.
    pub fn is_success(&self) -> bool {
        self.of(Status::Passed) > 0 && self.of(Status::Passed) + self.of(Status::Inconclusive) == self.0.len()
    }

    /// `3 pairs: 2 passed, 1 different`
    pub fn line(&self) -> String {
        let shown = Status::ALL.into_iter().filter(|&status| status == Status::Passed || self.of(status) > 0);
        let parts: Vec<_> = shown.map(|status| format!("{} {}", self.of(status), status.name())).collect();
        let caveat = if self.of(Status::Inconclusive) == self.0.len() { "; nothing was verified" } else { "" };
        format!("{}: {}{caveat}\n", counted(self.0.len(), "pair"), parts.join(", "))
    }
}

/// One pair's line and its log, safe for a terminal.
pub fn describe(pair: &Pair, finding: &Finding) -> String {
    let label = style(format!("{:<12}", finding.status.name()));
    let label = match finding.status {
        Status::Passed => label.green(),
        Status::Inconclusive => label.yellow(),
        _ => label.red().bold(),
    };
    let message = finding.message.as_deref().map(|message| format!(": {}", one_line(message))).unwrap_or_default();
    let log = printable_lines(finding.log.as_deref().unwrap_or_default());
    let log: String = log.lines().take(MAX_LOG_LINES).map(|line| format!("{:13}| {}\n", "", one_line(line))).collect();
    format!("{label} {}{message}\n{log}", printable(&pair.name))
}

/// Text from a page, of a bounded length and safe for a terminal.
pub fn one_line(text: &str) -> String {
    printable(&text.chars().take(MAX_LINE_CHARS).collect::<String>()).into_owned()
}

/// A misspelt name would leave the user believing that something was tested.
fn unused_settings(suite: &Suite, findings: &[Finding]) -> Vec<Diagnostic> {
    let (mut named, mut used) = (BTreeSet::new(), BTreeSet::new());
    for (pair, finding) in suite.pairs.iter().zip(findings).filter(|(_, finding)| !finding.images.is_empty()) {
        let Ok(job) = &pair.job else { continue };
        named.extend(job.settings.names());
        used.extend(job.settings.names().filter(|name| finding.inputs.iter().any(|input| refers_to(name, input))));
        // These take a whole uniform, which may be a struct.
        let has_root = |name: &&String| finding.inputs.iter().any(|it| it.split(['.', '[']).next() == Some(name));
        used.extend(job.settings.per_view.iter().filter(has_root));
    }
    let warn = |name| {
        Diagnostic::warning(Code::UnusedOverride, format!("no pair that was drawn uses an input named {name}"))
            .with_help("check its spelling in --expect-per-view or the config's [verify] table")
    };
    named.difference(&used).map(warn).collect()
}

/// Reflection calls an array `a[0]`, and the user may say `a` or `a[2]`.
fn refers_to(name: &str, input: &str) -> bool {
    let without_index = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).map_or(name, |(array, _)| array);
    name == input || input.strip_suffix("[0]") == Some(without_index)
}
