//! Shaders inside JS, TS and HTML.

mod holes;
mod html;
mod pairing;
mod robustness;
mod strings;

use glsl_multiview::inline::{self, HostConversion};
use glsl_multiview::{Diagnostic, NoIncludes, Options, Severity, Source};

const VERTEX: &str = "uniform mat4 mvp; attribute vec4 p; void main() { gl_Position = mvp * p; }";
const FRAGMENT: &str = "precision mediump float; void main() { gl_FragColor = vec4(1.0); }";

fn convert(name: &str, text: &str) -> HostConversion {
    inline::convert(&Source::new(name, text), &Options::default(), &NoIncludes)
}

/// The host's new text, after checking that each shader in it was converted and stays so.
#[track_caller]
fn converted(name: &str, text: &str) -> String {
    let result = convert(name, text);
    let is_converted = !result.shaders.is_empty() && result.shaders.iter().all(|shader| shader.entry.is_some());
    assert!(is_converted, "{text}\n{:#?}", messages(&result));
    let again = convert(name, &result.text);
    assert!(!again.diagnostics.iter().any(Diagnostic::is_error), "{}\n{:#?}", result.text, messages(&again));
    assert_eq!(again.text, result.text, "converting the output again changed it");
    result.text
}

/// Checks that nothing changes, and that the one warning gives `reason` and points at `culprit`.
#[track_caller]
fn left_alone(text: &str, culprit: &str, reason: &str) {
    let result = convert("app.js", text);
    assert_eq!(result.text, text);
    let [warning] = &result.diagnostics[..] else { panic!("{text}\n{:#?}", messages(&result)) };
    assert_eq!(warning.severity, Severity::Warning, "{warning}");
    assert!(warning.message.contains(reason), "{warning}");
    assert_eq!(&text[warning.place.as_ref().unwrap().range.clone()], culprit);
}

fn messages(result: &HostConversion) -> Vec<String> {
    result.diagnostics.iter().map(Diagnostic::to_string).collect()
}

fn keys(result: &HostConversion) -> Vec<&str> {
    result.shaders.iter().map(|shader| shader.key.as_str()).collect()
}

/// What the core makes of a shader that stands alone.
fn alone(shader: &str) -> String {
    glsl_multiview::convert("shader", shader, &Options::default()).output.unwrap().text
}
