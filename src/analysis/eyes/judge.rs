//! Concludes, from names and from the facts of the flow, which leaves differ per eye.

use super::facts::{Facts, Operand, Site};
use super::names::Meaning;
use super::value::{Chain, LeafId, Link};
use crate::Sharing;
use crate::manifest::Role;

#[derive(Debug, Clone)]
pub struct Finding {
    pub sharing: Sharing,
    pub reason: String,
    pub evidence: Option<Site>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Space {
    World,
    Eye,
    /// Whichever this normal matrix leads to.
    Undecided(LeafId),
    Elsewhere,
}

struct Judge<'f, 'u> {
    facts: &'f Facts<'u>,
    findings: Vec<Finding>,
    /// The shader multiplies as `vector * matrix`, so for it a flipped matrix is the usual way round.
    row_vectors: bool,
    /// Matrices that the path to `gl_Position` shows to lead into eye space, whatever their names.
    into_eye_space: Vec<LeafId>,
}

/// One finding for each leaf.
pub fn judge(facts: &Facts) -> Vec<Finding> {
    let row_vectors = !facts.to_position.is_empty() && facts.to_position.keys().all(|chain| chain.links()[0].flipped);
    let findings = facts.leaves.iter().map(|leaf| by_name(leaf.meaning)).collect();
    let mut judge = Judge { facts, findings, row_vectors, into_eye_space: Vec::new() };
    for (chain, &site) in &facts.to_position {
        judge.path_to_position(chain.links(), site);
    }
    judge.projection_with_no_view();
    judge.skybox();
    for (&leaf, &site) in &facts.reflected_into_cube {
        judge.suspect(leaf, "the ray that is reflected into a cube map starts from it, as from an eye", site);
    }
    for (id, _) in facts.leaves.iter().enumerate().filter(|(_, leaf)| leaf.meaning == Meaning::NormalMatrix) {
        judge.findings[id] = judge.normal_matrix(id as LeafId);
    }
    judge.eye_space();
    judge.findings
}

fn finding(sharing: Sharing, reason: impl Into<String>, evidence: Option<Site>) -> Finding {
    Finding { sharing, reason: reason.into(), evidence }
}

fn by_name(meaning: Meaning) -> Finding {
    let (sharing, reason) = match meaning {
        Meaning::Camera(role) => (Sharing::PerView(role), format!("its name says that it is {}", role.describe())),
        Meaning::Doubtful(Role::Custom) => (Sharing::MaybePerView, "its name says that it is in eye space".to_owned()),
        Meaning::Doubtful(role) => (
            Sharing::MaybePerView,
            format!("its name suggests {}, but nothing that the shader does confirms it", role.describe()),
        ),
        Meaning::Model => (Sharing::Shared, "its name says that it places a model in the world".to_owned()),
        Meaning::LightCamera => {
            (Sharing::Shared, "its name says that it belongs to a light or a texture, not to the camera".to_owned())
        }
        Meaning::Other | Meaning::Unknown | Meaning::NormalMatrix => {
            (Sharing::Shared, "neither its name nor its use ties it to the camera".to_owned())
        }
    };
    finding(sharing, reason, None)
}

impl Judge<'_, '_> {
    fn meaning(&self, leaf: LeafId) -> Meaning {
        self.facts.leaves[usize::from(leaf)].meaning
    }

    fn role(&self, leaf: LeafId) -> Option<Role> {
        if let Sharing::PerView(role) = self.findings[usize::from(leaf)].sharing { Some(role) } else { None }
    }

    fn named_role(&self, link: &Link) -> Option<Role> {
        if let Meaning::Camera(role) | Meaning::Doubtful(role) = self.meaning(link.leaf) { Some(role) } else { None }
    }

    fn suspect(&mut self, leaf: LeafId, reason: &str, site: Site) {
        let known = &mut self.findings[usize::from(leaf)];
        if known.sharing == Sharing::Shared || known.sharing == Sharing::MaybePerView && known.evidence.is_none() {
            *known = finding(Sharing::MaybePerView, reason, Some(site));
        }
    }

