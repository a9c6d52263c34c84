//! One preprocessor line, and what its tokens say.

use std::ops::Range;

use super::lexer::TokenKind;
use super::unit::{FileId, TokenId, Unit};

pub type DirectiveId = u32;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DirectiveKind {
    /// `#if`, `#ifdef`, `#ifndef`, `#elif` or `#else`. Its id stands for the branch that it opens.
    Branch(Branch),
    Endif,
    Define(Macro),
    Undef,
    /// The file is `None` in a dead branch, where it is not looked for.
    Include(Option<FileId>),
    Version,
    Extension,
    Pragma,
    Line,
    Error,
    /// A `#` alone.
    Empty,
    /// Malformed, with the reason. That matters only in a branch that is compiled.
    Invalid(&'static str),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Branch {
    /// The group's `#if`.
    pub first: DirectiveId,
    /// The `#elif`, `#else` or `#endif` that ends it.
    pub next: DirectiveId,
    /// No host can turn it on.
    pub dead: bool,
    /// Each branch of the group holds whole statements, so they still parse one after the other.
    /// Set on the group's `#if`.
    pub mergeable: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Macro {
    pub name: TokenId,
    /// `None` for an object-like macro.
    pub parameters: Option<Vec<TokenId>>,
    pub body: Range<TokenId>,
}

impl Macro {
    pub fn parameter_index(&self, unit: &Unit, word: &str) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|&parameter| unit.text(parameter) == word)
    }
}

#[derive(Debug, Clone)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub hash: TokenId,
    pub newline: TokenId,
    /// The branch of the same file that it is in. An `#elif` is in the same one as its `#if`.
    pub within: Option<DirectiveId>,
}

impl Directive {
    pub fn read(unit: &Unit, hash: TokenId, newline: TokenId, within: Option<DirectiveId>) -> Self {
        let mut directive = Self { kind: DirectiveKind::Empty, hash, newline, within };
        let arguments = directive.arguments();
        directive.kind = match directive.name(unit) {
            "" => DirectiveKind::Empty,
            "if" | "ifdef" | "ifndef" | "elif" | "else" => DirectiveKind::Branch(Branch::default()),
            "endif" => DirectiveKind::Endif,
            "define" => read_macro(unit, arguments).map_or_else(DirectiveKind::Invalid, DirectiveKind::Define),
            "undef" if arguments.len() == 1 && unit.kind(arguments.start) == TokenKind::Word => DirectiveKind::Undef,
            "undef" => DirectiveKind::Invalid("#undef takes one name"),
            "include" => DirectiveKind::Include(None),
            "version" => DirectiveKind::Version,
            "extension" => read_extension(unit, arguments),
            "pragma" => DirectiveKind::Pragma,
            "line" => DirectiveKind::Line,
            "error" => DirectiveKind::Error,
            _ => DirectiveKind::Invalid("GLSL ES has no such directive"),
        };
        directive
    }

    /// The word after the `#`.
    pub fn name<'u>(&self, unit: &'u Unit) -> &'u str {
        if self.hash + 1 == self.newline { "" } else { unit.text(self.hash + 1) }
    }

    pub fn arguments(&self) -> Range<TokenId> {
        (self.hash + 2).min(self.newline)..self.newline
    }

    pub fn branch(&self) -> Option<&Branch> {
        match &self.kind {
            DirectiveKind::Branch(branch) => Some(branch),
            _ => None,
        }
    }

    pub fn definition(&self) -> Option<&Macro> {
        match &self.kind {
            DirectiveKind::Define(definition) => Some(definition),
            _ => None,
        }
    }

    /// For `#extension`, the name and the behaviour.
    pub fn extension<'u>(&self, unit: &'u Unit) -> Option<(&'u str, &'u str)> {
        (self.kind == DirectiveKind::Extension).then(|| (unit.text(self.hash + 2), unit.text(self.hash + 4)))
    }

    /// Whether it is a `#pragma` that starts with these tokens.
    pub fn is_pragma(&self, unit: &Unit, start: &[&str]) -> bool {
        self.kind == DirectiveKind::Pragma && unit.spells(self.hash + 2, start)
    }

    /// The path, and whether it is in angle brackets. Bundler plugins also allow single quotes, none,
    /// and a final semicolon.
    pub fn include_path<'u>(&self, unit: &'u Unit) -> Option<(&'u str, bool)> {
        let last = self.arguments().last()?;
        let text = unit.source_text(&unit.bytes_between(self.arguments().start, last)).trim_end_matches(';').trim();
        let between = |open: char, close: char| text.strip_prefix(open)?.strip_suffix(close);
        let (path, angled) = match text.chars().next()? {
            '<' => (between('<', '>')?, true),
            quote @ ('"' | '\'') => (between(quote, quote)?, false),
            _ => (text, false),
        };
        (!path.is_empty()).then_some((path, angled))
    }
}

fn read_extension(unit: &Unit, arguments: Range<TokenId>) -> DirectiveKind {
    let name = arguments.start;
    if arguments.len() != 3 || unit.kind(name) != TokenKind::Word || unit.text(name + 1) != ":" {
        return DirectiveKind::Invalid("write #extension NAME : enable");
    }
    match (unit.text(name), unit.text(name + 2)) {
        ("all", "require" | "enable") => DirectiveKind::Invalid("`all` takes only `warn` or `disable`"),
        (_, "require" | "enable" | "warn" | "disable") => DirectiveKind::Extension,
        _ => DirectiveKind::Invalid("an extension's behaviour is `require`, `enable`, `warn` or `disable`"),
    }
}

fn read_macro(unit: &Unit, arguments: Range<TokenId>) -> Result<Macro, &'static str> {
    let name = arguments.start;
    if unit.kind(name) != TokenKind::Word {
        return Err("#define needs a name");
    }
    if unit.text(name + 1) != "(" || !unit.touches_next(name) {
        return Ok(Macro { name, parameters: None, body: name + 1..arguments.end });
    }
    let mut parameters = Vec::new();
    let mut at = name + 2;
    while unit.text(at) != ")" {
        if !parameters.is_empty() {
            if unit.text(at) != "," {
                return Err("a macro's parameters are names between commas, closed by `)`");
            }
            at += 1;
        }
        if unit.kind(at) != TokenKind::Word || parameters.len() == crate::limits::NESTING {
            return Err("a macro takes up to 256 parameters, and each is a name");
        }
        if parameters.iter().any(|&earlier| unit.text(earlier) == unit.text(at)) {
            return Err("two parameters of this macro have one name");
        }
        parameters.push(at);
        at += 1;
    }
    Ok(Macro { name, parameters: Some(parameters), body: at + 1..arguments.end })
}
