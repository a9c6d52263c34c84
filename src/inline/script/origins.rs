//! Follows a value back to the strings, imports and names that it may be made of.

use oxc_ast::ast::{Argument, BinaryOperator, Expression};
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashSet;

use super::Script;
use super::bindings::{Binding, Bindings};
use super::parts::last_name;
use crate::inline::found::Mention;

/// The longest string that may be an id or a path.
const LONGEST_NAME: usize = 256;

/// How far a value is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Through variables only: it is the shader's very text.
    Text,
    /// Also into any call that makes it, as a shader object is made of a text, and a text of an id or a URL.
    Made,
    /// Also from a parameter to each call of its function.
    MadeOrPassed,
    /// Through parameters and this script's functions, but not into what other functions are given.
    Passed,
}

pub struct Origins<'o, 'a> {
    script: Script<'a>,
    bindings: &'o Bindings<'a>,
    /// Where each string with GLSL starts, and whether it is a whole shader.
    strings: &'o [(usize, bool)],
    /// Each with the properties that are taken of it, the last first.
    waiting: Vec<(&'a Expression<'a>, Vec<&'a str>, Reach)>,
    pub mentions: Vec<Mention>,
    /// The expressions on the way.
    pub seen: FxHashSet<Span>,
}

impl<'o, 'a> Origins<'o, 'a> {
    pub fn new(script: Script<'a>, bindings: &'o Bindings<'a>, strings: &'o [(usize, bool)]) -> Self {
        Self { script, bindings, strings, waiting: Vec::new(), mentions: Vec::new(), seen: FxHashSet::default() }
    }

    /// Sets `mentions` and `seen`. Each list of a script is asked about, so those get few steps.
    pub fn follow(&mut self, value: &'a Expression<'a>, reach: Reach) {
        self.mentions.clear();
        self.seen.clear();
        self.waiting.push((value, Vec::new(), reach));
        for _ in 0..if matches!(reach, Reach::Text | Reach::Made) { 48 } else { 4096 } {
            let Some((value, properties, reach)) = self.waiting.pop() else { break };
            if self.seen.insert(value.span()) {
                self.step(value.get_inner_expression(), properties, reach);
            }
        }
        self.waiting.clear();
    }

