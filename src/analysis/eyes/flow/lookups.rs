//! What the coordinate of a texture lookup shows, of the texture and of the uniforms in the coordinate.

use super::Flow;
use crate::Stage;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::marks::{Components, Marks};
use crate::analysis::eyes::value::{LeafId, Value, Way};
use crate::syntax::Span;

impl Flow<'_, '_> {
    pub(super) fn look_into_cube(&mut self, ray: &Value, span: Span) -> Value {
        let was_mirrored = |&leaf: &LeafId| self.facts.leaves[leaf].used(Use::Incident).is_some();
        let mirrored: Vec<LeafId> = ray.leaves(Way::Vector).filter(was_mirrored).collect();
        self.note(Use::ReflectedIntoCube, mirrored, span);
        self.note(Use::IntoCube, ray.leaves(Way::Difference), span);
        self.note_direction(ray, span);
        Value::default().marked(Marks::TEXEL)
    }

    /// The value is used for where it points.
    pub(super) fn note_direction(&mut self, value: &Value, span: Span) {
        self.note(Use::Direction, value.matrices().chain(value.leaves(Way::Difference)), span);
        // Along one axis alone it is a gradient.
        if value.components.has(Components::XY) {
            self.note(Use::SpreadIntoRay, value.leaves(Way::Spread), span);
        }
    }

    pub(super) fn look_up(&mut self, sampler: &Value, at: &Value, divides: bool, span: Span) -> Value {
        self.note_coordinate(at, span);
        if divides {
            self.note(Use::Divided, at.outermost(), span);
        }
        let is_2d = at.components.has(Components::XY);
        let mut texel = Value::default().marked(Marks::TEXEL);
        for texture in sampler.leaves(Way::Sampler) {
            if is_2d && at.is(Marks::SCREEN) {
                self.note(Use::ReadAtScreen, [texture], span);
            } else if is_2d && at.is(Marks::QUAD) {
                self.note(Use::ReadOverQuad, [texture], span);
            }
            let is_projective = is_2d && self.note_projective_lookup(texture, at, span);
            let is_one_eyes = self.facts.leaves[texture].name.is_of_one_side();
            if is_one_eyes {
                let guard = self.guard.clone();
                self.note(Use::PicksOneOfTwo, guard.leaves(Way::Number), span);
            }
            // Following every texel would cost much and show nothing.
            if is_projective || is_one_eyes || self.stage == Some(Stage::Vertex) {
                texel = texel.with(Way::Texel, [texture]);
            }
        }
        texel
    }

    fn note_coordinate(&mut self, at: &Value, span: Span) {
        self.note(Use::Coordinate, at.leaves(Way::Number).chain(at.outermost()), span);
        self.note(Use::Parallax, at.leaves(Way::Difference), span);
        // With more numbers in it, the half is more likely part of some effect.
        if at.is(Marks::HALF_PICTURE) && at.leaves(Way::Number).count() <= 2 {
            self.note(Use::PicksHalf, at.leaves(Way::Number), span);
        }
        if at.components == Components::XY && !at.has(Way::Difference) {
            self.note(Use::FlatCoordinate, at.outermost(), span);
            self.note(Use::Matcap, at.outermost().filter(|_| at.is(Marks::UNIT)), span);
        }
    }

    fn note_projective_lookup(&mut self, texture: LeafId, at: &Value, span: Span) -> bool {
        let (site, mut found) = (self.at(span), false);
        for &chain in at.chains() {
            if self.facts.leaves[chain.links()[0].leaf].used(Use::Divided).is_some() {
                self.facts.projective_lookups.entry((texture, chain)).or_insert(site);
                found = true;
            }
        }
        found
    }
}
