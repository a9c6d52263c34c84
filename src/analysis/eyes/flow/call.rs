//! What calls make of their arguments.

use super::{Flow, MOST_DEPTH, MOST_WORK};
use crate::analysis::builtins::{self, Signature};
use crate::analysis::eyes::facts::Site;
use crate::analysis::eyes::value::Value;
use crate::analysis::tree::{Callee, Direction, Expr, ExprId, FunctionId};
use crate::analysis::types::Base;
use crate::syntax::Span;

impl Flow<'_, '_> {
    pub(super) fn call(&mut self, callee: Callee, arguments: &[ExprId], expr: &Expr) -> Value {
        let values: Vec<Value> = arguments.iter().map(|&argument| self.evaluate(argument)).collect();
        let name = self.stream.text(expr.span.start);
        if let Callee::BuiltIn(signature) = callee {
            self.note_reflection(name, signature, &values, expr.span);
        }
        let mixed = |values: &[Value]| values.iter().fold(Value::default(), |all, value| all.join(value));
        let flips = || ["inverse", "transpose"].iter().filter(|word| name.to_ascii_lowercase().contains(*word)).count();
        match (callee, &values[..]) {
            (Callee::Constructor, _) if self.module.struct_of(expr.ty).is_some() && expr.ty.array.is_none() => {
                Value::structure(values)
            }
            // One number in every component is a grey, not a point.
            (Callee::Constructor, [_]) if self.module.exprs[arguments[0]].ty.is_scalar() && !expr.ty.is_scalar() => {
                Value::default()
            }
            (Callee::Constructor, _) => mixed(&values),
            (_, [matrix]) if expr.ty.is_matrix() && matrix.is_transform() && flips() == 1 => matrix.flipped(),
            (Callee::Function(id), _) => self.enter(id, arguments, &values).unwrap_or_else(|| mixed(&values)),
            (Callee::BuiltIn(_), [row, point] | [point, row])
                if name == "dot" && row.is_transform() && !point.is_transform() =>
            {
                self.apply(row, point, expr)
            }
            (Callee::BuiltIn(_), [a, b, ..])
                if matches!(name, "dot" | "distance" | "cross" | "reflect" | "refract" | "faceforward") =>
            {
                self.meet((a, self.module.exprs[arguments[0]].ty), (b, self.module.exprs[arguments[1]].ty), expr.span);
                if expr.ty.is_scalar() { Value::default() } else { a.join(b) }
            }
            (Callee::BuiltIn(_), [a, b, _]) if name == "mix" => a.join(b),
            (Callee::BuiltIn(_), _)
                if builtins::is_sampling(name)
                    || matches!(name, "length" | "step" | "smoothstep" | "exp" | "exp2" | "pow" | "sin" | "cos") =>
            {
                Value::default()
            }
            _ => mixed(&values),
        }
    }

    /// A ray that is mirrored and then looks up the surroundings starts at the eye.
    fn note_reflection(&mut self, name: &str, signature: &Signature, arguments: &[Value], span: Span) {
        match arguments {
            [incident, ..] if matches!(name, "reflect" | "refract") => {
                self.facts.in_incident_ray.extend(incident.untransformed())
            }
            [_, ray, ..] if signature.parameters[0].base == Base::Sampler("samplerCube") => {
                for leaf in ray.untransformed().iter().filter(|leaf| self.facts.in_incident_ray.contains(leaf)) {
                    self.facts.reflected_into_cube.entry(*leaf).or_insert(Site { span, ..self.site });
                }
            }
            _ => {}
        }
    }

    /// Runs a function. `None` if it has no body here, or running it would cost too much.
    pub(super) fn enter(&mut self, id: FunctionId, arguments: &[ExprId], values: &[Value]) -> Option<Value> {
        let function = &self.module.functions[id];
        if function.definitions.is_empty()
            || self.work > MOST_WORK
            || self.depth > MOST_DEPTH
            || self.calls.iter().any(|call| call.0 == id)
        {
            return None;
        }
        let conditions = self.conditions;
        self.calls.push((id, Value::default()));
        for definition in &function.definitions {
            self.conditions = conditions + usize::from(function.definitions.len() > 1);
            for (parameter, value) in definition.parameters.iter().zip(values) {
                parameter.iter().for_each(|&parameter| self.bind(parameter, value.clone()));
            }
            self.statements(&definition.body);
            self.conditions = conditions + usize::from(function.definitions.len() > 1);
            for ((parameter, (_, direction)), &argument) in
                definition.parameters.iter().zip(&function.parameters).zip(arguments)
            {
                if let Some(parameter) = parameter.filter(|_| *direction != Direction::In) {
                    self.assign(argument, self.variables[parameter].value.clone(), self.module.exprs[argument].span);
                }
            }
        }
        self.conditions = conditions;
        self.calls.pop().map(|(_, result)| result)
    }
}
