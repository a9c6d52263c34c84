//! Turns glsl-lang's tree into a [`Module`]: looks each name up, and types each expression.
//!
//! It never stops at an error, because a tree that holds several branches at once breaks rules that
//! no real configuration does. It notes a problem and goes on with the best type that it has.

mod call;
mod declaration;
mod expression;
mod function;
mod scope;
mod statement;

use glsl_lang::ast::{self, Node, NodeContent};

use self::scope::Scopes;
use super::tree::{FunctionId, Module, Problem, ProblemKind, Statement, SymbolId};
use super::types::Type;
use crate::syntax::{Parsed, Pos, Shape, Span, Stream};

pub fn resolve<'u>(parsed: &Parsed<'u>) -> Module<'u> {
    let mut resolver = Resolver {
        stream: &parsed.stream,
        module: Module::default(),
        scopes: Scopes::default(),
        body: Body::default(),
        depth_range: None,
    };
    resolver.module.exprs.reserve(parsed.stream.tokens.len() / 2);
    for item in &parsed.tree.0 {
        match &item.content {
            ast::ExternalDeclarationData::FunctionDefinition(definition) if parsed.shape == Shape::Statements => {
                resolver.block(&definition.statement.statement_list);
            }
            ast::ExternalDeclarationData::FunctionDefinition(definition) => resolver.function_definition(definition),
            ast::ExternalDeclarationData::Declaration(declaration) => {
                if let Some(Statement::Declare(declaration)) = resolver.declaration(declaration) {
                    resolver.module.globals.push(declaration);
                }
            }
            ast::ExternalDeclarationData::Preprocessor(_) => {}
        }
    }
    resolver.module
}

struct Resolver<'s, 'u> {
    stream: &'s Stream<'u>,
    module: Module<'u>,
    scopes: Scopes<'u>,
    body: Body,
    depth_range: Option<SymbolId>,
}

/// The function body that is being resolved.
#[derive(Default)]
struct Body {
    result: Option<Type>,
    loops: usize,
    switches: usize,
    returns: Vec<Pos>,
    calls: Vec<(FunctionId, Pos)>,
}

fn span<T: NodeContent>(node: &Node<T>) -> Span {
    node.span.map_or_else(Span::default, |span| Span::new(span.range().start().into(), span.range().end().into()))
}

impl Resolver<'_, '_> {
    fn problem(&mut self, span: Span, kind: ProblemKind) {
        self.module.problems.push(Problem { span, kind });
    }

    fn broken(&mut self, span: Span, message: impl Into<String>, help: &'static str) {
        self.problem(span, ProblemKind::Rule { message: message.into(), help });
    }

    /// `what` completes "expected float ...", as in "for this condition".
    fn expect(&mut self, span: Span, found: Type, expected: Type, what: &str) {
        if !found.agrees_with(expected) {
            let (expected, found) = (self.module.type_name(expected), self.module.type_name(found));
            self.broken(span, format!("expected {expected} {what}, found {found}"), NO_CONVERSIONS);
        }
    }
}

const NO_CONVERSIONS: &str =
    "GLSL ES converts no types by itself: write 1.0 for a float, or convert with float(x), vec3(x) and so on";
