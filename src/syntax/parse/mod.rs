//! Has glsl-lang parse a stream, one top-level item at a time.
//!
//! The parser sees no names or values, only [`Terminal`]s, and its offsets count tokens from the item's
//! start. So names and literals are read from the stream, and items of one shape have one tree.

mod classify;
mod grammar;
mod nesting;
mod terminal;

use std::rc::Rc;

pub use self::grammar::Tree;
pub use self::terminal::Literal;

use self::grammar::Fault;
use self::terminal::Terminal;
use super::stream::{Pos, Span, Stream};
use crate::{Code, Diagnostic};

/// What the top level of a text holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Declarations,
    /// A part that is meant to be pasted into a function. The tree holds one function, with no name.
    Statements,
}

/// A declaration or a function.
pub struct Item {
    /// What the tree's offsets count from.
    pub start: Pos,
    pub tree: Rc<Tree>,
}

/// The items, and the names that were skipped as macros that the host defines.
pub fn parse(stream: &Stream, shape: Shape) -> Result<(Vec<Item>, Vec<Pos>), (Diagnostic, Pos)> {
    let (terminals, host_macros) = classify::classify(stream, shape);
    let (mut items, mut rest) = (Vec::new(), &terminals[..]);
    while !rest.is_empty() {
        let start = (terminals.len() - rest.len()) as Pos;
        let item;
        (item, rest) = rest.split_at(if shape == Shape::Statements { rest.len() } else { item_length(rest) });
        let tree = grammar::parse(item, shape).map_err(|(offset, fault)| {
            let pos = start + offset as Pos;
            match fault {
                Fault::Expected(expected) => (syntax_error(stream, pos, &expected), pos),
                Fault::Limit(error) => (error.at(stream.place(Span::at(pos))), pos),
            }
        })?;
        items.push(Item { start, tree });
    }
    Ok((items, host_macros))
}

/// Up to the `;` of a declaration, or the `}` of a function.
fn item_length(terminals: &[Terminal]) -> usize {
    let (mut braces, mut is_function) = (0, false);
    for (at, terminal) in terminals.iter().enumerate() {
        match (terminal, braces) {
            (Terminal::Semicolon, 0) => return at + 1,
            (Terminal::RightBrace, 1) if is_function => return at + 1,
            (Terminal::RightBrace, _) => braces -= 1,
            (Terminal::LeftBrace, _) => {
                is_function |= braces == 0 && terminals[..at].ends_with(&[Terminal::RightParen]);
                braces += 1;
            }
            _ => {}
        }
    }
    terminals.len()
}

fn syntax_error(stream: &Stream, pos: Pos, expected: &[String]) -> Diagnostic {
    let text = stream.text(pos);
    let expects = |token: &str| expected.iter().any(|quoted| quoted.trim_matches('"') == token);
    let closer = [";", ")", "]", "}"].into_iter().find(|closer| expects(closer));
    let (message, help) = match text.chars().next() {
        None => ("the shader ends too early".to_owned(), format!("add the missing `{}`", closer.unwrap_or("}"))),
        Some(first)
            if first.is_ascii_alphabetic() && Terminal::of_word(text, stream.unit.dialect) == Terminal::Invalid =>
        {
            (format!("`{text}` is a reserved word in this version of GLSL ES"), "use another name".to_owned())
        }
        Some(first) if first.is_ascii_digit() && Literal::read(text).is_none() => {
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
