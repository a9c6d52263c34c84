//! What a first pass learns of a script: its strings, and the variables whose value is certain.

use std::ops::Range;

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, IdentifierReference, Program, SimpleAssignmentTarget, TSType};
use oxc_ast_visit::{Visit, walk};
use oxc_span::GetSpan;
use rustc_hash::FxHashMap;

use super::{Script, with_stack};
use crate::inline::found::Value;

pub struct Facts<'h> {
    script: Script<'h>,
    /// The inside of each string and of each piece of a template, in order.
    pub strings: Vec<Range<usize>>,
    variables: FxHashMap<String, Variable>,
}

/// Scopes are not followed: a name that is declared or assigned twice anywhere is simply not known.
#[derive(Default)]
struct Variable {
    writes: usize,
    initialiser: Option<(Range<usize>, Value)>,
}

impl<'h> Facts<'h> {
    pub fn of(script: Script<'h>, program: &Program) -> Self {
        let mut facts = Self { script, strings: Vec::new(), variables: FxHashMap::default() };
        facts.visit_program(program);
        facts.strings.sort_by_key(|range| range.start);
        facts
    }

    /// The place and value of the initialiser of a variable that has no other.
    pub fn constant(&self, name: &str) -> Option<&(Range<usize>, Value)> {
        self.variables.get(name).filter(|variable| variable.writes == 1)?.initialiser.as_ref()
    }

    pub fn strings_in(&self, range: &Range<usize>) -> &[Range<usize>] {
        let before = |offset: usize| self.strings.partition_point(|string| string.start < offset);
        &self.strings[before(range.start)..before(range.end)]
    }

    fn variable(&mut self, name: &str) -> &mut Variable {
        self.variables.entry(name.to_owned()).or_default()
    }

    fn note_write(&mut self, target: &IdentifierReference) {
        self.variable(&target.name).writes += 1;
    }
}

/// The text of an expression that needs no variable to tell.
pub fn value_of(expression: &Expression) -> Value {
    match expression.get_inner_expression() {
        Expression::ConditionalExpression(choice) => match (text_of(&choice.consequent), text_of(&choice.alternate)) {
            (Some(one), Some(other)) => Value::Either(one, other),
            _ => Value::Unknown,
        },
        other => text_of(other).map_or(Value::Unknown, Value::Known),
    }
}

fn text_of(expression: &Expression) -> Option<String> {
    let template = match expression.get_inner_expression() {
        Expression::StringLiteral(string) => return Some(string.value.to_string()),
        Expression::NumericLiteral(number) => return Some(number.value.to_string()),
        Expression::TemplateLiteral(template) => template,
        Expression::TaggedTemplateExpression(tagged) if super::parts::is_glsl_tag(&tagged.tag) => &tagged.quasi,
        _ => return None,
    };
    template.expressions.is_empty().then(|| template.quasis[0].value.cooked.map(|text| text.to_string()))?
}

impl<'a> Visit<'a> for Facts<'_> {
    fn enter_node(&mut self, kind: AstKind<'a>) {
        match kind {
            AstKind::StringLiteral(string) if string.value != "use strict" => {
                self.strings.push(self.script.range(string.span.shrink(1)));
            }
            AstKind::TemplateElement(element) => self.strings.push(self.script.range(element.span)),
            AstKind::BindingIdentifier(binding) => self.variable(&binding.name).writes += 1,
            AstKind::AssignmentTargetPropertyIdentifier(target) => self.note_write(&target.binding),
            AstKind::VariableDeclarator(declarator) => {
                if let (Some(name), Some(value)) = (declarator.id.get_identifier_name(), &declarator.init) {
                    self.variable(&name).initialiser = Some((self.script.range(value.span()), value_of(value)));
                }
            }
            _ => {}
        }
    }

    fn visit_simple_assignment_target(&mut self, target: &SimpleAssignmentTarget<'a>) {
        if let SimpleAssignmentTarget::AssignmentTargetIdentifier(name) = target {
            self.note_write(name);
        }
        walk::walk_simple_assignment_target(self, target);
    }

    fn visit_expression(&mut self, expression: &Expression<'a>) {
        with_stack(|| walk::walk_expression(self, expression));
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}
}
