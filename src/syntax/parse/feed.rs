//! The tokens that the parser reads, with what it cannot tell by itself decided for it.

use glsl_lang_lexer::{HasLexerError, Token};
use lang_util::position::LexerPosition;
use lang_util::{FileId, TextSize};

use super::Shape;
use super::token::{identifier, keyword, number, symbol, type_name};
use crate::syntax::{Dialect, Pos, Stream, TokenKind, words};

pub struct Feed<'s, 'u> {
    stream: &'s Stream<'u>,
    pub pos: Pos,
    /// Tokens that are not in the stream, the next one last.
    inserted: Vec<Token>,
    needs_closing_brace: bool,
    pub host_macros: Vec<Pos>,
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

impl<'s, 'u> Feed<'s, 'u> {
    pub fn new(stream: &'s Stream<'u>, shape: Shape) -> Self {
        let wrapped = shape == Shape::Statements;
        let opening = || vec![Token::LeftBrace, Token::RightParen, Token::LeftParen, identifier(), Token::Void];
        Self {
            stream,
            pos: 0,
            inserted: if wrapped { opening() } else { Vec::new() },
            needs_closing_brace: wrapped,
            host_macros: Vec::new(),
            previous: Previous::StatementEnd,
            braces: wrapped.into(),
            parentheses: 0,
            in_parameters: false,
            in_invariant_list: false,
        }
    }

    fn is_word(&self, pos: Pos) -> bool {
        self.stream.tokens.get(pos as usize).is_some_and(|token| self.stream.unit.kind(token.origin) == TokenKind::Word)
    }

    fn is_name(&self, pos: Pos) -> bool {
        self.is_word(pos) && keyword(self.stream.text(pos), self.stream.unit.dialect).is_none()
    }

    /// The position after the bracket that closes the one at `open`.
    fn after_brackets(&self, open: Pos) -> Pos {
        let mut depth = 0;
        let close = (open..self.stream.tokens.len() as Pos).find(|&pos| {
            let text = self.stream.text(pos);
            depth += i32::from(matches!(text, "(" | "[")) - i32::from(matches!(text, ")" | "]"));
            depth == 0
        });
        close.unwrap_or(open) + 1
    }

    /// The grammar must know types from variables. What stands round a name tells which it is, with
    /// no need for scopes: a constructor such as `S(1.0)` parses as a call. `None` skips the name.
    fn name(&mut self, pos: Pos) -> Option<Token> {
        if self.previous == Previous::Precision {
            self.host_macros.push(pos);
            return Some(Token::HighPrecision);
        }
        let after = self.stream.text(pos + 1);
        if after == "[" && self.stream.unit.dialect == Dialect::Es300 {
            let after_size = self.after_brackets(pos + 1);
            if self.is_name(after_size) || self.stream.text(after_size) == "(" {
                return Some(type_name());
            }
        }
        if !matches!(self.previous, Previous::StatementEnd | Previous::MayPrecedeType | Previous::Invariant) {
            return Some(identifier());
        }
        if words::looks_like_macro(self.stream.text(pos)) && self.skip_host_macro(pos) {
            self.host_macros.push(pos);
            return (self.pos > pos + 1).then_some(Token::Semicolon);
        }
        let stands_alone =
            self.braces == 0 && self.parentheses == 0 && after == ";" && self.previous == Previous::StatementEnd;
        let is_type = self.is_name(pos + 1) || stands_alone || self.in_parameters && self.parentheses == 1;
        Some(if is_type { type_name() } else { identifier() })
    }

    /// Steps over a name that can only be a macro for a qualifier or for whole statements.
    fn skip_host_macro(&mut self, pos: Pos) -> bool {
        let starts_afresh = |at: Pos| self.is_word(at) || matches!(self.stream.text(at), "}" | "");
        if self.stream.text(pos + 1) != "(" {
            let is_type = self.is_name(pos + 1) && !self.is_word(pos + 2);
            return starts_afresh(pos + 1) && !is_type;
        }
        let after = self.after_brackets(pos + 1);
        let is_macro = self.previous == Previous::StatementEnd && (self.braces == 0 || starts_afresh(after));
        if is_macro {
            self.pos = after;
        }
        is_macro
    }

