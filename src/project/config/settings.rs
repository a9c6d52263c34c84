//! What the user asked for, on the command line or through the Node API.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::{Define, Extension, Stage, UniformStyle};

/// Choices for a whole run. They win over the config file; start from `Settings::default()`.
///
/// It is also the CLI's flags (`#[command(flatten)]`), and reads from JSON with camelCase keys.
#[derive(Debug, Clone, PartialEq, Eq, clap::Args, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[command(about = None, long_about = None, next_help_heading = "Conversion")]
#[non_exhaustive]
pub struct Settings {
    /// How many views to draw: 1 is plain ES 3.00, 3 and 4 use array uniforms (2 by default)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=4))]
    pub views: Option<u8>,
    /// This uniform differs per eye (repeatable)
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_many")]
    pub per_view: Vec<String>,
    /// This uniform is the same for both eyes (repeatable)
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_many")]
    pub shared: Vec<String>,
    /// This sampler's texture is a multiview target, so each eye reads its own layer (repeatable)
    #[arg(long, value_name = "SAMPLER", value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_many")]
    pub layered: Vec<String>,
    /// These shaders draw one view only, as a shadow or picking pass does; FILE#KEY names one inside a script (repeatable)
    #[arg(long, value_name = "GLOB")]
    #[serde(deserialize_with = "one_or_many")]
    pub single_view: Vec<String>,
    /// How a uniform that differs per eye is declared (pair by default)
    #[arg(long, value_name = "STYLE")]
    pub uniform_style: Option<UniformStyle>,
    /// The name in the #extension line (GL_OVR_multiview2 by default)
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub extension: Option<Extension>,
    /// The stage, when neither the file's name nor its content should decide
    #[arg(long)]
    pub stage: Option<Stage>,
    /// Check with this macro defined; it is not written into the output (repeatable)
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    #[serde(deserialize_with = "defines")]
    pub defines: Vec<Define>,
    /// Look here for included files (repeatable)
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    #[serde(deserialize_with = "one_or_many")]
    pub include_dirs: Vec<PathBuf>,
    /// Text that the host puts in front of every shader; the output holds it (repeatable)
    #[arg(long, value_name = "FILE")]
    #[serde(deserialize_with = "one_or_many")]
    pub prelude: Vec<PathBuf>,
    /// The same for vertex shaders, after --prelude (repeatable)
    #[arg(long, value_name = "FILE")]
    #[serde(deserialize_with = "one_or_many")]
    pub vertex_prelude: Vec<PathBuf>,
    /// The same for fragment shaders, after --prelude (repeatable)
    #[arg(long, value_name = "FILE")]
    #[serde(deserialize_with = "one_or_many")]
    pub fragment_prelude: Vec<PathBuf>,
    /// Check the output with naga.
    #[arg(long = "no-validate", action = clap::ArgAction::SetFalse, help = "Skip the naga check")]
    pub validate: bool,
    /// Treat a warning as an error
    #[arg(long)]
    pub strict: bool,
    /// Also take these: other extensions, hidden folders, node_modules (repeatable)
    #[arg(long, value_name = "GLOB")]
    #[serde(deserialize_with = "one_or_many")]
    pub include: Vec<String>,
    /// Skip these files and folders (repeatable)
    #[arg(long, value_name = "GLOB")]
    #[serde(deserialize_with = "one_or_many")]
    pub exclude: Vec<String>,
    /// Read this config file, not the nearest glsl-multiview.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Read no config file
    #[arg(long, conflicts_with = "config")]
    pub no_config: bool,
    /// From a bundler: the scripts that import a file which is converted alone. They may show its other stage.
    #[arg(skip)]
    pub importers: Vec<PathBuf>,
    /// From a bundler: the absolute paths of files that it does not convert, and that are therefore no other stage.
    #[arg(skip)]
    pub unconverted: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            views: None,
            per_view: Vec::new(),
            shared: Vec::new(),
            layered: Vec::new(),
            single_view: Vec::new(),
            uniform_style: None,
            extension: None,
            stage: None,
            defines: Vec::new(),
            include_dirs: Vec::new(),
            prelude: Vec::new(),
            vertex_prelude: Vec::new(),
            fragment_prelude: Vec::new(),
            validate: true,
            strict: false,
            include: Vec::new(),
            exclude: Vec::new(),
            config: None,
            no_config: false,
            importers: Vec::new(),
            unconverted: Vec::new(),
        }
    }
}

impl Settings {
    /// The prelude files for both stages, for vertex shaders and for fragment shaders.
    pub fn preludes(&self) -> [&[PathBuf]; 3] {
        [&self.prelude, &self.vertex_prelude, &self.fragment_prelude]
    }

    /// The uniforms that the user has a word on.
    pub(in crate::project) fn uniform_lists(&self) -> UniformLists<'_, String> {
        [("per-view", &self.per_view), ("shared", &self.shared), ("layered", &self.layered)]
    }
}

/// Each list of uniform names, with the name that its flag and its config key share.
pub(in crate::project) type UniformLists<'a, Name> = [(&'static str, &'a Vec<Name>); 3];

/// A name that two of the lists hold, and those two.
pub(in crate::project) fn listed_twice<Name: PartialEq>(lists: UniformLists<'_, Name>) -> Option<(&Name, [&str; 2])> {
    for (index, (later_key, later)) in lists.iter().enumerate() {
        for (earlier_key, earlier) in &lists[..index] {
            if let Some(name) = later.iter().find(|name| earlier.contains(name)) {
                return Some((name, [earlier_key, later_key]));
            }
        }
    }
    None
}

pub(super) fn one_or_many<'de, D: Deserializer<'de>, T: From<String>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a string or a list of strings")]
    enum Strings {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Strings::deserialize(deserializer)? {
        Strings::One(one) => vec![one.into()],
        Strings::Many(many) => many.into_iter().map(T::from).collect(),
    })
}

/// Reads `["FOG", "LIGHTS=2"]`, or `{ FOG: true, LIGHTS: 2 }` where `false` leaves a macro undefined.
pub(in crate::project) fn defines<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Define>, D::Error> {
    use serde_json::Value;
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a list such as [\"FOG\", \"LIGHTS=2\"], or a table of names and values")]
    enum Defines {
        List(Vec<String>),
        Table(BTreeMap<String, Value>),
    }
    let as_text = |(name, value)| match value {
        Value::Bool(defined) => defined.then_some(name),
        Value::Null => None,
        Value::String(text) => Some(format!("{name}={text}")),
        other => Some(format!("{name}={other}")),
    };
    let list = match Defines::deserialize(deserializer)? {
        Defines::List(list) => list,
        Defines::Table(table) => table.into_iter().filter_map(as_text).collect(),
    };
    list.iter().map(|text| text.parse().map_err(D::Error::custom)).collect()
}
