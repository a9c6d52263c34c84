//! Finds the script elements of a page, or of a Vue or Svelte component.

use std::ops::Range;
use std::sync::Arc;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use oxc_span::SourceType;

use super::found::{Findings, Found, Part};
use super::literal::{Literal, Quoting};
use super::paths::is_shader_path;
use super::recognise::{self, Kind};
use super::script;
use crate::{Source, Stage};

#[derive(Default)]
struct Element {
    /// The `type` attribute, in lower case.
    kind: String,
    id: String,
    /// What a component has in place of a `type`.
    lang: String,
    src: String,
    content: Range<usize>,
}

pub fn find(host: &Arc<Source>, with_uses: bool, findings: &mut Findings) {
    let elements = script_elements(&host.text);
    // A script may use the shaders of any element, above or below.
    let with_uses = with_uses || elements.len() > 1 && crate::source::mentions_main(&host.text);
    for Element { kind, id, lang, src, content } in elements {
        findings.uses.paths.extend(is_shader_path(&src).then_some(src));
        let text = &host.text[content.clone()];
        let is_marked = ["x-shader", "glsl", "x-vertex", "x-fragment"].iter().any(|mark| kind.contains(mark));
        if text.trim().is_empty() {
            continue;
        }
        let dialect = dialect(&kind, &lang).filter(|_| !is_marked);
        if let Some(text_kind) = recognise::kind(text, is_marked).filter(|&it| it == Kind::Shader || dialect.is_none())
        {
            let line_break = host.line_end().to_owned();
            findings.strings.push(Found {
                path: if id.is_empty() { Vec::new() } else { vec![id] },
                parts: vec![Part::Literal(Literal { range: content.clone(), quoting: Quoting::Raw, line_break })],
                range: content,
                kind: text_kind,
                stage: kind.rsplit('/').next().and_then(Stage::from_file_name),
            });
        } else if let Some(dialect) = dialect {
            script::find(host, content, dialect, with_uses, findings);
        }
    }
}

fn dialect(kind: &str, lang: &str) -> Option<SourceType> {
    if lang == "tsx" {
        return Some(SourceType::tsx());
    }
    if kind.contains("typescript") || matches!(lang, "ts" | "typescript") {
        return Some(SourceType::ts());
    }
    let is_javascript = ["module", "javascript", "ecmascript", "babel", "jsx"].iter().any(|name| kind.contains(name));
    (kind.is_empty() || is_javascript).then_some(script::JAVASCRIPT)
}

fn script_elements(page: &str) -> Vec<Element> {
    let mut open: Option<Element> = None;
    let mut attribute = Vec::new();
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match (event, &mut open) {
            (CallbackEvent::OpenStartTag { name }, _) => open = (name == b"script").then(Element::default),
            (CallbackEvent::AttributeName { name }, Some(_)) => attribute = name.to_vec(),
            // The first of two attributes with one name counts, and an end tag's do not.
            (CallbackEvent::AttributeValue { value }, Some(element)) if element.content.start == 0 => {
                let value = String::from_utf8_lossy(value);
                match attribute.as_slice() {
                    b"type" if element.kind.is_empty() => element.kind = value.trim().to_ascii_lowercase(),
                    b"id" if element.id.is_empty() => element.id = value.into_owned(),
                    b"lang" => element.lang = value.trim().to_ascii_lowercase(),
                    b"src" | b"data-src" => element.src = value.into_owned(),
                    _ => {}
                }
            }
            (CallbackEvent::CloseStartTag { .. }, Some(element)) => element.content.start = span.end,
            (CallbackEvent::EndTag { .. }, Some(element)) => {
                element.content.end = span.start;
                return open.take();
            }
            _ => {}
        }
        None
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(page, emitter).flatten().collect()
}
