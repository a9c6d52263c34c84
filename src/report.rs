//! A diagnostic as scripts read it: from the command line's JSON, the Node API and the converter for pages.

use serde::Serialize;

use crate::source::Place;
pub use crate::wording::Reader;
use crate::{Diagnostic, Severity};

/// The JSON shape of a [`Diagnostic`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether it refuses the shader.
    pub severity: Severity,
    /// The name of its [`Code`](crate::Code).
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The name of the source that it points into.
    pub file: Option<String>,
    /// From 1.
    pub line: Option<usize>,
    /// From 1, in characters.
    pub column: Option<usize>,
}

impl Report {
    /// With the reader's options in place of the command line's flags.
    pub fn for_reader(diagnostic: &Diagnostic, reader: Reader) -> Self {
        let help = diagnostic.help.as_deref().map(|help| reader.reword(help));
        Self { message: reader.reword(&diagnostic.message), help, ..diagnostic.into() }
    }
}

impl From<&Diagnostic> for Report {
    fn from(diagnostic: &Diagnostic) -> Self {
        let (line, column) = diagnostic.place.as_ref().map(Place::line_and_column).unzip();
        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.name(),
            message: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            file: diagnostic.place.as_ref().map(|place| place.source.name.clone()),
            line,
            column,
        }
    }
}
