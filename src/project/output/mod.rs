//! An output folder: converted files and `multiview.json`, kept in step with the sources.

mod atomic;
mod ledger;
mod plan;
pub(super) mod products;
mod stale;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

pub use atomic::write_atomically;
pub(super) use ledger::recorded_outputs;
pub use stale::remove_emptied_folders;

use super::discovery::includes::lock;
use super::disk::{self, MAX_OUTPUT_BYTES, io_error, read_bytes, real_path, relative_to, slashed};
use super::{Layout, OutputFile, Product, Project};
use crate::{Code, Diagnostic, manifest};
use atomic::Draft;
use ledger::{Ledger, Record, checksum};

/// Whether an [`OutputFolder`] acts on what it finds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Bring the folder up to date.
    Write,
    /// Only say what that would change.
    Check,
}

/// How a file in the folder changed, or would.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    /// It was not there.
    Added,
    /// It had other content.
    Changed,
    /// Its source is gone or refused.
    Removed,
}

/// What a run did to the folder, or would do.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Settled {
    /// By name. Files that were up to date are not touched, and not listed.
    pub changes: Vec<(String, Change)>,
    /// What went wrong with the manifest or with earlier outputs.
    pub diagnostics: Vec<Diagnostic>,
}

/// Takes a project's products from any thread, in any order. [`OutputFolder::finish`] ends the run.
#[derive(Debug)]
pub struct OutputFolder<'a> {
    project: &'a Project,
    access: Access,
    path: PathBuf,
    location: PathBuf,
    previous: Ledger,
    sources: FxHashSet<PathBuf>,
    /// By their names in the folder.
    subfolders: FxHashMap<String, Subfolder>,
    /// Where the files go until the run ends, if it made the folder.
    draft: Option<Draft>,
    _lock: Option<fs::File>,
    progress: Mutex<Progress>,
}

#[derive(Debug)]
struct Subfolder {
    location: PathBuf,
    existed: bool,
    made: std::sync::OnceLock<Result<(), Diagnostic>>,
}

#[derive(Debug)]
struct Progress {
    ledger: Ledger,
    settled: Settled,
    /// Names whose earlier file stays, because I/O failed and not the shader.
    spared: FxHashSet<String>,
}

fn split_name(name: &str) -> (&str, &str) {
    name.rsplit_once('/').unwrap_or(("", name))
}

impl<'a> OutputFolder<'a> {
    /// Makes sure that the run can write its files, before any is written.
    ///
    /// # Errors
    /// If a source would be overwritten, two would get one name, or the folder cannot be made.
    pub fn open(path: &Path, project: &'a Project, layout: Layout, access: Access) -> Result<Self, Diagnostic> {
        let (names, location) = (project.output_names(layout)?, real_path(path));
        let mut subfolders = FxHashMap::default();
        for folder in names.keys().map(|name| split_name(name).0).chain([""]) {
            if !subfolders.contains_key(folder) {
                let location = real_path(&location.join(folder));
                subfolders.insert(
                    folder.to_owned(),
                    Subfolder { existed: location.is_dir(), location, made: <_>::default() },
                );
            }
        }
        let (empty, sources) = (Ledger::new(project.views()), project.source_entries());
        let progress =
            Mutex::new(Progress { ledger: empty.clone(), settled: Settled::default(), spared: FxHashSet::default() });
        let (path, previous) = (path.to_owned(), empty);
        let mut this =
            Self { project, access, path, location, previous, sources, subfolders, draft: None, _lock: None, progress };
        names.keys().try_for_each(|name| this.destination(name).map(drop))?;
        if access == Access::Write {
            this.take_over()?;
        }
        this.read_previous()?;
        names.iter().try_for_each(|(name, source)| this.check_is_no_hidden_source(name, source))?;
        Ok(this)
    }

