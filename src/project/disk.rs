//! Reading files without surprises, and naming them the same way on every system.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use serde::de::DeserializeOwned;

pub(super) use crate::inline::paths::normalize;
use crate::manifest::{self, Manifest};
use crate::source::decode::decode;
use crate::{Code, Diagnostic, limits};

const MAX_SHADER_BYTES: u64 = limits::FILE_BYTES as u64;
/// The size of the largest manifest or earlier output that is read.
pub(super) const MAX_OUTPUT_BYTES: u64 = 256 << 20;

/// An error such as `cannot read a.vert: permission denied`.
pub fn io_error(action: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or(&cause).to_lowercase();
    Diagnostic::error(Code::Io, format!("cannot {action} {}: {cause}", path.display()))
}

/// The bytes of a regular file of at most `limit` bytes.
pub(super) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let failed = |error| io_error("read", path, &error);
    // Asked before opening, because opening a named pipe waits for a writer.
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        let what = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
        return Err(failed(io::Error::other(format!("it is {what}, not a regular file"))));
    }
    if metadata.len() > limit {
        return Err(too_large(path, limit));
    }
    read_stream(fs::File::open(path).map_err(failed)?, path, metadata.len(), limit)
}

fn read_stream(stream: impl Read, name: &Path, expected: u64, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| io_error("read", name, &error))?;
    if bytes.len() as u64 > limit { Err(too_large(name, limit)) } else { Ok(bytes) }
}

fn too_large(path: &Path, limit: u64) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("{} is larger than the limit of {} MiB", path.display(), limit >> 20))
        .with_help("split it, or skip it with --exclude")
}

pub(super) fn read_text(path: &Path) -> Result<String, Diagnostic> {
    decode(&path.to_string_lossy(), read_bytes(path, MAX_SHADER_BYTES)?)
}

/// Reads and decodes a shader from a stream, such as stdin.
///
/// # Errors
/// If the stream fails, is not text, or holds more than [`limits::FILE_BYTES`].
pub fn read_shader(name: &str, stream: impl Read) -> Result<String, Diagnostic> {
    decode(name, read_stream(stream, Path::new(name), 0, MAX_SHADER_BYTES)?)
}

/// Reads a `multiview.json`, in whichever encoding it was saved.
///
/// # Errors
/// If it cannot be read, is not a manifest, or is from a later release.
pub fn read_manifest(path: &Path) -> Result<Manifest, Diagnostic> {
    parse_manifest(path, read_bytes(path, MAX_OUTPUT_BYTES)?)
}

pub(super) fn parse_manifest<T: DeserializeOwned>(path: &Path, bytes: Vec<u8>) -> Result<T, Diagnostic> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }
    let name = path.to_string_lossy();
    let text = decode(&name, bytes)?;
    let damaged = |error| Diagnostic::error(Code::Config, format!("{name} is not a manifest: {error}"));
    match serde_json::from_str::<Versioned>(&text).map_err(damaged)?.version {
        manifest::VERSION => serde_json::from_str(&text).map_err(damaged),
        other => {
            Err(Diagnostic::error(Code::Limit, format!("{name} has version {other}, which this release cannot read"))
                .with_help("update glsl-multiview"))
        }
    }
}

/// The absolute path with its links resolved, as far as it exists.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let resolve = |base: &Path| Some(dunce::canonicalize(base).ok()?.join(absolute.strip_prefix(base).ok()?));
    normalize(&absolute.ancestors().find_map(resolve).unwrap_or_else(|| absolute.clone()))
}

/// Where a file's directory entry is: its folder is resolved, but a link of its own is not followed.
pub(super) fn locate(path: &Path) -> PathBuf {
    match path.file_name() {
        Some(name) => real_path(folder_of(path)).join(name),
        None => real_path(path),
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The way from one absolute folder to an absolute path. Across drives there is none but the path itself.
pub(super) fn relative_to(folder: &Path, path: &Path) -> PathBuf {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_owned();
    }
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}

/// A path with forward slashes.
pub(super) fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.replace('\\', "/") } else { text.into_owned() }
}

/// How messages name a file that the user did not: from the working folder when it is inside that.
pub(super) fn shown(working_folder: &Path, location: &Path) -> PathBuf {
    let inside = location.strip_prefix(working_folder).unwrap_or(location);
    if inside.as_os_str().is_empty() { PathBuf::from(".") } else { inside.to_owned() }
}
