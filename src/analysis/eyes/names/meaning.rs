//! What a name as a whole says that its uniform holds.

use super::dictionary::Word;
use super::{Form, Meaning, Name, places_the_eye};
use crate::manifest::Role;

impl Name {
    pub fn meaning(&self) -> Meaning {
        match self.form {
            Form::Sampler => Meaning::Unknown,
            Form::Matrix => self.of_matrix(),
            Form::Vector | Form::Vec2 => self.of_vector(self.form),
            Form::Scalar => self.of_scalar(),
        }
    }

    fn of_matrix(&self) -> Meaning {
        use Word::*;
        let is_normal = self.has(Normal) || self.has(Inverse) && self.has(Transpose);
        match self.camera_role() {
            Some(_) if self.has_any(&[Light, Other]) && self.starts_at_the_camera() => Meaning::Doubtful(Role::Custom),
            Some(_) if self.has_any(&[Light, Other]) => Meaning::LightCamera,
            None if self.has_any(&[Light, Other]) => Meaning::Other,
            Some(Role::View | Role::ModelView | Role::InverseView | Role::InverseModelView) if is_normal => {
                Meaning::Camera(Role::Normal)
            }
            Some(role) if self.is_terse || self.has(Unknown) => Meaning::Doubtful(role),
            Some(role) => Meaning::Camera(role),
            None if self.has_any(&[Model, World]) => Meaning::Model,
            None if is_normal && !self.has(Unknown) => Meaning::NormalMatrix,
            None => Meaning::Unknown,
        }
    }

    /// `viewToShadow` or `lightFromClip`.
    fn starts_at_the_camera(&self) -> bool {
        use Word::*;
        let Some(at) = self.words.iter().position(|word| matches!(word, To | From)) else { return false };
        let source = if self.words[at] == To { &self.words[..at] } else { &self.words[at..] };
        source.iter().any(|word| matches!(word, View | Eye | Camera | Clip)) && !source.contains(&Light)
    }

    /// What its words say that a matrix does, whoever it belongs to.
    pub fn camera_role(&self) -> Option<Role> {
        use Word::*;
        // The spaces that it leads from and to: model, world, eye and clip are 0 to 3.
        let space = |words: &[Word]| {
            words.iter().rev().find_map(|word| {
                [&[Model][..], &[World], &[View, Camera, Eye], &[Projection, Clip]]
                    .iter()
                    .position(|class| class.contains(word))
            })
        };
        let spelt_out = self.words.iter().position(|word| matches!(word, To | From)).and_then(|at| {
            let (before, after) = (space(&self.words[..at])?, space(&self.words[at..])?);
            Some(if self.words[at] == To { (before, after) } else { (after, before) })
        });
        let (projects, moves) = (self.has_any(&[Projection, Clip]), self.has_any(&[Model, World]));
        let (from, to) = match spelt_out {
            Some(spaces) => spaces,
            None if self.has(View) => (usize::from(!moves), if projects { 3 } else { 2 }),
            None if projects => (if moves { 0 } else { 2 }, 3),
            // `cameraWorldMatrix` places the camera.
            None if self.has_any(&[Camera, Eye]) => {
                if moves {
                    (2, 1)
                } else {
                    (1, 2)
                }
            }
            None => return None,
        };
        let (forward, inverse) = match (from.min(to), from.max(to)) {
            (0, 2) => (Role::ModelView, Role::InverseModelView),
            (1 | 2, 2) => (Role::View, Role::InverseView),
            (0, 3) => (Role::ModelViewProjection, Role::InverseModelViewProjection),
            (1, 3) => (Role::ViewProjection, Role::InverseViewProjection),
            (_, 3) => (Role::Projection, Role::InverseProjection),
            _ => return None,
        };
        Some(if self.has(Inverse) == (from > to) { forward } else { inverse })
    }

    fn of_vector(&self, form: Form) -> Meaning {
        use Word::*;
        let role = if self.has(Direction) && !self.has(Position) { Role::EyeDirection } else { Role::EyePosition };
        let is_geometric = self.has_any(&[Position, Direction, Normal]);
        match () {
            // `cameraPosTex` is the camera's position in a texture's space.
            () if self.has_any(&[Other, Light]) && self.starts_with_the_eye() && form == Form::Vector => {
                Meaning::Doubtful(role)
            }
            () if self.has(Other) => Meaning::Other,
            // `lightPositionEye` is a light's position in eye space.
            () if self.has(Light) && form == Form::Vector && is_geometric && self.has_any(&[View, Eye]) => {
                Meaning::Doubtful(Role::Custom)
            }
            () if self.has(Light) && self.has(Clip) && self.has(Position) => Meaning::Doubtful(Role::Custom),
            () if self.has(Light) => Meaning::Unknown,
            () if self.has(Projection) => Meaning::Doubtful(Role::Projection),
            () if !self.has_any(&[Camera, Eye, View]) => Meaning::Unknown,
            () if form == Form::Vec2 && is_geometric => Meaning::Doubtful(role),
            () if form == Form::Vec2 => Meaning::Unknown,
            () if places_the_eye(&self.words) || !self.has(Unknown) => Meaning::Camera(role),
            () if is_geometric => Meaning::Doubtful(role),
            () => Meaning::Unknown,
        }
    }

    fn of_scalar(&self) -> Meaning {
        use Word::*;
        let is_plain =
            self.words.iter().all(|word| matches!(word, Eye | View | Index | Side | Filler | Direction | Position));
        let is_eye = self.has(Eye) || self.has(View) && self.has(Index);
        // `cameraX` or `cameraIndex`, but not `cameraNear`.
        if self.has(Camera) && self.words.iter().all(|word| matches!(word, Camera | Position | Index | Filler)) {
            return Meaning::Doubtful(Role::Camera);
        }
        if is_plain && is_eye { Meaning::Camera(Role::EyeIndex) } else { Meaning::Unknown }
    }
}
