//! Writes that leave a file whole, old or new, whenever the process dies.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::project::disk::folder_of;

const PREFIX: &str = ".glsl-multiview-";
const SUFFIX: &str = ".tmp";

/// Writes a file beside `path` and renames it to that. A link at `path` is replaced, not written through.
///
/// There is no fsync: after a power cut, outputs can be made again.
///
/// # Errors
/// If the folder is missing, full or read-only.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Made by hand, since tempfile's own files are readable by their owner alone.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(folder_of(path), create)?;
    file.as_file_mut().write_all(bytes)?;
    file.into_temp_path().persist(path).map_err(|error| error.error)
}

/// Removes what a killed run left in a folder. No other run may be writing there.
pub(super) fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX)) {
            drop(fs::remove_file(entry.path()));
        }
    }
}
