//! Shader folders on disk: what lies between paths and the pure conversion.
//!
//! [`Project::open`] finds the files, reads the config, pairs the stages and tells shaders from the
//! files that they include. It converts nothing. [`Project::convert`] then gives one [`Program`]'s
//! results, and [`Project::convert_each`] does so for all, in parallel, without keeping them.
//! [`convert_file`] does all of that for one file. To write the results, turn them into files with
//! [`Project::products`] and hand those to an [`OutputFolder`].
//!
//! ```no_run
//! use glsl_multiview::project::{Inputs, Project, Settings};
//!
//! let project = Project::open(&Inputs::new(["shaders"]), &Settings::default())?;
//! for program in project.programs() {
//!     for shader in project.convert(program).inputs() {
//!         println!("{}: {} messages", shader.file.name, shader.conversion.diagnostics.len());
//!     }
//! }
//! # Ok::<(), glsl_multiview::Diagnostic>(())
//! ```

mod config;
mod conversion;
mod discovery;
mod disk;
mod output;
mod parallel;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use config::file::{CONFIG_FILE_NAME, Config};
pub use config::settings::Settings;
pub use config::verify_settings::{Geometry, Numbers, Texture, UniformValue, VerifySettings};
pub use conversion::hosts::{ConvertedHost, MAX_HOST_BYTES};
pub use conversion::overrides::UniformNames;
pub use conversion::overview::Overview;
pub use conversion::results::{Converted, ConvertedFile, ConvertedProgram, convert_file};
pub use discovery::files::File;
pub use discovery::filter::has_shader_extension;
pub use discovery::pairing::Program;
pub use disk::{io_error, read_manifest, read_shader, real_path};
pub use output::products::{Layout, OutputFile, Product, ShaderFacts};
pub use output::{Access, Change, OutputFolder, Settled, remove_emptied_folders, write_atomically};
pub use parallel::set_threads;

use crate::{Code, Diagnostic, Options, Source};
use config::choices::{self, Choices};
use conversion::agreement::Agreement;
use discovery::files::Found;
use discovery::includes::IncludedFiles;
use discovery::pairing;
use discovery::scripts::LinkedScripts;
use discovery::survey::Survey;

/// What to read.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// Files and folders.
    pub paths: Vec<PathBuf>,
    /// The folder that results go to. It is not searched for shaders.
    pub output: Option<PathBuf>,
    /// Take JS, TS and HTML files too, for the shaders inside them.
    pub inline: bool,
    /// Each shader will get its own copy of what it includes, so includers need not agree.
    pub expand_includes: bool,
    /// With `inline`, the folders' other files are outputs too, as they are.
    pub copy_files: bool,
}

impl Inputs {
    /// These files and folders.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

/// The shaders of one run, as they were when it was opened.
#[derive(Debug)]
pub struct Project {
    choices: Choices,
    found: Found,
    expand_includes: bool,
    /// One for each of `found.files`.
    surveys: Vec<Survey>,
    programs: Vec<Program>,
    /// Pairs with no input in them, from groups that have one and were too large for one program.
    bystanders: Vec<Program>,
    linked_scripts: Vec<LinkedScripts>,
    /// The scripts that say something of another file's shaders, and those files.
    involved: Vec<usize>,
    copy_files: bool,
    included: IncludedFiles,
    agreement: OnceLock<Agreement>,
}

impl Project {
    /// Finds the shaders. The other stage of a file that is named alone is looked for beside it.
    ///
    /// # Errors
    /// If a path does not exist, or the settings or a config file are wrong. Trouble with single
    /// files does not stop the rest: see [`Project::problems`].
    pub fn open(inputs: &Inputs, settings: &Settings) -> Result<Self, Diagnostic> {
        let mut choices = Choices::new(settings)?;
        let mut found = Found::default();
        found.add_inputs(inputs, &mut choices)?;
        let mut project =
            Self { copy_files: inputs.copy_files, ..Self::link(choices, found, inputs.expand_includes, None)? };
        // An included file is written converted, whatever its extension.
        let included = project.included.found();
        project.found.others.retain(|(_, location)| !included.contains(location));
        Ok(project)
    }

    /// One shader whose text is given, and which need not exist on disk. Its config file and its
    /// includes are found from `path`, and so is its other stage if it does exist.
    ///
    /// # Errors
    /// If the settings or the config file are wrong.
    pub fn with_text(path: &Path, text: String, settings: &Settings) -> Result<Self, Diagnostic> {
        Self::of_one(path, text, false, settings)
    }

    /// As [`Project::with_text`], for the text of a JS, TS or HTML file. The other stage of one of its
    /// shaders may be in such a file beside it.
    ///
    /// # Errors
    /// If the settings or the config file are wrong.
    pub fn with_script_text(path: &Path, text: String, settings: &Settings) -> Result<Self, Diagnostic> {
        Self::of_one(path, text, true, settings)
    }

    fn of_one(path: &Path, text: String, is_host: bool, settings: &Settings) -> Result<Self, Diagnostic> {
        let mut choices = Choices::new(settings)?;
        let mut found = Found::default();
        let index = found.add(File { is_host, ..discovery::files::lone_file(path, &mut choices)? });
        if path.is_file() {
            found.add_around(vec![index], &mut choices)?;
        }
        Self::link(choices, found, true, Some(Source::new(path.to_string_lossy(), text)))
    }

