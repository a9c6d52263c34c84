//! Takes an expression that builds a string apart into literals and holes.

use oxc_ast::ast::{ArrayExpression, BinaryOperator, Expression, TemplateLiteral};
use oxc_span::{GetSpan, Span};

use super::Script;
use super::facts::{Facts, value_of};
use crate::inline::found::{Hole, Part, Value};
use crate::inline::literal::{Literal, Quoting};

pub struct Parts<'r, 'a> {
    script: Script<'r>,
    facts: &'r Facts<'r>,
    pub parts: Vec<Part>,
    /// The expression of each hole, with its index in `parts`.
    pub holes: Vec<(usize, &'r Expression<'a>)>,
    /// A template in it is tagged `glsl`.
    pub is_tagged: bool,
}

/// How the literal at hand is joined to the next, so that new lines can be written alike.
#[derive(Clone, Copy)]
enum Joint {
    None,
    Plus,
    /// `join("\n")`
    Lines,
}

impl<'r, 'a> Parts<'r, 'a> {
    /// `None` unless the expression is a literal, a template, a sum, or an array that is or may be joined.
    pub fn of(script: Script<'r>, facts: &'r Facts<'r>, expression: &'r Expression<'a>) -> Option<Self> {
        let mut parts = Self { script, facts, parts: Vec::new(), holes: Vec::new(), is_tagged: false };
        match expression {
            Expression::ArrayExpression(array) => parts.add_array(array, "\n", Joint::None),
            _ if is_text(expression) || is_sum(expression) => parts.add(expression, Joint::None),
            _ => return None,
        }
        Some(parts)
    }

    fn add(&mut self, expression: &'r Expression<'a>, joint: Joint) {
        match expression {
            Expression::StringLiteral(string) => self.add_string(string.span, joint),
            Expression::TemplateLiteral(template) => self.add_template(template, Quoting::Template),
            Expression::TaggedTemplateExpression(tagged) => {
                self.is_tagged |= is_glsl_tag(&tagged.tag);
                let is_raw = tagged.tag.is_specific_member_access("String", "raw");
                self.add_template(&tagged.quasi, if is_raw { Quoting::Raw } else { Quoting::Template });
            }
            _ => match joined_array(expression) {
                Some((array, "\n")) => self.add_array(array, "\n", Joint::Lines),
                Some((array, separator)) => self.add_array(array, separator, Joint::None),
                None => operands(expression).into_iter().for_each(|operand| self.add_operand(operand, Joint::Plus)),
            },
        }
    }

    fn add_operand(&mut self, operand: &'r Expression<'a>, joint: Joint) {
        let inner = operand.get_inner_expression();
        // What an unknown tag returns is unknown.
        let has_other_tag = matches!(inner, Expression::TaggedTemplateExpression(tagged)
            if !is_glsl_tag(&tagged.tag) && !tagged.tag.is_specific_member_access("String", "raw"));
        if !has_other_tag && (is_text(inner) || (is_sum(inner) && operands(inner).into_iter().any(is_text))) {
            self.add(inner, if inner.span() == operand.span() { joint } else { Joint::None });
        } else {
            self.add_hole(operand, operand.span());
        }
    }

    fn add_array(&mut self, array: &'r ArrayExpression<'a>, separator: &str, joint: Joint) {
        for (index, element) in array.elements.iter().enumerate() {
            if index > 0 {
                self.parts.push(Part::Separator(separator.to_owned()));
            }
            if let Some(expression) = element.as_expression() {
                self.add_operand(expression, joint);
            } else if element.is_spread() {
                let range = self.script.range(element.span());
                let (expression, value) = (range.clone(), Value::Spread);
                self.parts.push(Part::Hole(Hole { range, expression, value, is_pure: false, strings: Vec::new() }));
            }
        }
    }

    fn add_string(&mut self, span: Span, joint: Joint) {
        let quote = char::from(self.script.text(span).as_bytes()[0]);
        let before = &self.script.host.text[..self.script.range(span).start];
        let code = before.trim_end_matches([' ', '\t']);
        let gap = match code.as_bytes() {
            [.., b'\r', b'\n'] => Some(&before[code.len() - 2..]),
            [.., b'\n' | b'\r'] => Some(&before[code.len() - 1..]),
            _ => None,
        };
        let line_break = match (joint, gap) {
            (Joint::Lines, _) => format!("{quote},{}{quote}", gap.unwrap_or(" ")),
            (Joint::Plus, Some(gap)) => format!("\\n{quote} +{gap}{quote}"),
            _ => "\\n".to_owned(),
        };
        let range = self.script.range(span.shrink(1));
        self.parts.push(Part::Literal(Literal { range, quoting: Quoting::Quote(quote), line_break }));
    }

