//! Evaluates the expressions of `#if` and `#line`.

use std::ops::Range;

use super::directive::Directive;
use super::lexer::{TokenKind, integer_value};
use super::unit::{Dialect, TokenId, Unit};
use super::words;
use crate::limits;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term<'u> {
    Value(i32),
    /// A name whose value only the host knows.
    Unknown,
    Operator(&'u str),
}

impl<'u> Term<'u> {
    pub fn of(unit: &'u Unit, id: TokenId) -> Self {
        let text = unit.text(id);
        match unit.kind(id) {
            TokenKind::Word => Self::Unknown,
            TokenKind::Number => integer_value(text.trim_end_matches(['u', 'U']))
                .and_then(|value| u32::try_from(value).ok())
                .map_or(Self::Operator(text), |value| Self::Value(value.cast_signed())),
            _ => Self::Operator(text),
        }
    }
}

/// The value of a macro that every browser defines on a device with WebGL2.
pub fn predefined(name: &str, dialect: Dialect) -> Option<i32> {
    match (name, dialect) {
        ("GL_ES" | "GL_FRAGMENT_PRECISION_HIGH", _) => Some(1),
        ("__VERSION__", Dialect::Es100) => Some(100),
        ("__VERSION__", Dialect::Es300) => Some(300),
        // Hosts turn these on wherever they exist, and they exist wherever WebGL2 does.
        (_, Dialect::Es100) => words::core_extension_feature(name).map(|_| 1),
        (_, Dialect::Es300) => None,
    }
}

/// For `defined NAME` or `defined(NAME)` at the start of `tokens`: the name, and the tokens after.
pub fn defined_operand(unit: &Unit, tokens: Range<TokenId>) -> Option<(TokenId, Range<TokenId>)> {
    let start = tokens.start;
    if tokens.len() < 2 || unit.text(start) != "defined" {
        return None;
    }
    let parenthesised = tokens.len() >= 4 && unit.text(start + 1) == "(" && unit.text(start + 3) == ")";
    let (name, rest) = if parenthesised { (start + 2, start + 4) } else { (start + 1, start + 2) };
    (unit.kind(name) == TokenKind::Word).then_some((name, rest..tokens.end))
}

/// A branch's condition, if it is the same whatever the host defines.
pub fn fixed_value(unit: &Unit, directive: &Directive) -> Option<bool> {
    let is_defined = |id| predefined(unit.text(id), unit.dialect).map(|_| true);
    let mut rest = directive.arguments();
    match directive.name(unit) {
        "else" => return Some(true),
        "ifdef" => return is_defined(rest.start),
        "ifndef" => return is_defined(rest.start).map(|defined| !defined),
        _ => {}
    }
    let mut terms = Vec::new();
    while !rest.is_empty() {
        if let Some((name, after)) = defined_operand(unit, rest.clone()) {
            terms.push(is_defined(name).map_or(Term::Unknown, |_| Term::Value(1)));
            rest = after;
        } else {
            terms.push(predefined(unit.text(rest.start), unit.dialect).map_or(Term::of(unit, rest.start), Term::Value));
            rest.start += 1;
        }
    }
    match evaluate(&terms) {
        Ok((value, [])) => value.map(|value| value != 0),
        _ => None,
    }
}

/// The value of the expression at the start of `terms`, `None` if it depends on an unknown, and the
/// terms after it.
pub fn evaluate<'t, 'u>(terms: &'t [Term<'u>]) -> Result<(Option<i32>, &'t [Term<'u>]), &'static str> {
    let mut parser = Parser { rest: terms, depth: 0, skipping: false };
    let value = parser.binary(0)?;
    Ok((value, parser.rest))
}

const LOOSEST_FIRST: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

struct Parser<'t, 'u> {
    rest: &'t [Term<'u>],
    depth: usize,
    /// In the side of `&&` or `||` that is not evaluated, where dividing by zero is allowed.
    skipping: bool,
}

type Value = Result<Option<i32>, &'static str>;

impl Parser<'_, '_> {
    fn binary(&mut self, loosest: usize) -> Value {
        let mut left = self.unary()?;
        while let [Term::Operator(operator), rest @ ..] = self.rest {
            let level = LOOSEST_FIRST.iter().position(|level| level.contains(operator));
            let Some(level) = level.filter(|&level| level >= loosest) else { break };
            self.rest = rest;
            let deciding = match *operator {
                "||" => Some(true),
                "&&" => Some(false),
                _ => None,
            };
            let decides = |side: Option<i32>| deciding.is_some() && side.map(|side| side != 0) == deciding;
            let was_skipping = self.skipping;
            self.skipping |= decides(left);
            let right = self.binary(level + 1)?;
            self.skipping = was_skipping;
            left = match (left, right) {
                _ if decides(left) || decides(right) => deciding.map(i32::from),
                (Some(left), Some(right)) if !self.skipping => Some(apply(operator, left, right)?),
                _ => None,
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Value {
        let (&term, rest) = self.rest.split_first().ok_or("the expression ends too early")?;
        self.rest = rest;
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err("the expression is nested too deeply");
        }
        let value = match term {
            Term::Value(value) => Some(value),
            Term::Unknown => None,
            Term::Operator("+") => self.unary()?,
            Term::Operator("-") => self.unary()?.map(i32::wrapping_neg),
            Term::Operator("~") => self.unary()?.map(|value| !value),
            Term::Operator("!") => self.unary()?.map(|value| i32::from(value == 0)),
            Term::Operator("(") => {
                let value = self.binary(0)?;
                self.rest = self.rest.strip_prefix(&[Term::Operator(")")]).ok_or("a `)` is missing")?;
                value
            }
            Term::Operator(_) => return Err("the preprocessor computes only with 32-bit integers"),
        };
        self.depth -= 1;
        Ok(value)
    }
}

fn apply(operator: &str, left: i32, right: i32) -> Result<i32, &'static str> {
    Ok(match operator {
        "/" | "%" if right == 0 => return Err("this divides by zero"),
        "||" => i32::from(left != 0 || right != 0),
        "&&" => i32::from(left != 0 && right != 0),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => i32::from(left == right),
        "!=" => i32::from(left != right),
        "<" => i32::from(left < right),
        ">" => i32::from(left > right),
        "<=" => i32::from(left <= right),
        ">=" => i32::from(left >= right),
        "<<" => left.wrapping_shl(right.cast_unsigned()),
        // Browsers shift in zeros here.
        ">>" => left.cast_unsigned().wrapping_shr(right.cast_unsigned()).cast_signed(),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left.wrapping_div(right),
        _ => left.wrapping_rem(right),
    })
}