    /// `first_source` stands in for the first file.
    fn link(
        choices: Choices,
        mut found: Found,
        expand_includes: bool,
        first_source: Option<Arc<Source>>,
    ) -> Result<Self, Diagnostic> {
        found.drop_preludes(usize::from(first_source.is_some()), &choices);
        let mut surveys = vec![Survey::default(); found.files.len()];
        if let Some(first) = surveys.first_mut() {
            first.source = first_source;
        }
        let (programs, bystanders, linked_scripts, involved, copy_files, included, agreement) = Default::default();
        let mut project = Self {
            choices,
            found,
            expand_includes,
            surveys,
            programs,
            bystanders,
            linked_scripts,
            involved,
            copy_files,
            included,
            agreement,
        };
        let outlines = project.read_scripts()?;
        let configured = project.found.configured_pairs(&mut project.choices)?;
        let mut pairs = pairing::find_pairs(&project.found.files, configured, &project.choices);
        let count = project.found.files.len();
        project.surveys.resize(count, Survey::default());
        project.read_preludes()?;
        project.link_scripts(outlines, &mut pairs);

        let needed = pairing::link(count, &pairs, |_| true).into_iter().filter(|group| project.has_input(group));
        let needed: BTreeSet<usize> = needed.flat_map(|program| program.files).collect();
        project.survey(&Vec::from_iter(needed.iter().copied()));

        let is_converted = |index: usize| needed.contains(&index) && !project.surveys[index].is_chunk;
        let links = |index: usize| is_converted(index) && !project.surveys[index].is_part;
        pairs.retain(|&(vertex, fragment)| links(vertex) && links(fragment));
        let groups = pairing::link(count, &pairs, is_converted).into_iter().filter(|group| project.has_input(group));
        (project.programs, project.bystanders) =
            groups.flat_map(Program::in_small_parts).partition(|program| project.has_input(program));
        project.check_views()?;
        Ok(project)
    }

    fn has_input(&self, program: &Program) -> bool {
        program.files.iter().any(|&index| self.found.files[index].is_input)
    }

    fn check_views(&self) -> Result<(), Diagnostic> {
        let views = self.views();
        let Some(other) = self.files().find(|file| self.choices.views_of(file) != views) else { return Ok(()) };
        let (name, other_views) = (other.path.display(), self.choices.views_of(other));
        let message = format!("config files give {name} {other_views} views, and other shaders {views}");
        Err(Diagnostic::error(Code::Config, message).with_help("convert them apart, or pass --views"))
    }

    /// The groups of files that are converted together, in a fixed order.
    pub fn programs(&self) -> &[Program] {
        &self.programs
    }

    /// The files that the inputs name or hold, those that others include among them.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.found.files.iter().filter(|file| file.is_input)
    }

    /// What went wrong while folders were searched, such as a symlink loop or an unreadable folder.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.found.problems
    }

    /// How many views the shaders draw, but for single-view ones.
    pub fn views(&self) -> u8 {
        let unconfigured = self.choices.settings.views.unwrap_or(Options::default().views);
        self.files().next().map_or(unconfigured, |file| self.choices.views_of(file))
    }

    /// The settings and the config file, merged for one file.
    pub fn options(&self, file: &File) -> Options {
        Options { preludes: self.preludes(file), ..self.choices.options_of(file) }
    }

    /// The `[verify]` tables that apply to either shader, merged in the config file's order.
    /// The paths in the result are absolute.
    pub fn verify_settings_of_pair(&self, vertex: &File, fragment: &File) -> VerifySettings {
        let applying: Vec<_> = choices::rules_for(vertex).chain(choices::rules_for(fragment)).collect();
        let mut merged = VerifySettings::default();
        for config in [vertex, fragment].into_iter().filter_map(|file| file.config.as_ref()) {
            let rules = config.rules.iter().filter(|(_, rule)| applying.iter().any(|it| std::ptr::eq(*it, rule)));
            rules.for_each(|(_, rule)| merged.merge(&rule.verify, config.folder()));
        }
        merged
    }

    /// The absolute paths of the files that the results depend on: shaders, config files, preludes, included
    /// files, and places where an included file was looked for in vain.
    pub fn dependencies(&self) -> BTreeSet<PathBuf> {
        let groups = self.programs.iter().map(|it| &it.files).chain(self.linked_scripts.iter().map(|it| &it.files));
        let linked = groups.flatten().chain(&self.involved).map(|&index| &self.found.files[index]);
        let mut paths = self.included.locations();
        paths.extend(self.files().chain(linked).map(|file| file.location.clone()));
        paths.extend(self.choices.configs.iter().map(|config| config.path().to_owned()));
        paths.extend(self.copies().iter().map(|(_, location)| location.clone()));
        paths
    }

    /// The names of the other files in the input folders, which [`Inputs::copy_files`] would make outputs.
    pub fn files_not_copied(&self) -> Vec<&str> {
        self.found.others.iter().filter(|_| !self.copy_files).map(|(name, _)| &**name).collect()
    }

    fn copies(&self) -> &[(String, PathBuf)] {
        if self.copy_files { &self.found.others } else { &[] }
    }

    /// Of [`Project::dependencies`], the files that exist, but for `file` itself.
    pub fn dependencies_of(&self, file: &File) -> Vec<PathBuf> {
        self.dependencies().into_iter().filter(|path| *path != file.location && path.is_file()).collect()
    }

    fn source_name(&self, index: usize) -> String {
        self.found.files[index].path.to_string_lossy().into_owned()
    }

    fn source_of(&self, index: usize) -> Result<Arc<Source>, Diagnostic> {
        match &self.surveys[index].source {
            Some(source) => Ok(Arc::clone(source)),
            None => Ok(Source::new(self.source_name(index), disk::read_text(&self.found.files[index].path)?)),
        }
    }
}
