//! The tokens of a shader and of every file that it includes.

mod load;

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use super::directive::{Directive, DirectiveId, Macro};
use super::lexer::{Spliced, TokenKind, Trivia};
use crate::Source;
use crate::source::{Lines, Place, Position, mains};

pub type TokenId = u32;
pub type FileId = u16;

/// The version of GLSL ES that a text is written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Es100,
    Es300,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    start: u32,
    end: u32,
    /// The directive that it is part of, if any.
    pub directive: Option<DirectiveId>,
    pub file: FileId,
    pub kind: TokenKind,
    /// It is in a branch that no host can turn on, such as `#if 0`.
    pub dead: bool,
}

/// A range of the author's bytes in one of the unit's files.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bytes {
    pub file: FileId,
    pub range: Range<usize>,
}

#[derive(Debug)]
pub struct File {
    pub source: Arc<Source>,
    pub tokens: Range<TokenId>,
    pub directives: Range<DirectiveId>,
    /// In the author's offsets.
    pub trivia: Trivia,
    /// What added lines end with.
    pub line_end: &'static str,
    /// The `#` of the first line that includes it.
    included_by: Option<TokenId>,
    /// Where it starts in the unit's text.
    offset: usize,
    spliced: Option<Spliced>,
    lines: OnceCell<Lines>,
}

#[derive(Debug)]
pub struct Unit {
    pub dialect: Dialect,
    /// What the tokens index: all files as they were lexed, one after the other.
    text: String,
    pub files: Vec<File>,
    pub tokens: Vec<Token>,
    pub directives: Vec<Directive>,
    /// A made-up file with a `#define` for each macro that the user named.
    pub host_defines: Option<FileId>,
}

impl Unit {
    /// The shader itself.
    pub const ROOT: FileId = 0;

    pub fn file(&self, id: FileId) -> &File {
        &self.files[usize::from(id)]
    }

    /// The files that the shader includes, at any depth.
    pub fn included(&self) -> impl Iterator<Item = FileId> + use<> {
        1..self.host_defines.unwrap_or(self.files.len() as FileId)
    }

    pub fn token(&self, id: TokenId) -> &Token {
        &self.tokens[id as usize]
    }

    pub fn kind(&self, id: TokenId) -> TokenKind {
        self.token(id).kind
    }

    pub fn directive(&self, id: DirectiveId) -> &Directive {
        &self.directives[id as usize]
    }

    /// The directives that some host can reach.
    pub fn reachable_directives(&self) -> impl Iterator<Item = &Directive> {
        self.directives.iter().filter(|directive| !self.token(directive.hash).dead)
    }

    #[inline]
    pub fn text(&self, id: TokenId) -> &str {
        let token = self.token(id);
        &self.text[token.start as usize..token.end as usize]
    }

    /// Whether the tokens from `first` on are `texts`.
    pub fn spells(&self, first: TokenId, texts: &[&str]) -> bool {
        first as usize + texts.len() <= self.tokens.len()
            && (first..).zip(texts).all(|(id, text)| self.text(id) == *text)
    }

    /// Sorts as the tokens would stand with the includes inlined.
    pub fn document_order(&self, id: TokenId) -> Vec<TokenId> {
        let mut path: Vec<_> =
            std::iter::successors(Some(id), |&id| self.file(self.token(id).file).included_by).collect();
        path.reverse();
        path
    }

    /// The `#define` whose name, parameters or body a token is in.
    pub fn macro_around(&self, id: TokenId) -> Option<&Macro> {
        self.directive(self.token(id).directive?).definition()
    }

    /// Whether a word can reach the compiler: it is in code or in a macro's body, and no parameter.
    pub fn is_code(&self, id: TokenId) -> bool {
        self.token(id).directive.is_none()
            || self
                .macro_around(id)
                .is_some_and(|known| known.body.contains(&id) && known.parameter_index(self, self.text(id)).is_none())
    }

    /// The text of the token before, on whichever line. Empty at the start of the code or directive.
    pub fn text_before(&self, id: TokenId) -> &str {
        self.neighbour(id, (0..id).rev())
    }

    pub fn text_after(&self, id: TokenId) -> &str {
        self.neighbour(id, id + 1..self.tokens.len() as TokenId)
    }

    fn neighbour(&self, id: TokenId, mut outwards: impl Iterator<Item = TokenId>) -> &str {
        let nearest = outwards.find(|&other| self.kind(other) != TokenKind::Newline);
        nearest
            .filter(|&other| self.token(other).directive == self.token(id).directive)
            .map_or("", |other| self.text(other))
    }

    /// A token's first byte and length, which rule out most words sooner than their text does.
    #[inline]
    pub fn initial_and_length(&self, id: TokenId) -> (u8, usize) {
        let Token { start, end, .. } = *self.token(id);
        (self.text.as_bytes().get(start as usize).copied().unwrap_or(0), (end - start) as usize)
    }

    pub fn starts_line(&self, id: TokenId) -> bool {
        id == 0 || self.kind(id - 1) == TokenKind::Newline
    }

    /// Whether nothing, not even a space, lies between a token and the next.
    pub fn touches_next(&self, id: TokenId) -> bool {
        self.token(id).end == self.token(id + 1).start
    }

    /// Every word with its text, in all branches, directives included.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = (TokenId, &str)> {
        (0..self.tokens.len() as TokenId).filter(|&id| self.kind(id) == TokenKind::Word).map(|id| (id, self.text(id)))
    }

    /// Whether some host can reach a `main`. One in a macro's body counts, with or without its parentheses.
    pub fn has_main(&self) -> bool {
        mains(&self.text).any(|offset| {
            let token = self.tokens.get(self.tokens.partition_point(|token| token.end as usize <= offset));
            token.is_some_and(|token| token.start as usize == offset && !token.dead)
        })
    }

    pub fn bytes(&self, id: TokenId) -> Bytes {
        let token = self.token(id);
        let file = self.file(token.file);
        let range = token.start as usize - file.offset..token.end as usize - file.offset;
        let range = match &file.spliced {
            Some(spliced) => spliced.original_range(range),
            None => range,
        };
        Bytes { file: token.file, range }
    }

    /// From the start of one token to the end of a later one in the same file.
    pub fn bytes_between(&self, first: TokenId, last: TokenId) -> Bytes {
        Bytes { file: self.token(first).file, range: self.bytes(first).range.start..self.bytes(last).range.end }
    }

    /// From the `#` to the last token, so without a trailing comment.
    pub fn directive_bytes(&self, directive: &Directive) -> Bytes {
        self.bytes_between(directive.hash, directive.newline - 1)
    }

    pub fn source_text(&self, bytes: &Bytes) -> &str {
        &self.file(bytes.file).source.text[bytes.range.clone()]
    }

    pub fn place(&self, id: TokenId) -> Place {
        self.place_of(self.bytes(id))
    }

    pub fn place_of(&self, bytes: Bytes) -> Place {
        Place::new(&self.file(bytes.file).source, bytes.range)
    }

    fn position(&self, file: FileId, offset: usize) -> Position {
        let file = self.file(file);
        file.lines.get_or_init(|| Lines::new(&file.source.text)).position(&file.source.text, offset)
    }

    /// The line of a byte of a file, from 1, whatever `#line` says.
    pub fn line_at(&self, file: FileId, offset: usize) -> usize {
        self.position(file, offset).line
    }

    pub fn line_start(&self, file: FileId, offset: usize) -> usize {
        self.position(file, offset).line_start
    }

    pub fn line(&self, id: TokenId) -> usize {
        let bytes = self.bytes(id);
        self.line_at(bytes.file, bytes.range.start)
    }
}
