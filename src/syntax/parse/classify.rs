//! Gives each token of a stream its terminal, deciding what the grammar cannot.
//!
//! The grammar must know types from variables. What stands round a name tells which it is, with no
//! need for scopes: a constructor such as `S(1.0)` simply parses as a call.

use super::Shape;
use super::terminal::{self, Terminal, Terminal::*};
use crate::syntax::{Dialect, Pos, Stream, TokenKind, words};

/// One terminal for each token, and the names that can only be macros of the host's.
pub fn classify(stream: &Stream, shape: Shape) -> (Vec<Terminal>, Vec<Pos>) {
    let by_spelling = |token: &crate::syntax::stream::Expanded| {
        let text = stream.unit.text(token.origin);
        match stream.unit.kind(token.origin) {
            _ if token.value.is_some() => Literal,
            TokenKind::Word => Terminal::of_word(text, stream.unit.dialect),
            TokenKind::Number => terminal::Literal::read(text).map_or(Invalid, |_| Literal),
            _ => Terminal::of_symbol(text),
        }
    };
    let mut classifier = Classifier {
        stream,
        terminals: stream.tokens.iter().map(by_spelling).collect(),
        host_macros: Vec::new(),
        previous: Previous::StatementEnd,
        braces: (shape == Shape::Statements).into(),
        parentheses: 0,
        in_parameters: false,
        in_invariant_list: false,
    };
    for at in 0..classifier.terminals.len() {
        match classifier.terminals[at] {
            Identifier => classifier.terminals[at] = classifier.name(at),
            Comma if classifier.in_invariant_list => classifier.terminals[at] = InvariantComma,
            _ => {}
        }
        classifier.note(at);
    }
    (classifier.terminals, classifier.host_macros)
}

struct Classifier<'s, 'u> {
    stream: &'s Stream<'u>,
    terminals: Vec<Terminal>,
    host_macros: Vec<Pos>,
    previous: Previous,
    braces: i32,
    parentheses: i32,
    in_parameters: bool,
    in_invariant_list: bool,
}

/// As much of the last token as tells a type's name from a variable's.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    StatementEnd,
    /// A qualifier, a parenthesis, `,` or `:`.
    MayPrecedeType,
    Type,
    /// The name in a declaration.
    Declared,
    Precision,
    Invariant,
    Other,
}

impl Classifier<'_, '_> {
    fn is(&self, at: usize, terminal: Terminal) -> bool {
        self.terminals.get(at) == Some(&terminal)
    }

    fn is_word(&self, at: usize) -> bool {
        self.terminals
            .get(at)
            .is_some_and(|terminal| matches!(terminal, Identifier | TypeName) || terminal.is_keyword())
    }

    /// The position after the bracket that closes the one at `open`. The search is bounded, since
    /// brackets have not been matched yet.
    fn after_brackets(&self, open: usize) -> usize {
        const FARTHEST: usize = 1024;
        let mut depth = 0;
        let close = self.terminals[open..].iter().take(FARTHEST).position(|terminal| {
            depth += i32::from(matches!(terminal, LeftParen | LeftBracket))
                - i32::from(matches!(terminal, RightParen | RightBracket));
            depth == 0
        });
        open + close.unwrap_or(0) + 1
    }

    fn name(&mut self, at: usize) -> Terminal {
        if self.previous == Previous::Precision {
            self.host_macros.push(at as Pos);
            return HighPrecision;
        }
        if self.is(at + 1, LeftBracket) && self.stream.unit.dialect == Dialect::Es300 {
            let after_size = self.after_brackets(at + 1);
            if self.is(after_size, Identifier) || self.is(after_size, LeftParen) {
                return TypeName;
            }
        }
        if !matches!(self.previous, Previous::StatementEnd | Previous::MayPrecedeType | Previous::Invariant) {
            return Identifier;
        }
        if let Some(end) = self.host_macro_end(at).filter(|_| words::looks_like_macro(self.stream.text(at as Pos))) {
            self.host_macros.push(at as Pos);
            self.terminals[at + 1..end].fill(Skipped);
            return if end > at + 1 { Semicolon } else { Skipped };
        }
        let is_top_level = self.braces == 0 && self.parentheses == 0 && self.previous == Previous::StatementEnd;
        let is_type = self.is(at + 1, Identifier)
            || is_top_level && self.is(at + 1, Semicolon)
            || self.in_parameters && self.parentheses == 1;
        if is_type { TypeName } else { Identifier }
    }

    /// Where a name ends, with any arguments, if it can only stand for a qualifier or for statements.
    fn host_macro_end(&self, at: usize) -> Option<usize> {
        let starts_afresh =
            |next: usize| self.is_word(next) || self.is(next, RightBrace) || next >= self.terminals.len();
        if !self.is(at + 1, LeftParen) {
            let is_type = self.is(at + 1, Identifier) && !self.is_word(at + 2);
            return (starts_afresh(at + 1) && !is_type).then_some(at + 1);
        }
        let end = (self.previous == Previous::StatementEnd).then(|| self.after_brackets(at + 1))?;
        (self.braces == 0 || starts_afresh(end)).then_some(end)
    }

    /// Keeps track of where in a declaration the next token is.
    fn note(&mut self, at: usize) {
        let terminal = self.terminals[at];
        self.previous = match terminal {
            Skipped => return,
            LeftBrace | RightBrace | Semicolon | Else => {
                self.braces += i32::from(terminal == LeftBrace) - i32::from(terminal == RightBrace);
                self.in_invariant_list = false;
                // After a struct's `}` comes a variable's name.
                let names_follow = terminal == RightBrace && (self.is(at + 2, Semicolon) || self.is(at + 2, Comma));
                if names_follow { Previous::Type } else { Previous::StatementEnd }
            }
            LeftParen | LeftBracket => {
                self.in_parameters |= terminal == LeftParen && self.previous == Previous::Declared;
                self.parentheses += 1;
                Previous::MayPrecedeType
            }
            RightParen | RightBracket => {
                self.parentheses -= 1;
                self.in_parameters &= self.parentheses > 0;
                if terminal == RightParen { Previous::MayPrecedeType } else { Previous::Other }
            }
            Identifier => {
                self.in_invariant_list |= self.previous == Previous::Invariant;
                if self.previous == Previous::Type { Previous::Declared } else { Previous::Other }
            }
            TypeName | Void => Previous::Type,
            Precision => Previous::Precision,
            Invariant | InvariantComma => Previous::Invariant,
            Comma | Colon | Const | In | Out | InOut | Uniform | Attribute | Varying | Centroid | Flat | Smooth
            | HighPrecision | MediumPrecision | LowPrecision => Previous::MayPrecedeType,
            _ => Previous::Other,
        };
    }
}
