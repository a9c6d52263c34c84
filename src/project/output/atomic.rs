//! Writes that leave a file whole, old or new, whenever the process dies.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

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

/// A folder that is new is written under another name and renamed once, which saves a rename for each file.
#[derive(Debug)]
pub(super) struct Draft {
    pub path: PathBuf,
}

impl Draft {
    /// What a killed run left under that name goes, so no other run may be writing `folder`.
    pub fn beside(folder: &Path) -> Self {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let path = folder.with_file_name(format!("{PREFIX}{name}{SUFFIX}"));
        drop(fs::remove_dir_all(&path));
        Self { path }
    }

    pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
        fs::write(path, bytes).inspect_err(|_| drop(fs::remove_file(path)))
    }

    /// Takes the place of `folder`, which is empty. Windows renames onto no folder.
    pub fn publish(&self, folder: &Path) -> io::Result<()> {
        fs::rename(&self.path, folder).or_else(|_| fs::remove_dir(folder).and_then(|()| fs::rename(&self.path, folder)))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drop(fs::remove_dir_all(&self.path));
    }
}

/// Keeps other runs out of a folder, where the system can lock one.
pub(super) fn lock_folder(path: &Path) -> Option<fs::File> {
    let folder = fs::File::open(path).ok().filter(|folder| folder.lock().is_ok())?;
    // The run that had the lock may have put its draft there.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        if folder.metadata().ok()?.ino() != fs::metadata(path).ok()?.ino() {
            return lock_folder(path);
        }
    }
    Some(folder)
}

/// Removes what a killed run left in a folder. No other run may be writing there.
pub(super) fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX)) {
            drop(fs::remove_file(entry.path()));
        }
    }
}
