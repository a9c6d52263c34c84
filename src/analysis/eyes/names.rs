//! What a uniform's name suggests. The words themselves are in `words.txt`.

use std::sync::LazyLock;

use heck::ToSnakeCase;
use rustc_hash::FxHashMap;

use crate::manifest::Role;

/// The kinds of value whose names are read differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Matrix,
    /// `vec3` or `vec4`.
    Vector,
    Vec2,
    Scalar,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Camera(Role),
    /// A camera's name with words that may make it another's, such as `mirrorView`, or a bare initial.
    Doubtful(Role),
    /// Engines differ on whether it leads to eye space or to world space.
    NormalMatrix,
    Model,
    /// A camera's name, but of a light.
    LightCamera,
    /// A bone, texture, colour or light value.
    Other,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Word {
    Projection,
    Clip,
    View,
    Camera,
    Eye,
    Model,
    World,
    Normal,
    Inverse,
    Transpose,
    To,
    From,
    Light,
    Other,
    Position,
    Direction,
    Index,
    Side,
    Matrix,
    Filler,
    Initials,
    Unknown,
}

static DICTIONARY: LazyLock<FxHashMap<&str, Word>> = LazyLock::new(|| {
    use Word::*;
    let classes = [
        Projection, Clip, View, Camera, Eye, Model, World, Normal, Inverse, Transpose, To, From, Light, Other,
        Position, Direction, Index, Side, Matrix, Filler, Initials,
    ];
    let mut dictionary = FxHashMap::default();
    for (name, words) in include_str!("words.txt").lines().filter_map(|line| line.split_once(" = ")) {
        let class = classes.into_iter().find(|class| format!("{class:?}").eq_ignore_ascii_case(name));
        for word in words.split(' ') {
            dictionary.entry(word).or_insert(class.unwrap_or(Unknown));
        }
    }
    dictionary
});

/// A name as the classes of its words.
pub struct Name {
    words: Vec<Word>,
    /// The only camera word is a single letter, and nothing says that it stands for a matrix.
    is_terse: bool,
}

impl Name {
    /// `path` may have fields, as in `camera.position`.
    pub fn new(path: &str, form: Form) -> Self {
        let mut name = Self { words: Vec::new(), is_terse: false };
        let snake = path.replace(|c: char| c.is_ascii_digit(), "_").to_snake_case();
        let written: Vec<&str> = snake.split('_').filter(|word| !word.is_empty()).collect();
        let mut initials = String::new();
        for (at, &word) in written.iter().enumerate() {
            // A short prefix before an underscore is a namespace, as in `gtf_Color`.
            let is_namespace = at == 0 && word.len() <= 4 && path.get(word.len()..=word.len()) == Some("_");
            for part in split_run_together(word).unwrap_or_else(|| vec![word]) {
                match DICTIONARY.get(part) {
                    Some(Word::Initials) => initials.push_str(part),
                    Some(&class) => name.words.push(class),
                    None if is_namespace => {}
                    None => name.words.push(Word::Unknown),
                }
            }
        }
        if form == Form::Matrix {
            name.spell_out(&initials);
        }
        name
    }

    fn spell_out(&mut self, initials: &str) {
        use Word::*;
        // Beside a whole word, one letter is more likely a prefix, as in `mView` or `vRotor`.
        if initials.len() == 1
            && self.has_any(&[Projection, Clip, View, Camera, Eye, Model, World, Normal, Other, Unknown])
            && initials != "i"
        {
            return;
        }
        self.is_terse = initials.len() == 1 && initials != "i" && !self.has_any(&[Inverse, Matrix]);
        self.words.extend(initials.chars().map(|letter| match letter {
            'p' => Projection,
            'v' => View,
            'n' => Normal,
            'i' => Inverse,
            't' => Transpose,
            _ => Model,
        }));
    }

    fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    /// Whether an array of vectors with this name is a matrix, as cross-compilers write them.
    pub fn is_matrix(&self) -> bool {
        self.has(Word::Matrix)
            || self.has(Word::Projection)
            || self.has(Word::View) && self.has_any(&[Word::Model, Word::World]) && !self.has(Word::Position)
    }

    /// Whether a varying with this name is in eye space, as `vViewPosition` and `v_normalEC` are.
    pub fn is_in_eye_space(&self) -> bool {
        self.has_any(&[Word::View, Word::Eye])
            && self.has_any(&[Word::Position, Word::Normal])
            && !self.has(Word::World)
    }

    pub fn meaning(&self, form: Form) -> Meaning {
        match form {
            Form::Matrix => self.of_matrix(),
            Form::Vector | Form::Vec2 => self.of_vector(form),
            Form::Scalar => self.of_scalar(),
        }
    }

