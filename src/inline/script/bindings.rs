//! What a script gives each of its variables, parameters and properties. Blocks are no scopes here, and the last
//! assignment above a use stands for all: that is enough to follow a shader from its string to its program.

use oxc_ast::AstKind;
use oxc_ast::ast::{
    Argument, AssignmentOperator, BindingPattern, Expression, ForStatementLeft, FormalParameters, ImportDeclaration,
    ImportDeclarationSpecifier,
};
use oxc_span::{GetSpan, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Script;

#[derive(Default)]
pub struct Binding<'a> {
    /// In the order of the text.
    pub writes: Vec<Write<'a>>,
    /// The name of its function, and its index.
    pub parameter: Option<(&'a str, usize)>,
    /// The path, and the export unless it is the default or all of them.
    pub import: Option<(&'a str, Option<&'a str>)>,
}

#[derive(Clone, Copy)]
pub struct Write<'a> {
    /// From where on it holds.
    pub from: u32,
    pub value: &'a Expression<'a>,
    /// `key` in `const { key } = value`.
    pub property: Option<&'a str>,
    /// It is `+=`, so the earlier value stays.
    pub appends: bool,
}

struct Scope<'a> {
    span: Span,
    parent: usize,
    function: &'a str,
    names: FxHashMap<&'a str, Binding<'a>>,
}

pub struct Bindings<'a> {
    script: Script<'a>,
    /// The script's, and then one for each function, in the order of the text.
    scopes: Vec<Scope<'a>>,
    current: usize,
    /// By the start of a function that has no name of its own: the name that it is given.
    function_names: FxHashMap<u32, &'a str>,
    class: &'a str,
    /// They wait until all declarations are known.
    assignments: Vec<(&'a str, Write<'a>)>,
    pub functions: FxHashSet<&'a str>,
    /// By the name of the function.
    pub returns: FxHashMap<&'a str, Vec<&'a Expression<'a>>>,
    pub calls: FxHashMap<&'a str, Vec<&'a [Argument<'a>]>>,
}

impl<'a> Bindings<'a> {
    pub fn new(script: Script<'a>) -> Self {
        let scopes = vec![Scope { span: Span::new(0, u32::MAX), parent: 0, function: "", names: <_>::default() }];
        let (function_names, assignments, functions, returns, calls) = Default::default();
        Self { script, scopes, current: 0, function_names, class: "", assignments, functions, returns, calls }
    }

