//! Finds what a script lists together, and what it puts text in front of.

use oxc_ast::AstKind;
use oxc_ast::ast::{Argument, AssignmentOperator, Expression, Program, TSType};
use oxc_ast_visit::{Visit, walk};
use oxc_span::{GetSpan, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::Bindings;
use super::facts::Facts;
use super::origins::{Origins, Reach};
use super::parts::{Parts, last_name};
use super::{Script, with_stack};
use crate::inline::found::{Callee, Findings, List, Mention, Part, without_holes};
use crate::inline::paths::{is_package, is_shader_path};
use crate::inline::recognise::{self, Kind};

type Expressions<'a> = Vec<(usize, &'a Expression<'a>)>;

struct Walk<'a> {
    script: Script<'a>,
    facts: &'a Facts<'a>,
    bindings: Bindings<'a>,
    /// Each with its callee, if it is a call.
    lists: Vec<(Option<&'a Expression<'a>>, Expressions<'a>)>,
    /// By a program's expression, the shader that was attached to it and waits for its other stage.
    attached: FxHashMap<&'a str, &'a Expression<'a>>,
    /// What `shaderSource` gets.
    sources: Vec<&'a Expression<'a>>,
    /// What follows other text, where, and whether that text is GLSL for sure.
    followers: Vec<(&'a Expression<'a>, Span, bool)>,
    paths: Vec<String>,
}

pub fn find<'a>(script: Script<'a>, facts: &'a Facts<'a>, program: &'a Program<'a>, findings: &mut Findings) {
    let (lists, attached, sources, followers, paths) = Default::default();
    let mut walk = Walk { script, facts, bindings: Bindings::new(script), lists, attached, sources, followers, paths };
    walk.visit_program(program);
    walk.bindings.settle();
    let mut strings: Vec<_> = findings.strings.iter().map(|it| (it.range.start, it.kind == Kind::Shader)).collect();
    strings.sort_unstable();
    let mut origins = Origins::new(script, &walk.bindings, &strings);

    let mut compiled = FxHashSet::default();
    for source in &walk.sources {
        origins.follow(source, Reach::Passed);
        compiled.extend(origins.seen.drain());
    }
    for &(follower, at, is_glsl) in &walk.followers {
        // Any other sum of strings may be a URL or a message, so there only the shader's very text counts.
        let is_shader = is_glsl || compiled.contains(&follower.span());
        origins.follow(follower, if is_shader { Reach::MadeOrPassed } else { Reach::Text });
        findings.uses.prefixed.extend(origins.mentions.drain(..).map(|mention| (mention, script.range(at))));
    }
    for (callee, items) in &walk.lists {
        let callee = callee.map_or(Callee::Local, |callee| walk.kind_of(callee, &mut origins));
        let mut mentions = Vec::new();
        for &(index, item) in items.iter().filter(|_| items.len() > 1 || !matches!(callee, Callee::Local)) {
            origins.follow(item, Reach::Made);
            mentions.extend(origins.mentions.drain(..).map(|mention| (index, mention)));
        }
        findings.uses.lists.extend((!mentions.is_empty()).then_some(List { callee, mentions }));
    }
    findings.uses.paths.append(&mut walk.paths);
}

impl<'a> Walk<'a> {
    fn kind_of(&self, callee: &'a Expression<'a>, origins: &mut Origins<'_, 'a>) -> Callee {
        let Some(name) = last_name(callee).filter(|name| !self.bindings.functions.contains(name)) else {
            return Callee::Local;
        };
        origins.follow(callee, Reach::Text);
        if origins.mentions.iter().any(|it| matches!(it, Mention::Import { module, .. } if is_package(module))) {
            return Callee::Package;
        }
        let end = self.script.range(callee.span()).end;
        if self.script.text(callee.span()).ends_with(name) {
            Callee::Elsewhere(end - name.len()..end)
        } else {
            Callee::Local
        }
    }

