//! `glsl-multiview.toml`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::globs::Glob;
use super::settings::{UniformLists, defines, listed_twice, one_or_many};
use crate::project::VerifySettings;
use crate::project::disk::{folder_of, locate, normalize, read_text, real_path};
use crate::source::{Place, closest};
use crate::{Code, Define, Diagnostic, Extension, Source, Stage, UniformStyle};

/// The config file's name. The one nearest above a shader applies to it.
pub const CONFIG_FILE_NAME: &str = "glsl-multiview.toml";

/// A config file that was read and found sound.
#[derive(Debug)]
pub struct Config {
    location: PathBuf,
    source: Arc<Source>,
    pub(in crate::project) views: Option<u8>,
    pub(in crate::project) include_dirs: Vec<PathBuf>,
    pub(in crate::project) include: Vec<Glob>,
    pub(in crate::project) exclude: Vec<Glob>,
    /// In the order in which they apply.
    pub(in crate::project) rules: Vec<ScopedRule>,
    /// The locations of a vertex and a fragment shader.
    pub(in crate::project) pairs: Vec<[PathBuf; 2]>,
}

/// No globs means every file.
type ScopedRule = (Option<Vec<Glob>>, Rule);
type Strings = Vec<Spanned<String>>;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
struct Document {
    version: Option<Spanned<u32>>,
    views: Option<Spanned<i64>>,
    per_view: Strings,
    shared: Strings,
    layered: Strings,
    single_view: Strings,
    uniform_style: Option<UniformStyle>,
    extension: Option<Extension>,
    #[serde(deserialize_with = "defines")]
    defines: Vec<Define>,
    include_dirs: Strings,
    prelude: Option<Spanned<Paths>>,
    vertex_prelude: Option<Spanned<Paths>>,
    fragment_prelude: Option<Spanned<Paths>>,
    validate: Option<bool>,
    strict: Option<bool>,
    include: Strings,
    exclude: Strings,
    #[serde(rename = "override")]
    overrides: Vec<Spanned<Rule>>,
    pair: Vec<Pair>,
    verify: VerifySettings,
}

/// An `[[override]]`, or the same keys at the top of the file.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
pub(in crate::project) struct Rule {
    files: Strings,
    pub per_view: Strings,
    pub shared: Strings,
    pub layered: Strings,
    pub single_view: Option<bool>,
    pub uniform_style: Option<UniformStyle>,
    pub extension: Option<Extension>,
    pub stage: Option<Stage>,
    #[serde(deserialize_with = "defines")]
    pub defines: Vec<Define>,
    prelude: Option<Spanned<Paths>>,
    vertex_prelude: Option<Spanned<Paths>>,
    fragment_prelude: Option<Spanned<Paths>>,
    /// Where the files of those three keys are. An empty list takes an earlier rule's away.
    #[serde(skip)]
    pub preludes: [Option<Vec<PathBuf>>; 3],
    pub validate: Option<bool>,
    pub strict: Option<bool>,
    pub verify: VerifySettings,
}

