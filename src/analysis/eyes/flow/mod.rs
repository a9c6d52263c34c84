//! Follows uniforms through a shader, by running `main` on [`Value`]s.
//!
//! Both arms of an `if` and all `#if` branches are run, one after the other, and a loop once. An
//! assignment that may not happen adds to what the variable held.

mod call;

use super::facts::{Facts, Site};
use super::names::{Form, Name};
use super::value::Value;
use crate::Stage;
use crate::analysis::Reading;
use crate::analysis::operators::Op;
use crate::analysis::tree::{Declaration, Expr, ExprId, ExprKind, FunctionId, Module, Statement, SymbolId, SymbolKind};
use crate::analysis::types::Type;
use crate::syntax::{Pos, Span, Stream};

/// Calls are followed afresh each time, which can take exponential work. Past this much work or
/// depth a call is taken to return a mix of its arguments.
const MOST_WORK: usize = 1_000_000;
const MOST_DEPTH: usize = 1000;

pub struct Flow<'f, 'u> {
    stream: &'f Stream<'u>,
    module: &'f Module<'u>,
    facts: &'f mut Facts<'u>,
    site: Site,
    /// By family.
    variables: Vec<Variable>,
    position: Variable,
    position_set_at: Span,
    /// How many `if`s and loops are open, through all calls.
    conditions: usize,
    /// The functions being run, and what each has returned so far.
    calls: Vec<(FunctionId, Value)>,
    work: usize,
    depth: usize,
}

#[derive(Clone, Default)]
struct Variable {
    value: Value,
    /// [`Flow::conditions`] where it was declared.
    conditions: usize,
}

impl<'f, 'u> Flow<'f, 'u> {
    /// Run the vertex shaders first: they leave their varyings in `facts`.
    pub fn run(
        reading: &'f Reading<'u>,
        stage: Option<Stage>,
        has_vertex_shader: bool,
        site: Site,
        facts: &'f mut Facts<'u>,
    ) {
        let (stream, module) = (&reading.stream, &reading.module);
        let mut variables = vec![Variable::default(); module.symbols.len()];
        for symbol in module.symbols.iter().filter(|symbol| symbol.global) {
            let value = match symbol.kind {
                SymbolKind::Uniform | SymbolKind::BlockUniform => facts.uniform(module, symbol.name, symbol.ty),
                SymbolKind::Varying | SymbolKind::Input if stage == Some(Stage::Fragment) => {
                    match facts.varyings.get(symbol.name) {
                        Some(value) => value.clone(),
                        None if !has_vertex_shader && Name::new(symbol.name, Form::Vector).is_in_eye_space() => {
                            facts.in_eye_space()
                        }
                        None => continue,
                    }
                }
                _ => continue,
            };
            variables[symbol.family].value = variables[symbol.family].value.join(&value);
        }
        let (position, position_set_at, calls) = Default::default();
        let mut flow = Self {
            stream,
            module,
            facts,
            site,
            variables,
            position,
            position_set_at,
            conditions: 0,
            calls,
            work: 0,
            depth: 0,
        };
        for declaration in &module.globals {
            flow.declare(declaration);
        }
        for (id, _) in module.functions.iter().enumerate().filter(|(_, function)| function.name == "main") {
            flow.enter(id, &[], &[]);
        }
        if stage == Some(Stage::Vertex) {
            flow.publish();
        }
    }

    fn publish(self) {
        for &chain in self.position.value.chains() {
            self.facts.to_position.entry(chain).or_insert(Site { span: self.position_set_at, ..self.site });
        }
        for symbol in
            self.module.symbols.iter().filter(|symbol| matches!(symbol.kind, SymbolKind::Varying | SymbolKind::Output))
        {
            let known = self.facts.varyings.entry(symbol.name).or_default();
            *known = known.join(&self.variables[symbol.family].value);
        }
    }

    fn declare(&mut self, declaration: &Declaration) {
        for declarator in &declaration.declarators {
            if matches!(self.module.symbols[declarator.symbol].kind, SymbolKind::Variable | SymbolKind::Constant(_)) {
                let value = declarator.initialiser.map(|value| self.evaluate(value)).unwrap_or_default();
                self.bind(declarator.symbol, value);
            }
        }
    }