    fn of_matrix(&self) -> Meaning {
        use Word::*;
        let is_normal = self.has(Normal) || self.has(Inverse) && self.has(Transpose);
        match self.camera_role() {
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

    fn camera_role(&self) -> Option<Role> {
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
        let of_the_eye = self.words.windows(2).any(|pair| matches!(pair, [Camera | Eye, Position | Direction]));
        match () {
            () if self.has(Other) => Meaning::Other,
            // `lightPositionEye` is a light's position in eye space.
            () if self.has(Light) && form == Form::Vector && is_geometric && self.has_any(&[View, Eye]) => {
                Meaning::Doubtful(Role::Custom)
            }
            () if self.has(Light) => Meaning::Unknown,
            () if self.has(Projection) => Meaning::Doubtful(Role::Projection),
            () if !self.has_any(&[Camera, Eye, View]) => Meaning::Unknown,
            () if form == Form::Vec2 && is_geometric => Meaning::Doubtful(role),
            () if form == Form::Vec2 => Meaning::Unknown,
            () if of_the_eye || !self.has(Unknown) => Meaning::Camera(role),
            () if is_geometric => Meaning::Doubtful(role),
            () => Meaning::Unknown,
        }
    }

    fn of_scalar(&self) -> Meaning {
        use Word::*;
        let is_plain =
            self.words.iter().all(|word| matches!(word, Eye | View | Index | Side | Filler | Direction | Position));
        let is_eye = self.has(Eye) || self.has(View) && self.has(Index);
        if is_plain && is_eye { Meaning::Camera(Role::EyeIndex) } else { Meaning::Unknown }
    }
}

/// Whether a name of unknown type is a camera's, as `projectionMatrix` and `cameraPosition` are.
pub fn is_camera_name(name: &str) -> bool {
    let as_matrix = Name::new(name, Form::Matrix);
    match (as_matrix.meaning(Form::Matrix), Name::new(name, Form::Vector).meaning(Form::Vector)) {
        (Meaning::Camera(_), _) | (_, Meaning::Camera(_)) => true,
        (Meaning::NormalMatrix, _) => as_matrix.is_matrix(),
        _ => false,
    }
}

/// `worldviewproj` as its words, if all of it is words. So `preview` and `viewport` hold no `view`.
fn split_run_together(word: &str) -> Option<Vec<&str>> {
    const LONGEST: usize = 32;
    if DICTIONARY.contains_key(word) {
        return Some(vec![word]);
    }
    (1..word.len()).rev().filter(|_| word.len() <= LONGEST).find_map(|cut| {
        let (first, rest) = word.split_at(cut);
        // Initials and `u` may lead, as in `mvmatrix`, but only before a longer word.
        let is_word = first.len() >= 3 || matches!(first, "u" | "to" | "mv" | "vp" | "p") && rest.len() >= 3;
        let mut words =
            (is_word && rest.len() >= 2 && DICTIONARY.contains_key(first)).then(|| split_run_together(rest))??;
        words.insert(0, first);
        Some(words)
    })
}

#[cfg(test)]
mod tests {
    use super::{Form::*, Meaning::*, *};

    fn check(form: Form, expected: Meaning, names: &str) {
        for name in names.split(' ') {
            assert_eq!(Name::new(name, form).meaning(form), expected, "{name}");
        }
    }

    #[test]
    fn matrices_are_known_by_their_words() {
        check(
            Matrix,
            Camera(Role::Projection),
            "projectionMat PROJECTION_MATRIX u_projTrans camera.projection mProj viewToClip",
        );
        check(Matrix, Camera(Role::View), "u_view unity_MatrixV uCameraRotation worldToCamera camera.view mView");
        check(Matrix, Camera(Role::ModelView), "modelview uMV mvmatrix u_worldView");
        check(Matrix, Camera(Role::ViewProjection), "u_projViewTrans hlslcc_mtx4x4unity_MatrixVP clipFromWorld");
        check(Matrix, Camera(Role::ModelViewProjection), "gtf_ModelViewProjectionMatrix mvp worldviewproj");
        check(Matrix, Camera(Role::InverseView), "u_viewInverse cameraToWorld cameraWorldMatrix");
        check(Matrix, Camera(Role::Normal), "modelViewInverseTranspose");
        check(Matrix, Doubtful(Role::Projection), "uP waterProjection");
        check(Matrix, NormalMatrix, "normalMatrix czm_normal uNMatrix");
        check(Matrix, Model, "world uModelMatrix unity_ObjectToWorld u_worldInverseTranspose uM");
        check(Matrix, LightCamera, "lightViewProjection u_shadowMapProjViewTrans");
        check(Matrix, Other, "uBones lightMatrix0 czm_viewportTransformation uvTransform unity_WorldToShadow");
        check(Matrix, Unknown, "preview reviewMatrix u_matrix transform");
    }

    #[test]
    fn vectors_and_scalars_are_known_by_their_words() {
        check(
            Vector,
            Camera(Role::EyePosition),
            "cameraPosition vEyePosition eye _WorldSpaceCameraPos u_viewWorldPosition campos",
        );
        check(Vector, Camera(Role::EyeDirection), "u_cameraUp viewDir");
        check(Vector, Doubtful(Role::Custom), "lightPositionEye");
        check(Vector, Unknown, "u_lightWorldPosition cameraParams previewPosition");
        check(Vector, Other, "uViewport eyeColor");
        check(Scalar, Camera(Role::EyeIndex), "EYE_INDEX isLeftEye viewIndex");
        check(Scalar, Unknown, "uPerspective cameraNear eyeSeparation leftView");
    }
}
