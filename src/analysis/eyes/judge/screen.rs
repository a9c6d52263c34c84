//! Rules about the screen: matrices that lead back from it or onto it, and textures that are read at it.

use std::collections::{BTreeMap, BTreeSet};

use super::Judge;
use crate::analysis::eyes::facts::{Site, Use};
use crate::analysis::eyes::names::{Form, Hint, Meaning, Name};
use crate::analysis::eyes::value::{Chain, LeafId, Way};
use crate::manifest::Role;

impl Judge<'_, '_> {
    /// `far = m * vec4(screen.xy, 1.0, 1.0); far.xyz / far.w`
    pub(super) fn unprojections(&mut self) {
        let mut found: Vec<(LeafId, bool, Site)> = Vec::new();
        for (id, leaf) in self.uniforms() {
            found.extend(leaf.used(Use::AppliedToScreen).map(|site| (id, true, site)));
            found.extend(leaf.used(Use::AppliedToQuad).map(|site| (id, false, site)));
        }
        for (chain, &site) in &self.facts.products {
            let [outer, inner, ..] = chain.links() else { continue };
            if self.role(inner.leaf).is_some_and(Role::projects) && !self.path.contains(&outer.leaf) {
                found.push((outer.leaf, true, site));
            }
        }
        found.retain(|&(leaf, is_screen, site)| self.unprojection(leaf, is_screen, site));
        let found: BTreeSet<LeafId> = found.into_iter().map(|(leaf, ..)| leaf).collect();
        // With `b * a * clip`, `a` may undo only the projection, and `b` the view.
        for (chain, &site) in &self.facts.products {
            let [outer, inner, ..] = chain.links() else { continue };
            let is_unnamed = |leaf| self.meaning(leaf) == Meaning::Unknown;
            if is_unnamed(outer.leaf) && is_unnamed(inner.leaf) && found.contains(&inner.leaf) {
                self.suspect(outer.leaf, "it is applied to what was unprojected, so it may undo the view", site);
            }
        }
    }

    /// `is_screen` is false where the operand only may be the screen's. Returns whether it unprojects.
    fn unprojection(&mut self, id: LeafId, is_screen: bool, site: Site) -> bool {
        let leaf = &self.facts.leaves[id];
        let has = |how| leaf.used(how).is_some();
        let named = leaf.meaning.role();
        let is_named_so = named.is_some() || leaf.name.is_inverse() || leaf.name.hints(Hint::Earlier);
        // A bias matrix, too, takes a clip position to a texture.
        let gives_point = has(Use::DividedIn3d) && !has(Use::Coordinate);
        let gives_ray = has(Use::Direction);
        // `(m * vec4(screen, 0.0, 1.0)).xy` may just turn a video the right way up.
        let only_moves_a_picture =
            has(Use::Coordinate) && !has(Use::Divided) || leaf.meaning == Meaning::Other && !has(Use::Divided);
        let is_sure = match (leaf.is_4x4, is_screen) {
            (true, true) => gives_point || gives_ray || is_named_so && !only_moves_a_picture,
            (true, false) => gives_point || is_named_so && (gives_ray || has(Use::Divided)),
            (false, _) => is_screen && named.is_some() && gives_ray,
        };
        let reason = "it is applied to a position on the screen, as the inverse of a camera is";
        let is_wide = leaf.is_4x4 || leaf.form == Form::Vector;
        if is_sure {
            self.split(id, named.unwrap_or(Role::InverseViewProjection), reason, site);
        } else if gives_ray || has(Use::DividedIn3d) || is_screen && is_wide && !only_moves_a_picture {
            self.suspect(id, reason, site);
        } else {
            return false;
        }
        true
    }

    /// `now.xy / now.w - before.xy / before.w`, where `now` is on the screen, puts `before` on the screen too.
    pub(super) fn motions(&mut self) {
        let reason = "its result is compared with the position on the screen, as last frame's is";
        for (&(ours, theirs), &site) in &self.facts.motions {
            if let Some(role) = self.role(theirs).filter(|role| role.projects()) {
                self.earlier_camera(ours, role, reason, site);
            }
        }
        for (id, leaf) in self.uniforms() {
            if let Some(site) = leaf.used(Use::ComparedWithScreen) {
                self.earlier_camera(id, Role::ViewProjection, reason, site);
            }
        }
    }

    fn earlier_camera(&mut self, id: LeafId, role: Role, reason: &str, site: Site) {
        let name = &self.facts.leaves[id].name;
        if name.is_of_a_light() {
            return self.suspect(id, reason, site);
        }
        let (role, is_new) = (name.camera_role().unwrap_or(role), self.role(id).is_none());
        self.split(id, role, reason, site);
        if !is_new || role != Role::Projection {
            return;
        }
        for chain in self.facts.products.keys() {
            if let [outer, inner, ..] = chain.links()
                && outer.leaf == id
                && self.meaning(inner.leaf) != Meaning::Model
            {
                self.suspect(inner.leaf, "last frame's projection seems to be applied to its result", site);
            }
        }
    }

