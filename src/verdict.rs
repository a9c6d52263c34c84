//! What the analysis concluded about a uniform.

use crate::manifest::Role;
use crate::source::Place;

/// One uniform, whether it differs per eye, and why.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The author's name for it.
    pub name: String,
    /// Its GLSL type.
    pub type_name: String,
    /// The conclusion.
    pub sharing: Sharing,
    /// It is a sampler whose texture has a layer for each eye. The uniform itself is shared.
    pub layered: bool,
    /// The reason, as a clause such as `it is the last matrix before gl_Position`.
    pub reason: String,
    /// Its name in its declaration.
    pub declared: Place,
    /// The use that decided it, when one did.
    pub evidence: Option<Place>,
}

/// Whether the eyes share a uniform's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// It is split.
    PerView(Role),
    /// It probably differs per eye, but is not split unasked.
    MaybePerView,
    /// It is left alone.
    Shared,
}
