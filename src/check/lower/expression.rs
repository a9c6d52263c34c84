//! Lowers expressions, writing those that naga wrongly refuses in a way that it takes.

use std::fmt::Write;

use super::{Lowerer, put};
use crate::Stage;
use crate::analysis::operators::{Op, UnaryOp};
use crate::analysis::tree::{Callee, Expr, ExprId, ExprKind};
use crate::analysis::types::{Base, Scalar, Type, numeric_name, swizzle};
use crate::syntax::Pos;

impl Lowerer<'_, '_> {
    /// As an operand: in parentheses unless it binds tightly.
    fn operand(&mut self, id: ExprId) {
        match self.module.exprs[id].kind {
            ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Assign(..) | ExprKind::Select(..) => {
                self.between("(", id, ")")
            }
            _ => self.bare(id),
        }
    }

    pub(super) fn bare(&mut self, id: ExprId) {
        let expr = &self.module.exprs[id];
        self.origins.push((self.text.len(), expr.span.start));
        match expr.kind {
            ExprKind::Literal(value) => self.literal(value, expr.ty),
            ExprKind::Variable(symbol) => self.variable(symbol),
            ExprKind::BuiltIn(_) | ExprKind::Unknown => {
                self.built_in_variable(self.stream.text(expr.span.start), expr.ty)
            }
            ExprKind::Unary(op, operand) => {
                // naga has no unary plus on everything that ES has it on, and it does nothing.
                self.text.push_str(if op == UnaryOp::Plus { "" } else { self.stream.text(expr.span.start) });
                self.operand(operand);
            }
            ExprKind::Postfix(_, operand) => {
                self.operand(operand);
                self.text.push_str(self.stream.text(expr.span.end - 1));
            }
            ExprKind::Binary(op, left, right) => self.binary(op, left, right),
            ExprKind::Assign(op, target, value) => {
                self.operand(target);
                put!(self, "{}=", op.map_or("", Op::spelling));
                self.bare(value);
            }
            ExprKind::Select(condition, then, otherwise) => {
                self.operand(condition);
                self.between("?", then, ":");
                self.operand(otherwise);
            }
            ExprKind::Sequence(first, last) => {
                self.between("(", first, ",");
                self.between("", last, ")");
            }
            ExprKind::Index(whole, index) => {
                self.indexed(whole);
                self.between("[", index, "]");
            }
            ExprKind::Field(whole, index) => {
                self.operand(whole);
                put!(self, ".m{index}");
            }
            ExprKind::Swizzle(whole) => self.swizzle(whole, expr.span.end - 1),
            ExprKind::Length(_) => {
                let length = self.constant(id);
                put!(self, "{length}");
            }
            ExprKind::Call(Callee::Function(function), ref arguments) => self.call(&format!("f{function}"), arguments),
            ExprKind::Call(Callee::Constructor, ref arguments) => self.construct(expr.ty, arguments),
            ExprKind::Call(_, ref arguments) => self.built_in(expr, arguments),
        }
    }

    /// naga would take the arms of an indexed `?:` for pointers. A constructor makes them values.
    fn indexed(&mut self, whole: ExprId) {
        match &self.module.exprs[whole] {
            Expr { kind: ExprKind::Select(..), ty, .. } if ty.numeric().is_some() => self.construct(*ty, &[whole]),
            _ => self.operand(whole),
        }
    }

    fn literal(&mut self, value: f64, ty: Type) {
        match ty {
            Type::BOOL => put!(self, "{}", value != 0.0),
            Type::FLOAT => put!(self, "{:?}", (value as f32).min(f32::MAX)),
            Type::UINT => put!(self, "{value}u"),
            _ if value < 0.0 => put!(self, "int({}u)", (value as i32).cast_unsigned()),
            _ => put!(self, "{value}"),
        }
    }

    fn binary(&mut self, op: Op, left: ExprId, right: ExprId) {
        let ty = self.module.exprs[left].ty;
        // naga compares no structs, arrays or matrices. A function still checks both sides' types.
        if matches!(op, Op::Equal | Op::NonEqual) && (ty.numeric().is_none() || ty.is_matrix()) {
            let name = self.type_name(ty);
            self.stand_ins.insert(format!("bool same({name} a,{name} b){{return true;}}\n"));
            return self.call("same", &[left, right]);
        }
        self.operand(left);
        self.text.push_str(op.spelling());
        self.operand(right);
    }

