//! Bounds the depth of a syntax tree before it is built. Everything that walks or drops a tree
//! recurses, glsl-lang and naga too.

use super::terminal::Terminal::{self, *};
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

/// An upper bound on the depth of the tree, or the index at which it passes a limit.
pub fn depth(terminals: &[Terminal]) -> Result<usize, (usize, Diagnostic)> {
    let mut outer = Vec::new();
    let mut level = Level::default();
    for (at, &terminal) in terminals.iter().enumerate() {
        match terminal {
            LeftParen | LeftBracket | LeftBrace => {
                if outer.len() == limits::NESTING {
                    return Err((at, limits::exceeded("brackets are nested too deeply", limits::NESTING)));
                }
                let is_call =
                    terminal == LeftParen && matches!(terminals[..at], [.., Identifier | TypeName | RightBracket]);
                level.chain += 1;
                outer.push(std::mem::replace(&mut level, Level { is_call, ..Level::default() }));
            }
            RightParen | RightBracket | RightBrace => {
                let inner = level.depth();
                level = outer.pop().unwrap_or_default();
                level.deepest_bracket = level.deepest_bracket.max(inner);
            }
            Comma if level.is_call => level.finish_sibling(),
            Semicolon => {}
            _ => level.chain += usize::from(terminal.is_symbol() || matches!(terminal, Else | Do)),
        }
        if level.depth() > limits::TREE_DEPTH {
            return Err((
                at,
                limits::exceeded("this expression or chain of statements is too long", limits::TREE_DEPTH),
            ));
        }
        if matches!(terminal, Semicolon | RightBrace) && terminals.get(at + 1) != Some(&Else) {
            level.finish_sibling();
        }
    }
    Ok(level.depth())
}
