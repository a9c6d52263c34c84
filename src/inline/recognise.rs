//! Tells a shader from any other string, by its words.

use crate::Stage;
use crate::source::mains;

const PRECISIONS: &[&str] = &["lowp", "mediump", "highp"];
const QUALIFIERS: &[&str] = &["attribute", "varying", "uniform", "const", "in", "out", "inout"];
const OTHER_OPENING_WORDS: &[&str] = &["precision", "invariant", "layout", "struct", "void"];
const DIRECTIVES: &[&str] =
    &["version", "extension", "define", "undef", "if", "ifdef", "ifndef", "include", "pragma", "line"];
const FRAGMENT_WORDS: &[&str] = &["gl_FragColor", "gl_FragData", "gl_FragCoord", "gl_FragDepthEXT", "discard"];
const VERTEX_WORDS: &[&str] = &["gl_Position", "gl_PointSize", "attribute"];

/// A word, a number or one other character.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// The word after the `#`, when the token is in a directive.
    pub directive: Option<&'a str>,
}

pub fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The tokens outside comments. Any text has some, so this can be asked of what may not be GLSL.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let word_length = |text: &str| text.find(|c| !is_word_character(c)).unwrap_or(text.len());
    let (mut tokens, mut start, mut directive) = (Vec::new(), 0, None);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        start += if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map_or(rest.len(), |end| end + 4)
        } else if first.is_whitespace() {
            directive = directive.filter(|_| !matches!(first, '\n' | '\r'));
            first.len_utf8()
        } else {
            if first == '#' && directive.is_none() {
                let name = rest[1..].trim_start_matches([' ', '\t']);
                directive = Some(&name[..word_length(name)]);
            }
            let length = word_length(rest).max(first.len_utf8());
            tokens.push(Token { text: &rest[..length], start, directive });
            length
        };
    }
    tokens
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// It has a `main`, and its braces close.
    Whole,
    /// It starts a `main` that another string ends.
    Unfinished,
    NoMain,
}

pub fn shape(text: &str, tokens: &[Token]) -> Shape {
    let count = |text: &str| tokens.iter().filter(|token| token.text == text).count();
    let is_declared = |at| {
        let index = tokens.binary_search_by_key(&at, |token| token.start);
        index.is_ok_and(|index| index > 0 && tokens[index - 1].text == "void")
    };
    let has_main = mains(text).any(is_declared);
    // Two branches may each open the same block.
    let has_branches = tokens.iter().any(|token| matches!(token.directive, Some("else" | "elif")));
    match has_main {
        false => Shape::NoMain,
        true if count("}") > 0 && (count("{") <= count("}") || has_branches) => Shape::Whole,
        true => Shape::Unfinished,
    }
}

/// Whether an unmarked string is GLSL with a `main`, and not C, or prose or markup that quotes a shader.
pub fn is_plainly_a_shader(text: &str) -> bool {
    let tokens = tokens(text);
    let is_only_glsl = |token: &Token| token.text.starts_with("gl_") || token.text == "precision";
    let is_quote = |token: &Token| token.directive.is_none() && matches!(token.text, "`" | "\"" | "'");
    opens_as_glsl(&tokens)
        && !tokens.iter().any(is_quote)
        && shape(text, &tokens) != Shape::NoMain
        && tokens.iter().any(is_only_glsl)
}

pub fn opens_as_glsl(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| match first.directive {
        Some(name) => DIRECTIVES.contains(&name),
        None => {
            let word = first.text;
            is_qualifier(word) || is_precision(word) || is_type(word) || OTHER_OPENING_WORDS.contains(&word)
        }
    })
}

pub fn stage(tokens: &[Token]) -> Option<Stage> {
    let uses = |words: &[&str]| tokens.iter().any(|token| words.contains(&token.text));
    match (uses(VERTEX_WORDS), uses(FRAGMENT_WORDS)) {
        (true, false) => Some(Stage::Vertex),
        (false, true) => Some(Stage::Fragment),
        _ => None,
    }
}

/// Whether ES 3.00 dropped the word, so that text which holds it cannot stay as it is.
pub fn is_es100_only(word: &str) -> bool {
    matches!(word, "attribute" | "varying" | "gl_FragColor" | "gl_FragData" | "gl_FragDepthEXT")
        || word.starts_with("texture2D")
        || word.starts_with("textureCube")
}

pub fn is_precision(word: &str) -> bool {
    PRECISIONS.contains(&word)
}

pub fn is_qualifier(word: &str) -> bool {
    QUALIFIERS.contains(&word)
}

pub fn is_type(word: &str) -> bool {
    matches!(word, "float" | "int" | "bool" | "sampler2D" | "samplerCube")
        || matches!(word.strip_suffix(['2', '3', '4']), Some("vec" | "ivec" | "bvec" | "mat"))
}
