//! The config file's `[verify]` table: what to draw a shader with.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// Values to use in place of those that `verify` and `preview` make up.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct VerifySettings {
    /// Uniforms that get a different value in each eye of the original, whether or not they were split.
    pub per_view: Vec<String>,
    /// The built-in shape to draw. `None` is the first one that shows something.
    pub geometry: Option<Geometry>,
    /// One list of 1 to 16 numbers for each vertex. When the position is given, these vertices replace the shape.
    pub attributes: BTreeMap<String, Vec<Numbers>>,
    /// By the name that `getUniformLocation` takes in the original: `uTime`, `lights[0].color`.
    pub uniforms: BTreeMap<String, UniformValue>,
    /// By sampler name.
    pub textures: BTreeMap<String, Texture>,
    /// How far a colour channel may differ, of 255.
    pub tolerance: Option<u8>,
}

/// A built-in shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Geometry {
    /// A ball of triangles.
    Sphere,
    /// A box.
    Cube,
    /// A flat square.
    Quad,
    /// Separate points.
    Points,
}

/// A scalar, a vector or a matrix.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, true or false, or a list of numbers")]
pub enum Numbers {
    /// A `bool`.
    Flag(bool),
    /// A scalar.
    One(f64),
    /// The components, in order.
    Many(Vec<f64>),
}

/// The value of a uniform.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "expected a number, true or false, a list of numbers, or { views = [left, right] }")]
pub enum UniformValue {
    /// The same in each view.
    Shared(Numbers),
    /// One for each view.
    PerView {
        /// Left is first.
        views: Vec<Numbers>,
    },
}

/// What a sampler reads.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected the path of an image, or [red, green, blue, alpha] from 0 to 1")]
pub enum Texture {
    /// An image file.
    File(PathBuf),
    /// One colour all over.
    Color([f64; 4]),
}

impl VerifySettings {
    /// Lays `later`, whose paths start in `folder`, over these.
    pub(in crate::project) fn merge(&mut self, later: &Self, folder: &Path) {
        self.per_view.retain(|name| !later.per_view.contains(name));
        self.per_view.extend(later.per_view.clone());
        self.geometry = later.geometry.or(self.geometry);
        self.attributes.extend(later.attributes.clone());
        self.uniforms.extend(later.uniforms.clone());
        self.textures.extend(later.textures.iter().map(|(name, texture)| match texture {
            Texture::File(path) => (name.clone(), Texture::File(folder.join(path))),
            Texture::Color(_) => (name.clone(), texture.clone()),
        }));
        self.tolerance = later.tolerance.or(self.tolerance);
    }
}