    /// Keeps track of where in a declaration the parser is.
    fn note(&mut self, token: &Token) {
        use Token::*;
        self.previous = match token {
            LeftBrace | RightBrace | Semicolon | Else => {
                self.braces += i32::from(*token == LeftBrace) - i32::from(*token == RightBrace);
                self.in_invariant_list = false;
                // After a struct's `}` comes a variable's name.
                let names_follow = *token == RightBrace && matches!(self.stream.text(self.pos + 1), ";" | ",");
                if names_follow { Previous::Type } else { Previous::StatementEnd }
            }
            LeftParen | LeftBracket => {
                self.in_parameters |= *token == LeftParen && self.previous == Previous::Declared;
                self.parentheses += 1;
                Previous::MayPrecedeType
            }
            RightParen | RightBracket => {
                self.parentheses -= 1;
                self.in_parameters &= self.parentheses > 0;
                if *token == RightParen { Previous::MayPrecedeType } else { Previous::Other }
            }
            Identifier(_) => {
                self.in_invariant_list |= self.previous == Previous::Invariant;
                if self.previous == Previous::Type { Previous::Declared } else { Previous::Other }
            }
            TypeName(_) | Void => Previous::Type,
            Precision => Previous::Precision,
            Invariant => Previous::Invariant,
            Comma | Colon | Const | In | Out | InOut | Uniform | Attribute | Varying | Centroid | Flat | Smooth
            | HighPrecision | MediumPrecision | LowPrecision => Previous::MayPrecedeType,
            _ => Previous::Other,
        };
    }

    fn read(&mut self, pos: Pos) -> Option<Token> {
        let (expanded, text) = (self.stream.token(pos), self.stream.text(pos));
        if let Some(value) = expanded.value {
            return Some(Token::IntConstant(value));
        }
        Some(match self.stream.unit.kind(expanded.origin) {
            TokenKind::Word => return keyword(text, self.stream.unit.dialect).or_else(|| self.name(pos)),
            TokenKind::Number => number(text).unwrap_or(Token::Error),
            // The grammar has `invariant a;` but not `invariant a, b;`.
            _ if text == "," && self.in_invariant_list => {
                self.inserted.push(Token::Invariant);
                Token::Semicolon
            }
            _ => symbol(text),
        })
    }
}

impl Iterator for Feed<'_, '_> {
    type Item = Result<(LexerPosition, Token, LexerPosition), Never>;

    fn next(&mut self) -> Option<Self::Item> {
        let position = |pos: Pos| LexerPosition::new(FileId::default(), pos.into());
        if let Some(token) = self.inserted.pop() {
            self.previous = if token == Token::Invariant { Previous::Invariant } else { Previous::StatementEnd };
            return Some(Ok((position(self.pos), token, position(self.pos))));
        }
        while (self.pos as usize) < self.stream.tokens.len() {
            let pos = self.pos;
            self.pos += 1;
            if let Some(token) = self.read(pos) {
                self.note(&token);
                return Some(Ok((position(pos), token, position(self.pos))));
            }
        }
        std::mem::take(&mut self.needs_closing_brace)
            .then(|| Ok((position(self.pos), Token::RightBrace, position(self.pos))))
    }
}

/// The feed has no errors of its own: a bad token is one that the grammar never expects.
#[derive(Debug)]
pub enum Never {}

impl std::fmt::Display for Never {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {}
    }
}

impl std::error::Error for Never {}

impl lang_util::error::LexicalError for Never {
    fn location(&self) -> (LexerPosition, TextSize) {
        match *self {}
    }
}

impl HasLexerError for Feed<'_, '_> {
    type Error = Never;
}