    /// Reads a product from the outside in: a projection must come first, then a view. What lies
    /// inside those is the model's.
    fn path_to_position(&mut self, links: &[Link], site: Site) {
        let (mut projected, mut is_another_camera) = (false, false);
        for (at, link) in links.iter().enumerate() {
            let (leaf, inner) = (&self.facts.leaves[usize::from(link.leaf)], &links[at + 1..]);
            let (role, reason) = match leaf.meaning {
                Meaning::Camera(role) | Meaning::Doubtful(role) => {
                    (role, format!("it is named as {} and reaches gl_Position", role.describe()))
                }
                Meaning::Unknown if leaf.is_4x4 && !is_another_camera => {
                    match self.role_by_position(link.leaf, projected, inner) {
                        Some(role) if projected => {
                            (role, "the projection is applied to its result, so it holds the view".to_owned())
                        }
                        Some(role) => (role, "it is the last matrix before gl_Position".to_owned()),
                        None => continue,
                    }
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

    /// For a matrix whose name says nothing. `inner` is what was applied before it.
    fn role_by_position(&self, leaf: LeafId, projected: bool, inner: &[Link]) -> Option<Role> {
        // A branch that skips the camera, as for a HUD, does not make the model's matrix a camera.
        let is_inside_a_view = self.facts.to_position.keys().any(|chain| {
            let outer = chain.links().iter().take_while(|link| link.leaf != leaf);
            outer.clone().count() < chain.links().len()
                && outer.filter_map(|link| self.named_role(link)).any(|role| role != Role::Projection)
        });
        let is_unnamed = |link: &Link| {
            self.meaning(link.leaf) == Meaning::Unknown && self.facts.leaves[usize::from(link.leaf)].is_4x4
        };
        match (projected, inner.iter().find_map(|link| self.named_role(link))) {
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

    /// With `projection * model` and no view anywhere, the host may have put the view into `model`.
    fn projection_with_no_view(&mut self) {
        let roles = || self.facts.to_position.keys().flat_map(Chain::links).filter_map(|link| self.role(link.leaf));
        if roles().any(|role| role != Role::Projection) {
            return;
        }
        for (chain, &site) in &self.facts.to_position {
            if let [outer, inner, ..] = chain.links()
                && self.role(outer.leaf).is_some()
            {
                self.suspect(
                    inner.leaf,
                    "the projection is applied straight to its result, so it may hold the view",
                    site,
                );
            }
        }
    }

    /// Hosts keep a skybox round the viewer by moving its model matrix with the eye.
    fn skybox(&mut self) {
        let Some(&site) = self.facts.to_position.values().next().filter(|_| self.facts.at_far_plane) else { return };
        let applied = self.facts.products.keys().flat_map(Chain::links).map(|link| link.leaf);
        for leaf in applied.filter(|&leaf| self.facts.leaves[usize::from(leaf)].meaning == Meaning::Model) {
            self.suspect(leaf, "it places a skybox, which hosts often move with the eye", site);
        }
    }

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

    fn normal_matrix(&self, leaf: LeafId) -> Finding {
        let is_its_result = |links: &[Link]| self.space(links) == Space::Undecided(leaf);
        let met = self.facts.meetings.iter().filter_map(|(&(ours, other), &site)| match (ours, other) {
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
        let has_model = self.facts.leaves.iter().any(|other| other.meaning == Meaning::Model);
        let split = Sharing::PerView(Role::Normal);
        match (site_of(Space::Eye), site_of(Space::World)) {
            (site @ Some(_), _) => finding(split, "its normals meet values in eye space", site),
            (_, site @ Some(_)) => finding(Sharing::Shared, "its normals meet values in world space", site),
            _ if has(Role::ModelView) || has(Role::ModelViewProjection) && !has_model => {
                finding(split, "the model and view are one matrix here, so its normals are in eye space", None)
            }
            _ if has(Role::ViewProjection) && !has(Role::View) => finding(
                Sharing::Shared,
                "the view and projection are one matrix here, so its normals are in world space",
                None,
            ),
            _ => finding(
                Sharing::MaybePerView,
                "nothing shows whether it takes normals to eye space or to world space",
                None,
            ),
        }
    }

    /// A uniform that is combined with values in eye space is most likely in eye space itself.
    fn eye_space(&mut self) {
        for (&operands, &site) in &self.facts.meetings {
            match operands {
                (Operand::Uniform(leaf), Operand::Transformed(other))
                    if self.meaning(leaf) != Meaning::Other && self.space(other.links()) == Space::Eye =>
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

impl Role {
    fn projects(self) -> bool {
        matches!(self, Self::Projection | Self::ViewProjection | Self::ModelViewProjection)
    }

    fn describe(self) -> &'static str {
        match self {
            Self::Projection => "a projection",
            Self::View => "a view matrix",
            Self::ModelView => "a model-view matrix",
            Self::ViewProjection => "a view-projection matrix",
            Self::ModelViewProjection => "a model-view-projection matrix",
            Self::InverseProjection
            | Self::InverseView
            | Self::InverseModelView
            | Self::InverseViewProjection
            | Self::InverseModelViewProjection => "the inverse of a camera matrix",
            Self::Normal => "a normal matrix in eye space",
            Self::EyePosition => "the eye's position",
            Self::EyeDirection => "the eye's direction or one of its axes",
            Self::EyeIndex => "the eye's number",
            Self::Camera | Self::Custom => "part of the camera",
        }
    }
}
