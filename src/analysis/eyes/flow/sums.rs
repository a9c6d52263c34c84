//! What sums and comparisons show.

use super::{Evaluated, Flow};
use crate::Stage;
use crate::analysis::eyes::facts::{Meeting, Use};
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::value::{LeafId, Value, Way};
use crate::analysis::operators::UnaryOp;
use crate::analysis::tree::ExprKind;
use crate::syntax::Span;

/// No target's half is narrower, in pixels.
const NARROWEST_EYE: f64 = 16.0;

impl Flow<'_, '_> {
    pub(super) fn sum(&mut self, a: &Evaluated, b: &Evaluated, is_minus: bool, span: Span) -> Value {
        // Cross-compilers write `a + (-b)`.
        let is_negated = |side: &Evaluated| matches!(side.expr.kind, ExprKind::Unary(UnaryOp::Minus, _));
        let subtracts = is_minus ^ is_negated(a) ^ is_negated(b);
        self.meet(a, b, !subtracts, span);
        let mut result = a.value.join(&b.value);
        if !a.value.is_empty() && !b.value.is_empty() {
            result = result.unmarked(Marks::UNIT | Marks::STEP);
        }
        for (ours, theirs) in [(a, b), (b, a)] {
            self.note_shift(&ours.value, &theirs.value, span);
            if self.is_position_x(ours) && !theirs.value.has(Way::Attribute) {
                self.note(Use::ShiftsPosition, theirs.value.leaves(Way::Number), span);
            }
            if ours.width() == 2 && ours.value.is(Marks::VARIES) && !theirs.value.is(Marks::VARIES) {
                self.note(Use::Coordinate, theirs.value.leaves(Way::Number), span);
            }
            if subtracts {
                self.note_motion(&ours.value, &theirs.value, span);
                self.note_depth_test(&ours.value, &theirs.value, span);
            }
            match self.constant(ours) {
                Some(1.0) if subtracts && (ours.id == a.id || !is_minus) && theirs.width() == 1 => {
                    self.note_falloff(&theirs.value, span)
                }
                // `x * 0.5 + 0.5` is a whole picture, for an `x` that runs from -1 to 1.
                Some(0.5) => result = result.unmarked(Marks::HALF_PICTURE),
                _ => {}
            }
            if !(ours.is_spatial() && theirs.is_spatial()) {
                continue;
            }
            self.note(Use::Sideways, ours.value.leaves(Way::Number), span);
            if !subtracts {
                result = self.add_vectors(&ours.value, &theirs.value, result, span);
            } else if let Some(difference) = self.difference(&ours.value, &theirs.value, span) {
                return difference;
            }
        }
        result
    }

    pub(super) fn meet(&mut self, a: &Evaluated, b: &Evaluated, is_sum: bool, span: Span) {
        let size = |side: &Evaluated| side.value.chains().len() + side.value.leaves(Way::Vector).count();
        if !a.is_spatial() || !b.is_spatial() || !self.affords(size(a) * size(b)) {
            return;
        }
        self.facts.meet(&a.value, &b.value, Meeting { site: self.at(span), is_sum });
        self.note(Use::InSpace, a.value.leaves(Way::Vector).chain(b.value.leaves(Way::Vector)), span);
    }

    /// `point - position`, if the one is a uniform and the other varies.
    pub(super) fn difference(&mut self, point: &Value, position: &Value, span: Span) -> Option<Value> {
        if point.is(Marks::VARIES | Marks::TEXEL) || !position.is(Marks::VARIES | Marks::TEXEL) {
            return None;
        }
        let points = points_in(point);
        if points.is_empty() {
            return None;
        }
        self.note(Use::Difference, points.iter().copied(), span);
        let both = position.without(&[Way::Difference]).join(point);
        Some(both.with(Way::Difference, points).unmarked(Marks::UNIT | Marks::STEP | Marks::BOUNCED))
    }

    fn add_vectors(&mut self, ours: &Value, theirs: &Value, sum: Value, span: Span) -> Value {
        let is_ray = ours.is(Marks::SCREEN | Marks::QUAD | Marks::UNPROJECTED) || ours.has(Way::Spread);
        let is_fixed = !theirs.is(Marks::VARIES | Marks::TEXEL);
        // `origin + ray * t`
        if ours.is(Marks::STEP) && self.stage == Some(Stage::Fragment) {
            self.note(Use::Marched, ours.leaves(Way::Difference), span);
            if is_fixed && (is_ray || ours.has(Way::Difference)) {
                self.note(Use::Marched, points_in(theirs), span);
                self.note_direction(ours, span);
            }
        }
        // `forward + screen.x * right`
        if ours.has(Way::Spread) && theirs.is_uniform_vector() {
            return sum.with(Way::Spread, theirs.leaves(Way::Vector));
        }
        // `normalize(eye - position) + toLight`
        let is_direction = |value: &Value| value.is(Marks::UNIT | Marks::STEP);
        if is_direction(ours) && (is_direction(theirs) || theirs.is_uniform_vector()) && ours.has(Way::Difference) {
            self.note(Use::Specular, ours.leaves(Way::Difference), span);
            return sum.marked(Marks::BOUNCED);
        }
        sum
    }