    fn take_over(&mut self) -> Result<(), Diagnostic> {
        if self.location.exists() && !self.location.is_dir() {
            return Err(Diagnostic::error(Code::Io, format!("{} is a file, not a folder", self.path.display())));
        }
        let is_new = !self.location.exists();
        fs::create_dir_all(&self.location).map_err(|error| io_error("make the folder", &self.path, &error))?;
        self._lock = atomic::lock_folder(&self.location);
        let is_empty = || fs::read_dir(&self.location).is_ok_and(|mut entries| entries.next().is_none());
        let draft = self._lock.as_ref().map(|_| Draft::beside(&self.location));
        self.draft = draft.filter(|draft| is_new && is_empty() && fs::create_dir(&draft.path).is_ok());
        let existing = self.subfolders.values().filter(|folder| folder.existed);
        existing.for_each(|folder| atomic::remove_leftovers(&folder.location));
        Ok(())
    }

    fn read_previous(&mut self) -> Result<(), Diagnostic> {
        let path = self.path.join(manifest::FILE_NAME);
        if !path.exists() {
            return Ok(());
        }
        match disk::parse_manifest(&path, read_bytes(&path, MAX_OUTPUT_BYTES)?) {
            Ok(previous) => self.previous = previous,
            Err(error) if error.code == Code::Limit => return Err(error),
            Err(error) => {
                let help = "it is written anew, but outputs that only it listed are not removed";
                let warning = Diagnostic::warning(error.code, error.message).with_help(help);
                lock(&self.progress).settled.diagnostics.push(warning);
            }
        }
        Ok(())
    }

    /// The output folder is not searched, so a WebGL1 shader in it may be a source that no list holds.
    fn check_is_no_hidden_source(&self, name: &str, source: &Path) -> Result<(), Diagnostic> {
        if !self.subfolders[split_name(name).0].existed || self.previous.files.contains_key(name) {
            return Ok(());
        }
        let is_among_sources = self.project.found.folders.iter().any(|folder| self.location.starts_with(folder));
        let read = |path: &Path| disk::read_text(path).ok();
        let Some(there) = is_among_sources.then(|| read(&self.location.join(name))).flatten() else { return Ok(()) };
        let is_webgl1 = crate::source::mentions_main(&there) && !there.contains("300 es");
        if is_webgl1 && super::has_shader_extension(source) && read(source) != Some(there) {
            return Err(self.would_overwrite(name));
        }
        Ok(())
    }

    fn would_overwrite(&self, name: &str) -> Diagnostic {
        Diagnostic::error(Code::Config, format!("{} is a source file, which is never overwritten", self.shown(name)))
            .with_help("give --out a folder of its own")
    }

    fn shown(&self, name: &str) -> String {
        self.path.join(name).display().to_string()
    }

    fn destination(&self, name: &str) -> Result<(PathBuf, &Subfolder), Diagnostic> {
        let (folder, file_name) = split_name(name);
        let unplanned = || Diagnostic::error(Code::Io, format!("the source of {name} appeared during the run"));
        let folder = self.subfolders.get(folder).ok_or_else(unplanned)?;
        let destination = folder.location.join(file_name);
        if self.sources.contains(&destination) { Err(self.would_overwrite(name)) } else { Ok((destination, folder)) }
    }

