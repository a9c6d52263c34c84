//! Which entries of a folder are taken.

use std::path::{Path, PathBuf};

pub use crate::inline::paths::has_shader_extension;
use crate::project::Config;
use crate::project::config::choices::Choices;
use crate::project::config::globs::Glob;

pub(in crate::project) fn has_host_extension(path: &Path) -> bool {
    crate::inline::is_host(&path.to_string_lossy())
}

pub(in crate::project) fn is_skipped_by_default(entry: &str) -> bool {
    entry.starts_with('.') || entry == "node_modules"
}

/// A directory entry, and the globs that decide on it.
pub(in crate::project) struct Candidate<'a> {
    pub name: &'a Path,
    pub typed: &'a Path,
    pub location: PathBuf,
    pub choices: &'a Choices,
    pub config: Option<&'a Config>,
}

impl Candidate<'_> {
    fn matching<'a>(&'a self, flags: &'a [Glob], configured: fn(&Config) -> &[Glob]) -> impl Iterator<Item = &'a Glob> {
        let from_config = self.config.into_iter().flat_map(move |config| {
            configured(config).iter().filter(|glob| glob.matches(&config.relative(&self.location)))
        });
        flags.iter().filter(|glob| glob.matches_input(self.name, self.typed)).chain(from_config)
    }

    pub fn is_skipped(&self) -> bool {
        let entry = self.name.file_name().unwrap_or_default().to_string_lossy();
        let mut includes = self.choices.include.iter().chain(self.config.iter().flat_map(|config| &config.include));
        (is_skipped_by_default(&entry) && !includes.any(|glob| glob.names_skipped(&entry)))
            || self.matching(&self.choices.exclude, |config| &config.exclude).next().is_some()
    }

    pub fn is_wanted_file(&self, take_hosts: bool) -> bool {
        let includes = || self.matching(&self.choices.include, |config| &config.include);
        let in_skipped_folder = self.name.iter().any(|part| is_skipped_by_default(&part.to_string_lossy()));
        let is_known_kind = has_shader_extension(self.name) || (take_hosts && has_host_extension(self.name));
        (is_known_kind || includes().any(|glob| glob.names_file(self.name)))
            && (!in_skipped_folder || includes().next().is_some())
            && !self.is_skipped()
    }
}
