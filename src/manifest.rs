//! `multiview.json`: what a host must know to use the converted shaders.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::source::Stage;

/// The manifest's name in an output folder.
pub const FILE_NAME: &str = "multiview.json";
/// The format that this release writes.
pub const VERSION: u32 = 1;

/// Every shader in an output folder.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The format version.
    pub version: u32,
    /// How many views the shaders draw, unless an entry says otherwise.
    pub views: u8,
    /// By path relative to the folder, with forward slashes.
    pub shaders: BTreeMap<String, Entry>,
}

impl Manifest {
    /// A manifest with no shaders yet.
    pub fn new(views: u8) -> Self {
        Self { version: VERSION, views, shaders: BTreeMap::new() }
    }
}

/// One converted shader.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Entry {
    /// Vertex or fragment.
    pub stage: Stage,
    /// The shader is plain ES 3.00 that draws one view.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub single_view: bool,
    /// The uniforms that were split, in the order of their declarations.
    pub per_view: Vec<PerView>,
    /// Uniforms that were not split but probably differ per eye. Each has a warning.
    pub maybe_per_view: Vec<String>,
    /// Samplers that are now a `sampler2DArray`, read at this eye's layer. They keep their names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub layered: Vec<String>,
    /// Names that the host can see and that had to change.
    pub renamed: Vec<Renamed>,
    /// The fragment outputs that the conversion declared.
    pub outputs: Vec<FragmentOutput>,
    /// What came of the check.
    pub naga: Checked,
}

/// A uniform that has a value for each view.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PerView {
    /// The author's name for it.
    pub name: String,
    /// Its GLSL type, such as `mat4`, `Camera` or `vec4[4]`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// What it holds.
    pub role: Role,
    /// For each view, the name for `getUniformLocation`, to which the host appends any `[k]` or
    /// `.field` that the original took. Left is view 0.
    pub views: Vec<String>,
}

/// What a per-view uniform holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Role {
    /// Eye space to clip space.
    Projection,
    /// World space to eye space.
    View,
    /// Model space to eye space.
    ModelView,
    /// World space to clip space.
    ViewProjection,
    /// Model space to clip space.
    ModelViewProjection,
    /// Clip space to eye space.
    InverseProjection,
    /// Eye space to world space.
    InverseView,
    /// Eye space to model space.
    InverseModelView,
    /// Clip space to world space.
    InverseViewProjection,
    /// Clip space to model space.
    InverseModelViewProjection,
    /// Takes normals to eye space.
    Normal,
    /// Where the eye is.
    EyePosition,
    /// Where the eye looks, or one of its axes.
    EyeDirection,
    /// Which eye this is.
    EyeIndex,
    /// A struct with one of the above in it.
    Camera,
    /// The user asked for the split, and the analysis knows no more.
    Custom,
}

/// An identifier that the host can see and that had to change.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Renamed {
    /// What it names.
    pub kind: RenamedKind,
    /// The author's name. For a field, the field's name alone.
    pub from: String,
    /// The name in the output.
    pub to: String,
}

/// What a renamed identifier names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum RenamedKind {
    /// A uniform.
    Uniform,
    /// A field of a struct that a uniform holds.
    Field,
    /// An attribute.
    Attribute,
}

/// A declared output that stands for `gl_FragColor` or `gl_FragData`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FragmentOutput {
    /// Its name in the output.
    pub name: String,
    /// Its first colour attachment.
    pub location: u32,
    /// It is an array with an element for each draw buffer.
    #[serde(rename = "drawBuffers")]
    pub draw_buffers: bool,
}

/// What came of checking the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Checked {
    /// naga validated it.
    Passed,
    /// naga could not judge it. A diagnostic says why.
    Unsupported,
    /// The user turned the check off.
    Skipped,
}