    fn bind(&mut self, id: SymbolId, value: Value) {
        let symbol = &self.module.symbols[id];
        let variable = &mut self.variables[symbol.family];
        let is_first = symbol.family == id && !symbol.global;
        *variable =
            Variable { value: if is_first { value } else { variable.value.join(&value) }, conditions: self.conditions };
    }

    fn statements(&mut self, statements: &[Statement]) {
        self.depth += 1;
        for statement in statements {
            match statement {
                Statement::Declare(declaration) => self.declare(declaration),
                Statement::Evaluate(id) => drop(self.evaluate(*id)),
                Statement::Block(block) => self.statements(block),
                Statement::If { condition, then, otherwise } => self.maybe(Some(*condition), &[then, otherwise]),
                Statement::Loop { condition, body, .. } => self.maybe(*condition, &[body]),
                Statement::DoWhile { body, condition } | Statement::Switch { selector: condition, body } => {
                    self.maybe(Some(*condition), &[body])
                }
                Statement::Return(value) => {
                    let value = value.map(|value| self.evaluate(value)).unwrap_or_default();
                    self.calls.last_mut().into_iter().for_each(|(_, result)| *result = result.join(&value));
                    // What follows an early return may not happen. The call's end resets the count.
                    self.conditions += 1;
                }
                Statement::Case(_) | Statement::Break | Statement::Continue | Statement::Discard(_) => {}
            }
        }
        self.depth -= 1;
    }

    fn maybe(&mut self, condition: Option<ExprId>, bodies: &[&Vec<Statement>]) {
        condition.map(|condition| self.evaluate(condition));
        self.conditions += 1;
        bodies.iter().for_each(|body| self.statements(body));
        self.conditions -= 1;
    }

