//! Types each expression, calls apart.

use glsl_lang::ast::{self, ExprData};

use super::{NO_CONVERSIONS, Resolver};
use crate::analysis::builtins::{self, Access};
use crate::analysis::operators::{Op, UnaryOp};
use crate::analysis::tree::{Expr, ExprId, ExprKind, Field, ProblemKind, Symbol, SymbolId, SymbolKind};
use crate::analysis::types::{Base, Scalar, Type, swizzle};
use crate::syntax::{Dialect, Literal, Pos, Span};

impl Resolver<'_, '_> {
    pub(super) fn expression(&mut self, expression: &ast::Expr) -> ExprId {
        let at = self.span(expression);
        let (kind, ty) = match &expression.content {
            ExprData::Variable(_) => return self.variable(at.start),
            ExprData::FunCall(callee, arguments) => return self.call(callee, arguments, at),
            ExprData::IntConst(_)
            | ExprData::UIntConst(_)
            | ExprData::BoolConst(_)
            | ExprData::FloatConst(_)
            | ExprData::DoubleConst(_) => self.literal(at.start),
            ExprData::Unary(_, operand) => {
                self.unary(ExprKind::Unary, UnaryOp::spelt(self.stream.text(at.start)), operand, at)
            }
            ExprData::PostInc(operand) | ExprData::PostDec(operand) => {
                self.unary(ExprKind::Postfix, UnaryOp::Step, operand, at)
            }
            ExprData::Binary(written, left, right) => {
                let op =
                    Op::spelt(self.stream.text(self.span(written).start)).expect("the grammar has no other operators");
                let (left, right) = (self.expression(left), self.expression(right));
                (ExprKind::Binary(op, left, right), self.combine(op, self.span(written), left, right))
            }
            ExprData::Assignment(target, written, value) => {
                let op = self.stream.text(self.span(written).start).strip_suffix('=').and_then(Op::spelt);
                let (target, value) = (self.expression(target), self.expression(value));
                let found = op.map_or(self.ty(value), |op| self.combine(op, self.span(written), target, value));
                self.expect(at, found, self.ty(target), "in this assignment");
                (ExprKind::Assign(op, target, value), self.ty(target))
            }
            ExprData::Ternary(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.condition(condition), self.expression(then), self.expression(otherwise));
                self.expect(self.module.exprs[otherwise].span, self.ty(otherwise), self.ty(then), "after the `:`");
                (ExprKind::Select(condition, then, otherwise), self.ty(then))
            }
            ExprData::Comma(first, last) => {
                let (first, last) = (self.expression(first), self.expression(last));
                (ExprKind::Sequence(first, last), self.ty(last))
            }
            ExprData::Bracket(whole, index) => self.index(whole, index, at),
            ExprData::Dot(whole, _) => self.member(whole, at.end - 1),
        };
        let can_be_constant = match kind {
            ExprKind::Unary(op, _) | ExprKind::Postfix(op, _) => op != UnaryOp::Step,
            ExprKind::Assign(..) => false,
            ExprKind::Sequence(..) => self.stream.unit.dialect == Dialect::Es100,
            _ => true,
        };
        self.push(kind, ty, at, can_be_constant)
    }

    pub(super) fn push(&mut self, kind: ExprKind, ty: Type, span: Span, can_be_constant: bool) -> ExprId {
        let constant = can_be_constant && kind.operands().all(|operand| self.module.exprs[operand].constant);
        self.module.exprs.push(Expr { kind, ty, span, constant });
        self.module.exprs.len() - 1
    }

    pub(super) fn ty(&self, id: ExprId) -> Type {
        self.module.exprs[id].ty
    }

    pub(super) fn expect_integer(&mut self, id: ExprId, what: &str) {
        if self.ty(id) != Type::UINT {
            self.expect(self.module.exprs[id].span, self.ty(id), Type::INT, what);
        }
    }

    pub(super) fn variable(&mut self, at: Pos) -> ExprId {
        let (name, span, before) = (self.stream.text(at), Span::at(at), self.module.references.len());
        if let Some(built_in) = builtins::variable(name, self.stream.unit.dialect) {
            return self.push(
                ExprKind::BuiltIn(built_in),
                built_in.ty,
                span,
                matches!(built_in.access, Access::Constant(_)),
            );
        }
        if name == "gl_DepthRange" {
            let symbol = self.depth_range(at);
            return self.push(ExprKind::Variable(symbol), self.module.symbols[symbol].ty, span, false);
        }
        let Some(symbol) = self.refer(at) else {
            self.problem(span, ProblemKind::UnknownVariable);
            return self.push(ExprKind::Unknown, Type::UNKNOWN, span, true);
        };
        if !self.module.symbols[symbol].kind.is_variable() {
            self.broken(span, format!("`{name}` is not a variable"), "to call it, add parentheses");
            return self.push(ExprKind::Unknown, Type::UNKNOWN, span, true);
        }
        let mut meanings = self.module.references[before..].iter().filter_map(|reference| reference.symbol);
        let constant = meanings.all(|meaning| matches!(self.module.symbols[meaning].kind, SymbolKind::Constant(_)));
        self.push(ExprKind::Variable(symbol), self.module.symbols[symbol].ty, span, constant)
    }

    pub(super) fn depth_range(&mut self, at: Pos) -> SymbolId {
        if let Some(symbol) = self.depth_range {
            return symbol;
        }
        let fields = ["near", "far", "diff"].map(|name| Field { name, at, ty: Type::FLOAT });
        let ty = Type::of(Base::Struct(self.add_struct(None, Some("gl_DepthRangeParameters"), fields.into())));
        let family = self.module.symbols.len();
        self.module.symbols.push(Symbol {
            name: "gl_DepthRange",
            at,
            kind: SymbolKind::BuiltInUniform,
            ty,
            global: true,
            family,
        });
        *self.depth_range.insert(family)
    }

    fn literal(&self, at: Pos) -> (ExprKind, Type) {
        let (value, ty) =
            match self.stream.token(at).value.map(Literal::Int).or_else(|| Literal::read(self.stream.text(at))) {
                Some(Literal::Bool(value)) => (value.into(), Type::BOOL),
                Some(Literal::Int(value)) => (value.into(), Type::INT),
                Some(Literal::UInt(value)) => (value.into(), Type::UINT),
                Some(Literal::Float(value)) => (value.into(), Type::FLOAT),
                None => return (ExprKind::Unknown, Type::UNKNOWN),
            };
        (ExprKind::Literal(value), ty)
    }

    fn unary(
        &mut self,
        build: fn(UnaryOp, ExprId) -> ExprKind,
        op: UnaryOp,
        operand: &ast::Expr,
        at: Span,
    ) -> (ExprKind, Type) {
        let operand = self.expression(operand);
        let ty = self.ty(operand);
        let allowed = match (op, ty.numeric()) {
            (_, None) => ty.is_unknown(),
            (UnaryOp::Not, _) => ty == Type::BOOL,
            (UnaryOp::Complement, Some((scalar, ..))) => matches!(scalar, Scalar::Int | Scalar::UInt),
            (_, Some((scalar, ..))) => scalar != Scalar::Bool,
        };
        if !allowed {
            self.broken(at, format!("this operator does not work on {}", self.module.type_name(ty)), NO_CONVERSIONS);
        }
        (build(op, operand), ty)
    }

    fn combine(&mut self, op: Op, written: Span, left: ExprId, right: ExprId) -> Type {
        self.ty(left).combined(op, self.ty(right)).unwrap_or_else(|| {
            let [left, right] = [left, right].map(|side| self.module.type_name(self.ty(side)));
            let message = format!("`{}` does not work on {left} and {right}", self.stream.text(written.start));
            self.broken(written, message, NO_CONVERSIONS);
            Type::UNKNOWN
        })
    }

    fn index(&mut self, whole: &ast::Expr, index: &ast::Expr, at: Span) -> (ExprKind, Type) {
        let (whole, index) = (self.expression(whole), self.expression(index));
        self.expect_integer(index, "for an index");
        let ty = self.ty(whole).indexed().unwrap_or_else(|| {
            let message = format!("{} cannot be indexed", self.module.type_name(self.ty(whole)));
            self.broken(at, message, "only arrays, vectors and matrices can");
            Type::UNKNOWN
        });
        (ExprKind::Index(whole, index), ty)
    }

    fn member(&mut self, whole: &ast::Expr, at: Pos) -> (ExprKind, Type) {
        let whole = self.expression(whole);
        let (ty, name) = (self.ty(whole), self.stream.text(at));
        let fields = self.module.struct_of(ty).filter(|_| ty.array.is_none()).map_or(&[][..], |known| &known.fields);
        if let Some(index) = fields.iter().position(|field| field.name == name) {
            return (ExprKind::Field(whole, index), fields[index].ty);
        }
        if let (Some((scalar, 1, rows @ 2..)), Some(components)) = (ty.numeric(), swizzle(name))
            && components.iter().all(|&component| component < rows)
        {
            return (ExprKind::Swizzle(whole), Type::vector(scalar, components.len() as u8));
        }
        if !ty.is_unknown() {
            self.problem(Span::at(at), ProblemKind::UnknownField);
        }
        (ExprKind::Swizzle(whole), Type::UNKNOWN)
    }
}
