//! Concludes, from the facts of the flow and from names, which leaves differ per eye.
//!
//! A rule splits a uniform where the text leaves no doubt, and suspects it where it only suggests. No
//! rule takes back what an earlier one found.

mod inputs;
mod points;
mod position;
mod screen;
mod spaces;
mod stereo;

use std::collections::BTreeSet;

pub use self::inputs::Incurable;

use super::facts::{Facts, Site, Use};
use super::leaves::Leaf;
use super::names::{Form, Meaning};
use super::value::{Chain, LeafId};
use crate::Sharing;
use crate::manifest::Role;

#[derive(Debug, Clone)]
pub struct Finding {
    pub sharing: Sharing,
    pub reason: String,
    pub evidence: Option<Site>,
}

struct Judge<'f, 'u> {
    facts: &'f Facts<'u>,
    findings: Vec<Finding>,
    /// The matrices that reach `gl_Position`.
    path: BTreeSet<LeafId>,
    /// The shader multiplies as `vector * matrix`, so for it a flipped matrix is the usual way round.
    row_vectors: bool,
    /// Matrices that the path to `gl_Position` shows to lead into eye space, whatever their names.
    into_eye_space: Vec<LeafId>,
}

/// The rules, in the order in which they run, each with what it needs of those above it.
///
/// A *role* is what a split gives a uniform. Names give the first ones, and the first six rules those of the other
/// matrices. A *space* follows from the roles. Of two rules that suspect one uniform, the first gives the reason.
#[rustfmt::skip]
const RULES: [fn(&mut Judge); 17] = [
    |it| it.paths_to_position(),       // Names only. It notes `into_eye_space`, for the spaces.
    |it| it.positions_by_hand(),       // Names only.
    |it| it.unprojections(),           // Which matrices project, from the two above.
    |it| it.motions(),                 // The same.
    |it| it.twins(),                   // Roles and their evidence, from all four above.
    |it| it.normal_matrices(),         // Spaces, and which kinds of camera matrix there are.
    |it| it.projection_with_no_view(), // The roles on the path to `gl_Position`.
    |it| it.only_other_cameras(),      // That no matrix on that path has a role.
    |it| it.skybox(),                  // Nothing.
    |it| it.eye_space(),               // Spaces, with those of the normal matrices.
    |it| it.faces_the_viewer(),        // Nothing.
    |it| it.before_the_camera(),       // The roles on the path, and whether a name gave the eye's position.
    |it| it.points(),                  // Whether a name gave that, and which points no rule above has explained.
    |it| it.eye_numbers(),             // Nothing.
    |it| it.shifts(),                  // Which matrices project, and spaces.
    |it| it.projective_matrices(),     // Which matrices have a role, and which of those project.
    |it| it.screen_textures(),         // Which matrices `unprojections` split.
];

/// One finding for each leaf, and what differs per eye but is no uniform, which needs the roles on the path.
pub fn judge(facts: &Facts) -> (Vec<Finding>, Vec<Incurable>) {
    let row_vectors = !facts.to_position.is_empty() && facts.to_position.keys().all(|chain| chain.links()[0].flipped);
    let findings = facts.leaves.iter().map(|(_, leaf)| by_name(leaf)).collect();
    let path = facts.to_position.keys().flat_map(Chain::links).map(|link| link.leaf).collect();
    let mut judge = Judge { facts, findings, path, row_vectors, into_eye_space: Vec::new() };
    RULES.iter().for_each(|rule| rule(&mut judge));
    let incurable = judge.incurable();
    (judge.findings, incurable)
}

fn finding(sharing: Sharing, reason: impl Into<String>, evidence: Option<Site>) -> Finding {
    Finding { sharing, reason: reason.into(), evidence }
}

fn by_name(leaf: &Leaf) -> Finding {
    let shared = |reason: &str| finding(Sharing::Shared, reason, None);
    match leaf.meaning {
        _ if leaf.attribute.is_some() => shared("it is an attribute"),
        _ if leaf.form == Form::Sampler => {
            shared("no lookup was found at a position on the screen, so both eyes are assumed to read one texture")
        }
        Meaning::Camera(role) => {
            finding(Sharing::PerView(role), format!("its name says that it is {}", role.describe()), None)
        }
        Meaning::Doubtful(Role::Custom) => {
            finding(Sharing::MaybePerView, "its name suggests that it is in eye space, or on the screen", None)
        }
        Meaning::Doubtful(role) => {
            let reason = format!("its name suggests {}, but no use was found that confirms it", role.describe());
            finding(Sharing::MaybePerView, reason, None)
        }
        Meaning::Model => {
            shared("its name suggests that it places a model, and no use was found that ties it to the camera")
        }
        Meaning::LightCamera => {
            shared("its name suggests a light or a texture, and no use was found that ties it to the camera")
        }
        Meaning::Other | Meaning::Unknown | Meaning::NormalMatrix => {
            shared("nothing was found in its name or use that ties it to the camera, so it is assumed not to follow it")
        }
    }
}

impl<'f, 'u> Judge<'f, 'u> {
    fn uniforms(&self) -> impl Iterator<Item = (LeafId, &'f Leaf<'u>)> + use<'f, 'u> {
        self.facts.leaves.iter().filter(|(_, leaf)| leaf.attribute.is_none())
    }

    fn meaning(&self, leaf: LeafId) -> Meaning {
        self.facts.leaves[leaf].meaning
    }

    fn role(&self, leaf: LeafId) -> Option<Role> {
        if let Sharing::PerView(role) = self.findings[usize::from(leaf)].sharing { Some(role) } else { None }
    }

    fn suspect(&mut self, leaf: LeafId, reason: &str, site: Site) {
        let known = &mut self.findings[usize::from(leaf)];
        if self.facts.leaves[leaf].attribute.is_some() {
            return;
        }
        if known.sharing == Sharing::Shared || known.sharing == Sharing::MaybePerView && known.evidence.is_none() {
            *known = finding(Sharing::MaybePerView, reason, Some(site));
        }
    }

    fn split(&mut self, leaf: LeafId, role: Role, reason: &str, site: Site) {
        if self.role(leaf).is_none() && self.facts.leaves[leaf].attribute.is_none() {
            self.findings[usize::from(leaf)] = finding(Sharing::PerView(role), reason, Some(site));
        }
    }

    /// For a vector whose use suggests the camera's. If its name does too, there is no doubt left.
    fn confirm(&mut self, id: LeafId, reason: &str, site: Site) {
        let leaf = &self.facts.leaves[id];
        if leaf.form != Form::Vector || !leaf.name.is_of_the_camera() {
            return self.suspect(id, reason, site);
        }
        let role = if leaf.used(Use::Difference).is_some() { Role::EyePosition } else { Role::Custom };
        self.split(id, role, &format!("it is named after the camera, and {reason}"), site);
    }
}

impl Role {
    fn projects(self) -> bool {
        matches!(self, Self::Projection | Self::ViewProjection | Self::ModelViewProjection)
    }

    /// The matrix that undoes it.
    fn inverse(self) -> Self {
        use Role::*;
        let pairs = [
            (Projection, InverseProjection),
            (View, InverseView),
            (ModelView, InverseModelView),
            (ViewProjection, InverseViewProjection),
            (ModelViewProjection, InverseModelViewProjection),
        ];
        let mut both_ways = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
        both_ways.find(|&(role, _)| role == self).map_or(Custom, |(_, inverse)| inverse)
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
