//! Finds the script elements of a page.

use std::ops::Range;
use std::sync::Arc;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use oxc_span::SourceType;

use super::found::{Findings, Found, Part};
use super::literal::{Literal, Quoting};
use super::recognise::{self, Kind};
use super::script;
use crate::{Source, Stage};

#[derive(Default)]
struct Element {
    /// The `type` attribute, in lower case.
    kind: String,
    id: String,
    content: Range<usize>,
}

pub fn find(host: &Arc<Source>, findings: &mut Findings) {
    for Element { kind, id, content } in script_elements(&host.text) {
        let text = &host.text[content.clone()];
        let is_marked = ["x-shader", "glsl", "x-vertex", "x-fragment"].iter().any(|mark| kind.contains(mark));
        if text.trim().is_empty() {
            continue;
        }
        let dialect = dialect(&kind).filter(|_| !is_marked);
        if let Some(text_kind) = recognise::kind(text, is_marked).filter(|&it| it == Kind::Shader || dialect.is_none())
        {
            let line_break = host.line_end().to_owned();
            findings.strings.push(Found {
                path: if id.is_empty() { Vec::new() } else { vec![id] },
                parts: vec![Part::Literal(Literal { range: content.clone(), quoting: Quoting::Raw, line_break })],
                range: content,
                kind: text_kind,
                stage: kind.rsplit('/').next().and_then(Stage::from_file_name),
                prefixed_at: None,
            });
        } else if let Some(dialect) = dialect {
            script::find(host, content, dialect, findings);
        }
    }
}

fn dialect(kind: &str) -> Option<SourceType> {
    if kind.contains("typescript") {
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