    fn go(&mut self, values: impl IntoIterator<Item = &'a Expression<'a>>, properties: &[&'a str], reach: Reach) {
        self.waiting.extend(values.into_iter().map(|value| (value, properties.to_vec(), reach)));
    }

    fn name(&mut self, span: Span, reach: Reach) {
        if reach != Reach::Text && span.size() as usize <= LONGEST_NAME {
            self.mentions.push(Mention::Name(self.script.range(span)));
        }
    }

    fn step(&mut self, value: &'a Expression<'a>, mut properties: Vec<&'a str>, reach: Reach) {
        let span = value.span();
        if let Ok(found) = self.strings.binary_search_by_key(&self.script.range(span).start, |string| string.0) {
            self.mentions.push(Mention::At(self.strings[found].0));
            if self.strings[found].1 {
                return;
            }
        }
        if let Some(member) = value.get_member_expr() {
            if let Some(binding) = self.bindings.get(self.script.text(span), span.start) {
                self.variable(binding, span, &properties, reach);
            }
            self.name(span, reach);
            match (member.static_property_name(), value) {
                (Some(property), _) => properties.push(property),
                (None, Expression::ComputedMemberExpression(it)) if reach != Reach::Text => {
                    self.go([&it.expression], &[], reach);
                }
                _ => return,
            }
            return self.go([member.object()], &properties, reach);
        }
        match value {
            Expression::Identifier(name) => match self.bindings.get(&name.name, span.start) {
                Some(binding) => self.variable(binding, span, &properties, reach),
                None => self.name(span, reach),
            },
            Expression::StringLiteral(_) => self.name(span.shrink(1), reach),
            Expression::ConditionalExpression(it) => self.go([&it.consequent, &it.alternate], &properties, reach),
            Expression::SequenceExpression(it) => self.go(it.expressions.last(), &properties, reach),
            Expression::AssignmentExpression(it) => self.go([&it.right], &properties, reach),
            Expression::LogicalExpression(it) => self.go([&it.left, &it.right], &properties, reach),
            Expression::ObjectExpression(object) if reach != Reach::Text || !properties.is_empty() => {
                let (wanted, script) = (properties.pop(), self.script);
                let all = object.properties.iter().filter_map(|property| property.as_property());
                let key = |span| script.text(span).trim_matches(['"', '\'']);
                self.go(
                    all.filter(|it| wanted.is_none_or(|name| key(it.key.span()) == name)).map(|it| &it.value),
                    &properties,
                    reach,
                );
            }
            Expression::CallExpression(call) => self.call(&call.callee, &call.arguments, &properties, reach),
            _ if reach == Reach::Text => {}
            Expression::NewExpression(call) => self.call(&call.callee, &call.arguments, &properties, reach),
            Expression::AwaitExpression(it) => self.go([&it.argument], &properties, reach),
            Expression::ArrayExpression(array) => {
                self.go(array.elements.iter().filter_map(|element| element.as_expression()), &properties, reach);
            }
            Expression::TemplateLiteral(it) if it.expressions.is_empty() => self.name(span.shrink(1), reach),
            Expression::TemplateLiteral(it) => self.go(&it.expressions, &[], reach),
            Expression::TaggedTemplateExpression(it) => self.go(&it.quasi.expressions, &[], reach),
            Expression::BinaryExpression(sum) if sum.operator == BinaryOperator::Addition => {
                self.go([&sum.left, &sum.right], &[], reach);
            }
            _ => {}
        }
    }

    fn variable(&mut self, binding: &Binding<'a>, at: Span, properties: &[&'a str], reach: Reach) {
        if let Some((module, name)) = binding.import {
            return self.import(module, name, properties);
        }
        let above = binding.writes.partition_point(|write| write.from <= at.start);
        // A function may run after a line that is below it.
        let end = if above == 0 && binding.parameter.is_none() { binding.writes.len() } else { above };
        for write in binding.writes[..end].iter().rev().take(64) {
            let properties: Vec<_> = properties.iter().copied().chain(write.property).collect();
            self.go([write.value], &properties, reach);
            if !write.appends {
                return;
            }
        }
        if let (Some((function, index)), Reach::Passed | Reach::MadeOrPassed) = (binding.parameter, reach) {
            self.mentions.push(Mention::Parameter(function.to_owned(), index));
            let calls = self.bindings.calls.get(function).into_iter().flatten();
            self.go(calls.filter_map(|arguments| arguments.get(index)?.as_expression()), properties, reach);
        }
    }

    fn import(&mut self, module: &str, name: Option<&str>, properties: &[&str]) {
        let names = name.into_iter().chain(properties.iter().rev().copied()).filter(|&name| name != "default");
        self.mentions.push(Mention::Import { module: module.to_owned(), names: names.map(str::to_owned).collect() });
    }

    fn call(
        &mut self,
        callee: &'a Expression<'a>,
        arguments: &'a [Argument<'a>],
        properties: &[&'a str],
        reach: Reach,
    ) {
        let name = last_name(callee).unwrap_or("?");
        if let ("require", [Argument::StringLiteral(module)]) = (name, arguments) {
            return self.import(&module.value, None, properties);
        }
        if reach == Reach::Text {
            return;
        }
        // What this call returns does not come from the function's other calls.
        let inside = if reach == Reach::MadeOrPassed { Reach::Made } else { reach };
        let bindings = self.bindings;
        self.go(bindings.returns.get(name).into_iter().flatten().copied().take(8), properties, inside);
        if reach != Reach::Passed {
            self.go(arguments.iter().filter_map(Argument::as_expression), &[], reach);
        }
        // `source.trim()`, but not `gl.createShader()`.
        let keeps_text =
            name.starts_with("trim") || matches!(name, "replace" | "replaceAll" | "join" | "text" | "then" | "html");
        self.go(callee.as_member_expression().filter(|_| keeps_text).map(|it| it.object()), &[], reach);
    }
}