    fn add_template(&mut self, template: &'r TemplateLiteral<'a>, quoting: Quoting) {
        for (index, text) in template.quasis.iter().enumerate() {
            let (range, line_break) = (self.script.range(text.span), self.script.line_end.to_owned());
            self.parts.push(Part::Literal(Literal { range, quoting, line_break }));
            if let (Some(expression), Some(next)) = (template.expressions.get(index), template.quasis.get(index + 1)) {
                self.add_hole(expression, Span::new(text.span.end, next.span.start));
            }
        }
    }

    fn add_hole(&mut self, expression: &'r Expression<'a>, span: Span) {
        let range = self.script.range(expression.span());
        let constant = expression.get_identifier_reference().and_then(|name| self.facts.constant(&name.name));
        let (written_at, value) = constant.cloned().unwrap_or_else(|| (range.clone(), value_of(expression)));
        self.holes.push((self.parts.len(), expression));
        self.parts.push(Part::Hole(Hole {
            range: self.script.range(span),
            expression: range,
            value,
            is_pure: is_pure(expression),
            strings: self.facts.strings_in(&written_at).to_vec(),
        }));
    }
}

/// The last word of `a`, `a.b` or `a["b"]`.
pub fn last_name<'a>(expression: &Expression<'a>) -> Option<&'a str> {
    match expression.get_inner_expression() {
        Expression::Identifier(identifier) => Some(identifier.name.as_str()),
        other => other.as_member_expression()?.static_property_name(),
    }
}

pub fn is_glsl_tag(tag: &Expression) -> bool {
    last_name(tag).is_some_and(|name| name.eq_ignore_ascii_case("glsl"))
}

fn is_text(expression: &Expression) -> bool {
    use Expression::{StringLiteral, TaggedTemplateExpression, TemplateLiteral};
    matches!(expression, StringLiteral(_) | TemplateLiteral(_) | TaggedTemplateExpression(_))
        || joined_array(expression).is_some()
}

fn is_sum(expression: &Expression) -> bool {
    matches!(expression, Expression::BinaryExpression(sum) if sum.operator == BinaryOperator::Addition)
}

/// The operands of a sum. Those before its first string may add up as numbers, so they stay one.
fn operands<'r, 'a>(mut sum: &'r Expression<'a>) -> Vec<&'r Expression<'a>> {
    // From the right: each operand, and all that is to its left.
    let mut steps = Vec::new();
    while let Expression::BinaryExpression(binary) = sum
        && is_sum(sum)
    {
        steps.push((&binary.right, &binary.left));
        sum = &binary.left;
    }
    if !is_text(sum.get_inner_expression())
        && let Some(first) = steps.iter().rposition(|(operand, _)| is_text(operand.get_inner_expression()))
    {
        sum = steps[first].1;
        steps.truncate(first + 1);
    }
    std::iter::once(sum).chain(steps.into_iter().rev().map(|(operand, _)| operand)).collect()
}

/// The array and the separator of `[…].join("\n")`, or of a join with other white space or none.
fn joined_array<'r, 'a>(expression: &'r Expression<'a>) -> Option<(&'r ArrayExpression<'a>, &'a str)> {
    let Expression::CallExpression(call) = expression else { return None };
    let callee = call.callee.as_member_expression().filter(|callee| callee.static_property_name() == Some("join"))?;
    let Expression::ArrayExpression(array) = callee.object().get_inner_expression() else { return None };
    let separator = match call.arguments.first()?.as_expression()? {
        Expression::StringLiteral(string) => string.value,
        Expression::TemplateLiteral(template) if template.expressions.is_empty() => template.quasis[0].value.cooked?,
        _ => return None,
    };
    separator.trim().is_empty().then_some((array, separator.as_str()))
}

fn is_pure(expression: &Expression) -> bool {
    super::with_stack(|| match expression.get_inner_expression() {
        Expression::Identifier(_) | Expression::ThisExpression(_) => true,
        Expression::StaticMemberExpression(member) => is_pure(&member.object),
        Expression::BinaryExpression(binary) => is_pure(&binary.left) && is_pure(&binary.right),
        Expression::LogicalExpression(logical) => is_pure(&logical.left) && is_pure(&logical.right),
        Expression::ConditionalExpression(choice) => {
            [&choice.test, &choice.consequent, &choice.alternate].into_iter().all(is_pure)
        }
        Expression::CallExpression(call) => {
            matches!(last_name(&call.callee), Some("toFixed" | "min" | "max" | "floor" | "ceil" | "round"))
                && is_pure(&call.callee)
                && call.arguments.iter().all(|argument| argument.as_expression().is_some_and(is_pure))
        }
        other => other.is_literal(),
    })
}
