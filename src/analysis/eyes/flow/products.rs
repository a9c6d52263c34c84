//! What products and quotients show.

use super::{Evaluated, Flow};
use crate::Stage;
use crate::analysis::constant;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::names::Form;
use crate::analysis::eyes::value::{LeafId, Value, Way};
use crate::analysis::tree::{Callee, Expr, ExprKind};
use crate::syntax::Span;

impl Flow<'_, '_> {
    /// An operand of `*`. After `m[0] = a; m[1] = b; ...`, `m` is a matrix like any other.
    pub(super) fn factor<'e>(&mut self, operand: Evaluated<'e>) -> Evaluated<'e> {
        if operand.width() != 16 {
            return operand;
        }
        Evaluated { value: self.as_matrix(&operand.value, 4, true).unwrap_or(operand.value), ..operand }
    }

    pub(super) fn multiply(&mut self, a: &Evaluated, b: &Evaluated, expr: &Expr) -> Value {
        let (left, right) = (a.expr.ty, b.expr.ty);
        if expr.ty.is_matrix() && (left.is_scalar() || right.is_scalar()) {
            return if right.is_scalar() { a.value.clone() } else { b.value.clone() };
        }
        if a.value.is_transform() && (left.is_matrix() || !right.is_matrix()) {
            return self.apply(&a.value, &b.value, expr);
        }
        if b.value.is_transform() {
            return match (expr.ty.is_matrix(), right.is_matrix()) {
                (true, _) => b.value.clone(),
                (false, true) => self.apply(&b.value.flipped(), &a.value, expr),
                (false, false) => self.apply(&b.value, &a.value, expr),
            };
        }
        let mut result = self.scale(a, b, expr.span);
        for (ours, factor) in [(a, b), (b, a)] {
            result = self.spread(ours, &factor.value, result);
            if self.is_column_times_coordinate(ours, factor) {
                result = result.join(&self.row_applied(&ours.value, &factor.value, expr.span));
            } else if ours.width() == 16 {
                result = result.with(Way::Row, ours.value.leaves(Way::Attribute).chain(ours.value.leaves(Way::Texel)));
                result = result.marked(Marks::OWN_MATRIX);
            }
            result = match self.constant(factor) {
                Some(2.0) => result.marked(Marks::FACTOR_OF_TWO),
                Some(0.5) => halved(ours, ours.width() == 1, result),
                _ if self.halves_one_axis(factor) => halved(ours, true, result),
                _ => result,
            };
        }
        result
    }

    pub(super) fn divide(&mut self, a: &Evaluated, b: &Evaluated, span: Span) -> Value {
        let result = self.scale(a, b, span);
        if self.constant(b) == Some(2.0) {
            return halved(a, a.width() == 1, result);
        }
        if a.value.is(Marks::PIXEL) && !a.value.is(Marks::FACTOR_OF_TWO) {
            let is_in_both = |&leaf: &LeafId| b.value.has_leaf(Way::Number, leaf);
            self.note(Use::FramesPixel, a.value.leaves(Way::Number).filter(is_in_both), span);
        }
        let is_by_depth =
            a.width() == 2 && b.width() == 1 && a.value.has(Way::Attribute) && b.value.has(Way::Attribute);
        if is_by_depth { result.marked(Marks::PERSPECTIVE) } else { result }
    }

    /// A product or quotient that no matrix uniform takes part in.
    fn scale(&mut self, a: &Evaluated, b: &Evaluated, span: Span) -> Value {
        self.note_division_by_w(a, &b.value, span);
        self.note_division_by_w(b, &a.value, span);
        let holds_vector = |value: &Value| !value.chains().is_empty() || value.has(Way::Vector);
        match (a.expr.ty.is_scalar(), b.expr.ty.is_scalar()) {
            (false, true) => scaled(&a.value, b),
            (true, false) => scaled(&b.value, a),
            _ if a.expr.ty.is_matrix() || b.expr.ty.is_matrix() => a.value.join(&b.value),
            _ if self.is_one_number(b) && a.is_spatial() => scaled(&a.value, b),
            _ if self.is_one_number(a) && b.is_spatial() => scaled(&b.value, a),
            // Multiplying two vectors tints or scales; neither is a point or a direction because of it.
            _ if holds_vector(&a.value) && holds_vector(&b.value) => {
                a.value.join(&b.value).applied().without(&[Way::Vector, Way::Cosine])
            }
            _ if a.expr.constant || b.expr.constant => a.value.join(&b.value),
            _ => a.value.join(&b.value).without(&[Way::Cosine]),
        }
    }

    /// `r.xy / r.w`, or `r.xy * (1.0 / r.w)`.
    fn note_division_by_w(&mut self, ours: &Evaluated, factor: &Value, span: Span) {
        let is_own_w = factor.components == Components::W && factor.chains() == ours.value.chains();
        if !is_own_w || !ours.value.components.any(Components::XY) {
            return;
        }
        self.note(Use::Divided, ours.value.outermost(), span);
        if ours.is_spatial() {
            self.note(Use::DividedIn3d, ours.value.matrices(), span);
        }
    }

    /// `transform * operand`
    pub(super) fn apply(&mut self, transform: &Value, operand: &Value, expr: &Expr) -> Value {
        let gives_matrix = expr.ty.is_matrix() && (operand.is_transform() || operand.chains().is_empty());
        let mut result = transform.applied_to(operand, gives_matrix);
        let pairs = transform.chains().len() * (operand.chains().len() + operand.terms().len());
        let terms = if self.affords(pairs) { operand.terms() } else { &[] };
        let site = self.at(expr.span);
        let innermost = || transform.chains().iter().filter_map(|chain| chain.links().last()).map(|link| link.leaf);
        for matrix in innermost() {
            for &(way, leaf) in terms {
                let way = if gives_matrix && way == Way::Attribute { Way::Row } else { way };
                self.facts.operands.entry((matrix, way, leaf)).or_insert(site);
            }
        }
        if gives_matrix {
            return result;
        }
        for &chain in result.chains() {
            self.facts.products.entry(chain).or_insert(site);
        }
        if let Some(how) = self.as_screen_position(operand) {
            self.note(how, innermost(), expr.span);
            self.note(Use::Direction, innermost().filter(|_| operand.is(Marks::UNIT)), expr.span);
            result = result.marked(Marks::UNPROJECTED);
        }
        if !operand.is(Marks::VARIES) {
            result = result.with(Way::Moved, operand.leaves(Way::Vector).chain(operand.leaves(Way::Moved)));
        }
        let kept = Marks::VARIES | Marks::UNPROJECTED | Marks::UNIT | Marks::BOUNCED;
        let components = if matches!(expr.ty.numeric(), Some((.., 2 | 3))) { Components::XYZ } else { Components::ALL };
        // A direction is still one once it is rotated.
        let points = operand.leaves(Way::Difference).filter(|_| components == Components::XYZ);
        result.with(Way::Difference, points).marked(operand.marks.only(kept)).with_components(components)
    }

    /// The use that it is of a matrix to be applied to this value, if the value may be a place on the screen.
    fn as_screen_position(&self, operand: &Value) -> Option<Use> {
        if operand.is(Marks::UNPROJECTED) {
            return None;
        }
        if operand.is(Marks::SCREEN) && operand.components.any(Components::XY) {
            return Some(Use::AppliedToScreen);
        }
        // `vec4(uv, texture2D(depth, uv).r, 1.0)`, from a quad that an orthographic camera draws.
        let has_uv = operand.leaves(Way::Attribute).any(|leaf| self.facts.leaves[leaf].form == Form::Vec2);
        let is_with_depth = has_uv && operand.is(Marks::TEXEL) && self.stage == Some(Stage::Fragment);
        (operand.is(Marks::QUAD) || is_with_depth).then_some(Use::AppliedToQuad)
    }

    /// `column * position.x`
    fn is_column_times_coordinate(&self, column: &Evaluated, coordinate: &Evaluated) -> bool {
        column.is_spatial()
            && is_row(&column.value)
            && coordinate.value.is(Marks::VARIES)
            && self.is_one_number(coordinate)
    }

    /// `dot(row, operand)` or `row * operand.x`.
    pub(super) fn row_applied(&mut self, row: &Value, operand: &Value, span: Span) -> Value {
        let is_vec4 = |&leaf: &_| self.facts.leaves[leaf].width() == 4;
        if self.as_screen_position(operand) == Some(Use::AppliedToScreen) && !operand.is(Marks::UNIT) {
            let rows: Vec<_> = row.leaves(Way::Vector).filter(is_vec4).collect();
            self.note(Use::AppliedToScreen, rows, span);
        }
        if self.stage != Some(Stage::Vertex) {
            return Value::default();
        }
        let rows = Value::default().with(Way::Row, row.leaves(Way::Vector).chain(row.leaves(Way::Attribute)));
        rows.with(Way::InnerRow, operand.leaves(Way::Row).chain(operand.leaves(Way::InnerRow))).marked(Marks::VARIES)
    }

    /// `right * screen.x`, or `tangents.xy * screen.xy`.
    pub(super) fn spread(&self, ours: &Evaluated, weight: &Value, result: Value) -> Value {
        let is_across_screen = weight.is(Marks::SCREEN | Marks::QUAD) && weight.components.any(Components::XY);
        if !is_across_screen || !(ours.value.is_uniform_vector() || ours.value.has(Way::Spread)) {
            return result;
        }
        // A `vec3` whose `xy` scales the screen is its size.
        let is_spread = |&leaf: &_| ours.is_spatial() || self.facts.leaves[leaf].width() == 4;
        let components = result.components | weight.components;
        result
            .with(Way::Spread, ours.value.leaves(Way::Vector).filter(is_spread))
            .marked(Marks::VARIES)
            .with_components(components)
    }

    /// A scalar, or `p.xxxx` or `vec3(k)`, as cross-compilers write one.
    fn is_one_number(&self, operand: &Evaluated) -> bool {
        match operand.expr.kind {
            _ if operand.width() == 1 => true,
            ExprKind::Swizzle(_) => (0..4).any(|at| self.swizzled(operand.expr) == Components::at(at)),
            ExprKind::Call(Callee::Constructor, ref arguments) => {
                matches!(arguments[..], [only] if self.module.exprs[only].ty.is_scalar())
            }
            _ => false,
        }
    }

    /// `vec2(0.5, 1.0)` or `vec2(1.0, 0.5)`.
    fn halves_one_axis(&self, factor: &Evaluated) -> bool {
        let ExprKind::Call(Callee::Constructor, ref arguments) = factor.expr.kind else { return false };
        let [x, y] = arguments[..] else { return false };
        let both = [x, y].map(|id| constant::evaluate(self.module, id));
        matches!(both, [Some(0.5), Some(1.0)] | [Some(1.0), Some(0.5)])
    }
}

