//! What the user chose.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::source::Prelude;

/// How to convert one shader. Start from `Options::default()` and set fields.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// 1 to 4. One view is plain ES 3.00; three and four use [`UniformStyle::Array`].
    pub views: u8,
    /// The spelling of the multiview extension.
    pub extension: Extension,
    /// How a uniform that differs per eye is declared.
    pub uniform_style: UniformStyle,
    /// Uniforms to split, whatever the analysis says.
    pub per_view: Vec<String>,
    /// Uniforms to leave whole, whatever the analysis says.
    pub shared: Vec<String>,
    /// Samplers whose texture is a multiview target: each becomes a `sampler2DArray`, read at this eye's layer.
    pub layered: Vec<String>,
    /// The shader draws one view only, as a shadow or picking pass does.
    pub single_view: bool,
    /// The configuration to check. It is not written into the output.
    pub defines: Vec<Define>,
    /// What the host puts in front, in order. The output holds it, converted, below `#version`.
    pub preludes: Vec<Prelude>,
    /// Check the output's types and names, and have naga validate it.
    pub validate: bool,
    /// A warning refuses the shader.
    pub strict: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            views: 2,
            extension: Extension::default(),
            uniform_style: UniformStyle::default(),
            per_view: Vec::new(),
            shared: Vec::new(),
            layered: Vec::new(),
            single_view: false,
            defines: Vec::new(),
            preludes: Vec::new(),
            validate: true,
            strict: false,
        }
    }
}

/// The name in the `#extension` line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(core_only), derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Extension {
    /// The one that WebGL promises, and that lets the view id reach more than gl_Position.
    #[default]
    #[serde(rename = "GL_OVR_multiview2", alias = "OVR_multiview2", alias = "multiview2")]
    #[cfg_attr(not(core_only), value(name = "GL_OVR_multiview2", aliases = ["OVR_multiview2", "multiview2"]))]
    Multiview2,
    /// The spelling in Meta's guide.
    #[serde(rename = "GL_OVR_multiview", alias = "OVR_multiview", alias = "multiview")]
    #[cfg_attr(not(core_only), value(name = "GL_OVR_multiview", aliases = ["OVR_multiview", "multiview"]))]
    Multiview,
}

impl Extension {
    /// As written in a shader.
    pub fn name(self) -> &'static str {
        match self {
            Self::Multiview2 => "GL_OVR_multiview2",
            Self::Multiview => "GL_OVR_multiview",
        }
    }
}

/// How a uniform that differs per eye is declared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(core_only), derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum UniformStyle {
    /// Two uniforms: leftProjectionMat and rightProjectionMat.
    #[default]
    #[serde(alias = "left-right")]
    #[cfg_attr(not(core_only), value(alias = "left-right"))]
    Pair,
    /// One array with an element for each view.
    Array,
}

/// A macro that the host defines, parsed from `NAME` or `NAME=VALUE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Define {
    name: String,
    value: String,
}

impl Define {
    /// The macro's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its body: `1` when none was given.
    pub fn value(&self) -> &str {
        &self.value
    }
}

impl FromStr for Define {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        let is_identifier = name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier {
            return Err(format!("{name:?} is not a macro name; write NAME or NAME=VALUE"));
        }
        if name.starts_with("GL_") || name == "defined" {
            return Err(format!("{name} is reserved, so no host can define it"));
        }
        if value.contains(['\n', '\r', '\\']) || value.contains("/*") {
            return Err(format!("the value of {name} must be one line of GLSL, with no comment"));
        }
        Ok(Self { name: name.to_owned(), value: value.to_owned() })
    }
}
