//! Rules of ES 3.00 that need a whole module or its stage. Types are checked as they are resolved.

use crate::Stage;
use crate::analysis::builtins::{self, Access};
use crate::analysis::operators::UnaryOp;
use crate::analysis::tree::{
    Callee, Direction, Expr, ExprId, ExprKind, Module, Problem, ProblemKind, Symbol, SymbolKind,
};
use crate::analysis::types::{Base, Scalar, swizzle};
use crate::analysis::{Reading, constant};
use crate::syntax::{Pos, Span, Stream, words};

struct Rules<'r, 'u> {
    stream: &'r Stream<'u>,
    module: &'r Module<'u>,
    stage: Stage,
    problems: Vec<Problem>,
}

pub fn check(reading: &Reading, stage: Stage) -> Vec<Problem> {
    let mut rules = Rules { stream: &reading.stream, module: &reading.module, stage, problems: Vec::new() };
    reading.module.symbols.iter().for_each(|symbol| rules.symbol(symbol));
    reading.module.exprs.iter().for_each(|expr| rules.expression(expr));
    (0..reading.stream.tokens.len() as Pos).for_each(|pos| rules.precision(pos));
    if let Err(call) = reading.module.callees_first(0..reading.module.functions.len()) {
        rules.broken(Span::at(call), "this call is recursive".to_owned(), "GLSL has no recursion; use a loop");
    }
    rules.problems
}

impl Rules<'_, '_> {
    fn broken(&mut self, span: Span, message: String, help: &'static str) {
        self.problems.push(Problem { span, kind: ProblemKind::Rule { message, help } });
    }

    /// The grammar takes qualifiers in any number and order, as desktop GLSL does.
    fn precision(&mut self, pos: Pos) {
        if !words::is_precision(self.stream.text(pos)) {
            return;
        }
        let next = self.stream.text(pos + 1);
        if words::is_precision(next) || matches!(next, "struct" | "uniform" | "const" | "in" | "out" | "inout") {
            let message = format!("`{next}` cannot follow `{}`", self.stream.text(pos));
            self.broken(Span::at(pos), message, "a declaration takes one precision, just before a built-in type");
        }
    }

    fn symbol(&mut self, symbol: &Symbol) {
        let is_attribute = symbol.kind == SymbolKind::Input && self.stage == Stage::Vertex;
        let (fault, help) = match (symbol.kind, symbol.ty.base) {
            (SymbolKind::Input | SymbolKind::Output, Base::Numeric { scalar: Scalar::Bool, .. }) => {
                ("is a bool, which cannot pass into or out of a shader", "use a float")
            }
            (_, base) if is_attribute && (symbol.ty.array.is_some() || matches!(base, Base::Struct(_))) => (
                "is an attribute, which cannot be an array or a struct",
                "declare each part as an attribute of its own",
            ),
            _ => return,
        };
        self.broken(Span::at(symbol.at), format!("`{}` {fault}", symbol.name), help);
    }

    fn expression(&mut self, expr: &Expr) {
        let name = self.stream.text(expr.span.start);
        match expr.kind {
            ExprKind::Assign(_, target, _) | ExprKind::Postfix(_, target) | ExprKind::Unary(UnaryOp::Step, target) => {
                self.write_to(target);
            }
            ExprKind::Call(Callee::Function(id), ref arguments) => {
                let parameters = self.module.functions[id].parameters.iter().zip(arguments);
                parameters
                    .filter(|((_, direction), _)| *direction != Direction::In)
                    .for_each(|(_, &argument)| self.write_to(argument));
            }
            ExprKind::Call(Callee::BuiltIn(_), _) if builtins::is_derivative(name) => {
                self.only_in(Stage::Fragment, expr)
            }
            ExprKind::Call(Callee::BuiltIn(signature), ref arguments) => {
                signature.writes.into_iter().for_each(|index| self.write_to(arguments[index]))
            }
            ExprKind::BuiltIn(variable) => variable.stage.into_iter().for_each(|stage| self.only_in(stage, expr)),
            ExprKind::Index(whole, index) => self.index(whole, index),
            _ => {}
        }
    }

    fn only_in(&mut self, stage: Stage, expr: &Expr) {
        if stage != self.stage {
            let message = format!("only a {stage} shader has `{}`", self.stream.text(expr.span.start));
            self.broken(Span::at(expr.span.start), message, "if this is one, name the file so or pass --stage");
        }
    }

    fn write_to(&mut self, target: ExprId) {
        let repeats_a_letter = |part: &Expr| {
            let components =
                swizzle(self.stream.text(part.span.end - 1)).filter(|_| matches!(part.kind, ExprKind::Swizzle(_)));
            components.is_some_and(|all| (1..all.len()).any(|at| all[..at].contains(&all[at])))
        };
        let Some(root) = self.module.access_path(target).last() else { return };
        let fault = match root.kind {
            _ if self.module.access_path(target).any(repeats_a_letter) => "it names a component twice",
            _ if self.module.has_sampler(self.module.exprs[target].ty) => "it is a sampler",
            ExprKind::Variable(symbol) => match self.module.symbols[symbol].kind {
                SymbolKind::Variable | SymbolKind::Output | SymbolKind::Parameter { read_only: false, .. } => return,
                SymbolKind::Constant(_) | SymbolKind::Parameter { .. } => "it is a constant",
                _ => "it is an input",
            },
            ExprKind::BuiltIn(variable) if variable.access != Access::Output => "it is an input",
            ExprKind::BuiltIn(_) | ExprKind::Unknown | ExprKind::Call(Callee::Unknown, _) => return,
            _ => "it is not a variable",
        };
        self.broken(
            self.module.exprs[target].span,
            format!("this cannot be assigned to: {fault}"),
            "copy it into a local variable and change that",
        );
    }

    fn index(&mut self, whole: ExprId, index: ExprId) {
        let (ty, span) = (self.module.exprs[whole].ty, self.module.exprs[index].span);
        let length = match (ty.array, ty.numeric()) {
            (Some(size), _) => size.length,
            (_, Some((_, 1, count) | (_, count, _))) => Some(count.into()),
            _ => None,
        };
        match constant::evaluate(self.module, index) {
            Some(value) if value < 0.0 || length.is_some_and(|length| value >= length.into()) => {
                self.broken(
                    span,
                    format!("{} has no element {value}", self.module.type_name(ty)),
                    "the first index is 0",
                );
            }
            _ => {}
        }
    }
}
