//! From the paths that the user gave to a list of files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

use super::filter::{Candidate, has_host_extension, has_shader_extension};
use super::pairing::{program_folder, stage_of_folder};
use crate::project::config::choices::Choices;
use crate::project::disk::{folder_of, io_error, locate, real_path, shown, slashed};
use crate::project::output::recorded_outputs;
use crate::project::{CONFIG_FILE_NAME, Config, Inputs};
use crate::{Code, Diagnostic, Stage, manifest};

/// A shader, or a JS or HTML file that may hold some.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct File {
    /// Its path inside the input folder, with forward slashes: its name in the output and the manifest.
    pub name: String,
    /// Its path as messages give it, which starts as the user typed it.
    pub path: PathBuf,
    /// Its absolute path.
    pub location: PathBuf,
    /// The config file that applies to it.
    pub config: Option<Arc<Config>>,
    /// It is a JS or HTML file.
    pub is_host: bool,
    /// False for a shader that is read only because an input links with it.
    pub(in crate::project) is_input: bool,
    /// The folder in which `name` starts.
    pub(in crate::project) root: Arc<Path>,
    pub(in crate::project) through_link: bool,
    /// The stage that a `[[pair]]` gives it.
    pub(in crate::project) paired_as: Option<Stage>,
    /// It is a script that would be an input with [`Inputs::inline`]. It may still show which files are linked.
    pub(in crate::project) is_passed_over: bool,
    /// The end of `name`, from its `#`, for a shader inside a script.
    pub(in crate::project) key: String,
}

/// The files of a run.
#[derive(Debug, Default)]
pub(in crate::project) struct Found {
    pub files: Vec<File>,
    pub by_location: FxHashMap<PathBuf, usize>,
    /// The input folders.
    pub folders: Vec<PathBuf>,
    /// What could not be looked into.
    pub unreadable: Vec<PathBuf>,
    pub problems: Vec<Diagnostic>,
    /// The scripts that were named one by one, or that import such a file.
    pub lone_scripts: FxHashSet<PathBuf>,
    /// With [`Inputs::inline`], the folders' other files: each name, and its absolute path.
    pub others: Vec<(String, PathBuf)>,
}

/// One folder's walk.
struct Walk<'a> {
    typed: &'a Path,
    root: Arc<Path>,
    output: Option<PathBuf>,
    take_hosts: bool,
}

impl Found {
    pub fn add_inputs(&mut self, inputs: &Inputs, choices: &mut Choices) -> Result<(), Diagnostic> {
        let mut lone_files = Vec::new();
        for typed in &inputs.paths {
            if fs::metadata(typed).map_err(|error| io_error("read", typed, &error))?.is_dir() {
                let output = inputs.output.as_deref().map(real_path);
                self.walk(&Walk { typed, root: real_path(typed).into(), output, take_hosts: inputs.inline }, choices)?;
            } else if has_host_extension(typed) && !inputs.inline {
                return Err(Diagnostic::error(Code::Config, format!("{} is not a shader file", typed.display()))
                    .with_help("`convert --inline` converts the shaders inside JS, TS and HTML files"));
            } else {
                let mut file = lone_file(typed, choices)?;
                file.is_host = has_host_extension(typed);
                if !choices.exclude.iter().any(|glob| choices.flag_matches(glob, &file)) {
                    lone_files.push(self.add(file));
                }
            }
        }
        self.add_around(lone_files, choices)
    }

    /// Adds what bears on files that were named one by one. A script's neighbours wait until it has been read.
    pub fn add_around(&mut self, mut lone_files: Vec<usize>, choices: &mut Choices) -> Result<(), Diagnostic> {
        for importer in choices.settings.importers.clone() {
            lone_files.extend(self.add_bystander(locate(&importer), choices)?);
        }
        let scripts = lone_files.extract_if(.., |index| self.files[*index].is_host);
        self.lone_scripts.extend(scripts.map(|index| self.files[index].location.clone()));
        self.add_neighbours(&lone_files, choices)
    }