/// A uniform vector that is the same for every vertex, as a bone's row is not.
pub fn is_row(value: &Value) -> bool {
    value.is_uniform_vector() && !value.is(Marks::INDEXED)
}

/// Scaling a vector leaves it in its space.
fn scaled(vector: &Value, factor: &Evaluated) -> Value {
    let mut result = vector.clone();
    if !vector.is_transform() && !factor.value.terms().is_empty() {
        // A colour that is dimmed by a coordinate is no place.
        let is_colour = vector.is(Marks::TEXEL) && vector.terms().is_empty();
        result =
            result.join(&factor.value.only(if is_colour { &[Way::Number] } else { &[Way::Number, Way::Attribute] }));
    }
    // `normal * 0.5` is more likely on its way to a colour than a step along a ray.
    let is_direction = vector.is(Marks::UNIT | Marks::UNPROJECTED) || vector.has(Way::Spread);
    if vector.has(Way::Difference) || is_direction && !factor.expr.constant {
        result = result.marked(Marks::STEP);
    }
    result.marked(factor.value.marks.only(Marks::VARIES))
}

fn halved(whole: &Evaluated, is_one_axis: bool, result: Value) -> Value {
    let is_coordinate = whole.value.has(Way::Attribute) || whole.value.is(Marks::QUAD | Marks::SCREEN);
    let result = result.marked(Marks::FACTOR_OF_TWO);
    if is_one_axis && is_coordinate { result.marked(Marks::HALF_PICTURE) } else { result }
}