    /// naga cannot assign to a swizzle of a swizzle, so they become one.
    fn swizzle(&mut self, mut whole: ExprId, letters: Pos) {
        let mut components = swizzle(self.stream.text(letters)).unwrap_or_default();
        while let ExprKind::Swizzle(inner) = self.module.exprs[whole].kind {
            let inner_components = swizzle(self.stream.text(self.module.exprs[whole].span.end - 1)).unwrap_or_default();
            components = components.iter().filter_map(|&at| inner_components.get(usize::from(at)).copied()).collect();
            whole = inner;
        }
        self.operand(whole);
        self.text.push('.');
        self.text.extend(components.iter().map(|&at| ['x', 'y', 'z', 'w'][usize::from(at)]));
    }

    fn call(&mut self, name: &str, arguments: &[ExprId]) {
        self.call_with(name, arguments, Self::bare);
    }

    fn call_with(&mut self, name: &str, arguments: &[ExprId], mut write: impl FnMut(&mut Self, ExprId)) {
        put!(self, "{name}(");
        for (index, &argument) in arguments.iter().enumerate() {
            self.text.push_str(if index == 0 { "" } else { "," });
            write(self, argument);
        }
        self.text.push(')');
    }

    /// naga converts or reshapes, but not both at once, so each argument is converted first.
    fn construct(&mut self, ty: Type, arguments: &[ExprId]) {
        let name = self.type_name(ty);
        self.call_with(&name, arguments, |lowerer, argument| {
            match (ty.numeric(), lowerer.module.exprs[argument].ty.numeric()) {
                (Some((wanted, ..)), Some((scalar, 1, rows)))
                    if scalar != wanted && lowerer.module.exprs[argument].ty.numeric() != ty.numeric() =>
                {
                    lowerer.call(numeric_name(wanted, 1, rows), &[argument]);
                }
                _ => lowerer.bare(argument),
            }
        });
    }

    fn built_in(&mut self, call: &Expr, arguments: &[ExprId]) {
        let name = self.stream.text(call.span.start);
        let first = arguments.first().map_or(Type::VOID, |&first| self.module.exprs[first].ty);
        if let Base::Sampler(sampler) = first.base {
            return self.sample(name, sampler, arguments);
        }
        // naga lacks it. A sum has the same types.
        if let ("matrixCompMult", &[left, right]) = (name, arguments) {
            self.text.push('(');
            self.binary(Op::Add, left, right);
            return self.text.push(')');
        }
        if !first.is_scalar() || !matches!(name, "dot" | "reflect" | "refract" | "faceforward" | "normalize") {
            return self.call(name, arguments);
        }
        // naga has these for vectors only. The last argument of `refract` is a scalar anyway.
        let scalar = arguments.last().copied().filter(|_| name == "refract");
        self.call_with(name, arguments, |lowerer, argument| match Some(argument) == scalar {
            true => lowerer.bare(argument),
            false => lowerer.call(numeric_name(Scalar::Float, 1, 2), &[argument]),
        });
        self.text.push_str(if name == "dot" { "" } else { ".x" });
    }

    fn sample(&mut self, name: &str, sampler: &str, arguments: &[ExprId]) {
        let texture = sampler.replace("sampler", "texture").replace("Shadow", "");
        let state = if sampler.ends_with("Shadow") { "samplerShadow" } else { "sampler" };
        self.stand_ins.insert(format!("layout(binding=0) uniform {texture} t{sampler};\n"));
        self.stand_ins.insert(format!("layout(binding=1) uniform {state} s{state};\n"));
        // ES 3.00 takes level 0 in a vertex shader; naga wants that said.
        let needs_level =
            self.stage == Stage::Vertex && matches!(name, "texture" | "textureProj") && arguments.len() == 2;
        put!(self, "{name}{}({sampler}(t{sampler},s{state})", if needs_level { "Lod" } else { "" });
        arguments[1..].iter().for_each(|&argument| self.between(",", argument, ""));
        self.text.push_str(if needs_level { ",0.0)" } else { ")" });
    }
}