    /// What `name` means at an offset. A property goes by its whole text, as `this.vertex`.
    pub fn get(&self, name: &str, at: u32) -> Option<&Binding<'a>> {
        self.scopes[self.scope_of(name, at)].names.get(name)
    }

    fn scope_of(&self, name: &str, at: u32) -> usize {
        let mut index = self.scopes.partition_point(|scope| scope.span.start <= at) - 1;
        while index > 0 && (self.scopes[index].span.end <= at || !self.scopes[index].names.contains_key(name)) {
            index = self.scopes[index].parent;
        }
        index
    }

    pub fn enter(&mut self, kind: AstKind<'a>) {
        match kind {
            AstKind::ImportDeclaration(import) => self.import(import),
            AstKind::Class(class) => self.class = class.id.as_ref().map_or("", |id| id.name.as_str()),
            AstKind::Function(function) => {
                self.open(function.span, function.id.as_ref().map(|id| id.name.as_str()), &function.params);
            }
            AstKind::ArrowFunctionExpression(arrow) => {
                self.open(arrow.span, None, &arrow.params);
                arrow.get_expression().into_iter().for_each(|value| self.note_return(value));
            }
            AstKind::ReturnStatement(statement) => statement.argument.iter().for_each(|it| self.note_return(it)),
            AstKind::MethodDefinition(method) => {
                let name = self.script.text(method.key.span());
                self.function_names
                    .insert(method.value.span.start, if name == "constructor" { self.class } else { name });
            }
            AstKind::ObjectProperty(property) => self.name_function(property.key.span(), &property.value),
            AstKind::VariableDeclarator(declarator) => {
                declarator.id.get_binding_identifiers().iter().for_each(|id| _ = self.declare(id.name.as_str()));
                if let Some(value) = &declarator.init {
                    self.name_function(declarator.id.span(), value);
                    self.bind(&declarator.id, value, declarator.span.end);
                }
            }
            AstKind::ForOfStatement(each) => {
                if let ForStatementLeft::VariableDeclaration(left) = &each.left {
                    left.declarations.iter().for_each(|it| self.bind(&it.id, &each.right, each.right.span().end));
                }
            }
            AstKind::AssignmentExpression(it) => {
                self.name_function(it.left.span(), &it.right);
                let appends = it.operator != AssignmentOperator::Assign;
                let write = Write { from: it.span.end - 1, value: &it.right, property: None, appends };
                self.assignments.push((self.script.text(it.left.span()), write));
            }
            AstKind::NewExpression(call) => self.call(&call.callee, &call.arguments, call.span),
            AstKind::CallExpression(call) => self.call(&call.callee, &call.arguments, call.span),
            _ => {}
        }
    }

    pub fn leave(&mut self, kind: AstKind<'a>) {
        if matches!(kind, AstKind::Function(_) | AstKind::ArrowFunctionExpression(_)) {
            self.current = self.scopes[self.current].parent;
        }
    }

    /// Ends the walk.
    pub fn settle(&mut self) {
        self.assignments.sort_by_key(|(_, write)| write.from);
        for (name, write) in std::mem::take(&mut self.assignments) {
            let scope = self.scope_of(name, write.from - 1);
            self.scopes[scope].names.entry(name).or_default().writes.push(write);
        }
    }

    fn declare(&mut self, name: &'a str) -> &mut Binding<'a> {
        self.scopes[self.current].names.entry(name).or_default()
    }

    fn import(&mut self, import: &'a ImportDeclaration<'a>) {
        for specifier in import.specifiers.iter().flatten() {
            let name = match specifier {
                ImportDeclarationSpecifier::ImportSpecifier(named) => Some(named.imported.name().as_str()),
                _ => None,
            };
            self.declare(specifier.local().name.as_str()).import = Some((import.source.value.as_str(), name));
        }
    }

    fn name_function(&mut self, target: Span, value: &Expression) {
        if value.is_function() {
            self.function_names.insert(value.span().start, self.script.text(target).rsplit('.').next().unwrap_or(""));
        }
    }

    fn open(&mut self, span: Span, name: Option<&'a str>, parameters: &'a FormalParameters<'a>) {
        let function = self.function_names.remove(&span.start).or(name).unwrap_or_default();
        self.functions.insert(function);
        self.scopes.push(Scope { span, parent: self.current, function, names: <_>::default() });
        self.current = self.scopes.len() - 1;
        for (index, parameter) in parameters.items.iter().enumerate() {
            for id in parameter.pattern.get_binding_identifiers() {
                self.declare(id.name.as_str()).parameter = Some((function, index)).filter(|_| !function.is_empty());
            }
        }
    }

    fn note_return(&mut self, value: &'a Expression<'a>) {
        self.returns.entry(self.scopes[self.current].function).or_default().push(value);
    }

    fn bind(&mut self, pattern: &'a BindingPattern<'a>, value: &'a Expression<'a>, from: u32) {
        let mut bind = |pattern: &'a BindingPattern<'a>, property| {
            let write = Write { from, value, property, appends: false };
            self.assignments.extend(pattern.get_binding_identifiers().iter().map(|id| (id.name.as_str(), write)));
        };
        match pattern {
            BindingPattern::ObjectPattern(object) => {
                object.properties.iter().for_each(|it| bind(&it.value, Some(self.script.text(it.key.span()))));
            }
            _ => bind(pattern, None),
        }
    }

    fn call(&mut self, callee: &'a Expression<'a>, arguments: &'a [Argument<'a>], span: Span) {
        let Some(name) = super::parts::last_name(callee) else { return };
        self.calls.entry(name).or_default().push(arguments);
        let argument = |index: usize| arguments.get(index).and_then(Argument::as_expression);
        match (name, argument(0), argument(1), callee.as_member_expression()) {
            // A shader object stands for its text from here on.
            ("shaderSource", Some(shader), Some(value), _) => {
                let write = Write { from: span.end, value, property: None, appends: false };
                self.assignments.push((self.script.text(shader.span()), write));
            }
            ("then" | "map" | "forEach", Some(callback), _, Some(method)) => {
                let parameters = match callback {
                    Expression::ArrowFunctionExpression(arrow) => &arrow.params,
                    Expression::FunctionExpression(function) => &function.params,
                    _ => return,
                };
                parameters.items.iter().take(1).for_each(|it| self.bind(&it.pattern, method.object(), it.span.end));
            }
            _ => {}
        }
    }
}
