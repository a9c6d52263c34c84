//! Rules about what goes into `gl_Position`.

use super::{Judge, finding};
use crate::Sharing;
use crate::analysis::eyes::facts::{Site, Use};
use crate::analysis::eyes::leaves::Leaf;
use crate::analysis::eyes::marks::Marks;
use crate::analysis::eyes::names::{Form, Meaning};
use crate::analysis::eyes::value::{Chain, LeafId, Link, Value, Way};
use crate::manifest::Role;

const LAST: &str = "it is the last matrix before gl_Position";
const UNDER_PROJECTION: &str = "the projection is applied to its result, so it is taken to hold the view";
const INNER_ROW: &str = "it is part of the matrix that is applied before the last, which may be the view";

fn is_whole_camera(leaf: &Leaf) -> bool {
    leaf.is_4x4 && matches!(leaf.name.camera_role(), Some(Role::ViewProjection | Role::ModelViewProjection))
}

impl Judge<'_, '_> {
    pub(super) fn paths_to_position(&mut self) {
        self.facts.to_position.iter().for_each(|(chain, &site)| self.path_to_position(chain.links(), site));
    }

    pub(super) fn positions_by_hand(&mut self) {
        self.facts.positions_by_hand.iter().for_each(|(position, site)| self.rows_to_position(position, *site));
    }

    /// Reads a product from the outside in: a projection must come first, then a view. What lies
    /// inside those is the model's: in `gl_Position = a * b * c * position`, `a` and `b` are split.
    fn path_to_position(&mut self, links: &[Link], site: Site) {
        let (mut projected, mut is_another_camera) = (false, false);
        for (at, link) in links.iter().enumerate() {
            let (leaf, inner) = (&self.facts.leaves[link.leaf], &links[at + 1..]);
            let named = |role: Role| (role, format!("it is named as {} and reaches gl_Position", role.describe()));
            let (role, reason) = match leaf.meaning {
                Meaning::Camera(role) | Meaning::Doubtful(role) => named(role),
                // `texturedMVP` draws the mesh, whatever else its name says.
                Meaning::LightCamera if at == 0 && !leaf.name.is_of_a_light() && is_whole_camera(leaf) => {
                    named(leaf.name.camera_role().unwrap_or(Role::ModelViewProjection))
                }
                Meaning::Unknown if leaf.is_4x4 && !is_another_camera => {
                    let Some(role) = self.role_by_position(link.leaf, projected, inner) else { continue };
                    (role, if projected { UNDER_PROJECTION } else { LAST }.to_owned())
                }
                meaning => {
                    is_another_camera |= matches!(meaning, Meaning::Model | Meaning::LightCamera);
                    continue;
                }
            };
            if self.role(link.leaf).is_none() || self.findings[usize::from(link.leaf)].evidence.is_none() {
                self.findings[usize::from(link.leaf)] = finding(Sharing::PerView(role), reason, Some(site));
            }
            if role == Role::Projection {
                projected = true;
                continue;
            }
            if projected {
                self.into_eye_space.push(link.leaf);
            }
            return;
        }
    }

    /// For a matrix `m` whose name says nothing: an MVP in `m * p`, a projection in `m * view * p`, and a
    /// view in `projection * m * model * p`. `inner` is what was applied before it.
    fn role_by_position(&self, leaf: LeafId, projected: bool, inner: &[Link]) -> Option<Role> {
        // A branch that skips the camera, as for a HUD, does not make the model's matrix a camera.
        let is_inside_a_view = self.facts.to_position.keys().any(|chain| {
            let outer = chain.links().iter().take_while(|link| link.leaf != leaf);
            outer.clone().count() < chain.links().len()
                && outer.filter_map(|link| self.meaning(link.leaf).role()).any(|role| role != Role::Projection)
        });
        let is_unnamed =
            |link: &Link| self.meaning(link.leaf) == Meaning::Unknown && self.facts.leaves[link.leaf].is_4x4;
        match (projected, inner.iter().find_map(|link| self.meaning(link.leaf).role())) {
            _ if is_inside_a_view || inner.iter().any(|link| self.meaning(link.leaf) == Meaning::LightCamera) => None,
            (false, Some(Role::View | Role::ModelView | Role::InverseView)) => Some(Role::Projection),
            (_, Some(_)) => None,
            (true, None) if inner.is_empty() => Some(Role::ModelView),
            (true, None) => Some(Role::View),
            (false, None) if inner.is_empty() => Some(Role::ModelViewProjection),
            (false, None) if inner.iter().any(is_unnamed) => Some(Role::Projection),
            (false, None) => Some(Role::ViewProjection),
        }
    }

