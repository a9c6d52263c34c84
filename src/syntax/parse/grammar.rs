//! Runs glsl-lang's parser, which is the dearest step of a conversion, once for each shape of item.
//!
//! The output repeats most items of the input, and the shaders of an engine repeat each other's.

use std::cell::RefCell;
use std::rc::Rc;

use glsl_lang::ast::TranslationUnit;
use glsl_lang::parse::{HasParser, LangParser, ParseContext};
use glsl_lang_lexer::{HasLexerError, Token};
use lalrpop_util::ParseError;
use lang_util::position::LexerPosition;
use lang_util::{FileId, TextSize};

use super::terminal::Terminal;
use super::{Shape, nesting};
use crate::Diagnostic;
use crate::memo::Memo;

pub struct Tree {
    pub syntax: TranslationUnit,
    /// An upper bound on how deep it is.
    pub depth: usize,
}

pub enum Fault {
    /// What could have stood there, as glsl-lang words it.
    Expected(Vec<String>),
    Limit(Diagnostic),
}

/// A tree takes about 100 bytes for each token.
const TOKENS_KEPT: usize = 60_000;

thread_local! {
    static TREES: RefCell<Memo<Rc<Tree>>> = RefCell::new(Memo::new(TOKENS_KEPT));
}

/// An error comes with the index of the terminal at fault.
pub fn parse(terminals: &[Terminal], shape: Shape) -> Result<Rc<Tree>, (usize, Fault)> {
    let mut key = Vec::with_capacity(terminals.len() + 1);
    key.extend(terminals.iter().map(|&terminal| terminal as u8));
    key.push(shape as u8);
    let parse_afresh = || {
        let depth = nesting::depth(terminals).map_err(|(at, error)| (at, Fault::Limit(error)))?;
        Ok(Rc::new(Tree { syntax: run_parser(terminals, shape)?, depth }))
    };
    TREES.with_borrow_mut(|trees| trees.get_or_try(&key, parse_afresh))
}

fn run_parser(terminals: &[Terminal], shape: Shape) -> Result<TranslationUnit, (usize, Fault)> {
    use Terminal::*;
    let (before, after): (&[Terminal], &[Terminal]) = match shape {
        Shape::Declarations => (&[], &[]),
        Shape::Statements => (&[Void, Identifier, LeftParen, RightParen, LeftBrace], &[RightBrace]),
    };
    let end = terminals.len();
    let own = terminals.iter().enumerate().map(|(at, terminal)| (at, terminal, at + 1));
    let all = before
        .iter()
        .map(|terminal| (0, terminal, 0))
        .chain(own)
        .chain(after.iter().map(|terminal| (end, terminal, end)));
    let position = |at: usize| LexerPosition::new(FileId::default(), (at as u32).into());
    // A loop, since each adapter of an iterator would copy these large tokens again.
    let mut tokens = Vec::with_capacity(terminals.len() + before.len() + after.len());
    all.for_each(|(start, terminal, end)| {
        terminal.tokens().for_each(|it| tokens.push((position(start), it, position(end))))
    });
    let parser = <TranslationUnit as HasParser>::Parser::new();
    LangParser::parse(&parser, ParseContext::new(), &mut Feed(tokens.into_iter())).map_err(|error| match error {
        ParseError::UnrecognizedToken { token: (start, ..), expected } => {
            (start.offset.into(), Fault::Expected(expected))
        }
        ParseError::UnrecognizedEof { expected, .. } => (end, Fault::Expected(expected)),
        _ => (end, Fault::Expected(Vec::new())),
    })
}

type Located = (LexerPosition, Token, LexerPosition);

struct Feed(std::vec::IntoIter<Located>);

impl Iterator for Feed {
    type Item = Result<Located, Never>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Ok)
    }
}

impl HasLexerError for Feed {
    type Error = Never;
}

/// The feed has no errors of its own: a bad token is one that the grammar never expects.
#[derive(Debug)]
enum Never {}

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
