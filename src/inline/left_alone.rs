//! Why a text in a script or page stays as it is, and the ways out.

use std::ops::Range;
use std::sync::Arc;

use super::snippet::Obstacle;
use crate::source::{Place, TAKE_THE_FINISHED_TEXT};
use crate::{Code, Diagnostic, Severity, Source};

const INCLUDE_IT: &str = "move it to a file, #include that and pass --expand-includes";

pub struct Warnings<'j> {
    pub script: &'j Arc<Source>,
    pub strict: bool,
}

impl Warnings<'_> {
    pub fn piece(&self, at: &Range<usize>, word: &str) -> Diagnostic {
        let message = format!("this piece of a shader was left alone, though it uses `{word}`: it has no `main`");
        self.unfinished(start_of(at), message, &format!("write it into its shader, or {INCLUDE_IT}"))
    }

    pub fn in_pieces(&self, key: &str, at: &Range<usize>) -> Diagnostic {
        let message = format!("`{key}` was left alone: this is not the whole shader, or does not start as GLSL does");
        self.unfinished(start_of(at), message, "write the shader as one string, with /* glsl */ before it")
    }

    pub fn prefixed(&self, key: &str, at: &Range<usize>) -> Diagnostic {
        let message = format!("`{key}` was left alone: text is put in front of it here, where `#version` has to be");
        let advice =
            r"put that text after the first line, as in source.replace('\n', '\n' + defines), or in the shader";
        self.unfinished(at.clone(), message, advice)
    }

    pub fn hole(&self, key: &str, obstacle: Obstacle) -> Diagnostic {
        let message = format!("`{key}` was left alone: this hole {}", obstacle.reason);
        let advice = format!("write the text into the shader, under #ifdef if it varies, or {INCLUDE_IT}");
        self.unfinished(obstacle.at, message, &advice)
    }

    pub fn no_stage(&self, key: &str, at: &Range<usize>) -> Diagnostic {
        let message = format!("`{key}` was left alone: it could be a vertex or a fragment shader");
        self.unfinished(start_of(at), message, "give it a name that ends in Vertex or Fragment")
    }

    pub fn held_back(&self, key: &str, at: &Range<usize>, other: &str) -> Diagnostic {
        let message = format!("`{key}` was left alone too, so that it still links with {other}");
        self.warning(start_of(at), message, format!("the two are converted together once {other} can be"))
    }

    pub fn held_back_in_doubt(&self, key: &str, at: &Range<usize>, other: &str) -> Diagnostic {
        let message =
            format!("`{key}` was left alone too: nothing names its other stage, so it may be linked with {other}");
        let help = format!(
            "the two are converted together once {other} can be; if it links with another shader, name those two \
             alike, as skyVS and skyFS are"
        );
        self.warning(start_of(at), message, help)
    }

    pub fn parted(&self, key: &str, at: &Range<usize>, module: &str) -> Diagnostic {
        let message = format!("`{key}` stays ES 1.00, so it will not link with the conversion of {module}");
        self.warning(start_of(at), message, "exclude that file until this shader can be converted".to_owned())
    }

    fn unfinished(&self, at: Range<usize>, message: String, advice: &str) -> Diagnostic {
        self.warning(at, message, format!("{advice}; or {TAKE_THE_FINISHED_TEXT}"))
    }

    fn warning(&self, at: Range<usize>, message: String, help: String) -> Diagnostic {
        let severity = if self.strict { Severity::Error } else { Severity::Warning };
        Diagnostic {
            severity,
            ..Diagnostic::warning(Code::Inline, message).at(Place::new(self.script, at)).with_help(help)
        }
    }
}

/// In a script, `#include <name>` is for an engine to fill in from its own strings, and no folder would help.
pub fn as_engine_include(error: &Diagnostic) -> Option<Diagnostic> {
    let place = error.place.clone().filter(|_| error.code == Code::Include)?;
    if !error.help.as_ref()?.contains(TAKE_THE_FINISHED_TEXT) {
        return None;
    }
    let message = format!("{}, so the host probably fills it in at run time", error.message);
    let help = format!("write its text into the shader; or {TAKE_THE_FINISHED_TEXT}");
    Some(Diagnostic::error(Code::Unfinished, message).at(place).with_help(help))
}

/// A label on a whole shader would print all of it.
pub fn start_of(range: &Range<usize>) -> Range<usize> {
    range.start..range.start
}
