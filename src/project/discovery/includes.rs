//! Finds included files on disk.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::project::disk::{folder_of, normalize, read_text, real_path, shown};
use crate::project::{File, Project};
use crate::source::Prelude;
use crate::{Code, Diagnostic, Includes, Source};

/// `None` where there is no file; an error where it cannot be read.
type Lookup = Option<Result<Arc<Source>, String>>;

/// The included files of a run. Each is read once, so that every includer sees the same text.
#[derive(Debug, Default)]
pub(in crate::project) struct IncludedFiles {
    by_location: Mutex<FxHashMap<PathBuf, Lookup>>,
    location_by_name: OnceLock<Mutex<FxHashMap<String, PathBuf>>>,
    /// By includer: the paths, as written, that lead out of its folder tree, and the files that they name.
    escapes: Mutex<FxHashMap<String, BTreeMap<String, String>>>,
}

pub(in crate::project) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl IncludedFiles {
    /// Every path at which a file was looked for, found or not.
    pub fn locations(&self) -> BTreeSet<PathBuf> {
        lock(&self.by_location).keys().cloned().collect()
    }

    pub fn found(&self) -> Vec<PathBuf> {
        lock(&self.by_location).iter().filter(|(_, file)| file.is_some()).map(|(path, _)| path.clone()).collect()
    }

    pub fn escapes_from(&self, includer: &Source) -> BTreeMap<String, String> {
        lock(&self.escapes).get(&includer.name).cloned().unwrap_or_default()
    }
}

struct Resolver<'a> {
    project: &'a Project,
    file: &'a File,
}

impl Project {
    /// Finds the files that `file` includes: `"x"` beside the includer and then in the include
    /// folders, `<x>` in those alone. The extension `.glsl` may be left out.
    pub fn includes<'a>(&'a self, file: &'a File) -> impl Includes + 'a {
        Resolver { project: self, file }
    }

    /// The absolute path of a shader or an included file.
    pub fn location_of(&self, source: &Source) -> Option<PathBuf> {
        self.locations_by_name().get(&source.name).cloned()
    }

    /// Reads each prelude as an included file, so that it is watched and never overwritten as those are.
    pub(in crate::project) fn read_preludes(&self) -> Result<(), Diagnostic> {
        for location in self.choices.all_preludes() {
            let path = shown(&self.choices.working_folder, location);
            let source = self.included_file(location.clone());
            let source = source.unwrap_or_else(|| Err(format!("the prelude {} is not a file", path.display())));
            source.map_err(|why| Diagnostic::error(Code::Config, why))?;
        }
        Ok(())
    }

    pub(in crate::project) fn preludes(&self, file: &File) -> Vec<Prelude> {
        let preludes = self.choices.preludes_of(file);
        if preludes.iter().any(|(location, _)| **location == file.location) {
            return Vec::new();
        }
        let read =
            |(location, stage): (&PathBuf, _)| Some(Prelude::new(self.included_file(location.clone())?.ok()?, stage));
        preludes.into_iter().filter_map(read).collect()
    }

    /// The input or include folder of `file` that holds `location`, and is mirrored into the output.
    pub(in crate::project) fn home_of(&self, file: &File, location: &Path) -> Option<PathBuf> {
        let mut homes = [file.root.to_path_buf()].into_iter().chain(self.choices.include_dirs_of(file));
        homes.find(|home| location.starts_with(home))
    }

    fn locations_by_name(&self) -> MutexGuard<'_, FxHashMap<String, PathBuf>> {
        let of_file = |file: &File| (file.path.to_string_lossy().into_owned(), file.location.clone());
        lock(self.included.location_by_name.get_or_init(|| Mutex::new(self.found.files.iter().map(of_file).collect())))
    }

    fn included_file(&self, location: PathBuf) -> Lookup {
        let read = |location: &PathBuf| location.metadata().ok().filter(|m| !m.is_dir()).map(|_| self.read(location));
        lock(&self.included.by_location).entry(location).or_insert_with_key(read).clone()
    }

    fn read(&self, location: &Path) -> Result<Arc<Source>, String> {
        // Where the file system ignores case, one file must still get one name.
        let real = real_path(location);
        let location = if real.as_os_str().eq_ignore_ascii_case(location) { &real } else { location };
        if let Some(&index) = self.found.by_location.get(location) {
            return self.source_of(index).map_err(|error| error.message);
        }
        let path = shown(&self.choices.working_folder, location);
        let source = Source::new(path.to_string_lossy(), read_text(&path).map_err(|error| error.message)?);
        self.locations_by_name().insert(source.name.clone(), location.to_owned());
        Ok(source)
    }
}

impl Includes for Resolver<'_> {
    fn resolve(&self, from: &Source, path: &str, angled: bool) -> Result<Arc<Source>, String> {
        let mut folders = self.project.choices.include_dirs_of(self.file);
        if !angled {
            let includer = self.project.location_of(from).unwrap_or_else(|| self.file.location.clone());
            folders.insert(0, folder_of(&includer).to_owned());
        }
        let forward = path.replace('\\', "/");
        for folder in &folders {
            for spelling in [&forward, &format!("{forward}.glsl")] {
                let location = normalize(&folder.join(spelling));
                let Some(found) = self.project.included_file(location.clone()) else { continue };
                let leaves = |home| Path::new(spelling).is_absolute() || !location.starts_with(home);
                if let Ok(found) = &found
                    && self.project.home_of(self.file, folder).is_some_and(leaves)
                {
                    let mut escapes = lock(&self.project.included.escapes);
                    escapes.entry(from.name.clone()).or_default().insert(path.to_owned(), found.name.clone());
                }
                return found;
            }
        }
        if folders.is_empty() {
            return Err("there is no such file".to_owned());
        }
        let name = |folder: &PathBuf| format!("{}/", shown(&self.project.choices.working_folder, folder).display());
        Err(format!("it is not in {}", folders.iter().map(name).collect::<Vec<_>>().join(" or ")))
    }
}