/// One path, or a list.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
struct Paths(#[serde(deserialize_with = "one_or_many")] Vec<String>);

impl Rule {
    pub fn uniform_lists(&self) -> UniformLists<'_, Spanned<String>> {
        [("per-view", &self.per_view), ("shared", &self.shared), ("layered", &self.layered)]
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Pair {
    vertex: Spanned<String>,
    fragment: Spanned<String>,
}

impl Config {
    pub(in crate::project) fn read(path: &Path) -> Result<Self, Diagnostic> {
        // Pasted non-breaking spaces and lone CRs are not TOML, but their meaning is plain.
        let text = read_text(path)?.replace('\u{a0}', " ").replace("\r\n", "\n").replace('\r', "\n");
        let mut config = Self {
            location: locate(path),
            source: Source::new(path.to_string_lossy(), text),
            views: None,
            include_dirs: Vec::new(),
            include: Vec::new(),
            exclude: Vec::new(),
            rules: Vec::new(),
            pairs: Vec::new(),
        };
        let document = config.parse()?;
        if let Some(version) = document.version.as_ref().filter(|version| *version.get_ref() != 1) {
            return Err(config.error(version.span(), "this release reads only version 1 of the config file"));
        }
        config.views = document.views.as_ref().map(|views| config.checked_views(views)).transpose()?;
        config.include = config.globs(&document.include)?;
        config.exclude = config.globs(&document.exclude)?;
        for folder in &document.include_dirs {
            config.include_dirs.push(real_path(&config.existing(folder)?));
        }
        for pair in &document.pair {
            config.pairs.push([config.existing(&pair.vertex)?, config.existing(&pair.fragment)?]);
        }
        config.rules = config.rules_of(document)?;
        Ok(config)
    }

    /// The file's absolute path.
    pub fn path(&self) -> &Path {
        &self.location
    }

    /// The folder in which the file's paths and globs start.
    pub fn folder(&self) -> &Path {
        folder_of(&self.location)
    }

    /// Whether `exclude` covers the file at an absolute path, or a folder above it.
    pub fn excludes(&self, location: &Path) -> bool {
        let path = self.relative(location);
        self.exclude.iter().any(|glob| glob.matches(&path))
    }

    pub(in crate::project) fn place(&self, range: Range<usize>) -> Place {
        Place::new(&self.source, range)
    }

    pub(in crate::project) fn relative(&self, location: &Path) -> PathBuf {
        crate::project::disk::relative_to(self.folder(), location)
    }

    fn rules_of(&self, document: Document) -> Result<Vec<ScopedRule>, Diagnostic> {
        let top = Rule {
            per_view: document.per_view,
            shared: document.shared,
            layered: document.layered,
            uniform_style: document.uniform_style,
            extension: document.extension,
            defines: document.defines,
            prelude: document.prelude,
            vertex_prelude: document.vertex_prelude,
            fragment_prelude: document.fragment_prelude,
            validate: document.validate,
            strict: document.strict,
            verify: document.verify,
            ..Rule::default()
        };
        let single_view = Rule { single_view: Some(true), ..Rule::default() };
        let mut rules = vec![(None, top), (Some(self.globs(&document.single_view)?), single_view)];
        for rule in document.overrides {
            if rule.get_ref().files.is_empty() {
                let error = self.error(rule.span(), "this override does not say which files it is for");
                return Err(error.with_help("add a line such as: files = [\"water/*\"]"));
            }
            rules.push((Some(self.globs(&rule.get_ref().files)?), rule.into_inner()));
        }
        for (_, rule) in &mut rules {
            let locate = |paths: &Option<Spanned<Paths>>| paths.as_ref().map(|it| self.all_existing(it)).transpose();
            rule.preludes = [locate(&rule.prelude)?, locate(&rule.vertex_prelude)?, locate(&rule.fragment_prelude)?];
            if let Some((name, [first, second])) = listed_twice(rule.uniform_lists()) {
                return Err(self.error(name.span(), format!("`{}` is both {first} and {second}", name.get_ref())));
            }
        }
        Ok(rules)
    }

    fn checked_views(&self, views: &Spanned<i64>) -> Result<u8, Diagnostic> {
        match *views.get_ref() {
            count @ 1..=4 => Ok(count as u8),
            _ => Err(self.error(views.span(), "views must be 1, 2, 3 or 4")),
        }
    }

    fn globs(&self, texts: &Strings) -> Result<Vec<Glob>, Diagnostic> {
        texts.iter().map(|text| Glob::new(text.get_ref()).map_err(|why| self.error(text.span(), why))).collect()
    }

    fn existing(&self, path: &Spanned<String>) -> Result<PathBuf, Diagnostic> {
        let location = normalize(&self.folder().join(path.get_ref().replace('\\', "/")));
        if location.exists() {
            return Ok(location);
        }
        let error = self.error(path.span(), format!("{} does not exist", path.get_ref()));
        Err(error.with_help("paths start in the config file's folder"))
    }

    fn all_existing(&self, paths: &Spanned<Paths>) -> Result<Vec<PathBuf>, Diagnostic> {
        paths.get_ref().0.iter().map(|path| self.existing(&Spanned::new(paths.span(), path.clone()))).collect()
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Code::Config, message).at(self.place(range))
    }

    fn parse(&self) -> Result<Document, Diagnostic> {
        toml::from_str(&self.source.text).map_err(|error| {
            let range = error.span().unwrap_or(0..0);
            match explain_unknown_word(error.message()) {
                Some((message, help)) => self.error(range, message).with_help(help),
                None => self.error(range, error.message().trim()),
            }
        })
    }
}

/// Turns serde's "unknown field `a`, expected one of `b`, `c`" into a message and a suggestion.
fn explain_unknown_word(message: &str) -> Option<(String, String)> {
    let (kind, rest) = [("key", "unknown field `"), ("value", "unknown variant `")]
        .into_iter()
        .find_map(|(kind, start)| Some((kind, message.strip_prefix(start)?)))?;
    let (word, expected) = rest.rsplit_once("`, expected")?;
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let help = match closest(word, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("the {kind}s here are: {}", known.join(", ")),
    };
    Some((format!("unknown {kind} `{word}`"), help))
}
