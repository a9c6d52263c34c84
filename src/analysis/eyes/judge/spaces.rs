//! Rules about eye space: what leads into it, and what is in it.

use super::{Finding, Judge, finding};
use crate::Sharing;
use crate::analysis::eyes::facts::{Meeting, Operand, Site, Use};
use crate::analysis::eyes::names::Meaning;
use crate::analysis::eyes::value::{LeafId, Link, Way};
use crate::manifest::Role;

const RIM: &str = "the z of its result is taken for how far a surface faces the viewer, as for a rim light";
const NO_EYE_SPACE: &str = "the view and projection are one matrix here, so its normals are taken to be in world space";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Space {
    World,
    Eye,
    /// Whichever this normal matrix leads to.
    Undecided(LeafId),
    Elsewhere,
}

impl Judge<'_, '_> {
    fn space(&self, links: &[Link]) -> Space {
        links.iter().rev().fold(Space::Elsewhere, |before, link| {
            let backwards = link.flipped != self.row_vectors;
            let role = if self.into_eye_space.contains(&link.leaf) { Some(Role::View) } else { self.role(link.leaf) };
            match (role, self.meaning(link.leaf)) {
                (Some(Role::View | Role::ModelView | Role::Normal), _) if backwards || before == Space::Eye => {
                    Space::World
                }
                (Some(Role::View | Role::ModelView | Role::Normal | Role::InverseProjection), _) => Space::Eye,
                (Some(Role::InverseView | Role::Projection), _) if backwards => Space::Eye,
                (Some(Role::InverseView | Role::InverseViewProjection), _) | (None, Meaning::Model) => Space::World,
                (None, Meaning::NormalMatrix) => Space::Undecided(link.leaf),
                (None, Meaning::Unknown) => before,
                _ => Space::Elsewhere,
            }
        })
    }

    pub(super) fn is_in_eye_space(&self, links: &[Link]) -> bool {
        self.space(links) == Space::Eye
    }

    pub(super) fn normal_matrices(&mut self) {
        for (id, _) in self.uniforms().filter(|(_, leaf)| leaf.meaning == Meaning::NormalMatrix) {
            if self.role(id).is_none() {
                self.findings[usize::from(id)] = self.normal_matrix(id);
            }
        }
    }

    /// `dot(normalMatrix * normal, (modelView * position).xyz)` shows eye space, and the same with
    /// `model` shows world space.
    fn normal_matrix(&self, leaf: LeafId) -> Finding {
        let is_its_result = |links: &[Link]| self.space(links) == Space::Undecided(leaf);
        let met =
            self.facts.meetings.iter().filter_map(|(&(ours, other), &Meeting { site, .. })| match (ours, other) {
                (Operand::Transformed(ours), _) if !is_its_result(ours.links()) => None,
                (Operand::Transformed(_), Operand::Transformed(other)) => Some((self.space(other.links()), site)),
                (Operand::Transformed(_), Operand::Uniform(other)) => self.role(other).map(|_| (Space::World, site)),
                _ => None,
            });
        // What a view matrix takes to eye space was in world space, and the other way round.
        let undone = self
            .facts
            .products
            .iter()
            .filter(|(chain, _)| is_its_result(&chain.links()[1..]) && self.role(chain.links()[0].leaf).is_some());
        let undone = undone.filter_map(|(chain, &site)| match self.space(chain.links()) {
            Space::Eye => Some((Space::World, site)),
            Space::World => Some((Space::Eye, site)),
            _ => None,
        });
        let evidence: Vec<(Space, Site)> = met.chain(undone).collect();
        let site_of = |space| evidence.iter().find(|found| found.0 == space).map(|found| found.1);
        let has = |role| (0..self.findings.len()).any(|other| self.role(other as LeafId) == Some(role));
        let has_model = self.uniforms().any(|(_, other)| other.meaning == Meaning::Model);
        let [matcap, rim] = [Use::FlatCoordinate, Use::Rim].map(|how| self.facts.leaves[leaf].used(how));
        let split = Sharing::PerView(Role::Normal);
        let (sharing, reason, site) = match (site_of(Space::Eye), site_of(Space::World)) {
            (site @ Some(_), _) => (split, "its normals meet values in eye space", site),
            (_, site @ Some(_)) => (Sharing::Shared, "its normals meet values in world space", site),
            _ if has(Role::ModelView) || has(Role::ModelViewProjection) && !has_model => {
                (split, "the model and view are one matrix here, so its normals are taken to be in eye space", None)
            }
            _ if matcap.is_some() => (split, "the x and y of its normals look up a texture, as for a matcap", matcap),
            _ if rim.is_some() => (Sharing::MaybePerView, RIM, rim),
            _ if has(Role::ViewProjection) && !has(Role::View) => (Sharing::Shared, NO_EYE_SPACE, None),
            _ => (Sharing::MaybePerView, "nothing shows whether it takes normals to eye space or to world space", None),
        };
        finding(sharing, reason, site)
    }