    /// Writes a product's files, unless they are there already, and notes its manifest entries.
    ///
    /// # Errors
    /// If a file cannot be written. Its earlier version then stays, whole.
    pub fn store(&self, product: &Product) -> Result<(), Diagnostic> {
        let Some(output) = &product.output else {
            if product.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Io) {
                lock(&self.progress).spared.extend(product.shaders.iter().map(|shader| shader.key.clone()));
                lock(&self.progress).spared.insert(product.file.name.clone());
            }
            return Ok(());
        };
        let stored = product.chunks.iter().chain([output]).try_for_each(|file| self.store_file(file));
        let entries = product.shaders.iter().filter_map(|shader| Some((shader.key.clone(), shader.entry.clone()?)));
        match stored {
            Ok(()) => lock(&self.progress).ledger.shaders.extend(entries),
            Err(_) => lock(&self.progress).spared.extend([output.name.clone()]),
        }
        stored
    }

    /// Copies the files that [`Inputs::copy_files`](super::Inputs::copy_files) asks for, and gives what went wrong.
    pub fn copy_files(&self) -> Vec<Diagnostic> {
        let copy = |(name, source): &(String, PathBuf)| {
            let copied =
                read_bytes(source, MAX_OUTPUT_BYTES).and_then(|bytes| self.store_bytes(name, &bytes, source, false));
            copied.inspect_err(|_| _ = lock(&self.progress).spared.insert(name.clone())).err()
        };
        super::parallel::map(self.project.copies(), copy).into_iter().flatten().collect()
    }

    fn store_file(&self, file: &OutputFile) -> Result<(), Diagnostic> {
        self.store_bytes(&file.name, &file.bytes(), &file.source_location, file.is_chunk)
    }

    fn store_bytes(&self, name: &str, bytes: &[u8], source: &Path, included: bool) -> Result<(), Diagnostic> {
        let record = Record { source: slashed(&relative_to(&self.location, source)), crc32: checksum(bytes), included };
        // Each includer brings an included file. The lock is held while the first writes it, so
        // that none goes on before it is there.
        let held = included.then(|| lock(&self.progress));
        if held.as_ref().is_some_and(|progress| progress.ledger.files.contains_key(name)) {
            return Ok(());
        }
        let change = self.put(name, bytes, |there| there == bytes)?;
        let mut progress = held.unwrap_or_else(|| lock(&self.progress));
        progress.ledger.files.insert(name.to_owned(), record);
        progress.settled.changes.extend(change.map(|change| (name.to_owned(), change)));
        Ok(())
    }

    fn put(
        &self,
        name: &str,
        bytes: &[u8],
        is_current: impl Fn(Vec<u8>) -> bool,
    ) -> Result<Option<Change>, Diagnostic> {
        let (destination, folder) = self.destination(name)?;
        let change =
            match folder.existed.then(|| read_bytes(&destination, MAX_OUTPUT_BYTES).ok()).flatten().map(is_current) {
                Some(true) => return Ok(None),
                Some(false) => Change::Changed,
                None => Change::Added,
            };
        if self.access == Access::Write {
            let failed = |action, name: &str, error: std::io::Error| match error.kind() {
                // Worded alike for every file, so that it is said once.
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded => io_error("write to", &self.path, &error),
                _ => io_error(action, &self.path.join(name), &error),
            };
            let drafted = self.draft.as_ref().map(|draft| draft.path.join(name));
            let parent = disk::folder_of(drafted.as_ref().unwrap_or(&destination));
            let make = || fs::create_dir_all(parent).map_err(|e| failed("make the folder", split_name(name).0, e));
            folder.made.get_or_init(make).clone()?;
            let written = drafted.map_or_else(|| write_atomically(&destination, bytes), |it| Draft::write(&it, bytes));
            written.map_err(|error| failed("write", name, error))?;
        }
        Ok(Some(change))
    }

    /// Removes the outputs of deleted and refused shaders, and writes the manifest.
    pub fn finish(self) -> Settled {
        let empty = Progress { ledger: Ledger::new(0), settled: Settled::default(), spared: FxHashSet::default() };
        let Progress { mut ledger, mut settled, spared } = std::mem::replace(&mut *lock(&self.progress), empty);
        self.settle_earlier_files(&mut ledger, &spared, &mut settled);
        // A check passes for a folder that was moved, whose paths to the sources no longer hold.
        let says_the_same = (self.previous.views, &self.previous.shaders) == (ledger.views, &ledger.shaders);
        let json = ledger.to_json();
        let is_same = |there: Vec<u8>| there == json.as_bytes() || (self.access == Access::Check && says_the_same);
        match self.put(manifest::FILE_NAME, json.as_bytes(), is_same) {
            Ok(change) => settled.changes.extend(change.map(|change| (manifest::FILE_NAME.to_owned(), change))),
            Err(error) => settled.diagnostics.push(error),
        }
        if let Some(Err(error)) = self.draft.as_ref().map(|draft| draft.publish(&self.location)) {
            settled.changes.clear();
            settled.diagnostics.push(io_error("write to", &self.path, &error));
        }
        settled.changes.sort_by(|a, b| a.0.cmp(&b.0));
        settled
    }
}
