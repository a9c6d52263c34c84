//! What the parsers hand on. Every range is in bytes of the host.

use std::ops::Range;

use super::literal::Literal;
use super::recognise::{Kind, is_word_character};
use crate::{Diagnostic, Stage};

#[derive(Default)]
pub struct Findings {
    /// In the order of the file.
    pub strings: Vec<Found>,
    pub uses: Uses,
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
    /// The macro that gives it a value for a check: `lights_length` for `${lights.length}`.
    pub fn name(&self, host: &str) -> String {
        let words = host[self.expression.clone()].split(|c| !is_word_character(c));
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
    }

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

/// What a script does with values that may be shaders, of its own or of other files.
#[derive(Default)]
pub struct Uses {
    pub lists: Vec<List>,
    /// What gets other text in front, which would come before `#version`, and where.
    pub prefixed: Vec<(Mention, Range<usize>)>,
    /// The strings that are the path of a shader file.
    pub paths: Vec<String>,
}

/// What a call, an array or an object lists, or what is attached to one program. Two shaders in it are likely a pair.
pub struct List {
    pub callee: Callee,
    /// Each with the index of its item.
    pub mentions: Vec<(usize, Mention)>,
}

#[derive(Clone)]
pub enum Callee {
    /// A function of this script, or no function at all.
    Local,
    /// A function of this name in some other script.
    Elsewhere(Range<usize>),
    /// Something that is imported from a package.
    Package,
}

/// Where a value may come from.
#[derive(Clone, PartialEq, Eq)]
pub enum Mention {
    /// The string that starts at this offset.
    At(usize),
    /// A short string, or a variable or property that the script does not set: an id, a path or a global.
    Name(Range<usize>),
    /// The path as written, and the names that lead on from there. The default export has none.
    Import { module: String, names: Vec<String> },
    /// A parameter, by its function's name and its index.
    Parameter(String, usize),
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
