//! Decides what stands in for each hole while its shader is converted.
//!
//! A hole is safe where only a value can stand, or where the file tells its text. Anywhere else it
//! may bring declarations or statements that would stay GLSL ES 1.00.

use super::found::{Hole, Value};
use super::recognise::{self, Token, is_word_character};
use crate::syntax::words;

const IN_NAME: &str = "is part of a name, which the conversion may have to change";

pub enum StandIn {
    /// A macro of the host's, whose value is sometimes known.
    Macro(Option<String>),
    /// Digits, in a number such as `${count}.0`.
    Digits,
    /// The hole's own text, which the conversion must then leave as it is.
    Text(String),
    /// Two texts, of which the host picks one.
    Branches(String, String),
}

/// What stands in for the hole at `offset` of `draft`, in which each hole is one letter. The error
/// completes "this hole …".
pub fn stand_in(hole: &Hole, draft: &str, tokens: &[Token], offset: usize) -> Result<StandIn, &'static str> {
    let (before, after) = (&draft[..offset], &draft[offset + 1..]);
    let index = tokens.partition_point(|token| token.start + token.text.len() <= offset);
    let in_comment = tokens.get(index).is_none_or(|token| token.start > offset);
    let is_glued = before.ends_with(is_word_character) || after.starts_with(is_word_character);
    match &hole.value {
        Value::Spread => Err("may hold any GLSL, which would stay unconverted"),
        Value::Known(text) if text.contains(['\n', '\r']) => Ok(StandIn::Text(text.clone())),
        _ if in_comment => Ok(StandIn::Macro(None)),
        _ if is_in_number(before, after) => Ok(StandIn::Digits),
        Value::Known(text) if !is_glued && is_one_value(text) => Ok(StandIn::Macro(Some(text.clone()))),
        Value::Known(text) => Ok(StandIn::Text(text.clone())),
        Value::Either(one, other) if is_alone_on_line(before, after) => {
            Ok(StandIn::Branches(one.clone(), other.clone()))
        }
        _ if before.ends_with(is_word_character) => Err(IN_NAME),
        _ if is_glued => stand_in_by_position(tokens, index).and(Err(IN_NAME)),
        Value::Either(one, other) if is_one_value(one) && is_one_value(other) => Ok(StandIn::Macro(Some(one.clone()))),
        _ => stand_in_by_position(tokens, index),
    }
}

fn is_one_value(text: &str) -> bool {
    words::is_precision(text) || (text.starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok())
}

/// `${n}.0`, `${n}.` and `0.${n}`, but not `${v}.xy` or `v2.${field}`.
fn is_in_number(before: &str, after: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
    let before_digits =
        before.strip_suffix('.').map(|whole| (whole, whole.trim_end_matches(|c: char| c.is_ascii_digit())));
    match (before_digits, after.strip_prefix('.')) {
        (Some((whole, rest)), None) => {
            rest.len() < whole.len() && !rest.ends_with(is_letter) && !after.starts_with(is_letter)
        }
        (None, Some(fraction)) => !before.ends_with(is_word_character) && !fraction.starts_with(is_letter),
        _ => false,
    }
}

fn is_alone_on_line(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')) && after.trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])
}

fn stand_in_by_position(tokens: &[Token], index: usize) -> Result<StandIn, &'static str> {
    let value = Ok(StandIn::Macro(None));
    // The check comes out the same for every precision.
    let precision = Ok(StandIn::Macro(Some("highp".to_owned())));
    match tokens[index].directive {
        Some("define" | "if" | "elif" | "ifdef" | "ifndef" | "undef" | "line") => return value,
        Some(_) => return Err("is in a directive that the conversion has to read"),
        None => {}
    }
    let is_code = |token: &&Token| token.directive.is_none();
    let earlier = || tokens[..index].iter().rev().filter(is_code).map(|token| token.text);
    let previous = earlier().next().unwrap_or(";");
    let next = tokens[index + 1..].iter().find(is_code).map_or("", |token| token.text);
    let declares = Err("names a type or a variable, which the conversion may have to change");
    match previous {
        "precision" => precision,
        _ if recognise::is_qualifier(previous) && words::is_old_type(next) => precision,
        ";" if is_in_parentheses(earlier()) => value,
        ";" | "{" | "}" | ")" | "else" | "do" => {
            Err("may hold declarations or statements, which would stay unconverted")
        }
        _ if next == "(" => Err("names a function, which the conversion may have to change"),
        "," if !is_in_parentheses(earlier()) => declares,
        _ if previous != "return" && previous.starts_with(is_word_character) => declares,
        _ if next.starts_with(is_word_character) => declares,
        _ => value,
    }
}

/// `earlier` runs backwards from the place in question.
fn is_in_parentheses<'a>(earlier: impl Iterator<Item = &'a str>) -> bool {
    let mut closed = 0;
    for text in earlier.take_while(|text| !matches!(*text, "{" | "}")) {
        match text {
            "(" if closed == 0 => return true,
            "(" => closed -= 1,
            ")" => closed += 1,
            _ => {}
        }
    }
    false
}
