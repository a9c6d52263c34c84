//! Follows uniforms through a shader, by running `main` on [`Value`]s.
//!
//! Both arms of an `if` and all `#if` branches are run, one after the other, and a loop once. An
//! assignment that may not happen adds to what the variable held.

mod call;
mod interface;
mod lookups;
mod parts;
mod products;
mod sums;
mod variables;

use self::variables::Variable;
use super::facts::{Facts, Site, Use};
use super::marks::{Components, Marks};
use super::value::{LeafId, Value, Way};
use crate::Stage;
use crate::analysis::operators::{Op, UnaryOp};
use crate::analysis::tree::{Expr, ExprId, ExprKind, FunctionId, Module, Statement};
use crate::analysis::{Reading, constant};
use crate::syntax::{Span, Stream};

/// Calls are followed afresh each time, which can take exponential work. Past this much work or
/// depth a call is taken to return a mix of its arguments.
const MOST_WORK: usize = 1_000_000;
const MOST_DEPTH: usize = 1000;

pub struct Flow<'f, 'u> {
    stream: &'f Stream<'u>,
    module: &'f Module<'u>,
    stage: Option<Stage>,
    facts: &'f mut Facts<'u>,
    site: Site,
    /// By family.
    variables: Vec<Variable>,
    vertex_id: Value,
    position: Variable,
    position_set_at: Span,
    /// How many `if`s and loops are open, through all calls.
    conditions: usize,
    /// The uniforms that the open `if`s and `?:`s ask about.
    guard: Value,
    /// The functions being run, and what each has returned so far.
    calls: Vec<(FunctionId, Value)>,
    work: usize,
    depth: usize,
}

/// An expression and its value.
struct Evaluated<'f> {
    id: ExprId,
    expr: &'f Expr,
    value: Value,
}

