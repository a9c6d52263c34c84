//! JS, TS and HTML files with shaders inside.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::inline::{self, Context, HostConversion, Linked, Outline};
use crate::project::discovery::pairing::program_folder;
use crate::project::disk::read_bytes;
use crate::project::{File, Project, parallel};
use crate::source::decode::{SavedAs, decode_losslessly};
use crate::{Code, Diagnostic, Source};

/// The size of the largest JS, TS or HTML file that is read.
pub const MAX_HOST_BYTES: u64 = 16 << 20;

/// A JS, TS or HTML file and what came of the shaders in it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ConvertedHost<'a> {
    /// The file.
    pub file: &'a File,
    /// Its text, which is empty if it could not be read.
    pub source: Arc<Source>,
    /// The result.
    pub conversion: HostConversion,
    /// How to save the result. `None` when there is none to save; a diagnostic then says why.
    pub saved_as: Option<SavedAs>,
}

/// Scripts and pages whose shaders are linked with each other.
pub(in crate::project) struct LinkedScripts {
    pub files: Vec<usize>,
    linked: Linked,
    read: Vec<(Arc<Source>, SavedAs)>,
    /// One for each file. They are converted once, for whichever is asked for first.
    conversions: OnceLock<Result<Vec<HostConversion>, Diagnostic>>,
}

impl fmt::Debug for LinkedScripts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.files.fmt(f)
    }
}

impl Project {
    pub(in crate::project) fn read_host(&self, index: usize) -> Result<(Arc<Source>, SavedAs), Diagnostic> {
        match &self.surveys[index].source {
            Some(given) => Ok((Arc::clone(given), SavedAs::default())),
            None => read_host(&self.found.files[index].path),
        }
    }

    /// Finds the scripts and pages of each folder that hold stages of one program.
    pub(in crate::project) fn link_scripts(&mut self) {
        let mut folders: BTreeMap<&Path, Vec<usize>> = BTreeMap::new();
        for (index, file) in self.found.files.iter().enumerate().filter(|(_, file)| file.is_host) {
            folders.entry(program_folder(&file.location)).or_default().push(index);
        }
        let shared = folders.values().filter(|files| files.len() > 1);
        self.linked_scripts = shared.flat_map(|files| self.link_folder(files)).collect();
        for (group, linked) in self.linked_scripts.iter().enumerate() {
            for (position, &index) in linked.files.iter().enumerate() {
                self.surveys[index].linked_in = Some((group, position));
            }
        }
    }

    fn link_folder(&self, files: &[usize]) -> Vec<LinkedScripts> {
        let with_shaders = |files: &[usize]| -> Vec<(usize, SavedAs, Outline)> {
            let outline = |&index: &usize| {
                let (source, saved_as) = self.read_host(index).ok()?;
                let outline = guarded(&source, || Outline::of(&source)).ok()?;
                (!outline.shaders.is_empty()).then_some((index, saved_as, outline))
            };
            parallel::map(files, outline).into_iter().flatten().collect()
        };
        let (inputs, neighbours): (Vec<usize>, Vec<usize>) =
            files.iter().partition(|&&it| self.found.files[it].is_input);
        let mut scripts = with_shaders(&inputs);
        if scripts.is_empty() {
            return Vec::new();
        }
        scripts.extend(with_shaders(&neighbours));
        // Whichever file is the input, the result must be the same.
        scripts.sort_by_key(|(index, ..)| &self.found.files[*index].location);
        let (read, outlines): (Vec<_>, Vec<_>) =
            scripts.into_iter().map(|(index, saved_as, it)| ((index, (Arc::clone(&it.script), saved_as)), it)).unzip();
        let mut groups = Vec::new();
        for (members, linked) in inline::link(outlines) {
            let (files, read): (Vec<usize>, _) = members.iter().map(|&member| read[member].clone()).unzip();
            if files.len() > 1 && files.iter().any(|&index| self.found.files[index].is_input) {
                groups.push(LinkedScripts { files, linked, read, conversions: OnceLock::new() });
            }
        }
        groups
    }

    pub(in crate::project) fn convert_host(&self, index: usize) -> ConvertedHost<'_> {
        let file = &self.found.files[index];
        let converted = match self.surveys[index].linked_in {
            Some((group, position)) => self.convert_linked(&self.linked_scripts[group], position),
            None => self.convert_alone(index),
        };
        match converted {
            Ok((source, saved_as, conversion)) => ConvertedHost { file, source, conversion, saved_as: Some(saved_as) },
            Err(error) => ConvertedHost {
                file,
                source: Source::new(file.path.to_string_lossy(), ""),
                conversion: HostConversion { diagnostics: vec![error], ..HostConversion::default() },
                saved_as: None,
            },
        }
    }

    fn convert_alone(&self, index: usize) -> Result<(Arc<Source>, SavedAs, HostConversion), Diagnostic> {
        let (file, (source, saved_as)) = (&self.found.files[index], self.read_host(index)?);
        let convert = if self.expand_includes { inline::convert_with_includes_inlined } else { inline::convert };
        let conversion = guarded(&source, || convert(&source, &self.options(file), &self.includes(file)))?;
        Ok((source, saved_as, conversion))
    }

    fn convert_linked(
        &self,
        group: &LinkedScripts,
        position: usize,
    ) -> Result<(Arc<Source>, SavedAs, HostConversion), Diagnostic> {
        let (source, saved_as) = group.read[position].clone();
        let convert = || {
            let files = group.files.iter().map(|&index| &self.found.files[index]);
            let choices: Vec<_> = files.map(|file| (self.options(file), self.includes(file))).collect();
            let inline_includes = self.expand_includes;
            let contexts = choices.iter().map(|(options, includes)| Context { options, includes, inline_includes });
            guarded(&source, || group.linked.convert(&contexts.collect::<Vec<_>>()))
        };
        let conversions = group.conversions.get_or_init(convert).as_ref().map_err(Clone::clone)?;
        Ok((source, saved_as, conversions[position].clone()))
    }

    /// The scripts and pages that hold shaders, but were passed over for want of `inline`. This reads them.
    pub fn hosts_passed_over(&self) -> Vec<&Path> {
        let holds_shaders = |path: &PathBuf| {
            let outline = read_host(path).and_then(|(source, _)| guarded(&source, || Outline::of(&source)));
            outline.is_ok_and(|outline| !outline.shaders.is_empty() || !outline.pieces.is_empty())
        };
        let paths = &self.found.passed_over;
        let answers = paths.iter().zip(parallel::map(paths, holds_shaders));
        answers.filter(|(_, holds_shaders)| *holds_shaders).map(|(path, _)| path.as_path()).collect()
    }
}

fn read_host(path: &Path) -> Result<(Arc<Source>, SavedAs), Diagnostic> {
    let name = path.to_string_lossy();
    let (text, saved_as) = decode_losslessly(&name, read_bytes(path, MAX_HOST_BYTES)?)?;
    Ok((Source::new(name, text), saved_as))
}

fn guarded<T>(source: &Source, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let crashed = |_| Diagnostic::error(Code::Internal, format!("the parser crashed on {}", source.name));
    catch_unwind(AssertUnwindSafe(work)).map_err(crashed)
}
