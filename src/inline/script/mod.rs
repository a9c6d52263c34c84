//! Finds the strings of a JS or TS program that hold shaders.

mod bindings;
mod facts;
mod origins;
mod parts;
mod search;
mod uses;

use std::ops::Range;
use std::sync::Arc;

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::{SourceType, Span};

use super::found::Findings;
use super::literal::{Literal, Quoting};
use super::nesting;
use super::recognise::may_hold_glsl;
use crate::source::Place;
use crate::{Code, Diagnostic, Source};

/// A module or a classic script, with JSX, which many projects keep in `.js` files.
pub const JAVASCRIPT: SourceType = SourceType::unambiguous().with_jsx(true);

/// A program's place in its host, which for HTML is one element.
#[derive(Clone, Copy)]
struct Script<'h> {
    host: &'h Source,
    start: usize,
    line_end: &'static str,
}

impl<'h> Script<'h> {
    fn new(host: &'h Source, start: usize) -> Self {
        Self { host, start, line_end: host.line_end() }
    }

    fn range(self, span: Span) -> Range<usize> {
        self.start + span.start as usize..self.start + span.end as usize
    }

    fn text(self, span: Span) -> &'h str {
        &self.host.text[self.range(span)]
    }
}

/// `with_uses` reads what the script does with other files' shaders even if it has none of its own.
pub fn find(host: &Arc<Source>, range: Range<usize>, dialect: SourceType, with_uses: bool, findings: &mut Findings) {
    let text = &host.text[range.clone()];
    let has_sign = may_hold_glsl(text);
    if !has_sign && !with_uses {
        return;
    }
    let script = Script::new(host, range.start);
    let read = |program: &Program| {
        let facts = facts::Facts::of(script, program);
        if has_sign {
            search::search(script, &facts, program, findings);
        }
        if with_uses || !findings.strings.is_empty() {
            uses::find(script, &facts, program, findings);
        }
    };
    match parse(text, dialect, read) {
        Err((offset, diagnostic)) if text.contains("main") && (text.contains("gl_") || text.contains("precision")) => {
            let at = range.start + offset;
            findings.diagnostics.push(diagnostic.at(Place::new(host, at..at)));
        }
        _ => {}
    }
}

pub fn sole_string(module: &str) -> Option<String> {
    let host = Source::new("", module);
    let strings = parse(module, JAVASCRIPT, |program| facts::Facts::of(Script::new(&host, 0), program).strings);
    let [range] = strings.ok()?.try_into().ok()?;
    Some(Literal { range, quoting: Quoting::Template, line_break: String::new() }.read(module).text)
}

/// Whether a text is a JS module, which no GLSL is.
pub fn is_module(text: &str) -> bool {
    let exports = text.contains("export ") || text.contains("module.exports");
    exports && parse(text, JAVASCRIPT, |program| !program.body.is_empty()).unwrap_or(false)
}

/// Hands the tree to `read`, or says at which offset and why there is none.
fn parse<T>(text: &str, dialect: SourceType, read: impl FnOnce(&Program) -> T) -> Result<T, (usize, Diagnostic)> {
    let depth = nesting::depth(text).map_err(|offset| {
        let message =
            format!("this script nests more than {} deep, so its shaders were not looked for", nesting::LIMIT);
        let help = "move the shaders to another file, or exclude this one";
        (offset, Diagnostic::error(Code::Limit, message).with_help(help))
    })?;
    // The estimate can be far too low, so even a flat script gets a good part of the room.
    let needed = (depth + nesting::LIMIT / 8) * nesting::STACK_PER_LEVEL;
    stacker::maybe_grow(needed, nesting::LIMIT * nesting::STACK_PER_LEVEL, || {
        let allocator = Allocator::default();
        let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
        let parsed = Parser::new(&allocator, text, dialect).with_options(options).parse();
        // After a lesser error the tree is whole, and the error is the business of the JS tools.
        if !parsed.panicked {
            return Ok(read(&parsed.program));
        }
        let error = parsed.diagnostics.last();
        let offset = error.and_then(|error| error.labels.first()).map_or(0, |label| label.offset() as usize);
        let reason = error.map_or("syntax error", |error| &error.message);
        let message = format!("this script does not parse ({reason}), so its shaders were left alone");
        let help = "correct the script; TypeScript needs a name that ends in .ts or .tsx";
        Err((offset.min(text.len()), Diagnostic::warning(Code::Inline, message).with_help(help)))
    })
}

/// A chain such as `a + b + c` is parsed in a loop, so its tree can be deeper than any limit.
fn with_stack<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 8 * 1024 * 1024, walk)
}
