//! Bounds the depth of a syntax tree before it is built. Everything that walks or drops a tree
//! recurses, glsl-lang and naga too.

use super::lexer::TokenKind;
use super::stream::{Pos, Span, Stream};
use crate::{Diagnostic, limits};

/// What is known of the code between one pair of brackets.
#[derive(Default)]
struct Level {
    /// Commas here separate arguments, which are siblings and not a chain.
    is_call: bool,
    /// Operators and control keywords in the current statement or argument. Each may add a level.
    chain: usize,
    deepest_bracket: usize,
    deepest_finished: usize,
}

impl Level {
    fn depth(&self) -> usize {
        self.deepest_finished.max(self.chain + self.deepest_bracket)
    }

    fn finish_sibling(&mut self) {
        *self = Self { is_call: self.is_call, deepest_finished: self.depth(), ..Self::default() };
    }
}

/// An upper bound on the depth of the stream's tree, if that is within the limits.
pub fn depth(stream: &Stream) -> Result<usize, Diagnostic> {
    let mut outer = Vec::new();
    let mut level = Level::default();
    for pos in 0..stream.tokens.len() as Pos {
        let refuse = |what, limit| Err(limits::exceeded(what, limit).at(stream.place(Span::at(pos))));
        let text = stream.text(pos);
        match text {
            "(" | "[" | "{" => {
                if outer.len() == limits::NESTING {
                    return refuse("brackets are nested too deeply", limits::NESTING);
                }
                let callee = pos.checked_sub(1).filter(|&before| {
                    stream.text(before) == "]" || stream.unit.kind(stream.origin(before)) == TokenKind::Word
                });
                let is_keyword = |before| {
                    matches!(stream.text(before), "if" | "for" | "while" | "switch" | "return" | "else" | "do" | "case")
                };
                let is_call = text == "(" && callee.is_some_and(|before| !is_keyword(before));
                level.chain += 1;
                outer.push(std::mem::replace(&mut level, Level { is_call, ..Level::default() }));
            }
            ")" | "]" | "}" => {
                let inner = level.depth();
                level = outer.pop().unwrap_or_default();
                level.deepest_bracket = level.deepest_bracket.max(inner);
            }
            "," if level.is_call => level.finish_sibling(),
            ";" => {}
            "else" | "do" => level.chain += 1,
            _ => level.chain += usize::from(stream.unit.kind(stream.origin(pos)) == TokenKind::Symbol),
        }
        if level.depth() > limits::TREE_DEPTH {
            return refuse("this expression or chain of statements is too long", limits::TREE_DEPTH);
        }
        if matches!(text, ";" | "}") && stream.text(pos + 1) != "else" {
            level.finish_sibling();
        }
    }
    Ok(level.depth())
}