    /// A matrix that is written out: `vec4(dot(a, p), dot(b, p), ...)` or `a * p.x + b * p.y + c * p.z + d`.
    fn rows_to_position(&mut self, position: &Value, site: Site) {
        let leaves = &self.facts.leaves;
        let uniforms = position.leaves(Way::Row).filter(|&row| leaves[row].attribute.is_none());
        let (textures, mut rows): (Vec<LeafId>, _) = uniforms.partition(|&row| leaves[row].form == Form::Sampler);
        for texture in textures {
            self.suspect(texture, "the last matrix before gl_Position is read from it", site);
        }
        let is_by_columns = position.leaves(Way::Vector).any(|column| rows.contains(&column));
        if is_by_columns && self.facts.leaves.vectors(&rows) >= 2 {
            rows = position.leaves(Way::Vector).collect();
        }
        if self.facts.leaves.vectors(&rows) < 3 {
            // `gl_Position = vec4((p.xy - k.xy) * k.zw, 0.0, -p.z)`
            let all = position.leaves(Way::Vector).chain(position.leaves(Way::Number));
            for leaf in all.filter(|_| position.is(Marks::PERSPECTIVE)) {
                self.suspect(leaf, "it goes into a perspective that the shader works out with no matrix", site);
            }
            return;
        }
        let reason = "it is part of the last matrix before gl_Position, which the shader writes out";
        for &row in &rows {
            match leaves[row].meaning_as_matrix() {
                _ if leaves[row].width() < 4 => self.suspect(row, reason, site),
                Meaning::Model | Meaning::LightCamera => self.suspect(row, reason, site),
                Meaning::Camera(role) | Meaning::Doubtful(role) => self.split(row, role, reason, site),
                _ => self.split(row, Role::ModelViewProjection, reason, site),
            }
        }
        for row in position.leaves(Way::InnerRow).filter(|&row| self.may_hold_view(row)).collect::<Vec<_>>() {
            self.suspect(row, INNER_ROW, site);
        }
    }

    fn may_hold_view(&self, row: LeafId) -> bool {
        let leaf = &self.facts.leaves[row];
        leaf.width() == 4 && !matches!(leaf.meaning_as_matrix(), Meaning::Model | Meaning::Other)
    }

    /// Whether a projection is all that the shader has of a camera.
    pub(super) fn has_bare_projection(&self) -> bool {
        let mut roles = self.path.iter().copied().filter_map(|leaf| self.role(leaf)).peekable();
        roles.peek().is_some() && roles.all(|role| role == Role::Projection)
    }

    /// With `projection * model * p`, or `projection * vec4(rotation * p + shift, 1.0)`, and no view
    /// anywhere, the view may be in what the projection is applied to.
    pub(super) fn projection_with_no_view(&mut self) {
        if !self.has_bare_projection() {
            return;
        }
        let reason = "the projection is applied straight to its result, so it may hold the view";
        let mut view_or_projection = Vec::new();
        for (chain, &site) in &self.facts.to_position {
            let [outer, inner @ ..] = chain.links() else { continue };
            if self.role(outer.leaf).is_none() {
                continue;
            }
            view_or_projection.push(outer.leaf);
            if let Some(inner) = inner.first() {
                self.suspect(inner.leaf, reason, site);
                view_or_projection.extend((!self.facts.leaves[inner.leaf].is_4x4).then_some(inner.leaf));
            }
        }
        for (&(matrix, way, leaf), &site) in &self.facts.operands {
            if view_or_projection.contains(&matrix) && matches!(way, Way::Vector | Way::Row) {
                let reason = "it moves the mesh before a projection that has no view, so it may be part of the view";
                self.confirm(leaf, reason, site);
            }
        }
    }