    /// Adds a file that is no input, unless it is excluded.
    pub fn add_bystander(&mut self, location: PathBuf, choices: &mut Choices) -> Result<Option<usize>, Diagnostic> {
        let root = program_folder(&location).into();
        let file = File { is_host: has_host_extension(&location), ..neighbour(location, &root, choices)? };
        let (name, typed, location) = (Path::new(&file.name), &*file.path, file.location.clone());
        let is_skipped = Candidate { name, typed, location, choices, config: file.config.as_deref() }.is_skipped();
        let is_out =
            choices.settings.unconverted.contains(&file.location) || choices.all_preludes().contains(&file.location);
        Ok((!is_skipped && !is_out).then(|| self.add(file)))
    }

    pub fn add(&mut self, file: File) -> usize {
        *self.by_location.entry(file.location.clone()).or_insert_with(|| {
            self.files.push(file);
            self.files.len() - 1
        })
    }

    /// A prelude is converted as part of each shader, and is none itself. The first `kept` files stay.
    pub fn drop_preludes(&mut self, kept: usize, choices: &Choices) {
        let preludes = choices.all_preludes();
        if preludes.is_empty() {
            return;
        }
        let others = self.files.split_off(kept);
        self.by_location.retain(|_, index| *index < kept);
        for file in others.into_iter().filter(|file| !preludes.contains(&file.location)) {
            self.add(file);
        }
    }

    fn walk(&mut self, walk: &Walk, choices: &mut Choices) -> Result<(), Diagnostic> {
        self.folders.push(walk.root.to_path_buf());
        // Siblings share their path up to the name, so comparing whole paths as bytes sorts by name.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let mut entries = WalkDir::new(walk.typed).min_depth(1).follow_links(true).sort_by(by_name).into_iter();
        // For each folder above the entry: its config, and whether a link leads there.
        let mut above = vec![(choices.config_in(&walk.root)?, false)];
        let mut earlier_outputs = FxHashSet::default();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    above.truncate(error.depth().max(1));
                    self.report(walk, &error, choices, above[above.len() - 1].0.as_deref());
                    continue;
                }
            };
            above.truncate(entry.depth());
            let (config, through_link) = above[above.len() - 1].clone();
            let through_link = through_link || entry.path_is_symlink();
            let candidate = walk.candidate(entry.path(), choices, config.as_deref());
            if entry.file_type().is_dir() {
                let real = if through_link { real_path(entry.path()) } else { candidate.location.clone() };
                if candidate.is_skipped() || walk.output.as_ref() == Some(&real) {
                    entries.skip_current_dir();
                } else {
                    earlier_outputs.extend(recorded_outputs(&candidate.location));
                    above.push((choices.config_in(&candidate.location)?, through_link));
                }
            } else if earlier_outputs.contains(&candidate.location) {
                continue;
            } else if !candidate.is_wanted_file(true) {
                let is_ours = [CONFIG_FILE_NAME, manifest::FILE_NAME].iter().any(|name| entry.file_name() == *name);
                if walk.take_hosts && entry.file_type().is_file() && !is_ours && !candidate.is_skipped() {
                    self.others.push((slashed(candidate.name), candidate.location));
                }
            } else {
                let is_input = walk.take_hosts || candidate.is_wanted_file(false);
                let Some(name) = candidate.name.to_str().map(|_| slashed(candidate.name)) else {
                    let message = format!("the name of {} is not valid Unicode", entry.path().display());
                    self.problems.extend(
                        is_input.then(|| Diagnostic::error(Code::Encoding, message).with_help("rename the file")),
                    );
                    continue;
                };
                let (location, root) = (candidate.location, Arc::clone(&walk.root));
                let (is_host, path) =
                    (!is_input || walk.take_hosts && has_host_extension(&location), entry.into_path());
                let (paired_as, is_passed_over, key) = (None, !is_input, String::new());
                let file = File {
                    name,
                    path,
                    location,
                    config,
                    is_host,
                    is_input,
                    root,
                    through_link,
                    paired_as,
                    is_passed_over,
                    key,
                };
                self.add(file);
            }
        }
        Ok(())
    }

    fn report(&mut self, walk: &Walk, error: &walkdir::Error, choices: &Choices, config: Option<&Config>) {
        let path = error.path().unwrap_or(walk.typed);
        let candidate = walk.candidate(path, choices, config);
        if candidate.is_skipped() {
            return;
        }
        match error.io_error() {
            None => self.problems.push(Diagnostic::warning(
                Code::Io,
                format!("{} is a symlink loop: it leads to a folder above it, and was skipped", path.display()),
            )),
            Some(cause) if path.is_dir() || candidate.is_wanted_file(walk.take_hosts) => {
                self.problems.push(io_error("read", path, cause));
                self.unreadable.push(candidate.location);
            }
            // A broken link to something that is no shader.
            Some(_) => {}
        }
    }

    /// Adds the files beside these, so that they pair as in a run on the folder: shader files, and beside a script
    /// other scripts too.
    pub fn add_neighbours(&mut self, files: &[usize], choices: &mut Choices) -> Result<(), Diagnostic> {
        let files = files.iter().map(|&index| &self.files[index]);
        let folders: BTreeSet<_> =
            files.map(|file| (program_folder(&file.location).to_owned(), file.is_host)).collect();
        for (folder, is_host) in folders {
            let is_wanted = |path: &Path| has_shader_extension(path) || is_host && has_host_extension(path);
            for location in files_in(&folder, &is_wanted, true) {
                self.add_bystander(location, choices)?;
            }
        }
        Ok(())
    }

    /// The `[[pair]]`s that have one of the files in them. Their other files are added.
    pub fn configured_pairs(&mut self, choices: &mut Choices) -> Result<Vec<(usize, usize)>, Diagnostic> {
        let mut waiting: Vec<_> = choices.configs.iter().flat_map(|config| config.pairs.clone()).collect();
        let mut pairs = Vec::new();
        while let Some(at) = waiting.iter().position(|pair| pair.iter().any(|path| self.by_location.contains_key(path)))
        {
            let [vertex, fragment] = waiting.remove(at);
            let mut add = |location: PathBuf, stage| {
                let root = folder_of(&location).into();
                let index = self.add(neighbour(location, &root, choices)?);
                self.files[index].paired_as = Some(stage);
                Ok::<_, Diagnostic>(index)
            };
            pairs.push((add(vertex, Stage::Vertex)?, add(fragment, Stage::Fragment)?));
        }
        Ok(pairs)
    }
}

