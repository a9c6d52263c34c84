//! Errors, warnings and notes: what is wrong, where, and what to type next.

use std::fmt;

use crate::source::Place;

/// How much a diagnostic matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Nothing to do. `strict` leaves it a note.
    Note,
    /// The shader is converted, but the user should look.
    Warning,
    /// The shader is refused.
    Error,
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// The kind of a diagnostic. Its name is stable, for scripts to match on.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code { $($(#[$doc])* $variant,)* }

        impl Code {
            /// As printed, such as `undeclared-name`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

// A new code goes last, since a program may cast one to its number.
codes! {
    /// A file could not be read or written.
    Io = "io",
    /// The bytes are not text in an encoding that could be told.
    Encoding = "encoding",
    /// An option or the config file is wrong.
    Config = "config",
    /// The text is empty, or in another language.
    NotWebGl = "not-webgl",
    /// Nothing says whether it is a vertex or a fragment shader.
    UnknownStage = "unknown-stage",
    /// A directive or a macro call is malformed.
    Preprocessor = "preprocessor",
    /// An included file is missing, or includes itself.
    Include = "include",
    /// Two shaders need different conversions of a file that both include.
    ChunkConflict = "chunk-conflict",
    /// The text is not GLSL.
    Syntax = "syntax",
    /// A variable or type is not declared.
    UndeclaredName = "undeclared-name",
    /// Types do not agree, or another rule of the language is broken.
    Type = "type",
    /// naga refused the output.
    Naga = "naga",
    /// naga could not judge the output.
    NagaUnsupported = "naga-unsupported",
    /// The shader needs a macro or function that the host adds later, so it was not checked.
    HostSupplied = "host-supplied",
    /// An `#if` branch could not be parsed, so only its words were converted.
    UnreadBranch = "unread-branch",
    /// A valid shader that has no ES 3.00 form that this tool can write.
    CannotConvert = "cannot-convert",
    /// A name that the host can see had to change.
    Renamed = "renamed",
    /// The file has no `main`, so it was converted as a part of other shaders.
    Part = "part",
    /// The shader is multiview already, and was left as it is.
    AlreadyMultiview = "already-multiview",
    /// A uniform that probably differs per eye was not split.
    MaybePerView = "maybe-per-view",
    /// Matrices reach `gl_Position` and none was split.
    NoCamera = "no-camera",
    /// An override names no uniform.
    UnusedOverride = "unused-override",
    /// A `multiview:` comment is misspelt or misplaced.
    Annotation = "annotation",
    /// A shader inside a JS or HTML file was left alone.
    Inline = "inline",
    /// The input is past a limit on size or depth.
    Limit = "limit",
    /// A bug in this tool or in a library that it uses.
    Internal = "internal",
    /// A texture is read at the screen position, so it probably differs per eye.
    PerViewTexture = "per-view-texture",
    /// Something differs per eye that no uniform can fix, such as a camera in an attribute.
    PerViewInput = "per-view-input",
    /// A split takes a stage past the uniform vectors that WebGL2 guarantees.
    UniformBudget = "uniform-budget",
    /// The chosen spelling of the extension is not the one that WebGL promises.
    ExtensionName = "extension-name",
    /// A host adds to the text or edits it at run time, so this is not the shader that is compiled.
    Unfinished = "unfinished",
    /// A page gave `capture` no programs, or failed on the way.
    Capture = "capture",
    /// A page could not be taken through `compare`, or failed on the way.
    Compare = "compare",
    /// The other stage of a shader was not found.
    Unpaired = "unpaired",
}

/// One message about a shader.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it refuses the shader.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// Where, in the author's text. That may be an included file.
    pub place: Option<Place>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A diagnostic that refuses the shader.
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, code, message: message.into(), place: None, help: None }
    }

    /// A diagnostic that the user should look at.
    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// A diagnostic that asks for nothing.
    pub fn note(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(code, message) }
    }

    /// Points it at a place.
    #[must_use]
    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Says what to do.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Whether it refuses the shader.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// `file:line:column: message`
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            let (line, column) = place.line_and_column();
            write!(f, "{}:{line}:{column}: ", place.source.name)?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
