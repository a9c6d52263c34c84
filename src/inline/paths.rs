//! The paths by which a script names other files.

use std::path::{Component, Path, PathBuf};

use super::is_host;
use crate::Stage;

/// Whether a file's name says that it is a shader.
pub fn has_shader_extension(path: &Path) -> bool {
    let Some(extension) = path.extension().and_then(|extension| extension.to_str()) else { return false };
    let extension = extension.to_ascii_lowercase();
    matches!(&*extension, "glsl" | "essl") || Stage::from_word(&extension).is_some()
}

pub fn is_shader_path(text: &str) -> bool {
    !text.contains(['\n', ' ']) && has_shader_extension(Path::new(bare(text)))
}

/// Without webpack's loaders in front and a query behind.
pub fn bare(path: &str) -> &str {
    let path = path.rsplit('!').next().unwrap_or(path);
    path.split('?').next().unwrap_or(path)
}

/// Whether an import names a package, and not a file of the project by its path or by an alias such as `@/`.
pub fn is_package(module: &str) -> bool {
    !is_shader_path(module) && !module.starts_with(['.', '/', '~', '$', '#']) && !module.starts_with("@/")
}

/// What is left of a path whose start is not known, as a URL's or an alias's is not.
pub fn tail(path: &str) -> &Path {
    let mut parts = Path::new(bare(path)).components();
    let is_unknown = |part: Component| match part {
        Component::Normal(name) => name.to_string_lossy().starts_with(['@', '~', '$', '#']),
        _ => true,
    };
    while parts.clone().next().is_some_and(is_unknown) {
        parts.next();
    }
    parts.as_path()
}

/// As an import may spell it: a script without its extension, and `index` as its folder.
pub fn as_module(path: &Path) -> &Path {
    let text = path.to_str().unwrap_or_default();
    let stem = Path::new(text.rsplit_once('.').filter(|_| is_host(text)).map_or(text, |(stem, _)| stem));
    stem.parent().filter(|_| stem.ends_with("index")).unwrap_or(stem)
}

/// Takes out `.` and `..` without asking the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match (component, result.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}
