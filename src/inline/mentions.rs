//! From what a script mentions to the shaders of the run that it means.

use std::ffi::OsStr;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::found::Mention;
use super::outline::Outline;
use super::pairing::ShaderId;
use super::paths::{as_module, bare, is_package, is_shader_path, normalize, tail};

pub struct Directory<'o> {
    outlines: &'o [Outline],
    /// By the last name that leads to them.
    shaders: FxHashMap<&'o str, Vec<ShaderId>>,
    /// Those that hold shaders, by the last part of [`as_module`].
    files: FxHashMap<&'o OsStr, Vec<usize>>,
    /// Some are shader files, which a string may name.
    has_files: bool,
}

impl<'o> Directory<'o> {
    pub fn new(outlines: &'o [Outline]) -> Self {
        let has_files = outlines.iter().any(|outline| outline.is_file);
        let mut directory = Self { outlines, shaders: FxHashMap::default(), files: FxHashMap::default(), has_files };
        for (file, outline) in outlines.iter().enumerate().filter(|(_, outline)| !outline.shaders.is_empty()) {
            directory.files.entry(as_module(&outline.location).file_name().unwrap_or_default()).or_default().push(file);
            for (shader, candidate) in outline.shaders.iter().enumerate() {
                let last = candidate.found.path.last().map(|name| last_word(name));
                last.into_iter().for_each(|name| directory.shaders.entry(name).or_default().push((file, shader)));
            }
        }
        directory
    }

    pub fn shaders(&self, from: usize, mention: &Mention) -> Vec<ShaderId> {
        let Outline { script, shaders, .. } = &self.outlines[from];
        match mention {
            Mention::At(start) => {
                Vec::from_iter(shaders.binary_search_by_key(start, |it| it.found.range.start).map(|at| (from, at)))
            }
            Mention::Name(range) => self.named(from, script.text[range.clone()].trim_start_matches('#')),
            Mention::Import { module, .. } if is_package(module) || module.ends_with("?url") => Vec::new(),
            Mention::Import { module, names } => {
                self.file(from, module).map_or(Vec::new(), |it| self.exported(it, names))
            }
            Mention::Parameter(..) => Vec::new(),
        }
    }

    /// The file at that path from the script, or else the only one whose path ends so.
    pub fn file(&self, from: usize, path: &str) -> Option<usize> {
        let end = as_module(tail(path));
        // Most imports are of other things, so the cheap test comes first. `./index.js` has no name of its own.
        if end.file_name().is_some_and(|name| !self.files.contains_key(name)) {
            return None;
        }
        let exact = normalize(&self.outlines[from].location.parent()?.join(bare(path)));
        let module = |&file: &usize| as_module(&self.outlines[file].location);
        let alike = self.files.get(as_module(&exact).file_name()?)?.iter().copied();
        // A relative import is exact, but a relative URL starts at the page.
        let is_exact = path.starts_with('.') && !is_shader_path(path);
        let by_end = || only(alike.clone().filter(|file| !is_exact && module(file).ends_with(end)));
        alike.clone().find(|file| module(file) == as_module(&exact)).or_else(by_end)
    }

    fn exported(&self, file: usize, names: &[String]) -> Vec<ShaderId> {
        let (shaders, wanted) = (&self.outlines[file].shaders, names.join("."));
        let is_named = |&at: &usize| shaders.len() == 1 || ends_with_names(&shaders[at].found.path.join("."), &wanted);
        (0..shaders.len()).filter(is_named).map(|at| (file, at)).collect()
    }

    /// The script's own shader of that name, a file, or an element or global variable in the nearest other file.
    fn named(&self, from: usize, name: &str) -> Vec<ShaderId> {
        let alike = self.shaders.get(last_word(name)).map_or(&[][..], Vec::as_slice);
        let path = |&(file, shader): &ShaderId| self.outlines[file].shaders[shader].found.path.join(".");
        let own = &alike[alike.partition_point(|id| id.0 < from)..alike.partition_point(|id| id.0 <= from)];
        let fits = |id: &&ShaderId| {
            ends_with_names(&path(id), name.trim_start_matches("this.")) || ends_with_names(name, &path(id))
        };
        let own: Vec<_> = own.iter().filter(fits).copied().collect();
        if !own.is_empty() {
            return own;
        }
        if self.has_files
            && is_shader_path(name)
            && let Some(file) = self.file(from, name)
        {
            return self.exported(file, &[]);
        }
        let is_in_reach = |id: &&ShaderId| !(self.outlines[from].is_page() && self.outlines[id.0].is_page());
        let others = || alike.iter().filter(is_in_reach).filter(|id| path(id) == name).copied();
        let folder = |file: usize| -> &Path { &self.outlines[file].folder };
        Vec::from_iter(only(others().filter(|id| folder(id.0) == folder(from))).or_else(|| only(others())))
    }
}

fn last_word(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn ends_with_names(path: &str, names: &str) -> bool {
    path.strip_suffix(names).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