impl Evaluated<'_> {
    /// How many numbers it has, or 0 if its type is no number.
    fn width(&self) -> u8 {
        self.expr.ty.numeric().map_or(0, |(_, columns, rows)| columns * rows)
    }

    /// It could be a point or a direction.
    fn is_spatial(&self) -> bool {
        matches!(self.expr.ty.numeric(), Some((_, 1, 3..)))
    }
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
        let mut flow = Self {
            stream: &reading.stream,
            module: &reading.module,
            stage,
            facts,
            site,
            variables: Vec::new(),
            vertex_id: Value::default(),
            position: Variable::default(),
            position_set_at: Span::default(),
            conditions: 0,
            guard: Value::default(),
            calls: Vec::new(),
            work: 0,
            depth: 0,
        };
        flow.run_main(has_vertex_shader, None);
        // Only now is it known that the attributes are places on the screen.
        if let Some(flat) = flow.flat_position() {
            flow.run_main(has_vertex_shader, Some(&flat));
        }
        if stage == Some(Stage::Vertex) {
            flow.publish();
        }
    }

    fn run_main(&mut self, has_vertex_shader: bool, flat: Option<&Value>) {
        self.variables = vec![Variable::default(); self.module.symbols.len()];
        self.position = Variable::default();
        self.set_inputs(has_vertex_shader, flat);
        for declaration in &self.module.globals {
            self.declare(declaration);
        }
        for (id, _) in self.module.functions.iter().enumerate().filter(|(_, function)| function.name == "main") {
            self.enter(id, &[], &[]);
        }
    }

    fn at(&self, span: Span) -> Site {
        Site { span, ..self.site }
    }

    fn note(&mut self, how: Use, leaves: impl IntoIterator<Item = LeafId>, span: Span) {
        self.facts.note(how, leaves, self.at(span));
    }

    /// Charges for recording pairs of things. Past a bound they go unrecorded, so that time stays linear.
    fn affords(&mut self, pairs: usize) -> bool {
        self.work += pairs;
        self.work < 2 * MOST_WORK
    }

    fn constant(&self, operand: &Evaluated) -> Option<f64> {
        if operand.expr.constant { constant::evaluate(self.module, operand.id) } else { None }
    }

    fn statements(&mut self, statements: &[Statement]) {
        self.depth += 1;
        for statement in statements {
            match statement {
                Statement::Declare(declaration) => self.declare(declaration),
                Statement::Evaluate(id) => drop(self.evaluate(*id)),
                Statement::Block(block) => self.statements(block),
                Statement::If { condition, then, otherwise } => {
                    let outer = self.enter_guard(*condition);
                    self.maybe(None, &[then, otherwise]);
                    self.guard = outer;
                }
                Statement::Loop { condition, body, .. } => self.maybe(*condition, &[body]),
                Statement::DoWhile { body, condition } | Statement::Switch { selector: condition, body } => {
                    self.maybe(Some(*condition), &[body])
                }
                Statement::Return(value) => {
                    let value = value.map(|value| self.operand(value));
                    let value = value.map(|it| self.guarded(it.value, it.expr)).unwrap_or_default();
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

    /// Returns the guard to go back to.
    fn enter_guard(&mut self, condition: ExprId) -> Value {
        let asked = self.evaluate(condition).only(&[Way::Number]);
        self.note(Use::Picks, asked.leaves(Way::Number), self.module.exprs[condition].span);
        let inner = self.guard.join(&asked);
        std::mem::replace(&mut self.guard, inner)
    }

    fn operand(&mut self, id: ExprId) -> Evaluated<'f> {
        Evaluated { id, expr: &self.module.exprs[id], value: self.evaluate(id) }
    }

    fn evaluate(&mut self, id: ExprId) -> Value {
        let expr = &self.module.exprs[id];
        (self.work, self.depth) = (self.work + 1, self.depth + 1);
        let value = match expr.kind {
            ExprKind::Variable(symbol) => self.variables[self.module.symbols[symbol].family].value.clone(),
            ExprKind::BuiltIn(_) => match self.stream.text(expr.span.start) {
                "gl_Position" => self.position.value.clone(),
                "gl_FragCoord" => interface::on_screen(Value::default()).marked(Marks::PIXEL),
                "gl_VertexID" => self.vertex_id.clone(),
                _ => Value::default(),
            },
            ExprKind::Literal(_) | ExprKind::Unknown | ExprKind::Length(_) => Value::default(),
            ExprKind::Unary(UnaryOp::Minus, whole) if expr.ty.is_scalar() => {
                let value = self.evaluate(whole);
                self.note(Use::Depth, value.outermost().filter(|_| value.components == Components::Z), expr.span);
                value
            }
            ExprKind::Unary(_, whole) | ExprKind::Postfix(_, whole) => self.evaluate(whole),
            ExprKind::Swizzle(whole) => {
                let whole = self.evaluate(whole);
                self.pick(whole, self.swizzled(expr), expr)
            }
            ExprKind::Index(whole, index) => self.index(whole, index, expr),
            ExprKind::Field(whole, index) => self.evaluate(whole).field(index),
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, expr),
            ExprKind::Assign(op, target, source) => {
                let value = match op {
                    Some(op) => self.binary(op, target, source, expr),
                    None => self.evaluate(source),
                };
                self.assign(target, self.guarded(value.clone(), expr), expr.span);
                if op.is_none() && self.pins_to_far_plane(target, source) {
                    self.facts.at_far_plane = true;
                }
                value
            }
            ExprKind::Select(condition, then, otherwise) => {
                let outer = self.enter_guard(condition);
                let either = self.evaluate(then).join(&self.evaluate(otherwise));
                let value = self.guarded(either, expr);
                self.guard = outer;
                value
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

    /// With `if (right) uv.x += 0.5;`, the coordinate depends on `right`.
    fn guarded(&self, value: Value, expr: &Expr) -> Value {
        if matches!(expr.ty.numeric(), Some((_, 1, ..=2))) { value.join(&self.guard) } else { value }
    }

    /// The components that it names, if it is a swizzle.
    fn swizzled(&self, expr: &Expr) -> Components {
        let is_swizzle = matches!(expr.kind, ExprKind::Swizzle(_));
        Components::named(if is_swizzle { self.stream.text(expr.span.end - 1) } else { "" })
    }

    /// `gl_Position = p.xyww` or `gl_Position.z = gl_Position.w`.
    fn pins_to_far_plane(&self, target: ExprId, source: ExprId) -> bool {
        let [target, source] = [target, source].map(|id| &self.module.exprs[id]);
        self.stream.text(target.span.start) == "gl_Position"
            && (matches!(self.stream.text(source.span.end - 1), "xyww" | "rgaa" | "stqq")
                || (self.swizzled(target), self.swizzled(source)) == (Components::Z, Components::W))
    }

    fn binary(&mut self, op: Op, left: ExprId, right: ExprId, expr: &Expr) -> Value {
        let (a, b) = (self.operand(left), self.operand(right));
        match op {
            Op::Add | Op::Sub => self.sum(&a, &b, op == Op::Sub, expr.span),
            Op::Mult => {
                let (a, b) = (self.factor(a), self.factor(b));
                self.multiply(&a, &b, expr)
            }
            Op::Div => self.divide(&a, &b, expr.span),
            Op::Lt | Op::Gt | Op::Lte | Op::Gte => self.compare(&a, &b, expr.span),
            Op::Mod | Op::BitAnd | Op::LShift | Op::RShift => a.value.join(&b.value).unmarked(Marks::PIXEL),
            _ => a.value.only(&[Way::Number]).join(&b.value.only(&[Way::Number])),
        }
    }
}