    fn is_position_x(&self, operand: &Evaluated) -> bool {
        let Span { start, end } = operand.expr.span;
        end == start + 3 && self.stream.text(start) == "gl_Position" && self.swizzled(operand.expr) == Components::X
    }

    /// `clip.x += shift * clip.w`, but not `clip.xy += corner * size`, nor `clip.z -= bias`.
    fn note_shift(&mut self, position: &Value, shift: &Value, span: Span) {
        let is_alike_for_all = !shift.has(Way::Attribute) && !shift.components.any(Components::XY);
        if self.stage != Some(Stage::Vertex) || !is_alike_for_all || !position.components.has(Components::X) {
            return;
        }
        if !self.affords(shift.terms().len() * position.chains().len()) {
            return;
        }
        let site = self.at(span);
        for leaf in shift.leaves(Way::Number).chain(shift.leaves(Way::Vector)) {
            for &chain in position.chains() {
                self.facts.shifts.entry((leaf, chain)).or_insert(site);
            }
        }
    }

    /// `now.xy / now.w - before.xy / before.w`
    fn note_motion(&mut self, ours: &Value, theirs: &Value, span: Span) {
        if !ours.components.any(Components::XY) || !theirs.components.any(Components::XY) {
            return;
        }
        let (divided, others) = (self.divided_in(ours), self.divided_in(theirs));
        if theirs.is(Marks::SCREEN | Marks::QUAD) && others.is_empty() {
            self.note(Use::ComparedWithScreen, divided.iter().copied(), span);
        }
        if !self.affords(divided.len() * others.len()) {
            return;
        }
        let site = self.at(span);
        for (&ours, &theirs) in divided.iter().flat_map(|ours| others.iter().map(move |theirs| (ours, theirs))) {
            self.facts.motions.entry((ours, theirs)).or_insert(site);
        }
    }

    /// The last matrices of a value whose results have been divided by `w`.
    fn divided_in(&self, value: &Value) -> Vec<LeafId> {
        value.outermost().filter(|&leaf| self.facts.leaves[leaf].used(Use::Divided).is_some()).collect()
    }

    /// `1.0 - dot(n, v)` or `1.0 - n.z`, which are largest where a surface is seen edge on.
    fn note_falloff(&mut self, facing: &Value, span: Span) {
        self.note(Use::Fresnel, facing.leaves(Way::Cosine), span);
        self.note_facing(facing, span);
    }

    pub(super) fn note_facing(&mut self, facing: &Value, span: Span) {
        if facing.components == Components::Z {
            self.note(Use::Rim, facing.outermost(), span);
        }
    }

    fn note_depth_test(&mut self, stored: &Value, depth: &Value, span: Span) {
        if depth.components.any(Components::Z | Components::W) && !depth.components.any(Components::XY) {
            self.note(Use::DepthTest, stored.leaves(Way::Texel), span);
        }
    }

    /// `a < b` or `step(a, b)`.
    pub(super) fn compare(&mut self, a: &Evaluated, b: &Evaluated, span: Span) -> Value {
        for (ours, theirs) in [(a, b), (b, a)] {
            self.note_depth_test(&ours.value, &theirs.value, span);
            if theirs.expr.constant && ours.value.is(Marks::UNIT) {
                self.note_facing(&ours.value, span);
            }
            if self.may_be_middle_of_target(ours, theirs) {
                self.note_halves_of_target(span);
            }
        }
        a.value.only(&[Way::Number]).join(&b.value.only(&[Way::Number]))
    }

    /// `gl_FragCoord.x > 0.5 * width`, but not `gl_FragCoord.x / width > 0.9`, nor `gl_FragCoord.x < box.x`.
    fn may_be_middle_of_target(&self, pixel: &Evaluated, limit: &Evaluated) -> bool {
        if !pixel.value.is(Marks::PIXEL) || pixel.width() != 1 || limit.value.is(Marks::VARIES | Marks::TEXEL) {
            return false;
        }
        let has_two = pixel.value.is(Marks::FACTOR_OF_TWO) || limit.value.is(Marks::FACTOR_OF_TWO);
        match (pixel.value.components, self.constant(limit)) {
            (Components::X | Components::Y, Some(0.5)) => true,
            (Components::X, Some(0.0 | 1.0)) => has_two,
            (Components::X, Some(pixels)) => pixels >= NARROWEST_EYE,
            (Components::X, None) => has_two || !limit.value.has(Way::Vector),
            (Components::Y, _) => limit.value.is(Marks::FACTOR_OF_TWO),
            _ => false,
        }
    }

    pub(super) fn note_halves_of_target(&mut self, span: Span) {
        let (site, line) = (self.at(span), self.stream.unit.line(self.stream.site(span.start).first));
        self.facts.halves_of_target.entry((site.shader, line)).or_insert(site);
    }
}

/// The uniforms that a value which does not vary may be the position of: `p`, `m * p` or `m[3]`.
fn points_in(value: &Value) -> Vec<LeafId> {
    let columns = value.outermost().filter(|_| value.is_transform());
    value.leaves(Way::Vector).chain(value.leaves(Way::Moved)).chain(columns).collect()
}
