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
mod structs;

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
        item_start: 0,
        body: Body::default(),
        depth_range: None,
    };
    resolver.module.exprs.reserve(parsed.stream.tokens.len() / 2);
    resolver.module.references.reserve(parsed.stream.tokens.len() / 4);
    resolver.module.symbols.reserve(parsed.stream.tokens.len() / 12);
    resolver.scopes.reserve(parsed.stream.tokens.len() / 24);
    for item in &parsed.items {
        (resolver.item_start, resolver.module.depth) = (item.start, resolver.module.depth.max(item.tree.depth));
        item.tree.syntax.0.iter().for_each(|declaration| resolver.top_level(declaration, parsed.shape));
    }
    resolver.module
}

struct Resolver<'s, 'u> {
    stream: &'s Stream<'u>,
    module: Module<'u>,
    scopes: Scopes<'u>,
    /// What the offsets in the current tree count from.
    item_start: Pos,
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

impl Resolver<'_, '_> {
    fn top_level(&mut self, declaration: &ast::ExternalDeclaration, shape: Shape) {
        match &declaration.content {
            ast::ExternalDeclarationData::FunctionDefinition(definition) if shape == Shape::Statements => {
                self.block(&definition.statement.statement_list);
            }
            ast::ExternalDeclarationData::FunctionDefinition(definition) => self.function_definition(definition),
            ast::ExternalDeclarationData::Declaration(declaration) => {
                if let Some(Statement::Declare(declaration)) = self.declaration(declaration) {
                    self.module.globals.push(declaration);
                }
            }
            ast::ExternalDeclarationData::Preprocessor(_) => {}
        }
    }

    fn span<T: NodeContent>(&self, node: &Node<T>) -> Span {
        let range = node.span.map(|span| span.range()).unwrap_or_default();
        Span::new(self.item_start + Pos::from(range.start()), self.item_start + Pos::from(range.end()))
    }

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