    /// `texture2D(matcap, normalize(m * n).xy)`, `1.0 - normalize(m * n).z` and `-(m * p).z` want eye space.
    pub(super) fn faces_the_viewer(&mut self) {
        for (id, leaf) in self.uniforms().filter(|(_, leaf)| leaf.meaning != Meaning::NormalMatrix) {
            let turns_normals = || leaf.meaning != Meaning::Model && self.is_applied_to_normals(id);
            let lookup = leaf.used(Use::Matcap).or_else(|| leaf.used(Use::FlatCoordinate).filter(|_| turns_normals()));
            if let Some(site) = lookup.filter(|_| leaf.used(Use::Divided).is_none()) {
                self.suspect(id, "the x and y of a direction from it look up a texture, as for a matcap", site);
            }
            let is_unnamed = leaf.meaning == Meaning::Unknown && !self.path.contains(&id);
            if let Some(site) = leaf.used(Use::Depth).filter(|_| is_unnamed && leaf.used(Use::Direction).is_none()) {
                self.suspect(id, "minus the z of its result is taken, as for a depth in eye space", site);
            }
            let is_of_normals =
                leaf.meaning == Meaning::Unknown && (!leaf.is_4x4 || leaf.used(Use::Direction).is_some());
            if let Some(site) = leaf.used(Use::Rim).filter(|_| is_of_normals) {
                self.suspect(id, RIM, site);
            }
        }
    }

    /// `m * vec4(normal, 0.0)`, but not `m * vec4(position + normal * bias, 1.0)`.
    fn is_applied_to_normals(&self, matrix: LeafId) -> bool {
        let range = (matrix, Way::Attribute, LeafId::MIN)..=(matrix, Way::Attribute, LeafId::MAX);
        let mut attributes = self.facts.operands.range(range).map(|(&(.., id), _)| &self.facts.leaves[id]).peekable();
        attributes.peek().is_some() && attributes.all(|attribute| attribute.name.is_of_normals())
    }

    /// A uniform that is combined with values in eye space is most likely in eye space itself:
    /// `light - (modelView * position).xyz`, or `shadow * modelView * position`.
    pub(super) fn eye_space(&mut self) {
        for (&operands, &Meeting { site, is_sum }) in &self.facts.meetings {
            match operands {
                (Operand::Uniform(leaf), Operand::Transformed(other))
                    if !(is_sum && self.meaning(leaf) == Meaning::Other) && self.space(other.links()) == Space::Eye =>
                {
                    self.suspect(leaf, "it meets a value in eye space", site);
                }
                (Operand::Transformed(ours), Operand::Transformed(other))
                    if self.meaning(ours.links()[0].leaf) == Meaning::Unknown
                        && ours.links().len() == 1
                        && self.space(other.links()) == Space::Eye =>
                {
                    self.suspect(ours.links()[0].leaf, "its result meets a value in eye space", site);
                }
                (Operand::Transformed(ours), Operand::Transformed(other))
                    if self.role(other.links()[0].leaf).is_some_and(Role::projects)
                        && self.facts.leaves[ours.links()[0].leaf].is_4x4
                        && !is_sum
                        && !self.path.contains(&ours.links()[0].leaf) =>
                {
                    self.suspect(ours.links()[0].leaf, "its result meets a clip position", site);
                }
                _ => {}
            }
        }
        for (chain, &site) in &self.facts.products {
            for (at, link) in chain.links().iter().enumerate() {
                let inner = &chain.links()[at + 1..];
                if self.space(inner) == Space::Eye && self.meaning(link.leaf) != Meaning::Model {
                    self.suspect(link.leaf, "it is applied to a value in eye space", site);
                } else if self.meaning(link.leaf) == Meaning::Unknown
                    && inner.first().is_some_and(|next| self.role(next.leaf).is_some_and(Role::projects))
                    && self.facts.to_position.contains_key(chain)
                {
                    self.suspect(link.leaf, "it is applied after the projection", site);
                }
            }
        }
    }
}
