//! Why a text in a script or page stays as it is, and the ways out.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::snippet::Obstacle;
use crate::source::{Place, TAKE_THE_FINISHED_TEXT, as_glob, listed};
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

    /// A shader file is converted all the same, since nothing can take its place.
    pub fn prefixed(&self, key: &str, at: &Place, is_file: bool) -> Diagnostic {
        let fate = if is_file { "will not compile" } else { "was left alone" };
        let message = format!("`{key}` {fate}: text is put in front of it here, where `#version` has to be");
        let advice =
            r"put that text after the first line, as in source.replace('\n', '\n' + defines), or in the shader";
        self.unfinished(0..0, message, advice).at(at.clone())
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

    pub fn split_apart(&self, key: &str, at: &Range<usize>, uniform: &str, other: &str) -> Diagnostic {
        let message =
            format!("nothing names the other stage of `{key}`, and `{uniform}` is split in `{other}` but not here");
        let help =
            format!("if the two are linked, name them alike, as skyVS and skyFS are, or pass --per-view {uniform}");
        Diagnostic { code: Code::Unpaired, ..self.warning(start_of(at), message, help) }
    }

    pub fn parted(&self, key: &str, at: &Range<usize>, module: &str) -> Diagnostic {
        let message = format!("`{key}` stays ES 1.00, so it will not link with the conversion of {module}");
        let name = as_glob(module.rsplit(['/', '\\']).next().unwrap_or(module));
        let help = format!("until this shader can be converted, pass --exclude '{name}' and use that file as it is");
        self.warning(start_of(at), message, help)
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

/// Where one cause leaves many shaders alone, the first warning names the others.
pub fn merge_alike(diagnostics: &mut Vec<Diagnostic>) {
    let mut alike: FxHashMap<_, Vec<(usize, &str)>> = FxHashMap::default();
    for (index, Diagnostic { message, place, .. }) in diagnostics.iter().enumerate() {
        let Some((key, cause)) = message.strip_prefix('`').and_then(|it| it.split_once("` was left alone")) else {
            continue;
        };
        let at = place.as_ref().filter(|_| !cause.starts_with(" too")).map(|it| (&it.source.name, it.range.start));
        alike.entry((cause, at)).or_default().push((index, key));
    }
    let mut messages = FxHashMap::default();
    for (indices, keys) in
        alike.into_values().filter(|all| all.len() > 2).map(|all| all.into_iter().unzip::<_, _, Vec<_>, Vec<_>>())
    {
        messages.extend(indices.iter().map(|&index| (index, None)));
        messages.insert(indices[0], listed(&keys[1..]).map(|others| format!("; the same goes for {others}")));
    }
    let mut indices = 0..;
    diagnostics.retain_mut(|diagnostic| match indices.next().and_then(|index| messages.get(&index)) {
        Some(Some(more)) => {
            diagnostic.message.push_str(more);
            true
        }
        merged => merged.is_none(),
    });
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
