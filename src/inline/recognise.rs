//! Tells a shader from any other string, by its words.

use crate::Stage;
use crate::analysis::eyes::is_camera_name;
use crate::source::mains;
use crate::syntax::words::{is_old_type, is_precision};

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
    let word_length = |text: &str| text.bytes().position(|byte| !is_word_character(byte.into())).unwrap_or(text.len());
    let (mut tokens, mut start, mut directive) = (Vec::new(), 0, None);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        start += if first == ' ' || first == '\t' {
            1
        } else if rest.starts_with("//") {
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

/// What a string is, when it is GLSL.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Shader,
    /// Some of a shader's text.
    Piece,
}

/// `None` for C, and for prose or markup that quotes a shader. `is_marked`: the author says that it is GLSL.
pub fn kind(text: &str, is_marked: bool) -> Option<Kind> {
    // Most strings are one word, or data.
    if !is_marked && !text.contains([' ', ';', '(', '\t', '\n']) {
        return None;
    }
    let tokens = tokens(text);
    let shape = shape(text, &tokens);
    if is_marked {
        return Some(if shape == Shape::NoMain { Kind::Piece } else { Kind::Shader });
    }
    if tokens.iter().any(|token| token.directive.is_none() && matches!(token.text, "`" | "\"" | "'")) {
        return None;
    }
    if shape == Shape::NoMain {
        let is_code = opens_as_glsl(&tokens) || (text.contains(';') && opens_as_code(&tokens));
        return (is_code && word_to_change(&tokens).is_some()).then_some(Kind::Piece);
    }
    if opens_as_glsl(&tokens) {
        return Some(if shape == Shape::Whole && has_sign_of_glsl(&tokens) { Kind::Shader } else { Kind::Piece });
    }
    let main_starts_a_line = || text.lines().any(|line| line.trim_start().starts_with("void main"));
    (!text.contains("</") && (opens_as_code(&tokens) || main_starts_a_line())).then_some(Kind::Piece)
}

/// Whether a script is worth parsing: it has a `main`, or what [`word_to_change`] may find. Any of that may be cut by
/// an escape, a hole or the end of a string. The plugin has a wider test of its own.
pub fn may_hold_glsl(script: &str) -> bool {
    // `contains` is several times as quick as the search for places.
    let any = |word: &str, fits: &dyn Fn(&str, &str) -> bool| {
        script.contains(word)
            && script.match_indices(word).any(|(at, _)| fits(&script[..at], &script[at + word.len()..]))
    };
    let declares = |_: &str, after: &str| {
        let next = after.trim_start();
        let word = &next[..next.find(|c| !is_word_character(c)).unwrap_or(next.len())];
        next.starts_with(['\\', '$'])
            || next.len() < after.len() && (is_old_type(word) || is_precision(word) || next.starts_with(['\'', '"']))
    };
    any("gl_", &|_, after| after.starts_with(|c: char| c.is_ascii_uppercase()))
        || any("main", &|before, after| {
            before.trim_end().ends_with("void") || before.ends_with(r"\n") && after.starts_with('(')
        })
        || ["attribute", "varying", "uniform"].iter().any(|word| any(word, &declares))
        || script.contains("texture2D")
        || script.contains("textureCube")
}

/// Whether a text with a `main` is GLSL rather than C.
pub fn has_sign_of_glsl(tokens: &[Token]) -> bool {
    let is_only_glsl = |token: &Token| token.text.starts_with("gl_") || matches!(token.text, "precision" | "vec4");
    tokens.iter().any(is_only_glsl) || word_to_change(tokens).is_some() || has_idle_main(tokens)
}

/// Whether it ends in a `main` that writes nothing.
pub fn has_idle_main(tokens: &[Token]) -> bool {
    let is_idle = |token: &&Token| matches!(token.text, "(" | "void" | ")" | "{" | "return" | "discard" | ";" | "}");
    let mut backwards = tokens.iter().rev().peekable();
    backwards.next_if(|last| last.text == "}").is_some()
        && backwards.find(|it| !is_idle(it)).is_some_and(|it| it.text == "main")
}

/// The first word that the conversion has to deal with, used as only GLSL uses it.
pub fn word_to_change<'t>(tokens: &[Token<'t>]) -> Option<&'t str> {
    let text_at = |index: usize| tokens.get(index).map_or("", |token| token.text);
    let declares = |index: usize| is_old_type(text_at(index + 1)) || is_precision(text_at(index + 1));
    (0..tokens.len()).find_map(|index| match text_at(index) {
        word @ ("attribute" | "varying") => declares(index).then_some(word),
        "uniform" if declares(index) => {
            let name = text_at(index + 2 + usize::from(is_precision(text_at(index + 1))));
            is_camera_name(name).then_some(name)
        }
        word if word.starts_with("gl_") => (word == "gl_Position" || is_es100_only(word)).then_some(word),
        word => (is_es100_only(word) && text_at(index + 1) == "(").then_some(word),
    })
}

/// As a declaration or a statement does, and as a sentence does not.
fn opens_as_code(tokens: &[Token]) -> bool {
    let is_word = |token: &Token| token.text.starts_with(is_word_character);
    match tokens {
        _ if opens_as_glsl(tokens) => true,
        [first, ..] if matches!(first.text, "{" | "}" | ")" | "=" | "." | "return" | "else") => true,
        [first, second, third, ..] if is_word(first) && is_word(second) => matches!(third.text, "(" | ";" | "="),
        [first, second, ..] => is_word(first) && "=.([*+-/".contains(second.text),
        _ => false,
    }
}

pub fn opens_as_glsl(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| match first.directive {
        Some(name) => DIRECTIVES.contains(&name),
        None => {
            let word = first.text;
            is_qualifier(word) || is_precision(word) || is_old_type(word) || OTHER_OPENING_WORDS.contains(&word)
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

pub fn is_qualifier(word: &str) -> bool {
    QUALIFIERS.contains(&word)
}
