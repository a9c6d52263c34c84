//! How each eye's uniforms follow from those of one view. No text shows that: a page observes it.

use serde::Deserialize;

/// What a program must do to get each eye's values from those that its host sets.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Derivation {
    /// The uniforms that differ per eye.
    pub uniforms: Vec<Derived>,
    /// Lines of GLSL that declare what the corrections use.
    pub declarations: Vec<String>,
}

/// One value that differs per eye.
#[derive(Debug, Clone, Deserialize)]
pub struct Derived {
    /// As `getUniformLocation` takes it, such as `lights[1].position`. Or `gl_FragCoord`.
    pub name: String,
    /// A statement that turns the host's value into this eye's, with `$` for the value.
    pub correction: String,
}

impl Derived {
    /// What follows `whole` in the name, if the value is `whole` or lies within it.
    pub(crate) fn path_within(&self, whole: &str) -> Option<&str> {
        self.name.strip_prefix(whole).filter(|path| path.is_empty() || path.starts_with(['[', '.']))
    }
}