    fn list(&mut self, callee: Option<&'a Expression<'a>>, items: impl Iterator<Item = Option<&'a Expression<'a>>>) {
        let may_be_shader = |item: &&Expression| item.is_string_literal() || !item.is_literal() && !item.is_function();
        let items: Vec<_> =
            items.enumerate().filter_map(|(at, item)| Some((at, item.filter(may_be_shader)?))).collect();
        if items.len() > usize::from(callee.is_none()) {
            self.lists.push((callee, items));
        }
    }

    fn call(&mut self, callee: &'a Expression<'a>, arguments: &'a [Argument<'a>]) {
        let argument = |index: usize| arguments.get(index).and_then(Argument::as_expression);
        match (last_name(callee), argument(0), argument(1)) {
            (Some("shaderSource"), _, Some(source)) => self.sources.push(source),
            (Some("attachShader"), Some(program), Some(shader)) => {
                let program = self.script.text(program.span());
                match self.attached.remove(program) {
                    Some(first) => self.list(None, [Some(first), Some(shader)].into_iter()),
                    None => _ = self.attached.insert(program, shader),
                }
            }
            _ => self.list(Some(callee), arguments.iter().map(Argument::as_expression)),
        }
    }

    /// Notes the holes that follow GLSL or another hole, as `shader` does in `defines + shader`.
    fn note_followers(&mut self, expression: &Expression, parts: &Parts<'a, 'a>) {
        let is_empty = |part: &Part| matches!(part, Part::Literal(literal) if literal.range.is_empty());
        let first = parts.parts.iter().position(|part| !is_empty(part));
        let mut holes = parts.holes.iter().filter(|(index, _)| Some(*index) != first).peekable();
        let has_other_tag = matches!(expression, Expression::TaggedTemplateExpression(_)) && !parts.is_tagged;
        if has_other_tag || holes.peek().is_none() {
            return;
        }
        let text = without_holes(&self.script.host.text, &parts.parts);
        let tokens = recognise::tokens(&text);
        let is_glsl = recognise::opens_as_glsl(&tokens);
        if is_glsl || tokens.is_empty() {
            // Where the `main` is at hand, a hole is a value or a piece.
            let lacks_main = is_glsl && !crate::source::mentions_main(&text);
            self.followers.extend(holes.map(|&(_, hole)| (hole, hole.span(), lacks_main)));
        }
    }
}

impl<'a> Visit<'a> for Walk<'a> {
    fn enter_node(&mut self, kind: AstKind<'a>) {
        self.bindings.enter(kind);
        match kind {
            AstKind::CallExpression(call) => self.call(&call.callee, &call.arguments),
            AstKind::NewExpression(call) => self.call(&call.callee, &call.arguments),
            AstKind::ArrayExpression(array) => self.list(None, array.elements.iter().map(|it| it.as_expression())),
            AstKind::ObjectExpression(object) => {
                self.list(None, object.properties.iter().map(|property| Some(&property.as_property()?.value)));
            }
            AstKind::AssignmentExpression(append) if append.operator == AssignmentOperator::Addition => {
                self.followers.push((&append.right, append.left.span(), false));
            }
            AstKind::StringLiteral(string) if is_shader_path(&string.value) => {
                self.paths.push(string.value.to_string())
            }
            _ => {}
        }
    }

    fn leave_node(&mut self, kind: AstKind<'a>) {
        self.bindings.leave(kind);
    }

    fn visit_expression(&mut self, expression: &Expression<'a>) {
        let expression = self.alloc(expression);
        let is_plain = matches!(expression, Expression::ArrayExpression(_) | Expression::StringLiteral(_));
        with_stack(|| match (!is_plain).then(|| Parts::of(self.script, self.facts, expression)).flatten() {
            Some(parts) => {
                self.note_followers(expression, &parts);
                parts.holes.iter().for_each(|(_, hole)| self.visit_expression(hole));
            }
            None => walk::walk_expression(self, expression),
        });
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}
}
