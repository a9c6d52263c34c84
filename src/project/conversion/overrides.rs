//! Finds overrides that match nothing. One shader cannot tell, so this is judged over a whole run.

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::project::config::choices::rules_for;
use crate::project::discovery::filter::is_skipped_by_default;
use crate::project::disk::read_text;
use crate::project::{Config, ConvertedProgram, Project, has_shader_extension};
use crate::source::closest;
use crate::{Code, Diagnostic, Severity, manifest};

/// The names of the uniforms met in a run, as far as overrides need them.
#[derive(Debug, Default)]
pub struct UniformNames(FxHashSet<String>);

impl UniformNames {
    /// Those of one program.
    pub fn of(program: &ConvertedProgram) -> Self {
        let mut names = FxHashSet::default();
        for converted in &program.shaders {
            let (options, conversion) = (&converted.shader.options, &converted.conversion);
            let overridden = || options.per_view.iter().chain(&options.shared).chain(&options.layered);
            if overridden().next().is_some() {
                names.extend(conversion.uniforms.iter().map(|uniform| uniform.name.clone()));
            }
            // A shader that could not be parsed gets the benefit of the doubt.
            if conversion.output.is_none() && conversion.uniforms.is_empty() {
                names.extend(overridden().filter(|name| has_word(&converted.shader.source.text, name)).cloned());
            }
        }
        let inline = program.host.iter().flat_map(|host| &host.conversion.shaders);
        names.extend(inline.flat_map(|shader| &shader.uniforms).map(|uniform| uniform.name.clone()));
        Self(names)
    }

    /// Adds those of another program.
    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

impl Project {
    /// A warning, or under `strict` an error, for each name and `--single-view` glob that matched nothing.
    pub fn unused_overrides(&self, seen: &UniformNames) -> Vec<Diagnostic> {
        let settings = &self.choices.settings;
        let unknown = |origin: &str, name: &str| {
            let help = match closest(name, seen.0.iter().map(String::as_str)) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`glsl-multiview explain` lists the uniforms".to_owned(),
            };
            Diagnostic::warning(
                Code::UnusedOverride,
                format!("{origin} names `{name}`, but no shader has such a uniform"),
            )
            .with_help(help)
        };
        let mut warnings = Vec::new();
        for (key, names) in settings.uniform_lists() {
            let flag = format!("--{key}");
            warnings.extend(names.iter().filter(|name| !seen.0.contains(*name)).map(|name| unknown(&flag, name)));
        }
        for config in &self.choices.configs {
            for (at, name) in self.unseen_names(config, seen) {
                warnings.push(unknown("the config file", name).at(config.place(at.0..at.1)));
            }
        }
        for glob in &self.choices.single_view {
            let keyed = self.linked_scripts.iter().flat_map(|group| group.keyed.iter().flatten());
            if !self.files().chain(keyed).any(|file| self.choices.flag_matches(glob, file)) {
                let message = format!("--single-view `{}` matches no shader", glob.text);
                let help = "a glob starts at the input folder; one with no slash matches at any depth, and FILE#KEY a shader inside a script";
                warnings.push(Diagnostic::warning(Code::UnusedOverride, message).with_help(help));
            }
        }
        if !warnings.is_empty() && self.files().all(|file| self.options(file).strict) {
            warnings.iter_mut().for_each(|warning| warning.severity = Severity::Error);
        }
        warnings
    }

    fn unseen_names<'a>(&'a self, config: &Config, seen: &UniformNames) -> BTreeSet<((usize, usize), &'a str)> {
        let files = self.files().filter(|file| file.config.as_ref().is_some_and(|own| own.path() == config.path()));
        let mut unseen: BTreeSet<_> = (files.flat_map(rules_for))
            .flat_map(|rule| rule.uniform_lists())
            .flat_map(|(_, names)| names)
            .filter(|name| !seen.0.contains(name.get_ref()))
            .map(|name| ((name.span().start, name.span().end), name.get_ref().as_str()))
            .collect();
        // The config file may speak of shaders that are not in this run.
        let is_in_run = |path: &Path| self.found.by_location.get(path).is_some_and(|&at| self.found.files[at].is_input);
        let is_source = |entry: &DirEntry| {
            let is_output = entry.file_type().is_dir() && entry.path().join(manifest::FILE_NAME).exists();
            entry.depth() == 0 || !(is_output || is_skipped_by_default(&entry.file_name().to_string_lossy()))
        };
        let mut entries = WalkDir::new(config.folder()).into_iter().filter_entry(is_source).flatten();
        while !unseen.is_empty()
            && let Some(other) = entries.find(|entry| has_shader_extension(entry.path()) && !is_in_run(entry.path()))
        {
            let text = read_text(other.path()).unwrap_or_default();
            unseen.retain(|(_, name)| !has_word(&text, name));
        }
        unseen
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(|candidate| candidate == word)
}
