//! Diagnostics as people and scripts read them.

use std::fmt;
use std::io::IsTerminal;
use std::sync::LazyLock;

pub use glsl_multiview::report::Report;
use glsl_multiview::source::Place;
use glsl_multiview::{Diagnostic, Severity};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceSpan};

use super::terminal::{printable, write_stderr};

/// How many characters of a long line are shown on each side of a place, and of the place itself.
const REACH: usize = 100;
/// A message may quote a name of any length.
const MAX_MESSAGE_CHARS: usize = 1000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Human,
    Json,
}

/// `a.vert:3:7: warning[renamed]: ...`, safe for a terminal.
pub fn one_line(report: &Report) -> String {
    let place = match (&report.file, report.line.zip(report.column)) {
        (Some(file), Some((line, column))) => format!("{file}:{line}:{column}: "),
        (Some(file), None) if !report.message.contains(file) => format!("{file}: "),
        _ => String::new(),
    };
    format!("{}{}: {}\n", printable(&place), heading(report.severity, report.code), shortened(&report.message))
}

/// Shows a diagnostic on stderr.
pub fn print(diagnostic: &Diagnostic) {
    write_stderr(&render(diagnostic));
}

/// A diagnostic with its source line, safe for a terminal. A note takes one line.
pub fn render(diagnostic: &Diagnostic) -> String {
    static HANDLER: LazyLock<GraphicalReportHandler> = LazyLock::new(|| {
        let theme = match (console::colors_enabled_stderr(), std::io::stderr().is_terminal()) {
            (true, _) => GraphicalTheme::unicode(),
            (false, true) => GraphicalTheme::unicode_nocolor(),
            (false, false) => GraphicalTheme::none(),
        };
        // Not wrapped, so that paths and flags can be copied and searched for.
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_links(false).with_context_lines(0)
    });
    if diagnostic.severity == Severity::Note {
        return one_line(&diagnostic.into());
    }
    let shown = Shown { diagnostic, excerpt: diagnostic.place.as_ref().map(Excerpt::new) };
    let mut text = String::new();
    match HANDLER.render_report(&mut text, &shown) {
        Ok(()) => text.replacen("\n\n", "\n", 1) + "\n",
        Err(fmt::Error) => one_line(&diagnostic.into()),
    }
}

fn heading(severity: Severity, code: &str) -> String {
    let severity = match severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    };
    format!("{severity}[{code}]")
}

fn shortened(text: &str) -> String {
    let end = text.char_indices().nth(MAX_MESSAGE_CHARS).map_or(text.len(), |(at, _)| at);
    format!("{}{}", printable(&text[..end]), if end < text.len() { "..." } else { "" })
}

/// The line of a place, cut to a readable length and safe for a terminal. miette gets this, not the
/// file: it would print a megabyte-long line whole, and count columns in bytes.
#[derive(Debug)]
pub struct Excerpt {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub text: String,
    /// The bytes of `text` that the place covers.
    pub marked: std::ops::Range<usize>,
}

impl Excerpt {
    pub fn new(place: &Place) -> Self {
        let source = &place.source.text;
        let start = source.floor_char_boundary(place.range.start);
        let end = source.floor_char_boundary(place.range.end).max(start);
        let within_line = |c: &char| !matches!(c, '\n' | '\r');
        let ahead = |text: &str| text.chars().take_while(within_line).take(REACH).map(char::len_utf8).sum::<usize>();
        let behind: usize = source[..start].chars().rev().take_while(within_line).take(REACH).map(char::len_utf8).sum();
        let (from, end) = (start - behind, start + ahead(&source[start..end]));
        let to = end + ahead(&source[end..]);
        let ellipsis = |next: Option<char>| if next.is_some_and(|c| within_line(&c)) { "..." } else { "" };

        let before = format!("{}{}", ellipsis(source[..from].chars().next_back()), printable(&source[from..start]));
        let marked = printable(&source[start..end]);
        let text = format!("{before}{marked}{}{}", printable(&source[end..to]), ellipsis(source[to..].chars().next()));
        let (line, column) = place.line_and_column();
        let file = printable(&place.source.name).into_owned();
        Self { file, line, column, text, marked: before.len()..before.len() + marked.len() }
    }
}

impl miette::SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, MietteError> {
        let (name, whole) = (self.file.clone(), (0..self.text.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            self.text.as_bytes(),
            whole,
            self.line - 1,
            self.column - 1,
            1,
        )))
    }
}

#[derive(Debug)]
struct Shown<'a> {
    diagnostic: &'a Diagnostic,
    excerpt: Option<Excerpt>,
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shortened(&self.diagnostic.message))
    }
}

impl std::error::Error for Shown<'_> {}

impl miette::Diagnostic for Shown<'_> {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(heading(self.diagnostic.severity, self.diagnostic.code.name())))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(if self.diagnostic.is_error() { miette::Severity::Error } else { miette::Severity::Warning })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(shortened(self.diagnostic.help.as_ref()?)))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.excerpt.as_ref()?.marked.clone()))))
    }
}
