//! The names that a run may write, checked before it writes any.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::project::disk::{locate, real_path, shown};
use crate::project::{Layout, Project};
use crate::{Code, Diagnostic, manifest};

impl Project {
    /// The name of each file that a run may write, with the absolute path of its source.
    ///
    /// # Errors
    /// If two sources would get one name.
    pub fn output_names(&self, layout: Layout) -> Result<BTreeMap<String, PathBuf>, Diagnostic> {
        let mut planned = Vec::new();
        for (file, survey) in self.found.files.iter().zip(&self.surveys) {
            if !file.is_input || survey.is_chunk {
                continue;
            }
            planned.push((layout.name_of(file), file.location.clone()));
            if layout == Layout::Mirrored {
                let chunks = survey.included.iter().filter_map(|chunk| self.location_of(chunk));
                planned.extend(chunks.filter_map(|location| Some((self.chunk_name(file, &location)?, location))));
            }
        }
        planned.extend_from_slice(self.copies());
        // The usual file systems of Windows and macOS ignore case.
        let key =
            |name: &str| if cfg!(any(windows, target_os = "macos")) { name.to_lowercase() } else { name.to_owned() };
        let mut taken = FxHashMap::default();
        for (name, source) in &planned {
            let show = |path: &Path| shown(&self.choices.working_folder, path).display().to_string();
            let rival = match *taken.entry(key(name)).or_insert(source) {
                _ if key(name) == manifest::FILE_NAME => "the manifest".to_owned(),
                first if first.as_os_str() != source.as_os_str() => show(first),
                _ => continue,
            };
            let message = format!("{rival} and {} would both be written to {name}", show(source));
            return Err(Diagnostic::error(Code::Config, message)
                .with_help("give the folder that holds both, so that their paths differ, or convert them apart"));
        }
        Ok(planned.into_iter().collect())
    }

    /// Every directory entry through which a source is read.
    pub(super) fn source_entries(&self) -> FxHashSet<PathBuf> {
        let files = &self.found.files;
        let mut entries: FxHashSet<PathBuf> =
            files.iter().filter(|file| !file.is_passed_over).map(|file| file.location.clone()).collect();
        entries.extend(self.copies().iter().map(|(_, location)| location.clone()));
        let read = self.programs.iter().flat_map(|program| &program.files).map(|&index| &files[index]);
        let maybe_linked = read.filter(|file| file.through_link).map(|file| file.location.clone());
        let configs = self.choices.configs.iter().map(|config| config.path().to_owned());
        for location in maybe_linked.chain(self.included.found()).chain(configs) {
            entries.extend([locate(&location), real_path(&location)]);
        }
        entries
    }
}
