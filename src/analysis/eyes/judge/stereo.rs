//! Rules for the values that say which eye is drawn, or which part of a picture is that eye's.

use super::Judge;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::names::{Form, Hint};
use crate::analysis::types::Type;
use crate::manifest::Role;

impl Judge<'_, '_> {
    /// `texture2D(photo, vec2(0.5 * (uv.x + k), uv.y))`, `uv * eyeRect.zw + eyeRect.xy` or `if (isRight)`.
    pub(super) fn eye_numbers(&mut self) {
        for (id, leaf) in self.uniforms() {
            let is_scalar = leaf.form == Form::Scalar;
            let is_whole_number = is_scalar && leaf.ty.element() != Type::FLOAT;
            let may_be_flag = is_whole_number || is_scalar && (leaf.name.is_which_eye() || leaf.name.is_of_one_side());
            let is_named_so = leaf.name.is_about_eyes();
            let may_be_shift = is_named_so && leaf.form != Form::Vector && !leaf.name.hints(Hint::Hand);
            let is_rectangle_of_view = leaf.form == Form::Vector
                && leaf.width() == 4
                && leaf.name.is_eye_or_view_vector()
                && !leaf.name.is_of_the_camera();
            let mut rule = |how, counts: bool, confirms: bool, reason| match leaf.used(how).filter(|_| counts) {
                Some(site) if confirms && is_scalar && leaf.name.is_which_eye() => {
                    self.split(id, Role::EyeIndex, reason, site)
                }
                Some(site) => self.suspect(id, reason, site),
                None => {}
            };
            // Each use, whether it counts for this uniform, and whether it confirms a name such as `activeEye`.
            rule(Use::PicksHalf, true, true, "it picks one half of a texture, as an eye's number does");
            rule(Use::PicksOneOfTwo, is_scalar, true, "it picks one of two, as an eye's number does");
            let reason = "it is named after the eyes or views, and moves a coordinate";
            rule(Use::Coordinate, is_named_so || is_rectangle_of_view, is_whole_number, reason);
            let reason = "it is named after the eyes, and picks between values";
            rule(Use::Picks, is_named_so && may_be_flag, is_whole_number, reason);
            let reason = "`gl_FragCoord` is measured within it, as within an eye's viewport";
            rule(Use::FramesPixel, leaf.width() == 4, false, reason);
            rule(Use::Sideways, may_be_shift, false, "it is named after the eyes, and shifts a position");
        }
    }
}
