//! What the parsers hand on. Every range is in bytes of the host.

use std::ops::Range;

use super::literal::Literal;
use super::recognise::Kind;
use crate::{Diagnostic, Stage};

#[derive(Default)]
pub struct Findings {
    /// In the order of the file.
    pub strings: Vec<Found>,
    /// What each call, array and object lists. Two shaders in one list are likely a program.
    pub lists: Vec<Vec<Mention>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A string that holds GLSL.
pub struct Found {
    /// The names that lead to it, outermost first.
    pub path: Vec<String>,
    pub range: Range<usize>,
    pub parts: Vec<Part>,
    pub kind: Kind,
    /// The stage that the host states, as in `x-shader/x-vertex`.
    pub stage: Option<Stage>,
    /// Where the host puts other text in front of it, which would come before `#version`.
    pub prefixed_at: Option<Range<usize>>,
}

pub enum Part {
    Literal(Literal),
    /// What `join` puts between two elements. It has no bytes of its own to edit.
    Separator(String),
    Hole(Hole),
}

/// Text that JS computes.
pub struct Hole {
    /// With its `${` and `}`, when it has them.
    pub range: Range<usize>,
    pub expression: Range<usize>,
    pub value: Value,
    /// It has no side effects, so it may be written twice.
    pub is_pure: bool,
    /// The strings in the expression, or in the constant that it names.
    pub strings: Vec<Range<usize>>,
}

impl Hole {
    /// Whether it is an operand of `+` or an array's element, as opposed to a `${…}`.
    pub fn is_operand(&self) -> bool {
        self.range == self.expression
    }
}

/// What the file itself tells of a hole's text.
#[derive(Clone)]
pub enum Value {
    Unknown,
    Known(String),
    /// `condition ? 'one' : 'other'`
    Either(String, String),
    /// `...lines`
    Spread,
}

/// How a list refers to a shader.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Mention {
    /// By a variable's name or an element's id.
    Name(String),
    /// By holding the string that starts at this offset.
    At(usize),
    /// By an import: the relative path, without `./` or a script's extension, and the export unless it is the default.
    Import { module: String, name: Option<String> },
}

/// The text that the parts spell, with a space for each hole.
pub fn without_holes(host: &str, parts: &[Part]) -> String {
    let mut text = String::new();
    for part in parts {
        match part {
            Part::Literal(literal) => text.push_str(&literal.read(host).text),
            Part::Separator(separator) => text.push_str(separator),
            Part::Hole(_) => text.push(' '),
        }
    }
    text
}
