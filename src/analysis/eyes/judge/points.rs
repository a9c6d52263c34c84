//! Rules that tell the eye from other points. A light's position, too, is subtracted from a surface's
//! and normalised, so it is what happens next that counts.

use super::Judge;
use crate::analysis::eyes::facts::Use;
use crate::analysis::eyes::leaves::Leaf;
use crate::analysis::eyes::names::{Hint, Meaning};
use crate::manifest::Role;

/// What only a view vector is used for. [`Use`] has the GLSL of each.
const OF_A_VIEW_VECTOR: [(Use, &str); 6] = [
    (Use::Fresnel, "the direction to it gives a Fresnel term or a rim, as the direction to an eye does"),
    (Use::Marched, "a ray is followed from it, as from an eye"),
    (Use::IntoCube, "the direction from it looks into a cube map, as the direction from an eye does"),
    (Use::Parallax, "the direction to it moves a texture coordinate, as the direction to an eye does"),
    (Use::Billboard, "the mesh is turned to face it, as a billboard faces an eye"),
    (Use::CalledAnEye, "what is made of it is named as an eye or a view vector"),
];

impl Judge<'_, '_> {
    /// `cameraPosition - position`
    pub(super) fn has_known_eye(&self) -> bool {
        self.uniforms().any(|(id, leaf)| {
            matches!(self.role(id), Some(Role::EyePosition | Role::InverseView))
                && matches!(leaf.meaning, Meaning::Camera(_))
                && leaf.used(Use::Difference).is_some()
        })
    }

    /// `1.0 - dot(normalize(p - position), normal)` and the like. `distance(cameraOS, position)` needs no more.
    pub(super) fn points(&mut self) {
        // Where the eye is known, another point that is used like it is a light or a probe.
        let has_known_eye = self.has_known_eye();
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.meaning != Meaning::Model) {
            let is_unexplained = self.findings[usize::from(id)].evidence.is_none();
            if let Some(site) = leaf.used(Use::Difference).filter(|_| leaf.name.is_of_the_camera() && is_unexplained) {
                self.confirm(id, "positions are measured from it", site);
            }
            if let Some(site) = leaf.used(Use::SpreadIntoRay) {
                self.confirm(id, "it goes into a ray for each pixel, as a camera's axes or corners do", site);
            }
            if let Some(site) = leaf.used(Use::ReflectedIntoCube) {
                self.confirm(id, "the ray that is reflected into a cube map starts from it, as from an eye", site);
            }
            for (how, reason) in OF_A_VIEW_VECTOR {
                let is_another_point = how != Use::CalledAnEye && (has_known_eye || leaf.name.is_of_a_light());
                if let Some(site) = leaf.used(how).filter(|_| !is_another_point && is_telling(leaf, how)) {
                    self.confirm(id, reason, site);
                }
            }
        }
        if !has_known_eye {
            self.highlights();
        }
        // `dot(normal, cameraGaze)`, but not `depth / cameraParams.y`.
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.meaning == Meaning::Unknown) {
            let is_named_so = leaf.name.is_of_the_camera() || leaf.name.hints(Hint::Viewer) && leaf.name.is_position();
            if let Some(site) = leaf.used(Use::InSpace).filter(|_| is_named_so) {
                self.suspect(id, "it is named after the camera, and used as a point or a direction", site);
            }
        }
    }

    /// In `dot(normalize(toLight + toEye), normal)` the two are alike, but only a light also gives
    /// `dot(toLight, normal)`.
    fn highlights(&mut self) {
        let points = self.uniforms().filter(|(_, leaf)| !leaf.name.is_of_a_light());
        let candidates: Vec<_> = points.filter_map(|(id, leaf)| Some((id, leaf, leaf.used(Use::Specular)?))).collect();
        let is_diffuse = |leaf: &Leaf| leaf.used(Use::Cosine).is_some() && leaf.used(Use::Fresnel).is_none();
        let are_all_diffuse = candidates.iter().all(|(_, leaf, _)| is_diffuse(leaf));
        for (id, leaf, site) in candidates {
            if !is_diffuse(leaf) || are_all_diffuse {
                self.confirm(id, "the direction to it places a highlight, as the direction to an eye does", site);
            }
        }
    }
}

/// `uv + (position - corner).xy` maps a plane. A parallax needs a direction.
fn is_telling(leaf: &Leaf, how: Use) -> bool {
    how != Use::Parallax || leaf.used(Use::Direction).is_some()
}
