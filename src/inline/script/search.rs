//! Walks a script for strings that are marked as GLSL or are plainly a shader or a piece of one.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, Program, TSType};
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::parts::Parts;
use super::{Script, with_stack};
use crate::inline::found::{Findings, Found, Part, without_holes};
use crate::inline::names::stage_in_name;
use crate::inline::recognise::{self, Kind};

struct Search<'r> {
    script: Script<'r>,
    facts: &'r Facts<'r>,
    findings: &'r mut Findings,
    /// Where an expression starts that follows a `/* glsl */`.
    marked: FxHashSet<usize>,
    /// For each enclosing node, the name that it gives to what it holds.
    names: Vec<Option<&'r str>>,
    /// The array and the place of the last `array.push(…)`.
    last_push: Option<(&'r str, Span)>,
}

pub fn search(script: Script, facts: &Facts, program: &Program, findings: &mut Findings) {
    let marks = program.comments.iter().filter(|comment| {
        script
            .text(comment.content_span())
            .trim_matches(|c: char| c == '*' || c.is_whitespace())
            .eq_ignore_ascii_case("glsl")
    });
    let marked = marks.map(|mark| {
        let after = &script.host.text[script.range(mark.span).end..];
        script.host.text.len() - after.trim_start().len()
    });
    Search { script, facts, findings, marked: marked.collect(), names: Vec::new(), last_push: None }
        .visit_program(program);
}

impl<'r> Search<'r> {
    fn kind_of(&self, expression: &Expression, parts: &Parts) -> Option<Kind> {
        let host = &self.script.host.text;
        // Most sums and arrays hold numbers.
        if !parts.parts.iter().any(|part| matches!(part, Part::Literal(_))) {
            return None;
        }
        let text = without_holes(host, &parts.parts);
        if let Expression::ArrayExpression(_) = expression {
            // With no `join` in sight it may be a list of shaders, or one of `[stage, source]`.
            let is_whole = |text: String| recognise::shape(&text, &recognise::tokens(&text)) == recognise::Shape::Whole;
            let elements = parts.parts.split(|part| matches!(part, Part::Separator(_)));
            let first_text = elements.map(|element| without_holes(host, element)).find(|text| !text.trim().is_empty());
            return recognise::kind(&text, false).filter(|&it| it == Kind::Shader && !first_text.is_some_and(is_whole));
        }
        // `vertexShader: '#define FOG\n' + chunks.sky` is one stage of a pair, though little of it is here.
        let is_named_stage =
            || self.names.iter().flatten().next_back().is_some_and(|name| stage_in_name(name).is_some());
        let is_completed =
            || !parts.holes.is_empty() && is_named_stage() && recognise::opens_as_glsl(&recognise::tokens(&text));
        recognise::kind(&text, self.is_marked(expression, parts)).or_else(|| is_completed().then_some(Kind::Piece))
    }

    /// The names that lead to a string. A piece also has that of the array which it is pushed to.
    fn path_of(&self, expression: &Expression, kind: Kind) -> Vec<String> {
        let array =
            self.last_push.filter(|(_, call)| kind == Kind::Piece && call.contains_inclusive(expression.span()));
        self.names.iter().flatten().copied().chain(array.map(|(name, _)| name)).map(str::to_owned).collect()
    }

    fn is_marked(&self, expression: &Expression, parts: &Parts) -> bool {
        parts.is_tagged || self.marked.contains(&self.script.range(expression.span()).start)
    }

    fn name_given_by(&self, kind: AstKind) -> Option<&'r str> {
        let span = match kind {
            AstKind::VariableDeclarator(declarator) => declarator.id.get_binding_identifier()?.span,
            AstKind::ObjectProperty(property) if !property.computed => property.key.span(),
            AstKind::PropertyDefinition(property) if !property.computed => property.key.span(),
            AstKind::MethodDefinition(method) if !method.computed => method.key.span(),
            AstKind::JSXAttribute(attribute) => attribute.name.span(),
            AstKind::Function(function) => function.id.as_ref()?.span,
            AstKind::Class(class) => class.id.as_ref()?.span,
            AstKind::AssignmentExpression(assignment) => assignment.left.span(),
            _ => return None,
        };
        let name = self.script.text(span).trim_matches(['"', '\'']);
        Some(name.strip_prefix("this.").unwrap_or(name))
    }
}

impl<'a> Visit<'a> for Search<'_> {
    fn enter_node(&mut self, kind: AstKind<'a>) {
        self.names.push(self.name_given_by(kind));
        if let AstKind::CallExpression(call) = kind
            && let Some(callee) = call.callee.as_member_expression()
            && callee.static_property_name() == Some("push")
        {
            self.last_push = Some((self.script.text(callee.object().span()), call.span));
        }
    }

    fn leave_node(&mut self, _: AstKind<'a>) {
        self.names.pop();
    }

    fn visit_expression(&mut self, expression: &Expression<'a>) {
        with_stack(|| {
            let Some(parts) = Parts::of(self.script, self.facts, expression) else {
                return walk::walk_expression(self, expression);
            };
            let kind = self.kind_of(expression, &parts);
            if let Some(kind) = kind {
                let (path, range) = (self.path_of(expression, kind), self.script.range(expression.span()));
                self.findings.strings.push(Found { path, range, kind, parts: parts.parts, stage: None });
            }
            match (kind, expression) {
                (Some(Kind::Shader), _) => {}
                (_, Expression::ArrayExpression(_)) => walk::walk_expression(self, expression),
                // Its literals are pieces of some other text, but a hole may hold anything.
                _ => parts.holes.iter().for_each(|(_, hole)| self.visit_expression(hole)),
            }
        });
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}
}
