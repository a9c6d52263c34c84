//! Settings and config files, merged into the options of each file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::file::{CONFIG_FILE_NAME, Config, Rule};
use super::globs::Glob;
use super::settings::listed_twice;
use crate::project::disk::{locate, real_path, shown};
use crate::project::{File, Settings};
use crate::{Code, Define, Diagnostic, Options, Stage};

/// The settings, checked and compiled, and the config files met so far.
#[derive(Debug)]
pub(in crate::project) struct Choices {
    pub settings: Settings,
    pub working_folder: PathBuf,
    pub include: Vec<Glob>,
    pub exclude: Vec<Glob>,
    pub single_view: Vec<Glob>,
    pub configs: Vec<Arc<Config>>,
    include_dirs: Vec<PathBuf>,
    /// In the order of [`Settings::preludes`].
    preludes: [Vec<PathBuf>; 3],
    config_by_folder: FxHashMap<PathBuf, Option<Arc<Config>>>,
    real_folders: FxHashMap<PathBuf, PathBuf>,
}

impl Choices {
    pub fn new(settings: &Settings) -> Result<Self, Diagnostic> {
        let wrong = |message: String| Diagnostic::error(Code::Config, message);
        if settings.views.is_some_and(|views| !(1..=4).contains(&views)) {
            return Err(wrong("views must be 1, 2, 3 or 4".to_owned()));
        }
        if let Some((name, [first, second])) = listed_twice(settings.uniform_lists()) {
            return Err(wrong(format!("`{name}` is given to both --{first} and --{second}")));
        }
        if let Some(missing) = settings.include_dirs.iter().find(|folder| !folder.is_dir()) {
            return Err(wrong(format!("the include folder {} does not exist", missing.display())));
        }
        let globs = |texts: &[String]| texts.iter().map(|text| Glob::new(text)).collect::<Result<Vec<_>, _>>();
        let named_config = settings.config.as_deref().map(Config::read).transpose()?;
        Ok(Self {
            settings: settings.clone(),
            working_folder: real_path(Path::new(".")),
            include: globs(&settings.include).map_err(wrong)?,
            exclude: globs(&settings.exclude).map_err(wrong)?,
            single_view: globs(&settings.single_view).map_err(wrong)?,
            configs: named_config.into_iter().map(Arc::new).collect(),
            include_dirs: settings.include_dirs.iter().map(|folder| real_path(folder)).collect(),
            preludes: settings.preludes().map(|paths| paths.iter().map(|path| locate(path)).collect()),
            config_by_folder: FxHashMap::default(),
            real_folders: FxHashMap::default(),
        })
    }

    /// Resolved once, since a shell's `*.vert` may name thousands of files in one folder.
    pub fn real_folder(&mut self, typed: &Path) -> &Path {
        self.real_folders.entry(typed.to_owned()).or_insert_with(|| real_path(typed))
    }

    /// The config file nearest above an absolute folder.
    pub fn config_in(&mut self, folder: &Path) -> Result<Option<Arc<Config>>, Diagnostic> {
        if self.settings.no_config || self.settings.config.is_some() {
            return Ok(self.configs.first().cloned());
        }
        if let Some(known) = self.config_by_folder.get(folder) {
            return Ok(known.clone());
        }
        let path = folder.join(CONFIG_FILE_NAME);
        let config = if path.symlink_metadata().is_ok() {
            self.configs.push(Arc::new(Config::read(&shown(&self.working_folder, &path))?));
            self.configs.last().cloned()
        } else {
            folder.parent().map(|parent| self.config_in(parent)).transpose()?.flatten()
        };
        self.config_by_folder.insert(folder.to_owned(), config.clone());
        Ok(config)
    }

    pub fn views_of(&self, file: &File) -> u8 {
        let configured = || file.config.as_ref()?.views;
        self.settings.views.or_else(configured).unwrap_or(Options::default().views)
    }

    pub fn include_dirs_of(&self, file: &File) -> Vec<PathBuf> {
        self.include_dirs.iter().chain(file.config.iter().flat_map(|config| &config.include_dirs)).cloned().collect()
    }