    /// `u_prev_matrix` and `u_inv_matrix` go the way of `u_matrix`.
    pub(super) fn twins(&mut self) {
        let is_twin = |name: &Name| name.is_inverse() || name.hints(Hint::Earlier);
        let mut originals = BTreeMap::new();
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| !is_twin(&leaf.name)) {
            if let (Some(role), Some(site)) = (self.role(id), self.findings[usize::from(id)].evidence) {
                originals.insert(&leaf.name.stem, (&leaf.path, role, site));
            }
        }
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.form == Form::Matrix && is_twin(&leaf.name)) {
            let Some(&(original, role, site)) = originals.get(&leaf.name.stem) else { continue };
            let role = if leaf.name.is_inverse() { role.inverse() } else { role };
            self.split(id, role, &format!("it is named after `{original}`, which is split"), site);
        }
    }

    /// A matrix whose `w` matters holds a projection. Unless it is a light's, it is a camera's: the
    /// viewer's in `size / (m * p).w`, or a mirror's in `texture2DProj(picture, m * p)`.
    pub(super) fn projective_matrices(&mut self) {
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.is_4x4 && !leaf.name.is_of_a_light()) {
            let Some(site) = leaf.used(Use::ReadForW) else { continue };
            // The `w` of a colour is its alpha.
            let is_placed =
                leaf.meaning == Meaning::Other || leaf.meaning == Meaning::Model && leaf.used(Use::Divided).is_some();
            if leaf.used(Use::Coordinate).is_none() && !is_placed && !self.path.contains(&id) {
                self.suspect(id, "the w of its result is read, which only a projection changes", site);
            }
        }
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.is_4x4 && leaf.name.hints(Hint::Mirror)) {
            if let Some(site) = leaf.used(Use::Coordinate) {
                self.suspect(id, "it is named after a mirror, and gives the place in a picture", site);
            }
        }
        for (&(texture, chain), &site) in &self.facts.projective_lookups {
            let outer = chain.links()[0].leaf;
            if let Some(role) = self.role(outer) {
                // What an unprojection gives is a point, which may be one in a sky or a shadow map.
                let gives_point = self.facts.leaves[outer].used(Use::DividedIn3d).is_some();
                if role.projects() || !gives_point && !self.facts.leaves[texture].name.is_of_a_light() {
                    self.suspect(texture, "it is read where the camera puts a point on the screen", site);
                }
            } else if self.may_be_mirror(texture, &chain) {
                let reason = "it projects the mesh onto a picture that is no shadow map, as for a mirror or water";
                self.suspect(outer, reason, site);
                let reason = "it is read through a projection that seems to be no light's, as a mirror's picture is";
                self.suspect(texture, reason, site);
            }
        }
    }

    fn may_be_mirror(&self, texture: LeafId, chain: &Chain) -> bool {
        let leaves = &self.facts.leaves;
        let (outer, innermost) = (chain.links()[0].leaf, chain.links()[chain.links().len() - 1].leaf);
        let names = || chain.links().iter().map(|link| &leaves[link.leaf].name).chain([&leaves[texture].name]);
        if self.path.contains(&outer) {
            return false;
        }
        if names().any(|name| name.hints(Hint::Mirror)) {
            return true;
        }
        let is_a_lights = names().any(|name| name.is_of_a_light())
            || self.meaning(outer) == Meaning::LightCamera
            || leaves[texture].used(Use::DepthTest).is_some();
        // `texture2DProj(map, m * uv)` only moves a picture.
        let attributes = |matrix| {
            let all = self.facts.operands.range((matrix, Way::Attribute, 0)..=(matrix, Way::Attribute, LeafId::MAX));
            all.map(|(key, _)| key.2)
        };
        let is_drawn = |attribute| self.path.iter().copied().flat_map(attributes).any(|known| known == attribute);
        let is_of_a_position = self.role(innermost).is_some()
            || attributes(innermost).next().is_none()
            || attributes(innermost).any(is_drawn);
        !is_a_lights && is_of_a_position
    }

    /// `texture2D(sceneDepth, gl_FragCoord.xy / size)`
    pub(super) fn screen_textures(&mut self) {
        let unprojects =
            self.uniforms().any(|(id, leaf)| self.role(id).is_some() && leaf.used(Use::AppliedToQuad).is_some());
        for (id, leaf) in self.uniforms() {
            if let Some(site) = leaf.used(Use::ReadAtScreen) {
                self.suspect(id, "it is read at the position on the screen", site);
            }
            let is_of_the_scene = unprojects || leaf.name.hints(Hint::Scene) || leaf.name.hints(Hint::Earlier);
            if let Some(site) = leaf.used(Use::ReadOverQuad).filter(|_| is_of_the_scene) {
                self.suspect(id, "it seems to hold the scene, and to be read across the screen", site);
            }
        }
    }
}
