//! What a uniform's name suggests. The words themselves are in `words.txt`.

mod dictionary;
mod meaning;

use heck::ToSnakeCase;

pub use self::dictionary::Hint;

use self::dictionary::{DICTIONARY, HINTS, Word, split_run_together};
use crate::manifest::Role;

/// The kinds of value whose names are read differently.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Matrix,
    /// `vec3` or `vec4`.
    Vector,
    Vec2,
    Scalar,
    Sampler,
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

impl Meaning {
    pub fn role(self) -> Option<Role> {
        if let Self::Camera(role) | Self::Doubtful(role) = self { Some(role) } else { None }
    }
}

/// A name as the classes of its words.
#[derive(Debug)]
pub struct Name {
    pub form: Form,
    /// Its words, but for those that say "inverse" or "previous": `u_prev_matrix` has that of `u_matrix`.
    pub stem: String,
    words: Vec<Word>,
    hints: Vec<Hint>,
    /// The only camera word is a single letter, and nothing says that it stands for a matrix.
    is_terse: bool,
}

impl Name {
    /// `path` may have fields, as in `camera.position`.
    pub fn new(path: &str, form: Form) -> Self {
        let mut name = Self { form, stem: String::new(), words: Vec::new(), hints: Vec::new(), is_terse: false };
        let snake = path.replace(|c: char| c.is_ascii_digit(), "_").to_snake_case();
        let written: Vec<&str> = snake.split('_').filter(|word| !word.is_empty()).collect();
        let mut initials = String::new();
        for (at, &word) in written.iter().enumerate() {
            // A short prefix before an underscore is a namespace, as in `gtf_Color`.
            let is_namespace = at == 0 && word.len() <= 4 && path.get(word.len()..=word.len()) == Some("_");
            for part in split_run_together(word).unwrap_or_else(|| vec![word]) {
                let (class, hint) = (DICTIONARY.get(part), HINTS.get(part));
                name.hints.extend(hint);
                if class != Some(&Word::Inverse) && hint != Some(&Hint::Earlier) {
                    name.stem.push_str(part);
                }
                match class {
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

    /// Whether a varying or attribute with this name is on the screen, as `vClip` and `screenUv` are.
    pub fn is_on_screen(&self) -> bool {
        self.has_any(&[Word::Clip, Word::Projection]) && !self.has_any(&[Word::Light, Word::Unknown])
    }

    pub fn hints(&self, hint: Hint) -> bool {
        self.hints.contains(&hint)
    }

    pub fn is_of_a_light(&self) -> bool {
        self.has(Word::Light) && !self.starts_with_the_eye()
            || self.hints(Hint::Projector)
            || self.form == Form::Sampler && self.has(Word::Projection)
    }

    /// `eyePosInLightSpace` is the eye's, but `lightCameraPos` is a light's.
    fn starts_with_the_eye(&self) -> bool {
        places_the_eye(self.words.split(|&word| word == Word::Light).next().unwrap_or_default())
    }

    /// `uCameraOS`, whatever its other words mean.
    pub fn is_of_the_camera(&self) -> bool {
        self.has_any(&[Word::Camera, Word::Eye]) && !self.is_of_a_light()
    }

    /// `uEyeRect`, `isRight` or `stereoPass`.
    pub fn is_about_eyes(&self) -> bool {
        self.has(Word::Eye) || self.is_of_one_side()
    }

    /// `leftMap` or `stereoPass`.
    pub fn is_of_one_side(&self) -> bool {
        self.hints(Hint::Stereo) || self.hints(Hint::Hand)
    }

    /// `activeEye` or `vrEyeIndex`, but not `eyeDistance`.
    pub fn is_which_eye(&self) -> bool {
        self.words.last() == Some(&Word::Eye) || self.has(Word::Eye) && self.has_any(&[Word::Index, Word::Side])
    }

    /// For a variable: `camPos`, `viewDir`, `toEye` or `rd`.
    pub fn is_eye_or_view_vector(&self) -> bool {
        (self.has_any(&[Word::Camera, Word::Eye, Word::View]) || self.hints(Hint::Viewer))
            && !self.has_any(&[Word::Light, Word::Other, Word::Normal])
    }

    pub fn is_inverse(&self) -> bool {
        self.has(Word::Inverse)
    }

    pub fn is_of_normals(&self) -> bool {
        self.has(Word::Normal)
    }

    pub fn is_position(&self) -> bool {
        self.has(Word::Position)
    }
}

/// `cameraPos` or `eyeDir`, anywhere among the words.
fn places_the_eye(words: &[Word]) -> bool {
    use Word::*;
    words.windows(2).any(|pair| matches!(pair, [Camera | Eye, Position | Direction]))
}

/// Whether a name of unknown type is a camera's, as `projectionMatrix` and `cameraPosition` are.
pub fn is_camera_name(name: &str) -> bool {
    let as_matrix = Name::new(name, Form::Matrix);
    match (as_matrix.meaning(), Name::new(name, Form::Vector).meaning()) {
        (Meaning::Camera(_), _) | (_, Meaning::Camera(_)) => true,
        (Meaning::NormalMatrix, _) => as_matrix.is_matrix(),
        _ => false,
    }
}

#[cfg(test)]
mod tests;
