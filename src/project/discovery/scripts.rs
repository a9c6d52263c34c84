//! Reads the scripts and pages of a run, and links their shaders with each other and with the shader files.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::filter::{has_host_extension, has_shader_extension};
use super::pairing::{named_stage, program_folder};
use super::survey::{Survey, may_include, may_keep};
use crate::inline::paths::{as_module, bare, normalize, tail};
use crate::inline::{self, HostConversion, Linked, Outline};
use crate::project::disk::folder_of;
use crate::project::{File, Project, parallel};
use crate::source::mentions_main;
use crate::{Code, Diagnostic, Source};

const SCRIPT_EXTENSIONS: &[&str] = &["", ".js", ".ts", ".mjs", ".jsx", ".tsx", "/index.js", "/index.ts"];

/// Files whose shaders are converted together: scripts and pages, and the shader files that their strings link with.
pub(in crate::project) struct LinkedScripts {
    pub files: Vec<usize>,
    pub linked: Linked,
    /// For each file, each of its shaders as a file of its own.
    pub keyed: Vec<Vec<File>>,
    /// One for each file. They are converted once, for whichever is asked for first.
    pub conversions: OnceLock<Result<Vec<HostConversion>, Diagnostic>>,
}

impl fmt::Debug for LinkedScripts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files.fmt(f)
    }
}

/// By the index of its file.
pub(in crate::project) type Outlines = Vec<(usize, Outline)>;

impl Project {
    /// Outlines the scripts that have a say. For one that was named alone, this adds the files that it leads to.
    pub(in crate::project) fn read_scripts(&mut self) -> Result<Outlines, Diagnostic> {
        let kept = AtomicUsize::new(0);
        let hosts = self.hosts_from(0);
        let mut outlines = self.outline_all(&hosts, &kept);
        let known = self.found.files.len();
        self.add_mentioned(&outlines)?;
        outlines.extend(self.outline_all(&self.hosts_from(known), &kept));

        let words = self.words_for_shaders(&outlines);
        let has_shaders = !words.is_empty() || outlines.iter().any(|(_, outline)| !outline.shaders.is_empty());
        let outlined: FxHashSet<usize> = outlines.iter().map(|(index, _)| *index).collect();
        let mut others = self.hosts_from(0);
        others.retain(|index| has_shaders && !outlined.contains(index));
        let outline = |&index: &usize| {
            let (source, _) = self.read_host(index).ok()?;
            let is_user = may_compile(&source.text) || quotes(&source.text, &words);
            Some((index, guarded(&source, || is_user.then(|| Outline::of(&source, true))).ok()??))
        };
        let users = parallel::map(&others, outline);
        outlines.extend(users.into_iter().flatten());
        Ok(outlines)
    }

    fn hosts_from(&self, first: usize) -> Vec<usize> {
        (first..self.found.files.len()).filter(|&index| self.found.files[index].is_host).collect()
    }

    fn outline_all(&mut self, hosts: &[usize], kept: &AtomicUsize) -> Outlines {
        self.surveys.resize(self.found.files.len(), Survey::default());
        let read = |&index: &usize| {
            let (source, saved_as) = self.read_host(index).ok()?;
            let is_lone = self.found.lone_scripts.contains(&self.found.files[index].location);
            let outline = guarded(&source, || Outline::of(&source, is_lone))
                .map(|it| (is_lone || it.has_findings()).then_some(it));
            let is_kept = !matches!(outline, Ok(None)) || may_keep(&source, kept);
            Some((is_kept.then_some(source), saved_as, outline))
        };
        let mut outlines = Vec::new();
        for (&index, read) in hosts.iter().zip(parallel::map(hosts, read)) {
            let Some((source, saved_as, outline)) = read else { continue };
            let survey = &mut self.surveys[index];
            (survey.source, survey.saved_as) = (source.or(survey.source.take()), saved_as);
            match outline {
                Ok(outline) => outlines.extend(outline.map(|outline| (index, outline))),
                Err(crash) => survey.crash = Some(crash),
            }
        }
        outlines
    }

    /// So that a script that is named alone pairs as in a run on its project.
    fn add_mentioned(&mut self, outlines: &Outlines) -> Result<(), Diagnostic> {
        let mut anchors = Vec::new();
        for (index, outline) in outlines {
            let script = self.found.files[*index].location.clone();
            if self.found.lone_scripts.contains(&script) {
                anchors.extend((!outline.shaders.is_empty()).then_some(*index));
                for location in outline.paths().collect::<FxHashSet<_>>().iter().filter_map(|it| locate(&script, it)) {
                    anchors.extend(self.found.add_bystander(location, &mut self.choices)?);
                }
            }
        }
        self.found.add_neighbours(&anchors, &mut self.choices)
    }

    /// The names of the files and the ids of the elements whose other stage may be in another file.
    fn words_for_shaders(&self, outlines: &Outlines) -> FxHashSet<String> {
        let halves = outlines.iter().filter(|(_, outline)| !outline.shaders.is_empty() && !outline.has_both_stages());
        let has_scripts = self.found.files.iter().any(|file| file.is_host);
        let files = self.found.files.iter().filter(|file| has_scripts && !file.is_host);
        let paths = halves.map(|(index, _)| &self.found.files[*index]).chain(files).map(|it| as_module(&it.location));
        let pages = outlines.iter().filter(|(_, outline)| outline.is_page()).flat_map(|(_, outline)| &outline.shaders);
        let names = paths.filter_map(|path| path.file_name()?.to_str());
        names.chain(pages.map(|shader| &*shader.key)).map(str::to_owned).collect()
    }