pub(in crate::project) fn lone_file(typed: &Path, choices: &mut Choices) -> Result<File, Diagnostic> {
    let location = choices.real_folder(folder_of(typed)).join(typed.file_name().unwrap_or_default());
    let root = folder_of(&location).into();
    Ok(File {
        path: typed.to_owned(),
        is_input: true,
        through_link: typed.is_symlink(),
        ..neighbour(location, &root, choices)?
    })
}

fn neighbour(location: PathBuf, root: &Arc<Path>, choices: &mut Choices) -> Result<File, Diagnostic> {
    Ok(File {
        name: slashed(location.strip_prefix(root).unwrap_or(&location)),
        path: shown(&choices.working_folder, &location),
        config: choices.config_in(folder_of(&location))?,
        location,
        is_host: false,
        is_input: false,
        root: Arc::clone(root),
        through_link: true,
        paired_as: None,
        is_passed_over: false,
        key: String::new(),
    })
}

fn files_in(folder: &Path, is_wanted: &dyn Fn(&Path) -> bool, with_stage_folders: bool) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if is_wanted(&path) {
            files.push(path);
        } else if with_stage_folders && path.extension().is_none() && stage_of_folder(&path).is_some() {
            files.extend(files_in(&path, is_wanted, false));
        }
    }
    files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    files
}

impl Walk<'_> {
    fn candidate<'a>(&self, typed: &'a Path, choices: &'a Choices, config: Option<&'a Config>) -> Candidate<'a> {
        let name = typed.strip_prefix(self.typed).unwrap_or(typed);
        Candidate { name, typed, location: self.root.join(name), choices, config }
    }
}
