//! Shaders inside JS, TS and HTML files and Vue and Svelte components, which are called hosts here.
//!
//! A parser finds each string that holds a shader. Its parts are joined into the text that WebGL
//! would get, with a stand-in for each hole (`${…}`, or an operand that is no literal). That text
//! is converted like any other, and the edits are carried back into the host, so that nothing else
//! in the file changes.
//!
//! ```
//! use glsl_multiview::{NoIncludes, Options, Source, inline};
//!
//! let host = Source::new("app.js", "const flat = `void main() { gl_Position = vec4(0.0); }`;");
//! let converted = inline::convert(&host, &Options::default(), &NoIncludes);
//! assert!(converted.text.starts_with("const flat = `#version 300 es\n"));
//! assert_eq!(converted.shaders[0].key, "flat");
//! ```

mod convert;
mod found;
mod groups;
mod holes;
mod html;
mod left_alone;
mod linked;
mod literal;
mod mentions;
mod names;
mod nesting;
mod outline;
mod pairing;
pub(crate) mod paths;
mod recognise;
mod relocate;
mod script;
mod snippet;
mod write_back;

use std::sync::Arc;

use oxc_span::SourceType;

pub(crate) use self::convert::Context;
pub(crate) use self::linked::{Linked, link};
pub(crate) use self::outline::Outline;
use crate::manifest::Entry;
use crate::source::Place;
use crate::{Chunk, Conversion, Diagnostic, Edit, Includes, Options, Shader, Source, Verdict};

/// All that came of converting the shaders in one host file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct HostConversion {
    /// The host's new text. A shader that was refused or left alone is in it unchanged.
    pub text: String,
    /// The edits that turn the host into `text`, in order.
    pub edits: Vec<Edit>,
    /// Each shader that was found, in the order of the file.
    pub shaders: Vec<InlineShader>,
    /// How many pieces of shaders, with no `main`, were left alone although they would have to change.
    pub pieces: usize,
    /// They point into the host, or into a file that a shader includes.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that the shaders include, as far as they were found.
    pub included: Vec<Arc<Source>>,
}

/// One shader in a host file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct InlineShader {
    /// Unique in the host, and made of names so that it outlives edits: a script's `id`, or a path
    /// such as `Blur.vertexShader`. The manifest lists the shader as `<host>#<key>`.
    pub key: String,
    /// Where it is in the host.
    pub place: Place,
    /// `None` when it was refused or left alone; a diagnostic then says why.
    pub entry: Option<Entry>,
    /// An error is the reason for that, where a shader that is left alone gets a warning.
    pub is_refused: bool,
    /// Each uniform, with places in the host.
    pub uniforms: Vec<Verdict>,
    /// The files that it includes, converted to agree with it.
    pub chunks: Vec<Chunk>,
    /// Some other stage is converted with it.
    pub is_paired: bool,
    /// The text that WebGL would get, as a shader of its own, and what came of that.
    pub(crate) alone: (Shader, Conversion),
}

impl InlineShader {
    /// The text that WebGL would get, with a macro for each hole.
    pub fn shader(&self) -> &Shader {
        &self.alone.0
    }

    /// Those of its host's diagnostics that are about it.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.alone.1.diagnostics
    }
}

#[derive(Clone, Copy)]
enum Language {
    Html,
    /// Vue or Svelte.
    Component,
    Script(SourceType),
}

impl Language {
    fn of(name: &str) -> Option<Self> {
        Some(match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "html" | "htm" => Self::Html,
            "vue" | "svelte" => Self::Component,
            "js" | "mjs" | "cjs" | "jsx" => Self::Script(script::JAVASCRIPT),
            "ts" | "mts" | "cts" => Self::Script(SourceType::ts()),
            "tsx" => Self::Script(SourceType::tsx()),
            _ => return None,
        })
    }
}

/// Whether a file's name says that it is HTML, JS, TS, Vue or Svelte.
pub fn is_host(name: &str) -> bool {
    Language::of(name).is_some()
}

/// Converts the shaders in `host`, whose name gives its language; any other name means JS.
/// `#include` lines stay in place. The stages of a pair are both converted, or both left as they are.
pub fn convert(host: &Arc<Source>, options: &Options, includes: &dyn Includes) -> HostConversion {
    convert_alone(host, options, includes, false)
}

/// As [`convert`], but each `#include` line is replaced by its converted file, as a bundle needs.
pub fn convert_with_includes_inlined(host: &Arc<Source>, options: &Options, includes: &dyn Includes) -> HostConversion {
    convert_alone(host, options, includes, true)
}

/// The text in a JS module that holds one string and no other, as a bundler's text loader writes.
pub fn sole_string(module: &str) -> Option<String> {
    script::sole_string(module)
}

/// Whether a text is a JS module, as a loader may make of a shader file.
pub fn is_module(text: &str) -> bool {
    script::is_module(text)
}

fn convert_alone(
    host: &Arc<Source>,
    options: &Options,
    includes: &dyn Includes,
    inline_includes: bool,
) -> HostConversion {
    let (_, linked) = link(vec![Outline::of(host, false)], &[]).groups.remove(0);
    let each = vec![options.clone(); linked.outlines[0].shaders.len()];
    linked.convert(&[Context { options: each, strict: options.strict, includes, inline_includes }]).remove(0)
}