    /// `viewProjection * vec4((position - high) + (rest - low), 1.0)`, or a view in rows under a matrix with no name.
    pub(super) fn before_the_camera(&mut self) {
        let has_known_eye = self.has_known_eye();
        for (&(matrix, way, leaf), &site) in &self.facts.operands {
            let Some(role) = self.role(matrix).filter(|_| self.path.contains(&matrix)) else {
                continue;
            };
            let alike = (matrix, way, 0)..=(matrix, way, LeafId::MAX);
            let all: Vec<LeafId> = self.facts.operands.range(alike).take(3).map(|(key, _)| key.2).collect();
            let has_no_model = matches!(role, Role::View | Role::ViewProjection);
            if way == Way::Difference && (has_no_model || all.len() > 1) && !has_known_eye {
                self.confirm(leaf, "the mesh is taken relative to it before the camera, as to an eye", site);
            } else if way == Way::Row
                && self.meaning(matrix) == Meaning::Unknown
                && self.facts.leaves.vectors(&all) >= 3
                && self.may_hold_view(leaf)
            {
                self.suspect(leaf, INNER_ROW, site);
            }
        }
    }

    /// `clip.x += shift * clip.w`, or the same in eye space.
    pub(super) fn shifts(&mut self) {
        const SHIFTS_CLIP: &str = "it shifts the clip position sideways, as a stereo offset does";
        for (id, leaf) in self.uniforms() {
            if let Some(site) = leaf.used(Use::ShiftsPosition) {
                self.suspect(id, SHIFTS_CLIP, site);
            }
        }
        for (&(leaf, chain), &site) in &self.facts.shifts {
            let is_on_path = self.facts.to_position.keys().any(|whole| whole.links().ends_with(chain.links()));
            if !is_on_path {
                continue;
            }
            if self.role(chain.links()[0].leaf).is_some_and(Role::projects) {
                self.suspect(leaf, SHIFTS_CLIP, site);
            } else if self.is_in_eye_space(chain.links()) {
                self.suspect(leaf, "it shifts the mesh in eye space, as a stereo offset does", site);
            }
        }
    }

    /// `gl_Position = sunMVP * position`: either a shadow pass, or the camera under another name.
    pub(super) fn only_other_cameras(&mut self) {
        if self.path.iter().copied().any(|leaf| self.role(leaf).is_some()) {
            return;
        }
        for (chain, &site) in &self.facts.to_position {
            for (at, link) in chain.links().iter().enumerate() {
                if self.facts.leaves[link.leaf].is_4x4 && (at == 0 || self.meaning(link.leaf) == Meaning::LightCamera) {
                    self.suspect(link.leaf, "it reaches gl_Position, and no other matrix there is a camera's", site);
                }
            }
        }
    }

    /// Hosts keep a skybox, `gl_Position = clip.xyww`, round the viewer by moving its model matrix with the eye.
    pub(super) fn skybox(&mut self) {
        let Some(&site) = self.facts.to_position.values().next().filter(|_| self.facts.at_far_plane) else { return };
        let applied = self.facts.products.keys().flat_map(Chain::links).map(|link| link.leaf);
        let models = applied.filter(|&leaf| self.facts.leaves[leaf].meaning == Meaning::Model);
        let offsets =
            self.facts.operands.keys().filter(|(matrix, way, _)| *way == Way::Vector && self.path.contains(matrix));
        for leaf in models.chain(offsets.map(|key| key.2)).collect::<Vec<_>>() {
            self.suspect(leaf, "it places a skybox, which hosts often move with the eye", site);
        }
    }
}