    fn evaluate(&mut self, id: ExprId) -> Value {
        let expr = &self.module.exprs[id];
        (self.work, self.depth) = (self.work + 1, self.depth + 1);
        let value = match expr.kind {
            ExprKind::Variable(symbol) => self.variables[self.module.symbols[symbol].family].value.clone(),
            ExprKind::BuiltIn(_) if self.stream.text(expr.span.start) == "gl_Position" => self.position.value.clone(),
            ExprKind::Literal(_) | ExprKind::BuiltIn(_) | ExprKind::Unknown | ExprKind::Length(_) => Value::default(),
            ExprKind::Unary(_, whole)
            | ExprKind::Postfix(_, whole)
            | ExprKind::Swizzle(whole)
            | ExprKind::Index(whole, _) => self.evaluate(whole),
            ExprKind::Field(whole, index) => self.evaluate(whole).field(index),
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, expr),
            ExprKind::Assign(op, target, source) => {
                let value = match op {
                    Some(op) => self.binary(op, target, source, expr),
                    None => self.evaluate(source),
                };
                self.assign(target, value.clone(), expr.span);
                if op.is_none() && self.pins_to_far_plane(target, source) {
                    self.facts.at_far_plane = true;
                }
                value
            }
            ExprKind::Select(condition, then, otherwise) => {
                self.evaluate(condition);
                self.evaluate(then).join(&self.evaluate(otherwise))
            }
            ExprKind::Sequence(first, last) => {
                self.evaluate(first);
                self.evaluate(last)
            }
            ExprKind::Call(callee, ref arguments) => self.call(callee, arguments, expr),
        };
        self.depth -= 1;
        value
    }

    /// `gl_Position = p.xyww` or `gl_Position.z = gl_Position.w`.
    fn pins_to_far_plane(&self, target: ExprId, source: ExprId) -> bool {
        let is_swizzle = matches!(self.module.exprs[source].kind, ExprKind::Swizzle(_));
        let [target, source] = [target, source].map(|id| self.module.exprs[id].span);
        is_swizzle
            && self.stream.text(target.start) == "gl_Position"
            && matches!(
                (self.stream.text(target.end - 1), self.stream.text(source.end - 1)),
                ("gl_Position", "xyww") | ("z", "w")
            )
    }

    fn binary(&mut self, op: Op, left: ExprId, right: ExprId, expr: &Expr) -> Value {
        let (a, b) = (self.evaluate(left), self.evaluate(right));
        let (left, right) = (self.module.exprs[left].ty, self.module.exprs[right].ty);
        match op {
            Op::Add | Op::Sub => {
                self.meet((&a, left), (&b, right), expr.span);
                a.join(&b)
            }
            Op::Mult if expr.ty.is_matrix() && right.is_scalar() => a,
            Op::Mult if expr.ty.is_matrix() && left.is_scalar() => b,
            Op::Mult
                if a.is_transform()
                    && !(left.is_scalar() && right.is_matrix())
                    && (left.is_matrix() || !right.is_matrix()) =>
            {
                self.apply(&a, &b, expr)
            }
            Op::Mult if b.is_transform() && expr.ty.is_matrix() => b,
            Op::Mult if b.is_transform() && right.is_matrix() => self.apply(&b.flipped(), &a, expr),
            Op::Mult if b.is_transform() => self.apply(&b, &a, expr),
            // Scaling a vector leaves it in its space.
            Op::Mult | Op::Div if right.is_scalar() && !left.is_scalar() => a,
            Op::Mult | Op::Div if left.is_scalar() && !right.is_scalar() => b,
            // Multiplying two vectors tints or scales; neither is a point or a direction because of it.
            Op::Mult | Op::Div if !(a.is_empty() || b.is_empty() || left.is_matrix() || right.is_matrix()) => {
                a.join(&b).transformed_only()
            }
            Op::Mult | Op::Div => a.join(&b),
            _ => Value::default(),
        }
    }

    fn apply(&mut self, transform: &Value, operand: &Value, expr: &Expr) -> Value {
        let result = transform
            .applied_to(operand, expr.ty.is_matrix() && (operand.is_transform() || operand.chains().is_empty()));
        self.work += transform.chains().len() * operand.chains().len();
        for &chain in result.chains().iter().filter(|_| !result.is_transform()) {
            self.facts.products.entry(chain).or_insert(Site { span: expr.span, ..self.site });
        }
        result
    }

    fn meet(&mut self, (a, a_type): (&Value, Type), (b, b_type): (&Value, Type), span: Span) {
        let is_spatial = |ty: Type| matches!(ty.numeric(), Some((_, 1, 3..)));
        let size = |value: &Value| value.chains().len() + value.untransformed().len();
        if is_spatial(a_type) && is_spatial(b_type) && self.work < 2 * MOST_WORK {
            self.work += size(a) * size(b);
            self.facts.meet(a, b, Site { span, ..self.site });
        }
    }

    fn assign(&mut self, target: ExprId, value: Value, span: Span) {
        let expr = &self.module.exprs[target];
        let (variable, declared_at): (&mut Variable, Option<Pos>) = match expr.kind {
            ExprKind::Variable(symbol) => {
                (&mut self.variables[self.module.symbols[symbol].family], Some(self.module.symbols[symbol].at))
            }
            ExprKind::BuiltIn(_) if self.stream.text(expr.span.start) == "gl_Position" => {
                if self.position.value.chains().is_empty() {
                    self.position_set_at = span;
                }
                (&mut self.position, None)
            }
            ExprKind::Field(whole, index) => {
                let changed = self.evaluate(whole).with_field(index, value);
                return self.assign(whole, changed, span);
            }
            ExprKind::Swizzle(whole) | ExprKind::Index(whole, _) => {
                // `p.xyz = ...` sets all that matters of a point.
                let is_all =
                    matches!(expr.kind, ExprKind::Swizzle(_)) && matches!(expr.ty.numeric(), Some((_, _, 3..)));
                let changed = if is_all { value } else { self.evaluate(whole).join(&value) };
                return self.assign(whole, changed, span);
            }
            _ => return,
        };
        let (regions, here) = (&self.stream.regions, self.stream.region(span.start));
        let always_compiled =
            declared_at.map_or(regions.is_certain(here), |at| regions.implies(self.stream.region(at), here));
        variable.value =
            if always_compiled && variable.conditions == self.conditions { value } else { variable.value.join(&value) };
    }
}