    /// The locations of a file's preludes, each with the stage that gets it. The last word on each key wins.
    pub fn preludes_of<'a>(&'a self, file: &'a File) -> Vec<(&'a PathBuf, Option<Stage>)> {
        let mut preludes = Vec::new();
        for (key, stage) in [None, Some(Stage::Vertex), Some(Stage::Fragment)].into_iter().enumerate() {
            let configured = || rules_for(file).filter_map(|rule| rule.preludes[key].as_ref()).last();
            let locations = if self.preludes[key].is_empty() { configured() } else { Some(&self.preludes[key]) };
            preludes.extend(locations.into_iter().flatten().map(|location| (location, stage)));
        }
        preludes
    }

    /// The location of each prelude that a flag or a config file names.
    pub fn all_preludes(&self) -> BTreeSet<&PathBuf> {
        let rules = self.configs.iter().flat_map(|config| &config.rules);
        let configured = rules.flat_map(|(_, rule)| rule.preludes.iter().flatten());
        self.preludes.iter().chain(configured).flatten().collect()
    }

    /// The stage that the user gave the file, if any.
    pub fn stage_of(&self, file: &File) -> Option<Stage> {
        // `--stage` speaks of the inputs, not of the other stage that was found beside them.
        let flag = self.settings.stage.filter(|_| file.is_input);
        flag.or(file.paired_as).or_else(|| rules_for(file).filter_map(|rule| rule.stage).last())
    }

    pub fn options_of(&self, file: &File) -> Options {
        let mut options = Options { views: self.views_of(file), ..Options::default() };
        for rule in rules_for(file) {
            let names = |list: &[toml::Spanned<String>]| list.iter().map(|name| name.get_ref().clone()).collect();
            add_lists(&mut options, rule.uniform_lists().map(|(_, list)| names(list)), &rule.defines);
            options.single_view = rule.single_view.unwrap_or(options.single_view);
            options.uniform_style = rule.uniform_style.unwrap_or(options.uniform_style);
            options.extension = rule.extension.unwrap_or(options.extension);
            options.validate = rule.validate.unwrap_or(options.validate);
            options.strict = rule.strict.unwrap_or(options.strict);
        }
        let settings = &self.settings;
        add_lists(&mut options, settings.uniform_lists().map(|(_, list)| list.clone()), &settings.defines);
        options.single_view |= self.single_view.iter().any(|glob| self.flag_matches(glob, file));
        options.uniform_style = settings.uniform_style.unwrap_or(options.uniform_style);
        options.extension = settings.extension.unwrap_or(options.extension);
        options.validate &= settings.validate;
        options.strict |= settings.strict;
        options
    }

    pub fn flag_matches(&self, glob: &Glob, file: &File) -> bool {
        let name = glob.subject(Path::new(&file.name[..file.name.len() - file.key.len()]), &file.key);
        let matches = |typed: &Path| glob.matches_input(&name, &glob.subject(typed, &file.key));
        matches(&file.path) || matches(&shown(&self.working_folder, &file.location))
    }
}

pub(in crate::project) fn rules_for(file: &File) -> impl Iterator<Item = &Rule> {
    file.config.iter().flat_map(move |config| {
        let path = config.relative(&file.location);
        let applies = move |globs: &[Glob]| globs.iter().any(|glob| glob.matches(&glob.subject(&path, &file.key)));
        config.rules.iter().filter(move |(globs, _)| globs.as_deref().is_none_or(&applies)).map(|(_, rule)| rule)
    })
}

/// Lists add up, and the last word on a name wins.
fn add_lists(options: &mut Options, added: [Vec<String>; 3], defines: &[Define]) {
    for (list, own) in [&mut options.per_view, &mut options.shared, &mut options.layered].into_iter().zip(&added) {
        list.retain(|name| !added.iter().any(|names| names.contains(name)));
        list.extend_from_slice(own);
    }
    for define in defines {
        options.defines.retain(|earlier| earlier.name() != define.name());
        options.defines.push(define.clone());
    }
}
