use std::fmt;

use heck::ToSnakeCase;
use serde::{Deserialize, Serialize};

/// Which half of a program a shader is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(not(core_only), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// A vertex shader.
    Vertex,
    /// A fragment shader.
    Fragment,
}

const VERTEX_WORDS: &[&str] = &["vert", "vertex", "vs", "vsh", "vshader", "glslv", "vertexshader"];
const FRAGMENT_WORDS: &[&str] = &["frag", "fragment", "fs", "fsh", "fshader", "glslf", "fragmentshader"];
/// Words of a file name that say nothing of which program it belongs to.
const FILLER_WORDS: &[&str] = &["glsl", "essl", "shader", "txt"];

impl Stage {
    /// The stage that a file's name gives, in any letter case: `a.vert`, `a_fs.glsl`, `vertex.glsl`.
    pub fn from_file_name(path: &str) -> Option<Self> {
        Self::split_file_name(path).map(|(stage, _)| stage)
    }

    /// The stage, and the rest of the name, which the two files of a program share:
    /// `lit.vert` and `Lit_FS.glsl` both give `lit`.
    pub fn split_file_name(path: &str) -> Option<(Self, String)> {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        // An extension is one word whatever its case: `.VeRt` is not `ve` and `rt`.
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let (stem_words, extension) = (snake_case(stem), extension.to_lowercase());
        if let Some(stage) = Self::from_word(&extension) {
            let rest = stem_words.split('_').filter(|word| Self::from_word(word) != Some(stage));
            return Some((stage, program_name(rest)));
        }
        let mut words: Vec<&str> = stem_words.split('_').filter(|word| !FILLER_WORDS.contains(word)).collect();
        // Only at either end: `cpu_vs_gpu.glsl` is no vertex shader.
        let ends = [words.len().checked_sub(1)?, 0];
        let (at, stage) = ends.into_iter().find_map(|at| Some((at, Self::from_word(words[at])?)))?;
        words.remove(at);
        Some((stage, program_name(words.into_iter())))
    }

    /// The stage that it is linked with.
    #[must_use]
    pub fn other(self) -> Self {
        if self == Self::Vertex { Self::Fragment } else { Self::Vertex }
    }

    pub(crate) fn from_word(word: &str) -> Option<Self> {
        if VERTEX_WORDS.contains(&word) {
            Some(Self::Vertex)
        } else {
            FRAGMENT_WORDS.contains(&word).then_some(Self::Fragment)
        }
    }
}

/// Most names are that already, and a big folder has thousands.
fn snake_case(stem: &str) -> String {
    let is_plain =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    if stem.split('_').all(is_plain) { stem.to_owned() } else { stem.to_snake_case() }
}

fn program_name<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.filter(|word| !FILLER_WORDS.contains(word)).collect::<Vec<_>>().join("_")
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::Fragment => "fragment",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Stage::{self, Fragment, Vertex};

    #[test]
    fn file_names_give_stage_and_program() {
        for (path, stage, program) in [
            ("a/lit.vert", Vertex, "lit"),
            ("LIT.FSH", Fragment, "lit"),
            ("lit.Vert.glsl", Vertex, "lit"),
            ("lit_fs.glsl", Fragment, "lit"),
            ("litFragmentShader.glsl", Fragment, "lit"),
            ("vs-lit.glsl", Vertex, "lit"),
            ("frag/vertex.glsl", Vertex, ""),
            ("vertex_colors.frag", Fragment, "vertex_colors"),
        ] {
            assert_eq!(Stage::split_file_name(path), Some((stage, program.to_owned())), "{path}");
        }
        for path in ["noise.glsl", "cpu_vs_gpu.glsl", "invert.glsl", ".glsl", ""] {
            assert_eq!(Stage::from_file_name(path), None, "{path}");
        }
    }
}
