//! Feeds a stream to glsl-lang's parser. Positions in the tree are positions in the stream, so names
//! and literals are read from there.

use glsl_lang::ast::TranslationUnit;
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use lalrpop_util::ParseError;

use self::feed::Feed;
use self::token::{is_reserved, number};
use super::stream::{Pos, Span, Stream};
use crate::{Code, Diagnostic};

mod feed;
mod token;

/// What the top level of a text holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Declarations,
    /// A part that is meant to be pasted into a function. The tree holds one function, with no name.
    Statements,
}

/// The tree, and the names that were skipped as macros that the host defines.
pub fn parse(stream: &Stream, shape: Shape) -> Result<(TranslationUnit, Vec<Pos>), (Diagnostic, Pos)> {
    let mut feed = Feed::new(stream, shape);
    let parser = <TranslationUnit as HasParser>::Parser::new();
    let (pos, expected) = match LangParser::parse(&parser, ParseContext::new(), &mut feed) {
        Ok(tree) => return Ok((tree, feed.host_macros)),
        Err(ParseError::UnrecognizedToken { token: (start, ..), expected }) => (start.offset.into(), expected),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (stream.tokens.len() as Pos, expected),
        Err(_) => (feed.pos.saturating_sub(1), Vec::new()),
    };
    Err((syntax_error(stream, pos, &expected), pos))
}

fn syntax_error(stream: &Stream, pos: Pos, expected: &[String]) -> Diagnostic {
    let text = stream.text(pos);
    let expects = |token: &str| expected.iter().any(|quoted| quoted.trim_matches('"') == token);
    let closer = [";", ")", "]", "}"].into_iter().find(|closer| expects(closer));
    let (message, help) = match text.chars().next() {
        None => ("the shader ends too early".to_owned(), format!("add the missing `{}`", closer.unwrap_or("}"))),
        Some(_) if is_reserved(text, stream.unit.dialect) => {
            (format!("`{text}` is a reserved word in this version of GLSL ES"), "use another name".to_owned())
        }
        Some(first) if first.is_ascii_digit() && number(text).is_none() => {
            (format!("`{text}` is not a number"), "write an integer as 12, 014 or 0xC, and a float as 1.0".to_owned())
        }
        Some(first) if !first.is_ascii_graphic() || "\"'$@\\`".contains(first) => (
            format!("the character {first:?} (U+{:04X}) is not allowed outside a comment", u32::from(first)),
            "remove it, or retype it as plain ASCII".to_owned(),
        ),
        Some(_) => {
            let hint = closer.map_or_else(String::new, |closer| format!("a `{closer}` may be missing before it; "));
            (
                format!("unexpected `{text}`"),
                format!("{hint}if the host defines a macro used here, name it with -D NAME=VALUE"),
            )
        }
    };
    Diagnostic::error(Code::Syntax, message).at(stream.place(Span::at(pos))).with_help(help)
}