    /// Adds to `pairs` those that the scripts show.
    pub(in crate::project) fn link_scripts(&mut self, mut outlines: Outlines, pairs: &mut Vec<(usize, usize)>) {
        if outlines.is_empty() {
            return;
        }
        let files: Vec<usize> = (0..self.found.files.len()).filter(|&it| !self.found.files[it].is_host).collect();
        let outline = |&index: &usize| {
            let source = self.source_of(index).ok().filter(|it| mentions_main(&it.text) || may_include(&it.text))?;
            Some((index, Outline::of_file(&source, named_stage(&self.found.files[index], &self.choices))))
        };
        outlines.extend(parallel::map(&files, outline).into_iter().flatten());
        // Whichever file is the input, the result must be the same.
        outlines.sort_by_key(|(index, _)| self.found.files[*index].location.as_os_str());
        for (index, outline) in &mut outlines {
            let file = &self.found.files[*index];
            (outline.location, outline.folder) = (file.location.clone(), program_folder(&file.location).to_owned());
            self.surveys[*index].source = Some(Arc::clone(&outline.script));
            // Its strings stay ES 1.00, so they are no partners.
            if file.is_passed_over {
                self.surveys[*index].has_glsl =
                    !std::mem::take(&mut outline.shaders).is_empty() || !outline.pieces.is_empty();
            }
        }
        let (indices, outlines): (Vec<usize>, Vec<Outline>) = outlines.into_iter().unzip();
        let position: FxHashMap<usize, usize> = indices.iter().enumerate().map(|(at, &index)| (index, at)).collect();
        let known: Vec<_> = pairs.iter().filter_map(|(a, b)| Some((*position.get(a)?, *position.get(b)?))).collect();
        let links = inline::link(outlines, &known);
        pairs.extend(links.file_pairs.iter().map(|&(vertex, fragment)| (indices[vertex], indices[fragment])));
        pairs.sort_unstable();
        pairs.dedup();
        self.involved = links.involved.iter().map(|&at| indices[at]).collect();
        for (members, linked) in links.groups {
            self.add_group(members.iter().map(|&at| indices[at]).collect(), linked);
        }
    }

    fn add_group(&mut self, files: Vec<usize>, linked: Linked) {
        let has_say = !linked.programs.is_empty() || linked.outlines.iter().any(|it| !it.is_file && it.has_findings());
        if !has_say || !files.iter().any(|&index| self.found.files[index].is_input) {
            return;
        }
        let mut keyed = Vec::new();
        for (position, (&index, outline)) in files.iter().zip(&linked.outlines).enumerate() {
            self.surveys[index].linked_in = Some((self.linked_scripts.len(), position));
            keyed.push(outline.shaders.iter().map(|shader| self.found.files[index].with_key(&shader.key)).collect());
        }
        self.linked_scripts.push(LinkedScripts { files, linked, keyed, conversions: OnceLock::new() });
    }

    /// The scripts and pages that hold shaders, but were passed over for want of `inline`.
    pub fn hosts_passed_over(&self) -> Vec<&Path> {
        let files = self.found.files.iter().zip(&self.surveys);
        files.filter(|(_, survey)| survey.has_glsl).map(|(file, _)| &*file.path).collect()
    }
}

impl File {
    /// A shader inside this script, as flags, the config and the manifest name it. A shader file has no key.
    fn with_key(&self, key: &str) -> Self {
        let key = if self.is_host { format!("#{key}") } else { String::new() };
        Self { name: format!("{}{key}", self.name), key, ..self.clone() }
    }
}

/// The file that a script means by a path. An alias or a URL may start in any folder above it.
fn locate(script: &Path, path: &str) -> Option<PathBuf> {
    let (folder, is_relative) = (folder_of(script), path.starts_with('.'));
    let above = folder.ancestors().filter(|_| !is_relative).flat_map(|it| [it.to_owned(), it.join("lib")]);
    let places = [normalize(&folder.join(bare(path)))].into_iter().chain(above.map(|it| it.join(tail(path))));
    let spellings = |place: PathBuf| {
        let module = as_module(&place).display().to_string();
        [place].into_iter().chain(SCRIPT_EXTENSIONS.iter().map(move |extension| format!("{module}{extension}").into()))
    };
    places.flat_map(spellings).find(|it| (has_shader_extension(it) || has_host_extension(it)) && it.is_file())
}

/// Whether a script may be a helper that compiles any shader, or may know shaders as global variables.
fn may_compile(text: &str) -> bool {
    let is_classic = || !text.contains("import ") && !text.contains("export ");
    text.contains("shaderSource") || (text.contains("hader(") || text.contains("rogram(")) && is_classic()
}

/// Whether a string in the text is one of the words, or a path that ends in one.
fn quotes(text: &str, words: &FxHashSet<String>) -> bool {
    let ends_in_word = |(quote, _): (usize, &str)| {
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.?".contains(byte);
        let length = text.as_bytes()[..quote].iter().rev().take(128).take_while(|byte| is_in_name(byte)).count();
        let name = text[quote - length..quote].split('?').next().unwrap_or_default();
        words.contains(name) || name.rsplit_once('.').is_some_and(|(stem, _)| words.contains(stem))
    };
    !words.is_empty() && ['"', '\'', '`'].into_iter().any(|quote| text.match_indices(quote).any(ends_in_word))
}

pub(in crate::project) fn guarded<T>(source: &Source, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let crashed = |_| Diagnostic::error(Code::Internal, format!("the parser crashed on {}", source.name));
    catch_unwind(AssertUnwindSafe(work)).map_err(crashed)
}
